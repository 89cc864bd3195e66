import json
import resource
import subprocess
import sys
from contextlib import suppress

import numpy as np
import OpenEXR
import pytest
from PIL import Image

from hyperbulb.errors import HyperbulbError, InputError
from hyperbulb.export.jobs.still import buffer
from hyperbulb.export.jobs.still.run import render_still
from hyperbulb.render.tracer import Tracer
from hyperbulb.scene.files.load import load_scene
from tests.export.scenes import DENOISED, GLOWING, LENS, SPECK, julia, levels_apart
from tests.post.accumulators import srgb


def test_a_png_holds_the_arrays_pixels_and_a_scene_that_gives_them_again(context, tmp_path):
    pixels = render_still(julia(), context=context).pixels
    render_still(julia(), tmp_path / "a.png", context=context)
    assert pixels.shape == (50, 70, 3) and np.ptp(pixels) > 100
    assert np.array_equal(Image.open(tmp_path / "a.png"), pixels)
    again = load_scene(tmp_path / "a.png")
    assert again.camera.position is not None
    assert np.array_equal(render_still(again, context=context).pixels, pixels)
    assert [path.name for path in tmp_path.iterdir()] == ["a.png"]


@pytest.mark.parametrize("setting", ["image.exposure=1.5", "image.transparent=true"])
def test_a_background_that_is_not_traced_looks_like_one_that_is(context, setting, monkeypatch):
    scene = julia(*SPECK, setting)
    fill, traced = Tracer.fill_background, []
    monkeypatch.setattr(Tracer, "fill_background", lambda *a: traced.append(a[1].busy) or fill(*a))
    whole, small_tiles = (render_still(scene, context=context, tile=n).pixels for n in (600, 200))
    assert 0 < traced[0].width < 200
    assert levels_apart(whole, small_tiles) <= 1


@pytest.mark.parametrize(
    "settings",
    [(), GLOWING, DENOISED, (*DENOISED, *GLOWING, "image.transparent=true", LENS)],
    ids=["plain", "bloom", "denoised", "all"],
)
def test_tiled_equals_untiled(context, tmp_path, monkeypatch, settings):
    scene = julia(*settings)
    whole = render_still(scene, context=context)
    monkeypatch.setattr(buffer, "MEMORY_BUDGET", 6000)  # so that tiles go by way of the disk
    tiled = render_still(scene, tmp_path / "a.png", context=context, tile=24)
    assert (whole.stats["tiles"], tiled.stats["tiles"]) == (1, 9)
    assert levels_apart(Image.open(tmp_path / "a.png"), whole.pixels) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.png"]


@pytest.mark.parametrize("size", [(70, 50), (701, 403)], ids=["coarser", "finer"])
def test_tiles_split_the_cells_of_the_bloom_without_a_trace(context, size):
    """Sixteen bits show the rounding of a sum that is taken in another order."""
    sized = (f"image.width={size[0]}", f"image.height={size[1]}", "image.samples=1")
    scene = julia(*GLOWING, *sized, "image.bits=16")
    whole, tiled = (render_still(scene, context=context, tile=size[0] // n) for n in (1, 3))
    assert levels_apart(whole.pixels, tiled.pixels) == 0


def test_a_picture_wider_than_any_texture(context, tmp_path):
    width = context.device.max_texture + 100
    scene = julia(f"image.width={width}", "image.height=3", "image.samples=1")
    render_still(scene, tmp_path / "a.png", context=context)
    assert Image.open(tmp_path / "a.png").size == (width, 3)


def test_sixteen_bits_refine_the_eight(context):
    coarse = render_still(julia(), context=context).pixels
    fine = render_still(julia("image.bits=16"), context=context).pixels
    assert fine.dtype == np.uint16 and len(np.unique(fine)) > 1000
    assert np.abs(fine / 257 - coarse).max() < 1


def test_an_exr_is_the_same_light_with_its_layers(context, tmp_path):
    scene = julia("image.tonemap=linear", "image.samples=1", "image.dither=false")
    render_still(scene, tmp_path / "a.exr", context=context, tile=32, depth=tmp_path / "d.npy")
    channels = OpenEXR.File(str(tmp_path / "a.exr"), separate_channels=True).channels()

    def stacked(prefix, names):
        return np.dstack([channels[prefix + name].pixels for name in names]).astype(float)

    shown = render_still(scene, context=context).pixels
    assert np.abs(srgb(stacked("", "RGB")) * 255 - shown).max() < 0.7
    depth = np.load(tmp_path / "d.npy")
    hit = np.isfinite(depth)
    assert depth.dtype == np.float32 and 0.05 < hit.mean() < 0.9
    assert np.allclose(channels["Z"].pixels, depth, rtol=1e-3)
    assert np.allclose(np.linalg.norm(stacked("normal.", "XYZ"), axis=2), hit, atol=2e-3)
    assert np.array_equal(stacked("albedo.", "RGB").any(axis=2), hit)


def test_a_jpeg_draws_the_background_that_it_cannot_leave_out(context, tmp_path):
    still = render_still(julia("image.transparent=true"), tmp_path / "a.JPG", context=context)
    assert "cannot be transparent" in still.warnings[0]
    opaque = render_still(julia(), context=context).pixels
    assert np.abs(np.asarray(Image.open(tmp_path / "a.JPG"), int) - opaque).mean() < 3


def test_stats_and_progress(context, tmp_path):
    shares = []
    render_still(julia(), context=context, stats=tmp_path / "s.json", progress=shares.append)
    stats = json.loads((tmp_path / "s.json").read_text())
    assert (stats["device"], stats["unfinished_rays"]) == (context.device.name, 0)
    assert 0 < stats["frame_seconds"] <= stats["total_seconds"] - stats["compile_seconds"]
    assert shares == sorted(shares) and shares[-1] == 1


def test_rays_that_run_out_of_steps_are_counted_and_reported(context):
    heard = []
    still = render_still(julia("render.max_steps=2"), context=context, warn=heard.append)
    assert still.stats["unfinished_rays"] > 0
    assert any("render.max_steps" in warning for warning in heard)


def test_motion_blur_shares_the_samples_among_the_moments(context):
    options = {"context": context, "varying": ["background.centre", "background.edge"]}
    base = ("image.tonemap=linear", "image.samples=6", "image.dither=false")
    black, white = (
        julia(*base, f"background.centre=[{v},{v},{v}]", f"background.edge=[{v},{v},{v}]")
        for v in (0, 1)
    )
    blurred = render_still(black, moments=[black, white, black], **options)
    assert blurred.pixels[0, 0, 0] == round(srgb(1 / 3) * 255)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"output": "a.bmp"}, InputError, "must end in .png"),
        ({"output": "missing/a.png"}, HyperbulbError, "no folder"),
        ({"output": "a.png", "depth": "missing/d.npy"}, HyperbulbError, "no folder"),
        ({"output": "a.png", "stats": "./a.png"}, InputError, "two outputs"),
        ({"output": "a.png", "tile": 0}, InputError, "--tile is 0"),
    ],
)
def test_bad_outputs_are_refused_before_any_work(tmp_path, monkeypatch, options, error, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error, match=words):
        render_still(julia(), **options)
    assert not list(tmp_path.iterdir())


def test_sizes_that_cannot_be_held_are_refused(tmp_path):
    huge = julia("image.width=70000", "image.height=50000")
    with pytest.raises(InputError, match="render to a file"):
        render_still(huge)
    with pytest.raises(InputError, match="65,500"):
        render_still(huge, tmp_path / "a.jpg")


def test_a_poster_that_would_fill_the_disk_is_refused(context, tmp_path, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: type("Usage", (), {"free": 2e8}))
    poster = julia("image.width=16000", "image.height=16000")
    with pytest.raises(HyperbulbError, match=r"0\.2 GB free.* 0\.8 GB"):
        render_still(poster, tmp_path / "a.png", context=context)


def test_a_failed_write_leaves_the_old_file_whole(context, tmp_path):
    output = tmp_path / "a.png"
    output.write_bytes(b"precious")
    render_still(julia(), context=context)  # the driver's shader cache is written by now
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1500, limits[1]))
    try:
        with pytest.raises(HyperbulbError, match=r"a\.png: cannot be written"):
            render_still(julia(), output, context=context)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert output.read_bytes() == b"precious"
    assert list(tmp_path.iterdir()) == [output]


def test_a_render_stopped_at_any_step_leaves_no_file(context, tmp_path, every_step):
    def progress(share):
        if share < 1:
            allowed.pop()

    scene = julia("image.samples=1")
    for steps in range(100):
        allowed = list(range(steps))
        with suppress(IndexError):
            render_still(scene, tmp_path / "a.png", context=context, tile=50, progress=progress)
            break
        assert not list(tmp_path.iterdir())
    assert 4 < steps < 99


def test_a_local_render_imports_nothing_of_dask():
    code = (
        "import sys, hyperbulb.export.jobs.still.run\n"
        "assert not {'dask', 'distributed', 'PIL', 'glfw'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
