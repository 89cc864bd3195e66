"""What triplex numbers and quaternions have in common: they are tuples of scalars."""

import operator
from collections.abc import Iterable
from functools import reduce

from formula_translator.algebra import real
from formula_translator.ir.graph import Node, Operand, Vector, select


def padded(components: Vector, size: int) -> Vector:
    return components + (components[0].graph.constant(0),) * (size - len(components))


def known_zero(components: Vector) -> bool:
    return all(x.is_exactly(0) for x in components)


def known_scalar(a: Vector) -> bool:
    return known_zero(a[1:])


def is_zero(components: Vector) -> Node:
    return reduce(operator.and_, [x.equals(0) for x in components])


def is_scalar(a: Vector) -> Node:
    """A truth value, which is a constant wherever that can be proved."""
    return is_zero(a[1:])


def total(terms: Iterable[Node]) -> Node:
    return reduce(operator.add, terms)


def add(a: Vector, b: Vector) -> Vector:
    return tuple(map(operator.add, a, b))


def subtract(a: Vector, b: Vector) -> Vector:
    return tuple(map(operator.sub, a, b))


def negate(a: Vector) -> Vector:
    return tuple(map(operator.neg, a))


def scale(a: Vector, factor: Operand) -> Vector:
    """Known zeros stay so, even if the factor is a constant that is not finite."""
    return tuple([x if index and x.is_exactly(0) else x * factor for index, x in enumerate(a)])


def shrink(a: Vector, divisor: Node) -> Vector:
    return tuple([x if index and x.is_exactly(0) else x / divisor for index, x in enumerate(a)])


def dot(a: Vector, b: Vector) -> Node:
    return total(map(operator.mul, a, b))


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def squared_length(a: Vector) -> Node:
    return dot(a, a)


def length(a: Vector) -> Node:
    return abs(a[0]) if known_scalar(a) else real.sqrt(squared_length(a))


def choose(condition: Node, if_true: Vector, if_false: Vector) -> Vector:
    return tuple([select(condition, a, b) for a, b in zip(if_true, if_false, strict=True)])
