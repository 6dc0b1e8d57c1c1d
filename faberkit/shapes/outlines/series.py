"""One analytic curve through a run of points, by least squares on their distances from it.

A closed curve is a Fourier series. A side between two corners is their chord, plus a Chebyshev series that vanishes at
both. A spline would not serve, since the solver would meet a corner at each knot. Where a point belongs on the curve is
unknown too: Gauss–Newton steps count its offset along the tangent less and less, and then move it to its foot.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.polynomial import chebyshev

from faberkit.arithmetic import Array
from faberkit.shapes.expression import Expression, name, number, point
from faberkit.shapes.geometry import crossing
from faberkit.shapes.outlines.scatter import Scatter
from faberkit.shapes.piecewise import segment

MOST_MODES, MOST_DEGREE = 128, 64  # on each side of 0 in a closed curve; and of a side

# Empirical. They decide how close a fit comes and how soon; its distance from the points is measured afterwards.
_SEARCHED = 1200  # points at most, while the degree is sought
_SLIDING = (0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10)  # the weight of squared offsets along the curve, by step
_CHEAP = 30  # coefficients, up to which every first guess is followed up
_FREEDOM = 0.7  # unknowns for each point, at most
_PLATEAU = 2.5  # deviations: a misfit below this that has stopped falling is noise
_DETOUR = 1.1  # a fit is at most so much longer than the polygon through the points
_SLOWEST = 0.02  # of its mean speed


@dataclass(frozen=True)
class Series:
    """z(t) on [0, 2π]."""

    coefficients: Array
    ends: tuple[complex, complex] | None = None

    def basis(self, t: Array) -> Array:
        count = len(self.coefficients)
        if self.ends is None:
            waves = np.vander(np.exp(1j * t), count // 2 + 1, increasing=True)
            return np.hstack([waves[:, :0:-1].conj(), waves])
        T = chebyshev.chebvander(t / np.pi - 1, count + 1)
        return T[:, 2:] - T[:, :-2]

    def _chebyshev(self) -> Array:
        """Of a side without its chord."""
        return np.pad(self.coefficients, (2, 0)) - np.pad(self.coefficients, (0, 2))

    def jet(self, t: Array) -> tuple[Array, Array]:
        """z and z′."""
        c = self.coefficients
        if self.ends is None:
            modes = np.arange(len(c)) - len(c) // 2
            z, slope = (self.basis(t) @ np.column_stack([c, 1j * modes * c])).T
            return z, slope
        (start, end), x, series = self.ends, t / np.pi - 1, self._chebyshev()
        z = start + (end - start) * (x + 1) / 2 + chebyshev.chebval(x, series)
        return z, ((end - start) / 2 + chebyshev.chebval(x, chebyshev.chebder(series))) / np.pi

    def steps(self, each: int = 16) -> Array:
        """So many values of t for each coefficient, denser where a polynomial can be quicker."""
        angles = np.linspace(0, 2 * np.pi, each * (len(self.coefficients) + 4))
        return angles if self.ends is None else np.pi * (1 - np.cos(angles / 2))

    def through(self, t: Array, z: Array) -> "Series":
        """The series of this size, and with these ends, that is nearest to z at t."""
        chord = replace(self, coefficients=0 * self.coefficients).jet(t)[0]
        basis = self.basis(t)
        return replace(self, coefficients=_solve(basis.conj().T @ basis, basis.conj().T @ (z - chord)))

    def formula(self, x: Fraction, y: Fraction, scale: Fraction) -> Expression:
        """Of x + iy + scale·z(t)."""

        def placed(z: complex) -> Expression:
            return point(x + scale * _short(z.real), y + scale * _short(z.imag))

        def constant(z: complex, factor: Fraction = Fraction(1)) -> Expression:
            return point(factor * _short(z.real), factor * _short(z.imag))

        if self.ends is None:
            terms = []
            for k, c in enumerate(self.coefficients, -(len(self.coefficients) // 2)):
                wave = Expression("exp", (Expression("*", (name("i"), number(k), name("t"))),))
                terms.append(Expression("*", (constant(c, scale), wave)) if k else placed(c))
            return Expression("+", tuple(terms))
        chord = segment(placed(self.ends[0]), placed(self.ends[1]))
        rest = chebyshev.chebtrim(chebyshev.chebdiv(self._chebyshev(), [-0.5, 0, 0.5])[0], 1e-17)  # over u² − 1
        if not rest.any():
            return chord
        # As a product over its roots, a polynomial cancels no digits, and intervals bound it well.
        twice_u = Expression("/", (Expression("*", (number(2), name("t"))), name("pi")))
        factors = [Expression("+", (twice_u, constant(-2 - 2 * root))) for root in (-1, 1, *chebyshev.chebroots(rest))]
        leading = rest[-1] / (8 if len(rest) > 1 else 4)
        return Expression("+", (chord, Expression("*", (constant(leading, scale), *factors))))


def _short(x: float) -> Fraction:
    return Fraction(repr(float(x)))


def _solve(gram: Array, right: Array) -> Array:
    """Normal equations. The steps that follow win back the digits that they lose."""
    if not len(gram):
        return right
    return np.linalg.solve(gram + (1e-13 * np.trace(gram).real / len(gram) + 1e-300) * np.eye(len(gram)), right)


@dataclass(frozen=True)
class Fit:
    series: Series
    t: Array  # of the foot of each point
    distances: Array

    @property
    def unknowns(self) -> int:
        return 2 * len(self.series.coefficients)

    @property
    def rms(self) -> float:
        return math.sqrt(np.mean(self.distances**2)) if len(self.t) else 0.0


def information(distances: Array, unknowns: int, floor: float) -> float:
    """Schwarz's criterion: the lower, the better. A misfit below `floor` earns nothing."""
    n = len(distances)
    return n * math.log(max((distances**2).sum() / max(n - unknowns, 1), floor**2)) + unknowns * math.log(n)


def fit_series(
    z: Array, ends: tuple[complex, complex] | None, scatter: Scatter, tolerance: float | None, most: float = math.inf
) -> Fit | None:
    """The shortest series within the tolerance; or with none, the last whose terms still pay for themselves.

    It has at most `most` unknowns. If none is within the tolerance, the best is returned all the same.
    """
    if not len(z):
        return Fit(Series(np.zeros(0, complex), ends), np.zeros(0), np.zeros(0))
    starts, length = _first_guesses(z, ends, scatter.stride)
    few = np.unique(np.linspace(0, len(z) - 1, _SEARCHED).astype(int))
    best, last, least, idle = None, None, math.inf, 0
    for count in _sizes(ends is None, min(most, _FREEDOM * len(few))):
        blank = Series(np.zeros(count, complex), ends)
        guesses = [t[few] for t in starts]
        if last and count > _CHEAP:  # of the fresh starts, only the likelier
            misfits = [np.abs(blank.through(t, z[few]).jet(t)[0] - z[few]).sum() for t in guesses]
            guesses = [guesses[int(np.argmin(misfits))]]
        guesses += [last.t] if last else []
        fits = [fit for t in guesses if (fit := _fitted(blank, t, z[few])) and _is_tame(fit.series, length)]
        if not fits:
            continue
        last = min(fits, key=lambda fit: fit.rms)
        if tolerance is not None and last.distances.max() <= tolerance:
            whole = _on_all(last, few, z, starts[0], length)
            if whole.distances.max() <= tolerance:
                return whole
        score, idle = information(last.distances, last.unknowns, scatter.rounding), idle + 1
        if score < least:
            best, least, idle = last, score, 0
        if tolerance is None and best and idle >= 2 and best.rms < _PLATEAU * scatter.total:
            break
    return _on_all(best, few, z, starts[0], length) if best else None


def _sizes(is_closed: bool, unknowns: float) -> Iterator[int]:
    """Numbers of coefficients, growing by a third. The first is always tried."""
    k = int(is_closed)
    while True:
        yield 2 * k + 1 if is_closed else k
        k += max(1, k // 3)
        if k > (MOST_MODES if is_closed else MOST_DEGREE) or 2 * (2 * k + 1 if is_closed else k) > unknowns:
            return


def _first_guesses(z: Array, ends: tuple[complex, complex] | None, stride: int) -> tuple[list[Array], float]:
    """Values of t by the length of the chords, and at equal steps; and that length."""
    path = np.append(z, z[0]) if ends is None else np.concatenate([ends[:1], z, ends[1:]])
    knots = np.append(np.arange(0, len(path) - 1, stride), len(path) - 1)
    chords = np.abs(np.diff(path[knots]))
    by_length = np.interp(np.arange(len(path)), knots, np.append(0, np.cumsum(chords)))
    steps = np.ones(len(path) - 1)
    if ends is None:  # as in t = 0:0.01:2π, the last step may be short
        steps[-1] = min(1, 2 * abs(z[-1] - z[0]) / (abs(z[1] - z[0]) + abs(z[-1] - z[-2])))
    inner = slice(0 if ends is None else 1, -1)
    return [2 * np.pi * s[inner] / s[-1] for s in (by_length, np.append(0, np.cumsum(steps)))], chords.sum()


def _fitted(blank: Series, t: Array, z: Array, weights: tuple[float, ...] = _SLIDING) -> Fit | None:
    try:
        best = at_feet(blank.through(t, z), t, z)
        for weight in weights if len(blank.coefficients) else ():
            series, (on_curve, slope) = best.series, best.series.jet(best.t)
            turned = np.exp(-1j * np.angle(slope))
            basis, offsets = series.basis(best.t) * turned[:, None], (z - on_curve) * turned
            # With Im² + weight·Re² = (1 + weight)/2·|·|² − (1 − weight)/2·Re(·²), two complex products serve.
            H, S = (1 + weight) * basis.conj().T @ basis, (1 - weight) * basis.T @ basis
            gram = np.block([[H.real - S.real, S.imag - H.imag], [H.imag + S.imag, H.real + S.real]]) / 2
            right = basis.conj().T @ (weight * offsets.real + 1j * offsets.imag)
            real, imag = np.split(_solve(gram, np.append(right.real, right.imag)), 2)
            fit = at_feet(replace(series, coefficients=series.coefficients + real + 1j * imag), best.t, z)
            if not fit.rms < 0.98 * best.rms:
                return min(best, fit, key=lambda fit: fit.rms)
            best = fit
    except np.linalg.LinAlgError:
        return None
    return best


def at_feet(series: Series, t: Array, z: Array) -> Fit:
    reach = np.pi / (len(series.coefficients) + 1)
    for _ in range(2):
        on_curve, slope = series.jet(t)
        t = t + np.clip(((z - on_curve) * slope.conj()).real / (np.abs(slope) ** 2 + 1e-300), -reach, reach)
        t = t if series.ends is None else np.clip(t, 0, 2 * np.pi)
    return Fit(series, t, np.abs(z - series.jet(t)[0]))


def _on_all(fit: Fit, few: Array, z: Array, by_length: Array, length: float) -> Fit:
    if len(few) == len(z):
        return fit
    t = np.interp(by_length, by_length[few], fit.t)
    kept = at_feet(fit.series, at_feet(fit.series, t, z).t, z)
    refitted = _fitted(fit.series, kept.t, z, _SLIDING[1:3])
    return refitted if refitted and refitted.rms < kept.rms and _is_tame(refitted.series, length) else kept


def _is_tame(series: Series, length: float) -> bool:
    """Whether it makes no detour or loop between the points, and comes nowhere near a cusp."""
    z, slope = series.jet(series.steps(8))
    speed = np.abs(slope)
    is_short = np.abs(np.diff(z)).sum() < _DETOUR * length
    is_regular = speed.min() > _SLOWEST * speed.mean() and (slope[1:] / slope[:-1]).real.min() > 0
    return bool(is_short and is_regular and (series.ends is not None or crossing(z[:-1]) is None))
