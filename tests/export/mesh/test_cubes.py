import numpy as np
import pytest

from tests.export.mesh.shapes import checked, noise, radii, traced


def test_every_case_of_a_cube_is_closed():
    corners = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, 2, 2, 2).astype(bool)
    apart = np.pad(corners, ((0, 0), (0, 1), (0, 0), (0, 0)))
    checked(traced(apart.reshape(-1, 2, 2), slab=100))


@pytest.mark.parametrize("density", [0.2, 0.5, 0.8])
def test_noise_is_closed(density):
    checked(traced(noise(1, density)))


def test_one_sample_is_an_octahedron():
    assert checked(traced(np.ones((1, 1, 1), bool))).volume == pytest.approx(1 / 6)


def test_a_ball_has_the_volume_of_its_samples_and_no_handles():
    ball = checked(traced(radii(32) < 15))
    assert ball.volume == pytest.approx((radii(32) < 15).sum(), rel=0.005)
    assert ball.euler_number == 2


@pytest.mark.parametrize("slab", [1, 2, 5])
def test_slabs_leave_no_trace(slab):
    whole, parted = traced(noise(2), slab=100), traced(noise(2), slab)
    np.testing.assert_array_equal(parted.vertices, whole.vertices)
    np.testing.assert_array_equal(parted.faces, whole.faces)
