"""Parses TOML as people save and paste it, and names the usual slips."""

import re
import tomllib
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import Any

from formula_translator.errors import excerpt
from formula_translator.source import Source, Span
from hyperbulb.errors import InputError
from hyperbulb.files import MAX_TEXT_BYTES, plain_lines
from hyperbulb.scene.settings.keys import SettingError, shorten, takes_whole_number
from hyperbulb.scene.settings.values import separator_advice
from hyperbulb.scene.syntax.locate import STRING, Locator

MAX_NESTING = 16

_STRING_OR_COMMENT = re.compile(rf"({STRING}|#[^\n]*)", re.DOTALL)
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\xad", "")
    | dict.fromkeys("−–‑", "-")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
)
_TRUTH = re.compile(r"(=[ \t]*)(true|false)\b", re.IGNORECASE)
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)  # around code copied from Markdown
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_NUMBER = r"(?:.*[^\w.-])?([\w.-]+)\s*=\s*([-+]?\d+[,.' ]\d[\d,.' ]*(?<=\d))"
_SLIPS = (
    (r"=\s*#[0-9a-fA-F]{3}", 'a colour needs quotes, as in "#ff8800"'),
    (r"=[^\"']*((?<!\d)\.\d|\d\.(?!\d))", "a decimal point needs a digit on each side, as in 0.5"),
    (r"=\s*\"[^\"]*\\", "a backslash starts an escape here; use / or 'single quotes'"),
    (r"=\s*\"[^\"]*$", 'the quote is not closed; text of several lines needs """ at both ends'),
    (r"=\s*\[[^\"']*\d[ ;]+-?\d", "separate the numbers with commas; a decimal point is `.`"),
    (r"=\s*([(A-Za-z]|[-+]?[\d.]+[-+@ijkr])", 'text and values like "1+2i" need quotes'),
    (r"^\s*[\w.]+\s*:", "write `key = value`"),
)


class TomlError(InputError):
    """The text is not TOML."""

    line = 1


def parse_toml(text: str, name: str) -> tuple[dict[str, Any], str]:
    """The data, and the text as it was understood, which has the same lines."""
    if len(text) > MAX_TEXT_BYTES:
        raise InputError(f"{name}: is larger than the limit of {MAX_TEXT_BYTES >> 20} MB")
    text = plain_lines(text)
    _check_depth(text, name)
    try:
        try:
            return tomllib.loads(text), text
        except tomllib.TOMLDecodeError:
            text = _mend(text)
            return tomllib.loads(text), text
    except tomllib.TOMLDecodeError as error:
        raise _explain(str(error), text, name) from None
    except (ValueError, RecursionError):
        raise InputError(f"{name}: holds a number or a list too long to read") from None


def parse_toml_value(text: str) -> Any:
    """A TOML value, or else the text itself."""
    try:
        data, _ = parse_toml(f"value = {text}", "")
    except InputError:
        return text
    plain = isinstance(data["value"], int | float | str | list | dict)
    return data["value"] if plain and len(data) == 1 else text


def located(problem: str, text: str, name: str, offset: int) -> str:
    """A message with its place, and the line with a caret under it."""
    span = Span(Source(text, name), offset, offset)
    return f"{span.place}: {problem}\n{excerpt(span)}"


def _check_depth(text: str, name: str) -> None:
    """tomllib recurses into brackets, and takes quadratic time over a long dotted key."""
    bare = _STRING_OR_COMMENT.sub("x", text)
    depth = deepest = 0
    for bracket in re.findall(r"[][{}]", bare):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        deepest = max(deepest, depth)
    dots = max(run.count(".") for run in re.split(r"[\n,=;]", bare))
    if deepest > MAX_NESTING or dots > 4 * MAX_NESTING:
        raise InputError(f"{name}: lists and tables nest deeper than the limit of {MAX_NESTING}")


def _mend(text: str) -> str:
    """Undoes what web pages and word processors do, outside strings and comments."""
    parts = _STRING_OR_COMMENT.split(_FENCE.sub("", text))
    parts[::2] = (
        _TRUTH.sub(lambda match: match[0].lower(), part.translate(_LOOKALIKES))
        for part in parts[::2]
    )
    # Curly quotes around a colour: its # looked like the start of a comment.
    return re.sub(r'(?m)("#[0-9a-fA-F]{3,6})”', r'\1"', "".join(parts))


def _explain(message: str, text: str, name: str) -> TomlError:
    match = _PLACE.fullmatch(message)
    problem = shorten(match[1] if match else message, 120)
    problem = problem[:1].lower() + problem[1:]
    if match and match[2]:
        lines_before = text.split("\n")[: int(match[2]) - 1]
        offset = sum(len(line) + 1 for line in lines_before) + int(match[3]) - 1
    else:
        offset = text.rfind('"""') if text.count('"""') % 2 else len(text.rstrip())
    written = Source(text).place(offset).line_text[:400]
    if problem.startswith(("cannot overwrite", "cannot declare", "duplicate")):
        problem = "this key or table is given twice"
    elif written.rstrip().endswith(";") or written.lstrip().startswith("@"):
        problem = 'this looks like a formula: put it in `source = """…"""` or in a .frm file'
    elif advice := _number_advice(written, text[:offset]):
        problem = advice
    elif problem.startswith("unterminated string"):
        problem = "this text is never closed"
    else:
        problem = next((hint for slip, hint in _SLIPS if re.search(slip, written)), problem)
    error = TomlError(located(problem, text, name, offset))
    error.line = text.count("\n", 0, offset) + 1
    return error


def _number_advice(line: str, before: str) -> str | None:
    if not (number := re.match(_NUMBER, line)):
        return None
    brackets, table = (re.findall(r"(?m)^[ \t]*(\[\[?)([\w.]+)]", before) or [("", "")])[-1]
    key = ".".join(filter(None, (table, "0" * (brackets == "[["), number[1])))
    return separator_advice(number[2], takes_whole_number(key))


@contextmanager
def locating(document: Locator | None, unless: Container[str | int] = ()) -> Iterator[None]:
    """Gives a setting's error its file and line, `unless` its table was changed since."""
    try:
        yield
    except SettingError as error:
        if document is None or (error.path and error.path[0] in unless):
            raise
        if not (span := document.nearest(error.path)):
            raise InputError(f"{document.name}: {error}") from None
        raise InputError(located(str(error), document.text, document.name, span.key)) from None
