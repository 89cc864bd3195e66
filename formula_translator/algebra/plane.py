"""Complex functions of w + iv, on their principal branches.

A zero counts as +0, so on a cut each takes the limit from above, or from the right. The inverse
functions follow Kahan's "Branch Cuts for Complex Elementary Functions": no term cancels.
"""

from collections.abc import Callable
from typing import TypeAlias

from formula_translator.algebra import real
from formula_translator.algebra.real import HALF
from formula_translator.ir.graph import Node, select
from formula_translator.ir.simplify import never_negative

Pair: TypeAlias = tuple[Node, Node]
Function: TypeAlias = Callable[[Node, Node], Pair]


def multiply(a: Pair, b: Pair) -> Pair:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def integer_power(base: Pair, exponent: int) -> Pair:
    """For an exponent of at least 1."""
    a, b = base
    for bit in bin(exponent)[3:]:
        a, b = a * a - b * b, (a + a) * b
        if bit == "1":
            a, b = multiply((a, b), base)
    return a, b


def power_without_root(w: Node, v_squared: Node, exponent: int) -> Pair:
    """The a and b of (w + iv)^exponent = a + ivb: both are polynomials in w and v²."""
    a, b = w, w.graph.constant(1)
    for bit in bin(exponent)[3:]:
        a, b = a * a - (v_squared * b) * b, (a + a) * b
        if bit == "1":
            a, b = a * w - v_squared * b, a + b * w
    return a, b


def power(w: Node, v: Node, exponent: Node) -> Pair:
    if v.is_exactly(0):
        size = real.positive_power(abs(w), exponent)
    else:
        size = real.positive_power(w * w + v * v, exponent * HALF)
    angle = real.atan2(v, w) * exponent
    return size * real.cos(angle), size * real.sin(angle)


def sqrt(w: Node, v: Node) -> Pair:
    if v.is_exactly(0):
        if never_negative(w):
            return real.sqrt(w), v
        root = real.sqrt(abs(w))
        return select(w < 0, 0, root), select(w < 0, root, 0)
    square = w * w + v * v
    nudge = real.nudge(square)
    divisor = real.sqrt((real.sqrt(square + nudge) + abs(w) + nudge) * HALF)
    larger, smaller = divisor - nudge, (v * HALF) / divisor
    sign = select(v < 0, -1, 1)
    left = real.negligible(w)
    return select(left, sign * smaller, larger), select(left, sign * larger, smaller)


def exp(w: Node, v: Node) -> Pair:
    return real.exp(w) * real.cos(v), real.exp(w) * real.sin(v)


def log(w: Node, v: Node) -> Pair:
    if v.is_exactly(0):
        return real.log(abs(w)), real.atan2(v, w)
    square = w * w + v * v
    beside_one = real.log1p((w - 1) * (w + 1) + v * v)
    twice = select(real.negligible(square - HALF), real.log(square), beside_one)
    return twice * HALF, real.atan2(v, w)


def sin(w: Node, v: Node) -> Pair:
    return real.sin(w) * real.cosh(v), real.cos(w) * real.sinh(v)


def cos(w: Node, v: Node) -> Pair:
    return real.cos(w) * real.cosh(v), -(real.sin(w) * real.sinh(v))


def sinh(w: Node, v: Node) -> Pair:
    return real.sinh(w) * real.cos(v), real.cosh(w) * real.sin(v)


def cosh(w: Node, v: Node) -> Pair:
    return real.cosh(w) * real.cos(v), real.sinh(w) * real.sin(v)


def tanh(w: Node, v: Node) -> Pair:
    if v.is_exactly(0):
        return real.tanh(w), v
    if w.is_exactly(0):
        return w, real.tan(v)
    w = real.clamp(w, -real.TANH_SATURATES, real.TANH_SATURATES)
    sinh_w, cos_v = real.sinh(w), real.cos(v)
    divisor = sinh_w * sinh_w + cos_v * cos_v
    return sinh_w * real.cosh(w) / divisor, real.sin(v) * cos_v / divisor


def asin(w: Node, v: Node) -> Pair:
    if w.is_exactly(0):
        return w, real.asinh(v)
    (a, b), (c, d) = sqrt(1 - w, v), sqrt(1 + w, v)
    return real.atan2(w, a * c + b * d), real.asinh(a * d + b * c)


def acos(w: Node, v: Node) -> Pair:
    (a, b), (c, d) = sqrt(1 - w, v), sqrt(1 + w, v)
    return 2 * real.atan2(a, c), -real.asinh(a * d + b * c)


def acosh(w: Node, v: Node) -> Pair:
    (a, b), (c, d) = sqrt(w - 1, v), sqrt(w + 1, v)
    return real.asinh(a * c + b * d), 2 * real.atan2(b, c)


def atanh(w: Node, v: Node) -> Pair:
    if w.is_exactly(0):
        return w, real.atan(v)

    def real_part(a: Node) -> Node:
        return real.log1p(4 * a / ((1 - a) * (1 - a) + v * v)) * HALF**2

    return real.odd_function(real_part, w), real.atan2(v + v, (1 - w) * (1 + w) - v * v) * HALF


def _mirrored(function: Function) -> Function:
    """i f(z/i), for an odd f that is real on the real axis: the parts change places."""

    def mirror(w: Node, v: Node) -> Pair:
        a, b = function(v, w)
        return b, a

    return mirror


tan, asinh, atan = _mirrored(tanh), _mirrored(asin), _mirrored(atanh)
