"""How boldly rays advance: the settings that the probe chooses among."""

import math
from typing import NamedTuple

from formula_translator.analysis.estimator import estimator_for
from formula_translator.analysis.growth import EstimatorKind, Growth
from formula_translator.ir.formula import Formula
from hyperbulb.scene.model import RenderSettings


class Stepping(NamedTuple):
    estimator: EstimatorKind
    step: float  # share of the estimate
    stride: float  # longest step, as a share of the scale of the view
    tolerance: float  # in pixels: an estimate under this is a hit
    wide: bool = False  # the estimate holds sideways too, so neighbouring rays may share a start


_FIRST_STEP = {"logarithmic": 0.88, "linear": 1.0, "margin": 1.0, "careful": 0.0}
# Each is a share of the first step, and a stride.
_LADDER = ((1.0, 0.25), (0.6, 0.15), (0.35, 0.08), (0.18, 0.03), (0.08, 0.012), (0.03, 0.005))
TOLERANCES = (0.7, 0.45, 0.25, 0.1, 0.03, 0.0)


def ladder(
    formula: Formula, growth: Growth, settings: RenderSettings, filmed: bool = False
) -> list[Stepping]:
    """From the boldest to the most careful."""
    kind = growth.kind if settings.estimator == "auto" else settings.estimator
    tolerance = TOLERANCES[{"logarithmic": 0, "linear": 1}.get(kind, 3)]
    if filmed:  # fine enough that the probe seldom lowers it, which would show as a flicker
        tolerance = min(tolerance, TOLERANCES[2])
    estimator = estimator_for(formula)
    if formula.flat:
        tolerance = 0.6
    elif estimator.has_blind_spots or not estimator.repeats:
        tolerance = 0.0  # an estimate can fall to nothing where another part of the test fails
    if kind == "careful":
        return [Stepping(kind, 0.0, 0.005, 0.0)]
    wide = not (estimator.has_jumps or (kind == "margin" and estimator.repeats))
    if step := settings.step:
        return [Stepping(kind, step, 0.25 * min(step, 1.0), tolerance, wide and step > 0.5)]
    return [
        Stepping(kind, _FIRST_STEP[kind] * share, stride, tolerance, wide and share > 0.5)
        for share, stride in _LADDER
    ]


def growth_uniforms(growth: Growth, estimator: EstimatorKind, flat: bool) -> dict[str, float]:
    """What shaders/orbit/estimate.glsl needs to know."""
    grows = estimator in ("logarithmic", "linear")
    rate = growth.rate if growth.kind == estimator or estimator == "careful" else 2.0
    logarithmic = estimator == "logarithmic"
    # A plane's colours show the slightest seam between bands, so its orbits are followed further.
    far = (200.0 if flat else 6.0) if logarithmic else 24.0 if grows else 1e4
    watch = 10 ** min(28 / rate, 15.0) if logarithmic else 1e15
    return {
        "u_logarithmic": float(logarithmic),
        "u_shrink": -math.log2(rate) if grows else 0.0,
        "u_far": min(far, max(watch / 2, 1.5)),
        "u_watch": max(watch, 3.0),
    }
