"""Smooths the light that the fog scatters, apart from the surfaces behind it."""

from hyperbulb.gpu import PassCache, Texture
from hyperbulb.post.hdr_image import Accumulated
from hyperbulb.render.camera import View
from hyperbulb.scene.model import Scene

SHAFT_STRIDES = {"direct": (1, 2), "path": (1, 2, 4)}
_ENOUGH_SAMPLES = 128  # within the filter's reach: any wider, it would blur more than it mends


def surfaces(passes: PassCache, accumulator: Accumulated) -> Texture:
    """The sums of light without the shafts."""
    rest = passes.texture("surfaces", accumulator.light.size)
    inputs = {"light": accumulator.light, "squares": accumulator.squares}
    passes.run("post/shafts_remove", [rest], inputs)
    return rest


def with_smooth_shafts(
    passes: PassCache, accumulator: Accumulated, scene: Scene, rest: Texture | None = None
) -> Texture:
    """Adds them to `rest`, or else puts them in place of those in the accumulator's light."""
    mode, samples = scene.render.mode, max(accumulator.samples, 1)
    shafts, spare = (passes.texture(name, accumulator.light.size) for name in ("shafts", "beams"))
    inputs = {
        "squares": accumulator.squares,
        "normal": accumulator.normal,
        "albedo": accumulator.albedo,
        "samples": samples,
        "view_scale": View(scene, False, accumulator.size).distance,
    }
    passes.run("post/shafts_split", [shafts], inputs)
    for stride in SHAFT_STRIDES[mode]:
        if samples * stride**2 <= _ENOUGH_SAMPLES:
            passes.run("post/shafts_smooth", [spare], {"shafts": shafts, "stride": stride})
            shafts, spare = spare, shafts
    parts = {"light": rest or accumulator.light, "squares": accumulator.squares, "shafts": shafts}
    passes.run("post/shafts_join", [spare], parts, {"REPLACES": rest is None})
    return spare
