"""Joins the files under shaders/ into one text."""

import functools
import re
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

_INCLUDE = re.compile(r'^[ \t]*#include[ \t]+"([^"\n]+)"[ \t]*$', re.MULTILINE)


@functools.cache
def read_shader(path: str) -> str:
    # importlib.resources would cost more to import than all the shaders cost to read.
    package = import_module("hyperbulb.shaders")
    return (Path(str(package.__file__)).parent / path).read_text(encoding="utf-8")


def assemble(
    path: str,
    defines: Mapping[str, int | bool] | None = None,
    generated: Mapping[str, str] | None = None,
) -> str:
    """The file at `path` below shaders/, after its `defines`, with each #include expanded once.

    A name in `generated` stands for that text instead of a file. Includes are expanded before
    GLSL's preprocessor runs, so a file belongs to the first place that names it, even in an #if.
    """
    texts = generated or {}
    seen: set[str] = set()

    def expand(name: str) -> str:
        if name in seen:
            return ""
        seen.add(name)
        text = texts[name] if name in texts else read_shader(name)
        return _INCLUDE.sub(lambda match: expand(match[1]), text)

    header = "".join(f"#define {name} {int(value)}\n" for name, value in (defines or {}).items())
    return header + expand(path)
