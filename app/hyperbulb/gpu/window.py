"""Contexts that belong to a GLFW window: the viewer's, or a hidden one where there is no EGL."""

import ctypes
import re
import warnings
from typing import Any

from hyperbulb.gpu.context import ContextError

try:
    import glfw
except ImportError as error:  # the package raises this when its shared library will not load
    raise ContextError(f"GLFW did not load: {error}") from None


def _address(window: Any) -> int | None:
    return ctypes.cast(window, ctypes.c_void_p).value


class WindowContext:
    def __init__(self, window: Any, *, hidden: bool) -> None:
        self.route = "hidden window" if hidden else "window"
        self._window = window
        self._hidden = hidden

    @classmethod
    def current(cls) -> "WindowContext":
        window = glfw.get_current_context()
        if not window:
            raise ContextError("no window's context is current")
        return cls(window, hidden=False)

    @classmethod
    def hidden(cls) -> "WindowContext":
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")  # GLFW reports its errors as warnings
            window = _hidden_window() if glfw.init() else None
        if not window:
            raise ContextError(_words(complaints[-1].message) if complaints else "GLFW failed")
        return cls(window, hidden=True)

    def load_opengl_function(self, name: str) -> int:
        return _address(glfw.get_proc_address(name)) or 0

    def is_current(self) -> bool:
        return _address(glfw.get_current_context()) == _address(self._window)

    def make_current(self) -> None:
        glfw.make_context_current(self._window)

    def make_idle(self) -> None:
        glfw.make_context_current(None)  # type: ignore[arg-type]  # the stub omits None

    def release(self) -> None:
        if self._hidden:
            glfw.destroy_window(self._window)


def _words(complaint: Warning | str) -> str:
    """GLFW's sentence, without the error code and the b'' that its binding puts around it."""
    return re.sub(r"^\(\d+\) b?['\"](.*)['\"]$", r"\1", str(complaint))


def _hidden_window() -> Any:
    glfw.default_window_hints()
    glfw.window_hint(glfw.VISIBLE, False)
    glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
    glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)  # macOS gives no core context without it
    window = None
    for major, minor in ((4, 3), (4, 1), (3, 3)):
        glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, major)
        glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, minor)
        if window := glfw.create_window(16, 16, "Hyperbulb", None, None):
            break
    glfw.default_window_hints()
    return window
