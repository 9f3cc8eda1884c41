"""From a task to one target for each of its outputs."""

from dataclasses import replace

import numpy as np

from cadlink.arrays import Floats
from cadlink.errors import InputError
from cadlink.motion.chains import into_plane, link_angles, reach
from cadlink.motion.curves import highest_order
from cadlink.motion.target import Target, target_through
from cadlink.motion.timing import by_arc_length, closed_path
from cadlink.tasks.flapper import OUTPUTS
from cadlink.tasks.rows import Rows
from cadlink.tasks.task import Chain, PointTarget, Smoothing, Task

LEAST_MOTION = 1e-3


def task_targets(task: Task) -> dict[str, Target]:
    """Each output's target, by name and in order."""
    if isinstance(task.target, PointTarget):
        assert task.chain is not None
        targets = _from_points(task.chain, task.target, task.smoothing)
    else:
        targets = [_smoothed(task.target, column, order) for column, order in enumerate(task.smoothing)]
    named = dict(zip(OUTPUTS if task.flapper else task.outputs, targets, strict=True))
    for name, target in named.items():
        if np.ptp(target.rows[:, 1]) < LEAST_MOTION:
            what = f"joint {name}" if task.chain else f"the {name}"
            raise InputError(f"{task.rows.origin.source}: {what} is constant, so it needs no linkage. Make it move.")
    return named


def _smoothed(rows: Rows, column: int, smoothing: Smoothing) -> Target:
    highest = highest_order(len(rows.inputs), rows.periodic)
    if isinstance(smoothing, int) and smoothing > highest:
        raise InputError(
            f"{rows.origin.source}: {len(rows.inputs)} rows allow a `smoothing` order of at most {highest}, "
            f"not {smoothing}. Lower it, or add rows."
        )
    return target_through(rows.inputs, rows.values[:, column], rows.periodic, float(rows.gain[column]), smoothing)


def _from_points(chain: Chain, given: PointTarget, smoothing: tuple[Smoothing, ...]) -> list[Target]:
    rows, lines = by_arc_length(given.rows, given.spacing) if given.by_arc_length else (given.rows, None)
    last = _smoothed(given.last_joint, 0, smoothing[-1]) if given.last_joint else None
    at_wrist = given.point == "wrist" if given.point else _means_wrist(chain, rows, last)
    if at_wrist and len(chain.lengths) < 3:
        raise InputError(f'{rows.origin.source}: one link cannot bring a wrist to points. Set point = "tip".')
    _require_reach(chain, rows, last, at_wrist)
    samples = _joint_rows(chain, rows, last, at_wrist)
    polyline = _joint_rows(chain, lines, last, at_wrist) if lines else None
    targets = []
    for column, order in enumerate(smoothing[: samples.values.shape[1]]):
        if polyline and isinstance(order, int):
            # As in the wing paper, the series is fitted to the straight lines between the samples.
            seen = np.column_stack([samples.inputs, samples.values[:, column]])
            targets.append(replace(_smoothed(polyline, column, order), rows=seen))
        else:
            targets.append(_smoothed(samples, column, order))
    if last:
        return [*targets, _starting_with(last, targets[0])]
    return [*targets, targets[-1]] if at_wrist else targets


def _starting_with(target: Target, other: Target) -> Target:
    """The same target over the other's interval, so that all of a chain's linkages start at one input."""
    start, end = other.interval
    inputs, outputs = target.rows.T
    if target.periodic:
        turns = np.floor((inputs - start) / 360 + 1e-12)
        inputs, outputs = inputs - 360 * turns, outputs - target.gain * turns
    inside = (inputs > start + 1e-6) & (inputs < end - 1e-6)
    ends = np.array([start] if target.periodic else [start, end])
    at_ends = (
        np.interp(ends, inputs, outputs) if np.isin(ends, inputs).all() and inputs[0] == start else target.angles(ends)
    )
    rows = np.column_stack([np.append(inputs[inside], ends), np.append(outputs[inside], at_ends)])
    return replace(target, rows=rows[np.argsort(rows[:, 0])])


def _reaching(chain: Chain, rows: Rows, last: Target | None, at_wrist: bool) -> tuple[tuple[float, ...], Floats]:
    """The links whose angles the points decide, and the distance that those have to span at each row."""
    lengths = chain.lengths[:-1] if at_wrist or last else chain.lengths
    return lengths, np.abs(_in_plane(chain, rows, last, at_wrist))


def _in_plane(chain: Chain, rows: Rows, last: Target | None, at_wrist: bool) -> np.ndarray:
    points = into_plane(rows.values)[1]
    if last and not at_wrist:
        return points - chain.lengths[-1] * np.exp(1j * np.radians(last.angles(rows.inputs)))
    return points


def _out_of_reach(chain: Chain, rows: Rows, last: Target | None, at_wrist: bool) -> np.ndarray:
    lengths, distances = _reaching(chain, rows, last, at_wrist)
    nearest, farthest = reach(lengths)
    return np.flatnonzero((distances < nearest - 1e-9 * farthest) | (distances > farthest * (1 + 1e-9)))


def _means_wrist(chain: Chain, rows: Rows, last: Target | None) -> bool:
    """Unlabelled points are a planar chain's tip. For a TRR chain they are the wrist, unless the tip reaches more."""
    return chain.type == "TRR" and len(_out_of_reach(chain, rows, last, True)) <= max(
        len(_out_of_reach(chain, rows, last, False)), (len(rows.inputs) - 1) // 2
    )


def _require_reach(chain: Chain, rows: Rows, last: Target | None, at_wrist: bool) -> None:
    if not (missed := _out_of_reach(chain, rows, last, at_wrist)).size:
        return
    lengths, distances = _reaching(chain, rows, last, at_wrist)
    nearest, farthest = reach(lengths)
    point = ", ".join(f"{coordinate:g}" for coordinate in rows.values[missed[0]])
    others = f" So are {len(missed) - 1} more." if len(missed) > 1 else ""
    raise InputError(
        f"{rows.origin.place(missed[0])}: the point ({point}) is out of reach. It puts the "
        f"{'wrist' if at_wrist or last else 'tip'} {distances[missed[0]]:.4g} from the base, and the links reach from "
        f"{nearest:.4g} to {farthest:.4g}.{others} Move the point, or change [chain] lengths."
    )


def _joint_rows(chain: Chain, rows: Rows, last: Target | None, at_wrist: bool) -> Rows:
    """The angles of the joints that the points decide."""
    inputs, points = closed_path(rows)
    closed = replace(rows, inputs=inputs, values=points)
    lengths, _ = _reaching(chain, closed, last, at_wrist)
    angles = link_angles(lengths, _in_plane(chain, closed, last, at_wrist), chain.elbow)
    roll = into_plane(points)[0]
    angles = np.degrees(angles if roll is None else np.column_stack([roll, angles]))
    gain = 360 * np.round((angles[-1] - angles[0]) / 360) * rows.periodic + 0.0
    return replace(rows, values=angles[: len(rows.inputs)], gain=gain)
