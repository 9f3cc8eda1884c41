"""Number types whose operators write LLVM vector instructions, so that plain equations become a kernel."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import ir

from cadlink.homotopy.family import Number
from cadlink.homotopy.lanes import LANES

DOUBLE = ir.DoubleType()
VECTOR = ir.VectorType(DOUBLE, LANES)
_MAY_FUSE = ("contract",)


class Operators:
    """The operators that follow from +, ×, negation and the reciprocal."""

    __array_ufunc__ = None

    def __radd__(self: Any, other: Number) -> Number:
        return self + other

    def __sub__(self: Any, other: Number) -> Number:
        return self + -other

    def __rsub__(self: Any, other: Number) -> Number:
        return -self + other

    def __rmul__(self: Any, other: Number) -> Number:
        return self * other

    def __truediv__(self: Any, other: Number) -> Number:
        return self * (1 / other)

    def __rtruediv__(self: Any, other: Number) -> Number:
        return self.reciprocal() * other

    def __pow__(self: Any, exponent: int) -> Number:
        return 1 if exponent == 0 else self * self ** (exponent - 1)


class Real(Operators):
    """One double in each lane."""

    def __init__(self, builder: ir.IRBuilder, value: ir.Value, flags: tuple[str, ...] = _MAY_FUSE) -> None:
        self.builder, self.value, self.flags = builder, value, flags

    def like(self, value: Number) -> Real:
        if isinstance(value, Real):
            return value
        if not isinstance(value, ir.Value):
            value = ir.Constant(VECTOR, [float(value)] * LANES)
        return Real(self.builder, value, self.flags)

    def __add__(self, other: Number) -> Real:
        return self.like(self.builder.fadd(self.value, self.like(other).value, flags=self.flags))

    def __mul__(self, other: Number) -> Real:
        return self.like(self.builder.fmul(self.value, self.like(other).value, flags=self.flags))

    def __neg__(self) -> Real:
        return self.like(self.builder.fneg(self.value, flags=self.flags))

    def reciprocal(self) -> Real:
        return self.like(self.builder.fdiv(self.like(1).value, self.value))

    def intrinsic(self, name: str, *others: Real) -> Real:
        module, full_name = self.builder.module, f"llvm.{name}.v{LANES}f64"
        signature = ir.FunctionType(VECTOR, [VECTOR] * (1 + len(others)))
        function = module.globals.get(full_name) or ir.Function(module, signature, full_name)
        return self.like(self.builder.call(function, [self.value, *(other.value for other in others)]))

    def compare(self, operator: str, other: Number) -> ir.Value:
        return self.builder.fcmp_ordered(operator, self.value, self.like(other).value)

    def replaced(self, mask: ir.Value, other: Number) -> Real:
        return self.like(self.builder.select(mask, self.like(other).value, self.value))


class DoubleDouble(Operators):
    """About 32 digits in each lane, as the unevaluated sum of two doubles (Dekker; Knuth's two-sum)."""

    def __init__(self, high: Real, low: Real | None = None) -> None:
        # The error terms are exact only if no product is fused into a sum.
        self.high = Real(high.builder, high.value, flags=())
        self.low = self.high.like(0 if low is None else low.value)

    def like(self, value: Number) -> DoubleDouble:
        return value if isinstance(value, DoubleDouble) else DoubleDouble(self.high.like(value))

    def __add__(self, other: Number) -> DoubleDouble:
        other = self.like(other)
        total = self.high + other.high
        share = total - self.high
        error = (self.high - (total - share)) + (other.high - share) + (self.low + other.low)
        high = total + error
        return DoubleDouble(high, error - (high - total))

    def __mul__(self, other: Number) -> DoubleDouble:
        other = self.like(other)
        product = self.high * other.high
        error = self.high.intrinsic("fma", other.high, -product)
        return DoubleDouble(
            product, self.low.intrinsic("fma", other.high, self.high.intrinsic("fma", other.low, error))
        )

    def __neg__(self) -> DoubleDouble:
        return DoubleDouble(-self.high, -self.low)

    def reciprocal(self) -> DoubleDouble:
        guess = DoubleDouble(self.high.reciprocal())
        return guess + guess * (1 - self * guess)

    def replaced(self, mask: ir.Value, other: DoubleDouble) -> DoubleDouble:
        return DoubleDouble(self.high.replaced(mask, other.high), self.low.replaced(mask, other.low))

    def rounded(self) -> Real:
        return Real(self.high.builder, (self.high + self.low).value)


class Complex(Operators):
    """A complex number whose parts are both `Real` or both `DoubleDouble`. Zeros and ones cost nothing."""

    def __init__(self, real: Number, imag: Number) -> None:
        self.real, self.imag = real, imag

    def __add__(self, other: Number) -> Number:
        if isinstance(other, Dual):
            return NotImplemented
        if isinstance(other, Complex) or other.imag != 0:
            return Complex(self.real + other.real, self.imag + other.imag)
        return self if other == 0 else Complex(self.real + other.real, self.imag)

    def __mul__(self, other: Number) -> Number:
        if isinstance(other, Dual):
            return NotImplemented
        if isinstance(other, Real | DoubleDouble):
            return Complex(self.real * other, self.imag * other)
        if isinstance(other, Complex) or other.imag != 0:
            return Complex(
                self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real
            )
        if other in (0, 1, -1):
            return 0 if other == 0 else self if other == 1 else -self
        return Complex(self.real * other.real, self.imag * other.real)

    def __neg__(self) -> Complex:
        return Complex(-self.real, -self.imag)

    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imag)

    def squared_size(self) -> Number:
        return self.real * self.real + self.imag * self.imag

    def reciprocal(self) -> Complex:
        return self.conjugate() * self.squared_size().reciprocal()

    def replaced(self, mask: ir.Value, other: Complex) -> Complex:
        return Complex(self.real.replaced(mask, other.real), self.imag.replaced(mask, other.imag))

    def widened(self) -> Complex:
        return Complex(DoubleDouble(self.real), DoubleDouble(self.imag)) if isinstance(self.real, Real) else self

    def rounded(self) -> Complex:
        return self if isinstance(self.real, Real) else Complex(self.real.rounded(), self.imag.rounded())


class Dual(Operators):
    """A value with its nonzero derivatives: sparse forward-mode differentiation."""

    def __init__(self, value: Number, slopes: dict[int | str, Number]) -> None:
        self.value, self.slopes = value, slopes

    def __add__(self, other: Number) -> Dual:
        if not isinstance(other, Dual):
            return Dual(self.value + other, self.slopes)
        keys = self.slopes | other.slopes
        return Dual(self.value + other.value, {key: self.slope(key) + other.slope(key) for key in keys})

    def __mul__(self, other: Number) -> Dual:
        if not isinstance(other, Dual):
            return Dual(self.value * other, {key: slope * other for key, slope in self.slopes.items()})
        keys = self.slopes | other.slopes
        slopes = {key: self.slope(key) * other.value + other.slope(key) * self.value for key in keys}
        return Dual(self.value * other.value, slopes)

    def __neg__(self) -> Dual:
        return Dual(-self.value, {key: -slope for key, slope in self.slopes.items()})

    def reciprocal(self) -> Dual:
        inverse = 1 / self.value
        factor = -(inverse * inverse)
        return Dual(inverse, {key: slope * factor for key, slope in self.slopes.items()})

    def slope(self, key: int | str) -> Number:
        return self.slopes.get(key, 0)

    def converted(self, convert: Callable[[Complex], Complex]) -> Dual:
        slopes = {key: convert(slope) if isinstance(slope, Complex) else slope for key, slope in self.slopes.items()}
        return Dual(convert(self.value), slopes)
