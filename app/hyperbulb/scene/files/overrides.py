"""Applies `--set key=VALUE`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from hyperbulb.errors import InputError
from hyperbulb.scene.model import Scene
from hyperbulb.scene.settings.access import change
from hyperbulb.scene.settings.keys import KeyPath, SettingError, resolve, shorten
from hyperbulb.scene.settings.schema import Setting
from hyperbulb.scene.settings.values import separator_advice
from hyperbulb.scene.syntax.parse import parse_toml_value

_BARE_LIST = r"[-+−\d.e]++(?: *+, *+[-+−\d.e]++)+"


def overridden(scene: Scene, override: str) -> Scene:
    key, equals, text = override.partition("=")
    if not equals:
        raise InputError(f"--set takes table.key=VALUE, not `{shorten(override)}`")
    try:
        return change(scene, key, _override_value(key, text.strip()))
    except SettingError as error:
        name = key.strip()
        owners = [f"steps.{n}." for n, step in enumerate(scene.steps) if name in step.params]
        if (owners := [""] if name in scene.params else owners) and len(error.path) == 1:
            raise InputError(f"--set {name}: did you mean `{owners[0]}params.{name}`?") from None
        raise InputError(f"--set {error}") from None


def _override_value(key: str, text: str) -> Any:
    _, setting = resolve(key)
    if setting.kind == "digits":
        return text
    value = parse_toml_value(text := _bracketed(setting, text))
    if setting.kind == "text" and not isinstance(value, str):
        return text
    if setting.kind == "int" and isinstance(value, float):
        return text  # 1.000 may be a thousand
    if setting.key == "stops" and isinstance(value, str):
        return re.split(r",(?![^(]*\))", value)
    if setting.kind == "colour" and not isinstance(value, str | list):
        return text  # 123456 and 12e400 are colours
    if setting.kind in ("vector", "colour") and isinstance(value, str) and "," in value:
        with suppress(ValueError):
            return [float(part) for part in value.split(",")]
    removable = setting.optional or setting.kind in ("table", "value")
    return None if removable and text.lower() == "none" and "none" not in setting.choices else value


def _bracketed(setting: Setting, text: str) -> str:
    """A value's bare list. It may have any length, so 0,5 and 1,000,000 are left to be refused."""
    if (
        setting.kind == "value"
        and re.fullmatch(_BARE_LIST, text)
        and not separator_advice(text, False)
    ):
        return f"({text})"
    return text


def changed_paths(overrides: Sequence[str]) -> dict[KeyPath, str]:
    """The text given for each setting. `overridden` tells of a wrong key."""
    changed = {}
    for key, _, text in (override.partition("=") for override in overrides):
        with suppress(SettingError):
            path, setting = resolve(key)
            changed[path] = _bracketed(setting, text.strip())
    return changed
