import numpy as np
import pytest

from hyperbulb.errors import HyperbulbError
from hyperbulb.gpu import Rect


@pytest.mark.parametrize("format", ["rgba32f", "rgba32ui", "rgba16f", "rgba8", "r32f"])
def test_write_read_and_clear(device, format):
    texture = device.texture(7, 5, format)
    assert not texture.read().any()
    expected = np.arange(texture.read().size).reshape(5, 7, -1)
    texture.write(expected)
    texture.write(expected[:2, :3] + 100, Rect(4, 1, 3, 2))
    expected[1:3, 4:7] = expected[:2, :3] + 100
    assert np.array_equal(texture.read(), expected)
    assert np.array_equal(texture.read(Rect(3, 2, 3, 3)), expected[2:5, 3:6])
    texture.clear()
    assert not texture.read().any()
    device.check("run the test")


def test_clear_reaches_past_the_last_rectangle_drawn(fragment_device):
    texture = fragment_device.texture(8, 8, data=np.ones((8, 8, 4)))
    kernel = fragment_device.kernel("void shade(ivec2 p) { out0 = vec4(2); }", ["rgba32f"])
    kernel.run([texture], Rect(0, 0, 2, 2))
    texture.clear()
    assert not texture.read().any()


def test_a_size_past_the_devices_limit_is_refused(device):
    with pytest.raises(HyperbulbError, match=f"limit is {device.max_texture}"):
        device.texture(device.max_texture + 1, 1)


def test_reading_outside_is_refused(device):
    with pytest.raises(ValueError, match="not within"):
        device.texture(4, 4).read(Rect(2, 2, 3, 1))
