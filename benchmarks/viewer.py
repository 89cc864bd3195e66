"""How the viewer answers: frames a second while orbiting, and the time from an edit to its picture.

python -m benchmarks.viewer [--seconds 8] [--edits 7]

It runs the Mandelbulb in a real 1280 x 720 window under Xvfb, and needs xdotool.
"""

import argparse
import math
import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from tests.viewer.desktop import Viewer, display, settled

LEAST_FRAMES_A_SECOND = 20
MOST_EDIT_SECONDS = 0.5
_MOUSE_HERTZ = 125


def orbit(viewer: Viewer, seconds: float) -> float:
    """Counts only frames that put a picture from a new camera on the screen."""
    steps = ["mousemove", 640, 400, "mousedown", 1]
    for step in range(round(seconds * _MOUSE_HERTZ)):
        angle = 2 * step / _MOUSE_HERTZ
        place = round(640 + 250 * math.sin(angle)), round(400 + 100 * math.sin(2 * angle))
        steps += ["mousemove", *place, "sleep", 1 / _MOUSE_HERTZ]
    start = time.time()
    viewer.xdotool(*steps, "mouseup", 1)
    end = time.time()
    viewer.wait_for(lambda state: state["time"] > end and settled(state))
    frames = [
        state
        for before, state in pairwise(viewer.states)
        if start < state["time"] < end and state["picture"]["camera"] != before["picture"]["camera"]
    ]
    rate = len(frames) / (end - start)
    width, height = statistics.median_low(state["picture"]["size"] for state in frames)
    gap = max(later["time"] - earlier["time"] for earlier, later in pairwise(frames))
    print(
        f"orbiting: {rate:.1f} frames a second, typically at {width} × {height}; "
        f"longest gap {gap * 1000:.0f} ms"
    )
    return rate


def edit(viewer: Viewer, count: int) -> float:
    """Types over the power, a new one each time, so that every edit compiles a new program."""
    source = viewer.state["formula"]
    before = source[: source.index("f^8") + 2]
    viewer.edit_formula()
    viewer.press("ctrl+Home", *["Right"] * (len(before) + 1))
    times, compiling = [], []
    for power in "7654392"[:count]:
        viewer.press("shift+Left")
        compiled = viewer.wait_for(settled)["picture"]["compile_seconds"]
        start = time.time()
        viewer.type(power)
        wanted = before + power
        viewer.wait_for(lambda state, text=wanted: state["picture"]["formula"].startswith(text))
        first = next(s for s in viewer.states if _shows(s, wanted))
        times.append(first["time"] - start)
        compiling.append(first["picture"]["compile_seconds"] - compiled)
    median = statistics.median(times)
    print(
        f"edit to first picture: median {median:.2f} s ({min(times):.2f} to {max(times):.2f}), "
        f"of which {statistics.median(compiling):.2f} s in the driver's compiler"
    )
    return median


def _shows(state: dict, text: str) -> bool:
    return bool(state["picture"]) and state["picture"]["formula"].startswith(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=8)
    parser.add_argument("--edits", type=int, default=7, choices=range(1, 8))
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        display() as name,
        Viewer(name, Path(folder), "mandelbulb", MESA_SHADER_CACHE_DISABLE="true") as viewer,
    ):
        print(viewer.wait_for(settled)["device"])
        rate = orbit(viewer, arguments.seconds)
        seconds = edit(viewer, arguments.edits)
    if rate < LEAST_FRAMES_A_SECOND or seconds >= MOST_EDIT_SECONDS:
        sys.exit(f"The aim is {LEAST_FRAMES_A_SECOND} frames a second and {MOST_EDIT_SECONDS} s.")


if __name__ == "__main__":
    main()
