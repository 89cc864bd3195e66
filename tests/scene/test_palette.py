import numpy as np
import pytest

from hyperbulb.scene.model import Colouring, Stop
from hyperbulb.scene.palette import palette_names, palette_table, srgb_to_linear


def between(first, second):
    return Colouring(stops=(Stop(at=1, colour=second), Stop(at=0, colour=first)))


def oklab_to_linear(lightness, a, b):
    """The inverse transform, as Björn Ottosson gives it."""
    to_roots = [[1, 0.3963378, 0.2158038], [1, -0.1055613, -0.0638542], [1, -0.0894842, -1.2914855]]
    to_rgb = [
        [4.0767417, -3.3077116, 0.2309699],
        [-1.2684380, 2.6097574, -0.3413194],
        [-0.0041961, -0.7034186, 1.7076147],
    ]
    return np.array(to_rgb) @ (np.array(to_roots) @ (lightness, a, b)) ** 3


def test_srgb_grey():
    assert srgb_to_linear([0.02, 0.5, 1]) == pytest.approx([0.02 / 12.92, 0.21404114, 1])


def test_stops_blend_in_oklab():
    red, blue = np.array([0.627955, 0.224863, 0.125846]), np.array([0.452014, -0.032457, -0.311528])
    expected = [[1, 0, 0], oklab_to_linear(*(red + blue) / 2), [0, 0, 1]]
    assert np.allclose(palette_table(between((1, 0, 0), (0, 0, 1)), 3), expected, atol=1e-4)
    assert np.allclose(palette_table(between((0, 0, 0), (1, 1, 1)), 3)[1], 0.5**3, atol=1e-6)


def test_built_in_palettes_differ_and_leave_room_for_light():
    tables = [palette_table(Colouring(palette=name)) for name in palette_names()]
    assert len({table.tobytes() for table in tables}) == len(tables) >= 12
    for table in tables:
        assert (table.shape, table.dtype) == ((256, 3), np.float32)
        assert table.max(axis=1).min() > 0.03 and table.min(axis=1).max() < 0.9
