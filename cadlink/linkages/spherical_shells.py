"""Which end of each axis carries its joint, and on which shell each link of a spherical four-bar lies.

Lengths are in millimetres. The crank's and the rocker's shafts run outward from their shells to a frame round them
all, and a pin runs from one of its links' shells to the other's.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product

import numpy as np

from cadlink.arrays import Floats

LINKS = ("AC", "CD", "BD")
WIDTHS = {"AC": 17.0, "CD": 14.0, "BD": 17.0}
SHELL_PITCH = 6.5
SMALLEST_SHELL = 45.0
LARGEST_FRAME = 190.0
LARGEST_ENVELOPE = 200.0

# A link's end is an octagon.
_HALF = {link: width / 2 / math.cos(math.pi / 8) for link, width in WIDTHS.items()}
_PIN = 4.75
_MARGIN = 1.0
_SHORTEST_LINK = 15.0
_BEARING_SPACING = 28.0
_FRAME_OVER = {"AC": 13.6, "CD": 8.6, "BD": 13.6}
_LEVELS = (*permutations(range(3)), (0, 1, 0), (1, 0, 1))
_ARC_POINTS = 13


@dataclass(frozen=True)
class Shells:
    signs: Mapping[str, int]
    """−1 where a joint is built on the far end of its axis."""
    levels: Mapping[str, int]
    """Each link's shell, counted outward from 0."""
    innermost: float
    frame: float
    """The radius of the frame's inner face."""
    box: tuple[tuple[float, ...], tuple[float, ...]]
    """The lowest and the highest corner of all that the links and shafts sweep, in the frame of `upright`."""

    def radius(self, link: str) -> float:
        """Of a link's inner face."""
        return self.innermost + SHELL_PITCH * self.levels[link]

    @property
    def envelope(self) -> Floats:
        return np.subtract(self.box[1], self.box[0])

    @property
    def construction(self) -> str:
        return ", ".join(f"{'+' if self.signs[name] > 0 else '−'}{name}" for name in "CD") + (
            ", −B" if self.signs["B"] < 0 else ""
        )


def upright(first: Floats, second: Floats) -> Floats:
    """The rotation that puts two axes in the plane x = 0, on either side of z, with the first toward +y."""
    rows = np.array([np.cross(first, second), first - second, first + second])
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def search_shells(tracks: Mapping[str, Floats], least_frame: float = 0.0) -> list[Shells]:
    """Every construction and order of shells that is free of interference, each at its least radius.

    `tracks` holds each axis over the motion, shape (n, 3). The smallest envelope comes first, and those with the
    rocker's shaft on the far side of the centre come last.
    """
    if not all(np.isfinite(track).all() for track in tracks.values()):
        return []
    found: list[Shells] = []
    for b, c, d in product((1, -1), repeat=3):
        signs = {"A": 1, "B": b, "C": c, "D": d}
        found += _constructed({name: signs[name] * tracks[name] for name in signs}, signs, least_frame)
    return sorted(found, key=lambda each: (-each.signs["B"], float(each.envelope.prod())))


def _constructed(at: Mapping[str, Floats], signs: Mapping[str, int], least_frame: float) -> Iterator[Shells]:
    chords = {link: float(np.linalg.norm(at[link[0]][0] - at[link[1]][0])) for link in ("AB", *LINKS)}
    if not all(1e-3 < chord < 2 - 1e-6 for chord in chords.values()):
        return
    turn = upright(at["A"][0], at["B"][0])
    arcs = {
        link: _arc_points(at[link[0]][::4], at[link[1]][::4], _ARC_POINTS).reshape(-1, 3) @ turn.T for link in LINKS
    }
    extents = {link: np.array([points.min(axis=0), points.max(axis=0)]) for link, points in arcs.items()}
    shafts = np.array([at["A"][0], at["B"][0]]) @ turn.T

    @cache
    def gap(pivot: str, link: str) -> float:
        return _least_chord(at[pivot], at[link[0]], at[link[1]])

    crossed = _least_chord(_arc_points(at["A"][:1], at["C"][:1], 181)[0], at["B"][:1], at["D"][:1]) < 0.02
    for order in _LEVELS:
        levels = dict(zip(LINKS, order, strict=True))
        if crossed and levels["AC"] == levels["BD"]:
            continue
        needs = [(link, _SHORTEST_LINK / chords[link]) for link in LINKS]
        for pivot, link, size in _obstacles(levels):
            needs.append((link, (size + _HALF[link] + _MARGIN) / max(gap(pivot, link), 1e-9)))
        over = max(SHELL_PITCH * levels[link] + _FRAME_OVER[link] for link in LINKS)
        by_frame = max(least_frame, _BEARING_SPACING / chords["AB"]) - over
        innermost = math.ceil(max(SMALLEST_SHELL, by_frame, *(need - SHELL_PITCH * levels[on] for on, need in needs)))
        swept = [
            extents[link] * (innermost + SHELL_PITCH * (levels[link] + outer)) for link in LINKS for outer in (0, 1)
        ]
        points = np.vstack([*swept, shafts * (innermost + over)])
        low, high = points.min(axis=0) - _HALF["AC"], points.max(axis=0) + _HALF["AC"]
        if innermost + over <= LARGEST_FRAME and (high - low).max() <= LARGEST_ENVELOPE:
            yield Shells(signs, levels, innermost, innermost + over, (tuple(low.tolist()), tuple(high.tolist())))


def _obstacles(levels: Mapping[str, int]) -> Iterator[tuple[str, str, float]]:
    """Each shaft or pin that crosses the shell of a link that it is no part of, with its radius there."""
    for own, other in (("AC", "BD"), ("BD", "AC")):
        shaft, pin = own[0], own[1]
        yield from ((shaft, link, _HALF[own]) for link in ("CD", other) if levels[link] >= levels[own])
        if levels[other] == levels[own]:
            yield pin, other, _HALF[own]
        elif (levels[other] - levels[own]) * (levels[other] - levels["CD"]) < 0:
            yield pin, other, _PIN


def _arc_points(starts: Floats, ends: Floats, count: int) -> Floats:
    """Shape (n, count, 3)."""
    arc, shares = math.acos(starts[0] @ ends[0]), np.linspace(0, 1, count)[:, None]
    return (np.sin((1 - shares) * arc) * starts[:, None] + np.sin(shares * arc) * ends[:, None]) / math.sin(arc)


def _least_chord(points: Floats, starts: Floats, ends: Floats) -> float:
    """The least distance on the unit sphere from a point to the arc of the same position."""
    cosine, to_start, to_end = starts[0] @ ends[0], (points * starts).sum(axis=1), (points * ends).sum(axis=1)
    first, second = to_start - cosine * to_end, to_end - cosine * to_start
    in_plane = np.sqrt(np.abs(first * to_start + second * to_end) / (1 - cosine**2))
    nearest = np.where((first > 0) & (second > 0), in_plane, np.maximum(to_start, to_end)).max()
    return math.sqrt(max(2 - 2 * nearest, 0.0))
