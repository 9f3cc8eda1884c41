"""A family's predictor and corrector, written as LLVM IR that works on all lanes at once.

The homotopy is F(x; target + s·offset) = 0, with s falling from 1 to 0: doubles are densest where paths are hardest.
Every entry point takes (block, route). The route is `target`, then `offset`; `lanes` lays out the block.
"""

from collections.abc import Callable, Sequence

from llvmlite import ir

from cadlink.homotopy.arithmetic import Complex, Dual, Real
from cadlink.homotopy.emitter import Array, Function
from cadlink.homotopy.family import Family, Number
from cadlink.homotopy.lanes import CORRECTION, LANES, POSITION, SECTIONS, SLOTS, TRIAL_POSITION

SMALL_UNKNOWN = 0.1
"""An unknown's error is measured against its own size, or against this if it is smaller."""

_ALONG, _OWN = "along the path", "the row's own unknown"


def generate(family: Family, wide: bool) -> str:
    """The module with `predict` and `correct`.

    The corrector's residuals are always double-doubles. That costs a quarter more, and lets Newton's method
    converge at condition numbers up to about 1e14. If `wide`, everything is, which goes much further.
    """
    module = ir.Module(family.name)
    eliminate = _eliminator(Function(module, "eliminate", 3, wide), family.unknowns)
    solve = _solver(Function(module, "solve", 5, wide), family, eliminate, wide_residuals=False)
    refine = solve if wide else _solver(Function(module, "refine", 5, wide), family, eliminate, wide_residuals=True)
    _predictor(Function(module, "predict", 2, wide), family.size, solve)
    _corrector(Function(module, "correct", 2, wide), family.size, refine)
    return str(module)


def _sections(block: Array, size: int) -> list[Array]:
    return [block.after_doubles(SLOTS, LANES).after(section, size) for section in range(SECTIONS)]


def _squared_size(value: Complex) -> Real:
    return value.rounded().squared_size()


def _squared_scale(unknown: Complex) -> Real:
    return _squared_size(unknown) + SMALL_UNKNOWN**2


def _predictor(code: Function, size: int, solve: ir.Function) -> None:
    """A classical Runge-Kutta step from POINT at POSITION to TRIAL at TRIAL_POSITION."""
    block, route = code.arguments()
    point, tangent, trial, _ = _sections(block, size)
    stage, slope, unused, position = (code.array(length) for length in (size, size, size, 1))
    start, end = block.real(POSITION), block.real(TRIAL_POSITION)
    step = end - start
    for number, (reach, weight) in enumerate([(1 / 2, 1 / 6), (1 / 2, 1 / 3), (1, 1 / 3), (0, 1 / 6)]):
        for index in code.looped(range(size)):
            change = (slope if number else tangent)[index] * step
            trial[index] = (trial if number else point)[index] + change * weight
            stage[index] = point[index] + change * reach
        if reach:
            position.set_real(0, end if reach == 1 else start + step * reach)
            code.call(solve, stage, position, route, unused, slope)
    code.finish()


def _corrector(code: Function, size: int, solve: ir.Function) -> None:
    """One Newton step on TRIAL. CORRECTION gets its squared relative size: a sum, so that a NaN shows."""
    block, route = code.arguments()
    _, _, trial, trial_tangent = _sections(block, size)
    newton = code.array(size)
    code.call(solve, trial, block.after_doubles(TRIAL_POSITION, LANES), route, newton, trial_tangent)
    block.set_real(CORRECTION, code.zero)
    for index in code.looped(range(size)):
        trial[index] = trial[index] + newton[index]
        block.set_real(CORRECTION, block.real(CORRECTION) + _squared_size(newton[index]) / _squared_scale(trial[index]))
    code.finish()


def _solver(code: Function, family: Family, eliminate: ir.Function, wide_residuals: bool) -> ir.Function:
    """Newton's step −J⁻¹F and the tangent −J⁻¹∂F/∂s, from one elimination.

    A row's own unknown is eliminated first, by a rotation of its two equations, so the dense system stays small.
    """
    point, position, route, newton, tangent = code.arguments()
    count, width = family.unknowns, family.unknowns + 2
    matrix, own_rows = code.array(count * width), code.array(family.rows * width)
    along = position.real(0)
    unknowns = [Dual(point[index], {index: 1}) for index in range(count)]
    scales = [_squared_scale(unknown.value) for unknown in unknowns]

    def parameters(targets: Array, number: int) -> list[Dual]:
        offsets = targets.after_doubles(family.shared_parameters + family.rows * family.row_parameters, 2)
        pairs = [(targets.scalar(k), offsets.scalar(k)) for k in range(number)]
        if code.wide or wide_residuals:
            pairs = [(target.widened(), offset.widened()) for target, offset in pairs]
        return [Dual(target + offset * along, {_ALONG: offset}) for target, offset in pairs]

    def linearised(equations: Callable[..., Sequence[Number]], *arguments: Sequence[Dual]) -> list[tuple[Dual, Number]]:
        """Each equation with its slopes, and its residual."""
        found = equations(*([each.converted(code.complex) for each in group] for group in arguments))
        if wide_residuals:
            wide = equations(*([each.value.widened() for each in group] for group in arguments))
            return list(zip(found, map(code.complex, wide), strict=True))
        return [(equation, equation.value) for equation in found]

    def line(equation: Dual, residual: Number) -> list[Number]:
        return [*(equation.slope(index) for index in range(count)), -residual, -equation.slope(_ALONG)]

    def store(row: Array, entries: list[Number]) -> None:
        # Rows of equal weight make the pivot search meaningful.
        sizes = (_squared_size(code.complex(entry)) * scale for entry, scale in zip(entries, scales, strict=False))
        factor = sum(sizes, code.zero).intrinsic("sqrt").reciprocal()
        for column, entry in enumerate(entries):
            row[column] = code.complex(entry) * factor

    def row_equations(unknowns: Number, shared: Number, row: Number, own: Number) -> Sequence[Number]:
        return family.row_equations(unknowns, shared, row, own[0] if own else None)

    shared = parameters(route, family.shared_parameters)
    for index, equation in enumerate(linearised(family.shared_equations, unknowns, shared)):
        store(matrix.after(family.rows + index, width), line(*equation))

    for row in code.looped(range(family.rows)):
        targets = route.after_doubles(family.shared_parameters, 2).after_doubles(row, 2 * family.row_parameters)
        own = [Dual(point.after(count)[row], {_OWN: 1})] if family.row_unknown else []
        equations = linearised(row_equations, unknowns, shared, parameters(targets, family.row_parameters), own)
        lines = [line(*equation) for equation in equations]
        if family.row_unknown:
            upper, lower = (code.complex(equation.slope(_OWN)) for equation, _ in equations)
            inverse = (upper.squared_size() + lower.squared_size()).reciprocal()
            upper_weight, lower_weight = upper.conjugate() * inverse, lower.conjugate() * inverse
            for column, (above, below) in enumerate(zip(*lines, strict=True)):
                own_rows.after(row, width)[column] = upper_weight * above + lower_weight * below
            lines = [[lower * above - upper * below for above, below in zip(*lines, strict=True)]]
        store(matrix.after(row, width), lines[0])

    code.call(eliminate, matrix, newton, tangent)
    if family.row_unknown:
        for column, solution in enumerate((newton, tangent), start=count):
            for row in code.looped(range(family.rows)):
                own_row = own_rows.after(row, width)
                solution.after(count)[row] = _less_products(code, own_row[column], own_row, solution, range(count))
    return code.finish()


def _eliminator(code: Function, count: int) -> ir.Function:
    """Gaussian elimination with two right-hand sides. Each lane picks its own pivots, by masks and not branches."""
    matrix, *solutions = code.arguments()
    width = count + 2
    pivot_row = code.array(width)
    for column in range(count):
        top, later = matrix.after(column, width), range(column + 1, width)
        largest, chosen = _squared_size(top[column]), code.zero.like(column)
        for candidate in range(column + 1, count):
            size = _squared_size(matrix.after(candidate, width)[column])
            better = size.compare(">", largest)
            largest, chosen = largest.replaced(better, size), chosen.replaced(better, candidate)
        for k in code.each(range(column, width)):
            pivot_row[k] = top[k]
        for row in code.looped(range(column + 1, count)):
            mask = chosen.compare("==", code.spread(row))
            for k in code.each(range(column, width)):
                pivot_row[k] = pivot_row[k].replaced(mask, matrix.after(row, width)[k])
        inverse = pivot_row[column].reciprocal()
        for k in code.each(later):
            pivot_row[k] = pivot_row[k] * inverse
        for row in code.looped(range(column + 1, count)):
            mask, line = chosen.compare("==", code.spread(row)), matrix.after(row, width)
            factor = line[column].replaced(mask, top[column])
            for k in code.each(later):
                line[k] = _less_product(line[k].replaced(mask, top[k]), factor, pivot_row[k])
        for k in code.each(later):
            top[k] = pivot_row[k]
    for side, solution in enumerate(solutions, start=count):
        for row in reversed(range(count)):
            line = matrix.after(row, width)
            solution[row] = _less_products(code, line[side], line, solution, range(row + 1, count))
    return code.finish()


def _less_products(code: Function, value: Complex, left: Array, right: Array, indices: range) -> Complex:
    total = code.array(1)
    total[0] = value
    for k in code.each(indices):
        total[0] = _less_product(total[0], left[k], right[k])
    return total[0]


def _less_product(value: Complex, left: Complex, right: Complex) -> Complex:
    """value − left·right, in the order that makes four fused instructions."""
    return Complex(
        value.real - left.real * right.real + left.imag * right.imag,
        value.imag - left.real * right.imag - left.imag * right.real,
    )
