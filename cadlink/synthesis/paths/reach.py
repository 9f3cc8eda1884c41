"""A task's own chain, posed on its path."""

import numpy as np

from cadlink.errors import InputError
from cadlink.motion.chains import reach
from cadlink.motion.paths import WantedPath
from cadlink.synthesis.paths.seeds import Posed
from cadlink.tasks.task import Task


def given_chains(task: Task, path: WantedPath) -> list[Posed]:
    """One posture for each way that the task lets the chain bend. Raises InputError for a point out of reach."""
    options = task.path
    assert options.lengths is not None
    lengths, ends, what = options.lengths, path.points, "it is"
    if path.end_angles is not None and len(lengths) > 2:
        lengths, ends = lengths[:-1], ends - lengths[-1] * np.exp(1j * path.end_angles)
        what = "at its end angle, the last joint is"
    (nearest, farthest), distances = reach(lengths), np.abs(ends - options.base)
    beyond = np.maximum(distances - farthest, nearest - distances)
    if beyond.max() > 0:
        row = int(beyond.argmax())
        at, others = path.points[row], np.count_nonzero(beyond > 0) - 1
        advice = "Lengthen the links, or move the base nearer" if distances[row] > farthest else "Move the base away"
        raise InputError(
            f"{task.rows.origin.place(row)}: the point ({at.real:g}, {at.imag:g}) is out of reach"
            + (f", like {others} more" if others else "")
            + f": {what} {distances[row]:.4g} from the base, and the chain reaches from {nearest:.3g} to "
            f"{farthest:.4g}. {advice} under [chain], or leave that section out to have a chain chosen."
        )
    elbows = [options.elbow] if options.elbow else ["down", "up"]
    return [Posed.on(path, options.base, options.lengths, elbow) for elbow in elbows]
