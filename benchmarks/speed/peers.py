"""Hyperbulb beside Mandelbulber and POV-Ray, on the same solids from the same cameras."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.speed import programs
from benchmarks.speed.programs import SCENES, Run, Size
from benchmarks.speed.report import Row, Rows, ratio

_DOUBLE = ["--set", "render.precision=double"]


def bulb(runs: int) -> Rows:
    theirs, ours, double, overlap = _race(programs.mandelbulber, "bulb9.toml", (1280, 720), runs)
    yield Row("bulb: silhouettes", "intersection over union", overlap, "", least=0.96)
    yield ratio("bulb: Mandelbulber's process / our frame", theirs.process, ours.frame, 60)
    yield ratio("the same, with ours in double", theirs.process, double.frame)
    yield ratio("bulb: process / process", theirs.process, ours.process, 12)
    theirs, ours, _, _ = _race(programs.mandelbulber, "bulb9.toml", (2560, 1440), runs)
    yield ratio("the same at 2560 × 1440", theirs.process, ours.process, 25)


def julia(runs: int) -> Rows:
    theirs, ours, double, overlap = _race(programs.povray, "julia.toml", (1280, 720), runs)
    yield Row("Julia: silhouettes", "intersection over union", overlap, "", least=0.96)
    yield ratio("Julia: POV-Ray's trace / our frame", theirs.frame, ours.frame, 8)
    yield ratio("the same, with ours in double", theirs.frame, double.frame)
    yield ratio("Julia: process / process", theirs.process, ours.process, 1.5)


def _race(
    peer: Callable[[Size, Path], Run], scene: str, size: Size, runs: int
) -> tuple[Run, Run, Run, float]:
    """Medians for the peer, for us and for us in double; and how the silhouettes overlap."""
    with tempfile.TemporaryDirectory() as name:
        theirs, ours, depth = (Path(name) / file for file in ("peer.png", "ours.png", "depth.npy"))

        def render(*options: str | Path) -> Run:
            return programs.hyperbulb(SCENES / scene, size, ours, options)

        # These two also fill the driver's shader cache, as a user's first picture does.
        render("--depth", depth)
        render(*_DOUBLE)
        # In turns, so that a drift in the machine's speed falls on all alike.
        rounds = [(peer(size, theirs), render(), render(*_DOUBLE)) for _ in range(runs)]
        overlap = programs.overlap(programs.peer_silhouette(theirs), np.isfinite(np.load(depth)))
    a, b, c = (Run(*map(median, zip(*each, strict=True))) for each in zip(*rounds, strict=True))
    return a, b, c, overlap
