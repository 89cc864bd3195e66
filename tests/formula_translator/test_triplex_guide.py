"""The worked examples of Fracton's Triplex Language Guide, and its pseudo-code as an oracle."""

import math

import numpy as np
import pytest

from formula_translator.algebra import triplex
from tests.formula_translator.tools import calc, near, on_rows, run

A, B = (1, 2, 3), (4, -5, 0.5)
POINTS = np.array(
    [
        *np.random.default_rng(1).uniform(-2, 2, (12, 3)),
        *[(0, 0, 1.5), (0, 0, -1.5), (2, 0, 0), (-2, 0, 0), (0, -1, 0), (-1, 0, 1), (-1, -0.0, 1)],
    ]
)


def spherical(a):
    length = math.hypot(*a)
    return length, math.acos(a[2] / length) if length else 0, math.atan2(a[1] + 0, a[0] + 0)


def rectangular(length, theta, phi):
    radius = length * math.sin(theta) if theta % math.pi else 0  # or noise would pick an azimuth
    return radius * math.cos(phi), radius * math.sin(phi), length * math.cos(theta)


def power(a, exponent):
    length, theta, phi = spherical(a)
    return rectangular(length**exponent, theta * exponent, phi * exponent)


def turned(a, b):
    (r, theta, phi), (s, other_theta, other_phi) = spherical(a), spherical(b)
    return rectangular(r * s, theta + other_theta, phi + other_phi)


def is_scalar(a):
    return a[1] == a[2] == 0


def product(a, b):
    if is_scalar(a):
        return np.multiply(a[0], b)
    return np.multiply(a, b[0]) if is_scalar(b) else turned(a, b)


def quotient(a, b):
    if is_scalar(b):
        return np.divide(a, b[0]) if b[0] else np.zeros(3)
    return np.multiply(a[0], power(b, -1)) if is_scalar(a) else turned(a, power(b, -1))


@pytest.mark.parametrize("exponent", [*range(-4, 10), 16, 0.5, -0.5, 2.5, 7.3])
def test_powers_follow_the_guide(exponent):
    expected = np.array([power(a, exponent) for a in POINTS])
    constant = on_rows(lambda a: triplex.power(a, a[0].graph.constant(exponent)), POINTS, size=3)
    varying = on_rows(
        lambda a, b: triplex.power(a, b[0]), POINTS, [[exponent]] * len(POINTS), size=3
    )
    sizes = np.linalg.norm(expected, axis=1, keepdims=True)
    assert constant / sizes == near(expected / sizes)
    assert varying / sizes == near(expected / sizes)


@pytest.mark.parametrize(
    ("symbol", "ours", "guide"), [("*", triplex.multiply, product), ("/", triplex.divide, quotient)]
)
def test_products_and_quotients_follow_the_guide(symbol, ours, guide):
    values = [*POINTS[8:].tolist(), [0, 0, 0]]
    pairs = [(a, b) for a in values for b in values]
    expected = np.array([guide(a, b) for a, b in pairs])
    assert on_rows(ours, *zip(*pairs, strict=True), size=3) == near(expected)
    folded = [calc(f"{tuple(a)} {symbol} {tuple(b)}", "triplex") for a, b in pairs]
    assert np.array(folded, float) == near(expected)


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("a = -3.14e-10; b = 4E10; c = 3;", "a", (-3.14e-10, 0, 0)),
        ("a = -3.14e-10; b = 4E10; c = 3;", "b", (4e10, 0, 0)),
        ("a = -3.14e-10; b = 4E10; c = 3;", "c", (3, 0, 0)),
        ("b = (2,4,6);", "b", (2, 4, 6)),
        ("c = triplex(2,4,6);", "c", (2, 4, 6)),
        ("c = pi;", "c", (math.pi, 0, 0)),
        ("c = e;", "c", (math.e, 0, 0)),
        ("c = a + b;", "c", (5, -3, 3.5)),
        ("c = a - b;", "c", (-3, 7, 2.5)),
        ("b = -a;", "b", (-1, -2, -3)),
        ("b = -(a * 2);", "b", (-2, -4, -6)),
        ("c = a * b;", "c", product(A, B)),
        ("c = a / b;", "c", quotient(A, B)),
        ("c = 1/2;", "c", (0.5, 0, 0)),
        ("c = a ^ b;", "c", power(A, 4)),
        ("c = a ^ b ^ 1;", "c", power(A, 4)),
        ("c = a % b;", "c", (1, 0, 0)),
        ("a = b;", "a", B),
        ("// a = 0\na = b + a; // a = 0", "a", (5, -3, 3.5)),
        ("/* All of\na = b * c;\nthese */", "a", A),
        ("c = a < b;", "c", (1, 0, 0)),
        ("c = a > b;", "c", (0, 0, 0)),
        ("c = a <= (1, 0, 0);", "c", (1, 0, 0)),
        ("c = a >= b;", "c", (0, 0, 0)),
        ("c = a == (1, 9, 9);", "c", (1, 0, 0)),
        ("c = a != b;", "c", (1, 0, 0)),
        ("c = a > 1 && a < 0;", "c", (0, 0, 0)),
        ("c = b > 1 || b < 0;", "c", (1, 0, 0)),
        ("f = a; f = f >= 0 ? (f - 1) : (f + 1);", "f", (0, 2, 3)),
        ("f = -a; f = f >= 0 ? (f - 1) : (f + 1);", "f", (0, -2, -3)),
        ("c = abs(b);", "c", (4, 5, 0.5)),
        ("c = ceil(b);", "c", (4, -5, 1)),
        ("c = floor(-b);", "c", (-4, 5, -1)),
        ("c = round(b);", "c", (4, -5, 1)),
        ("c = trunc(-b);", "c", (-4, 5, 0)),
        ("b = mag(a);", "b", (math.sqrt(14), 0, 0)),
        ("b = magsqr(a);", "b", (14, 0, 0)),
        ("c = pow(a , b);", "c", power(A, 4)),
        ("b = sqrt(a);", "b", power(A, 0.5)),
        ("b = (4,5,6); c = (7,8,9); d = triplex(a,b,c);", "d", (1, 4, 7)),
        ("a = (1,2,3)\nb = xcomponent( a );", "b", (1, 0, 0)),
        ("a = (1,2,3)\nb = ycomponent( a );", "b", (2, 0, 0)),
        ("a = (1,2,3)\nb = zcomponent( a );", "b", (3, 0, 0)),
        ("a = 2 * (1 + 3);", "a", (8, 0, 0)),
    ],
)
def test_examples(text, name, expected):
    text = f"test = 1; a = tp; b = s;\n{text}"
    assert run(text, A, show=name, params={"s": B}, language="triplex") == near(expected, 1e-14)


@pytest.mark.parametrize(("a", "expected"), [(4, (0, 4, 0)), (11, (0, 3, 0)), (7, (10, 0, 0))])
def test_the_control_flow_example(a, expected):
    text = """a = xcomponent(tp); b = 3;
        if( a < 5) { a = 0; b = b + 1; }
        else if( a > 10){ a = 0; }
        else { a = 10; b = 0; }
        f = (a, b, 0);"""
    assert run(text, (a, 0, 0)) == expected


@pytest.mark.parametrize("point", [(0.3, -0.4, 0.5), (0.7, 0.6, -0.5), (0, 0, 0), (1, 1, 1)])
@pytest.mark.parametrize("julia", [False, True])
def test_the_mandelbulb_and_its_julia_set(point, julia):
    c = (0.2, 0.1, -0.6) if julia else point
    f = point if julia else (0, 0, 0)
    for _ in range(5):
        f = np.add(power(f, 8), c)
        if f @ f > 4:
            break
    start, constant = ("tp", c) if julia else ("0", "tp")
    text = f"f = {start}; @beginloop; f = f^8 + {constant}; test = magsqr( f ) <= 4;"
    assert run(text, point, 5) == near(tuple(f), 1e-10)


def test_the_recipe_for_old_divisions():
    x = power(A, 4)[0] / 6
    text = """f = tp;
        temp = f^4/6;
        temp = (-xcomponent(temp),xcomponent(temp),xcomponent(temp));
        f = f^2 - temp + tp;"""
    assert run(text, A) == near(tuple(np.add(power(A, 2), A) - (-x, x, x)))
    expected = np.add(power(A, 2), A) - np.divide(power(A, 4), 6)
    assert run("f = tp; f = f^2 - f^4/6 + tp;", A) == near(tuple(expected))


@pytest.mark.parametrize(
    "name",
    [
        "acos",
        "acosh",
        "asin",
        "asinh",
        "atan",
        "atanh",
        "cos",
        "cosh",
        "exp",
        "log",
        "log10",
        "sin",
        "sinh",
        "tan",
        "tanh",
    ],
)
def test_trigonometry_is_for_scalars_and_gives_zero_otherwise(name):
    arguments = {"acosh": (1, 1 + 1e-9, 7), "log": (1e-9, 3), "log10": (1e-9, 3)}
    for x in arguments.get(name, (-0.999, -1e-9, 0, 0.4)):
        value, y, z = run(f"f = {name}(tp);", (x, 0, 0))
        assert (value, y, z) == (pytest.approx(getattr(math, name)(x), rel=1e-13, abs=0), 0, 0)
    assert run(f"f = {name}(tp);", (-5, 0, 1e-9)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2^2", (0, 0, -4)),
        ("2^-1", (-0.5, 0, 0)),
        ("sqrt(4)", (math.sqrt(2), 0, math.sqrt(2))),
        ("realpow(2, 2)", (4, 0, 0)),
        ("realsqrt(4)", (2, 0, 0)),
        ("(1, 2, 3) / 0", (0, 0, 0)),
        ("atan2((1, 1, 0), 1)", (0, 0, 0)),
    ],
)
def test_scalars(text, expected):
    assert run(f"f = {text};") == near(expected)
