"""The process that paints the live picture: quick drafts while the scene changes, then the rest."""

import time
from collections.abc import Iterator
from multiprocessing.connection import Connection

from msgspec.structs import replace

from formula_translator.errors import FormulaError
from hyperbulb.errors import HyperbulbError
from hyperbulb.export.studio import Studio
from hyperbulb.film import needs_guides
from hyperbulb.gpu import Backend, open_device
from hyperbulb.render import Renderer
from hyperbulb.render.exposure import Exposure
from hyperbulb.render.framing import framed
from hyperbulb.render.shot import Shot
from hyperbulb.scene.model import Scene, Vec3
from hyperbulb.viewer.engine.diagnosis import diagnose
from hyperbulb.viewer.engine.messages import (
    Facts,
    Pick,
    Picked,
    Picture,
    Problem,
    Request,
    Started,
    Verdict,
)
from hyperbulb.viewer.engine.resolution import Resolution, Size

REST_SECONDS = 0.12  # without a request for this long, the scene counts as still
SLICE_SECONDS = 0.025  # of refining, between looks at the messages
SHOW_EVERY = 0.25  # seconds between pictures while samples are added


def paint(connection: Connection, device: int | None, backend: Backend | None) -> None:
    try:
        opened = open_device(device, backend)
    except HyperbulbError as error:
        connection.send(Verdict(Problem(str(error))))
        return
    connection.send(Started(opened.name))
    painter = Painter(Studio(opened, Renderer(opened, live=True)), connection)
    while True:
        painter.step()


class Painter:
    def __init__(self, studio: Studio, connection: Connection) -> None:
        self._studio = studio
        self._connection = connection
        self._resolution = Resolution(1 / 30 if studio.device.software else 1 / 60)
        self._request: Request | None = None
        self._problem: Problem | None = None
        self._good: Request | None = None  # the last that could be drawn as it was
        self._scene: Scene | None = None  # what is being drawn, at the window's size
        self._shot: Shot | None = None
        self._exposure: Exposure | None = None  # the one last shown
        self._seconds = 0.0
        self._settled = False  # it has the full size and the full probe
        self._work: Iterator[float] | None = None
        self._pause: float | None = None

    def step(self) -> None:
        """Deals with the waiting messages, or else does a little more of the picture."""
        messages = []
        while self._connection.poll(0 if messages else self._pause):
            messages.append(self._connection.recv())
        requests = [message for message in messages if isinstance(message, Request)]
        self._pause = None
        try:
            if requests:
                self._begin(requests[-1])
            elif self._work is not None and not messages:
                self._pause = next(self._work, None)
                if self._pause is None:
                    self._work = None
        except (HyperbulbError, FormulaError) as error:
            self._work = self._scene = None
            self._report(Problem(str(error)))
        for message in messages:
            if isinstance(message, Pick):
                self._connection.send(Picked(message.ticket, self._pick(*message.place)))
        if messages and self._work is not None:
            self._pause = REST_SECONDS

    def _begin(self, request: Request) -> None:
        self._request = request
        scene, problem = request.scene, diagnose(request.scene)
        if problem is None:
            self._good = request
        elif self._good is not None and self._good.document == request.document:
            good = self._good.scene
            scene = replace(scene, formula=good.formula, params=good.params)
        else:
            self._work = self._scene = self._shot = None
            self._report(problem)
            return
        self._report(problem)
        # Framed in the shape of the scene's own image, as `render` would, whatever the window's.
        scene = framed(scene)
        width, height = request.size
        scene = replace(scene, image=replace(scene.image, width=width, height=height))
        before, self._scene = self._scene, scene
        if before is not None and _same_light(before, scene):
            self._show()
        else:
            self._work = None
            self._draft(scene, request.size)
            self._work = self._refine(scene, request.size)

    def _report(self, problem: Problem | None) -> None:
        if problem != self._problem:
            self._problem = problem
            self._connection.send(Verdict(problem))

    def _draft(self, scene: Scene, full: Size) -> None:
        started, compiled = time.perf_counter(), self._studio.renderer.compile_seconds
        self._shot = self._studio.renderer.prepare(scene, quick=True)
        while True:
            size = self._resolution.draft(full)
            exposure = self._expose(size)
            exposing = time.perf_counter()
            deadline = exposing + 6 * self._resolution.seconds
            while not exposure.samples and time.perf_counter() < deadline:
                exposure.advance(2 * self._resolution.seconds, until=1)
            steady = self._studio.renderer.compile_seconds == compiled
            if not exposure.samples and steady and size != self._resolution.smallest(full):
                # Far too slow: a smaller picture will be ready before the rest of this one.
                self._resolution.record(size, 4 * (time.perf_counter() - exposing))
                exposure.release()
                continue
            break
        while not exposure.samples:
            exposure.advance(SLICE_SECONDS, until=1)
        self._adopt(exposure, time.perf_counter() - exposing)
        if steady:
            overhead = min(exposing - started, self._resolution.seconds / 2)
            self._resolution.record(size, time.perf_counter() - exposing + overhead)

    def _refine(self, scene: Scene, full: Size) -> Iterator[float]:
        """Yields after each slice of work."""
        assert self._exposure is not None
        self._shot = self._studio.renderer.prepare(scene)
        size = self._exposure.size
        while True:
            size = self._resolution.sharper(size, full)
            exposure, started = self._expose(size), time.perf_counter()
            try:
                while not exposure.samples:
                    yield 0
                    exposure.advance(SLICE_SECONDS, until=1)
            except BaseException:  # a new request closes this generator
                exposure.release()
                raise
            self._adopt(exposure, time.perf_counter() - started, settled=size == full)
            if size == full:
                break
        shown, show_at = exposure.samples, time.perf_counter() + SHOW_EVERY
        while not exposure.done:
            yield 0
            exposure.advance(SLICE_SECONDS)
            if exposure.done or (exposure.samples > shown and time.perf_counter() > show_at):
                started = time.perf_counter()
                self._show()
                now = time.perf_counter()  # denoising a picture can cost as much as a sample
                shown, show_at = exposure.samples, now + max(SHOW_EVERY, 4 * (now - started))

    def _expose(self, size: Size) -> Exposure:
        assert self._shot is not None
        guides = needs_guides(self._shot.scene)
        return self._studio.renderer.expose(self._shot, size=size, guides=guides)

    def _adopt(self, exposure: Exposure, seconds: float, settled: bool = False) -> None:
        if self._exposure is not None:
            self._exposure.release()
        self._exposure, self._seconds, self._settled = exposure, seconds, settled
        self._show()

    def _show(self) -> None:
        request, shot, exposure = self._request, self._shot, self._exposure
        assert request and shot and exposure and self._scene
        renderer = self._studio.renderer
        scene = replace(shot.scene, image=self._scene.image)
        clearance = None
        if request.flying and not shot.formula.flat and scene.camera.position is not None:
            clearance = renderer.distance(shot, scene.camera.position)
        x, y, z = map(float, shot.extent.centre)
        facts = Facts(
            scene=scene,
            flat=shot.formula.flat,
            precision=shot.precision,
            estimator=shot.estimator,
            warnings=shot.warnings,
            variables=tuple(shot.formula.variables),
            centre=(x, y, z),
            radius=float(shot.extent.radius),
        )
        pixels = self._studio.darkroom.develop(exposure, scene).read()
        samples = exposure.samples if self._settled else 0
        self._connection.send(
            Picture(
                request, facts, pixels, samples, self._seconds, renderer.compile_seconds, clearance
            )
        )

    def _pick(self, x: float, y: float) -> Vec3 | None:
        if self._shot is None:
            return None
        width, height = self._shot.size
        return self._studio.renderer.pick(self._shot, 0.5 + x * height / width, 0.5 - y)


def _same_light(one: Scene, other: Scene) -> bool:
    """Whether two scenes differ only in what the darkroom does, so that the samples can stay."""
    developing = {"exposure": 0.0, "tonemap": "filmic", "bloom": 0.0, "dither": True}
    one, other = (replace(s, image=replace(s.image, **developing)) for s in (one, other))
    return one == other
