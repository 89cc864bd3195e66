import pytest

from tests.formula_translator.tools import printed, run


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("2^-1*4", 2),
        ("2^-2^2", 1 / 16),
        ("2*-3", -6),
        ("1 - -+-1", 0),
        ("8 - 3 - 2", 3),
        ("8 / 4 / 2", 1),
        ("2 * 7 % 4", 2),
        ("1 + 7 % 4", 4),
        ("1 + 1 < 3", 1),
        ("2 == 2 < 3", 0),
        ("3 && 2 == 2", 1),
        ("1 || 0 && 0", 1),
        ("0 || 0 ? 2 : 3", 3),
        ("1 ? 2 : 0 ? 3 : 4", 2),
        ("1 ? 0 ? 2 : 3 : 4", 3),
        ("1 ? 2 : 3 + 4", 2),
        (".5 + 5. + 1e1 + 1E-1", 15.6),
    ],
)
def test_precedence_is_that_of_c_with_powers_on_top(text, expected):
    assert run(f"q = {text};") == (expected, 0, 0, 0)


@pytest.mark.parametrize(
    "text",
    [
        "a = 1; f = a + 2",
        "a = 1\nf = a + 2\n",
        "a = 1\rf = a\r+ 2",
        "a = 1 // one\r\nif (a) { f = 3 }",
        "a = 1\n@beginloop\nf = a + 2;;",
        "if (0) {} else if (0) {}\nelse { f = 3; };",
        "f = /* a\nb = */ 3 // /* not a block",
    ],
)
def test_a_semicolon_may_be_missing_where_the_meaning_is_plain(text):
    assert run(text) == (3, 0, 0)


def test_a_bracketed_number_takes_a_unit():
    assert printed("(1/2)i - (3/4)k + ½j") == "(1/2)i+(1/2)j-(3/4)k"
