"""The walks of the Grunsky matrix, of which the tensors are sums.

Expanding the inverse in Lemma 3.1 gives F_mn = n Σ_j w_j(λ) W_j(m, n), over odd j for F⁽¹⁾ and even j for F⁽²⁾:

    W_j(m, n) = Σ … c_(k″k′) γ^−2k′ conj(c_(k′k)) γ^−2k c_(kn),    with j factors c, the first in row m,

and W_0 = γ^2m δ_mn. For a Laurent polynomial these sums are finite. For any other map they stay sums.
"""

import itertools
import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import sympy

from faberkit.algebra.factorization import factorized_fpts
from faberkit.arithmetic import Array, Matrix
from faberkit.arithmetic.exact import EXPRESSIONS
from faberkit.formulas.request import Request
from faberkit.formulas.tree import A, C
from faberkit.shapes.symbolic import LAMBDA

LONGEST_SECTION = 600  # rows: a limit on the work
_STEP = sympy.Dummy("c", positive=True)
_WRITTEN_OUT = 3  # up to this row, c_mn is short enough to show in the a_k


def scalar_fpts(c: Any, gamma_2n: Any, lam: Any, terms: int | None = None) -> Any:
    """Lemma 3.1 for 1 × 1 matrices, with n = 1."""
    C, gamma_2N = (Matrix.of(EXPRESSIONS, [[x]]) for x in (c, gamma_2n))
    return [F[0, 0] for F in factorized_fpts(C, gamma_2N, C.I, lam, terms)]


@cache
def weights(kind: int, terms: int) -> dict[int, Any]:
    """w_j for F⁽ᵏⁱⁿᵈ⁾, from so many terms of the inverse. All but the last are complete."""
    series = sympy.Poly(sympy.expand(scalar_fpts(_STEP, 1, LAMBDA, terms)[kind - 1]), _STEP)
    return {j: sympy.expand(w) for (j,), w in reversed(series.terms())}


def steps_used(request: Request, length: int) -> Array | None:
    """Whether c_jk, at [j − 1, k − 1], lies on a walk that counts. None if the section would be too long.

    For a map of degree d, c_jk is zero unless k ≤ dj and j ≤ dk, and none of its terms has a degree below
    (j + k)/(d + 1). A walk counts if it has at most `length` steps, and can keep within the degree asked for.
    """
    d, m, n = max(request.last or 0, 1), request.rows[-1], request.columns[-1]
    size = max(m, n) * d ** (length // 2)
    if request.degree is not None:
        size = min(size, max(m, n, request.degree * (d + 1) // 2))
    if size > LONGEST_SECTION:
        return None
    j, k = np.ogrid[1 : size + 1, 1 : size + 1]
    joined = (k <= d * j) & (j <= d * k)

    def within(cost: Array, budget: float) -> Array:
        cost = np.where(joined, cost, math.inf)
        ends = [np.where(j[:, 0] <= end, 0.0, math.inf) for end in (m, n)]
        for _ in range(length - 1):
            ends = [np.minimum(reached, (reached[:, None] + cost).min(axis=0)) for reached in ends]
        return np.asarray(ends[0][:, None] + cost + ends[1] <= budget)

    used = within(np.ones((size, size)), length)
    return used if request.degree is None else used & within(np.ceil((j + k) / (d + 1)), request.degree)


def extent(used: Array) -> tuple[int, int]:
    """The largest values of the smaller index, and of the larger."""
    j, k = np.nonzero(used)
    return int(np.minimum(j, k).max(initial=0)) + 1, int(np.maximum(j, k).max(initial=0)) + 1


def _grunsky_part(m: Any, n: Any, degree: int, fresh: Iterator[Any], bar: Any) -> Any:
    """The terms of one degree in c_mn, from Σ c_mn/(m w^m z^n) = −log(1 − Σ a_(i+l−1)/(w^i z^l))."""

    def over(summand: Any, top: Any) -> Any:
        if top.is_Integer:
            return sympy.Add(*(summand(sympy.Integer(i)) for i in range(1, top)))
        i = next(fresh)
        inner = summand(i)
        return sympy.Sum(inner, (i, 1, top - 1)) if inner != 0 else inner

    def power(m: Any, n: Any, j: int) -> Any:
        if j == 1:
            return bar(A(m + n - 1))
        return over(lambda i: over(lambda l: power(i, l, 1) * power(m - i, n - l, j - 1), n), m)

    return m * power(m, n, degree) / degree


def generic_walk(request: Request, m: int, n: int, length: int) -> dict[int, Any]:
    """n·W(m, n) for two steps or more, as sums over all indices, by degree. Without one, all is under 0."""
    inner = list(itertools.islice(request.fresh("nkl"), length - 1))
    path = [sympy.Integer(m), *inner, sympy.Integer(n)]
    bars = [sympy.conjugate if (length - step) % 2 == 0 else sympy.sympify for step in range(length)]
    steps = list(zip(path, path[1:], bars, strict=False))

    def whole(j: Any, k: Any, bar: Any, fresh: Iterator[Any]) -> Any:
        known = min((int(end) for end in (j, k) if end.is_Integer), default=_WRITTEN_OUT + 1)
        if known > _WRITTEN_OUT:
            return bar(C(j, k))
        return sympy.Add(*(_grunsky_part(j, k, degree, fresh, bar) for degree in range(1, known + 1)))

    def total(factors: list[Any]) -> Any:
        summand = sympy.factor_terms(n * sympy.Mul(*factors), fraction=False) / request.gamma ** (2 * sum(inner))
        c, summand = summand.as_coeff_Mul()
        return c * sympy.Sum(summand, *((k, 1, sympy.oo) for k in reversed(inner))) if c else c

    if request.degree is None:
        fresh = request.fresh("pquv")
        return {0: total([whole(*step, fresh) for step in steps])}
    found: dict[int, Any] = {}
    for degrees in itertools.product(range(1, request.degree - length + 2), repeat=length):
        if sum(degrees) <= request.degree:
            fresh = request.fresh("pquv")
            factors = [_grunsky_part(j, k, d, fresh, bar) for (j, k, bar), d in zip(steps, degrees, strict=True)]
            found[sum(degrees)] = found.get(sum(degrees), 0) + total(factors)
    return found
