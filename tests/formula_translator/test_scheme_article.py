"""The examples and procedures of Dorai Sitaram's article on quaternions in Scheme."""

import math
from fractions import Fraction

import numpy as np
import pytest

from tests.formula_translator.tools import calc, hamilton, near, on_rows, printed

POLAR = (1.960930862590836, 0.64402874934921, 2.0904336369493484, -0.6083291310311992)
ROWS = np.random.default_rng(2).uniform(-2, 2, (20, 4))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[(text, text) for text in ("-i", "-2i", "3+4i", "-3k", "2+3i-3k", "6i-6k", "3-4i+5j+6k")],
        ("+i", "i"),
        ("+2i", "2i"),
        ("+j", "j"),
        ("makerectangular(3, 4, 5, 6)", "3+4i+5j+6k"),
        ("makerectangular(3, 4)", "3+4i"),
        ("(3+4j) + (3+4j)", "6+8j"),
        ("(3+4j) + (3+4j) + (3+4k)", "9+8j+4k"),
        ("(4+5j) - (2-3k)", "2+5j+3k"),  # the article misprints this one
        ("-(2+3j-4k)", "-2-3j+4k"),
        ("(4-3i+2j+6k) * (4+5i-7j+9k)", "-9+68i+37j+71k"),
        *[(text, "-1") for text in ("i*i", "j*j", "k*k", "i*j*k", "unitvector(1+2i+3j+6k)^2")],
        ("i*j", "k"),
        ("j*i", "-k"),
        ("j*k", "i"),
        ("k*i", "j"),
        ("(1+2i+3j+4k) * conjugate(1+2i+3j+4k)", "30"),
        ("mag(unitvector(5+2i+3j+6k))", "1"),
    ],
)
def test_exact_examples(text, expected):
    assert printed(text) == expected


@pytest.mark.parametrize("text", ["1/(8+3i+4j+5k)", "reciprocal(8+3i+4j+5k)"])
def test_the_reciprocal(text):
    assert calc(text) == tuple(Fraction(x, 114) for x in (8, -3, -4, -5))


@pytest.mark.parametrize("text", ["-3@4%-5&6", "makepolar(-3, 4, -5, 6)"])
def test_the_polar_example(text):
    assert calc(text) == near(POLAR, 1e-15)


def test_polar_coordinates_lead_back_to_the_number():
    parts = [on_rows(name, ROWS) for name in ("magnitude", "angle", "colatitude", "longitude")]
    assert on_rows("makepolar", *parts) == near(ROWS)
    w, x, y, z = ROWS[0]
    expected = [math.atan2(math.hypot(x, y, z), w), math.atan2(math.hypot(y, z), x)]
    assert [part[0, 0] for part in parts[1:]] == near([*expected, math.atan2(z, y)])


def test_parts():
    names = ("realpart", "imagpart", "jmagpart", "kmagpart")
    assert (np.hstack([on_rows(name, ROWS) for name in names]) == ROWS).all()
    vectors = ROWS * (0, 1, 1, 1)
    assert (on_rows("vectorpart", ROWS) == vectors).all()
    assert on_rows("unitvector", ROWS) == near(vectors / np.linalg.norm(vectors, axis=1)[:, None])
    assert on_rows("unitvector", [(-3, 0, 0, 0), (0, 0, 0, 0)]).tolist() == [[0, 1, 0, 0]] * 2


def test_dot_and_cross_products_are_the_parts_of_a_product_of_vectors():
    a, b = np.split(ROWS * (0, 1, 1, 1), 2)
    products = np.array(list(map(hamilton, a, b)))
    assert on_rows("dotproduct", a, b) == near(-products[:, :1])
    assert on_rows("crossproduct", a, b) == near(products * (0, 1, 1, 1))


def test_the_exponential_is_its_series():
    for q, value in zip(ROWS, on_rows("exp", ROWS), strict=True):
        term = total = np.array([1.0, 0, 0, 0])
        for n in range(1, 40):
            term = np.divide(hamilton(term, q), n)
            total = total + term
        assert value == near(total)


def test_expt_multiplies_the_logarithm_from_the_right():
    p, q = np.split(ROWS, 2)
    exponents = list(map(hamilton, on_rows("log", p), q))
    assert on_rows("expt", p, q) == near(on_rows("exp", exponents))


def test_expt_of_zero():
    exponents = [(2, 1, 0, 0), (0, 0, 0, 0)]
    assert on_rows("expt", np.zeros((2, 4)), exponents).tolist() == [[0, 0, 0, 0], [1, 0, 0, 0]]
