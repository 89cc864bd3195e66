"""How far a view is inside the solid, and the light that shaders/shading/interior.glsl gives it."""

import math

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from hyperbulb.gpu import Uniforms
from hyperbulb.render.camera import View
from hyperbulb.render.compiled import CompiledFormula
from hyperbulb.scene.model import Interior, Scene

# In radii of the solid. A camera that frames the whole solid is beyond both.
_ENTERING = (0.8, 1.25)  # the camera's distance from the centre
_CLOSING_IN = (0.15, 0.6)  # the view's height
_SHADOW_REACH = 0.7  # of the way to the camera: near things cast shadows, a far wall does not
_SKY = 0.25  # of its light, which walls let in: any more, and the sun models nothing
_FILL = 0.35  # beside the sky's intensity
_MORE_OCCLUSION = 1.3  # since it must do much of the work of shadows
_HAZE_DEPTHS = 3.5  # so that what is at the usual depth is hardly veiled
_HAZE = 0.32  # of the sky's light: a pale haze leaves a picture no blacks
_GREY = 0.17  # the mean brightness to expose for
_STOPS = (-0.5, 4.0)  # a dark palette should stay dark
_USUAL = 0.6  # the quantile of depth, beyond the near things that frame a view
_FAR = 0.95  # the quantile of a peak beyond a plain
_FAR_DEPTHS = 2.0  # it lies at most this many usual depths off, or the haze would hide it


def adapts(scene: Scene, compiled: CompiledFormula) -> bool:
    """A plain shape has no inside to fly in, and its light is left as it is set."""
    return scene.interior.adapt and compiled.estimator.repeats and not compiled.flat


def enclosure(scene: Scene, compiled: CompiledFormula, view: View) -> float:
    """From 0, with the whole solid in view, to 1. It changes smoothly as the camera flies in."""
    if not adapts(scene, compiled) or (extent := compiled.extent).empty:
        return 0.0
    if not extent.bounded:
        return 1.0
    entered = np.interp(math.dist(view.position, extent.centre) / extent.radius, _ENTERING, (1, 0))
    return float(max(entered, np.interp(view.height / extent.radius, _CLOSING_IN, (1, 0))))


def interior_uniforms(scene: Scene, compiled: CompiledFormula, view: View) -> Uniforms:
    interior, share, sky = scene.interior, enclosure(scene, compiled, view), scene.sky
    return {
        "u_interior_haze": (_HAZE, 0.0 if scene.fog.density else share * interior.haze),
        "u_interior_depth": _HAZE_DEPTHS * (interior.depth or 1.0) * view.distance,
        "u_interior_gain": 2 ** (share * (interior.exposure or 0.0)),
        "u_interior_reach": _SHADOW_REACH / max(share, 1e-5) ** 2,
        "u_occlusion": scene.render.occlusion * (1 + _MORE_OCCLUSION * share),
        "u_interior_sky": _SKY**share,
        "u_interior_fill": _FILL * sky.intensity * share,
    }


def fitted(interior: Interior, depth: NDArray[np.float32], light: NDArray[np.float32]) -> Interior:
    """From rays' depths, per distance to the target, and their light with no haze and no gain."""
    seen = np.isfinite(depth) & (depth > 0) & np.isfinite(light)
    if not seen.any():
        return interior
    near, far = np.sort(depth[seen])[[int(share * seen.sum()) for share in (_USUAL, _FAR)]]
    usual = max(near, far / _FAR_DEPTHS)
    stops = np.clip(np.log2(_GREY / np.clip(light[seen], 1e-9, 1).mean()), *_STOPS)
    exposure = round(float(stops), 2) if interior.exposure is None else interior.exposure
    return replace(interior, depth=interior.depth or float(f"{usual:.2g}"), exposure=exposure)
