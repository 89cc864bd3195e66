"""Tries change after change, and yields those that are worth a look."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from formula_translator.errors import FormulaError
from hyperbulb.errors import InputError
from hyperbulb.export.context import RenderContext
from hyperbulb.export.jobs.still.run import render_still
from hyperbulb.mutate.camera import framing, surface_points
from hyperbulb.mutate.change import Change, Dice
from hyperbulb.mutate.judge import Fault, Shape, is_lopsided
from hyperbulb.mutate.numbers import knobs, nudged, recoloured, retyped
from hyperbulb.mutate.steps import Parent, restacked
from hyperbulb.render import Renderer
from hyperbulb.render.camera import View
from hyperbulb.render.prepared import settle
from hyperbulb.scene.edit import with_values
from hyperbulb.scene.model import Camera, Scene, Zoom

_JUDGED_PIXELS = 160 * 90  # whatever the thumbnails' size, so that it changes no verdict
_JUDGED_SIDES = (16, 900)
_SAMPLES = 4
_TRIES = 4  # sets of numbers for each move
_PATIENCE = 12  # moves that fail in a row
_QUICK_START = 2  # moves that keep to the parent's shader
_HURRIED = 0.3  # of the strength, by which those are told from their parent
_REACH = {"alike": 1.6, "empty": 0.5, "solid": 0.5, "noisy": 0.7}  # of the next try, by this one's
_FEWER_ITERATIONS = 0.65
_SHORTEST_STEP = 0.3  # of the estimate: calibration goes lower for sheets thinner than a pixel
_CLOSE_UP = 0.2  # of the picture's edge cuts through the solid
_SURVEY_ROOM = 1.4  # for the parts that a survey misses


class Variant(NamedTuple):
    scene: Scene  # with its parent's size and samples
    pixels: NDArray[np.uint8]
    changes: str
    thumbnail: Scene  # the one that renders to the pixels


class _Seen(NamedTuple):
    scene: Scene
    view: View
    shape: Shape
    surface: NDArray[np.float64]


def variants(
    context: RenderContext,
    scene: Scene,
    *,
    seed: int = 0,
    strength: float = 0.5,
    size: tuple[int, int] = (256, 144),
) -> Iterator[Variant]:
    """Ends when it finds nothing new. With a live renderer, new numbers need no compiling."""
    if not 0 <= strength <= 1:
        raise InputError(f"the strength is from 0 to 1, not {strength:g}")
    small = {"width": size[0], "height": size[1], "samples": min(scene.samples, _SAMPLES)}
    image = with_values(scene, {f"image.{k}": v for k, v in (small | {"bits": 8}).items()}).image
    # With the parent's numbers in the seed, a child is not put through the same moves again.
    numbers = [float(x) for param in knobs(scene).values() for x in param.value]
    for change in _Search(context.renderer, scene, Dice(f"{seed} {numbers}", strength)):
        still = render_still(replace(change.scene, image=image), context=context)
        assert still.pixels is not None
        full = replace(still.scene, image=scene.image)
        yield Variant(full, still.pixels[..., :3], ", ".join(change.notes), still.scene)


class _Search:
    def __init__(self, renderer: Renderer, scene: Scene, dice: Dice) -> None:
        self._renderer, self._dice = renderer, dice
        sides = np.array([scene.image.width, scene.image.height], float)
        sides = np.clip(sides * (_JUDGED_PIXELS / sides.prod()) ** 0.5, *_JUDGED_SIDES)
        # Keys would put back the parent's numbers, and a fitted range suits only the parent.
        scene = replace(
            scene,
            image=replace(scene.image, width=round(sides[0]), height=round(sides[1])),
            animation=replace(scene.animation, keys=()),
            colour=replace(scene.colour, range=None, height=None),
        )
        self._parent = parent = self._look(scene)
        compiled = renderer.compile(scene)
        self._extent, self._stacks = (
            compiled.extent,
            compiled.estimator.repeats and not compiled.flat,
        )
        # The camera is inside the solid or close to it, and a variant is first tried from there.
        cropped = parent.shape.cropped > _CLOSE_UP
        self._close_up = (
            cropped or compiled.flat or scene.zoom != Zoom() or not self._extent.bounded
        )
        self._kept = [parent.shape]
        self._choosiness = 1.0
        # A lone number, such as a power, would otherwise fill half of the grid.
        self._nudges = 1 + 2 * sum(len(param.value) for param in knobs(scene).values()) ** 2
        if not self._close_up:
            self._kept = [(self._framed(parent.scene) or parent).shape]

    def __iter__(self) -> Iterator[Change]:
        moves = failures = 0
        while failures < _PATIENCE:
            change, hurry = None, moves < _QUICK_START
            self._choosiness = _HURRIED if hurry else 1.0
            with suppress(InputError, FormulaError):  # this move does not suit this scene
                change = self._first_sound(self._move(hurry))
            moves, failures = moves + 1, 0 if change else failures + 1
            if change and self._dice.chance(0.3, 1.5):
                change = change.then(recoloured(change.scene, self._dice))
            if change:
                yield change

    def _move(self, hurry: bool) -> Iterator[Change]:
        scene, dice = self._parent.scene, self._dice
        if self._stacks and not hurry and (self._nudges < 1 or dice.chance(0.1, 1.1)):
            return restacked(Parent(scene, self._parent.surface), dice)
        self._nudges -= 1
        return nudged(scene, dice) if knobs(scene) else retyped(scene, dice)

    def _first_sound(self, changes: Iterator[Change]) -> Change | None:
        self._dice.reach = 1.0
        for change in islice(changes, _TRIES):
            verdict = self._judged(change.scene)
            if isinstance(verdict, _Seen):
                self._kept.append(verdict.shape)
                return change._replace(scene=verdict.scene)
            self._dice.reach *= _REACH.get(verdict, 1)
        return None

    def _judged(self, scene: Scene) -> _Seen | Fault:
        flat, fault = self._parent.view.flat, None
        extent = self._renderer.compile(scene).extent
        if not self._close_up and is_lopsided(extent.points, self._extent.points):
            return "lopsided"
        for look in (self._look, self._framed) if self._close_up else (self._framed,):
            seen = look(scene)
            if seen and self._fault(seen) == "noisy" and not flat:
                # Dust is often a fine solid, carved by too many iterations.
                maxit = scene.formula.maxit
                fewer = max(round(maxit * _FEWER_ITERATIONS), min(maxit, 4))
                seen = look(replace(scene, formula=replace(scene.formula, maxit=fewer)))
            fault = self._fault(seen) if seen else None
            if seen and not fault:
                return "noisy" if self._is_flimsy(seen.scene) else seen
            if fault == "alike" or not extent.bounded:  # there is no better view to be had
                break
        return fault or "empty"

    def _fault(self, seen: _Seen) -> Fault | None:
        (parent, *siblings), shape, strength = self._kept, seen.shape, self._dice.strength
        if fault := shape.fault(parent):
            return fault
        alike = any(shape.is_like(sibling, strength) for sibling in siblings)
        return "alike" if alike or shape.is_like(parent, self._choosiness * strength) else None

    def _is_flimsy(self, scene: Scene) -> bool:
        """Such a solid looks frayed, and takes many times as long to draw."""

        def step(scene: Scene) -> float:
            colour = replace(scene.colour, range=(0.0, 1.0))  # spares the fit
            return self._renderer.prepare(replace(scene, colour=colour)).stepping.step

        own = step(scene)
        return own < _SHORTEST_STEP and own < step(self._parent.scene)

    def _framed(self, scene: Scene) -> _Seen | None:
        """Roughly by the survey of its extent, then closely by what the camera sees."""
        scene = replace(scene, zoom=Zoom())
        extent = self._renderer.compile(scene).extent
        if extent.empty:
            return None
        if self._parent.view.flat:
            return self._look(replace(scene, camera=Camera()))
        rough = self._look(framing(scene, self._parent.view, extent.points, _SURVEY_ROOM))
        if not extent.bounded or not len(rough.surface):
            return rough
        return self._look(framing(rough.scene, rough.view, rough.surface))

    def _look(self, scene: Scene) -> _Seen:
        renderer = self._renderer
        prepared = settle(scene, renderer.compile(scene), renderer.device)
        depth, view = renderer.depth(prepared, floor=False), prepared.view
        scene = replace(scene, camera=prepared.scene.camera)
        return _Seen(scene, view, Shape.of(depth, view), surface_points(depth, view))
