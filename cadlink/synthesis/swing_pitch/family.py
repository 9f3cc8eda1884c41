"""The seven-position SS problem: a point on each of two bodies, such that their distance never changes."""

from collections.abc import Sequence

import numpy as np

from cadlink.arrays import Transform
from cadlink.homotopy.family import Complexes, Family, Mask, Number

_ROW = (4, 4)


class SphereSphere(Family):
    """A root is the two points, a and b, each in its own body's frame.

    The squared distance less that of the first position is bilinear in (a, 1) and (b, 1): Eq. 13 of Wang and McCarthy.
    Six such forms have 20 common roots, which is also Innocenti's count for rigid bodies. So a row's parameters are
    simply the 16 coefficients of its form.
    """

    name = "sphere-sphere-7"
    unknowns = 6
    rows = 6
    row_parameters = 16

    def row_equations(
        self, unknowns: Sequence[Number], shared: Sequence[Number], row: Sequence[Number], own: Number
    ) -> Sequence[Number]:
        a, b = unknowns[:3], unknowns[3:]
        m = [row[i] * b[0] + row[i + 1] * b[1] + row[i + 2] * b[2] + row[i + 3] for i in range(0, 16, 4)]
        return [m[0] * a[0] + m[1] * a[1] + m[2] * a[2] + m[3]]

    def random_parameters(self, rng: np.random.Generator) -> Complexes:
        count = self.rows * self.row_parameters
        return np.asarray(rng.normal(size=count) + 1j * rng.normal(size=count), complex) / 4

    def degenerate(self, roots: Complexes) -> Mask:
        """With b at its body's origin, there is no lever. Rounding can also leave a root just short of infinity."""
        return (np.abs(roots[:, 3:]).max(axis=1, initial=0) < 1e-7) | (np.abs(roots).max(axis=1, initial=0) > 1e9)

    def parameters(self, first: Transform, second: Transform) -> Complexes:
        """From the two bodies' seven positions, shape (7, 4, 4) each."""
        relative = np.linalg.inv(first) @ second
        turn, shift = relative[:, :3, :3], relative[:, :3, 3]
        forms = np.zeros((len(relative), *_ROW))
        forms[:, :3, :3], forms[:, :3, 3] = -turn, -shift
        forms[:, 3, :3], forms[:, 3, 3] = np.einsum("ni,nij->nj", shift, turn), (shift**2).sum(axis=1) / 2
        changes = (forms[1:] - forms[0]).reshape(self.rows, -1)
        return (changes / np.maximum(np.linalg.norm(changes, axis=1, keepdims=True), 1e-300)).astype(complex).ravel()

    def random_wing_parameters(self, rng: np.random.Generator) -> Complexes:
        """Generic among those of a crank that turns about its z axis, and a wing whose x axis swings square to it.

        Two lines of roots then make no linkage: the wing's origin with any point of the crank's axis, and any point of
        the spar with the crank's axis at infinity. Six of the 20 paths end on them.
        """
        forms = self.random_parameters(rng).reshape(self.rows, *_ROW)
        forms[:, 2:, 3] = forms[:, 2, 0] = 0
        return forms.ravel()
