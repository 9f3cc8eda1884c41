"""Levenberg-Marquardt steps for many trials side by side.

On an untimed path the crank's turn at each point is an unknown too. Each touches one point alone, so they are
eliminated from the normal equations, and put back in order after the step.
"""

import math
from dataclasses import replace

import numpy as np

from cadlink.arrays import Floats, Points, Radians
from cadlink.kernels import on_all_cores
from cadlink.synthesis.paths.model import Model, Trials

_NUDGE = 1e-7
_BATCH = 48
_LIMIT_WEIGHT = 0.5
_LONGEST_TRAVEL = math.radians(358)


def descend(model: Model, trials: Trials, steps: int, minimax: bool = False) -> tuple[Trials, Floats]:
    """The improved trials and their costs, best first. `minimax` shifts weight to the worst points as it goes."""
    batches = [trials.take(slice(start, start + _BATCH)) for start in range(0, len(trials), _BATCH)]
    results = on_all_cores(lambda batch: _descend(model, batch, steps, minimax), batches)
    costs = np.concatenate([cost for _, cost in results])
    order = np.argsort(costs, kind="stable")
    return Trials.joined([batch for batch, _ in results]).take(order), costs[order]


def in_order(turns: Radians, model: Model) -> Radians:
    """Rising turns within one revolution, with no leap that would let the tip wander between two points."""
    count, closed = turns.shape[-1], model.path.closed
    gaps = np.diff(turns, append=turns[..., :1] + math.tau) if closed else np.diff(turns)
    gaps = np.clip(gaps, 0.02 / count, 4.5 * math.tau / count)
    total = gaps.sum(axis=-1, keepdims=True)
    gaps *= (math.tau if closed else np.minimum(total, _LONGEST_TRAVEL)) / total
    placed = np.cumsum(np.insert(gaps, 0, 0, axis=-1), axis=-1)[..., :count]
    return placed + (turns - placed).mean(axis=-1, keepdims=True)


def _descend(model: Model, trials: Trials, steps: int, minimax: bool) -> tuple[Trials, Floats]:
    damping, weights = np.full(len(trials), 1e-3), np.ones(trials.turns.shape)
    with np.errstate(all="ignore"):
        misses, excess = model.residuals(trials)
        for step in range(steps):
            if minimax and step % 4 == 3:
                sizes = np.linalg.norm(misses, axis=1) + 1e-12
                weights = np.maximum(weights * np.sqrt(sizes / sizes.max(axis=1, keepdims=True)), 0.02)
                weights /= weights.mean(axis=1, keepdims=True)
            moved = _step(model, trials, weights, damping)
            new_misses, new_excess = model.residuals(moved)
            better = _cost(new_misses, new_excess, weights) < _cost(misses, excess, weights)
            misses[better], excess[better] = new_misses[better], new_excess[better]
            trials = replace(
                trials,
                values=np.where(better[:, None], moved.values, trials.values),
                turns=np.where(better[:, None], moved.turns, trials.turns),
            )
            damping = np.clip(damping * np.where(better, 0.35, 5.0), 1e-10, 10.0)
        return trials, np.sqrt(_cost(misses, excess, weights))


def _cost(misses: Points, excess: Floats, weights: Floats) -> Floats:
    squares = (weights * (np.abs(misses) ** 2).sum(axis=1)).mean(axis=1)
    return np.nan_to_num(squares + _LIMIT_WEIGHT**2 * (excess**2).sum(axis=1), nan=math.inf)


def _step(model: Model, trials: Trials, weights: Floats, damping: Floats) -> Trials:
    free, count = model.free, trials.turns.shape[1]
    # The copies are: as it is, with each free value nudged, and with every turn nudged.
    nudges = np.zeros((len(free) + 2, model.width))
    nudges[np.arange(len(free)) + 1, free] = _NUDGE
    later = np.zeros((len(free) + 2, 1))
    later[-1] = _NUDGE
    copies = Trials(
        trials.values[:, None] + nudges, trials.turns[:, None] + later, trials.signs[:, None], trials.posture[:, None]
    )
    misses, excess = model.residuals(copies)
    misses *= np.sqrt(weights / count)[:, None, None]
    flat = np.concatenate([misses.reshape(*excess.shape[:2], -1).view(float), _LIMIT_WEIGHT * excess], axis=-1)
    # The first row is the residual, so that one product gives the gradient and the normal matrix.
    flat[:, 1:] = (flat[:, 1:] - flat[:, :1]) / _NUDGE
    normal = flat[:, :-1] @ flat[:, :-1].swapaxes(1, 2)
    if untimed := model.path.turns is None:
        misses[:, 1:] = (misses[:, 1:] - misses[:, :1]) / _NUDGE
        mixed = (misses[:, :-1] * misses[:, -1:].conj()).real.sum(axis=2)
        stiffness = (np.abs(misses[:, -1]) ** 2).sum(axis=1) + (3 * damping[:, None] + 1e-5) / count
        normal -= (mixed / stiffness[:, None]) @ mixed.swapaxes(1, 2)
    normal = np.where((np.abs(normal) < 1e5).all(axis=(1, 2), keepdims=True), normal, 0.0)
    matrix = normal[:, 1:, 1:] + damping[:, None, None] * np.eye(len(free))
    change = -np.linalg.solve(matrix, normal[:, 1:, :1])
    values, turns = trials.values.copy(), trials.turns
    values[:, free] += change[..., 0]
    if untimed:
        turns = in_order(turns - (mixed[:, 0] + (mixed[:, 1:] * change).sum(axis=1)) / stiffness, model)
    return replace(trials, values=values, turns=turns)
