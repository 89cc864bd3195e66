"""Type a formula, see the 3D fractal. The names in `__all__` are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

from hyperbulb.errors import HyperbulbError, InputError

if TYPE_CHECKING:
    from hyperbulb.api import (
        FormulaError,
        Picture,
        Quaternion,
        Scene,
        change,
        from_formula,
        load,
        render_file,
        render_film,
        render_image,
        render_mesh,
        save,
    )
else:

    def __getattr__(name):
        # On first use, so that a command imports only what it needs.
        if name not in __all__:
            raise AttributeError(f"module 'hyperbulb' has no attribute {name!r}")
        return getattr(import_module("hyperbulb.api"), name)


__all__ = [
    "FormulaError",
    "HyperbulbError",
    "InputError",
    "Picture",
    "Quaternion",
    "Scene",
    "change",
    "from_formula",
    "load",
    "render_file",
    "render_film",
    "render_image",
    "render_mesh",
    "save",
]


def __dir__() -> list[str]:
    return __all__
