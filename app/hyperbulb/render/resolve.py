"""Settles what a scene leaves to us and that needs no device: precision, colouring, floor."""

import difflib

from msgspec.structs import replace

from formula_translator.analysis.estimator import estimator_for
from formula_translator.analysis.extent import Extent
from formula_translator.ir.formula import Formula
from formula_translator.ir.graph import Kind, reachable
from hyperbulb.errors import InputError
from hyperbulb.render.camera import View
from hyperbulb.render.uniforms import rounding_error
from hyperbulb.scene.model import Scene

_ROUNDINGS_PER_PIXEL = 24  # with fewer, rounding shows as grain
_LARGEST_SINGLE = 1e17  # a radius whose square float32 still holds


def resolves(view: View, depth: float, double: bool) -> bool:
    """Whether the precision has digits to spare for a pixel at this depth."""
    width, spread = view.footprint
    return width + spread * depth >= _ROUNDINGS_PER_PIXEL * rounding_error(view, double)


def needs_double(scene: Scene, formula: Formula) -> bool:
    view = View(scene)
    # Only the test's own limits count: a larger bailout lets orbits outgrow float32.
    inputs = [arg for node in reachable([formula.test]) if node.op.boolean for arg in node.args]
    limits = [abs(float(node.value)) for node in inputs if node.is_constant]
    if any(Kind.UNIFORM in node.depends_on for node in inputs):
        limits.append(scene.formula.bailout)
    huge = any(_LARGEST_SINGLE < limit < float("inf") for limit in limits)
    return huge or not resolves(view, view.distance, double=False)


def with_colour_source(scene: Scene, formula: Formula, deep: bool) -> Scene:
    colour = scene.colour
    if colour.source == "variable" or (colour.source == "auto" and colour.variable):
        _check_variable(colour.variable, formula)
        source = "variable"
    elif colour.source != "auto":
        return scene
    elif not estimator_for(formula).repeats or scene.formula.maxit == 1:
        source = "position"
    else:  # in a deep zoom, all orbits come equally near a trap
        source = "iteration" if formula.flat or deep else "point"
    return replace(scene, colour=replace(colour, source=source))


def _check_variable(name: str | None, formula: Formula) -> None:
    if name in formula.variables:
        return
    names = sorted(formula.variables)
    nearest = difflib.get_close_matches(name or "", names, 1)
    hint = f"Did you mean `{nearest[0]}`?" if nearest else f"It has: {', '.join(names[:20])}."
    problem = f"the formula has no variable `{name}`" if name else "name the variable to colour by"
    raise InputError(f"colour.variable: {problem}. {hint}")


def with_ground(scene: Scene, extent: Extent) -> Scene:
    if scene.ground.show == "none" or scene.ground.height is not None:
        return scene
    height = float(f"{extent.low[2] - 0.03 * extent.radius:.4g}")
    return replace(scene, ground=replace(scene.ground, height=height))
