import numpy as np
import pytest
import scipy.linalg

from cadlink.errors import CadlinkError
from cadlink.homotopy.monodromy import complete, first_root
from cadlink.homotopy.solver import solve
from cadlink.homotopy.start_set import StartSet
from tests.small_families import Eigenpairs, Quintic


@pytest.fixture(scope="module")
def eigenpairs():
    return complete(first_root(Eigenpairs()))


def test_a_new_family_is_solved_modulo_its_symmetry(eigenpairs):
    assert len(eigenpairs.roots) == 4
    assert eigenpairs.confirmations >= 500
    rows = np.random.default_rng(3).normal(size=(4, 8))
    found = solve(eigenpairs, rows.ravel().astype(complex)).roots[:, 4]
    expected = scipy.linalg.eigvals(rows[:, :4], rows[:, 4:])
    assert np.abs(found[:, None] - expected).min(axis=0).max() < 1e-10


def test_a_search_that_is_stopped_goes_on_to_the_same_roots(eigenpairs, tmp_path):
    def stop_early(found):
        if len(found.loops) == 2:
            found.save(tmp_path / "set.npz")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        complete(first_root(Eigenpairs()), after_loop=stop_early)
    resumed = complete(StartSet.load(Eigenpairs(), tmp_path / "set.npz"))
    assert resumed.loops == eigenpairs.loops
    np.testing.assert_allclose(resumed.roots, eigenpairs.roots, rtol=1e-13)


def test_another_family_s_file_is_refused(eigenpairs, tmp_path):
    eigenpairs.save(tmp_path / "set.npz")
    with pytest.raises(CadlinkError, match="start set of quintic"):
        StartSet.load(Quintic(), tmp_path / "set.npz")
