"""The GLSL back end: an `Orbit` struct, and functions that begin it, advance it and measure it.

The text expects `real`, `real3`, `real4` and the `real_` functions to be defined before it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from formula_translator.analysis.estimator import LOOP_KINDS, Estimator, estimator_for
from formula_translator.backends.glsl_block import Block, Text
from formula_translator.ir.formula import Carried, Formula
from formula_translator.ir.graph import Kind, Node, reachable

_AXES = "xyzw"

_ORBIT_INSIDE = """\
// Whether the point is still there after `limit` passes, and its main variable then.
bool orbit_inside(real3 point, int limit, out int passes, out real4 last) {
    Orbit orbit = orbit_begin(point);
    bool inside = true;
    for (passes = 0; inside && passes < limit; passes++) {
        inside = orbit_pass(orbit, real(passes));
        inside = inside && all(lessThan(abs(orbit_main(orbit)), real4(%s)));
    }
    last = orbit_main(orbit);
    return inside;
}"""


@dataclass(frozen=True)
class OrbitCode:
    text: str
    uniforms: dict[str, tuple[str, int]]  # GLSL name of a real4 -> uniform, first component
    repeats: bool = False  # whether a second pass can differ from the first


class _Inputs:
    """Names the point, the pass and the uniforms."""

    def __init__(self, double: bool) -> None:
        self._double = double
        self._params: dict[str, int] = {}
        self.uniforms: dict[str, tuple[str, int]] = {}

    def __call__(self, node: Node) -> Text:
        kind, name, component = node.value
        if kind is Kind.PASS:
            return Text("n", self._double)
        if kind is Kind.POINT:
            return Text(f"point.{_AXES[component]}", self._double)
        assert kind is Kind.UNIFORM
        row, column = divmod(component, 4)
        if name.startswith("params."):
            glsl = f"u_param{self._params.setdefault(name, len(self._params) + 1)}"
        else:
            glsl = f"u_{name}_{row}"
        self.uniforms[glsl] = (name, 4 * row)
        return Text(f"{glsl}.{_AXES[column]}", self._double)

    def code(self, parts: Iterable[str]) -> OrbitCode:
        declarations = "\n".join(f"uniform real4 {name};" for name in sorted(self.uniforms))
        return OrbitCode("\n\n".join(filter(None, [declarations, *parts])) + "\n", self.uniforms)


def _function(comment: str, signature: str, lines: Iterable[str]) -> str:
    return "\n".join([f"// {comment}", f"{signature} {{", *(f"    {x}" for x in lines), "}"])


def expression_glsl(outputs: Sequence[Node], double: bool) -> OrbitCode:
    """Straight-line code for values that depend on the point and uniforms alone."""
    inputs = _Inputs(double)
    block = Block({}, inputs, set(reachable(outputs)) if double else set())
    block.plan(outputs)
    block.compute(outputs)
    results = [f"result[{i}] = {block.read(node, double)};" for i, node in enumerate(outputs)]
    signature = f"void expression(real3 point, out real result[{len(outputs)}])"
    return inputs.code([_function("Values at a point.", signature, block.lines + results)])


@lru_cache(maxsize=16)
def orbit_glsl(formula: Formula, double: bool, watched: str | None = None) -> OrbitCode:
    """`watched` names the variable that `orbit_watched` returns."""
    estimator = estimator_for(formula)
    shown = formula.variables[watched] if watched else ()
    repeats = estimator.repeats or any(node.depends_on & LOOP_KINDS for node in shown)
    return replace(_OrbitWriter(estimator, double, watched).code(), repeats=repeats)


class _OrbitWriter:
    def __init__(self, estimator: Estimator, double: bool, watched: str | None) -> None:
        self._estimator = estimator
        self._double = double
        self._inputs = _Inputs(double)
        orbit = estimator.orbit
        self._carried = list(orbit.carried)
        self._main = [self._after_pass(node) for node in orbit.main]
        self._watched = [self._after_pass(n) for n in orbit.variables[watched]] if watched else []
        self._margin = [*estimator.margin.gradient, estimator.margin.distance]
        afterwards = [*self._main, *self._watched, *self._margin]
        self._carried = replace(orbit, carried=tuple(self._carried)).carried_for(
            [orbit.test, *afterwards]
        )
        self._values = [item for item in self._carried if item.current not in estimator.rates]
        self._rates = [item for item in self._carried if item.current in estimator.rates]
        self._invariants = _invariants(
            [orbit.test, *(c.following for c in self._carried), *afterwards], estimator
        )
        # Derivatives only size a step, so float32 serves them even where the orbit is float64.
        exact = [orbit.test, *self._main, *estimator.differences]
        exact += [node for c in self._values for node in (c.current, c.initial, c.following)]
        self._wide = set(reachable(exact)) if double else set()
        self._fields = self._name_fields()
        self._known = {
            node: Text(f"orbit.{name}", node in self._wide) for node, name in self._fields.items()
        }

    def code(self) -> OrbitCode:
        return self._inputs.code(
            [
                self._struct(),
                self._begin(),
                self._pass(),
                self._reader("The main variable.", "real4 orbit_main", self._main, self._double),
                self._reader(
                    "The variable to colour by.", "vec4 orbit_watched", self._watched, False
                ),
                self._square(),
                self._measure(),
                _ORBIT_INSIDE % ("1.79e308lf" if self._double else "3.4e38"),
            ]
        )

    def _after_pass(self, node: Node) -> Node:
        if not node.depends_on & LOOP_KINDS:
            return node
        for item in self._carried:
            if item.following is node and item.current not in self._estimator.rates:
                return item.current
        holder = node.graph.input(Kind.CARRIED, "/shown", len(self._carried))
        self._carried.append(Carried(holder, node.graph.constant(0), node))
        return holder

    def _name_fields(self) -> dict[Node, str]:
        main = self._estimator.orbit.main_name
        stems = {main: main, "": "kept"}
        names: dict[Node, str] = {}
        for item in self._carried:
            _, name, component = item.current.value
            variable, _, suffix = name.partition("/")
            stem = stems.setdefault(variable, f"v{len(stems) - 1}")
            label = (
                f"{stem}_{_AXES[component]}" if variable and component < 4 else f"{stem}{component}"
            )
            is_rate = variable and item.current in self._estimator.rates
            names[item.current] = f"{label}_{suffix}" if is_rate else label
        return names | {node: f"fixed{i}" for i, node in enumerate(self._invariants, 1)}

    def _struct(self) -> str:
        kinds = {False: "float", True: "double"}
        fields = [
            f"    {'bool' if node.op.boolean else kinds[node in self._wide]} {name};"
            for node, name in self._fields.items()
        ]
        return "\n".join(
            [
                "// What one pass hands to the next. A name ending in _dx is a derivative along x.",
                "struct Orbit {",
                *(fields or ["    float nothing;"]),
                "};",
            ]
        )

    def _assign(self, block: Block, targets: Iterable[tuple[Node, Node]]) -> list[str]:
        return [
            f"orbit.{self._fields[field]} = {block.read(value, field in self._wide)};"
            for field, value in targets
        ]

    def _begin(self) -> str:
        targets = [(c.current, c.initial) for c in self._carried]
        targets += [(node, node) for node in self._invariants]
        block = Block({}, self._inputs, self._wide)
        roots = [value for _, value in targets]
        block.plan(roots)
        block.compute(roots)
        stores = self._assign(block, targets) or ["orbit.nothing = 0.0;"]
        lines = [*block.lines, "Orbit orbit;", *stores, "return orbit;"]
        comment = "The statements before the loop, and whatever no pass changes."
        return _function(comment, "Orbit orbit_begin(real3 point)", lines)

    def _pass(self) -> str:
        test = self._estimator.orbit.test
        values = [*(item.following for item in self._values), test]
        rates = [item.following for item in self._rates]
        block = Block(self._known, self._inputs, self._wide)
        block.plan(values + rates)
        block.compute(values, "The formula.", named=True)
        block.compute(rates, "Its derivative.", named=True)
        stores = self._assign(block, [(c.current, c.following) for c in self._carried])
        lines = [*block.lines, *stores, f"return {block.read(test, False)};"]
        comment = "One pass of the loop. Returns the test."
        return _function(comment, "bool orbit_pass(inout Orbit orbit, real n)", lines)

    def _vector(self, kind: str, nodes: Sequence[Node], wide: bool) -> list[str]:
        outlook = zip(self._estimator.outlook, ("logarithmic", "weight", "far"), strict=True)
        known = self._known | {node: Text(name, False) for node, name in outlook}
        block = Block(known, self._inputs, self._wide)
        block.plan(nodes)
        block.compute(nodes)
        components = [*(block.read(node, wide) for node in nodes), *["0.0"] * 4][:4]
        return [*block.lines, f"return {kind}({', '.join(components)});"]

    def _reader(self, comment: str, head: str, nodes: Sequence[Node], wide: bool) -> str:
        return _function(
            comment, f"{head}(Orbit orbit)", self._vector(head.split()[0], nodes, wide)
        )

    def _square(self) -> str:
        axes = [_AXES[i] for i, node in enumerate(self._main) if not node.is_exactly(0)]
        total = " + ".join(f"v.{axis} * v.{axis}" for axis in axes) or "real(0.0)"
        lines = ["real4 v = orbit_main(orbit);", f"return {total};"]
        return _function("Its squared length.", "real orbit_square(Orbit orbit)", lines)

    def _measure(self) -> str:
        return _function(
            "The way out of the solid, and in w the distance to where the test holds.",
            "vec4 orbit_margin(Orbit orbit, float logarithmic, float weight, float far)",
            self._vector("vec4", self._margin, False),
        )


def _invariants(roots: Sequence[Node], estimator: Estimator) -> list[Node]:
    """The values that the roots use and that no pass changes: these are hoisted out of the loop."""
    changing = set(estimator.outlook)
    used = dict.fromkeys(roots)
    for node in reachable(roots):
        if node.depends_on & LOOP_KINDS or not changing.isdisjoint(node.args):
            changing.add(node)
            used.update(dict.fromkeys(node.args))
    return [node for node in used if node not in changing and not node.is_constant]
