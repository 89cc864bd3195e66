"""Starts and ends a command's process quickly. A script that imports Hyperbulb is left alone."""

import atexit
import ctypes
import gc
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import NoReturn

# All that these do is attach help texts to NumPy's functions, which is a sixth of its import.
_NUMPY_HELP = ("numpy._core._add_newdocs", "numpy._core._add_newdocs_scalars")
_HEAP_BLOCK, _HEAP_BLOCKS = 31 << 20, 2  # glibc's heap serves no larger block; a 720p still fits
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _MADV_HUGEPAGE = -1, -3, 14


def run_process(command: Callable[[], int]) -> NoReturn:
    """Runs the command, and exits with the status that it returns."""
    # Our matrices are tiny, and starting a pool of BLAS threads costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, yet the collector would scan them again and again.
    gc.set_threshold(100_000)
    for name in _NUMPY_HELP:
        sys.modules.setdefault(name, ModuleType(name))
    if sys.platform == "linux":
        with suppress(AttributeError):  # musl has no mallopt
            _use_huge_pages()
    statuses: list[int] = []
    atexit.register(_leave, statuses)  # so it runs after all that the command registers
    statuses.append(command())
    sys.exit(statuses[0])


def _use_huge_pages() -> None:
    """For the start of the heap. Textures and arrays then take a few page faults, not thousands."""
    libc, page = ctypes.CDLL(None), os.sysconf("SC_PAGE_SIZE")
    libc.malloc.restype = ctypes.c_void_p
    libc.mallopt(_M_MMAP_THRESHOLD, _HEAP_BLOCK + page)
    libc.mallopt(_M_TRIM_THRESHOLD, (_HEAP_BLOCKS + 1) * _HEAP_BLOCK)
    for block in [libc.malloc(_HEAP_BLOCK) or 0 for _ in range(_HEAP_BLOCKS)]:
        libc.madvise(ctypes.c_void_p(block // page * page), _HEAP_BLOCK, _MADV_HUGEPAGE)
        libc.free(ctypes.c_void_p(block))


def _leave(statuses: list[int]) -> None:
    """Spares Python and the driver from freeing each of their objects."""
    with suppress(OSError, ValueError):  # Python's own exit reports a stream that failed
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        if statuses:
            os._exit(statuses[0])
