"""Heights in the movement: the two plates and what lies between them. The lower plate's inner face is z = 0."""

from dataclasses import dataclass
from functools import cached_property

from cadlink.arrays import Transform
from cadlink.assembly import fasteners
from cadlink.assembly.frames import frame
from cadlink.assembly.shafts import Span
from cadlink.geometry import links, plates, pulley
from cadlink.geometry.stock import M5, SPINDLE_BEARING

GEAR_THICKNESS = 8.0
_IDLER_HEIGHT = 12.0
_FLOAT = 1.0
"""Between a wheel and its neighbour on the same axis."""
_PAST_THE_GAP = 2 * plates.THICKNESS + 2 * M5.washer_thickness + M5.locknut_height + 1.5

IN_THE_PLATE: Span = (-plates.THICKNESS, 0.0)
"""The holes of both plates are laid out at this one height."""
LEVER: Span = (_FLOAT, _FLOAT + links.THICKNESS)
FAR = 1000.0


def storey(joint: int) -> Span:
    """The two levels that belong to one joint of the arm, counted from 0: its link lies in the lower."""
    low = _FLOAT + joint * (2 * pulley.HEIGHT + _FLOAT)
    return low, low + 2 * pulley.HEIGHT


def belt_level(joint: int, axis: int) -> Span:
    """Of the belt that brings a joint's motion to an axis of the arm. The shoulder is axis 0."""
    low = storey(joint)[0] + (pulley.HEIGHT if (joint - axis) % 2 == 0 else 0)
    return low, low + pulley.HEIGHT


@dataclass(frozen=True)
class Levels:
    storeys: int

    @cached_property
    def screw_length(self) -> int:
        below_gears = storey(self.storeys - 1)[1] if self.storeys else LEVER[1]
        return fasteners.stock_length(M5, below_gears + GEAR_THICKNESS + 2 * _FLOAT + _PAST_THE_GAP)

    @cached_property
    def gap(self) -> float:
        """Between the plates: what a stock screw spans."""
        return self.screw_length - _PAST_THE_GAP

    @cached_property
    def between(self) -> Span:
        return 0.0, self.gap

    @cached_property
    def gears(self) -> Span:
        return self.gap - _FLOAT - GEAR_THICKNESS, self.gap - _FLOAT

    @cached_property
    def idlers(self) -> Span:
        """An idler's hub hangs below its teeth, to hold two bearings."""
        return self.gears[1] - _IDLER_HEIGHT, self.gears[1]

    @property
    def bearings(self) -> list[Span]:
        return [(-SPINDLE_BEARING.width, 0.0), (self.gap, self.gap + SPINDLE_BEARING.width)]

    def outside(self, top: bool, distance: float) -> float:
        """The height at a distance from a plate's outer face."""
        return self.gap + plates.THICKNESS + distance if top else -plates.THICKNESS - distance

    def outside_span(self, top: bool, near: float, far: float) -> Span:
        ends = self.outside(top, near), self.outside(top, far)
        return min(ends), max(ends)

    def face(self, top: bool) -> Transform:
        """A frame on a plate's outer face, with z pointing away from it."""
        return frame(z=self.outside(top, 0), flip=not top)
