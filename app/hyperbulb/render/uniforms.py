"""A prepared's settings under the names that the shaders declare."""

import math

import numpy as np

from hyperbulb.gpu import Uniforms
from hyperbulb.gpu.source import shader_constant
from hyperbulb.render.camera import View, unit
from hyperbulb.render.interior import interior_uniforms
from hyperbulb.render.lights import light_uniforms
from hyperbulb.render.materials import material_uniforms
from hyperbulb.render.medium import medium_uniforms
from hyperbulb.render.prepared import PreparedScene, about_origin
from hyperbulb.render.region import region_of
from hyperbulb.render.sky import gradient_irradiance
from hyperbulb.render.stepping import FAR_RADIUS, Stepping
from hyperbulb.scene.model import Colouring, Scene
from hyperbulb.scene.palette import srgb_to_linear
from hyperbulb.scene.zoom import in_floats

FAR_AWAY = shader_constant("march/ray.glsl", "FAR_AWAY")
_FIXED_STEP = 0.4  # pixels: two samples and a half in whatever is a pixel thick
_CAREFUL_APPROACH = 0.25  # with no estimate, nothing else would find a part that the survey missed
_PLANE_FAR_RADIUS = 200.0  # a plane's colours show the slightest seam between bands
_NO_FAR_RADIUS = 1e4  # where orbits grow at no steady rate
_SAFE_DIGITS = 28  # of a length that float32 holds along with its derivative

# llvmpipe ends loops after 65,535 turns, counted over up to 16 pixels that run in step. One long
# orbit may cost them twice maxit; see shaders/march/budget.glsl.
_LOOP_CAP = 64_000
_PIXELS_IN_STEP = 16


def scene_uniforms(prepared: PreparedScene, view: View) -> Uniforms:
    """All but those that the formula's own code declares."""
    if prepared.perturbation:
        prepared = about_origin(prepared, view.size)
        view = prepared.view
    scene = prepared.scene
    maxit = scene.formula.maxit if prepared.variant.orbit.repeats else 1
    return {
        "u_maxit": maxit,
        "u_budget": (_LOOP_CAP - 2 * maxit) // _PIXELS_IN_STEP,
        **_colour(scene.colour),
        **stepping_uniforms(prepared, prepared.stepping),
        **_camera(scene, view),
        **_space(prepared, view),
        **light_uniforms(scene, view),
        **interior_uniforms(scene, prepared.compiled, view),
        **medium_uniforms(scene, view),
        **material_uniforms(scene, view, prepared.compiled.extent.radius),
        **_surroundings(scene, view),
        **(prepared.perturbation.uniforms(view) if prepared.perturbation else {}),
    }


def orbit_uniforms(prepared: PreparedScene) -> Uniforms:
    zoom = prepared.perturbation.zoom if prepared.perturbation else in_floats(prepared.scene.zoom)
    return {**prepared.variant.orbit.values({**prepared.compiled.uniforms, "zoom": zoom})}


def _colour(colour: Colouring) -> Uniforms:
    low, high = colour.range or (0.0, 1.0)
    return {
        "u_trap_centre": colour.centre,
        "u_trap_direction": unit(colour.direction),
        "u_colour_range": (low, colour.repeat / (high - low) if high != low else 0.0),
        "u_colour_offset": colour.offset,
        "u_colour_wrap": colour.wrap,
        "u_colour_height": colour.height or 0.0,
        "u_inside_colour": srgb_to_linear(colour.inside),
    }


def stepping_uniforms(prepared: PreparedScene, stepping: Stepping) -> Uniforms:
    kind, growth, detail = (
        stepping.estimator,
        prepared.compiled.growth,
        prepared.scene.render.detail,
    )
    rate, logarithmic = growth.rate_for(kind), kind == "logarithmic"
    far = FAR_RADIUS.get(kind, _NO_FAR_RADIUS)
    if logarithmic and prepared.view.flat:
        far = _PLANE_FAR_RADIUS
    overflow = 10 ** min(_SAFE_DIGITS / rate if logarithmic else math.inf, 15.0)
    view, extent = prepared.view, prepared.compiled.extent
    beyond = math.dist(view.position, extent.centre) - extent.radius if extent.bounded else 0.0
    return {
        "u_logarithmic": float(logarithmic),
        "u_log_decay": -math.log2(rate) if kind in FAR_RADIUS else 0.0,
        "u_far_radius": min(far, max(overflow / 2, 1.5)),
        "u_overflow_radius": max(overflow, 3.0),
        "u_step": stepping.step,
        "u_max_step": stepping.max_step,
        "u_step_scale": max(stepping.scale * view.distance, beyond),
        "u_tolerance": stepping.tolerance / detail,
        "u_max_overshoot": 1.0,
        "u_fixed_step": _FIXED_STEP / detail,
        "u_approach": _CAREFUL_APPROACH if kind == "careful" else 1.0,
        "u_max_steps": prepared.scene.render.max_steps,
    }


def _camera(scene: Scene, view: View) -> Uniforms:
    camera = scene.camera
    return {
        "u_eye": view.position,
        "u_forward": view.forward,
        "u_right": view.right,
        "u_up": view.up,
        "u_half_view": view.half_view,
        "u_footprint": view.footprint,
        "u_lens": np.array([1, camera.aperture, camera.eye_distance / 2]) * view.focus,
        "u_rows": view.size[1],
        "u_view_scale": view.distance,
    }


def _space(prepared: PreparedScene, view: View) -> Uniforms:
    extent, region = prepared.compiled.extent, region_of(prepared.scene)
    return {
        "u_extent": (*extent.centre, extent.radius if extent.bounded else FAR_AWAY),
        "u_horizon": view.horizon(extent),
        "u_thickness": prepared.scene.render.thickness,
        "u_filter": prepared.scene.render.filter,
        "u_resolution": 2 * view.rounding_error(prepared.variant.double),
        "u_planes": region.planes or (0, 0, 0, 0),
        "u_bounds": region.bounds or 0.0,
        "u_ground_height": prepared.scene.ground.height or 0.0,
    }


def _surroundings(scene: Scene, view: View) -> Uniforms:
    sky, glow, behind = scene.sky, scene.glow, scene.background
    gradient = srgb_to_linear((sky.nadir, sky.horizon, sky.zenith)) * sky.intensity
    return {
        "u_sky": gradient,
        "u_irradiance": gradient_irradiance(gradient),
        "u_vignette": srgb_to_linear((behind.centre, behind.edge)),
        "u_backdrop": srgb_to_linear((behind.nadir, behind.horizon, behind.zenith)),
        "u_glow": srgb_to_linear(glow.colour) * glow.strength,
        "u_glow_size": glow.size * view.height / view.distance if glow.strength else 0.0,
        "u_bounces": scene.render.bounces,
    }


def sample_uniforms(index: int) -> Uniforms:
    """The first sample goes through the pixel's centre; the rest follow an even sequence."""
    x, y = ((0.5 + index * step) % 1 - 0.5 for step in (0.7548776662466927, 0.5698402909980532))
    tilt, turn = 0.8 * math.sqrt(index * 0.41421356 % 1), index * 2.39996323
    return {
        "u_sample": index,
        "u_jitter": (x, y),
        "u_shadow_jitter": 1 - 0.5 * (index * 0.61803399 % 1),
        "u_occlusion_tilt": (tilt * math.cos(turn), tilt * math.sin(turn)),
    }
