"""Timing sampled points for a steady speed along their path."""

from dataclasses import replace

import numpy as np

from cadlink.arrays import Floats
from cadlink.errors import InputError
from cadlink.tasks.rows import Rows, require_rows

LINE_SAMPLES = 1440
FEWEST_STEPS, MOST_STEPS = 20, 100_000


def closed_path(rows: Rows) -> tuple[Floats, Floats]:
    """Inputs and points, with the first point once more at the end if the path is periodic."""
    if not rows.periodic:
        return rows.inputs, rows.values
    return np.append(rows.inputs, rows.inputs[0] + 360), np.vstack([rows.values, rows.values[:1]])


def by_arc_length(rows: Rows, spacing: float | None = None) -> tuple[Rows, Rows]:
    """The points with new inputs, and evenly timed points on the straight lines between them.

    With `spacing`, each line is walked in steps of that size from its start: Eqs. 3 and 22 of Plecnik and McCarthy's
    wing paper, where the last step of a closed path already stands at 360°.
    """
    inputs, points = closed_path(rows)
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    moves = lengths > 1e-9 * lengths.sum()
    rows = rows.take(np.append(moves, True)[: len(rows.inputs)])
    require_rows(len(rows.inputs), rows.periodic, rows.origin.source)
    points, lengths = closed_path(rows)[1], lengths[moves]
    distances = np.append(0, np.cumsum(lengths))
    if spacing is None:
        corners = distances / distances[-1]
        walked = np.linspace(0, distances[-1], max(LINE_SAMPLES, len(points)) + 1)
    else:
        if not FEWEST_STEPS <= distances[-1] / spacing <= MOST_STEPS or lengths[-1] <= spacing:
            raise InputError(
                f"{rows.origin.source}: a `spacing` of {spacing:g} does not suit a path {distances[-1]:.4g} long with "
                f"a last line of {lengths[-1]:.4g}. Leave it out, to measure arc length exactly."
            )
        lines = [start + np.arange(0, length, spacing) for start, length in zip(distances, lengths, strict=False)]
        walked = np.concatenate(lines if rows.periodic else [*lines, distances[-1:]])
        corners = np.append(0, np.cumsum([len(line) for line in lines])) / (len(walked) - 1)
    count, span = len(walked) - rows.periodic, inputs[-1] - inputs[0]
    dense = np.column_stack([np.interp(walked[:count], distances, axis) for axis in points.T])
    return (
        replace(rows, inputs=inputs[0] + span * corners[: len(rows.inputs)]),
        replace(rows, inputs=np.linspace(inputs[0], inputs[-1], len(walked))[:count], values=dense),
    )
