from dataclasses import replace

import numpy as np
import pytest

from cadlink.homotopy import checkpoint, solver
from cadlink.homotopy.matching import distinct
from cadlink.homotopy.start_set import StartSet
from cadlink.homotopy.tracker import USUAL, Fate
from cadlink.homotopy.workers import Threads
from cadlink.synthesis.exact.families import FourBarPath
from cadlink.synthesis.exact.roots import start_set
from tests.small_families import Quintic


@pytest.fixture(scope="module")
def task():
    start = start_set(FourBarPath)
    target = start.family.random_parameters(np.random.default_rng(7))
    return start, target, solver.solve(start, target)


def same_roots(family, first, second):
    both = family.fingerprints(np.vstack([first, second]))
    return len(first) == len(second) == len(distinct(both))


@pytest.mark.parametrize("cores", [1, 3, 7])
def test_any_number_of_cores_gives_the_same_bits(task, cores):
    start, target, solution = task
    assert np.array_equal(solver.solve(start, target, workers=Threads(cores)).roots, solution.roots)


def test_paths_that_a_reckless_first_pass_loses_or_merges_are_recovered(task, monkeypatch):
    start, target, solution = task
    monkeypatch.setattr(solver, "USUAL", USUAL._replace(contraction=0.12, correction=0.3, most_steps=90))
    again = solver.solve(start, target)
    assert again.retracked > 30
    assert again.failed == 0
    assert same_roots(start.family, again.roots, solution.roots)


def test_a_line_through_a_branch_point_is_left_for_another_route():
    ones = np.array([-1, 0, 0, 0, 0], dtype=complex)
    start = StartSet(Quintic(), ones, np.exp(2j * np.pi * np.arange(5) / 5)[:, None], 0, ())
    solution = solver.solve(start, -2 * ones)
    assert (solution.retracked, solution.failed, len(solution.roots)) == (5, 0, 5)
    np.testing.assert_allclose(solution.roots**5, -2)


def test_what_stays_lost_is_reported(task):
    start, target, _ = task

    def losing_large_roots(batch):
        ends = batch.run()
        return replace(ends, fates=np.where(np.abs(ends.points[:, 8]) > 3, Fate.LOST, ends.fates))

    solution = solver.solve(start, target, workers=Threads(track=losing_large_roots))
    assert solution.failed > 0
    assert len(solution.roots) + solution.singular + solution.failed == solution.paths == 1442


def test_a_stopped_run_resumes_and_then_clears_its_checkpoint(task, tmp_path, monkeypatch):
    start, target, solution = task
    monkeypatch.setattr(checkpoint, "cache_folder", lambda: tmp_path)

    def interrupt(stage, done, total):
        if done > 800:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), checkpoint.resumable() as first:
        solver.solve(start, target, progress=interrupt, checkpoint=first)
    files = sorted(tmp_path.glob("checkpoints/*"))
    files[0].write_bytes(files[0].read_bytes()[:999])
    reports = []
    with checkpoint.resumable() as second:
        resumed = solver.solve(start, target, progress=lambda *report: reports.append(report), checkpoint=second)
    assert "resumed" in reports[0][0]
    assert 500 < reports[0][1] < 800
    assert np.array_equal(resumed.roots, solution.roots)
    assert not list(tmp_path.glob("checkpoints/*"))
