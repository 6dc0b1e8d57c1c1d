"""How much of a formula lies beyond a given Fourier mode. No sample is trusted: this sees between the nodes.

If a periodic f is analytic on the strip |Im t| ≤ a, and |f| ≤ M there, then a trigonometric polynomial of degree
below n is within (8/π) M exp(−an) of it on the real line (Akhiezer). That holds at a = 0 too, for any bounded f. Each
term of the formula takes the strip that suits it best, and M comes from interval arithmetic on rectangles that cover
the strip. A panel of a piece is the same case, in the variable of its Chebyshev series.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.shapes.enclosure import Enclosures, Terms
from faberkit.shapes.expression import Expression, evaluate

_LOG10 = math.log(10)
_AKHIEZER = math.log10(8 / math.pi)
_WHOLE_PLANE = 1e9  # a strip on which half a mode outweighs any coefficient, and any number of digits

# These make a bound sharper or quicker. It holds whatever they are.
_WIDTHS = np.append(0, 2.0 ** np.arange(-11, 7.5, 0.5))  # of the strips at the start; 4096 modes can use no thinner
_ACROSS = 4  # rectangles along the period at the start, and the parts into which a side is cut
_SLACK = 1.08  # a bound is sharp enough that asks for so many times the modes that values at points show
_FINEST, _NARROWEST = 1 / 24, 1e-11  # sides that are not cut: relative to the height, and absolute
_ROUNDS = 24
_WORK = 600_000  # rectangles times the parts of the formula, in all the rounds: about a second


@dataclass(frozen=True)
class Tail:
    """At [j, k], `bounds` has the log10 of a bound for term j on the strip of half-width `widths[k]`."""

    widths: Array
    bounds: Array

    def __call__(self, n: float) -> float:
        """log10 of the distance to the trigonometric polynomials of degree below n."""
        return float(log_sum(-math.inf, *self.by_strip(n).min(axis=1)))

    def by_strip(self, n: float) -> Array:
        return self.bounds - self.widths * (n / _LOG10) + _AKHIEZER

    def modes(self, digits: float) -> float:
        """An n at which the tail is below 10^−digits, and nearly the least. It may be infinite."""
        excess = self.by_strip(0) + digits + math.log10(max(len(self.bounds), 1))
        with np.errstate(all="ignore"):
            return float(np.ceil(np.where(excess > 0, excess * _LOG10 / self.widths, 0).min(axis=1).max(initial=1)))

    @classmethod
    def of_series(cls, modes: Array, sizes: Array) -> "Tail":
        """Of a finite Fourier series, from the moduli of its coefficients."""
        widths = np.append(0, np.geomspace(_WIDTHS[1], _WIDTHS[-1], 8 * len(_WIDTHS)))
        return cls(widths, log_sum(*(log10(sizes)[:, None] + np.abs(modes)[:, None] * widths / _LOG10))[None])

    @classmethod
    def of_degree(cls, degree: int) -> "Tail":
        """Of a trigonometric polynomial in its frame: the whole of it up to its degree, and then nothing."""
        return cls(np.array([0, _WHOLE_PLANE]), np.array([[1, (degree + 0.5) * _WHOLE_PLANE / _LOG10]]))

    def scaled(self, log_factor: float) -> "Tail":
        return Tail(self.widths, self.bounds + log_factor)


NO_TAIL = Tail(np.zeros(1), np.zeros((0, 1)))


@dataclass(frozen=True)
class _Cover:
    """Rectangles x × y over the upper half of the strips, and what a formula's terms are on each and its mirror."""

    x: Array
    y: Array
    bounds: Array  # log10, a row for each term
    samples: Array  # the same at one point of each rectangle: what no refinement can get below

    @property
    def levels(self) -> Array:
        """A rectangle counts for the strips wider than this. Those on the real line count for all."""
        return np.where(self.y[1] > 0, self.y[0], -1)

    @property
    def can_be_cut(self) -> Array:
        longest = np.maximum(self.x[1] - self.x[0], self.y[1] - self.y[0])
        return longest > np.maximum(self.y[1] * _FINEST, _NARROWEST)

    def tail(self, bounds: Array) -> Tail:
        order = np.argsort(self.levels)
        widths = np.append(np.unique(self.y[0]), _WIDTHS[-1])
        last = np.searchsorted(self.levels[order], widths) - 1
        return Tail(widths, np.maximum.accumulate(bounds[:, order], axis=1)[:, last])


def _cover(formulas: tuple[Expression, ...], precision: int, x: Array, y: Array) -> _Cover:
    count, middle, top = x.shape[1], x.mean(axis=0), y[1]
    xs, ys = np.hstack([x, [middle, middle]]), np.hstack([y, [top, top]])
    rows = [np.zeros((0, 4 * count))]
    with np.errstate(all="ignore"):
        ar = Enclosures(precision, np.hstack([xs, xs[:, ::-1]]), np.hstack([ys, -ys[::-1, ::-1]]))
        for formula in formulas:
            value = evaluate(formula, ar, {"t": ar.t})
            for box in value.boxes if isinstance(value, Terms) else ():
                usable = np.full(4 * count, box.analytic)
                usable[ar.on_line] = True
                rows.append(np.where(usable, box.log_abs[1] / _LOG10, np.inf)[None])
    both = np.vstack(rows)
    both = np.maximum(both, both[:, ::-1])
    return _Cover(x, y, both[:, :count], both[:, count : 2 * count])


@lru_cache(maxsize=64)
def _first_cover(formulas: tuple[Expression, ...], precision: int) -> _Cover:
    edges = np.linspace(0, np.nextafter(2 * np.pi, 7), _ACROSS + 1)
    layers = np.array([np.append(0, _WIDTHS[:-1]), _WIDTHS])  # the first is the real line
    return _cover(formulas, precision, np.tile([edges[:-1], edges[1:]], len(_WIDTHS)), np.repeat(layers, _ACROSS, 1))


def _cut(x: Array, y: Array) -> list[Array]:
    """The parts of one rectangle. A side much shorter than the other stays whole."""
    longest = max(x[1] - x[0], y[1] - y[0])
    xs, ys = (np.linspace(a, b, _ACROSS + 1 if 2 * (b - a) > longest else 2) for a, b in (x, y))
    return [np.array([*xs[j : j + 2], *ys[k : k + 2]]) for j in range(len(xs) - 1) for k in range(len(ys) - 1)]


def _loose(cover: _Cover, digits: float, enough: int, most: int) -> Array:
    """The rectangles whose bounds ask for more modes than the samples do, from the real line outwards."""
    proved = cover.tail(cover.bounds)
    if proved.modes(digits) <= enough:
        return np.zeros(0, int)
    hoped = cover.tail(np.where(cover.can_be_cut, np.minimum(cover.samples, cover.bounds), cover.bounds))
    n, loose = min(max(_SLACK * hoped.modes(digits), enough), most), np.zeros(cover.x.shape[1], bool)
    for bounds, reached, hopes in zip(cover.bounds, proved.by_strip(n), hoped.by_strip(n), strict=True):
        allowed = max(-digits - math.log10(len(cover.bounds)), hopes.min() + 1)
        if reached.min() > allowed:
            width = hoped.widths[np.argmax(hopes <= allowed - 0.5)]
            loose |= (cover.levels < width) & (bounds - width * n / _LOG10 + _AKHIEZER > allowed)
    found = np.flatnonzero(loose & cover.can_be_cut)
    return found[np.argsort(cover.levels[found], kind="stable")]


def _parts(formula: Expression) -> Any:
    return formula.fold(lambda leaf: 0, lambda node, args: sum(args) + len(args))


def bound_tail(formulas: tuple[Expression, ...], digits: float, enough: int, most: int, precision: int) -> Tail:
    """The tail of all these formulas in t together, on [0, 2π]. Their constants are computed to `precision` digits.

    The bound holds at every n. It is sharpened until it reaches 10^−digits at n = `enough`, or is as good as it can
    be between that and `most`.

    >>> from faberkit.shapes.parser import parse
    >>> tail = bound_tail((parse("exp(i*t) + 1e-20*cos(50t)", "t"),), 30, 1, 100, 50)
    >>> tail.modes(15), tail.modes(30)
    (2.0, 51.0)
    """
    cover, work = _first_cover(formulas, precision), _WORK / max(sum(map(_parts, formulas)), 1)
    for _ in range(_ROUNDS):
        count = cover.x.shape[1]
        loose = _loose(cover, digits, enough, most)[: max(0, int(work / 2 - count) // _ACROSS**2)]
        if not len(loose):
            break
        parts = np.array([part for k in loose for part in _cut(cover.x[:, k], cover.y[:, k])]).T
        sides = np.hstack([np.delete(np.vstack([cover.x, cover.y]), loose, axis=1), parts])
        cover = _cover(formulas, precision, sides[:2], sides[2:])
        work -= cover.x.shape[1]
    return cover.tail(cover.bounds)
