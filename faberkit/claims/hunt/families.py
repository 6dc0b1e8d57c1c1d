"""The shapes and contrasts that a hunt draws. The shares are empirical: they set its speed, and no verdict."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.special import binom

from faberkit.claims.hunt.candidates import MOST_CONTRAST, MOST_DEGREE, MOST_OFFSET, MOST_SCALE, Candidate

PLAIN_CONTRASTS = (1, -1, 2, -2, 0.5, -0.5, 5, -5, 0.6, -0.6, 0.75, -0.75, 10, -10, 0.51, -0.51, 100, -100, 1000, -1000)
_HALVINGS = 8  # in the search for the edge of univalence


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def sign(rng: Generator) -> int:
    return 1 if rng.random() < 0.5 else -1


def contrast(rng: Generator, own: Sequence[float]) -> float:
    """Of either sign: extreme, nearly so, moderate or large. The claim's `own` may be all that its hypotheses allow."""
    u = rng.random()
    if u < 0.1:
        return own[int(rng.integers(len(own)))]
    if u < 0.25:
        return sign(rng) * 0.5
    if u < 0.45:
        return sign(rng) * (0.5 + log_uniform(rng, 1e-3, 0.1))
    return sign(rng) * (0.5 / rng.uniform(0.1, 1) if u < 0.8 else log_uniform(rng, 5, MOST_CONTRAST))


def placed(rng: Generator, shape: Candidate) -> Candidate:
    """Half are off-centre, and half have γ ≠ 1. A real map stays real."""
    is_real = not any(c.imag for _, c in shape.terms)
    direction = sign(rng) if is_real and rng.random() < 0.7 else np.exp(2j * np.pi * rng.random())
    centre = 0 if rng.random() < 0.5 else complex(direction * log_uniform(rng, 0.05, MOST_OFFSET))
    widest = MOST_SCALE if rng.random() < 0.2 else 4
    return replace(shape, centre=centre, gamma=1 if rng.random() < 0.5 else log_uniform(rng, 1 / widest, widest))


def _direction(rng: Generator, powers: Sequence[int], decay: float = 1) -> Candidate:
    """Random coefficients, real for a third of the draws, with Σ k|b_k| = 1."""
    k = np.array(powers)
    b = (rng.normal(size=len(k)) + 1j * rng.normal(size=len(k)) * (0 if rng.random() < 1 / 3 else 1)) / k**decay
    return Candidate().with_terms(zip(map(int, k), b / (k * np.abs(b)).sum(), strict=True))


def _inflated(direction: Candidate, share: float) -> Candidate:
    """The map with its terms enlarged to this share of the most that keeps it univalent."""
    low, high = 0.0, 1 / direction.amplitude
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if direction.scaled_terms(middle).is_admissible else (low, middle)
    return direction.scaled_terms(share * low)


def _few_powers(rng: Generator, count: int) -> list[int]:
    k = np.arange(1, MOST_DEGREE + 1)
    return [int(j) for j in rng.choice(k, count, replace=False, p=k**-1.2 / (k**-1.2).sum())]


def simple(rng: Generator) -> Candidate:
    """The disk, ellipses and hypotrochoids."""
    if rng.random() < 0.08:
        return Candidate()
    (k,) = _few_powers(rng, 1)
    return Candidate().with_terms({k: (1, 1, -1, 1j)[rng.integers(4)] * rng.uniform(0.05, 0.92) / k})


def sparse(rng: Generator) -> Candidate:
    """Two or three terms, of unlike sizes."""
    shape = _direction(rng, _few_powers(rng, int(rng.integers(2, 4))))
    return _inflated(
        shape.with_terms((k, c * log_uniform(rng, 0.1, 1)) for k, c in shape.terms), rng.uniform(0.2, 0.85)
    )


def random(rng: Generator) -> Candidate:
    return _inflated(_direction(rng, range(1, rng.integers(3, 10)), rng.uniform(0, 2.5)), rng.uniform(0.2, 0.85))


def uneven(rng: Generator) -> Candidate:
    """One term far smaller than the others, so that its own effect no longer hides theirs."""
    b = dict(_direction(rng, range(1, rng.integers(4, 8))).terms)
    b[min(int(rng.geometric(0.6)), len(b))] *= log_uniform(rng, 1e-3, 0.1)
    return _inflated(Candidate().with_terms(b), rng.uniform(0.5, 0.95))


def symmetric(rng: Generator) -> Candidate:
    """Kept by a turn through 2π/m."""
    m = (2, 2, 2, 3, 3, 4, 5, 6)[rng.integers(8)]
    powers = range(m - 1, MOST_DEGREE + 1, m)[: rng.integers(2, 5)]
    return _inflated(_direction(rng, powers, rng.uniform(0.5, 2)), rng.uniform(0.2, 0.9))


def nearly_round(rng: Generator) -> Candidate:
    return _direction(rng, _few_powers(rng, int(rng.integers(1, 5)))).scaled_terms(log_uniform(rng, 0.005, 0.2))


def nearly_degenerate(rng: Generator) -> Candidate:
    """Close to a cusp, to touching itself, or to a slit."""
    if rng.random() < 0.3:  # a thin shape, bent: near (w − p)(w − q)/(w − c), which takes the circle to an arc
        c, turn = rng.uniform(0, 0.6), 1 if rng.random() < 0.5 else np.exp(2j * np.pi * rng.random())
        terms = {k: (1 - c * c) * c ** (k - 1) * turn ** (k + 1) for k in range(1, 7)}
        return _inflated(Candidate().with_terms(terms), rng.uniform(0.7, 0.98))
    return _inflated(_direction(rng, _few_powers(rng, int(rng.integers(1, 5)))), rng.uniform(0.85, 1))


def rounded_polygon(rng: Generator) -> Candidate:
    """A cut series of the Schwarz–Christoffel map Ψ′ = Π (1 − w_j/w)^β_j: far cheaper than corners."""
    n = int(rng.integers(3, 7))
    turns = rng.dirichlet(np.full(n, 2.0)) * 3 - 1 / n  # they sum to 2, and a negative one is re-entrant
    derivative, k = np.ones(1), np.arange(10)
    for beta, w in zip(turns, _around(rng, n), strict=True):
        derivative = np.convolve(derivative, binom(beta, k) * (-w) ** k)[: len(k)]
    shape = Candidate().with_terms({int(j): -derivative[j + 1] / j for j in k[1:-1]})
    return _inflated(shape, rng.uniform(0.6, 0.92))


def _around(rng: Generator, n: int) -> list[complex]:
    """Points in order round the unit circle."""
    return list(np.exp(2j * np.pi * (np.arange(n) + rng.uniform(-0.4, 0.4, n) + rng.random()) / n))


def polygon(rng: Generator) -> Candidate:
    """Triangles, rectangles, and polygons that may have re-entrant corners."""
    u, aspect = rng.random(), log_uniform(rng, 0.15, 1)
    if u < 0.2:
        return Candidate(vertices=tuple(complex(x, y * aspect) for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))))
    n = 3 if u < 0.5 else int(rng.integers(4, 7))
    z = np.array(_around(rng, n)) * rng.uniform(0.25, 1.5, n)
    return Candidate(vertices=tuple(map(complex, z.real + 1j * z.imag * math.sqrt(aspect))))


Family = Callable[[Generator], Candidate]

# One batch of draws each, in the order in which they are searched.
FAMILIES: tuple[Family, ...] = (
    simple,
    sparse,
    random,
    symmetric,
    nearly_degenerate,
    nearly_round,
    simple,
    uneven,
    nearly_degenerate,
    rounded_polygon,
    polygon,
    polygon,
)
