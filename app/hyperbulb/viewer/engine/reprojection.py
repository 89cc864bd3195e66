"""Temporal upsampling: each draft of a moving camera adds its samples to the frames before it.

It works on finished 8-bit pictures, so that bloom and denoising cost only what a draft's size does.
"""

import numpy as np

from hyperbulb.gpu import Device, PassCache, Texture, Uniforms
from hyperbulb.post.hdr_image import Accumulated
from hyperbulb.render.camera import View
from hyperbulb.render.prepared import PreparedScene
from hyperbulb.render.uniforms import sample_uniforms, stepping_uniforms
from hyperbulb.render.variant import needs_aovs
from hyperbulb.viewer.engine.preview import Preview
from hyperbulb.viewer.engine.resolution import Size

Jitter = tuple[float, float]  # from a pixel's centre, in a draft's pixels
_SPARSE = 2.25  # a frame's side over its draft's, from which the shaders lean on history the most


def as_if_full_size(prepared: PreparedScene, size: Size) -> Uniforms:
    """Makes a draft's rays as thin as the finished picture's, so that they see the same solid."""
    view, stepping = prepared.view, stepping_uniforms(prepared, prepared.stepping)
    fixed = stepping["u_fixed_step"] * view.size[1] / size[1]  # or blind rays would be too slow
    return {"u_footprint": view.footprint, "u_rows": view.size[1], "u_fixed_step": fixed}


def moving_sample(prepared: PreparedScene, index: int) -> Uniforms:
    """For a frame that will be reprojected. Shadows and occlusion keep still, or they'd flicker."""
    scene = prepared.scene
    sample = 0 if scene.camera.aperture else index
    own_jitter = sample and scene.render.mode == "path" and not prepared.view.flat
    jitter = (0.0, 0.0) if own_jitter else sample_uniforms(index)["u_jitter"]
    return {"u_sample": sample, "u_jitter": jitter, "u_depth_in_alpha": not needs_aovs(scene)}


def can_reproject(prepared: PreparedScene) -> bool:
    """Alpha must be free to carry the depth, and the last frame one plane projection."""
    view = prepared.view
    plane = view.projection in ("perspective", "orthographic") and view.stereo == "none"
    return plane and not prepared.scene.image.transparent


class Reprojector:
    def __init__(self, device: Device, cubic: bool) -> None:
        """A `cubic` filter keeps more detail from frame to frame, for five times the fetches."""
        self._passes, self._cubic = PassCache(device), cubic
        self._last: tuple[Texture, View] | None = None
        self._motion: Texture | None = None  # of the last frame, unless that was only kept
        self._turn = 0

    def keep(self, picture: Texture, view: View) -> Texture:
        """Starts from a copy of this picture."""
        frame = self._next_frame(picture.size)
        self._passes.run("temporal/keep", [frame], {"draft_map": picture}, backend="fragment")
        self._last, self._motion = (frame, view), None
        return frame

    def add(
        self, draft: Texture, sums: Accumulated, jitter: Jitter, view: View, size: Size
    ) -> Texture:
        """The frame of that `size`, from a `draft` that was made of these `sums`."""
        assert self._last is not None
        passes, (history, before) = self._passes, self._last
        earlier = passes.texture("earlier", draft.size, "rgba8")
        base = passes.texture("base", draft.size, "rgba8", smooth=True)
        residual = passes.texture("residual", draft.size, "rgba8")
        frame = self._next_frame(size)
        motion = passes.texture(("motion", self._turn), draft.size)
        uniforms = _mapping(view, before) | {
            "draft_map": draft,
            "draft_size": draft.size,
            "draft_jitter": jitter,
            "depth_map": sums.normal or sums.light,
            "depth_sign": 1 if sums.normal else -1,
            "history": history,
            "last_motion": self._motion or sums.light,
            "last_has_depth": self._motion is not None and view.projection == "perspective",
            "earlier_map": earlier,
            "motion_map": motion,
            "base_map": base,
            "residual_map": residual,
            "frame_size": size,
            "sparseness": min((size[1] / draft.height - 1) / (_SPARSE - 1), 1) ** 3,
        }
        passes.run("temporal/reproject", [earlier, motion], uniforms, backend="fragment")
        passes.run("temporal/regress", [base, residual], uniforms, backend="fragment")
        defines = {"CUBIC": self._cubic}
        passes.run("temporal/upsample", [frame], uniforms, defines, backend="fragment")
        self._last, self._motion = (frame, view), motion
        return frame

    def compile(self, view: View) -> None:
        """Ahead of the first move, which would otherwise begin with a jolt."""
        if self._last is None:
            picture = self._passes.texture("picture", (3, 3), "rgba8", smooth=True)
            light = self._passes.texture("light", picture.size)
            self.keep(picture, view)
            self.add(picture, Preview(light, light.rect, light.size), (0, 0), view, light.size)

    def _next_frame(self, size: Size) -> Texture:
        self._turn = 1 - self._turn
        return self._passes.texture(("frame", self._turn), size, "rgba8", smooth=True)


def _mapping(view: View, before: View) -> Uniforms:
    """Between places that run from 0 to 1. Only differences of positions leave float64."""
    (x, y), (old_x, old_y) = view.half_view, before.half_view
    across = np.array([2 * x * view.right, -2 * y * view.up, y * view.up - x * view.right]).T
    onto = np.array([before.right / (2 * old_x), -before.up / (2 * old_y), np.zeros(3)])
    centre, moved, last = np.array([0.5, 0.5, 1]), view.position - before.position, np.eye(3)[2]
    if view.projection == "orthographic":
        matrix = onto @ across + np.outer(onto @ moved + centre, last)
        return {"reprojection": matrix.T, "parallax": onto @ view.forward, "ray_spread": (0, 0)}
    onto += np.outer(centre, before.forward)
    matrix = onto @ (across + np.outer(view.forward, last))
    return {"reprojection": matrix.T, "parallax": onto @ moved, "ray_spread": (x, y)}
