"""The process that renders the live picture: drafts while the scene changes, then the rest."""

import dataclasses
import math
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection

from msgspec.structs import replace

from formula_translator.errors import FormulaError
from hyperbulb.errors import HyperbulbError
from hyperbulb.export.context import RenderContext
from hyperbulb.gpu import Backend, Uniforms, open_device
from hyperbulb.post import needs_aovs
from hyperbulb.render import Renderer
from hyperbulb.render.accumulator import Accumulator
from hyperbulb.render.framing import framed
from hyperbulb.render.prepared import PreparedScene, settle
from hyperbulb.scene.model import Scene, Vec3
from hyperbulb.viewer.engine.compositor import Compositor
from hyperbulb.viewer.engine.diagnosis import diagnose, keys_read
from hyperbulb.viewer.engine.frame_channel import FrameWriter
from hyperbulb.viewer.engine.invalidation import (
    same_but_for_view,
    same_samples,
    with_earlier_text,
)
from hyperbulb.viewer.engine.messages import (
    Fit,
    Fitted,
    Frame,
    Pick,
    Picked,
    Problem,
    ProblemChanged,
    Request,
    SceneInfo,
    Started,
)
from hyperbulb.viewer.engine.preview import Preview, Previewer, can_preview
from hyperbulb.viewer.engine.programs import Programs, reshaped
from hyperbulb.viewer.engine.reprojection import (
    as_if_full_size,
    can_reproject,
    moving_sample,
)
from hyperbulb.viewer.engine.resolution import Resolution, Size
from hyperbulb.viewer.engine.zoom_facts import ZoomFacts

REST_SECONDS = 0.12  # without a request for this long, the scene counts as still
TYPING_SECONDS = 0.2  # the same while typing: the next key would have to wait for the compiler
KEY_GAP_SECONDS = 1.5  # an edit this soon after the last is taken for typing
CHECK_EVERY = 16  # drafts
SLICE_SECONDS = 0.025  # of refining, between looks at the messages
SHOW_EVERY = 0.25  # seconds between pictures while samples are added
CLEARANCE_EVERY = 0.05  # seconds; each measure in flight is one more wait for the device
IDLE_SECONDS = 0.5  # after a finished picture, before compiling what sliders need

_FORMULA = ("formula", "params", "steps", "stack", "library")


def serve(
    connection: Connection, device: int | None, backend: Backend | None, frames: FrameWriter
) -> None:
    try:
        opened = open_device(device, backend, connection.send)
    except HyperbulbError as error:
        connection.send(ProblemChanged(Problem(str(error))))
        return
    connection.send(Started(opened.name))
    server = RenderServer(RenderContext(opened, Renderer(opened, live=True)), connection, frames)
    while True:
        server.step()


class RenderServer:
    def __init__(self, context: RenderContext, connection: Connection, frames: FrameWriter) -> None:
        self._context = context
        self._frames = frames
        self._connection = connection
        self._programs = Programs(context.renderer)
        self._zoom = ZoomFacts()
        self._previewer = Previewer(context.device)
        self._compositor = Compositor(context.device, context.post)
        self._resolution = Resolution(1 / 30 if context.device.software else 1 / 60)
        self._reads: frozenset[str] = frozenset()
        self._drafts = 0
        self._rest = REST_SECONDS
        self._previewed_at = -math.inf
        self._request: Request | None = None
        self._problem: Problem | None = None
        self._good: Request | None = None  # the last that could be drawn as it was
        self._scene: Scene | None = None  # what is being drawn, at the window's size
        self._prepared: PreparedScene | None = None
        self._accumulator: Accumulator | Preview | None = None  # the one last shown
        self._seconds = 0.0
        self._settled = False  # it has the full size and the full probe
        self._work: Iterator[float] | None = None
        self._pause: float | None = None
        self._waited = 0.0  # seconds spent on a zoom's facts, or waiting for the window
        self._clearance_due = 0.0

    def step(self) -> None:
        """Deals with the waiting messages, or else does a little more of the picture."""
        messages: list[object] = []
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
            elif isinstance(message, Fit):
                prepared = self._prepared
                colour = self._renderer.fit_colours(prepared, to_view=True) if prepared else None
                self._connection.send(Fitted(message.ticket, colour))
        if messages and self._work is not None:
            self._pause = self._rest

    def _begin(self, request: Request) -> None:
        last, self._request, scene = self._request, request, request.scene
        same_document = last is not None and last.document == request.document
        # Reading a stack's formula again would cost a fast card a good part of its frame.
        known = last and same_document and self._scene and same_but_for_view(last.scene, scene)
        problem = self._problem if known else diagnose(scene)
        if problem is None:
            self._good = request
        elif self._good is not None and self._good.document == request.document:
            good = self._good.scene
            scene = replace(scene, **{name: getattr(good, name) for name in _FORMULA})
        else:
            self._work = self._scene = self._prepared = None
            self._report(problem)
            return
        self._report(problem)
        if self._scene is not None:
            scene = with_earlier_text(scene, self._scene)
        # Framed in the shape of the scene's own image, as `render` would, whatever the window's.
        if known and self._prepared and scene.camera.position:
            scene = framed(scene, self._prepared.compiled)
        else:
            scene, self._reads = self._programs.framed(scene), keys_read(scene)
        width, height = request.size
        scene = replace(scene, image=replace(scene.image, width=width, height=height))
        before, self._scene = self._scene, scene
        if before is not None and same_samples(before, scene):
            if before == scene and self._compositor.kept:
                self._send()
            else:
                self._show()
            return
        self._work, self._rest, before = None, REST_SECONDS, before if same_document else None
        if before and same_but_for_view(before, scene):
            self._draft(scene, moved=True)
        else:
            self._programs.choose(scene, before)
            new = before is None or reshaped(before, scene)
            self._drafts *= not new
            if not (before and new and self._preview(scene)):
                self._draft(scene, moved=False)
        self._work = self._refine(scene, request.size)

    @property
    def _renderer(self) -> Renderer:
        return self._programs.renderer

    def _report(self, problem: Problem | None) -> None:
        if problem != self._problem:
            self._problem = problem
            self._connection.send(ProblemChanged(problem))

    def _clock(self) -> float:
        """Stands still while the driver compiles or the window lags: no pixel costs that."""
        return time.perf_counter() - self._renderer.compile_seconds - self._waited

    def _preview(self, scene: Scene) -> bool:
        """Shows a new formula while its own program has yet to be compiled, if that can be done."""
        assert self._prepared is not None
        if scene.colour.range is None:
            fitted = self._prepared.scene.colour
            scene = replace(scene, colour=replace(scene.colour, range=fitted.range))
        compiled, last = self._renderer.compile(scene), self._prepared.compiled
        if not last.extent.empty:  # the new solid's survey can wait
            compiled = dataclasses.replace(compiled, survey=last.survey)
        prepared = settle(scene, compiled, self._context.device)
        if self._programs.has_compiled(prepared) or not can_preview(prepared):
            return False
        self._prepared, now = prepared, time.perf_counter()
        self._rest = TYPING_SECONDS if now < self._previewed_at + KEY_GAP_SECONDS else 0.0
        self._previewed_at = now
        size = min(self._resolution.draft(prepared.size), self._resolution.modest(prepared.size))
        self._adopt(self._previewer.draw(prepared, size), self._seconds)
        self._show()
        return True

    def _draft(self, scene: Scene, moved: bool) -> None:
        resolution, started = self._resolution, self._clock()
        prepared = self._prepared = self._programs.prepare(scene, quick=True)
        overhead = min(self._clock() - started, resolution.seconds / 2)
        full, moved = prepared.size, moved and can_reproject(prepared)
        sample = moving_sample(prepared, self._drafts) if moved else {}
        # Looking for rays that have stalled is one more wait for the device.
        hasty = self._drafts % CHECK_EVERY > 0 and not self._renderer.stalling
        self._drafts += 1
        while True:
            size, started = resolution.draft(full), self._clock()
            accumulator = self._accumulate(size, sample, hasty)
            patience = math.inf if size == resolution.smallest(full) else 6 * resolution.seconds
            while not accumulator.samples and self._clock() < started + patience:
                accumulator.advance(2 * resolution.seconds, until=1)
            if accumulator.samples:
                break
            # Far too slow: a smaller picture will be ready before the rest of this one.
            resolution.record(size, 4 * (self._clock() - started))
            accumulator.release()
        self._adopt(accumulator, self._seconds)
        if moved:
            self._compositor.add(accumulator, prepared.scene, prepared.view, sample["u_jitter"])
            self._send()
        else:
            self._show()
        self._seconds = self._clock() - started  # only now has the device finished
        resolution.record(size, self._seconds + overhead)

    def _refine(self, scene: Scene, full: Size) -> Iterator[float]:
        """Yields after each slice of work."""
        assert self._accumulator is not None
        if isinstance(self._accumulator, Preview):
            self._draft(scene, moved=False)
            yield 0
        self._prepared = self._programs.prepare(scene)
        size = self._accumulator.size
        while True:
            size = self._resolution.sharper(size, full)
            accumulator, started = self._accumulate(size, {}), self._clock()
            try:
                while not accumulator.samples:
                    yield 0
                    accumulator.advance(SLICE_SECONDS, until=1)
            except BaseException:  # a new request closes this generator
                accumulator.release()
                raise
            self._adopt(accumulator, self._clock() - started, settled=size == full)
            self._show()
            if size == full:
                break
        self._compositor.compile_reprojection()
        shown, show_at = accumulator.samples, time.perf_counter() + SHOW_EVERY
        while not accumulator.done:
            yield 0
            accumulator.advance(SLICE_SECONDS)
            if accumulator.done or (accumulator.samples > shown and time.perf_counter() > show_at):
                started = time.perf_counter()
                self._show()
                now = time.perf_counter()  # denoising a picture can cost as much as a sample
                shown, show_at = accumulator.samples, now + max(SHOW_EVERY, 4 * (now - started))
        yield IDLE_SECONDS
        self._compositor.compile_bloom(accumulator, scene)
        self._prepared = self._programs.while_idle(self._prepared, scene)

    def _accumulate(self, size: Size, sample: Uniforms, hasty: bool = False) -> Accumulator:
        prepared = self._prepared
        assert prepared is not None
        aovs, overrides = needs_aovs(prepared.scene), as_if_full_size(prepared, size) | sample
        return self._renderer.accumulator(
            prepared, size=size, aovs=aovs, hasty=hasty, overrides=overrides
        )

    def _adopt(self, sums: Accumulator | Preview, seconds: float, settled: bool = False) -> None:
        if isinstance(self._accumulator, Accumulator):
            self._accumulator.release()
        self._accumulator, self._seconds, self._settled = sums, seconds, settled

    def _show(self) -> None:
        assert self._prepared and self._accumulator and self._scene
        scene = replace(self._prepared.scene, image=self._scene.image)
        self._compositor.start(self._accumulator, scene, self._prepared.view, self._settled)
        self._send()

    def _send(self) -> None:
        request, prepared, accumulator = self._request, self._prepared, self._accumulator
        assert request and prepared and accumulator and self._scene
        renderer = self._renderer
        scene = replace(prepared.scene, image=self._scene.image)
        clearance = None
        if not request.flying or prepared.compiled.flat or scene.camera.position is None:
            self._clearance_due = 0.0
        elif time.perf_counter() >= self._clearance_due:
            clearance = renderer.distance(prepared, scene.camera.position)
            self._clearance_due = time.perf_counter() + CLEARANCE_EVERY
        x, y, z = map(float, prepared.compiled.extent.centre)
        started = time.perf_counter()
        info = SceneInfo(
            scene=scene,
            flat=prepared.compiled.flat,
            precision=prepared.precision,
            warnings=prepared.warnings,
            variables=tuple(prepared.compiled.formula.variables),
            reads=self._reads,
            centre=(x, y, z),
            radius=float(prepared.compiled.extent.radius),
            whole_radius=self._zoom.whole_radius(prepared),
            growth=prepared.compiled.growth,
            iterations=self._zoom.iterations(prepared),
        )
        texture = self._compositor.picture
        slot = self._frames.slot(texture.size)
        self._waited += time.perf_counter() - started
        texture.read(into=slot.data)
        self._frames.commit()
        samples = accumulator.samples if self._settled else 0
        times = self._seconds, renderer.compile_seconds
        self._connection.send(Frame(request, info, texture.size, samples, *times, clearance))

    def _pick(self, x: float, y: float) -> Vec3 | None:
        if self._prepared is None:
            return None
        width, height = self._prepared.size
        return self._renderer.pick(self._prepared, 0.5 + x * height / width, 0.5 - y)
