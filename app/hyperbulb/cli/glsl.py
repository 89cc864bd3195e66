from hyperbulb.cli import options


def glsl(
    input: options.Input = None,
    expression: options.Expression = None,
    overrides: options.Overrides = None,
) -> None:
    """Print the GLSL that the formula compiles to. Needs no GPU."""
    scene = options.scene_from_options(input, expression, overrides)

    from hyperbulb.render.describe import scene_glsl

    print(scene_glsl(scene).rstrip("\n"))
