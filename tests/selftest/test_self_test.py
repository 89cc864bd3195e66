"""The self-test passes on a sound driver, and names what is wrong with a faulty one."""

import json

import moderngl
import pytest

from hyperbulb.cli import run
from hyperbulb.gpu import device as device_module
from hyperbulb.gpu.float64 import Float64
from hyperbulb.selftest import checks
from tests.drivers.strict import rewrite_shaders, with_prelude

SINGLE_EDGES, DOUBLE_EDGES = "NaN and infinity, single", "NaN and infinity, double"
PICTURE = "picture of direct light"


@pytest.fixture
def only(monkeypatch):
    """Narrows the self-test to the checks named, to spare the compiling of the others."""

    def narrow(*names):
        every = checks._checks
        monkeypatch.setattr(checks, "_checks", lambda c: (x for x in every(c) if x[0] in names))

    return narrow


@pytest.fixture
def self_test(capsys):
    def report():
        status = run(["doctor", "--self-test", "--json"])
        printed = json.loads(capsys.readouterr().out)
        assert status == (0 if printed["passed"] else 1)
        return printed

    return report


def statuses(report):
    return {check["name"]: check["status"] for check in report["checks"]}


def test_a_sound_driver_passes_every_check(self_test, device):
    report = self_test()
    assert set(statuses(report).values()) == {"passed"}, report["checks"]
    assert len(report["checks"]) == 7 + len(checks.PICTURES)
    assert report["devices"][0]["name"] == device.name
    assert report["devices"][0]["double_slowdown"] > 0
    assert report["passed"] and report["warnings"] == []


@pytest.mark.parametrize(
    ("fault", "check", "detail"),
    [
        ("#define cos(x) (cos(x) + 0.004)", "triplex built-ins, single", "is off by"),
        ("#define floor(x) trunc(x)", "quaternion built-ins, single", "is off by"),
        ("#define sqrt(x) double(sqrt(float(x)))", "triplex built-ins, double", "is off by"),
        ("#define floatBitsToUint(x) floatBitsToUint(min(x, 3e38))", SINGLE_EDGES, "not inf"),
        ("#define unpackDouble2x32(x) unpackDouble2x32(float(x))", "double precision", "wrong"),
        ("#define normalize(v) (1.05 * normalize(v))", PICTURE, "pixels differ"),
        ("#error internal", PICTURE, "refused a shader"),
    ],
    ids=["coarse cosine", "floor", "short root", "no infinity", "floats", "normals", "refusal"],
)
def test_a_faulty_compiler_is_caught(monkeypatch, only, self_test, fault, check, detail):
    only(check)
    rewrite_shaders(monkeypatch, lambda shader: with_prelude(shader, f"{fault}\n"))
    (result,) = self_test()["checks"]
    assert result["status"] == "failed"
    assert detail in result["detail"]


def test_work_that_the_driver_drops_is_caught(monkeypatch, only, self_test):
    only(SINGLE_EDGES, PICTURE)
    monkeypatch.setattr(moderngl.ComputeShader, "run", lambda *_: None)
    assert statuses(self_test()) == {SINGLE_EDGES: "failed", PICTURE: "failed"}


def test_emulated_doubles_are_no_fault_and_are_not_waited_for(monkeypatch, only, self_test):
    only("double precision", DOUBLE_EDGES)
    monkeypatch.setattr(device_module, "measure_float64", lambda *_, **__: Float64(None, 900))
    report = self_test()
    assert statuses(report) == {"double precision": "passed", DOUBLE_EDGES: "skipped"}
    assert "900 times" in report["checks"][0]["detail"]
    assert report["passed"] and not report["devices"][0]["doubles"]


def test_a_refused_compute_shader_is_reported(monkeypatch, only, self_test):
    only(SINGLE_EDGES)
    rewrite_shaders(monkeypatch, lambda shader: shader.replace("local_size_x", "no_such_layout"))
    report = self_test()
    assert report["passed"] and report["backend"] == "fragment"
    assert "compute shader failed" in report["warnings"][0]


def test_the_text_report_holds_what_a_bug_report_needs(monkeypatch, only, capsys, device):
    only("double precision", SINGLE_EDGES)
    monkeypatch.setattr(moderngl.ComputeShader, "run", lambda *_: None)
    assert run(["doctor", "--self-test"]) == 1
    text = capsys.readouterr().out
    for part in (device.name, device.version, "Python 3.", "FAILED", "1 passed, 1 failed"):
        assert part in text


@pytest.mark.parametrize("line", ["--device 0", "--self-test --device 99"])
def test_a_device_that_cannot_be_tested_is_bad_input(line, capsys):
    assert run(["doctor", *line.split()]) == 2
    assert "device" in capsys.readouterr().err
