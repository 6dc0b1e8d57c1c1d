"""What a finite section leaves out, on a boundary with corners. It is estimated from the sections alone."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from faberkit import NoAnswer
from faberkit.claims import Inclusion, Note, Series
from faberkit.theory import (
    DOUBLE,
    Array,
    Matrix,
    Pair,
    constraint,
    harmonic_measures,
    map_coefficients,
    modified_gpts,
    resolvent,
)
from proofs_checks.tools.extrapolation import Limit, algebraic_limit, exponent, first_size, last_term
from proofs_checks.tools.lipschitz import grunsky, rate, section_size

_LEAST_BLOCK = 2  # (34) reads a 2×2 block
# These two are empirical. `test_the_theorems_hold_on_hard_corners` holds the estimate against the solver.
_BEATS = 6  # periods of the oscillation between the two ends of a piece, within a section that resolves it
_UNRESOLVED_MARGIN = 4  # on the guess at what lies behind a piece that is not resolved
_SAME_RATE = 0.25  # two exponents this near count as one steady rate. It decides only whether a note is shown
DIGITS_NEEDED = 3  # with fewer, `verify` leaves a comparison undecided
_ENOUGH = 0.9 * 10.0**-DIGITS_NEEDED  # with room for the other errors

Term = Callable[[int], Array]


@dataclass(frozen=True)
class Tail:
    """The limit less the section of this size, on a leading block. Its error is in the units of the gauges."""

    values: Array
    block: int
    size: int = 0
    error: float | None = None
    remarks: tuple[Note | Series, ...] = ()


def _digits(error: float) -> int:
    return max(0, math.floor(-math.log10(error)))


def _order(x: Inclusion) -> int:
    """Of the largest block to compare: a user's tensors may be longer than the shortest section."""
    return min(x.order, first_size(section_size(x)))


def _unseen(x: Inclusion, tail: float, size: int) -> float:
    """The error from features too fine for the sections to show, calibrated on a sum whose limit is known.

    By the area theorem, Σ k|a_k|² = 1 − |Ω|/π at capacity 1. Row m of G is missed by m times as much as that sum,
    and a tail by the same fraction. Behind a piece that is not resolved, a tail may fall half as fast as the sum's.
    """
    unit, sizes = x.exterior_map(2 * size).unit, np.arange(first_size(size), size + 1)
    nodes = x.beside()  # a user's tensors come with none
    total = 1 - np.vdot(nodes.z - x.a[0], nodes.dz).imag / (2 * np.pi * x.gamma.real**2)
    sums = np.cumsum(np.arange(len(unit)) * np.abs(unit) ** 2)
    miss = abs(algebraic_limit(np.column_stack([sums[sizes], sums[2 * sizes - 1]]), size).value[0] - total)
    fraction = miss / max(total - sums[size], miss, np.finfo(float).eps / 2)
    angle = min(harmonic_measures(x.curve))
    resolved = size * angle > 2 * np.pi * _BEATS
    return _order(x) * miss + tail * (fraction if resolved else _UNRESOLVED_MARGIN * math.sqrt(fraction))


def _remarks(found: Limit, gaps: Array, size: int, block: int, error: float) -> Iterator[Note | Series]:
    where = f"digits through order {block}"
    if not found.powers:
        yield Note(f"sections of size {size} give {_digits(error)} {where}: no steady rate shows, so none is used")
        return
    yield Note(f"sections of size {size} give {_digits(gaps[-1] + error)} {where}, and extrapolation {_digits(error)}")
    sizes = [size // 4, size // 2, size]
    errors = gaps[np.subtract(sizes, first_size(size))]
    if math.isclose(exponent(sizes[:2], errors[:2]), exponent(sizes, errors), rel_tol=_SAME_RATE):
        yield from rate("the truncation error", "size", sizes, errors)


def _tail(x: Inclusion, terms_to: Callable[[int], Term], leading: Callable[[int], tuple[slice, ...]]) -> Tail:
    """`terms_to(size)(n)` comes from the section of size n, and `leading(k)` picks out the block of order k."""
    for size, least in ((section_size(x), _order(x)), (2 * section_size(x), min(_LEAST_BLOCK, x.order))):
        every = np.array([*map(terms_to(size), range(first_size(size), size + 1))])
        for block in range(_order(x), least - 1, -1):
            terms = every[:, *leading(block)]
            rows = terms.reshape(len(terms), -1)
            change = last_term(rows, size).error
            if change < 10.0**-x.digits:
                return Tail(0 * terms[-1], block, size, change, (Note("longer sections change nothing"),))
            found = algebraic_limit(rows, size)
            gaps = np.abs(rows - found.value).max(axis=1)
            error = found.error + _unseen(x, gaps[-1], size)
            if error < _ENOUGH:
                remarks = tuple(_remarks(found, gaps, size, block, error))
                return Tail(found.value.reshape(terms.shape[1:]) - terms[-1], block, size, error, remarks)
    raise NoAnswer(
        f"the sections converge too slowly at these corners: at size {size} their error is about {error:.0e}, and "
        f"{DIGITS_NEEDED} digits are needed. A larger --budget lengthens them"
    )


def _factor_tail(x: Inclusion) -> Tail:
    """Of 4λ²GB and 4λ²B, where B is the common factor."""

    def terms_to(size: int) -> Term:
        G, lam, k = grunsky(x, size), x.lam, _order(x)

        def term(n: int) -> Array:
            X = G.section(n).conj() @ G.section(n)
            B = (X.I - X).entries @ resolvent(X, lam)[:, :k] * (4 * lam**2)
            return np.array([G[:k, :n] @ B, B[:k]])

        return term

    return _tail(x, terms_to, lambda k: (slice(None), slice(k), slice(k)))


def factor_sections(x: Inclusion) -> tuple[Matrix, Pair, Tail]:
    """G, and what its section leaves out of GB and B. A smooth shape's truncation is measured through `x.sections`."""
    if x.curve.corners:
        tail = x.once(("factor tail", x.shape, x.contrast), lambda: _factor_tail(x))
        G = grunsky(x, tail.size)
    else:
        G, tail = x.sections.G, Tail(DOUBLE.zeros(2, x.order, x.order), x.order)
    return G, Pair(*(Matrix(DOUBLE, part / (4 * x.lam**2)) for part in tail.values)), tail


def _modified(x: Inclusion, F: Pair) -> Pair:
    """The leading blocks of Ñ1 and Ñ2, from a section of the FPTs at capacity 1."""
    return modified_gpts(*F, x.lam).section(x.order).in_basis(x.leading.P_inverse @ x.leading.gamma_N)


def _recovery_tail(x: Inclusion) -> Tail:
    """Of λ, γ², a₀, a₁, …, each in its own unit."""

    def terms_to(size: int) -> Term:
        F = x.unit_fpts(size)

        def term(n: int) -> Array:
            T = _modified(x, F.section(n))
            gamma_squared, a = map_coefficients(T, x.lam)
            return np.array([constraint(T.second) / x.lam, gamma_squared / x.gamma**2, *x.as_map(a)])

        return term

    return _tail(x, terms_to, lambda k: (slice(k + 3),))


def recovery_sections(x: Inclusion) -> tuple[Pair, Tail]:
    """The modified GPTs, and what their section leaves out of the recovery. A user's tensors are too short for that."""
    if not (x.curve.corners and x.from_solver):
        return x.modified, Tail(DOUBLE.zeros(len(x.modified.first) + 3), x.order)
    tail = x.once(("recovery tail", x.shape, x.contrast), lambda: _recovery_tail(x))
    return _modified(x, x.unit_fpts(tail.size)), tail
