"""Telling which of many roots are the same, in n log n time."""

import numpy as np
from numpy.typing import NDArray

from cadlink.homotopy.family import Complexes

_SAME = 1e-9
_SMALL = 1e-3


def first_equal(values: Complexes, tolerance: float = _SAME) -> NDArray[np.intp]:
    """For each row of `values`, the index of the first row that equals it to a relative tolerance."""
    scales = np.abs(values) + _SMALL
    # Equal rows have nearly equal keys, so only close neighbours in the keys' order need comparing.
    keys = ((values / scales) * np.exp(1j * np.arange(1, values.shape[1] + 1))).real.mean(axis=1)
    order = np.argsort(keys, kind="stable")
    first, candidates = np.arange(len(values)), np.arange(len(values))
    for distance in range(1, len(values)):
        candidates = candidates[candidates + distance < len(values)]
        candidates = candidates[keys[order[candidates + distance]] - keys[order[candidates]] <= 2 * tolerance]
        if not len(candidates):
            break
        left, right = order[candidates], order[candidates + distance]
        same = (np.abs(values[left] - values[right]) <= tolerance * scales[left]).all(axis=1)
        np.minimum.at(first, np.maximum(left, right)[same], np.minimum(left, right)[same])
    return first


def distinct(values: Complexes, tolerance: float = _SAME) -> NDArray[np.intp]:
    """The index of one row for each different value: the first, in order."""
    return np.flatnonzero(first_equal(values, tolerance) == np.arange(len(values)))
