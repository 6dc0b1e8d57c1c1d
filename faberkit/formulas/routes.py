"""What each formula should give at a point, found without it: by the generating function, or the boundary solver."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from faberkit.algebra.factorization import Sections
from faberkit.algebra.generating import GeneratingFunction
from faberkit.algebra.modified import modified_gpts
from faberkit.arithmetic import Arithmetic, Array, Scalar
from faberkit.errors import NoAnswer
from faberkit.formulas.motions import MOTIONS, gpt
from faberkit.formulas.points import Point
from faberkit.formulas.tensors import Tensor
from faberkit.forward.fields import real_gpts
from faberkit.forward.tensors import fpts, gpts
from faberkit.inverse.direct.formulas import constraint, map_coefficients
from faberkit.shapes.symbolic import LAMBDA, W, Z
from faberkit.tensors.pair import Pair
from faberkit.tensors.results import from_mpmath

_GENERATING, _BOUNDARY = "the generating function", "the boundary solver"
_SCHEME = "the scheme, run on the boundary solver's GPTs"


@dataclass(frozen=True)
class Reference:
    """`expected` is within 10^(log_scale − digits). An inverse formula also gets `data`, each with its log10 error."""

    route: str
    expected: Any
    log_scale: Any
    digits: int
    data: Mapping[str, tuple[Scalar, float]] = field(default_factory=dict)


Route = Callable[[Arithmetic, Point, int], Reference]


def _log_radius(ar: Arithmetic, a: Array) -> float:
    """log10 of a length R such that |a_k| ≤ R^(k+1)."""
    sizes = ar.log10_abs(a) / np.arange(1, len(a) + 1)
    return float(sizes.max()) if np.isfinite(sizes).any() else 0.0


def _grid(point: Point) -> tuple[Any, ...]:
    return np.ix_(np.array(point.request.rows) - 1, np.array(point.request.columns) - 1)


def faber(ar: Arithmetic, point: Point, digits: int) -> Reference:
    (m,), z = point.request.indices, point.number(ar, Z)
    a = point.coefficients(ar, m + 1)
    series = GeneratingFunction(ar, a, m)
    value = sum(series.p(m, n) * z**n for n in range(m + 1))
    return Reference(_GENERATING, value, m * max(_log_radius(ar, a), ar.log10_abs(z)), digits)


def matrix(ar: Arithmetic, point: Point, digits: int, letter: str) -> Reference:
    request, (m, n) = point.request, (index + 1 for index in _grid(point))
    a = point.coefficients(ar, request.rows[-1] + request.columns[-1])
    series, gamma = GeneratingFunction(ar, a, request.rows[-1]), point.number(ar, request.gamma)
    entries: dict[str, Callable[[int, int], Scalar]] = {
        "P": series.p,
        "Q": series.p_inverse,
        "C": series.grunsky,
        "G": lambda j, k: series.grunsky(j, k) * ar.sqrt(ar(Fraction(k, j))) / gamma ** (j + k),
    }
    expected = ar.array(entries[letter](j, k) for j in request.rows for k in request.columns).reshape(m.size, n.size)
    radius = _log_radius(ar, a) - (ar.log10_abs(gamma) if letter == "G" else 0)
    return Reference(_GENERATING, expected, (m - n if letter in "PQ" else m + n) * radius, digits)


def gamma_powers(ar: Arithmetic, point: Point, digits: int) -> Reference:
    gamma, n = point.number(ar, point.request.gamma), point.request.rows
    expected = ar.zeros(len(n), len(n))
    np.fill_diagonal(expected, ar.exp(ar.array(n) * ar.function("log", gamma)))
    return Reference("the definition", expected, np.array(n) * ar.log10_abs(gamma), digits)


def _solved(ar: Arithmetic, point: Point, shape: Any, order: int, digits: int, letter: str = "N") -> tuple[Pair, int]:
    solve = gpts if letter == "N" else fpts
    found = solve(shape, str(point.values["lam"]), order, digits, engine=point.request.engine)
    return Pair(*(from_mpmath(ar, getattr(found, letter + kind)) for kind in "12")), min(found.digits, digits)


def _data(pair: Pair, digits: int) -> dict[str, tuple[Scalar, float]]:
    errors = pair.log_scale() - digits
    return {
        gpt(kind, m + 1, n + 1).name: (pair[kind - 1][m, n], float(errors[m, n]))
        for kind in (1, 2)
        for m, n in np.ndindex(errors.shape)
    }


def tensor(ar: Arithmetic, point: Point, digits: int, tensor: Tensor) -> Reference:
    pair, digits = _solved(ar, point, point.shape, max(point.request.indices), digits, tensor.letter)
    return Reference(_BOUNDARY, pair[tensor.kind - 1][_grid(point)], pair.log_scale()[_grid(point)], digits)


def polarization(ar: Arithmetic, point: Point, digits: int) -> Reference:
    found = real_gpts(point.shape, str(point.values["lam"]), 1, digits, engine=point.request.engine)
    M, scale = (from_mpmath(ar, x).entries for x in (found.M, found.scale))
    return Reference(_BOUNDARY, M, ar.log10_abs(scale), min(found.digits, digits))


def moment(ar: Arithmetic, point: Point, digits: int) -> Reference:
    """∫ z^k dA = ∮ z^k conj(z) dz / 2i. On so many nodes, the trapezoidal rule is exact."""
    k, last = sum(point.request.indices), point.last if point.request.psi is None else point.request.psi.degree
    nodes, a = (k + 2) * (last + 1) + 1, point.coefficients(ar, last + 1)
    w = ar.exp(ar.array(range(nodes)) * (ar.i * ar.pi * 2 / nodes)) * point.number(ar, point.request.gamma)
    z = w + sum(w**-j * a[j] for j in range(last + 1))
    w_dz = w - sum(w**-j * (a[j] * j) for j in range(last + 1))
    integral = (z**k * ar.conj(z) * w_dz).sum() * ar.pi / nodes
    return Reference("quadrature on the boundary", integral, (k + 2) * ar.log10_abs(z).max(), digits)


def _first_order(ar: Arithmetic, point: Point, digits: int) -> tuple[Array, Any, int]:
    """The real tensor, and the GPTs as the data of a formula in them."""
    M = polarization(ar, point, digits)
    data = _data(*_solved(ar, point, point.shape, 2, digits)) if point.request.psi is None else {}
    return M.expected, data, M.digits


def equivalent_ellipse(ar: Arithmetic, point: Point, digits: int) -> Reference:
    """From the eigenvalues of M. An ellipse with the semi-axes a and b has area/(λ ∓ (a − b)/2(a + b)) along them."""
    (M, data, digits), lam = _first_order(ar, point, digits), point.number(ar, LAMBDA)
    trace, det = M[0, 0] + M[1, 1], M[0, 0] * M[1, 1] - M[0, 1] * M[1, 0]
    area = 2 * lam * det / trace
    q = area * (M[0, 0] - M[1, 1] + ar.i * (M[0, 1] + M[1, 0])) / det  # (a − b)/(a + b), turned by twice the angle
    square = area / (ar.pi * (1 - q * ar.conj(q)))
    pair, reached = _solved(ar, point, point.shape, 2, digits)
    expected = ar.array([ar.sqrt(square), pair.second[0, 1] / (2 * pair.second[0, 0]), q * square])
    centre = pair.log_scale()[0, 1] - pair.log_scale()[0, 0]
    scale = np.array([ar.log10_abs(square) / 2, centre, ar.log10_abs(square)])
    lost = 1 + math.ceil(max(0, ar.log10_abs(lam)) - ar.log10_abs(1 - q * ar.conj(q)))  # M is blind to q at a large λ
    return Reference(_BOUNDARY, expected[:, None], scale[:, None], min(digits, reached) - lost, data)


def bounds(ar: Arithmetic, point: Point, digits: int) -> Reference:
    """As the literature states them, in the conductivity ratio k = (2λ + 1)/(2λ − 1); with the area by quadrature."""
    (M, data, digits), lam = _first_order(ar, point, digits), point.number(ar, LAMBDA)
    area = moment(ar, point, digits).expected
    trace, det = M[0, 0] + M[1, 1], M[0, 0] * M[1, 1] - M[0, 1] * M[1, 0]
    inside, outside = 2 * lam + 1, 2 * lam - 1
    jump, total = inside - outside, inside + outside
    ratios = [4 * area * jump / total / trace]
    if point.request.name != "polya-szego":
        ratios = [trace * inside * outside / (area * jump * total), area * trace / det * jump / total]
    data |= {"area": (area, ar.log10_abs(area) - digits)} if data else {}
    lost = math.ceil(ar.log10_abs(trace**2 / det))
    return Reference(f"{_BOUNDARY} and quadrature", ar.array(ratios)[:, None], 0.0, digits - lost, data)


def motion(ar: Arithmetic, point: Point, digits: int, motion: str, kind: int) -> Reference:
    shift, factor = map(point.exact, MOTIONS[motion][:2])
    curve = point.psi.subs(W, point.exact(point.request.gamma) * sympy.exp(sympy.I * sympy.Symbol("t")))
    order = max(point.request.indices)
    before, (after, digits) = (_solved(ar, point, str(z), order, digits) for z in (curve, shift + factor * curve))
    return Reference(_BOUNDARY, after[kind - 1][_grid(point)], after.log_scale()[_grid(point)], digits, _data(*before))


def _truth(ar: Arithmetic, point: Point) -> tuple[Scalar, float]:
    """a_m, or γ if there is no index, with its scale."""
    gamma, m = point.number(ar, point.request.gamma), sum(point.request.indices)
    return point.coefficients(ar, m + 1)[m] if point.request.indices else gamma, (m + 1) * ar.log10_abs(gamma)


def extreme(ar: Arithmetic, point: Point, digits: int) -> Reference:
    point = point.having(lam=sympy.sign(point.values["lam"]) / 2)
    pair, digits = _solved(ar, point, point.shape, max(2, sum(point.request.indices)), digits)
    data = _data(pair, digits) | {LAMBDA.name: (point.number(ar, LAMBDA), -math.inf)}
    return Reference(_BOUNDARY, *_truth(ar, point), digits, data)


def order_two(ar: Arithmetic, point: Point, digits: int, label: str) -> Reference:
    """The scheme is exact on data made from a section of its own size."""
    gamma, lam = point.number(ar, point.request.gamma), point.number(ar, LAMBDA)
    data = _data(Sections(ar, point.coefficients(ar, 4), gamma, 2).gpts(lam), digits)
    expected, log_scale = (ar(0), 0.0) if label == "0" else _truth(ar, point)
    return Reference("the factorization on a 2 x 2 section", expected, log_scale, digits, data)


def _residual(ar: Arithmetic, pair: Pair, lam: Scalar) -> Scalar:
    return ar.settle(lam - constraint(modified_gpts(*pair, lam).second))


def equation(ar: Arithmetic, point: Point, digits: int) -> Reference:
    lost = 4  # to the offset of the shape from the origin
    pair, digits = _solved(ar, point, point.shape, 2, digits + lost)
    unknown = point.number(ar, point.values["lamhat"])
    return Reference(_SCHEME, _residual(ar, pair, unknown), ar.log10_abs(unknown), digits - lost)


def scheme_error(ar: Arithmetic, point: Point, digits: int, quantity: str) -> Reference:
    """Run the scheme on the solver's GPTs. Its λ is found by the secant method, from the true one."""
    (N,), truth = point.request.indices, point.number(ar, LAMBDA)
    lost = 2 * N  # to the offset of the shape from the origin
    pair, digits = _solved(ar, point, point.shape, N, digits + lost)
    previous, lam = truth + truth * ar(10) ** (-digits // 2), truth
    before = _residual(ar, pair, previous)
    for _ in range(digits):
        now = _residual(ar, pair, lam)
        previous, lam, before = lam, ar.settle(lam - now * (lam - previous) / (now - before)), now
        if ar.log10_abs(lam / previous - 1) < lost / 2 - digits:
            break
    else:
        raise NoAnswer("the scheme did not converge on the shape drawn for the check")
    T = modified_gpts(*pair, lam)
    (square, a), gamma, w = (
        map_coefficients(T, lam),
        point.number(ar, point.request.gamma),
        point.number(ar, point.values["w"]),
    )
    psi = point.number(ar, point.psi.subs(W, point.values["w"]))
    errors = {
        "lam": lam - truth,
        "gam": ar.sqrt(square) - gamma,
        "a0": a[0] - point.coefficients(ar, 1)[0],
        "Psi": w + sum(a[n] / w**n for n in range(N + 1)) - psi,
    }
    scale = ar.log10_abs(truth if quantity == "lam" else gamma)
    return Reference(_SCHEME, errors[quantity], scale, digits - lost)
