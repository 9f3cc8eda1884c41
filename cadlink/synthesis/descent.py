"""The compiled local search: damped Gauss-Newton on structural error, play and the limits on proportions.

A candidate is a row of numbers: x and y of each moving pivot at the start of the interval, with A at 0 and B at 1,
then the rocker's offset from the target. Angles are the rocker's, in radians.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from cadlink.arrays import Floats, Points, Radians
from cadlink.kernels import helper, is_compiled, kernel
from cadlink.linkages.tracing import dot, six_bar_slopes, trace_four_bar, trace_six_bar


class Objective(NamedTuple):
    sharpness: int
    """Errors are averaged at the power 2 ** sharpness: 1 is least squares, and 6 is nearly their largest."""
    looseness: float
    """The weight of play, times the joints' clearance over the longest link."""
    stiffness: float
    """The weight of the squared amount by which a limit is passed."""
    link_ratio: float
    ground_ratio: float
    """The longest link over the ground, at most."""
    shaft_gap: float
    """The crank's distance from B over the longest link, at least."""
    sweep: float
    periodic: bool


@helper
def _add_norm(values: Floats, slopes: Floats, sharpness: int, weight: float, weights: Floats, model: Floats) -> float:
    """The weighted power mean of the values. Its Hessian is added to `model`, and its gradient to the row below."""
    count, size, power = len(values), model.shape[1], float(1 << sharpness)
    largest, total = 1e-300, 0.0
    for index in range(count):
        largest = max(largest, abs(values[index]))
    for index in range(count):
        square = (values[index] / largest) * (values[index] / largest)
        share, factor = 1.0, square
        for _ in range(sharpness - 1):
            share, factor = share * factor, factor * factor
        weights[index] = share
        total += share * square
    norm = largest * math.pow(total / count, 1 / power)
    scale = norm / (total * largest * largest)
    if not 0 < scale < math.inf:
        return weight * norm
    gradient = model[size + 1]
    for row in range(size):
        slope = 0.0
        for index in range(count):
            slope += weights[index] * values[index] * slopes[row, index]
        gradient[row] = scale * slope
        model[size, row] += weight * gradient[row]
        for column in range(row + 1):
            product = 0.0
            for index in range(count):
                product += weights[index] * slopes[row, index] * slopes[column, index]
            curvature = (power - 1) * scale * product - (power - 2) / norm * gradient[row] * gradient[column]
            model[row, column] += weight * curvature
    return weight * norm


@helper
def _add_limit(excess: float, stiffness: float, model: Floats) -> float:
    """The penalty for passing a limit, whose gradient stands in the model's last row."""
    size = model.shape[1]
    for row in range(size):
        model[size, row] += 2 * stiffness * excess * model[size + 1, row]
        for column in range(row + 1):
            model[row, column] += 2 * stiffness * model[size + 1, row] * model[size + 1, column]
    return stiffness * excess * excess


@helper
def _add_length_slope(pivots: Points, sides: Any, side: int, factor: float, model: Floats) -> None:
    """Add `factor` times the gradient of the log of a side's length to the model's last row."""
    along = pivots[sides[side, 0]] - pivots[sides[side, 1]]
    factor /= dot(along, along)
    for end in range(2):
        column = 2 * sides[side, end] - 4
        if column >= 0:
            model[-1, column] += factor * along.real
            model[-1, column + 1] += factor * along.imag
        factor = -factor


@helper
def _clear_last_row(model: Floats) -> None:
    for column in range(model.shape[1]):
        model[-1, column] = 0.0


@helper
def _crank_clearance(crank: complex, sweep: float) -> tuple[float, complex]:
    """`linkages.planar.crank_clearance` and its gradient, but falling smoothly as a long crank swings over B."""
    length = math.sqrt(dot(crank, crank))
    outward = complex(crank.real / length, crank.imag / length)
    middle = math.atan2(crank.imag, crank.real) + 0.5 * sweep
    middle = math.atan2(math.sin(middle), math.cos(middle))
    nearest, onward = abs(middle) - 0.5 * sweep, outward * complex(0, math.copysign(1.0, middle))
    if nearest <= 0:
        return (nearest, onward) if sweep < 5 and nearest > 1 - length else (1 - length, -outward)
    if nearest > 0.5 * math.pi:
        return 1.0, complex(0, 0)
    if length > math.cos(nearest):
        return math.sin(nearest), onward * (math.cos(nearest) / length)
    gap = math.sqrt(1 + length * length - 2 * length * math.cos(nearest))
    return gap, outward * ((length - math.cos(nearest)) / gap) + onward * (math.sin(nearest) / gap)


@helper
def _add_limits(pivots: Points, sides: Any, lengths: Floats, objective: Objective, model: Floats) -> float:
    cost = 0.0
    gap, gap_slope = _crank_clearance(pivots[2], objective.sweep)
    for long in range(len(sides)):
        for short in range(len(sides)):
            allowed = lengths[short] * (objective.link_ratio if short else objective.ground_ratio)
            if lengths[long] > allowed:
                _clear_last_row(model)
                _add_length_slope(pivots, sides, long, 1.0, model)
                _add_length_slope(pivots, sides, short, -1.0, model)
                cost += _add_limit(math.log(lengths[long] / allowed), objective.stiffness, model)
        needed = objective.shaft_gap * lengths[long]
        if needed > 0 and gap < needed:
            _clear_last_row(model)
            _add_length_slope(pivots, sides, long, needed, model)
            model[-1, 0] -= gap_slope.real
            model[-1, 1] -= gap_slope.imag
            cost += _add_limit(needed - gap, 2 * objective.stiffness, model)
    return cost


@helper
def _evaluate(
    candidate: Floats, cranks: Points, wanted: Radians, sides: Any, objective: Objective, work: Any, model: Floats
) -> float:
    """The candidate's cost, or infinity if it cannot make the motion. Fills `model`, as `_add_norm` does."""
    pivots, rotors, errors, forces, weights, lengths, angle_slopes, force_slopes = work
    count, size = len(cranks), len(candidate)
    for pivot in range(2, len(pivots)):
        pivots[pivot] = complex(candidate[2 * pivot - 4], candidate[2 * pivot - 3])
    if len(pivots) == 4:
        moves = trace_four_bar(pivots, cranks, errors, forces, angle_slopes, force_slopes)
    else:
        moves = trace_six_bar(pivots, cranks, objective.sweep / (count - 1), rotors, errors)
    if not moves or (objective.periodic and abs(errors[-1] - wanted[-1]) > 0.01):
        return math.inf
    if len(pivots) > 4:
        six_bar_slopes(pivots, cranks, rotors, forces, angle_slopes, force_slopes)
    if math.isnan(candidate[-1]):
        candidate[-1] = 0.0
        for index in range(count):
            candidate[-1] += (wanted[index] - errors[index]) / count
    for row in range(size + 2):
        for column in range(size):
            model[row, column] = 0.0

    # Play is taken with the longest link at a fixed size. A power mean stands in for the longest, being smooth.
    total = 0.0
    for side in range(len(sides)):
        along = pivots[sides[side, 0]] - pivots[sides[side, 1]]
        square = dot(along, along)
        lengths[side], lengths[len(sides) + side] = math.sqrt(square), square**8
        total += square**8
    for side in range(len(sides)):
        _add_length_slope(pivots, sides, side, lengths[len(sides) + side] / total, model)
    longest = math.pow(total, 1 / 16)
    for index in range(count):
        errors[index] += candidate[-1] - wanted[index]
        forces[index] *= longest
    for row in range(size - 1):
        for index in range(count):
            force_slopes[row, index] = forces[index] * (force_slopes[row, index] + model[-1, row])

    cost = _add_norm(errors, angle_slopes, objective.sharpness, 1.0, weights, model)
    cost += _add_norm(forces, force_slopes, min(objective.sharpness + 2, 5), objective.looseness, weights, model)
    return cost + _add_limits(pivots, sides, lengths, objective, model)


@helper
def _solve_step(model: Floats, damping: float, factor: Floats, step: Floats) -> float:
    """The damped Newton step, by Cholesky's method. Returns the fall in cost that the model expects."""
    size = len(step)
    for row in range(size + 1):
        for column in range(min(row + 1, size)):
            value = model[row, column]
            for inner in range(column):
                value -= factor[row, inner] * factor[column, inner]
            factor[row, column] = 1 / math.sqrt(value + damping) if row == column else value * factor[column, column]
    expected = 0.0
    for row in range(size - 1, -1, -1):
        value = -factor[size, row]
        for inner in range(row + 1, size):
            value -= factor[inner, row] * step[inner]
        step[row] = value * factor[row, row]
        expected += 0.5 * step[row] * (damping * step[row] - model[size, row])
    return expected


@kernel
def _descend(
    candidates: Floats,
    costs: Floats,
    cranks: Points,
    wanted: Radians,
    sides: Any,
    objective: Objective,
    steps: int,
    work: Any,
    spare: Floats,
) -> None:
    model, trial_model, factor, trial, step = spare[0], spare[1], spare[2], spare[3, 0], spare[3, 1]
    for number in range(len(candidates)):
        candidate = candidates[number]
        cost = _evaluate(candidate, cranks, wanted, sides, objective, work, model)
        damping, growth = 3 * cost, 2.0
        for _ in range(steps if cost < math.inf else 0):
            expected = _solve_step(model, damping, factor, step)
            if expected < 1e-6 * cost:
                break
            for row in range(len(step)):
                trial[row] = candidate[row] + step[row]
            trial_cost = _evaluate(trial, cranks, wanted, sides, objective, work, trial_model)
            if trial_cost < cost:
                gain = 2 * (cost - trial_cost) / expected - 1
                damping, growth = damping * max(0.25, 1 - gain * gain * gain), 2.0
                cost, model, trial_model = trial_cost, trial_model, model
                for row in range(len(step)):
                    candidate[row] = trial[row]
            else:
                damping, growth = damping * growth, 2 * growth
        costs[number] = cost if cost < math.inf else math.inf


def descend(candidates: Floats, wanted: Radians, sides: Any, objective: Objective, steps: int) -> Floats:
    """Improve each candidate in place, by at most `steps` steps, and return their costs.

    `wanted` is the rocker's turn at evenly spaced crank angles, both ends included. `sides`, shape (k, 2), holds
    the pivots' numbers for each side of a link, the ground first. An offset of NaN is set to the best one.
    """
    count, size = len(wanted), candidates.shape[1]
    pivots = np.zeros(size // 2 + 2, dtype=complex)
    pivots[1] = 1
    angle_slopes, force_slopes = np.ones((size, count)), np.zeros((size, count))
    errors, forces, weights = np.empty((3, count))
    rotors = np.empty((2, count), dtype=complex)
    work = (pivots, rotors, errors, forces, weights, np.empty(2 * len(sides)), angle_slopes, force_slopes)
    cranks = np.exp(1j * np.linspace(0, objective.sweep, count))
    costs = np.empty(len(candidates))
    _descend(candidates, costs, cranks, wanted, sides, objective, steps, work, np.zeros((4, size + 2, size)))
    return costs


def is_ready() -> bool:
    return is_compiled(_descend)


def make_ready() -> None:
    """Compile the kernel now, and not at its first use."""
    objective = Objective(1, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, False)
    descend(np.empty((0, 5)), np.zeros(2), np.array([[0, 1]]), objective, 0)
