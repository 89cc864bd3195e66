"""Turns what a user wrote for one setting into its value, or says what is wrong with it."""

import math
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

from formula_translator.errors import FormulaError
from formula_translator.values import parse_value
from hyperbulb.scene.settings.colours import nearest_colour, spelled_colour
from hyperbulb.scene.settings.keys import KeyPath, SettingError, fold, nearest, shorten
from hyperbulb.scene.settings.schema import Setting
from hyperbulb.scene.zoom import read_centre, read_scale

MAX_MAGNITUDE = 1e30  # settings reach the GPU as float32

_ONE_NUMBER = re.compile(r"[-+−]?\d+(?:[,.'’ ]\d+)+")
_THOUSANDS = r"[-+−]?[1-9]\d{0,2}(?:([,.'’ ])\d{3})(?:\1\d{3})*(?:(?!\1)[,.](\d+))?"
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_COUNTS = ("no", "one", "two", "three", "four")


def read_value(setting: Setting, raw: Any, path: KeyPath) -> Any:
    match setting.kind:
        case "bool":
            return _truth(raw, path)
        case "int" | "float":
            return _bounded_number(setting, raw, path)
        case "choice":
            return _choice(setting, raw, path)
        case "vector":
            return _vector(setting, raw, path)
        case "colour":
            return _colour(raw, path)
        case "value":
            return _param_value(raw, path)
        case "digits":
            try:
                return read_centre(raw) if setting.size else read_scale(raw)
            except ValueError as error:
                raise SettingError(path, str(error)) from None
    if isinstance(raw, str):
        return raw
    if path == ("formula", "initial") and _is_number(raw):
        return repr(_number(raw, path))
    if hasattr(raw, "__fspath__"):
        return str(raw)
    raise SettingError(path, f"expected text in quotes, not {describe(raw)}")


def describe(raw: Any) -> str:
    if isinstance(raw, Mapping):
        return "a table"
    if isinstance(raw, list | tuple):
        return "a list"
    if isinstance(raw, bool):
        return str(raw).lower()
    if isinstance(raw, int) and abs(raw) > MAX_MAGNITUDE:
        return "so large a number"
    return f'"{shorten(raw)}"' if isinstance(raw, str) else shorten(str(raw))


def is_listed(raw: Any) -> bool:
    """Whether components were written one by one, so that their count was meant."""
    if isinstance(raw, str):
        return raw.strip().startswith(("(", "[")) and not re.search("[ijk]", raw)
    return isinstance(raw, list | tuple) or getattr(raw, "ndim", 0) == 1


def separator_advice(text: str, whole: bool) -> str | None:
    """What to write for a number with a decimal comma, or with marks between its thousands."""
    text = text.strip()
    if len(text) > 40 or not _ONE_NUMBER.fullmatch(text):
        return None
    marks, point = re.findall(r"\D", text[1:]), text.replace(",", ".")
    if marks == ["."] and not whole:
        return None
    if grouped := re.fullmatch(_THOUSANDS, text):
        plain, slip = text.replace(grouped[1], "").replace(",", "."), "marks between its thousands"
    elif marks == [","]:
        plain, slip = point, "a decimal comma"
    else:
        return None
    if whole and not float(plain.replace("−", "-")).is_integer():
        return f"expected a whole number, not {text}"
    other = f", or {point} for a decimal comma" if grouped and marks == [","] and not whole else ""
    return f"{text} has {slip}; write {plain}{other}"


def _is_number(raw: Any) -> bool:
    return isinstance(raw, Real) and not isinstance(raw, bool)


def _truth(raw: Any, path: KeyPath) -> bool:
    if isinstance(raw, str) and raw.strip().lower() in _TRUTH:
        return _TRUTH[raw.strip().lower()]
    if isinstance(raw, int) and raw in (0, 1):
        return bool(raw)
    raise SettingError(path, f"expected true or false, not {describe(raw)}")


def _choice(setting: Setting, raw: Any, path: KeyPath) -> Any:
    if isinstance(raw, str | int) and describe(raw) != "so large a number":
        for choice in setting.choices:
            if fold(str(choice)) == fold(str(raw)):
                return choice
    names = [str(choice) for choice in setting.choices]
    match = nearest(raw, names) if isinstance(raw, str) else None
    hint = f"; did you mean `{match}`?" if match else ""
    raise SettingError(path, f"{describe(raw)} is not one of {', '.join(names)}{hint}")


def _number(raw: Any, path: KeyPath, whole: bool = False) -> float:
    if isinstance(raw, str):
        components = _spelled(raw, path, whole)
        if any(components[1:]):
            raise SettingError(path, f"expected one real number, not {describe(raw)}")
        return components[0]
    if not _is_number(raw):
        raise SettingError(path, f"expected a number, not {describe(raw)}")
    if raw != raw:
        raise SettingError(path, "is NaN (not a number); give a finite number")
    if not abs(raw) <= MAX_MAGNITUDE:
        what = "is infinite" if abs(raw) == math.inf else "is too large"
        raise SettingError(path, f"{what}; the limit is {MAX_MAGNITUDE:g}")
    return float(raw)


def _bounded_number(setting: Setting, raw: Any, path: KeyPath) -> float:
    number = _number(raw, path, setting.kind == "int")
    if setting.kind == "int" and not number.is_integer():
        raise SettingError(path, f"expected a whole number, not {number!r}")
    if not setting.limits.admit(number):
        raise SettingError(path, f"must be {setting.limits}, not {number:.12g}")
    return int(number) if setting.kind == "int" else number


def _spelled(text: str, path: KeyPath, whole: bool = False) -> tuple[float, ...]:
    if advice := separator_advice(text, whole):
        raise SettingError(path, advice)
    try:
        components = parse_value(text)
    except FormulaError as error:
        hint = f" ({error.suggestion})" if error.suggestion else ""
        problem = shorten(f"{error.message}{hint}", 300)
        raise SettingError(path, f"{describe(text)} is not a value: {problem}") from None
    return tuple(_number(component, path) for component in components)


def _components(raw: Any, path: KeyPath) -> tuple[float, ...]:
    if isinstance(raw, str):
        return _spelled(raw, path)
    if isinstance(raw, complex):
        raw = (raw.real, raw.imag)
    elif hasattr(raw, "__iter__") and not isinstance(raw, Mapping) and getattr(raw, "ndim", True):
        raw = tuple(raw)
    return tuple(_number(item, path) for item in (raw if isinstance(raw, tuple) else (raw,)))


def _wrong_count(path: KeyPath, wanted: str, components: tuple[float, ...]) -> SettingError:
    count = len(components)
    problem = f"needs {wanted} components, not {_COUNTS[count] if count < 5 else count}"
    if count > 3 and sum(component.is_integer() for component in components) > 1:
        problem += "; if a comma there is a decimal comma, write 0.5 for 0,5"
    return SettingError(path, problem)


def _param_value(raw: Any, path: KeyPath) -> tuple[float, ...]:
    components = _components(raw, path)
    if not 1 <= len(components) <= 4:
        raise _wrong_count(path, "one to four", components)
    return components


def _vector(setting: Setting, raw: Any, path: KeyPath) -> tuple[float, ...]:
    components = _components(raw, path)
    if len(components) == 1 and setting.key == "scale":
        return components * 3
    # A sum such as "-0.75+0.1i" leaves its zero terms out.
    if len(components) > 1 and not is_listed(raw) and not any(components[setting.size :]):
        components = (*components, 0.0)[: setting.size]
    if len(components) != setting.size:
        raise _wrong_count(path, _COUNTS[setting.size], components)
    return components


def _colour(raw: Any, path: KeyPath) -> tuple[float, ...]:
    wanted = 'a colour is a name, "#rrggbb" or three numbers from 0 to 1'
    if isinstance(raw, str) and (spelled := spelled_colour(raw)):
        return spelled
    if not is_listed(raw):
        match = nearest_colour(raw) if isinstance(raw, str) else None
        hint = f"; did you mean `{match}`?" if match else ""
        raise SettingError(path, f"{wanted}, not {describe(raw)}{hint}")
    channels = _components(raw, path)
    if len(channels) != 3:
        raise _wrong_count(path, "three", channels)
    if not all(0 <= channel <= 1 for channel in channels):
        if all(channel.is_integer() and 0 <= channel <= 255 for channel in channels):
            wanted += f'; did you mean "#{bytes(map(int, channels)).hex()}"?'
        raise SettingError(path, wanted)
    return channels
