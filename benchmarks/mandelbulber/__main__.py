"""python -m benchmarks.mandelbulber [FOLDER] [--sheet out.jpg] [--nudge SEED] [--only REGEX]"""

import argparse
import re
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.mandelbulber import peer, sheet
from benchmarks.mandelbulber.agreement import ENOUGH, agreeing, on_their_scale
from benchmarks.mandelbulber.nudge import nudged
from hyperbulb import api
from hyperbulb.errors import InputError
from hyperbulb.gpu import open_device
from hyperbulb.render.renderer import Renderer
from hyperbulb.scene.files.load import load_scene
from hyperbulb.scene.model import Scene


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Opens Mandelbulber's scenes and compares them.")
    parser.add_argument("folder", nargs="?", type=Path, default=peer.EXAMPLES)
    parser.add_argument("--size", default="96x72", help="of each picture")
    parser.add_argument("--only", default="", help="a pattern that a file's name must contain")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="draw every Nth scene")
    parser.add_argument("--count", action="store_true", help="only count those that open")
    parser.add_argument("--nudge", type=int, metavar="SEED", help="change cameras and numbers")
    parser.add_argument("--sheet", type=Path, default=Path("mandelbulber.jpg"))
    parser.add_argument("--plain", action="store_true", help="put depths alone on the sheet")
    return parser.parse_args()


def opened(files: list[Path]) -> list[Path]:
    """Prints how many open, and what the others need."""
    found, needs = [], Counter[str]()
    for file in files:
        try:
            load_scene(file)
            found.append(file)
        except InputError as error:
            reasons = getattr(error, "lacking", [str(error)])
            needs.update({re.sub(r" \(.*?\)", "", reason) for reason in reasons})
    print(f"{len(found)} of {len(files)} scenes open: {len(found) / max(len(files), 1):.1%}")
    for reason, count in needs.most_common():
        print(f"{count:5} need {reason}")
    return found


def compared(file: Path, renderer: Renderer, size: peer.Size, lit: bool) -> tuple[float, list]:
    """The share of pixels that agree, and the pictures for the sheet. NaN if the program fails."""
    scene = api.change(load_scene(file), {"image.width": size[0], "image.height": size[1]})
    theirs = peer.depth(file, size)
    if theirs is None:
        return np.nan, []
    ours = on_their_scale(theirs, renderer.depth(renderer.prepare(plain(scene))))
    same = agreeing(theirs, ours)
    pictures = [sheet.relief(theirs), sheet.relief(ours, ~same)]
    if lit:
        their_picture = peer.picture(file, size) or Image.new("RGB", size)
        pictures += [their_picture, Image.fromarray(api.render_image(scene, samples=4).pixels)]
    return float(same.mean()), pictures


def plain(scene: Scene) -> Scene:
    unlit = {"lights": [], "render.occlusion": 0, "glow.strength": 0, "fog.density": 0}
    simple = {"camera.aperture": 0, "render.filter": 0, "render.reflections": 0}
    simple |= {"animation.keys": [], "trap_light.intensity": 0, "material.transmission": 0}
    return api.change(scene, {**unlit, **simple})


def main() -> None:
    options = arguments()
    width, height = map(int, options.size.split("x"))
    files = [f for f in sorted(options.folder.rglob("*.fract")) if re.search(options.only, f.name)]
    files = opened(files)[:: options.every]
    if options.count or not files:
        return
    renderer, shares, rows = Renderer(open_device()), [], []
    with tempfile.TemporaryDirectory() as folder:
        for original in files:
            file = original
            if options.nudge is not None:
                file = Path(folder, original.name)
                file.write_text(nudged(original.read_text(errors="replace"), options.nudge))
            try:
                share, pictures = compared(file, renderer, (width, height), not options.plain)
            except InputError as error:  # a nudge can bring in what we lack
                print(f"     -  {error}")
                continue
            print(f"{share:6.1%}  {original.name}", flush=True)
            if pictures:
                shares.append(share)
                rows.append((f"{share:.0%} {original.stem}", pictures))
    good = sum(share >= ENOUGH for share in shares)
    print(
        f"{good} of {len(shares)} agree on {ENOUGH:.0%} of their pixels: {good / len(shares):.1%}"
    )
    print(f"The median scene agrees on {np.median(shares):.1%}.")
    sheet.contact_sheet(rows).save(options.sheet, quality=90)
    print(f"Wrote {options.sheet}: theirs, then ours. The scenes belong to their authors.")


if __name__ == "__main__":
    main()
