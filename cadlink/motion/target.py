"""One angle as a function of the input: what a function generator has to make."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cadlink.arrays import Floats
from cadlink.motion.curves import Curve, Series, automatic_series, fit_series, interpolate
from cadlink.tasks.task import Smoothing


@dataclass(frozen=True)
class Target:
    """All angles are in degrees."""

    rows: Floats
    """The user's samples, as input and output, shape (n, 2)."""
    periodic: bool
    curve: Curve
    """The output, less its steady gain."""
    gain: float = 0.0
    """What a periodic output gains in one turn of the input: 0, or whole turns."""
    rows_count: bool = True
    """Whether errors are taken against the rows as well as the curve. Only a chosen smoothing order sets them aside."""

    @property
    def interval(self) -> tuple[float, float]:
        start = float(self.rows[0, 0])
        return start, start + 360 if self.periodic else float(self.rows[-1, 0])

    @property
    def smoothed(self) -> bool:
        return isinstance(self.curve, Series)

    def angles(self, inputs: ArrayLike) -> Floats:
        """The wanted output at each input, with no jump at a full turn."""
        inputs = np.asarray(inputs, dtype=float)
        return self.curve(inputs) + self.gain / 360 * inputs


def target_through(
    inputs: Floats, outputs: Floats, periodic: bool, gain: float = 0.0, smoothing: Smoothing = "none"
) -> Target:
    """The target of rows with rising inputs, and with no closing row if they are periodic."""
    rows, level = np.column_stack([inputs, outputs]), outputs - gain / 360 * inputs
    if smoothing == "none":
        return Target(rows, periodic, interpolate(inputs, level, periodic), gain)
    if smoothing == "auto":
        return Target(rows, periodic, automatic_series(inputs, level, periodic), gain)
    return Target(rows, periodic, fit_series(inputs, level, smoothing, periodic), gain, rows_count=False)
