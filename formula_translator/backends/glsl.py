"""The GLSL back end: an `Orbit` with the Jacobian and, where it serves, a `Scalar` with dr alone.

The text expects `real`, `real3`, `real4` and the `real_` functions to be defined before it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from formula_translator.analysis.conformal import ConformalEstimator, conformal_estimator_for
from formula_translator.analysis.estimator import LOOP_KINDS, Estimator, estimator_for
from formula_translator.analysis.scalar_estimator import ScalarEstimator, scalar_estimator_for
from formula_translator.analysis.schedule import Schedule, schedule_for
from formula_translator.backends.glsl_block import Block
from formula_translator.backends.glsl_loop import (
    AXES,
    DERIVED,
    InputNames,
    LoopWriter,
    after_iteration,
    function,
)
from formula_translator.backends.numpy import Tape, setting
from formula_translator.ir.formula import Formula, Uniforms
from formula_translator.ir.graph import Node, reachable, select

_JUMP = "One over the distance to where the orbit would jump; 0 if nowhere."
_WITH_DR = "The same orbit, with one dr in place of the whole derivative."
_ORBIT_INSIDE = """\
// Whether the point is still there after `limit` iterations, and its main variable then.
bool orbit_inside(real3 point, int limit, out int iterations, out real4 last) {
    Orbit orbit = orbit_begin(point);
    bool inside = true;
    for (iterations = 0; inside && iterations < limit; iterations++) {
        inside = orbit_iterate(orbit, real(iterations));
        inside = inside && all(lessThan(abs(orbit_main(orbit)), real4(%s)));
    }
    last = orbit_main(orbit);
    return inside;
}"""


@dataclass(frozen=True)
class OrbitCode:
    text: str
    uniforms: dict[str, tuple[str, int]]  # GLSL name of a real4 -> uniform, first component
    repeats: bool = False  # whether a second iteration can differ from the first
    derived: Tape | None = None  # works out the uniform of that name from the others
    precision: type = np.float32
    fields: dict[str, dict[Node, str]] = field(default_factory=dict)  # by "orbit" and "scalar"

    def values(self, uniforms: Uniforms) -> dict[str, tuple[float, ...]]:
        """For each of the text's uniforms."""
        if self.derived:
            results = self.derived({x: setting(x, uniforms) for x in self.derived.inputs})
            with np.errstate(over="ignore"):
                uniforms = {**uniforms, DERIVED: np.array(results, self.precision).tolist()}
        return {
            glsl: (*uniforms[name][first : first + 4], 0.0, 0.0, 0.0, 0.0)[:4]
            for glsl, (name, first) in self.uniforms.items()
        }


def expression_glsl(outputs: Sequence[Node], double: bool) -> OrbitCode:
    """Straight-line code for values that depend on the point and uniforms alone."""
    inputs = InputNames(double)
    block = Block(outputs, {}, inputs, set(reachable(outputs)) if double else set())
    results = [f"result[{i}] = {block.read(node, double)};" for i, node in enumerate(outputs)]
    signature = f"void expression(real3 point, out real result[{len(outputs)}])"
    return _code(inputs, [function("Values at a point.", signature, block.lines + results)])


@lru_cache(maxsize=16)
def orbit_glsl(
    formula: Formula, double: bool, watched: str | None = None, scalar_dr: bool = False
) -> OrbitCode:
    """`watched` names the variable that `orbit_watched` returns. `scalar_dr` adds `Scalar`."""
    estimator, inputs = estimator_for(formula), InputNames(double)
    shown = formula.variables[watched] if watched else ()
    repeats = estimator.repeats or any(node.depends_on & LOOP_KINDS for node in shown)
    parts = _orbit(estimator, shown, inputs, schedule_for(formula))
    if scalar_dr and (scalar := scalar_estimator_for(formula)):
        parts += _scalar(scalar, inputs, schedule_for(formula))
    elif scalar_dr and (conformal := conformal_estimator_for(formula)):
        parts += _conformal(conformal, inputs, schedule_for(formula))
    return _code(inputs, parts, repeats)


def _code(inputs: InputNames, parts: Iterable[str], repeats: bool = False) -> OrbitCode:
    declarations = "\n".join(f"uniform real4 {name};" for name in sorted(inputs.uniforms))
    text = "\n\n".join(filter(None, [declarations, *parts])) + "\n"
    derived = Tape(list(inputs.derived)) if inputs.derived else None
    precision = np.float64 if inputs.double else np.float32
    return OrbitCode(text, inputs.uniforms, repeats, derived, precision, inputs.fields)


def _orbit(
    estimator: Estimator, shown: Sequence[Node], inputs: InputNames, schedule: Schedule | None
) -> list[str]:
    orbit, main = after_iteration(estimator.orbit, estimator.orbit.main, estimator.rates)
    orbit, watched = after_iteration(orbit, shown, estimator.rates)
    jump = [] if estimator.jump is None else [estimator.jump]
    margin = [*estimator.margin.gradient, estimator.margin.distance]
    writer = LoopWriter(
        "orbit",
        orbit,
        inputs,
        rates=estimator.rates,
        read=[*main, *watched, *margin, *jump],
        exact=[*main, *estimator.differences],
        arguments=dict(zip(estimator.outlook, estimator.outlook._fields, strict=True)),
        schedule=schedule,
    )
    axes = [AXES[i] for i, node in enumerate(main) if not node.is_exactly(0)]
    total = " + ".join(f"v.{axis} * v.{axis}" for axis in axes) or "real(0.0)"
    square = ["real4 v = orbit_main(orbit);", f"return {total};"]
    way_out = "The way out of the solid, and in w the distance to where the test holds."
    return [
        *writer.state("What each iteration hands on. A name in _dx is a derivative along x."),
        writer.reader("The main variable.", "real4", "main", main),
        writer.reader("The variable to colour by.", "vec4", "watched", watched),
        function("Its squared length.", "real orbit_square(Orbit orbit)", square),
        writer.reader(way_out, "vec4", "margin", margin, arguments=True),
        writer.reader(_JUMP, "float", "jump", jump),
        _ORBIT_INSIDE % ("1.79e308lf" if inputs.double else "3.4e38"),
    ]


def _scalar(scalar: ScalarEstimator, inputs: InputNames, schedule: Schedule | None) -> list[str]:
    orbit, square = after_iteration(scalar.orbit, [scalar.square], [scalar.dr])
    exact, jump = [*square, scalar.limit], [] if scalar.jump is None else [scalar.jump]
    writer = LoopWriter(
        "scalar",
        orbit,
        inputs,
        rates=[scalar.dr, *jump],
        read=[*exact, scalar.dr, *jump],
        exact=exact,
        arguments={},
        schedule=schedule,
    )
    return [
        *writer.state(_WITH_DR),
        writer.reader("The squared length that is tested, and its limit.", "real2", "test", exact),
        writer.reader(_JUMP, "float", "jump", jump),
    ]


def _conformal(
    found: ConformalEstimator, inputs: InputNames, schedule: Schedule | None
) -> list[str]:
    main, jump = found.main, [] if found.jump is None else [found.jump]
    verdict = [select(found.inside, 1, 0), found.distance]
    writer = LoopWriter(
        "scalar",
        found.orbit,
        inputs,
        rates=[found.dr, *jump],
        read=[*verdict, *main, *jump],
        exact=[found.inside, *main],
        arguments={},
        schedule=schedule,
    )
    return [
        *writer.state(_WITH_DR),
        writer.reader("The main variable.", "real3", "main", main),
        writer.reader(
            "1 if the orbit has ended in the shape, and the distance.", "vec2", "verdict", verdict
        ),
        writer.reader(_JUMP, "float", "jump", jump),
    ]
