"""Clears parts that move in a plane by their outlines, layer against layer.

Pins in bores and faces that slide on each other stay close all the way round. In the plane, that is cheap to prove.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from weakref import WeakKeyDictionary

import manifold3d
import numpy as np
import shapely

from cadlink.arrays import Floats, Transform
from cadlink.kit.poses import RelativeMotion, carried, frame_along, inverse
from cadlink.kit.solids import MeshedPart, Solid

SKIN = 0.014
"""In mm. This much comes off every layer, so that parts which only touch are apart."""

_FLAT = 1e-3  # mm
_FEW = 4  # so few poses are quicker to test one by one than to halve again


@dataclass(frozen=True, eq=False)
class Layer:
    """The part between two heights, with no flat face in between."""

    solid: manifold3d.Manifold
    low: float
    high: float
    upright: bool
    """Whether all its walls are vertical."""

    @cached_property
    def shadow(self) -> shapely.Geometry:
        """The outline from above, less the skin."""
        if self.upright:
            section = self.solid.slice((self.low + self.high) / 2)
        else:
            section = self.solid.trim_by_plane((0, 0, 1), self.low).trim_by_plane((0, 0, -1), -self.high).project()
        polygons = []
        for piece in section.offset(-SKIN, manifold3d.JoinType.Miter).decompose():
            rings = sorted(piece.to_polygons(), key=lambda ring: -shapely.Polygon(ring).area)
            polygons.append(shapely.Polygon(rings[0], rings[1:]))
        shadow = shapely.MultiPolygon(polygons)
        shapely.prepare(shadow)
        return shadow

    def rings(self, centre: Floats) -> list[tuple[float, float]]:
        """The least and greatest radius of each piece."""
        point = shapely.Point(centre)
        return [
            (piece.distance(point), float(np.linalg.norm(shapely.get_coordinates(piece) - centre, axis=1).max()))
            for piece in self.shadow.geoms
        ]


_stacks: WeakKeyDictionary[MeshedPart, dict[tuple[float, ...], tuple[Transform, list[Layer]]]] = WeakKeyDictionary()


def unproven(a: Solid, b: Solid, motion: RelativeMotion, times: Floats, travel: Floats) -> Iterator[int]:
    """The indices of the times at which the outlines cannot show that the parts are apart.

    `motion` is b's body against a's, and keeps to a plane. No point of one part moves further against the other,
    from one time to another, than the difference of their entries in `travel`.
    """
    assert motion.normal is not None
    (frame_a, layers_a), (frame_b, layers_b) = _stack(a, motion.normal), _stack(b, motion.normal)
    to_a, to_b = inverse(frame_a), inverse(frame_b)
    lift = (to_a @ motion.samples[0] @ frame_b)[2, 3]
    placings = None
    for under, over in product(layers_a, layers_b):
        if over.low + lift >= under.high or over.high + lift <= under.low:
            continue
        if under.shadow.is_empty or over.shadow.is_empty:
            continue
        if motion.turns_in_place:
            pivot = motion.pivot[None]
            rings = product(under.rings(carried(to_a, pivot)[0, :2]), over.rings(carried(to_b, pivot)[0, :2]))
            if all(one[1] < other[0] or other[1] < one[0] for one, other in rings):
                continue
        if placings is None:
            placings = to_a @ motion.at(times) @ frame_b
        yield from _sift(_nearness(under.shadow, over.shadow, placings), travel, 0, len(times))


def _nearness(one: shapely.Geometry, other: shapely.Geometry, placings: Transform) -> Callable[[int, float], bool]:
    """A test of whether two outlines are within a distance at a placing of the other."""
    if shapely.get_num_coordinates(other) > shapely.get_num_coordinates(one):
        one, other, placings = other, one, inverse(placings)

    def near(index: int, distance: float) -> bool:
        placing = placings[index]
        moved = shapely.transform(other, lambda points: points @ placing[:2, :2].T + placing[:2, 3])
        return bool(shapely.dwithin(one, moved, distance) if distance else shapely.intersects(one, moved))

    return near


def _sift(near: Callable[[int, float], bool], travel: Floats, start: int, stop: int) -> Iterator[int]:
    if stop - start <= _FEW:
        yield from (index for index in range(start, stop) if near(index, 0.0))
        return
    middle = (start + stop) // 2
    if near(middle, max(travel[middle] - travel[start], travel[stop - 1] - travel[middle])):
        yield from _sift(near, travel, start, middle)
        yield from _sift(near, travel, middle, stop)


def _stack(solid: Solid, normal: Floats) -> tuple[Transform, list[Layer]]:
    """The solid's layers along a normal, and what takes their frame to its body's."""
    own_normal = solid.transform[:3, :3].T @ normal
    known, key = _stacks.setdefault(solid.part, {}), tuple(own_normal.round(6) + 0.0)
    if key not in known:
        frame = np.eye(4)
        frame[:3, :3] = frame_along(own_normal)
        known[key] = frame, _layers(solid.part, frame)
    frame, layers = known[key]
    return solid.transform @ frame, layers


def _layers(part: MeshedPart, frame: Transform) -> list[Layer]:
    heights = part.mesh.triangles @ frame[:3, 2]
    lows, highs = heights.min(axis=1), heights.max(axis=1)
    sloping = np.abs(part.mesh.face_normals @ frame[:3, 2]) * (highs - lows + _FLAT) > _FLAT / 2
    levels = [lows.min()]
    for level in np.unique(lows[highs - lows < _FLAT]):
        if levels[-1] + 4 * SKIN < level < highs.max() - 4 * SKIN:
            levels.append(level)
    upright = part.manifold.transform(inverse(frame)[:3])
    spans = [(low + SKIN, high - SKIN) for low, high in pairwise([*levels, highs.max()])]
    return [Layer(upright, low, high, not (sloping & (lows < high) & (highs > low)).any()) for low, high in spans]
