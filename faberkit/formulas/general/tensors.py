"""The tensors at any indices, where Lemma 3.1 needs no inverse: for an ellipse, and at λ = ±1/2."""

from typing import Any

import sympy
from sympy import KroneckerDelta, S, binomial, floor

from faberkit.formulas.general.entries import AnyMap, Hypocycloid, Value, total, when
from faberkit.formulas.request import Request
from faberkit.formulas.tensors import Tensor, diagonal_factor
from faberkit.shapes.symbolic import LAMBDA


def _diagonal(request: Request, shape: Hypocycloid | AnyMap, kind: int, k: Any) -> Any:
    """F_kk, where F is diagonal."""
    a = shape.a if isinstance(shape, Hypocycloid) else S.Zero
    factor, c, g = diagonal_factor(kind)
    top, bottom = sympy.Dummy(), sympy.Dummy()  # λ as a fraction, whose sides stay whole
    factor = factor.xreplace({LAMBDA: top / bottom} | ({c: 0} if a == 0 or request.is_extreme else {}))
    sides = dict(zip((top, bottom), request.lam.as_numer_denom(), strict=True))
    factor = sympy.factor_terms(sympy.factor_terms(sympy.together(factor)).xreplace(sides))
    factor = factor.xreplace({c: sympy.Abs(a) ** k, g: request.gamma ** (2 * k)})
    return factor * k * (1 if kind == 2 else a**k if a != 0 else 0)


def fpt(request: Request, shape: Hypocycloid | AnyMap, kind: int) -> Value:
    m, n = map(S, request.indices)
    if kind == 1 and request.is_extreme:
        return shape.grunsky(m, n).times(4 * sympy.pi * n)
    return Value(_diagonal(request, shape, kind, m) * KroneckerDelta(m, n))


def gpt(request: Request, shape: Hypocycloid, tensor: Tensor) -> Value:
    """Equation (24). Where a₀ = 0, row m of the inverse of P has its entries in the columns m − (d + 1)j alone."""
    (m, n), a, step, fresh = map(S, request.indices), shape.a, shape.d + 1, shape.fresh
    left = shape.conjugate() if tensor.kind == 2 else shape
    if a == 0 and shape.a0 == 0:
        return fpt(request, shape, tensor.kind)
    k = next(fresh)
    if shape.a0 != 0:
        if a == 0:
            sides = binomial(m, k) * binomial(n, k) * left.a0 ** (m - k) * shape.a0 ** (n - k)
        else:
            sides = left.p_inverse(m, k).expr * shape.p_inverse(n, k).expr
        return Value(total(sides * _diagonal(request, shape, tensor.kind, k), k, 1, sympy.Min(m, n)))
    j = next(fresh)
    if tensor.kind == 1 and not shape.is_ellipse:
        l = next(fresh)
        F = 4 * sympy.pi * (n - step * l) * shape.grunsky_of_degree(m - step * j, k - j - l)
        row = total(sympy.powsimp(binomial(n, l) * a ** (j + l) * F), l, 0, floor((n - 1) / step))
        return when(total(binomial(m, j) * row, j, 0, floor((m - 1) / step)), k, (m + n) / step)
    shift = S.Zero if m == n else k
    sides = sympy.Abs(a) ** (2 * j) if m == n and tensor.kind == 2 else left.a**j * a ** (j - shift)
    term = binomial(m, j) * binomial(n, j - shift) * sides * _diagonal(request, shape, tensor.kind, m - step * j)
    found = total(sympy.powsimp(term, combine="exp"), j, sympy.Max(0, shift), floor((m - 1) / step))
    return when(found, k, (m - n) / step)
