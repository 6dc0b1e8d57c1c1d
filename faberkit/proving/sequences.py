"""Sequences that are known by their generating functions, and the indices that run over them."""

from typing import Any

import sympy

from faberkit.errors import InputError, excerpt
from faberkit.proving.series import Entry, Jet, is_power_series


class Index(sympy.Dummy):
    """A whole number that takes every value from `start` on."""

    start = 0

    def _sympystr(self, printer: Any) -> str:
        return str(self.name)


def indices(names: str, start: int = 0) -> Any:
    """Indices that take every whole value from `start` on: one, or a tuple, as from `sympy.symbols`."""
    if not isinstance(start, int) or start < 0:
        raise InputError(f"an index starts at a whole number from 0 on, not at {excerpt(start)}")
    sign = {"positive" if start else "nonnegative": True}
    found = tuple(Index(name, integer=True, **sign) for name in names.replace(",", " ").split())
    for index in found:
        index.start = start
    return found[0] if len(found) == 1 else found


class Coefficients:
    """The coefficients of a formal power series, numbered from 0, for proofs that hold for every index.

    `Coefficients("a")` is an arbitrary sequence, and `a.series(u)` is Σ a_n uⁿ. `Coefficients("c", f, u, v)` are those
    of f = Σ c_mn u^m vⁿ, which is rational in u, v, other symbols, arbitrary series and their derivatives. An entry,
    `c[m + 1, n]`, is a SymPy expression.

    >>> u = sympy.Symbol("u")
    >>> Coefficients("f", u / (1 - u - u**2), u)[indices("n") + 1]
    f[n + 1]
    """

    def __init__(self, name: str, formula: Any = None, *variables: Any) -> None:
        self.name = name
        self._entry = type(name, (Entry,), {"sequence": self})
        self.variables = tuple(sympy.Dummy() for _ in variables or [None])
        self.parameters: tuple[Any, ...] = ()
        self.is_arbitrary = formula is None and not variables
        if self.is_arbitrary:
            self.formula = type(name.upper(), (Jet,), {"sequence": self})(0, *self.variables)
            return
        symbols = {x for x in variables if isinstance(x, sympy.Symbol)}
        if not isinstance(formula, sympy.Expr) or not symbols or len(symbols) < len(variables):
            raise InputError(f"{excerpt(name)} needs a SymPy expression, and then its variables, as distinct symbols")
        if formula.has(Index) or any(not e.sequence.is_arbitrary or e.free_symbols for e in formula.atoms(Entry)):
            raise InputError(f"the series of {excerpt(name)} may hold no index, and no entries but arbitrary ones")
        self.parameters = tuple(sorted(formula.free_symbols - symbols, key=sympy.default_sort_key))
        self.formula = formula.xreplace(dict(zip(variables, self.variables, strict=True)))
        if not is_power_series(self.formula, self.variables):
            raise InputError(f"the formula of {excerpt(name)} cannot be shown to be a power series in its variables")

    def __repr__(self) -> str:
        return f"<Coefficients {self.name}>"

    def _counted(self, values: tuple[Any, ...]) -> tuple[Any, ...]:
        if len(values) != len(self.variables):
            raise InputError(f"{excerpt(self.name)} has {len(self.variables)} indices, not {len(values)}")
        return tuple(sympy.sympify(value, strict=True) for value in values)

    def __getitem__(self, place: Any) -> Any:
        return self._entry(*self._counted(place if isinstance(place, tuple) else (place,)), *self.parameters)

    __iter__ = None  # it has no end

    def series(self, *at: Any) -> Any:
        """The generating function, with these for its variables."""
        return self.formula.xreplace(dict(zip(self.variables, self._counted(at), strict=True)))
