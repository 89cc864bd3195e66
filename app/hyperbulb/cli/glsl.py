from collections.abc import Sequence

import click

from hyperbulb.cli import options


@click.command(epilog=options.INPUT_HELP)
@options.scene
@click.option("--whole", is_flag=True, help="Print the entire shader.")
def glsl(input: str | None, expression: str | None, overrides: Sequence[str], whole: bool) -> None:
    """Print the GLSL that the formula compiles to. Needs no GPU."""
    scene = options.scene_from_options(input, expression, overrides)

    from hyperbulb.render.describe import scene_glsl

    print(scene_glsl(scene, whole).rstrip("\n"))
