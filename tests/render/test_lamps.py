"""Spots, lamps that show, lamps by the dozen, and the trap's light."""

import numpy as np
import pytest

from tests.render.balls import (
    DIFFUSE_WHITE,
    EYE,
    FOV,
    HEIGHT,
    MODES,
    WHITE,
    crossings,
    light,
    perspective,
    scene,
    surface,
)

PIXEL = 2 * np.tan(np.radians(FOV / 2)) / HEIGHT  # its angle, in the middle of the picture


def lambert(lamp, points, range=1.0):
    """On the unit ball."""
    distances = np.linalg.norm(lamp - points, axis=1)
    return np.maximum(np.sum(points * (lamp - points), axis=1), 0) * range**2 / distances**3


def test_a_spot_lights_only_its_cone(renderer):
    lamp, aim = np.array([0.5, -3, 1]), np.array([0.2, -1, 0])
    spot = {"position": lamp, "target": aim, "cone": 14, "penumbra": 0.3, "range": 2}
    seen = light(renderer, scene(DIFFUSE_WHITE | {"lights": [spot | {"colour": WHITE}]}))
    inner, points = surface()
    cosines = (points - lamp) @ (aim - lamp) / np.linalg.norm(points - lamp, axis=1)
    angles = np.degrees(np.arccos(cosines / np.linalg.norm(aim - lamp)))
    core, seen = angles < 9.5, seen[inner, 0]
    assert core.sum() > 20 and (angles > 14.3).sum() > 20
    assert seen[core] == pytest.approx(1.5 * lambert(lamp, points, 2)[core], rel=0.03)
    assert not seen[angles > 14.3].any()


def test_a_spot_that_is_turned_away_shows_dimly(renderer):
    lamp = {"position": [0, -2, 0], "radius": 0.1, "visible": True}
    black = DIFFUSE_WHITE | {"colour.stops": [[0, 0, 0]]}
    whole, dim = (
        light(renderer, scene(black | {"lights": [lamp | more]}))[..., 0].max()
        for more in ({}, {"cone": 10, "target": [5, -2, 0]})
    )
    assert 1 < dim < 0.05 * whole


@pytest.mark.parametrize("radius", [0.3, 0.002], ids=["ball", "speck"])
def test_a_lamp_that_shows_is_as_bright_as_the_light_it_gives(renderer, radius):
    """What the camera gathers from it is what white would, facing it there."""
    lamp = {"position": [0, -2, 0], "radius": radius, "range": 1, "visible": True, "colour": WHITE}
    behind = lamp | {"position": [0, 2, 0]}
    settings = DIFFUSE_WHITE | {"colour.stops": [[0, 0, 0]], "image.samples": 16}
    seen = light(renderer, scene(settings | {"lights": [lamp, behind]}))
    assert seen[..., 0].sum() * PIXEL**2 / np.pi == pytest.approx(1.5 / 2**2, rel=0.04)


@MODES
def test_sixty_four_lamps_add_up_with_their_shadows(renderer, mode):
    random = np.random.default_rng(3)
    places, colours = random.uniform(-3, 3, (64, 3)), np.eye(3)[random.integers(3, size=64)]
    places[:, 2] = random.uniform(1.2, 3, 64)
    lamps = [
        {"position": place, "colour": colour, "range": 1, "size": 0}
        for place, colour in zip(places, colours, strict=True)
    ]
    floor = {"ground.show": "solid", "ground.height": -1.01, "ground.colour": WHITE}
    settings = DIFFUSE_WHITE | mode | floor | {"colour.stops": [[0, 0, 0]], "image.samples": 48}
    turn = np.array([[1, 0, 0], [0, 0.96, 0.28], [0, -0.28, 0.96]])
    eye, rays = turn @ EYE, perspective() @ turn.T
    seen = light(renderer, scene(settings | {"lights": lamps, "camera.position": eye}))
    points = eye + rays * ((-1.01 - eye[2]) / rays[..., 2:])
    shown = np.isinf(crossings(eye, rays, 1.1)[0]) & (np.linalg.norm(points, axis=-1) < 2.5)
    points = points[shown, None]
    distances = np.linalg.norm(places - points, axis=-1)
    towards = (places - points) / distances[..., None]
    each = 1.5 * np.isinf(crossings(points, towards)[0]) * towards[..., 2] / distances**2
    presence = np.exp(-np.sum(points[:, 0, :2] ** 2, axis=1) / 6**2)[:, None]
    expected = presence * (each @ colours)
    assert seen[shown].mean(axis=0) == pytest.approx(expected.mean(axis=0), rel=0.04)
    assert np.std(seen[shown] - expected) < 0.15 * expected.mean()


def test_a_table_of_lamps_glows_in_fog_as_they_do_one_by_one(renderer):
    places = [[x, -1.5, z] for x in (-1, 0.2, 1) for z in (-0.5, 0.7)]
    lamps = [{"position": place, "range": 0.5, "radius": 0.05} for place in places]
    settings = DIFFUSE_WHITE | {"fog.density": 0.5, "fog.scatter": 1, "image.samples": 32}
    together, first, second = (
        light(renderer, scene(settings | {"lights": some}))
        for some in (lamps, lamps[:3], lamps[3:])
    )
    assert together.mean() == pytest.approx((first + second).mean(), rel=0.01)
    assert np.median(np.abs(together / (first + second) - 1)) < 0.05


def test_a_trap_lights_as_a_lamp_where_the_orbit_stands_still(renderer):
    lamp, size = np.array([0.6, -1.8, 0.5]), 0.1
    trap = {"intensity": 50, "colour": WHITE, "centre": lamp, "size": size}
    settings = DIFFUSE_WHITE | {f"trap_light.{key}": value for key, value in trap.items()}
    formula = "f = tp; @beginloop; f = 1 * f; test = mag(f) < 1;"
    inner, points = surface()
    expected = 50 * lambert(lamp, points, size)
    seen = light(renderer, scene(settings | {"render.occlusion": 0}, formula))[inner, 0]
    assert np.abs(seen - expected).max() < 0.12 * expected.max()
    late = light(renderer, scene(settings | {"trap_light.iterations": [2, 5]}, formula))
    assert late.max() < 1e-6
