"""The `hyperbulb` command. Each subcommand is a function in the module of the same name."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from hyperbulb.cli.console import say
from hyperbulb.errors import HyperbulbError, InputError

COMMANDS = (
    "render",
    "view",
    "animate",
    "mesh",
    "calc",
    "check",
    "glsl",
    "probe",
    "presets",
    "doctor",
)
FAILED, BAD_INPUT = 1, 2


def main() -> None:
    # Our matrices are tiny, and starting a pool of BLAS threads costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))


def run(arguments: Sequence[str]) -> int:
    """Runs a command line and returns its exit status."""
    named = [name for name in COMMANDS if name in arguments[:1]]
    try:
        build_app(named or COMMANDS)(list(arguments) or ["--help"], prog_name="hyperbulb")
    except SystemExit as finished:
        return int(finished.code or 0)
    except Exception as error:
        return _report(error)
    return 0


def build_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    """Only the commands named are imported, since start-up counts in every render."""
    app = typer.Typer(
        add_completion=len(names) > 1,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_hyperbulb)
    for name in names:
        module = import_module(f"hyperbulb.cli.{name}")
        settings = getattr(module, "CONTEXT_SETTINGS", None)
        app.command(name, context_settings=settings)(getattr(module, name))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"hyperbulb {version('hyperbulb')}")
        raise typer.Exit


def _hyperbulb(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Type a formula, see the 3D fractal. Try: hyperbulb render mandelbulb -o bulb.png"""


def _report(error: Exception) -> int:
    from formula_translator.errors import FormulaError

    if isinstance(error, FormulaError):
        say(str(error))
        return BAD_INPUT
    if isinstance(error, HyperbulbError | OSError):
        say(f"error: {error}")
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    if isinstance(error, MemoryError):
        say("error: out of memory; try a smaller --size, --tile or --resolution")
        return FAILED
    raise error
