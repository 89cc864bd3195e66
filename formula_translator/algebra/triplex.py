"""Triplex products and powers: lengths multiply, and the two spherical angles add.

With ρ the distance from the z axis, the colatitude is the argument of z + iρ and the azimuth
that of x + iy. Adding angles is then multiplying complex numbers, with no trigonometry.
"""

from collections.abc import Callable

from formula_translator.algebra import plane, real, vectors
from formula_translator.algebra.plane import Pair
from formula_translator.ir.graph import Node, Vector, select


def multiply(a: Vector, b: Vector) -> Vector:
    if vectors.known_scalar(b):
        return vectors.scale(a, b[0])
    return _if_scalar(
        a,
        vectors.scale(b, a[0]),
        lambda: _if_scalar(b, vectors.scale(a, b[0]), lambda: _spherical_product(a, b)),
    )


def divide(a: Vector, b: Vector) -> Vector:
    def by_inverse() -> Vector:
        inverse = _integer_power(b, -1)
        return _if_scalar(a, vectors.scale(inverse, a[0]), lambda: _spherical_product(a, inverse))

    by_scalar = tuple(select(b[0].equals(0), 0, x) for x in vectors.shrink(a, b[0]))
    return _if_scalar(b, by_scalar, by_inverse)


def power(a: Vector, exponent: Node) -> Vector:
    if (whole := real.whole_number(exponent)) is not None:
        return _integer_power(a, whole)
    x, y, z = a
    height, radius = plane.power(z, real.root_of_square(x * x + y * y), exponent)
    azimuth = real.atan2(y, x) * exponent
    return radius * real.cos(azimuth), radius * real.sin(azimuth), height


def _if_scalar(a: Vector, result: Vector, otherwise: Callable[[], Vector]) -> Vector:
    if vectors.known_scalar(a):
        return result
    return vectors.choose(vectors.is_scalar(a), result, otherwise())


def _spherical_product(a: Vector, b: Vector) -> Vector:
    (colatitude_a, azimuth_a), (colatitude_b, azimuth_b) = _angles(a), _angles(b)
    height, radius = plane.multiply(colatitude_a, colatitude_b)
    cos, sin = plane.multiply(azimuth_a, azimuth_b)
    return radius * cos, radius * sin, height


def _angles(a: Vector) -> tuple[Pair, Pair]:
    """z + iρ, and (x + iy)/ρ, which is 1 on the z axis."""
    x, y, z = a
    nudge = real.nudge(x * x + y * y)
    divisor = real.sqrt(x * x + y * y + nudge)
    return (z, divisor - nudge), ((x + nudge) / divisor, y / divisor)


def _integer_power(a: Vector, exponent: int) -> Vector:
    if exponent < 0:
        x, y, z = _integer_power(vectors.shrink(a, vectors.squared_length(a)), -exponent)
        return -x, y, z
    if exponent == 0:
        return tuple(map(a[0].graph.constant, (0, 0, 1)))
    if exponent == 1:
        return a
    x, y, z = a
    square = x * x + y * y
    height, radius_over_rho = plane.power_without_root(z, square, exponent)
    # Twice the azimuth needs only ρ², so an odd power takes no square root at all.
    if y.is_exactly(0):
        turn = (x.graph.constant(1), y)
    else:
        # Choosing after the division lets it start at once.
        on_axis = real.negligible(square)
        doubled = (
            select(on_axis, 1, (x * x - y * y) / square),
            select(on_axis, 0, (x + x) * y / square),
        )
        turn = plane.integer_power(doubled, exponent // 2)
    if exponent % 2:
        return *vectors.scale(plane.multiply(turn, (x, y)), radius_over_rho), height
    return *vectors.scale(turn, radius_over_rho * real.root_of_square(square)), height
