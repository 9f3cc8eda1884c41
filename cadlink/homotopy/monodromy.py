"""Finding all of a family's roots from one, by carrying known roots around random loops of parameters."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cadlink.errors import CadlinkError
from cadlink.homotopy.checkpoint import Checkpoint
from cadlink.homotopy.family import Complexes, Family
from cadlink.homotopy.matching import distinct
from cadlink.homotopy.start_set import Loop, StartSet
from cadlink.homotopy.tracker import CAREFUL, USUAL, Ends, track
from cadlink.homotopy.workers import Batch, Threads, Workers, track_all
from cadlink.progress import Progress, silent

_QUIET_LOOPS = 3
_FEWEST_CONFIRMATIONS = 500
_MOST_LOOPS = 1000
_SEEDING_TRIES = 50


def first_root(family: Family, seed: int = 0) -> StartSet:
    """A start set of one root."""
    rng = np.random.default_rng(seed)
    parameters = family.random_parameters(rng)
    for _ in range(_SEEDING_TRIES):
        root, own_parameters = _any_solved_system(family, rng)
        ends = track(family, root[None], [own_parameters, parameters], CAREFUL)
        if ends.regular[0]:
            return StartSet(family, parameters, ends.points, seed, ())
    raise CadlinkError(f"No regular root of {family.name} was found. Check that its equations are independent.")


def complete(
    start: StartSet,
    workers: Workers | None = None,
    progress: Progress = silent,
    checkpoint: Checkpoint | None = None,
    after_loop: Callable[[StartSet], None] | None = None,
) -> StartSet:
    """Send every known root around fresh loops, until several loops in a row bring back nothing new.

    Each loop depends only on the seed and its number, so a search can go on from any set that `after_loop` saw.
    """
    while not _settled(start):
        start = after_one_loop(start, workers or Threads(), progress, checkpoint)
        if after_loop:
            after_loop(start)
        if checkpoint:
            checkpoint.discard()
    return start


def after_one_loop(
    start: StartSet, workers: Workers, progress: Progress = silent, checkpoint: Checkpoint | None = None
) -> StartSet:
    family, stage = start.family, f"Loop {len(start.loops) + 1}"
    rng = np.random.default_rng([start.seed, len(start.loops), 1])
    route = [start.parameters, family.random_parameters(rng), family.random_parameters(rng), start.parameters]
    ends = track_all(Batch(family, start.roots, route, USUAL), workers, stage, progress, checkpoint)
    # A badly conditioned root is found only by the paths that are hard to track.
    hard = Batch(family, start.roots[~ends.regular], route, CAREFUL)
    ends = Ends.joined([ends, track_all(hard, workers, f"{stage}, lost paths", progress, checkpoint)])
    roots = np.concatenate([start.roots, ends.points[ends.regular]])
    roots = roots[distinct(family.fingerprints(roots))]
    loop = Loop(len(start.roots), int(ends.regular.sum()), len(roots) - len(start.roots))
    return replace(start, roots=roots, loops=(*start.loops, loop))


def _settled(start: StartSet) -> bool:
    quiet = not any(loop.new for loop in start.loops[-_QUIET_LOOPS:])
    enough = start.confirmations >= _FEWEST_CONFIRMATIONS and len(start.loops) >= _QUIET_LOOPS
    return (quiet and enough) or len(start.loops) >= _MOST_LOOPS


def _any_solved_system(family: Family, rng: np.random.Generator) -> tuple[Complexes, Complexes]:
    """A root and its parameters, by short Gauss-Newton steps on both together from a random guess."""
    guess = rng.normal(size=family.size) + 1j * rng.normal(size=family.size)
    both = np.concatenate([guess, family.random_parameters(rng)])
    nudge, longest_step = 1e-7, 0.5
    for _ in range(100):
        points = np.column_stack([both, both[:, None] + nudge * np.eye(len(both))])
        values = np.array(family.equations(points[: family.size], points[family.size :]))
        step = np.linalg.lstsq((values[:, 1:] - values[:, :1]) / nudge, -values[:, 0])[0]
        both += step * longest_step / max(float(np.linalg.norm(step)), longest_step)
    return both[: family.size], both[family.size :]
