"""Seeded studies of how honest a recovery's error estimates are. The tests run a part, and the benchmarks all."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

import mpmath
import numpy as np
from scipy.stats import binom
from study_shapes import HOSTILE, SMOOTH, random_contrast, random_shape

import faberkit
from faberkit.inverse.uncertainty.noise import with_noise
from faberkit.plots.plane import in_plane
from faberkit.shapes.geometry import distances
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.tensors.results import leading_gpts

ROUTES = ("GPTs", "measurements")
LEVELS = (1e-4, 1e-3, 1e-2, 3e-2)
LEAST_COVERAGE = 0.92
CHORDS = 1e-4  # how far the polygon that stands for a curve is from it, over γ
# The median widths of the intervals of release dd5ccdc, at those levels, over the first 50 draws of `coverage`.
RELEASED_WIDTHS = {
    ("kite", "GPTs"): (0.002256, 0.01733, 0.1338, 0.3619),
    ("kite", "measurements"): (0.02231, 0.03332, 0.09153, 0.1031),
    ("generic map", "GPTs"): (0.001211, 0.0138, 0.1469, 0.4482),
    ("generic map", "measurements"): (0.0001321, 0.001138, 0.01325, 0.03893),
}


def random_case(seed, order=12, digits=16):
    """GPTs from the boundary solver, with their notes of shape and λ."""
    rng = np.random.default_rng(seed)
    return faberkit.gpts(random_shape(rng), lam=random_contrast(rng), order=order, digits=digits)


def in_float64(data):
    """As another program would hand them over: rounded, and with no guard digits."""
    N1, N2 = (mpmath.matrix(N.tolist()) for N in data.to_numpy())
    return replace(data, N1=N1, N2=N2, digits=16, centre=None, guard=0)


def true_error(found, lam):
    with mpmath.workdps(150):
        return abs(found.lam - mpmath.mpf(lam.numerator) / lam.denominator)


def verdict(data, order=None, **options):
    """Unwarned, it is "wrong" past its estimate, and "loose" if that is 100 times the error and the precision."""
    try:
        found = faberkit.recover(data, order, **options)
    except faberkit.NoAnswer:
        return "no answer"
    error = true_error(found, data.lam)
    if found.warnings:
        return "warned"
    if error > found.lambda_error:
        return "wrong"
    return "good" if found.lambda_error <= 100 * max(error, abs(found.lam) * 10.0**-data.digits) else "loose"


class Truth:
    """A shape with its contrast. Its GPTs, its response and its map all come from boundary equations."""

    def __init__(self, shape, lam, order=12):
        self.shape, self.lam, self.order = shape, Fraction(lam), order

    @cached_property
    def gpts(self):
        return leading_gpts(faberkit.gpts(self.shape, self.lam, 12, 10), self.order)

    @cached_property
    def response(self):
        return faberkit.simulate(self.shape, self.lam, digits=6)

    @cached_property
    def psi(self):
        return faberkit.conformal_map(self.shape, 23, digits=6)

    @cached_property
    def outline(self):
        curve = boundary_of(read_shape(self.shape))
        z = in_plane(curve, curve.survey.outline)
        return z[:: -(-len(z) // 1024) if not curve.corners else 1]

    def noisy(self, route, level, seed):
        return with_noise(self.gpts, level, seed) if route == "GPTs" else self.response.with_noise(level, seed)

    def held_by(self, found):
        """Whether λ and γ are within their error bars, and the shares of the a_m and of the boundary that are."""
        low, high = found.lambda_interval or (found.lam - found.lambda_error, found.lam + found.lambda_error)
        slack = 10.0**-self.psi.digits * self.psi.gamma ** np.arange(1, 25)
        a = [abs(x - y) <= e + s for x, y, e, s in zip(found.a, self.psi.a, found.error.a, slack, strict=False)]
        away = distances(found.boundary()[::32], self.outline, np.roll(self.outline, -1)).min(axis=1)
        return Held(
            not found.lambda_error or low <= float(self.lam) <= high,
            abs(found.gamma - self.psi.gamma) <= found.error.gamma + slack[0],
            np.mean(a),
            np.mean(away <= (found.band[::32] + CHORDS) * float(found.gamma)),
        )


class Held(NamedTuple):
    lam: float
    gamma: float
    a: float
    band: float


class Coverage(NamedTuple):
    held: Held  # the mean over the draws; one with no answer counts against it
    width: float  # the median, of the intervals for λ
    warned: float
    unanswered: float


def coverage(truth, route, level, draws, **options):
    held, widths, warned = [], [], 0
    for seed in range(draws):
        try:
            found = faberkit.recover(truth.noisy(route, level, seed), noise=level, **options)
        except faberkit.NoAnswer:
            continue
        held.append(truth.held_by(found))
        widths.append(float(found.lambda_interval[1] - found.lambda_interval[0]))
        warned += bool(found.warnings)
    shares = Held(*(np.sum(held, axis=0) / draws).tolist())
    return Coverage(shares, float(np.median(widths)), warned / draws, 1 - len(held) / draws)


def least_coverage(draws):
    """The share below which true 95% intervals fall once in a thousand such studies."""
    return binom.ppf(1e-3, draws, 0.95) / draws


@cache
def named(name):
    return Truth(*(SMOOTH | HOSTILE)[name])


def exact_data_verdict(truth, order, **options):
    """Whether every error bar holds ("held" or "too small"), and whether there is a warning."""
    try:
        found = faberkit.recover(truth.gpts, order, **options)
    except faberkit.NoAnswer:
        return "no answer"
    return ("held" if min(truth.held_by(found)) == 1 else "too small") + (", warned" if found.warnings else "")
