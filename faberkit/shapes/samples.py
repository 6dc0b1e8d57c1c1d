"""Samples of a smooth curve at equal steps of its parameter."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from faberkit.arithmetic import DOUBLE, precision
from faberkit.arithmetic.numbers import exact
from faberkit.errors import InputError
from faberkit.shapes.expression import Expression, name, number, point

Points = Sequence[tuple[Fraction, Fraction]]

_DECAY = 1  # digits from mode n/8 to mode 3n/8. A corner gives 2 log10(3), and uneven steps less


class Samples(NamedTuple):
    formula: Expression  # without the modes that are only noise
    misfit: int  # log10, relative to the size
    is_smooth: bool  # its modes die out
    is_even: bool  # they fall, at least


def fourier_series(points: Points, digits: int) -> Samples:
    """Of points that were written with so many digits."""
    x0, y0 = points[0]
    size = max(max(abs(x - x0), abs(y - y0)) for x, y in points)
    if not size:
        raise InputError("all the points are the same")
    reach = max(max(abs(x), abs(y)) for x, y in points)
    # Points with 17 digits or fewer were most likely computed in float64, and carry its rounding.
    noise = math.log10(int(10**6 * reach / size)) - 6 + 1 - (min(digits, 15.5) if digits <= 17 else digits)
    with precision(digits + 5, DOUBLE.engine if digits <= 17 else "flint") as ar:
        z = ar.array((x - x0) / size for x, _ in points) + ar.array((y - y0) / size for _, y in points) * ar.i
        z = z[:-1] if ar.log10_abs(z[-1]) < min(noise, -3) else z  # the first point again
        n, c = len(z), ar.dft(z) / len(z)
        modes, sizes = np.rint(np.fft.fftfreq(n, 1 / n)).astype(int), ar.log10_abs(c)
        floor, middle = (sizes[abs(modes) >= math.floor(share * n)].max() for share in (3 / 8, 1 / 8))
        is_rounding = floor < noise + 0.3 - math.log10(n) / 2 and noise < -2.5
        kept = (sizes > (floor + 0.5 if is_rounding else min(noise - 1, -3) - math.log10(n))) | (modes == 0)
        misfit = max(ar.log10_abs(ar.dft(np.where(kept, ar(0), ar.conj(c)))).max(), noise - 1)
        terms = []
        for k, value in zip(modes[kept].tolist(), map(ar.to_mpmath, c[kept]), strict=True):
            wave = Expression("exp", (Expression("*", (name("i"), number(k), name("t"))),))
            x, y = exact(value.real) * size, exact(value.imag) * size
            weight = point(x, y) if k else point(x + x0, y + y0)
            terms.append(Expression("*", (weight, wave)))
    is_smooth = (is_rounding and misfit < noise + 0.5) or floor < middle - 3
    return Samples(Expression("+", tuple(terms)), math.ceil(misfit), bool(is_smooth), bool(floor < middle - _DECAY))
