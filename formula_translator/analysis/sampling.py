"""Points to try a formula on, and its orbits from them."""

from collections.abc import Iterable
from itertools import product
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from formula_translator.backends.numpy import tape_for
from formula_translator.ir.formula import Formula, Uniforms
from formula_translator.ir.graph import Kind, Node, reachable

Points: TypeAlias = NDArray[np.float64]

# From a cube's centre to its faces, edges and corners; and the same at unit length.
CUBE_WAYS = np.array([way for way in product((-1.0, 0, 1), repeat=3) if any(way)])
FAN = CUBE_WAYS / np.linalg.norm(CUBE_WAYS, axis=1, keepdims=True)


def scattered(count: int, seed: int) -> Points:
    """Evenly spread points of the unit cube, by additive recurrence; the same on every machine."""
    steps = 1.2207440846057596 ** -np.arange(1.0, 4.0)
    return np.asarray((0.5 + np.arange(seed * count, (seed + 1) * count)[:, None] * steps) % 1.0)


def all_around(count: int, nearest: float, farthest: float, flat: bool, seed: int = 0) -> Points:
    """Points in every direction, as many in each octave of distance."""
    u = scattered(count, seed)
    height = np.zeros(count) if flat else 2 * u[:, 0] - 1
    ring, turn = np.sqrt(1 - height**2), 2 * np.pi * u[:, 1]
    directions = np.stack([ring * np.cos(turn), ring * np.sin(turn), height], axis=1)
    return np.asarray(directions * nearest * (farthest / nearest) ** u[:, 2:])


def free_orbits(formula: Formula, uniforms: Uniforms, points: Points, iterations: int) -> Points:
    """The main variable by iteration, component and point, whatever the test says."""
    carried = formula.carried_for(formula.main)
    initial = [item.initial for item in carried]
    results = [*(item.following for item in carried), *formula.main]
    inputs: dict[Node, Points | float] = dict(zip(formula.point, points.T, strict=True))
    start, step = tape_for(*initial), tape_for(*results)
    settings = uniform_inputs([*start.inputs, *step.inputs], uniforms)
    step, state = step.knowing(settings), start.knowing(settings)(inputs)
    orbits = np.full((iterations, len(formula.main), len(points)), np.nan)
    for n in range(iterations):
        inputs[formula.graph.input(Kind.ITERATION, "n")] = float(n)
        inputs.update(zip((item.current for item in carried), state, strict=False))
        state = step(inputs)
        orbits[n] = state[len(carried) :]
        if not np.isfinite(orbits[n]).any():
            break
    return orbits


def uniform_value(node: Node, uniforms: Uniforms) -> float:
    return float(tape_for(node)(uniform_inputs([node], uniforms))[0])


def uniform_inputs(roots: Iterable[Node], uniforms: Uniforms) -> dict[Node, float]:
    return {
        node: uniforms[node.value.name][node.value.component]
        for node in reachable(roots)
        if not node.args and node.depends_on == {Kind.UNIFORM}
    }
