"""Sizing the wings' tabs: the longest that the linkage's timing lets pass each other."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from cadlink.arrays import Radians
from cadlink.assembly.frames import Z, frame, rotation
from cadlink.assembly.spherical.core import Core
from cadlink.geometry.curved_link import HUB_LENGTH
from cadlink.geometry.folding_wing import TAB_WIDTH, THICKNESS, Wing
from cadlink.geometry.links import HUB_DIAMETER

CLEARANCE = 1.5
"""In millimetres, between the wings anywhere in the motion."""
_POSES = 100
_LEAST_OVERLAP = 5.0
_LONGEST_PAST_THE_PIVOT = 20.0


@dataclass(frozen=True)
class Tabs:
    wings: dict[str, Wing]
    """By the shaft."""
    overlap: float
    """How far the deployed tabs lie side by side."""
    clearance: float
    even_collision: float | None
    """The input at which they would first collide, if both wings turned at an even rate."""


def size_tabs(core: Core, height: float) -> Tabs | None:
    """For wings whose upper faces are `height` from the centre. None if no tabs that overlap can pass."""
    inputs = np.linspace(*core.interval, _POSES)
    timed = {shaft: core.turns(shaft, inputs) for shaft in "AB"}
    even = {shaft: np.linspace(0, turns[-1], _POSES) for shaft, turns in timed.items()}
    to_ridge = height * math.tan(core.spread / 2)
    # The tab that crosses first ends up further aft.
    offset = math.copysign(TAB_WIDTH / 2 + CLEARANCE, (timed["B"][-1] * (even["B"] - timed["B"])).sum())
    for length in range(int(2 * to_ridge + _LONGEST_PAST_THE_PIVOT), int(to_ridge + _LEAST_OVERLAP), -1):
        wings = {shaft: Wing(float(timed[shaft][-1]), length, side * offset) for shaft, side in (("A", 1), ("B", -1))}
        pair = _Pair(core, wings, height)
        if all(pair.gap(timed, pose, CLEARANCE) >= CLEARANCE for pose in np.argsort(np.arange(_POSES) % 8)):
            least = min(pair.gap(timed, pose, 2 * CLEARANCE) for pose in range(_POSES))
            collision = next((float(inputs[pose]) for pose in range(_POSES) if pair.gap(even, pose, 0.1) == 0), None)
            return Tabs(wings, 2 * (length - to_ridge) * math.cos(core.spread / 2), least, collision)
    return None


class _Pair:
    def __init__(self, core: Core, wings: dict[str, Wing], height: float) -> None:
        self.places = {shaft: core.housing(shaft) @ frame(z=height) for shaft in wings}
        hub = Manifold.cylinder(HUB_LENGTH, HUB_DIAMETER / 2).translate((0, 0, -HUB_LENGTH))
        self.solids = {}
        for shaft, wing in wings.items():
            outline = CrossSection([shapely.get_coordinates(shapely.orient_polygons(wing.outline))[:-1]])
            self.solids[shaft] = outline.extrude(THICKNESS).translate((0, 0, -THICKNESS)) + hub

    def gap(self, turns: dict[str, Radians], pose: int, up_to: float) -> float:
        right, left = (
            solid.transform((self.places[shaft] @ rotation(Z, turns[shaft][pose]))[:3])
            for shaft, solid in self.solids.items()
        )
        return right.min_gap(left, up_to)
