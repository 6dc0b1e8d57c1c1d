"""Formal power series that are rational in their variables, in undefined series A(u), and in the derivatives of those.

The derivatives of an undefined series at distinct arguments satisfy no polynomial relation. So such an expression is
zero exactly when it is zero as a rational function of them.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import permutations
from math import factorial
from typing import Any

import sympy

from faberkit.errors import InputError, excerpt

_TAYLOR_TERMS = (1, 2, 3)  # the orders of a removable singularity that are tried


class Unsupported(InputError):
    """The statement is outside what the method decides."""


class Entry(sympy.Function):
    """A coefficient, such as c[m, n]. Each sequence has a subclass.

    After the places, its arguments are the other symbols of its series, so that `subs` and `diff` see them.
    """

    sequence: Any

    @property
    def places(self) -> tuple[Any, ...]:
        return tuple(self.args[: len(self.sequence.variables)])

    @property
    def substitutions(self) -> dict[Any, Any]:
        values = zip(self.sequence.parameters, self.args[len(self.places) :], strict=True)
        return {symbol: value for symbol, value in values if value != symbol}

    def generating_function(self) -> Any:
        f = self.sequence.formula.xreplace(self.substitutions)
        varies = any(value.has(sympy.Dummy, Entry) for value in self.substitutions.values())  # an index is a Dummy
        if self.substitutions and (varies or not is_power_series(f, self.sequence.variables)):
            raise Unsupported(f"{excerpt(self)} is not the coefficient of one power series")
        return f

    def _eval_subs(self, old: Any, new: Any) -> None:
        """SymPy would leave c[m, n] as it is when a[0] is replaced, and so "prove" that it has no a[0] in it."""
        is_one_letter = self.sequence.is_arbitrary and not self.free_symbols
        inside = {part.sequence for part in self.sequence.formula.atoms(Entry, Jet)}
        if isinstance(old, Entry) and old.sequence in inside and not is_one_letter:
            raise Unsupported(f"{excerpt(old)} cannot be replaced inside {excerpt(self)}: replace it in the series")

    def _sympystr(self, printer: Any) -> str:
        where = ", ".join(f"{printer.doprint(x)}={printer.doprint(y)}" for x, y in self.substitutions.items())
        return f"{type(self).__name__}[{', '.join(map(printer.doprint, self.places))}]" + (where and f"({where})")


class Jet(sympy.Function):
    """Jet(k, x) is the k-th derivative of an undefined series at x. Each such series has a subclass."""

    sequence: Any

    @classmethod
    def eval(cls, k: Any, x: Any) -> Any:
        canonical = x if x.is_Atom else sympy.cancel(x)
        if canonical == 0:
            return sympy.factorial(k) * cls.sequence[k]
        return None if canonical == x else cls(k, canonical)

    def fdiff(self, argindex: int = 2) -> Any:
        return self.func(self.args[0] + 1, self.args[1])


@lru_cache(maxsize=1 << 10)
def lowest_terms(f: Any) -> tuple[Any, Any]:
    """The numerator and the denominator."""
    generators = sorted(f.atoms(Jet, Entry, sympy.Symbol), key=sympy.default_sort_key)
    try:
        if f.has(sympy.Float) or not all(symbol.is_commutative for symbol in f.free_symbols):
            raise ValueError
        found = sympy.field(generators, sympy.QQ)[0].from_expr(f)
    except (ValueError, ZeroDivisionError):
        raise Unsupported(f"{excerpt(f)} is not a rational function with exact, rational coefficients") from None
    numerator, denominator = found.numer.cancel(found.denom)
    return numerator.as_expr(), denominator.as_expr()


def is_zero(f: Any) -> bool:
    return bool(lowest_terms(f)[0] == 0)


def value_at(f: Any, x: Any, value: Any) -> Any:
    """A power series at x = 0, or at x = another variable. A removable singularity goes by l'Hôpital's rule."""
    numerator, denominator = lowest_terms(f)
    while is_zero(denominator.xreplace({x: value})):
        numerator, denominator = numerator.diff(x), denominator.diff(x)
    return numerator.xreplace({x: value}) / denominator.xreplace({x: value})


@lru_cache(maxsize=1 << 8)
def shifted(f: Any, x: Any, k: int) -> Any:
    """Σ f_(n+k) xⁿ. What falls off the front are the boundary terms of a recursion."""
    if not k:
        return f
    f = shifted(f, x, k - 1)
    return (f - value_at(f, x, sympy.S.Zero)) / x


@lru_cache(maxsize=1 << 8)
def is_power_series(f: Any, variables: tuple[Any, ...]) -> bool:
    """Whether it can be shown to have no negative power: its denominator, in some form, does not vanish at 0."""
    for jet in f.atoms(Jet):
        if not any(not sympy.cancel(jet.args[1] / x).has(*variables) for x in variables):
            return False
    for taylor, remainders in _expansions(f, variables):
        at_origin = lowest_terms(f.xreplace(taylor))[1].xreplace(dict.fromkeys(variables, sympy.S.Zero))
        if not at_origin.has(*remainders) and not is_zero(at_origin):
            return True
    return False


def _expansions(f: Any, variables: Sequence[Any]) -> Iterator[tuple[dict[Any, Any], list[Any]]]:
    """Taylor's formula for the series in x, about 0 or about another variable. Each remainder is a power series."""
    yield {}, []
    for count in _TAYLOR_TERMS:
        for moves in [*({x: y} for x, y in permutations(variables, 2)), dict.fromkeys(variables, sympy.S.Zero)]:
            taylor, remainders = {}, []
            for jet in f.atoms(Jet):
                (k, x), centre = jet.args, jet.args[1].xreplace(moves)
                if centre != x:
                    remainders.append(sympy.Dummy())
                    terms = (jet.func(k + j, centre) * (x - centre) ** j / factorial(j) for j in range(count))
                    taylor[jet] = sum(terms) + (x - centre) ** count * remainders[-1]
            yield taylor, remainders
