"""Writes PNG a strip at a time, with the scene inside.

Pillow needs the whole picture in memory, has no 16-bit colour and compresses on one core. Here
each strip is deflated by itself, and the pieces join into one stream.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from isal import isal_zlib
from numpy.typing import NDArray

from hyperbulb.export.formats.parallel import map_on_threads
from hyperbulb.files import atomic_output
from hyperbulb.scene.files.embedded import PNG_KEYWORD, PNG_SIGNATURE

STRIP_ROWS = 64
_COLOUR_TYPES = {1: 0, 3: 2, 4: 6}  # by channels: grey, RGB, RGBA
_FILTER_SUB, _FILTER_UP = 1, 2
_ZLIB_HEADER, _LAST_BLOCK = b"\x78\x01", b"\x03\x00"
_ADLER_MODULUS = 65521


def encode_png(pixels: NDArray[Any], scene_text: str | None = None) -> bytes:
    """`pixels` is rows × columns × 1, 3 or 4 channels, of uint8 or uint16."""
    strips = (pixels[top : top + STRIP_ROWS] for top in range(0, len(pixels), STRIP_ROWS))
    return b"".join(png_bytes(strips, len(pixels), scene_text))


def write_png(path: str | Path, pixels: NDArray[Any], scene_text: str | None = None) -> None:
    with atomic_output(path) as temporary:
        temporary.write_bytes(encode_png(pixels, scene_text))


def png_bytes(
    strips: Iterable[NDArray[Any]], height: int, scene_text: str | None
) -> Iterator[bytes]:
    checksum, opening = 1, _ZLIB_HEADER
    for strip, data, adler, length in map_on_threads(_deflate, strips):
        if opening:
            yield _header(strip, height, scene_text)
        yield _chunk(b"IDAT", opening + data)
        checksum, opening = _join_adler(checksum, adler, length), b""
    yield _chunk(b"IDAT", _LAST_BLOCK + struct.pack(">I", checksum)) + _chunk(b"IEND", b"")


def _header(strip: NDArray[Any], height: int, scene_text: str | None) -> bytes:
    _, width, channels = strip.shape
    size = struct.pack(">IIBB3x", width, height, 8 * strip.itemsize, _COLOUR_TYPES[channels])
    header = PNG_SIGNATURE + _chunk(b"IHDR", size) + _chunk(b"sRGB", b"\0")
    if scene_text is not None:
        header += _chunk(b"iTXt", PNG_KEYWORD + b"\0" * 5 + scene_text.encode())
    return header


def _chunk(kind: bytes, data: bytes) -> bytes:
    checksum = isal_zlib.crc32(data, zlib.crc32(kind))
    return b"".join((struct.pack(">I", len(data)), kind, data, struct.pack(">I", checksum)))


def _deflate(strip: NDArray[Any]) -> tuple[NDArray[Any], bytes, int, int]:
    lines = _filtered(strip)
    # ISA-L is several times as fast as zlib's fastest, and a render has few repeats to search for.
    packer = isal_zlib.compressobj(2, zlib.DEFLATED, -zlib.MAX_WBITS)
    data = packer.compress(lines.data) + packer.flush(zlib.Z_SYNC_FLUSH)
    return strip, data, isal_zlib.adler32(lines.data), lines.size


def _filtered(strip: NDArray[Any]) -> NDArray[np.uint8]:
    """Each row less the one above. The first, which has none here, less the pixel to the left."""
    rows, _, channels = strip.shape
    packed = np.empty(strip.shape, strip.dtype.newbyteorder(">"))
    for channel in range(channels):  # several times faster than one copy of a view without alpha
        packed[..., channel] = strip[..., channel]
    data, step = packed.view(np.uint8).reshape(rows, -1), channels * strip.itemsize
    lines = np.empty((rows, 1 + data.shape[1]), np.uint8)
    lines[0, 0], lines[1:, 0] = _FILTER_SUB, _FILTER_UP
    lines[0, 1:] = data[0]
    lines[0, 1 + step :] -= data[0, :-step]
    np.subtract(data[1:], data[:-1], out=lines[1:, 1:])
    return lines


def _join_adler(first: int, second: int, length: int) -> int:
    """The Adler-32 of two texts in a row, from that of each and the length of the second."""
    carried = (first & 0xFFFF) - 1
    low = (carried + (second & 0xFFFF)) % _ADLER_MODULUS
    high = ((first >> 16) + (second >> 16) + length * carried) % _ADLER_MODULUS
    return high << 16 | low
