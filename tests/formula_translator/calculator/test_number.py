"""The public Quaternion type."""

import copy
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

from formula_translator import FormulaError, Quaternion
from tests.formula_translator.tools import hamilton, near

P, Q = Quaternion(4, -3, 2, 6), Quaternion("4+5i-7j+9k")


@pytest.mark.parametrize(
    "arguments", [(3, 4), ("3+4i",), ("3i4",), (3 + 4j,), ([3, 4, 0],), (Quaternion(3, 4),)]
)
def test_ways_to_make_one(arguments):
    assert tuple(Quaternion(*arguments)) == (3, 4, 0, 0)


def test_operators():
    assert str(P * Q) == "-9+68i+37j+71k"
    assert tuple(Q * P) == hamilton(Q, P)
    assert [str(x) for x in (P + Q, P - Q, -P, +P)] == [
        "8+2i-5j+15k",
        "-8i+9j-3k",
        "-4+3i-2j-6k",
        "4-3i+2j+6k",
    ]
    assert P * Q / Q == P
    assert P**3 == P * P * P
    assert P**-1 * P == 1
    assert P.conjugate() * P == 65
    assert abs(P) == math.sqrt(65)


def test_other_numbers_on_either_side():
    j = Quaternion("j")
    assert (1j * j, j * 1j) == (Quaternion("k"), Quaternion("-k"))
    assert (2 - j, 2 / j, Fraction(1, 2) + j) == tuple(map(Quaternion, ["2-j", "-2j", "1/2+j"]))
    assert np.float64(2) * j == np.int64(1) * j + j
    assert sum([j, j]) == 2 * j
    assert tuple(math.e ** (j * math.pi)) == near((-1, 0, 0, 0))
    with pytest.raises(TypeError):
        j + "1"


def test_exactness_lasts_until_a_float_joins():
    assert [type(x) for x in Quaternion(2, 1) / 2] == [int, Fraction, int, int]
    assert (Quaternion(10) ** 50 + 1).w == 10**50 + 1
    assert (Quaternion(1) / 3 + 0.5).w == 1 / 3 + 0.5


def test_it_is_an_immutable_value():
    assert len({Quaternion(2), 2, Quaternion(2.0), Quaternion(0, 1), 1j, P}) == 3
    assert P != Q
    assert P != "4-3i+2j+6k"
    assert not Quaternion()
    assert pickle.loads(pickle.dumps(P)) == copy.deepcopy(P) == P
    assert repr(P / 3) == "Quaternion('4/3-i+(2/3)j+2k')"
    with pytest.raises(AttributeError):
        P.w = 1


def test_every_function_is_at_hand():
    assert Quaternion(-4).apply("sqrt") == 2j
    assert P.apply("MagSqr") == 65
    assert Quaternion("1+2i").apply("residue", "1+5i+2j", quotient="left").z == Fraction(-1, 2)


@pytest.mark.parametrize(
    ("action", "error", "words"),
    [
        (lambda: Quaternion("0,5"), FormulaError, "decimal comma"),
        (lambda: Quaternion(1, 2, 3, 4, 5), FormulaError, "this has 5"),
        (lambda: P / 0, ZeroDivisionError, "zero"),
        (lambda: P ** (9**9), OverflowError, "digits"),
        (lambda: Quaternion().apply("log"), ArithmeticError, "undefined"),
        (lambda: P.apply("sqr"), ValueError, "Did you mean `sqrt`"),
        (lambda: P.apply("gcd"), TypeError, r"gcd\(a, b\)"),
        (lambda: P.apply("cfloor"), ValueError, "complex"),
        (lambda: P.apply("gcd", Q, quotient="up"), ValueError, "right or left"),
        (lambda: Quaternion.decode([1], [1, 2]), ValueError, "1 radices and 2 digits"),
    ],
)
def test_refusals(action, error, words):
    with pytest.raises(error, match=words):
        action()
