"""The wanted path against the one that a kit's tip traces, measured from the kit's own poses."""

import io
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from cadlink.arrays import Floats, Points
from cadlink.kit.model import Kit
from cadlink.kit.poses import carried, pose_inputs, poses_at
from cadlink.motion.paths import WantedPath, distances_to_line

_WANTED, _TRACED = "#555555", "#1f6fc5"
_MOST_DOTS = 120


@dataclass(frozen=True)
class Tracing:
    """In the task's unit."""

    wanted: WantedPath
    traced: Points
    misses: Floats
    """At each wanted point: at its own input if the path is timed, and otherwise where the tip comes nearest."""

    @staticmethod
    def of(kit: Kit, wanted: WantedPath) -> "Tracing":
        tracer = kit.tracers[0]

        def tip(inputs: Floats) -> Points:
            at = carried(poses_at(kit, inputs)[tracer.body], np.array([tracer.point]))[:, 0]
            return (at[:, 0] + 1j * at[:, 1] - complex(*tracer.origin)) / tracer.scale

        inputs = pose_inputs(kit, steps=12)
        traced = tip(inputs)
        if wanted.turns is None:
            return Tracing(wanted, traced, distances_to_line(wanted.points, traced))
        timely = np.interp(inputs[0] + np.degrees(wanted.turns), inputs, traced)
        return Tracing(wanted, traced, np.abs(timely - wanted.points))

    def summary(self) -> str:
        worst, size = self.misses.max(), self.wanted.size
        return f"The tip passes every point within {worst:.3g}, which is {worst / size:.2%} of the path's {size:.4g}."


def path_chart(tracing: Tracing) -> bytes:
    """An SVG with the two paths on the left, and the miss at each point on the right."""
    figure = Figure(figsize=(11.4, 4.6), layout="constrained")
    paths, error = figure.subplots(1, 2, width_ratios=(3, 2))
    wanted, traced, few = tracing.wanted, tracing.traced, len(tracing.misses) <= _MOST_DOTS
    paths.plot(traced.real, traced.imag, color=_TRACED, linewidth=2.2, label="traced")
    if wanted.is_curve:
        paths.plot(wanted.outline.real, wanted.outline.imag, "--", color=_WANTED, linewidth=1.2, label="wanted")
    if few:
        paths.plot(wanted.points.real, wanted.points.imag, "o", color="#222222", markersize=3.5, label="wanted points")
    paths.plot(traced[0].real, traced[0].imag, "o", color=_TRACED, markersize=10, fillstyle="none", label="first pose")
    paths.set_aspect("equal", adjustable="datalim")
    paths.set(xlabel="x", ylabel="y")
    paths.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
    numbers = np.arange(1, len(tracing.misses) + 1)
    error.plot(numbers, 100 * tracing.misses / wanted.size, ".-" if few else "-", color="#c8452f", linewidth=1.2)
    error.set(xlabel="point", ylabel="miss (% of the path's size)", ylim=(0, None))
    for axes in (paths, error):
        axes.grid(color="#e6e6e6")
        axes.spines[["top", "right"]].set_visible(False)
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg.getvalue()
