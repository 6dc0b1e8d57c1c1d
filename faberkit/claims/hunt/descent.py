"""Pushing a margin downwards, by a (1+1) evolution strategy.

A step may add or drop a term, and may land outside the hypotheses, so there is no gradient and no fixed dimension for
a library's optimizer to work with.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from faberkit.claims.hunt.candidates import MOST_CONTRAST, MOST_DEGREE, Candidate
from faberkit.claims.hunt.probing import Probe, Prober

# Empirical. They set the speed of a descent, and no verdict.
_FIRST_STEP, _STEPS = 0.5, (0.01, 1.0)
_GROWTH = 1.4  # of the step after a success; four failures undo it, by the one-fifth rule
_FLOOR = 0.01  # added to |λ| − 1/2 and to the amplitude, before their logarithms are taken
_LEAST_FOR_A_TREND = 20  # trials
_UNMOVED = 1e-6  # relative: a smaller change of a margin may be the error of the solve
_MOST_IDLE = 200  # steps in a row that give no new case


def _features(candidate: Candidate) -> list[float]:
    lam, amplitude = abs(candidate.lam), 0.5 if candidate.vertices else candidate.amplitude
    return [math.log(x) for x in (candidate.gamma, lam, lam - 0.5 + _FLOOR, amplitude + _FLOOR)]


@dataclass(frozen=True)
class Score:
    """The margin of one relation, over its trend.

    Most margins fade as the shape nears a disk, as λ grows or as γ falls, and never change sign there. Dividing by the
    power law that the draws show keeps a descent from ending in those limits.
    """

    relation: int
    exponents: tuple[float, ...] = (0, 0, 0, 0)

    @classmethod
    def detrended(cls, relation: int, draws: Sequence[Probe]) -> "Score":
        plain = cls(relation)
        usable = [probe for probe in draws if 0 < plain(probe) < math.inf]
        if len(usable) < _LEAST_FOR_A_TREND:
            return plain
        features = np.array([_features(probe.candidate) for probe in usable])
        logs = np.log([plain(probe) for probe in usable])
        fit = np.linalg.lstsq(features - features.mean(axis=0), logs - logs.mean(), rcond=1e-6)[0]
        return cls(relation, tuple(round(float(exponent), 2) for exponent in fit))

    def __call__(self, probe: Probe) -> float:
        if self.relation >= len(probe.margins):
            return math.inf
        return probe.margins[self.relation] * math.exp(-np.dot(self.exponents, _features(probe.candidate)))


@dataclass(frozen=True)
class _Step:
    """Changes of log(|λ| − 1/2), of log γ, of the centre, and of the b_k or the vertices."""

    lam: float = 0
    gamma: float = 0
    centre: complex = 0
    parts: tuple[tuple[int, complex], ...] = ()

    @property
    def place(self) -> str:
        return "gamma" if self.gamma else "centre" if self.centre else ""

    def after(self, start: Candidate, length: float) -> Candidate:
        excess = (abs(start.lam) - 0.5 + _FLOOR) * math.exp(min(length * self.lam, 20)) - _FLOOR
        lam = math.copysign(min(0.5 + max(excess, 0), MOST_CONTRAST), start.lam) if self.lam else start.lam
        gamma = start.gamma * math.exp(min(length * self.gamma, 20))
        moved = replace(start, lam=lam, gamma=gamma, centre=start.centre + length * self.centre)
        parts = dict(enumerate(start.vertices)) or dict(start.terms)
        parts |= {k: parts.get(k, 0) + length * change for k, change in self.parts}
        return replace(moved, vertices=tuple(parts.values())) if start.vertices else moved.with_terms(parts)


def _random_step(rng: Generator, start: Candidate, shape_is_free: bool, lam_is_free: bool) -> _Step:
    """Most steps keep a real map real and a zero term zero, since hypotheses often ask for that."""
    u, terms = rng.random(), start.terms
    stays_real = not start.vertices and not any(c.imag for _, c in terms) and rng.random() < 0.75

    def noise() -> complex:
        return complex(rng.normal(), 0 if stays_real else rng.normal())

    if not shape_is_free or (lam_is_free and u < 0.14):
        return _Step(lam=3 * rng.normal())
    if 0.14 <= u < 0.21:
        return _Step(gamma=rng.normal())
    if 0.21 <= u < 0.28:
        return _Step(centre=noise())
    if start.vertices:
        return _Step(parts=tuple((k, 0.3 * noise()) for k in range(len(start.vertices))))
    size = 0.5 * max(start.amplitude, _FLOOR)
    if u > 0.85 or not terms:
        k = int(rng.integers(1, min(MOST_DEGREE, start.degree + 3) + 1))
        return _Step(parts=((k, size * noise() / k),))
    if u > 0.73:
        factor = 0.6 * rng.normal()
        return _Step(parts=tuple((k, factor * c) for k, c in terms))
    if u > 0.5:
        k, c = terms[rng.integers(len(terms))]
        return _Step(parts=((k, (abs(c) if rng.random() < 0.6 else size / k) * noise()),))
    return _Step(parts=tuple((k, size * noise() / (k * math.sqrt(len(terms)))) for k, _ in terms))


def descend(prober: Prober, start: Probe, score: Score, rng: Generator) -> Iterator[Probe]:
    """Every trial on the way, for as long as the caller asks. A step that helps is taken again, twice as long."""
    given, plain = prober.target.given, Score(score.relation)
    best, length, idle = start, _FIRST_STEP, 0
    idle_places = set[str]()  # most claims ignore a shift or a dilation, and one trial shows it
    while idle < _MOST_IDLE:
        step = _random_step(rng, best.candidate, given.shape is None, given.lam is None)
        stride, idle = length * math.exp(rng.normal() - 0.3), idle + 1  # some steps are far shorter, or longer
        if step.place in idle_places:
            continue
        length /= _GROWTH**0.25
        while True:
            candidate = step.after(best.candidate, stride)
            if not (candidate.is_admissible and prober.is_new(candidate)):
                break
            probe, idle = prober(candidate), 0
            yield replace(probe, family=start.family)
            if step.place and math.isclose(plain(probe), plain(best), rel_tol=_UNMOVED):
                idle_places.add(step.place)
            if not score(probe) < score(best) - _UNMOVED * abs(score(best)):
                break
            best, stride, length = probe, 2 * stride, length * _GROWTH
        length = _FIRST_STEP if length < _STEPS[0] else min(length, _STEPS[1])
