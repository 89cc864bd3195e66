"""Brian Martin's libquat grammar: its examples, contexts and earlier iterates."""

import cmath
import math

import numpy as np
import pytest

from formula_translator.limits import MAX_HISTORY
from formula_translator.translate import translate
from tests.formula_translator.tools import hamilton, near, refusal, run

Z, C = 0.5 - 1.25j, -0.3 + 0.4j
Q = (1, 2, 3, 4)


def step(text, initial, point=(C.real, C.imag, 0.2), maxit=1, **options):
    return run(text, point, maxit, language="libquat", initial=initial, **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("z^2+c", Z * Z + C),
        ("z_(n)^2 + z_n", Z * Z + Z),
        ("[0 2]", 2j),
        ("[1 -2]", 1 - 2j),
        ("[1 - 2 3]", -1 + 3j),
        ("[re(z) (1)]", 0.5 + 1j),
        ("[|z| |c|]", complex(abs(Z), abs(C))),
        ("4.5", 4.5),
        ("i*i", -1),
        ("e + pi", math.e + math.pi),
        ("z - c", Z - C),
        ("2*z*c", 2 * Z * C),
        ("z/c", Z / C),
        ("3/z + z/4", 3 / Z + Z / 4),
        ("2^3^2", 512),
        ("2^0.5", math.sqrt(2)),
        ("z^-2", Z**-2),
        ("z^2.5", Z**2.5),
        ("2^z", 2**Z),
        ("z^c", Z**C),
        ("e^(i*pi)", -1),
        ("|-3|", 3),
        ("|z - |c||", abs(Z - abs(C))),
        ("||c| - z|", abs(Z - abs(C))),
        ("|z|*|c|", abs(Z * C)),
        ("re(z) + i*im(c) + im_i(z) + im_j(z)", Z.real + 1j * C.imag + Z.imag),
        *[
            (f"{name}(z)", getattr(cmath, name)(Z))
            for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        ],
    ],
)
def test_complex_examples(text, expected):
    assert complex(*step(text, "[0.5 -1.25]")) == near(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[1 0 3.5 0]", (1, 0, 3.5, 0)),
        ("c", (C.real, C.imag, 0.2, 0)),
        ("q*j", hamilton(Q, (0, 0, 1, 0))),
        ("j*q", hamilton((0, 0, 1, 0), Q)),
        ("q/k", hamilton(Q, (0, 0, 0, -1))),
        ("30/q", (1, -2, -3, -4)),
        ("q^3", hamilton(Q, hamilton(Q, Q))),
        ("|q|", (math.sqrt(30), 0, 0, 0)),
        ("[im_k(q) im_j(q) im_i(q) re(q)]", (4, 3, 2, 1)),
        ("im(q)", (2, 0, 0, 0)),
        ("e^(k*pi/2)", (0, 0, 0, 1)),
    ],
)
def test_quaternion_examples(text, expected):
    assert step(text, "[1 2 3 4]") == near(expected)


def test_the_first_iterate_is_zero_unless_given():
    assert run("z + 1", language="libquat") == (1, 0)
    assert step("z + 1", "2*c", (3, 4, 5)) == (7, 8)


@pytest.mark.parametrize("age", [1, 4, MAX_HISTORY])
def test_an_earlier_iterate_is_zero_before_the_first(age):
    iterates = [np.array([0.1, 0.2, 0.3, 0])]
    for n in range(age + 5):
        earlier = iterates[n - age] if n >= age else np.zeros(4)
        iterates.append(iterates[n] / 2 + hamilton(earlier, (0, 0, 1, 0)) + (n, 0, 0, 0))
        if n >= age - 1:
            result = step(f"q/2 + q_(n-{age})*j + n", "c", (0.1, 0.2, 0.3), n + 1)
            assert result == near(tuple(iterates[-1]))


def test_an_earlier_iterate_keeps_a_component_that_only_the_first_has():
    assert step("im(z_(n-2))", "[0 5]", maxit=3) == (5, 0)


@pytest.mark.parametrize(
    ("text", "initial", "flat"),
    [
        ("z^2 + c", "0", True),
        ("c*i", "0", True),
        ("z_(n-1)", "c", True),
        ("q^2 + c*i", "0", False),
        ("c*j", "0", False),
        ("c + 2k", "0", False),
        ("c", "[1 0 0 0]", False),
    ],
)
def test_a_complex_context_is_flat(text, initial, flat):
    formula = translate(text, "libquat", initial=initial)
    assert (formula.flat, len(formula.main)) == (flat, 2 if flat else 4)


@pytest.mark.parametrize(
    ("text", "initial", "places"),
    [
        ("z + q", "0", ("formula:1:5", "formula:1:1")),
        ("q^2 + [0 2]", "0", ("formula:1:7", "formula:1:1")),
        ("1 + z_(n-1)*j", "0", ("formula:1:13", "formula:1:5")),
        ("z^2", "[1 0 3.5 0]", ("initial:1:1", "formula:1:1")),
        ("z + quaternion(1, 2, 3, 4)", "0", ("formula:1:5", "formula:1:1")),
    ],
)
def test_mixed_contexts_are_refused_with_both_causes(text, initial, places):
    lines = str(refusal(text, "libquat", initial=initial)).splitlines()
    assert (lines[0].partition(": ")[0], lines[3].partition(": ")[0]) == places


@pytest.mark.parametrize("initial", ["z", "c + z_(n-1)"])
def test_the_first_iterate_cannot_read_an_iterate(initial):
    error = refusal("z^2", initial=initial)
    assert (error.file, error.suggestion) == ("initial", "It may use `c`, the point.")


def test_a_parameter_cannot_hide_the_point():
    assert step("c", "0", (1, 2, 0), params={"c": (9,)}) == (1, 2)
    assert "its own `c`" in translate("z^2 + c", params={"c": 1}).warnings[0]
