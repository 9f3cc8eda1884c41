"""A family's equations multiplied out, for solvers that read text."""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby, product

from cadlink.homotopy.arithmetic import Operators
from cadlink.homotopy.family import Number

Monomial = tuple[str, ...]
"""Variables in sorted order, each as often as its power."""


class Polynomial(Operators):
    def __init__(self, terms: dict[Monomial, complex]) -> None:
        self.terms = {monomial: factor for monomial, factor in terms.items() if factor != 0}

    @staticmethod
    def variable(name: str) -> Polynomial:
        return Polynomial({(name,): 1})

    @staticmethod
    def of(value: Number) -> Polynomial:
        return value if isinstance(value, Polynomial) else Polynomial({(): complex(value)})

    @property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    def __add__(self, other: Number) -> Polynomial:
        terms = defaultdict(complex, self.terms)
        for monomial, factor in Polynomial.of(other).terms.items():
            terms[monomial] += factor
        return Polynomial(terms)

    def __mul__(self, other: Number) -> Polynomial:
        terms: dict[Monomial, complex] = defaultdict(complex)
        for (left, first), (right, second) in product(self.terms.items(), Polynomial.of(other).terms.items()):
            terms[tuple(sorted(left + right))] += first * second
        return Polynomial(terms)

    def __neg__(self) -> Polynomial:
        return self * -1

    def reciprocal(self) -> Polynomial:
        raise ZeroDivisionError("the quotient is not a polynomial")

    def __str__(self) -> str:
        def term(monomial: Monomial, factor: complex) -> str:
            powers = (f"*{name}^{len(list(repeats))}" for name, repeats in groupby(monomial))
            return f"({factor.real:.17e}{factor.imag:+.17e}*i)" + "".join(powers)

        return " + ".join(term(*each) for each in self.terms.items())
