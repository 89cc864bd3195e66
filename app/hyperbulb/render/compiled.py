"""A scene's formula with all that is known of it, worked out once. Needs no GPU."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from typing import NamedTuple

from formula_translator.analysis.conformal import is_conformal
from formula_translator.analysis.estimator import Estimator, estimator_for
from formula_translator.analysis.extent import Extent, survey_extent
from formula_translator.analysis.growth import Growth, measure_growth
from formula_translator.ir.formula import Formula, Uniforms
from formula_translator.ir.graph import reachable
from hyperbulb.render.region import Region, region_of
from hyperbulb.render.zoom_extent import zoomed_extent
from hyperbulb.scene.formula import TRANSFORMS, formula_uniforms, translate_scene, uniform_keys
from hyperbulb.scene.model import Scene, Slice, Transform, Zoom
from hyperbulb.scene.zoom import remoteness

_WORTH_BAKING = 0.8  # parameters become constants if that leaves this share of the work
_EXACT_FROM = 1e10  # the magnification from which the last digit of a float64 would show


class Variation(NamedTuple):
    """Which settings will change from picture to picture, and so must stay uniforms."""

    everything: bool = False
    keys: frozenset[str] = frozenset()

    def touches(self, key: str) -> bool:
        return self.everything or any(
            f"{key}.".startswith(f"{other}.") or other.startswith(f"{key}.") for other in self.keys
        )


STILL = Variation()


@dataclass(frozen=True, eq=False)
class CompiledFormula:
    formula: Formula  # as it is without [zoom]
    uniforms: Uniforms
    variation: Variation
    estimator: Estimator
    growth: Growth
    survey: Callable[[], Extent]  # put off, since a moving slider makes do with the last extent

    @property
    def extent(self) -> Extent:
        return self.survey()

    @cached_property
    def conformal(self) -> bool:
        return not self.flat and is_conformal(self.formula, self.uniforms)

    @property
    def flat(self) -> bool:
        return self.formula.flat


def compile_formula(scene: Scene, variation: Variation = STILL) -> CompiledFormula:
    """Bakes in the settings that stay still and whose values simplify the formula."""
    # Constants are folded in float64, and their last digit moves a deep zoom to another place.
    # So there the viewer bakes just what a still does, and both bake whole numbers alone.
    uniforms, exact = formula_uniforms(scene), remoteness(scene.zoom) > _EXACT_FROM
    moving = Variation(keys=variation.keys) if exact else variation
    idle = [name for name in TRANSFORMS if getattr(scene, name) == Transform()]
    idle += ["slice"] if scene.slice == Slice() else []
    fixed = [name for name in idle if not moving.touches(name)]
    formula = translate_scene(scene, fixed)
    keys = {name: key for name, key in uniform_keys(scene).items() if name.startswith("params.")}
    params = [name for name, key in keys.items() if not moving.touches(key)]
    params = [name for name in params if not (exact and any(x % 1 for x in uniforms[name]))]
    if params:
        baked = translate_scene(scene, fixed + params)
        worthwhile = iteration_cost(baked) < _WORTH_BAKING * iteration_cost(formula)
        if worthwhile and not (exact and _rounded_constants(baked) - _rounded_constants(formula)):
            formula = baked
    return _analysed(formula, tuple(uniforms.items()), region_of(scene), scene.zoom, variation)


@lru_cache(maxsize=16)
def _analysed(
    formula: Formula,
    values: tuple[tuple[str, tuple[float, ...]], ...],
    region: Region,
    zoom: Zoom,
    variation: Variation,
) -> CompiledFormula:
    uniforms = dict(values)
    growth = measure_growth(formula, uniforms)
    survey = cache(partial(survey_extent, formula, uniforms, growth, region.keeps))
    if zoom != Zoom():
        survey = cache(partial(zoomed_extent, formula, uniforms, growth, region, zoom))
    return CompiledFormula(formula, uniforms, variation, estimator_for(formula), growth, survey)


def _rounded_constants(formula: Formula) -> set[float]:
    """Those that are no simple fraction, such as the sine of an angle."""
    nodes = reachable([formula.test, *formula.orbit_nodes()])
    numbers = {x.value for x in nodes if x.is_constant and math.isfinite(x.value)}
    return {x for x in numbers if float(Fraction(x).limit_denominator(1000)) != x}


@lru_cache(maxsize=16)
def iteration_cost(formula: Formula) -> int:
    """In additions, roughly."""
    roots = [formula.test, *(item.following for item in formula.carried)]
    return sum(node.op.cost for node in reachable(roots))
