"""Writes the GLSL that clears, saves and loads the PathState of shaders/trace/path_state.glsl.

A kernel has eight outputs of four words. A state that outgrows them is kept in several pages, side
by side, and each of its pixels is traced once for each page.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from hyperbulb.gpu.kernel import MAX_OUTPUTS
from hyperbulb.gpu.source import read_shader

_FILES = ("march/state.glsl", "shading/reservoir.glsl", "trace/path_state.glsl")
_STRUCT = re.compile(r"^struct (\w+) \{(.*?)^\};", re.MULTILINE | re.DOTALL)
_FIELD = re.compile(r"^ +(\w+) (\w+);(?:.*\[(\d+) bits\])?", re.MULTILINE)
_OPTIONAL = re.compile(r"^#if (\w+)\n(.*?)^#endif\n", re.MULTILINE | re.DOTALL)
_COMPONENTS = {"vec": "float", "ivec": "int", "real": "real"}
_PAGE = 4 * MAX_OUTPUTS  # words


class StateLayout(NamedTuple):
    """What decides the fields of a PathState. Each is the define of its name."""

    double: bool = False
    specular_rays: bool = False
    trap_light: bool = False
    medium: bool = False

    @classmethod
    def of(cls, defines: Mapping[str, int]) -> "StateLayout":
        return cls(*(bool(defines[name.upper()]) for name in cls._fields))

    @property
    def defines(self) -> dict[str, int]:
        return {name.upper(): int(value) for name, value in self._asdict().items()}


class StateCode(NamedTuple):
    pages: int
    functions: str  # clear_path() and load_path()
    save: str  # save_path(), which only a kernel with all the outputs can hold


class _Scalar(NamedTuple):
    name: str
    kind: str
    bits: int


@cache
def state_code(layout: StateLayout) -> StateCode:
    text = "".join(map(read_shader, _FILES))
    text = _OPTIONAL.sub(lambda block: block[2] * layout.defines[block[1]], text)
    structs = dict(_STRUCT.findall(text))
    scalars = sorted(_scalars(structs, "PathState", "path", ""), key=lambda each: -each.bits)
    words: list[list[str]] = []
    room: list[int] = []
    loads = []

    def place(packed: str, bits: int) -> str:
        """Puts a value in the first word with room, and returns what reads it back."""
        index = next((n for n, free in enumerate(room) if free >= bits), len(room))
        if index == len(room):
            words.append([])
            room.append(32)
        shift, room[index] = 32 - room[index], room[index] - bits
        words[index].append(f"{packed} << {shift}")
        return f"(texel{index // 4}[{index % 4}] >> {shift} & {(1 << bits) - 1}u)"

    for name, kind, bits in scalars:
        if kind == "real" and layout.double:
            low, high = (place(f"unpackDouble2x32({name})[{half}]", 32) for half in (0, 1))
            value = f"packDouble2x32(uvec2({low}, {high}))"
        elif kind in ("int", "bool"):
            value = kind + place(f"uint({name})", bits)
        else:
            value = "uintBitsToFloat" + place(f"floatBitsToUint({name})", 32)
        loads.append(f"{name} = {value};")

    pages = -(-len(words) // _PAGE)
    joined = [" | ".join(word) for word in words] + ["0u"] * (pages * _PAGE - len(words))
    fetches, stores = [], []
    for texel in range(pages * MAX_OUTPUTS):
        page, n = divmod(texel, MAX_OUTPUTS)
        at = f"ivec2(slot.x * {pages} + {page}, slot.y)"
        fetches.append(f"uvec4 texel{texel} = texelFetch(u_state{n}, {at}, 0);")
        stores.append(f"if (page == {page}) out{n} = uvec4({', '.join(joined[4 * texel :][:4])});")
    samplers = ", ".join(f"u_state{n}" for n in range(MAX_OUTPUTS))
    return StateCode(
        pages,
        _function("clear_path()", [f"{name} = {kind}(0);" for name, kind, _ in scalars])
        + f"#if RESUMABLE\nconst int STATE_PAGES = {pages};\nuniform usampler2D {samplers};\n"
        + _function("load_path(ivec2 slot)", fetches + loads)
        + "#endif\n",
        _function("save_path(int page)", stores),
    )


def _scalars(structs: dict[str, str], kind: str, name: str, bits: str) -> Iterator[_Scalar]:
    if kind in structs:
        for inner, field, width in _FIELD.findall(structs[kind]):
            yield from _scalars(structs, inner, f"{name}.{field}", width)
    elif kind[-1].isdigit():
        for axis in "xyzw"[: int(kind[-1])]:
            yield from _scalars(structs, _COMPONENTS[kind[:-1]], f"{name}.{axis}", bits)
    else:
        yield _Scalar(name, kind, 1 if kind == "bool" else int(bits or 32))


def _function(signature: str, lines: list[str]) -> str:
    return f"void {signature} {{\n" + "".join(f"    {line}\n" for line in lines) + "}\n"
