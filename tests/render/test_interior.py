"""New scenes get light that shows an interior, and released ones keep theirs."""

import numpy as np
import pytest

import hyperbulb
from hyperbulb.render.camera import View
from hyperbulb.render.compiled import compile_formula
from hyperbulb.render.interior import enclosure, fitted
from hyperbulb.scene.files.load import scene_from_toml
from hyperbulb.scene.model import Interior
from tests.render.balls import light

BOX = "f = 2 * clamp(f, (-1,-1,-1), (1,1,1)) - f; f = 2 * f / clamp(magsqr(f), 0.25, 1) + tp;"
HALL = {
    **{"camera.position": [2.0, -1.1, 4.3], "camera.target": [0, 0, 4.2]},
    **{"formula.maxit": 100, "formula.bailout": 100, "colour.range": [0, 1]},
    **{"colour.stops": [{"at": 0, "colour": [0.7, 0.7, 0.7]}]},
    **{"image.width": 64, "image.height": 48, "image.samples": 1},
}


def hall(**changes):
    settings = {key.replace("_", "."): value for key, value in changes.items()}
    return hyperbulb.from_formula(BOX, HALL | settings)


def test_a_scene_file_keeps_the_look_of_the_first_release():
    scene = scene_from_toml(f'version = 1\n[formula]\nsource = "{BOX}"')
    assert (scene.interior.adapt, scene.render.filter) == (False, 0)


def test_a_dim_interior_is_exposed_for_middle_grey(renderer):
    dim = {"image_width": 120, "image_height": 360}  # since finer detail is darker
    dim |= {"interior_haze": 0, "sky_intensity": 0.2, "lights": [{"intensity": 0.3}]}
    unfitted, exposed = (
        light(renderer, hall(**dim, **more)).mean() for more in ({"interior_exposure": 0}, {})
    )
    assert unfitted < 0.09 and exposed == pytest.approx(0.18, abs=0.03)


def test_the_fit_is_saved_and_does_not_depend_on_the_size(renderer):
    small, large = (renderer.prepare(hall(image_width=n, image_height=n)).scene for n in (32, 500))
    assert small.interior == large.interior and small.interior.exposure is not None


def test_filtered_normals_glitter_less_and_face_the_same_way(renderer):
    def normals(scene):
        accumulator = renderer.accumulator(renderer.prepare(scene), aovs=True)
        accumulator.advance(60)
        found = accumulator.normal.read()[..., :3]
        accumulator.release()
        return found

    exact, filtered = (normals(hall(render_filter=pixels)) for pixels in (0, 1))
    glitter = [np.abs(np.diff(each, axis=1)).mean() for each in (exact, filtered)]
    assert glitter[1] < 0.8 * glitter[0]
    assert np.median(np.sum(exact * filtered, axis=2)) > 0.8


def test_the_light_fades_in_as_the_camera_flies_in():
    def share(distance):
        scene = hall(camera_position=[0, -distance, 0], camera_target=[0, 0, 0])
        return enclosure(scene, compile_formula(scene), View(scene, False))

    shares = np.array([share(distance) for distance in np.linspace(30, 2, 100)])
    assert (shares[0], shares[-1]) == (0, 1) and 0 <= np.diff(shares).min() < np.diff(
        shares
    ).max() < 0.1


def test_the_haze_leaves_a_peak_beyond_a_plain_in_view():
    def depth(plain, peak):
        depths = np.float32([1] * plain + [20] * peak)
        return fitted(Interior(), depths, np.full_like(depths, 0.1)).depth

    assert (depth(90, 10), depth(98, 2)) == (10, 1)
