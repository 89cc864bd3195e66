"""Open Image Denoise and the filter for shafts: less error, and the same pixels in tiles."""

import numpy as np
import pytest
from PIL import Image

import hyperbulb
from hyperbulb.errors import HyperbulbError
from hyperbulb.export.jobs.still.run import render_still
from hyperbulb.post import oidn
from tests.export.scenes import DENOISED, julia, levels_apart, stop_at
from tests.render import balls

SWITCH = ("false", "true")
SHAFTS = ("fog.density=1", "fog.scatter=1", "lights.0.fog=6", "image.dither=false")


def error(context, scene, truth):
    return np.sqrt(np.mean((render_still(scene, context=context).pixels - truth) ** 2))


def test_oidn_takes_away_most_of_the_error(context):
    noisy = (*DENOISED, "ground.show=solid", "lights.0.size=30", "image.dither=false")
    long = julia(*noisy, "render.denoise=false", "image.samples=128")
    truth = render_still(long, context=context).pixels.astype(float)
    raw, by_oidn = (error(context, julia(*noisy, f"render.denoise={on}"), truth) for on in SWITCH)
    assert by_oidn < 0.6 * raw


def test_oidn_leaves_the_corners_of_a_smooth_sky_as_they_are(context):
    sky = (*DENOISED, "background.show=sky", "image.dither=false")
    raw, by_oidn = (
        render_still(julia(*sky, f"render.denoise={on}"), context=context).pixels for on in SWITCH
    )
    corners = np.ix_([0, -1], [0, -1])
    assert levels_apart(raw[corners], by_oidn[corners]) <= 3


def test_one_sample_of_shafts_is_smoothed_and_the_solid_is_not(context):
    truth = render_still(julia(*SHAFTS, "image.samples=64"), context=context).pixels.astype(float)
    raw, smooth = (
        render_still(julia(*SHAFTS, "image.samples=1", f"render.denoise={on}"), context=context)
        for on in SWITCH
    )
    renderer = context.renderer
    beside = np.isinf(renderer.depth(renderer.prepare(raw.scene)))
    misses = [np.percentile(np.abs(each.pixels - truth)[beside], 90) for each in (raw, smooth)]
    assert misses[1] < 0.5 * misses[0]
    faint = [julia(*SHAFTS, "lights.0.fog=1e-4", f"render.denoise={on}") for on in SWITCH]
    assert levels_apart(*(render_still(each, context=context).pixels for each in faint)) <= 1


@pytest.mark.parametrize(("samples", "band"), [(1, slice(-12, None)), (12, slice(12))])
def test_a_lamps_shafts_neither_speckle_in_water_nor_hatch_the_sky(context, samples, band):
    def roughness(on):
        size = {"image.width": 128, "image.height": 72, "image.dither": False}
        settings = size | {"image.samples": samples, "render.denoise": on, "ground.waves": 0}
        scene = hyperbulb.change(hyperbulb.load("beacon"), settings)
        red = render_still(scene, context=context).pixels[band, :24, 0].astype(float)
        return np.diff(red, 2).std()

    assert roughness(True) < 0.1 * roughness(False)


def test_tiles_wider_apart_than_oidn_sees_leave_no_seam(context):
    scene = julia(*DENOISED, "ground.show=solid", "image.width=500", "image.height=12")
    whole, tiled = (render_still(scene, context=context, tile=n) for n in (500, 125))
    assert whole.scene.render.denoiser == "oidn" and tiled.stats["tiles"] == 4
    assert levels_apart(whole.pixels, tiled.pixels) == 0


@pytest.mark.parametrize(
    "settings",
    [{"render.mode": "direct"}, {"render.denoiser": "builtin"}, {"render.denoiser": "oidn"}],
    ids=["direct", "builtin", "oidn"],
)
def test_a_place_is_the_same_in_tiles_and_resumed(context, tmp_path, every_step, settings):
    small = {"render.denoise": True, "image.samples": 3, "image.height": 24, "image.bloom": 0.5}
    scene, path = balls.scene(balls.PLACE | small | settings), tmp_path / "a.png"
    whole = render_still(scene, context=context).pixels
    with pytest.raises(KeyboardInterrupt):
        render_still(scene, path, context=context, tile=32, progress=stop_at(0.7))
    assert render_still(scene, path, context=context, resume=True).stats["resumed_tiles"] == 1
    assert levels_apart(Image.open(path), whole) == 0


def test_without_the_extra_ours_stands_in(context, monkeypatch):
    monkeypatch.setattr(oidn, "oidn_problem", lambda: "It needs the extra hyperbulb[denoise]")
    ours = render_still(julia(*DENOISED, "render.denoiser=builtin"), context=context)
    for choice, warned in (("auto", False), ("oidn", True)):
        still = render_still(julia(*DENOISED, f"render.denoiser={choice}"), context=context)
        assert levels_apart(still.pixels, ours.pixels) == 0
        assert any("hyperbulb[denoise]" in warning for warning in still.warnings) == warned
    with pytest.raises(HyperbulbError, match="builtin"):
        oidn.require_oidn(hyperbulb.change(ours.scene, {"render.denoiser": "oidn"}))


def test_fog_can_begin_to_scatter_while_the_shutter_is_open(tmp_path):
    keys = [{"time": 1, "fog.scatter": 1}]
    timing = {"animation.keys": keys, "animation.shutter": 1, "fog.scatter": 0}
    hyperbulb.render_film(
        hyperbulb.change(julia(*SHAFTS, *DENOISED), timing), f"{tmp_path}/", frames=2
    )
    first, last = (np.asarray(Image.open(path)) for path in sorted(tmp_path.glob("*.png")))
    assert levels_apart(first, last) > 20
