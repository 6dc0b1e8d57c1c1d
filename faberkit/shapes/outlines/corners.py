"""The corners of an outline: where it turns far more than its two arms bend, and more than its scatter could make it.

The constants are empirical. tests/shapes/test_outlines.py holds the outlines that they must tell apart.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from faberkit.arithmetic import Array
from faberkit.shapes.geometry import distances
from faberkit.shapes.outlines.scatter import turns

_FAINTEST = math.radians(3)
_BENDS = 2  # a corner turns by more than so many times the bend of its arms,
_DEVIATIONS = 12  # and so many deviations over a chord: about four times what noise makes of the angle
_WIDEST = 3  # steps between the points over which a corner may be spread
_STEEP, _REVERSING = math.radians(30), math.radians(100)  # turns that are corners beside a long side, and anywhere
_LONG, _LONG_AMONG_MOST = 4, 3  # a long side is so many times the median step, and the ninth decile
_SURE = 3  # times what a corner needs
_TIP_STEPS = 1.5  # the way round a tip that the points passed by is at most so many of their steps
_MINOR = 0.1  # of the largest turn in a blunt end: less is no corner
_ARM_MISFIT = 1.3  # deviations
_ARM_POINTS = 6  # an arm that fits so many points knows its corner better than one point does


@dataclass(frozen=True)
class Corner:
    """One side ends with the point `last`, and the next begins with `first`. Points between them belong to neither."""

    z: complex
    last: int
    first: int
    is_sure: bool = True  # if not, a fit without it is tried too


class _Span(NamedTuple):
    """The points over which a corner is spread, and the stride at which it shows."""

    start: int
    end: int
    stride: int
    is_sure: bool


def find_corners(z: Array, deviation: float, tolerance: float = math.inf) -> list[Corner]:
    """In order. A corner that lies between points is put where its arms meet, if the tolerance allows."""
    n, spans, angles = len(z), _spans(z, deviation), np.abs(turns(z))
    corners = []
    for k, (last, first, stride, is_sure) in enumerate(spans):
        behind = z[(last - np.arange((last - spans[k - 1].end - 1) % n + 2)) % n]
        ahead = z[(first + np.arange((spans[(k + 1) % len(spans)].start - first - 1) % n + 2)) % n]
        between = z[np.arange(last, first + 1) % n]
        tip = _tip(behind, ahead, between, stride, deviation, tolerance)
        if tip is not None:
            corners.append(Corner(tip, last, first, is_sure))
            continue
        places = np.arange(last, first + 1)
        own = angles[places % n]
        if stride == 1 and is_sure:  # perhaps a blunt end, as an airfoil's
            places = places[own >= _MINOR * own.max()]
        else:
            places = places[[int(own.argmax()) if stride == 1 else len(places) // 2]]
        corners += [Corner(z[j % n], j, j, is_sure) for j in places.tolist()]
    return corners


def _spans(z: Array, deviation: float) -> list[_Span]:
    n, found = len(z), []
    stride, blind = 1, np.full(len(z), np.inf)  # the turn that noise could hide at the stride before
    while stride == 1 or 12 * stride < n:
        widths = range(_WIDEST + 1) if stride == 1 else (stride // 2,)
        for width in widths:
            kink, bend, noise = _kinks(z, stride, width, deviation)
            clarity = kink / (_BENDS * bend + noise + _FAINTEST)
            # A turn that a finer stride could see, and took for no corner, is a bend.
            for k in np.flatnonzero((clarity > 1) & (kink < _BENDS * blind)):
                # Of the spans over one corner, the best has clean arms, and is no wider than that takes.
                rank = -kink[k] / ((bend[k] + noise[k] / 4 + 1e-9) * 2**width) if stride == 1 else -kink[k]
                found.append((stride, rank, int(k), int(k) + width, bool(clarity[k] > _SURE)))
        stride, blind = 2 * stride, noise + _FAINTEST * (noise > _FAINTEST / 2)
    taken, spans = np.zeros(n, bool), []
    for stride, _, start, end, is_sure in [(1, 0, k, k, True) for k in _plain_corners(z, deviation)] + sorted(found):
        reach = 0 if start == end else stride
        spare = stride // 2  # of points that may lie on either arm
        if not taken[np.arange(start - reach, end + reach + 1) % n].any():
            taken[np.arange(start - reach, end + reach + 1) % n] = True
            spans.append(_Span(start - spare, end + spare, stride, is_sure))
    return _joined(sorted(spans), n)


def _joined(spans: list[_Span], n: int) -> list[_Span]:
    """A contour is less exact in the cell of a corner. A doubtful kink there is part of the sure one beside it."""
    for k, before in enumerate(spans[:-1] if len(spans) < 3 else spans):
        after = spans[(k + 1) % len(spans)]
        gap = (after.start - before.end) % n
        if gap <= _WIDEST and before.is_sure != after.is_sure:
            both = _Span(before.start, before.end + gap + after.end - after.start, before.stride, True)
            return _joined(sorted([span for span in spans if span not in (before, after)] + [both]), n)
    return spans


def _kinks(z: Array, stride: int, width: int, deviation: float) -> tuple[Array, Array, Array]:
    """From each point to that `width` further: the turn that the arms do not explain, their bend, and the noise."""
    at = [np.roll(z, -k) for k in (-2 * stride, -stride, 0, width, width + stride, width + 2 * stride)]
    chords = np.diff(at, axis=0)
    lengths = np.abs(chords) + 1e-300

    def turn(j: int, k: int) -> Array:
        return np.angle(chords[k] * chords[j].conj())

    bends = np.array([turn(0, 1), turn(3, 4)])
    carried = bends * (lengths[[1, 3]] + lengths[2]) / (lengths[[1, 3]] + lengths[[0, 4]])  # as on two circles
    bend = np.maximum(np.abs(bends), np.abs(carried)).max(axis=0)
    noise = _DEVIATIONS * deviation / lengths[[0, 1, 3, 4]].min(axis=0)
    return np.abs(turn(1, 3) - carried.sum(axis=0)), bend, noise


def _plain_corners(z: Array, deviation: float) -> list[int]:
    """The ends of straight sides that have no points along them, and so no arms."""
    after = np.abs(np.roll(z, -1) - z)
    before, angles = np.roll(after, 1), np.abs(turns(z))
    clear = angles - _DEVIATIONS * deviation / (np.minimum(before, after) + 1e-300)
    is_long = after > max(_LONG * np.median(after), _LONG_AMONG_MOST * np.quantile(after, 0.9))
    # A curve turns more at the ends of a long step than at their neighbours. A side that touches two arcs turns less.
    touches = (angles < 0.75 * np.roll(clear, 1)) & (np.roll(angles, -1) < 0.75 * np.roll(clear, -2))
    is_side = is_long & touches
    steep = (is_long | np.roll(is_long, 1)) & (clear > _STEEP)
    alone = (clear > _REVERSING) & (np.maximum(np.roll(angles, 1), np.roll(angles, -1)) > _REVERSING)
    return np.flatnonzero(steep | alone | is_side | np.roll(is_side, 1)).tolist()


def _tip(
    behind: Array, ahead: Array, between: Array, stride: int, deviation: float, tolerance: float
) -> complex | None:
    """Where two arms meet. Each is listed from the corner outwards."""
    is_exact = len(between) == 1
    if is_exact:
        behind, ahead = behind[1:], ahead[1:]
        if min(len(behind), len(ahead)) < _ARM_POINTS:
            return None
    arms, tip = [_Arm(points, stride, deviation) for points in (behind, ahead)], between.mean()
    for _ in range(4):  # Newton's method
        (p, u), (q, v) = (arm.tangent(tip) for arm in arms)
        sine = (v / u).imag
        if abs(sine) < _FAINTEST / 2:
            return None
        tip = p + u * ((p - q) / v).imag / sine
    if is_exact and min(arm.fitted for arm in arms) < _ARM_POINTS:
        return None
    step = max(np.abs(np.diff(points[: stride + 1 : stride])).max(initial=0) for points in (behind, ahead))
    path = np.array([between[0], tip, between[-1]])
    room = _TIP_STEPS * max(step, abs(between[-1] - between[0])) + _DEVIATIONS * deviation
    is_near = np.abs(np.diff(path)).sum() < room
    return complex(tip) if is_near and distances(between, path[:2], path[1:]).min(axis=1).max() < tolerance else None


class _Arm:
    """A line through all the points of a side; or else a parabola through as many of the first as it fits."""

    def __init__(self, points: Array, stride: int, deviation: float) -> None:
        self.origin = points[0]
        self.direction, self.graph, misfit = self._fit(points, 1)
        self.fitted, count = len(points), max(3, 2 * stride)
        if misfit > _ARM_MISFIT * deviation and len(points) > 2:
            self.direction, self.graph, _ = self._fit(points[:count], 2)
            self.fitted = 0
            while count < len(points):
                count *= 2
                direction, graph, misfit = self._fit(points[:count], 2)
                if misfit > _ARM_MISFIT * deviation:
                    break
                self.direction, self.graph, self.fitted = direction, graph, min(count, len(points))

    def _fit(self, points: Array, degree: int) -> tuple[complex, Polynomial, float]:
        direction = np.exp(1j * np.angle(points[len(points) // 2 :].mean() - self.origin))
        local = (points - self.origin) / direction
        graph = Polynomial.fit(local.real, local.imag, degree, full=True)[0]  # which never warns of its rank
        return direction, graph, math.sqrt(np.mean((graph(local.real) - local.imag) ** 2))

    def tangent(self, near: complex) -> tuple[complex, complex]:
        """A point, and the unit direction there."""
        x = ((near - self.origin) / self.direction).real
        slope = math.atan(self.graph.deriv()(x))
        return self.origin + self.direction * (x + 1j * self.graph(x)), self.direction * np.exp(1j * slope)
