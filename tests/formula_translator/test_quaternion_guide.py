"""The worked examples of Fracton's Quaternion Language Guide, and its equations as an oracle."""

import math

import numpy as np
import pytest

from tests.formula_translator.tools import hamilton, near, run

G, H = np.array([1.0, 2, 3, 4]), np.array([2.5, -1, 0.5, -2])
SIZE, VECTOR_SIZE = math.sqrt(30), math.sqrt(29)
ANGLE = math.acos(1 / SIZE)


def along_g(real, imaginary):
    return real, *(G[1:] / VECTOR_SIZE * imaginary)


def power_of_g(exponent):
    size, angle = SIZE**exponent, ANGLE * exponent
    return along_g(size * math.cos(angle), size * math.sin(angle))


def scalar(x):
    return x, 0, 0, 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f = -3.14e-10;", scalar(-3.14e-10)),
        ("f = 4E10;", scalar(4e10)),
        ("f = (2,4,6,8);", (2, 4, 6, 8)),
        ("f = triplex(2,4,6,8);", (2, 4, 6, 8)),
        ("f = pi + e;", scalar(math.pi + math.e)),
        ("f = qp;", (7, 8, 9, 0)),
        ("f = (1, ccomponent(qp), bcomponent(qp), acomponent(qp));", (1, 9, 8, 7)),
        ("f = g + h;", G + H),
        ("f = g - h;", G - H),
        ("f = -g;", -G),
        ("f = -(g * 2);", -2 * G),
        ("f = g * h;", hamilton(G, H)),
        ("f = h * g;", hamilton(H, G)),
        ("f = g * g;", hamilton(G, G)),
        ("f = g / h;", hamilton(G, H * (1, -1, -1, -1) / (H @ H))),
        ("f = g ^ h;", power_of_g(2.5)),
        ("f = pow(g , h);", power_of_g(2.5)),
        ("f = g ^ 2 ^ 3;", power_of_g(8)),
        *[(f"f = g ^ {n};", power_of_g(n)) for n in (-3, -1, 0, 1, 5, 7)],
        ("f = sqrt(g);", power_of_g(0.5)),
        ("f = h % g;", scalar(0.5)),
        ("f = g; // f = h", G),
        ("f = g; /* f = h;\n f = 0; */", G),
        ("f = g < h;", scalar(1)),
        ("f = g > h;", scalar(0)),
        ("f = g <= 1;", scalar(1)),
        ("f = g >= h;", scalar(0)),
        ("f = g == 1;", scalar(1)),
        ("f = g != h;", scalar(1)),
        ("f = g > 1 && g < 0;", scalar(0)),
        ("f = h > 1 || h < 0;", scalar(1)),
        ("f = g; f = f >= 0 ? (f - 1) : (f + 1);", (0, 2, 3, 4)),
        ("f = abs( h );", (2.5, 1, 0.5, 2)),
        ("f = ceil( h );", (3, -1, 1, -2)),
        ("f = floor(h);", (2, -1, 0, -2)),
        ("f = round(-h);", (-3, 1, -1, 2)),
        ("f = trunc(-h);", (-2, 1, 0, 2)),
        ("f = mag(g);", scalar(SIZE)),
        ("f = magsqr(g);", scalar(30)),
        (
            "f = cos(g);",
            along_g(math.cos(1) * math.cosh(VECTOR_SIZE), -math.sin(1) * math.sinh(VECTOR_SIZE)),
        ),
        (
            "e = exp(g); f = e;",
            along_g(math.e * math.cos(VECTOR_SIZE), math.e * math.sin(VECTOR_SIZE)),
        ),
        ("e = log(g); f = e;", along_g(math.log(SIZE), ANGLE)),
        (
            "e = (1,2,3,4); f = (5,6,7,8); g = (9,10,11,12); h = (13,14,15,16);"
            "f = quaternion(e, f, g, h);",
            (1, 5, 9, 13),
        ),
        ("g = (1,2,3,4)\nf = acomponent(g);", scalar(1)),
        ("g = (1,2,3,4)\nf = bcomponent(g);", scalar(2)),
        ("g = (1,2,3,4)\nf = ccomponent(g);", scalar(3)),
        ("g = (1,2,3,4)\nf = dcomponent(g);", scalar(4)),
        ("f = 2 * (1 + 3);", scalar(8)),
        ("if( g < 5) { f = 1; } else if( g > 10){ f = 2; } else { f = 3; }", scalar(1)),
        ("if( g*11 < 5) { f = 1; } else if( g*11 > 10){ f = 2; } else { f = 3; }", scalar(2)),
        ("if( g*7 < 5) { f = 1; } else if( g*7 > 10){ f = 2; } else { f = 3; }", scalar(3)),
    ],
)
def test_examples(text, expected):
    result = run(f"{text}\nq = f;", (7, 8, 9), params={"g": G, "h": H}, language="quaternion")
    assert result == near(tuple(expected))


@pytest.mark.parametrize("point", [(0.3, -0.4, 0.5), (0.7, 0.6, -0.5), (0, 0, 0)])
@pytest.mark.parametrize("julia", [False, True])
def test_the_eighth_power_sets(point, julia):
    c = (0.2, 0.1, -0.6, 0.3) if julia else (*point, 0)
    q = (*point, 0) if julia else (0, 0, 0, 0)
    for _ in range(5):
        for _ in range(3):
            q = hamilton(q, q)
        q = np.add(q, c)
        if q @ q > 4:
            break
    start, constant = ("qp", c) if julia else ("0", "qp")
    text = f"q = {start}; @beginloop; q = q^8 + {constant}; test = magsqr( q) <= 4;"
    assert run(text, point, 5) == near(tuple(q), 1e-10)
