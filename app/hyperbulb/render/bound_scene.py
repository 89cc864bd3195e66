"""A prepared scene set up on the device at one size, and the rays that can be sent through it."""

import math
from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hyperbulb.gpu import Rect, Texture, Uniforms
from hyperbulb.gpu.source import shader_constant
from hyperbulb.gpu.texture import side_like
from hyperbulb.render.camera import Vector, View
from hyperbulb.render.prepared import PreparedScene
from hyperbulb.render.stepping import Stepping
from hyperbulb.render.texture_cache import TextureCache
from hyperbulb.render.tracer import UNFINISHED, SampleRequest, Tracer
from hyperbulb.render.uniforms import (
    FAR_AWAY,
    orbit_uniforms,
    sample_uniforms,
    scene_uniforms,
    stepping_uniforms,
)
from hyperbulb.render.variant import background_defines, sum_formats

_BLOCK_BITS = (4, 2)  # a cone for each 16 x 16 pixels, and from its end one for each 4 x 4
_CONE_MARGIN = 1.3  # for an estimate that runs long
# An estimate that needs shorter steps than this needs wider cones, or parts are missed in blocks.
_SIDEWAYS = 0.68
_COARSE_CARE = 0.4  # on the step of the widest cones: they are few, and a slip costs a whole block
_AIM_SHORT = shader_constant("march/march.glsl", "AIM_SHORT")
_SPARED = 0.1  # of pilot rays, if they are long: finishing them takes another program
_WORTH_SKIPPING = 100_000  # pixels of background

T = TypeVar("T")
_Parts = Sequence[tuple[Rect, Uniforms]]  # of a texture, each with the uniforms that differ there


class RayGrid(NamedTuple):
    """Rays through the centres of equal cells, laid over the image. Lengths are in pixels."""

    left: float
    top: float
    cell_width: float
    cell_height: float
    columns: int
    rows: int


class Hits(NamedTuple):
    depth: NDArray[np.float32]  # inf for a miss, NaN for a ray that was spared
    colour_value: NDArray[np.float32]
    steps: NDArray[np.float32]


class ConeDepths(NamedTuple):
    depths: Texture  # for each block of pixels, how far all its rays meet nothing
    corner: tuple[int, int]  # of its first block, in the image
    bits: int  # log2 of a block's side
    busy: Rect | None  # outside it there is only background; None where that saves little

    def starts(self, x: int, y: int, bits: int = 0) -> Uniforms:
        """For rays that stand for blocks of a smaller side, the first of them at this pixel."""
        offset = ((x - self.corner[0]) >> bits, (y - self.corner[1]) >> bits)
        return {"u_cone_depth": self.depths, "u_cone_grid": (*offset, self.bits - bits)}


def _span(flags: ArrayLike) -> tuple[int, int]:
    """The start and length of the run from the first true flag to the last."""
    places = np.flatnonzero(flags)
    return (int(places[0]), int(places[-1] - places[0]) + 1) if len(places) else (0, 0)


def finished(work: Generator[float, None, T]) -> T:
    while True:
        try:
            next(work)
        except StopIteration as end:
            result: T = end.value
            return result


class BoundScene:
    def __init__(
        self,
        tracer: Tracer,
        textures: TextureCache,
        prepared: PreparedScene,
        size: tuple[int, int],
        aovs: bool,
        overrides: Uniforms | None = None,
    ) -> None:
        self.tracer, self.prepared, self.aovs = tracer, prepared, aovs
        self.formats = sum_formats(aovs, prepared.variant.state.medium)
        self.view = View(prepared.scene, prepared.view.flat, size)
        self._textures, self._borrowed = textures, textures.borrow(prepared.scene, prepared.tables)
        self._uniforms = scene_uniforms(prepared, self.view)
        self._uniforms |= textures.uniforms(prepared.scene, prepared.tables)
        self._orbit, self._overrides = orbit_uniforms(prepared), overrides or {}

    def close(self) -> None:
        self._textures.give_back(self._borrowed)
        self._borrowed = ()

    def draw(
        self,
        region: Rect,
        sample: int,
        cones: ConeDepths | None,
        targets: Sequence[Texture],
        sums: Sequence[Texture] | None,
    ) -> SampleRequest:
        """Draws one more sample's background, and returns what is left for the tracer."""
        uniforms = self._pixels(region, cones) | sample_uniforms(sample)
        uniforms |= {"u_geometry_only": False} | self._overrides
        variant, busy = self.prepared.variant, cones.busy if cones else None
        request = SampleRequest(variant, uniforms | self._orbit, region[2:], targets, sums, busy)
        if busy:
            defines = background_defines(self.prepared.scene, self.view)
            self.tracer.fill_background(request, uniforms, defines)
        return request

    def march_cones(self, region: Rect) -> Generator[float, None, ConeDepths | None]:
        """Cone marching: one ray as wide as each block of pixels, which they all start from."""
        cones = None
        for bits in _BLOCK_BITS:
            busy = cones.busy if cones else None
            part = Rect(region.x + busy.x, region.y + busy.y, *busy[2:]) if busy else region
            if not part.width:
                break
            side, left, top = 1 << bits, part.x >> bits, part.y >> bits
            columns = ((part.x + part.width - 1) >> bits) - left + 1
            rows = ((part.y + part.height - 1) >> bits) - top + 1
            uniforms = self._over(RayGrid(0, 0, side, side, columns, rows))
            uniforms["u_corner"] = (left, top)
            if cones:
                uniforms |= cones.starts(side * left, side * top, bits)
            try:
                size = (columns, rows)
                depths = yield from self._cones(uniforms, size, self.prepared.stepping, side)
            finally:
                if cones:
                    cones.depths.release()
            if depths is None:
                return None
            cones = ConeDepths(depths, (side * left, side * top), bits, busy)
            cones = cones._replace(busy=self._busy(cones, size, region))
        return cones

    def _busy(self, cones: ConeDepths, size: tuple[int, int], region: Rect) -> Rect | None:
        scene, pixels = self.prepared.scene, region.width * region.height
        if not self.tracer.device.software:  # a card draws the sky in less time than a wait takes
            return None
        shines = any(light.visible for light in scene.lights)
        if scene.ground.show != "none" or scene.fog.density or shines or pixels < _WORTH_SKIPPING:
            return None
        stopped = cones.depths.read()[: size[1], : size[0], 0] < FAR_AWAY / 2
        (x, width), (y, height) = (_span(stopped.any(axis)) for axis in (0, 1))
        x, y, width, height = (length << cones.bits for length in (x, y, width, height))
        blocks = Rect(cones.corner[0] + x, cones.corner[1] + y, width, height)
        busy = blocks.relative_to(region).clipped(region.width, region.height)
        return busy if pixels - busy.width * busy.height > _WORTH_SKIPPING else None

    def depth(self, region: Rect, floor: bool) -> NDArray[np.float32]:
        cones = finished(self.march_cones(region))
        uniforms, size = self._pixels(region, cones), (region.width, region.height)
        uniforms["u_sees_floor"] = floor
        return self._read(uniforms, size, cones.depths if cones else None).depth

    def cast(self, grid: RayGrid, stepping: Stepping, with_cones: bool = False) -> Hits:
        size = (grid.columns, grid.rows)
        uniforms = self._over(grid) | stepping_uniforms(self.prepared, stepping)
        cones = None
        if with_cones:  # as if each ray were in the corner of its block
            side = 1 << _BLOCK_BITS[-1]
            corner = (side - 1) / 2
            beside = self._over(grid._replace(left=grid.left + corner, top=grid.top + corner))
            cones = finished(self._cones(beside, size, stepping, side))
            uniforms |= {"u_cone_depth": cones} if cones else {}
        return self._read(uniforms, size, cones, spared=_SPARED)

    def brightness(self, grid: RayGrid) -> NDArray[np.float32]:
        """Of one lit sample along each ray; NaN for one that takes too long."""
        size, uniforms = (grid.columns, grid.rows), self._over(grid) | {"u_geometry_only": False}
        texture = finished(self._trace(uniforms, size, hasty=True))
        light = texture.read()[: grid.rows, : grid.columns]
        texture.release()
        return np.where(light[..., 3] == UNFINISHED, np.nan, light[..., :3].mean(axis=2))

    def clearance(self, point: Vector) -> float:
        """The distance to the nearest hit of rays sent from the point in many directions."""
        eye = point - self.prepared.origin
        around = {"u_eye": eye, "u_half_view": (3.0, 3.0), "u_footprint": (0.0, 0.02)}
        (width, height), halves = self.view.size, []
        for half, facing in enumerate((1, -1)):  # side by side, so that one read takes both
            uniforms = {"u_corner": (-9 * half, 0), "u_forward": facing * self.view.forward}
            halves.append((Rect(9 * half, 0, 9, 9), uniforms))
        uniforms = self._over(RayGrid(0, 0, width / 9, height / 9, 9, 9)) | around
        nearest = float(self._read(uniforms, (18, 9), None, parts=halves).depth.min())
        extent = self.prepared.compiled.extent
        return nearest if nearest < math.inf else math.dist(point, extent.centre) or extent.radius

    def _pixels(self, region: Rect, cones: ConeDepths | None) -> Uniforms:
        uniforms = self._over(RayGrid(0, 0, 1, 1, *self.view.size)) | {"u_corner": region[:2]}
        return uniforms | cones.starts(region.x, region.y) if cones else uniforms

    def _over(self, grid: RayGrid) -> Uniforms:
        width, height = self.view.size
        scale = (2 * grid.cell_width / width, 2 * grid.cell_height / height)
        return self._uniforms | {
            **sample_uniforms(0),
            "u_geometry_only": True,
            "u_cone_pass": False,
            "u_sees_floor": False,
            "u_depth_in_alpha": False,
            "u_corner": (0, 0),
            "u_grid": (*scale, 2 * grid.left / width - 1, 2 * grid.top / height - 1),
            "u_cone_depth": self.tracer.blank(*self.view.size),
            "u_cone_grid": (0, 0, 0),
        }

    def _cones(
        self, uniforms: Uniforms, size: tuple[int, int], stepping: Stepping, side: int
    ) -> Generator[float, None, Texture | None]:
        scene = self.prepared.scene
        # Rays that leave from different places, or gather glow on the way, cannot share a start.
        apart = scene.camera.aperture or scene.glow.strength or self.view.stereo != "none"
        if apart or self.view.flat or not stepping.cones:
            return None
        radius = side / math.sqrt(2) + 0.5 / scene.render.detail
        swollen = radius + stepping.tolerance / scene.render.detail  # a ray stops that much sooner
        margin = max(_CONE_MARGIN, _SIDEWAYS / stepping.step)
        care = _COARSE_CARE if side == 1 << _BLOCK_BITS[0] else 1.0
        wide = stepping_uniforms(self.prepared, stepping) | {
            "u_step": care * stepping.step,
            "u_cone_pass": True,
            "u_tolerance": max(margin * radius, swollen),
            "u_max_overshoot": -_AIM_SHORT,  # nothing at the side of the ray may be passed over
            "u_fixed_step": 0.0,
        }
        # A cone that stalls is left at depth 0, which is always safe.
        return (yield from self._trace(uniforms | wide, size, hasty=True))

    def _trace(
        self, uniforms: Uniforms, size: tuple[int, int], hasty: bool = False, parts: _Parts = ()
    ) -> Generator[float, None, Texture]:
        width, height = map(side_like, size, self.view.size)
        result, *unused = (self.tracer.device.target(width, height, f) for f in self.formats)
        try:
            variant, targets = self.prepared.variant, [result, *unused]
            for part, own in parts or [(Rect(0, 0, *size), {})]:
                inputs = uniforms | self._orbit | own
                request = SampleRequest(variant, inputs, size, targets, busy=part, hasty=hasty)
                yield from self.tracer.trace(request)
        except BaseException:
            result.release()
            raise
        finally:
            for texture in unused:
                texture.release()
        return result

    def _read(
        self,
        uniforms: Uniforms,
        size: tuple[int, int],
        cones: Texture | None,
        spared: float = 0.0,
        parts: _Parts = (),
    ) -> Hits:
        for hasty in (True, False):
            texture = finished(self._trace(uniforms, size, hasty, parts))
            depth, value, steps, mark = np.moveaxis(texture.read()[: size[1], : size[0]], 2, 0)
            texture.release()
            if np.mean(mark == UNFINISHED) <= spared:
                break
        if cones:
            cones.release()
        depth = np.where(depth < FAR_AWAY / 2, depth, np.float32(np.inf))
        return Hits(np.where(mark == UNFINISHED, np.float32(np.nan), depth), value, steps)
