"""The choice of stepping, with made-up errors in place of rays."""

import numpy as np
import pytest

import hyperbulb
from hyperbulb.render.compiled import compile_formula
from hyperbulb.render.stepping import Errors, Trust, choose_stepping, ladder

BULB = hyperbulb.from_formula("f = f^8 + tp;")
RUNGS = ladder(compile_formula(BULB), BULB.render)
SOUND, DOUBTFUL = Trust(True, True, True), Trust(False, False, False)


def chosen(errors_of, trust=SOUND):
    stepping = choose_stepping(RUNGS, trust, lambda stepping, _: errors_of(stepping))
    return stepping.step, stepping.tolerance


def test_a_sound_estimate_is_followed_boldly_after_one_comparison():
    asked = []
    assert choose_stepping(RUNGS, SOUND, lambda *pair: asked.append(pair) or Errors()) == RUNGS[0]
    assert len(asked) == 1 and asked[0][1].step < RUNGS[0].step / 4


@pytest.mark.parametrize("rung", range(len(RUNGS)))
def test_steps_shrink_only_until_the_holes_close(rung):
    step = RUNGS[rung].step
    assert chosen(lambda stepping: Errors(overshot=0.03 * (stepping.step > step)))[0] == step


def test_a_doubted_estimate_is_judged_against_the_most_careful_rays():
    references = []
    choose_stepping(RUNGS, SOUND, lambda _, truth: references.append(truth) or Errors(0.03))
    assert (references[-1].step, references[-1].tolerance) == (RUNGS[-1].step, 0)


def test_the_tolerance_shrinks_until_phantoms_are_few():
    def errors_of(stepping):
        return Errors(phantoms=stepping.tolerance / 2)

    assert chosen(errors_of) == (RUNGS[0].step, 0.25)
    assert chosen(errors_of, DOUBTFUL) == (RUNGS[0].step, 0.03)


def test_a_dust_keeps_its_body_only_where_the_estimate_can_be_trusted():
    assert chosen(lambda _: Errors(early=0.9))[1] == RUNGS[0].tolerance
    assert chosen(lambda _: Errors(early=0.9), DOUBTFUL)[1] == 0


def test_a_solid_does_not_swell_because_careful_rays_graze_more_of_it():
    def errors_of(stepping):
        careful = stepping.step < RUNGS[1].step
        return Errors(overshot=0.03 * (not careful), phantoms=0.16 if careful else 0.14)

    assert chosen(errors_of) == (RUNGS[2].step, 0.1)


def test_a_scenes_own_tolerance_stands():
    assert chosen(lambda _: Errors(phantoms=1), DOUBTFUL._replace(tolerance=2))[1] == 2


@pytest.mark.parametrize(
    ("overshot", "rung"),
    [
        (lambda step: 0.04 + step / 50, 0),  # grains that no stepping finds
        (lambda step: step / 10, 2),
        (lambda step: 0.5 * (step > 0.1), 4),  # an estimate that runs ten times too long
    ],
)
def test_a_dust_buys_care_only_while_it_pays(overshot, rung):
    dust = SOUND._replace(tolerance=0.45)
    assert chosen(lambda stepping: Errors(overshot(stepping.step)), dust)[0] == RUNGS[rung].step


@pytest.mark.parametrize(("maxit", "dust"), [(12, False), (250, True)])
def test_a_solid_is_a_dust_once_it_is_iterated_far_past_a_pixel(maxit, dust):
    scene = hyperbulb.change(BULB, {"formula.maxit": maxit})
    assert bool(Trust.of(compile_formula(scene), scene, 0.003).tolerance) == dust


def test_sheets_too_dear_to_find_are_given_up():
    assert chosen(lambda _: Errors(overshot=0.3, steps=1e10))[0] == RUNGS[1].step
    assert chosen(lambda _: Errors(overshot=0.3, steps=1e6))[0] == RUNGS[-1].step


def test_a_step_that_was_chosen_gives_the_same_stepping_when_it_is_set():
    for rung in RUNGS:
        pinned = hyperbulb.change(BULB, {"render.step": rung.step})
        assert ladder(compile_formula(pinned), pinned.render) == [rung]


def test_errors_are_counted_in_pixels():
    truth = np.array([5, 5, 5, 5, np.inf, np.inf, np.nan], np.float32)
    depth = np.array([5.1, 5.2, np.inf, 4, 5, np.inf, 1], np.float32)
    assert Errors.of(depth, truth, np.full(7, 0.1))[:3] == (2 / 4, 1 / 4, 2 / 4)
