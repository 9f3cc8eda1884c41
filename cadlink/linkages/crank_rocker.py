"""A planar four-bar whose crank turns fully, and its proportions for a time ratio of one."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from cadlink.arrays import Floats, Radians
from cadlink.errors import InputError


def largest_transmission_angle(swing: float) -> float:
    """The bound that a time ratio of one sets, in radians. At the bound, the crank shrinks to nothing."""
    return (math.pi - swing) / 2


@dataclass(frozen=True)
class CrankRocker:
    """The rocker GE turns about the origin, and stays on the side of +y. The crank ND turns about (−ground, 0).

    Lengths share one unit. They may be columns, shape (k, 1), which stand for k linkages at once.
    """

    ground: float
    crank: float
    coupler: float
    rocker: float

    @classmethod
    def with_equal_strokes(cls, swing: float, transmission: float, ground: float = 1.0) -> Self:
        """From the whole swing and the least transmission angle, in radians.

        Brodell and Soni, "Design of the Crank-Rocker Mechanism With Unit Time Ratio".
        """
        largest = largest_transmission_angle(swing)
        if not 0 < transmission < largest:
            raise InputError(
                f"a swing of {math.degrees(swing):.4g}° cannot have a transmission angle of "
                f"{math.degrees(transmission):.4g}°. The largest possible one is just under "
                f"{math.degrees(largest):.4g}°. Lower it, or swing less far."
            )
        coupler = math.sin(swing / 2) / math.cos(transmission)
        rocker = math.sqrt(1 - coupler**2) / math.cos(swing / 2)
        return cls(ground, ground * rocker * math.sin(swing / 2), ground * coupler, ground * rocker)

    def scaled(self, factor: float) -> "CrankRocker":
        return CrankRocker(factor * self.ground, factor * self.crank, factor * self.coupler, factor * self.rocker)

    def rocker_angles(self, crank_angles: Radians) -> Radians:
        """Both angles are counterclockwise from +x."""
        to_pin = self.ground - self.crank * np.exp(1j * crank_angles)
        diagonal = np.abs(to_pin)
        cosine = (diagonal**2 + self.rocker**2 - self.coupler**2) / (2 * diagonal * self.rocker)
        return np.pi + np.angle(to_pin) - np.arccos(np.clip(cosine, -1, 1))

    def transmission_cosines(self, crank_angles: Radians) -> Floats:
        """Of the angle between coupler and rocker. Beyond ±1, the links cannot be joined."""
        diagonal = np.abs(self.ground - self.crank * np.exp(1j * crank_angles))
        return (self.coupler**2 + self.rocker**2 - diagonal**2) / (2 * self.coupler * self.rocker)

    @property
    def transmission_angle(self) -> float:
        """The least over a turn, in radians. 0 where the crank cannot turn fully."""
        return math.acos(min(np.abs(self.transmission_cosines(np.array([0.0, math.pi]))).max(), 1.0))

    @property
    def stretched_crank_angle(self) -> float:
        """Where crank and coupler lie in one line, and the rocker's angle is least."""
        reach = self.crank + self.coupler
        return math.acos((self.ground**2 + reach**2 - self.rocker**2) / (2 * self.ground * reach))
