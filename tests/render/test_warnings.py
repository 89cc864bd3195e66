"""Likely slips are named without a device, and sound formulas are left in peace."""

import re

import pytest

import hyperbulb
from hyperbulb.render.compiled import compile_formula
from hyperbulb.render.prepared import settle
from hyperbulb.render.warnings import formula_warnings

BOX = "f = 2 * clamp(f, (-1,-1,-1), (1,1,1)) - f; f = 2 * f / clamp(magsqr(f), 0.25, 1) + tp;"
BULB = "f = f^8 + tp;"
METAL = {"material.metallic": 1}
NEWTON = {"formula.initial": "c"}


def warnings(formula, settings=None):
    scene = hyperbulb.from_formula(formula, settings or {})
    return formula_warnings(settle(scene, compile_formula(scene)))


@pytest.mark.parametrize(
    ("formula", "settings", "words"),
    [
        ("f = f^8 + tp; test = mag(f) > 4;", {}, "reversed"),
        ("q = q^2 + qp; test = 16 <= magsqr(q);", {}, "reversed"),
        ("f = f^2 + tp; test = abs(f.x) > 2 || abs(f.y) > 2 || abs(f.z) > 2;", {}, "reversed"),
        ("test = mag(tp) > 1;", {}, "reversed"),
        (BOX + "test = magsqr(f) < 9;", {}, "`test = mag(f) < "),
        ("z^2 + c", {"formula.bailout": 1}, "formula.bailout"),
        ("z - (z^3 - 1) / (3 * z^2)", NEWTON, '"limit"'),
        ("z - (z^3 - 1) / (3 * z^2) + c / 20", {"formula.initial": "1"}, '"limit"'),
        ("((z^2 + c - 1) / (2 * z + c - 2))^2", {}, '"convergence"'),
        (BULB, {"fog.scatter": 1}, "fog.density"),
        (BULB, METAL | {"material.transmission": 1}, "`metallic`"),
        (BULB, METAL | {"materials": [{"transmission": 1}]}, "`metallic`"),
        (BULB, {"trap_light.intensity": 1, "trap_light.iterations": [20, 30]}, "starts after"),
        (BULB, {"fog": {"density": 1, "source": "iteration", "iterations": [20, 30]}}, "fog.it"),
        (BULB, {"lights": [{"cone": 20}]}, "Give the light a `position`"),
        (BULB, {"ground.show": "water", "ground.height": 9}, "the camera is under it"),
    ],
)
def test_a_slip_is_named(formula, settings, words):
    (warning,) = warnings(formula, settings)
    assert words in warning


@pytest.mark.parametrize(
    ("formula", "settings"),
    [
        ("f = f^8 + tp;", {}),
        ("z^2 + c", {}),
        (BOX, {"formula.bailout": 20}),
        ("if (n < 5) { f = f^3 + tp; }", {"formula.maxit": 30}),
        ("test = mag(tp) > 1;", {"camera.position": [0.3, 0, 0], "camera.target": [0, 1, 0]}),
        ("test = mag(tp) > 1;", {"render.bounds": 2}),
        ("z - (z^3 - 1) / (3 * z^2)", NEWTON | {"colour.source": "limit"}),
        (BULB, {"fog.scatter": 1, "fog.density": 0.1}),
        (BULB, {"ground.show": "water", "fog.density": 0.1, "fog.iterations": [20, 30]}),
        (BULB, {"fog.scatter": 1, "animation.keys": [{"time": 1, "fog.density": 1}]}),
        (BULB, {"material.transmission": 1, "materials": [{"metallic": 1}]}),
        (BULB, METAL | {"materials": [{"transmission": 1, "metallic": 0}]}),
    ],
)
def test_a_sound_formula_brings_no_warning(formula, settings):
    assert warnings(formula, settings) == ()


def test_the_bailout_that_is_named_holds_the_corners_of_the_box():
    (warning,) = warnings(BOX)
    assert float(re.search(r"formula.bailout to (\d+)", warning)[1]) > 6 * 3**0.5
