"""The `hyperbulb` command. Each subcommand is defined in the module of the same name."""

import sys
from collections.abc import Sequence
from importlib import import_module

import click

from hyperbulb.cli.console import say
from hyperbulb.cli.process import run_process
from hyperbulb.cli.watchdog import INTERRUPTED, start_watchdog
from hyperbulb.errors import HyperbulbError, InputError

COMMANDS = (
    "render",
    "view",
    "animate",
    "mesh",
    "mutate",
    "dive",
    "calc",
    "check",
    "glsl",
    "probe",
    "convert",
    "presets",
    "doctor",
    "completion",
)
_UNWATCHED = {"view", "calc", "doctor"}  # they talk as they go, and deal with Ctrl-C themselves
FAILED, BAD_INPUT = 1, 2


class _Commands(click.Group):
    """Imports only the command that was named, since start-up counts in every render."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"hyperbulb.cli.{cmd_name}"), cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            from hyperbulb.scene.settings.keys import nearest, shorten

            word, match = shorten(args[0]), nearest(args[0], COMMANDS)
            hint = f"did you mean `{match}`?" if match else f"try `hyperbulb view {word}`"
            raise InputError(f"there is no command `{word}`; {hint}")
        return super().resolve_command(ctx, args)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="hyperbulb", message="%(prog)s %(version)s")
def hyperbulb() -> None:
    """Type a formula, see the 3D fractal. Try: hyperbulb render mandelbulb -o bulb.png"""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    if _UNWATCHED.isdisjoint(sys.argv[1:2]):
        start_watchdog()
    run_process(lambda: run(sys.argv[1:]))


def run(arguments: Sequence[str]) -> int:
    """Runs a command line and returns its exit status."""
    try:
        status = hyperbulb.main(list(arguments) or ["--help"], "hyperbulb", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort as abort:
        say(str(abort.__cause__ or "") or "Interrupted.")
        return INTERRUPTED
    except Exception as error:
        return _report(error)
    return int(status or 0)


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
