from pathlib import Path
from typing import Annotated

import typer

from hyperbulb.cli import options
from hyperbulb.cli.console import progress_bar, warn


def render(
    input: options.Input = None,
    *,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="OUT", help="A .png, .jpg or .exr file.")
    ],
    expression: options.Expression = None,
    size: options.Size = None,
    samples: options.Samples = None,
    overrides: options.Overrides = None,
    time: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Draw this moment of the scene's film.")
    ] = None,
    depth: Annotated[
        Path | None, typer.Option(metavar="D.npy", help="Also save each pixel's distance.")
    ] = None,
    stats: Annotated[
        Path | None, typer.Option(metavar="S.json", help="Also save the device and timings.")
    ] = None,
    backend: options.Backend = None,
    device: options.Device = None,
    tile: Annotated[int | None, typer.Option(metavar="N", help="Pixels along a tile.")] = None,
    resume: options.Resume = False,
    scheduler: options.Scheduler = None,
    all_gpus: options.AllGpus = False,
) -> None:
    """Draw a picture."""
    scene = options.scene_from_options(input, expression, overrides, size, samples)

    from hyperbulb.export.still import render_still

    with progress_bar("Rendering") as progress:
        if time is not None:
            from hyperbulb.export.animation.film import moment_of

            scene = moment_of(scene, time, device=device, backend=backend)
        render_still(
            scene,
            output,
            device=device,
            backend=backend,
            depth=depth,
            stats=stats,
            tile=tile,
            resume=resume,
            scheduler=scheduler,
            all_gpus=all_gpus,
            progress=progress,
            warn=warn,
        )
