from pathlib import Path
from typing import Annotated

import typer

from hyperbulb.cli.console import say
from hyperbulb.cli.options import complete_preset
from hyperbulb.errors import InputError


def presets(
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="Print this one.", autocompletion=complete_preset),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="OUT", help="Copy it to a new file or into a folder."
        ),
    ] = None,
    palettes: Annotated[bool, typer.Option("--palettes", help="List palettes instead.")] = False,
) -> None:
    """List the presets, or copy one out to edit."""
    from hyperbulb.files import write_text
    from hyperbulb.scene.presets import find_preset, preset_names, preset_summary, preset_text

    if palettes:
        from hyperbulb.scene.palette import palette_names, palette_summary

        _list({palette: palette_summary(palette) for palette in palette_names()})
    elif name is None and output is not None:
        raise InputError(
            "say which preset to copy, as in `hyperbulb presets mandelbulb -o my.toml`"
        )
    elif name is None:
        _list({preset: preset_summary(preset) for preset in preset_names()})
    elif output is None:
        print(preset_text(name), end="")
    else:
        text = preset_text(name)
        path = output / f"{find_preset(name)}.toml" if output.is_dir() else output
        if path.exists():
            raise InputError(
                f"{path}: is there already, and may hold your edits; pick another name"
            )
        write_text(path, text)
        say(f"Wrote {path}")


def _list(summaries: dict[str, str]) -> None:
    width = max(map(len, summaries))
    for name, summary in summaries.items():
        print(f"{name:{width}}  {summary}")
