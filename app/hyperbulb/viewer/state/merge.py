"""Joins the edits made in the viewer with those made to the file meanwhile."""

from typing import Any

from msgspec.structs import asdict

from hyperbulb.scene.model import Camera, Scene, Table

_ABSENT = object()


def merge(base: Scene, ours: Scene, theirs: Scene) -> tuple[Scene, list[str]]:
    """Both sets of changes to `base`, and the keys that both changed, where ours are kept."""
    conflicts: list[str] = []
    return _merge(base, ours, theirs, (), conflicts), conflicts


def _merge(base: Any, ours: Any, theirs: Any, path: tuple[str, ...], conflicts: list[str]) -> Any:
    if ours == base:
        return theirs
    if theirs in (base, ours):
        return ours
    sides = (base, ours, theirs)
    if all(isinstance(side, Table) for side in sides):
        fields = _merge(asdict(base), asdict(ours), asdict(theirs), path, conflicts)
        merged = type(ours)(**fields)
        if isinstance(ours, Camera) and _placement(merged) not in map(_placement, (ours, theirs)):
            conflicts.append("camera")  # half of each view would be neither
            return ours
        return merged
    if all(isinstance(side, dict) for side in sides):
        entries = {}
        for key in {**theirs, **ours}:
            old, mine, other = (side.get(key, _ABSENT) for side in sides)
            entries[key] = _merge(old, mine, other, (*path, key), conflicts)
        return {key: value for key, value in entries.items() if value is not _ABSENT}
    conflicts.append(".".join(path))
    return ours


def _placement(camera: Camera) -> tuple[object, ...]:
    return camera.position, camera.target, camera.up
