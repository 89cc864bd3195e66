"""The progressive renderer behind `render`, `animate`, the viewer and the Python API."""

import dataclasses
from collections.abc import Collection
from contextlib import closing
from functools import partial

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike, NDArray

from hyperbulb.gpu import Device, Rect, Uniforms
from hyperbulb.render.accumulator import Accumulator
from hyperbulb.render.bound_scene import BoundScene, Hits, RayGrid
from hyperbulb.render.calibration import calibrate, first_look, metering_grid
from hyperbulb.render.colour_range import colour_height, colour_range, fitting_view
from hyperbulb.render.compiled import CompiledFormula, Variation, compile_formula
from hyperbulb.render.interior import enclosure, fitted
from hyperbulb.render.prepared import PreparedScene, settle
from hyperbulb.render.stepping import brisk, ladder
from hyperbulb.render.texture_cache import TextureCache
from hyperbulb.render.tracer import Tracer
from hyperbulb.render.variant import needs_aovs
from hyperbulb.render.warnings import closeness, is_sharp, view_warnings
from hyperbulb.scene.model import Colouring, Interior, Scene, Vec3

_CLOSER_LOOKS = 3  # each finds a solid up to some 1e5 times nearer the camera than the last did


class Renderer:
    """Keeps compiled programs. A `live` one holds every number in a uniform, for sliders."""

    def __init__(self, device: Device, live: bool = False) -> None:
        self.device = device
        self._live = live
        self._tracer = Tracer(device)
        self._textures = TextureCache(device)
        self._last: PreparedScene | None = None

    @property
    def compile_seconds(self) -> float:
        return self.device.compile_seconds

    @property
    def stalling(self) -> bool:
        """Whether a hasty sample would be likely to leave pixels unfinished."""
        return self._tracer.stalling

    def compile(self, scene: Scene, varying: Collection[str] = ()) -> CompiledFormula:
        """`varying` names the keys that an animation changes."""
        with self.device.compiling():
            return compile_formula(scene, Variation(self._live, frozenset(varying)))

    def prepare(
        self, scene: Scene, varying: Collection[str] = (), quick: bool = False
    ) -> PreparedScene:
        """`quick` trusts the last calibration, or else makes none."""
        device, compiled, last = self.device, self.compile(scene, varying), self._last
        if scene.render.precision == "double":
            device.require_doubles()
        settled = partial(settle, scene, device=device)
        same = last and last.compiled.formula is compiled.formula and last.scene.zoom == scene.zoom
        if quick and last and same:
            compiled = dataclasses.replace(compiled, survey=last.compiled.survey)
            prepared = settled(compiled, deep=last.deep, closeness=last.closeness)
            if inherited := _inherit(prepared, last):
                return inherited
        prepared = settled(compiled, hopeful=True)
        with self._bound(prepared) as bound:
            overview, grid = first_look(bound)
        for _ in range(_CLOSER_LOOKS if scene.render.precision in ("auto", "perturbation") else 0):
            if is_sharp(prepared, overview):
                break
            prepared = settled(compiled, deep=True, closeness=closeness(prepared, overview))
            with self._bound(prepared) as bound:
                overview, grid = first_look(bound)
        if prepared.deep and prepared.precision == "single":  # for `quick` to choose the same
            prepared = dataclasses.replace(prepared, closeness=closeness(prepared, overview))
        with self._bound(prepared) as bound:
            stepping, hits = (
                (prepared.stepping, overview) if quick else calibrate(bound, overview, grid)
            )
        scene = prepared.scene
        if scene.colour.range is None:
            scene = replace(scene, colour=self.fit_colours(prepared))
        prepared = dataclasses.replace(prepared, scene=scene, stepping=stepping)
        if None in (scene.interior.depth, scene.interior.exposure):
            scene = replace(scene, interior=self._fit_interior(prepared))
            prepared = dataclasses.replace(prepared, scene=scene)
        warnings = view_warnings(prepared, hits)
        self._last = dataclasses.replace(prepared, warnings=warnings)
        return self._last

    def fit_colours(self, prepared: PreparedScene, to_view: bool = False) -> Colouring:
        """The colouring, with a range and height for the whole solid or for what is in view."""
        prepared = fitting_view(prepared, to_view)
        with self._bound(prepared) as bound:
            overview, grid = first_look(bound)
        colour = prepared.scene.colour
        if to_view or colour.height is None:
            colour = replace(colour, height=colour_height(prepared, overview))
        prepared = dataclasses.replace(prepared, scene=replace(prepared.scene, colour=colour))
        with self._bound(prepared) as bound:
            return replace(
                colour, range=colour_range(prepared, bound.cast(grid, prepared.stepping))
            )

    def accumulator(
        self,
        prepared: PreparedScene,
        region: Rect | None = None,
        *,
        size: tuple[int, int] | None = None,
        aovs: bool = False,
        hasty: bool = False,
        overrides: Uniforms | None = None,
    ) -> Accumulator:
        """`size` draws the same view at another resolution. `overrides` hold for every sample."""
        size = size or prepared.size
        bind = partial(
            BoundScene, self._tracer, self._textures, size=size, aovs=aovs, overrides=overrides
        )
        return Accumulator(bind, prepared, Rect(*region) if region else Rect(0, 0, *size), hasty)

    def depth(
        self, prepared: PreparedScene, region: Rect | None = None, floor: bool = True
    ) -> NDArray[np.float32]:
        """To the solid or a visible `floor`, along the ray through each pixel's centre, or inf."""
        with self._bound(prepared) as bound:
            return bound.depth(Rect(*region) if region else Rect(0, 0, *prepared.size), floor)

    def look_over(self, prepared: PreparedScene, columns: int, rows: int) -> Hits:
        """Rays spread over the view, which are careful enough to need no calibration."""
        width, height = prepared.size
        grid = RayGrid(0, 0, width / columns, height / rows, columns, rows)
        with self._bound(prepared) as bound:
            return bound.cast(grid, brisk(ladder(prepared.compiled, prepared.scene.render)))

    def pick(self, prepared: PreparedScene, u: float, v: float) -> Vec3 | None:
        """The point seen at u, v (0 to 1 from the top left)."""
        origin, direction = prepared.view.rays(u, v)
        if prepared.view.flat:
            return float(origin[0]), float(origin[1]), 0.0
        width, height = prepared.size
        with self._bound(prepared) as bound:
            hits = bound.cast(RayGrid(u * width, v * height, 0, 0, 1, 1), prepared.stepping)
        if np.isinf(depth := hits.depth.item()):
            return None
        x, y, z = (origin + depth * direction).tolist()
        return x, y, z

    def distance(self, prepared: PreparedScene, point: ArrayLike) -> float:
        """Roughly how far the point is from the solid: 0 inside it."""
        with self._bound(prepared) as bound:
            return bound.clearance(np.asarray(point, float))

    def release(self) -> None:
        self._tracer.release()
        self._textures.release()

    def _fit_interior(self, prepared: PreparedScene) -> Interior:
        interior = prepared.scene.interior
        if not enclosure(prepared.scene, prepared.compiled, prepared.view):
            return interior
        aspect = prepared.size[0] / prepared.size[1]
        prepared = fitting_view(prepared, to_view=True)
        scene = replace(prepared.scene, interior=replace(interior, haze=0.0, exposure=0.0))
        grid = metering_grid(prepared.size, aspect)
        with self._bound(dataclasses.replace(prepared, scene=scene)) as bound:
            depth, brightness = bound.cast(grid, prepared.stepping).depth, bound.brightness(grid)
        return fitted(interior, depth / prepared.view.distance, brightness)

    def _bound(self, prepared: PreparedScene) -> closing[BoundScene]:
        # Pilot rays use the program that the picture will most likely need.
        aovs = needs_aovs(prepared.scene)
        return closing(BoundScene(self._tracer, self._textures, prepared, prepared.size, aovs))


def _inherit(prepared: PreparedScene, last: PreparedScene) -> PreparedScene | None:
    """With the last calibration, if that still applies."""
    now, before = prepared.scene.colour, last.scene.colour
    keys = ("source", "variable", "centre", "direction")
    if now.range is None and any(getattr(now, key) != getattr(before, key) for key in keys):
        return None
    if prepared.scene.render != last.scene.render or prepared.estimator != last.estimator:
        return None
    if now.range is None:
        now = replace(now, range=before.range, height=before.height)
    interior, fit = prepared.scene.interior, last.scene.interior
    unset = [key for key in ("depth", "exposure") if getattr(interior, key) is None]
    interior = replace(interior, **{key: getattr(fit, key) for key in unset})
    scene = replace(prepared.scene, colour=now, interior=interior)
    return dataclasses.replace(
        prepared, scene=scene, stepping=last.stepping, warnings=last.warnings
    )
