"""What only a real process shows: a terminal, Ctrl-C, a closed pipe."""

import os
import pty
import signal
import subprocess
import sys

import pytest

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


# A driver that never returns from linking. Other threads get the signal, so nothing wakes it.
STUCK_DRIVER = """if True:
    import ctypes, signal
    from hyperbulb.cli import main, watchdog
    from hyperbulb.gpu.egl import EglContext

    def load(context, name, real=EglContext.load_opengl_function):
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        pause = ctypes.cast(ctypes.CDLL(None).pause, ctypes.c_void_p).value
        return pause if name == "glLinkProgram" else real(context, name)

    EglContext.load_opengl_function = load
    watchdog._COMPILERS, watchdog._SILENT_SECONDS, watchdog._STUCK_SECONDS = ("moderngl",), 0, 0.1
    signal.signal(signal.SIGINT, signal.default_int_handler)
    main()
"""


@pytest.mark.parametrize("line", ["render -o a.png", "animate --turntable -o a/", "mesh -o a/"])
def test_a_long_compile_is_announced_and_ctrl_c_ends_it_cleanly(tmp_path, line):
    command = [sys.executable, "-c", STUCK_DRIVER, *line.split(), "-e", "test = mag(tp) < 1;"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "compiling" in process.stderr.readline()
            assert any(tmp_path.rglob(".*.lock"))
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
        assert process.stderr.read().strip().startswith("Interrupted")
    assert not any(tmp_path.iterdir())


def test_a_reader_that_stops_early_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*HYPERBULB, "presets"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""


def test_the_quick_exit_keeps_the_status_the_output_and_exit_handlers():
    script = """if True:
        import atexit
        from hyperbulb.cli.process import run_process

        def command():
            import numpy

            atexit.register(print, "cleaned up", end="")
            print(numpy.ones(5_000_000).sum(), end=" ")
            return 3

        run_process(command)
    """
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=buffered)
    assert (done.returncode, done.stdout, done.stderr) == (3, b"5000000.0 cleaned up", b"")
