"""Turns a choice among multiples of one value into that value times a choice.

The components of a vector then share the choice, and any division. A quotient becomes a product
with a reciprocal, which may differ in its last digit.
"""

from collections import Counter
from collections.abc import Sequence

from formula_translator.ir import ops
from formula_translator.ir.graph import Kind, Node, reachable, select

_DEEPEST = 4  # choices within choices


def factored(roots: Sequence[Node]) -> dict[Node, Node]:
    """What each node that the roots need has become."""
    became: dict[Node, Node] = {}
    nodes = reachable(roots)
    divisors = Counter(node.args[1] for node in nodes if node.op is ops.DIV)
    for node in nodes:
        args = [became[arg] for arg in node.args]
        if node.op is ops.DIV and divisors[node.args[1]] > 2:
            made = args[0] * (1 / args[1])
        else:
            made = node.graph.apply(node.op, *args) if args else node
        became[node] = _with_common_factor(made) if made.op is ops.SELECT else _absorbed(made)
    later = _scaled_last([became[root] for root in roots])
    return {node: later.get(made, made) for node, made in became.items()}


def _scaled_last(roots: Sequence[Node]) -> dict[Node, Node]:
    """Moves a vector's factor behind a turn, which can then be worked out beside its division."""
    nodes = reachable(roots)
    uses = Counter(node.args[1] for node in nodes if node.op is ops.MUL)
    became: dict[Node, Node] = {}
    parts: dict[Node, tuple[Node, Node]] = {}  # a component, and the factor
    for node in nodes:
        args = [became[arg] for arg in node.args]
        if node.op is ops.MUL and uses[node.args[1]] > 2 and _is_slow(node.args[1]):
            parts[node] = (args[0], args[1])
        elif (factor := _shared_factor(node, parts)) is not None:
            plain = (parts[arg][0] if arg in parts else became[arg] for arg in node.args)
            parts[node] = (node.graph.apply(node.op, *plain), factor)
        if node in parts:
            became[node] = parts[node][0] * parts[node][1]
        else:
            became[node] = node.graph.apply(node.op, *args) if args else node
    return became


def _is_slow(factor: Node, depth: int = _DEEPEST) -> bool:
    if factor.op is ops.DIV:
        return Kind.CARRIED in factor.args[1].depends_on
    inner = factor.args if depth and factor.op in (ops.SELECT, ops.MAX, ops.MIN) else ()
    return any(_is_slow(arg, depth - 1) for arg in inner)


def _shared_factor(node: Node, parts: dict[Node, tuple[Node, Node]]) -> Node | None:
    """Of the arguments of a linear operation."""
    moving = [arg for arg in node.args if node.op is not ops.MUL or Kind.CARRIED in arg.depends_on]
    linear = node.op in (ops.ADD, ops.SUB, ops.NEG) or (node.op is ops.MUL and len(moving) == 1)
    factors = {parts[arg][1] if arg in parts else None for arg in moving}
    return factors.pop() if linear and len(factors) == 1 else None


def _absorbed(node: Node) -> Node:
    """A constant times such a product goes into the choice, where it costs nothing."""
    if node.op is ops.MUL and node.args[0].is_constant and node.args[1].op is ops.MUL:
        for base, choice in (node.args[1].args, node.args[1].args[::-1]):
            scaled = _times(choice, node.args[0], _DEEPEST) if choice.op is ops.SELECT else None
            if scaled is not None:
                return base * scaled
    return node


def _times(node: Node, constant: Node, depth: int) -> Node | None:
    if node.is_constant:
        return constant * node
    if node.op is ops.DIV and node.args[0].is_constant:
        return constant * node.args[0] / node.args[1]
    if node.op is ops.SELECT and depth:
        first, second = (_times(arm, constant, depth - 1) for arm in node.args[1:])
        if first is not None and second is not None:
            return select(node.args[0], first, second)
    return None


def _with_common_factor(choice: Node) -> Node:
    """A choice of zero is left as it is, since it may be there to avoid a NaN."""
    arms = choice.args[1:]
    products = [factor for arm in arms if arm.op is ops.MUL for factor in arm.args]
    for base in (*arms, *products):
        if base.is_constant or any(arm.is_exactly(0) for arm in arms):
            continue
        if (factor := quotient(choice, base)) is not None:
            return base * factor
    return choice


def quotient(node: Node, base: Node, depth: int = _DEEPEST) -> Node | None:
    """The node over `base`, if it is written as a multiple of that."""
    if node is base or node.is_exactly(0):
        return node.graph.constant(int(node is base))
    if node.op is ops.MUL and base in node.args:
        return node.args[node.args[0] is base]
    if node.op is ops.DIV and node.args[0] is base:
        return 1 / node.args[1]
    if node.op is ops.SELECT and depth:
        first, second = (quotient(arm, base, depth - 1) for arm in node.args[1:])
        if first is not None and second is not None:
            return select(node.args[0], first, second)
    return None
