"""Forward-mode differentiation, of one iteration and of a whole orbit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from formula_translator.ir.formula import Carried, Formula
from formula_translator.ir.graph import Kind, Node, reachable


class Tangents:
    """How fast nodes change when each seeded node changes at its rate.

    Rates are kept, so that asking for many nodes in turn costs one walk of the graph in all.
    """

    def __init__(self, seeds: Mapping[Node, Node]) -> None:
        self._rates = dict(seeds)

    def __call__(self, *outputs: Node) -> list[Node]:
        known = self._rates
        for node in reachable(outputs, stop_at=known):
            if node not in known:
                zero, rates = node.graph.constant(0), [known[arg] for arg in node.args]
                rule = node.op.tangent if any(rate is not zero for rate in rates) else None
                known[node] = rule(node, *node.args, *rates) if rule else zero
        return [known[node] for node in outputs]


def tangents(outputs: Sequence[Node], seeds: Mapping[Node, Node]) -> list[Node]:
    return Tangents(seeds)(*outputs)


class Direction(NamedTuple):
    """The orbit's derivative along one axis of space."""

    seeds: dict[Node, Node]  # the rate of the point and of each carried value
    carried: list[Carried]  # those rates, handed from iteration to iteration


def differentiate(formula: Formula, carried: Sequence[Carried], axis: int) -> Direction:
    """Rates that stay zero in every iteration are left out, so separate components cost little."""
    graph = formula.graph
    seeds = {formula.point[axis]: graph.constant(1)}
    initial = tangents([item.initial for item in carried], seeds)
    rates = initial
    while True:
        count = len(seeds)
        for item, rate in zip(carried, rates, strict=True):
            if not rate.is_exactly(0):
                _, name, component = item.current.value
                seeds[item.current] = graph.input(Kind.CARRIED, f"{name}/d{'xyz'[axis]}", component)
        if len(seeds) == count and rates is not initial:
            break
        rates = tangents([item.following for item in carried], seeds)
    moving = zip(carried, initial, rates, strict=True)
    return Direction(
        seeds,
        [Carried(seeds[c.current], first, rate) for c, first, rate in moving if c.current in seeds],
    )
