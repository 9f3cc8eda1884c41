"""Arranges printed parts on as few plates as it can, by their true outlines on a grid."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
import trimesh
from numpy.typing import NDArray
from scipy import fft
from shapely import affinity

from cadlink.arrays import Floats, Transform
from cadlink.errors import DesignError
from cadlink.kit.meshing import is_solid, to_manifold

GAP = 3.0
"""In mm, between two parts."""
MARGIN = 2.0
"""In mm, between a part and the edge of the bed, where the part leaves room for that."""

_MOST_CELLS = 256  # along the bed

Plate = list[tuple[str, Transform]]
"""Each copy's part, and its place on the bed."""


def arrange(meshes: dict[str, trimesh.Trimesh], counts: dict[str, int], bed: tuple[float, float, float]) -> list[Plate]:
    """Places `counts[name]` copies of each mesh, the largest first, each as low and as far left as it goes."""
    grid = _Grid(np.array(bed[:2], float))
    outlines = {name: _outline(meshes[name]) for name in counts}
    beds: list[_Bed] = []
    for name in sorted(counts, key=lambda name: -outlines[name].convex_hull.area):
        ways = grid.ways_to_lay(outlines[name])
        if not ways:
            raise DesignError(f"Part {name} does not fit the bed of {bed[0]:g} × {bed[1]:g} mm. Use a larger bed.")
        open_bed = 0
        for _ in range(counts[name]):
            while open_bed < len(beds) and not beds[open_bed].take(name, ways):
                open_bed += 1
            if open_bed == len(beds):
                beds.append(_Bed(grid, np.zeros(grid.shape, np.float32)))
                beds[-1].take(name, ways)
    return [each.centred() for each in beds]


def _outline(mesh: trimesh.Trimesh) -> shapely.Geometry:
    """The shadow on the bed, without its holes."""
    if not is_solid(mesh):
        return shapely.multipoints(mesh.vertices[:, :2]).convex_hull
    rings = to_manifold(mesh).project().to_polygons()
    return shapely.union_all([shapely.Polygon(ring).buffer(0) for ring in rings])


@dataclass(frozen=True, eq=False)
class _Way:
    """An outline turned one way, with the corner of its bounding box at the origin."""

    transform: Transform
    size: Floats
    cells: NDArray[np.bool_]
    """What it covers, with half the gap all round."""
    shape: tuple[int, int]

    @cached_property
    def spectrum(self) -> NDArray[np.complex64]:
        return np.conj(fft.rfft2(self.cells.astype(np.float32), self.shape))


class _Grid:
    def __init__(self, bed: Floats) -> None:
        self.bed = bed
        self.cell = max(1.0, bed.max() / _MOST_CELLS)
        self.halo = GAP / 2 + self.cell / np.sqrt(2)  # so that any cell which half the gap touches is covered
        self.border = int(np.ceil(self.halo / self.cell))
        across, deep = (fft.next_fast_len(int(side / self.cell) + 2 * self.border + 3, True) for side in bed)
        self.shape = (across, deep)

    def ways_to_lay(self, outline: shapely.Geometry) -> list[_Way]:
        corners = shapely.get_coordinates(shapely.oriented_envelope(outline))
        squared = -np.degrees(np.arctan2(*(corners[1] - corners[0])[::-1]))
        if outline.envelope.area < 1.02 * shapely.oriented_envelope(outline).area:
            squared = 0.0
        for angles in (squared + np.arange(0, 360, 90), np.arange(0, 360, 90), np.arange(0, 180, 5)):
            if ways := [way for angle in angles if (way := self._way(outline, float(angle)))]:
                return ways
        return []

    def _way(self, outline: shapely.Geometry, angle: float) -> _Way | None:
        turned = affinity.rotate(outline, angle, origin=(0, 0))
        low, high = np.reshape(turned.bounds, (2, 2))
        if (high - low > self.bed + 1e-6).any():
            return None
        transform = trimesh.transformations.rotation_matrix(np.radians(angle), (0, 0, 1))
        transform[:2, 3] = -low
        counts = np.ceil((high - low) / self.cell).astype(int) + 2 * self.border
        x, y = (start + self.cell * (np.arange(n) - self.border + 0.5) for start, n in zip(low, counts, strict=True))
        cells = shapely.contains_xy(turned.buffer(self.halo), x[:, None], y[None, :])
        return _Way(transform, high - low, cells, self.shape)


@dataclass(eq=False)
class _Bed:
    grid: _Grid
    taken: NDArray[np.float32]
    copies: list[tuple[str, _Way, Floats]] = field(default_factory=list)

    def take(self, name: str, ways: list[_Way]) -> bool:
        """Adds one copy, if there is room."""
        spectrum = fft.rfft2(self.taken)
        spots = []
        for way in ways:
            # A part too large for the margins starts at the corner, and nothing may reach past it.
            last = np.maximum((self.grid.bed - 2 * MARGIN - way.size) // self.grid.cell, 0).astype(int)
            free = fft.irfft2(spectrum * way.spectrum, self.grid.shape)[: last[0] + 1, : last[1] + 1] < 0.5
            if free.any():
                y, x = np.argwhere(free.T)[0]
                spots.append((y + way.cells.shape[1], x, y, way))
        if not spots:
            return False
        _, x, y, way = min(spots, key=lambda spot: spot[:2])
        self.taken[x : x + way.cells.shape[0], y : y + way.cells.shape[1]] += way.cells
        self.copies.append((name, way, self.grid.cell * np.array([x, y], float)))
        return True

    def centred(self) -> Plate:
        shift = (self.grid.bed - np.max([corner + way.size for _, way, corner in self.copies], axis=0)) / 2
        move = trimesh.transformations.translation_matrix
        return [(name, move([*(corner + shift), 0]) @ way.transform) for name, way, corner in self.copies]
