"""Whether a rational exterior map is univalent, decided in ball arithmetic; and the area that it leaves inside.

ψ(w) = w + T(1/w)/Q(1/w) is univalent on |w| > 1 exactly when it has no pole there, and takes the circle to a simple
curve. A zero of ψ′ outside rules that out, however small the loop that it makes. A polynomial is an array of its
coefficients, which starts with that of (1/w)⁰: this is 1, if its roots are asked for.
"""

import operator
from collections.abc import Callable
from functools import reduce

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Scalar, precision
from faberkit.arithmetic.logs import log10_fraction, log_sum
from faberkit.shapes import geometry
from faberkit.shapes.curve import Curve
from faberkit.shapes.enclosure import Enclosures, Terms
from faberkit.shapes.expression import Jet, evaluate

Quotient = Callable[[Arithmetic], tuple[Array, Array]]  # T and Q, of one length, each entry right to its last digit
INSIDE, ON, OUTSIDE = "inside", "on", "outside"

_PRECISIONS = 60, 400, 3300  # a third of the last is more than any digits that can be asked for
_SPARE = 3  # digits that a radius allows for the rounding of one step, and for its own in float64

_FIRST_ARCS, _HALVINGS, _MOST_PAIRS = 32, 42, 400_000
_CUSP_SPAN, _CUSP_SPEED = 1e-2, 0.1  # so close in t, and so slow, two arcs are the flanks of one cusp


def _reduced(ar: Arithmetic, p: Array) -> tuple[Array, Scalar]:
    """Schur's step. If d = 1 − |p_n|² is positive, the result has all its roots inside exactly when p has."""
    d = 1 - ar.real(p[-1] * ar.conj(p[-1]))
    return (p - ar.conj(p[::-1]) * p[-1])[:-1] / (d or 1), d


def _all_inside(ar: Arithmetic, p: Array, radii: Array) -> bool | None:
    """The Schur–Cohn test, on balls with the log10 of their radii. None if they are too wide to tell."""
    rounding = _SPARE - ar.digits
    while len(p) > 1:
        sizes = log_sum(ar.log10_abs(p), radii)
        if log_sum(*sizes[1:]) < -1e-9:  # the leading term outweighs the rest on the circle: Rouché
            return True
        p, d = _reduced(ar, p)
        log_d, d_radius = ar.log10_abs(d), log_sum(radii[-1] + sizes[-1] + 0.31, 2 * sizes[-1] + rounding, rounding)
        if not d_radius < log_d - 1:
            return None
        if d < 0:
            return False
        product = sizes[::-1] + sizes[-1]
        top = log_sum(radii, radii[::-1] + sizes[-1], sizes[::-1] + radii[-1], log_sum(sizes, product) + rounding)
        radii = log_sum(top[:-1], ar.log10_abs(p) + d_radius) - log_d + 0.05  # the true d is at least 0.9 d
    return True


def _outermost(polynomial: Callable[[Arithmetic], tuple[Array, Array]]) -> tuple[str, int]:
    """Where the outermost root is, and the digits that it took to tell. "On" is within 1e-1100 of the circle."""
    for digits in _PRECISIONS:
        with precision(digits, "mpmath") as ar:
            p, radii = polynomial(ar)
            if _all_inside(ar, p, radii):
                return INSIDE, digits
            shrunken = p * ar.powers(1 - ar(10) ** -(digits // 3), len(p))
            if _all_inside(ar, shrunken, log_sum(radii, ar.log10_abs(p) + _SPARE - ar.digits)) is False:
                return OUTSIDE, digits
    return ON, digits


def outermost_pole(quotient: Quotient) -> tuple[str, int]:
    def denominator(ar: Arithmetic) -> tuple[Array, Array]:
        Q = np.trim_zeros(quotient(ar)[1], "b")
        return Q, ar.log10_abs(Q) + _SPARE - ar.digits

    return _outermost(denominator)


def _slope(ar: Arithmetic, T: Array, Q: Array) -> Array:
    """Q²·(ψ′ − 1)."""
    k, length = ar.array(range(len(Q))), 2 * len(Q) - 1
    return np.append(ar(0), ar.convolve(Q * k, T, length) - ar.convolve(Q, T * k, length))


def _norm(ar: Arithmetic, p: Array) -> Scalar:
    """A bound for |p| on and outside the circle."""
    return sum(map(abs, p), ar(0))


def outermost_critical_point(quotient: Quotient) -> str:
    def numerator(ar: Arithmetic) -> tuple[Array, Array]:
        T, Q = quotient(ar)
        p = _slope(ar, T, Q) + ar.convolve(Q, Q, 2 * len(Q))
        terms = _norm(ar, Q) * (_norm(ar, Q) + _norm(ar, T) * 2 * len(Q))
        return p, np.full(len(p), ar.log10_abs(terms * len(Q)) + _SPARE - ar.digits)

    return _outermost(numerator)[0]


def is_near_identity(quotient: Quotient) -> bool:
    """Whether the coefficients show at a glance that |ψ′ − 1| ≤ 1, which makes ψ univalent (Aksent'ev)."""
    with precision(_PRECISIONS[0], "mpmath") as ar:
        (T, Q), slack = quotient(ar), ar(10) ** -(ar.digits // 2)
        least = 2 - _norm(ar, Q)  # of |Q|, with half the digits at least
        return bool(least > slack and _norm(ar, _slope(ar, T, Q)) <= least**2 * (1 + slack))


def _arcs(curve: Curve, starts: Array, length: float) -> tuple[Array, Array, Array, Array]:
    """For each arc, disks that hold its middle point and all its velocities: two centres, and two radii."""
    ends = np.array([starts * (1 - 1e-15), (starts + length) * (1 + 1e-15)])
    x = np.hstack([ends, np.tile(starts + length / 2, (2, 1))])
    ar, count = Enclosures(curve.probe[2] + _PRECISIONS[0], x, 0 * x), len(starts)
    exponent = round(log10_fraction(curve.frame.scale) / np.log10(2))
    z = evaluate(curve.formula, ar, {"t": Jet(ar.t, ar(1), ar(0))})

    def disks(terms: Terms) -> tuple[Array, Array]:
        x, y = reduce(operator.add, terms.boxes).sides(exponent)
        return (x + 1j * y).mean(axis=0), np.hypot(x[1] - x[0], y[1] - y[0]) / 2

    (middles, errors), (velocities, spreads) = disks(z.value), disks(z.first)  # a constant only moves the curve
    return middles[count:], velocities[:count], errors[count:], spreads[:count]


def contact(curve: Curve) -> float | None:
    """A value of t near which the curve cannot be shown to keep clear of itself, if there is one.

    An arc lies in a sleeve about its tangent, whose width falls like the square of its length. Pairs of arcs are
    halved until their sleeves are apart, or until they are neighbours that make headway in one direction.
    """
    count = _FIRST_ARCS
    pairs = np.array(np.triu_indices(count))
    for _ in range(_HALVINGS):
        used = np.unique(pairs)
        i, j = np.searchsorted(used, pairs)
        length, steps = 2 * np.pi / count, np.minimum(pairs[1] - pairs[0], count + pairs[0] - pairs[1])
        with np.errstate(all="ignore"):
            z, v, error, spread = _arcs(curve, used * length, length)
            half, sleeve = v * length / 2, error + (spread + 1e-14 * np.abs(v)) * length / 2 + 1e-15
            apart = geometry.separation(z[j] - z[i], half[i], half[j]) > sleeve[i] + sleeve[j]
            heading = v[i] / np.abs(v[i]) + v[j] / np.abs(v[j])
            headway = [(v[k] * heading.conj()).real > spread[k] * np.abs(heading) for k in (i, j)]
            slow = np.abs(v) + spread < _CUSP_SPEED
        flanks = slow[i] & slow[j] & ((steps + 1) * length < _CUSP_SPAN)  # there the zeros of ψ′ decide
        left = ~(np.where(steps > 1, apart, headway[0] & headway[1]) | flanks)
        hopeless = left & (sleeve[i] + sleeve[j] < 2 * (error[i] + error[j]))  # rounding is most of their sleeves
        pairs = pairs[:, hopeless if hopeless.any() else left]
        if hopeless.any() or not 0 < pairs.shape[1] <= _MOST_PAIRS:
            break
        halves = np.hstack([2 * pairs + np.array([[a], [b]]) for a in (0, 1) for b in (0, 1)])
        pairs, count = halves[:, halves[0] <= halves[1]], 2 * count
    return float(pairs[0, 0] * 2 * np.pi / count) if pairs.size else None


def missing_area(quotient: Quotient, digits: int, lost: int) -> Scalar:
    """Σ k|a_k|², by which the area falls short of π, over π. The test of the poles took `lost` digits.

    It is the derivative at 1 of Σ|a_k|² s^k, and Schur's steps give that sum in closed form (Åström).
    """
    with precision(2 * digits + 4 * lost, "mpmath") as ar:
        T, Q = quotient(ar)
        if not ar.nonzero(Q[1:]).any():
            return sum(k * abs(a) ** 2 for k, a in enumerate(T))

        def energy(s: Scalar) -> Scalar:
            stretch, total, lead = ar.powers(ar.sqrt(s), len(Q)), ar(0), ar(1)
            top, bottom = T * stretch, Q * stretch
            while len(top):
                total += abs(top[-1]) ** 2 / lead
                top = (top - ar.conj(bottom[::-1]) * top[-1])[:-1]
                bottom, d = _reduced(ar, bottom)
                lead *= d
            return total

        step = ar(10) ** -(digits + lost)
        return (energy(ar(1)) - energy(1 - step)) / step
