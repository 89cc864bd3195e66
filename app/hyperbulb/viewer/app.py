"""The viewer's loop. It sleeps until there is input or a new picture, and only then draws."""

import signal
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

from hyperbulb.viewer.engine.live import LivePicture
from hyperbulb.viewer.engine.wiring import Wiring
from hyperbulb.viewer.state.desk import LOOK_EVERY
from hyperbulb.viewer.state.document import Document
from hyperbulb.viewer.state.session import Session
from hyperbulb.viewer.trace import Trace

if TYPE_CHECKING:
    from hyperbulb.viewer.window import Window

WINDOW_SIZE = (1280, 720)
SETTLING_FRAMES = 3  # ImGui sizes a panel by its last frame
TOOLTIP_SECONDS = 1.0  # for this long after input, a few more frames let a tooltip appear


def run(document: Document, wiring: Wiring, folder: Path, trace: Path | None = None) -> None:
    """`folder` is where unsaved work and thumbnails are kept."""
    with ExitStack() as stack:
        log = stack.enter_context(closing(Trace(trace)))
        live = stack.enter_context(closing(LivePicture(wiring)))
        # Imported only now, so that the painter starts up meanwhile.
        from hyperbulb.viewer.window import Window

        window = stack.enter_context(closing(Window(WINDOW_SIZE)))
        wiring.on_message = window.wake
        session = stack.enter_context(closing(Session(document, live, wiring, folder)))
        # Like Ctrl-C, a logout leaves by way of `close`, which keeps unsaved work.
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        stack.callback(signal.signal, signal.SIGTERM, before)
        _loop(window, session, log)


def _loop(window: "Window", session: Session, log: Trace) -> None:
    from hyperbulb.viewer.textures import Textures
    from hyperbulb.viewer.ui.interface import Interface

    textures = Textures()
    interface = Interface(session, textures.handle)
    # Without a GPU, each frame of the panels is taken from the fractal's share of the processor.
    interval = 1 / 30 if window.software else 1 / 120
    owed = SETTLING_FRAMES
    drawn_at = input_at = time.monotonic()
    timeout = 0.0
    while not session.finished:
        window.wait(timeout)
        now = time.monotonic()
        if window.take_close_request():
            session.quit()
            window.restore()
            owed = SETTLING_FRAMES
        while window.dropped:
            session.drop(window.dropped.pop())
            owed = SETTLING_FRAMES
        news = session.update(now, interface.holding)
        if news or window.damaged or interface.animating:
            owed = SETTLING_FRAMES
        if window.has_input:
            owed, input_at = SETTLING_FRAMES, now
        if not window.visible:
            timeout = LOOK_EVERY
            continue
        timeout = drawn_at + interval - now if owed else LOOK_EVERY
        if owed and timeout > 0 and not news:
            continue
        if not owed and now > input_at + TOOLTIP_SECONDS:
            continue
        window.begin_frame()
        interface.draw(window.scale)
        window.end_frame(textures.changed)
        window.set_title(session.title)
        window.set_full_screen(interface.layout.full_screen)
        log.record(session, interface.describe())
        # ImGui takes in one press or release a frame, so more may be waiting.
        drawn_at = now - interval if window.has_input else now
        owed, textures.changed = max(0, owed - 1), False
        timeout = 0.0 if owed else LOOK_EVERY
