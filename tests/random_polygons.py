"""Seeded random polygons, for the tests and the study of `recover --method polygon`."""

from fractions import Fraction
from typing import NamedTuple

import mpmath
import numpy as np

from faberkit.inverse.polygons.outlines import turns
from faberkit.shapes import geometry

CONTRASTS = ("1/2", "-1/2", "0.51", "-0.55", "0.75", "-1", "1.5", "-4.5", "30", "-1000")


class Case(NamedTuple):
    """The polygon place + size · unit, whose `unit` vertices have three decimals."""

    unit: np.ndarray
    size: Fraction
    place: tuple[Fraction, Fraction]
    lam: Fraction

    @property
    def pairs(self):
        parts = np.rint(1000 * self.unit.view(float)).astype(int).reshape(-1, 2).tolist()
        return [[c + self.size * Fraction(x, 1000) for c, x in zip(self.place, xy, strict=True)] for xy in parts]

    @property
    def shape(self):
        return "polygon " + " ".join(f"{x},{y}" for x, y in self.pairs)

    @property
    def is_convex(self):
        return bool(turns(self.unit).min() > 0)

    def misses(self, vertices):
        """How far each recovered vertex is from its true one, in the cyclic order that matches best."""
        with mpmath.workdps(60):
            true = [mpmath.mpc(*(mpmath.mpf(x.numerator) / x.denominator for x in xy)) for xy in self.pairs]
            shifts = [true[k:] + true[:k] for k in range(len(true))]
            gaps = [[float(abs(v - t)) for v, t in zip(vertices, shift, strict=True)] for shift in shifts]
        return np.array(min(gaps, key=max))


def _untangled(z):
    """Reversing the stretch between two edges that cross shortens the path, so this ends at a simple polygon."""
    pairs = [(i, j) for i in range(len(z)) for j in range(i + 2, len(z) - (i == 0))]
    while geometry.crossing(z) is not None:
        for i, j in pairs:
            a, b, c, d = z[i], z[i + 1], z[j], z[(j + 1) % len(z)]
            sides = geometry.cross(b - a, c - a) * geometry.cross(b - a, d - a)
            if sides < 0 and geometry.cross(d - c, a - c) * geometry.cross(d - c, b - c) < 0:
                z[i + 1 : j + 1] = z[i + 1 : j + 1][::-1].copy()
    return z if turns(z).sum() > 0 else z[::-1]


def _is_fair(z):
    """Corners from 15° to 345°, none within 5° of flat; sides and gaps of a tenth of the radius or more."""
    k, degrees = np.arange(len(z)), np.degrees(np.abs(turns(z)))
    gaps = geometry.distances(z, z, np.roll(z, -1))
    gaps[k, k] = gaps[k, k - 1] = np.inf
    return degrees.min() > 5 and degrees.max() < 165 and gaps.min() > 0.1


def random_polygon(rng, count, kind):
    """0: on an ellipse, so convex. 1: star-shaped. 2: through random points, so often with pockets."""
    while True:
        circle = np.exp(2j * np.pi * np.sort(rng.random(count)))
        if kind == 0:
            z = (circle.real + 1j * rng.uniform(0.4, 1) * circle.imag) * np.exp(2j * np.pi * rng.random())
        else:
            z = circle * rng.uniform(0.35, 1, count) if kind == 1 else rng.uniform(-1, 1, 2 * count).view(complex)
        z = _untangled(z)
        z = z - geometry.centroid(z)
        z = np.round(z / np.abs(z).max(), 3)
        if _is_fair(z):
            return z


def random_case(seed, most=8):
    """Of 3 to `most` vertices, of a size from 1e-6 to 1e6, and up to 100 radii from the origin."""
    rng = np.random.default_rng(seed)
    unit = random_polygon(rng, int(rng.integers(3, most + 1)), seed % 3)
    size, reach = Fraction(10) ** int(rng.integers(-6, 7)), int(rng.choice([0, 1, 3, 100]))
    x, y = (size * reach * Fraction(int(k), 100) for k in rng.integers(-70, 71, 2))
    return Case(unit, size, (x, y), Fraction(str(rng.choice(CONTRASTS))))
