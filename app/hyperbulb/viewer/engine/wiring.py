"""What every child process is started with."""

from collections.abc import Callable
from dataclasses import dataclass

from hyperbulb.gpu.kernel import Backend


@dataclass
class Wiring:
    device: int | None = None
    backend: Backend | None = None
    on_message: Callable[[], None] | None = None

    def wake(self) -> None:
        """Called from a child's thread. Children start before the window that they will wake."""
        if self.on_message:
            self.on_message()
