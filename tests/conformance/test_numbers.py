"""shaders/numbers against the C library."""

import numpy as np
import pytest
from numpy import inf, nan, pi

from tests.conformance.harness import PRECISIONS, rounded, run_glsl

pytestmark = pytest.mark.parametrize("precision", PRECISIONS)

RELATIVE_ERROR = {"single": 2e-6, "double": 2e-15}

SMOOTH = {
    "real_exp(x)": lambda x, y: np.exp(x),
    "real_log(abs(x))": lambda x, y: np.log(abs(x)),
    "real_log1p(abs(x))": lambda x, y: np.log1p(abs(x)),
    "real_log1p(y / 4.0)": lambda x, y: np.log1p(y / 4),
    "real_sin(x)": lambda x, y: np.sin(x),
    "real_cos(x)": lambda x, y: np.cos(x),
    "real_sinh(x)": lambda x, y: np.sinh(x),
    "real_cosh(x)": lambda x, y: np.cosh(x),
    "real_atan2(y, x)": lambda x, y: np.arctan2(y, x),
    "real_pow(abs(x), y / 8.0)": lambda x, y: abs(x) ** (y / 8),
    "real_sqrt(abs(x))": lambda x, y: np.sqrt(abs(x)),
}

EDGES = {
    "real_atan2(x, y)": [
        *[(x, y, 0) for x in (0.0, -0.0) for y in (0.0, -0.0, 1)],
        *[(0.0, -1, pi), (-0.0, -1, pi), (-1, 0, -pi / 2), (1, inf, 0), (inf, inf, pi / 4)],
        *[(nan, 1, nan), (1, nan, nan)],
    ],
    "real_pow(x, y)": [(0, 2, 0), (0, 0, 1), (0, -1, inf), (inf, 0, 1), (-2, 0.5, nan)],
    "real_log(x)": [(1, 0, 0), (0, 0, -inf), (-1, 0, nan), (inf, 0, inf), (nan, 0, nan)],
    "real_log1p(x)": [(0, 0, 0), (-1, 0, -inf), (-2, 0, nan), (1e-30, 0, 1e-30)],
    "real_exp(x)": [(0, 0, 1), (1000, 0, inf), (-1000, 0, 0), (-inf, 0, 0)],
    "real_sinh(x)": [(0, 0, 0), (-1000, 0, -inf), (1e-30, 0, 1e-30)],
    "real_cosh(x)": [(0, 0, 1), (-1000, 0, inf)],
    "real_round(x)": [(0.5, 0, 1), (2.5, 0, 3), (-2.5, 0, -3), (0.49999997, 0, 0), (1e30, 0, 1e30)],
    "real_fmod(x, y)": [
        *[(7, 3, 1), (-7, 3, -1), (7, -3, 1), (5.5, 2, 1.5), (1, 0, nan), (2, inf, 2)],
        *[(7 * k, k, 0) for k in range(1, 50)],
    ],
    "real(real_finite(x))": [(0, 0, 1), (-3e38, 0, 1), (inf, 0, 0), (-inf, 0, 0), (nan, 0, 0)],
}


def evaluated(device, precision, expressions, x, y):
    statements = "real x = given[0], y = given[1];\n" + "\n".join(
        f"result[{n}] = {expression};" for n, expression in enumerate(expressions)
    )
    results = run_glsl(device, precision, statements, [x, y], len(expressions))
    return dict(zip(expressions, results, strict=True))


def test_functions_keep_their_relative_accuracy(each_device, precision):
    random = np.random.default_rng(1)
    signs = random.choice([-1, 1], (2, 1500))
    x = np.concatenate([10 ** random.uniform(-8, 1.2, 1000), 1 + 10 ** random.uniform(-6, 0, 500)])
    x, y = rounded(signs * [x, 10 ** random.uniform(-6, 0.6, 1500)], precision)
    for expression, values in evaluated(each_device, precision, SMOOTH, x, y).items():
        # GLSL promises of its own sine and cosine no relative accuracy at their far zeros.
        builtin = precision == "single" and expression in ("real_sin(x)", "real_cos(x)")
        expected = SMOOTH[expression](x, y)
        scale = np.where(builtin & (abs(x) > 0.2), 1, abs(expected))
        assert (abs(values - expected) / scale).max() < RELATIVE_ERROR[precision], expression


def test_edge_cases_are_defined(each_device, precision):
    rows = [(expression, *case) for expression, cases in EDGES.items() for case in cases]
    _, x, y, _ = zip(*rows, strict=True)
    results = evaluated(each_device, precision, EDGES, x, y)
    for n, (expression, x, y, expected) in enumerate(rows):
        close = pytest.approx(expected, rel=RELATIVE_ERROR[precision], abs=0, nan_ok=True)
        assert results[expression][n] == close, (expression, x, y)


def test_the_whole_range_of_exponents(device, precision):
    reach = 0.99 * np.log(np.finfo(PRECISIONS[precision]).max) - 1
    x = rounded(np.linspace(-reach, reach, 301), precision)
    y = rounded(np.exp(x), precision)
    grown, shrunk = evaluated(device, precision, ["real_exp(x)", "real_log(y)"], x, y).values()
    np.testing.assert_allclose(grown, np.exp(x), rtol=5 * RELATIVE_ERROR[precision])
    np.testing.assert_allclose(shrunk, np.log(y), rtol=RELATIVE_ERROR[precision])
