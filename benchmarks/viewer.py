"""How the viewer answers: its frame rate, the error of a moving frame, and the wait after an edit.

python -m benchmarks.viewer [--seconds 2] [--moves 3] [--edits 7] [--against PYTHON] [--transfer]

It works a real 1280 x 720 window under Xvfb, and needs xdotool. --against does the same with the
Hyperbulb that another interpreter has installed, and gives the ratios. --transfer times instead
the way of a frame to the window, with a device that takes no time.
"""

import argparse
import os
import shutil
import statistics
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from PIL import ImageGrab

from hyperbulb.export.context import RenderContext
from hyperbulb.gpu import open_device
from hyperbulb.render import Renderer
from hyperbulb.scene.edit import with_values
from hyperbulb.scene.files.load import load_scene
from hyperbulb.viewer.engine.client import RenderClient
from hyperbulb.viewer.engine.frame_channel import frame_channel
from hyperbulb.viewer.engine.process import Launcher
from tests.viewer.desktop import Viewer, display, settled
from tests.viewer.instant import instant_server

LEAST_FRAMES_A_SECOND = 20
MOST_ERROR_RATIO = 0.5
MOST_EDIT_SECONDS = 0.3
_MOUSE_HERTZ = 60
_ORBIT_PIXELS = 2  # at each move of the mouse: 30 degrees a second
_LARGE = ((2560, 1440), (3840, 2160))

# Written without the library, so that the first release reads them too.
BULB = """
[formula]
language = "triplex"
source = "f = tp; @beginloop; f = f^8 + tp; test = magsqr(f) < 100;"
maxit = 12
[camera]
position = [1.55, -3.1, 1.45]
fov = 38
target = [0, 0, 0]
[image]
samples = 8
"""
MANDELBOX = '''
[formula]
language = "triplex"
source = """
f = 2 * clamp(f, (-1, -1, -1), (1, 1, 1)) - f;  // the box fold
f = f / clamp(magsqr(f), 0.25, 1);              // the sphere fold
f = 2.5 * f + tp;
test = magsqr(f) < 400;
"""
maxit = 250
[camera]
position = [2.63, 2.63, 0.87]
target = [1.12, 2.63, 1.3]
fov = 72
[[lights]]
position = [1.9, 2.63, 1.1]
intensity = 1.1
[fog]
density = 0.16
[image]
samples = 8
'''


class Motion(NamedTuple):
    rate: float  # frames a second
    error: float  # root mean square, in levels of 255


def orbit(viewer: Viewer, seconds: float) -> None:
    step = ("mousemove_relative", _ORBIT_PIXELS, 0, "sleep", 1 / _MOUSE_HERTZ)
    steps = step * round(seconds * _MOUSE_HERTZ)
    viewer.xdotool("mousemove", 200, 400, "mousedown", 1, *steps[:-2], "mouseup", 1)


def fly(viewer: Viewer, seconds: float) -> None:
    viewer.xdotool("keydown", "w", "sleep", seconds, "keyup", "w")


def motion(viewer: Viewer, screen: str, move, seconds: float, times: int) -> Motion:
    """Sets the last frame of each move beside the finished picture of the view where it ended."""
    viewer.press("Tab")
    move(viewer, 0.5)  # whatever a first move compiles is no part of the rate
    viewer.wait_for(settled)
    rates, errors = [], []
    for _ in range(times):
        start = time.time()
        move(viewer, seconds)
        end = time.time()
        time.sleep(0.04)  # for the window to take in the last of the input
        viewer.wait_for(lambda state: state["picture"]["current"])
        moving = _screenshot(screen)
        viewer.wait_for(settled)
        errors.append(float(np.sqrt(np.mean((moving - _screenshot(screen)) ** 2))))
        cameras = {tuple(s["picture"]["camera"]) for s in viewer.states if start < s["time"] < end}
        rates.append(len(cameras) / (end - start))
    viewer.press("Tab")
    result = Motion(statistics.median(rates), statistics.median(errors))
    print(f"  {move.__name__}: {result.rate:.1f} frames a second, error {result.error:.1f}")
    return result


def _screenshot(screen: str) -> np.ndarray:
    return np.asarray(ImageGrab.grab(xdisplay=screen), np.float32)


def edit(viewer: Viewer, count: int) -> float:
    """Types over the power, a new one each time, so that every edit compiles a new program."""
    source = viewer.state["formula"]
    before = source[: source.index("f^8") + 2]
    viewer.edit_formula()
    viewer.press("ctrl+Home", *["Right"] * (len(before) + 1))
    firsts, seconds = [], []
    for power in "7654392"[:count]:
        viewer.press("shift+Left")
        viewer.wait_for(settled)
        time.sleep(2)  # for what it compiles when idle
        start = time.time()
        viewer.type(power)
        wanted = before + power
        viewer.wait_for(lambda state, text=wanted: _shows(state, text) and settled(state))
        shown = [state for state in viewer.states if _shows(state, wanted)]
        firsts.append(shown[0]["time"] - start)
        seconds.append(next(s for s in shown if _stage(s) != _stage(shown[0]))["time"] - start)
    median = statistics.median(firsts)
    print(
        f"  edit to first picture: median {median:.2f} s ({min(firsts):.2f} to {max(firsts):.2f}); "
        f"to the next, {statistics.median(seconds):.2f} s"
    )
    return median


def measure(python: str, arguments: argparse.Namespace) -> tuple[Motion, Motion, float]:
    print(python)
    with tempfile.TemporaryDirectory() as folder, display() as screen:

        def opened(text: str) -> Viewer:
            Path(folder, "scene.toml").write_text(text)
            cold = {"MESA_SHADER_CACHE_DISABLE": "true"}
            return Viewer(screen, Path(folder), "scene.toml", python=python, **cold)

        with opened(MANDELBOX) as viewer:
            print(f"  {viewer.wait_for(settled)['device']}")
            flight = motion(viewer, screen, fly, arguments.seconds / 2, arguments.moves)
        shutil.rmtree(Path(folder, "hyperbulb"))  # or it would offer that work back
        with opened(BULB) as viewer:
            viewer.wait_for(settled)
            orbiting = motion(viewer, screen, orbit, arguments.seconds, arguments.moves)
            return flight, orbiting, edit(viewer, arguments.edits)


def _stage(state: dict) -> tuple:
    """A later picture of the same formula is larger, or comes from another program."""
    return state["picture"]["size"], state["picture"]["compile_seconds"]


def _shows(state: dict, text: str) -> bool:
    return bool(state["picture"]) and state["picture"]["formula"].startswith(text)


def _serve_instantly(connection, device, backend, frames) -> None:
    with ExitStack() as stack:
        opened = open_device(device, backend)
        context = RenderContext(opened, Renderer(opened, live=True))
        server = instant_server(stack, context, connection, frames)
        while True:
            server.step()


def transfer(size: tuple[int, int], textures) -> None:
    """The real server and client in two processes, and a real upload to the window's texture."""
    woken, scene = threading.Event(), load_scene("mandelbulb")
    with (
        patch("hyperbulb.viewer.engine.client._serve", _serve_instantly),
        closing(RenderClient(Launcher(on_message=woken.set))) as client,
    ):
        trips, uploads, sizes = [], [], []
        for step in range(100):
            start = time.perf_counter()
            client.show(1, with_values(scene, {"camera.position": (step / 100, -3, 1)}), size)
            while not client.current:
                woken.wait()
                woken.clear()
                client.poll()
            arrived = time.perf_counter()
            textures.handle("picture", client.pixels)
            trips.append(arrived - start)
            uploads.append(time.perf_counter() - arrived)
            sizes.append(client.frame.size)
    trip, upload = (1000 * statistics.median(times[40:]) for times in (trips, uploads))
    print(
        "{} × {}: frames of {} × {}; ".format(*size, *statistics.median_low(sizes[40:]))
        + f"{trip:.1f} ms from request to shared memory, {upload:.1f} ms to upload"
    )


def read_back(size: tuple[int, int]) -> None:
    """The one copy on the way to the window's process."""
    device, (reader, writer), times = open_device(), frame_channel(), []
    texture = device.target(*size, "rgba8")
    texture.clear()
    for _ in range(30):
        start = time.perf_counter()
        texture.read(into=writer.slot(size).data)
        writer.commit()
        reader.take(size)
        times.append(time.perf_counter() - start)
    device.release()
    print(
        "{} × {}: read into shared memory in {:.1f} ms".format(
            *size, 1000 * statistics.median(times)
        )
    )


def transfers() -> None:
    for size in _LARGE:
        read_back(size)
    with display() as name:
        os.environ["DISPLAY"] = name
        from hyperbulb.viewer.textures import Textures
        from hyperbulb.viewer.window import Window

        with closing(Window((640, 400))):
            for size in _LARGE:
                transfer(size, Textures())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--moves", type=int, default=3)
    parser.add_argument("--edits", type=int, default=7, choices=range(1, 8))
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--transfer", action="store_true")
    arguments = parser.parse_args()
    if arguments.transfer:
        transfers()
        return
    *motions, seconds = measure(sys.executable, arguments)
    aims = {
        f"{LEAST_FRAMES_A_SECOND} frames a second": min(motions).rate >= LEAST_FRAMES_A_SECOND,
        f"{MOST_EDIT_SECONDS} s from an edit to its picture": seconds <= MOST_EDIT_SECONDS,
    }
    if arguments.against:
        others = measure(arguments.against, arguments)
        for name, ours, theirs in zip(("fly", "orbit"), motions, others, strict=False):
            rate, error = ours.rate / theirs.rate, ours.error / theirs.error
            print(f"{name}: {rate:.2f} times the frame rate, {error:.2f} times the error")
            aims[f"{MOST_ERROR_RATIO} times the error in {name}"] = error <= MOST_ERROR_RATIO
    if missed := [aim for aim, reached in aims.items() if not reached]:
        sys.exit(f"Not reached: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
