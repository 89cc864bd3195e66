import pytest

from tests.fuzz.languages import TARGETS, accepted


@pytest.mark.parametrize("target", TARGETS)
def test_a_short_run_gives_only_results_and_our_own_errors(target):
    outcomes = [accepted(target, seed) for seed in range(200)]
    assert 40 < sum(outcomes) < 160  # both the grammar and the damage are at work
