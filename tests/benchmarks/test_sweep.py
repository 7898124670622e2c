from benchmarks.sweep import measure


def test_the_sweep_and_both_loops_give_the_same_tariffs():
    assert measure(500, 5).largest_difference < 1e-9
