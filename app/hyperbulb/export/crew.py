"""Whoever draws the tiles of a picture. This file has the crew of one: the local device."""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

from hyperbulb.export.plan import Frame, Piece, Plan
from hyperbulb.export.store import TileStore
from hyperbulb.export.studio import Studio
from hyperbulb.export.tile import TileRun, prepare_shots, print_tile
from hyperbulb.render import Shot
from hyperbulb.scene.model import Scene


class Prepared(NamedTuple):
    scene: Scene  # with what was left out filled in
    warnings: tuple[str, ...]
    facts: dict[str, Any]  # for the statistics


class Crew(Protocol):
    """Its iterators do about `slice_seconds` of work for each item."""

    slice_seconds: float

    @property
    def seconds(self) -> dict[str, float]:
        """Spent so far, by purpose."""

    def prepare(self, frame: Frame) -> Iterator[Prepared | None]:
        """The last item is the answer."""

    def expose(self, store: TileStore, tiles: Sequence[int], resume: bool) -> Iterator[float]:
        """Adds the tiles to the store. Yields how much of a further tile is done."""

    def print(self, store: TileStore) -> Iterator[None]:
        """Finishes the tiles that waited for the bloom."""

    def under_way(self) -> tuple[int, Piece] | None:
        """The tile being exposed, if it has any samples worth keeping."""

    def release(self) -> None: ...


class LocalCrew:
    def __init__(self, studio: Studio, owned: bool = False) -> None:
        self._studio, self._owned = studio, owned
        self._shots: list[Shot] = []
        self._run: TileRun | None = None
        self.slice_seconds = 0.05
        self.seconds = {"compile": 0.0, "frame": 0.0}

    @contextmanager
    def _working(self, purpose: str) -> Iterator[None]:
        with self._studio.device:
            started, compiled = time.perf_counter(), self._studio.renderer.compile_seconds
            yield
            compiling = self._studio.renderer.compile_seconds - compiled
            self.seconds["compile"] += compiling
            elapsed = time.perf_counter() - started - compiling
            self.seconds[purpose] = self.seconds.get(purpose, 0.0) + elapsed

    def prepare(self, frame: Frame) -> Iterator[Prepared]:
        with self._working("frame"):
            self._shots = prepare_shots(self._studio, frame)
        shot, device = self._shots[0], self._studio.device
        facts = {
            "device": device.name,
            "backend": device.backend,
            "precision": shot.precision,
            "estimator": shot.estimator,
        }
        yield Prepared(shot.scene, tuple(shot.warnings), facts)

    def expose(self, store: TileStore, tiles: Sequence[int], resume: bool) -> Iterator[float]:
        for index in tiles:
            start = store.partial(index) if resume else None
            piece = yield from self.expose_tile(store.plan, index, start)
            store.add_tile(index, piece)
            yield 0.0

    def expose_tile(
        self, plan: Plan, index: int, start: Piece | None
    ) -> Generator[float, None, Piece]:
        with self._working("frame"):
            run = self._run = TileRun(self._studio, plan, self._shots, index, start)
        while not run.done:
            with self._working("frame"):
                run.advance(self.slice_seconds)
            yield run.progress
        with self._working("frame"):
            self._studio.device.check("draw the picture")  # a new texture would clear the error
            piece = run.develop()
        if plan.depth:
            with self._working("depth"):
                piece.layers["depth"] = run.depth()
        with self._working("frame"):
            self._studio.device.check("develop the picture")
            self.drop_tile()
        return piece

    def print(self, store: TileStore) -> Iterator[None]:
        grid = store.highlights()
        for index in range(store.plan.tiles):
            linear = store.layer("linear", index)
            store.add_print(index, self.print_tile(store.plan, index, linear, grid))
            yield

    def print_tile(self, plan: Plan, index: int, linear: Any, grid: Any) -> Piece:
        with self._working("frame"):
            return print_tile(self._studio, plan, index, linear, grid)

    def under_way(self) -> tuple[int, Piece] | None:
        if self._run is None or not self._run.samples:
            return None
        with self._studio.device:
            return self._run.index, self._run.snapshot()

    def drop_tile(self) -> None:
        run, self._run = self._run, None
        if run is not None and not self._studio.device.released:
            with self._studio.device:
                run.release()

    def release(self) -> None:
        self.drop_tile()
        if self._owned:
            self._studio.release()
