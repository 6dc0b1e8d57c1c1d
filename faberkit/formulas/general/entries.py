"""The entries of P, its inverse and C, and the Faber polynomials, at any indices: as finite sums."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy
from sympy import KroneckerDelta, S, binomial, floor
from sympy.utilities.iterables import partitions

from faberkit.formulas import tree
from faberkit.formulas.tree import Bell
from faberkit.shapes.symbolic import Z

LAST_ROW = 5  # of C, that is written out: row m nests m − 1 sums
LAST_DIAGONAL = 10  # of P, that is written out: diagonal r has a term for each partition of r


class Value(NamedTuple):
    """`expr`, if `letter` = `meaning` is an integer, and else 0. It is 0 also for a negative one, if `natural`."""

    expr: Any
    letter: Any = None
    meaning: Any = None
    natural: bool = False

    def times(self, factor: Any) -> "Value":
        return self._replace(expr=self.expr * factor)


def when(expr: Any, letter: Any, meaning: Any, natural: bool = False) -> Value:
    """With no condition, if the indices already decide it."""
    known = sympy.expand(meaning)
    if (known.is_Rational and not known.is_Integer) or (natural and known.is_negative):
        return Value(S.Zero)
    if known.is_integer and (known.is_nonnegative or not natural):
        return Value(expr.xreplace({letter: known}))
    return Value(expr, letter, meaning, natural)


def total(summand: Any, index: Any, first: Any, last: Any) -> Any:
    """A sum, with what does not hold its index in front."""
    if sympy.expand(last - first) == 0:
        return summand.xreplace({index: S(first)})
    outer, inner = summand.as_independent(index, as_Add=False)
    return outer * sympy.Sum(inner, (index, first, last)) if summand != 0 else summand


@dataclass(frozen=True)
class Hypocycloid:
    """Ψ(w) = w + a₀ + a/w^d. It is an ellipse for d = 1, and a disk for a = 0. `fresh` gives letters to sum over."""

    a0: Any
    a: Any
    d: Any
    fresh: Iterator[Any]

    @property
    def is_ellipse(self) -> bool:
        return bool(self.a == 0 or self.d == 1)

    def conjugate(self) -> "Hypocycloid":
        return replace(self, a0=sympy.conjugate(self.a0), a=sympy.conjugate(self.a))

    def weight(self, m: Any, k: Any) -> Any:
        """The coefficient of (z − a₀)^(m − (d + 1)k) in F_m."""
        return (-1) ** k * m / (m - self.d * k) * binomial(m - self.d * k, k) * self.a**k

    def faber(self, m: Any) -> Value:
        a, z, k = self.a, Z - self.a0, next(self.fresh)
        if a == 0 or m == 0:
            return Value(z**m)
        if self.d == 1:
            return Value(2 * a ** (m / 2) * tree.T(m, z / sympy.Mul(2, sympy.sqrt(a))))
        return Value(total(self.weight(m, k) * z ** (m - (self.d + 1) * k), k, 0, floor(m / (self.d + 1))))

    def p(self, m: Any, n: Any) -> Value:
        a0, a, d, k = self.a0, self.a, self.d, next(self.fresh)
        if a == 0:
            return Value(KroneckerDelta(m, n)) if a0 == 0 else when(binomial(m, n) * (-a0) ** k, k, m - n, True)
        if a0 == 0:
            return when((-1) ** k * m / (n + k) * binomial(n + k, k) * a**k, k, (m - n) / (d + 1), True)
        shift = binomial(m - (d + 1) * k, n) * (-a0) ** (m - n - (d + 1) * k)
        return Value(total(self.weight(m, k) * shift, k, 0, floor((m - n) / (d + 1))))

    def p_inverse(self, m: Any, n: Any) -> Value:
        a0, a, d, k = self.a0, self.a, self.d, next(self.fresh)
        if a == 0:
            return Value(KroneckerDelta(m, n)) if a0 == 0 else when(binomial(m, n) * a0**k, k, m - n, True)
        if a0 == 0:
            return when(binomial(m, k) * a**k, k, (m - n) / (d + 1), True)
        term = binomial(m, k) * binomial(m - k, n + d * k) * a**k * a0 ** (m - n - (d + 1) * k)
        return Value(total(term, k, 0, floor((m - n) / (d + 1))))

    def grunsky_of_degree(self, m: Any, k: Any) -> Any:
        """c_mn, where m + n = (d + 1)k. It counts the ways to write m as k ordered parts from 1 to d."""
        d, j = self.d, next(self.fresh)
        if d == 2:
            return m / k * binomial(k, m - k) * self.a**k
        ways = total((-1) ** j * binomial(k, j) * binomial(m - d * j - 1, k - 1), j, 0, floor((m - k) / d))
        return m / k * ways * self.a**k

    def grunsky(self, m: Any, n: Any) -> Value:
        if self.is_ellipse:
            return Value(self.a**m * KroneckerDelta(m, n))
        k = next(self.fresh)
        return when(self.grunsky_of_degree(m, k), k, (m + n) / (self.d + 1))


def _row_part(m: Any, n: Any, j: int, letters: list[Any]) -> Any:
    """m B(j, m, n)/j for a number m. Its partitions that differ only in their order give the same sum."""
    terms, free = [], letters[: j - 1]
    for counts in partitions(int(m), m=j):
        parts = [part for part, count in counts.items() for _ in range(count)]
        if len(parts) == j:
            term = sympy.Mul(*(tree.A(part + k - 1) for part, k in zip(parts, [*free, n - sum(free)], strict=True)))
            for at in reversed(range(j - 1)):
                term = sympy.Sum(term, (free[at], 1, n - sum(free[:at]) - 1))
            terms.append(m * math.factorial(j - 1) / math.prod(map(math.factorial, counts.values())) * term)
    return sympy.Add(*terms)


@dataclass(frozen=True)
class AnyMap:
    """Any Ψ. `coefficient` gives a_k for a number k; where k is a letter, it stays a(k)."""

    coefficient: Callable[[int], Any]
    fresh: Iterator[Any]

    def faber(self, m: Any) -> Value:
        n, j = next(self.fresh), next(self.fresh)
        p = total((-1) ** j / j * binomial(n + j - 1, n) * Bell(j, m - n), j, 1, m - n)
        return Value(Z**m + m * total(Z**n * p, n, 0, m - 1))

    def _triangular(self, weight: Callable[[Any], Any], m: Any, n: Any) -> Value:
        """Σ_j weight(j) B(j, m − n), written out on a diagonal."""
        r = sympy.expand(m - n)
        if r.is_negative:
            return Value(S.Zero)
        if r.is_Integer and r <= LAST_DIAGONAL:
            B = tree.bell(self.coefficient, S.One)
            parts = (sympy.factor_terms(sympy.expand(B(j, int(r)))) for j in range(r + 1))
            return Value(sympy.Add(*(sympy.expand_func(weight(j)) * part for j, part in enumerate(parts))))
        k, j = next(self.fresh), next(self.fresh)
        return when(total(weight(j) * Bell(j, k), j, 0, k), k, r, True)

    def p(self, m: Any, n: Any) -> Value:
        return self._triangular(lambda j: (-1) ** j * m / (n + j) * binomial(n + j, j), m, n)

    def p_inverse(self, m: Any, n: Any) -> Value:
        return self._triangular(lambda j: binomial(m, j), m, n)

    def grunsky(self, m: Any, n: Any) -> Value:
        if m.is_Integer and m <= LAST_ROW:
            letters = list(itertools.islice(self.fresh, m - 1))
            return Value(sympy.Add(*(_row_part(m, n, j, letters) for j in range(1, m + 1))))
        if n.is_Integer and n <= LAST_ROW:
            return self.grunsky(n, m).times(m / n)  # (9)
        j = next(self.fresh)
        return Value(m * total(Bell(j, m, n) / j, j, 1, sympy.Min(m, n)))
