import shlex
from typing import NamedTuple

import pytest

from hyperbulb.cli import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, in this process."""
    monkeypatch.chdir(tmp_path)
    return lambda line: Outcome(run(shlex.split(line)), *capsys.readouterr())
