"""Contexts with no window on macOS, which work over ssh and off the main thread."""

import ctypes
from ctypes import byref, c_int, c_void_p

from hyperbulb.gpu.context import ContextError

_FRAMEWORK = "/System/Library/Frameworks/OpenGL.framework/OpenGL"
_ACCELERATED, _ALLOW_OFFLINE_RENDERERS, _OPENGL_PROFILE = 73, 96, 99
_CORE_4, _CORE_3 = 0x4100, 0x3200


class CglContext:
    route = "CGL"

    def __init__(self) -> None:
        try:
            cgl = self._cgl = ctypes.CDLL(_FRAMEWORK)
        except OSError as error:
            raise ContextError(f"the OpenGL framework did not load: {error}") from None
        cgl.CGLGetCurrentContext.restype = c_void_p
        self._handle = c_void_p()
        for wanted in (
            (_OPENGL_PROFILE, _CORE_4, _ACCELERATED, _ALLOW_OFFLINE_RENDERERS, 0),
            (_OPENGL_PROFILE, _CORE_3, 0),
        ):
            pixel_format, count = c_void_p(), c_int()
            cgl.CGLChoosePixelFormat((c_int * 5)(*wanted), byref(pixel_format), byref(count))
            if pixel_format:
                cgl.CGLCreateContext(pixel_format, None, byref(self._handle))
                cgl.CGLDestroyPixelFormat(pixel_format)
            if self._handle:
                return
        raise ContextError("no core profile context is available")

    def load_opengl_function(self, name: str) -> int:
        return ctypes.cast(getattr(self._cgl, name, None) or c_void_p(), c_void_p).value or 0

    def is_current(self) -> bool:
        return bool(self._cgl.CGLGetCurrentContext() == self._handle.value)

    def make_current(self) -> None:
        if self._cgl.CGLSetCurrentContext(self._handle):
            raise ContextError("could not use the context")

    def make_idle(self) -> None:
        self._cgl.CGLSetCurrentContext(None)

    def release(self) -> None:
        if self.is_current():
            self.make_idle()
        self._cgl.CGLDestroyContext(self._handle)
