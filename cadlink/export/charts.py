"""Wanted against achieved motion, measured from a kit's own poses."""

from __future__ import annotations

import io
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from cadlink.arrays import Floats

_WANTED, _ACHIEVED = "#555555", "#1f6fc5"
_MOST_ROWS = 120  # more dots than this would hide the curves


@dataclass(frozen=True)
class Comparison:
    """One output over the whole motion, in degrees."""

    inputs: Floats
    wanted: Floats
    achieved: Floats
    rows: Floats
    """The task's own samples, shape (n, 2)."""

    @property
    def errors(self) -> Floats:
        return (self.achieved - self.wanted + 180) % 360 - 180

    @property
    def max_error(self) -> float:
        return float(np.abs(self.errors).max())

    @property
    def rms_error(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))


def motion_chart(comparison: Comparison) -> bytes:
    """An SVG with the two motions on the left and their difference on the right."""
    figure = Figure(figsize=(11.4, 3.2), layout="constrained")
    motion, error = figure.subplots(1, 2)
    inputs = comparison.inputs
    motion.plot(inputs, comparison.wanted + comparison.errors, color=_ACHIEVED, linewidth=2.2, label="achieved")
    motion.plot(inputs, comparison.wanted, "--", color=_WANTED, linewidth=1.2, label="wanted")
    if 0 < len(comparison.rows) <= _MOST_ROWS:
        motion.plot(*comparison.rows.T, "o", color=_WANTED, markersize=2.5, label="task's rows")
    motion.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    error.axhline(0, color=_WANTED, linewidth=0.8)
    error.plot(inputs, comparison.errors, color="#c8452f", linewidth=1.6)
    for axes, label in ((motion, "angle (°)"), (error, "achieved − wanted (°)")):
        axes.set(xlabel="input (°)", ylabel=label, xlim=(inputs[0], inputs[-1]))
        axes.grid(color="#e6e6e6")
        axes.spines[["top", "right"]].set_visible(False)
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg.getvalue()
