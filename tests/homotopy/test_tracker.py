import numpy as np
import pytest

from cadlink.homotopy.family import Family
from cadlink.homotopy.tracker import Fate, polish, track
from cadlink.synthesis.exact.families import FourBarPath
from cadlink.synthesis.exact.roots import start_set
from tests.small_families import Quintic, complex_normal

ROOTS_OF_UNITY = np.exp(2j * np.pi * np.arange(5) / 5)[:, None]
CYCLOTOMIC = np.array([-1, 0, 0, 0, 0], dtype=complex)


def coefficients(roots):
    return np.poly(roots)[:0:-1].astype(complex)


@pytest.mark.parametrize("seed", range(10))
def test_paths_end_at_the_companion_matrix_s_eigenvalues(seed):
    target = complex_normal(np.random.default_rng(seed), 5)
    ends = track(Quintic(), ROOTS_OF_UNITY, [CYCLOTOMIC, target])
    assert ends.regular.all()
    np.testing.assert_allclose(np.sort(ends.points[:, 0]), np.sort(np.roots([1, *target[::-1]])), rtol=1e-12)


def test_a_loop_round_a_branch_point_permutes_the_roots():
    route = [CYCLOTOMIC * 1j**quarter for quarter in range(5)]
    np.testing.assert_allclose(track(Quintic(), ROOTS_OF_UNITY, route).points, np.roll(ROOTS_OF_UNITY, -1), atol=1e-15)


def test_a_double_root_is_singular_and_its_neighbours_are_not():
    ends = track(Quintic(), ROOTS_OF_UNITY, [CYCLOTOMIC, coefficients([1j, 1j, 2, -1 + 1j, 0.5])])
    assert sorted(ends.fates) == [Fate.SINGULAR] * 2 + [Fate.REGULAR] * 3


def test_clustered_roots_come_out_to_the_last_bit():
    # These coefficients are exact, and a residual in plain doubles would leave only six digits of the roots.
    roots = np.array([1, 1 + 2.0**-16, 1 - 2.0**-16, 2, -3])
    polished, regular = polish(Quintic(), roots[:, None] + 1e-8j, coefficients(roots))
    assert regular.all()
    np.testing.assert_allclose(polished[:, 0], roots, rtol=0, atol=1e-15)


def test_a_start_that_is_no_root_is_lost_and_spoils_no_other_lane():
    starts = np.vstack([[[np.nan]], ROOTS_OF_UNITY, [[np.inf]], [[0.3]]])
    ends = track(Quintic(), starts, [CYCLOTOMIC, CYCLOTOMIC * (2 + 1j)])
    assert ends.fates.tolist() == [Fate.LOST] + [Fate.REGULAR] * 5 + [Fate.LOST] * 2


def test_a_point_on_a_curve_of_roots_is_not_regular():
    class Circles(Family):
        name, unknowns, shared_parameters = "circles", 2, 1

        def shared_equations(self, unknowns, shared):
            circle = unknowns[0] ** 2 + unknowns[1] ** 2 - 1
            return [circle * (unknowns[0] - 3), circle * (unknowns[1] - shared[0])]

        def random_parameters(self, rng):
            return complex_normal(rng, 1)

    angles = np.linspace(0.1, 6, 50)
    points = np.vstack([[3, 2], np.column_stack([np.cos(angles), np.sin(angles)])])
    assert polish(Circles(), points, np.array([2 + 0j]))[1].tolist() == [True] + [False] * 50


def test_a_path_ends_at_the_same_bits_in_any_lane():
    start = start_set(FourBarPath)
    route = [start.parameters, start.family.random_parameters(np.random.default_rng(1))]
    forward, backward = (track(start.family, start.roots[:50][::order], route) for order in (1, -1))
    assert np.array_equal(forward.points, backward.points[::-1])
