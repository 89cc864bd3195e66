"""Writes numbers so that the calculator reads them back as the same numbers."""

from collections.abc import Sequence
from decimal import Decimal

from formula_translator.ir.graph import Number
from formula_translator.syntax.numerals import UNITS


def real_text(x: Number) -> str:
    if isinstance(x, float):
        return repr(x + 0.0).removesuffix(".0")
    top, bottom = Decimal(x.numerator), Decimal(x.denominator)  # str() refuses long integers
    return f"{top}" if bottom == 1 else f"{top}/{bottom}"


def quaternion_text(components: Sequence[Number]) -> str:
    terms = []
    for x, unit in zip(components, ("", *UNITS), strict=True):
        size = real_text(-x if x < 0 else x)
        if unit:
            size = "" if size == "1" else f"({size})" if "/" in size else size
        if x:
            terms.append(f"{'-' if x < 0 else '+'}{size}{unit}")
    return "".join(terms).removeprefix("+") or "0"


def triplex_text(components: Sequence[Number]) -> str:
    if not any(components[1:]):
        return real_text(components[0])
    return f"({', '.join(map(real_text, components))})"
