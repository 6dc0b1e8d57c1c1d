"""The size of an answer, and the work of finding it, estimated before any is done.

The factors here are empirical. They decide only what is refused, and never what a formula says.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from faberkit import limits
from faberkit.algebra.counting import Alphabet, monomials
from faberkit.algebra.exterior import weighted_terms
from faberkit.arithmetic import Array
from faberkit.arithmetic.graded import MOST_WORK, OVERHEAD
from faberkit.errors import InputError
from faberkit.formulas import tensors, walks
from faberkit.formulas.expansions import at_rest, whole
from faberkit.formulas.request import Request

_PER_SECOND = 3e7  # products of two terms. This and the next are empirical
_PER_SUM = 1e5  # what SymPy takes to build one sum, in the same unit
_PER_QUOTIENT = 1000  # what Python adds to a product of two rational functions, in the same unit
_HEAVIEST = 1500  # the weight at which counting stops, so that a refusal stays quick


class Size(NamedTuple):
    terms: float
    work: float

    @property
    def fits(self) -> bool:
        return self.terms <= limits.FORMULA_TERMS and self.work <= MOST_WORK / 2


def _alphabet(request: Request, heaviest: int, a0: bool) -> Alphabet:
    return Alphabet.generic(heaviest, a0) if request.psi is None else Alphabet.of(weighted_terms(request.psi, a0))


def _counts(request: Request, heaviest: int, a0: bool) -> Array:
    degree = request.degree if request.psi is None or request.last is not None else None
    return _alphabet(request, heaviest, a0).terms(heaviest, degree)


def _present(request: Request, count: Array) -> Array:
    """How many of the first so many coefficients are not zero."""
    return count if request.last is None else np.minimum(count, len(set(_alphabet(request, 0, True).letters)))


def _wanted(request: Request, table: Array) -> float:
    return float(table[np.ix_(np.array(request.rows) - 1, np.array(request.columns) - 1)].sum())


def _triangle(request: Request, size: int, heaviest: int) -> Array:
    """The terms of each entry of P or its inverse, up to a weight."""
    weight = np.subtract.outer(np.arange(size), np.arange(size))
    return np.where((weight >= 0) & (weight <= heaviest), _counts(request, size, True)[-1][np.abs(weight)], 0)


def _faber_work(request: Request, P: Array, heaviest: int, inverse: bool) -> float:
    rows = np.arange(1, len(P) + 1)
    recursion = _present(request, np.minimum(rows, heaviest + 1)) @ (P.sum(axis=1) + OVERHEAD * (P > 0).sum(axis=1))
    if not inverse:
        return float(recursion)
    return float(recursion + ((P @ P).sum() + OVERHEAD * (np.sign(P) @ np.sign(P)).sum()))


def _grunsky(request: Request, shorter: int, longer: int) -> tuple[Array, float]:
    """The terms of each c_mn that the recursion passes through, and its work."""
    total = shorter + longer
    counts, (m, n) = _counts(request, total, False), np.ogrid[1 : shorter + 1, 1:total]
    degree = np.minimum(np.minimum(m, n), len(counts) - 1)
    C = np.where(m + n <= total, counts[degree, np.minimum(m + n, total)], 0)
    products = np.where(m + n <= total, _present(request, m + n), 0)[1:]
    return C, float((products * (OVERHEAD + C[1:] / 4)).sum())


def faber(request: Request) -> Size:
    (m,) = request.indices
    P = _triangle(request, m + 1, m)
    return Size(P[m].sum(), _faber_work(request, P, m, False))


def matrix(request: Request, letter: str) -> Size:
    m, n = request.rows[-1], request.columns[-1]
    if letter in "CG":
        C, work = _grunsky(request, min(m, n), max(m, n))
        return Size(_wanted(request, C if m <= n else C.T), work)
    heaviest = m - request.columns[0]
    P = _triangle(request, max(m, n), heaviest if request.degree is None else m)
    return Size(_wanted(request, P), _faber_work(request, P, heaviest, letter == "Q"))


def extreme(request: Request) -> Size:
    """a_m has a term for each partition of m + 1, and is found through F_m."""
    m = sum(request.indices)
    return Size(_counts(request, m + 1, True)[-1, -1], 4 * faber(replace(request, indices=(m,))).work)


def _series_terms(request: Request, tensor: tensors.Tensor, length: int) -> float:
    """Monomials in the a_k and their conjugates. Under a rotation, the two weights differ as the tensor's do."""
    m, n, d = request.rows[-1], request.columns[-1], max(request.last or 0, 1)
    widest = [min(m * d**j, n * d ** (length - j)) for j in range(length + 1)]  # the walk that goes furthest
    degree = min(request.degree or _HEAVIEST, sum(map(min, itertools.pairwise(widest))) + m + n - 2)
    heaviest = min(sum(widest), degree * (d + 1) + m + n, _HEAVIEST)
    alphabet, each = _alphabet(request, heaviest, False), degree if request.degree else (degree + 1) // 2
    half = monomials(alphabet.letters, heaviest, min(each, heaviest // 2))
    partners = half.cumsum(axis=0)[np.minimum(degree - np.arange(len(half)), len(half) - 1)]
    shift = min(m + n if tensor.kind == 1 else abs(m - n), heaviest)
    letters = (half[:, shift:] * partners[:, : heaviest + 1 - shift]).sum()
    symbols = monomials(alphabet.symbols.values(), heaviest, len(half) - 1).sum() ** 2 * heaviest
    moves = m * n if tensor.letter == "N" and 1 in _alphabet(request, 1, True).symbols.values() else 1
    powers_of_lambda = 1 + (request.degree or 0) / 6 if request.lam.free_symbols else 1
    return float(min(letters, symbols)) * moves * powers_of_lambda * len(request.rows) * len(request.columns)


def expansion(request: Request, order: int, entries: int = 1, passes: float = 1) -> Size:
    """A series about an ellipse, or about a disk. `passes` counts the work as a multiple of that for the tensors."""
    assert request.last is not None
    degree, a = request.degree or 0, [request.coefficient(k) for k in range(1, max(request.last, 1) + 1)]
    rows = order if request.is_extreme else order + degree // 2 * max(request.last - 1, 0)
    small = {s for c in a for s in c.free_symbols if s.name in request.small or not request.small}
    letters = max(sum(1 if s.is_real else 2 for s in small), 1)
    terms = math.comb(degree + letters, letters) / (1 + degree * (letters > 1))  # a rotation keeps only some
    if request.small or request.degree is None:
        exact = [request.lam, request.gamma, at_rest(request, a[0])]
        lam, *shape = (len(getattr(e, "free_symbols", ())) for e in exact)
        divisors = rows * (1 + degree / 4) if exact[2] != 0 else 1  # the factors of a denominator
        terms *= (1 + divisors / 2) ** lam * (1 + divisors * rows / 6) ** (max(shape) if exact[2] != 0 else 0)
    products = passes * (order + 2) * rows * min(rows, 2 * len(a) * (degree + 1)) * (degree + 1) ** 2 / 2
    return Size(terms * entries, products * (_PER_QUOTIENT + terms * rows))


def scheme(request: Request) -> Size:
    if request.last is None or (not request.small and (request.degree or 0) <= 2):
        return Size(1, 1)
    order = max(request.indices, default=2)
    passes = 1 if request.small else 1 / 5  # about a disk, most entries have no term of a low degree
    return expansion(replace(request, degree=request.degree or 0), order, passes=passes)


def standard(request: Request) -> Size:
    return Size(1, 1) if request.psi is None else expansion(request, 2, 3, 4)


def tensor(request: Request, tensor: tensors.Tensor) -> Size:
    if request.small:
        order = max(request.indices)
        return expansion(request, order, len(request.rows) * len(request.columns), order if tensor.letter == "N" else 1)
    m, n, longest = request.rows[-1], request.columns[-1], tensors.longest_walk(request, tensor.kind)
    size = max(m, n)
    Q = _triangle(request, size, size) if tensor.letter == "N" else np.eye(size)
    work = _faber_work(request, Q, size, True) if tensor.letter == "N" else 0
    if longest == 0:
        terms = _wanted(request, Q @ Q.T)
        return Size(terms, work + OVERHEAD * terms)
    if longest == 1:
        C, more = _grunsky(request, min(m, n), size)
        C = C[:m, :n] if m <= n else C[:n, :m].T
        products = _wanted(request, np.pad(Q[:m, :m] @ C @ Q[:n, :n].T, (0, size)))
        most = _counts(request, m + n, True)[-1, -1] * len(request.rows) * len(request.columns)
        return Size(min(products, most), work + more + products)
    if request.last is None:
        places = m * n if tensor.letter == "N" else len(request.rows) * len(request.columns)
        if request.degree:  # a sum for each way to share the degree among the steps
            sums, steps = size * (1 + 2.0 ** (longest - 3)), float(math.comb(size + longest - 2, size))
        else:
            sums, steps = longest, longest**2 / 40
        return Size(sums * _wanted(request, np.outer(*[Q.sum(axis=1)] * 2)), work + places * sums * steps * _PER_SUM)
    used = walks.steps_used(request, longest)
    if used is None:
        return Size(math.inf, math.inf)
    terms = _series_terms(request, tensor, longest)
    products = longest * int(used.sum()) * len(request.columns)
    parts = 1 + (request.degree or 0) ** 2 / 60  # a series multiplies degree by degree
    C, table = _grunsky(request, *walks.extent(used))
    work += (table + products * OVERHEAD) * parts + (terms * longest + OVERHEAD * C.max()) * len(used)
    return Size(terms, work)


def polarization(request: Request) -> Size:
    first, second = (tensor(replace(request, indices=(1, 1)), kind) for kind in (tensors.N1, tensors.N2))
    return Size(first.terms + second.terms, first.work + second.work)


def moment(request: Request) -> Size:
    return tensor(tensors.as_tensor(request), tensors.N2)


def cut_afterwards(request: Request, size: Callable[[Request], Size]) -> Size:
    """Each term of the whole formula passes through SymPy, and is multiplied out as a series."""
    terms, work = size(whole(request))
    return Size(terms, work + terms * _PER_SUM / 2)


def _smaller(request: Request, size: Callable[[Request], Size]) -> Request | None:
    """The largest request like this one that fits: with a shorter series, or else with lower indices."""

    def largest(scaled: Callable[[int], Request], low: int, high: int) -> Request | None:
        if low >= high or not size(scaled(low)).fits:
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if size(scaled(middle)).fits else (low, middle)
        return scaled(low)

    def with_length(k: int) -> Request:
        return replace(request, degree=k) if request.degree else replace(request, terms=k)

    length, top = request.degree or request.terms or 0, max(request.indices, default=0)
    found = largest(with_length, 2 if request.degree else 1, length)
    if found:
        return found
    if not request.indices:
        return None
    short = with_length(min(length, 2)) if length else request
    return largest(lambda k: replace(short, indices=tuple(-(-j * k // top) for j in request.indices)), 1, top)


def refuse_if_large(request: Request, size: Callable[[Request], Size]) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        estimate = size(request)
        if estimate.fits:
            return
        smaller = _smaller(request, size)
    if not math.isfinite(estimate.terms):
        reason = f"it needs a section of the Grunsky matrix of more than {walks.LONGEST_SECTION} rows"
    elif estimate.terms > limits.FORMULA_TERMS:
        count = f"{estimate.terms:,.0f}" if estimate.terms < 1e9 else f"{estimate.terms:.1e}"
        reason = f"it would have about {count} terms, and the limit is {limits.FORMULA_TERMS:,}"
    else:
        reason = f"its {estimate.terms:,.0f} terms would take about {estimate.work / _PER_SECOND:,.0f} s to find"
    instead = f"Ask for `{smaller.title}{smaller.series}`, or give" if smaller else "Give"
    raise InputError(
        f"{request.title}{request.series} is too large: {reason}. {instead} a map with fewer symbols and coefficients"
    )
