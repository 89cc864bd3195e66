"""A cheap stand-in for the Jacobian: one number, dr, for how fast the main variable moves.

An iteration is cut into stages, wherever all that it has computed is one vector u again. Each
stage sets dr to |J u| / |u| times dr, plus what it adds of the point. That is exact for folds,
inversions and turns, which stretch alike in all directions, and is the leading term for a power.
It is no bound in general, so a renderer must check it against the full derivative.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import groupby
from typing import NamedTuple

from formula_translator.algebra import real, vectors
from formula_translator.analysis.closed_form import closed_form, measured_stretch
from formula_translator.analysis.derivative import Tangents, tangents
from formula_translator.analysis.estimator import estimator_for, varying_inputs
from formula_translator.analysis.jumps import carry_nearness
from formula_translator.analysis.polynomial import TooLongError
from formula_translator.ir import ops
from formula_translator.ir.factor import factored
from formula_translator.ir.formula import Carried, Formula
from formula_translator.ir.graph import Kind, Node, Vector, reachable, select, substituted

_LOOKAHEAD = 12  # cuts in a stage: three statements on each of four components make as many
_DEEPEST = 40  # branches within branches, each of which takes a frame of Python's stack


class ScalarEstimator(NamedTuple):
    """An orbit whose test is that the main variable's squared length stays under `limit`."""

    orbit: Formula  # also carries `dr`
    dr: Node  # how fast the main variable moves with the point
    square: Node  # its squared length, after an iteration
    limit: Node
    jump: Node | None  # 1 / the distance to the nearest jump


class RunningDerivative(NamedTuple):
    orbit: Formula  # with what the test needs, `dr` and `jump`, each in its cheapest form
    dr: Node
    jump: Node | None
    results: Vector  # in the same form


@lru_cache(maxsize=16)
def scalar_estimator_for(formula: Formula) -> ScalarEstimator | None:
    """None unless the main variable is all that carries the point, and all that is tested."""
    test = estimator_for(formula).length_test
    squares = Counter(x * x for x in {item.following for item in moving_state(formula)})
    if test is None or Counter(x * x for x in test.components) != squares:
        return None
    given = formula.test.args[1]
    (limit,) = substituted([test.limit], {given: _least(given, varying_inputs(formula))})
    if limit.depends_on - {Kind.UNIFORM}:
        return None
    # A root would delay the next iteration.
    holds = test.square < limit if test.limit is limit and _is_rooted(formula.test) else None
    running = running_derivative(formula, [formula.test if holds is None else holds, test.square])
    if running is None:
        return None
    orbit = replace(running.orbit, test=running.results[0])
    return ScalarEstimator(orbit, running.dr, running.results[1], limit, running.jump)


def moving_state(formula: Formula) -> list[Carried]:
    """What the test needs, and depends on the point."""
    varying = varying_inputs(formula)
    return [item for item in formula.carried_for([formula.test]) if item.current in varying]


def running_derivative(formula: Formula, results: Sequence[Node]) -> RunningDerivative | None:
    """None if the point's pull depends on the variable."""
    state = moving_state(formula)
    current, following = tuple(c.current for c in state), tuple(c.following for c in state)
    dr = formula.graph.input(Kind.CARRIED, "/dr")
    advanced = _advance(dr, current, following, formula.point)
    if advanced is None:
        return None
    initial, one = [item.initial for item in state], formula.graph.constant(1)
    start = _steepest(tangents(initial, {x: one}) for x in formula.point)
    along = {x: Tangents({x: one}) for x in (*current, *formula.point)}

    def steepness(level: Node) -> Node:
        by_orbit, by_point = (
            _steepest(along[x](level) for x in axes) for axes in (current, formula.point)
        )
        return by_orbit * dr + by_point

    jump = carry_nearness(formula, varying_inputs(formula), steepness)
    needed = formula.carried_for([formula.test])
    carried = (*needed, Carried(dr, start, advanced), *filter(None, [jump]))
    lean = factored([*results, *(item.following for item in carried)])
    carried = tuple(replace(item, following=lean[item.following]) for item in carried)
    return RunningDerivative(
        replace(formula, carried=carried),
        dr,
        jump.current if jump else None,
        tuple(lean[node] for node in results),
    )


def _is_rooted(test: Node) -> bool:
    return test.op is ops.LESS and test.args[0].op is ops.SQRT


def _least(limit: Node, varying: set[Node], depth: int = 0) -> Node:
    """The strictest of a limit's values, where some steps of a hybrid are let off the test."""
    takes_turns = limit.op is ops.SELECT and limit.depends_on - {Kind.UNIFORM}
    if not takes_turns or depth > _DEEPEST or not varying.isdisjoint(reachable([limit.args[0]])):
        return limit
    return real.minimum(*(_least(arm, varying, depth + 1) for arm in limit.args[1:]))


def _advance(dr: Node, start: Vector, end: Vector, point: Vector, depth: int = 0) -> Node | None:
    """dr at `end`, from dr at `start`. None if the point's pull depends on the variable."""
    cuts, at = [start, *_cuts(start, end), end], 0
    chain = _Chain(dr, start, point)
    while at < len(cuts) - 1:
        before, ahead = cuts[at], cuts[at + 1 : at + 1 + _LOOKAHEAD]
        choice = _choice(ahead[0]) if depth < _DEEPEST and set(ahead[0]) - set(before) else None
        # A condition on u may be part of a fold, with one factor for both of its sides.
        may_fold = choice is None or not set(before).isdisjoint(reachable([choice], before))
        length, stretch = _first_stage(before, ahead if may_fold else [])
        if stretch is None and choice is not None:
            length = len(list(next(groupby(ahead, _choice))[1]))
            after = cuts[at + length]
            first, second = (
                _advance(chain.dr, before, _arm(after, choice, side), point, depth + 1)
                for side in (1, 2)
            )
            if first is None or second is None:
                return None
            chain = _Chain(select(choice, first, second), after, point)
        else:
            if stretch is None:  # in one piece, since uneven stretches may undo each other
                length, stretch = len(cuts) - 1 - at, measured_stretch(before, end)
            after = cuts[at + length]
            if not chain.extend(after, stretch):
                chain = _Chain(chain.dr, before, point)
                if not chain.extend(after, stretch):
                    return None
        at += length
    return chain.dr


def _first_stage(start: Vector, cuts: list[Vector]) -> tuple[int, Node | None]:
    """How many cuts make the shortest stage with a closed form, and that form."""
    with suppress(TooLongError):  # then so would any longer stage be
        for length, cut in enumerate(cuts, 1):
            if (stretch := closed_form(start, cut)) is not None:
                return length, stretch
    return 0, None


class _Chain:
    """Stages in a row, which between them add one pull, as `+ tp` does in three steps."""

    def __init__(self, dr: Node, start: Vector, point: Vector) -> None:
        zero = dr.graph.constant(0)
        self._scale, self._stretched = dr.graph.constant(1), dr  # the scale leaves the loop
        self._rates = {x: dict.fromkeys(start, zero) for x in point}

    @property
    def dr(self) -> Node:
        return self._scale * self._stretched + _steepest(r.values() for r in self._rates.values())

    def extend(self, after: Vector, stretch: Node) -> bool:
        """Refuses a stage after which the pull would depend on the variable."""
        one = stretch.graph.constant(1)
        moved = {x: tangents(after, rates | {x: one}) for x, rates in self._rates.items()}
        if any(Kind.CARRIED in rate.depends_on for rates in moved.values() for rate in rates):
            return False
        self._rates = {x: dict(zip(after, rates, strict=True)) for x, rates in moved.items()}
        if Kind.CARRIED in stretch.depends_on:
            self._stretched *= stretch
        else:
            self._scale *= stretch
        return True


def _steepest(columns: Iterable[Iterable[Node]]) -> Node:
    """The length of a Jacobian's longest column."""
    return real.sqrt(reduce(real.maximum, (vectors.squared_length(tuple(c)) for c in columns)))


def _cuts(start: Vector, end: Vector) -> Iterator[Vector]:
    """The vectors through which alone `end` depends on `start`, in order."""
    moving = dict.fromkeys(start)
    for node in reachable(end, stop_at=moving):
        if any(arg in moving for arg in node.args):
            moving[node] = None
    made = list(moving)[len(start) :]
    last_use = {arg: node for node in made for arg in node.args if arg not in end}
    live = dict.fromkeys(start)
    for node in made[:-1]:
        live[node] = None
        for arg in node.args:
            if last_use.get(arg) is node:
                live.pop(arg, None)
        if len(live) == len(start) and not any(x.op.boolean for x in live):
            yield tuple(live)


def _choice(cut: Vector) -> Node | None:
    """The condition of the `if` that ends at the cut, or ends there for one component."""
    newest = max(cut, key=lambda x: x.serial)
    return newest.args[0] if newest.op is ops.SELECT else None


def _arm(vector: Vector, condition: Node, side: int) -> Vector:
    return tuple(
        x.args[side] if x.op is ops.SELECT and x.args[0] is condition else x for x in vector
    )
