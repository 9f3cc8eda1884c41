"""The compiled loops that steer the lanes: step sizes, acceptance, and refilling a lane when its path ends."""

from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

from cadlink.arrays import Floats
from cadlink.homotopy.family import Complexes
from cadlink.kernels import kernel

LANES = 8
"""Paths side by side. LLVM splits the vectors on a processor with narrower registers."""

# A block is an array of lane vectors: the slots, then the sections, each with every part of every unknown.
POSITION, TRIAL_POSITION, CORRECTION, SLOTS = range(4)
POINT, TANGENT, TRIAL, TRIAL_TANGENT, SECTIONS = range(5)

_CONVERGED = 1e-13
_TOLERATED_EXCESS = 5.0
# A path that is still moving this near the target is going to a singular end.
_AS_GOOD_AS_THERE = 1e-22


class StepControl(NamedTuple):
    """Sizes are relative. The contraction is Newton's second correction over its first."""

    contraction: float
    """What the step size aims at."""
    correction: float
    """The first correction that the step size aims at."""
    smallest_step: float
    """As a share of the way that is left."""
    most_steps: int
    wide: bool = False
    """Whether every number has 32 digits, at many times the cost."""


def _call(context: Any, address: Any, block: Any, route: Any) -> Any:
    """Call a generated entry point on two arrays."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        arrays = [context.make_array(signature.args[k])(context, builder, arguments[k]).data for k in (1, 2)]
        entry = ir.FunctionType(ir.VoidType(), [array.type for array in arrays])
        builder.call(builder.inttoptr(arguments[0], entry.as_pointer()), arrays)

    return numba.void(address, block, route), emit


_run: Any = intrinsic(_call)


def new_block(width: int) -> Floats:
    """Memory for the lanes, aligned to a cache line. `width` is the number of doubles in a point."""
    length = (SLOTS + width * SECTIONS) * LANES
    memory = np.zeros(length + LANES)
    start = -memory.ctypes.data // memory.itemsize % LANES
    return memory[start : start + length].reshape(-1, LANES)


@kernel
def follow(
    predict: int,
    correct: int,
    block: Floats,
    route: Complexes,
    control: StepControl,
    points: Floats,
    positions: Floats,
    steps: NDArray[np.int64],
) -> None:
    """Advance each of `points` from its position towards 0, as far as it goes."""
    width = points.shape[1]
    point, tangent = SLOTS + POINT * width, SLOTS + TANGENT * width
    trial, trial_tangent = SLOTS + TRIAL * width, SLOTS + TRIAL_TANGENT * width
    path = np.full(LANES, -1)
    step, growth, first = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
    waiting = 0
    while True:
        busy = False
        for lane in range(LANES):
            if path[lane] < 0 and waiting < len(points):
                # A first step of length zero finds the tangent.
                path[lane], step[lane], growth[lane] = waiting, 0.0, 3.0
                for k in range(width):
                    block[point + k, lane], block[tangent + k, lane] = points[waiting, k], 0.0
                block[POSITION, lane] = positions[waiting]
                waiting += 1
            busy |= path[lane] >= 0
            block[TRIAL_POSITION, lane] = max(block[POSITION, lane] - step[lane], 0.0)
        if not busy:
            return
        _run(predict, block, route)
        _run(correct, block, route)
        for lane in range(LANES):
            first[lane] = np.sqrt(block[CORRECTION, lane])
        _run(correct, block, route)
        for lane in range(LANES):
            index = path[lane]
            if index < 0:
                continue
            steps[index] += 1
            # Both measures grow as the fifth power of the step. Each test is written so that a NaN fails it.
            excess = first[lane] / control.correction
            second = np.sqrt(block[CORRECTION, lane])
            if not second < _CONVERGED:
                ratio = second / first[lane] / control.contraction
                excess = excess if ratio < excess else ratio
            taken = block[POSITION, lane] - block[TRIAL_POSITION, lane]
            if excess < _TOLERATED_EXCESS:
                for k in range(width):
                    block[point + k, lane] = block[trial + k, lane]
                    block[tangent + k, lane] = block[trial_tangent + k, lane]
                block[POSITION, lane] = block[TRIAL_POSITION, lane]
                if taken > 0:
                    factor = min(excess**-0.2, growth[lane])
                    step[lane], growth[lane] = taken * factor, 3.0
                else:
                    step[lane] = 0.01 * block[POSITION, lane]
            else:
                step[lane], growth[lane] = taken * (max(0.2, excess**-0.2) if excess > _TOLERATED_EXCESS else 0.4), 1.0
            position = block[POSITION, lane]
            stalled = not step[lane] > control.smallest_step * position or steps[index] >= control.most_steps
            if stalled or position < _AS_GOOD_AS_THERE:
                for k in range(width):
                    points[index, k] = block[point + k, lane]
                positions[index], path[lane] = position, -1


@kernel
def iterate(correct: int, block: Floats, route: Complexes, iterations: int, points: Floats) -> None:
    """Newton's method on each of `points` at the route's target."""
    width = points.shape[1]
    trial = SLOTS + TRIAL * width
    for start in range(0, len(points), LANES):
        used = min(LANES, len(points) - start)
        for lane in range(used):
            block[TRIAL_POSITION, lane] = 0.0
            for k in range(width):
                block[trial + k, lane] = points[start + lane, k]
        for _ in range(iterations):
            _run(correct, block, route)
        for lane in range(used):
            for k in range(width):
                points[start + lane, k] = block[trial + k, lane]
