"""Straight bevel gears with spherical-involute flanks."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

import cadquery as cq
import numpy as np
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections

from cadlink.errors import InputError
from cadlink.geometry.shapes import cut, cylinder, vector
from cadlink.geometry.spur_gear import DEDENDUM, FEWEST_TEETH, PRESSURE_ANGLE

_BACK = 2.5
"""Solid material behind the roots of the teeth."""


@dataclass(frozen=True)
class Bevel:
    """One gear of a pair. The module is that of the heel, and a depth is measured along the axis from the apex."""

    teeth: int
    mate_teeth: int
    module: float
    shaft_angle: float = math.pi / 2

    @property
    def mate(self) -> "Bevel":
        return Bevel(self.mate_teeth, self.teeth, self.module, self.shaft_angle)

    @property
    def pitch_angle(self) -> float:
        return math.atan2(math.sin(self.shaft_angle), self.mate_teeth / self.teeth + math.cos(self.shaft_angle))

    @property
    def cone_distance(self) -> float:
        return self.teeth * self.module / 2 / math.sin(self.pitch_angle)

    @property
    def tip_angle(self) -> float:
        return self.pitch_angle + self.module / self.cone_distance

    @property
    def root_angle(self) -> float:
        return self.pitch_angle - DEDENDUM * self.module / self.cone_distance

    @property
    def radius(self) -> float:
        return self.cone_distance * math.sin(self.tip_angle)

    @property
    def back_depth(self) -> float:
        return self.cone_distance * math.cos(self.root_angle) + _BACK

    @property
    def front_depth(self) -> float:
        """Of the flat front, which leaves the tips a quarter of the cone distance long."""
        return 0.74 * self.cone_distance * math.cos(self.tip_angle)


def bevel_gear(gear: Bevel, backlash: float, *, tooth_at: float = 0.0, mark: float | None = None) -> cq.Shape:
    """A gear with no bore, on its back, with its apex at z = `back_depth`.

    Behind the heel the teeth drop straight to the bed, so nothing overhangs.
    Each gear of a pair gives up half of the `backlash`.
    """
    if gear.tip_angle > math.radians(84):
        raise InputError("This bevel gear is nearly a crown gear. Use a smaller ratio or shaft angle.")
    if gear.teeth / math.cos(gear.pitch_angle) < FEWEST_TEETH:
        raise InputError(f"A bevel gear of {gear.teeth} teeth would jam in this pair. Give it more.")
    apex, distance, front = gear.back_depth, gear.cone_distance, gear.front_depth
    outline = _outline(gear, backlash, tooth_at)
    loft = BRepOffsetAPI_ThruSections(True, True)
    loft.CheckCompatibility(False)
    for section in (
        _wire(outline, lambda polar: (distance * math.sin(polar), 0.0)),
        _wire(outline, lambda polar: (distance * math.sin(polar), apex - distance * math.cos(polar))),
        _wire(outline, lambda polar: (front * math.tan(polar), apex - front)),
    ):
        loft.AddWire(section.wrapped)
    solid = cq.Shape.cast(loft.Shape())
    if mark is None:
        return solid
    dimple = cmath.rect(front * math.tan(gear.root_angle) - 1.0, mark)
    return cut(solid, [cylinder(1.4, apex - front - 1.5, apex, dimple)])


_Stroke = list[tuple[float, float]]
"""An edge on a sphere round the apex, as polar angles and azimuths: two make a line, three an arc, more a spline."""


def _outline(gear: Bevel, backlash: float, tooth_at: float) -> list[_Stroke]:
    base = math.asin(math.sin(gear.pitch_angle) * math.cos(PRESSURE_ANGLE))

    def involute(polar: float) -> float:
        """The azimuth of a point of a great circle that has unrolled from the base cone out to `polar`."""
        unrolled = math.acos(min(1.0, math.cos(polar) / math.cos(base)))
        return unrolled / math.sin(base) - math.atan2(math.tan(unrolled), math.sin(base))

    half_tooth = (math.pi - backlash / gear.module) / (2 * gear.teeth) + involute(gear.pitch_angle)
    root, tip, step = gear.root_angle, gear.tip_angle, math.tau / gear.teeth
    lowest = root if root > base else max(base, root + 1e-3)
    flank = [(polar, involute(polar) - half_tooth) for polar in lowest + (tip - lowest) * np.linspace(0, 1, 7) ** 1.6]
    foot, corner = flank[0][1], flank[-1][1]
    rising = [[(root, foot), flank[0]], flank] if lowest > root else [flank]
    falling = [[(polar, -azimuth) for polar, azimuth in reversed(stroke)] for stroke in reversed(rising)]
    land, gap = [(tip, corner), (tip, 0), (tip, -corner)], [(root, -foot), (root, step / 2), (root, step + foot)]
    return [
        [(polar, azimuth + tooth_at + index * step) for polar, azimuth in stroke]
        for index in range(gear.teeth)
        for stroke in (*rising, land, *falling, gap)
    ]


def _wire(outline: list[_Stroke], radius_and_height: Callable[[float], tuple[float, float]]) -> cq.Wire:
    edges = []
    for stroke in outline:
        places = [(*radius_and_height(polar), azimuth) for polar, azimuth in stroke]
        points = [vector(cmath.rect(radius, azimuth), z) for radius, z, azimuth in places]
        if len(points) == 2:
            edges.append(cq.Edge.makeLine(*points))
        elif len(points) == 3:
            edges.append(cq.Edge.makeThreePointArc(*points))
        else:
            # Equal parameters in every section make the loft join the points of one ray.
            edges.append(cq.Edge.makeSpline(points, parameters=list(range(len(points)))))
    return cq.Wire.assembleEdges(edges)
