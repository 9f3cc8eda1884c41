"""Choosing a task's precision points, and refusing those that fix no linkage."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
from scipy.optimize import linear_sum_assignment

from cadlink.arrays import Floats, Points, Radians
from cadlink.errors import InputError
from cadlink.motion.target import Target
from cadlink.tasks.table import Origin

Spacing = Literal["given", "chebyshev", "even"]

_SAME_ANGLE = 1e-5
_SAME_PLACE = 1e-6
# A coupler curve has degree six, and meets a line or a circle at most six times.
_MOST_ON_A_CIRCLE = 6


@dataclass(frozen=True)
class FunctionPoints:
    """In degrees."""

    inputs: Floats
    outputs: Floats
    spacing: Spacing

    def turns(self, ratio: float) -> tuple[Radians, Radians]:
        """The crank's and the rocker's, from the first point."""
        return np.radians(self.inputs - self.inputs[0]), np.radians(self.outputs - self.outputs[0]) / ratio


def _shares(count: int, periodic: bool) -> Floats:
    """Places between 0 and 1."""
    if periodic:
        return np.arange(count) / count
    return (1 - np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2


def function_points(target: Target, count: int, inputs: tuple[float, ...] | None = None) -> FunctionPoints:
    """The target at `inputs`, or else its rows if there are `count` of them, or else points on its curve."""
    if inputs is not None:
        return FunctionPoints(np.sort(inputs), target.angles(np.sort(inputs)), "given")
    if len(target.rows) == count:
        given, outputs = target.rows.T
        return FunctionPoints(given, outputs if target.rows_count else target.angles(given), "given")
    start, end = target.interval
    chosen = start + (end - start) * _shares(count, target.periodic)
    return FunctionPoints(chosen, target.angles(chosen), "even" if target.periodic else "chebyshev")


def check_function_points(inputs: Floats, rocker_angles: Floats, most_alike: int, source: str) -> None:
    """`most_alike` is how many assemblies the linkage can have with one of its links held still."""

    def alike(angles: Floats) -> np.ndarray:
        return np.abs((angles[:, None] - angles + 180) % 360 - 180) < _SAME_ANGLE

    first, second = np.nonzero(np.triu(alike(inputs), 1))
    if len(first):
        raise InputError(
            f"{source}: the points at {inputs[first[0]]:g}° and {inputs[second[0]]:g}° repeat one position of the "
            "crank. Exact synthesis needs different ones: move one, or set `periodic = true` for a full turn."
        )
    if (still := alike(rocker_angles).sum(axis=1).max()) > most_alike:
        raise InputError(
            f"{source}: the output is constant at {still} of the {len(inputs)} points, and this linkage can have one "
            f'output at no more than {most_alike}. Make them differ a little, or use method = "fit".'
        )
    if (parallel := alike(rocker_angles - inputs).sum(axis=1).max()) > most_alike:
        raise InputError(
            f"{source}: the task is degenerate. At {parallel} of the {len(inputs)} points the rocker turns just as the "
            'crank does, which any parallelogram makes. Use a belt, change the points, or use method = "fit".'
        )


def path_rows(points: Points, count: int, periodic: bool) -> tuple[list[int], Spacing]:
    """The rows nearest to Chebyshev places along an open path, or to even ones along a closed path."""
    if len(points) == count:
        return list(range(count)), "given"
    travelled = np.append(0, np.cumsum(np.abs(np.diff(points))))
    length = travelled[-1] + periodic * abs(points[0] - points[-1])
    _, rows = linear_sum_assignment((length * _shares(count, periodic)[:, None] - travelled) ** 2)
    return sorted(rows.tolist()), "even" if periodic else "chebyshev"


def check_path_points(points: Points, origin: Origin) -> None:
    distances = np.abs(points[:, None] - points)
    first, second = np.nonzero(np.triu(distances <= _SAME_PLACE * distances.max(), 1))
    if len(first):
        raise InputError(
            f"{origin.place(second[0])} repeats the point of {origin.word} {origin.numbers[first[0]]}. "
            f"Exact synthesis needs {len(points)} different ones: move one."
        )
    scaled = (points - points.mean()) / distances.max()
    for shape, columns in (
        ("are collinear", [scaled.real, scaled.imag]),
        ("lie on one circle", [scaled.real, scaled.imag, np.abs(scaled) ** 2]),
    ):
        terms = np.column_stack([np.ones(len(points)), *columns])
        for size in range(len(points), _MOST_ON_A_CIRCLE, -1):
            subsets = np.array(list(combinations(range(len(points)), size)))
            if np.linalg.svd(terms[subsets], compute_uv=False)[:, -1].min() < _SAME_PLACE:
                raise InputError(
                    f"{origin.source}: the task is degenerate, as {size} of its {len(points)} points {shape}. "
                    f"A coupler curve meets a line or a circle at most {_MOST_ON_A_CIRCLE} times. Move some off it."
                )
