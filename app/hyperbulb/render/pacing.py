"""Cuts work into dispatches of about equal time, short enough for a watchdog and a window."""

import time
from collections.abc import Callable, Iterator

from hyperbulb.gpu import Device, Rect

_DISPATCH_SECONDS = 0.05
_FIRST_PIXELS = 16_384
_ROWS = 8  # a band is whole work groups high


class Pace:
    """What one program's pixels have been seen to cost."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._pixels = float(_FIRST_PIXELS)

    def bands(self, rect: Rect, run: Callable[[Rect], None]) -> Iterator[float]:
        """Runs band after band, yielding the share done after each.

        It starts in the middle, where the solid usually is, so that a run of empty sky cannot
        make the next band far too large.
        """
        width, height = rect.width, rect.height
        top = bottom = height // 2 // _ROWS * _ROWS
        while bottom - top < height:
            rows = max(int(self._pixels / width) // _ROWS, 1) * _ROWS
            if rows >= height and top == bottom:
                top, bottom, band = 0, height, Rect(0, 0, width, height)
            elif top > height - bottom:
                band = Rect(0, max(top - rows, 0), width, min(rows, top))
                top = band.y
            else:
                band = Rect(0, bottom, width, min(rows, height - bottom))
                bottom += band.height
            self._time(Rect(rect.x, rect.y + band.y, width, band.height), run)
            yield (bottom - top) / height

    def _time(self, band: Rect, run: Callable[[Rect], None]) -> None:
        started = time.perf_counter() - self._device.compile_seconds
        run(band)
        self._device.finish()
        seconds = time.perf_counter() - self._device.compile_seconds - started
        pixels = band.width * band.height
        fitting = pixels * _DISPATCH_SECONDS / max(seconds, 1e-6)
        if seconds > _DISPATCH_SECONDS or pixels > self._pixels / 2:
            self._pixels = min(fitting, 4.0 * max(pixels, self._pixels))
