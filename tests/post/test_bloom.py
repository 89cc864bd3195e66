import numpy as np
import pytest
from msgspec.structs import replace

from hyperbulb.scene.model import Camera
from tests.post.accumulators import scene_with

BLOOM = scene_with(bloom=0.5)


def lamp(side=128):
    light = np.zeros((side, side, 3))
    light[side * 31 // 64 : side * 33 // 64, side * 31 // 64 : side * 33 // 64] = 4
    return light


def test_the_halo_is_centred_fades_outward_and_holds_its_share_of_the_light(process):
    halo = (process(lamp(), BLOOM, "linear")[..., :3] - lamp())[..., 0]
    assert halo.sum() == pytest.approx(0.5 * lamp()[..., 0].sum(), rel=0.05)
    assert np.allclose(halo, halo[::-1, ::-1], atol=2e-3) and np.allclose(halo, halo.T, atol=2e-3)
    assert np.all(np.diff(halo[64, 64:110]) < 0)


def test_dim_parts_do_not_bloom(process):
    light = lamp() / 16
    assert np.array_equal(process(light, BLOOM), process(light, scene_with()))


def test_light_is_rounded_as_a_waiting_tile_keeps_it(process):
    ties = (1 + (np.arange(64) + 0.5) / 1024) / 8
    dim = np.concatenate([ties, np.geomspace(1e-9, 0.29, 192)]).astype(np.float32)
    light = np.repeat(dim.reshape(16, 16, 1), 3, axis=2)
    assert np.array_equal(process(light, BLOOM, "linear")[..., :3], light.astype(np.float16))


def test_a_larger_picture_glows_alike(process):
    small, large = (process(lamp(side), BLOOM, "linear")[..., 0] for side in (128, 384))
    assert np.allclose(large[1::3, 1::3], small, rtol=0.01)  # the same pixel centres


def test_a_transparent_halo_over_black_looks_like_the_opaque_one(process):
    light = np.dstack([lamp(), lamp()[..., 0] > 0])
    clear = process(light, scene_with(bloom=0.5, transparent=True)).astype(float)
    over_black = clear[..., :3] * clear[..., 3:] / 255
    assert np.abs(over_black - process(lamp(), BLOOM)[..., :3]).max() <= 1


def test_a_panorama_glows_across_its_seam(process):
    light = np.roll(lamp(), -61, axis=1)
    panorama = replace(BLOOM, camera=Camera(projection="equirectangular"))
    assert process(light, panorama)[64, -1, 0] > 50
    assert process(light, BLOOM)[64, -1, 0] < 3
