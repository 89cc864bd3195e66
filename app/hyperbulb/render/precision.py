"""Chooses among single precision, double precision and perturbation."""

import math

import numpy as np

from formula_translator.analysis.distance import margins
from hyperbulb.errors import InputError
from hyperbulb.gpu import Device
from hyperbulb.render.camera import View
from hyperbulb.render.compiled import CompiledFormula
from hyperbulb.render.variant import ShaderVariant
from hyperbulb.render.zoom import Focus, Perturbation, perturb
from hyperbulb.scene.model import Scene, Zoom
from hyperbulb.scene.zoom import in_floats

_ROUNDINGS_PER_PIXEL = 24  # with fewer, rounding shows as grain
_SINGLE_EPSILON = 2.0**-23
_CLEARANCE_ITERATIONS = 200
_BEYOND_CLEARANCE = 150  # what a camera sees lies up to about this many times further off
# A CPU takes about twice as long for a double, and a consumer's graphics card 32 times or more.
_SLOW_DOUBLES = 8
# With fast doubles, perturbation pays once it skips enough: from a view of this size, beside its
# distance from the origin. benchmarks/zoom measures that.
_PAYS_BELOW = 1e-7


def resolves(view: View, depth: float, double: bool) -> bool:
    """Whether the precision has digits to spare for a pixel at this depth."""
    return bool(view.width_at(depth) >= _ROUNDINGS_PER_PIXEL * view.rounding_error(double))


def choose_method(
    scene: Scene,
    compiled: CompiledFormula,
    variant: ShaderVariant,
    view: View,
    nearest: float,
    needs_range: bool,
    device: Device | None,
    hopeful: bool = False,
) -> Perturbation | bool:
    """A perturbation, or else whether to use doubles. `nearest` is the depth of hits, or 0.

    It may be `hopeful` of single precision where pilot rays will check that.
    """
    precision = scene.render.precision
    if precision in ("single", "double"):
        _check_depth(scene, view, precision == "double")
        return precision == "double"
    if not nearest:
        nearest = view.distance
        if not resolves(view, nearest, False):  # the target may hang in the air
            clearance = _clearance(scene, compiled, view)
            hope = _BEYOND_CLEARANCE * clearance if hopeful else 0.0
            nearest = hope if resolves(view, hope, False) else max(nearest, clearance)
    focus = Focus.of(scene, compiled.extent, view, nearest)
    if precision == "perturbation":
        return perturb(scene, compiled, variant, focus)

    def doubles_do() -> bool:
        return resolves(view, nearest, True) and (device is None or device.doubles)

    def doubles_are_fast() -> bool:
        return doubles_do() and (device is None or (device.float64.slowdown or 1) < _SLOW_DOUBLES)

    if resolves(view, nearest, False):
        return needs_range and doubles_do()
    if (needs_range or not _suits_perturbation(scene, view, focus)) and doubles_do():
        return True
    # Under a power an orbit may be rebased at any time, and so is perturbed to its end.
    shallow = focus.size * _SINGLE_EPSILON > _PAYS_BELOW * view.rounding_error(False)
    if (shallow or compiled.growth.kind == "logarithmic") and doubles_are_fast():
        return True
    try:
        perturbation = perturb(scene, compiled, variant, focus)
    except InputError:
        if doubles_do():
            return True
        raise
    return (perturbation.tables.rebases and doubles_are_fast()) or perturbation


def _clearance(scene: Scene, compiled: CompiledFormula, view: View) -> float:
    """About how far the camera is from the solid. 0 where float64 cannot tell."""
    *centre, scale = in_floats(scene.zoom)
    if view.projection == "orthographic" or view.rounding_error(True) > 1e3 * view.distance:
        return 0.0
    uniforms = {**compiled.uniforms, "maxit": (min(scene.formula.maxit, _CLEARANCE_ITERATIONS),)}
    found = margins(compiled.formula, uniforms, centre + scale * view.position[None])[0]
    away = float(np.nan_to_num(found).max()) / scale
    return away if away > 1e3 * view.rounding_error(True) else 0.0


def _suits_perturbation(scene: Scene, view: View, focus: Focus) -> bool:
    """Rays and bounds stay in float32, so they must not bring large numbers into the view."""
    rounding, bounds = _ROUNDINGS_PER_PIXEL * _SINGLE_EPSILON, scene.render.bounds or 0.0
    sizes_away = max(abs(bounds - math.hypot(*focus.point)) / focus.size, 1)
    if rounding * bounds > focus.pixel * sizes_away:
        return False
    return view.projection != "orthographic" or rounding * view.distance < focus.pixel


def _check_depth(scene: Scene, view: View, double: bool) -> None:
    """A little too deep is grainy, and gets a warning. Far too deep is no picture at all."""
    if scene.zoom != Zoom() and view.rounding_error(double) > view.height / 16:
        raise InputError(
            f"render.precision: {scene.render.precision} precision cannot draw a zoom to "
            f'{scene.zoom.scale}. Set it to "auto".'
        )
