"""Compiled position and force analysis of planar function generators.

Pivots come as an array in the order A, B, C, D, F, G, H, with A at 0 and B at 1. The six-bar's loops are
Eqs. 36 and 37 of Plecnik and McCarthy, "Controlling the Movement of a TRR Spatial Chain with Coupled Six-bar
Function Generators for Biomimetic Motion". In these kernels

- c, d, f, g, h are the arms C − A, D − B, F − B, G − C, H − C, and u, v the links G − D, H − F;
- a1, a2 are the moments of u and v about C, and b1, b2 their moments about B;
- a name that ends in 0 belongs to the first position, and one that starts with `by_` is a gradient, as x + iy.
"""

import math

from cadlink.arrays import Floats, Points, Radians
from cadlink.kernels import helper, kernel

LONGEST_STEP = 0.02
SHORTEST_STEP = 1e-10

Arms = tuple[complex, complex, complex, complex, complex]


@helper
def dot(p: complex, q: complex) -> float:
    return p.real * q.real + p.imag * q.imag


@helper
def _cross(p: complex, q: complex) -> float:
    return p.real * q.imag - p.imag * q.real


@helper
def _times(factor: float, p: complex) -> complex:
    return complex(factor * p.real, factor * p.imag)


@helper
def _left(factor: float, p: complex) -> complex:
    """`factor` times p, turned a quarter turn counterclockwise."""
    return complex(-factor * p.imag, factor * p.real)


@helper
def _rotor(angle: float) -> complex:
    """exp(i angle) for a small angle, through the tangent of its half: no sine, and exactly of length 1."""
    square = angle * angle
    half = angle * (0.5 + square * (1 / 24 + square / 240))
    return _times(1 / (1 + half * half), complex(1 - half * half, 2 * half))


@helper
def _arms(pivots: Points) -> Arms:
    return pivots[2], pivots[3] - 1, pivots[4] - 1, pivots[5] - pivots[2], pivots[6] - pivots[2]


@helper
def _settle(
    arms: Arms, crank: complex, coupler: complex, rocker: complex, tolerance: float
) -> tuple[float, float, float, float, float]:
    """Newton's method on both loops, from a guess of the coupler's and the rocker's rotors.

    Returns the corrections to their angles, their rates against the crank, and the determinant: NaN if it fails.
    """
    c0, d0, f0, g0, h0 = arms
    u0, v0, c = c0 + g0 - d0 - 1, c0 + h0 - f0 - 1, c0 * crank
    d, f, g, h = d0 * rocker, f0 * rocker, g0 * coupler, h0 * coupler
    coupler_shift = rocker_shift = 0.0
    for _ in range(6):
        u, v = c - 1 + g - d, c - 1 + h - f
        a1, a2, b1, b2 = _cross(g, u), _cross(h, v), _cross(d, u), _cross(f, v)
        determinant = a1 * b2 - a2 * b1
        first, second = 0.5 * (dot(u, u) - dot(u0, u0)), 0.5 * (dot(v, v) - dot(v0, v0))
        coupler_step = (b1 * second - b2 * first) / determinant
        rocker_step = (a1 * second - a2 * first) / determinant
        size = abs(coupler_step) + abs(rocker_step)
        if not size < 0.4:
            break
        coupler_shift += coupler_step
        rocker_shift += rocker_step
        if size < tolerance:
            first, second = _cross(c, u) / determinant, _cross(c, v) / determinant
            return coupler_shift, rocker_shift, b1 * second - b2 * first, a1 * second - a2 * first, determinant
        coupler, rocker = _rotor(coupler_step), _rotor(rocker_step)
        d, f, g, h = d * rocker, f * rocker, g * coupler, h * coupler
    return 0.0, 0.0, 0.0, 0.0, math.nan


@kernel
def follow_six_bar(pivots: Points, turns: Radians, reached: Radians) -> None:
    """Write the coupler's and rocker's turns into `reached`, shape (2, n), up to the first singular position.

    The crank's turns have one sign and grow in size. Steps shrink wherever the branch bends.
    """
    arms, one = _arms(pivots), complex(1, 0)
    _, _, coupler_rate, rocker_rate, side = _settle(arms, one, one, one, 1e-8)
    crank = coupler = rocker = 0.0
    step = LONGEST_STEP
    for index in range(len(turns)):
        while crank != turns[index]:
            step = min(step, 3 * LONGEST_STEP / (1 + abs(coupler_rate) + abs(rocker_rate)))
            if not step > SHORTEST_STEP:
                return
            left = turns[index] - crank
            ahead = turns[index] if abs(left) <= step else crank + math.copysign(step, left)
            coupler_guess = coupler + coupler_rate * (ahead - crank)
            rocker_guess = rocker + rocker_rate * (ahead - crank)
            coupler_shift, rocker_shift, new_coupler_rate, new_rocker_rate, determinant = _settle(
                arms,
                complex(math.cos(ahead), math.sin(ahead)),
                complex(math.cos(coupler_guess), math.sin(coupler_guess)),
                complex(math.cos(rocker_guess), math.sin(rocker_guess)),
                1e-8,
            )
            if determinant * side > 0 and abs(coupler_shift) + abs(rocker_shift) < 0.1 * LONGEST_STEP:
                crank, coupler, rocker = ahead, coupler_guess + coupler_shift, rocker_guess + rocker_shift
                coupler_rate, rocker_rate = new_coupler_rate, new_rocker_rate
                step = min(2 * step, LONGEST_STEP)
            else:
                step = 0.5 * min(step, abs(left))
        reached[0, index], reached[1, index] = coupler, rocker


@helper
def trace_six_bar(pivots: Points, cranks: Points, step: float, rotors: Points, angles: Radians) -> bool:
    """Step through evenly spaced crank rotors, and note the coupler's and rocker's rotors and the rocker's angle.

    This is the search's quick look: it gives up on a linkage that moves too abruptly for its step.
    """
    arms = _arms(pivots)
    coupler = rocker = complex(1, 0)
    angle = coupler_rate = rocker_rate = coupler_move = rocker_move = side = 0.0
    for index in range(len(cranks)):
        coupler, rocker = coupler * _rotor(coupler_move), rocker * _rotor(rocker_move)
        coupler_shift, rocker_shift, new_coupler_rate, new_rocker_rate, determinant = _settle(
            arms, cranks[index], coupler, rocker, 5e-4
        )
        if index == 0:
            side, coupler_rate, rocker_rate = determinant, new_coupler_rate, new_rocker_rate
        if not determinant * side > 0:
            return False
        coupler, rocker = coupler * _rotor(coupler_shift), rocker * _rotor(rocker_shift)
        angle += rocker_move + rocker_shift
        rotors[0, index], rotors[1, index], angles[index] = coupler, rocker, angle
        coupler_move = step * (1.5 * new_coupler_rate - 0.5 * coupler_rate)
        rocker_move = step * (1.5 * new_rocker_rate - 0.5 * rocker_rate)
        coupler_rate, rocker_rate = new_coupler_rate, new_rocker_rate
        if not max(abs(coupler_move), abs(rocker_move)) < 0.9:
            return False
    return True


@helper
def _store(slopes: Floats, pivot: int, index: int, gradient: complex) -> None:
    slopes[2 * pivot, index], slopes[2 * pivot + 1, index] = gradient.real, gradient.imag


@helper
def six_bar_slopes(
    pivots: Points, cranks: Points, rotors: Points, forces: Floats, angle_slopes: Floats, force_slopes: Floats
) -> None:
    """At each traced position: the sum of joint forces, and the slopes of the rocker's angle and of that sum's log.

    Slopes have shape (10, n): against x and y of C, D, F, G and H in the first position. They come from
    differentiating in reverse, with one multiplier for each loop.
    """
    c0, d0, f0, g0, h0 = _arms(pivots)
    u0, v0 = c0 + g0 - d0 - 1, c0 + h0 - f0 - 1
    m, n = math.sqrt(dot(u0, u0)), math.sqrt(dot(v0, v0))
    for index in range(len(cranks)):
        crank, coupler, rocker = cranks[index], rotors[0, index], rotors[1, index]
        c, d, f, g, h = c0 * crank, d0 * rocker, f0 * rocker, g0 * coupler, h0 * coupler
        u, v = c - 1 + g - d, c - 1 + h - f
        a1, a2, b1, b2 = _cross(g, u), _cross(h, v), _cross(d, u), _cross(f, v)
        inverse = 1 / (a1 * b2 - a2 * b1)
        resultant = _times(a2, u) - _times(a1, v)
        size = math.sqrt(dot(resultant, resultant))
        total = 2 * abs(a2) * m + 2 * abs(a1) * n + 3 * size
        forces[index] = total * abs(inverse)

        along = _times(3 / (size * total), resultant)
        by_a1 = math.copysign(2 * n / total, a1) - dot(along, v) - b2 * inverse
        by_a2 = math.copysign(2 * m / total, a2) + dot(along, u) + b1 * inverse
        by_b1, by_b2 = a2 * inverse, -a1 * inverse
        by_u = _times(2 * abs(a2) / (m * total), u) + _times(a2, along) + _left(by_a1, g) + _left(by_b1, d)
        by_v = _times(2 * abs(a1) / (n * total), v) - _times(a1, along) + _left(by_a2, h) + _left(by_b2, f)
        by_c, by_g, by_h = by_u + by_v, by_u - _left(by_a1, u), by_v - _left(by_a2, v)
        by_d, by_f = -by_u - _left(by_b1, u), -by_v - _left(by_b2, v)
        by_coupler, by_rocker = _cross(g, by_g) + _cross(h, by_h), _cross(d, by_d) + _cross(f, by_f)

        slopes = force_slopes
        for _ in range(2):
            first = -(b2 * by_coupler + a2 * by_rocker) * inverse
            second = (b1 * by_coupler + a1 * by_rocker) * inverse
            pull1, pull2, rest1, rest2 = _times(first, u), _times(second, v), _times(first, u0), _times(second, v0)
            by_g0, by_h0 = (by_g + pull1) * coupler.conjugate(), (by_h + pull2) * coupler.conjugate()
            _store(slopes, 0, index, (by_c + pull1 + pull2) * crank.conjugate() - by_g0 - by_h0)
            _store(slopes, 1, index, (by_d - pull1) * rocker.conjugate() + rest1)
            _store(slopes, 2, index, (by_f - pull2) * rocker.conjugate() + rest2)
            _store(slopes, 3, index, by_g0 - rest1)
            _store(slopes, 4, index, by_h0 - rest2)
            # Once more, for the rocker's angle itself.
            slopes, by_coupler, by_rocker = angle_slopes, 0.0, 1.0
            by_c = by_d = by_f = by_g = by_h = complex(0, 0)


@helper
def trace_four_bar(
    pivots: Points, cranks: Points, angles: Radians, forces: Floats, angle_slopes: Floats, force_slopes: Floats
) -> bool:
    """What `trace_six_bar` and `six_bar_slopes` give, for a four-bar. Here u is the coupler C − D."""
    c0, d0 = pivots[2], pivots[3] - 1
    u0 = c0 - 1 - d0
    side, before, angle = _cross(c0 - 1, d0), d0, 0.0
    for index in range(len(cranks)):
        diagonal = c0 * cranks[index] - 1
        square = dot(diagonal, diagonal)
        along = 0.5 * (square + dot(d0, d0) - dot(u0, u0)) / square
        across = dot(d0, d0) / square - along * along
        if not across > 0:
            return False
        d = diagonal * complex(along, math.copysign(math.sqrt(across), side))
        angle += math.atan2(_cross(before, d), dot(before, d))
        u, before = diagonal - d, d
        b1 = _cross(d, u)
        angles[index], forces[index] = angle, 4 * math.sqrt(dot(u, u)) / abs(b1)

        undo_crank, undo_rocker = cranks[index].conjugate(), _times(1 / dot(d0, d0), d0 * d.conjugate())
        by_u = _times(1 / dot(u, u), u) - _left(1 / b1, d)
        by_c, by_d = by_u, _left(1 / b1, u) - by_u
        slopes, by_rocker = force_slopes, _cross(d, by_d)
        for _ in range(2):
            pull, rest = _times(by_rocker / b1, u), _times(by_rocker / b1, u0)
            _store(slopes, 0, index, (by_c + pull) * undo_crank - rest)
            _store(slopes, 1, index, (by_d - pull) * undo_rocker + rest)
            slopes, by_rocker = angle_slopes, 1.0
            by_c = by_d = complex(0, 0)
    return True
