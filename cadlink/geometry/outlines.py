"""Plane geometry of bands that wrap circles: belts, and the outlines of links and plates."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Circle(NamedTuple):
    """A band goes counterclockwise round a positive radius, and clockwise round a negative one."""

    centre: complex
    radius: float


def tangent(start: Circle, end: Circle) -> tuple[complex, complex]:
    """The straight stretch of a band that leaves `start` and arrives at `end`."""
    apart = end.centre - start.centre
    outward = cmath.rect(1, cmath.phase(apart) - math.acos((start.radius - end.radius) / abs(apart)))
    return start.centre + start.radius * outward, end.centre + end.radius * outward


def strands(circles: Sequence[Circle]) -> list[tuple[complex, complex]]:
    """The straight stretch that leaves each circle of a closed band."""
    return [tangent(start, end) for start, end in zip(circles, [*circles[1:], circles[0]], strict=True)]


def wrap_angle(circle: Circle, arrives: complex, leaves: complex) -> float:
    """The signed angle through which a band lies on a circle."""
    sense = math.copysign(1, circle.radius)
    return sense * (sense * cmath.phase((leaves - circle.centre) / (arrives - circle.centre)) % math.tau)


def band_length(circles: Sequence[Circle]) -> float:
    straight = strands(circles)
    return sum(
        abs(end - start) + circle.radius * wrap_angle(circle, straight[index - 1][1], start)
        for index, (circle, (start, end)) in enumerate(zip(circles, straight, strict=True))
    )


def reaches(circles: Sequence[Circle], angles: np.ndarray) -> np.ndarray:
    """How far each circle reaches in each direction, shape (angles, circles)."""
    centres = np.array([circle.centre for circle in circles])
    return (np.exp(-1j * angles)[:, None] * centres).real + [circle.radius for circle in circles]


def convex_hull(circles: Sequence[Circle]) -> list[Circle]:
    """The circles that a band round all of them touches, counterclockwise. One may come twice."""
    outermost = reaches(circles, np.linspace(0, math.tau, 720, endpoint=False) + 0.001).argmax(axis=1)
    changes = outermost[outermost != np.roll(outermost, 1)]
    return [circles[index] for index in (changes if len(changes) else outermost[:1])]


def best_bed_angle(circles: Sequence[Circle], bed: Sequence[float]) -> tuple[float, float]:
    """The turn that leaves an outline the most room on a bed, and that room: negative where it does not fit."""
    angles = np.linspace(0, math.tau, 72, endpoint=False)
    reach = reaches(circles, angles).max(axis=1)
    width = reach + np.roll(reach, 36)
    room = np.minimum(bed[0] - width, bed[1] - np.roll(width, -18))[:36]
    return -float(angles[room.argmax()]), float(room.max())
