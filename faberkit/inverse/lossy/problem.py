"""Lossy data in their own frame, with a way to draw errors like theirs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, Scalar
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.measurements import Measurements
from faberkit.inverse.direct.formulas import constraint
from faberkit.inverse.measurements.multistatic import lossy_fit
from faberkit.tensors.pair import Triple, binomial_matrix, relative
from faberkit.tensors.results import GPTs

_COARSE = -7  # log10 of the relative noise above which float64 serves
_HALF = -math.log10(2)
WORSE = "the data are worse than stated: N1 or N3 is less symmetric. The errors allow for that"


@dataclass(frozen=True)
class Problem:
    """The tensors of (Ω − centre)/scale. `error(k)` is the k-th seeded draw of their errors."""

    tensors: Triple
    error: Callable[[int], Triple]
    centre: Scalar
    scale: Scalar
    digits: float
    random: bool  # False for rounding, whose size is known only as a bound
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    offset_digits: float = 0  # that the move to the centre cancels

    @property
    def ar(self) -> Arithmetic:
        return self.tensors.first.ring

    def redrawn(self, draw: int, order: int) -> Triple:
        pairs = zip(self.tensors.section(order).tensors, self.error(draw).section(order).tensors, strict=True)
        return Triple(*(N + error for N, error in pairs))


def _symmetrised(N: Triple) -> Triple:
    return Triple((N.first + N.first.T) / 2, N.second, (N.third + N.third.T) / 2)


def _framed(
    high: Arithmetic, N: Triple, error: Callable[[int], Triple], about: Scalar, is_noisy: bool
) -> tuple[Triple, Callable[[int], Triple], Scalar, Scalar]:
    """`error` gives tensors about the point `about`, and `N` holds them about the origin."""
    N2, order = N.second, len(N.second)
    centre = high.settle(N2[0, 1] / (2 * N2[0, 0]))
    scale = high.sqrt(high.abs(constraint(N2) * N2[0, 0] / (2 * high.pi)))  # γ, if the shape is near a disk
    if not math.isfinite(high.log10_abs(scale)):
        raise NoAnswer("N2 is singular at order 2: these are not GPTs, or they hold too few digits for their offset")
    move, from_noise = (binomial_matrix(high, (c - centre) / scale, 1 / scale, order) for c in (0, about))
    ar = DOUBLE if is_noisy else high
    moved = cache(lambda draw: _symmetrised(error(draw)).in_basis(from_noise).over(ar))
    return _symmetrised(N).in_basis(move).over(ar), moved, centre, scale


def of_gpts(high: Arithmetic, data: GPTs, order: int, level: float | None) -> Problem:
    """The errors come from the data's digits, their symmetry and a stated level, as for a real λ."""
    N = data.triple(high).section(order)
    scale = N.log_scale()
    if not (np.isfinite(scale).all() and all((high.log10_abs(X.entries) < math.inf).all() for X in N.tensors)):
        raise InputError(
            "these are not GPTs of one inclusion: an entry is not finite, or the diagonal of N2 holds a zero"
        )
    written = data.digits if data.written_digits is None else data.written_digits
    size = float(log_sum(log10(level or 0), _HALF - written))
    seen = max(relative(high, (X - X.T).entries, scale) for X in (N.first, N.third))
    worse = seen > (size if level else _HALF - data.digits) + 1  # the largest is some five deviations
    if worse or not level:
        size = max(size, seen + _HALF)
    about, first, own = high(0), 0.0, N
    if not (level or worse or data.centre is None):  # our digits hold about the centre, and on N1's own scale
        about = high(data.centre[0]) + high.i * high(data.centre[1])
        own = N.in_basis(binomial_matrix(high, -about, high(1), order))
        first = float(np.clip(high.log10_abs(2 * constraint(own.second)), 0, data.guard))
    halves = high.exp(high.array((own.log_scale().diagonal() + size) * (math.log(10) / 2)))

    def error(draw: int) -> Triple:
        draws = np.random.default_rng(draw).standard_normal((3, order, order, 2)).view(complex)[..., 0]
        draws[::2] *= 10.0**-first
        return Triple(*(Matrix(high, high.array(X) * np.outer(halves, halves)) for X in draws))

    digits = -size if level or worse else data.digits
    framed = _framed(high, N, error, about, size - first > _COARSE)
    centred = framed[0].log_scale().diagonal() + 2 * np.arange(1, order + 1) * high.log10_abs(framed[3])
    offset = float((scale.diagonal() - centred).max(initial=0))
    return Problem(*framed, digits, bool(level), (WORSE,) if worse else (), data.notes, offset)


def of_measurements(high: Arithmetic, data: Measurements, order: int | None, noise: float | None) -> Problem:
    fit = lossy_fit(data, order, noise)

    def triple(tensors: Array) -> Triple:
        return Triple(*(Matrix(high, high.array(X)) for X in tensors))

    tensors, error, centre, scale = _framed(
        high, triple(fit.tensors), lambda draw: triple(fit.error(draw)), high(0), math.log10(fit.level) > _COARSE
    )
    place = centre * high(fit.radius) + high(fit.centre), scale * high(fit.radius)
    # The fit holds the tensors of the polynomials ((z − centre)/radius)^m, which are those of the shape in that frame.
    return Problem(tensors, error, *place, -math.log10(fit.level), fit.random, fit.warnings, fit.notes)
