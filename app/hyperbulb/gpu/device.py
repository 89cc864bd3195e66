"""The source of an OpenGL context's textures and kernels."""

from collections.abc import Sequence
from functools import cached_property

from numpy.typing import ArrayLike

from hyperbulb.errors import HyperbulbError
from hyperbulb.gpu.driver import Backend, Driver
from hyperbulb.gpu.float64 import Float64, measure_float64, measure_rate
from hyperbulb.gpu.kernel import ComputeKernel, FragmentKernel, Kernel
from hyperbulb.gpu.rect import Rect
from hyperbulb.gpu.source import assemble
from hyperbulb.gpu.texture import Format, Texture


class Device(Driver):
    _warned_of_emulation = False

    @cached_property
    def float64(self) -> Float64:
        """Measured at first use, but not timed on a processor, which never emulates doubles."""
        with self.compiling():
            return measure_float64(self, timed=not self.software)

    def timed_float64(self) -> Float64:
        return measure_float64(self) if self.software else self.float64

    @cached_property
    def _single_rate(self) -> float:
        with self.compiling():
            return measure_rate(self)

    def arithmetic_rate(self, double: bool) -> float:
        """Multiply-adds a second, measured at first use."""
        return self._single_rate / ((self.float64.slowdown or 1) if double else 1)

    @cached_property
    def doubles(self) -> bool:
        """Whether double precision may be chosen unasked. Ask only for a scene that needs it."""
        if not self.float64.usable and self.offers_doubles:
            remedy = ' To use it anyway, set render.precision to "double".' * self.float64.emulated
            self.warn(f"{self._about_float64}, so it is not used.{remedy}")
        return self.float64.usable

    def require_doubles(self) -> None:
        """For a scene that insists on double precision, which it gets even if that is slow."""
        if self.float64.fault:
            raise HyperbulbError(
                f'{self._about_float64}. Set render.precision to "auto" or "single".'
            )
        if self.float64.emulated and not self._warned_of_emulation:
            self._warned_of_emulation = True
            self.warn(f"{self._about_float64}. This will take long.")

    @property
    def _about_float64(self) -> str:
        return f"On {self.name}, double precision {self.float64}"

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
        if double:
            self.require_doubles()
        arguments = self, body, tuple(outputs), double
        if self._choose(backend or self.backend) == "fragment":
            return FragmentKernel(*arguments)
        try:
            return ComputeKernel(*arguments)
        except HyperbulbError as refusal:
            kernel = FragmentKernel(*arguments)  # if this is refused too, the body is at fault
            if self.backend == "compute":
                self.backend = "fragment"
                self.warn(
                    "Drawing with fragment shaders, which give the same picture, since a compute "
                    f"shader failed. Please report this. {refusal}"
                )
            return kernel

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
        """Clears the window and draws a finished picture upright, over a chequer if see-through.

        `window` and `into` are in the framebuffer's pixels, from the top left.
        """
        x, y, width, height = into or (0, 0, *window)
        top = window[1] - y
        self.use_screen(*window)
        self.gl.screen.clear(*backdrop, 1.0, viewport=(0, 0, *window))
        self._presenter.set({"picture": picture, "frame": (x, top, width, height)})
        self._presenter.draw(self.gl.screen, Rect(x, top - height, width, height).clipped(*window))
        self.use_screen(*window)

    @cached_property
    def _presenter(self) -> FragmentKernel:
        return FragmentKernel(self, assemble("entry/present.glsl"), ("rgba8",), False)
