import pytest

from formula_translator import FormulaError
from formula_translator.calculator.session import Calculator
from tests.formula_translator.tools import calc, printed


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1/3 + 1/6", "1/2"),
        ("2^100 + j", f"{2**100}+j"),
        ("(1+i)^-3", "-1/4-(1/4)i"),
        ("sqrt(9/4) + mag(3i+4j)", "13/2"),
        ("1/3 + 0.5", "0.8333333333333333"),
        ("0.1x + 0.2x", "3/10"),
        ("1r2 * 3i4j2k5", "3/2+2i+j+(5/2)k"),
        ("8i10j30k40-3i1k2", "5+9i+30j+38k"),
        ("¯3i4", "-3+4i"),
        ("-7/2 % 2", "-3/2"),
        ("5%3", "2"),
        ("2@0", "2"),
        ("(1,2,3)", "1+2i+3j"),
        ("[1 0 3.5 0] * k", "3.5i+k"),
        ("1e22 * i", "1e+22i"),
        ("-0.0", "0"),
        ("a = 2; b = a*j; b^2", "-4"),
        ("a = 2\na + 1", "3"),
        ("a = 2;", "2"),
        ("a = 0; if (a) { a = 1/a; } else { a = 5; } a", "5"),
        ("0 ? 1/0 : 2", "2"),
        ("encode([10, 10, 10], 123)", "[1, 2, 3]"),
        ("encode([0, 10], 17)", "[2, -3]"),
        ("decode(2, [1, 0, 1, 1])", "11"),
        ("r = [0, 60, 60]; d = encode(r, 4000); decode(r, d)", "4000"),
    ],
)
def test_results(text, expected):
    assert printed(text) == expected


@pytest.mark.parametrize("text", ["1/(8+3i+4j+5k)", "exp(1+2i-3k) / 1e30", "7^6000 * j"])
def test_what_is_printed_reads_back_the_same(text):
    assert calc(printed(text)) == calc(text)


def test_the_other_languages():
    assert printed("(1, 2, 3) / 2", "triplex") == "(1/2, 1, 3/2)"
    assert printed("|[3 4]| * i", "libquat") == "5i"


def test_variables_and_the_last_result_are_remembered():
    calculator = Calculator()
    lines = ["a = 1/3", "a * j", "// nothing", "ans * ans"]
    assert [str(calculator.calculate(line)) for line in lines] == ["1/3", "(1/3)j", "", "-1/9"]


def test_an_error_changes_nothing():
    calculator = Calculator()
    calculator.calculate("a = 1")
    for text in ("a = 2; 1/0", "a = 2; b = log(0); 3"):
        with pytest.raises(FormulaError):
            calculator.calculate(text)
    assert str(calculator.calculate("a + ans")) == "2"


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("1 + 1/0", 6, "divides by zero"),
        ("1 + 2*log(0)", 7, "`log(0)` is undefined or too large"),
        ("exp(1000)", 1, "undefined or too large"),
        ("1,5 + 2", 1, "decimal comma"),
        ("3i-1j2k1", 3, "ambiguous in an APL number"),
        ("-1r2i-1r2j1r2k-1r2", 6, "ambiguous in an APL number"),
        ("1 + 2@1", 6, "must be the whole text"),
        ("|3+4i|", 1, "`mag(...)`"),
        ("dotproduct(1, i)", 1, "vector quaternions"),
        ("cfloor(j)", 1, "complex numbers"),
        ("1; 2", 1, "only the last part"),
        ("a = 1; @beginloop; a", 8, "no loop"),
        ("1 + encode([2, 2], 3)", 5, "is a list"),
        ("encode([2, 2])", 1, "takes 2 arguments"),
        ("decode([1, 2], [1, 2, 3])", 1, "2 radices but 3 digits"),
        ("r = [0, 10]; encode(r, 5)", 21, "stored as numbers"),
    ],
)
def test_refusals(text, column, cause):
    with pytest.raises(FormulaError) as caught:
        calc(text)
    assert caught.value.column == column
    assert cause in str(caught.value)
