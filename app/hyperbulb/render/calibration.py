"""Sends a few thousand pilot rays through the view, to learn how the others may march."""

from functools import cache
from typing import NamedTuple

import numpy as np

from hyperbulb.render.bound_scene import BoundScene, Hits, RayGrid
from hyperbulb.render.stepping import Errors, Stepping, Trust, brisk, choose_stepping, ladder, wary

_RAYS = 1600  # about ten of them overshoot at the share that is allowed
_DUST_RAYS = 600  # likewise, since a dust is allowed more


class Calibration(NamedTuple):
    stepping: Stepping
    hits: Hits


def first_look(bound: BoundScene) -> tuple[Hits, RayGrid]:
    """Wary rays over the whole image, and the part of it that is worth a closer look."""
    prepared, (width, height) = bound.prepared, bound.view.size
    grid = _spread(0, 0, width, height, _RAYS // 2)
    rungs = ladder(prepared.compiled, prepared.scene.render)
    hits = bound.cast(grid, brisk(rungs) if prepared.compiled.growth.steady else wary(rungs))
    rows, columns = np.nonzero(np.isfinite(hits.depth))
    if not len(rows) or bound.view.flat:
        return hits, _spread(0, 0, width, height, _RAYS)
    left = max(columns.min() - 1, 0) * grid.cell_width
    top = max(rows.min() - 1, 0) * grid.cell_height
    right = min(columns.max() + 2, grid.columns) * grid.cell_width
    bottom = min(rows.max() + 2, grid.rows) * grid.cell_height
    return hits, _spread(left, top, right - left, bottom - top, _RAYS)


def calibrate(bound: BoundScene, overview: Hits, grid: RayGrid) -> Calibration:
    prepared, view = bound.prepared, bound.view
    seen = np.sort(overview.depth[np.isfinite(overview.depth) & (overview.depth > 0)])
    nearest, usual = seen[[0, len(seen) // 2]].tolist() if len(seen) else [view.distance] * 2
    pixel = float(view.width_at(usual))
    trust = Trust.of(prepared.compiled, prepared.scene, pixel)
    if trust.tolerance is not None:
        size = (grid.columns * grid.cell_width, grid.rows * grid.cell_height)
        grid = _spread(grid.left, grid.top, *size, _DUST_RAYS)

    @cache
    def cast(stepping: Stepping, cones: bool) -> Hits:
        return bound.cast(grid, stepping, cones)

    def errors_of(stepping: Stepping, reference: Stepping) -> Errors:
        truth, depth = cast(reference, False), cast(stepping, True).depth
        errors = Errors.of(depth, truth.depth, view.width_at(np.minimum(depth, truth.depth)))
        return errors._replace(steps=float(truth.steps.mean()) * view.size[0] * view.size[1])

    scale = max(nearest / view.distance, 1.0)
    rungs = [r._replace(scale=scale) for r in ladder(prepared.compiled, prepared.scene.render)]
    stepping = choose_stepping(rungs, trust, errors_of)
    return Calibration(stepping, cast(stepping, len(rungs) > 1))


def metering_grid(size: tuple[int, int], aspect: float) -> RayGrid:
    """Over what a picture of this height but another shape would show."""
    width, height = size
    return _spread((width - aspect * height) / 2, 0, aspect * height, height, _RAYS // 4)


def _spread(left: float, top: float, width: float, height: float, rays: int) -> RayGrid:
    columns = min(max(round((rays * width / height) ** 0.5), 1), rays)
    rows = max(rays // columns, 1)
    return RayGrid(left, top, width / columns, height / rows, columns, rows)
