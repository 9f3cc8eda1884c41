"""Many trial linkages at once, as rows of numbers: where their tips go, and how far they break the limits.

A trial is a four-bar and the chain that it drives, if any. A chain's third and later joints follow the second by
a quadratic law, which a further module then has to make. Lengths are in units of the path's size.
"""

import math
from dataclasses import dataclass, fields, replace
from itertools import combinations

import numpy as np

from cadlink.arrays import Floats, Points, Radians
from cadlink.linkages.constrained_chain import JOINTS, TIP
from cadlink.motion.paths import WantedPath

# Columns. A point takes two, and a length is held as its logarithm.
PIVOT_A, PIVOT_B, CRANK, COUPLER, ROCKER, ON_COUPLER, PHASE, ON_LINK, BASE, LENGTHS = 0, 2, 4, 5, 6, 7, 9, 10, 12, 14
LAW_TERMS = 3
_GUARDS = 14
_END_ANGLE_WEIGHT = 0.2
_WIDEST_GROUND = 0.85
"""As a share of the longest side allowed: the frame reaches past its pivots."""


@dataclass(frozen=True)
class Trials:
    """Each array has one row a trial."""

    values: Floats
    turns: Radians
    """How far the crank has turned at each point, rising."""
    signs: Floats
    """The four-bar's branch, the chain's branch, and the crank's direction."""
    posture: Floats
    """The second joint's usual bend, from which the laws count, and then each law's first terms as seeded."""

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: np.ndarray | slice) -> "Trials":
        return Trials(*(getattr(self, field.name)[rows] for field in fields(self)))

    @staticmethod
    def joined(groups: list["Trials"]) -> "Trials":
        return Trials(*(np.concatenate([getattr(each, field.name) for each in groups]) for field in fields(Trials)))


@dataclass(frozen=True)
class Limits:
    link_ratio: float = 8.0
    transmission: float = 25.0
    """In degrees: how near two links may come to lying in line."""
    longest: float = 3.5
    shortest: float = 0.0
    shrinking: float = 0.001
    """A weak pull on every side, which picks the compact one of two linkages that do equally well."""
    hub_room: float = 0.16
    """From the crank's circle to another fixed pivot, as a share of the longest side."""
    headroom: tuple[float, float] | None = None
    """For a foot: how far the fixed pivots, and the moving ones, stay above the path's lowest point."""
    uneven: bool = False
    """Whether seeds may dawdle on one part of the path and rush through another."""
    drag_links: bool = True
    """Whether the crank may pass round the rocker's pivot."""


@dataclass(frozen=True)
class Model:
    path: WantedPath
    joints: int = 0
    """Of the chain: 0 for a plain four-bar."""
    chain_is_given: bool = False
    zone: tuple[complex, float] | None = None
    """A centre and a radius, for P on the second link."""
    limits: Limits = Limits()
    perimeter: float = math.inf
    carried_by: tuple[complex, ...] = ()
    """For a later module: the other pivots of the link that it stands on. The chain then drives the module."""

    @property
    def width(self) -> int:
        return LENGTHS + self.joints + LAW_TERMS * (self.joints - 2) if self.joints else ON_LINK

    @property
    def free(self) -> np.ndarray:
        fixed = list(range(BASE, LENGTHS + self.joints)) if self.chain_is_given else []
        if self.zone and not self.zone[1]:
            fixed += [ON_LINK, ON_LINK + 1]
        return np.setdiff1d(np.arange(self.width), fixed)

    def at_rows(self, rows: np.ndarray) -> "Model":
        return replace(self, path=self.path.take(rows))

    def pivots(self, trials: Trials, angles: Radians) -> tuple[dict[str, Points], list[Floats]]:
        """At the crank's angles, and the cosine of each transmission angle. Past ±1, a loop does not close."""
        values, signs = trials.values, trials.signs
        a, b = point(values, PIVOT_A), point(values, PIVOT_B)
        crank, coupler, rocker = (_length(values, column) for column in (CRANK, COUPLER, ROCKER))
        c = a + crank * np.exp(1j * angles)
        along, cosine = dyad(b - c, coupler, rocker, signs[..., 0:1])
        at = {"A": a, "B": b, "C": c, "D": c + coupler * along, "P": c + point(values, ON_COUPLER) * along}
        if not self.joints:
            return at, [cosine]
        base, on_link = point(values, BASE), point(values, ON_LINK)
        lengths = [_length(values, LENGTHS + number) for number in range(self.joints)]
        first, chain_cosine = dyad(at["P"] - base, lengths[0], np.abs(on_link), signs[..., 1:2])
        at["E"], at["F"] = base, base + lengths[0] * first
        along = (at["P"] - at["F"]) * on_link.conj()
        along *= 1 / np.abs(along)
        names = JOINTS[: self.joints] + TIP
        at[names[2]] = at["F"] + lengths[1] * along
        if self.joints > 2:
            bend = np.angle(along * first.conj() * np.exp(-1j * trials.posture[..., :1]))
            for number, law in enumerate(self._laws(values), 2):
                along = along * np.exp(1j * (law[..., 0:1] + bend * (law[..., 1:2] + bend * law[..., 2:3])))
                at[names[number + 1]] = at[names[number]] + lengths[number] * along
        return at, [cosine, chain_cosine]

    def crank_angles(self, trials: Trials, turns: Radians) -> Radians:
        return trials.values[..., PHASE : PHASE + 1] + trials.signs[..., 2:3] * turns

    def residuals(self, trials: Trials) -> tuple[Points, Floats]:
        """The misses, shape (..., 1 or 2, points), and by how much each limit is broken."""
        count, turns = trials.turns.shape[-1], trials.turns
        if self.path.closed:
            # The four-bar's worst positions have the crank along the ground.
            ground = np.angle(point(trials.values, PIVOT_B) - point(trials.values, PIVOT_A))
            guards = ground + np.arange(_GUARDS) * math.tau / _GUARDS
        else:
            shares = np.linspace(-0.04, 1.04, _GUARDS)
            guards = self.crank_angles(trials, turns[..., :1] + (turns[..., -1:] - turns[..., :1]) * shares)
        at, cosines = self.pivots(trials, np.concatenate([self.crank_angles(trials, turns), guards], axis=-1))
        tip = at[TIP if self.joints else "P"][..., :count]
        misses = [tip - self.path.points]
        if self.joints and self.path.end_angles is not None:
            last = tip - at[JOINTS[self.joints - 1]][..., :count]
            misses.append(_END_ANGLE_WEIGHT * (last / np.abs(last) - np.exp(1j * self.path.end_angles)))
        most = math.cos(math.radians(self.limits.transmission))
        excess = [np.abs(cosine[..., count:]) - most for cosine in cosines]
        excess += self._proportions(trials, {name: place[..., :1] for name, place in at.items()})
        if self.limits.headroom:
            fixed, moving = self.path.points.imag.min() + np.array(self.limits.headroom)
            for name in sorted(set(at) - {TIP if self.joints else "P"}):
                lowest = at[name].imag.min(axis=-1, keepdims=True)
                excess.append(0.3 * ((fixed if name in "ABE" else moving) - lowest))
        if self.carried_by:
            # The driving link must turn steadily with the module's crank, or it could not push it.
            swing = at["F"][..., count:] - at["E"]
            steps = np.angle(swing[..., 1:] * swing[..., :-1].conj())
            excess.append(0.5 - steps / steps.mean(axis=-1, keepdims=True))
        return np.stack(misses, axis=-2), np.maximum(np.concatenate(excess, axis=-1), 0)

    def _laws(self, values: Floats) -> list[Floats]:
        starts = range(LENGTHS + self.joints, self.width, LAW_TERMS)
        return [values[..., start : start + LAW_TERMS] for start in starts]

    def _proportions(self, trials: Trials, at: dict[str, Points]) -> list[Floats]:
        pairs = ["AB", "AC", "CD", "BD", "CP", "DP"]
        if self.joints:
            names = JOINTS[: self.joints] + TIP
            pairs += ["AE", "BE", "FP", "P" + names[2], *(names[k : k + 2] for k in range(self.joints))]
        spans = [np.abs(at[first] - at[second]) for first, second in map(tuple, pairs)]
        spans += [np.abs(at[name] - other) for name in "AB" for other in self.carried_by]
        sides = np.log(np.concatenate(spans, axis=-1) + 1e-9)
        longest = sides.max(axis=-1, keepdims=True)
        if self.carried_by:
            longest = np.full_like(longest, math.log(self.limits.longest))
        if self.limits.shortest:
            longest = np.maximum(longest, math.log(self.limits.shortest * self.limits.link_ratio))
        excess = [longest - sides - math.log(self.limits.link_ratio), sides - math.log(self.limits.longest)]
        if not self.carried_by:
            # Two hubs stand further apart than two pins.
            hubs = [np.abs(at[a] - at[b]) for a, b in combinations("ABE" if self.joints else "AB", 2)]
            excess += [longest - np.log(span / 1.6 + 1e-9) - math.log(self.limits.link_ratio) for span in hubs]
            excess += [span / self.limits.longest - _WIDEST_GROUND for span in hubs]
            if self.path.closed:
                gaps = [(span - spans[1]) / np.exp(longest) for span in hubs[:2]]
                excess += [self.limits.hub_room - (np.abs(gap) if self.limits.drag_links else gap) for gap in gaps]
        excess.append(self.limits.shrinking * np.exp(sides))
        if math.isfinite(self.perimeter):
            excess.append(sum(spans[:4]) / self.perimeter - 0.97)
        if self.zone and self.zone[1]:
            excess.append(np.abs(point(trials.values, ON_LINK) - self.zone[0]) / self.zone[1] - 0.95)
        for number, law in enumerate(self._laws(trials.values)):
            seeded = trials.posture[..., 1 + 2 * number : 3 + 2 * number]
            excess += [np.abs(law[..., :2] - seeded) - 0.5, np.abs(law[..., 2:]) - 0.4]
        return excess


def point(values: Floats, column: int) -> Points:
    return values[..., column : column + 1] + 1j * values[..., column + 1 : column + 2]


def _length(values: Floats, column: int) -> Floats:
    return np.exp(values[..., column : column + 1])


def dyad(span: Points, near: Floats, far: Floats, side: Floats) -> tuple[Points, Floats]:
    """Two links across `span`: the direction of the near one, and the cosine of the angle between them."""
    square = span.real**2 + span.imag**2
    inverse = 1 / np.sqrt(square)
    along = np.clip((square + (near**2 - far**2)) * inverse / (2 * near), -1, 1)
    direction = span * inverse * (along + 1j * (side * np.sqrt(1 - along**2)))
    return direction, (near**2 + far**2 - square) / (2 * near * far)
