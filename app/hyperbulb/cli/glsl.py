from typing import Annotated

import typer

from hyperbulb.cli import options


def glsl(
    input: options.Input = None,
    expression: options.Expression = None,
    overrides: options.Overrides = None,
    whole: Annotated[bool, typer.Option("--whole", help="Print the entire shader.")] = False,
) -> None:
    """Print the GLSL that the formula compiles to. Needs no GPU."""
    scene = options.scene_from_options(input, expression, overrides)

    from hyperbulb.render.describe import scene_glsl

    print(scene_glsl(scene, whole).rstrip("\n"))
