from typing import Annotated

import typer

from hyperbulb.cli import options
from hyperbulb.cli.console import progress_bar, warn


def animate(
    input: options.Input = None,
    *,
    output: Annotated[
        str,
        typer.Option(
            "-o", "--output", metavar="OUT", help="An .mp4, a .gif, or a folder/ of PNGs."
        ),
    ],
    expression: options.Expression = None,
    turntable: Annotated[
        bool, typer.Option("--turntable", help="Circle the solid once; needs no keyframes.")
    ] = False,
    frames: Annotated[
        int | None, typer.Option(metavar="N", help="Fit the whole film into this many frames.")
    ] = None,
    size: options.Size = None,
    samples: options.Samples = None,
    overrides: options.Overrides = None,
    backend: options.Backend = None,
    device: options.Device = None,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
    all_gpus: options.AllGpus = False,
) -> None:
    """Make a film from the scene's keyframes, or a turntable."""
    scene = options.scene_from_options(input, expression, overrides, size, samples)

    from hyperbulb.export.animation.film import render_film

    with progress_bar("Filming") as progress:
        render_film(
            scene,
            output,
            turntable=turntable,
            frames=frames,
            resume=resume,
            device=device,
            backend=backend,
            scheduler=scheduler,
            all_gpus=all_gpus,
            progress=progress,
            warn=warn,
        )
