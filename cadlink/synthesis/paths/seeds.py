"""Where the descent starts: chains that reach the path, and four-bars placed by linear least squares."""

import math
from dataclasses import dataclass

import numpy as np

from cadlink.arrays import Floats, Points, Radians
from cadlink.motion.chains import link_angles
from cadlink.motion.paths import WantedPath
from cadlink.synthesis.paths.descent import in_order
from cadlink.synthesis.paths.model import LAW_TERMS, Model, Trials, dyad

_SHAPES_A_SEED = 40


@dataclass(frozen=True)
class Posed:
    """A chain with its tip on each point of a path."""

    base: complex
    lengths: tuple[float, ...]
    angles: Radians
    """Each link's direction, shape (points, links)."""

    @staticmethod
    def on(path: WantedPath, base: complex, lengths: tuple[float, ...], elbow: str) -> "Posed":
        """A redundant chain shares its bend equally, between the joints that the task's end angles leave free."""
        if path.end_angles is None or len(lengths) == 2:
            return Posed(base, lengths, link_angles(lengths, path.points - base, elbow))
        wrists = path.points - base - lengths[-1] * np.exp(1j * path.end_angles)
        angles = np.column_stack([link_angles(lengths[:-1], wrists, elbow), np.unwrap(path.end_angles)])
        return Posed(base, lengths, angles)

    @property
    def knees(self) -> Points:
        return self.base + self.lengths[0] * np.exp(1j * self.angles[:, 0])

    def secondary(self, on_link: complex | Points) -> Points:
        """The path of a point of the second link."""
        return self.knees + on_link * np.exp(1j * self.angles[:, 1])

    def sides(self, on_link: complex | Points) -> Floats:
        """Which way the links EF and FP bend at each point."""
        return np.sign(((self.secondary(on_link) - self.base).conj() * (self.knees - self.base)).imag)

    def least_bend(self, on_link: complex) -> float:
        """The sine of the flattest angle between EF and FP. Negative where they pass through a straight line."""
        sines = np.sin(self.angles[:, 1] - self.angles[:, 0] + np.angle(on_link))
        return float((sines * np.sign(sines[0])).min())

    def laws(self) -> tuple[float, Floats]:
        """The second joint's mean bend, and the straight line by which each later joint best follows it."""
        bends = np.diff(self.angles, axis=1)
        usual = float(bends[:, 0].mean())
        change = bends[:, 0] - usual
        laws = np.zeros((len(self.lengths) - 2, LAW_TERMS))
        laws[:, 0] = bends[:, 1:].mean(axis=0)
        laws[:, 1] = np.clip(change @ bends[:, 1:] / (change @ change + 1e-12), -1.5, 1.5)
        return usual, laws


def random_chain(path: WantedPath, joints: int, elbow: str, random: np.random.Generator) -> Posed:
    """One that has the path well inside its reach. The path's size is 1, and its centre is at 0."""
    base = complex(random.uniform(1.0, 2.4) * np.exp(1j * random.uniform(0, math.tau)))
    shares = random.uniform(0.7, 1.3, joints)
    total = np.abs(path.points - base).max() * random.uniform(1.08, 1.45)
    return Posed.on(path, base, tuple(total * shares / shares.sum()), elbow)


def chosen_chain(path: WantedPath, joints: int) -> Posed:
    """Equal links that hang over the path like a leg, neither stretched nor folded."""
    base = complex(path.points.mean()) + 1.6j * path.size
    lengths = (1.2 * float(np.abs(path.points - base).max()) / joints,) * joints
    return Posed.on(path, base, lengths, "down")


def points_in_disc(centre: complex, radius: float, count: int, random: np.random.Generator) -> Points:
    """Shape (count, 1)."""
    return centre + radius * np.sqrt(random.random((count, 1))) * np.exp(1j * math.tau * random.random((count, 1)))


def seeds(model: Model, chain: Posed | None, count: int, random: np.random.Generator) -> Trials:
    """The best of many four-bars of random shape and timing."""
    path, drawn = model.path, count * _SHAPES_A_SEED
    zone = model.zone or ((0.5 * chain.lengths[1], 1.1 * chain.lengths[1]) if chain else (0j, 0.0))
    on_link = points_in_disc(zone[0], zone[1], drawn, random)
    wanted = chain.secondary(on_link) if chain else path.points + on_link
    turns = _random_turns(model, drawn, random)
    side, direction = random.choice([-1.0, 1.0], (2, drawn, 1))
    direction = direction if path.turns is None else np.ones_like(direction)

    # On the ground from 0 to 1. One in six closed paths gets a drag link, whose crank is longer than its ground.
    crank = np.exp(random.uniform(math.log(0.13), math.log(0.7 if path.closed else 1.6), (drawn, 1)))
    crank = np.where(random.random((drawn, 1)) < 1 / 6, 1 / crank, crank)
    spread = np.abs(1 - crank) * random.uniform(-0.85, 0.85, (drawn, 1))
    total = (1 + crank) * random.uniform(1.05 if path.closed else 0.7, 2.0, (drawn, 1))
    coupler, rocker = np.abs(total + spread) / 2, np.abs(total - spread) / 2
    rotors = np.exp(1j * (random.uniform(0, math.tau, (drawn, 1)) + direction * turns))
    along, cosine = dyad(1 - crank * rotors, coupler, rocker, side)

    # P = A + arm × the crank's rotor + offset × the coupler's, which is linear in A, arm and offset.
    basis = np.stack([np.ones_like(along), rotors, along], axis=1)
    normal = basis.conj() @ basis.swapaxes(1, 2) + np.diag([0, 1e-3, 1e-3])
    solved = np.linalg.solve(normal, basis.conj() @ wanted[..., None])
    made = (solved * basis).sum(axis=1)
    a, ground, offset = solved[:, 0], solved[:, 1] / crank, solved[:, 2]
    c = a + ground * crank * rotors
    pivots = {"A": a, "B": a + ground, "C": c, "D": c + ground * coupler * along, "P": made}

    sides = np.abs(np.hstack([ground * crank, ground, ground * coupler, ground * rocker, offset])) + 1e-9
    score = np.abs(made - wanted).std(axis=1) + np.abs(made - wanted).mean(axis=1)
    score /= np.abs(wanted - wanted.mean(axis=1, keepdims=True)).mean(axis=1) + 1e-9
    score += np.maximum(np.abs(cosine).max(axis=1) - math.cos(math.radians(model.limits.transmission - 3)), 0)
    score += 0.2 * np.maximum(np.log(sides.max(axis=1) / model.limits.longest), 0)
    score += 0.2 * np.maximum(np.log(sides.max(axis=1) / sides.min(axis=1) / model.limits.link_ratio), 0)
    if chain:
        bent = np.sin(chain.angles[:, 1] - chain.angles[:, 0] + np.angle(on_link))
        least = math.sin(math.radians(model.limits.transmission))
        score += np.maximum(least - (bent * np.sign(bent[:, :1])).min(axis=1), 0)
        score += np.maximum(0.3 - np.abs(on_link[:, 0]) / chain.lengths[1], 0)
    best = np.argsort(score)[:count]
    firsts = {name: at[best, 0] for name, at in pivots.items()}
    return trials_from(firsts, turns[best] - turns[best, :1], direction[best, 0], chain, on_link[best, 0])


def trials_from(
    at: dict[str, Points], turns: Radians, directions: Floats, chain: Posed | None, on_link: Points
) -> Trials:
    """From four-bars as they stand at the first point."""
    a, b, c, d, p = (at[name] for name in "ABCDP")
    on_coupler = (p - c) * np.exp(-1j * np.angle(d - c))
    columns = [a.real, a.imag, b.real, b.imag, *np.log(np.abs([c - a, d - c, d - b]) + 1e-12)]
    values = np.column_stack([*columns, on_coupler.real, on_coupler.imag, np.angle(c - a)])
    signs = np.column_stack([np.sign(((b - c).conj() * (d - c)).imag), np.ones(len(a)), directions])
    if chain is None:
        return Trials(values, turns, signs, np.zeros((len(a), 1)))
    usual, laws = chain.laws()
    signs[:, 1] = np.where(chain.sides(on_link[:, None]).sum(axis=1) < 0, -1, 1)
    shared = np.tile([chain.base.real, chain.base.imag, *np.log(chain.lengths), *laws.ravel()], (len(a), 1))
    posture = np.tile([usual, *laws[:, :2].ravel()], (len(a), 1))
    return Trials(np.column_stack([values, on_link.real, on_link.imag, shared]), turns, signs, posture)


def _random_turns(model: Model, count: int, random: np.random.Generator) -> Radians:
    """Between even steps from row to row and even speed along the path, with a random swell."""
    path, rows = model.path, len(model.path.points)
    if path.turns is not None:
        return np.tile(path.turns, (count, 1))
    blend = random.random((count, 1))
    shares = blend * path.travelled + (1 - blend) * np.linspace(0, 1, rows, endpoint=not path.closed)
    for order in (1, 2):
        swell = random.uniform(0, 0.07 / order, (count, 1))
        shares += swell * np.sin(math.tau * (order * shares + random.random((count, 1))))
    if model.limits.uneven:
        gaps = np.diff(shares, append=shares[:, :1] + 1) if path.closed else np.diff(shares)
        along = np.linspace(0, 1, gaps.shape[1])
        waves = (np.sin(math.tau * (order * along + random.random((count, 1)))) for order in (0.5, 1, 2))
        gaps = np.abs(gaps) * np.exp(sum(random.uniform(0, 1.3, (count, 1)) * wave for wave in waves))
        shares = np.cumsum(np.insert(gaps, 0, 0, axis=1), axis=1)[:, :rows] / gaps.sum(axis=1, keepdims=True)
    travel = math.tau if path.closed else random.uniform(0.6, 1.6 if model.carried_by else 5.5, (count, 1))
    return in_order(travel * shares, model)
