"""Turns a choice among multiples of one value into that value times a choice.

The components of a vector then share the choice, and any division in it. A quotient becomes a
product with a reciprocal, which may differ in its last digit.
"""

from __future__ import annotations

from collections.abc import Sequence

from formula_translator.ir import ops
from formula_translator.ir.graph import Node, reachable, select

_DEEPEST = 4  # choices within choices


def factored(roots: Sequence[Node]) -> dict[Node, Node]:
    """What each node that the roots need has become."""
    became: dict[Node, Node] = {}
    for node in reachable(roots):
        args = [became[arg] for arg in node.args]
        made = node.graph.apply(node.op, *args) if args else node
        became[node] = _with_common_factor(made) if made.op is ops.SELECT else made
    return became


def _with_common_factor(choice: Node) -> Node:
    """A choice of zero is left as it is, since it may be there to avoid a NaN."""
    arms = choice.args[1:]
    products = [factor for arm in arms if arm.op is ops.MUL for factor in arm.args]
    for base in (*arms, *products):
        if base.is_constant or any(arm.is_exactly(0) for arm in arms):
            continue
        if (factor := _over(choice, base, _DEEPEST)) is not None:
            return base * factor
    return choice


def _over(node: Node, base: Node, depth: int) -> Node | None:
    if node is base or node.is_exactly(0):
        return node.graph.constant(int(node is base))
    if node.op is ops.MUL and base in node.args:
        return node.args[node.args[0] is base]
    if node.op is ops.DIV and node.args[0] is base:
        return 1 / node.args[1]
    if node.op is ops.SELECT and depth:
        first, second = (_over(arm, base, depth - 1) for arm in node.args[1:])
        if first is not None and second is not None:
            return select(node.args[0], first, second)
    return None
