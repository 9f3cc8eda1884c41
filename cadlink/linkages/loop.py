"""A loop of four links, as the closed curves of all its positions."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cadlink.arrays import Floats, Points, Radians

_SAMPLES = 512
_SUBDIVISIONS = np.linspace(0, 1, 33)


@dataclass(frozen=True)
class Loop:
    """Ground pivots a and b, a crank from a to c, a coupler from c to d, and a rocker from b to d.

    A crank angle is measured from the line ab. A side, ±1, tells on which side of the line bc the pivot d lies.
    """

    a: complex
    b: complex
    c: complex
    d: complex

    def stops(self) -> tuple[float, float]:
        """The least and the largest size of the crank's angle. 0 and π mean that it passes there freely."""
        ground, crank = abs(self.b - self.a), abs(self.c - self.a)
        coupler, rocker = abs(self.d - self.c), abs(self.d - self.b)

        def angle(diagonal: float) -> float:
            return math.acos(min(max((ground**2 + crank**2 - diagonal**2) / (2 * ground * crank), -1), 1))

        return angle(coupler - rocker), angle(coupler + rocker)

    def close(self, crank_angles: Radians, sides: Floats | float) -> tuple[Points, Points]:
        """The pivots c and d, for crank angles within the stops."""
        ground = self.b - self.a
        c = self.a + ground * abs((self.c - self.a) / ground) * np.exp(1j * crank_angles)
        with np.errstate(divide="ignore", invalid="ignore"):
            square, rocker = np.abs(c - self.b) ** 2, abs(self.d - self.b) ** 2
            along = (square + rocker - abs(self.d - self.c) ** 2) / (2 * square)
            across = np.sqrt(np.maximum(rocker / square - along**2, 0))
        return c, self.b + (c - self.b) * (along + 1j * sides * across)

    def circuits(self) -> list["Circuit"]:
        """One or two. To pass from one to the other, the loop must be taken apart."""
        least, most = self.stops()
        if least == 0 and most == math.pi:
            return [Circuit(self, 0.0, None, side) for side in (1, -1)]
        if least == 0:
            return [Circuit(self, 0.0, most)]
        if most == math.pi:
            return [Circuit(self, math.pi, math.pi - least)]
        return [Circuit(self, sign * (least + most) / 2, (most - least) / 2) for sign in (1, -1)]


@dataclass(frozen=True)
class Circuit:
    """A smooth closed curve of positions, run through once as its phase goes from 0 to 2π."""

    loop: Loop
    middle: float
    swing: float | None
    """How far the crank rocks to either side of `middle`. None if it goes round, and so keeps to one `side`."""
    side: float = 1

    def at(self, phases: Radians) -> tuple[Points, Points]:
        if self.swing is None:
            return self.loop.close(phases, self.side)
        return self.loop.close(self.middle + self.swing * np.cos(phases), np.copysign(1, np.sin(phases)))

    def zeros(self, function: Callable[[Points, Points], Floats], also_at: Radians | None = None) -> Radians:
        """The phases at which a function of c and d changes sign. A pair within 0.7° needs `also_at` between them."""
        grid = np.sort(np.append(np.linspace(0, math.tau, _SAMPLES + 1), () if also_at is None else also_at))[None]
        for _ in range(4):
            values = function(*self.at(grid))
            rows, columns = np.nonzero((values[:, :-1] < 0) != (values[:, 1:] < 0))
            low, high = grid[rows, columns], grid[rows, columns + 1]
            grid = low[:, None] * (1 - _SUBDIVISIONS) + high[:, None] * _SUBDIVISIONS
        return low + (high - low) * values[rows, columns] / (values[rows, columns] - values[rows, columns + 1])
