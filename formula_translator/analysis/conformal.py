"""The distance to a shape that is tested only after the last iteration, as a pseudo-Kleinian's is.

Folds, turns and inversions stretch alike in all directions. So the distance is that from the
orbit's end to the shape, over one running derivative.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from formula_translator.analysis.derivative import Tangents
from formula_translator.analysis.margin import MarginBuilder, Operand, Outlook
from formula_translator.analysis.sampling import all_around, free_orbits, uniform_inputs
from formula_translator.analysis.scalar_estimator import moving_state, running_derivative
from formula_translator.backends.numpy import tape_for
from formula_translator.ir import ops
from formula_translator.ir.formula import Formula, Uniforms
from formula_translator.ir.graph import Kind, Node, Vector, reachable, substituted

_POINTS, _RADII = 24, (0.2, 4.0)
_ITERATIONS = 32  # covers a hybrid's late steps
_NUDGE = 1e-9
_UNEVEN = 1.2  # the most stretch over the least: the boldest step has this much to spare
_STRAYS = 0.2  # of orbits, which a nudge takes across a fold


class ConformalEstimator(NamedTuple):
    """`inside` and `distance` are worked out from the carried values, after the loop."""

    orbit: Formula  # also carries `dr`
    main: Vector
    dr: Node
    waits: Node  # true while nothing is tested
    inside: Node
    distance: Node
    jump: Node | None


@lru_cache(maxsize=16)
def conformal_estimator_for(formula: Formula) -> ConformalEstimator | None:
    """None unless the test is `n < k || shape(f)`. Whether it holds is for `is_conformal`."""
    graph, state = formula.graph, moving_state(formula)
    if formula.test.op is not ops.OR or tuple(c.following for c in state) != formula.main[:3]:
        return None
    waits, shape = sorted(formula.test.args, key=lambda x: Kind.CARRIED in x.depends_on)
    after = {item.following: item.current for item in state}
    sources = [x for x in reachable([shape], after) if not (x.args or x in after)]
    if waits.depends_on - {Kind.ITERATION, Kind.UNIFORM} or len(after) != 3:
        return None
    if any(x.depends_on - {Kind.UNIFORM} for x in sources):
        return None
    if (running := running_derivative(formula, [])) is None:
        return None
    along = [Tangents({item.current: graph.constant(1)}) for item in state]

    def keep(node: Node) -> Operand:
        moves = Kind.CARRIED in node.depends_on
        return Operand(node, tuple(axis(node)[0] for axis in along) if moves else None)

    (inside,) = substituted([shape], after)
    builder = MarginBuilder(graph, keep, Outlook(*graph.vector((0, 1, 1e30))))
    distance = builder.margin(inside).distance / running.dr
    orbit = replace(running.orbit, test=graph.truth(True))
    main = tuple(after.values())
    return ConformalEstimator(orbit, main, running.dr, waits, inside, distance, running.jump)


def is_conformal(formula: Formula, uniforms: Uniforms) -> bool:
    """Whether the estimator holds with these values."""
    if (estimator := conformal_estimator_for(formula)) is None:
        return False
    maxit = int(uniforms["maxit"][0])
    inputs = uniform_inputs([estimator.waits], uniforms)
    n = formula.graph.input(Kind.ITERATION, "n")
    (waiting,) = tape_for(estimator.waits)({**inputs, n: np.arange(float(maxit))})
    if not np.array_equal(waiting, np.arange(maxit) < maxit - 1):
        return False
    points = all_around(_POINTS, *_RADII, False)
    nudged = (points + _NUDGE * np.eye(4, 3, -1)[:, None]).reshape(-1, 3)
    with np.errstate(all="ignore"):
        orbits = free_orbits(formula, uniforms, nudged, min(maxit, _ITERATIONS))
        ends = orbits[-1, :3].reshape(3, 4, _POINTS)
        jacobians = np.nan_to_num(ends[:, 1:] - ends[:, :1], posinf=0, neginf=0)
    stretches = np.linalg.svd(np.moveaxis(jacobians, 2, 0), compute_uv=False)
    return bool(np.mean(stretches[:, 0] < _UNEVEN * stretches[:, 2]) >= 1 - _STRAYS)
