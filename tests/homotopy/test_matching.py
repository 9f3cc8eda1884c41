import numpy as np

from cadlink.homotopy.matching import distinct, first_equal
from tests.small_families import complex_normal


def test_copies_are_matched_at_any_size():
    rng = np.random.default_rng(0)
    values = complex_normal(rng, 5000, 3) * 10.0 ** rng.uniform(-4, 8, (5000, 1))
    picks = rng.integers(0, 5000, 3000)
    copies = values[picks] * (1 + 1e-12 * complex_normal(rng, 3000, 3))
    assert first_equal(np.vstack([values, copies])).tolist() == [*range(5000), *picks]


def test_rows_that_differ_in_one_late_digit_stay_apart():
    values = np.ones((100, 4), dtype=complex)
    values[:, 2] += 1e-8 * np.arange(100)
    assert len(distinct(values)) == 100


def test_no_rows():
    assert not len(distinct(np.empty((0, 2), dtype=complex)))
