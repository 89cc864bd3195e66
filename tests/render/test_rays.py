"""Where rays stop, for each camera and each way of cutting the solid."""

import numpy as np
import pytest

from hyperbulb.render.bound_scene import RayGrid
from tests.render.balls import (
    DIFFUSE_WHITE,
    EYE,
    HEIGHT,
    WHITE,
    WIDTH,
    crossings,
    depth,
    light,
    perspective,
    scene,
    screen,
    surface,
)


def assert_stops_at(found, expected):
    both = np.isfinite(found) & np.isfinite(expected)
    assert both.sum() > 50
    assert np.sum(np.isfinite(found) != np.isfinite(expected)) <= 0.01 * both.sum()
    assert np.quantile(np.abs(found[both] - expected[both]), 0.98) < 0.01


def test_perspective(renderer):
    assert_stops_at(depth(renderer, scene()), crossings(EYE, perspective())[0])


def test_orthographic(renderer):
    found = depth(renderer, scene({"camera.projection": "orthographic", "camera.height": 3}))
    x, z = 1.5 * np.array(screen())
    origins = np.stack([x * WIDTH / HEIGHT, np.full_like(x, -4), z], axis=-1)
    assert_stops_at(found, crossings(origins, np.array([0, 1, 0]))[0])


def test_equirectangular_sees_behind_the_camera(renderer):
    eye = np.array([0.6, 1.4, -0.5])
    camera = {"camera.position": eye, "camera.target": eye + np.array([0, 1, 0])}
    found = depth(renderer, scene(camera | {"camera.projection": "equirectangular"}))
    turn, rise = np.array(screen()) * [[[np.pi]], [[np.pi / 2]]]
    rays = np.stack([np.sin(turn) * np.cos(rise), np.cos(turn) * np.cos(rise), np.sin(rise)], -1)
    assert_stops_at(found, crossings(eye, rays)[0])


def test_a_fisheye_turns_in_proportion_to_the_distance_from_the_centre(renderer):
    eye = np.array([1.5, -0.2, 0.3])
    camera = {"camera.position": eye, "camera.target": eye + np.array([0, 1, 0])}
    fisheye = scene(camera | {"camera.projection": "fisheye", "camera.fov": 200})
    x, z = np.array(screen()) * np.radians(100) * [[[WIDTH / HEIGHT]], [[1]]]
    angle = np.hypot(x, z)
    rays = np.stack([np.sin(angle) * x / angle, np.cos(angle), np.sin(angle) * z / angle], -1)
    assert_stops_at(depth(renderer, fisheye), crossings(eye, rays)[0])


def test_nothing_is_seen_beyond_far(renderer):
    whole = crossings(EYE, perspective())[0]
    assert_stops_at(
        depth(renderer, scene({"camera.far": 3.3})), np.where(whole < 3.3, whole, np.inf)
    )


def test_thickness_gives_a_body_to_a_solid_with_no_volume(renderer):
    point = scene({"render.thickness": 0.8}, "test = mag(tp) < 1e-9;")
    assert_stops_at(depth(renderer, point), crossings(EYE, perspective(), 0.8)[0])


@pytest.mark.parametrize(("pixels", "error"), [(5, 0.01), (20, 0.1)])  # 20 is wider than a cone
def test_a_tolerance_is_in_pixels(renderer, pixels, error):
    pixel = 2 * np.tan(np.radians(20)) / HEIGHT
    nearest = depth(renderer, scene({"render.tolerance": pixels})).min()
    assert nearest == pytest.approx(3 / (1 + pixels * pixel), abs=error)


def test_side_by_side_eyes_meet_at_the_focus(renderer):
    stereo = {"camera.stereo": "side-by-side", "camera.eye_distance": 0.2, "image.width": 96}
    halves = np.hsplit(depth(renderer, scene(stereo)), 2)
    focal_plane = EYE + 4 * perspective(48) / perspective(48)[..., 1:2]
    for found, shift in zip(halves, (-0.4, 0.4), strict=True):
        eye = EYE + np.array([shift, 0, 0])
        rays = (focal_plane - eye) / np.linalg.norm(focal_plane - eye, axis=-1, keepdims=True)
        assert_stops_at(found, crossings(eye, rays)[0])


@pytest.mark.parametrize(
    "settings",
    [{"cuts": [{"normal": [0, -2, 0], "offset": 0.3}]}, {"clip.min": [-5, -0.3, -5]}],
    ids=["plane", "box"],
)
def test_a_cut_shows_a_flat_face(renderer, settings):
    rays = perspective()
    enter, leave = crossings(EYE, rays)
    plane = 3.7 / rays[..., 1]
    sun = {"lights": [{"azimuth": 60, "elevation": 0, "colour": WHITE, "intensity": 1, "size": 0}]}
    cut = scene(DIFFUSE_WHITE | sun | settings | {"render.occlusion": 0})
    assert_stops_at(depth(renderer, cut), np.where(plane < leave, np.maximum(enter, plane), np.inf))
    assert light(renderer, cut)[surface()[0]] == pytest.approx(0.5, abs=0.01)


def test_bounds_close_an_endless_solid(renderer):
    found = depth(renderer, scene({"render.bounds": 0.8}, "test = xcomponent(tp) < 5;"))
    assert_stops_at(found, crossings(EYE, perspective(), 0.8)[0])


def test_a_slice_of_the_4d_ball_is_a_smaller_ball(renderer):
    settings = {"formula.language": "quaternion", "slice.w": 0.6}
    found = depth(renderer, scene(settings, "test = mag(qp) < 1;"))
    assert_stops_at(found, crossings(EYE, perspective(), 0.8)[0])


def test_a_pick_is_the_point_seen(renderer):
    prepared = renderer.prepare(scene())
    assert renderer.pick(prepared, 0.5, 0.5) == pytest.approx((0, -1, 0), abs=0.01)
    assert renderer.pick(prepared, 0.01, 0.01) is None
    assert renderer.distance(prepared, (0, -3, 0)) == pytest.approx(2, rel=0.05)


def test_an_orbit_at_rest_skips_to_the_test_of_its_last_iteration(renderer):
    def ball(maxit):
        folded = "f = tp; @beginloop; f = abs(f); test = n < maxit - 1 || mag(f) < 1;"
        return renderer.prepare(scene({"formula.maxit": maxit}, folded))

    assert dict(ball(1500).variant.defines)["ORBITS_REST"]
    np.testing.assert_allclose(renderer.depth(ball(1500)), renderer.depth(ball(2)), rtol=1e-3)


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("first", ["", "f = n == 0 ? abs(f) : f;"], ids=["plain", "hybrid"])
def test_one_derivative_finds_a_ball_through_inversions(renderer, precision, first):
    """Three inversions in the unit sphere make the ball from all that is outside it."""
    inverted = f"{first} f = f / magsqr(f); test = n < maxit - 1 || mag(f) > 1;"
    settings = {"formula.maxit": 3, "render.precision": precision, "render.tolerance": 0}
    prepared = renderer.prepare(scene(settings, f"f = tp; @beginloop; {inverted}"))
    assert prepared.variant.scalar_dr
    assert_stops_at(renderer.depth(prepared), crossings(EYE, perspective())[0])


@pytest.mark.parametrize("step", [0.6, 0.1])
def test_rays_start_where_their_cones_stop_even_from_a_part_that_is_cut_away(renderer, step):
    """All beyond 5 from the origin is solid too, and the camera is in that."""
    hollow = "test = min(mag(tp) - 1, 5 - mag(tp)) < 0;"
    eye = np.array([0, -8.0, 0])
    settings = {"camera.position": eye, "render.bounds": 4, "render.step": step}
    prepared = renderer.prepare(scene(settings, hollow))
    expected = crossings(eye, perspective())[0]
    assert_stops_at(renderer.depth(prepared), expected)
    prepared = renderer.prepare(scene(settings | {"camera.fov": 2}, hollow))
    grid = RayGrid(30, 22, 1, 1, 4, 4)
    with renderer._bound(prepared) as bound:
        alone, shared = (bound.cast(grid, prepared.stepping, cones) for cones in (False, True))
    assert shared.steps.sum() < 0.8 * alone.steps.sum()
