"""Runs the post-processing passes in order. One that the scene leaves off is never compiled."""

import weakref
from typing import Any, Literal

from numpy.typing import NDArray

from hyperbulb.gpu import Device, PassCache, Rect, Texture
from hyperbulb.post import bloom
from hyperbulb.post.denoise import denoise
from hyperbulb.post.hdr_image import Accumulated, HdrImage
from hyperbulb.post.oidn import denoised, oidn_problem, uses_oidn
from hyperbulb.render.variant import needs_aovs
from hyperbulb.scene.model import Scene

# sRGB with straight alpha in 8 or 16 bits, or linear and premultiplied with no tone map.
Finish = Literal["8-bit", "16-bit", "linear"]
_LEVELS: dict[Finish, int] = {"8-bit": 255, "16-bit": 65535, "linear": 0}


def waits_in_half_floats(finish: Finish) -> bool:
    """How tiles keep their light until the bloom is known. A whole picture is rounded alike."""
    return finish != "16-bit"


class PostProcessor:
    """Owns the textures that it returns. Each holds good until the same method is next called."""

    def __init__(self, device: Device) -> None:
        self._passes = PassCache(device)
        self._denoised: tuple[weakref.ref[Accumulated], int, Texture] | None = None

    def process(self, accumulator: Accumulated, scene: Scene, finish: Finish = "8-bit") -> Texture:
        """The picture from the sums of a whole image. Tiles take the steps one by one."""
        image, halo = self.resolve(accumulator, scene), None
        if scene.image.bloom:
            halo = bloom.spread(self._passes, self.highlights(image, scene, image.region))
        return self.tone_map(image, scene, finish, halo)

    def resolve(self, accumulator: Accumulated, scene: Scene) -> HdrImage:
        """The light gathered, denoised if the scene asks for that and the AOVs are there."""
        light, region, size = accumulator.light, accumulator.region, accumulator.size
        if needs_aovs(scene) and accumulator.normal is not None:
            # It takes seconds, so a picture that is still gathering samples makes do with ours.
            by_oidn = (
                accumulator.samples >= scene.samples and uses_oidn(scene) and not oidn_problem()
            )
            light = (
                self._by_oidn(accumulator, scene)
                if by_oidn
                else denoise(self._passes, accumulator, scene)
            )
        return HdrImage(light, region, size, accumulator.samples, scene.image.exposure)

    def _by_oidn(self, accumulator: Accumulated, scene: Scene) -> Texture:
        """Keeps its last result, for a viewer whose exposure slider moves."""
        texture, last = self._passes.texture("oidn", accumulator.light.size), self._denoised
        if (
            last is None
            or last[0]() is not accumulator
            or last[1:] != (accumulator.samples, texture)
        ):
            noisy_alpha = scene.image.transparent and scene.ground.show == "shadow"
            sums = (
                denoise(self._passes, accumulator, scene) if noisy_alpha else accumulator.light
            ).read()
            sums[..., :3] = denoised(accumulator, scene.image.exposure)
            texture.write(sums)
            self._denoised = weakref.ref(accumulator), accumulator.samples, texture
        return texture

    def highlights(self, image: HdrImage, scene: Scene, part: Rect) -> Texture:
        """What `part` of the image adds to its cells of the bloom grid."""
        return bloom.highlights(self._passes, image, part, _wraps(scene))

    def bloom(self, grid: NDArray[Any], scene: Scene) -> Texture:
        """The halo, from the highlights of all tiles added together."""
        size = (grid.shape[1], grid.shape[0])
        texture = self._passes.texture("highlights", size, smooth=True, repeat=_wraps(scene))
        texture.write(grid)
        return bloom.spread(self._passes, texture)

    def load(self, light: NDArray[Any], region: Rect, size: tuple[int, int]) -> HdrImage:
        """Takes back what `tone_map` gave with the linear finish."""
        texture = self._passes.texture("loaded", (region.width, region.height))
        texture.write(light)
        return HdrImage(texture, region, size)

    def tone_map(
        self, image: HdrImage, scene: Scene, finish: Finish, halo: Texture | None = None
    ) -> Texture:
        """The image's region, finished: rgba8 for 8 bits, otherwise rgba32f."""
        settings, eight = scene.image, finish == "8-bit"
        picture = self._passes.texture(
            "picture", image.light.size, "rgba8" if eight else "rgba32f", smooth=eight
        )
        uniforms = image.uniforms | {"origin": image.region[:2]}
        if halo is not None:
            uniforms |= {"halo_map": halo, "bloom": settings.bloom, "image_size": image.size}
        defines = {
            "LEVELS": _LEVELS[finish],
            "FILMIC": settings.tonemap == "filmic",
            "BLOOM": halo is not None,
            "HALF_FLOATS": halo is not None and waits_in_half_floats(finish),
            "TRANSPARENT": settings.transparent,
            "DITHER": settings.dither and eight,
        }
        self._passes.run("post/output", [picture], uniforms, defines, backend="fragment")
        return picture

    def release(self) -> None:
        self._passes.release()


def _wraps(scene: Scene) -> bool:
    return scene.camera.projection == "equirectangular"
