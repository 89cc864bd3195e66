"""Judges the main settings that nothing has read: is the shape at stake, the look, or neither?"""

import re

from hyperbulb.mandelbulber.camera import view_distance
from hyperbulb.mandelbulber.settings import Settings

NEAREST = 0.05  # of the way to the target; a nearer limit is taken to cut nothing

# Switches, and the features that they turn on.
_SHAPE_SWITCHES = {
    r"boolean_operators": "boolean operators",
    r"interior_mode": "interior mode",
    r"primitive_(?!plane|water)([a-z]+)_\d+_enabled": r"a \1 primitive",
    r"mat\d+_(use_displacement_texture|perlin_noise_displacement_enable)": "displacement",
}
_LOOK_SWITCHES = {
    r"random_lights_group": "random lights",
    r"clouds_enable": "clouds",
    r"textured_background": "the background picture",
    r"env_mapping_enable": "the environment map",
    r"hdr_blur_enabled": "HDR blur",
    r"stereo_enabled": "stereo",
    r"DOF_MC_CA_enable|post_chromatic_aberration_enabled": "chromatic aberration",
    r"mat\d+_(use_\w+_texture|perlin_noise_enable)": "textures",
    r"mat\d+_iridescence_enabled": "iridescence",
    r"mat\d+_rough_surface": "the rough surface",
    r"mat\d+_(?!surface)\w+_gradient_enable": "gradients other than the colour's",
    r"mat\d+_fractal_coloring_extra_color_(enabled|options)_false": "colour by numbers",
    r"animsound_enable_.*": "animation by sound",
}
# Numbers that change the shape or the view once they leave their default.
_SHAPE_NUMBERS = {
    "repeat": "repetition of the fractal",
    "initial_waxis": "a fourth coordinate",
    "sweet_spot_horizontal_angle": "a sweet spot",
    "sweet_spot_vertical_angle": "a sweet spot",
}
# Settings of the features above, of those that are read only when in use, and of the program.
_DORMANT = re.compile(
    r"""
    primitive_[a-z]+_\d+_\w+ | all_primitives_(position|rotation) | boolean_operator_\d
    | (formula(_(iterations|weight|start_iteration|stop_iteration|position|rotation|repeat|scale
                |material_id|maxiter))?
       | fractal_enable | check_for_bailout | dont_add_c_constant | julia_(c|mode)
       | fractal_constant_factor | initial_waxis)_\d
    | repeat_from | julia_(c|mode) | fractal_constant_factor | bailout | DE_thresh | detail_level
    | fov | limit_(min|max|outer_bounding) | (box|spherical)_folding_(limit|value|inner|outer)
    | (abs|rel)_(min|max)_marching_step | deltade_relative_delta | detail_size_(min|max)
    | DE_factor | constant_DE_threshold | iteration_threshold_mode
    | advanced_quality | analityc_DE_mode | linear_DE_offset | smoothness | slow_shading
    | minN | view_distance_min | camera_(rotation|distance_to_target)
    | frame_no | frames_per_keyframe | description | tiles?\w*
    | (flight|keyframe|anim|animsound|flightanimsound|voxel|mesh|meas|opencl|gpu|netrender|file
       |image|antialiasing|nebula|stereo|hdr_blur|post_chromatic|clouds|random_lights|fake_lights
       |iteration_fog|volumetric|basic_fog|fog_color|glow|background|textured_background|DOF|MC|SSAO
       |ambient_occlusion|aux_light|main_light|all_lights|shadows|reflections)_\w+
    | (penetrating_lights|raytraced_reflections|distance_fog_shadows|c_add)
    | light\d+_\w+ | mat\d+_\w+
    """,
    re.VERBOSE,
)
_ONLY_LOOK = re.compile(r"rayleigh_\w+")


def judge(main: Settings, lacking: list[str], left_out: list[str]) -> None:
    for key in main.values:
        shape, look = (_feature(key, switches) for switches in (_SHAPE_SWITCHES, _LOOK_SWITCHES))
        if shape or look:
            if main.on(key):
                lacking += [f"{shape} ({key})"] if shape else []
                left_out += [look] if look and not shape else []
        elif key in _SHAPE_NUMBERS:
            lacking += [f"{_SHAPE_NUMBERS[key]} ({key})"] * main.changed(key)
        elif _ONLY_LOOK.fullmatch(key) or (key in ("contrast", "saturation") and main.changed(key)):
            left_out.append(key)
        elif key not in main.read and not _DORMANT.fullmatch(key):
            lacking.append(f"the unknown setting {key}")

    moves = "camera" in main.animated  # then the target may come as near as it likes
    if main.number("view_distance_min") > NEAREST * view_distance(main) and not moves:
        lacking.append("a near limit of the view (view_distance_min)")
    if main.whole("minN") > 1:
        lacking.append("a least number of iterations (minN)")


def _feature(key: str, switches: dict[str, str]) -> str | None:
    if not re.fullmatch("|".join(switches), key):  # most keys, for one match
        return None
    for pattern, name in switches.items():
        if found := re.fullmatch(pattern, key):
            return found.expand(name)
    return None
