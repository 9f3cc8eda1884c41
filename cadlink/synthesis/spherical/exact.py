"""Every spherical four-bar through five points on given axes, or through six with the ground angle free."""

import math

import numpy as np

from cadlink.arrays import Radians
from cadlink.progress import Progress, silent
from cadlink.synthesis.exact.roots import BUILT_IN, DegenerateTask, Engine, counts, find_roots
from cadlink.synthesis.spherical.closure import features, weight_matrix
from cadlink.synthesis.spherical.design import Axes
from cadlink.synthesis.spherical.families import SphericalFive, SphericalSix

_REAL = 1e-7
_DEPENDENT = 1e-11


def exact_linkages(
    crank_turns: Radians,
    rocker_turns: Radians,
    ground_angle: float | None,
    source: str = "The task",
    seed: int = 0,
    engine: Engine = BUILT_IN,
    progress: Progress = silent,
) -> tuple[list[Axes], dict[str, int]]:
    """The real linkages at the first point, whose turns are zero, and the counts of roots."""
    table = features(crank_turns, rocker_turns)
    family = SphericalSix() if ground_angle is None else SphericalFive()
    changes = (table[1:] - table[0]) @ (np.eye(table.shape[1]) if ground_angle is None else weight_matrix(ground_angle))
    if np.linalg.cond(changes) * _DEPENDENT > 1:
        raise DegenerateTask(
            f"{source}: the task is degenerate, as one of its points follows from the others. They are too close "
            'together, or the output only copies the input. Spread the points, or use method = "fit".'
        )
    solution = find_roots(type(family), family.parameters(changes), source, seed, engine, progress)
    linkages = []
    for root in solution.roots:
        c, d = (axis / axis[np.abs(axis).argmax()] for axis in (root[:3], root[3:6]))
        if np.abs(np.concatenate([c, d, root[6:]]).imag).max() < _REAL:
            angle = math.atan2(root[7].real, root[6].real) if ground_angle is None else ground_angle
            linkages.append(Axes(c.real, d.real, angle).canonical())
    return linkages, counts(family, solution, len(linkages)) | {"sets": len(solution.roots), "real_sets": len(linkages)}
