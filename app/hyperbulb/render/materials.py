"""What the solid and the floor are made of, as the shaders in shaders/shading take it."""

import math

import numpy as np
from numpy.typing import NDArray

from hyperbulb.gpu import Uniforms
from hyperbulb.gpu.source import shader_constant
from hyperbulb.render.camera import View
from hyperbulb.scene.model import Band, Ground, Material, Scene
from hyperbulb.scene.palette import palette_table, srgb_to_linear

_FINISH = ("roughness", "metallic", "specular", "transmission")
_SHARPEST_BLEND = 1e-5
_USUAL_DEPTH = 0.25  # of glass in a shadow ray's way, as a share of what is in view

_WAVES = int(shader_constant("shading/water.glsl", "WAVES"))
_WAVE_RATIO = shader_constant("shading/water.glsl", "WAVE_RATIO")
_WAVE_SLOPE = 0.22  # of each, at a steepness of 1: together they tilt water by about 30 degrees
_WAVE_CYCLES = 4  # of the longest wave, before they all repeat
_WATER_SPECULAR = 0.25  # an index of 1.33
_WATER_ALBEDO = 0.25  # most light that enters water stays there


def has_glass(scene: Scene) -> bool:
    return bool(scene.material.transmission or any(band.transmission for band in scene.materials))


def glass_is_all_metal(scene: Scene) -> bool:
    if not has_glass(scene):
        return False
    _, metallic, _, transmission = _coats(scene)[1].T
    return bool(transmission.any() and (metallic[transmission > 0] == 1).all())


def most_emission(scene: Scene) -> float:
    return max([scene.material.emission, *(band.emission or 0 for band in scene.materials)])


def has_caustics(scene: Scene) -> bool:
    return scene.render.caustics and scene.render.mode == "path" and has_glass(scene)


def ground_mirrors(ground: Ground) -> bool:
    glossy = ground.specular > 0 or ground.metallic > 0
    return ground.show == "water" or (ground.show == "solid" and glossy)


def material_uniforms(scene: Scene, view: View, radius: float) -> Uniforms:
    """`radius` is the solid's."""
    material, bands = scene.material, scene.materials or (Band(),)
    return {
        "u_material": _finish(material),
        "u_emission": (material.emission, *material.emission_range),
        "u_glass": (material.ior, material.absorption),
        "u_glass_shadow": _glass_shadow(scene, _USUAL_DEPTH * min(2 * radius, view.height)),
        "u_reflections": scene.render.reflections,
        "u_refractions": scene.render.refractions,
        "u_band_span": [
            (*sorted(band.range), 1 / max(band.blend, _SHARPEST_BLEND), _given(band.emission))
            for band in bands
        ],
        "u_band_finish": [_finish(band) for band in bands],
        "u_band_colour": [
            (*srgb_to_linear(band.colour or (0, 0, 0)), band.colour is not None) for band in bands
        ],
        **_ground(scene.ground, view),
    }


def _given(value: float | None) -> float:
    return -1.0 if value is None else value


def _finish(material: Material | Band) -> list[float]:
    return [_given(getattr(material, name)) for name in _FINISH]


def _glass_shadow(scene: Scene, depth: float) -> NDArray[np.float64]:
    """The mean over the palette. The more that glass bends light, the less goes straight on."""
    if has_caustics(scene) or not has_glass(scene):
        return np.zeros(3)
    material, (colours, finish) = scene.material, _coats(scene)
    glass = finish[:, 3:] * (1 - finish[:, 1:2])
    passed = glass * colours ** (material.absorption * depth) / material.ior**2
    return np.asarray(passed.mean(axis=0))


def _coats(scene: Scene) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The colour and the finish at each place of the palette."""
    colours = palette_table(scene.colour).astype(float)
    places = np.linspace(0, 1, len(colours))
    finish = np.tile(np.array(_finish(scene.material), float), (len(colours), 1))
    for band in scene.materials:
        covered, own = (places >= min(band.range)) & (places <= max(band.range)), _finish(band)
        finish[covered] = np.where(np.less(own, 0), finish[covered], own)
        colours[covered] = srgb_to_linear(band.colour) if band.colour else colours[covered]
    return colours, finish


def _ground(ground: Ground, view: View) -> Uniforms:
    colour = srgb_to_linear(ground.colour)
    if ground.show != "water":
        finish = (ground.roughness, ground.metallic, ground.specular)
        return {"u_ground_colour": colour, "u_ground_finish": finish}
    return {
        "u_ground_colour": colour * (_WATER_ALBEDO + (1 - _WATER_ALBEDO) * ground.metallic),
        "u_ground_finish": (ground.roughness, ground.metallic, _WATER_SPECULAR),
        "u_waves": [_wave(index, ground, view) for index in range(_WAVES)],
        "u_swell": (ground.wavelength, _WAVE_SLOPE * ground.waves),
    }


def _wave(index: int, ground: Ground, view: View) -> tuple[float, float, float]:
    """Its frequency goes as the root of its wavenumber, as in deep water, but is a whole number."""
    wavenumber, heading = _WAVE_RATIO**-index, 2.39996323 * index + 1.0
    x, y = math.cos(heading), math.sin(heading)
    under_camera = (x * view.position[0] + y * view.position[1]) * wavenumber / ground.wavelength
    cycles = round(_WAVE_CYCLES * math.sqrt(wavenumber))
    return x, y, (under_camera % 1 + 0.37 * index**2 - cycles * (ground.phase % 1)) % 1
