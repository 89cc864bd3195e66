"""Calls of built-ins on arguments that are only known at run time."""

import numpy as np

from formula_translator.ir.graph import Graph, Node
from formula_translator.library import BUILTINS
from tests.conformance.harness import argument, rounded

COMPONENTS = {"triplex": 3, "quaternion": 4}
ON_INTEGERS = ("gcd", "lcm")


def builtin_names(language):
    return sorted({builtin.name for builtin in BUILTINS[language].values()} - set(ON_INTEGERS))


class Calls:
    """Makes calls in one graph, so that many can share a shader."""

    def __init__(self, language):
        self.language, self.graph = language, Graph()
        self.arguments = [argument(self.graph, name, COMPONENTS[language]) for name in "abcd"]

    def __call__(self, name, side="right"):
        builtin = BUILTINS[self.language][name]
        count = builtin.required if name == "atan" else len(builtin.parameters)
        result = builtin.apply(self.arguments[:count], side)
        return [result] if isinstance(result, Node) else list(result)

    def inputs(self, values):
        """`values` is indexed by argument, component and case."""
        return {
            node: row
            for nodes, rows in zip(self.arguments, values, strict=False)
            for node, row in zip(nodes, rows, strict=True)
        }

    def generic_values(self, cases=128):
        """No ties and no poles. The second half are scalars, as some triplex functions need."""
        values = np.random.default_rng(7).uniform(-2, 2, (4, COMPONENTS[self.language], cases))
        values[:, 1:, cases // 2 :] = 0
        return rounded(values, "single")
