"""Rigid transforms. Angles are radians."""

import math

import numpy as np
from scipy.spatial.transform import Rotation

from cadlink.arrays import Floats, Points, Radians, Transform
from cadlink.kit.model import Vector

X: Vector = (1.0, 0.0, 0.0)
Y: Vector = (0.0, 1.0, 0.0)
Z: Vector = (0.0, 0.0, 1.0)


def rotation(axis: Vector, angle: float | Radians) -> Transform:
    """About an axis through the origin. An array of angles gives a stack."""
    matrix = np.zeros((*np.shape(angle), 4, 4))
    matrix[..., :3, :3] = Rotation.from_rotvec(np.multiply.outer(angle, axis)).as_matrix()
    matrix[..., 3, 3] = 1
    return matrix


def frame(at: complex | Points = 0, z: float = 0.0, angle: float | Radians = 0.0, *, flip: bool = False) -> Transform:
    """Turned by `angle` about z and moved to a point and height. A `flip` first turns it over about x."""
    points, angles = np.broadcast_arrays(np.asarray(at, complex), angle)
    matrix = rotation(Z, angles.astype(float))
    matrix[..., 0, 3], matrix[..., 1, 3], matrix[..., 2, 3] = points.real, points.imag, z
    return matrix @ np.diag([1.0, -1.0, -1.0, 1.0]) if flip else matrix


def along_y(side: int) -> Transform:
    """Lays z along +y or −y, and leaves x alone."""
    return rotation(X, -side * math.pi / 2)


def displacement(start: complex, now: complex | Points, turn: float | Radians) -> Transform:
    """The motion in the plane that takes the point `start` to `now` while it turns."""
    return frame(now, angle=turn) @ frame(-start)


def moved(transform: Transform, point: Vector | Floats) -> Vector:
    x, y, z = transform[:3] @ [*point, 1.0]
    return float(x), float(y), float(z)


def turned(transform: Transform, direction: Vector) -> Vector:
    x, y, z = transform[:3, :3] @ direction
    return float(x), float(y), float(z)
