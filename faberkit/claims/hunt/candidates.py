"""A point of the search: a shape and a contrast in a few floats, and their spelling in short decimals."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from faberkit.arithmetic import Array
from faberkit.shapes import geometry

DIGITS = 4  # of each number in a spelling, which is what is solved
MOST_DEGREE = 12
# Past these a trial tells little. Inclusions much farther off are centred before they are checked, and a larger λ
# leaves float64 no digits. A zero of Ψ′ at 0.98 γ already takes 600 nodes.
MOST_OFFSET, MOST_SCALE, MOST_CONTRAST, MOST_CRITICAL = 2.5, 30, 1000, 0.98
_SHARPEST = math.radians(12)  # of a polygon's corners
_NARROWEST = 0.04  # from a vertex to another side, relative to the polygon's size
_OUTLINE = 256  # points at which a map's boundary is tested for crossings


def decimal_text(x: float, digits: int = DIGITS) -> str:
    return format(Decimal(f"{x + 0.0:.{digits}g}"), "f")


def rounded(z: complex, digits: int = DIGITS, size: float | None = None) -> complex:
    """Both parts to the same place: that of so many digits of the modulus, or of `size`."""
    size = size or abs(z)
    places = digits - 1 - math.floor(math.log10(size)) if size else 0
    return complex(round(float(z.real), places), round(float(z.imag), places))


def _term_text(k: int, a: complex) -> str:
    """Such as " - 0.2i/w^3"."""
    power = "" if k == 0 else "/w" if k == 1 else f"/w^{k}"
    real, imag = (decimal_text(abs(part), DIGITS + 1) for part in (a.real, a.imag))
    if a.real and a.imag:
        both = f"{real} {'+' if a.real * a.imag > 0 else '-'} {imag}i"
        return (
            f" {'+' if a.real > 0 else '-'} ({both}){power}"
            if k
            else _term_text(0, a.real) + _term_text(0, a.imag * 1j)
        )
    return f" {'+' if a.real + a.imag > 0 else '-'} {real if a.real else imag + 'i'}{power}"


@dataclass(frozen=True)
class Candidate:
    """The shape γ(centre + S), where S is the image of the unit circle under w + Σ b_k/w^k, or a polygon."""

    lam: float = 1
    terms: tuple[tuple[int, complex], ...] = ()  # k ≥ 1 and b_k
    vertices: tuple[complex, ...] = ()
    centre: complex = 0
    gamma: float = 1

    def with_terms(self, b: Mapping[int, complex] | Iterable[tuple[int, complex]]) -> "Candidate":
        return replace(self, terms=tuple((k, complex(c)) for k, c in sorted(dict(b).items()) if c), vertices=())

    def scaled_terms(self, factor: complex) -> "Candidate":
        return self.with_terms((k, factor * c) for k, c in self.terms)

    @property
    def degree(self) -> int:
        return max((k for k, _ in self.terms), default=0)

    @property
    def amplitude(self) -> float:
        """How far a map is from the disk: below 1, by the area theorem."""
        return math.sqrt(sum(k * abs(c) ** 2 for k, c in self.terms))

    @property
    def radius(self) -> float:
        """γ, as it is spelled."""
        return float(decimal_text(self.gamma))

    @cached_property
    def coefficients(self) -> dict[int, complex]:
        """The nonzero a_k, as they are spelled."""
        return {k: rounded(c * self.radius ** (k + 1)) for k, c in ((0, self.centre), *self.terms) if c}

    @property
    def corners(self) -> list[complex]:
        """A polygon's vertices in the plane, as they are spelled."""
        return [rounded(self.radius * (self.centre + v), size=self.radius) for v in self.vertices]

    @cached_property
    def shape_text(self) -> str:
        """
        >>> Candidate(terms=((1, 0.05 - 0.025j), (3, -0.01)), centre=0.25j, gamma=2).shape_text
        'w + 0.5i + (0.2 - 0.1i)/w - 0.16/w^3, gamma 2'
        """
        if self.vertices:
            pairs = (",".join(decimal_text(part, DIGITS + 2) for part in (z.real, z.imag)) for z in self.corners)
            return "polygon " + " ".join(pairs)
        formula = "w" + "".join(_term_text(k, a) for k, a in self.coefficients.items())
        return formula if self.radius == 1 else f"{formula}, gamma {decimal_text(self.gamma)}"

    @property
    def lam_text(self) -> str:
        return decimal_text(self.lam)

    @property
    def is_admissible(self) -> bool:
        """A quick test, in float64. The reader of shapes has the last word on any case that is reported."""
        if not (0.5 <= abs(self.lam) <= MOST_CONTRAST and 1 / MOST_SCALE <= self.gamma <= MOST_SCALE):
            return False
        if abs(self.centre) > MOST_OFFSET:
            return False
        return _is_fair_polygon(np.array(self.vertices)) if self.vertices else self._is_univalent()

    def _is_univalent(self) -> bool:
        if sum(k * abs(c) / MOST_CRITICAL ** (k + 1) for k, c in self.terms) <= 1:
            return True
        if self.amplitude >= 1:
            return False
        b = np.zeros(self.degree + 1, dtype=complex)
        b[[k for k, _ in self.terms]] = [c for _, c in self.terms]
        if np.abs(np.roots([1, *(-np.arange(len(b)) * b)])).max() > MOST_CRITICAL:
            return False
        w = np.exp(2j * np.pi * (np.arange(_OUTLINE) + 0.3) / _OUTLINE)  # off the axes, where crossings often lie
        return geometry.crossing(w + np.polyval(b[::-1], 1 / w)) is None


def _is_fair_polygon(z: Array) -> bool:
    """Simple, anticlockwise, and with no corner or gap that would make a trial long."""
    after, n = np.roll(z, -1), len(z)
    gaps = geometry.distances(z, z, after) / np.abs(z - z.mean()).max()
    gaps[np.arange(n), np.arange(n)] = gaps[np.arange(n), np.arange(n) - 1] = np.inf
    if n < 3 or not gaps.min() > _NARROWEST:
        return False
    turns = np.angle((after - z) / (z - np.roll(z, 1)))
    return bool(np.abs(turns).max() < np.pi - _SHARPEST and turns.sum() > np.pi and geometry.crossing(z) is None)
