"""The inverse formulas: the map at extreme conductivity, and the scheme of order 2."""

from typing import Any

import sympy
from sympy import conjugate, pi

from faberkit.arithmetic import Matrix
from faberkit.arithmetic.exact import EXPRESSIONS
from faberkit.arithmetic.graded import Graded
from faberkit.errors import InputError
from faberkit.formulas import tree
from faberkit.formulas.arrange import factored
from faberkit.formulas.motions import gpt
from faberkit.formulas.request import Body, Request
from faberkit.inverse.direct.formulas import map_coefficients
from faberkit.shapes.contrast import HALF
from faberkit.shapes.symbolic import LAMBDA
from faberkit.tensors.pair import Pair

_EXTREME = "for lambda = 1/2 (a perfect conductor) or -1/2 (an insulator)"


def at_extreme(request: Request) -> Request:
    if not (request.lam == LAMBDA or request.is_extreme):
        raise InputError(f"{request.name} holds only at λ = ±1/2. For another contrast, see order2-a, or `recover`")
    return request


def extreme_gamma(request: Request) -> Body:
    T = Pair(*(Matrix.of(EXPRESSIONS, [[gpt(kind, 1, 1)]]) for kind in (1, 2)))
    root = tree.Expression("sqrt", (tree.from_sympy(map_coefficients(T, request.lam)[0]),))
    return Body("gam", ((root,),), notes=(_EXTREME,))


def extreme_coefficient(request: Request) -> Body:
    """Theorem 3.2, with each p_mn written out. Only λ² enters, so that it serves for both signs."""
    (m,) = request.indices
    column, row = [[gpt(1, n, 1)] for n in range(1, max(m, 2) + 1)], [gpt(2, 1, 1), gpt(2, 1, 2)]
    ring = Graded([*(entry for (entry,) in column), *row, 1 / row[0], pi, 1 / pi], engine=request.engine)
    a = map_coefficients(Pair(Matrix.of(ring, column), Matrix.of(ring, [row])), HALF)[1]
    return Body(f"a{m}", ((factored(a[m]),),), notes=(_EXTREME,))


def _order_two() -> tuple[dict[Any, Any], dict[str, Any]]:
    """Theorem 4.4 on 2 × 2 blocks, about the centre z0 that makes N⁽²⁾ = diag(p, q).

    There N⁽¹⁾ = [[A, B], [B, D]]. The matrix Y = conj(N^½) N^½ has the corner y, the trace τ and the determinant δ,
    and M = (I − Y)(I − 4λ²Y)⁻¹ has the corner μ/Δ. No similarity of the plane changes κ, y, τ or δ.
    """
    z0, p, q, A, B, D, kappa, y, tau, delta, eta, mu, Delta = sympy.symbols(
        "z0 p q A B D kappa y tau delta eta mu Delta"
    )
    lam, s, size = LAMBDA, 4 * LAMBDA**2, sympy.Abs
    where = {
        p: gpt(2, 1, 1),
        z0: gpt(2, 1, 2) / (2 * p),
        q: gpt(2, 2, 2) - 4 * p * size(z0) ** 2,
        A: gpt(1, 1, 1),
        B: gpt(1, 1, 2) - 2 * z0 * A,
        D: gpt(1, 2, 2) - 4 * z0 * B - 4 * z0**2 * A,
        kappa: pi * q / p**2,
        y: size(A) ** 2 / p**2 + size(B) ** 2 / (p * q),
        tau: y + size(B) ** 2 / (p * q) + size(D) ** 2 / q**2,
        delta: size(A * D - B**2, evaluate=False) ** 2 / (p * q) ** 2,
        eta: conjugate(A) * B / p + conjugate(B) * D / q,
        mu: 1 - y - s * (tau - y - delta),
        Delta: 1 - s * tau + s**2 * delta,
    }
    return where, {
        "0": lam * mu**3 - kappa * (1 - tau + delta) * Delta**2,
        "gam": sympy.Pow(lam * p * mu / (2 * pi * Delta), sympy.S.Half, evaluate=False),
        "a0": z0 + (s - 1) * eta / (2 * p * mu),
        "a1": lam**2 / (pi * Delta) * (A * mu + (s - 1) * B * conjugate(eta) / q),
    }


def order_two(request: Request, label: str) -> Body:
    where, results = _order_two()
    result = results[label + "".join(map(str, request.indices))]
    needed = set(result.free_symbols)
    for symbol in reversed(where):
        needed |= where[symbol].free_symbols if symbol in needed else set()
    kept = tuple((symbol.name, tree.from_sympy(value)) for symbol, value in where.items() if symbol in needed)
    note = "lam is a root of this equation" if label == "0" else "lam is the root of order2-lambda"
    notes = (note + ": take the one nearest to zero that has the sign of N2_1_1",)
    return Body(label + "".join(map(str, request.indices)), ((tree.from_sympy(result),),), where=kept, notes=notes)
