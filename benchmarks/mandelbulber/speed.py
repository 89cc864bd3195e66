"""python -m benchmarks.mandelbulber.speed: both programs' whole processes on artists' scenes.

Let nothing else run beside it. At the full size, Mandelbulber takes half an hour on two cores.
"""

import argparse
import hashlib
import re
import tempfile
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.mandelbulber import peer
from benchmarks.speed import programs
from hyperbulb import api
from hyperbulb.errors import InputError
from hyperbulb.gpu import open_device
from hyperbulb.render.renderer import Renderer
from hyperbulb.scene.files.load import load_scene

# One sun with shadows, the quick occlusion and the palette. Both programs read the same file.
_ON = ("shadows_enabled", "ambient_occlusion_enabled", "mat1_use_colors_from_palette")
PLAIN_LIGHT = {
    **dict.fromkeys(f"{peer.SLOW} {peer.LIGHT} ambient_occlusion_mode".split(), 0),
    **dict.fromkeys(_ON, 1),
}


def sample(folder: Path) -> Iterator[Path]:
    """The scenes that open, in the order of a hash of their names."""
    for file in sorted(
        folder.rglob("*.fract"), key=lambda f: hashlib.sha256(f.name.encode()).digest()
    ):
        try:
            load_scene(file)
        except InputError:
            continue
        yield file


def in_plain_light(text: str) -> str:
    text = re.split(r"^\[(?:keyframes|frames)\]", text, flags=re.MULTILINE)[0]
    text = re.sub(rf"^({'|'.join(PLAIN_LIGHT)}) .*\n", "", text, flags=re.MULTILINE)
    lines = "".join(f"\n{key} {value};" for key, value in PLAIN_LIGHT.items())
    return text.replace("[main_parameters]", f"[main_parameters]{lines}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=peer.EXAMPLES)
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument(
        "--only", default="", help="a pattern that a name in the sample must contain"
    )
    parser.add_argument("--size", default="800x600")
    parser.add_argument(
        "--shrink", type=int, default=1, metavar="N",
        help="time Mandelbulber at 1/N of each side, and scale by the pixels; 0 leaves it out",
    )  # fmt: skip
    options = parser.parse_args()
    width, height = map(int, options.size.split("x"))
    ratios, waits, renderer = [], [], Renderer(open_device())
    print("| scene | theirs | ours | to the first pixel | ratio |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        file, output = Path(name, "scene.fract"), Path(name, "out.png")
        for original in islice(sample(options.folder), options.count):
            if not re.search(options.only, original.name):
                continue
            file.write_text(in_plain_light(original.read_text(errors="replace")))
            # The first run fills the driver's shader cache, as a user's first picture does.
            runs = [
                programs.hyperbulb(file, (width, height), output, ["--samples", "1"]) for _ in "ab"
            ]
            ours, wait = runs[1].process, _before_first_pixel(file, (width, height), renderer)
            theirs = _theirs(file, (width, height), options.shrink, output)
            ratios.append(theirs / ours)
            waits.append(wait)
            times = f"{theirs:.1f} s | {ours:.2f} s | {wait:.2f} s"
            print(f"| {original.stem} | {times} | {ratios[-1]:.1f}× |", flush=True)
    print(f"\nGeometric mean {geometric_mean(ratios):.1f}×, slowest {min(ratios):.1f}×.")
    print(f"To the first pixel: median {median(waits):.2f} s, most {max(waits):.2f} s.")


def _before_first_pixel(file: Path, size: programs.Size, renderer: Renderer) -> float:
    """Reading, translating, surveying and calibrating: all but starting Python and the shaders."""
    started = time.perf_counter()
    scene = api.change(load_scene(file), {"image.width": size[0], "image.height": size[1]})
    renderer.compile(scene)
    started -= renderer.compile_seconds
    renderer.prepare(scene)
    return time.perf_counter() - renderer.compile_seconds - started


def _theirs(file: Path, size: programs.Size, shrink: int, output: Path) -> float:
    if not shrink:
        return float("nan")
    small = programs.mandelbulber((size[0] // shrink, size[1] // shrink), output, file).process
    start = programs.mandelbulber((8, 6), output, file).process if shrink > 1 else 0.0
    return start + (small - start) * shrink**2


if __name__ == "__main__":
    main()
