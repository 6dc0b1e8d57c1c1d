"""Proofs for every index, of the formulas that `faberkit.proving` can decide. Each starts from (5).

They are made for symbols in place of the map's own coefficients, so a request's formula is a special case.
"""

from typing import Any

import sympy
from sympy import S, binomial

from faberkit.formulas import tree
from faberkit.formulas.general.answers import least_values, shape_of
from faberkit.formulas.general.entries import AnyMap, Hypocycloid
from faberkit.formulas.request import Request
from faberkit.proving.recursions import decide
from faberkit.proving.sequences import Coefficients, indices
from faberkit.proving.series import Unsupported
from faberkit.shapes.symbolic import W, Z

_LAST_ROW, _LAST_DIAGONAL = 3, 4  # limits on the work, which grows tenfold with each: empirical
u, v, x, y, a, a0 = sympy.symbols("u v x y a a0")

Identities = list[tuple[Any, Any]]


def _generating(psi: Any) -> Any:
    """(5): Σ F_m(z) u^m."""
    return (W * psi.diff(W) / (psi - Z)).subs(W, 1 / u)


def _grunsky(psi: Any) -> Coefficients:
    """Σ_m (F_m(Ψ(1/v)) − 1/v^m) u^m."""
    return Coefficients("c", _generating(psi).subs(Z, psi.subs(W, 1 / v)) - 1 / (1 - u / v), u, v)


def _of_any_map(request: Request, shape: AnyMap) -> Identities:
    if len(request.indices) != 2:
        return []
    any_a = Coefficients("a")
    psi, generic = W + any_a.series(1 / W), AnyMap(any_a.__getitem__, shape.fresh)
    running = {letter: indices(letter.name, least) for letter, least in least_values(request).items()}
    m, n = (S(k).xreplace(running) for k in request.indices)
    if request.name in ("grunsky", "G"):
        is_short = any(k.is_Integer and k <= _LAST_ROW for k in (m, n))
        return (
            [(_grunsky(psi)[m, n], generic.grunsky(m, n).expr.replace(tree.A, any_a.__getitem__))] if is_short else []
        )
    if m - n not in range(_LAST_DIAGONAL + 1):
        return []
    if request.name == "P":
        return [(Coefficients("p", _generating(psi), u, Z)[m, n], generic.p(m, n).expr)]
    powers = Coefficients("q", 1 / (1 - u * sympy.expand(v * psi.subs(W, 1 / v))), u, v)  # Σ (Ψ/w)^m u^m
    return [(powers[m, m - n], generic.p_inverse(m, n).expr)]


def _of_hypocycloid(request: Request, shape: Hypocycloid) -> Identities:
    name, d, (m, n), k = request.name, shape.d, indices("m n", 1), indices("k")
    generic = Hypocycloid(S.Zero, a, d, shape.fresh)
    if name in ("grunsky", "G"):
        return [
            (_grunsky(W + a0 + a / W)[m, n], Hypocycloid(a0, a, 1, shape.fresh).grunsky(m, n).expr)
        ] * shape.is_ellipse
    if name == "faber" and shape.is_ellipse:
        root, T = sympy.Symbol("root", positive=True), Coefficients("T", (1 - x * u) / (1 - 2 * x * u + u**2), u)
        found = Hypocycloid(a0, root**2, 1, shape.fresh).faber(m).expr
        (argument,) = (call.args[1] for call in found.atoms(tree.T))
        series = _generating(W + a0 + root**2 / W).subs(Z, sympy.solve(argument - x, Z)[0])
        return [(Coefficients("F", series, u)[m], found.xreplace({tree.T(m, argument): T[m]}))] * (shape.a != 0)
    if shape.a == 0 or (shape.a0 != 0 and name != "faber"):
        return []
    # With x = zu and y = u^(d + 1), the coefficient of xⁿ y^k belongs to m = n + (d + 1)k, and d is only a parameter.
    in_y = {a: a * y / u ** (d + 1)}
    pascal = Coefficients("binomial", 1 / (1 - x - y), x, y)

    def at(e: Any, n: Any, k: Any) -> Any:
        e = e.xreplace({m: n + (d + 1) * k}).replace(lambda part: part.is_Add, sympy.expand)
        return e.replace(binomial, lambda top, bottom: pascal[sympy.expand(top - bottom), bottom])

    if name == "P-inverse":  # Σ Ψ^m u^m = 1/(1 − x − a·y), with x = uw and y = u/w^d: here m = i + k and n = i − dk
        found, i = generic.p_inverse(m, n), indices("i")
        entry = found.expr.xreplace({found.letter: k, m: i + k}).replace(binomial, lambda p, q: pascal[p - q, q])
        degree = found.meaning.xreplace({m: i + k, n: i - d * k})
        return [(Coefficients("q", 1 / (1 - x - a * y), x, y)[i, k], entry), (k, sympy.cancel(degree))]
    f = Coefficients("f", sympy.simplify(_generating(W + a / W**d).subs(Z, x / u).xreplace(in_y)), x, y)
    if name == "P":
        found = generic.p(m, n)
        return [(f[n, k], at(found.expr.xreplace({found.letter: k}), n, k)), (k, sympy.cancel(at(found.meaning, n, k)))]
    pairs = (n, k), (indices("n"), indices("k", 1))  # all but m = 0
    return [(f[n, k], at(generic.weight(m, k), n, k)) for n, k in pairs]


def proved(request: Request) -> bool | None:
    """Whether the formula holds for every index. None if that is not decided here."""
    if request.name not in ("faber", "P", "P-inverse", "grunsky", "G"):
        return None
    shape = shape_of(request)
    try:
        found = _of_any_map(request, shape) if isinstance(shape, AnyMap) else _of_hypocycloid(request, shape)
        return all(decide(*sides).holds for sides in found) if found else None
    except Unsupported:
        return None
