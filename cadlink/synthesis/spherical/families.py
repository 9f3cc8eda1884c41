"""The four polynomial systems of O'Connor, Plecnik, Baskar and Joo, in the terms of `closure`.

A root lists c and d, then the cosine and sine of the ground angle if that is free, then any Lagrange multipliers.
With the ground angle given, the parameters act on `products`; with it free, on `weights`.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from cadlink.arrays import Floats
from cadlink.homotopy.family import Complexes, Family, Mask, Number
from cadlink.synthesis.spherical.closure import TERMS, products, weights

_UPPER = np.triu_indices(TERMS)
# Any generic numbers serve: two planes that fix the lengths of c and d, and two views that tell roots apart.
_PLANES = ((0.62 + 0.31j, -0.27 + 0.58j, 0.44 - 0.49j), (0.35 - 0.57j, 0.66 + 0.19j, -0.41 - 0.38j))
_VIEWS = np.exp(1j * np.outer(np.arange(1, TERMS + 1) ** 2, (0.7, 1.9)))
_VANISHING = 1e-9


def _dot(first: Sequence[Number], second: Sequence[Number]) -> Number:
    head, *rest = (one * other for one, other in zip(first, second, strict=True))
    return sum(rest, head)


def _random(rng: np.random.Generator, count: int) -> Complexes:
    return np.asarray(rng.normal(size=count) + 1j * rng.normal(size=count), dtype=complex) / 4


class SphericalFamily(Family):
    free: bool
    """Whether the ground angle is an unknown."""

    def terms(self, unknowns: Sequence[Number]) -> list[Number]:
        """What the parameters act on."""
        terms = products(unknowns[:3], unknowns[3:6])
        return weights(terms, unknowns[6], unknowns[7]) if self.free else terms

    def motionless(self, roots: Complexes) -> Mask:
        """Which roots keep C·D constant whatever the rows are, as C on A with D on B does."""
        sizes = np.linalg.norm(roots[:, :3], axis=1) * np.linalg.norm(roots[:, 3:6], axis=1)
        return np.linalg.norm(self.terms(list(roots.T)), axis=0) < _VANISHING * sizes

    def degenerate(self, roots: Complexes) -> Mask:
        return self.motionless(roots) | (np.abs(roots[:, 7]) < _VANISHING if self.free else False)

    def known_roots(self) -> Complexes:
        """Roots at all parameters, which no monodromy loop leads to."""
        return np.empty((0, self.size), dtype=complex)

    def _views(self, roots: Complexes) -> Complexes:
        return np.column_stack(self.terms(list(roots.T))) @ _VIEWS


class ExactFamily(SphericalFamily):
    """Eq. 8 to 10. A row holds the change of the features from the first point."""

    row_parameters = TERMS

    def shared_equations(self, unknowns: Sequence[Number], shared: Sequence[Number]) -> Sequence[Number]:
        planes = [_dot(unknowns[:3], _PLANES[0]) - 1, _dot(unknowns[3:6], _PLANES[1]) - 1]
        return [*planes, _dot(unknowns[6:], unknowns[6:]) - 1] if self.free else planes

    def row_equations(
        self, unknowns: Sequence[Number], shared: Sequence[Number], row: Sequence[Number], own: Number
    ) -> Sequence[Number]:
        return [_dot(self.terms(unknowns), row)]

    def random_parameters(self, rng: np.random.Generator) -> Complexes:
        return _random(rng, self.rows * TERMS)

    def fingerprints(self, roots: Complexes) -> Complexes:
        if not self.free:
            return roots
        views = self._views(roots)
        return np.column_stack([views[:, 0] / views[:, 1], roots[:, 6]])

    @staticmethod
    def parameters(changes: Floats) -> Complexes:
        """Orthonormal rows with the same span have the same roots, and are far better conditioned."""
        return np.linalg.qr(changes.T)[0].T.ravel().astype(complex)


class SphericalFive(ExactFamily):
    name = "spherical-5"
    free = False
    unknowns = 6
    rows = 4


class SphericalSix(ExactFamily):
    name = "spherical-6"
    free = True
    unknowns = 8
    rows = 5
    symmetry = 2


class CriticalFamily(SphericalFamily):
    """Eq. 23 to 26 and 44, with the coupler's arc eliminated. The parameters are the upper half of FᵀF."""

    shared_parameters = len(_UPPER[0])

    def shared_equations(self, unknowns: Sequence[Number], shared: Sequence[Number]) -> Sequence[Number]:
        c, d, terms = unknowns[:3], unknowns[3:6], self.terms(unknowns)
        entries = dict(zip(combinations_with_replacement(range(TERMS), 2), shared, strict=True))
        slopes = [_dot([entries[min(i, k), max(i, k)] for k in range(TERMS)], terms) for i in range(TERMS)]
        ground = []
        if self.free:
            cosine, sine = unknowns[6:8]
            yx, zx, xy, xz, cc, cs, sc, ss = slopes
            xy_, xz_, yx_, yy_, yz_, zx_, zy_, zz_ = products(c, d)
            by_sine = yx * yx_ - zx * zx_ - xy * xy_ + xz * xz_
            by_cosine = cc * yy_ - cs * yz_ - sc * zy_ + ss * zz_
            ground = [cosine * by_sine - sine * by_cosine, cosine * cosine + sine * sine - 1]
            # The transpose of `weights` carries the slopes back to the products.
            slopes = [-sine * xy, sine * xz, sine * yx, cosine * cc + ss, sc - cosine * cs]
            slopes += [-sine * zx, cs - cosine * sc, cosine * ss + cc]
        by_pair = dict(zip(((i, k) for i in range(3) for k in range(3) if i or k), slopes, strict=True))
        along_c, along_d = [-unknowns[-2] * each for each in c], [-unknowns[-1] * each for each in d]
        for (i, k), slope in by_pair.items():
            along_c[i], along_d[k] = along_c[i] + slope * d[k], along_d[k] + slope * c[i]
        return [*along_c, *along_d, _dot(c, c) - 1, _dot(d, d) - 1, *ground]

    def random_parameters(self, rng: np.random.Generator) -> Complexes:
        return _random(rng, self.shared_parameters)

    def fingerprints(self, roots: Complexes) -> Complexes:
        return np.column_stack([self._views(roots) ** 2, roots[:, [0, 3]] ** 2, roots[:, 6 : 6 + self.free]])

    @staticmethod
    def parameters(factor: Floats) -> Complexes:
        sums = factor.T @ factor
        return (sums[_UPPER] * (TERMS / np.trace(sums))).astype(complex)


class CriticalGivenAxes(CriticalFamily):
    name = "spherical-critical-given"
    free = False
    unknowns = 8
    symmetry = 4

    def degenerate(self, roots: Complexes) -> Mask:
        """The motionless linkage is a regular minimum here, and the check of the indices needs it."""
        return np.zeros(len(roots), dtype=bool)

    def known_roots(self) -> Complexes:
        return np.array([[1, 0, 0, 1, 0, 0, 0, 0]], dtype=complex)


class CriticalFreeAxes(CriticalFamily):
    name = "spherical-critical-free"
    free = True
    unknowns = 10
    symmetry = 8


FAMILIES: tuple[type[SphericalFamily], ...] = (SphericalFive, SphericalSix, CriticalGivenAxes, CriticalFreeAxes)
