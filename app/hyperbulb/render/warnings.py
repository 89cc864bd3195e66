"""Says so when a formula or a view will not show what its author hopes for."""

from collections.abc import Iterator

import numpy as np

from formula_translator.analysis.diagnosis import converges, is_reversed, safe_radius
from formula_translator.analysis.distance import margins
from formula_translator.analysis.growth import escape_radius
from formula_translator.backends.numpy import evaluate
from hyperbulb.render.bound_scene import Hits
from hyperbulb.render.camera import Vector
from hyperbulb.render.colour_range import BY_CONVERGENCE
from hyperbulb.render.compiled import CompiledFormula, Variation
from hyperbulb.render.materials import glass_is_all_metal
from hyperbulb.render.precision import resolves
from hyperbulb.render.prepared import PreparedScene, about_origin
from hyperbulb.render.zoom import NEAR_ENOUGH
from hyperbulb.scene.model import Zoom
from hyperbulb.scene.stack.schedule import idle_warnings
from hyperbulb.scene.zoom import in_floats

_BASIN_RADIUS = 1e6  # a converging orbit may first fly far, but its cube must fit in float32


def view_warnings(prepared: PreparedScene, hits: Hits) -> tuple[str, ...]:
    grain = None if is_sharp(prepared, hits) else _precision(prepared)
    slip = _slip(prepared)
    found = (slip, None if slip else _content(prepared, hits), grain)
    return (*_of_settings(prepared), *filter(None, found))


def formula_warnings(prepared: PreparedScene) -> tuple[str, ...]:
    """Those that need no device."""
    return (*_of_settings(prepared), *filter(None, [_slip(prepared)]))


def _of_settings(prepared: PreparedScene) -> list[str]:
    scene = prepared.scene
    return [*prepared.compiled.formula.warnings, *idle_warnings(scene), *_without_effect(prepared)]


def _without_effect(prepared: PreparedScene) -> Iterator[str]:
    """Settings that another cancels, unless a keyframe may change that one."""
    scene, varying = prepared.scene, prepared.compiled.variation.keys
    keyed = Variation(keys=varying.union(*(key.values for key in scene.animation.keys))).touches
    if scene.fog.scatter and not scene.fog.density and not keyed("fog.density"):
        yield "fog.scatter does nothing, since there is no fog. Set fog.density, such as to 0.3."
    if glass_is_all_metal(scene) and not (keyed("material.metallic") or keyed("materials")):
        yield "`transmission` does nothing, since a metal lets no light through. Lower `metallic`."
    uses = {
        "fog": scene.fog.density and scene.fog.source == "iteration",
        "trap_light": scene.trap_light.intensity,
    }
    for table in filter(uses.get, uses):
        late = getattr(scene, table).iterations[0] > scene.formula.maxit
        if late and not (keyed("formula.maxit") or keyed(f"{table}.iterations")):
            yield f"{table}.iterations starts after the last iteration. Lower it, or raise maxit."
    if any(light.cone and light.position is None for light in scene.lights) and not keyed("lights"):
        yield "`cone` does nothing for a sun. Give the light a `position`."
    if scene.ground.show == "water" and prepared.view.position[2] < (scene.ground.height or 0.0):
        yield "The water is not drawn, since the camera is under it. Lower ground.height."


def _slip(prepared: PreparedScene) -> str | None:
    compiled, scene = prepared.compiled, prepared.scene
    formula, uniforms = compiled.formula, compiled.uniforms
    # A hollow is a fair shape to look around in, or to cut open.
    deliberate = not compiled.estimator.repeats and (
        compiled.extent.bounded or _in_hollow(prepared)
    )
    if compiled.estimator.length_test is None and not deliberate and is_reversed(formula, uniforms):
        return (
            "The test looks reversed: it keeps the points far away, and drops those near the "
            "origin. `test` is true for the points of the solid, as in `test = mag(f) < 4;`."
        )
    unaware = (
        scene.colour.source not in (*BY_CONVERGENCE, "variable") and compiled.estimator.repeats
    )
    if unaware and compiled.growth.kind != "logarithmic" and converges(formula, uniforms):
        radius = escape_radius(formula, uniforms)
        clipped = radius is not None and radius < _BASIN_RADIUS
        return (
            'The orbits converge. To see their basins, set colour.source to "limit", or to '
            '"convergence" for their speed.' + clipped * f" {_widen(compiled, _BASIN_RADIUS)} too."
        )
    if compiled.growth.returns and (radius := safe_radius(formula, uniforms)):
        cure = _widen(compiled, radius)
        return f"Orbits that fail the test would come back, so the solid is frayed. {cure}."
    return None


def _in_hollow(prepared: PreparedScene) -> bool:
    compiled, eye = prepared.compiled, _unzoomed(prepared, prepared.view.position)
    return not evaluate(compiled.formula, eye, compiled.uniforms).inside[0]


def _widen(compiled: CompiledFormula, radius: float) -> str:
    if escape_radius(compiled.formula, {**compiled.uniforms, "bailout": (radius,)}) == radius:
        return f"Set formula.bailout to {radius:.10g}"
    return f"Write `test = mag({compiled.formula.main_name}) < {radius:.10g};`"


def is_sharp(prepared: PreparedScene, hits: Hits) -> bool:
    """Whether the precision resolves the pixels of all but the nearest tenth of the hits."""
    view, double = prepared.view, prepared.variant.double
    depths = hits.depth[np.isfinite(hits.depth)]
    if prepared.perturbation and view.projection == "orthographic":
        return resolves(about_origin(prepared, view.size).view, 0, False)
    if prepared.perturbation:
        least = NEAR_ENOUGH * prepared.perturbation.focus.size / view.distance
        return not (depths > 0).any() or closeness(prepared, hits) > least
    if (depths > 0).any():
        return resolves(view, closeness(prepared, hits) * view.distance, double)
    if len(depths) and not view.flat and not double:  # inside, or too near the solid to tell
        compiled, around = prepared.compiled, np.vstack([np.eye(3), -np.eye(3)])
        uniforms = {**compiled.uniforms, "maxit": (min(prepared.scene.formula.maxit, 200),)}
        points = view.position + 100 * view.rounding_error(False) * around
        return bool(
            (margins(compiled.formula, uniforms, _unzoomed(prepared, points))[0] == 0).all()
        )
    return resolves(view, view.distance, double)


def closeness(prepared: PreparedScene, hits: Hits) -> float:
    """The depth of the nearest tenth of the hits, as a share of the distance to the target."""
    view, ahead = prepared.view, np.sort(hits.depth[np.isfinite(hits.depth) & (hits.depth > 0)])
    nearest = ahead[len(ahead) // 10] if len(ahead) else view.rounding_error(False)
    return float(nearest) / view.distance


def _unzoomed(prepared: PreparedScene, points: Vector) -> Vector:
    *centre, scale = in_floats(prepared.scene.zoom)
    return np.asarray(centre + scale * points)


def _content(prepared: PreparedScene, hits: Hits) -> str | None:
    extent, depths = prepared.compiled.extent, hits.depth[np.isfinite(hits.depth)]
    if prepared.view.flat:
        if len(depths) < hits.depth.size or prepared.scene.colour.source in BY_CONVERGENCE:
            return None
        return "The view is all solid: no point in it escapes. Zoom out, or raise formula.maxit."
    if prepared.scene.zoom != Zoom() and not extent.bounded:
        if not len(depths):
            return "The view is empty: check zoom.centre, or lower formula.maxit."
        if (depths == 0).mean() > 0.95:
            return "The view is all solid: move zoom.centre, or raise formula.maxit."
    if not len(depths):
        if extent.empty:
            return (
                "The view is empty: every point tried escapes. Try a lower formula.maxit or a "
                "larger bailout, and check that `test` is true for the points to keep."
            )
        where = ", ".join(f"{x:.3g}" for x in extent.centre.round(3) + 0.0)
        return (
            f"The view is empty, or nearly: the solid lies around ({where}). "
            "Aim camera.target there, or leave [camera] out to frame it."
        )
    if (depths == 0).mean() > 0.95:
        return (
            "The view is all solid: the camera is inside it. Move the camera out, set "
            "render.bounds, or check that `test` can be false."
        )
    return None


def _precision(prepared: PreparedScene) -> str:
    if prepared.perturbation:
        return "The camera is too far from so small a view, so the picture will be grainy."
    remedy = ' Set render.precision to "auto".' * (prepared.scene.render.precision != "auto")
    return (
        f"This zoom is past what {prepared.precision} precision resolves, "
        f"so the picture will be grainy.{remedy}"
    )
