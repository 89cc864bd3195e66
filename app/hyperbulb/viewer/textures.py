"""Pictures in the window's own OpenGL context, where ImGui can draw them."""

import os
import sys
from typing import Any

from hyperbulb.viewer.engine.frame_channel import Pixels

if sys.platform == "linux":
    # The window is an X11 one even on a Wayland desktop, where PyOpenGL would expect EGL.
    os.environ["PYOPENGL_PLATFORM"] = "glx"

from OpenGL import GL


class Textures:
    def __init__(self) -> None:
        self._held: dict[str, tuple[int, Pixels]] = {}
        self.changed = False

    def handle(self, name: str, pixels: Pixels) -> int:
        """The texture of that name, holding these RGB or RGBA pixels, top row first."""
        handle, held = self._held.get(name, (0, None))
        if held is pixels:
            return handle
        handle = handle or int(GL.glGenTextures(1))
        GL.glBindTexture(GL.GL_TEXTURE_2D, handle)
        GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
        height, width, channels = pixels.shape
        layout = GL.GL_RGBA if channels == 4 else GL.GL_RGB
        data: tuple[Any, Any, Any] = layout, GL.GL_UNSIGNED_BYTE, pixels  # read where it lies
        if held is not None and held.shape == pixels.shape:
            GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, 0, 0, width, height, *data)
        else:
            GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, width, height, 0, *data)
            GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)
            for axis in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
                GL.glTexParameteri(GL.GL_TEXTURE_2D, axis, GL.GL_CLAMP_TO_EDGE)
        self._held[name] = handle, pixels
        self.changed = True
        return handle


def clear_window() -> None:
    GL.glClearColor(0.055, 0.058, 0.07, 1.0)
    GL.glClear(GL.GL_COLOR_BUFFER_BIT)


def renderer_name() -> str:
    return bytes(GL.glGetString(GL.GL_RENDERER)).decode(errors="replace")
