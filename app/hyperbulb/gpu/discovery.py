"""Finds a way to OpenGL, and says what to install when there is none."""

import functools
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from hyperbulb.errors import HyperbulbError, InputError
from hyperbulb.gpu import egl
from hyperbulb.gpu.context import Context, ContextError
from hyperbulb.gpu.cores import spread_over_cores, thread_ids
from hyperbulb.gpu.device import Device
from hyperbulb.gpu.driver import Backend, leave_thread_idle, refuse_after_fork

_Warn = Callable[[str], None]
_ADVICE = {
    "darwin": "macOS has OpenGL 4.1 built in, but a virtual machine may offer none.",
    "win32": "Install the driver from the maker of your graphics card. With no card, put Mesa's "
    "opengl32.dll beside python.exe.",
    "linux": "Install your graphics card's driver, or Mesa, which also draws without a card:\n"
    "  Debian, Ubuntu:  sudo apt install libegl1 libegl-mesa0 libgl1-mesa-dri\n"
    "  Fedora:          sudo dnf install mesa-libEGL mesa-dri-drivers\n"
    "  Arch:            sudo pacman -S mesa\n"
    "In a container with an NVIDIA card, install libegl1 and set NVIDIA_DRIVER_CAPABILITIES=all.",
}
_preloads: list[threading.Thread] = []  # at most one
_ready: dict[egl.Adapter, Context] = {}  # what it made, until that is taken


class DeviceInfo(NamedTuple):
    number: int  # what --device takes
    name: str
    software: bool


class _Route(NamedTuple):
    label: str
    number: int
    open: Callable[[], Context]


def _hidden_window() -> Context:
    from hyperbulb.gpu.window import WindowContext

    return WindowContext.hidden()


def _egl_context(adapter: egl.Adapter) -> Context:
    return _ready.pop(adapter, None) or egl.EglContext(adapter)


def _routes(problems: list[str]) -> Iterator[_Route]:
    """Every way to a context, best first."""
    refuse_after_fork()
    for thread in _preloads:
        thread.join()
    count = 0
    if sys.platform == "darwin":
        from hyperbulb.gpu.cgl import CglContext

        yield _Route("CGL", 0, CglContext)
    elif sys.platform != "win32":
        try:
            adapters = egl.adapters()
        except ContextError as error:
            problems.append(f"EGL: {error}")
        else:
            for count, adapter in enumerate(adapters, start=1):
                opener = functools.partial(_egl_context, adapter)
                yield _Route(f"EGL device {count - 1}", count - 1, opener)
    yield _Route("Hidden window", count, _hidden_window)


def _try(
    route: _Route, backend: Backend | None, problems: list[str], warn: _Warn | None = None
) -> Device | None:
    leave_thread_idle()
    try:
        return Device(route.open(), backend, warn)
    except ContextError as error:
        problems.append(f"{route.label}: {error}")
        return None


def _no_opengl(problems: list[str]) -> HyperbulbError:
    tried = "".join(f"  {problem}\n" for problem in problems)
    advice = _ADVICE.get(sys.platform, _ADVICE["linux"])
    return HyperbulbError(f"No device offers OpenGL 3.3 or newer.\n{tried}{advice}")


def preload_driver() -> None:
    """Loads the first EGL driver on another core, for an `open_device` that is soon to come."""
    if sys.platform == "linux" and not _preloads:
        refuse_after_fork()
        _preloads.append(threading.Thread(target=_load_driver))
        _preloads[0].start()


def _load_driver() -> None:
    with suppress(ContextError):  # `open_device` will meet it again, and report it
        adapter, earlier_threads = egl.adapters()[0], thread_ids()
        context = _ready[adapter] = egl.EglContext(adapter)
        context.make_current()  # Mesa finishes the context only now
        context.make_idle()
        if adapter.software:
            spread_over_cores(thread_ids() - earlier_threads)


def open_device(
    index: int | None = None, backend: Backend | None = None, warn: _Warn | None = None
) -> Device:
    """The device with this number in `list_devices`, or the first that works: hardware if any."""
    problems: list[str] = []
    if index is not None:
        numbers = [info.number for info in list_devices()]
        if index not in numbers:
            raise InputError(
                f"There is no device {index}. `hyperbulb doctor` describes those that work: "
                + ", ".join(map(str, numbers))
                + "."
            )
    earlier_threads = thread_ids()
    for route in _routes(problems):
        if index in (None, route.number) and (device := _try(route, backend, problems, warn)):
            if device.software:
                spread_over_cores(thread_ids() - earlier_threads)
            if warn and device.software and problems:
                warn(
                    f"Drawing on the processor, with {device.name}, since another device failed. "
                    "`hyperbulb doctor` says why."
                )
            return device
    raise _no_opengl(problems)


def current_device(backend: Backend | None = None) -> Device:
    """Wraps the context of the GLFW window that is current. Release it before the window."""
    try:
        from hyperbulb.gpu.window import WindowContext

        return Device(WindowContext.current(), backend)
    except ContextError as error:
        raise _no_opengl([f"Window: {error}"]) from None


def each_device(problems: list[str]) -> Iterator[tuple[int, Device]]:
    """Opens each device in turn, with its number. Why others failed is added to `problems`."""
    found = False
    for route in _routes(problems):
        if found and route.open is _hidden_window:
            break  # it would be one of the same devices again
        if device := _try(route, None, problems):
            found = True
            try:
                yield route.number, device
            finally:
                device.release()
    if not found:
        raise _no_opengl(problems)


def list_devices() -> list[DeviceInfo]:
    return [DeviceInfo(number, device.name, device.software) for number, device in each_device([])]
