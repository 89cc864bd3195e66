"""What a Device needs of an OpenGL context, whichever way it was made."""

from typing import Protocol


class ContextError(Exception):
    """One way of reaching OpenGL failed; another may work."""


class Context(Protocol):
    route: str  # how it was made, for `doctor`

    def load_opengl_function(self, name: str) -> int:
        """The function's address, or 0. moderngl calls this by name."""

    def is_current(self) -> bool: ...

    def make_current(self) -> None: ...

    def make_idle(self) -> None:
        """Leaves the calling thread with no context."""

    def release(self) -> None: ...
