"""Exposes and develops one tile, the same way in this process and on a worker."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hyperbulb.export.plan import Frame, Layers, Piece, Plan
from hyperbulb.export.studio import Studio
from hyperbulb.gpu import Rect, Texture
from hyperbulb.render import Shot


def prepare_shots(studio: Studio, frame: Frame) -> list[Shot]:
    """The frame's own shot, then one for each moment that there is a sample for."""
    count = min(len(frame.moments), frame.scene.samples)
    moments = [frame.moments[(2 * n + 1) * len(frame.moments) // (2 * count)] for n in range(count)]
    return [studio.renderer.prepare(scene, frame.varying) for scene in (frame.scene, *moments)]


class TileRun:
    """A tile under way. `start` is an earlier `snapshot` to go on from."""

    def __init__(
        self,
        studio: Studio,
        plan: Plan,
        shots: Sequence[Shot],
        index: int,
        start: Piece | None = None,
    ) -> None:
        self._studio, self._plan, self.index = studio, plan, index
        self._shot, self._moments = shots[0], shots[1:] or shots
        self._moment = 0
        crop = plan.paints_backdrop and len(self._moments) == 1
        self._exposure = studio.renderer.expose(
            self._moments[0], plan.region(index), guides=plan.guides, crop=crop
        )
        self._exposed = self._exposure.region.relative_to(plan.region(index))
        self._earlier_rays = 0
        if start is not None:
            sums = {name: layer[self._exposed.slices] for name, layer in start.layers.items()}
            self._exposure.restore(start.samples, **sums)
            self._earlier_rays = start.unfinished_rays
        self._settled_rays = self._earlier_rays

    @property
    def samples(self) -> int:
        return self._exposure.samples

    @property
    def done(self) -> bool:
        return self.samples >= self._plan.scene.samples

    @property
    def progress(self) -> float:
        return self._exposure.progress

    def advance(self, seconds: float) -> None:
        if self.done:
            return
        total, count, before = self._plan.scene.samples, len(self._moments), self.samples
        moment = before * count // total
        if moment != self._moment:
            self._moment = moment
            self._exposure.retarget(self._moments[moment])
        self._exposure.advance(seconds, until=-(-(moment + 1) * total // count))
        if self.samples > before:
            self._settled_rays = self._earlier_rays + self._exposure.unfinished_rays

    def snapshot(self) -> Piece:
        (x, y, width, height), whole = self._exposed, self._plan.region(self.index)
        margins = ((y, whole.height - y - height), (x, whole.width - x - width), (0, 0))
        layers = {
            name: np.pad(getattr(self._exposure, name).read(), margins, "edge")
            for name in self._plan.partial_layout(self.index)
        }
        return Piece(layers, self.samples, self._settled_rays)

    def develop(self) -> Piece:
        """The layers of `Plan.tile_layout`, but for depth."""
        plan, darkroom, exposure = self._plan, self._studio.darkroom, self._exposure
        rect = plan.rect(self.index)
        inner = rect.relative_to(exposure.region)
        if plan.prints_later:
            negative = darkroom.negative(exposure, plan.scene)
            linear = darkroom.print(negative, plan.scene, "linear").read(inner)
            layers = {
                "linear": linear.astype(plan.tile_layout(self.index)["linear"][1], copy=False),
                "highlights": darkroom.highlights(negative, plan.scene, rect).read(),
            }
        elif exposure.region != plan.region(self.index):
            picture = darkroom.develop_on_backdrop(exposure, plan.scene, plan.finish, rect)
            layers = {"pixels": _pixels(plan, picture, picture.rect)}
        else:
            picture = darkroom.develop(exposure, plan.scene, plan.finish)
            layers = {"pixels": _pixels(plan, picture, inner)}
        if plan.finish == "linear":
            layers |= self._guide_layers(inner)
        return Piece(layers, self.samples, self._settled_rays)

    def _guide_layers(self, inner: Rect) -> Layers:
        assert self._exposure.normal is not None and self._exposure.albedo is not None
        normal, albedo = self._exposure.normal.read(inner), self._exposure.albedo.read(inner)
        hits = albedo[..., 3:]
        return {
            "normal": (normal[..., :3] / self.samples).astype(np.float16),
            "albedo": (albedo[..., :3] / self.samples).astype(np.float16),
            "z": np.divide(normal[..., 3:], hits, out=np.full_like(hits, np.inf), where=hits > 0),
        }

    def depth(self) -> NDArray[Any]:
        return self._studio.renderer.depth(self._shot, self._plan.rect(self.index))[..., None]

    def release(self) -> None:
        self._exposure.release()


def print_tile(
    studio: Studio, plan: Plan, index: int, linear: NDArray[Any], highlights: NDArray[Any]
) -> Piece:
    """Finishes a tile that was kept linear until the whole picture's highlights were known."""
    haze = studio.darkroom.haze(highlights, plan.scene)
    negative = studio.darkroom.load(linear, plan.rect(index), plan.size)
    picture = studio.darkroom.print(negative, plan.scene, plan.finish, haze)
    return Piece({"pixels": _pixels(plan, picture, picture.rect)})


def _pixels(plan: Plan, picture: Texture, inner: Rect) -> NDArray[Any]:
    """Opaque pixels come back as a view that skips alpha; the writers pack it on their threads."""
    pixels = picture.read(inner)
    if plan.finish == "16-bit":
        pixels = np.rint(pixels * 65535).astype(np.uint16)
    elif plan.finish == "linear":
        pixels = pixels.astype(np.float16)
    return pixels if plan.scene.image.transparent else pixels[..., :3]
