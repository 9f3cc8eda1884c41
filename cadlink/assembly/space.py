"""Who takes up which room: swept outlines between two heights, to lay parts out before any solid is made."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from cadlink.arrays import Points

CLEARANCE = 1.0


@dataclass(frozen=True, slots=True)
class Obstacle:
    """All within `radius` of a core: the point `centre`, or a shape no further than `extent` from it.

    Obstacles that share an owner belong together and may overlap.
    """

    centre: complex
    radius: float
    low: float
    high: float
    owners: frozenset[str]
    core: shapely.Geometry | None = None
    extent: float = 0.0

    def meets(self, other: "Obstacle") -> bool:
        if self.low >= other.high or other.low >= self.high:
            return False
        reach = self.radius + other.radius + CLEARANCE
        if abs(self.centre - other.centre) >= reach + self.extent + other.extent or self.owners & other.owners:
            return False
        return (self.core is None and other.core is None) or bool(shapely.dwithin(self.shape, other.shape, reach))

    @property
    def shape(self) -> shapely.Geometry:
        return shapely.Point(self.centre.real, self.centre.imag) if self.core is None else self.core

    @property
    def corners(self) -> Points:
        return as_points(self.shape)


def round_obstacle(centre: complex, radius: float, heights: tuple[float, float], *owners: str) -> Obstacle:
    return Obstacle(centre, radius, *heights, frozenset(owners))


def shaped_obstacle(corners: Points, radius: float, heights: tuple[float, float], *owners: str) -> Obstacle:
    """Round a line between two corners, or a polygon of more."""
    centre = complex(corners.mean())
    core = (shapely.linestrings if len(corners) == 2 else shapely.polygons)(as_coordinates(corners))
    return Obstacle(centre, radius, *heights, frozenset(owners), core, float(np.abs(corners - centre).max()))


def is_free(new: Iterable[Obstacle], placed: list[Obstacle]) -> bool:
    return not any(each.meets(other) for each in new for other in placed)


def as_coordinates(points: Points) -> np.ndarray:
    return np.stack([points.real, points.imag], axis=-1)


def as_points(shape: shapely.Geometry) -> Points:
    return shapely.get_coordinates(shape) @ np.array([1, 1j])


def hulls(tracks: Iterable[Points]) -> np.ndarray:
    """The convex hull of some moving points at each pose."""
    return shapely.convex_hull(shapely.multipoints(as_coordinates(np.column_stack(list(tracks)))))


def swept_outline(bodies: Iterable[Iterable[Points]]) -> Points:
    """The corners of an outline, within 0.5 mm, of all that joined bodies pass over. Each body is its points' hull."""
    steps = [hulls(part for track in tracks for part in (track[:-1], track[1:])) for tracks in bodies]
    swept = shapely.union_all(shapely.buffer(np.concatenate(steps), 0.2, quad_segs=1))
    return as_points(swept.exterior.simplify(0.5))[:-1]
