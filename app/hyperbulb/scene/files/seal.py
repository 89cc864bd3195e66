"""The two comment lines around a copied scene, which show whether it arrived unchanged."""

import re
import zlib
from typing import Any
from unicodedata import normalize

from formula_translator.syntax.pasted import tidy
from hyperbulb.scene.library.files import COMMENT
from hyperbulb.scene.syntax.parse import parse_toml

# Markdown takes a # for a heading, and a copy of the page lacks it.
FIRST_LINE = re.compile(r"[\\#\s]*Start\sof\sa\sHyperbulb\sscene\s*")
LAST_LINE = re.compile(r"[\\#\s]*End\sof\sthe\sscene,\scheck\s([0-9a-f]{8})\s*")

_QUOTES = "[\"'“”„‘’]"


def sealed(text: str) -> str:
    check = checksum(parse_toml(text, "scene")[0])
    return f"# Start of a Hyperbulb scene\n{text}# End of the scene, check {check}\n"


def unsealed(text: str) -> str:
    lines = text.splitlines(keepends=True)
    return "".join(x for x in lines if not (FIRST_LINE.fullmatch(x) or LAST_LINE.fullmatch(x)))


def is_sealed(text: str) -> bool:
    return re.search(r"a\sHyperbulb\sscene|scene,\scheck\s", text) is not None


def stated_checksum(text: str) -> str | None:
    found = (LAST_LINE.fullmatch(line) for line in text.split("\n") if len(line) < 200)
    return next((match[1] for match in found if match), None)


def checksum(data: dict[str, Any]) -> str:
    """Of what the scene says. Layout and comments, a formula's too, do not count."""
    import json

    return f"{zlib.crc32(json.dumps(_meaning(data), sort_keys=True, default=str).encode()):08x}"


def _meaning(item: Any) -> Any:
    if isinstance(item, dict):
        return {key: _meaning(value) for key, value in item.items()}
    if isinstance(item, list):
        return list(map(_meaning, item))
    if isinstance(item, str):
        return re.sub(_QUOTES, "", COMMENT.sub(" ", tidy(normalize("NFC", item))[0])).split()
    return hex(item) if type(item) is int else item  # str() refuses a very long integer
