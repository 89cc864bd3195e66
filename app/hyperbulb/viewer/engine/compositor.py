"""From sums of light to the picture on show: post-processing, then reprojection if it moves."""

from msgspec.structs import replace

from hyperbulb.gpu import Device, Texture
from hyperbulb.post import PostProcessor
from hyperbulb.post.hdr_image import Accumulated
from hyperbulb.render.camera import View
from hyperbulb.scene.model import Scene
from hyperbulb.viewer.engine.reprojection import Jitter, Reprojector
from hyperbulb.viewer.engine.resolution import scaled

# A frame's side over its draft's. Without a GPU, each pixel of a frame takes time from the rays.
_SOFTWARE_UPSAMPLING = (2.25, 3.75)
_SOFTWARE_HEIGHT = 400  # so many rows cost a tenth of a frame's time, and pay where rays are dear


class Compositor:
    def __init__(self, device: Device, post: PostProcessor) -> None:
        self._post = post
        self._reprojector = Reprojector(device, cubic=not device.software)
        self._software = device.software
        self._shown: tuple[Texture, View] | None = None
        self._bloomed: set[object] = set()
        self.kept = False  # the picture is the reprojector's, and post-processing cannot touch it

    @property
    def picture(self) -> Texture:
        assert self._shown is not None
        return self._shown[0]

    def start(self, sums: Accumulated, scene: Scene, view: View, settled: bool) -> None:
        self._shown, self.kept = (self._process(sums, scene, settled), view), False

    def add(self, sums: Accumulated, scene: Scene, view: View, jitter: Jitter) -> None:
        """Adds a draft from a camera that has moved to the picture on show."""
        self._keep()
        least, most = (factor * sums.size[1] for factor in _SOFTWARE_UPSAMPLING)
        height = min(max(_SOFTWARE_HEIGHT, least), most) if self._software else view.size[1]
        size = scaled(view.size, height / view.size[1])
        draft = self._process(sums, scene, False)
        self._shown = self._reprojector.add(draft, sums, jitter, view, size), view

    def compile_reprojection(self) -> None:
        assert self._shown is not None
        self._reprojector.compile(self._shown[1])

    def compile_bloom(self, sums: Accumulated, scene: Scene) -> None:
        """Post-processing leaves that until it is used, which would be while its slider moves."""
        image = scene.image
        if (finish := (image.tonemap, image.transparent, image.dither)) not in self._bloomed:
            self._bloomed.add(finish)
            self._keep()
            self._process(sums, replace(scene, image=replace(image, bloom=0.5)), False)

    def _keep(self) -> None:
        assert self._shown is not None
        if not self.kept:
            self._shown, self.kept = (self._reprojector.keep(*self._shown), self._shown[1]), True

    def _process(self, sums: Accumulated, scene: Scene, settled: bool) -> Texture:
        # Open Image Denoise would freeze the picture for seconds, so it must be asked for by name.
        if not (settled and scene.render.denoiser == "oidn"):
            scene = replace(scene, render=replace(scene.render, denoiser="builtin"))
        return self._post.process(sums, scene)
