"""Runs the film's passes in order. A pass that the scene leaves off is never even compiled."""

from typing import Any, Literal

from numpy.typing import NDArray

from hyperbulb.film import bloom
from hyperbulb.film.bench import Bench
from hyperbulb.film.denoise import denoise, needs_guides
from hyperbulb.film.negative import Exposed, Negative
from hyperbulb.gpu import Device, Rect, Texture
from hyperbulb.scene.model import Scene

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
        image, eight = scene.image, finish == "8-bit"
        picture = self._bench.texture(
            "picture", negative.light.size, "rgba8" if eight else "rgba32f", smooth=eight
        )
        uniforms = negative.uniforms | {"origin": negative.region[:2]}
        if haze is not None:
            uniforms |= {"haze": haze, "bloom": image.bloom, "image_size": negative.size}
        self._bench.run(
            "develop",
            [picture],
            uniforms,
            LEVELS=_LEVELS[finish],
            FILMIC=image.tonemap == "filmic",
            BLOOM=haze is not None,
            TRANSPARENT=image.transparent,
            DITHER=image.dither and eight,
        )
        return picture

    def release(self) -> None:
        self._bench.release()


def _wraps(scene: Scene) -> bool:
    return scene.camera.projection == "equirectangular"
