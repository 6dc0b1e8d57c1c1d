"""The Faber polynomials, and the matrices P, P⁻¹, C, G and γ^N."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy

from faberkit.algebra.faber import faber_coefficients, faber_matrix
from faberkit.algebra.factorization import Sections
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import Array, Ring
from faberkit.arithmetic.exact import EXPRESSIONS
from faberkit.errors import InputError
from faberkit.formulas import tree
from faberkit.formulas.arrange import factored
from faberkit.formulas.request import Body, Request, cut
from faberkit.shapes.symbolic import Z


def grunsky_table(ring: Ring, a: Array, shorter: int, longer: int) -> Callable[[int, int], Any]:
    """c_mn, where the smaller index is at most `shorter`. By (9), the few rows serve for the columns too."""
    c = grunsky_coefficients(ring, a, shorter, longer)
    return lambda m, n: c[m - 1, n - 1] if m <= n else c[n - 1, m - 1] * ring(Fraction(m, n))


def faber(request: Request) -> Body:
    (m,) = request.indices
    if request.psi is not None and Z in request.psi.expression.free_symbols:
        raise InputError("z is the variable of F_m: give that coefficient another name")
    ring, a = request.coefficients(m + 1)
    p = faber_coefficients(ring, a, m)[m]
    polynomial = tree.plus(factored(p[n], Z**n) for n in reversed(range(m + 1)))
    return Body(f"F_{m}", ((polynomial,),), remainder=cut(request))


def faber_entries(request: Request) -> Body:
    m = request.indices[0]
    ring, a = request.coefficients(m + 1, weight=max(m - request.columns[0], 0))
    p = faber_coefficients(ring, a, m)
    entries = [[factored(p[m, n]) if n <= m else tree.ZERO for n in request.columns] for m in request.rows]
    return Body.of(request, "p", entries, remainder=cut(request))


def inverse_entries(request: Request) -> Body:
    size = request.indices[0]
    Q = faber_matrix(*request.coefficients(size, weight=max(size - request.columns[0], 0)), size).inv()
    entries = [[factored(Q[m - 1, n - 1]) if n <= m else tree.ZERO for n in request.columns] for m in request.rows]
    return Body.of(request, "Pinv", entries, remainder=cut(request))


def grunsky_entries(request: Request, symmetrized: bool = False) -> Body:
    shorter, longer = sorted((request.rows[-1], request.columns[-1]))
    c = grunsky_table(*request.coefficients(shorter + longer, a0=False), shorter, longer)

    def entry(m: int, n: int) -> Any:
        if not (symmetrized and c(m, n)):
            return factored(c(m, n))
        return factored(c(m, n), sympy.sqrt(sympy.Rational(n, m)) / request.gamma ** (m + n))  # (11)

    entries = [[entry(m, n) for n in request.columns] for m in request.rows]
    return Body.of(request, "g" if symmetrized else "c", entries, remainder=cut(request))


def gamma_powers(request: Request) -> Body:
    powers = Sections(EXPRESSIONS, EXPRESSIONS.zeros(0), request.gamma, *request.indices).gamma_N
    return Body.of(request, "gammaN", [map(tree.from_sympy, row) for row in powers.entries])
