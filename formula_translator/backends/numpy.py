"""Evaluates the graph on arrays of float64: the reference that the GPU is checked against."""

from __future__ import annotations

import copy
import math
import operator
from collections import Counter
from collections.abc import Callable, Collection, Container, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from formula_translator.ir import ops
from formula_translator.ir.branches import Branch, Plan, planned
from formula_translator.ir.formula import Formula, Uniforms
from formula_translator.ir.graph import Kind, Node, reachable

Array: TypeAlias = NDArray[Any]

_CHUNK = 8192  # elements at a time, so that the live temporaries stay in the processor's cache
_BLOCK = 8 * _CHUNK  # points iterated together, so that a few survivors still share each call

# On single numbers an operator is ten times as fast as NumPy's function, and on arrays as fast.
_OPERATORS: dict[ops.Op, Callable[..., Any]] = {
    ops.ADD: operator.add,
    ops.SUB: operator.sub,
    ops.MUL: operator.mul,
    ops.DIV: operator.truediv,
    ops.NEG: operator.neg,
    ops.ABS: operator.abs,
    ops.LESS: operator.lt,
    ops.AT_MOST: operator.le,
}


class _Step(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[int, ...]
    result: int


class _Fork(NamedTuple):
    condition: int
    arms: tuple[list[_Step | _Fork], ...]  # where the condition holds, and where it fails


class Tape:
    """Code for some nodes. Those in `given` are supplied, like the inputs.

    Where a condition on uniforms, `n` or `counters` has a single value, only that arm is computed.
    """

    def __init__(
        self, outputs: Sequence[Node], given: Collection[Node] = (), counters: Container[Node] = ()
    ) -> None:
        self.outputs = tuple(outputs)
        nodes = reachable(outputs, stop_at=given)
        leaves = [node for node in nodes if node in given or not node.args]
        self.inputs = tuple(node for node in leaves if not node.is_constant)
        self._slots = {node: slot for slot, node in enumerate(leaves)}
        self._loads = [(node, self._slots[node], _type_of(node)) for node in self.inputs]
        self._registers: list[Any] = [_constant(node) for node in leaves]
        operations = [node for node in nodes if node not in self._slots]
        self._users = Counter([*leaves, *outputs, *(arg for x in operations for arg in x.args)])
        self._free: list[int] = []
        self._steps = self._record(planned(operations, outputs, counters))

    def _record(self, plan: Plan) -> list[_Step | _Fork]:
        steps: list[_Step | _Fork] = []
        for item in plan:
            if isinstance(item, Branch):
                arms = self._record(item.first), self._record(item.second)
                steps.append(_Fork(self._slots[item.condition], arms))
                steps += map(self._step, item.selects)
            else:
                steps.append(self._step(item))
        return steps

    def _step(self, node: Node) -> _Step:
        # Reusing a register frees its array, whose memory the next result then takes while warm.
        for arg in node.args:
            self._users[arg] -= 1
            if not self._users[arg]:
                self._free.append(self._slots[arg])
        if not self._free:
            self._free.append(len(self._registers))
            self._registers.append(None)
        self._slots[node] = self._free.pop()
        function = _select if node.op is ops.SELECT else _OPERATORS.get(node.op, node.op.numpy)
        assert function
        return _Step(function, tuple(self._slots[arg] for arg in node.args), self._slots[node])

    def knowing(self, numbers: Mapping[Node, ArrayLike]) -> Tape:
        """The same code, with some inputs set once for all calls."""
        tape = copy.copy(self)
        tape._registers = list(self._registers)
        tape._loads = [load for load in self._loads if load[0] not in numbers]
        for node, slot, kind in self._loads:
            if node in numbers:
                tape._registers[slot] = kind(numbers[node])
        return tape

    def __call__(self, inputs: Mapping[Node, ArrayLike]) -> list[Array]:
        """A new array for each output, of the shape to which all the inputs broadcast."""
        # On a few points NumPy's own helpers would cost more than the arithmetic does.
        shapes = {x.shape if isinstance(x, np.ndarray) else np.shape(x) for x in inputs.values()}
        shapes.discard(())
        shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
        size = math.prod(shape)
        registers = list(self._registers)
        columns = []
        for node, slot, kind in self._loads:
            value: Array = np.asarray(inputs[node], kind)
            if value.size == 1:
                registers[slot] = value.flat[0]
            else:
                whole = value if value.shape == shape else np.broadcast_to(value, shape)
                columns.append((slot, whole.ravel()))
        results: list[Array] = [np.empty(size, _type_of(node)) for node in self.outputs]
        with np.errstate(all="ignore"):
            for start in range(0, size, _CHUNK):
                chunk = slice(start, start + _CHUNK)
                for slot, column in columns:
                    registers[slot] = column[chunk]
                _run(self._steps, registers)
                for result, node in zip(results, self.outputs, strict=True):
                    result[chunk] = registers[self._slots[node]]
        return [result.reshape(shape) for result in results]


def _run(steps: list[_Step | _Fork], registers: list[Any]) -> None:
    for step in steps:
        if isinstance(step, _Fork):
            condition = registers[step.condition]
            for arm in step.arms if condition.ndim else [step.arms[not condition]]:
                _run(arm, registers)
            continue
        function, arguments, result = step
        if len(arguments) == 2:
            registers[result] = function(registers[arguments[0]], registers[arguments[1]])
        else:
            registers[result] = function(*[registers[slot] for slot in arguments])


def _select(condition: Any, first: Any, second: Any) -> Any:
    if isinstance(condition, np.ndarray):
        return np.where(condition, first, second)
    return first if condition else second


class Orbits(NamedTuple):
    inside: Array  # whether each point never escaped
    iterations: Array  # how many iterations it made, counting the one in which it escaped
    observed: Array  # a row for each observed node: its value in each point's last iteration


def evaluate(
    formula: Formula, points: ArrayLike, uniforms: Uniforms, *, observe: Sequence[Node] = ()
) -> Orbits:
    """Iterates the formula at each row of `points`, computing only what the results need."""
    rows = np.asarray(points, np.float64).reshape(-1, 3)
    count = len(rows)
    orbits = Orbits(np.zeros(count, bool), np.zeros(count, int), np.zeros((len(observe), count)))
    loop = _loop_for(formula, tuple(observe))
    for start in range(0, count, _BLOCK):
        block = slice(start, start + _BLOCK)
        part = Orbits(orbits.inside[block], orbits.iterations[block], orbits.observed[:, block])
        loop.run(rows[block], uniforms, part)
    return orbits


class _Loop:
    """A formula split by what each part changes with: nothing, the point, or the iteration."""

    def __init__(self, formula: Formula, observe: Sequence[Node]) -> None:
        self.point = formula.point
        self.iteration = formula.graph.input(Kind.ITERATION, "n")
        self.unread = formula.graph.input(Kind.CARRIED, "/unread")
        self.observed = len(observe)
        stays = formula.test
        for x in formula.main:
            stays &= abs(x) < math.inf
        carried = formula.carried_for([stays, *observe])
        results = [stays, *observe, *(item.following for item in carried)]
        invariants = _frontier(results, {Kind.ITERATION, Kind.CARRIED})
        per_point = [node for node in invariants if Kind.POINT in node.depends_on]
        self.carried = [item.current for item in carried]
        self.state = [*self.carried, *per_point]
        starts = [*(item.initial for item in carried), *per_point]
        settings = _frontier(results + starts, {Kind.ITERATION, Kind.CARRIED, Kind.POINT})
        self.settings = Tape(settings)
        self.start = Tape(starts, given=set(settings))
        self.step = Tape(results, {*settings, *per_point}, formula.counters)
        self.counters = [node for node in self.carried if node in formula.counters]

    def run(self, points: Array, uniforms: Uniforms, orbits: Orbits) -> None:
        values = self.settings({node: setting(node, uniforms) for node in self.settings.inputs})
        settings = dict(zip(self.settings.outputs, values, strict=True))
        maxit = int(uniforms["maxit"][0])
        state = self.start.knowing(settings)(dict(zip(self.point, points.T, strict=True)))
        step, alive = self.step.knowing(settings), np.arange(len(points))
        for n in range(maxit):
            inputs = dict(zip(self.state, state, strict=True))
            inputs |= {node: inputs[node][0] for node in self.counters}
            # A formula may read nothing that differs from point to point; this sets the shape.
            inputs |= {self.iteration: np.array(n), self.unread: alive}
            stays, *results = step(inputs)
            state[: len(self.carried)] = results[self.observed :]
            last = n == maxit - 1
            if not last and stays.all():
                continue
            ending = np.arange(len(alive)) if last else np.flatnonzero(~stays)
            finished = alive[ending]
            orbits.iterations[finished] = n + 1
            for row, result in zip(orbits.observed, results, strict=False):
                row[finished] = result[ending]
            kept = np.flatnonzero(stays)
            alive = alive[kept]
            if last or not len(alive):
                break
            state = [column[kept] for column in state]
        orbits.inside[alive] = True


_loop_for = lru_cache(maxsize=16)(_Loop)


@lru_cache(maxsize=64)
def tape_for(*outputs: Node) -> Tape:
    """Recording a tape takes longer than running it on a thousand points."""
    return Tape(outputs)


def _frontier(results: Sequence[Node], changing: set[Kind]) -> list[Node]:
    """The last nodes on the way to the results that depend on nothing that is changing."""
    users = [node for node in reachable(results) if node.depends_on & changing]
    used = dict.fromkeys([*results, *(arg for node in users for arg in node.args)])
    return [node for node in used if node.depends_on and not node.depends_on & changing]


def setting(node: Node, uniforms: Uniforms) -> float:
    components = uniforms[node.value.name]
    return components[node.value.component] if node.value.component < len(components) else 0.0


def _constant(node: Node) -> Any:
    if not node.is_constant:
        return None
    return np.bool_(node.value) if node.op is ops.TRUTH else np.float64(node.value)


def _type_of(node: Node) -> type:
    return np.bool_ if node.op.boolean else np.float64
