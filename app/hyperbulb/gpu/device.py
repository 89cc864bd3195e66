"""One OpenGL context, and the source of its textures and kernels."""

import threading
from collections.abc import Sequence
from typing import Self

import moderngl
from numpy.typing import ArrayLike

from hyperbulb.errors import HyperbulbError
from hyperbulb.gpu.context import Context, ContextError
from hyperbulb.gpu.kernel import Backend, ComputeKernel, FragmentKernel, Kernel
from hyperbulb.gpu.rect import Rect
from hyperbulb.gpu.source import assemble
from hyperbulb.gpu.texture import Format, Texture

_SOFTWARE_NAMES = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render")


class _ThreadState(threading.local):
    def __init__(self) -> None:
        self.active: Device | None = None
        self.suspended: list[Device | None] = []


_thread = _ThreadState()
_creation = threading.Lock()  # moderngl hands a new context over through a global


def leave_thread_idle() -> None:
    """Lets go of the calling thread's device. GLX refuses a thread that holds an EGL context."""
    device, _thread.active = _thread.active, None
    if device is not None and device._context.is_current():
        device._context.make_idle()


class Device:
    """Becomes the thread's current context whenever it is used, so several can share a process.

    `with device:` also puts back what was current before, which frees it for another thread.
    """

    def __init__(self, context: Context, backend: Backend | None = None) -> None:
        self._context = context
        self._released = False
        self._lock = threading.RLock()
        self._framebuffers: dict[tuple[Texture, ...], moderngl.Framebuffer] = {}
        self._presenter: FragmentKernel | None = None
        self.compile_seconds = 0.0  # a running total, with what drivers put off until first use
        try:
            self._make_current()
            with _creation:
                moderngl.init_context(context)
                self._gl = moderngl.get_context()
            self._describe(backend)
        except (ContextError, HyperbulbError):
            _thread.active = None
            context.release()
            raise

    def _describe(self, backend: Backend | None) -> None:
        info, version = self._gl.info, self._gl.version_code
        self._gl.clear_errors()  # moderngl asks for limits that older versions lack
        self.name: str = info["GL_RENDERER"]
        self.vendor: str = info["GL_VENDOR"]
        self.version: str = info["GL_VERSION"]
        self.route = self._context.route
        self.software = any(word in self.name.lower() for word in _SOFTWARE_NAMES)
        self.doubles = version >= 400
        self.max_texture: int = min(info["GL_MAX_TEXTURE_SIZE"], *info["GL_MAX_VIEWPORT_DIMS"])
        self._computes = version >= 430
        if version < 330:
            raise ContextError(f"{self.name} has only OpenGL {self.version}")
        self.backend: Backend = self._choose(
            backend or ("compute" if self._computes else "fragment")
        )

    def _choose(self, backend: Backend) -> Backend:
        if backend == "compute" and not self._computes:
            raise HyperbulbError(
                f"Compute shaders need OpenGL 4.3, and {self.name} has {self.version}. "
                "Use --backend fragment, which draws the same picture."
            )
        return backend

    def _make_current(self) -> None:
        if _thread.active is not self:
            leave_thread_idle()
        if not self._context.is_current():
            self._context.make_current()
        _thread.active = self

    @property
    def gl(self) -> moderngl.Context:
        """The context, made current. For this package only."""
        if self._released:
            raise HyperbulbError("The device was used after its release.")
        try:
            self._make_current()
        except ContextError as error:
            raise HyperbulbError(f"{self.name}: {error}") from None
        return self._gl

    def __enter__(self) -> Self:
        self._lock.acquire()
        before = _thread.active
        try:
            _ = self.gl
        except BaseException:
            self._lock.release()
            raise
        _thread.suspended.append(before)
        return self

    def __exit__(self, *exception: object) -> None:
        before = _thread.suspended.pop()
        try:
            if before is None or before._released:
                leave_thread_idle()
            else:
                before._make_current()
        finally:
            self._lock.release()

    def texture(
        self,
        width: int,
        height: int,
        format: Format = "rgba32f",
        data: ArrayLike | None = None,
        smooth: bool = False,
        repeat: bool = False,
    ) -> Texture:
        """Zeros, unless `data` gives its rows. `repeat` wraps it from side to side only."""
        texture = Texture(self, width, height, format, data, smooth, repeat)
        if data is None:
            texture.clear()
        return texture

    def target(
        self,
        width: int,
        height: int,
        format: Format = "rgba32f",
        smooth: bool = False,
        repeat: bool = False,
    ) -> Texture:
        """A texture that is not cleared, for drawing over before anything reads it."""
        return Texture(self, width, height, format, None, smooth, repeat)

    def kernel(
        self,
        body: str,
        outputs: Sequence[Format],
        *,
        double: bool = False,
        backend: Backend | None = None,
    ) -> Kernel:
        """Compiles GLSL that defines `void shade(ivec2 pixel)` and sets out0, out1 and so on."""
        if double and not self.doubles:
            raise HyperbulbError(
                f"Double precision needs OpenGL 4.0, and {self.name} has {self.version}."
            )
        chosen = self._choose(backend or self.backend)
        return (ComputeKernel if chosen == "compute" else FragmentKernel)(
            self, body, tuple(outputs), double
        )

    def finish(self) -> None:
        """Waits until all the work that was sent is done."""
        self.gl.finish()

    def use_screen(self, width: int, height: int) -> None:
        """Directs drawing to the window again, whose framebuffer has this size."""
        screen = self.gl.screen
        screen.use()
        screen.viewport = screen.scissor = (0, 0, width, height)

    def present(
        self,
        picture: Texture,
        window: tuple[int, int],
        into: Rect | None = None,
        backdrop: tuple[float, float, float] = (0, 0, 0),
    ) -> None:
        """Clears the window and draws a developed picture upright, over a chequer if see-through.

        `window` and `into` are in the framebuffer's pixels, from the top left.
        """
        if self._presenter is None:
            self._presenter = FragmentKernel(
                self, assemble("entry/present.glsl"), ("rgba8",), False
            )
        x, y, width, height = into or (0, 0, *window)
        top = window[1] - y
        self.use_screen(*window)
        self.gl.screen.clear(*backdrop, 1.0, viewport=(0, 0, *window))
        self._presenter.set({"picture": picture, "frame": (x, top, width, height)})
        self._presenter.draw(self.gl.screen, Rect(x, top - height, width, height).clipped(*window))
        self.use_screen(*window)

    def check(self, action: str) -> None:
        """Raises if OpenGL has reported an error since the last check."""
        error = self.gl.error
        if error == "GL_OUT_OF_MEMORY":
            raise HyperbulbError(f"{self.name} ran out of memory to {action}. Try --tile 512.")
        if error != "GL_NO_ERROR":
            raise HyperbulbError(f"{self.name} failed to {action} ({error}).")

    def framebuffer(self, targets: Sequence[Texture]) -> moderngl.Framebuffer:
        """One that draws to these textures, kept until one of them is released."""
        key = tuple(targets)
        if key not in self._framebuffers:
            self._framebuffers[key] = self.gl.framebuffer([target.raw for target in key])
        return self._framebuffers[key]

    def forget(self, texture: Texture) -> None:
        for key in [key for key in self._framebuffers if texture in key]:
            framebuffer = self._framebuffers.pop(key)
            if self.gl.fbo is framebuffer:
                self.gl.screen.use()  # moderngl binds its last framebuffer again after a read
            framebuffer.release()

    @property
    def released(self) -> bool:
        return self._released

    def release(self) -> None:
        """Frees the context, and with it everything made from it."""
        if self._released:
            return
        self._released = True
        self._framebuffers.clear()
        if _thread.active is self:
            _thread.active = None
        self._gl.release()  # which calls the context's own release
