"""Peak memory and time of a poster, beside a picture with a hundredth of its pixels.

python -m benchmarks.poster [--side 16000] [--suffix .png] [--set KEY=VALUE]...
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SCENE = Path(__file__).parent / "speed" / "scenes" / "bulb9.toml"
LIMIT_BYTES = 1e9


def measure(side: int, output: Path, settings: list[str]) -> int:
    """Prints one row, and returns the process's peak resident memory in bytes."""
    stats = output.with_suffix(".json")
    command = [sys.executable, "-c", "from hyperbulb.cli import main; main()", "render", str(SCENE)]
    command += ["-o", str(output), "--size", f"{side}x{side}", "--stats", str(stats)]
    command += [word for setting in settings for word in ("--set", setting)]
    _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
    if status:
        sys.exit("the render failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    found = json.loads(stats.read_text())
    print(
        f"{side:>6} × {side:<6} {found['tiles']:>5} {peak / 1e6:>8.0f} "
        f"{found['frame_seconds']:>9.2f} {found['write_seconds']:>8.2f} "
        f"{found['total_seconds']:>8.2f} {output.stat().st_size / 1e6:>8.1f}  {found['device']}"
    )
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=16_000)
    parser.add_argument("--suffix", default=".png")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    print("size            tiles  peak MB  render s  write s  total s  file MB  device")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / f"poster{options.suffix}"
        small, large = (measure(n, output, options.set) for n in (options.side // 10, options.side))
    print(f"100 times the pixels took {large / small:.2f} times the memory.")
    if large > LIMIT_BYTES:
        sys.exit("The poster took more than 1 GB.")


if __name__ == "__main__":
    main()
