from hyperbulb.gpu.source import assemble


def test_each_include_is_expanded_once_after_the_defines():
    files = {"top": '#include "a"\n#include "b"\nend', "a": '#include "b"\nA', "b": r"B \1"}
    text = assemble("top", {"ON": True, "COUNT": 3}, files)
    assert text.split("\n") == ["#define ON 1", "#define COUNT 3", r"B \1", "A", "", "end"]


def test_other_names_are_files_below_shaders():
    assert "gl_Position" in assemble("top", generated={"top": '#include "entry/vertex.glsl"'})
