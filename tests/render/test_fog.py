"""The fog against Beer's law and the integral of single scattering."""

import numpy as np
import pytest

from tests.render.balls import (
    DIFFUSE_WHITE,
    EVEN_SKY,
    EYE,
    MODES,
    PATH,
    WHITE,
    crossings,
    light,
    perspective,
    scene,
    surface,
)

VIEW = 4  # the distance to the target, which densities are given by
REACH = 6 * VIEW
BLACK_BALL = DIFFUSE_WHITE | {"colour.stops": [[0, 0, 0]]}
CLOUD = {"fog.colour": WHITE, "fog.scatter": 1}


def steps(count=1500):
    """Points along every fourth ray up to its hit, the way to each, and the length of a step."""
    rays = perspective()[::4, ::4]
    ends = np.minimum(crossings(EYE, rays)[0], REACH)[..., None]
    ways = ends * (np.arange(count) + 0.5) / count
    return EYE + rays[:, :, None] * ways[..., None], ways, ends / count


def off_the_outline():
    rays = perspective()[::4, ::4]
    return np.isfinite(crossings(EYE, rays, 0.92)[0]) | np.isinf(crossings(EYE, rays, 1.08)[0])


def henyey_greenstein(cosine, g):
    return (1 - g * g) / (4 * np.pi * (1 + g * g - 2 * g * cosine) ** 1.5)


def assert_close(seen, expected, share):
    seen, expected = seen[::4, ::4, 0][off_the_outline()], expected[off_the_outline()]
    assert seen.mean() == pytest.approx(expected.mean(), rel=0.02)
    assert np.percentile(np.abs(seen - expected) / (expected + 0.1 * expected.mean()), 95) < share


@MODES
def test_a_white_furnace_stays_white_in_fog(renderer, mode):
    settings = DIFFUSE_WHITE | EVEN_SKY | CLOUD | mode | {"render.bounces": 64, "fog.density": 1}
    for scatter in (0.4, 1):
        more = {"fog.scatter": scatter, "fog.anisotropy": 0.5, "render.occlusion": 0}
        seen = light(renderer, scene(settings | more | {"image.samples": 32}))
        assert seen.mean() == pytest.approx(1, abs=0.005) and seen.std() < 0.06


def test_a_far_floor_leaves_no_line_in_a_furnace_of_fog(renderer):
    """A ray that scatters from the fog must not be as wide as a pixel at the horizon."""
    floor = {"ground.show": "solid", "ground.height": -5, "ground.colour": WHITE}
    settings = BLACK_BALL | EVEN_SKY | CLOUD | PATH | floor | {"render.bounces": 64}
    settings |= {"render.tolerance": 1}
    seen = light(renderer, scene(settings | {"fog.density": 0.4, "image.samples": 64}))
    rows = seen[:, :6, 0].mean(axis=1)
    assert rows.min() > 0.93 * np.median(rows)


@pytest.mark.parametrize("source", ["even", "height", "distance"])
def test_light_is_dimmed_by_beers_law(renderer, source):
    fog = {"source": source, "density": 1.5, "colour": [0, 0, 0], "height": -0.2, "thickness": 0.1}
    settings = {f"fog.{key}": value for key, value in fog.items()} | {"fog.scatter": 1}
    glowing = DIFFUSE_WHITE | EVEN_SKY | {"material.emission": 1, "colour.stops": [WHITE]}
    glowing |= {"material.metallic": 1, "sky.intensity": 0, "image.samples": 16}
    behind = {"background.show": "gradient", "background.centre": WHITE, "background.edge": WHITE}
    points, _, step = steps()
    above = {
        "even": 0 * points[..., 2],
        "height": np.maximum(points[..., 2] + 0.2, 0),
        "distance": np.linalg.norm(points, axis=-1) - 1,
    }[source]
    depth = (1.5 / VIEW * np.exp(-above / (0.1 * VIEW)) * step).sum(axis=-1)
    assert_close(light(renderer, scene(glowing | behind | settings)), np.exp(-depth), 0.06)


def test_fog_follows_the_iteration_count(renderer):
    """Squaring takes k iterations to carry a radius r past a limit, if 2^k log r is its log."""
    squaring = "f = tp; @beginloop; f = f^2; test = mag(f) < 2;"
    fog = {"fog.source": "iteration", "fog.density": 3, "fog.colour": WHITE, "formula.maxit": 20}
    settings = BLACK_BALL | fog | {"image.samples": 8, "camera.fov": 60}
    seen = [
        light(renderer, scene(settings | {"fog.iterations": [first, first + 1]}, squaring))[
            24, :, 0
        ]
        for first in (2, 3)
    ]
    tangents = np.abs(np.arange(64) - 31.5) / 24 * np.tan(np.radians(30))
    nearest = VIEW * np.sin(np.arctan(tangents))
    outer, inner = (nearest[row > 1e-3].max() for row in seen)
    assert np.log(outer) / np.log(inner) == pytest.approx(2, rel=0.2)


def test_a_gradient_colours_the_fog_by_its_density(renderer):
    """Along an exponential, equal parts of the fog lie in each part of the gradient."""
    fog = {"source": "height", "density": 0.02, "height": -1, "thickness": 0.1}
    fog |= {"stops": [[1, 0, 0], [0, 0, 1]]}
    floor = {"ground.show": "solid", "ground.height": -1, "ground.colour": [0, 0, 0]}
    view = {"camera.position": [2, -0.1, 3], "camera.target": [2, 0, -1], "image.samples": 16}
    settings = BLACK_BALL | floor | view | {f"fog.{key}": value for key, value in fog.items()}
    assert light(renderer, scene(settings))[24, 32] == pytest.approx([0.001, 0, 0.001], rel=0.05)


@MODES
def test_a_lamps_halo_and_shadow_match_their_integral(renderer, mode):
    """So thin a fog scatters light twice too seldom to count."""
    lamp, density, g = np.array([1.5, 0.5, 0.9]), 0.01 if mode else 0.6, 0.3
    settings = BLACK_BALL | CLOUD | mode | {"fog.density": density, "fog.anisotropy": g}
    lights = [{"position": lamp, "colour": WHITE, "intensity": 2, "range": 1.5, "size": 0}]
    points, ways, step = steps()
    distances = np.linalg.norm(lamp - points, axis=-1)
    towards = (lamp - points) / distances[..., None]
    lit = ~(crossings(points, towards)[0] < distances)
    phase = henyey_greenstein(np.sum(towards * perspective()[::4, ::4, None], axis=-1), g)
    irradiance, sigma = np.pi * 2 * (1.5 / distances) ** 2, density / VIEW
    expected = (lit * phase * irradiance * sigma * np.exp(-sigma * (ways + distances)) * step).sum(
        -1
    )
    seen = light(renderer, scene(settings | {"lights": lights, "image.samples": 96}))
    assert_close(seen, expected, 0.12)


def test_a_ball_casts_a_shaft_of_shadow_at_any_zoom(renderer):
    sun = {"frame": "world", "azimuth": 0, "elevation": 30, "size": 0, "colour": WHITE}
    settings = BLACK_BALL | CLOUD | {"fog.density": 1, "image.samples": 32}
    points, ways, step = steps()
    lit = np.isinf(crossings(points, np.array([np.sqrt(0.75), 0, 0.5]))[0])
    expected = (lit * 2 / 4 * np.exp(-ways / VIEW) / VIEW * step).sum(axis=-1)
    for scale in (1, 1e-6):
        small = {"params.r": scale, "camera.position": scale * EYE, "camera.target": [0, 0, 0]}
        lights = {"lights": [sun | {"intensity": 2}]}
        assert_close(
            light(renderer, scene(settings | small | lights, "test = mag(tp) < r;")), expected, 0.06
        )


def test_a_faint_shaft_takes_fewer_rays_and_keeps_its_light(renderer):
    """Under a black sky no shaft is faint. Under a bright one, the noise must stay small by it."""
    sun = {"frame": "world", "azimuth": 0, "elevation": 30, "size": 0, "colour": WHITE}
    settings = BLACK_BALL | CLOUD | EVEN_SKY | {"fog.density": 0.3}

    def shafts(sky, samples):
        more = settings | {"sky.intensity": sky, "image.samples": samples}
        lit, dark = (
            light(renderer, scene(more | {"lights": [sun | {"intensity": x}]})) for x in (1, 1e-6)
        )
        return lit - dark

    points, ways, step = steps()
    lit = np.isinf(crossings(points, np.array([np.sqrt(0.75), 0, 0.5]))[0])
    expected = (lit / 4 * np.exp(-0.3 * ways / VIEW) * 0.3 / VIEW * step).sum(axis=-1)
    assert_close(shafts(1, 64), expected, 0.06)
    full, faint = (
        (shafts(sky, 1)[::4, ::4, 0] - expected)[off_the_outline()].std() for sky in (0, 1)
    )
    assert full < faint < 0.05


@pytest.mark.parametrize("suns", [0, 2])
def test_a_traps_glow_matches_its_integral_once(renderer, suns):
    """The orbit stands still, so the trap is one lamp. The suns' walks must add none of it."""
    lamp, size = np.array([1.2, -0.8, 0.5]), 0.8
    trap = {"intensity": 3, "colour": WHITE, "centre": lamp, "size": size}
    settings = BLACK_BALL | CLOUD | {f"trap_light.{key}": value for key, value in trap.items()}
    settings |= {"fog.density": 0.5, "lights": [{"intensity": 1e-6}] * suns, "image.samples": 48}
    points, ways, step = steps()
    glow = 3 / (1 + np.sum((points - lamp) ** 2, axis=-1) / size**2) ** 2
    expected = (glow * np.exp(-0.5 * ways / VIEW) * 0.5 / VIEW * step).sum(axis=-1)
    still = "f = tp; @beginloop; f = 1 * f; test = mag(f) < 1;"
    assert_close(light(renderer, scene(settings, still)), expected, 0.1)


def test_a_little_scattering_is_nearly_the_haze(renderer):
    hazy = {"fog.density": 0.7, "image.samples": 2}
    plain, nearly = (light(renderer, scene(hazy | {"fog.scatter": s})) for s in (0, 1e-4))
    assert nearly == pytest.approx(plain, abs=1e-3)


def test_in_path_the_fog_is_lit_by_what_glows(renderer):
    """A ball of radiance 1 fills a share of the sphere that a point of the fog sees."""
    settings = DIFFUSE_WHITE | CLOUD | PATH | {"material.emission": 1, "fog.density": 0.02}
    points, _, step = steps()
    filled = (1 - np.sqrt(1 - np.minimum(1 / np.sum(points**2, axis=-1), 1))) / 2
    seen = light(renderer, scene(settings | {"image.samples": 64}))[..., 0]
    beside = np.isinf(crossings(EYE, perspective(), 1.1)[0])
    expected = (filled * 0.02 / VIEW * step).sum(axis=-1)[beside[::4, ::4]].mean()
    assert seen[beside].mean() == pytest.approx(expected, rel=0.1)
    assert seen[surface()[0]].mean() == pytest.approx(np.exp(-0.02 * 3.2 / VIEW), rel=0.02)
