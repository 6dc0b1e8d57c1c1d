"""A recovery with a certificate: enclosures of the order-N answer, for all data within their stated digits."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from faberkit import progress
from faberkit.algebra.tails import widened
from faberkit.arithmetic import Matrix
from faberkit.arithmetic.balls import Balls, balls
from faberkit.arithmetic.engines import require_balls
from faberkit.arithmetic.numbers import fraction_text
from faberkit.errors import InputError, NoAnswer
from faberkit.inverse.direct.enclosure import BallEquation
from faberkit.inverse.result import Certificate, Recovery
from faberkit.tensors.pair import Pair, binomial_matrix
from faberkit.tensors.results import GPTs

_METHODS = ("formula", "iteration")  # those that solve the finite-section equation
_EXTRA_DIGITS = 20  # to work with: empirical. Too few would widen the balls, and never make them false
_BINARY_DIGITS = 6  # a reader rounds decimals to binary ten digits or more past the last: six covers that amply


def check_request(method: str, noise: Any, engine: str) -> None:
    if method not in _METHODS:
        raise InputError(f"no certificate: it encloses the answer of the method formula, and not that of {method}")
    if noise is not None:
        raise InputError("no certificate: it takes the data's digits as bounds, and random noise has no bound")
    require_balls(engine)


def data_balls(ring: Any, data: GPTs, order: int, centre: Any) -> Pair:
    """All GPTs about `centre` whose entries are within 10^−digits · sqrt|N2_mm N2_nn| of the data's."""
    pair = data.pair(ring).section(order).in_basis(binomial_matrix(ring, -centre, ring(1), order))
    roots = ring.sqrt(ring.at_most(pair.second.entries.diagonal()))
    # The unit may be read off the true N2 as well as the data's; and a file's decimals were rounded to binary.
    unit = np.outer(roots, roots) / (10**data.digits - 1)
    errors = (Matrix(ring, unit + ring.at_most(N.entries) / 10 ** (data.digits + _BINARY_DIGITS)) for N in pair)
    N1, N2 = widened(pair, Pair(*errors))
    for name, A, B in (("N1 is not symmetric", N1, N1.T), ("N2 is not Hermitian", N2, N2.T.conj())):
        if not all(map(ring.overlap, A.entries.flat, B.entries.flat)):
            raise NoAnswer(f"{name} to those digits, so the data are worse than they state")
    return Pair(N1, N2)


def _ends(ring: Balls, x: Any) -> tuple[Any, Any]:
    """Of a real ball, as mpmath numbers with nothing rounded off."""
    low, high = (mpmath.libmp.from_man_exp(q.numerator, 1 - q.denominator.bit_length()) for q in ring.interval(x))
    return mpmath.mp.make_mpf(low), mpmath.mp.make_mpf(high)


def _enclose(data: GPTs, found: Recovery, known: Fraction | None, about: tuple[Fraction, Fraction]) -> Certificate:
    with balls(data.digits + data.guard + found.order + _EXTRA_DIGITS) as ring:
        centre = ring(about[0]) + ring.i * ring(about[1])
        equation = BallEquation(data_balls(ring, data, found.order, centre))
        lam, bracket = equation.root(ring(found.lam)) if known is None else (ring(known), None)
        gamma, a = equation.map(lam)
        a[0] += centre
        where = f", about their centre ({', '.join(map(fraction_text, about))})" if any(about) else ""
        claim = "the equation for λ has exactly one root in the bracket, and " if known is None else ""
        return Certificate(
            lam=_ends(ring, lam),
            bracket=None if bracket is None else _ends(ring, equation.widest(bracket)),
            gamma=_ends(ring, gamma),
            a=tuple(map(ring.to_mpmath, a)),
            a_radius=tuple(ring.to_mpmath(radius).real for radius in ring.radius(a)),
            statement=f"for all GPTs within the data's {data.digits} digits{where}, {claim}the answer lies in these "
            f"bounds. This certifies the order-{found.order} answer, not the true shape: truncation is not covered",
        )


def _certificate(data: GPTs, found: Recovery, known: Fraction | None) -> Certificate:
    """Data that name a centre state their digits there too, which a far shape needs."""
    origin = (Fraction(0), Fraction(0))
    for about in dict.fromkeys([origin, data.centre or origin]):
        try:
            return _enclose(data, found, known, about)
        except NoAnswer as error:
            reason = str(error)
        except ZeroDivisionError:
            reason = "they allow a singular N2, or a pole of f at the root"
    raise NoAnswer(f"no certificate at order {found.order}, with the data's {data.digits} digits as radii: {reason}")


def certified_recovery(
    data: GPTs, order: int | None, known: Fraction | None, solve: Callable[[int | None], Recovery]
) -> Recovery:
    """`solve` recovers at an order. One that was chosen from the data is lowered until it can be certified."""
    found = chosen = solve(order)
    if data.digits < 1:
        raise NoAnswer("no certificate: the data state no digits")
    while True:
        progress.doing(f"certifying order {found.order}")
        try:
            certificate = _certificate(data, found, known)
            break
        except NoAnswer as failure:
            if order is not None or found.order <= 2:
                raise
            try:
                found = solve(3 * found.order // 4)
            except NoAnswer:
                raise failure from None
    if found is not chosen:
        found = replace(found, order_reason=f"lowered from {chosen.order}, which the data's digits cannot certify")
    return replace(found, certificate=certificate, lambda_interval=certificate.lam)
