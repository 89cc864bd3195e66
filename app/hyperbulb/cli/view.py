"""`hyperbulb view`: the desktop viewer."""

from pathlib import Path
from typing import Annotated

import typer

from hyperbulb.cli import options

DEFAULT_PRESET = "mandelbulb"


def view(
    input: options.Input = None,
    expression: options.Expression = None,
    overrides: options.Overrides = None,
    backend: options.Backend = None,
    device: options.Device = None,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Log what the window shows, as lines of JSON."),
    ] = None,
) -> None:
    """Open a window in which to edit a formula and fly around it."""
    from hyperbulb.scene.load import load_scene
    from hyperbulb.viewer.app import run
    from hyperbulb.viewer.engine.wiring import Wiring
    from hyperbulb.viewer.state.document import Document

    if input is None and expression is not None:
        scene = load_scene(None, expression=expression, overrides=overrides or ())
        document = Document(scene, "untitled")
    else:
        input = input or DEFAULT_PRESET
        document = Document.open(input)
        document.history.record(load_scene(input, expression=expression, overrides=overrides or ()))
    run(document, Wiring(device, backend), Path(typer.get_app_dir("hyperbulb")), trace)
