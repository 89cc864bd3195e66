"""python -m benchmarks.registers [PRESET or SCENE ...] [--hoist]

Exits 1 if a shader spills, or if `direct` in single precision runs too few waves. Nothing is
timed, so the figures do not depend on this machine.
"""

import argparse
import sys

import hyperbulb
from benchmarks.registers.radv import Compiler, Statistics
from hyperbulb.gpu.kernel import kernel_source
from hyperbulb.render.compiled import compile_formula
from hyperbulb.render.prepared import PreparedScene, settle
from hyperbulb.render.variant import needs_aovs, sum_formats
from hyperbulb.scene.files.presets import preset_names

LEAST_WAVES = 10


def shader_of(prepared: PreparedScene, hoist: bool) -> str:
    """The quick kernel of a still."""
    variant, aovs = prepared.variant, needs_aovs(prepared.scene)
    body = variant.source(AOVS=aovs, RESUMABLE=False)
    return kernel_source(
        body, sum_formats(aovs, variant.state.medium), "compute", variant.double, hoist
    )


def faults(prepared: PreparedScene, found: Statistics) -> list[str]:
    plain = prepared.scene.render.mode == "direct" and prepared.precision == "single"
    checks = {
        "spills": found.spilled_vector or found.spilled_scalar or found.scratch_bytes,
        "too few waves": plain and found.waves < LEAST_WAVES,
    }
    return [name for name, failed in checks.items() if failed]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=preset_names())
    parser.add_argument("--hoist", action="store_true", help="as llvmpipe gets the shader")
    options, compiler, failed = parser.parse_args(), Compiler(), False
    columns = ["scene", "mode", "precision", *Statistics._fields, "faults"]
    print("|", " | ".join(columns).replace("_", " "), "|\n" + "|---" * len(columns) + "|")
    for name in options.scenes:
        scene = hyperbulb.load(name)
        prepared = settle(scene, compile_formula(scene))
        found = compiler.statistics(shader_of(prepared, options.hoist))
        wrong = faults(prepared, found)
        cells = [name, scene.render.mode, prepared.precision, *found, ", ".join(wrong)]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
        failed = failed or bool(wrong)
    sys.exit(failed)


if __name__ == "__main__":
    main()
