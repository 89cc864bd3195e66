"""What only a real process shows: a terminal, Ctrl-C, a closed pipe."""

import os
import pty
import signal
import subprocess
import sys

HYPERBULB = [sys.executable, "-m", "hyperbulb"]
ENDLESS = ["render", "mandelbulb", "--size", "64x36", "--samples", "1000000", "-o", "a.png"]


def read_until(terminal, wanted):
    shown = b""
    while wanted not in shown:
        shown += os.read(terminal, 4096)  # raises if the process has gone
    return shown


def test_a_terminal_gets_a_bar_and_ctrl_c_says_how_to_go_on(tmp_path):
    terminal, inner = pty.openpty()
    with subprocess.Popen(
        [*HYPERBULB, *ENDLESS],
        cwd=tmp_path,
        stderr=inner,
        env={**os.environ, "TERM": "xterm", "TTY_INTERACTIVE": "1"},
        # A test run in the background inherits a deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(inner)
        try:
            assert b"Rendering" in read_until(terminal, b"%")
            process.send_signal(signal.SIGINT)
            assert b"Traceback" not in read_until(terminal, b"--resume")
            assert process.wait(60) == 130
        finally:
            process.kill()
            os.close(terminal)
    assert not (tmp_path / "a.png").exists()


def test_a_reader_that_stops_early_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*HYPERBULB, "presets"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""
