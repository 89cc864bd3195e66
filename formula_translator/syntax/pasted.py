"""Turns what comes with text pasted from a web page or a PDF into what a keyboard would give."""

import re
import unicodedata
from collections.abc import Sequence

_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+")
_PLAIN = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("×·⋅∙∗•✕⨯", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    "≠": "!=",
    "ˆ": "^",
    "∣": "|",
    "¯": "¯",  # APL's minus sign, which normalising would take apart
}


def tidy(text: str) -> tuple[str, Sequence[int]]:
    """The plain text, and the original offset of each of its characters and of its end."""
    if text.isascii():
        return text, range(len(text) + 1)
    pieces = [_plain(character) for character in text]
    for power in _SUPERSCRIPTS.finditer(text):
        pieces[power.start()] = "^(" + pieces[power.start()]
        pieces[power.end() - 1] += ")"
    offsets = [offset for offset, piece in enumerate(pieces) for _ in piece]
    return "".join(pieces), [*offsets, len(text)]


def _plain(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.category(character) == "Cf":  # zero-width spaces, byte-order marks and the like
        return ""
    normal = unicodedata.normalize("NFKC", character)  # ligatures, italics, odd spaces
    plain = "".join(_PLAIN.get(part, part) for part in normal)
    return f"({plain})" if "⁄" in normal else plain  # ½ is one operand
