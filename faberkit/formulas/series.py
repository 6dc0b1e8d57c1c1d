"""Power series in small parameters, whose coefficients are rational functions of all else.

They are a `Ring` with division, so the paper's formulas run on them as they are written.
"""

import operator
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
import sympy

from faberkit.arithmetic.base import Array, Ring, each
from faberkit.errors import InputError, excerpt
from faberkit.formulas import tree
from faberkit.formulas.arrange import pulled
from faberkit.formulas.quotients import Quotient, Quotients, atoms, size
from faberkit.shapes.expression import Expression


class Series:
    """Its nonzero parts, by degree."""

    __slots__ = ("parts", "ring")

    def __init__(self, ring: "PowerSeries", parts: dict[int, Quotient]) -> None:
        self.ring, self.parts = ring, {k: part for k, part in parts.items() if part and k <= ring.degree}

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: Any) -> "Series":
        if not isinstance(other, Series | int):
            return NotImplemented
        parts = self.parts.copy()
        for k, part in self.ring(other).parts.items():
            parts[k] = parts[k] + part if k in parts else part
        return Series(self.ring, parts)

    def __mul__(self, other: Any) -> "Series":
        if not isinstance(other, Series | int):
            return NotImplemented
        parts: dict[int, Quotient] = {}
        for j, q in self.ring(other).parts.items():
            for i, p in self.parts.items():
                if i + j <= self.ring.degree:
                    parts[i + j] = parts[i + j] + p * q if i + j in parts else p * q
        return Series(self.ring, parts)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Series":
        return Series(self.ring, {k: -part for k, part in self.parts.items()})

    def __sub__(self, other: Any) -> "Series":
        return self + -other

    def __rsub__(self, other: int) -> "Series":
        return -self + other

    def __pow__(self, k: int) -> "Series":
        return reduce(operator.mul, [self if k > 0 else self.inverse()] * abs(k), self.ring(1))

    def __truediv__(self, other: Any) -> "Series":
        return self * self.ring(other).inverse()

    def reduced(self) -> "Series":
        return Series(self.ring, {k: part.reduced() for k, part in self.parts.items()})

    def between(self, low: int, high: int) -> "Series":
        """The terms of these degrees."""
        return Series(self.ring, {k: part for k, part in self.parts.items() if low <= k <= high})

    def raised(self) -> "Series":
        """The same value, counted as of one degree more."""
        return Series(self.ring, {k + 1: part for k, part in self.parts.items()})

    def inverse(self) -> "Series":
        if 0 not in self.parts:
            raise ZeroDivisionError
        parts = {0: self.parts[0].reduced().inverse()}
        for k in range(1, self.ring.degree + 1):
            terms = [part * parts[k - j] for j, part in self.parts.items() if j and k - j in parts]
            if terms:
                parts[k] = (-reduce(operator.add, terms) * parts[0]).reduced()
        return Series(self.ring, parts)

    def root(self, near: "Series") -> "Series":
        """The square root that agrees with `near` where the small parameters vanish, by the binomial series."""
        rest, term, total = (self / near**2 - 1).reduced(), near, near
        for k in range(1, self.ring.degree + 1):
            term = (term * rest * self.ring(Fraction(3 - 2 * k, 2 * k))).reduced()
            total += term
        return total


class PowerSeries(Ring):
    """Series in the symbols named `small` and their conjugates, through `degree`, that can hold `expressions`."""

    def __init__(self, expressions: Iterable[Any], small: Iterable[str], degree: int, engine: str) -> None:
        self.degree, self._small = degree, set(small)
        found = dict.fromkeys([sympy.pi, *(atom for e in expressions for atom in atoms(e))])
        self._taylor = {atom: self._terms(atom) for atom in found}
        self.field = Quotients((term for terms in self._taylor.values() for term in terms), engine)

    def _terms(self, atom: Any) -> list[Any]:
        """Its parts of degree 0, 1, 2, …"""
        scale, small = sympy.Dummy(positive=True), [s for s in atom.free_symbols if s.name in self._small]
        scaled, terms = atom.xreplace({s: scale * s for s in small}), []
        for k in range(self.degree + 2):  # one more, so that the remainder has its order
            if scaled == 0:
                break
            terms.append(sympy.expand(scaled.xreplace({scale: 0})))
            scaled = scaled.diff(scale) / (k + 1)
            if terms[-1].has(sympy.zoo, sympy.nan, sympy.oo, sympy.Derivative):
                raise InputError(f"{excerpt(atom)} has no power series in {', '.join(map(str, small))}")
        return terms

    def __call__(self, e: Any) -> Series:
        if isinstance(e, Series):
            return e
        if isinstance(e, int | Fraction) or e.is_Rational:
            return Series(self, {0: self.field(e)})
        if e.is_Add or e.is_Mul:
            return reduce(operator.add if e.is_Add else operator.mul, map(self, e.args))
        if not (e.is_Pow and e.exp.is_Integer):
            return Series(self, dict(enumerate(map(self.field, self._taylor[e]))))
        try:
            return self(e.base) ** int(e.exp)
        except ZeroDivisionError:
            raise InputError(f"{excerpt(e)} has a pole where the small parameters vanish") from None

    @property
    def pi(self) -> Series:
        return self(sympy.pi)

    def conj(self, x: Any) -> Any:
        return each(lambda series: Series(self, {k: part.conj() for k, part in series.parts.items()}), x)

    def settle(self, x: Any) -> Any:
        return each(Series.reduced, x)

    def solve(self, A: Array, B: Array) -> Array:
        """By elimination with no search for pivots: about an ellipse, every matrix starts with its diagonal."""
        rows = np.hstack([A, B])
        for k in range(len(A)):
            rows[k] = self.settle(rows[k] * rows[k, k].inverse())
            for j in np.flatnonzero(self.nonzero(rows[:, k])):
                if j != k:
                    rows[j] = self.settle(rows[j] - rows[k] * rows[j, k])
        return rows[:, len(A) :]

    def written(self, x: Series, descending: Iterable[Any] = ()) -> Expression:
        """Degree by degree. Each is one fraction, or one for each product of small parameters if that is shorter."""
        field, terms = self.field, []
        generators = enumerate(field.ring.generators)
        places = [at for at, g in generators if any(s.name in self._small for s in g.free_symbols)]
        for _, part in sorted(x.parts.items()):
            groups = field.ring.grouped(part.top, places)
            ways = [[field.written(Quotient(field, top, part.bottom), descending) for top in groups]]
            if len(groups) > 1:
                ways.append([field.written(part, descending)])
            terms += min(ways, key=lambda way: size(tree.plus(way)))
        return pulled(terms)
