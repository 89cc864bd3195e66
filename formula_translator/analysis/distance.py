"""The distance estimate on the CPU, and two searches that follow it to the solid."""

import numpy as np

from formula_translator.analysis.estimator import estimator_for
from formula_translator.analysis.growth import Growth
from formula_translator.analysis.sampling import Points, uniform_inputs
from formula_translator.backends.numpy import evaluate, tape_for
from formula_translator.ir.formula import Formula, Uniforms
from formula_translator.ir.graph import Node

_MOVES = 10  # of Newton's method
_CONE_STEPS = 32
_WARY = 0.6  # of the estimate, which can run long in a hybrid


def margins(
    formula: Formula, uniforms: Uniforms, points: Points, growth: Growth | None = None
) -> tuple[Points, Points]:
    """Each point's distance from the solid (0 inside, NaN where unknown), and the way out.

    Without a steady growth, it is only the distance from passing the test that the point failed.
    """
    estimator = estimator_for(formula)
    tape = tape_for(estimator.margin.distance, *estimator.margin.gradient)
    carried = estimator.orbit.carried
    orbits = evaluate(estimator.orbit, points, uniforms, observe=[c.following for c in carried])
    inputs: dict[Node, Points | float] = dict(zip(formula.point, points.T, strict=True))
    inputs.update(zip((item.current for item in carried), orbits.observed, strict=True))
    inputs |= uniform_inputs(tape.inputs, {**uniforms, "/outlook": (0.0, 1.0, np.inf)})
    if growth and growth.steady:
        weight = growth.rate ** (orbits.iterations - float(uniforms["maxit"][0]))
        outlook = (float(growth.kind == "logarithmic"), weight, 0.0)
        inputs.update(zip(estimator.outlook, outlook, strict=True))
    with np.errstate(all="ignore"):
        distance, *gradient = np.broadcast_arrays(*tape(inputs), points[:, 0])[:-1]
        outward = np.stack(gradient, axis=1) / np.hypot.reduce(gradient)[:, None]
    known = np.isfinite(outward).all(axis=1) & (distance > 0)
    return np.where(orbits.inside, 0.0, np.where(known, distance, np.nan)), outward


def descend(
    formula: Formula,
    uniforms: Uniforms,
    points: Points,
    growth: Growth | None = None,
    near: float = 0.0,
    longest: float = np.inf,
) -> tuple[Points, Points]:
    """Walks downhill on the estimate. Returns those that came `near` the solid, and the rest."""
    arrived = [points[:0]]
    for _ in range(_MOVES):
        if not len(points):
            break
        distance, outward = margins(formula, uniforms, points, growth)
        arrived.append(points[distance <= near])
        going = distance > near
        move = np.minimum(1.001 * distance[going, None] + 1e-9, longest)
        points = points[going] - move * outward[going]
    return np.concatenate(arrived), points


def trace_cones(
    formula: Formula,
    uniforms: Uniforms,
    growth: Growth,
    apex: Points,
    ends: Points,
    start: Points,
    angle: float,
) -> Points:
    """Where cones first touch the solid, on their way in from `start` times as far as `ends`."""
    touched, ways = [ends[:0]], ends - apex
    at = start.copy()
    for _ in range(_CONE_STEPS):
        if not len(ways):
            break
        points, length = apex + at[:, None] * ways, np.linalg.norm(ways, axis=1)
        clear = margins(formula, uniforms, points, growth)[0] / length * _WARY
        touches = clear < angle * at
        touched.append(points[touches])
        at -= np.fmin(clear, at / 3)  # from afar, an estimate runs long
        going = ~touches & (at > 1)
        ways, at = ways[going], at[going]
    return np.concatenate(touched)
