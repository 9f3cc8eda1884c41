import numpy as np
import pytest

from cadlink.errors import InputError
from cadlink.homotopy.phcpack import find_python
from cadlink.synthesis.exact.roots import Engine, start_set
from cadlink.synthesis.spherical.exact import exact_linkages
from cadlink.synthesis.spherical.families import FAMILIES
from cadlink.synthesis.spherical.regenerate import regenerate
from tests.planted_spherical import planted, turned


def problem(known, count):
    stride = 60 // (count - 1)
    return known.crank_turns[::stride], known.rocker_turns[::stride], known.ground_angle if count == 5 else None


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("count", "sets"), [(5, 5), (6, 7)])
def test_a_planted_linkage_comes_back_and_every_root_meets_the_points(seed, count, sets):
    known = planted(seed)
    crank_turns, rocker_turns, ground = problem(known, count)
    linkages, counts = exact_linkages(crank_turns, rocker_turns, ground)
    assert (counts["sets"], counts["failed"]) == (sets, 0)
    assert min(known.distance(each.pivots()) for each in linkages) < 1e-7
    for a, b, c, d in (each.pivots().values() for each in linkages):
        assert np.ptp((turned(a, c, crank_turns) * turned(b, d, rocker_turns)).sum(axis=1)) < 1e-12


@pytest.mark.parametrize("count", [5, 6])
def test_phcpack_finds_the_same_roots(count):
    try:
        find_python()
    except InputError:
        pytest.skip("phcpy is not installed")
    points = problem(planted(1), count)
    (ours, counts), (theirs, their_counts) = (
        exact_linkages(*points, engine=Engine(solver)) for solver in ("builtin", "phcpack")
    )
    assert their_counts == counts
    assert np.array(sorted(np.hstack(each).tolist() for each in theirs)) == pytest.approx(
        np.array(sorted(np.hstack(each).tolist() for each in ours)), abs=1e-8
    )


def test_the_start_sets_hold_the_papers_counts():
    assert [len(start_set(family).roots) for family in FAMILIES] == [5, 7, 61, 268]


@pytest.mark.slow
def test_monodromy_finds_the_same_counts_from_another_seed():
    assert [len(regenerate(family(), seed=7).roots) for family in FAMILIES] == [5, 7, 61, 268]
