import pytest

from tests.fuzz.shaders import accepted_formulas, complaints

AWKWARD = [
    "float = tp; main = float; gl_x = main; x__y = gl_x; _ = x__y; θ = _; real = θ; point = real;"
    "orbit = point; @beginloop; vec3 = vec3 + orbit; gl_x = gl_x * vec3; main = main + gl_x;"
    "_ = _ + main; θ = θ + _; x__y = x__y + θ; in = in + x__y; float = float + in; f = float^2;",
    "f = f^2 + tp * 1e308 + (1e-320, log(0), realsqrt(-1));",
    "test = 0;",
]


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("text", AWKWARD, ids=["GLSL's words", "extreme constants", "nothing"])
def test_an_awkward_formula_compiles(text, precision):
    assert complaints("triplex", text, precision) == ""


def test_a_few_random_formulas_compile():
    for precision, case in zip(["single", "double"] * 3, accepted_formulas(), strict=False):
        assert complaints(*case, precision) == "", case
