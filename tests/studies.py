"""Seeded studies of how honest a recovery's error estimates are. The tests run a part, and the benchmarks all."""

from dataclasses import replace
from typing import NamedTuple

import mpmath
import numpy as np
from scipy.stats import binom
from study_shapes import random_contrast, random_shape

import faberkit
from faberkit.arithmetic.logs import log10
from faberkit.inverse.uncertainty.noise import with_noise

NOISY_SHAPES = [("kite", "1", 10), ("starfish", "-4.5", 12), ("generic-map", "1.3", 8)]
LEVELS = [1e-2, 1e-3, 1e-4]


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


class Coverage(NamedTuple):
    held: float  # the share of trials whose interval holds λ; a trial with no answer counts against it
    width: float  # the median half-width, over 1.96 deviations of the estimates
    noisy: bool  # the estimates scatter more than they are biased
    order: int  # the median


def coverage(data, level, trials, **options):
    rng, found = np.random.default_rng(int(-log10(level) * 10)), []
    for _ in range(trials):
        try:
            found.append(faberkit.recover(with_noise(data, level, rng), noise=level, **options))
        except faberkit.NoAnswer:
            continue
    lam, estimates = float(data.lam), np.array([float(one.lam) for one in found])
    low, high = np.array([one.lambda_interval for one in found], dtype=float).T
    return Coverage(
        float(((low <= lam) & (lam <= high)).sum() / trials),
        float(np.median(high - low) / 2 / (1.96 * estimates.std())),
        bool(estimates.std() > abs(estimates.mean() - lam)),
        int(np.median([one.order for one in found])),
    )


def least_coverage(trials):
    """The share below which true 95% intervals fall once in a thousand such studies."""
    return binom.ppf(1e-3, trials, 0.95) / trials


def several_ellipses(parts, order, nodes=128):
    """The GPTs of ellipses (centre, half-axes, λ), apart or nested, by a plain float64 Nyström solve."""
    w = np.exp(2j * np.pi * np.arange(nodes) / nodes)
    z = np.concatenate([c + a * w.real + 1j * b * w.imag for c, a, b, _ in parts])
    dz = np.concatenate([-a * w.imag + 1j * b * w.real for _, a, b, _ in parts])
    ddz = np.repeat([c for c, *_ in parts], nodes) - z
    with np.errstate(all="ignore"):
        K = (dz[:, None] / (z[:, None] - z)).imag / nodes
    np.fill_diagonal(K, (ddz / dz).imag / (2 * nodes))
    m = np.arange(1, order + 1)
    flux = -1j * dz[:, None] * m * z[:, None] ** (m - 1) * 2 * np.pi / nodes
    system = np.diag(np.repeat([lam for *_, lam in parts], nodes)) - K
    N1, N2 = (np.linalg.solve(system, side).T @ z[:, None] ** m for side in (flux, flux.conj()))
    return faberkit.GPTs(mpmath.matrix(N1.tolist()), mpmath.matrix(N2.tolist()), 13)
