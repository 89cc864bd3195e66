"""Text as it comes from a web page or a PDF."""

import pytest

from tests.formula_translator.tools import refusal, run


@pytest.mark.parametrize(
    ("pasted", "typed"),
    [
        ("q = −qp – 1 — 2;", "q = -qp - 1 - 2;"),
        ("q = qp × j · k ⋅ i ∗ 3 ÷ 7;", "q = qp * j * k * i * 3 / 7;"),
        ("q = (qp ≤ 1, qp ≥ 1, qp ≠ 1, qp ≤ 0);", "q = (qp <= 1, qp >= 1, qp != 1, qp <= 0);"),
        ("\ufeffq\u00a0=\u2009q\u200bp\u202f+\u30001\u00ad;", "q = qp + 1;"),
        ("q = qp² − 2·qp⁻¹ + (qp + j)¹⁰ − qpⁿ⁺³;", "q = qp^2 - 2*qp^-1 + (qp + j)^10 - qp^(n+3);"),
        ("q = −qp²;", "q = -(qp^2);"),
        ("q = qp / ½ + qp^¼;", "q = qp / 0.5 + qp^0.25;"),
        ("𝑞 = ﬂoor(𝑞𝑝 * π)；", "q = floor(qp * pi);"),
        ("q = qp // one\u2028q = qˆ２", "q = qp^2;"),
        ("é = qp; θ = e\u0301; q = θ;", "q = qp;"),
    ],
)
def test_it_means_what_the_typed_text_does(pasted, typed):
    assert run(pasted, (1, 0.5, -2)) == run(typed, (1, 0.5, -2))


def test_a_fault_is_located_in_the_text_as_pasted():
    error = refusal("f = f²\u200b − ﬂoor(tp) ≤ wrong;")
    assert (error.column, error.span.text) == (22, "wrong")


def test_a_unit_after_a_superscript_does_not_join_the_exponent():
    assert refusal("q = qp + 10⁻³i;").message == "an operator is missing between `³` and `i`"
