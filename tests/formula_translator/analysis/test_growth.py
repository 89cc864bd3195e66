import pytest

from formula_translator.analysis.growth import measure_growth
from formula_translator.translate import translate
from tests.formula_translator.tools import uniforms


@pytest.mark.parametrize(
    ("text", "kind", "rate"),
    [
        ("f = f^8 + tp;", "logarithmic", 8),
        ("f = f^2.5 + tp;", "logarithmic", 2.5),
        ("q = q^3 + q^2 + qp;", "logarithmic", 3),
        ("f = tp; @beginloop; f = 3 * abs(f) - (2, 2, 2);", "linear", 3),
        ("f = tp; @beginloop; f = -1.5 * f + tp;", "linear", 1.5),
        ("test = mag(tp) < 1;", "margin", 1),
        ("test = floor(mag(tp)) == 0;", "careful", 1),
    ],
)
def test_the_estimator_suits_how_an_orbit_runs_away(text, kind, rate):
    growth = measure_growth(translate(text), uniforms(maxit=12, bailout=4))
    assert (growth.kind, growth.rate) == (kind, pytest.approx(rate, rel=0.05))


@pytest.mark.parametrize(("radius", "returns"), [(2.0, False), (1.1, True)])
def test_an_orbit_of_the_mandelbrot_set_returns_only_from_within_radius_two(radius, returns):
    assert measure_growth(translate("z^2 + c"), uniforms(12, radius)).returns is returns
