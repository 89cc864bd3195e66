"""Imports the packages that only some features need."""

from importlib import import_module
from typing import Any

from hyperbulb.errors import HyperbulbError

PACKAGES = {
    "video": "av",
    "exr": "OpenEXR",
    "mesh": "scikit-image trimesh",
    "cluster": '"dask[distributed]"',
}


def import_extra(module: str, extra: str, feature: str) -> Any:
    """The module, or an error that gives the command to install it."""
    try:
        return import_module(module)
    except ImportError:
        raise HyperbulbError(
            f"{feature} needs the `{extra}` extra: run `pip install {PACKAGES[extra]}`, which is "
            f'what "hyperbulb[{extra}]" adds, or `pip install ".[{extra}]"` in a checkout'
        ) from None
