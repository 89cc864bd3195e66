"""How a picture is cut into tiles, and which arrays each tile yields."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hyperbulb.export.execution.local import RenderRequest
from hyperbulb.export.formats.tile import Layout
from hyperbulb.gpu import Rect
from hyperbulb.post import Finish, denoise_apron, needs_aovs
from hyperbulb.post.bloom import grid_cells
from hyperbulb.post.processor import waits_in_half_floats
from hyperbulb.render.medium import is_medium
from hyperbulb.scene.model import Scene

MIN_TILE = 16
MAX_TILE = 8192
_WHOLE_SIDE, _WHOLE_AREA = 2048, 1920 * 1080  # up to here, tiles would only add overhead
_USUAL_TILE = 1280  # keeps a path-traced tile's textures to a few hundred megabytes

_HALF, _FLOAT = np.dtype("<f2"), np.dtype("<f4")
_PIXEL_TYPES: dict[Finish, np.dtype[Any]] = {
    "8-bit": np.dtype("u1"),
    "16-bit": np.dtype("<u2"),
    "linear": _HALF,
}


class Tiling(NamedTuple):
    request: RenderRequest
    finish: Finish
    tile: int  # the longest side that a tile may have
    depth: bool = False

    @property
    def scene(self) -> Scene:
        return self.request.scene

    @property
    def size(self) -> tuple[int, int]:
        return self.scene.image.width, self.scene.image.height

    @property
    def shape(self) -> tuple[int, int]:
        """Columns and rows of tiles."""
        return math.ceil(self.size[0] / self.tile), math.ceil(self.size[1] / self.tile)

    @property
    def tiles(self) -> int:
        return math.prod(self.shape)

    def rect(self, index: int) -> Rect:
        """Tiles go in reading order and are of near equal size, so that none is a sliver."""
        (width, height), (columns, rows) = self.size, self.shape
        row, column = divmod(index, columns)
        left, top = column * width // columns, row * height // rows
        return Rect(
            left, top, (column + 1) * width // columns - left, (row + 1) * height // rows - top
        )

    def bands(self) -> Iterator[range]:
        """The tiles of each row."""
        columns = self.shape[0]
        return (range(first, first + columns) for first in range(0, self.tiles, columns))

    def region(self, index: int) -> Rect:
        """What is rendered for a tile: with the apron that the denoiser looks into."""
        return self.rect(index).grown(denoise_apron(self.scene)).clipped(*self.size)

    @property
    def aovs(self) -> bool:
        return self.finish == "linear" or needs_aovs(self.scene)

    @property
    def defers_bloom(self) -> bool:
        """Bloom reaches across the picture, so tiles stay linear until the last is rendered."""
        return self.scene.image.bloom > 0 and self.tiles > 1

    def pixel_layout(self, index: int) -> Layout:
        """Of finished pixels."""
        rect = self.rect(index)
        channels = 4 if self.scene.image.transparent else 3
        return {"pixels": ((rect.height, rect.width, channels), _PIXEL_TYPES[self.finish])}

    def tile_layout(self, index: int) -> Layout:
        """Of a tile that has all its samples."""
        rect = self.rect(index)
        rows, columns = rect.height, rect.width
        layout = self.pixel_layout(index)
        if self.defers_bloom:
            cells = grid_cells(rect, self.size)
            layout = {
                "linear": (
                    (rows, columns, 4),
                    _HALF if waits_in_half_floats(self.finish) else _FLOAT,
                ),
                "highlights": ((cells.height, cells.width, 4), _FLOAT),
            }
        if self.finish == "linear":
            layout["normal"] = layout["albedo"] = ((rows, columns, 3), _HALF)
            layout["z"] = ((rows, columns, 1), _FLOAT)
        if self.depth:
            layout["depth"] = ((rows, columns, 1), _FLOAT)
        return layout

    def partial_layout(self, index: int) -> Layout:
        """Of the sums of a tile that is under way."""
        region = self.region(index)
        aovs = {"normal": 4, "albedo": 4, "squares": 4 if is_medium(self.scene) else 1}
        channels = {"light": 4} | (aovs if self.aovs else {})
        return {name: ((region.height, region.width, n), _FLOAT) for name, n in channels.items()}


def usual_tile(size: tuple[int, int], distributed: bool) -> int:
    """The tile size when none is asked for. Workers that share a picture need more to go round."""
    area = size[0] * size[1]
    if distributed:
        return 256 if area <= _WHOLE_AREA else 512
    return _WHOLE_SIDE if max(size) <= _WHOLE_SIDE and area <= _WHOLE_AREA else _USUAL_TILE
