"""Precision is chosen from what the device does, whatever its version number says."""

import pytest

import hyperbulb
from hyperbulb import gpu
from hyperbulb.errors import HyperbulbError
from hyperbulb.gpu import float64
from hyperbulb.render import Renderer
from tests.drivers.strict import rewrite_shaders

WHITE = "void shade(ivec2 pixel) { out0 = vec4(1); }"
DEEP = {"camera.position": (-0.75, 0.1, 1e-9), "camera.target": (-0.75, 0.1, 0)}
DEEP |= {"camera.up": (0, 1, 0)}


@pytest.fixture
def heard():
    return []


@pytest.fixture
def fresh(heard):
    opened = gpu.open_device(warn=heard.append)
    yield opened
    opened.release()


def simulate_speed(monkeypatch, device, slowdown, stalls=()):
    """A card on which a step takes 20 µs in single precision, and a wait 100 µs."""
    run, stalls = float64._MultiplyAdd._run, iter(stalls)

    def modelled(self, steps, scale, offset):
        run(self, 1, scale, offset)
        double = "#version 400" in self._kernel.source
        return 1e-4 + steps * 2e-5 * (slowdown if double else 1) + next(stalls, 0)

    monkeypatch.setattr(float64._MultiplyAdd, "_run", modelled)
    device.software = False


def precision_of(device, settings):
    scene = hyperbulb.from_formula("z^2 + c", settings | {"image.width": 16, "image.height": 9})
    return Renderer(device).prepare(scene).precision


def test_only_a_scene_that_needs_doubles_has_them_measured(fresh, heard):
    assert precision_of(fresh, {}) == "single"
    assert "float64" not in vars(fresh)
    assert precision_of(fresh, DEEP) == "double"
    assert fresh.float64.fault is None
    assert heard == []


@pytest.mark.parametrize("slowdown", [1, 2, 32, 64])
def test_the_rates_of_real_hardware_are_usable(monkeypatch, fresh, slowdown):
    simulate_speed(monkeypatch, fresh, slowdown)
    assert fresh.doubles
    assert fresh.float64.slowdown == pytest.approx(slowdown, rel=0.05)


def test_a_processor_has_its_doubles_checked_but_not_timed(monkeypatch, fresh):
    simulate_speed(monkeypatch, fresh, 2000)
    fresh.software = True
    assert fresh.doubles and fresh.float64.slowdown is None


def test_a_busy_machine_is_not_taken_for_emulation(monkeypatch, fresh):
    simulate_speed(monkeypatch, fresh, 64, stalls=[0, 2, 2])
    assert fresh.doubles


def test_emulated_doubles_are_used_only_when_asked_for(monkeypatch, fresh, heard):
    simulate_speed(monkeypatch, fresh, 2000)
    assert precision_of(fresh, DEEP) == precision_of(fresh, DEEP) == "perturbation"
    (warning,) = heard
    assert "emulated" in warning and 'render.precision to "double"' in warning
    for _ in range(2):
        fresh.kernel(WHITE, ["rgba8"], double=True)
    assert len(heard) == 2 and "take long" in heard[1]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("a * scale + offset", "pair(vec2(a * scale + offset))", "wrong results"),
        ("a * scale + offset", "a * pair(float(scale.x), scale.y) + offset", "wrong results"),
        ("#version 400", "#version 330", "refused"),
    ],
    ids=["range", "digits", "refused"],
)
def test_faulty_doubles_are_never_used(monkeypatch, fresh, heard, old, new, reason):
    rewrite_shaders(monkeypatch, lambda shader: shader.replace(old, new))
    assert precision_of(fresh, DEEP) == "perturbation"
    assert reason in heard[0]
    with pytest.raises(HyperbulbError, match=reason):
        fresh.kernel(WHITE, ["rgba8"], double=True)


def test_the_rate_of_arithmetic_is_that_of_the_device(monkeypatch, fresh):
    simulate_speed(monkeypatch, fresh, 32)
    expected = 4 * 256**2 / 2e-5
    assert fresh.arithmetic_rate(False) == pytest.approx(expected, rel=0.05)
    assert fresh.arithmetic_rate(True) == pytest.approx(expected / 32, rel=0.1)
