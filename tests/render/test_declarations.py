"""The host and the shaders agree on uniforms, and on how a path's state is kept."""

import numpy as np
import pytest

from hyperbulb.gpu import Kernel, source
from hyperbulb.render import Renderer, path_state, tracer, uniforms
from tests.render.balls import PLACE, light, scene

RICH = {"render.mode": "path", "ground.show": "solid", "cuts.0.offset": 0, "render.bounds": 3}
RICH |= {"camera.aperture": 0.1, "fog.density": 0.1, "glow.strength": 1, "material.emission": 1}


@pytest.mark.parametrize("settings", [{}, RICH, PLACE], ids=["plain", "rich", "place"])
def test_every_uniform_that_is_read_has_been_set(renderer, monkeypatch, settings):
    unset, run = set(), Kernel.run
    monkeypatch.setattr(Kernel, "run", lambda self, *a: unset.update(self.unset()) or run(self, *a))
    light(renderer, scene(settings | {"formula.maxit": 3}, "f = f^8 + tp;"))
    assert unset == set()


def test_the_state_fits_one_page():
    for double in (False, True):
        assert path_state.state_code(path_state.StateLayout(double)).pages == 1


def test_a_field_takes_one_line_even_past_the_first_page(device, renderer, monkeypatch):
    bulb = scene({"formula.maxit": 4, "image.width": 24, "image.height": 18}, "f = f^8 + tp;")
    expected, read = light(renderer, bulb), source.read_shader

    def longer(path):
        return read(path).replace("struct PathState {", "struct PathState {\n    vec4 spare;")

    for module in (source, path_state):
        monkeypatch.setattr(module, "read_shader", longer)
    monkeypatch.setattr(tracer, "_LONG_ORBIT", 0)  # so that every pixel is saved and loaded
    path_state.state_code.cache_clear()
    other = Renderer(device)
    try:
        assert path_state.state_code(path_state.StateLayout()).pages == 2
        assert np.mean(np.isclose(light(other, bulb), expected, atol=1e-3)) > 0.99
    finally:
        other.release()
        path_state.state_code.cache_clear()


@pytest.mark.parametrize(
    "settings", [{}, {"render.mode": "direct", "fog.source": "height"}], ids=["path", "direct"]
)
def test_a_path_through_fog_and_glass_can_stall_anywhere(renderer, monkeypatch, settings):
    small = {"formula.maxit": 3, "image.width": 16, "image.height": 12}
    place = scene(PLACE | small | settings, "f = f^8 + tp;")
    expected = light(renderer, place)
    monkeypatch.setattr(tracer, "_LONG_ORBIT", 0)
    monkeypatch.setattr(uniforms, "_LOOP_CAP", 1600)  # a budget of 100 iterations
    assert np.mean(np.isclose(light(renderer, place), expected, rtol=1e-2, atol=1e-3)) > 0.95
