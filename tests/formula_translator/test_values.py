import math
from fractions import Fraction

import numpy as np
import pytest

from formula_translator import FormulaError
from formula_translator.values import parse_exact, parse_value
from tests.formula_translator.tools import near


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (2, (2,)),
        (1 - 2j, (1, -2)),
        ([1, 0.5, "1r4"], (1, 0.5, 0.25)),
        (np.array([1, 2], np.float32), (1, 2)),
        ("3-4i+5j+6k", (3, -4, 5, 6)),
        (" 6K − 4*I + 3 ", (3, -4, 0, 6)),
        ("+j", (0, 0, 1)),
        ("-i", (0, -1)),
        ("1e-3i", (0, 0.001)),
        ("1/2-(3/4)j", (0.5, 0, -0.75)),
        ("3i4j2k5", (3, 4, 2, 5)),
        ("3i1k2x", (3, 1, 0, 2)),
        ("¯1r2i¯5e¯1", (-0.5, -0.5)),
        ("1r2", (0.5,)),
        ("½", (0.5,)),
        ("[1 0 3.5 0]", (1, 0, 3.5, 0)),
        ("[1 -2]", (1, -2)),
        ("(1,2,3)", (1, 2, 3)),
        ("(1, 2, 3, 4)", (1, 2, 3, 4)),
        ("2@1", (2 * math.cos(1), 2 * math.sin(1))),
        ("2 @ 1 & 3", (2 * math.cos(1), 2 * math.sin(1), 0, 0)),
        ("2%1", (2, 0, 0)),
        ("-3@4%-5&6", (1.960930862590836, 0.64402874934921, 2.090433636949348, -0.608329131031199)),
    ],
)
def test_spellings(value, expected):
    assert parse_value(value) == near(expected, 1e-15)


def test_ratios_and_a_trailing_x_are_exact():
    assert parse_exact("1r3i0.1x") == (Fraction(1, 3), Fraction(1, 10))
    assert parse_exact("0.1") == (0.1,)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("0,5", "decimal comma"),
        ("0,5+1,5i", "decimal comma"),
        ("[0,5 1,5]", "decimal comma"),
        ("(0,5, 1,5)", "decimal comma"),
        ("(0,5, 1,5, 2)", "decimal comma"),
        ("1,2,3", "needs brackets"),
        ("1 2 3", "needs brackets"),
        ("-1i-5j-1k5", "ambiguous"),
        ("1/2i", "belongs to the divisor"),
        ("1+2i+3i", "given twice"),
        ("1r0", "divides by zero"),
        ("[1 2 3 4 5]", "this has 5"),
        ([], "this has 0"),
        (" ", "empty"),
        ("nan", "not a value"),
        ("1 000", "not a value"),
        ("1e999", "too large"),
        (10**400, "too large"),
        (math.inf, "finite"),
        ([1, math.nan], "finite"),
        (True, "real number"),
        (None, "real number"),
        ([[1, 2]], "real number"),
        (["2i"], "real number"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(value, cause):
    with pytest.raises(FormulaError, match=f"^params.c:1:[0-9]+: .*{cause}"):
        parse_value(value, "params.c")


def test_a_list_is_counted_before_its_items_are_read():
    with pytest.raises(FormulaError, match="this has 5"):
        parse_value("[1r0 1r0 1r0 1r0 1r0]")
