"""The presets' golden thumbnails. To renew them all, or only those named:

python -m tests.golden.goldens [PRESET ...]
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image

from hyperbulb import api
from hyperbulb.export.still import render_still
from hyperbulb.export.studio import Studio
from hyperbulb.scene.load import scene_from_toml
from hyperbulb.scene.presets import preset_names, preset_text

FOLDER = Path(__file__).parent / "images"
THUMBNAIL = {"image.width": 96, "image.height": 54, "image.samples": 8, "image.dither": False}


def preset(name):
    return scene_from_toml(preset_text(name))


def thumbnail(studio, scene, warn=print):
    with studio.device:
        return render_still(api.change(scene, THUMBNAIL), studio=studio, warn=warn).pixels


def golden(name):
    with Image.open(FOLDER / f"{name}.png") as image:
        return np.asarray(image)


def renew(names):
    FOLDER.mkdir(exist_ok=True)
    for path in FOLDER.glob("*.png"):
        if path.stem not in preset_names():
            path.unlink()
    studio = Studio.open()
    for name in names:
        path = FOLDER / f"{name}.png"
        Image.fromarray(thumbnail(studio, preset(name))).save(path, optimize=True)
        print(path)
    studio.release()


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(preset_names()):
        sys.exit(f"not a preset: {', '.join(sorted(unknown))}")
    renew(sys.argv[1:] or preset_names())
