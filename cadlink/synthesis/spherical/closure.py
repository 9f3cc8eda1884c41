"""The loop closure C·D = constant, split into what the rows give and what the linkage gives.

The crank's axis c is written in a frame whose x is A, and the rocker's axis d in one whose x is B. Both frames have
A × B as their z. Then C·D is a constant plus `weights · features`, with eight terms.
"""

import math
from collections.abc import Sequence

import numpy as np

from cadlink.arrays import Floats, Radians
from cadlink.homotopy.family import Number

TERMS = 8


def features(crank_turns: Radians, rocker_turns: Radians) -> Floats:
    """Shape (n, 8)."""
    crank, rocker = ([np.cos(turns), np.sin(turns)] for turns in (crank_turns, rocker_turns))
    return np.column_stack([*crank, *rocker, *(one * other for one in crank for other in rocker)])


def products(c: Sequence[Number], d: Sequence[Number]) -> list[Number]:
    """Each component of c times each of d, but for the two along the ground axes, whose product never varies."""
    return [c[i] * d[k] for i in range(3) for k in range(3) if i or k]


def weights(terms: Sequence[Number], cosine: Number, sine: Number) -> list[Number]:
    """From `products`, and the cosine and sine of the ground angle."""
    xy, xz, yx, yy, yz, zx, zy, zz = terms
    alone = [sine * yx, -sine * zx, -sine * xy, sine * xz]
    return [*alone, cosine * yy + zz, zy - cosine * yz, yz - cosine * zy, cosine * zz + yy]


def weight_matrix(ground_angle: float) -> Floats:
    """`weights` as a matrix, at a ground angle in radians."""
    return np.array(weights(list(np.eye(TERMS)), math.cos(ground_angle), math.sin(ground_angle)))


def residual_factor(table: Floats) -> Floats:
    """F, of at most eight rows, for which the least-squares objective is |F · weights|² / 2.

    The best coupler arc is the mean of C·D, so the objective sums the features less their means.
    """
    return np.asarray(np.linalg.qr(table - table.mean(axis=0), mode="r"), dtype=float)
