"""How boldly rays advance: a ladder of settings, and the rule that chooses among them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formula_translator.analysis.growth import EstimatorKind
from hyperbulb.render.compiled import CompiledFormula
from hyperbulb.scene.model import RenderSettings, Scene
from hyperbulb.scene.zoom import remoteness

# Beyond this radius an orbit grows at its steady rate, and the estimate can be read off.
FAR_RADIUS = {"logarithmic": 6.0, "linear": 24.0}

# The logarithmic estimate runs a little long. Each rung is a share of this, and a longest step.
_FIRST_STEP = {"logarithmic": 0.88, "linear": 1.0, "margin": 1.0}
_RUNGS = ((1.0, 0.25), (0.6, 0.15), (0.35, 0.08), (0.18, 0.03), (0.08, 0.012), (0.03, 0.005))
_WARY = 3  # the rung whose rays are believed, until there is cause for doubt
_TOLERANCES = (0.7, 0.45, 0.25, 0.1, 0.03, 0.0)
# The further an estimate can fall short of the distance, the finer its first tolerance.
_FIRST_TOLERANCE = {"logarithmic": 0.7, "linear": 0.45, "margin": 0.1}
_FILAMENT = 0.6  # pixels: how wide a plane picture draws what has no width
_FINEST_TRUSTED = 0.1  # any finer, and a dust turns to sand
_LEAST_FOR_CONES = 0.05  # an estimate that needs a smaller step cannot be trusted sideways at all

_LATE, _EARLY = 1.5, 3.2  # pixels: just inside the 2 and the 4 that the accuracy figures allow
_OVERSHOT = (0.006, 0.01)  # of rays, on the first rung and on the dearer ones; 0.02 is a failure
_PHANTOMS = 0.06  # of hits: about the outline that a tolerance adds
_DUSTY = 0.25  # when fewer of the hits than this are solid, near misses are all there is to show
_BY_CHANCE = 0.1  # when more rays overshoot, the solid is in sheets far thinner than a pixel
_SPARE_ITERATIONS = 30  # beyond those that a pixel can show: by then a solid is mostly dust
_WORTH_CARE = 0.03  # of a dust's rays, which two rungs must mend to be worth their time
_DEAR = 4e7  # steps in one sample of the picture: about two seconds on a CPU


class Stepping(NamedTuple):
    estimator: EstimatorKind
    step: float  # share of the estimate
    max_step: float  # as a share of the scale of the view
    tolerance: float  # in pixels: an estimate under this is a hit
    cones: bool = False  # the estimate holds sideways too, so neighbouring rays may share a start
    scale: float = 1.0  # of the view, over the way to the target, which may hang in the air


class Trust(NamedTuple):
    """What a small estimate says of the solid."""

    smooth: bool  # it has no jumps, so it is small wherever the solid is near
    by_length: bool  # its false alarms are near the solid too
    only_there: bool  # it is small nowhere else, even in a dust too fine for a ray to land in
    # What is this near is the solid, where the scene says so or iterates far past a pixel.
    tolerance: float | None = None

    @classmethod
    def of(cls, compiled: CompiledFormula, scene: Scene, pixel: float) -> "Trust":
        """`pixel` is the width of one at the solid."""
        settings, growth = scene.render, compiled.growth
        kind = estimator_kind(compiled, settings)
        # A margin also falls to nothing where an early iteration is only just survived.
        smooth = not compiled.estimator.has_jumps and kind != "margin"
        by_length = compiled.estimator.length_test is not None
        only_there = smooth and by_length and not growth.returns
        fineness = math.log(compiled.extent.radius * (1 + remoteness(scene.zoom)) / pixel)
        showing = fineness / math.log(growth.rate) if growth.steady else 0
        dust = only_there and scene.formula.maxit > showing + _SPARE_ITERATIONS
        usual = _TOLERANCES[1] if dust and settings.tolerance is None else settings.tolerance
        return cls(smooth, by_length, only_there, usual)


class Errors(NamedTuple):
    """Of rays sent with one stepping, against the same rays sent with a more careful one."""

    overshot: float = 0.0  # the share of those that meet the solid and stop behind its surface
    phantoms: float = 0.0  # the share of hits that meet no solid
    early: float = 0.0  # the share of hits that stop well short of it
    steps: float = 0.0  # that a picture would take with the careful stepping

    @classmethod
    def of(
        cls, depth: NDArray[np.float32], truth: NDArray[np.float32], pixel: NDArray[np.float64]
    ) -> "Errors":
        """A miss is inf, and a ray that was not finished is NaN."""
        known = ~np.isnan(truth) & ~np.isnan(depth)
        solid, drawn = np.isfinite(truth) & known, np.isfinite(depth) & known
        with np.errstate(invalid="ignore", divide="ignore"):
            late = (depth - truth) / pixel
        overshot = float(np.sum(late[solid] > _LATE) / max(solid.sum(), 1))
        if solid.sum() <= _DUSTY * drawn.sum() or not drawn.any():
            return cls(overshot)
        return cls(overshot, float(np.mean(~solid[drawn])), float(np.mean(late[drawn] < -_EARLY)))


def ladder(compiled: CompiledFormula, settings: RenderSettings) -> list[Stepping]:
    """From the boldest to the most careful."""
    estimator, kind = compiled.estimator, estimator_kind(compiled, settings)
    if kind == "careful":
        return [Stepping(kind, 0.0, _RUNGS[-1][1], 0.0)]
    first, tolerance = _FIRST_STEP[kind], _FIRST_TOLERANCE[kind]
    if compiled.flat:
        tolerance = _FILAMENT
    elif estimator.has_blind_spots or not estimator.repeats:
        tolerance = 0.0  # an estimate can fall to nothing where another part of the test fails
    if settings.tolerance is not None:
        tolerance = settings.tolerance

    def rung(step: float, longest: float) -> Stepping:
        cones = step > _LEAST_FOR_CONES and not estimator.has_jumps
        return Stepping(kind, step, longest, tolerance, cones)

    shares = _RUNGS[:1] if compiled.flat else _RUNGS
    rungs = [rung(round(first * share, 4), longest) for share, longest in shares]
    if step := settings.step:  # one that calibration chose gives the very same picture
        own = rung(step, _RUNGS[0][1] * min(step, 1.0))
        return [each for each in rungs if each.step == step] or [own]
    return rungs


def estimator_kind(compiled: CompiledFormula, settings: RenderSettings) -> EstimatorKind:
    return compiled.growth.kind if settings.estimator == "auto" else settings.estimator


def brisk(rungs: list[Stepping]) -> Stepping:
    """Careful enough for an overview, where orbits grow steadily."""
    return rungs[:2][-1]


def wary(rungs: list[Stepping]) -> Stepping:
    return rungs[: _WARY + 1][-1]


def choose_stepping(
    rungs: list[Stepping], trust: Trust, errors_of: Callable[[Stepping, Stepping], Errors]
) -> Stepping:
    """The boldest stepping whose rays stop where those of a far more careful one do."""
    if len(rungs) == 1:
        return rungs[0]
    if trust.tolerance is not None:
        return _choose_for_dust([r._replace(tolerance=trust.tolerance) for r in rungs], errors_of)
    reference = wary(rungs)._replace(tolerance=_TOLERANCES[-2] if trust.smooth else 0.0)
    strictest = rungs[-1]._replace(tolerance=0.0)
    tolerances = [each for each in _TOLERANCES if each >= _FINEST_TRUSTED or not trust.only_there]
    rung, tolerance = 0, rungs[0].tolerance
    while True:
        stepping = rungs[rung]._replace(tolerance=tolerance)
        errors = errors_of(stepping, reference)
        holes = errors.overshot > _OVERSHOT[min(rung, 1)]
        swollen = errors.early > 0.5 or errors.phantoms > _allowed_phantoms(trust, tolerance)
        finer = [each for each in tolerances if each < tolerance]
        if (holes or swollen) and reference != strictest:
            reference = strictest  # the estimate is in doubt, so the truth must not lean on it
        elif swollen and finer:
            tolerance = finer[0]
        elif swollen and trust.only_there and tolerances and rung == 0:
            # A dust is drawn as a body. One that passed on the first rung is no dust.
            tolerance, tolerances = rungs[0].tolerance, []
        elif errors.overshot > _BY_CHANCE and rung >= _WARY and errors.steps > _DEAR:
            return rungs[1]._replace(tolerance=tolerance)  # only the last rung would do
        elif holes and rung < len(rungs) - 1:
            rung += 1
        else:
            return stepping


def _choose_for_dust(
    rungs: list[Stepping], errors_of: Callable[[Stepping, Stepping], Errors]
) -> Stepping:
    """No stepping finds every grain, so care is bought only while it pays.

    The reference is never far dearer than the picture, and a ray that merely grazes is no error.
    """
    for rung, stepping in enumerate(rungs[:-1]):
        careful = rungs[min(rung + 2, len(rungs) - 1)]._replace(max_step=stepping.max_step)
        reference = careful._replace(tolerance=careful.tolerance / 2)
        overshot = errors_of(stepping, reference).overshot
        if overshot < _WORTH_CARE:  # saves sending the careful rays
            return stepping
        # Over one rung, the gain would be lost in the rays' noise.
        if (
            overshot < _BY_CHANCE
            and overshot - errors_of(careful, reference).overshot < _WORTH_CARE
        ):
            return stepping
    return rungs[-1]


def _allowed_phantoms(trust: Trust, tolerance: float) -> float:
    if not trust.by_length:
        return _PHANTOMS / 4  # these may float far from any solid
    # The finer the tolerance, the more dust is lost by lowering it.
    return _PHANTOMS if tolerance >= _TOLERANCES[1] else 2.5 * _PHANTOMS
