"""Settles what a scene leaves to us: camera, precision, colouring and floor. Needs no GPU."""

import dataclasses
import difflib
from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace

from formula_translator.analysis.extent import Extent
from formula_translator.analysis.growth import EstimatorKind
from formula_translator.ir.formula import Formula
from formula_translator.ir.graph import Kind, reachable
from formula_translator.perturbation.window import Tables
from hyperbulb.errors import InputError
from hyperbulb.gpu import Device
from hyperbulb.render.camera import View
from hyperbulb.render.compiled import CompiledFormula
from hyperbulb.render.framing import framed
from hyperbulb.render.precision import choose_method, resolves
from hyperbulb.render.stepping import Stepping, ladder
from hyperbulb.render.variant import ShaderVariant, variant_for
from hyperbulb.render.zoom import Focus, Perturbation, perturb
from hyperbulb.scene.model import Scene, Vec3, Zoom
from hyperbulb.scene.rescale import Units, in_units

_LARGEST_SINGLE = 1e17  # a radius whose square float32 still holds
_FLOOR_GAP = 0.03  # of the solid's radius: room for a tip that the survey missed


@dataclass(frozen=True, eq=False)
class PreparedScene:
    scene: Scene  # with all that was left to choose filled in: the one to save
    compiled: CompiledFormula
    view: View
    deep: bool  # single precision is too coarse, whether or not double is to be had
    variant: ShaderVariant
    stepping: Stepping
    warnings: tuple[str, ...] = ()
    perturbation: Perturbation | None = None
    closeness: float = 0.0  # the share of the way to the target at which rays met the solid, or 0

    @property
    def precision(self) -> Literal["single", "double", "perturbation"]:
        return (
            "perturbation" if self.perturbation else "double" if self.variant.double else "single"
        )

    @property
    def origin(self) -> Vec3:
        """In the scene, of the coordinates that the shaders use."""
        return self.perturbation.origin if self.perturbation else (0.0, 0.0, 0.0)

    @property
    def tables(self) -> Tables | None:
        return self.perturbation.tables if self.perturbation else None

    @property
    def estimator(self) -> EstimatorKind:
        return self.stepping.estimator

    @property
    def size(self) -> tuple[int, int]:
        return self.view.size


def settle(
    scene: Scene,
    compiled: CompiledFormula,
    device: Device | None = None,
    deep: bool = False,
    closeness: float = 0.0,
    hopeful: bool = False,
) -> PreparedScene:
    """The scene with the boldest stepping. `deep` tells of a solid much nearer than the target.

    With no device, it is settled for one with fast doubles.
    """
    scene = framed(scene, compiled)
    view = View(scene, compiled.flat)
    huge = _has_huge_limit(scene, compiled)
    deep = deep or huge or not resolves(view, view.distance, False)
    scene = _with_ground(_with_colour_source(scene, compiled, deep), compiled.extent)
    variant, nearest = variant_for(scene, compiled, view, False), closeness * view.distance
    method = choose_method(scene, compiled, variant, view, nearest, huge, device, hopeful)
    perturbation = method if isinstance(method, Perturbation) else None
    variant = perturbation.variant if perturbation else variant._replace(double=bool(method))
    stepping = ladder(compiled, scene.render)[0]
    return PreparedScene(
        scene, compiled, view, deep, variant, stepping, (), perturbation, closeness
    )


def perturbed_for(prepared: PreparedScene, focus: Focus) -> PreparedScene:
    """For points other than those that the camera sees."""
    variant = prepared.variant._replace(double=False)
    perturbation = perturb(prepared.scene, prepared.compiled, variant, focus)
    return dataclasses.replace(prepared, variant=perturbation.variant, perturbation=perturbation)


def about_origin(prepared: PreparedScene, size: tuple[int, int]) -> PreparedScene:
    """In the coordinates that a perturbing shader uses."""
    assert prepared.perturbation
    origin, compiled = prepared.perturbation.origin, prepared.compiled
    scene = replace(in_units(prepared.scene, Units(origin)), zoom=Zoom())
    extent = dataclasses.replace(compiled.extent, points=compiled.extent.points - origin)
    compiled = dataclasses.replace(compiled, survey=lambda: extent)
    view = View(scene, compiled.flat, size)
    return dataclasses.replace(prepared, scene=scene, compiled=compiled, view=view)


def _has_huge_limit(scene: Scene, compiled: CompiledFormula) -> bool:
    """Only the test's own limits count: a larger bailout lets orbits outgrow float32."""
    comparisons = (node for node in reachable([compiled.formula.test]) if node.op.boolean)
    inputs = [arg for node in comparisons for arg in node.args]
    limits = [abs(float(node.value)) for node in inputs if node.is_constant]
    if any(Kind.UNIFORM in node.depends_on for node in inputs):
        limits.append(scene.formula.bailout)
    return any(_LARGEST_SINGLE < limit < float("inf") for limit in limits)


def _with_colour_source(scene: Scene, compiled: CompiledFormula, deep: bool) -> Scene:
    colour = scene.colour
    if colour.source == "variable" or (colour.source == "auto" and colour.variable):
        _check_variable(colour.variable, compiled.formula)
        source = "variable"
    elif colour.source != "auto":
        return scene
    elif not compiled.estimator.repeats or scene.formula.maxit == 1:
        source = "position"
    else:  # in a deep zoom, all orbits come equally near a trap
        source = "iteration" if compiled.flat or deep else "point"
    return replace(scene, colour=replace(colour, source=source))


def _check_variable(name: str | None, formula: Formula) -> None:
    if name in formula.variables:
        return
    names = sorted(formula.variables)
    nearest = difflib.get_close_matches(name or "", names, 1)
    hint = f"Did you mean `{nearest[0]}`?" if nearest else f"It has: {', '.join(names[:20])}."
    problem = f"the formula has no variable `{name}`" if name else "name the variable to colour by"
    raise InputError(f"colour.variable: {problem}. {hint}")


def _with_ground(scene: Scene, extent: Extent) -> Scene:
    if scene.ground.show == "none" or scene.ground.height is not None:
        return scene
    height = float(f"{extent.whole.low[2] - _FLOOR_GAP * extent.whole.radius:.4g}")
    return replace(scene, ground=replace(scene.ground, height=height))
