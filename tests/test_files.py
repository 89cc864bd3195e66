import os

import pytest

from hyperbulb.errors import HyperbulbError, InputError
from hyperbulb.files import MAX_TEXT_BYTES, atomic_output, check_writable, read_text, write_text

TEXT = "// café × 2\nf = tp;\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "ma formule é.frm"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path) == TEXT


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x7fELF\x02\x01\x00abcdefg", "not a text file"),
        (b"a" * (MAX_TEXT_BYTES + 1), "limit"),
        (rb"{\rtf1\ansi f = tp;}", "rich text"),
    ],
    ids=["binary", "huge", "RTF"],
)
def test_other_files_are_refused(tmp_path, data, message):
    (tmp_path / "a.frm").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "a.frm")


def test_a_pipe_is_neither_waited_for_nor_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe.frm")
    with pytest.raises(InputError, match="pipe"):
        read_text(tmp_path / "pipe.frm")
    with pytest.raises(HyperbulbError, match="pipe"):
        write_text(tmp_path / "pipe.frm", "text")


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "a.png"
    path.write_text("old")
    with pytest.raises(HyperbulbError, match="no space left"), atomic_output(path) as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left on device")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_write_goes_through_a_link_and_keeps_permissions(tmp_path):
    real, link = tmp_path / "real.toml", tmp_path / "link.toml"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_text(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o640,
    )


def test_checking_an_output_changes_nothing(tmp_path):
    check_writable(tmp_path / "a.png")
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(HyperbulbError, match="no folder"):
        check_writable(tmp_path / "missing" / "a.png")
    with pytest.raises(HyperbulbError, match="is a folder"):
        check_writable(tmp_path)
