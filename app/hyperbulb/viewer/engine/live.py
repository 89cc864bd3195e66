"""The window's end of the live picture."""

import time
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

from hyperbulb.scene.model import Scene, Vec3
from hyperbulb.viewer.engine.child import Child, Exited
from hyperbulb.viewer.engine.messages import (
    Pick,
    Picked,
    Picture,
    Problem,
    Request,
    Started,
    Verdict,
)
from hyperbulb.viewer.engine.resolution import Size
from hyperbulb.viewer.engine.wiring import Wiring

_LATE_SECONDS = 0.4
_STOPPED = "The graphics driver stopped. Your scene is safe: change it to try again."


class LivePicture:
    def __init__(self, wiring: Wiring) -> None:
        self._start = partial(Child, _paint, wiring.device, wiring.backend, wake=wiring.wake)
        self._painter: Child | None = self._start()
        self._numbers = count(1)
        self._picks: dict[int, Callable[[Vec3 | None], None]] = {}
        self.request: Request | None = None
        self.picture: Picture | None = None
        self.problem: Problem | None = None
        self.device = ""
        self._waiting_since = time.monotonic()

    @property
    def current(self) -> bool:
        """Whether the picture answers the newest request."""
        picture, request = self.picture, self.request
        return bool(picture and request and picture.request.serial == request.serial)

    @property
    def late(self) -> bool:
        """Whether an answer is overdue, as it is while the driver compiles."""
        waited = time.monotonic() - self._waiting_since
        return not self.current and self.problem is None and waited > _LATE_SECONDS

    def show(self, document: int, scene: Scene, size: Size, flying: bool = False) -> None:
        last = self.request
        wanted = document, scene, size, flying
        if last and wanted == (last.document, last.scene, last.size, last.flying):
            return
        if self.current or self.problem:
            self._waiting_since = time.monotonic()
        self.request = Request(next(self._numbers), *wanted)
        self._painter = self._painter or self._start()
        self._painter.send(self.request)

    def pick(self, place: tuple[float, float], found: Callable[[Vec3 | None], None]) -> None:
        if self._painter is None:
            found(None)
            return
        ticket = next(self._numbers)
        self._picks[ticket] = found
        self._painter.send(Pick(ticket, place))

    def poll(self) -> bool:
        """Takes in what the painter has sent, and says whether there was anything."""
        messages = self._painter.received() if self._painter else []
        for message in messages:
            match message:
                case Started(device):
                    self.device, self.problem = device, None
                case Verdict(problem):
                    self.problem = problem
                case Picture():
                    self.picture, self._waiting_since = message, time.monotonic()
                case Picked(ticket, point):
                    self._picks.pop(ticket)(point)
                case Exited():
                    self.close()
                    if self.device or not self.problem:  # otherwise it has said why
                        self.problem = Problem(_STOPPED)
        return bool(messages)

    def close(self) -> None:
        if self._painter:
            self._painter.close()
            self._painter = None
        while self._picks:
            self._picks.popitem()[1](None)


def _paint(*arguments: Any) -> None:
    from hyperbulb.viewer.engine.painter import paint  # only the child needs the renderer

    paint(*arguments)
