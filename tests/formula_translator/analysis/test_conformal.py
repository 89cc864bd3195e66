import pytest

from formula_translator.analysis.conformal import is_conformal
from formula_translator.translate import translate
from tests.formula_translator.tools import uniforms

FOLDS = "f = 2 * clamp(f, (-1, -1, -1), (1, 1, 1)) - f; f = max(1 / magsqr(f), 1) * f;"
AT_THE_END = "n < maxit - 1 || abs(f.z) < 0.1"


@pytest.mark.parametrize(
    ("step", "test", "conformal"),
    [
        ("", AT_THE_END, True),
        ("f = (0.6 * f.x - 0.8 * f.y, 0.8 * f.x + 0.6 * f.y, f.z + 0.1);", AT_THE_END, True),
        ("f = (f.x, f.y, 1.5 * f.z);", AT_THE_END, False),
        ("f = n == 6 ? (f.x + f.y, f.y, f.z) : f;", AT_THE_END, False),
        ("", "n < 3 || abs(f.z) < 0.1", False),
        ("", "n < maxit - 1 || abs(f.z) < tp.x", False),
        ("", "mag(f) < 4", False),
    ],
    ids=["folds", "turn", "stretch", "late shear", "early test", "test of the point", "escape"],
)
def test_one_derivative_serves_only_an_even_stretch_that_is_tested_last(step, test, conformal):
    formula = translate(f"f = tp; @beginloop; {FOLDS} {step} test = {test};")
    assert is_conformal(formula, uniforms(maxit=8, bailout=4)) is conformal
