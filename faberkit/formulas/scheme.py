"""The scheme of order N on a given shape: its equation for λ, and what it finds less the truth."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy
from sympy import conjugate

from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.modified import modifier, n_half
from faberkit.arithmetic.graded import Graded, TooLong
from faberkit.errors import InputError
from faberkit.formulas import sizes, tensors, tree
from faberkit.formulas.arrange import factored
from faberkit.formulas.expansions import Expansion, about_an_ellipse
from faberkit.formulas.quotients import tidied
from faberkit.formulas.request import Body, Request, cut
from faberkit.formulas.series import Series
from faberkit.inverse.direct.formulas import constraint, map_coefficients
from faberkit.shapes.expression import Expression
from faberkit.shapes.symbolic import GAMMA, LAMBDA, W
from faberkit.tensors.pair import Pair

UNKNOWN = sympy.Symbol("lamhat", real=True)
_SEARCHED = 8  # degrees, from the lowest at which an error can have a term: a limit on the work


def settled(request: Request) -> Request:
    request = about_an_ellipse(request) if request.small else tensors.with_finite_map(request)
    if request.psi is None and (request.degree or 0) > 2:
        raise InputError("past its leading sums, this needs a Laurent polynomial, such as --map 'w + a1/w + a2/w^2'")
    return request


def _near_a_disk(request: Request, quantity: str) -> Expression:
    """The terms of degree 2 in the a_k, or of degree 1 for Ψ, for any map.

    In the Faber basis, cutting the tensors multiplies Ñ⁽²⁾ by I − (1 − 1/4λ²)E, where E_mn = Σ_(k>N) conj(g_mk) g_kn,
    and g_mk ≈ sqrt(mk) a_(m+k−1)/γ^(m+k). The errors follow from (34) and (35). Ψ also loses its tail.
    """
    (N,), lam, gamma, last = request.indices, request.lam, request.gamma, request.last

    def a(n: Any) -> Any:
        return request.coefficient(n) if isinstance(n, int) else tree.A(n)

    def tail(term: Callable[[Any], Any]) -> Any:
        if last is not None:
            return sympy.Add(*map(term, range(N + 1, last + 1)))
        n = next(request.fresh("nkl"))
        return sympy.Sum(term(n), (n, N + 1, sympy.oo))

    def square(n: Any) -> Any:
        return a(n) * conjugate(a(n)) / gamma ** (2 * n + 2)

    contrast = (4 * lam**2 - 1) / (4 * lam**2)
    outer, inner = {
        "lam": lambda: (2 * lam * contrast, N * square(N + 1) + tail(square)),
        "gam": lambda: (gamma * contrast / 2, 2 * N * square(N + 1) - tail(lambda n: (n - 2) * square(n))),
        "a0": lambda: (-contrast, tail(lambda n: n * conjugate(a(n)) * a(n + 1) / gamma ** (2 * n + 2))),
        "Psi": lambda: (-sympy.S.One, tail(lambda n: a(n) / W**n)),
    }[quantity]()
    outer = sympy.factor(outer) if request.contrast_letters else sympy.factor_terms(outer)
    error = factored(Graded([inner], engine=request.engine)(inner), outer)
    return (
        tidied(error, request.symbols, request.contrast_letters, request.engine) if request.has_own_letters else error
    )


def _error(x: Expansion, quantity: str) -> Series:
    """Run the scheme on series. It gives the same in any triangular basis, so the FPTs stand in for the GPTs.

    On an ellipse λ solves t = f(t), and there 1 − f′ = (1 + 4Q + Q²)/(1 − Q²), with Q = |a₁|²/γ⁴. Newton's method with
    that slope gains a degree at each step.
    """
    ring, (N,), last = x.ring, x.request.indices, x.request.last or 0
    F, a = x.fpts(N), x.a(max(N, last) + 1)
    H, Q = n_half(*F), (a[1] * ring.conj(a[1]) / x.gamma**4).between(0, 0)
    lam, slope = x.lam, (1 + 4 * Q + Q**2) / (1 - Q**2)
    while True:
        T2 = modifier(H, lam) @ F.second
        step = ((constraint(T2) - lam) / slope).reduced()
        lam = (lam + step).reduced()
        if not step or (quantity == "lam" and min(step.parts) == x.degree):
            break
    if quantity == "lam":
        return lam - x.lam
    a[0] = ring(0)  # the errors do not depend on it
    square, found = map_coefficients(Pair(H @ T2, T2).in_basis(faber_matrix(ring, a, N).inv()), lam)
    if quantity == "Psi":
        return sum((((found[n] if n <= N else 0) - a[n]) / ring(W) ** n for n in range(len(a))), ring(0))
    return square.root(x.gamma) - x.gamma if quantity == "gam" else found[0]


def _why_exact(request: Request, quantity: str) -> str | None:
    """Why the error has no term at all, if that is known."""
    (N,), last = request.indices, request.last
    if request.is_extreme and (quantity != "Psi" or (last is not None and last <= N)):
        return "at lambda = 1/2 or -1/2 the GPTs need no modifying"
    if last is not None and last <= 1:
        return "an ellipse's Grunsky matrix is diagonal, and cutting it loses nothing"
    turns = math.gcd(*(k + 1 for k in range(1, (last or 0) + 1) if request.coefficient(k) != 0))
    if quantity == "a0" and turns > 1:
        return f"the shape has {turns}-fold symmetry about a0, and so has what the scheme finds"
    return None


def _lowest(request: Request, quantity: str) -> int:
    """No term has a lower degree. λ, γ and a₀ are read in rows 1 and 2, and a walk must pass row N and come back."""
    if quantity == "Psi":
        return 1
    reach = Expansion(replace(request, degree=_SEARCHED)).reach
    return 2 * math.ceil((request.indices[0] - 1) / reach) if reach else _SEARCHED


def _leading(request: Request, quantity: str) -> tuple[Expression, int]:
    """The first term that is not zero, and its degree; or 0, and the degree through which there is none."""
    lowest = _lowest(request, quantity)
    for degree in range(lowest, lowest + _SEARCHED):
        trial = replace(request, degree=degree)
        if not sizes.scheme(trial).fits:
            return tree.ZERO, degree - 1
        x = Expansion(trial, [W])
        try:
            error = x.written(_error(x, quantity))
        except TooLong:
            return tree.ZERO, degree - 1
        if error != tree.ZERO:
            return error, degree
    return tree.ZERO, degree


def _found(request: Request, quantity: str) -> tuple[Expression, int]:
    first, degree = 1 if quantity == "Psi" else 2, request.degree
    if not request.small:
        if degree is not None and degree < first:
            return tree.ZERO, degree
        if request.psi is None and degree not in (None, first):
            raise InputError("past its leading sum, this needs a Laurent polynomial, such as --map 'w + a1/w + a2/w^2'")
        error = _near_a_disk(request, quantity)
        if degree == first or (degree is None and error != tree.ZERO):
            return error, first
        if degree is None:
            error, degree = _leading(request, quantity)
            return error, max(degree, first)
    if degree is None:
        return _leading(request, quantity)
    x = Expansion(request, [W])
    return x.written(_error(x, quantity)), degree


def scheme_error(request: Request, quantity: str) -> Body:
    """What the scheme of order N finds, less the truth: through the degree asked for, or else to its leading term."""
    label, note = f"error({quantity})", f"what the scheme of order {request.indices[0]} finds, less the true value"
    reason = _why_exact(request, quantity)
    if reason:
        return Body(label, ((tree.ZERO,),), notes=(f"{note}. It is exactly 0: {reason}",))
    error, degree = _found(request, quantity)
    if error == tree.ZERO:
        note += f". It has no term up to degree {degree}, which does not make it 0"
        note += (
            ": the next are too long to find" if request.degree is None else ": without --degree, the first is sought"
        )
    return Body(label, ((error,),), remainder=cut(replace(request, degree=degree)), notes=(note,))


def equation_settled(request: Request) -> Request:
    """By default the equation goes as far as the first term that moves its root."""
    if request.psi is None and not request.small:
        if request.degree is not None or (request.gamma, request.lam) != (GAMMA, LAMBDA):
            raise InputError("order2-lambda takes these options only with a map, such as --map 'w + a/w + t/w^2'")
        return request
    request = about_an_ellipse(request) if request.small or request.last is None else tensors.with_finite_map(request)
    if request.degree is None and (request.small or ((request.last or 0) > 1 and not request.is_extreme)):
        error = replace(request, indices=(2,))
        return replace(request, degree=2 if _why_exact(error, "lam") else _found(error, "lam")[1])
    return request


def equation(request: Request) -> Body:
    """(34) on the shape's GPTs of order 2."""
    x = Expansion(request, [UNKNOWN])
    F, unknown = x.fpts(2), x.ring(UNKNOWN)
    note = "its root lamhat is what the scheme of order 2 finds for lambda: take the one nearest to the true value"
    sides = unknown - constraint(modifier(n_half(*F), unknown) @ F.second)
    return Body("0", ((x.written(sides),),), remainder=cut(request), notes=(note,), reals=(UNKNOWN,))
