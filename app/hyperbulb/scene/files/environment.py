"""Reads equirectangular sky images: Radiance .hdr, and OpenEXR."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hyperbulb.errors import InputError
from hyperbulb.extras import import_extra
from hyperbulb.files import read_bytes, require_file

SUFFIXES = (".hdr", ".exr")
MAX_PIXELS = 16_384 * 8_192
MAX_SKY_BYTES = 1 << 30
_OVERFLOW = 1e9  # far above the sun, and sums of it stay finite in float32
_MENDED_DEPTH = 8  # pixels into a patch of overflow: the radius of the sun in a 10K image
_RESOLUTION = rb"([-+])([XY]) +(\d{1,9}) +([-+])(?!\2)[XY] +(\d{1,9}) *\r?\n"

# Chromaticities are CIE x and y of red, green, blue and white.
_REC709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)
_CIE_XYZ_PRIMARIES = (1, 0, 0, 1, 0, 0)
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


class _Image(NamedTuple):
    pixels: NDArray[np.float32]
    chromaticities: tuple[float, ...]


def load_environment(path: str | Path) -> NDArray[np.float32]:
    """Linear Rec. 709 RGB of shape (height, width, 3), top row first, finite and not negative."""
    path = require_file(path)
    with np.errstate(all="ignore"):
        pixels, primaries = _read_exr(path) if path.suffix.lower() == ".exr" else _read_hdr(path)
        _mend_overflow(path, pixels)
        if not np.allclose(primaries, _REC709, atol=1e-4):
            pixels = pixels @ _to_rec709(path, primaries).T.astype(np.float32)
    return np.clip(pixels, 0, _OVERFLOW, out=pixels)


def _mend_overflow(path: Path, pixels: NDArray[np.float32]) -> None:
    """A value that is no light takes its brightest neighbour's, so a sun's core stays bright."""
    height, width, _ = pixels.shape
    bad = ~((pixels > -_OVERFLOW) & (pixels < _OVERFLOW))
    if not bad.any():
        return
    if bad.all():
        raise InputError(f"{path}: every pixel is infinite, not a number, or above {_OVERFLOW:g}")
    y, x, channel = np.nonzero(bad)
    bright = pixels[bad] > 0
    pixels[bad] = np.nan
    for _ in range(_MENDED_DEPTH):
        found = pixels[y, x, channel]
        for down, across in ((-1, 0), (1, 0), (0, -1), (0, 1)):
            beside = pixels[(y + down).clip(0, height - 1), (x + across) % width, channel]
            found = np.fmax(found, beside)
        pixels[y, x, channel] = found
        left = np.isnan(found)
        y, x, channel, bright = y[left], x[left], channel[left], bright[left]
    pixels[y, x, channel] = np.where(bright, np.fmax.reduce(pixels[bad], initial=0), 0)


def _to_xyz(path: Path, chromaticities: tuple[float, ...]) -> NDArray[np.float64]:
    """The matrix under which RGB 1, 1, 1 is the white, at luminance 1."""
    x, y = np.reshape(chromaticities, (4, 2)).T
    columns = np.array([x, y, 1 - x - y], float)
    primaries, white = columns[:, :3], columns[:, 3]
    if not (np.isfinite(columns).all() and abs(np.linalg.det(primaries)) > 1e-6 and y[3] > 1e-3):
        raise InputError(f"{path}: its chromaticities (PRIMARIES) describe no colour space")
    return np.asarray(primaries * np.linalg.solve(primaries, white / y[3]))


def _to_rec709(path: Path, chromaticities: tuple[float, ...]) -> NDArray[np.float64]:
    """White stays white, by Bradford's adaptation. CIE XYZ has no white of its own to keep."""
    source, target = (_BRADFORD @ _to_xyz(path, each) for each in (chromaticities, _REC709))
    if not np.allclose(chromaticities[:6], _CIE_XYZ_PRIMARIES):
        source *= (target.sum(axis=1) / source.sum(axis=1))[:, None]
    return np.asarray(np.linalg.solve(target, source))


def _check_size(path: Path, width: int, height: int) -> None:
    if min(width, height) < 1 or width * height > MAX_PIXELS:
        raise InputError(f"{path}: a sky image has from 1 to {MAX_PIXELS:,} pixels")


def _read_exr(path: Path) -> _Image:
    openexr = import_extra("OpenEXR", "exr", "An EXR sky image")
    with path.open("rb") as file:
        if file.read(4) != b"\x76\x2f\x31\x01":
            raise InputError(f"{path}: is not an OpenEXR image")
    try:
        with openexr.File(str(path), header_only=True) as image:
            header = dict(image.header())
            for part in image.parts:
                for window in ("dataWindow", "displayWindow"):
                    low, high = np.array(part.header[window], np.int64)
                    _check_size(path, *(high - low + 1).tolist())
        if header.get("envmap") == openexr.ENVMAP_CUBE:
            raise InputError(
                f"{path}: is a cube map, and a sky must be equirectangular (latitude-longitude); "
                "`exrenvmap -l` converts it"
            )
        if header.get("type") in (openexr.deepscanline, openexr.deeptile):
            raise InputError(f"{path}: is a deep image; flatten it first")
        chromaticities = _exr_chromaticities(path, header, openexr)
        with openexr.File(str(path), separate_channels=True) as image:
            pixels = _exr_colours(path, image.channels(), chromaticities)
        return _Image(_in_display_window(path, pixels, header), chromaticities)
    except (RuntimeError, ValueError, KeyError, IndexError, TypeError):
        raise InputError(f"{path}: is damaged or cut short") from None


def _exr_chromaticities(path: Path, header: dict[str, Any], openexr: Any) -> tuple[float, ...]:
    name = header.get("colorInteropID") or "unknown"
    found = header.get("chromaticities")
    if name not in ("unknown", "data", "lin_rec709_scene"):
        look_up = getattr(openexr, "colorInteropIDToChromaticities", lambda _: None)
        if not (found := str(name).startswith("lin_") and (found or look_up(name))):
            raise InputError(f"{path}: its colorInteropID is {name}; save it as linear Rec. 709")
    return tuple(found or _REC709)


def _exr_colours(
    path: Path, channels: dict[str, Any], chromaticities: tuple[float, ...]
) -> NDArray[np.float32]:
    def plane(name: str) -> NDArray[np.float32]:
        channel = channels[name]
        rows = channel.pixels.astype(np.float32).repeat(channel.ySampling, axis=0)
        return np.asarray(rows.repeat(channel.xSampling, axis=1))

    if {*"RGB"} <= channels.keys():
        planes = [plane(name) for name in "RGB"]
    elif {"Y", "RY", "BY"} <= channels.keys():  # RY is (R - Y) / Y
        luminance, weights = plane("Y"), _to_xyz(path, chromaticities)[1].tolist()
        red, blue = ((plane(name) + 1) * luminance for name in ("RY", "BY"))
        planes = [red, (luminance - weights[0] * red - weights[2] * blue) / weights[1], blue]
    elif channels.keys() - {"A", "Z"} == {"Y"}:
        planes = [plane("Y")] * 3
    else:
        raise InputError(
            f"{path}: has the channels {', '.join(sorted(channels)[:8])}; "
            "a sky needs R, G and B, or Y, RY and BY, or Y alone"
        )
    return np.stack(planes, axis=2)


def _in_display_window(
    path: Path, pixels: NDArray[np.float32], header: dict[str, Any]
) -> NDArray[np.float32]:
    """The display window is the whole sphere. It is black wherever the file has no data."""
    data, display = (np.array(header[key], np.int64) for key in ("dataWindow", "displayWindow"))
    if np.array_equal(data, display):
        return pixels
    low, end = np.maximum(data[0], display[0]), np.minimum(data[1], display[1]) + 1
    if (low >= end).any():
        raise InputError(f"{path}: its data window lies outside its display window")
    (left, top), (right, bottom) = low - data[0], end - data[0]
    across, down = zip(low - display[0], display[1] + 1 - end, strict=True)
    return np.pad(pixels[top:bottom, left:right], (down, across, (0, 0)))


def _read_hdr(path: Path) -> _Image:
    data = read_bytes(path, MAX_SKY_BYTES)
    blank_line = re.compile(rb"\n\r?\n").search(data, 0, 1 << 16)
    size = re.compile(_RESOLUTION).match(data, blank_line.end()) if blank_line else None
    if not data.startswith(b"#?") or not size:
        raise InputError(f"{path}: is not a Radiance RGBE image")
    gain, primaries = _hdr_header(path, data[: size.start()].decode("latin-1"))
    count, length = int(size[3]), int(size[5])
    _check_size(path, length, count)
    rows, at = [], size.end()
    try:
        for _ in range(count):
            row, at = _read_row(data, at, length)
            rows.append(row)
    except (IndexError, ValueError):
        if data[size.end() : size.end() + 2] != b"\2\2" and b"\1\1\1" in data:
            raise InputError(
                f"{path}: has Radiance's old run-length coding, or is cut short; save it again"
            ) from None
        raise InputError(f"{path}: is damaged or cut short") from None
    rgbe, y_sign, x_sign = np.stack(rows), size[1], size[4]
    if size[2] == b"X":  # stored by columns
        rgbe, y_sign, x_sign = rgbe.swapaxes(0, 1), x_sign, y_sign
    rgbe = rgbe[:: 1 if y_sign == b"-" else -1, :: 1 if x_sign == b"+" else -1]
    scales = (np.ldexp(1.0, np.arange(256) - 136)[:, None] / gain).astype(np.float32)
    scales[0] = 0
    return _Image(np.ascontiguousarray(rgbe[..., :3] * scales[rgbe[..., 3]]), primaries)


def _hdr_header(path: Path, header: str) -> tuple[NDArray[np.float64], tuple[float, ...]]:
    """What each channel has been multiplied by, and the primaries. Indented lines are history."""
    gain, primaries = np.ones(3), tuple(_REC709)
    for name, text in re.findall(r"^([A-Z]+)=(.*)", header, re.MULTILINE):
        line = f"{name}={text.strip()[:80]}"
        if name == "FORMAT" and text.strip() != "32-bit_rle_rgbe":
            raise InputError(f"{path}: has {line}; a sky must be RGBE, which `ra_xyze -r` writes")
        if name == "VIEW" and re.search("-vt[ahs]", text):
            raise InputError(
                f"{path}: is a fisheye picture ({line}); a sky must be equirectangular"
            )
        if count := {"EXPOSURE": 1, "COLORCORR": 3, "PRIMARIES": 8}.get(name):
            try:
                numbers = tuple(map(float, text.split()))
            except ValueError:
                numbers = ()
            least = -math.inf if name == "PRIMARIES" else 0
            if numbers == (0,) * count:  # some programs write zeros for "not known"
                continue
            if len(numbers) != count or not all(least < x < math.inf for x in numbers):
                raise InputError(f"{path}: the line `{line}` in its header makes no sense")
            if name == "PRIMARIES":
                primaries = numbers
            else:
                gain *= numbers
    return gain, primaries


def _read_row(data: bytes, at: int, width: int) -> tuple[NDArray[np.uint8], int]:
    """One row of RGBE pixels, plain or run-length coded by channel, and where the next starts."""
    if not (8 <= width < 0x8000 and data[at : at + 4] == bytes((2, 2, *divmod(width, 256)))):
        return np.frombuffer(data, np.uint8, 4 * width, at).reshape(width, 4), at + 4 * width
    at += 4
    row = bytearray()
    while len(row) < 4 * width:
        count = data[at]
        if count == 0:
            raise ValueError("an empty run")
        if count > 128:
            row += data[at + 1 : at + 2] * (count - 128)
            at += 2
        else:
            row += data[at + 1 : at + 1 + count]
            at += 1 + count
    return np.frombuffer(row, np.uint8).reshape(4, width).T, at
