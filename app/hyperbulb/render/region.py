"""The part of space that a scene's cuts, clip box and bounds leave."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyperbulb.render.camera import unit
from hyperbulb.scene.model import Scene


class Region(NamedTuple):
    planes: tuple[tuple[float, ...], ...]  # outward unit normal and offset
    bounds: float | None

    def keeps(self, points: NDArray[np.float64]) -> NDArray[np.bool_]:
        kept = np.ones(len(points), bool)
        for *normal, offset in self.planes:
            kept &= points @ normal <= offset
        if self.bounds is not None:
            kept &= np.linalg.norm(points, axis=1) <= self.bounds
        return kept


def region_of(scene: Scene) -> Region:
    planes = [(*unit(cut.normal).tolist(), cut.offset) for cut in scene.cuts]
    for sign, corner in ((-1.0, scene.clip.min), (1.0, scene.clip.max)):
        for axis, limit in enumerate(corner or ()):
            planes.append((*(sign * (axis == other) for other in range(3)), sign * limit))
    return Region(tuple(planes), scene.render.bounds)
