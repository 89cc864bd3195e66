"""The process that paints the live picture: quick drafts while the scene changes, then the rest."""

import math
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
from hyperbulb.scene.formula import translate_scene
from hyperbulb.scene.model import Scene, Vec3
from hyperbulb.viewer.engine.diagnosis import diagnose, uniforms_of
from hyperbulb.viewer.engine.likeness import same_but_for_view, same_light, worded_as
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
IDLE_SECONDS = 0.5  # after a finished picture, before compiling what sliders will need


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
        # The studio's program serves every slider. A still's is quicker to compile after an edit.
        self._lean = Renderer(studio.device)
        self._renderer = studio.renderer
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
        self._bloomed: set[object] = set()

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
        if messages and self._work is not None:
            self._pause = REST_SECONDS

    def _begin(self, request: Request) -> None:
        same_document = self._request is not None and self._request.document == request.document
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
        if self._scene is not None:
            scene = worded_as(scene, self._scene)
        # Framed in the shape of the scene's own image, as `render` would, whatever the window's.
        scene = framed(scene)
        width, height = request.size
        scene = replace(scene, image=replace(scene.image, width=width, height=height))
        before, self._scene = self._scene, scene
        if before is not None and same_light(before, scene):
            self._show()
        else:
            self._work = None
            self._renderer = self._renderer_for(scene, before if same_document else None)
            self._draft(scene, request.size)
            self._work = self._refine(scene, request.size)

    def _renderer_for(self, scene: Scene, before: Scene | None) -> Renderer:
        if before is not None and before.formula.source != scene.formula.source:
            return self._lean
        if before is not None and same_but_for_view(before, scene):
            return self._renderer
        return self._studio.renderer

    def _report(self, problem: Problem | None) -> None:
        if problem != self._problem:
            self._problem = problem
            self._connection.send(Verdict(problem))

    def _clock(self) -> float:
        """Stands still while the driver compiles, which says nothing of what a pixel costs."""
        return time.perf_counter() - self._renderer.compile_seconds

    def _draft(self, scene: Scene, full: Size) -> None:
        resolution, started = self._resolution, self._clock()
        self._shot = self._renderer.prepare(scene, quick=True)
        overhead = min(self._clock() - started, resolution.seconds / 2)
        while True:
            size, started = resolution.draft(full), self._clock()
            exposure = self._expose(size)
            patience = math.inf if size == resolution.smallest(full) else 6 * resolution.seconds
            while not exposure.samples and self._clock() < started + patience:
                exposure.advance(2 * resolution.seconds, until=1)
            if exposure.samples:
                break
            # Far too slow: a smaller picture will be ready before the rest of this one.
            resolution.record(size, 4 * (self._clock() - started))
            exposure.release()
        self._adopt(exposure, self._clock() - started)
        resolution.record(size, self._clock() - started + overhead)

    def _refine(self, scene: Scene, full: Size) -> Iterator[float]:
        """Yields after each slice of work."""
        assert self._exposure is not None
        self._shot = self._renderer.prepare(scene)
        size = self._exposure.size
        while True:
            size = self._resolution.sharper(size, full)
            exposure, started = self._expose(size), self._clock()
            try:
                while not exposure.samples:
                    yield 0
                    exposure.advance(SLICE_SECONDS, until=1)
            except BaseException:  # a new request closes this generator
                exposure.release()
                raise
            self._adopt(exposure, self._clock() - started, settled=size == full)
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
        yield IDLE_SECONDS
        self._compile_bloom(exposure, scene)
        if self._renderer is self._lean:
            self._studio.renderer.prepare(scene)

    def _compile_bloom(self, exposure: Exposure, scene: Scene) -> None:
        """The darkroom leaves that until it is used, which would be while its slider moves."""
        image = scene.image
        if (finish := (image.tonemap, image.transparent, image.dither)) not in self._bloomed:
            self._bloomed.add(finish)
            self._studio.darkroom.develop(exposure, replace(scene, image=replace(image, bloom=0.5)))

    def _expose(self, size: Size) -> Exposure:
        assert self._shot is not None
        guides = needs_guides(self._shot.scene)
        return self._renderer.expose(self._shot, size=size, guides=guides)

    def _adopt(self, exposure: Exposure, seconds: float, settled: bool = False) -> None:
        if self._exposure is not None:
            self._exposure.release()
        self._exposure, self._seconds, self._settled = exposure, seconds, settled
        self._show()

    def _show(self) -> None:
        request, shot, exposure = self._request, self._shot, self._exposure
        assert request and shot and exposure and self._scene
        renderer = self._renderer
        scene = replace(shot.scene, image=self._scene.image)
        clearance = None
        if request.flying and not shot.formula.flat and scene.camera.position is not None:
            clearance = renderer.distance(shot, scene.camera.position)
        x, y, z = map(float, shot.extent.centre)
        facts = Facts(
            scene=scene,
            flat=shot.formula.flat,
            precision=shot.precision,
            warnings=shot.warnings,
            variables=tuple(shot.formula.variables),
            uniforms=uniforms_of(translate_scene(shot.scene, fixed=())),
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
        return self._renderer.pick(self._shot, 0.5 + x * height / width, 0.5 - y)
