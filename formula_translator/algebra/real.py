"""Real functions, built from the primitive operations."""

from collections.abc import Callable
from fractions import Fraction

from formula_translator.ir import ops
from formula_translator.ir.graph import Node, Operand, select
from formula_translator.ir.simplify import never_negative

HALF = Fraction(1, 2)
TANH_SATURATES = 20  # beyond this tanh is 1 in double precision, and sinh² still fits in single


def _unary(op: ops.Op) -> Callable[[Node], Node]:
    return lambda x: x.graph.apply(op, x)


def _binary(op: ops.Op) -> Callable[[Node, Operand], Node]:
    return lambda a, b: a.graph.apply(op, a, b)


sqrt, exp, log, log1p = map(_unary, (ops.SQRT, ops.EXP, ops.LOG, ops.LOG1P))
sin, cos, sinh, cosh = map(_unary, (ops.SIN, ops.COS, ops.SINH, ops.COSH))
floor, trunc, nearest = map(_unary, (ops.FLOOR, ops.TRUNC, ops.ROUND))
negligible = _unary(ops.NEGLIGIBLE)
minimum, maximum, atan2, positive_power = map(_binary, (ops.MIN, ops.MAX, ops.ATAN2, ops.POW))


def flag(condition: Node) -> Node:
    return select(condition, 1, 0)


def nudge(x: Node) -> Node:
    """1 where x >= 0 is too small to divide by, else 0. Adding it costs the tangents nothing."""
    return flag(negligible(x))


def root_of_square(square: Node) -> Node:
    """A length from its square, with a zero tangent where the square has underflowed."""
    if square.op is ops.MUL and square.args[0] is square.args[1]:
        return abs(square.args[0])
    return sqrt(square + nudge(square)) - nudge(square)


def clamp(x: Node, low: Operand, high: Operand) -> Node:
    return minimum(maximum(x, low), high)


def modulo(a: Node, b: Node) -> Node:
    return select(b > 0, a.graph.apply(ops.FMOD, a, b), 0)


def whole_number(x: Node) -> int | None:
    """The node's value, if it is a constant integer."""
    if x.op is ops.CONSTANT and x.value % 1 == 0:
        return int(x.value)
    return None


def integer_power(x: Node, exponent: int) -> Node:
    result = x if exponent else x.graph.constant(1)
    for bit in bin(abs(exponent))[3:]:
        result = result * result * x if bit == "1" else result * result
    return 1 / result if exponent < 0 else result


def power(x: Node, exponent: Node) -> Node:
    """C's pow: a negative base needs a whole exponent."""
    if (whole := whole_number(exponent)) is not None:
        return integer_power(x, whole)
    if exponent.is_exactly(HALF):
        return sqrt(x)
    size = positive_power(abs(x), exponent)
    if never_negative(x):
        return size
    odd = floor(exponent * HALF) < exponent * HALF
    sign = select(floor(exponent).equals(exponent), select(odd, -1, 1), float("nan"))
    return select(x < 0, sign, 1) * size


def odd_function(positive_half: Callable[[Node], Node], x: Node) -> Node:
    sign = x.graph.constant(1) if never_negative(x) else select(negligible(x), -1, 1)
    return sign * positive_half(sign * x)


def tan(x: Node) -> Node:
    return sin(x) / cos(x)


def tanh(x: Node) -> Node:
    x = clamp(x, -TANH_SATURATES, TANH_SATURATES)
    return sinh(x) / cosh(x)


def asin(x: Node) -> Node:
    return atan2(x, sqrt((1 - x) * (1 + x)))


def acos(x: Node) -> Node:
    return atan2(sqrt((1 - x) * (1 + x)), x)


def atan(x: Node) -> Node:
    return atan2(x, 1)


def asinh(x: Node) -> Node:
    return odd_function(lambda a: log1p(a + a * (a / (1 + sqrt(1 + a * a)))), x)


def acosh(x: Node) -> Node:
    return log1p((x - 1) + sqrt(x - 1) * sqrt(x + 1))


def atanh(x: Node) -> Node:
    return odd_function(lambda a: HALF * log1p((a + a) / (1 - a)), x)
