"""How much of the processor a virtual machine's host took away. Short frames suffer most."""

from pathlib import Path


def _ticks() -> tuple[int, int]:
    """Those stolen, and those used or stolen. Only Linux counts them."""
    try:
        line = Path("/proc/stat").read_text().partition("\n")[0]
    except OSError:
        return 0, 0
    user, nice, system, _, _, interrupts, soft, stolen = map(int, line.split()[1:9])
    return stolen, user + nice + system + interrupts + soft + stolen


class Theft:
    def __init__(self) -> None:
        self._start = _ticks()

    @property
    def share(self) -> float:
        stolen, wanted = (now - then for now, then in zip(_ticks(), self._start, strict=True))
        return stolen / max(wanted, 1)
