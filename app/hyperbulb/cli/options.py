"""The arguments that several commands share."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hyperbulb.errors import InputError

if TYPE_CHECKING:
    from hyperbulb.scene.model import Scene


def _complete_key(incomplete: str) -> list[str]:
    from hyperbulb.scene.model import Scene
    from hyperbulb.scene.schema import settings

    tables = [table for table in settings(Scene) if table.kind == "table"]
    keys = [f"{table.key}.{setting.key}=" for table in tables for setting in settings(table.type)]
    return [key for key in keys if key.startswith(incomplete)]


def complete_preset(incomplete: str) -> list[str]:
    from hyperbulb.scene.presets import preset_names

    # With nothing to offer, the shell completes file names.
    return [name for name in preset_names() if incomplete and name.startswith(incomplete)]


Input = Annotated[
    str | None,
    typer.Argument(
        metavar="INPUT",
        help="A scene (.toml), a formula (.frm, .txt), a preset's name, or a PNG that we wrote.",
        show_default=False,
        autocompletion=complete_preset,
    ),
]
Expression = Annotated[
    str | None,
    typer.Option("-e", "--expression", metavar="TEXT", help="A formula, in place of INPUT's."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="table.key=VALUE",
        help="Change a setting, to a TOML value or a bare word. May be repeated.",
        autocompletion=_complete_key,
    ),
]
Size = Annotated[str | None, typer.Option("--size", metavar="WxH", help="The size in pixels.")]
Samples = Annotated[int | None, typer.Option("--samples", metavar="N", help="Samples a pixel.")]
Backend = Annotated[
    Literal["compute", "fragment"] | None,
    typer.Option("--backend", case_sensitive=False, help="Default: compute, where there is one."),
]
Device = Annotated[
    int | None, typer.Option("--device", metavar="N", help="A device's number from `doctor`.")
]
Resume = Annotated[bool, typer.Option("--resume", help="Go on from where a run was interrupted.")]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Share the work over a Dask cluster."),
]
AllGpus = Annotated[bool, typer.Option("--all-gpus", help="Share the work among the local GPUs.")]


def scene_from_options(
    input: str | None,
    expression: str | None = None,
    overrides: Sequence[str] | None = None,
    size: str | None = None,
    samples: int | None = None,
) -> "Scene":
    from hyperbulb.scene.edit import with_values
    from hyperbulb.scene.load import load_scene

    changes = {} if size is None else _size_settings(size)
    changes |= {} if samples is None else {"image.samples": samples}
    scene = load_scene(input, expression=expression, overrides=overrides or ())
    if not scene.formula.source.strip():
        where = "-e" if expression is not None else input
        raise InputError(f"{where}: there is no formula; a scene needs `source` under [formula]")
    return with_values(scene, changes) if changes else scene


def _size_settings(size: str) -> dict[str, int]:
    match = re.fullmatch(r"\s*(-?\d{1,20})\s*[xX×*]\s*(-?\d{1,20})\s*", size)
    if not match:
        raise InputError(
            f"--size takes a width and a height in pixels, as in 1920x1080, not `{size}`"
        )
    return {"image.width": int(match[1]), "image.height": int(match[2])}
