"""Measures a device's arithmetic: its speed, and whether doubles are right and fit to choose.

OpenGL 4.0 promises the type, but not the hardware: macOS runs such a shader on the CPU.
"""

from contextlib import closing
from time import perf_counter
from typing import NamedTuple

import numpy as np

from hyperbulb.errors import HyperbulbError
from hyperbulb.gpu.driver import Driver
from hyperbulb.gpu.kernel import FragmentKernel
from hyperbulb.gpu.source import assemble
from hyperbulb.gpu.texture import Texture

# The slowest hardware runs doubles at 1/64 of the rate of floats. The rest is room for noise.
MAX_SLOWDOWN = 256
_SIDE = 256  # enough pixels to fill a large card
_TIMED_SECONDS = 0.003  # well above the cost of a draw call and a wait
_REPEATS = 3  # the quickest counts: other programs can only slow a run down
_PER_STEP = 4  # multiply-adds
_STEPS = [16 * 4**n for n in range(8)]
# Neither these, nor their sums or products, fit a float's digits or its exponent.
_SCALE, _OFFSET = np.array([1 - 2.0**-40, 1e100]), np.array([1 / 3, 1e-200])


class Float64(NamedTuple):
    fault: str | None  # why it cannot be used at all
    slowdown: float | None = None  # the time of a multiply-add, over that in single precision

    @property
    def emulated(self) -> bool:
        return self.slowdown is not None and self.slowdown > MAX_SLOWDOWN

    @property
    def usable(self) -> bool:
        return not self.fault and not self.emulated

    def __str__(self) -> str:
        if self.fault:
            return self.fault
        if self.slowdown is None:
            return "is exact"
        if self.emulated:
            return f"is emulated, and {self.slowdown:.0f} times as slow as single"
        return f"takes {self.slowdown:.1f} times as long as single"


def measure_float64(device: Driver, timed: bool = True) -> Float64:
    if not device.offers_doubles:
        return Float64(f"needs OpenGL 4.0, and the driver has {device.version}")
    target = Texture(device, _SIDE, _SIDE, "rgba32ui", None, False, False)
    try:
        with closing(_MultiplyAdd(target, double=True)) as double:
            if not double.is_exact():
                return Float64("gives wrong results")
            if not timed:
                return Float64(None)
            with closing(_MultiplyAdd(target, double=False)) as single:
                return Float64(None, double.seconds_per_step() / single.seconds_per_step())
    except HyperbulbError:
        return Float64("is refused by the driver")
    finally:
        target.release()


def measure_rate(device: Driver) -> float:
    """Multiply-adds a second, in single precision."""
    target = Texture(device, _SIDE, _SIDE, "rgba32ui", None, False, False)
    try:
        with closing(_MultiplyAdd(target, double=False)) as single:
            return _PER_STEP * _SIDE**2 / single.seconds_per_step()
    finally:
        target.release()


class _MultiplyAdd:
    def __init__(self, target: Texture, double: bool) -> None:
        body = assemble("numbers/multiply_add.glsl", {"DOUBLE": double})
        self._target = target
        self._kernel = FragmentKernel(target.device, body, ("rgba32ui",), double)
        self.close = self._kernel.release

    def is_exact(self) -> bool:
        self._run(1, _SCALE, _OFFSET)
        result = self._target.read()[0, 0].view(np.float64)
        return np.allclose(result, _OFFSET * _SCALE + _OFFSET, rtol=1e-15, atol=0)

    def seconds_per_step(self) -> float:
        for steps in _STEPS:
            seconds = min(self._run(steps, (0.5, 0.25), (1, 2)) for _ in range(_REPEATS))
            if seconds >= _TIMED_SECONDS:
                break
        return float(seconds / steps)

    def _run(self, steps: int, scale: object, offset: object) -> float:
        self._kernel.set({"steps": steps, "scale": scale, "offset": offset})
        started = perf_counter()
        self._kernel.run([self._target])
        self._target.device.finish()
        return perf_counter() - started
