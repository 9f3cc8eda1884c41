"""The screws that hold the plates together where nothing else does, and that carry the legs."""

from dataclasses import replace
from functools import reduce

import numpy as np
import shapely

from cadlink.arrays import Points
from cadlink.assembly.coupled.layout import Brief, Layout
from cadlink.assembly.coupled.levels import FAR, IN_THE_PLATE
from cadlink.assembly.shafts import PILLAR_DIAMETER
from cadlink.assembly.space import Obstacle, as_coordinates, is_free, round_obstacle
from cadlink.geometry import stand

_GRID = 4.0
_LONGEST_UNHELD = 50.0
"""The furthest that a spindle should be from a screw that holds the plates."""
_STEADY = 20.0
"""How far inside its legs the centre of mass should stay."""


def arm_masses(brief: Brief) -> list[tuple[Points, float]]:
    """A rough count of where the arm's grams are, at each pose."""
    if brief.arm is None:
        return []
    axes, lengths = brief.arm.axes(brief.samples), brief.arm.lengths
    bars = [((axes[link] + axes[link + 1]) / 2, 0.2 * length) for link, length in enumerate(lengths)]
    return bars + [(axes[axis], 8.0 + 20 * (len(lengths) - axis)) for axis in range(len(lengths))]


def with_pillars(layout: Layout) -> Layout | None:
    return _with_braces(layout) if layout.brief.rolls else _with_legs(layout)


def _with_braces(layout: Layout) -> Layout:
    spots, spindles = _free_spots(layout, 12), np.array(layout.spindles)
    for _ in range(4):
        unheld = np.abs(spindles[:, None] - np.array(layout.screws)).min(axis=1)
        spots = np.array([spot for spot in spots if is_free(_obstacles(layout, spot), layout.obstacles)])
        if unheld.max() <= _LONGEST_UNHELD or not len(spots):
            break
        distances = np.abs(spots - spindles[unheld.argmax()])
        if distances.min() >= unheld.max():
            break
        if (braced := _with_pillar(layout, complex(spots[distances.argmin()]))).fits_the_bed:
            layout = braced
    return layout


def _with_legs(layout: Layout) -> Layout | None:
    """Four legs, as near as they can be while the centre of mass stays well inside them."""
    masses: list[tuple[complex | Points, float]] = [*layout.masses, *arm_masses(layout.brief)]
    centres = np.atleast_1d(sum(at * grams for at, grams in masses) / sum(grams for _, grams in masses))
    track = shapely.multipoints(as_coordinates(centres))
    for margin in (12, 20, 30, 45, 60):
        spots = _free_spots(layout, margin)
        best, chosen = 0.0, np.array([])
        for turn in np.linspace(0, np.pi / 2, 9, endpoint=False) if len(spots) else ():
            directions = np.exp(1j * (turn + np.arange(4) * np.pi / 2))
            legs = spots[(spots[:, None] / directions).real.argmax(axis=0)]
            base = shapely.multipoints(as_coordinates(legs)).convex_hull
            apart = np.abs(legs - np.roll(legs, 1)).min() > 2 * stand.LEG_DIAMETER
            if apart and base.contains(track) and (steadiness := base.boundary.distance(track)) > best:
                best, chosen = steadiness, legs
        if best >= _STEADY:
            standing = reduce(_with_pillar, map(complex, chosen), layout)
            return standing if standing.fits_the_bed else None
    return None


def _with_pillar(layout: Layout, at: complex) -> Layout:
    return replace(layout.with_obstacles(*_obstacles(layout, at)), pillars=(*layout.pillars, at))


def _obstacles(layout: Layout, at: complex) -> list[Obstacle]:
    pillar = round_obstacle(at, PILLAR_DIAMETER / 2, (IN_THE_PLATE[0], layout.brief.levels.gap))
    if layout.brief.rolls:
        return [pillar]
    leg = stand.LEG_DIAMETER / 2
    return [pillar, round_obstacle(at, leg, IN_THE_PLATE), round_obstacle(at, leg, (-FAR, IN_THE_PLATE[0]))]


def _free_spots(layout: Layout, margin: float) -> Points:
    region = layout.hull.buffer(margin)
    left, bottom, right, top = region.bounds
    grid = (np.arange(left, right, _GRID)[:, None] + 1j * np.arange(bottom, top, _GRID)).ravel()
    inside = grid[shapely.contains_xy(region, grid.real, grid.imag)]
    free = [spot for spot in inside if is_free(_obstacles(layout, complex(spot)), layout.obstacles)]
    return np.array([spot for spot in free if _with_pillar(layout, complex(spot)).fits_the_bed])
