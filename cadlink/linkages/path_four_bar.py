"""A four-bar whose coupler carries a tracing point P."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cadlink.arrays import Floats, Points, Radians
from cadlink.linkages.four_bar import FourBar


@dataclass(frozen=True)
class PathFourBar(FourBar):
    links: ClassVar[tuple[str, ...]] = ("AC", "CDP", "BD")

    def drive(self, crank_turns: Radians) -> dict[str, Points]:
        at = super().drive(crank_turns)
        c, d, p = (self.pivots[name] for name in "CDP")
        return {**at, "P": at["C"] + (at["D"] - at["C"]) * (p - c) / (d - c)}

    def tip_forces(self, crank_turns: Radians) -> Floats:
        """A bound on the sum of all joints' forces, shape (n,), with the crank locked and a unit force on P."""
        at = self.drive(crank_turns)
        rocker = at["D"] - at["B"]
        with np.errstate(divide="ignore"):
            in_rocker = np.abs(rocker * (at["P"] - at["C"])) / np.abs((rocker.conj() * (at["D"] - at["C"])).imag)
        return 4 * in_rocker + 2
