import pytest

import hyperbulb
from hyperbulb.gpu import kernel
from tests.fuzz.shaders import accepted_formulas, complaints, validator_complaints

AWKWARD = [
    "float = tp; main = float; gl_x = main; x__y = gl_x; _ = x__y; θ = _; real = θ; point = real;"
    "orbit = point; @beginloop; vec3 = vec3 + orbit; gl_x = gl_x * vec3; main = main + gl_x;"
    "_ = _ + main; θ = θ + _; x__y = x__y + θ; in = in + x__y; float = float + in; f = float^2;",
    "f = f^2 + tp * 1e308 + (1e-320, log(0), realsqrt(-1));",
    "test = 0;",
]


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("text", AWKWARD, ids=["GLSL's words", "extreme constants", "nothing"])
def test_an_awkward_formula_compiles(text, precision):
    assert complaints("triplex", text, precision) == ""


def test_a_few_random_formulas_compile():
    for precision, case in zip(["single", "double"] * 3, accepted_formulas(), strict=False):
        assert complaints(*case, precision) == "", case


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize(("backend", "entry"), [("compute", "430"), ("fragment", "330")])
def test_all_that_pictures_and_meshes_compile_is_standard(
    backend, entry, precision, monkeypatch, tmp_path
):
    """Mesa forgives much that other drivers refuse."""
    sources, assemble = set(), kernel.kernel_source

    def recorded(*arguments):
        sources.add(source := assemble(*arguments))
        return source

    monkeypatch.setattr(kernel, "kernel_source", recorded)
    plain = {"formula.maxit": 4, "render.precision": precision}
    rich = plain | {"render.mode": "path", "ground.show": "solid", "cuts.0.offset": 0}
    rich |= {"camera.aperture": 0.1, "fog.density": 0.1, "glow.strength": 1}
    for text, settings in (("z^2 + c", plain), ("q = q^2 + qp;", rich), ("f = f^3 + tp;", plain)):
        scene = hyperbulb.from_formula(text, settings)
        hyperbulb.render_image(scene, size=(12, 9), samples=1, backend=backend)
    hyperbulb.render_mesh(scene, tmp_path / "a.ply", resolution=8, backend=backend)
    version = "400" if (entry, precision) == ("330", "double") else entry  # doubles came with 4.0
    assert any(source.startswith(f"#version {version}") for source in sources)
    assert any("dvec3" in source for source in sources) or precision == "single"
    assert [fault for fault in map(validator_complaints, sources) if fault] == []
