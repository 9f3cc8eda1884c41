"""Every critical point of the least-squares problem, classified by the Hessian of its Lagrangian."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, null_space

from cadlink.arrays import Floats, Radians
from cadlink.homotopy.family import Complexes
from cadlink.progress import Progress, silent
from cadlink.synthesis.exact.roots import BUILT_IN, Engine, counts, find_roots
from cadlink.synthesis.spherical.closure import features, products, residual_factor, weight_matrix, weights
from cadlink.synthesis.spherical.design import Axes
from cadlink.synthesis.spherical.families import CriticalFreeAxes, CriticalGivenAxes

_REAL = 1e-7


@dataclass(frozen=True)
class CriticalPoint:
    axes: Axes
    coupler_cosine: float
    objective: float
    curvatures: Floats
    """The projected Hessian's eigenvalues, rising."""
    directions: Floats
    """A unit row for each curvature: the change of C, of D, of C·D, and of the ground angle if that is free."""

    @property
    def index(self) -> int:
        """How many directions lead downhill."""
        return int((self.curvatures < 0).sum())


@dataclass(frozen=True)
class CriticalPoints:
    points: list[CriticalPoint]
    """The real ones by rising objective, without the degenerate one."""
    counts: dict[str, int]


def critical_points(
    crank_turns: Radians,
    rocker_turns: Radians,
    ground_angle: float | None,
    source: str = "The task",
    seed: int = 0,
    engine: Engine = BUILT_IN,
    progress: Progress = silent,
) -> CriticalPoints:
    """Angles are in radians, and the axes are those at zero turns. `source` names the task in messages."""
    sums = _Sums.of(features(crank_turns, rocker_turns))
    family = CriticalFreeAxes() if ground_angle is None else CriticalGivenAxes()
    factor = sums.factor if ground_angle is None else sums.factor @ weight_matrix(ground_angle)
    solution = find_roots(type(family), family.parameters(factor), source, seed, engine, progress)
    moving = solution.roots[~family.motionless(solution.roots)]
    real = moving[np.abs(moving[:, :-2].imag).max(axis=1, initial=0) < _REAL]
    points = [sums.classified(_axes(root, ground_angle), family.free) for root in real]
    tally = counts(family, solution, len(points))
    tally |= {"sets": len(solution.roots), "real_sets": len(points), "minima": sum(not each.index for each in points)}
    if not family.free:
        # The Euler characteristic of two projective planes is 1. The degenerate linkage is a minimum.
        tally["index_sum"] = 1 + sum((-1) ** each.index for each in points)
    return CriticalPoints(sorted(points, key=lambda each: each.objective), tally)


def _axes(root: Complexes, ground_angle: float | None) -> Axes:
    values = root.real
    angle = math.atan2(values[7], values[6]) if ground_angle is None else ground_angle
    return Axes(values[:3], values[3:6], angle).canonical()


@dataclass(frozen=True)
class _Sums:
    """All that the objective needs of the rows."""

    factor: Floats
    mean: Floats
    rows: int

    @staticmethod
    def of(table: Floats) -> "_Sums":
        return _Sums(residual_factor(table), table.mean(axis=0), len(table))

    def residuals(self, at: np.ndarray) -> np.ndarray:
        """Nine rows whose squares sum as those of Eq. 16 do. `at` has the rows C, D, C·D and the ground angle."""
        cosine, sine = np.cos(at[7]), np.sin(at[7])
        d = [cosine * at[3] + sine * at[4], cosine * at[4] - sine * at[3], at[5]]
        terms = np.array(weights(products(list(at[:3]), d), cosine, sine))
        mean_miss = cosine * at[0] * d[0] + self.mean @ terms - at[6]
        return np.vstack([self.factor @ terms, math.sqrt(self.rows) * mean_miss])

    def classified(self, axes: Axes, free: bool) -> CriticalPoint:
        """Sec. 6.1, but with the curvature of the two unit spheres, which the multipliers carry."""
        c, d = (axes.pivots()[name] for name in "CD")
        at = np.array([*c, *d, 0.0, axes.ground_angle])
        at[6] = self.residuals(at[:, None])[-1, 0] / math.sqrt(self.rows)
        misses, size = self.residuals(at[:, None])[:, 0], 7 + free
        steps, nudge = np.eye(8)[:, :size], 1e-5

        def jacobian(point: Floats) -> Floats:
            return self.residuals(point[:, None] + 1e-30j * steps).imag * 1e30

        # Only the small term, which the misses multiply, comes from differences.
        bends = [misses @ (jacobian(at + nudge * step) - jacobian(at - nudge * step)) / (2 * nudge) for step in steps.T]
        slopes = jacobian(at)
        gradient = misses @ slopes
        multipliers = np.repeat([gradient[:3] @ c, gradient[3:6] @ d, 0.0], [3, 3, size - 6])
        hessian = slopes.T @ slopes + np.array(bends) - np.diag(multipliers)
        tangents = block_diag(null_space(c[None]), null_space(d[None]), np.eye(size - 6))
        curvatures, directions = np.linalg.eigh(tangents.T @ hessian @ tangents)
        return CriticalPoint(axes, float(at[6]), float(misses @ misses / 2), curvatures, (tangents @ directions).T)
