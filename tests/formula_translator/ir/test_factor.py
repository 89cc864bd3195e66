import numpy as np
import pytest

from formula_translator.backends.numpy import Tape
from formula_translator.ir import ops
from formula_translator.ir.factor import factored
from formula_translator.ir.graph import Graph, Kind, reachable, select


def test_a_sphere_fold_keeps_its_value_and_takes_one_division():
    graph = Graph()
    point = [graph.input(Kind.POINT, "point", axis) for axis in range(3)]
    square = sum(x * x for x in point)
    inverted = [select(square.equals(0), 0, x / square) for x in point]
    fold = [
        -1.5 * select(square < 0.25, 4 * x, select(square < 1, y, x))
        for x, y in zip(point, inverted, strict=True)
    ]
    lean = list(map(factored(fold).get, fold))

    values = np.random.default_rng(1).uniform(-0.8, 0.8, (3, 200))
    values[:, 0] = 0
    expected = -1.5 * values / np.clip(np.sum(values**2, axis=0), 0.25, 1)
    assert np.array(Tape(lean)(dict(zip(point, values, strict=True)))) == pytest.approx(expected)
    assert sum(node.op is ops.DIV for node in reachable(lean)) == 1


@pytest.mark.parametrize("bent", [False, True], ids=["turned", "folded too"])
def test_a_turn_does_not_wait_for_the_division_before_it(bent):
    graph = Graph()
    start = [graph.input(Kind.CARRIED, "f", axis) for axis in range(3)]
    square = sum(x * x for x in start)
    rng = np.random.default_rng(2)
    matrix, values = rng.normal(size=(3, 3)), rng.normal(size=(3, 50))
    inverted = [abs(x / square) if bent else x / square for x in start]
    turned = [sum(a * x for a, x in zip(row, inverted, strict=True)) for row in matrix.tolist()]
    lean = list(map(factored(turned).get, turned))

    expected = values / np.sum(values**2, axis=0)
    found = Tape(lean)(dict(zip(start, values, strict=True)))
    assert np.array(found) == pytest.approx(matrix @ (abs(expected) if bent else expected))
    assert all(any(arg.op is ops.DIV for arg in node.args) for node in lean) != bent
