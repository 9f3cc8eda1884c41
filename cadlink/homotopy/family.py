"""A family of polynomial systems: all that the engine needs to know about a problem."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Complexes = NDArray[np.complex128]
Mask = NDArray[np.bool_]
Number = Any
"""Anything with +, − and ×: an array, a polynomial, or a value in a kernel that is being generated."""


class Family(ABC):
    """A square system with parameters, written once in plain arithmetic.

    The engine derives the Jacobian, the compiled kernels and PHCpack's input from the two equation methods.
    They may add, subtract, multiply and take whole powers, and divide by what depends on no unknown.

    Most synthesis problems repeat one equation for each row of a table: that is `row_equations`.
    With `row_unknown`, each row has two equations and one unknown of its own, which costs little.
    Any other equation goes in `shared_equations`.

    A root lists the shared unknowns, then each row's own. Parameters list the shared ones, then each row's.
    Scale the problem so that both are of order one.
    """

    name: str
    unknowns: int
    rows: int = 0
    row_unknown: bool = False
    shared_parameters: int = 0
    row_parameters: int = 0
    symmetry: int = 1
    """How many roots each tracked root stands for."""

    def shared_equations(self, unknowns: Sequence[Number], shared: Sequence[Number]) -> Sequence[Number]:
        """The `unknowns − rows` equations that belong to no row."""
        return ()

    def row_equations(
        self, unknowns: Sequence[Number], shared: Sequence[Number], row: Sequence[Number], own: Number
    ) -> Sequence[Number]:
        """One row's equation, or its two equations if it has an unknown of its `own`."""
        return ()

    @abstractmethod
    def random_parameters(self, rng: np.random.Generator) -> Complexes:
        """Generic complex parameters, about as large as a task's."""

    def nearest_form(self, target: Complexes, start: Complexes) -> Complexes:
        """Of all the parameters that give `target`'s system, those nearest to `start`."""
        return target

    def fingerprints(self, roots: Complexes) -> Complexes:
        """Values, shape (n, k), that symmetric copies share and other roots do not."""
        return roots

    def degenerate(self, roots: Complexes) -> Mask:
        """Which roots solve the equations but not the problem, shape (n,)."""
        return np.zeros(len(roots), dtype=bool)

    def with_row_unknowns(self, shared_unknowns: Complexes, parameters: Complexes) -> Complexes:
        """Whole roots from their shared unknowns, which is all that a start set stores.

        This serves a family whose two row equations are quadratic in the row's own unknown.
        """
        if not self.row_unknown:
            return shared_unknowns
        unknowns, shared = list(shared_unknowns.T), list(parameters[: self.shared_parameters])
        columns = []
        for row in self.table(parameters):
            low, constant, high = (np.array(self.row_equations(unknowns, shared, row, own)) for own in (-1, 0, 1))
            linear, square = (high - low) / 2, (high + low) / 2 - constant
            with np.errstate(all="ignore"):
                columns.append(
                    (constant[0] * square[1] - constant[1] * square[0])
                    / (linear[1] * square[0] - linear[0] * square[1])
                )
        return np.column_stack([shared_unknowns, *columns])

    @property
    def size(self) -> int:
        """The length of a root."""
        return self.unknowns + self.rows * self.row_unknown

    def table(self, parameters: Sequence[Number] | Complexes) -> list[Any]:
        """Each row's parameters."""
        starts = (self.shared_parameters + row * self.row_parameters for row in range(self.rows))
        return [parameters[start : start + self.row_parameters] for start in starts]

    def equations(self, root: Any, parameters: Any) -> list[Number]:
        """Every equation's value."""
        unknowns, shared = root[: self.unknowns], parameters[: self.shared_parameters]
        values = list(self.shared_equations(unknowns, shared))
        for index, row in enumerate(self.table(parameters)):
            own = root[self.unknowns + index] if self.row_unknown else None
            values += self.row_equations(unknowns, shared, row, own)
        return values
