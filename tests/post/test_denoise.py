import numpy as np
import pytest

from hyperbulb.post import denoise_apron
from tests.post.accumulators import accumulator_of, path_scene

SIDE = 48
PATH, LENS = path_scene(), path_scene("camera.aperture=0.05")
LEFT = np.broadcast_to((np.arange(SIDE) < SIDE // 2)[:, None], (SIDE, SIDE, 1))


@pytest.fixture
def denoised(device, post):
    """The noisy and the denoised mean of samples that each find the light half of the time."""

    def run(lighting=0.5, albedo=0.8, normal=(0, 0, 1), depth=3, samples=16, scene=PATH):
        def plane(value, channels=1):
            return np.broadcast_to(np.asarray(value, float), (SIDE, SIDE, channels))

        found = np.random.default_rng(0).binomial(samples, 0.5, (SIDE, SIDE, 1)) / samples
        lit = 2 * plane(lighting) * plane(albedo)
        accumulator = accumulator_of(
            device,
            plane(lit * found, 3),
            samples,
            normal=np.dstack([plane(normal, 3), plane(depth)]),
            albedo=np.dstack([plane(albedo, 3), plane(1)]),
            squares=lit**2 * found,
        )
        return lit * found, post.process(accumulator, scene, "linear").read()[..., :1]

    return run


def test_a_flat_wall_loses_its_noise_and_keeps_its_brightness(denoised):
    noisy, smooth = denoised()
    assert smooth.std() < noisy.std() / 4
    assert smooth.mean() == pytest.approx(0.4, rel=0.02)


def test_colour_as_fine_as_a_pixel_survives(denoised):
    albedo = np.random.default_rng(1).uniform(0.2, 0.9, (SIDE, SIDE, 1))
    noisy, smooth = denoised(albedo=albedo)
    assert (smooth / albedo).std() < (noisy / albedo).std() / 3


@pytest.mark.parametrize(
    "edge",
    [{"normal": np.where(LEFT, (1, 0, 0), (0, 0, 1))}, {"depth": np.where(LEFT, 1, 30)}],
    ids=["crease", "step"],
)
def test_light_does_not_leak_across_an_edge(denoised, edge):
    _, smooth = denoised(np.where(LEFT, 0.4, 0.6), **edge)
    assert smooth[:, SIDE // 2 - 1].mean() == pytest.approx(0.32, rel=0.05)


def test_a_sharp_shadow_stays_sharp(denoised):
    _, smooth = denoised(np.where(LEFT, 0.05, 0.6))
    beside = smooth[:, SIDE // 2 - 1 : SIDE // 2 + 1].mean(axis=(0, 2))
    assert beside == pytest.approx([0.04, 0.48], abs=0.03)


@pytest.mark.parametrize(("brightness", "spreads"), [(15, True), (1000, False)])
def test_fog_smooths_a_stray_sample_but_not_the_rim_of_a_sun(device, post, brightness, spreads):
    samples, middle = 8, SIDE // 2
    light, nothing = np.ones((SIDE, SIDE, 3)), np.zeros((SIDE, SIDE, 4))
    light[middle, middle] = brightness
    squares = np.add(nothing, [1, 0, 0, 0])
    squares[middle, middle, 0] = samples * brightness**2  # all from one sample
    sums = accumulator_of(device, light, samples, normal=nothing, albedo=nothing)
    sums.squares = device.texture(SIDE, SIDE, "rgba32f", squares * samples)
    smooth = post.process(sums, path_scene("fog.density=0.1", "fog.scatter=1"), "linear").read()
    assert (smooth[middle, middle, 0] < 0.9 * brightness) == spreads
    assert spreads or np.sum(smooth[..., 0] > 1.01) == 1


def test_a_long_exposure_keeps_faint_shading_that_no_guide_shows(denoised):
    lighting = np.random.default_rng(1).uniform(0.45, 0.55, (SIDE, SIDE, 1))
    _, smooth = denoised(lighting, samples=4096)
    assert (smooth - 0.8 * lighting).std() < (0.8 * lighting).std() / 3


def test_only_what_is_out_of_focus_loses_the_grain_of_its_colour(denoised):
    albedo = np.random.default_rng(1).uniform(0.2, 0.9, (SIDE, SIDE, 1))
    depth = np.where(LEFT, 3, 9)
    _, pinhole = denoised(albedo=albedo, depth=depth)
    _, lens = denoised(albedo=albedo, depth=depth, scene=LENS)
    sharp, blurred = np.s_[:, : SIDE // 2], np.s_[:, SIDE // 2 + 1 :]
    assert np.allclose(lens[sharp], pinhole[sharp], rtol=0.01)
    assert lens[blurred].std() < pinhole[blurred].std() / 4
    assert lens.mean() == pytest.approx(pinhole.mean(), rel=0.002)


@pytest.mark.parametrize("scene", [PATH, LENS], ids=["pinhole", "lens"])
def test_nothing_beyond_the_apron_has_a_say(denoised, scene):
    changed = np.full((SIDE, SIDE, 1), 0.5)
    changed[:, 0] = 0.6
    before, after = (denoised(lighting, depth=9, scene=scene)[1] for lighting in (0.5, changed))
    assert 0 < np.flatnonzero((before != after).any(axis=(0, 2))).max() <= denoise_apron(scene)


def test_a_shadow_held_in_the_alpha_loses_its_noise_and_the_solid_stays_opaque(device, post):
    shade = np.random.default_rng(0).binomial(16, 0.3, (SIDE, SIDE, 1)) / 16
    ones = np.ones((SIDE, SIDE, 1))
    accumulator = accumulator_of(
        device,
        np.dstack([np.where(LEFT, (0.5, 0.5, 0.5), 0), np.where(LEFT, 1, shade)]),
        16,
        normal=ones * (0, 0, 1, 3),
        albedo=np.dstack([ones] * 4),
        squares=np.where(LEFT, 0.25, 0),
    )
    scene = path_scene("image.transparent=true", "ground.show=shadow")
    solid, ground = np.hsplit(post.process(accumulator, scene, "linear").read()[..., 3], 2)
    assert (solid == 1).all()
    assert ground[:, 8:].std() < shade.std() / 4
    assert ground[:, 8:].mean() == pytest.approx(0.3, abs=0.01)
