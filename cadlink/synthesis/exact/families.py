"""The polynomial systems of planar synthesis, in isotropic coordinates.

A vector v and its conjugate (`v_`) are separate unknowns: a root lists the vectors, then their conjugates, and is
physical where the two halves agree. Vectors are those of the first precision point, and each further point is a row.
A row's own unknown is R, the rotation of the floating link from the first point. The papers
eliminate R; keeping it keeps the degree low, and loses several times fewer paths.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cadlink.arrays import Radians
from cadlink.homotopy.family import Complexes, Family, Mask, Number

Pair = tuple[Number, Number]
"""A vector and its conjugate."""
_ENDLESS = 1e9


def _keeps_length(link: Pair, shift: Pair, arm: Pair, rotation: Number) -> Number:
    """R·(|link + shift + (R − 1)·arm|² − |link|²) for the rotation R, written without cancellation."""
    turn = rotation - 1
    change = shift[0] + turn * arm[0]
    rotated_change_ = rotation * shift[1] - turn * arm[1]
    return (change + link[0]) * rotated_change_ + change * (rotation * link[1])


def _random_complex(rng: np.random.Generator, count: int, real: float = 1.0, imaginary: float = 1.0) -> Complexes:
    return real * rng.normal(size=count) + 1j * imaginary * rng.normal(size=count)


class PlanarFamily(Family):
    def copies(self, vectors: Complexes) -> list[Complexes]:
        """The distinct linkages that each root stands for. Both argument and results hold half a root a row."""
        return [vectors]

    def degenerate(self, roots: Complexes) -> Mask:
        """Rounding a special task's parameters brings its roots at infinity, or with no link, just within reach."""
        with np.errstate(all="ignore"):
            halves = np.split(roots[:, : self.unknowns], 2, axis=1)
            largest = np.max([np.abs(each).max(axis=1) for half in halves for each in self.copies(half)], axis=0)
        return ~((largest > 1 / _ENDLESS) & (largest < _ENDLESS))

    def physical(self, roots: Complexes) -> Mask:
        vectors, conjugates = np.split(roots[:, : self.unknowns], 2, axis=1)
        return np.all(np.isclose(vectors, conjugates.conj(), rtol=1e-9, atol=1e-11), axis=1)


class FunctionFamily(PlanarFamily):
    """A function generator with ground pivots A = 0 and B = 1.

    A rotation by θ is given as (z, z_) = exp(±iθ/2) and used as z/z_. That has length one exactly, whatever the
    rounding, so a physical root stays physical even where it is badly conditioned.
    """

    row_parameters = 4

    def parameters(self, crank_turns: Radians | Complexes, rocker_turns: Radians | Complexes) -> Complexes:
        """The rows' parameters, from each further point's angles less the first point's."""
        halves = np.column_stack([crank_turns, -crank_turns, rocker_turns, -rocker_turns]) / 2
        return (np.cos(halves) + 1j * np.sin(halves)).ravel()

    def random_parameters(self, rng: np.random.Generator) -> Complexes:
        even = 2 * np.pi * np.arange(1, self.rows + 1) / (self.rows + 1)
        return self.parameters(
            even + _random_complex(rng, self.rows, 0.5, 0.4), _random_complex(rng, self.rows, 1.2, 0.4)
        )

    def nearest_form(self, target: Complexes, start: Complexes) -> Complexes:
        pairs, start_pairs = (each[self.shared_parameters :].reshape(-1, 2) for each in (target, start))
        signs = np.where((pairs * start_pairs.conj()).real.sum(axis=1, keepdims=True) < 0, -1, 1)
        return np.concatenate([target[: self.shared_parameters], (signs * pairs).ravel()])

    @staticmethod
    def _turns(row: Sequence[Number]) -> list[Pair]:
        """Q − 1 for the crank and S − 1 for the rocker."""
        return [((z - z_) / z_, (z_ - z) / z) for z, z_ in (row[:2], row[2:])]

    def _stephenson_rows(self, vectors: Sequence[Pair], row: Sequence[Number], rotation: Number) -> list[Number]:
        """Links DG and FH keep their lengths: Eqs. 36 and 37 of Plecnik and McCarthy's wing paper."""
        (c, c_), to_d, to_f, to_g, to_h = vectors
        (q, q_), (s, s_) = self._turns(row)
        return [
            _keeps_length((c + g - 1 - d, c_ + g_ - 1 - d_), (q * c - s * d, q_ * c_ - s_ * d_), (g, g_), rotation)
            for (d, d_), (g, g_) in ((to_d, to_g), (to_f, to_h))
        ]


class FourBarFunction(FunctionFamily):
    """Five points, with the vectors AC and BD: Eq. 7 of Plecnik and McCarthy's eight-point paper."""

    name = "four-bar-5"
    unknowns = rows = 4

    def row_equations(self, unknowns: Any, shared: Any, row: Any, own: Number) -> list[Number]:
        c, d, c_, d_ = unknowns
        (q, q_), (s, s_) = self._turns(row)
        return [_keeps_length((c - 1 - d, c_ - 1 - d_), (q * c - s * d, q_ * c_ - s_ * d_), (0, 0), 1)]


class StephensonEight(FunctionFamily):
    """Eight points, with the vectors AC, BD, BF and CG. Shared parameters: |CG|², and CH/CG with its conjugate."""

    name = "stephenson2-8"
    unknowns, rows, row_unknown, shared_parameters = 8, 7, True, 3

    def shared_equations(self, unknowns: Any, shared: Any) -> list[Number]:
        return [unknowns[3] * unknowns[7] - shared[0]]

    def row_equations(self, unknowns: Any, shared: Any, row: Any, own: Number) -> list[Number]:
        vectors = list(zip(unknowns[:4], unknowns[4:], strict=True))
        return self._stephenson_rows([*vectors, (shared[1] * unknowns[3], shared[2] * unknowns[7])], row, own)

    def random_parameters(self, rng: np.random.Generator) -> Complexes:
        shape = np.array([0.5, 0.5 + 0.8j, 0.5 - 0.8j]) * np.exp(_random_complex(rng, 3, 0.5, 0.8))
        return np.concatenate([shape, super().random_parameters(rng)])


class StephensonEleven(FunctionFamily):
    """Eleven points, with the vectors AC, BD, BF, CG and CH. Three cognates, each labelled in two ways."""

    name = "stephenson2-11"
    unknowns, rows, row_unknown, symmetry = 10, 10, True, 6

    def row_equations(self, unknowns: Any, shared: Any, row: Any, own: Number) -> list[Number]:
        return self._stephenson_rows(list(zip(unknowns[:5], unknowns[5:], strict=True)), row, own)

    def fingerprints(self, roots: Complexes) -> Complexes:
        # Cognates share their crank.
        return roots[:, [0, 5]]

    def copies(self, vectors: Complexes) -> list[Complexes]:
        c, d, f, g, h = vectors.T
        third = (h * d - g * f) / (h - g)
        cognates = [
            np.column_stack([c, kept, third, 1 + kept - c - arm, other_arm * (1 + kept - c - arm) / (other_arm - arm)])
            for kept, arm, other_arm in ((d, g, h), (f, h, g))
        ]
        return [vectors, *cognates]


class FourBarPath(PlanarFamily):
    """Nine points, with the pivots A, B, C and D measured from the first point: Eq. 9 of Tsuge and McCarthy.

    A row's parameters are its point's offset from the first. Three Roberts cognates, each labelled in two ways.
    """

    name = "four-bar-path-9"
    unknowns, rows, row_unknown, row_parameters, symmetry = 8, 8, True, 2, 6

    def row_equations(self, unknowns: Any, shared: Any, row: Any, own: Number) -> list[Number]:
        a, b, c, d, a_, b_, c_, d_ = unknowns
        return [
            _keeps_length((c - a, c_ - a_), (row[0], row[1]), (c, c_), own),
            _keeps_length((d - b, d_ - b_), (row[0], row[1]), (d, d_), own),
        ]

    def random_parameters(self, rng: np.random.Generator) -> Complexes:
        return _random_complex(rng, 2 * self.rows, 0.7, 0.7)

    def fingerprints(self, roots: Complexes) -> Complexes:
        # Cognates share three ground pivots among them.
        halves = (half.T for half in np.split(roots[:, : self.unknowns], 2, axis=1))
        return np.column_stack([a + b + (a * d - b * c) / (d - c) for a, b, c, d in halves])

    def copies(self, vectors: Complexes) -> list[Complexes]:
        a, b, c, d = vectors.T
        third = (a * d - b * c) / (d - c)
        cognates = [
            np.column_stack([kept, third, kept - arm, (kept - arm) * other_arm / (other_arm - arm)])
            for kept, arm, other_arm in ((a, c, d), (b, d, c))
        ]
        return [vectors, *cognates]
