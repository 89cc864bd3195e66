"""What the server shows while the camera moves, and just after an edit."""

import numpy as np
import pytest
from msgspec.structs import replace
from PIL import Image

from hyperbulb.gpu.kernel import kernel_source
from hyperbulb.render.camera import View
from hyperbulb.scene.edit import with_values
from hyperbulb.scene.files.load import load_scene, scene_from_toml
from hyperbulb.scene.model import Light
from hyperbulb.viewer.engine.messages import Request
from hyperbulb.viewer.engine.reprojection import _mapping
from hyperbulb.viewer.engine.resolution import Resolution
from hyperbulb.viewer.engine.server import CHECK_EVERY
from hyperbulb.viewer.state import moves
from tests.drivers.standard import complaints
from tests.viewer.scenes import BALL

FULL, DRAFT = (225, 135), (75, 45)
STRIPED = with_values(
    scene_from_toml(BALL),
    {"colour.source": "position", "colour.repeat": 16, "colour.direction": (1, 0, 0.3)},
)


@pytest.fixture
def show(server, monkeypatch):
    """Gives a scene's first frame, from a draft of a third the size, or its finished picture."""
    monkeypatch.setattr(Resolution, "draft", lambda *_: DRAFT)

    def shown(scene, finished=False):
        frame = server.ask(Request(0, 1, scene, FULL), steps=10_000 if finished else 1)[-1]
        picture = Image.fromarray(server.pixels[frame][..., :3]).resize(FULL, Image.BILINEAR)
        return np.asarray(picture, float)

    return shown


def error(picture, truth):
    return np.sqrt(np.mean((picture - truth) ** 2))


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_a_point_is_found_where_the_last_camera_saw_it(projection):
    scene = with_values(STRIPED, {"camera.projection": projection})
    camera = moves.roll(moves.fly(moves.orbit(scene.camera, 0.2, 0.1), (0.1, 0.2, 0.5)), 0.3)
    before, now = View(scene, False), View(replace(scene, camera=replace(camera, fov=30)), False)
    origin, direction = now.rays(0.3, 0.8)
    point, given = origin + 2.5 * direction, _mapping(now, before)
    ahead = (point - now.position) @ now.forward
    nearness = 1 / ahead if projection == "perspective" else ahead
    u, v, w = given["reprojection"].T @ (0.3, 0.8, 1) + nearness * given["parallax"]
    origin, direction = before.rays(u / w, v / w)
    assert np.cross(point - origin, direction) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("cubic", [False, True])
def test_moving_frames_gather_detail_that_one_draft_lacks(server, show, cubic):
    server._server._compositor._reprojector._cubic, scene = cubic, STRIPED
    show(scene)
    for _ in range(12):
        scene = replace(scene, camera=moves.orbit(scene.camera, 0.03, 0.01))
        moving = show(scene)
    assert np.array_equal(show(scene), moving)  # as when the flight key is let go
    nearly = with_values(scene, {"material.roughness": scene.material.roughness + 1e-3})
    alone, truth = show(nearly), show(scene, finished=True)
    assert error(moving, truth) < 0.7 * error(alone, truth)


def test_the_finished_picture_lends_its_detail_to_the_first_move(show):
    show(STRIPED, finished=True)
    scene = replace(STRIPED, camera=moves.orbit(STRIPED.camera, 0.05, 0))
    moving, alone = show(scene), show(with_values(scene, {"material.roughness": 0.401}))
    truth = show(scene, finished=True)
    assert error(moving, truth) < 0.6 * error(alone, truth)


def test_the_solid_leaves_no_ghost_on_the_sky(show):
    start = show(STRIPED, finished=True)
    scene = replace(STRIPED, camera=moves.pan(STRIPED.camera, 0.5, 0))
    moving, truth = show(scene), show(scene, finished=True)
    uncovered = np.s_[:, 105:]
    assert error(start[uncovered], truth[uncovered]) > 30
    assert np.abs(moving - truth)[uncovered].max() <= 4


def test_a_slider_takes_nothing_from_earlier_frames(show):
    blue = with_values(STRIPED, {"colour.palette": "glacier"})
    show(STRIPED, finished=True)
    first = show(blue)
    show(with_values(blue, {"material.metallic": 1}), finished=True)
    assert np.array_equal(show(blue), first)


def test_a_moving_frame_waits_for_the_device_once(show, device):
    waits = []
    for step in range(3 + CHECK_EVERY):
        before = device.waits
        show(replace(STRIPED, camera=moves.orbit(STRIPED.camera, step / 100, 0)))
        waits.append(device.waits - before)
    assert np.median(waits[3:]) == 1


def test_a_typed_formula_is_first_shown_by_one_small_program(show, device, monkeypatch):
    show(STRIPED, finished=True)
    sources, compile = [], device.kernel
    monkeypatch.setattr(
        device, "kernel", lambda s, *a, **k: sources.append(s) or compile(s, *a, **k)
    )
    edited = with_values(STRIPED, {"formula.source": "test = mag(tp - (0.6, 0, 0)) < 0.5;"})
    old, preview = show(STRIPED), show(edited)
    (small,) = sources
    truth = show(edited, finished=True)
    solid, shown, before = (np.ptp(picture, axis=2) > 25 for picture in (truth, preview, old))
    assert (shown != solid).sum() < 0.2 * (before != solid).sum()
    assert "march_shadow" not in small


@pytest.mark.parametrize("others", [0, 4])
def test_a_preview_has_the_first_light_and_its_shadow(show, others):
    sun = Light(azimuth=90, elevation=0, frame="world", intensity=3)
    view = {"camera.position": (4, 0, 0), "colour.stops": ["white", "white"], "sky.intensity": 0.1}
    scene = replace(with_values(STRIPED, view), lights=(sun, *[Light(intensity=0)] * others))
    show(scene, finished=True)
    # The sun shines from the right, along y. A second ball beside the first hides it.
    one, two = "mag(tp) < 0.5", "mag(tp) < 0.5 || mag(tp - (0, 1.5, 0)) < 0.7"
    lit, shaded = (show(with_values(scene, {"formula.source": f"test = {x};"})) for x in (one, two))
    left, right = np.s_[67, 100], np.s_[67, 125]
    assert lit[right].min() > 1.5 * lit[left].max()
    assert shaded[right] == pytest.approx(lit[left], abs=25)


def test_only_a_run_of_edits_makes_the_scenes_own_program_wait(server, show, monkeypatch):
    def pause_after(radius, gap):
        monkeypatch.setattr("hyperbulb.viewer.engine.server.KEY_GAP_SECONDS", gap)
        show(with_values(STRIPED, {"formula.source": f"test = mag(tp) < {radius};"}))
        return server._server._pause

    show(STRIPED, finished=True)
    assert pause_after(0.6, gap=0) == 0 < pause_after(0.7, gap=np.inf)
    (draft,) = server.ask(steps=1)
    assert draft.size == DRAFT


def test_the_viewers_own_shaders_are_standard(server, show):
    reprojector = server._server._compositor._reprojector
    show(STRIPED)
    for step, cubic in enumerate((False, True), 1):
        reprojector._cubic = cubic
        show(replace(STRIPED, camera=moves.orbit(STRIPED.camera, step / 10, 0)))
    sources = [kernel.source for kernel in reprojector._passes._kernels.values()]
    preview = server._server._prepared.variant.source("trace/preview.glsl")
    sources += [kernel_source(preview, ["rgba32f"], way, False) for way in ("compute", "fragment")]
    assert [complaints(source) for source in sources] == [""] * 7


def test_a_parameter_is_baked_except_while_it_is_being_changed(server, show):
    scene = with_values(load_scene("mandelbulb"), {"image.samples": 1, "formula.maxit": 2})

    def baked(changes, finished=False):
        nonlocal scene
        show(scene := with_values(scene, changes), finished)
        return not server._server._prepared.compiled.variation.everything

    assert baked({}) and baked({"camera.position": (0, -4, 0)}) and baked({"material.metallic": 1})
    assert not baked({"params.power": 7.5})
    assert baked({"params.power": 8}, finished=True)
