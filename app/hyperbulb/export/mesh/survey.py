"""Finds the box that holds the solid, and foretells the size of its mesh, from coarse samples."""

from __future__ import annotations

import math

import numpy as np

from formula_translator.analysis.extent import Extent
from hyperbulb.errors import InputError
from hyperbulb.export.mesh.grid import Box, Grid
from hyperbulb.export.mesh.model import Mask
from hyperbulb.export.mesh.options import MeshOptions
from hyperbulb.export.mesh.sampler import Sampler
from hyperbulb.scene.model import Scene

_COARSE = 64
_ZOOMS = 4
_GROWTH = (0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.3, 0.3, 0.3, 0.3)  # shares of the box, in turn

ENDLESS = (
    "the solid has no end, so it cannot be closed: say how much of it to keep, "
    "with `--set render.bounds=2` or with clip.min and clip.max"
)
NOTHING = (
    "no sample fell in the solid: it is empty, cut away, or thinner than a cell. "
    "Try --thicken 1, a lower formula.maxit or a higher --resolution"
)


def search_box(scene: Scene, extent: Extent) -> Box:
    """Where to look for the solid."""
    if (kept := _kept_box(scene)).finite and not extent.bounded:
        box = kept
    elif extent.bounded or extent.empty:
        box = Box(extent.low, extent.high).grown(extent.radius).within(kept)
    else:
        raise InputError(ENDLESS)
    if (box.low >= box.high).any():
        raise InputError(NOTHING)
    return box


def solid_box(sampler: Sampler, scene: Scene, extent: Extent, options: MeshOptions) -> Box:
    """Closes in on what a coarse grid finds there."""
    box = search_box(scene, extent)
    for _ in range(_ZOOMS):
        grid = Grid.over(box, _COARSE)
        sampler.thicken(options.thicken * box.longest / max(options.resolution, _COARSE))
        occupied = np.argwhere(sampler.volume(grid))[:, ::-1]
        # The extent was found another way, and may know of parts that fall between the samples.
        found = Box(extent.low, extent.high) if extent.bounded else box
        if len(occupied):
            seen = Box(grid.place(occupied.min(axis=0)), grid.place(occupied.max(axis=0)))
            found = seen.joined(found) if extent.bounded else seen
        before, box = box, found.grown(grid.cell / 2).within(_kept_box(scene))
        if box.longest > 0.4 * before.longest:
            break
    return box


def closed_grid(sampler: Sampler, box: Box, options: MeshOptions) -> Grid:
    """Widens the box until the whole rim of its grid is empty, so that nothing is cut off."""
    for share in _GROWTH:
        grid = Grid.over(box, options.resolution)
        sampler.thicken(options.thicken * grid.cell)
        touched = np.array(
            [
                [sampler.layer(grid, end * (count - 1), axis).any() for end in (0, 1)]
                for axis, count in enumerate(grid.counts)
            ]
        )
        if not touched.any():
            return grid
        step = max(share * box.longest, grid.cell / 2)
        box = Box(box.low - step * touched[:, 0], box.high + step * touched[:, 1])
    raise InputError(ENDLESS)


def expected_faces(sampler: Sampler, box: Box, options: MeshOptions) -> float:
    """A surface's triangles multiply as a power of the resolution: 2 if smooth, 3 at the most."""
    coarse = min(options.resolution, _COARSE)
    sampler.thicken(options.thicken * box.longest / options.resolution)
    few, more = (_crossings(sampler.volume(Grid.over(box, n))) for n in (coarse // 2, coarse))
    power = min(max(math.log2((more + 1) / (few + 1)), 2), 3)
    return float(2 * more * (options.resolution / coarse) ** power)


def _crossings(solid: Mask) -> int:
    return sum(int(np.diff(solid, axis=axis).sum()) for axis in range(3))


def _kept_box(scene: Scene) -> Box:
    reach = np.full(3, scene.render.bounds or np.inf)
    clip = Box(np.array(scene.clip.min or -reach), np.array(scene.clip.max or reach))
    return clip.within(Box(-reach, reach))
