"""Smooths the noise of path tracing, guided by normal, depth, albedo and variance."""

import math

import numpy as np

from hyperbulb.film.bench import Bench
from hyperbulb.film.negative import Exposed
from hyperbulb.gpu import Texture
from hyperbulb.render.camera import View
from hyperbulb.render.features import needs_guides
from hyperbulb.scene.model import Scene

_STRIDES = (1, 2, 4, 8)
_DEFOCUS_STRIDES = (1, 2, 4)


def denoise_apron(scene: Scene) -> int:
    """Pixels further off than this have no say in a pixel."""
    if not needs_guides(scene):
        return 0
    return sum(_STRIDES) + (sum(_DEFOCUS_STRIDES) if scene.camera.aperture else 0)


def denoise(bench: Bench, exposure: Exposed, scene: Scene) -> Texture:
    """A smoother `exposure.light`. The scene's camera must be placed."""
    size, samples = exposure.light.size, max(exposure.samples, 1)
    view, aperture = View(scene, exposure.size), scene.camera.aperture
    guides = {
        "light": exposure.light,
        "normal": exposure.normal,
        "albedo": exposure.albedo,
        "squares": exposure.squares,
        "samples": samples,
        "miss_tint": not scene.image.transparent,
    }
    lighting, spare, surface = (bench.texture(name, size) for name in ("ping", "pong", "surface"))
    bench.run("denoise_split", [lighting, surface], guides)
    trust = math.sqrt(samples / 16)
    geometry = {"surface": surface, "pixel_angle": view.pixel_size / view.distance}

    def smoothed(noisy: Texture, spare: Texture) -> tuple[Texture, Texture]:
        for stride in _STRIDES:
            step = {"lighting": noisy, "stride": stride, "trust": trust}
            bench.run("denoise_smooth", [spare], geometry | step)
            noisy, spare = spare, noisy
        return noisy, spare

    lighting, spare = smoothed(lighting, spare)
    bench.run("denoise_join", [spare], guides | {"lighting": lighting})
    light, spare = spare, lighting
    if scene.image.transparent and scene.ground.show == "shadow":
        sums = {"light": light, "samples": samples}
        bench.run("shadow_split", [spare], sums)
        cover, spare = smoothed(spare, bench.texture("cover", size))
        bench.run("shadow_join", [spare], sums | {"cover": cover, "surface": surface})
        light, spare = spare, light
    if aperture and view.projection == "perspective" and view.stereo != "side-by-side":
        radius = bench.texture("radius", size, "r32f")
        from_centre = np.add(exposure.region[:2], 0.5) - np.divide(exposure.size, 2)
        lens = {"focus": view.focus, "aperture": aperture, "from_centre": from_centre}
        bench.run("defocus_radius", [radius], geometry | lens)
        for stride in _DEFOCUS_STRIDES:
            step = {"light": light, "stride": stride, "least_radius": 1.5 * stride * trust**0.5}
            bench.run("defocus_smooth", [spare], step | {"radius": radius})
            light, spare = spare, light
    return light
