"""LLVM functions, loops and arrays of lane vectors, for the code generator."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from llvmlite import ir

from cadlink.homotopy.arithmetic import DOUBLE, VECTOR, Complex, DoubleDouble, Real
from cadlink.homotopy.family import Number
from cadlink.homotopy.lanes import LANES

_INDEX = ir.IntType(64)
_POINTER = DOUBLE.as_pointer()

Index: TypeAlias = int | ir.Value


class Function:
    """A function under construction, whose arguments are arrays that do not overlap.

    If `wide`, its complex numbers are double-doubles, stored as both high parts and then both low parts.
    """

    def __init__(self, module: ir.Module, name: str, arguments: int, wide: bool) -> None:
        self.function = ir.Function(module, ir.FunctionType(ir.VoidType(), [_POINTER] * arguments), name)
        self.function.attributes.add("noinline")
        for argument in self.function.args:
            argument.add_attribute("noalias")
        self.builder = ir.IRBuilder(self.function.append_basic_block())
        self.zero = Real(self.builder, ir.Constant(VECTOR, [0.0] * LANES))
        self.wide = wide
        self.vectors_each = 4 if wide else 2

    def arguments(self) -> list[Array]:
        return [Array(self, argument) for argument in self.function.args]

    def array(self, length: int) -> Array:
        with self.builder.goto_entry_block():
            self.builder.position_at_start(self.builder.block)
            memory = self.builder.alloca(ir.ArrayType(VECTOR, max(length, 1) * self.vectors_each))
            return Array(self, self.builder.bitcast(memory, _POINTER))

    def call(self, callee: ir.Function, *arrays: Array) -> None:
        self.builder.call(callee, [array.pointer for array in arrays])

    def each(self, indices: range) -> Iterator[Index]:
        """An inner loop. Written out, it keeps its values in registers; but wide code would take long to compile."""
        return self.looped(indices) if self.wide else iter(indices)

    def looped(self, indices: range) -> Iterator[ir.Value]:
        """Yields once: what the caller writes then is the body of a loop over `indices`."""
        if not indices:
            return
        before, body = self.builder.block, self.function.append_basic_block()
        self.builder.branch(body)
        self.builder.position_at_end(body)
        index = self.builder.phi(_INDEX)
        index.add_incoming(_INDEX(indices.start), before)
        yield index
        following, after = self.builder.add(index, _INDEX(1)), self.function.append_basic_block()
        index.add_incoming(following, self.builder.block)
        self.builder.cbranch(self.builder.icmp_signed("<", following, _INDEX(indices.stop)), body, after)
        self.builder.position_at_end(after)

    def spread(self, scalar: ir.Value) -> Real:
        """A double or an index, in every lane."""
        lane = ir.IntType(32)
        scalar = scalar if scalar.type == DOUBLE else self.builder.sitofp(scalar, DOUBLE)
        first = self.builder.insert_element(self.zero.value, scalar, lane(0))
        return self.zero.like(self.builder.shuffle_vector(first, first, ir.VectorType(lane, LANES)([0] * LANES)))

    def complex(self, value: Number) -> Complex:
        """A constant or a computed value, in this function's precision."""
        if not isinstance(value, Complex):
            value = Complex(self.zero.like(value.real), self.zero.like(value.imag))
        return value.widened() if self.wide else value.rounded()

    def finish(self) -> ir.Function:
        self.builder.ret_void()
        return self.function


class Array:
    """Memory, indexed as complex lane vectors unless a method says otherwise."""

    def __init__(self, owner: Function, pointer: ir.Value) -> None:
        self.owner, self.builder, self.pointer = owner, owner.builder, pointer

    def after_doubles(self, count: Index, times: int = 1) -> Array:
        offset = self.builder.mul(_INDEX(count) if isinstance(count, int) else count, _INDEX(times))
        return Array(self.owner, self.builder.gep(self.pointer, [offset], inbounds=True))

    def after(self, count: Index, times: int = 1) -> Array:
        return self.after_doubles(count, times * self.owner.vectors_each * LANES)

    def _vector(self, index: int) -> ir.Value:
        return self.builder.bitcast(self.after_doubles(index, LANES).pointer, VECTOR.as_pointer())

    def real(self, index: int) -> Real:
        return self.owner.zero.like(self.builder.load(self._vector(index), align=8))

    def set_real(self, index: int, value: Real) -> None:
        self.builder.store(value.value, self._vector(index), align=8)

    def scalar(self, index: int) -> Complex:
        """One of an array of plain complex numbers, in every lane."""
        parts = (self.builder.load(self.after_doubles(2 * index + part).pointer) for part in (0, 1))
        return Complex(*map(self.owner.spread, parts))

    def __getitem__(self, index: Index) -> Complex:
        entry = self.after(index)
        if self.owner.wide:
            return Complex(*(DoubleDouble(entry.real(part), entry.real(part + 2)) for part in (0, 1)))
        return Complex(entry.real(0), entry.real(1))

    def __setitem__(self, index: Index, value: Number) -> None:
        entry, value = self.after(index), self.owner.complex(value)
        real, imag = value.real, value.imag
        for place, part in enumerate((real.high, imag.high, real.low, imag.low) if self.owner.wide else (real, imag)):
            entry.set_real(place, part)
