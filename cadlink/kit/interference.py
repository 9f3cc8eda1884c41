"""Finds parts that run into each other anywhere in the motion.

Each pair has its own poses, spaced by how far the two move against each other. Boxes, then outlines, then distances
only prove runs of those poses clear. What they leave is decided by intersecting the solids.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from cadlink.arrays import Floats, Transform
from cadlink.kit.layers import SKIN, unproven
from cadlink.kit.poses import FINE, RelativeMotion, carried, inverse
from cadlink.kit.solids import FILM, MeshedKit, Solid, box_gaps, close_pairs, gap, overlap
from cadlink.progress import Progress

STEP = 0.2
"""In mm: the most that one part moves against another from one tested pose to the next."""
GEAR_STEP = 0.8
"""The same for the far side of a gear against its mate. The teeth in mesh move a tenth of that or so."""

_ARC = 1.05  # a path against its chord, over one fine step
_NEAR = 1.5  # mm; how far to look for the distance between two meshes, as the cost grows quickly with it
_FAR = 24.0  # mm; the same between a mesh and a box
_PATIENCE = 16  # tests to make without measuring, after a measurement that proved nothing
_ON_PULLEY = 1.0  # mm


def interference_faults(kit: MeshedKit, progress: Progress) -> Iterator[str]:
    bodies: dict[str, list[Solid]] = {}
    bending = _ropes_in_clamps(kit)
    for solid in kit.solids.values():
        if solid.name not in bending:
            bodies.setdefault(solid.body, []).append(solid)
    meshing = {frozenset(joint.instances) for joint in kit.joints if joint.type == "gear" and joint.instances}
    riding = _belts_on_pulleys(kit)

    for done, solids in enumerate(bodies.values()):
        progress("Checking fits", done, len(bodies))
        for a, b in close_pairs(solids, solids, -SKIN):
            if a.name < b.name and frozenset((a.name, b.name)) not in riding:  # noqa: SIM102
                if volume := overlap(a.part, b.part, a.placing(b)):
                    yield f"{a.name} and {b.name} overlap by {volume:.2f} mm³, within body {a.body}."
    progress("Checking fits", len(bodies), len(bodies))

    pairs = list(combinations(bodies, 2))
    for done, (base, body) in enumerate(pairs):
        progress("Checking the motion", done, len(pairs))
        sweep = _Sweep(kit, RelativeMotion(kit.poses[base], kit.poses[body]))
        for a, b in sweep.candidates(bodies[base], bodies[body]):
            names = frozenset((a.name, b.name))
            if names not in riding and (clash := sweep.clash(a, b, GEAR_STEP if names in meshing else STEP)):
                time, volume = clash
                yield f"{a.name} and {b.name} collide at input {kit.input_at(time):.1f}°, by {volume:.2f} mm³."
    progress("Checking the motion", len(pairs), len(pairs))


def _belts_on_pulleys(kit: MeshedKit) -> set[frozenset[str]]:
    """Each belt with each of its pulleys. A belt is drawn once, so its teeth do not follow theirs."""
    return {frozenset(pair) for pair in _flexible_spans(kit, "belt")}


def _ropes_in_clamps(kit: MeshedKit) -> set[str]:
    """The ropes of compliant joints. A rope is drawn once, and follows neither of its clamps."""
    return {rope for rope, _ in _flexible_spans(kit, "compliant")}


def _flexible_spans(kit: MeshedKit, joint_type: str) -> Iterator[tuple[str, str]]:
    """Each flexible solid that touches both instances of such a joint, with each of the two."""
    flexible = [solid for solid in kit.solids.values() if solid.part.make == "flexible"]
    for joint in kit.joints:
        if joint.type == joint_type and joint.instances and all(name in kit.solids for name in joint.instances):
            ends = [kit.solids[name] for name in joint.instances]
            for span in flexible:
                if all(gap(span.part, end.part, span.placing(end), _ON_PULLEY) < _ON_PULLEY for end in ends):
                    yield from ((span.name, end.name) for end in ends)


class _Sweep:
    """The solids of one body moving past those of another."""

    def __init__(self, kit: MeshedKit, motion: RelativeMotion) -> None:
        self.kit, self.motion = kit, motion

    @cached_property
    def fine(self) -> Transform:
        return self.motion.samples if self.kit.stride == FINE else self.motion.at(self.kit.fine_times)

    def candidates(self, fixed: list[Solid], moving: list[Solid]) -> list[tuple[Solid, Solid]]:
        """The pairs that are not plainly apart all the time."""
        close = np.ones((len(fixed), len(moving)), bool)
        if (normal := self.motion.normal) is not None:
            ours, theirs = (
                np.array([carried(s.transform, s.part.corners) @ normal for s in b]) for b in (fixed, moving)
            )
            close &= ours.min(axis=1)[:, None] + SKIN < theirs.max(axis=1)
            close &= ours.max(axis=1)[:, None] - SKIN > theirs.min(axis=1)
        stored = self.motion.samples[:: self.kit.stride]
        if close.any():
            close &= _reaches(fixed, moving, stored)
        if close.any():
            close &= _reaches(moving, fixed, inverse(stored)).T
        return [(fixed[i], moving[k]) for i, k in np.argwhere(close)]

    def clash(self, a: Solid, b: Solid, step: float) -> tuple[float, float] | None:
        """A time at which the two overlap, and the volume."""
        times, travel = self._close_times(a, b, step)
        if not len(times):
            return None
        suspects: Iterable[int] = range(len(times))
        if self.motion.normal is not None:
            suspects = unproven(a, b, self.motion, times, travel)
        cleared = np.zeros(len(times), bool)
        wait = 0
        for index in suspects:
            if cleared[index]:
                continue
            placing = a.placing(b, self.motion.at(times[index : index + 1])[0])
            room = _room(a, b, placing) if wait == 0 else 0.0
            wait = wait - 1 if wait else (_PATIENCE if room < 2 * step else 0)
            if room == 0 and (volume := self._overlap(a, b, placing, times[index])):
                return times[index], volume
            cleared[np.abs(travel - travel[index]) < room] = True
            cleared[index] = True
        return None

    def _overlap(self, a: Solid, b: Solid, placing: Transform, time: float) -> float:
        if not overlap(a.part, b.part, placing):
            return 0.0
        return overlap(a.part, b.part, placing, FILM + self.motion.doubt(time, carried(b.transform, b.part.corners)))

    def _close_times(self, a: Solid, b: Solid, step: float) -> tuple[Floats, Floats]:
        """Times no more than `step` of travel apart, wherever the boxes may meet, and the travel up to each."""
        placings = a.placing(b, self.fine)
        gaps = box_gaps(a.part, b.part, placings)
        # The distance between two parts changes no faster than either moves in the other's frame.
        moves = _ARC * np.minimum(_moves(placings, b.part.corners), _moves(inverse(placings), a.part.corners))
        close = gaps[:-1] + gaps[1:] <= moves
        if not close.any():
            return np.empty(0), np.empty(0)
        fine, travel = self.kit.fine_times, np.concatenate([[0], np.cumsum(moves)])
        spaced = np.interp(np.arange(0, travel[-1], step), travel, fine)
        times = np.union1d(spaced, fine[::FINE] if travel[-1] > SKIN else fine[:1])
        times = times[close[np.minimum(np.searchsorted(fine, times, "right"), len(close)) - 1]]
        return times, np.interp(times, fine, travel)


def _moves(placings: Transform, corners: Floats) -> Floats:
    """The farthest that any point of a box moves in each step."""
    shifts = np.diff(placings[:, :3], axis=0).reshape(-1, 4) @ np.vstack([corners.T, np.ones(len(corners))])
    return np.sqrt((shifts**2).reshape(-1, 3, len(corners)).sum(axis=1).max(axis=1))


def _reaches(fixed: list[Solid], moving: list[Solid], displacements: Transform) -> NDArray[np.bool_]:
    """Whether the ball round each moving solid may reach each fixed solid's box, shape (fixed, moving)."""
    paths = carried(displacements, np.array([carried(s.transform, s.part.centre[None])[0] for s in moving]))
    radii = np.linalg.norm([s.part.half for s in moving], axis=1)
    radii += np.linalg.norm(np.diff(paths, axis=0), axis=2).max(axis=0)
    reaches = []
    for solid in fixed:
        outside = np.abs(paths @ solid.inverse[:3, :3].T + solid.inverse[:3, 3] - solid.part.centre) - solid.part.half
        reaches.append((np.maximum(outside, 0) ** 2).sum(axis=2).min(axis=0) <= radii**2)
    return np.array(reaches)


def _room(a: Solid, b: Solid, placing: Transform) -> float:
    """A lower bound on the distance between two solids."""
    large, small = a.part, b.part
    if np.prod(small.half) > np.prod(large.half):
        large, small, placing = small, large, inverse(placing)
    room = large.manifold.min_gap(small.box.transform(placing[:3]), _FAR)
    return room if room > _NEAR else gap(large, small, placing, _NEAR)
