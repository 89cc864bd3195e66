"""Runs the film's passes in order. A pass that the scene leaves off is never even compiled."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hyperbulb.film import bloom
from hyperbulb.film.bench import Bench
from hyperbulb.film.denoise import denoise
from hyperbulb.film.negative import Exposed, Negative
from hyperbulb.gpu import Device, Rect, Texture
from hyperbulb.render.features import needs_guides
from hyperbulb.scene.model import Scene
from hyperbulb.scene.palette import srgb_to_linear

# sRGB with straight alpha in 8 or 16 bits, or linear and premultiplied with no tone map.
Finish = Literal["8-bit", "16-bit", "linear"]
_LEVELS: dict[Finish, int] = {"8-bit": 255, "16-bit": 65535, "linear": 0}


class Darkroom:
    """Owns the textures that it returns. Each holds good until the same method is next called."""

    def __init__(self, device: Device) -> None:
        self._bench = Bench(device)

    def develop(self, exposure: Exposed, scene: Scene, finish: Finish = "8-bit") -> Texture:
        """The picture from an exposure of the whole image. Tiles take the steps one by one."""
        negative = self.negative(exposure, scene)
        haze = None
        if scene.image.bloom:
            haze = bloom.spread(self._bench, self.highlights(negative, scene, negative.region))
        return self.print(negative, scene, finish, haze)

    def develop_on_backdrop(
        self, exposure: Exposed, scene: Scene, finish: Finish, whole: Rect
    ) -> Texture:
        """The picture of `whole`, where all but the exposure's region is the bare gradient."""
        negative, part = self.negative(exposure, scene), exposure.region.relative_to(whole)
        picture, settings = self._paper(whole[2:], scene, finish)
        origin = {"origin": whole[:2]}
        uniforms = negative.uniforms | origin | {"light_corner": part[:2]}
        self._bench.run("develop", [picture], uniforms, part, "negative", **settings)
        scale = 2 / np.array(exposure.size)
        colours = srgb_to_linear((scene.background.centre, scene.background.edge))
        uniforms = origin | {
            "u_background": colours * 2**scene.image.exposure,
            "to_screen": (*scale, *scale * whole[:2] - 1),
        }
        for rest in part.surroundings(*whole[2:]):
            self._bench.run("develop", [picture], uniforms, rest, "backdrop", **settings)
        return picture

    def negative(self, exposure: Exposed, scene: Scene) -> Negative:
        """The exposure's light, denoised if the scene asks for that and the guides are there."""
        light = exposure.light
        if needs_guides(scene) and exposure.normal is not None:
            light = denoise(self._bench, exposure, scene)
        return Negative(
            light, exposure.region, exposure.size, exposure.samples, scene.image.exposure
        )

    def highlights(self, negative: Negative, scene: Scene, part: Rect) -> Texture:
        """What `part` of the image adds to its cells of the bloom grid."""
        return bloom.highlights(self._bench, negative, part, _wraps(scene))

    def haze(self, grid: NDArray[Any], scene: Scene) -> Texture:
        """The bloom, from the highlights of all tiles added together."""
        size = (grid.shape[1], grid.shape[0])
        texture = self._bench.texture("highlights", size, smooth=True, repeat=_wraps(scene))
        texture.write(grid)
        return bloom.spread(self._bench, texture)

    def load(self, light: NDArray[Any], region: Rect, size: tuple[int, int]) -> Negative:
        """Takes back what `print` gave with the linear finish."""
        texture = self._bench.texture("loaded", (region.width, region.height))
        texture.write(light)
        return Negative(texture, region, size)

    def print(
        self, negative: Negative, scene: Scene, finish: Finish, haze: Texture | None = None
    ) -> Texture:
        """The negative's region, finished: rgba8 for 8 bits, otherwise rgba32f."""
        picture, settings = self._paper(negative.light.size, scene, finish)
        uniforms = negative.uniforms | {"origin": negative.region[:2]}
        if haze is not None:
            uniforms |= {"haze": haze, "bloom": scene.image.bloom, "image_size": negative.size}
            settings["BLOOM"] = True
        self._bench.run("develop", [picture], uniforms, None, "negative", **settings)
        return picture

    def _paper(
        self, size: tuple[int, int], scene: Scene, finish: Finish
    ) -> tuple[Texture, dict[str, int]]:
        """A texture to print on, and the defines of film/develop.glsl."""
        image, eight = scene.image, finish == "8-bit"
        picture = self._bench.texture(
            "picture", size, "rgba8" if eight else "rgba32f", smooth=eight
        )
        return picture, {
            "LEVELS": _LEVELS[finish],
            "FILMIC": image.tonemap == "filmic",
            "BLOOM": False,
            "TRANSPARENT": image.transparent,
            "DITHER": image.dither and eight,
        }

    def release(self) -> None:
        self._bench.release()


def _wraps(scene: Scene) -> bool:
    return scene.camera.projection == "equirectangular"
