"""The four figures by which a depth map is judged, and their limits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.accuracy.judge import Floats

TOLERANCE = 2  # pixels, sideways and in depth


class Figures(NamedTuple):
    drawn: float  # share of the solid's pixels that are drawn
    near: float  # share of the drawn pixels within the tolerance of the solid's
    stopped: float  # share of the rays that meet the solid and stop in time; a miss does not
    error: float  # median depth error, in pixel widths

    def failures(self) -> list[str]:
        passed = (self.drawn >= 0.99, self.near >= 0.98, self.stopped >= 0.98, self.error <= 4)
        return [name for name, good in zip(self._fields, passed, strict=True) if not good]


def compare(truth: Floats, ours: Floats, pixel_angle: float) -> Figures:
    solid, drawn = np.isfinite(truth), np.isfinite(ours)
    both = solid & drawn
    if not both.any():
        return Figures(0.0, 0.0, 0.0, np.inf)
    behind = depth_error(truth, ours, pixel_angle)[both]
    return Figures(
        drawn=float(both.sum() / solid.sum()),
        near=float(widened(solid)[drawn].mean()),
        stopped=float((behind <= TOLERANCE).sum() / solid.sum()),
        error=float(np.median(np.abs(behind))),
    )


def depth_error(truth: Floats, ours: Floats, pixel_angle: float) -> Floats:
    """How many pixel widths behind the true surface each ray stops."""
    with np.errstate(invalid="ignore"):
        return (ours - truth) / (truth * pixel_angle)


def widened(mask: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The pixels whose centres are within the tolerance of a pixel of the mask."""
    side = 2 * TOLERANCE + 1
    disc = np.hypot(*(np.mgrid[:side, :side] - TOLERANCE)) <= TOLERANCE
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(mask, TOLERANCE), (side, side))
    return np.asarray((windows & disc).any(axis=(2, 3)))
