"""The progressive renderer behind `render`, `animate`, the viewer and the Python API."""

import dataclasses
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike, NDArray

from formula_translator.analysis.extent import margins
from hyperbulb.errors import HyperbulbError
from hyperbulb.gpu import Device, Rect
from hyperbulb.render.camera import View
from hyperbulb.render.exposure import Exposure
from hyperbulb.render.features import Variation, compiled_formula, needs_guides, recipe_for
from hyperbulb.render.framing import extent_of, framed, growth_of
from hyperbulb.render.probe import Findings, calibrate, glance
from hyperbulb.render.programs import compiling
from hyperbulb.render.props import Props
from hyperbulb.render.resolve import needs_double, resolves, with_colour_source, with_ground
from hyperbulb.render.shot import Shot
from hyperbulb.render.stage import Grid, Stage
from hyperbulb.render.stepping import ladder
from hyperbulb.render.tracer import Tracer
from hyperbulb.render.uniforms import rounding_error
from hyperbulb.render.warnings import view_warnings
from hyperbulb.scene.formula import formula_uniforms
from hyperbulb.scene.model import Scene, Vec3


class Renderer:
    """Keeps compiled programs. A `live` one holds every number in a uniform, for sliders."""

    def __init__(self, device: Device, live: bool = False) -> None:
        self.device = device
        self._live = live
        self._tracer = Tracer(device)
        self._props = Props(device)
        self._last: Shot | None = None

    @property
    def compile_seconds(self) -> float:
        return self.device.compile_seconds

    def prepare(self, scene: Scene, varying: Collection[str] = (), quick: bool = False) -> Shot:
        """`varying` names the keys that a film changes. `quick` trusts the last shot's probe."""
        variation = Variation(self._live, frozenset(varying))
        with compiling(self.device):
            formula = compiled_formula(scene, variation)
            growth = growth_of(scene)
        scene = framed(scene)
        steppings = ladder(formula, growth, scene.render, filmed=bool(varying))
        last = self._last if quick and self._last and self._last.formula is formula else None
        precision = scene.render.precision
        if precision == "double" and not self.device.doubles:
            raise HyperbulbError(
                f"{self.device.name} has no double precision: it takes OpenGL 4.0 or later. "
                'Set render.precision to "auto" or "single".'
            )
        may_switch = precision == "auto" and self.device.doubles
        deep = needs_double(scene, formula)
        double = precision == "double" or (may_switch and deep)

        def set_out(double: bool, deep: bool) -> Shot:
            extent = last.extent if last else extent_of(scene)
            settled = with_ground(with_colour_source(scene, formula, deep), extent)
            with compiling(self.device):
                recipe = recipe_for(settled, formula, double, variation)
                _ = recipe.orbit
            return Shot(settled, recipe, growth, extent, steppings[0])

        if last and last.scene.render == scene.render:
            shot = _inherit(set_out(last.recipe.double or double, deep), last)
            if shot:
                return shot
        shot = set_out(double, deep)
        with self._staged(shot) as stage:
            findings, grid = glance(stage, steppings)
        # The solid may be much nearer than the target.
        if may_switch and not double and not _sharp(shot, findings):
            shot = set_out(True, True)
            with self._staged(shot) as stage:
                findings, grid = glance(stage, steppings)
        if not quick:
            with self._staged(shot) as stage:
                closer = calibrate(stage, grid, steppings)
            findings = closer._replace(hit_share=findings.hit_share)
        self._last = _informed(shot, findings, self.device)
        return self._last

    def expose(
        self,
        shot: Shot,
        region: Rect | None = None,
        *,
        size: tuple[int, int] | None = None,
        guides: bool = False,
        crop: bool = False,
    ) -> Exposure:
        """`size` draws the same view at another resolution."""
        size = size or shot.size
        set_up = partial(self._stage, size=size, guides=guides)
        return Exposure(set_up, shot, Rect(*region) if region else Rect(0, 0, *size), crop)

    def depth(self, shot: Shot, region: Rect | None = None) -> NDArray[np.float32]:
        """From the camera to the solid along the ray through each pixel's centre, or inf."""
        with self._staged(shot) as stage:
            return stage.depth(Rect(*region) if region else Rect(0, 0, *shot.size))

    def pick(self, shot: Shot, u: float, v: float) -> Vec3 | None:
        """The point seen at u, v (0 to 1 from the top left)."""
        origin, direction = View(shot.scene).rays(u, v)
        if shot.formula.flat:
            return float(origin[0]), float(origin[1]), 0.0
        width, height = shot.size
        with self._staged(shot) as stage:
            survey = stage.survey(Grid(u * width, v * height, 0, 0, 1, 1), shot.stepping)
        depth = float(survey.depth[0, 0])
        if depth == np.inf:
            return None
        x, y, z = (origin + depth * direction).tolist()
        return x, y, z

    def distance(self, shot: Shot, point: ArrayLike) -> float:
        """Roughly how far the point is from the solid: 0 inside it."""
        place = np.asarray(point, float)
        with self._staged(shot) as stage:
            return stage.clearance(place)

    def release(self) -> None:
        self._tracer.release()
        self._props.release()

    def _stage(self, shot: Shot, size: tuple[int, int], guides: bool) -> Stage:
        return Stage(self.device, self._tracer, shot, self._props, size, guides)

    @contextmanager
    def _staged(self, shot: Shot) -> Iterator[Stage]:
        # Surveys use the program that the picture will most likely need.
        stage = self._stage(shot, shot.size, guides=needs_guides(shot.scene))
        try:
            yield stage
        finally:
            stage.release()


def _sharp(shot: Shot, findings: Findings) -> bool:
    depths = np.sort(findings.depths[findings.depths > 0])
    view, double = View(shot.scene), shot.recipe.double
    if len(depths):
        return resolves(view, float(depths[len(depths) // 10]), double)
    seems_inside = len(findings.depths) > 0 and not shot.formula.flat
    return (
        _surely_inside(shot)
        if seems_inside and not double
        else resolves(view, view.distance, double)
    )


def _surely_inside(shot: Shot) -> bool:
    view = View(shot.scene)
    uniforms = formula_uniforms(shot.scene) | {"maxit": (min(shot.scene.formula.maxit, 200),)}
    points = view.position + 100 * rounding_error(view, False) * np.vstack([np.eye(3), -np.eye(3)])
    return bool((margins(shot.formula, uniforms, points)[0] == 0).all())


def _with_range(scene: Scene, fitted: tuple[float, float] | None) -> Scene:
    return replace(scene, colour=replace(scene.colour, range=scene.colour.range or fitted))


def _informed(shot: Shot, findings: Findings, device: Device) -> Shot:
    warnings = view_warnings(shot, findings, _sharp(shot, findings), device)
    return dataclasses.replace(
        shot,
        scene=_with_range(shot.scene, findings.colour_range),
        stepping=findings.stepping,
        warnings=(*shot.formula.warnings, *warnings),
    )


def _inherit(shot: Shot, last: Shot) -> Shot | None:
    """The shot with the last one's findings, if those still apply."""
    now, before = shot.scene.colour, last.scene.colour
    keys = ("source", "variable", "centre", "direction")
    if now.range is None and any(getattr(now, key) != getattr(before, key) for key in keys):
        return None
    if shot.growth.kind != last.growth.kind:
        return None
    scene = _with_range(shot.scene, before.range)
    return dataclasses.replace(shot, scene=scene, stepping=last.stepping, warnings=last.warnings)
