"""Whole-number arithmetic on quaternions, after Bob Smith's "Hypercomplex Quotients in APL".

A Hurwitz integer has components that are all whole, or all halves of odd numbers.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from formula_translator.algebra import quaternion, real, vectors
from formula_translator.algebra.quaternion import Side
from formula_translator.algebra.real import HALF
from formula_translator.ir.graph import Vector, as_float, select
from formula_translator.limits import GCD_STEPS

_ROUNDING = 1e-10  # a remainder this small beside the arguments is a float's rounding error


def floor(q: Vector) -> Vector:
    whole = tuple(real.floor(x + HALF) for x in q)
    if vectors.known_zero(q[2:]):
        return whole
    # A component that is d from a whole number is 1/2 - d from a half, so the sums of
    # squares differ by 1 - (the sum of the d).
    halves_nearer = vectors.total(map(abs, vectors.subtract(q, whole))) > 1
    return vectors.choose(halves_nearer, tuple(real.floor(x) + HALF for x in q), whole)


def residue(modulus: Vector, q: Vector, side: Side) -> Vector:
    """Subtracts a whole multiple, so that floats holding integers give an exact result."""
    return vectors.subtract(
        q, quaternion.multiply_on(side, floor(_ratio(q, modulus, side)), modulus)
    )


def gcd(a: Vector, b: Vector, side: Side) -> Vector:
    if all(x.is_constant for x in a + b):
        return _normalised(_constant_gcd(a, b, side), side)
    # Once one of the pair is zero, further steps only swap the two.
    for _ in range(GCD_STEPS):
        a, b = residue(a, b, side), a
    return _normalised(vectors.choose(vectors.is_zero(b), a, b), side)


def lcm(a: Vector, b: Vector, side: Side) -> Vector:
    divisor = gcd(a, b, side)
    if side == "right":
        return quaternion.multiply(a, _ratio(b, divisor, side))
    return quaternion.multiply(_ratio(a, divisor, side), b)


def encode(radices: Sequence[Vector], q: Vector) -> list[Vector]:
    digits = []
    for radix in reversed(radices):
        digits.append(residue(radix, q, "right"))
        q = floor(_ratio(q, radix, "right"))
    return digits[::-1]


def decode(radices: Sequence[Vector], digits: Sequence[Vector]) -> Vector:
    q = digits[0]
    for radix, digit in zip(radices[1:], digits[1:], strict=True):
        q = vectors.add(quaternion.multiply(q, radix), digit)
    return q


def _ratio(p: Vector, q: Vector, side: Side) -> Vector:
    """The quotient, or 0 where q is 0."""
    square = vectors.squared_length(q)
    product = quaternion.multiply_on(side, p, quaternion.conjugate(q))
    return vectors.shrink(product, square + real.nudge(square))


def _constant_gcd(a: Vector, b: Vector, side: Side) -> Vector:
    def size(q: Vector) -> Any:
        return max(abs(x.value) for x in q)

    if vectors.known_zero(a[1:] + b[1:]) and all(isinstance(q[0].value, Fraction) for q in (a, b)):
        x, y = a[0].value, b[0].value
        ratio = math.gcd(x.numerator, y.numerator), math.lcm(x.denominator, y.denominator)
        return a[0].graph.constant(Fraction(*ratio)), *a[1:]
    rounded = any(isinstance(x.value, float) and x.value % 0.5 for x in a + b)
    noise = as_float(min(size(a), size(b))) * _ROUNDING if rounded else 0
    while size(a) > noise:
        a, b = residue(a, b, side), a
        if not vectors.squared_length(a).value < vectors.squared_length(b).value:
            break  # floats have run out of digits, or of range
    return b


def _normalised(q: Vector, side: Side) -> Vector:
    """The multiple of q by a unit with the largest real part; ties go by i, then j, then k.

    The unit multiplies from the side opposite to the quotient's, which keeps q a divisor.
    """
    zero, one = q[0].graph.constant(0), q[0].graph.constant(1)
    small = 1 / (8 + 8 * vectors.total(map(abs, q)))
    flat = vectors.known_zero(q[2:])
    tilt = (one, small, zero, zero) if flat else (one, small, small * small, small * small * small)
    unit = _nearest_unit(quaternion.multiply_on(side, q, quaternion.conjugate(tilt)))
    return quaternion.multiply_on(side, quaternion.conjugate(unit), q)


def _nearest_unit(q: Vector) -> Vector:
    signs = tuple(select(x < 0, -1, 1) for x in q)
    zero = q[0].graph.constant(0)
    best, unit = abs(q[0]), vectors.padded(signs[:1], 4)
    for index in (1,) if vectors.known_zero(q[2:]) else (1, 2, 3):
        axis = tuple(signs[index] if other == index else zero for other in range(4))
        unit = vectors.choose(abs(q[index]) > best, axis, unit)
        best = real.maximum(best, abs(q[index]))
    if vectors.known_zero(q[2:]):
        return unit
    return vectors.choose(vectors.total(map(abs, q)) > 2 * best, vectors.scale(signs, HALF), unit)
