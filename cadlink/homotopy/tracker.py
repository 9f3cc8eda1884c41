"""Tracking one batch of paths on one core, and judging where they end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cadlink.arrays import Floats
from cadlink.homotopy import lanes
from cadlink.homotopy.codegen import SMALL_UNKNOWN
from cadlink.homotopy.compiler import load_kernels
from cadlink.homotopy.family import Complexes, Family, Mask
from cadlink.homotopy.lanes import StepControl

USUAL = StepControl(contraction=0.015, correction=5e-3, smallest_step=1e-8, most_steps=1_000)
CAREFUL = StepControl(contraction=2e-3, correction=3e-4, smallest_step=1e-12, most_steps=4_000, wide=True)

_LAST_STRETCH = 1e-6
_NEAR_THE_END, _FAR_OUT = 1e-3, 1e3
_NUDGE, _WIDE_NUDGE = 1e-12, 1e-13
_NEWTON_STEPS = 5


class Fate(IntEnum):
    LOST = 0
    """Stalled on the way."""
    SINGULAR = 1
    """Ran off to infinity at the very end, or ended at a root that is degenerate, or singular to working precision."""
    REGULAR = 2


@dataclass(frozen=True)
class Ends:
    points: Complexes
    fates: NDArray[np.int64]
    steps: NDArray[np.int64]

    @staticmethod
    def joined(parts: Sequence[Ends]) -> Ends:
        return Ends(*(np.concatenate([getattr(part, name) for part in parts]) for name in ("points", "fates", "steps")))

    @property
    def regular(self) -> Mask:
        return self.fates == Fate.REGULAR


def track(family: Family, starts: Complexes, route: Sequence[Complexes], control: StepControl = USUAL) -> Ends:
    """Carry roots, shape (n, size), along straight lines from the route's first parameters to its last."""
    kernels, points = load_kernels(family, control.wide), _packed(starts, control.wide)
    block = lanes.new_block(points.shape[1])
    fates, steps = np.full(len(points), Fate.LOST, dtype=np.int64), np.zeros(len(points), dtype=np.int64)
    moving = np.arange(len(points))
    for leg, (origin, target) in enumerate(pairwise(route), start=2):
        current, positions, taken = points[moving], np.ones(len(moving)), np.zeros(len(moving), dtype=np.int64)
        line = np.concatenate([target, origin - target]).astype(complex)
        lanes.follow(kernels.predict, kernels.correct, block, line, control, current, positions, taken)
        points[moving] = current
        steps[moving] += taken
        if leg == len(route):
            diverging = (positions < _NEAR_THE_END) & (np.abs(current).max(axis=1, initial=0) > _FAR_OUT)
            fates[moving[diverging | (positions < _LAST_STRETCH)]] = Fate.SINGULAR
        moving = moving[positions == 0]
    ends = _unpacked(points, control.wide)
    polished, regular = polish(family, ends[moving], route[-1], control.wide)
    ends[moving[regular]], fates[moving[regular]] = polished[regular], Fate.REGULAR
    return Ends(ends, fates, steps)


def polish(family: Family, points: Complexes, parameters: Complexes, wide: bool = False) -> tuple[Complexes, Mask]:
    """The roots near `points`, to full precision, and which of them are regular.

    Newton's method also settles on a curve of roots. So each root is nudged, and must draw the point back.
    """
    nudge = _WIDE_NUDGE if wide else _NUDGE
    with np.errstate(all="ignore"):
        roots = refine(family, points, parameters, wide)
        scales = np.abs(roots) + SMALL_UNKNOWN
        nudged = roots + nudge * scales * np.exp(1j * np.arange(family.size) ** 2)
        drift = (np.abs(refine(family, nudged, parameters, wide) - roots) / scales).max(axis=1, initial=0)
        return roots, (drift < nudge / 100) & ~family.degenerate(roots)


def refine(family: Family, points: Complexes, parameters: Complexes, wide: bool = False) -> Complexes:
    """A few steps of Newton's method from each of `points`."""
    packed, line = _packed(points, wide), np.concatenate([parameters, np.zeros(len(parameters), dtype=complex)])
    correct = load_kernels(family, wide).correct
    lanes.iterate(correct, lanes.new_block(packed.shape[1]), line, _NEWTON_STEPS, packed)
    return _unpacked(packed, wide)


def _packed(points: Complexes, wide: bool) -> Floats:
    """A copy, laid out as the kernels read it."""
    packed = np.zeros((len(points), points.shape[1] * (1 + wide)), dtype=complex)
    packed[:, :: 1 + wide] = points
    return packed.view(float)


def _unpacked(packed: Floats, wide: bool) -> Complexes:
    return np.ascontiguousarray(packed.view(complex)[:, :: 1 + wide])
