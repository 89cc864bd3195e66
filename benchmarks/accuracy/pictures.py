"""Side-by-side pictures: the judge's relief, ours, their difference, and our shaded render."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.accuracy.figures import TOLERANCE, depth_error, widened
from benchmarks.accuracy.judge import Floats

MAGNIFICATION = 3


def relief(depth: Floats, pixel_angle: float) -> Floats:
    """A depth map lit from the top left."""
    hit = np.isfinite(depth)
    widths = np.log(np.where(hit, depth, depth[hit].max(initial=1e-300))) / pixel_angle
    down, across = np.gradient(widths)
    light = (0.75 - 0.45 * across - 0.45 * down) / np.sqrt(1 + across**2 + down**2)
    return np.where(hit[..., None], 0.25 + 0.7 * light.clip(0, 1)[..., None], (0.05, 0.07, 0.15))


def difference(truth: Floats, ours: Floats, pixel_angle: float) -> Floats:
    """Red: not drawn. Orange: too far behind. Blue: early. Magenta: drawn far from the solid."""
    solid, drawn = np.isfinite(truth), np.isfinite(ours)
    behind = depth_error(truth, ours, pixel_angle)
    picture = np.zeros((*truth.shape, 3))
    picture[drawn] = (0.2, 0.3, 0.2)
    picture[solid] = (0.5, 0.5, 0.5)
    picture[behind < -4] = (0.3, 0.4, 0.8)
    picture[behind > TOLERANCE] = (1.0, 0.6, 0.0)
    picture[solid & ~drawn] = (1.0, 0.0, 0.0)
    picture[drawn & ~widened(solid)] = (1.0, 0.0, 1.0)
    return picture


def save_row(panels: Sequence[Floats], path: Path) -> None:
    row = np.hstack(panels).repeat(MAGNIFICATION, axis=0).repeat(MAGNIFICATION, axis=1)
    Image.fromarray((row.clip(0, 1) * 255).round().astype(np.uint8)).save(path)
