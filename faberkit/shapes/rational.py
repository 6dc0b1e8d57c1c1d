"""Exterior maps that are rational functions: Ψ(w) = w + a₀ + a₁/w + …, on |w| > γ."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

import numpy as np
import sympy

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Ring, Scalar
from faberkit.arithmetic.numbers import fraction_text
from faberkit.errors import InputError, excerpt
from faberkit.shapes import univalence
from faberkit.shapes.arc import Cusp, place_text
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import OPERATORS, Expression, evaluate, name, number, substitute
from faberkit.shapes.parser import parse, parse_value
from faberkit.shapes.symbolic import from_sympy, to_sympy

_Laurent = dict[int, Any]  # a power of w, and its SymPy coefficient
_MOST_PRODUCTS = 2_500


def _times(p: _Laurent, q: _Laurent) -> _Laurent:
    if math.prod(sum(len(sympy.Add.make_args(c)) for c in r.values()) for r in (p, q)) > _MOST_PRODUCTS:
        raise InputError("it has too many terms when multiplied out")
    return _plus(*({j + k: sympy.expand(b * c) for k, c in q.items()} for j, b in p.items()))


def _plus(*terms: _Laurent) -> _Laurent:
    powers = {k for p in terms for k in p}
    if max(map(abs, powers), default=0) > limits.MAP_DEGREE:
        raise InputError(f"its degree is above {limits.MAP_DEGREE}")
    sums = {k: sympy.Add(*(p[k] for p in terms if k in p)) for k in powers}
    return {k: c for k, c in sums.items() if c != 0}


@dataclass(frozen=True)
class _Quotient:
    """A rational function of w. The denominator is 1 + O(1/w)."""

    top: _Laurent
    bottom: _Laurent

    @classmethod
    def monomial(cls, c: Any, power: int = 0) -> "_Quotient":
        return cls(_plus({power: sympy.expand(c)}), {0: sympy.S.One})

    def __add__(self, other: "_Quotient") -> "_Quotient":
        if self.bottom == other.bottom:
            return _Quotient(_plus(self.top, other.top), self.bottom)
        top = _plus(_times(self.top, other.bottom), _times(other.top, self.bottom))
        return _Quotient(top, _times(self.bottom, other.bottom))

    def __mul__(self, other: "_Quotient") -> "_Quotient":
        return _Quotient(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: "_Quotient") -> "_Quotient":
        if not other.top:
            raise InputError("it divides by zero")
        lead = {-max(other.top): sympy.expand(1 / other.top[max(other.top)])}
        return self * _Quotient(_times(other.bottom, lead), _times(other.top, lead) | {0: sympy.S.One})


def _quotient(formula: Expression) -> _Quotient:
    if "w" not in formula.names:
        return _Quotient.monomial(to_sympy(formula))
    if formula.head == "name":
        return _Quotient.monomial(sympy.S.One, 1)
    if formula.head in OPERATORS:
        return reduce(OPERATORS[formula.head], map(_quotient, formula.args))
    k = formula.args[1].integer if formula.head == "^" else None
    if k is not None:
        base, one = _quotient(formula.args[0]), _Quotient.monomial(sympy.S.One)
        return reduce(OPERATORS["*"], [base if k > 0 else one / base] * min(abs(k), limits.MAP_DEGREE + 1), one)
    raise InputError("it must be a rational function of w; give any other boundary as a formula in t")


def _accurate(ar: Any, constant: Any) -> Scalar:
    """A SymPy number, to every digit. SymPy raises its own precision until whatever cancels has been made up."""
    can_cancel = constant.has(sympy.Function, sympy.Pow, sympy.NumberSymbol)
    if not (can_cancel and isinstance(ar, Arithmetic)):  # balls keep count of their own loss
        return evaluate(from_sympy(constant), ar)
    parts = constant.evalf(ar.digits + 5, maxn=ar.digits + 2 * limits.EXPONENT).as_real_imag()
    real, imag = (ar(sympy.Float(part, ar.digits + 5)) for part in parts)
    return real + ar.i * imag


class RationalMap:
    """Ψ and γ, exactly. Their coefficients may be symbols; only a map of numbers has a boundary."""

    def __init__(self, formula: str, gamma: Any = 1) -> None:
        if not isinstance(formula, str):
            formula = str(formula)  # a SymPy expression prints in our grammar
        self.formula, self._psi = formula, parse(formula, "w", symbols=True)
        self._gamma = parse_value(gamma, "gamma", symbols=True)
        self.gamma = to_sympy(self._gamma, positive=True)
        if not self.gamma.is_positive:
            raise InputError(f"gamma must be positive, not {excerpt(gamma)}")
        try:
            rest = _quotient(self._psi) + _Quotient.monomial(-sympy.S.One, 1)
            if max(rest.top, default=0) > 0:
                raise InputError("it must have the form w + a0 + a1/w + …, with γ given apart")
            self._a0 = rest.top.get(0, sympy.S.Zero)
            self._tail = rest + _Quotient.monomial(-self._a0)  # Ψ − w − a₀
        except InputError as error:
            raise InputError(f"the exterior map {excerpt(formula)} is refused: {error}") from None

    @property
    def text(self) -> str:
        return self.formula if self.gamma == 1 else f"{self.formula}, gamma {self._gamma_text}"

    @property
    def _gamma_text(self) -> str:
        return str(self.gamma) if self._gamma.rational is None else fraction_text(self._gamma.rational)

    @property
    def is_laurent_polynomial(self) -> bool:
        return len(self._tail.bottom) == 1

    @property
    def degree(self) -> int:
        """The highest power of 1/w in the numerator or the denominator of Ψ − w − a₀."""
        return -min([*self._tail.top, *self._tail.bottom])

    @property
    def constants(self) -> list[Any]:
        """SymPy expressions in which every a_k is a polynomial."""
        return [self._a0, *self._tail.top.values(), *self._tail.bottom.values()]

    def expand(self, ring: Ring, count: int, convert: Any = None) -> Array:
        """a₀, …, a_(count − 1), by series division. `convert(c, k)` takes the coefficient of 1/w^k to the ring."""
        convert = convert or (lambda c, k: ring(c))
        top, bottom = ({-k: convert(c, -k) for k, c in part.items()} for part in (self._tail.top, self._tail.bottom))
        a = ring.zeros(count)
        for m in range(1, count):
            a[m] = ring.settle(top.get(m, a[0]) - sum((a[m - k] * d for k, d in bottom.items() if 0 < k < m), a[0]))
        a[0] = ring(0) + convert(self._a0, 0)
        return a

    def numbers(self, ar: Arithmetic, count: int) -> tuple[Scalar, Array]:
        """γ, and the coefficients a_k/γ^(k+1) of the same shape at capacity 1."""
        self._require_numbers()
        with ar.raised(10 + self.degree + self._poles * math.ceil(math.log10(count + 1))) as high:
            gamma = high.real(_accurate(high, self.gamma))
            a = self.expand(high, count, lambda c, k: high.settle(_accurate(high, c) / gamma**k))
            return ar(gamma), ar.settle(ar.array(a / gamma))

    @property
    def _poles(self) -> int:
        return -min(self._tail.bottom)

    def _require_numbers(self) -> None:
        symbols = sorted((self._psi.names | self._gamma.names) - {"w"})
        if symbols:
            raise InputError(f"the map {excerpt(self.text)} needs numbers in place of {', '.join(symbols)}")

    @cached_property
    def curve(self) -> Curve:
        """The boundary. Refuses a map that is not univalent."""
        return self.level_curve(Fraction(0))

    def level_curve(self, epsilon: Fraction) -> Curve:
        """The image of |w| = γ(1 + ε)."""
        self._require_numbers()
        refused = f"the exterior map {excerpt(self.text)} is not univalent on |w| > γ"
        if self._pole[0] != univalence.INSIDE:
            raise InputError(f"{refused}: it has a pole on or outside the circle; raise gamma")
        if self._critical_point == univalence.OUTSIDE:
            fault = "runs clockwise" if self.area(DOUBLE).real < 0 else "is not a simple curve"
            raise InputError(f"{refused}: its boundary {fault}, since Ψ′ vanishes outside the circle")
        circle = Expression("exp", (Expression("*", (name("i"), name("t"))),))
        curve = Curve(
            substitute(self._psi, "w", Expression("*", (self._gamma, number(1 + epsilon), circle))), self.text
        )
        frame = curve.frame  # its survey refuses what the eye can see, and names the place
        if self._critical_point == univalence.ON and not epsilon:
            curve.refuse("it has a cusp, where Ψ′ vanishes on the circle", Cusp)
        t = None if univalence.is_near_identity(self._at_capacity_one) else univalence.contact(curve)
        if t is not None:
            where = place_text(curve.in_frame(DOUBLE, np.array([t]), frame).value[0], frame)
            curve.refuse(f"it is not a simple curve, or is too nearly not one to tell, near z = {where}")
        return curve

    def area(self, ar: Arithmetic) -> Scalar:
        """The area inside the boundary, over πγ²."""
        return 1 - ar(univalence.missing_area(self._at_capacity_one, ar.digits, self._pole[1]))

    @cached_property
    def _pole(self) -> tuple[str, int]:
        return univalence.outermost_pole(self._at_capacity_one)

    @cached_property
    def _critical_point(self) -> str:
        return univalence.outermost_critical_point(self._at_capacity_one)

    @cached_property
    def _scaled_terms(self) -> list[tuple[int, int, Any]]:
        parts = (0, self._tail.top, 1), (1, self._tail.bottom, 0)
        return [(row, -k, c / self.gamma ** (shift - k)) for row, part, shift in parts for k, c in part.items()]

    def _at_capacity_one(self, ar: Arithmetic) -> tuple[Array, Array]:
        """T and Q, such that the same shape at capacity 1 has the map w + T(1/w)/Q(1/w), and a constant."""
        rows = ar.zeros(2, self.degree + 1)
        for row, k, c in self._scaled_terms:
            rows[row, k] = _accurate(ar, c)
        return rows[0], rows[1]

    @cached_property
    def outline(self) -> Curve:
        """The boundary or, if that has cusps, a curve just outside: such a map still has a Grunsky matrix."""
        try:
            return self.curve
        except Cusp:
            return self.level_curve(Fraction(1, 10**8))
