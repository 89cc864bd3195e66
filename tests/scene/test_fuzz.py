from tests.scene.fuzz_loader import try_case


def test_damaged_input_is_loaded_or_refused(tmp_path):
    outcomes = [try_case(seed, tmp_path) for seed in range(400)]
    assert 40 < sum(outcomes) < 360
