"""Runs one sample over a region to its end, however many dispatches that takes."""

from collections import OrderedDict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyperbulb.gpu import Device, Format, Kernel, Rect, Texture
from hyperbulb.gpu.source import assemble
from hyperbulb.render.features import Recipe
from hyperbulb.render.pacing import Pace
from hyperbulb.render.uniforms import Uniforms

_STAGE_DONE = 9  # as in shaders/trace/sample.glsl
_BLOCK = 8  # as in shaders/trace/census.glsl
_STATE: tuple[Format, ...] = ("rgba32ui",) * 8
_KEPT_PROGRAMS = 8
_LONG_ORBIT = 400  # from this maxit on, too many pixels would stall in the quick kernel


def sum_formats(guides: bool) -> tuple[Format, ...]:
    """Light; then normal and depth, albedo and hits, and squared brightness."""
    return ("rgba32f", "rgba32f", "rgba32f", "r32f") if guides else ("rgba32f",)


def side_like(least: int, model: int) -> int:
    """A texture side that is a power of two just if `model` is: llvmpipe compiles for each case."""
    if model.bit_count() == 1:
        return 1 << (least - 1).bit_length()
    return max(least + (least.bit_count() == 1), 3)


@dataclass(frozen=True)
class Job:
    """Sets `targets` to `sums` plus one sample, in their top left `size` pixels."""

    recipe: Recipe
    uniforms: Uniforms
    size: tuple[int, int]
    targets: Sequence[Texture]
    sums: Sequence[Texture] | None = None

    @property
    def guides(self) -> bool:
        return len(self.targets) > 1


class _Program(NamedTuple):
    kernel: Kernel
    pace: Pace


class Tracer:
    """`always_resumable` trades some speed for never needing a second program."""

    def __init__(self, device: Device, always_resumable: bool) -> None:
        self._device = device
        self._always_resumable = always_resumable
        self._programs: OrderedDict[tuple[Recipe, bool, bool], _Program] = OrderedDict()
        self._helpers: dict[tuple[str, bool], Kernel] = {}
        self._scratch: dict[tuple[int, int, Format], Texture] = {}
        self._idle_states: list[list[Texture]] = []
        self._chunk = (320, 184) if device.software else (960, 544)

    def trace(self, job: Job) -> Generator[float, None, int]:
        """Yields the share done after each dispatch. Returns how many rays could not finish."""
        width, height = job.size
        chunks = [
            Rect(x, y, *self._chunk).clipped(width, height)
            for y in range(0, height, self._chunk[1])
            for x in range(0, width, self._chunk[0])
        ]
        quick_first = not (
            self._always_resumable
            or dict(job.recipe.defines)["PATH"]
            or (job.uniforms["u_maxit"] >= _LONG_ORBIT and not job.recipe.formula.flat)
        )
        if quick_first:
            yield from self._quick(job)
            stalled = (
                self._census(job.size, {"u_light": job.targets[0]}, False)[..., 0] < _STAGE_DONE
            )
            chunks = [chunk for chunk in chunks if stalled[_blocks(chunk).slices].any()]
        faults = 0
        for index, chunk in enumerate(chunks):
            done = 1.0 if quick_first else index / len(chunks)
            faults += yield from self._resume(job, chunk, quick_first, done)
        return faults

    def blank(self, width: int, height: int, format: Format = "rgba32f") -> Texture:
        """A tiny texture of zeros, to stand in for one of this size."""
        return self._scratch_texture(side_like(1, width), side_like(1, height), format)

    def release(self) -> None:
        kernels = [
            *(program.kernel for program in self._programs.values()),
            *self._helpers.values(),
        ]
        states = [texture for state in self._idle_states for texture in state]
        for resource in (*kernels, *states, *self._scratch.values()):
            resource.release()
        for store in (self._programs, self._helpers, self._scratch, self._idle_states):
            store.clear()

    def _quick(self, job: Job) -> Iterator[float]:
        inputs = job.uniforms | self._sums(job)
        program = self._program(job, resumable=False)
        return program.pace.bands(*job.size, self._runner(job, False, inputs, job.targets))

    def _resume(
        self, job: Job, chunk: Rect, leftovers: bool, done: float
    ) -> Generator[float, None, int]:
        size = (chunk.width, chunk.height)
        marks = job.targets[0] if leftovers else self._scratch_texture(3, 3, "rgba32f")
        inputs = job.uniforms | {"u_chunk": chunk[:2], "u_leftovers": leftovers, "u_light": marks}
        with self._state() as before, self._state() as after:
            stage = -1
            while stage < _STAGE_DONE:
                inputs |= _named(before) | {"u_leading_stage": stage}
                run = self._runner(job, True, inputs, after)
                for _ in self._program(job, resumable=True).pace.bands(*size, run):
                    yield done
                before, after = after, before
                census = self._census(size, _named(before), True)
                stage = int(census[..., 0].min())
            merge = self._helper("trace/merge.glsl", job.guides)
            merge.set(_named(before) | self._sums(job) | {"u_chunk": chunk[:2]})
            merge.run(job.targets, chunk)
        return int(census[..., 1].sum())

    def _runner(
        self, job: Job, resumable: bool, inputs: Uniforms, targets: Sequence[Texture]
    ) -> Callable[[Rect], None]:
        def run(band: Rect) -> None:
            # Other jobs may have used, or even dropped, the program since the last band.
            kernel = self._program(job, resumable).kernel
            kernel.set(inputs)
            kernel.run(targets, band)

        return run

    def _sums(self, job: Job) -> Uniforms:
        sums = job.sums or [self.blank(t.width, t.height, t.format) for t in job.targets]
        return {f"u_sum{index}": texture for index, texture in enumerate(sums)}

    def _census(
        self, size: tuple[int, int], inputs: Uniforms, resumable: bool
    ) -> NDArray[np.uint8]:
        blocks = _blocks(Rect(0, 0, *size))
        sides = (max(1 << (side - 1).bit_length(), 256) for side in blocks[2:])
        target = self._scratch_texture(next(sides), next(sides), "rgba8")
        kernel = self._helper("trace/census.glsl", resumable)
        kernel.set(inputs | {"u_size": size})
        kernel.run([target], blocks)
        return target.read(blocks)

    def _program(self, job: Job, resumable: bool) -> _Program:
        key = (job.recipe, job.guides and not resumable, resumable)
        if key not in self._programs:
            source = job.recipe.source(GUIDES=key[1], RESUMABLE=resumable)
            outputs = _STATE if resumable else sum_formats(job.guides)
            # Eight targets are several times cheaper to draw to than to store to.
            kernel = self._device.kernel(
                source, outputs, double=job.recipe.double, backend="fragment" if resumable else None
            )
            self._programs[key] = _Program(kernel, Pace(self._device))
            if len(self._programs) > _KEPT_PROGRAMS:
                self._programs.popitem(last=False)[1].kernel.release()
        self._programs.move_to_end(key)
        return self._programs[key]

    def _helper(self, path: str, option: bool) -> Kernel:
        """The merge with or without guides, or the census of states or of sums."""
        if (path, option) not in self._helpers:
            merges = path == "trace/merge.glsl"
            defines = {"GUIDES": merges and option, "RESUMABLE": merges or option}
            outputs: Sequence[Format] = sum_formats(option) if merges else ["rgba8"]
            source = assemble(path, defines)
            self._helpers[path, option] = self._device.kernel(source, outputs, backend="fragment")
        return self._helpers[path, option]

    def _scratch_texture(self, width: int, height: int, format: Format) -> Texture:
        key = (width, height, format)
        if key not in self._scratch:
            self._scratch[key] = self._device.texture(*key)
        return self._scratch[key]

    @contextmanager
    def _state(self) -> Iterator[list[Texture]]:
        fresh = (self._device.texture(*self._chunk, format) for format in _STATE)
        state = self._idle_states.pop() if self._idle_states else list(fresh)
        try:
            yield state
        finally:
            self._idle_states.append(state)


def _blocks(rect: Rect) -> Rect:
    width, height = -(-rect.width // _BLOCK), -(-rect.height // _BLOCK)
    return Rect(rect.x // _BLOCK, rect.y // _BLOCK, width, height)


def _named(state: Sequence[Texture]) -> Uniforms:
    return {f"u_state{index}": texture for index, texture in enumerate(state)}
