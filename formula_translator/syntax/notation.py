"""Reads a recurrence as books print it: `z → z^8 + c`, `f(z) = …` or `z_{n+1} = z_n^{8} + c`."""

import re

_SPACE = r"(?:\s++|//[^\r\n]*+)*+"
_ARROW = r"->|=>|:=|→|↦|⟼|⟶|←|\\(?:mapsto|to|rightarrow|leftarrow|gets)\b"
_EQUALS = rf" *(?P<sign>{_ARROW}|=(?![=<]))"
_HEADS = (
    rf"(?P<name>[^\W\d]\w*+) *(?P<sign>{_ARROW})",
    rf"(?P<name>[^\W\d_])_?[({{\[]?(?P<index>[nk]) ?\+ ?1[)}}\]]?{_EQUALS}",
    rf"(?P<name>[^\W\d_])['′]{_EQUALS}",
    rf"[^\W\d_]\((?P<name>[^\W\d_])\){_EQUALS}",
)
_PLAIN_START = rf"{_SPACE}(?:\w++ *=(?!>)|function \w)"
_LATEX_FRAME = re.compile(r"\s*+(?:\$++([^$]++)\$++|\{\\displaystyle(.*)\})\s*+")


def as_assignment(text: str) -> str:
    """The text with `z = …` for such a beginning. Every character keeps its offset."""
    text = _without_latex(text)
    if re.match(_PLAIN_START, text):  # spares nearly every run from compiling the patterns
        return text
    for pattern in _HEADS:
        if found := re.match(f"{_SPACE}(?P<head>{pattern})", text):
            break
    else:
        return text
    name, rest = found["name"], text[found.end() :]
    head = [" "] * len(found["head"])
    for start, word in ((found.start("name"), name), (found.start("sign"), "=")):
        start -= found.start("head")
        head[start : start + len(word)] = word
    if index := found.groupdict().get("index"):
        current = rf"\b{name}_?(?:{index}\b|\({index}\)|\{{{index}\}}|\[{index}\])"
        rest = re.sub(current, lambda term: name.ljust(len(term[0])), rest)
    return text[: found.start("head")] + "".join(head) + rest


def _without_latex(text: str) -> str:
    """None of this is valid otherwise, so no formula changes its meaning."""
    if found := _LATEX_FRAME.fullmatch(text):
        group = found.lastindex or 0
        text = (" " * found.start(group) + found[group]).ljust(len(text))
    text = re.sub(r"(?<=\^)\{([^{}\n]*+)\}", r"(\1)", text)
    return re.sub(r"\\(?:cdot|times)\b", lambda sign: "*".ljust(len(sign[0])), text)
