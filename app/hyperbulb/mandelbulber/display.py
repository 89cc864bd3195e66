"""From Mandelbulber's displayed values to linear light.

It adds and multiplies displayed values, and then raises them to 1 / gamma. So a colour carries
over as it is shown, and a strength s becomes s^(2.2 / gamma).
"""

import numpy as np
from numpy.typing import ArrayLike

from hyperbulb.mandelbulber.settings import Settings

DISPLAY_GAMMA = 2.2


def shown(main: Settings, colour: ArrayLike) -> str:
    levels = np.minimum(np.maximum(colour, 0.0), 1) ** (1 / _gamma(main))
    return "#" + "".join(f"{round(255 * level):02x}" for level in levels.tolist())


def linear_power(main: Settings) -> float:
    return DISPLAY_GAMMA / _gamma(main)


def short(number: float) -> float:
    return float(f"{number:.4g}") + 0.0


def _gamma(main: Settings) -> float:
    return main.number("gamma", 0.2, 10)
