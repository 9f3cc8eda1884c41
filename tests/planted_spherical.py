"""Spherical linkages with known motions, worked out with SciPy's rotations and none of the package's kinematics."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import newton
from scipy.spatial.transform import Rotation

# O'Connor, Plecnik, Baskar and Joo, in degrees.
TABLE_1 = np.column_stack(
    [
        [0, 14.8969, 30.9397, 45.2637, 59.0147, 69.9009, 79.6411, 85.9437, 91.6732, 99.2],
        [0, -4.0107, -10.3132, -16.6158, -25.2101, -34.9504, -46.9825, -63.0254, -81.9330, -99.2],
    ]
)


def turned(axis, vector, angles):
    return Rotation.from_rotvec(np.multiply.outer(angles, axis)).apply(np.array(vector))


def followed(pivots, crank_turns):
    """The rocker's turns in radians, by Newton's method from each position to the next."""
    a, b, c, d = (np.array(pivots[name]) for name in "ABCD")
    turns = [0.0]
    for moved in turned(a, c, crank_turns):
        turns.append(newton(lambda turn, moved=moved: moved @ turned(b, d, turn) - c @ d, turns[-1], tol=1e-13))
    return np.array(turns[1:])


@dataclass(frozen=True)
class Planted:
    pivots: dict
    ground_angle: float
    crank_turns: np.ndarray
    rocker_turns: np.ndarray

    def distance(self, pivots):
        """From another linkage, whichever end of C and D it has."""
        return max(np.linalg.norm(np.cross(self.pivots[name], pivots[name])) for name in "BCD")

    def rows(self, stride=1):
        return np.degrees(np.column_stack([self.crank_turns, self.rocker_turns]))[::stride]


def planted(seed, ground=None):
    """A linkage that keeps well away from singular positions over 61 samples of 120°."""
    random, crank_turns = np.random.default_rng(seed), np.radians(np.linspace(0, 120, 61))
    while True:
        angle = np.radians(ground or random.uniform(25, 155))
        a, b = np.array([1.0, 0, 0]), np.array([np.cos(angle), np.sin(angle), 0])
        c, d = (axis / np.linalg.norm(axis) for axis in random.normal(size=(2, 3)))
        along = turned(a, c, crank_turns) @ b
        room = 1 - along**2 - (b @ d) ** 2 - (c @ d) ** 2 + 2 * along * (b @ d) * (c @ d)
        if room.min() > 0.1 and abs(a @ c) < 0.9:
            pivots = {"A": a, "B": b, "C": c, "D": d}
            return Planted(pivots, angle, crank_turns, followed(pivots, crank_turns))


def task_file(folder, rows, mechanism, periodic=False, build=""):
    path = folder / "task.toml"
    target = f"periodic = {str(periodic).lower()}\npoints = {np.asarray(rows, float).tolist()}"
    keys = f'type = "spherical-four-bar"\n{mechanism}'
    path.write_text(f'kind = "function"\n[target]\n{target}\n[mechanism]\n{keys}\n[build]\n{build}\n')
    return path
