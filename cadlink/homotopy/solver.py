"""Every root at given parameters, by one parameter homotopy from a start set."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cadlink.homotopy.checkpoint import Checkpoint
from cadlink.homotopy.compiler import prepare
from cadlink.homotopy.family import Complexes, Mask
from cadlink.homotopy.lanes import LANES, StepControl
from cadlink.homotopy.matching import distinct, first_equal
from cadlink.homotopy.start_set import StartSet
from cadlink.homotopy.tracker import CAREFUL, USUAL, Ends, Fate
from cadlink.homotopy.workers import Batch, Threads, Workers, track_all
from cadlink.progress import Progress, silent

_BENDS = (0.01, 0.02, 0.04, 0.06, 0.1, 0.15, 0.2, 0.3)
_FEW_PATHS = 5_000
_DETOURS = 2
_FEWEST_RETRY_STEPS = 200_000
_RETRIES_AT_ONCE = 4096
_MOST_RETRY_STEPS = 10_000
"""For one path, where few share the budget."""


@dataclass(frozen=True)
class Solution:
    """`paths` is the number of roots, plus `singular`, plus `failed`. None of them counts symmetric copies."""

    roots: Complexes
    """One regular root of each symmetric set, shape (n, size)."""
    paths: int
    singular: int
    """Paths that reach the target at infinity or at a root that is not regular, as some do on a special task."""
    failed: int
    """Paths still lost, or merged with another, after all retries."""
    retracked: int
    seed: int


def solve(
    start: StartSet,
    target: Complexes,
    seed: int = 0,
    workers: Workers | None = None,
    progress: Progress = silent,
    checkpoint: Checkpoint | None = None,
) -> Solution:
    """Track every start root to `target`. The seed picks the routes of the retries; the workers change nothing."""
    paths = len(start.roots)
    prepare(start.family, progress)
    run = _Run(start, start.family.nearest_form(target, start.parameters), workers or Threads(), progress, checkpoint)
    rng = np.random.default_rng(seed)
    ends, retracked = run.straight()
    singular = run.bent(ends, rng)
    # A far route pairs starts with ends afresh, so it needs every path, which only a small family can afford.
    for _ in range(_DETOURS if paths <= _FEW_PATHS else 0):
        if run.missing > singular:
            run.track("Retracking by a detour", np.arange(paths), [start.family.random_parameters(rng)], USUAL)
    singular = min(singular, run.missing)
    return Solution(run.roots, paths, singular, run.missing - singular, retracked, seed)


class _Run:
    """The passes of one solve, and every different root that any of them has reached."""

    def __init__(
        self, start: StartSet, target: Complexes, workers: Workers, progress: Progress, checkpoint: Checkpoint | None
    ) -> None:
        self._start, self._family, self._target = start, start.family, target
        self._workers, self._progress, self._checkpoint = workers, progress, checkpoint
        self._retry_steps = 0
        self.roots = start.roots[:0]

    @property
    def missing(self) -> int:
        return max(len(self._start.roots) - len(self.roots), 0)

    def track(
        self, stage: str, paths: NDArray[np.intp], waypoints: list[Complexes], control: StepControl
    ) -> tuple[Ends, Mask]:
        """The paths' ends, and which of them brought a new root."""
        route = [self._start.parameters, *waypoints, self._target]
        batch = Batch(self._family, self._start.roots[paths], route, control)
        ends = track_all(batch, self._workers, stage, self._progress, self._checkpoint)
        arrivals = np.flatnonzero(ends.regular)
        kept = distinct(
            np.concatenate([self._family.fingerprints(each) for each in (self.roots, ends.points[arrivals])])
        )
        new = arrivals[kept[kept >= len(self.roots)] - len(self.roots)]
        if len(new):
            self.roots = np.concatenate([self.roots, ends.points[new]])
        return ends, np.isin(np.arange(len(paths)), new)

    def straight(self) -> tuple[Ends, int]:
        """All paths along the line, then the doubtful ones again with more care. Also how many those were.

        A path that is put right can land on the root of one that had jumped unnoticed, so this repeats.
        """
        ends, _ = self.track("Tracking paths", np.arange(len(self._start.roots)), [], USUAL)
        # On a nearly degenerate task, thousands of paths would fail slowly on every route.
        self._retry_steps = max(int(ends.steps.sum()) // 3, _FEWEST_RETRY_STEPS)
        careful = np.zeros(len(ends.fates), dtype=bool)
        while self._worth_retrying and len(paths := np.flatnonzero(self._doubtful(ends) & ~careful)):
            paths = paths[:_RETRIES_AT_ONCE]
            again, _ = self._retry("Retracking lost and merged paths", paths, [])
            ends.points[paths], ends.fates[paths], careful[paths] = again.points, again.fates, True
        return ends, int(careful.sum())

    def bent(self, straight: Ends, rng: np.random.Generator) -> int:
        """The paths that are still doubtful, by other routes. Returns how many paths end as singular."""
        singular = straight.fates == Fate.SINGULAR
        paths = np.flatnonzero(self._doubtful(straight) & ~singular)[:_RETRIES_AT_ONCE]
        for waypoint in self._waypoints(rng):
            if not len(paths) or not self._worth_retrying or self.missing <= singular.sum():
                break
            ends, is_new = self._retry("Retracking by other routes", paths, [waypoint])
            singular[paths] = ends.fates == Fate.SINGULAR
            paths = paths[~(is_new | singular[paths])]
        return int(singular.sum())

    @property
    def _worth_retrying(self) -> bool:
        return self.missing > 0 and self._retry_steps > 0

    def _retry(self, stage: str, paths: NDArray[np.intp], waypoints: list[Complexes]) -> tuple[Ends, Mask]:
        share = min(self._retry_steps // len(paths), _MOST_RETRY_STEPS)
        control = CAREFUL._replace(most_steps=max(share, CAREFUL.most_steps))
        ends, is_new = self.track(stage, paths, waypoints, control)
        # One long path costs as much as all lanes full of them.
        self._retry_steps -= int(max(ends.steps.sum(), LANES * ends.steps.max()))
        return ends, is_new

    def _waypoints(self, rng: np.random.Generator) -> Iterator[Complexes]:
        """To either side of the line, and ever further. Near it, most paths keep their ends but miss their trouble."""
        middle = (self._start.parameters + self._target) / 2
        for bend in _BENDS:
            aside = bend * (self._family.random_parameters(rng) - middle)
            yield middle + aside
            yield middle - aside

    def _doubtful(self, ends: Ends) -> Mask:
        """Paths with no regular end, and those that share one: of two, there is no telling which has jumped."""
        first = first_equal(self._family.fingerprints(ends.points[ends.regular]))
        doubtful = ~ends.regular
        doubtful[ends.regular] = np.bincount(first)[first] > 1
        return doubtful
