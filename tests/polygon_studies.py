"""Seeded studies of `recover --method polygon`. The tests run a part, and the benchmarks all."""

import time
from fractions import Fraction
from typing import NamedTuple

import mpmath
import numpy as np
from random_polygons import random_case
from studies import true_error

import faberkit
from faberkit.inverse.uncertainty.noise import with_noise

FIRST_FRESH_SEED = 1000  # the method was developed on lower ones
NOISE = (("GPTs", 1e-5), ("GPTs", 1e-3), ("measurements", 1e-4), ("GPTs", 1e-2), ("measurements", 1e-2))


def rounded(data, digits):
    """As another program would print them: to so many significant digits, with no guard digits and no centre."""
    with mpmath.workdps(40):

        def cut(z):
            return mpmath.mpc(*(mpmath.nstr(part, digits) for part in (z.real, z.imag)))

        return faberkit.GPTs(data.N1.apply(cut), data.N2.apply(cut), digits - 1)


def about_the_origin(case):
    return case._replace(size=Fraction(1), place=(Fraction(0), Fraction(0)))


class Result(NamedTuple):
    """Errors are relative: to the radius for the worst vertex, and to λ. The last two need the right count."""

    count: int  # of the vertices found; 0 for no answer
    seconds: float
    warned: bool = False
    lambda_held: bool | None = None
    lambda_error: float | None = None
    vertices_held: float | None = None  # the share that lie in their disks
    vertex_error: float | None = None


def judged(case, data, **options):
    start = time.process_time()
    try:
        found = faberkit.recover(data, method="polygon", **options)
    except faberkit.NoAnswer:
        return Result(0, time.process_time() - start)
    error = true_error(found, case.lam)
    low, high = found.lambda_interval or (None, None)
    held = error <= found.lambda_error if low is None else low <= float(case.lam) <= high
    result = Result(
        len(found.vertices), time.process_time() - start, bool(found.warnings), held, float(error / abs(case.lam))
    )
    if result.count != len(case.unit):
        return result
    misses = case.misses(found.vertices)
    return result._replace(
        vertices_held=float(np.mean(misses <= np.array(found.vertex_errors, dtype=float))),
        vertex_error=float(misses.max() / case.size),
    )


def exact_trial(seed):
    """Order 12 and 13 digits. An odd seed is placed anywhere; an even one lies about 0, and is cut to 13 digits."""
    case = random_case(seed) if seed % 2 else about_the_origin(random_case(seed))
    data = faberkit.gpts(case.shape, case.lam, 12, 13)
    return case, judged(case, data if seed % 2 else rounded(data, 13))


def noisy_trial(seed, most=8):
    """A new polygon for each seed, with the kinds of `NOISE` in turn."""
    case, (route, level) = about_the_origin(random_case(seed, most)), NOISE[seed % len(NOISE)]
    if route == "GPTs":
        data = with_noise(faberkit.gpts(case.shape, case.lam, 8, 8), level, seed)
    else:
        data = faberkit.simulate(case.shape, case.lam, "circle 40 2", noise=level, seed=seed, digits=7)
    return case, judged(case, data, noise=level)
