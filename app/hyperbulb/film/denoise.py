"""Smooths the noise of path tracing, guided by normal, depth, albedo and variance."""

import math

from hyperbulb.film.bench import Bench
from hyperbulb.film.negative import Exposed
from hyperbulb.gpu import Texture
from hyperbulb.scene.model import Scene

_STRIDES = (1, 2, 4, 8)
TUNE = [0.25, 8.0, 8.0, 0.0]
DENOISE_APRON = sum(_STRIDES)  # pixels further off than this have no say in a pixel


def needs_guides(scene: Scene) -> bool:
    """Whether the scene is denoised, and so must be exposed with guides."""
    return scene.render.mode == "path" and scene.render.denoise


def denoise(bench: Bench, exposure: Exposed, scene: Scene) -> Texture:
    """A smoother `exposure.light`."""
    size = exposure.light.size
    guides = {
        "light": exposure.light,
        "normal": exposure.normal,
        "albedo": exposure.albedo,
        "squares": exposure.squares,
        "samples": max(exposure.samples, 1),
        "miss_tint": not scene.image.transparent,
    }
    lighting, spare, surface = (bench.texture(name, size) for name in ("ping", "pong", "surface"))
    bench.run("denoise_split", [lighting, surface], guides)
    angle = _pixel_angle(scene, exposure.size[1])
    for stride in _STRIDES:
        step = {"lighting": lighting, "surface": surface, "stride": stride, "pixel_angle": angle}
        bench.run("denoise_smooth", [spare], step | {"tune": TUNE})
        lighting, spare = spare, lighting
    bench.run("denoise_join", [spare], guides | {"lighting": lighting})
    return spare


def _pixel_angle(scene: Scene, rows: int) -> float:
    camera = scene.camera
    if camera.projection == "equirectangular":
        return math.pi / rows
    if camera.projection == "orthographic" and camera.height and camera.position and camera.target:
        return camera.height / math.dist(camera.position, camera.target) / rows
    return 2 * math.tan(math.radians(camera.fov) / 2) / rows
