"""Contexts with no display, through EGL.

moderngl's own EGL route cannot list devices, needs libGL beside libEGL, and starts a process to
find each library, so the few calls are made here.
"""

import ctypes
import functools
from ctypes import POINTER, byref, c_char_p, c_int, c_uint, c_void_p
from typing import Any, NamedTuple

from hyperbulb.gpu.context import ContextError

_NONE = 0x3038
_EXTENSIONS = 0x3055
_SURFACE_TYPE, _PBUFFER_BIT = 0x3033, 0x0001
_RENDERABLE_TYPE, _OPENGL_BIT = 0x3040, 0x0008
_OPENGL_API = 0x30A2
_MAJOR_VERSION, _MINOR_VERSION = 0x3098, 0x30FB
_PROFILE_MASK, _CORE_PROFILE = 0x30FD, 0x0001
_PLATFORM_DEVICE, _PLATFORM_SURFACELESS = 0x313F, 0x31DD
_MAX_DEVICES = 64

_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "eglBindAPI": (c_uint, c_uint),
    "eglChooseConfig": (c_uint, c_void_p, POINTER(c_int), POINTER(c_void_p), c_int, POINTER(c_int)),
    "eglCreateContext": (c_void_p, c_void_p, c_void_p, c_void_p, POINTER(c_int)),
    "eglDestroyContext": (c_uint, c_void_p, c_void_p),
    "eglGetCurrentContext": (c_void_p,),
    "eglGetError": (c_int,),
    "eglGetProcAddress": (c_void_p, c_char_p),
    "eglInitialize": (c_uint, c_void_p, c_void_p, c_void_p),
    "eglMakeCurrent": (c_uint, c_void_p, c_void_p, c_void_p, c_void_p),
}


class Adapter(NamedTuple):
    """Something that EGL can draw with."""

    platform: int
    handle: int | None
    software: bool


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL("libEGL.so.1")
    except OSError:
        raise ContextError("libEGL.so.1 is not installed") from None
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def _extension(name: str, result: Any, *arguments: Any) -> Any:
    address = _library().eglGetProcAddress(name.encode())
    if not address:
        raise ContextError(f"no EGL driver is installed that has {name}")
    return ctypes.CFUNCTYPE(result, *arguments)(address)


def _attributes(*values: int) -> Any:
    return (c_int * (len(values) + 1))(*values, _NONE)


def _failure(action: str) -> ContextError:
    return ContextError(f"could not {action} (EGL error {_library().eglGetError():#06x})")


def adapters() -> list[Adapter]:
    """Hardware first, otherwise in the driver's order. Opens none of them."""
    _library()
    try:
        query = _extension("eglQueryDevicesEXT", c_uint, c_int, POINTER(c_void_p), POINTER(c_int))
        describe = _extension("eglQueryDeviceStringEXT", c_char_p, c_void_p, c_int)
    except ContextError:
        handles = []
    else:
        slots, count = (c_void_p * _MAX_DEVICES)(), c_int()
        query(_MAX_DEVICES, slots, byref(count))
        handles = slots[: count.value]
    found = [
        Adapter(_PLATFORM_DEVICE, handle, b"_software" in (describe(handle, _EXTENSIONS) or b""))
        for handle in handles
    ]
    found.sort(key=lambda adapter: adapter.software)
    return found or [Adapter(_PLATFORM_SURFACELESS, None, software=False)]


class EglContext:
    route = "EGL"

    def __init__(self, adapter: Adapter) -> None:
        egl = self._egl = _library()
        get_display = _extension("eglGetPlatformDisplayEXT", c_void_p, c_uint, c_void_p, c_void_p)
        # The display is shared by every context on the adapter, so it is never terminated.
        self._display = get_display(adapter.platform, adapter.handle, None)
        if not self._display or not egl.eglInitialize(self._display, None, None):
            raise _failure("start the driver")
        config, count = c_void_p(), c_int()
        wanted = _attributes(_SURFACE_TYPE, _PBUFFER_BIT, _RENDERABLE_TYPE, _OPENGL_BIT)
        egl.eglChooseConfig(self._display, wanted, byref(config), 1, byref(count))
        if not egl.eglBindAPI(_OPENGL_API):
            raise _failure("find desktop OpenGL")
        # Mesa answers a request for 3.3 with its newest version; NVIDIA gives just what is asked.
        for major, minor in ((4, 3), (4, 1), (3, 3)):
            version = _attributes(
                _MAJOR_VERSION, major, _MINOR_VERSION, minor, _PROFILE_MASK, _CORE_PROFILE
            )
            self._handle = egl.eglCreateContext(self._display, config, None, version)
            if self._handle:
                return
        raise _failure("create an OpenGL 3.3 context")

    def load_opengl_function(self, name: str) -> int:
        return self._egl.eglGetProcAddress(name.encode()) or 0

    def is_current(self) -> bool:
        return bool(self._egl.eglGetCurrentContext() == self._handle)

    def make_current(self) -> None:
        self._egl.eglBindAPI(_OPENGL_API)  # the choice of API belongs to the thread
        if not self._egl.eglMakeCurrent(self._display, None, None, self._handle):
            raise _failure("use the context, which another thread or window may hold")

    def make_idle(self) -> None:
        self._egl.eglMakeCurrent(self._display, None, None, None)

    def release(self) -> None:
        if self.is_current():
            self.make_idle()
        self._egl.eglDestroyContext(self._display, self._handle)
