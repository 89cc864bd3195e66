"""Quaternion powers and transcendental functions: each is a complex function, lifted."""

import math

from formula_translator.algebra import plane, quaternion, real, vectors
from formula_translator.algebra.quaternion import finite_reciprocal, lift
from formula_translator.ir.graph import Node, Vector
from formula_translator.library.registry import builtin


def _exponent_not_scalar(q: Vector, power: Vector) -> str | None:
    if vectors.known_scalar(power):
        return None
    return "only the exponent's first component counts here; `expt` uses all of it"


@builtin("pow", quaternion="pow(1+j, 4) -> -4", objection=_exponent_not_scalar)
def power(q: Vector, power: Vector) -> Vector:
    """`q` raised to the first component of `power`."""
    return quaternion.power(q, power[0])


@builtin("expt", quaternion="expt(e, pi*j) -> -1")
def general_power(p: Vector, q: Vector) -> Vector:
    """`exp(log(p) * q)`, for any exponent."""
    return quaternion.general_power(p, q)


@builtin("sqrt", quaternion="sqrt(-4) -> 2i")
def sqrt(q: Vector) -> Vector:
    """The square root whose real part is not negative."""
    return quaternion.sqrt(q)


@builtin("exp", quaternion="exp(pi/2 * k) -> k")
def exp(q: Vector) -> Vector:
    """The exponential."""
    return quaternion.exp(q)


@builtin("log", quaternion="log(-1) -> 3.141593i")
def log(q: Vector) -> Vector:
    """The natural logarithm."""
    return quaternion.log(q)


@builtin("log10", quaternion="log10(100j) -> 2+0.682188j")
def log10(q: Vector) -> Vector:
    """The common logarithm."""
    return vectors.shrink(quaternion.log(q), q[0].graph.constant(math.log(10)))


@builtin("sin", quaternion="sin(log(2) * j) -> 0.75j")
def sin(q: Vector) -> Vector:
    """The sine."""
    return lift(plane.sin, q, lambda w, value: real.cos(w))


@builtin("cos", quaternion="cos(log(2) * j) -> 1.25")
def cos(q: Vector) -> Vector:
    """The cosine."""
    return lift(plane.cos, q, lambda w, value: -real.sin(w))


@builtin("tan", quaternion="tan(log(2) * j) -> 0.6j")
def tan(q: Vector) -> Vector:
    """The tangent."""
    return lift(plane.tan, q, lambda w, value: 1 + value * value)


@builtin("sinh", quaternion="sinh(pi/6 * k) -> 0.5k")
def sinh(q: Vector) -> Vector:
    """The hyperbolic sine."""
    return lift(plane.sinh, q, lambda w, value: real.cosh(w))


@builtin("cosh", quaternion="cosh(pi/3 * k) -> 0.5")
def cosh(q: Vector) -> Vector:
    """The hyperbolic cosine."""
    return lift(plane.cosh, q, lambda w, value: real.sinh(w))


@builtin("tanh", quaternion="tanh(pi/4 * k) -> k")
def tanh(q: Vector) -> Vector:
    """The hyperbolic tangent."""
    return lift(plane.tanh, q, lambda w, value: (1 - value) * (1 + value))


def _inverse_root(x: Node) -> Node:
    return real.sqrt(finite_reciprocal(x))


@builtin("asin", quaternion="asin(0.75j) -> 0.693147j")
def asin(q: Vector) -> Vector:
    """The inverse sine."""
    return lift(plane.asin, q, lambda w, value: _inverse_root((1 - w) * (1 + w)), cut=True)


@builtin("acos", quaternion="acos(1.25) -> -0.693147i")
def acos(q: Vector) -> Vector:
    """The inverse cosine."""
    return lift(plane.acos, q, lambda w, value: -_inverse_root((1 - w) * (1 + w)), cut=True)


@builtin("atan", quaternion="atan(0.6j) -> 0.693147j")
def atan(q: Vector, x: Vector = ()) -> Vector | Node:
    """The inverse tangent; with two arguments, `atan2`."""
    return atan2(q, x) if x else lift(plane.atan, q, lambda w, value: 1 / (1 + w * w))


@builtin("atan2", quaternion="atan2(1, -1) -> 2.356194")
def atan2(y: Vector, x: Vector) -> Node:
    """The angle of the point (x, y), from -π to π, using first components."""
    return real.atan2(y[0], x[0])


@builtin("asinh", quaternion="asinh(0.5k) -> 0.523599k")
def asinh(q: Vector) -> Vector:
    """The inverse hyperbolic sine."""
    return lift(plane.asinh, q, lambda w, value: 1 / real.sqrt(1 + w * w))


@builtin("acosh", quaternion="acosh(0.5) -> 1.047198i")
def acosh(q: Vector) -> Vector:
    """The inverse hyperbolic cosine."""
    return lift(plane.acosh, q, lambda w, value: _inverse_root((w - 1) * (w + 1)), cut=True)


@builtin("atanh", quaternion="atanh(k) -> 0.785398k")
def atanh(q: Vector) -> Vector:
    """The inverse hyperbolic tangent."""
    return lift(plane.atanh, q, lambda w, value: finite_reciprocal((1 - w) * (1 + w)), cut=True)
