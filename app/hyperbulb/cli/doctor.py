"""`hyperbulb doctor`: what this machine has, and whether its device draws correctly."""

import json
import platform
from collections import Counter
from collections.abc import Callable
from importlib.util import find_spec
from textwrap import indent
from typing import TYPE_CHECKING, Any

import click

from hyperbulb.cli import options
from hyperbulb.errors import InputError
from hyperbulb.extras import EXTRAS

if TYPE_CHECKING:
    from hyperbulb.gpu import Backend, Device

_Facts = dict[str, Any]
_Say = Callable[[str], None]


@click.command()
@click.option("--self-test", is_flag=True, help="Check a device's results; exit 1 on a mismatch.")
@options.device
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def doctor(self_test: bool, backend: "Backend | None", device: int | None, as_json: bool) -> int:
    """List the OpenGL devices, what each can do, and which extras are installed."""
    if not self_test and (backend or device is not None):
        raise InputError("--device and --backend choose what --self-test checks; add that flag")

    def say(text: str) -> None:
        if not as_json:
            print(text, flush=True)

    report = _installation(say) | _devices(say)
    if self_test:
        number = report["devices"][0]["number"] if device is None else device
        report |= _self_test(number, backend, say)
    if as_json:
        print(json.dumps(report, indent=2))
    return 0 if report.get("passed", True) else 1


def _installation(say: _Say) -> _Facts:
    from importlib.metadata import version

    versions = {name: version(name) for name in ("hyperbulb", "moderngl", "numpy")}
    python, system = platform.python_version(), platform.platform()
    say(f"Hyperbulb {versions['hyperbulb']}, Python {python}, {system}")
    say(f"moderngl {versions['moderngl']}, NumPy {versions['numpy']}\n")
    extras = {name: bool(find_spec(extra.module)) for name, extra in EXTRAS.items()}
    for name, extra in EXTRAS.items():
        state = "installed" if extras[name] else f"missing: pip install {extra.package}"
        say(f"{name} extra ({extra.purpose}): {state}")
    return {**versions, "python": python, "system": system, "extras": extras}


def _devices(say: _Say) -> _Facts:
    from hyperbulb.gpu import each_device

    devices: list[_Facts] = []
    problems: list[str] = []
    for number, device in each_device(problems):
        say(f"\nDevice {number}: {device.name}{'' if devices else ' (the default)'}")
        devices.append({"number": number, **_describe(device, say)})
    for problem in problems:
        say(f"\nNot usable: {problem}")
    return {"devices": devices, "problems": problems}


def _describe(device: "Device", say: _Say) -> _Facts:
    backends = ["compute", "fragment"] if device.backend == "compute" else ["fragment"]
    say(f"  kind              {'software, on the CPU' if device.software else 'hardware'}")
    say(f"  vendor            {device.vendor}")
    say(f"  OpenGL            {device.version}, through {device.route}")
    say(f"  backends          {', '.join(backends)}")
    float64 = device.timed_float64()
    say(f"  double precision  {'yes' if float64.usable else 'no'}: it {float64}")
    say(f"  largest texture   {device.max_texture} pixels a side")
    names = ("name", "software", "vendor", "version", "route", "max_texture")
    facts = {name: getattr(device, name) for name in names} | {"backends": backends}
    return facts | {"doubles": float64.usable, "double_slowdown": float64.slowdown}


def _self_test(number: int, backend: "Backend | None", say: _Say) -> _Facts:
    from hyperbulb.gpu import open_device
    from hyperbulb.selftest.checks import run_checks

    warnings: list[str] = []
    checks = []
    device = open_device(number, backend, warnings.append)
    try:
        say(f"\nSelf-test of device {number}, on the {device.backend} backend")
        for result in run_checks(device):
            checks.append(result._asdict())
            status = "FAILED" if result.status == "failed" else result.status
            say(f"  {status:9}{result.name:32}{indent(result.detail, ' ' * 43).lstrip()}")
    finally:
        device.release()
    for warning in warnings:
        say(f"\nwarning: {warning}")
    counts = Counter(check["status"] for check in checks)
    say(f"\n{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    if counts["failed"]:
        say("Pictures from this device may be wrong. Please report this, with all of the above.")
    facts = {"device": number, "backend": device.backend, "checks": checks, "warnings": warnings}
    return facts | {"passed": not counts["failed"]}
