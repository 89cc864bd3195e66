"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hyperbulb.errors import HyperbulbError, InputError

MAX_TEXT_BYTES = 2 << 20

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | Path, limit: int) -> bytes:
    """The bytes of an ordinary file. Devices and pipes are refused: they may never end."""
    path = require_file(path)
    try:
        with path.open("rb") as file:
            data = file.read(min(limit, path.stat().st_size) + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {reason(error)}") from None
    if len(data) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit >> 20} MB")
    return data


def require_file(path: str | Path) -> Path:
    """The path, if an ordinary file stands there."""
    path = Path(path)
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {reason(error)}") from None
    if not stat.S_ISREG(mode):
        what = "a folder" if stat.S_ISDIR(mode) else "a device or a pipe"
        raise InputError(f"{path}: is {what}, not a file")
    return path


def read_text(path: str | Path) -> str:
    """A file's text from UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ending as LF."""
    data = read_bytes(path, MAX_TEXT_BYTES)
    try:
        text = _decode(data)
    except UnicodeError:
        text = None
    if text is None or "\0" in text:
        raise InputError(f"{path}: is not a text file; save it as plain text in UTF-8")
    if text.startswith("{\\rtf"):  # what TextEdit and WordPad save unless told otherwise
        raise InputError(f"{path}: is rich text (RTF); save it as plain text in UTF-8")
    return plain_lines(text)


def plain_lines(text: str) -> str:
    """Drops byte-order marks and the end-of-file mark of DOS, and ends every line with LF."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Without a mark, UTF-16 shows in the zero that pads each ASCII character.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[start::2].count(0) > len(data) / 4:
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def check_writable(path: str | Path) -> None:
    """Finds out before long work whether its result can be saved. Changes nothing."""
    temporary = _create_beside(path)
    temporary.unlink()


@contextmanager
def atomic_output(path: str | Path) -> Iterator[Path]:
    """Yields a temporary file with the same suffix, which replaces `path` once it is complete."""
    temporary = _create_beside(path)
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        target = Path(path).resolve()  # through a link, not over it
        with suppress(OSError):
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        raise HyperbulbError(f"{path}: cannot be written: {reason(error)}") from None
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with atomic_output(path) as temporary:
        temporary.write_bytes(text.encode("utf-8", errors="replace"))


def reason(error: Exception) -> str:
    """The system's words for a failure, without the error number and the repeated path."""
    return (getattr(error, "strerror", None) or str(error)).lower()


def _create_beside(path: str | Path) -> Path:
    try:
        target = Path(path).resolve()
        if not target.parent.is_dir():
            problem = f"there is no folder {Path(path).parent}"
        elif target.is_dir():
            problem = "it is a folder"
        elif target.exists() and not target.is_file():
            problem = "it is a device or a pipe"
        elif target.exists() and not os.access(target, os.W_OK):
            problem = "it is read-only"
        else:
            name = f".{target.stem[:40]}-{os.urandom(4).hex()}{Path(path).suffix}"
            temporary = target.with_name(name)
            temporary.touch(exist_ok=False)
            return temporary
    except (OSError, ValueError, RuntimeError) as error:
        problem = reason(error)
    raise HyperbulbError(f"{path}: cannot be written: {problem}")
