"""A z-buffer that draws shaded triangles with their edges, with no display and no GPU."""

import numpy as np
from numpy.typing import NDArray

from cadlink.arrays import Floats
from cadlink.kernels import kernel

_CREASE = np.cos(np.radians(32))
_STEP = 0.6  # pixels; faces further apart than this in depth have an edge between them
_INK = 0.25  # an edge's brightness, against that of its face
_KEY_LIGHT = np.array([-0.35, -0.5, 0.79])
_FILL_LIGHT = np.array([0.8, 0.2, 0.56])


def draw(triangles: Floats, owners: NDArray[np.int64], colours: Floats, size: tuple[int, int]) -> NDArray[np.uint8]:
    """An RGB image on white, shape (height, width, 3).

    `triangles` (n, 3, 3) are in pixels: x to the right, y down and z towards the eye.
    `owners` (n,) gives each triangle's row in `colours` (m, 3), whose values run from 0 to 1.
    """
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    normals[normals[:, 2] < 0] *= -1
    light = 0.42 + 0.5 * np.maximum(normals @ _KEY_LIGHT, 0) + 0.2 * np.maximum(normals @ _FILL_LIGHT, 0)
    shades = 255 * np.minimum(colours[owners] * light[:, None], 1)
    seen, depths = _nearest(np.ascontiguousarray(triangles), *size)
    return _painted(seen, depths, normals, owners, shades)


@kernel
def _nearest(triangles: Floats, width: int, height: int) -> tuple[NDArray[np.int32], Floats]:
    """The nearest triangle at each pixel, or -1, and its depth."""
    seen = np.full((height, width), -1, np.int32)
    depths = np.full((height, width), -np.inf)
    for index in range(len(triangles)):
        t = triangles[index]
        ux, uy, uz = t[1, 0] - t[0, 0], t[1, 1] - t[0, 1], t[1, 2] - t[0, 2]
        vx, vy, vz = t[2, 0] - t[0, 0], t[2, 1] - t[0, 1], t[2, 2] - t[0, 2]
        area = ux * vy - uy * vx
        if abs(area) < 1e-6:
            continue
        slope_x, slope_y = (uz * vy - uy * vz) / area, (ux * vz - uz * vx) / area
        top, bottom = min(t[0, 1], t[1, 1], t[2, 1]), max(t[0, 1], t[1, 1], t[2, 1])
        for row in range(max(int(np.ceil(top)), 0), min(int(np.floor(bottom)) + 1, height)):
            left, right = float(width), -1.0
            for a in range(3):
                b = (a + 1) % 3
                if t[a, 1] != t[b, 1] and (t[a, 1] - row) * (t[b, 1] - row) <= 0:
                    x = t[a, 0] + (row - t[a, 1]) / (t[b, 1] - t[a, 1]) * (t[b, 0] - t[a, 0])
                    left, right = min(left, x), max(right, x)
            for column in range(max(int(np.ceil(left - 1e-7)), 0), min(int(np.floor(right + 1e-7)) + 1, width)):
                depth = t[0, 2] + slope_x * (column - t[0, 0]) + slope_y * (row - t[0, 1])
                if depth > depths[row, column] + 1e-3:  # of two faces in one plane, the first stays
                    depths[row, column] = depth
                    seen[row, column] = index
    return seen, depths


@kernel
def _painted(
    seen: NDArray[np.int32], depths: Floats, normals: Floats, owners: NDArray[np.int64], shades: Floats
) -> NDArray[np.uint8]:
    height, width = seen.shape
    image = np.full((height, width, 3), 255, np.uint8)
    for row in range(height):
        for column in range(width):
            here = seen[row, column]
            if here < 0:
                continue
            brightness = 1.0
            for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)):
                r, c = min(max(row + down, 0), height - 1), min(max(column + across, 0), width - 1)
                there = seen[r, c]
                if there == here:
                    continue
                if there < 0 or owners[there] != owners[here]:
                    brightness = _INK
                    continue
                n, m, rise = normals[here], normals[there], depths[r, c] - depths[row, column]
                off_plane = max(
                    abs(n[0] * across + n[1] * down + n[2] * rise), abs(m[0] * across + m[1] * down + m[2] * rise)
                )
                if n[0] * m[0] + n[1] * m[1] + n[2] * m[2] < _CREASE or off_plane > _STEP:
                    brightness = min(brightness, 1.6 * _INK)
            for channel in range(3):
                image[row, column, channel] = np.uint8(shades[here, channel] * brightness)
    return image
