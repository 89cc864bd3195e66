"""Works out in which order the steps of a hybrid run, so that they can be laid end to end.

A software rasteriser runs both sides of every branch. Only code that is not there costs it nothing.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from formula_translator.backends.numpy import Tape
from formula_translator.ir.branches import branches_in, planned
from formula_translator.ir.formula import Formula
from formula_translator.ir.graph import Kind, Node, Vector, reachable, substituted
from formula_translator.limits import MAX_ITERATIONS

_HORIZON = MAX_ITERATIONS + 4096  # a cycle of up to this many more is seen to cover them all
_MOST_STATES = 600  # of the counters; more are no cycle, and each takes a call of the evaluator
_MOST_RUNS = 48  # in all segments together
_TYPICAL = 64  # iterations over which the gain is judged
_WORTHWHILE = 0.8  # of the work left to do
_MOST_CODE = 4  # times that of all steps once, since compiling takes as much longer


class Run(NamedTuple):
    step: int
    length: int


class Segment(NamedTuple):
    """The runs, over and over, from iteration `start` until `end`."""

    start: int
    end: int
    runs: tuple[Run, ...]

    @property
    def period(self) -> int:
        return sum(run.length for run in self.runs)


class Schedule(NamedTuple):
    steps: list[dict[Node, Node]]  # what the conditions come to in each
    segments: list[Segment]  # the last of which reaches MAX_ITERATIONS
    cost: float  # of an average iteration, in additions


@lru_cache(maxsize=16)
def schedule_for(formula: Formula) -> Schedule | None:
    """None unless `n` and counters alone decide between branches that are worth leaving out."""
    roots = [formula.test, *formula.main, *(item.following for item in formula.carried)]
    plan = planned(reachable(roots), roots, formula.counters)
    conditions = [b.condition for b in branches_in(plan) if _is_foreseeable(b.condition, formula)]
    outcomes = _outcomes(list(dict.fromkeys(conditions)), formula) if conditions else None
    if outcomes is None or len(distinct := dict.fromkeys(outcomes)) > _MOST_RUNS:
        return None
    steps: dict[Vector, dict[Node, Node]] = {}
    numbers = {}
    for outcome in distinct:
        truths = dict(
            zip(dict.fromkeys(conditions), map(formula.graph.truth, outcome), strict=True)
        )
        steps.setdefault(step := substituted(roots, truths), truths)
        numbers[outcome] = list(steps).index(step)
    order = [numbers[outcome] for outcome in outcomes]
    segments, costs = _segments(order), list(map(cost_of, steps))
    if segments is None:
        return None
    cost = sum(costs[step] for step in order[:_TYPICAL]) / _TYPICAL
    code = sum(costs[run.step] for segment in segments for run in segment.runs)
    if cost > _WORTHWHILE * cost_of(roots) or code > _MOST_CODE * sum(costs):
        return None
    return Schedule(list(steps.values()), segments, cost)


def cost_of(roots: Sequence[Node]) -> int:
    return sum(node.op.cost for node in reachable(roots))


def _is_foreseeable(condition: Node, formula: Formula) -> bool:
    carried = formula.carried_for([condition])
    nodes = [condition, *(node for item in carried for node in (item.initial, item.following))]
    return all(node.depends_on <= {Kind.ITERATION, Kind.CARRIED} for node in nodes)


def _outcomes(conditions: list[Node], formula: Formula) -> list[tuple[bool, ...]] | None:
    """The conditions' truths in every iteration that there can be."""
    counters = formula.carried_for(conditions)
    every_n = {formula.graph.input(Kind.ITERATION, "n"): np.arange(_HORIZON)}
    if not counters:
        return list(zip(*(column.tolist() for column in Tape(conditions)(every_n)), strict=True))
    results = [*conditions, *(item.following for item in counters)]
    used = [arg for x in reachable(results) if Kind.CARRIED in x.depends_on for arg in x.args]
    clocks = [x for x in dict.fromkeys(results + used) if x.depends_on == {Kind.ITERATION}]
    times = Tape(clocks)(every_n)
    advance, inputs = Tape(results, given=clocks), [*clocks, *(item.current for item in counters)]

    @cache
    def iterate(time: tuple[float, ...], state: tuple[float, ...]) -> tuple[tuple[bool, ...], ...]:
        values = [x.item() for x in advance(dict(zip(inputs, time + state, strict=True)))]
        return tuple(values[: len(conditions)]), tuple(values[len(conditions) :])

    state, outcomes = tuple(item.initial.value for item in counters), []
    for time in (
        zip(*(column.tolist() for column in times), strict=True) if times else [()] * _HORIZON
    ):
        outcome, state = iterate(time, state)
        outcomes.append(outcome)
        if len(outcomes) % 64 == 0 and iterate.cache_info().currsize > _MOST_STATES:
            return None
    return outcomes


def _segments(order: list[int]) -> list[Segment] | None:
    """Greedily takes the cycle that repeats for longest, or else a single run."""
    steps = np.array(order)
    starts = np.flatnonzero(np.diff(steps, prepend=-1))
    lengths = np.diff(starts, append=len(order))
    runs = list(zip(steps[starts].tolist(), lengths.tolist(), strict=True))
    segments: list[Segment] = []
    start, left = 0, _MOST_RUNS
    while start < MAX_ITERATIONS:
        size, covered = 1, 1
        for period in range(2, left + 1):
            end = period
            while end + period <= len(runs) and runs[end : end + period] == runs[:period]:
                end += period
            if end > max(period, covered):
                size, covered = period, end
            if covered > len(runs) - 2 * size:
                break
        end = start + sum(length for _, length in runs[:covered])
        segments.append(Segment(start, end, tuple(Run(*run) for run in runs[:size])))
        runs, start, left = runs[covered:], end, left - size
        if left < 0:
            return None
    return segments
