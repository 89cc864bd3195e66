"""What a scene needs compiled in. A feature that it leaves off costs its frames nothing."""

import math
from typing import NamedTuple, get_args

from formula_translator.analysis.conformal import conformal_estimator_for
from formula_translator.analysis.estimator import can_rest
from formula_translator.analysis.sampling import uniform_value
from formula_translator.analysis.scalar_estimator import scalar_estimator_for
from formula_translator.backends.glsl import OrbitCode, orbit_glsl
from formula_translator.ir.formula import Formula
from formula_translator.perturbation.zoomed import zoomed
from hyperbulb.gpu import Format
from hyperbulb.gpu.source import assemble, enum_defines
from hyperbulb.render.camera import View
from hyperbulb.render.compiled import CompiledFormula, iteration_cost
from hyperbulb.render.interior import adapts
from hyperbulb.render.lights import LIGHT_GROUPS, light_defines
from hyperbulb.render.materials import ground_mirrors, has_caustics, has_glass, most_emission
from hyperbulb.render.medium import is_medium, scatters
from hyperbulb.render.path_state import StateLayout, state_code
from hyperbulb.render.region import region_of
from hyperbulb.render.stepping import FAR_RADIUS, estimator_kind
from hyperbulb.scene.model import Scene, Table, Zoom

# Operations, by whether orbits grow by a power. Pairing saves llvmpipe a turn of the loop, and may
# waste an iteration, which counts for less in the long orbits of a fold.
_SHORT_ITERATION = {True: 70, False: 160}
_MOST_DIGITS = 33  # of a squared length, which leaves float32 some room for the derivative


class ShaderVariant(NamedTuple):
    """All that decides a program's text."""

    formula: Formula
    watched: str | None  # the variable to colour by
    double: bool
    scalar_dr: bool  # rays march by the scalar distance estimator
    defines: tuple[tuple[str, int], ...]
    perturbed: str = ""  # the code that follows reference orbits

    @property
    def orbit(self) -> OrbitCode:
        return orbit_glsl(self.formula, self.double, self.watched, self.scalar_dr)

    @property
    def state(self) -> StateLayout:
        return StateLayout.of(dict(self.defines) | {"DOUBLE": self.double})

    def parts(self) -> dict[str, str]:
        """The text for each of the shaders' open includes."""
        by_dr = "conformal" if conformal_estimator_for(self.formula) else "scalar"
        includes = {
            "distance": f"orbit/{by_dr if self.scalar_dr else 'jacobian'}_estimator.glsl",
            "picture": "trace/plane.glsl" if self.formula.flat else "trace/solid.glsl",
        }
        parts = {name: f'#include "{file}"' for name, file in includes.items()}
        return parts | state_parts(self.state) | {"formula": self.orbit.text + self.perturbed}

    def source(self, path: str = "trace/pixel.glsl", **defines: bool) -> str:
        defined = {**dict(self.defines), "DOUBLE": self.double, **defines}
        return assemble(path, defined, self.parts())


def state_parts(layout: StateLayout) -> dict[str, str]:
    """The open includes of a shader that holds a PathState but no formula."""
    state, numbers = state_code(layout), "double" if layout.double else "single"
    return {
        "numbers": f'#include "numbers/{numbers}.glsl"',
        "state_functions": state.functions,
        "save_path": state.save,
    }


def needs_aovs(scene: Scene) -> bool:
    """Whether the scene is denoised, and so must gather normals, albedo and variance too."""
    return scene.render.denoise and (scene.render.mode == "path" or scatters(scene))


def sum_formats(aovs: bool, medium: bool = False) -> tuple[Format, ...]:
    """Light; then normal and depth, albedo and hits, and squared brightness, with any shafts."""
    last: Format = "rgba32f" if medium else "r32f"
    return ("rgba32f", "rgba32f", "rgba32f", last) if aovs else ("rgba32f",)


def variant_for(scene: Scene, compiled: CompiledFormula, view: View, double: bool) -> ShaderVariant:
    """The scene's colour source must be resolved."""

    def needs(key: str, amount: float) -> bool:
        return amount > 0 or compiled.variation.touches(key)

    formula, region, scalar_dr = compiled.formula, region_of(scene), _suits_dr(scene, compiled)
    logarithmic = estimator_kind(compiled, scene.render) == "logarithmic"
    defines = background_defines(scene, view) | {
        "FACETS": not (scalar_dr and compiled.estimator.continuous),
        "FILTER": scene.render.filter > 0 and compiled.estimator.repeats and not formula.flat,
        "JUMPS": compiled.estimator.jump is not None,
        "PROJECTED": compiled.growth.kind == "margin" and not compiled.estimator.repeats,
        "LOGARITHMIC": scalar_dr and logarithmic,
        "ORBITS_RETURN": scalar_dr and compiled.growth.returns,
        "ORBITS_REST": not compiled.growth.steady
        and compiled.estimator.repeats
        and can_rest(formula),
        "PAIRED_ITERATIONS": scalar_dr and iteration_cost(formula) <= _SHORT_ITERATION[logarithmic],
        **_choice("COLOUR_BY", scene.colour, "source"),
        **_choice("GROUND", scene.ground, "show"),
        **light_defines(scene),
        **_air_and_glass(scene),
        "PLANES": len(region.planes),
        "BOUNDS": region.bounds is not None,
        "LENS": needs("camera.aperture", scene.camera.aperture) and not formula.flat,
        "THICKNESS": needs("render.thickness", scene.render.thickness),
        "INTERIOR": adapts(scene, compiled),
        "FOG": needs("fog.density", scene.fog.density),
        "GLOW": needs("glow.strength", scene.glow.strength),
        "EMISSION": needs("material.emission", most_emission(scene)),
        "OCCLUSION": needs("render.occlusion", scene.render.occlusion),
    }
    watched = scene.colour.variable if scene.colour.source == "variable" else None
    if scene.zoom != Zoom():
        formula = zoomed(formula)
        scalar_dr = scalar_dr and scalar_estimator_for(formula) is not None
    if estimator_kind(compiled, scene.render) == "margin" and not scene.render.jacobian:
        scalar_dr = compiled.conformal and conformal_estimator_for(formula) is not None
    return ShaderVariant(formula, watched, double, scalar_dr, tuple(defines.items()))


def background_defines(scene: Scene, view: View) -> dict[str, int]:
    """The features that show where every ray misses."""
    return {
        "PATH_TRACING": scene.render.mode == "path" and not view.flat,
        **_choice("PROJECTION", scene.camera, "projection", view.projection),
        **_choice("STEREO", scene.camera, "stereo", view.stereo),
        **_choice("BACKGROUND", scene.background, "show"),
        "ENVIRONMENT": scene.sky.image is not None,
        "TRANSPARENT": scene.image.transparent,
        "LIGHT_GROUPS": LIGHT_GROUPS,
        "GLASS": False,
        "LENS": False,
    }


def _air_and_glass(scene: Scene) -> dict[str, int]:
    """Too dear to compile in for a slider's sake: the viewer recompiles when one leaves 0."""
    medium, scattering = is_medium(scene), scatters(scene)
    glass, mirror = has_glass(scene), ground_mirrors(scene.ground)
    trap = scene.trap_light.intensity > 0
    reflections = scene.render.reflections > 0 and scene.render.mode == "direct"
    return {
        "MEDIUM": medium,
        "SCATTERING": scattering,
        **_choice("FOG_BY", scene.fog, "source", None if medium else "even"),
        "FOG_STOPS": len(scene.fog.stops) * medium,
        "EMITTERS": any(light.visible or has_caustics(scene) for light in scene.lights),
        "TRAP_LIGHT": trap,
        **_choice("TRAP_SHAPE", scene.trap_light, "shape"),
        "GLOWING_TRAP": trap and scattering and scene.trap_light.fog > 0,
        "BANDS": len(scene.materials),
        "GLASS": glass,
        "CAUSTICS": has_caustics(scene),
        "MIRROR_GROUND": mirror,
        "REFLECTIONS": reflections,
        "SPECULAR_RAYS": glass or mirror or reflections,
    }


def _choice(name: str, table: Table, key: str, chosen: str | None = None) -> dict[str, int]:
    """A setting's choices as an enumeration, straight from the scene's declaration."""
    literal = get_args(type(table).__annotations__[key])[0]
    return enum_defines(name, chosen or getattr(table, key), get_args(literal))


def _suits_dr(scene: Scene, compiled: CompiledFormula) -> bool:
    kind = estimator_kind(compiled, scene.render)
    rate = compiled.growth.rate_for(kind)
    steady = kind in FAR_RADIUS and not compiled.flat and not scene.render.jacobian
    scalar = scalar_estimator_for(compiled.formula) if steady else None
    if scalar is None:
        return False
    limit, power = uniform_value(scalar.limit, compiled.uniforms), rate if kind != "linear" else 1
    return limit > 0 and power * math.log10(max(limit, FAR_RADIUS[kind] ** 2)) < _MOST_DIGITS
