"""Joins an orbit, its derivative and its test's margin into a distance estimator."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from formula_translator.algebra import real, vectors
from formula_translator.analysis.derivative import Tangents, differentiate
from formula_translator.analysis.isolate import length_bound
from formula_translator.analysis.jumps import carry_nearness
from formula_translator.analysis.margin import (
    Margin,
    MarginBuilder,
    Operand,
    Outlook,
)
from formula_translator.ir import ops
from formula_translator.ir.formula import Carried, Formula
from formula_translator.ir.graph import Kind, Node, Vector, reachable, substituted

LOOP_KINDS = frozenset([Kind.CARRIED, Kind.ITERATION])


class LengthTest(NamedTuple):
    """A test that holds while the length of a vector stays under a limit."""

    components: Vector
    square: Node  # of the length
    limit: Node  # on that square


@dataclass(frozen=True, eq=False)
class Estimator:
    """`margin` is worked out after an iteration, from the `current` inputs of `orbit.carried`."""

    orbit: Formula  # the formula, also carrying its derivative and what the margin reads
    rates: frozenset[Node]  # which of the carried values are derivatives
    margin: Margin
    outlook: Outlook
    jump: Node | None  # 1 / the distance to the nearest jump that the orbit has passed
    differences: tuple[Node, ...]
    has_gradient: bool
    has_blind_spots: bool  # part of the test gives no gradient
    has_jumps: bool  # the solid may begin where no gradient warns of it, as at a floor's steps
    continuous: bool  # the orbit has no jump of any kind, so every face has a gradient
    length_test: LengthTest | None  # on the main variable: a small estimate means solid nearby
    repeats: bool  # False where every iteration does the same, so that one is enough


def varying_inputs(formula: Formula) -> set[Node]:
    """The point, and the carried values that come to depend on it."""
    varying = set(formula.point)
    sources = {
        item.current: set(reachable([item.initial, item.following])) for item in formula.carried
    }
    while found := [node for node in sources if not varying.isdisjoint(sources[node])]:
        varying.update(found)
        for node in found:
            del sources[node]
    return varying


class _Keeper:
    """Makes values from inside an iteration, and their gradients, readable after it."""

    def __init__(self, formula: Formula) -> None:
        self._graph = formula.graph
        self._varying = varying_inputs(formula)
        needed = formula.carried_for([formula.test])
        axes = range(2 if formula.flat else 3)
        directions = [differentiate(formula, needed, axis) for axis in axes]
        self._tangents = [Tangents(direction.seeds) for direction in directions]
        rates = [item for direction in directions for item in direction.carried]
        self.carried = [*formula.carried, *rates]
        self.rates = {item.current for item in rates}
        self.jump = carry_nearness(formula, self._varying, self._steepness)
        if self.jump:
            self.carried.append(self.jump)
            self.rates.add(self.jump.current)
        self._holders = {item.following: item.current for item in reversed(self.carried)}
        self._state = {
            c.following: c.current for c in needed if c.following.depends_on & LOOP_KINDS
        }

    def __call__(self, node: Node) -> Operand:
        if node not in self._holders and self._follows_from_state(node):
            # Then it is worked out once, after the loop, and not in each iteration.
            (value,) = substituted([node], self._state)
            moves = not self._varying.isdisjoint(reachable([value]))
            rates = [along(value)[0] for along in self._tangents]
            return Operand(value, (*rates, self._graph.constant(0))[:3] if moves else None)
        value = self._hold(node, is_rate=False)
        if self._varying.isdisjoint(reachable([node])):
            return Operand(value, None)
        rates = [self._hold(along(node)[0], is_rate=True) for along in self._tangents]
        return Operand(value, (*rates, self._graph.constant(0))[:3])

    def _follows_from_state(self, node: Node) -> bool:
        sources = (x for x in reachable([node], self._state) if not (x.args or x in self._state))
        return not any(x.depends_on & LOOP_KINDS for x in sources)

    def _steepness(self, node: Node) -> Node:
        rates = tuple(along(node)[0] for along in self._tangents)
        return real.sqrt(vectors.squared_length(rates))

    def _hold(self, node: Node, is_rate: bool) -> Node:
        if not node.depends_on & LOOP_KINDS:
            return node
        if node not in self._holders or (self._holders[node] in self.rates and not is_rate):
            holder = self._graph.input(Kind.CARRIED, "/tested", len(self.carried))
            self.carried.append(Carried(holder, self._graph.constant(0), node))
            self._holders[node] = holder
            if is_rate:
                self.rates.add(holder)
        return self._holders[node]


def _has_staircase(formula: Formula) -> bool:
    varying = varying_inputs(formula)
    for node in reachable([formula.test, *formula.orbit_nodes()]):
        if not varying.isdisjoint(node.args):
            if node.op.jumps and node.op is not ops.ATAN2:  # an angle's jump is a whole turn
                return True
            varying.add(node)
    return False


def _is_continuous(formula: Formula) -> bool:
    nodes = formula.orbit_nodes()
    return not any(node.op.jumps or node.op in (ops.LESS, ops.AT_MOST, ops.EQUAL) for node in nodes)


def can_rest(formula: Formula) -> bool:
    """Whether an orbit whose main variable has stopped may skip to its last iteration."""
    carried = formula.carried_for([formula.test, *formula.main])
    if any(
        x.following not in formula.main or Kind.ITERATION in x.following.depends_on for x in carried
    ):
        return False
    # With one comparison of n, the test has two outcomes: the present one, and the last.
    n = formula.graph.input(Kind.ITERATION, "n")
    users = [node for node in reachable([formula.test]) if n in node.args]
    return len(users) <= 1 and all(node.op in (ops.LESS, ops.AT_MOST) for node in users)


def _length_test(formula: Formula) -> LengthTest | None:
    negated = formula.test.op is ops.NOT
    test = formula.test.args[0] if negated else formula.test
    if test.op not in (ops.LESS, ops.AT_MOST):
        return None
    low, high = test.args
    for bound in (length_bound(low, high, not negated), length_bound(high, low, negated)):
        squares = {x * x for x in bound.components} if bound and bound.below else set()
        if bound and squares and all(x * x in squares for x in formula.main if not x.is_constant):
            limit = bound.limit if bound.squared else bound.limit * abs(bound.limit)
            return LengthTest(bound.components, vectors.squared_length(bound.components), limit)
    return None


@lru_cache(maxsize=16)
def estimator_for(formula: Formula) -> Estimator:
    graph = formula.graph
    keeper = _Keeper(formula)
    outlook = Outlook(*(graph.input(Kind.UNIFORM, "/outlook", index) for index in range(3)))
    builder = MarginBuilder(graph, keeper, outlook)
    margin = builder.margin(formula.test)
    return Estimator(
        orbit=replace(formula, carried=tuple(keeper.carried)),
        rates=frozenset(keeper.rates),
        margin=margin,
        outlook=outlook,
        jump=keeper.jump.current if keeper.jump else None,
        differences=tuple(builder.differences),
        has_gradient=builder.has_gradient,
        has_blind_spots=builder.has_blind_spots,
        has_jumps=builder.has_blind_spots or _has_staircase(formula),
        continuous=_is_continuous(formula),
        length_test=_length_test(formula),
        repeats=any(node.depends_on & LOOP_KINDS for node in (formula.test, *formula.main)),
    )
