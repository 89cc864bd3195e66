"""Glass, bands of materials and mirroring floors, against optics."""

import numpy as np
import pytest

import hyperbulb
from hyperbulb.scene.animation.keyframes import Motion
from tests.render.balls import (
    DIFFUSE_WHITE,
    EVEN_SKY,
    EYE,
    MODES,
    WHITE,
    crossings,
    exposed,
    light,
    perspective,
    scene,
    surface,
)

BULB = "f = f^8 + tp;"
GLASS = {"material.transmission": 1, "material.roughness": 0}
BACKDROP = {"background.show": "horizon", "background.zenith": [1, 0, 0]}


def fresnel(cosine, index):
    far = np.sqrt(1 - (1 - cosine**2) / index**2)
    across = (cosine - index * far) / (cosine + index * far)
    return (across**2 + ((index * cosine - far) / (index * cosine + far)) ** 2) / 2


@MODES
def test_a_white_furnace_stays_white_with_a_glass_fractal(renderer, mode):
    settings = DIFFUSE_WHITE | EVEN_SKY | GLASS | mode | {"formula.maxit": 4, "image.samples": 2}
    for roughness in (0, 0.5):
        seen = light(renderer, scene(settings | {"material.roughness": roughness}, BULB))
        assert seen == pytest.approx(1, abs=0.002)


@MODES
def test_an_index_of_one_is_invisible_and_so_is_its_shadow(renderer, mode):
    view = {"camera.position": [0, -4, 1], "camera.target": [0, 0, 0], "formula.maxit": 4}
    floor = {"ground.show": "solid", "ground.height": -1.2, "fog.density": 0.2}
    settings = mode | view | floor | BACKDROP | {"material.ior": 1, "image.samples": 16}
    clear = settings | {"material.transmission": 1}
    seen = light(renderer, scene(clear, BULB))
    # A solid that is cut away whole leaves the floor as it is.
    without = light(renderer, scene(clear | {"camera.far": 1e-3}, BULB))
    assert np.abs(seen - without).mean() < 0.01 * without.mean()
    assert np.abs(seen - without).max() < 0.15 * without.mean()


def test_glass_absorbs_by_beers_law_up_to_a_cut(renderer):
    tinted = {"colour.stops": [[1, 0.735357, 0.537099]], "material.absorption": 0.7}  # 1, 1/2, 1/4
    cut = {"cuts": [{"normal": [0, 1, 0], "offset": 0.5}], "material.ior": 1}
    inner, rays = surface()[0], perspective()
    enter, leave = (t[inner] for t in crossings(EYE, rays))
    depth = np.minimum(leave, 4.5 / rays[inner, 1]) - enter
    seen = light(renderer, scene(DIFFUSE_WHITE | EVEN_SKY | GLASS | tinted | cut))[inner]
    assert seen == pytest.approx(np.array([1, 0.5, 0.25]) ** (0.7 * depth[:, None]), rel=0.06)


@MODES
def test_a_ball_focuses_where_the_lensmaker_says(renderer, mode):
    """Parallel rays meet n R / (2 (n - 1)) from its centre, where they all find a small lamp."""
    view = {"camera.projection": "orthographic", "camera.height": 0.3, "image.samples": 4}
    settings = DIFFUSE_WHITE | GLASS | mode | view | {"image.width": 48}
    lamp = {"radius": 0.01, "range": 0.01, "visible": True, "colour": WHITE, "intensity": 1}

    def brightness(index, y):
        lights = [lamp | {"position": [0, y, 0]}]
        seen = light(renderer, scene(settings | {"material.ior": index, "lights": lights}))
        return seen[8:-8, 8:-8].mean()

    for index, focus in ((1.5, 1.5), (1.25, 2.5)):
        nearer, there, further = (brightness(index, focus * k) for k in (0.8, 0.995, 1.2))
        assert there == pytest.approx((1 - fresnel(1, index)) ** 2, rel=0.05)
        assert max(nearer, further) < 0.4


def test_with_caustics_a_ball_gathers_the_sun_under_it(renderer):
    """At the focus, the sun's image fills the cone of rays that reach it through the ball."""
    sun = {"frame": "world", "elevation": 90, "size": 12, "colour": WHITE, "intensity": 1}
    floor = {"ground.show": "solid", "ground.height": -1.4, "ground.colour": [0.2, 0.2, 0.2]}
    view = {"camera.position": [0, -5, -0.7], "camera.target": [0, 0, -1.4], "camera.fov": 3}
    view |= {"camera.projection": "orthographic", "camera.height": 0.3, "image.width": 336}
    path = {"render.mode": "path", "render.denoise": False, "render.caustics": True}
    settings = DIFFUSE_WHITE | GLASS | floor | view | path | {"lights": [sun], "image.samples": 16}
    seen = light(renderer, scene(settings))[..., 0] / 0.0331
    x, z = np.meshgrid(np.arange(336) - 167.5, np.arange(48) - 23.5)
    radius = np.hypot(x, z / np.sin(np.arctan(0.7 / 5))) * 0.3 / 48
    assert seen[radius < 0.15].mean() > 5 > 0.7 > seen[(radius > 0.6) & (radius < 0.7)].mean()
    # All the light that falls on the ball's middle comes out again, but for two reflections.
    assert 0.7 < seen[radius < 0.9].mean() * 0.9**2 < 1


def test_clear_glass_leaves_a_transparent_picture_nearly_empty(renderer):
    seen, _ = exposed(renderer, scene(GLASS | {"image.transparent": True}))
    assert seen[24, 32, 3] == pytest.approx(1 - (1 - fresnel(1, 1.5)) ** 2, abs=0.005)


def test_bands_give_parts_of_the_palette_their_own_material(renderer):
    by_height = {"colour.source": "position", "colour.range": [-1, 1], "colour.stops": [[0, 0, 0]]}
    bands = [
        {"range": [0, 0.3], "blend": 0, "emission": 2, "colour": [0, 1, 0]},
        {"range": [0.45, 1], "blend": 0, "metallic": 1, "roughness": 0, "colour": [1, 0, 0]},
        {"range": [0.7, 1], "blend": 0, "metallic": 0, "transmission": 1},
    ]
    settings = DIFFUSE_WHITE | EVEN_SKY | by_height | {"materials": bands, "render.occlusion": 0}
    inner, points = surface()
    seen, place = light(renderer, scene(settings))[inner], (points[:, 2] + 1) / 2
    parts = {
        (0, 0.28): (0, 3, 0),
        (0.32, 0.43): (0, 0, 0),
        (0.47, 0.68): (1, 0, 0),
        (0.72, 1): WHITE,
    }
    for (low, high), colour in parts.items():
        within = (place > low) & (place < high)
        assert np.median(seen[within], axis=0) == pytest.approx(colour, abs=0.01)


@MODES
def test_calm_water_mirrors_the_ball_by_fresnels_law(renderer, mode):
    water = {"show": "water", "height": -1.1, "waves": 0, "roughness": 0, "colour": [0, 0, 0]}
    settings = DIFFUSE_WHITE | mode | {f"ground.{key}": value for key, value in water.items()}
    view = {"camera.position": [0, -8, 0], "camera.target": [0, 0, 0], "image.samples": 4}
    seen = light(renderer, scene(settings | view | {"material.emission": 1}))[..., 0]
    rays, mirrored_eye = perspective(), np.array([0, -8, 2.2])
    image, clear = (np.isfinite(crossings(mirrored_eye, rays, r)[0]) for r in (0.8, 1.2))
    assert seen[image] == pytest.approx(fresnel(-rays[image, 2], 1.33), rel=0.15)
    assert not seen[~clear & np.isinf(crossings(np.array([0, -8, 0]), rays, 1.2)[0])].any()
    to_water = renderer.depth(renderer.prepare(scene(settings | view)))[-8:]
    assert to_water == pytest.approx(1.1 / -rays[-8:, :, 2], rel=1e-4)


@pytest.mark.parametrize(("show", "seen"), [("solid", True), ("shadow", False)])
def test_depth_ends_at_a_floor_that_is_seen(renderer, show, seen):
    floor = {"ground.show": show, "ground.height": -1.1}
    view = {"camera.position": [0, -8, 0], "camera.target": [0, 0, 0]}
    prepared = renderer.prepare(scene(floor | view))
    expected = 1.1 / -perspective()[-8:, :, 2] if seen else np.inf
    assert renderer.depth(prepared)[-8:] == pytest.approx(expected, rel=1e-4)
    assert np.isinf(renderer.depth(prepared, floor=False)[-8:]).all()


def test_waves_move_in_an_animation_and_close_its_loop(renderer):
    water = {"ground.show": "water", "camera.position": [0, -4, 1], "ground.wavelength": 2}
    timing = {"animation.duration": 7, "animation.loop": True}
    motion = Motion(scene(water | timing | BACKDROP))
    start, later, end = (light(renderer, motion.at(time)) for time in (0, 0.5, 6.99999))
    assert np.abs(later - start).mean() > 100 * np.abs(end - start).mean()
    assert Motion(hyperbulb.change(motion.scene, {"ground.speed": 0})).at(3).ground.phase == 0


def test_in_direct_metal_can_mirror_the_floor(renderer):
    """The ball's lower half shows a black floor, where it would else show the sky."""
    floor = {"ground.show": "water", "ground.height": -1.5, "ground.waves": 0}
    metal = {"material.metallic": 1, "material.roughness": 0, "ground.colour": [0, 0, 0]}
    settings = DIFFUSE_WHITE | EVEN_SKY | floor | metal | {"render.reflections": 1}
    inner, normals = surface()
    rays = perspective()[inner]
    rise = (rays - 2 * np.sum(rays * normals, axis=1)[:, None] * normals)[:, 2]
    seen = light(renderer, scene(settings))[inner, 0]
    assert seen[rise > 0.1] == pytest.approx(1, abs=0.02)
    assert np.median(seen[rise < -0.7]) == pytest.approx(fresnel(0.9, 1.33), abs=0.01)
