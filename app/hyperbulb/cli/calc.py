"""`hyperbulb calc`: a calculator for quaternions and triplex numbers. It needs no OpenGL."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from hyperbulb.cli.console import say, warn
from hyperbulb.errors import InputError

if TYPE_CHECKING:
    from formula_translator.calculator.session import Answer, Calculator

_HELP = """\
Type an expression, such as (1+2i)*(3-j) or exp(pi*k), or assign a variable: a = 1/3.
`ans` is the last result. `help NAME` explains a function; `quit` or Ctrl-D leaves."""


def calc(
    text: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TEXT]", help="An expression, or statements followed by one."),
    ] = None,
    language: Annotated[
        Literal["quaternion", "triplex", "libquat"],
        typer.Option(case_sensitive=False, help="The language of the text."),
    ] = "quaternion",
    quotient: Annotated[
        Literal["right", "left"],
        typer.Option(case_sensitive=False, help="The side on which quaternions divide."),
    ] = "right",
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a list of floats, one a component.")
    ] = False,
) -> None:
    """Calculate with quaternions or triplex numbers; with no TEXT, open a prompt."""
    from formula_translator.calculator.session import Calculator

    calculator = Calculator(language, quotient)
    if text is None:
        return _converse(calculator, as_json)
    for word in text:
        if word.startswith("--") and word[2:].partition("=")[0].isalpha() and len(text) > 1:
            raise InputError(f"no option {word}; there are --language, --quotient and --json")
    answer = calculator.calculate(" ".join(text))
    if answer.value is None:
        raise InputError("there is nothing to calculate; end the text with an expression")
    return _show(answer, as_json)


def _converse(calculator: Calculator, as_json: bool) -> None:
    """At a prompt a mistake is only reported. In a pipe it stops, as later lines build on it."""
    from formula_translator.errors import FormulaError

    interactive = sys.stdin.isatty()
    for line in _typed_lines() if interactive else _piped_lines():
        words = line.lower().split()
        if words in (["quit"], ["exit"]):
            break
        try:
            if words[:1] in (["help"], ["?"]) and len(words) <= 2 and "=" not in line:
                print(_help(calculator, words[1:]))
            elif words:
                _show(calculator.calculate(line), as_json)
        except (FormulaError, InputError) as error:
            if not interactive:
                raise
            say(str(error))


def _typed_lines() -> Iterator[str]:
    with suppress(ImportError):  # Windows has none, and its console keeps a history itself
        import_module("readline")
    say(_HELP)
    while True:
        try:
            yield input("> ")
        except KeyboardInterrupt:
            print()
        except EOFError:
            print()
            return


def _piped_lines() -> Iterator[str]:
    try:
        yield from (line.rstrip("\n") for line in sys.stdin)
    except UnicodeDecodeError:
        raise InputError(f"standard input is not {sys.stdin.encoding} text") from None


def _help(calculator: Calculator, names: list[str]) -> str:
    from formula_translator.library import BUILTINS

    functions = BUILTINS[calculator.language]
    if names and (function := functions.get(names[0])):
        return f"{function.signature}: {function.description}\n    {function.example}"
    return f"{_HELP}\nFunctions: {' '.join(sorted(functions))}"


def _show(answer: Answer, as_json: bool) -> None:
    for warning in answer.warnings:
        warn(warning)
    if answer.value is not None:
        print(json.dumps(_floats(answer.value)) if as_json else answer, flush=True)


def _floats(value: Any) -> Any:
    from formula_translator.ir.graph import as_float

    if isinstance(value, list | tuple):
        return [_floats(part) for part in value]
    if math.isinf(as_float(value)):
        raise InputError("the result is too large for a float; without --json it prints exactly")
    return as_float(value) + 0.0
