"""Exact rings. Polynomials do the work; SymPy expressions are what users hold."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, cmp_to_key
from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from faberkit.arithmetic.base import Array, Ring, Scalar, each
from faberkit.errors import InputError

_INVERSE_TERMS = 20_000  # an estimate above this takes more than some seconds


class LongInverse(InputError):
    def __init__(self, size: int) -> None:
        super().__init__(
            f"the exact inverse of this {size}×{size} matrix would have too many terms. Ask for a smaller "
            "section, give numbers for more of the symbols, or take the series in 1/λ (the argument `terms` "
            "of ExteriorMap.fpts and ExteriorMap.gpts)"
        )


class Monomials:
    """`sympy.Mul` and `sympy.Add` for products of the same few powers, where nothing can combine.

    SymPy would spend most of its time finding that out, and ordering the same powers anew.
    """

    def __init__(self) -> None:
        self._order = cmp_to_key(cache(sympy.Basic.compare))
        self._symbol = cache(self._plain_base)

    @staticmethod
    def _plain_base(factor: Any) -> Any:
        base, k = factor.as_base_exp()
        return base if k.is_Integer and (base.args[0] if base.func is sympy.conjugate else base).is_Symbol else None

    def product(self, c: Any, factors: list[Any]) -> Any:
        bases = set(map(self._symbol, factors))
        if None in bases or len(bases) < len(factors) or not (c.is_Rational and c):
            return sympy.Mul(c, *factors)
        number = [] if c is sympy.S.One else [c]
        return sympy.Mul(*number, *sorted(factors, key=self._order), evaluate=False)

    def sum(self, terms: list[Any]) -> Any:
        monomials = {tuple(x for x in sympy.Mul.make_args(term) if not x.is_Rational) for term in terms}
        if len(monomials) < len(terms) or () in monomials or any(None in map(self._symbol, m) for m in monomials):
            return sympy.Add(*terms)
        return sympy.Add(*sorted(terms, key=cmp_to_key(sympy.Basic.compare)), evaluate=False)


class Polynomials(Ring):
    """Polynomials in SymPy atoms. A conjugate is a generator of its own, independent of its symbol."""

    def __init__(self, generators: Sequence[Any], domain: Any = sympy.QQ) -> None:
        self.generators = tuple(generators) or (sympy.Dummy(real=True),)
        self._domain = domain

    @cached_property
    def _ring(self) -> Any:
        return sympy.ring(self.generators, self._domain)[0]

    def __call__(self, value: Any) -> Scalar:
        if getattr(value, "ring", None) == self._ring:
            return value
        return self._ring.from_expr(sympy.sympify(value, strict=True))

    def terms(self, x: Scalar) -> Iterable[tuple[tuple[int, ...], Any]]:
        """The exponents and the SymPy coefficient of each term."""
        return ((powers, self._ring.domain.to_sympy(c)) for powers, c in x.terms())

    def fractions(self, x: Scalar) -> Iterable[tuple[tuple[int, ...], Fraction]]:
        """`terms` in Python's own numbers, for a ring over the rationals."""
        return ((powers, Fraction(int(c.numerator), int(c.denominator))) for powers, c in x.terms())

    def from_fractions(self, terms: Mapping[tuple[int, ...], Fraction | int]) -> Scalar:
        return self._ring.from_dict({k: self._domain(c.numerator, c.denominator) for k, c in terms.items()})

    def length(self, x: Scalar) -> int:
        """The number of terms."""
        return len(x)

    def factors(self, x: Scalar) -> tuple[Fraction, list[tuple[Scalar, int]]]:
        """A number, and the irreducible factors with their powers, for a ring over the rationals."""
        c, factors = x.factor_list()
        return Fraction(int(c.numerator), int(c.denominator)), factors

    def divided(self, x: Scalar, y: Scalar) -> Scalar | None:
        """x/y, if that is a polynomial."""
        quotient, rest = divmod(x, y)
        return None if rest else quotient

    def expression(self, x: Any) -> Any:
        """An element, or an array of them, in SymPy expressions. This can cost more than computing it."""

        power, monomials = cache(lambda g, k: self.generators[g] ** int(k)), Monomials()

        def convert(element: Scalar) -> Any:
            terms = ((c, [power(g, k) for g, k in enumerate(powers) if k]) for powers, c in self.terms(element))
            return monomials.sum([monomials.product(c, factors) for c, factors in terms])

        return each(convert, x)

    def conj(self, x: Any) -> Any:
        return each(lambda element: self(sympy.conjugate(self.expression(element))), x)


def _lifted(operation: Callable[[Any, Any], Any]) -> Callable[["_Wrapped", Any], Any]:
    def method(self: "_Wrapped", other: Any) -> Any:
        if isinstance(other, _Wrapped | int):
            return _Wrapped(operation(self.raw, other.raw if isinstance(other, _Wrapped) else other), self.generators)
        return NotImplemented

    return method


class _Wrapped:
    """One of flint's polynomials. NumPy would take a bare one for the sequence of its terms."""

    __slots__ = ("generators", "raw")

    def __init__(self, raw: Any, generators: Sequence[Any]) -> None:
        self.raw, self.generators = raw, generators

    @property
    def free_symbols(self) -> set[Any]:
        return {g for g, degree in zip(self.generators, self.raw.degrees(), strict=True) if degree > 0}

    __add__ = __radd__ = _lifted(operator.add)
    __mul__ = __rmul__ = _lifted(operator.mul)
    __sub__, __rsub__ = _lifted(operator.sub), _lifted(lambda a, b: b - a)
    __truediv__, __pow__ = _lifted(operator.truediv), _lifted(operator.pow)
    __mod__ = _lifted(operator.mod)

    def __neg__(self) -> "_Wrapped":
        return _Wrapped(-self.raw, self.generators)

    def __bool__(self) -> bool:
        return not self.raw.is_zero()


class FlintPolynomials(Polynomials):
    """The same over the rationals, about ten times faster."""

    def __init__(self, generators: Sequence[Any]) -> None:
        import flint

        super().__init__(generators)
        self._rational = flint.fmpq
        self._context = flint.fmpq_mpoly_ctx.get(("x", len(self.generators)), "degrevlex")

    def __call__(self, value: Any) -> Scalar:
        if isinstance(value, _Wrapped):
            return value
        if isinstance(value, int | Fraction):
            return _Wrapped(self._context.constant(self._rational(value.numerator, value.denominator)), self.generators)
        return self.from_fractions(dict(super().fractions(super().__call__(value))))

    def terms(self, x: Scalar) -> Iterable[tuple[tuple[int, ...], Any]]:
        return ((powers, sympy.Rational(int(c.p), int(c.q))) for powers, c in x.raw.terms())

    def fractions(self, x: Scalar) -> Iterable[tuple[tuple[int, ...], Fraction]]:
        return ((powers, Fraction(int(c.p), int(c.q))) for powers, c in x.raw.terms())

    def from_fractions(self, terms: Mapping[tuple[int, ...], Fraction | int]) -> Scalar:
        rationals = {k: self._rational(c.numerator, c.denominator) for k, c in terms.items()}
        return _Wrapped(self._context.from_dict(rationals), self.generators)

    def length(self, x: Scalar) -> int:
        return len(x.raw)

    def factors(self, x: Scalar) -> tuple[Fraction, list[tuple[Scalar, int]]]:
        c, factors = x.raw.factor()
        return Fraction(int(c.p), int(c.q)), [(_Wrapped(f, self.generators), int(k)) for f, k in factors]

    def divided(self, x: Scalar, y: Scalar) -> Scalar | None:
        quotient, rest = divmod(x.raw, y.raw)
        return _Wrapped(quotient, self.generators) if rest.is_zero() else None


def polynomials(expressions: Iterable[Any], engine: str = "flint", conjugates: bool = False) -> Polynomials:
    """The smallest ring that holds these SymPy expressions, and their conjugates if asked."""
    expressions = [sympy.expand(e) for e in expressions]
    if conjugates:
        expressions += [sympy.conjugate(e) for e in expressions]
    ring = sympy.sring(expressions, field=True)[0]
    if engine == "flint" and ring.domain == sympy.QQ:
        return FlintPolynomials(ring.symbols)
    return Polynomials(ring.symbols, ring.domain)


class Expressions(Ring):
    """SymPy expressions, for the formulas that need π, square roots or an inverse."""

    def __call__(self, value: Any) -> Scalar:
        return sympy.sympify(value, strict=True)  # strict: text is never evaluated

    @property
    def pi(self) -> Scalar:
        return sympy.pi

    def sqrt(self, x: Any) -> Any:
        return each(sympy.sqrt, x)

    def conj(self, x: Any) -> Any:
        return each(sympy.conjugate, x)

    def nonzero(self, x: Array) -> Array:
        return each(lambda e: e != 0, x).astype(bool)

    def settle(self, x: Any) -> Any:
        return each(lambda e: sympy.expand(e) if e.is_number else e, x)

    def solve(self, A: Array, B: Array) -> Array:
        ring, entries = sympy.sring(A.ravel().tolist(), field=True)
        rows = [entries[start : start + len(A)] for start in range(0, A.size, len(A))]
        _refuse_a_long_inverse(rows)
        try:
            adjugate, determinant = DomainMatrix(rows, A.shape, ring.to_domain()).inv_den()
        except DMNonInvertibleMatrixError:
            raise ZeroDivisionError("the matrix is singular") from None
        inverse = np.array(adjugate.to_Matrix().tolist(), dtype=object) / determinant.as_expr()
        return self.dot(self.settle(inverse), B)


def _refuse_a_long_inverse(rows: list[list[Any]]) -> None:
    """Estimate the work from the terms of the determinant: by their products, and by their degrees."""
    monomials = [{powers for entry in row for powers in entry.monoms()} or {()} for row in rows]
    degrees = np.sum([np.max(list(row), axis=0) for row in monomials if row != {()}], axis=0, dtype=int)
    terms = min(math.prod(map(len, monomials)), math.prod(int(d) + 1 for d in np.atleast_1d(degrees)))
    if terms * len(rows) > _INVERSE_TERMS or len(rows) > 60:
        raise LongInverse(len(rows))


EXPRESSIONS = Expressions()
