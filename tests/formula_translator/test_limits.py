"""Each limit admits what it states, and refuses more with one of our own errors."""

import subprocess
import sys

import pytest

from formula_translator import FormulaError, limits
from formula_translator.ir.graph import Graph
from formula_translator.translate import translate
from tests.formula_translator.tools import calc, refusal, run

NESTINGS = {
    "brackets": lambda n: "f = " + "(" * n + "tp" + ")" * n,
    "calls": lambda n: "q = " + "abs(" * n + "qp" + ")" * n,
    "signs": lambda n: "f = " + "-" * n + "tp",
    "powers": lambda n: "q = qp" + "^1" * n,
    "choices": lambda n: "f = " + "n ? 1 : " * n + "tp",
    "blocks": lambda n: "if (n) {" * n + "f = tp;" + "}" * n,
    "bars": lambda n: "|" * n + "z + c" + "|" * n,
    "lists": lambda n: "[" * n + "c" + " 1]" * n,
}


@pytest.mark.parametrize("nested", NESTINGS.values(), ids=NESTINGS)
def test_nesting(nested):
    assert translate(nested(limits.MAX_NESTING - 2)).main
    assert "nested more than 128" in refusal(nested(limits.MAX_NESTING + 1)).message


def test_long_sums_and_else_if_chains_are_not_nesting():
    assert run("f = tp" + " + 1" * 1500) == (1500, 0, 0)
    chain = " else ".join(f"if (tp == {n}) {{ f = {n}*2; }}" for n in range(300))
    assert run(chain, (299, 0, 0)) == (598, 0, 0)


def test_text_size():
    text = "f = tp;".ljust(limits.MAX_CHARACTERS)
    assert run(text, (1, 2, 3)) == (1, 2, 3)
    assert "the limit is 100,000" in refusal(text + " ").message
    assert "the limit is 100,000" in refusal("f = " + "ﷺ" * 6000).message  # 18 letters each


def test_operations():
    text = "q = qp; @beginloop;" + "q = gcd(q, qp);" * 30
    assert "the limit is 20,000 operations" in refusal(text).message


def test_work_stops_at_the_budget_and_not_at_the_end():
    graph = Graph(budget=100)
    with pytest.raises(limits.LimitError):
        sum(range(10**9), graph.constant(0))


def test_history():
    assert "the limit is 64" in refusal(f"z_(n-{limits.MAX_HISTORY + 1})").message


@pytest.mark.parametrize("text", ["9^9^9", "(1/3)^9^9", "(1+i)^9^9", "1e100001x", "1e9999999999x"])
def test_exact_numbers(text):
    with pytest.raises(FormulaError, match="100,000 digits"):
        calc(text)


def test_an_exact_number_just_within_the_limit():
    assert calc("10^99999")[0] == 10**99999


def test_work_grows_in_proportion_to_the_text():
    def nodes(lines):
        body = "".join(
            f"a{n} = f^2 + {n}; if (a{n} > 1) {{ f = a{n} + tp; }}" for n in range(lines)
        )
        return len(translate(body).graph)

    assert nodes(100) - nodes(60) == nodes(60) - nodes(20)


def test_importing_the_package_loads_nothing_else():
    script = "import sys, formula_translator; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not [name for name in loaded if name.startswith(("numpy", "formula_translator."))]
