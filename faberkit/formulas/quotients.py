"""Rational functions whose denominators stay in factors, and how a person would write one."""

import itertools
import math
import operator
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import sympy

from faberkit.arithmetic.graded import MOST_WORK, Graded, GradedPolynomial, TooLong
from faberkit.formulas import tree
from faberkit.formulas.arrange import factored
from faberkit.shapes.expression import Expression

_MOST_WORK = MOST_WORK // 4  # empirical: here a product costs about four times what it does among polynomials
_LONGEST_TIDIED = 40  # terms. A longer formula gains nothing by another shape
_LONGEST_JOINED = 4  # terms, in each of two factors that may be multiplied together again

_Factors = list[tuple[GradedPolynomial, int]]


def atoms(e: Any) -> Iterator[Any]:
    """What a SymPy expression is a rational function of."""
    if e.is_Add or e.is_Mul:
        for arg in e.args:
            yield from atoms(arg)
    elif e.is_Pow and e.exp.is_Integer:
        yield from atoms(e.base)
    elif not e.is_Rational:
        yield e


class Quotient:
    """`top`, over the powers `bottom` of its field's irreducible divisors."""

    __slots__ = ("bottom", "field", "top")

    def __init__(self, field: "Quotients", top: GradedPolynomial, bottom: Mapping[int, int]) -> None:
        self.field, self.top, self.bottom = field, top, bottom if top else {}

    def __bool__(self) -> bool:
        return bool(self.top)

    def _over(self, bottom: Mapping[int, int]) -> GradedPolynomial:
        missing = ((at, k - self.bottom.get(at, 0)) for at, k in bottom.items())
        return reduce(operator.mul, (self.field.power(at, k) for at, k in missing if k), self.top)

    def __add__(self, other: "Quotient") -> "Quotient":
        bottom = {at: max(self.bottom.get(at, 0), other.bottom.get(at, 0)) for at in {**self.bottom, **other.bottom}}
        return Quotient(self.field, self._over(bottom) + other._over(bottom), bottom)

    def __mul__(self, other: "Quotient") -> "Quotient":
        if self.field.ring.work > _MOST_WORK:
            raise TooLong
        bottom = {at: self.bottom.get(at, 0) + other.bottom.get(at, 0) for at in {**self.bottom, **other.bottom}}
        return Quotient(self.field, self.top * other.top, bottom)

    def __neg__(self) -> "Quotient":
        return Quotient(self.field, -self.top, self.bottom)

    def reduced(self) -> "Quotient":
        """In lowest terms."""
        field, top, bottom = self.field, self.top, dict(self.bottom)
        for at in bottom:
            while bottom[at]:
                quotient = field.ring.divided(top, field.divisors[at])
                if quotient is None:
                    break
                top, bottom[at] = quotient, bottom[at] - 1
        return Quotient(field, top, {at: k for at, k in bottom.items() if k})

    def inverse(self) -> "Quotient":
        field = self.field
        if not self:
            raise ZeroDivisionError
        c, factors = field.ring.factors(self.top)
        top = Quotient(field, field.ring(1 / c), {})._over(self.bottom)
        return reduce(operator.mul, (field.reciprocal(f) for f, k in factors for _ in range(k)), field.of(top))

    def conj(self) -> "Quotient":
        parts = (self.field.mirrored(at) for at, k in self.bottom.items() for _ in range(k))
        return reduce(operator.mul, parts, self.field.of(self.field.ring.conj(self.top)))


class Quotients:
    """The rational functions of the atoms of some SymPy expressions, and of their conjugates."""

    def __init__(self, expressions: Iterable[Any], engine: str = "flint") -> None:
        found = list(dict.fromkeys(atom for e in expressions for atom in atoms(e)))
        self.ring = Graded(found, found, None, engine)
        self.divisors: list[GradedPolynomial] = []
        self.power = cache(lambda at, k: self.divisors[at] ** k)
        self.mirrored = cache(lambda at: self.of(self.ring.conj(self.divisors[at])).inverse())

    def of(self, polynomial: GradedPolynomial) -> Quotient:
        return Quotient(self, polynomial, {})

    def __call__(self, e: Any) -> Quotient:
        if isinstance(e, int | Fraction):
            return self.of(self.ring(e))
        if e.is_Add or e.is_Mul:
            return reduce(operator.add if e.is_Add else operator.mul, map(self, e.args))
        if e.is_Pow and e.exp.is_Integer:
            base = self(e.base) if e.exp > 0 else self(e.base).inverse()
            return reduce(operator.mul, [base] * abs(int(e.exp)))
        return self.of(self.ring(e))

    def reciprocal(self, factor: GradedPolynomial) -> Quotient:
        """Of an irreducible factor. A number such as 1 + √2 leaves the denominator."""
        for at, divisor in enumerate(self.divisors):
            if not factor - divisor:
                return Quotient(self, self.ring(1), {at: 1})
        number = self.expression(factor)
        if number.is_number and number.is_algebraic:
            rational = sympy.expand(sympy.radsimp(1 / number))
            if set(atoms(rational)) <= set(self.ring.generators) and rational.as_numer_denom()[1].is_Rational:
                return self.of(self.ring(rational))
        self.divisors.append(factor)
        return Quotient(self, self.ring(1), {len(self.divisors) - 1: 1})

    def expression(self, x: GradedPolynomial) -> Any:
        generators, terms = self.ring.generators, self.ring.terms(x)
        return sympy.Add(*(sympy.Mul(sympy.Rational(c), *(generators[g] ** k for g, k in p)) for c, p in terms))

    def _joined(self, factors: _Factors) -> _Factors:
        """(1 − x)(1 + x) is 1 − x² again: two factors are joined if that makes neither longer."""
        length = self.ring.length
        for (i, (f, j)), (at, (g, k)) in itertools.combinations(enumerate(factors), 2):
            shorter, longer = sorted((length(f), length(g)))
            if j == k and shorter > 1 and longer <= _LONGEST_JOINED and length(f * g) <= longer:
                return self._joined([(f * g, k), *(factor for n, factor in enumerate(factors) if n not in (i, at))])
        return factors

    def written(self, x: Quotient, descending: Iterable[Any] = ()) -> Expression:
        """In factors. One that holds only `descending` symbols starts with its highest power, as k − 1 does."""
        x = x.reduced()
        if not x:
            return tree.ZERO
        c, above = self.ring.factors(x.top)
        parts: list[tree.Factor] = []
        for f, k in self._joined(above + [(self.divisors[at], -k) for at, k in x.bottom.items()]):
            held = {self.ring.generators[g] for _, powers in self.ring.terms(f) for g, _ in powers}
            node = tree.from_sympy(self.expression(f)) if held <= set(descending) else factored(f, alone=False)
            d, factors = tree.split(node)
            c, parts = c * d**k, parts + [(base, j * k) for base, j in factors]
        return tree.product(c, parts)


def size(node: Expression) -> int:
    """About how much ink it takes."""
    numbers = (x.args[0] for x in tree.nodes(node) if x.head == "number")
    digits = sum(math.log10(abs(c.numerator) * c.denominator) for c in numbers if c)
    return sum(x.head in ("name", "number") for x in tree.nodes(node)) + round(digits / 2)


def simplified(e: Any, descending: Iterable[Any] = (), engine: str = "flint") -> Expression:
    """A SymPy expression over one denominator, in factors."""
    field = Quotients([e], engine)
    return field.written(field(e), descending)


def _unnested(node: Expression) -> Expression:
    """Without fractions in a divisor: 1/(p²/q² − x) is q²/(p² − xq²), where q is a bracket."""
    if node.head == "+":
        return tree.plus(map(_unnested, node.args))
    c, factors = tree.split(node)
    cleared: list[tree.Factor] = []
    for base, k in factors:
        terms = [tree.split(term) for term in base.args] if base.head == "+" and k < 0 else []
        below = sorted(((q, -j) for _, parts in terms for q, j in parts if j < 0 and q.head == "+"), key=lambda f: f[1])
        common = dict(below).items()  # the highest power of each
        if common:
            base = tree.plus(tree.product(d, [*parts, *common]) for d, parts in terms)
        cleared += [(base, k), *((q, -j * k) for q, j in common)]
    return node if cleared == factors else tree.product(c, cleared)


def tidied(node: Expression, symbols: Mapping[str, Any], descending: Iterable[Any], engine: str) -> Expression:
    """The same in factors, where that is shorter."""
    if tree.terms(node) > _LONGEST_TIDIED or "sum" in tree.heads(node):
        return node
    e = tree.to_sympy(node, {name: sympy.Symbol(name) for name in tree.names(node)} | dict(symbols))
    if any(abs(power.exp) > _LONGEST_TIDIED for power in e.atoms(sympy.Pow) if power.exp.is_Integer):
        return node
    return min(_unnested(node), simplified(e, descending, engine), key=size)
