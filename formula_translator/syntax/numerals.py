"""How numbers are spelled: `2.5e3`, `4j`, and APL's `1r2`, `¯3` and `3i4j2k5x`."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from formula_translator.errors import FormulaError, quoted
from formula_translator.ir.graph import Number
from formula_translator.limits import MAX_DIGITS
from formula_translator.source import Span

UNITS = "ijk"
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+¯]?[0-9]+)?"
REAL = rf"¯?{DECIMAL}(?:r¯?{DECIMAL})?"
APL = rf"{REAL}(?:i{REAL})?(?:j{REAL})?(?:k{REAL})?x?"

_APL_PART = re.compile(rf"([ijk]?)({REAL})")


def read_numeral(text: str, span: Span) -> tuple[Number, ...]:
    """The components of an APL number, or of a real with a unit after it."""
    if text[-1] in UNITS:
        return (0,) * position_of(text[-1]) + (read_real(text[:-1], span),)
    exact = text.endswith("x")
    parts = {
        position_of(unit): read_real(real, span, exact) for unit, real in _APL_PART.findall(text)
    }
    return tuple(parts.get(index, 0) for index in range(max(parts) + 1))


def position_of(unit: str) -> int:
    return UNITS.index(unit) + 1 if unit else 0


def read_real(text: str, span: Span, exact: bool = False) -> Number:
    """Whole numbers and ratios are exact; decimals are floats unless `exact`."""
    text = text.replace("¯", "-")
    top, ratio, bottom = text.partition("r")
    if ratio:
        divisor = _read_exact(bottom, span)
        if not divisor:
            raise FormulaError(f"{quoted(span.text)} divides by zero", span)
        return _read_exact(top, span) / divisor
    if exact or text.lstrip("+-").isdigit():
        return _read_exact(text, span)
    if math.isinf(float(text)):
        raise too_large(span)
    return float(text)


def too_large(span: Span) -> FormulaError:
    return FormulaError(f"{quoted(span.text)} is too large: the limit is about 1.8e308", span)


def ambiguous_minus(span: Span) -> FormulaError:
    advice = "Give each negative part APL's own minus sign, as in `¯1i¯5`, or write `-1-5i`."
    return FormulaError("`-` is ambiguous in an APL number", span, advice)


def paired_commas(span: Span) -> FormulaError | None:
    """The error for `(0,5, 1,5)`, which could be four components but is spaced as two."""
    paired = re.fullmatch(r"[(\[] *-?[0-9]+,[0-9]+, +-?[0-9]+,[0-9]+ *[)\]]", span.text.strip())
    return decimal_comma(span) if paired else None


def decimal_comma(span: Span) -> FormulaError | None:
    """The error for a comma between two digits in the span, if there is one."""
    found = re.search(r"(?<![\w.])[0-9]+,[0-9]+(?![0-9.])", span.text)
    if not found:
        return None
    return FormulaError(
        f"{quoted(found[0])} looks like a number with a decimal comma",
        Span(span.source, span.start + found.start(), span.start + found.end()),
        f"Decimals are written with a point: {quoted(found[0].replace(',', '.'))}.",
    )


def _read_exact(text: str, span: Span) -> Fraction:
    exponent = text.lower().partition("e")[2].lstrip("+-")
    if len(exponent) > 9 or len(text) + int(exponent or 0) > MAX_DIGITS:
        raise FormulaError(f"an exact number may have at most {MAX_DIGITS:,} digits", span)
    return Fraction(Decimal(text))  # int() refuses long digit strings
