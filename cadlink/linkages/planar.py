"""What every planar function generator offers to synthesis and to assembly."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

from cadlink.arrays import Points, Radians

# What the printed hardware needs, in millimetres.
SHORTEST_LINK = 12.0
SHORTEST_GROUND = 36.0
CRANK_TO_ROCKER_SHAFT = 17.0
USUAL_LONGEST_LINK = 100.0
LONGEST_LINK = 170.0


@dataclass(frozen=True)
class PlanarLinkage(ABC):
    """One assembled position. The crank turns about pivot A and the rocker about pivot B."""

    pivots: Mapping[str, complex]

    type: ClassVar[str]
    links: ClassVar[tuple[str, ...]]
    """The moving links, each named by its pivots: the crank "AC" first, the rocker "B..." last."""

    @abstractmethod
    def drive(self, crank_turns: Radians) -> dict[str, Points]:
        """Every pivot, shape (n,), with the crank turned from this position by each angle.

        The linkage stays on this position's branch. Turns may come in any order and with either sign.
        A turn that lies past a singular position gives NaN.
        """

    @property
    def lengths(self) -> dict[str, float]:
        """The distance between each two pivots of one link, the ground "AB" included."""
        pairs = (pair for link in ("AB", *self.links) for pair in combinations(link, 2))
        return {a + b: abs(self.pivots[a] - self.pivots[b]) for a, b in pairs}

    @property
    def link_ratio(self) -> float:
        return max(self.lengths.values()) / min(self.lengths.values())

    @property
    def build_scale(self) -> float:
        """Millimetres a unit of length, at the smallest size that leaves room for pins, bearings and gears."""
        lengths = self.lengths
        return max(
            SHORTEST_LINK / min(lengths.values()),
            SHORTEST_GROUND / lengths["AB"],
            USUAL_LONGEST_LINK / max(lengths.values()),
        )
