"""From a case that fails to one that a person would print: few terms, short numbers, a plain λ."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from faberkit.arithmetic import DOUBLE
from faberkit.claims.hunt.candidates import DIGITS, MOST_DEGREE, Candidate, rounded
from faberkit.claims.hunt.descent import Score, descend
from faberkit.claims.hunt.families import PLAIN_CONTRASTS
from faberkit.claims.hunt.probing import Probe, Prober
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.maps import numeric_map
from faberkit.shapes.reading import read_shape

# Empirical. They set how short the answer is, and not whether it is right.
_WORK_OF_A_DESCENT = 50
_SHORT_ENOUGH = 30  # a length: about two plain terms
_VISIBLE = 1e-3  # a simpler case must keep this margin, or a tenth of the first
_PLAIN_POLYGONS = ((0, 1, 1 + 1j, 1j), (0, 1, 1j), (0, 2, 2 + 1j, 1j))


def length(candidate: Candidate) -> float:
    """About the characters that it takes to print. A polygon counts double, since no ball can confirm it."""
    text = candidate.shape_text.replace(" ", "").replace("-", "+-")
    lam = PLAIN_CONTRASTS.index(candidate.lam) / 5 if candidate.lam in PLAIN_CONTRASTS else 4 + len(candidate.lam_text)
    return len(text) * (2 if candidate.vertices else 1) + lam + candidate.degree / 10 + abs(candidate.amplitude - 0.3)


def _roundings(z: complex) -> Iterator[complex]:
    """The short numbers on each side of it, and those on the axes."""
    for x in {z, z.real, z.imag * 1j, abs(z), -abs(z)} - {0}:
        for digits in range(1, DIGITS):
            unit = 10.0 ** (math.floor(math.log10(abs(x))) + 1 - digits)
            yield from (rounded(x * (1 + shift * unit / abs(x)), digits) for shift in (0, 0.7, -0.7))


def _other_contrasts(case: Candidate) -> Iterator[Candidate]:
    yield from (replace(case, lam=lam) for lam in (*PLAIN_CONTRASTS, *(z.real for z in _roundings(case.lam))))


def _other_places(case: Candidate) -> Iterator[Candidate]:
    yield replace(case, centre=0, gamma=1)
    yield from (replace(case, gamma=gamma) for gamma in (1, 2, 0.5, 10, 0.1, *(z.real for z in _roundings(case.gamma))))
    centres = (0, case.radius, 1, -1, 2, *_roundings(case.centre * case.radius))
    yield from (replace(case, centre=a0 / case.radius) for a0 in centres)


def _other_maps(case: Candidate) -> Iterator[Candidate]:
    b, radius = dict(case.terms), case.radius
    yield case.with_terms({})
    for k, share in product(range(1, 4), (0.3, 0.6, 0.9)):
        yield case.with_terms({k: rounded(share / k * radius ** (k + 1), 1) / radius ** (k + 1)})
    for k, c in case.terms:
        rest, unit = {j: d for j, d in b.items() if j != k}, radius ** (k + 1)
        yield from (case.with_terms(rest).scaled_terms(factor) for factor in (1, 1.3))
        yield case.with_terms({j: d for j, d in b.items() if j <= k})
        yield from (case.with_terms({k: a / unit}) for a in (c * unit, rounded(abs(c) * unit, 1)))
        yield from (case.with_terms(rest | {k: a / unit}) for a in _roundings(c * unit))
        for angle in range(k + 1):  # turn the shape until this term is real
            turn = cmath.exp(1j * (math.pi * angle - cmath.phase(c)) / (k + 1))
            yield replace(case.with_terms((j, d * turn ** (j + 1)) for j, d in case.terms), centre=case.centre * turn)
    for part in (lambda z: z.real, abs, lambda z: -abs(z)):
        yield replace(case.with_terms((k, part(c)) for k, c in case.terms), centre=part(case.centre))
    for digits in (1, 2):
        yield case.with_terms((k, rounded(c * radius ** (k + 1), digits) / radius ** (k + 1)) for k, c in case.terms)


def _other_polygons(case: Candidate) -> Iterator[Candidate]:
    z, plain = case.corners, Candidate(case.lam)
    yield from (replace(plain, vertices=vertices) for vertices in _PLAIN_POLYGONS)
    yield from (replace(case, vertices=case.vertices[:k] + case.vertices[k + 1 :]) for k in range(len(z)) if len(z) > 3)
    for digits in (1, 2, 3):
        yield replace(plain, vertices=tuple(rounded(v, digits, case.radius) for v in z))
        yield replace(plain, vertices=tuple(rounded((v - z[0]) / (z[1] - z[0]), digits, 1) for v in z))
    try:
        psi = numeric_map(DOUBLE, read_shape(case.shape_text), MOST_DEGREE + 1, DIGITS)[0]
    except (InputError, NoAnswer):
        return
    smooth = replace(plain, gamma=psi.gamma.real, centre=complex(psi.a0 / psi.gamma))
    for degree, damping in product((1, 2, 3, 5, 8, MOST_DEGREE), (1, 0.9)):  # its own map, cut short
        yield smooth.with_terms((k, rounded(psi.unit[k] * damping**k, 3, 1)) for k in range(1, degree + 1))


class _Shrinker:
    def __init__(self, prober: Prober, most: float, budget: float) -> None:
        """It keeps the margin at or below `most`."""
        self.prober, self.most, self.budget, self.work = prober, most, budget, 0.0

    def _shorter(self, case: Candidate) -> list[Candidate]:
        given, others = self.prober.target.given, list[Candidate]()
        if given.lam is None:
            others += _other_contrasts(case)
        if given.shape is None:
            others += [*_other_places(case), *(_other_polygons if case.vertices else _other_maps)(case)]
        shorter = (other for other in others if other.gamma > 0 and length(other) < length(case) - 1e-9)
        return sorted(shorter, key=lambda other: (length(other), other.shape_text, other.lam))

    def _serves(self, case: Candidate) -> bool:
        if self.work > self.budget or not case.is_admissible:
            return False
        self.work += self.prober(case).work if self.prober.is_new(case) else 0
        return self.prober(case).margin <= self.most

    def shortened(self, probe: Probe) -> Probe:
        """Take the shortest change that keeps the margin, until there is none."""
        while True:
            shorter = next(filter(self._serves, self._shorter(probe.candidate)), None)
            if shorter is None:
                return probe
            probe = self.prober(shorter)

    def deepened(self, probe: Probe, rng: np.random.Generator) -> Probe:
        """A case that fails by more, which leaves room for rounding its numbers."""
        score, stop = Score(probe.margins.index(probe.margin)), min(self.work + _WORK_OF_A_DESCENT, self.budget)
        for other in descend(self.prober, probe, score, rng):
            probe = min(probe, other, key=score)
            self.work += other.work
            if self.work > stop:
                break
        return probe


def shrink(prober: Prober, failure: Probe, budget: float, rng: np.random.Generator) -> Probe:
    shrinker = _Shrinker(prober, max(-_VISIBLE, failure.margin / 10), budget)
    best = shrinker.shortened(failure)
    while length(best.candidate) > _SHORT_ENOUGH and shrinker.work < budget:
        before = shrinker.work
        best = min(best, shrinker.shortened(shrinker.deepened(best, rng)), key=lambda probe: length(probe.candidate))
        if shrinker.work == before:
            break
    return best


def tidied(prober: Prober, tightest: Probe, budget: float) -> Probe:
    """A shorter case that holds by no more than this one, to two digits; or one that fails."""
    return _Shrinker(prober, 1.01 * tightest.margin, budget).shortened(tightest)
