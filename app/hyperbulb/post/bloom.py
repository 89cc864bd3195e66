"""Light spilling from bright parts.

The highlights are shrunk onto a grid whose size depends only on the image's shape, so a thumbnail
and a poster glow alike, and tiles can each add their share. A pyramid of blurs then spreads them.
"""

import math

from hyperbulb.gpu import PassCache, Rect, Texture
from hyperbulb.gpu.texture import side_like
from hyperbulb.post.hdr_image import HdrImage

_GRID_SIDE = 320  # of a square image
_GRID_LIMIT = 2048
_LEVELS = 6
_FALLOFF = 0.85  # each octave's weight against that of the finer one


def grid_size(size: tuple[int, int]) -> tuple[int, int]:
    stretch = math.sqrt(size[0] / size[1])
    width, height = (
        min(max(round(_GRID_SIDE * k), 1), _GRID_LIMIT) for k in (stretch, 1 / stretch)
    )
    return width, height


def grid_cells(part: Rect, size: tuple[int, int]) -> Rect:
    """The cells of the grid that a part of the image touches."""
    columns, rows = grid_size(size)
    left, top = part.x * columns // size[0], part.y * rows // size[1]
    right = -(-(part.x + part.width) * columns // size[0])
    bottom = -(-(part.y + part.height) * rows // size[1])
    return Rect(left, top, right - left, bottom - top)


def highlights(passes: PassCache, image: HdrImage, part: Rect, wrap: bool) -> Texture:
    """What `part` of the image adds to its `grid_cells`."""
    cells = grid_cells(part, image.size)
    layout = {
        "span": (part.x, part.y, part.x + part.width - 1, part.y + part.height - 1),
        "origin": image.region[:2],
        "first_cell": cells[:2],
        "cells": grid_size(image.size),
        "pixels": image.size,
    }
    narrow = passes.texture("narrow", (cells.width, part.height + cells.height - 1))
    passes.run("post/highlights", [narrow], image.uniforms | layout, {"ACROSS": True})
    small = passes.texture("highlights", (cells.width, cells.height), smooth=True, repeat=wrap)
    passes.run("post/highlights", [small], layout | {"light": narrow}, {"ACROSS": False})
    return small


def spread(passes: PassCache, grid: Texture) -> Texture:
    """The whole image's highlights, blurred at every scale. Their total is kept."""

    def level(name: str, size: tuple[int, int]) -> Texture:
        return passes.texture(name, size, smooth=True, repeat=grid.repeat)

    def half(side: int) -> int:
        return side_like(-(-side // 2), 3)

    pyramid = [grid]
    for n in range(_LEVELS):
        source = pyramid[-1]
        target = level(f"down {n}", (half(source.width), half(source.height)))
        step = {"source": source, "size": target.size, "reach": 0.9}
        passes.run("post/spread", [target], step | {"finer": source, "keep": 0.0})
        pyramid.append(target)
    halo, weight = pyramid.pop(), 1.0
    for n, finer in reversed(list(enumerate(pyramid))):
        weight = 1 + _FALLOFF * weight
        target = level(f"up {n}", finer.size)
        step = {"source": halo, "size": finer.size, "reach": 0.6}
        passes.run("post/spread", [target], step | {"finer": finer, "keep": 1 / weight})
        halo = target
    return halo
