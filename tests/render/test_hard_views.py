"""Long orbits, deep zooms and views that show nothing: none may fail silently."""

import numpy as np
import pytest

import hyperbulb
from hyperbulb.export.context import RenderContext
from hyperbulb.export.jobs.still.run import render_still
from hyperbulb.render import Renderer
from tests.render.balls import EYE, crossings, depth, exposed, light, perspective, scene, screen

# Only the last of 20,000 iterations shrinks the ball, so a loop cut short would draw it too large.
LATE_BALL = "f = tp; @beginloop; f = n == 19999 ? 1.5 * f : f; test = mag(f) < 1.2;"
FRAYED_BOX = """f = tp; @beginloop; f = 2 * clamp(f, (-1, -1, -1), (1, 1, 1)) - f;
f = 2 * f / clamp(magsqr(f), 0.25, 1) + tp;"""


def test_twenty_thousand_iterations_all_run(renderer):
    small = {"formula.maxit": 20_000, "image.width": 16, "image.height": 12}
    small |= {"render.step": 1, "render.tolerance": 0, "colour.range": [0, 1]}  # no pilot rays
    found = depth(renderer, scene(small, LATE_BALL))
    assert found.min() == pytest.approx(4 - 0.8, abs=0.03)
    assert np.isfinite(found).sum() == pytest.approx(np.pi * 3.36**2, abs=5)


def test_a_ray_outlasts_the_drivers_cap_on_loops(each_device):
    """Steps of a fiftieth of a pixel need about 70,000 orbits to reach this ball."""
    settings = {"render.estimator": "careful", "render.detail": 100, "render.max_steps": 10**6}
    view = {"image.width": 4, "image.height": 4, "camera.fov": 0.5}
    renderer = Renderer(each_device)
    far = scene(settings | view)
    assert depth(renderer, far) == pytest.approx(3, abs=0.01)
    assert exposed(renderer, far)[1] == 0
    renderer.release()


def test_rays_that_run_out_of_steps_are_counted_and_reported(renderer, device):
    starved = scene({"render.max_steps": 2, "formula.maxit": 8}, "f = f^8 + tp;")
    still = render_still(starved, context=RenderContext(device, renderer))
    assert still.stats["unfinished_rays"] > 100
    assert any("ran out of steps" in warning for warning in still.warnings)


def test_nan_and_infinity_stay_out_of_the_picture(renderer):
    wild = (
        "f = tp; @beginloop; f = f^8 * exp(90 * xcomponent(tp)) + tp * log(ycomponent(tp) + 0.5);"
    )
    seen = light(renderer, scene({"formula.maxit": 6, "image.samples": 2}, wild))
    assert np.isfinite(seen).all() and seen.min() >= 0


@pytest.mark.parametrize(("asked", "used"), [("auto", "perturbation"), ("double", "double")])
def test_a_tiny_ball_far_from_the_origin_is_sharp(renderer, asked, used):
    centre, radius = np.array([0.6, 0, 0.8]), 5e-11
    camera = {"camera.position": centre + radius * EYE, "camera.target": centre}
    tiny = scene(
        camera | {"render.precision": asked}, f"test = mag(tp - (0.6, 0, 0.8)) < {radius};"
    )
    assert renderer.prepare(tiny).precision == used
    assert renderer.prepare(scene()).precision == "single"
    found, expected = depth(renderer, tiny) / radius, crossings(EYE, perspective())[0]
    assert np.mean(np.isclose(found, expected, atol=0.02)) > 0.99

    held_back = renderer.prepare(hyperbulb.change(tiny, {"render.precision": "single"}))
    assert any("single precision" in warning for warning in held_back.warnings)


def test_a_plane_view_1e_12_wide_is_sharp(renderer):
    """Around i, a point of the Mandelbrot set's boundary, against Python's own complex numbers."""
    maxit, height = 36, 0.75e-12
    settings = {"formula.language": "libquat", "formula.maxit": maxit, "formula.bailout": 2}
    view = {"camera.target": [0, 1, 0], "camera.height": height, "image.transparent": True}
    plane = scene(settings | view | {"camera.position": None}, "z^2 + c")
    x, y = np.array(screen()) * height / 2
    c = x * 4 / 3 + 1j * (1 + y)
    z, inside = np.zeros_like(c), np.ones(c.shape, bool)
    for _ in range(maxit):
        z = np.where(inside, z * z + c, 0)
        inside &= abs(z) <= 2
    assert 0.1 < inside.mean() < 0.9
    assert np.mean(np.isfinite(depth(renderer, plane)) == inside) > 0.995


@pytest.mark.parametrize(
    ("formula", "settings", "words"),
    [
        ("test = mag(tp) < -1;", {}, "every point tried escapes"),
        ("test = mag(tp) < 1;", {"camera.target": [0, -9, 0]}, "Aim camera.target"),
        ("test = mag(tp) < 9;", {}, "the camera is inside"),
        (FRAYED_BOX, {"formula.maxit": 8, "camera.position": [9, -15, 8]}, "formula.bailout to 20"),
    ],
)
def test_a_view_with_nothing_to_see_says_what_to_try(renderer, formula, settings, words):
    (warning,) = renderer.prepare(scene(settings, formula)).warnings
    assert words in warning


def test_moving_a_number_compiles_nothing(device):
    live = Renderer(device, live=True)
    start = scene({"params.c": 0.2, "formula.maxit": 4}, "f = f^8 + c * p1;")
    light(live, start)
    kernels, made = device.kernel, []
    moves = {"params.c": 0.9, "p1.scale": 1.1, "formula.maxit": 5, "fog.density": 0.2}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(device, "kernel", lambda *a, **k: made.append(a) or kernels(*a, **k))
        moved = light(live, hyperbulb.change(start, moves))
    assert not made
    assert np.abs(moved - light(live, start)).max() > 0.05
    live.release()


def test_a_dust_is_drawn_as_a_body_and_not_as_sand(renderer):
    """Its picture must be like that of the solid of fewer iterations, which wraps it closely."""
    julia = "f = tp; @beginloop; f = f^7 + (0.35, 0.55, -0.4);"
    dust, wrapping = (depth(renderer, scene({"formula.maxit": n}, julia)) for n in (13, 5))
    assert np.isfinite(dust).sum() > 0.95 * np.isfinite(wrapping).sum()
    hit = np.isfinite(dust) & np.isfinite(wrapping)
    assert np.quantile(np.abs(dust[hit] - wrapping[hit]), 0.8) < 0.1


def test_holes_far_finer_than_a_face_show_over_it(renderer):
    # The point (1, 1, 1) is a corner at every level, and rays fail the test in the first iteration.
    text = "f = tp; @beginloop; test = octa_fold(f).x <= 1; f = menger(f);"
    side = 2 * 3.0**-12
    above = {"camera.position": [1 - side / 2, 1 - side / 2, 1 + 2 * side], "camera.up": [0, 1, 0]}
    view = above | {"camera.target": [1 - side / 2, 1 - side / 2, 1], "camera.fov": 25}
    settings = {"formula.maxit": 14, "render.precision": "double", "image.height": 45}
    scene = hyperbulb.from_formula(text, view | settings | {"image.width": 45})
    depths = renderer.depth(renderer.prepare(scene)) / side
    assert depths[22, 22] > 3 and np.median(depths) == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize(("height", "precision"), [(3, "single"), (1e-4, "double")])
def test_the_solid_decides_the_precision_where_the_target_hangs_in_the_air(
    renderer, height, precision
):
    eye = np.array([0, -1 - height, 0])
    hanging = scene({"camera.position": eye, "camera.target": eye + np.array([0, 1e-9, 0])})
    prepared = renderer.prepare(hanging)
    assert prepared.precision == renderer.prepare(hanging, quick=True).precision == precision
    assert renderer.depth(prepared).min() == pytest.approx(height, rel=0.02)


def test_a_target_that_hangs_in_the_air_leaves_fixed_steps_as_fine(renderer):
    """With no estimate, steps lengthen at many times the way to the target."""
    shell = "test = floor(10 * mag(tp)) == 9;"
    hanging = scene({"camera.target": EYE + np.array([0, 1e-3, 0])}, shell)
    expected = crossings(EYE, perspective())[0]
    assert np.mean(np.isclose(depth(renderer, hanging), expected, atol=0.05)) > 0.98
