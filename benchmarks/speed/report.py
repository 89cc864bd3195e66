"""A line of the printed table."""

from collections.abc import Generator
from typing import NamedTuple, TypeAlias

HEADER = "| measure | from | result | target |\n|---|---|--:|---|"


class Row(NamedTuple):
    measure: str
    basis: str  # what the result was worked out from
    result: float
    unit: str = "×"
    least: float | None = None
    most: float | None = None

    @property
    def met(self) -> bool:
        return (self.least or 0) <= self.result <= (self.most or self.result)

    def __str__(self) -> str:
        bounds = (("at least", self.least), ("at most", self.most))
        target = "".join(f"{words} {bound:g}{self.unit}" for words, bound in bounds if bound)
        verdict = "" if self.met else ": MISSED"
        result = f"{self.result:.3g}{self.unit}"
        return f"| {self.measure} | {self.basis} | {result} | {target}{verdict} |"


Rows: TypeAlias = Generator[Row, None, None]


def ratio(
    measure: str, top: float, bottom: float, least: float | None = None, most: float | None = None
) -> Row:
    """Of two times in seconds."""
    return Row(measure, f"{top:.3g} s / {bottom:.3g} s", top / bottom, "×", least, most)
