"""Polynomials kept by degree, so that a power series never computes a term that it would drop."""

import math
import operator
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import compress
from typing import Any

import sympy

from faberkit import limits
from faberkit.arithmetic.base import Ring, Scalar, each
from faberkit.arithmetic.exact import FlintPolynomials, Polynomials
from faberkit.errors import InputError

MOST_WORK = 400_000_000  # products of two terms
OVERHEAD = 150  # what Python adds to each product of two polynomials, in the same unit: empirical


class TooLong(InputError):
    def __init__(self) -> None:
        super().__init__(
            "this grew past the limit of work on the way. Ask for lower indices or a lower degree, "
            "or give numbers for more of the symbols"
        )


def _split(e: Any) -> tuple[Any, int]:
    """A factor as a positive power of what cannot be taken apart: x⁻³ is (1/x)³."""
    if e.is_Pow and e.exp.is_Integer:
        return (e.base, int(e.exp)) if e.exp > 0 else (1 / e.base, -int(e.exp))
    return e, 1


def _atoms(e: Any) -> Iterator[Any]:
    if e.is_Add or e.is_Mul:
        for arg in e.args:
            yield from _atoms(arg)
    elif not e.is_Rational:
        base, k = _split(e)
        yield from _atoms(base) if k > 1 else [base]


class GradedPolynomial:
    """An element of `Graded`: its nonzero parts, by degree."""

    __slots__ = ("parts", "ring")

    def __init__(self, ring: "Graded", parts: dict[int, Scalar]) -> None:
        self.ring, self.parts = ring, parts

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: Any) -> "GradedPolynomial":
        if not isinstance(other, GradedPolynomial):
            return self + self.ring(other) if isinstance(other, int) else NotImplemented
        if not (self.parts and other.parts):
            return self if self.parts else other
        parts = self.parts.copy()
        for degree, part in other.parts.items():
            _accumulate(parts, degree, part)
        return GradedPolynomial(self.ring, parts)

    def __mul__(self, other: Any) -> "GradedPolynomial":
        if not isinstance(other, GradedPolynomial):
            return self * self.ring(other) if isinstance(other, int) else NotImplemented
        parts: dict[int, Scalar] = {}
        for i, p in self.parts.items():
            for j, q in other.parts.items():
                if i + j <= self.ring.degree:
                    _accumulate(parts, i + j, self.ring.product(p, q))
        return GradedPolynomial(self.ring, parts)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "GradedPolynomial":
        return GradedPolynomial(self.ring, {degree: -part for degree, part in self.parts.items()})

    def __sub__(self, other: Any) -> "GradedPolynomial":
        return self + -other

    def __pow__(self, k: int) -> "GradedPolynomial":
        return reduce(operator.mul, [self] * k, self.ring(1))

    def __truediv__(self, other: "GradedPolynomial") -> "GradedPolynomial":
        """By one term, whose inverse the ring was made to hold."""
        ((c, powers),) = self.ring.terms(other)
        return self * self.ring(1 / sympy.Mul(sympy.Rational(c), *(self.ring.generators[g] ** k for g, k in powers)))

    def raised(self, by: int) -> "GradedPolynomial":
        """The same value, counted as of a higher degree."""
        if self.ring.degree == math.inf:  # with nothing to drop, one part is faster
            return self
        return GradedPolynomial(
            self.ring, {d + by: part for d, part in self.parts.items() if d + by <= self.ring.degree}
        )

    def homogeneous(self) -> dict[int, "GradedPolynomial"]:
        return {degree: GradedPolynomial(self.ring, {degree: part}) for degree, part in self.parts.items()}


def _accumulate(parts: dict[int, Scalar], degree: int, part: Scalar) -> None:
    total = parts.pop(degree) + part if degree in parts else part
    if total:
        parts[degree] = total


class Graded(Ring):
    """Polynomials in the atoms of SymPy expressions, without the terms above `degree`.

    Every value enters with degree 0, and `raised` gives it another. Only what is made of the `paired` expressions
    has a conjugate. A ring serves one job, and refuses to go on when that job has become too long.
    """

    def __init__(
        self, expressions: Iterable[Any], paired: Iterable[Any] = (), degree: int | None = None, engine: str = "flint"
    ) -> None:
        self.degree, self._work = math.inf if degree is None else degree, 0
        mates = {g: sympy.conjugate(g) for e in paired for g in _atoms(e) if g != sympy.I}
        mates |= {mate: g for g, mate in mates.items()}
        atoms = [g for e in (*expressions, *paired) for g in _atoms(e)]
        self.generators = tuple(dict.fromkeys([*atoms, *mates])) or (sympy.pi,)
        self._place = {g: k for k, g in enumerate(self.generators)}
        self._mates = [self._place[mates.get(g, g)] for g in self.generators]
        names = [sympy.Symbol(f"x{k}") for k in range(len(self.generators))]
        self._base = FlintPolynomials(names) if engine == "flint" else Polynomials(names)
        roots = {g: getattr(g.as_base_exp()[1], "q", 1) for g in self.generators if g.is_number}
        self._relations = [  # i² = −1, and the like for each root of a rational
            self._power(g, k) - self._constant(g**k) for g, k in roots.items() if k > 1 and (g**k).is_Rational
        ]

    def _constant(self, c: Any) -> Scalar:
        return self._base.from_fractions({(0,) * len(self.generators): Fraction(c.numerator, c.denominator)})

    def _power(self, g: Any, k: int) -> Scalar:
        return self._base.from_fractions({tuple(k if j == self._place[g] else 0 for j in range(len(self._place))): 1})

    def __call__(self, value: Any) -> GradedPolynomial:
        if isinstance(value, GradedPolynomial):
            return value
        if isinstance(value, int | Fraction) or value.is_Rational:
            return GradedPolynomial(self, {0: self._constant(value)} if value else {})
        if value.is_Add or value.is_Mul:
            return reduce(operator.add if value.is_Add else operator.mul, map(self, value.args))
        base, k = _split(value)
        return self(base) ** k if k > 1 else GradedPolynomial(self, {0: self._power(base, 1)})

    @property
    def pi(self) -> GradedPolynomial:
        return self(sympy.pi)

    def product(self, p: Scalar, q: Scalar) -> Scalar:
        self._work += self._base.length(p) * self._base.length(q) + OVERHEAD
        if self._work > MOST_WORK:
            raise TooLong
        result = p * q
        if self._base.length(result) > limits.TERMS:
            raise TooLong
        return reduce(operator.mod, self._relations, result)

    def conj(self, x: Any) -> Any:
        i = self._place.get(sympy.I)

        def mirror(part: Scalar) -> Scalar:
            return self._base.from_fractions({
                tuple(powers[k] for k in self._mates): -c if i is not None and powers[i] % 2 else c
                for powers, c in self._base.fractions(part)
            })  # fmt: skip

        return each(lambda e: GradedPolynomial(self, {degree: mirror(part) for degree, part in e.parts.items()}), x)

    @property
    def work(self) -> int:
        """The products of two terms so far."""
        return self._work

    def length(self, x: GradedPolynomial) -> int:
        return sum(map(self._base.length, x.parts.values()))

    def factors(self, x: GradedPolynomial) -> tuple[Fraction, list[tuple[GradedPolynomial, int]]]:
        """A number and the irreducible factors, of an x of degree 0."""
        c, factors = self._base.factors(x.parts[0])
        return c, [(GradedPolynomial(self, {0: f}), k) for f, k in factors]

    def divided(self, x: GradedPolynomial, y: GradedPolynomial) -> GradedPolynomial | None:
        """x/y, if that is a polynomial. Both have degree 0."""
        self._work += self.length(x) * self.length(y) + OVERHEAD
        quotient = self._base.divided(x.parts[0], y.parts[0])
        return None if quotient is None else GradedPolynomial(self, {0: quotient})

    def grouped(self, x: GradedPolynomial, places: list[int]) -> list[GradedPolynomial]:
        """The parts of an x of degree 0 that share their powers of these generators, the highest powers first."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], Fraction]] = {}
        for powers, c in self._base.fractions(x.parts[0]):
            groups.setdefault(tuple(powers[g] for g in places), {})[tuple(powers)] = c
        return [GradedPolynomial(self, {0: self._base.from_fractions(groups[key])}) for key in sorted(groups)[::-1]]

    def terms(self, x: GradedPolynomial) -> Iterator[tuple[Fraction, list[tuple[int, int]]]]:
        """Each coefficient, with the places in `generators` of its factors, and their exponents."""
        places = range(len(self.generators))
        for part in x.parts.values():
            for powers, c in self._base.fractions(part):
                yield c, [(g, int(powers[g])) for g in compress(places, powers)]
