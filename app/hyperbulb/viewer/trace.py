"""`--trace`: a line of JSON each time what the window shows changes."""

import json
import time
from pathlib import Path

from hyperbulb.errors import HyperbulbError
from hyperbulb.files import reason
from hyperbulb.viewer.state.session import Session


class Trace:
    def __init__(self, path: Path | None) -> None:
        self._last: dict[str, object] = {}
        try:
            self._file = path.open("w", encoding="utf-8", buffering=1) if path else None
        except OSError as error:
            raise HyperbulbError(f"{path}: cannot be written: {reason(error)}") from None

    def record(self, session: Session, panels: dict[str, object]) -> None:
        if self._file is None:
            return
        live, picture = session.live, session.live.picture
        state = {
            "title": session.title,
            "formula": session.stage.scene.formula.source,
            "problem": live.problem and {"line": live.problem.line, "text": live.problem.message},
            "notices": [notice.text for notice in session.prompts.notices],
            "exports": [export.progress for export in session.exports],
            "device": live.device,
            "picture": picture
            and {
                "request": picture.request.serial,
                "current": live.current,
                "final": picture.final,
                "size": picture.pixels.shape[1::-1],
                "formula": picture.facts.scene.formula.source,
                "camera": picture.facts.scene.camera.position,
                "compile_seconds": picture.compile_seconds,
            },
            **panels,
        }
        if state != self._last:
            self._last = state
            print(json.dumps({"time": time.time(), **state}), file=self._file)

    def close(self) -> None:
        if self._file:
            self._file.close()
