"""The search that every path fit runs: many seeds on few points, then ever fewer trials on more."""

from dataclasses import replace

import numpy as np

from cadlink.synthesis.paths.descent import descend, in_order
from cadlink.synthesis.paths.model import PHASE, Model, Trials

_COARSE_ROWS = 18
_FINE_ROWS = 64


def coarse_rows(model: Model) -> np.ndarray:
    return model.path.spread_rows(_COARSE_ROWS)


def fine_rows(model: Model) -> np.ndarray:
    return model.path.spread_rows(_FINE_ROWS)


def narrow_down(model: Model, trials: Trials, keep: int) -> Trials:
    """The best trials that are not alike, from seeds for the model's own rows."""
    for steps, share in ((10, 0.3), (20, 0.3), (50, 1.0)):
        trials, _ = descend(model, trials, steps)
        trials = unlike(trials, max(2 * keep, round(share * len(trials))))
    return trials.take(slice(keep))


def unlike(trials: Trials, count: int, tolerance: float = 0.15) -> Trials:
    """The first so many, less those that repeat an earlier one."""
    shapes = np.hstack([np.delete(trials.values, PHASE, axis=1), trials.signs])
    kept: list[int] = []
    for row, shape in enumerate(shapes):
        if len(kept) < count and not (np.abs(shapes[kept] - shape).max(axis=1) < tolerance).any():
            kept.append(row)
    return trials.take(np.array(kept))


def carried_over(model: Model, trials: Trials, old_rows: np.ndarray, new_rows: np.ndarray) -> Trials:
    """Trials with turns for some of the path's rows, given turns for others."""
    path = model.path
    if path.turns is not None:
        return replace(trials, turns=np.tile(path.turns[new_rows], (len(trials), 1)))
    known = np.append(old_rows, old_rows[0] + len(path.points))
    ends = trials.turns[:, :1] + 2 * np.pi if path.closed else trials.turns[:, -1:]
    turns = np.array([np.interp(new_rows, known, each) for each in np.hstack([trials.turns, ends])])
    return replace(trials, turns=in_order(turns, model))
