"""Ball arithmetic: every number is a complex rectangle that provably holds the exact result.

Nothing here drops a radius except `midpoint`. A ball that is not known to be zero counts as nonzero, a
comparison is true only when it is certain, and a division by a ball around zero gives the whole plane.
"""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from flint import acb, arb

from faberkit.arithmetic.base import Arithmetic, Array, Scalar, each
from faberkit.arithmetic.flint_engine import flint_arithmetic
from faberkit.arithmetic.flint_ring import FlintRing, from_mpf, to_array, to_matrix
from faberkit.arithmetic.logs import log10_fraction
from faberkit.arithmetic.numbers import Irrational, outward


@contextmanager
def balls(digits: float) -> Iterator["Balls"]:
    """A context whose value rounds to about `digits` decimal digits. Use its balls only inside it.

    >>> with balls(20) as ring:
    ...     low, high = ring.interval(ring.sqrt(ring(2)))
    >>> low**2 < 2 < high**2
    True
    """
    with flint_arithmetic(int(digits) + 1) as rounded:
        yield Balls(rounded)


def _fraction(exact: Any) -> Fraction:
    mantissa, exponent = map(int, exact.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


class Balls(FlintRing):
    """Functions take a ball or an array of them. A real ball is a complex one whose imaginary part is 0."""

    def __init__(self, rounded: Arithmetic) -> None:
        self.rounded, self.digits = rounded, rounded.digits  # `rounded` may guess, and never proves

    def __call__(self, value: Any) -> Scalar:
        if isinstance(value, acb):
            return value
        if isinstance(value, arb):  # before the test for mpmath's numbers: an arb has an `_mpf_`, which is its midpoint
            return acb(value)
        if isinstance(value, Irrational):
            return self.real(value.value(self))
        if isinstance(value, Fraction):
            return acb(value.numerator) / value.denominator
        if hasattr(value, "_mpc_") or hasattr(value, "_mpf_"):
            return acb(*map(from_mpf, _raw_parts(value)))
        return acb(value.item() if isinstance(value, np.generic) else value)

    def raised(self, digits: int) -> AbstractContextManager["Balls"]:
        return balls(self.digits + digits)

    @property
    def pi(self) -> Scalar:
        return acb.pi()

    @property
    def i(self) -> Scalar:
        return acb(0, 1)

    def function(self, name: str, x: Any) -> Any:
        return each(lambda value: getattr(self(value), name)(), x)

    def sqrt(self, x: Any) -> Any:
        return self.function("sqrt", x)

    def exp(self, x: Any) -> Any:
        return self.function("exp", x)

    def solve(self, A: Array, B: Array) -> Array:
        """Raises ZeroDivisionError unless every matrix in A is provably invertible."""
        return to_array(to_matrix(A).solve(to_matrix(B), algorithm="precond"))

    def at_most(self, x: Any) -> Any:
        """An exact upper bound of |x|, which is +∞ for a ball that is not finite."""
        return each(lambda value: acb(value.abs_upper() if value.is_finite() else arb.pos_inf()), x)

    def at_least(self, x: Any) -> Any:
        """An exact lower bound of |x|."""
        return each(lambda value: acb(value.abs_lower() if value.is_finite() else 0), x)

    def largest(self, x: Array) -> Scalar:
        """A real ball that holds the largest modulus of the entries."""
        return acb(reduce(arb.max, (abs(value) for value in x.flat)))

    def hull(self, x: Scalar, y: Scalar) -> Scalar:
        """A real ball that holds the real parts of x and y, and all between them."""
        return acb(x.real.union(y.real))

    def column_norms(self, A: Array) -> Array:
        """Exact upper bounds of the Euclidean norms of the columns."""
        sizes = self.at_most(A)
        return self.at_most(self.sqrt(self.at_most((sizes * sizes).sum(axis=0, initial=self(0)))))

    def less(self, x: Any, y: Any) -> bool:
        """Whether the real part of x is certainly below that of y."""
        return bool(self(x).real < self(y).real)

    def overlap(self, x: Any, y: Any) -> bool:
        """False only if x and y certainly differ."""
        return bool(self(x).overlaps(self(y)))

    def holds(self, x: Any, y: Any) -> bool:
        """Whether the finite ball y lies within the finite ball x."""
        return bool(x.is_finite() and self(y).is_finite() and x.contains(self(y)))

    def widened(self, x: Any, error: Any) -> Any:
        """Balls that hold everything within |error| of x."""
        return x + self.at_most(error) * acb(arb(0, 1), arb(0, 1))

    def midpoint(self, x: Any) -> Any:
        return each(acb.mid, x)

    def radius(self, x: Any) -> Any:
        """An exact upper bound of the distance from the midpoint."""
        return self.at_most(each(lambda z: acb(z.real.rad(), z.imag.rad()) if z.is_finite() else z, x))

    def interval(self, x: Scalar) -> tuple[Fraction, Fraction]:
        """The ends of the real part of a finite ball."""
        centre, radius = _fraction(x.real.mid()), _fraction(x.real.rad())
        return centre - radius, centre + radius

    def text(self, x: Any, digits: int = 7) -> str:
        """An interval that holds a real ball or an exact number; or the number itself, if it is short."""
        x = self(x)
        if not x.is_finite():
            return "(−∞, ∞)"
        low, high = self.interval(x)
        place = math.floor(log10_fraction(max(abs(low), abs(high)) or Fraction(1))) + 1 - digits
        ends = outward(low, place, math.floor), outward(high, place, math.ceil)
        return f"{float(low):.{digits}g}" if ends[0] == ends[1] else f"[{ends[0]}, {ends[1]}]"

    def log10_abs(self, x: Any) -> Any:
        """Of the midpoint, in float64: a guide, and no bound."""
        return self.rounded.log10_abs(x)

    def to_mpmath(self, x: Scalar) -> Any:
        """The midpoint, exactly."""
        return self.rounded.to_mpmath(x)


def _raw_parts(value: Any) -> Any:
    parts = value.real._mpf_, value.imag._mpf_
    if any(exponent and not mantissa for _, mantissa, exponent, _ in parts):
        raise ValueError("a ball holds only finite numbers")
    return parts
