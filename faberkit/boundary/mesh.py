"""Cutting a curve into panels, on each of which the density is analytic far beyond the panel.

A corner has four panels of its own: a tip on each side, and a neighbour about as long beyond each tip. All
that happens inside the tips is left to `compression`. The constants here are empirical, from
tests/benchmarks/test_forward_speed.py. They set the cost of a digit, and never the count of digits.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Array
from faberkit.errors import NoAnswer
from faberkit.shapes import geometry
from faberkit.shapes.arc import place_text
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Jet
from faberkit.shapes.scene import Interface, Scene

MOST_PARTS = 96  # subpanels, for the near-singular quadrature on one panel
MOST_PANELS = limits.PANEL_NODES // 6
_X = legendre.leggauss(16)[0]
_TO_COEFFICIENTS = np.linalg.inv(legendre.legvander(_X, 15))
_DECAY = 4.0 ** -np.arange(16) + 1e-11  # of the Legendre coefficients of a resolved function, down to their rounding
_SPEED_CHANGE = 0.4  # of z′ along a panel, relative to its mean
_CORNER_RHO, _CENTRE_RHO = 4.2, 2.6  # Bernstein ellipses that hold no corner, and not the inner point
_WIDE_GAP, _GAP_RATIO = 0.5, 2.8  # a gap narrower than so many chords may vary only by this factor along a panel
_NARROWEST_GAP = 0.6 / MOST_PARTS  # in chords: a little over half a subpanel
_SHORTEST = 1e-13  # share of a piece, below which float64 cannot tell a panel's nodes apart


class Panel(NamedTuple):
    """A stretch of one piece, which runs from 0 to 1. The ends of a piece are corners, if there are any."""

    piece: int
    start: Fraction
    end: Fraction
    cornered: bool = True

    @property
    def is_tip(self) -> bool:
        return self.cornered and (self.start == 0 or self.end == 1)


def _ellipses(ends: Array, points: Array) -> Array:
    """The parameter ρ of the Bernstein ellipse, about a chord, on which each point lies."""
    semiaxis = np.abs(points[:, None] - ends).sum(axis=1) / abs(ends[1] - ends[0])
    return semiaxis + np.sqrt(np.abs(semiaxis**2 - 1))


@lru_cache(maxsize=256)
def _sample(curve: Curve, panel: Panel) -> Jet:
    """At the two ends, and at Gauss's nodes between them."""
    start, length = float(panel.start), float(panel.end - panel.start)
    t = 2 * np.pi * (start + length * (np.array([-1, *_X, 1]) + 1) / 2)
    return curve.pieces[panel.piece].in_frame(DOUBLE, t, curve.frame)


@lru_cache(maxsize=20_000)
def _suits(curve: Curve, panel: Panel) -> bool:
    """Whether the panel resolves its own shape, the corners in sight, and any narrow gap that it faces."""
    z = _sample(curve, panel)
    ends, velocity = z.value[[0, -1]], z.first[1:-1] / z.first.mean()
    if not np.abs(velocity - 1).max() < _SPEED_CHANGE:
        return False
    if any((np.abs(_TO_COEFFICIENTS @ f)[1:] > _DECAY[1:]).any() for f in (velocity, 1 / velocity)):
        return False
    if panel.is_tip:  # the clearance of its corner keeps all else away
        return True
    corners = np.array([corner.z for corner in curve.corners])
    if _sees_corner(ends, corners) or _ellipses(ends, np.array([curve.inner_point]))[0] < _CENTRE_RHO:
        return False
    outline, chord = curve.survey.outline, ends[1] - ends[0]
    following = np.roll(outline, -1)
    facing = ((following - outline) * np.conj(chord)).real < 0
    facing &= np.abs(outline - ends.mean()) < 4 * abs(chord) + np.abs(following - outline)
    gaps = geometry.distances(z.value, outline[facing], following[facing]).min(axis=1, initial=np.inf) / abs(chord)
    return _resolves_gap(gaps)


def _sees_corner(ends: Array, corners: Array) -> bool:
    return bool(_ellipses(ends, corners).min(initial=np.inf) < _CORNER_RHO)


def _resolves_gap(gaps: Array) -> bool:
    """The density is singular where the gap, continued to complex t, closes. `gaps` are in chords."""
    return bool(gaps.min() > _WIDE_GAP or (gaps.max() < _GAP_RATIO * gaps.min() and gaps.min() > _NARROWEST_GAP))


def suits_neighbours(scene: Scene, face: Interface, panel: Panel) -> bool:
    """The same for the other curves of a scene. They stay a length away from a tip, as its own curve does."""
    z = face.placed(_sample(face.curve, panel).value)
    gaps = scene.distances(z, but=face) / abs(z[-1] - z[0])
    if panel.is_tip:
        return bool(gaps.min() > 1)
    corners = [
        other.placed(corner.z) for other in scene.interfaces if other is not face for corner in other.curve.corners
    ]
    return not _sees_corner(z[[0, -1]], np.array(corners)) and _resolves_gap(gaps)


def mesh(curve: Curve, is_short: Callable[[Panel], bool] = lambda panel: True) -> list[Panel]:
    """The panels, counterclockwise from the first corner. Each must also pass `is_short`."""

    def fits(panel: Panel) -> bool:
        return _suits(curve, panel) and is_short(panel)

    panels, waiting = list[Panel](), _first_panels(curve, fits)[::-1]
    while waiting:
        panel = waiting.pop()
        if fits(panel):
            panels.append(panel)
        else:
            waiting += _split(curve, panel)[::-1]
        if len(panels) > MOST_PANELS:
            raise NoAnswer(f"the boundary needs more than {MOST_PANELS} panels, which is past the limits of size")
    return panels


def _first_panels(curve: Curve, fits: Callable[[Panel], bool]) -> list[Panel]:
    """The four at each corner, and what lies between them."""
    if not curve.corners:
        return [Panel(0, Fraction(k, 3), Fraction(k + 1, 3), cornered=False) for k in range(3)]
    count, panels = len(curve.pieces), []
    tips = [_tips(curve, k, fits) for k in range(count)]
    for k in range(count):
        first, last = tips[k][1], tips[(k + 1) % count][0]
        breaks = [Fraction(0), first, 2 * first, 1 - 2 * last, 1 - last, Fraction(1)]
        shared = first / (first + last)  # a short middle goes to the two neighbours
        if 2 * first + 2 * last == 1 or (fits(Panel(k, first, shared)) and fits(Panel(k, shared, 1 - last))):
            breaks[2:4] = [shared]
        panels += [Panel(k, *ends) for ends in pairwise(breaks)]
    return panels


def _tips(curve: Curve, k: int, fits: Callable[[Panel], bool]) -> tuple[Fraction, Fraction]:
    """The shares of the pieces before and after corner k that its tips take. The tips have one length."""
    corner, before = curve.corners[k], (k - 1) % len(curve.pieces)
    speeds = [
        2 * np.pi * abs(curve.pieces[j].in_frame(DOUBLE, np.array([t]), curve.frame).first[0])
        for j, t in ((before, 2 * np.pi), (k, 0.0))
    ]
    length = min(min(speeds) / 4, corner.clearance / 2, abs(corner.z - curve.inner_point) / 2)
    while length > limits.FINEST_FEATURE / 100:
        a, b = (Fraction(16, round(16 * speed / length)) for speed in speeds)  # rounded alike at equal corners
        own = (before, 1 - 2 * a, 1 - a), (before, 1 - a, Fraction(1)), (k, Fraction(0), b), (k, b, 2 * b)
        if all(fits(Panel(*panel)) for panel in own):
            return a, b
        length *= 0.75
    curve.refuse(f"its pieces are not smooth up to the corner near z = {place_text(corner.z, curve.frame)}")


def _split(curve: Curve, panel: Panel) -> list[Panel]:
    """Halves; or, near a corner, the next panel of a geometric sequence and the rest."""
    k, start, end, cornered = panel
    if end - start < _SHORTEST:
        z = curve.pieces[k].in_frame(DOUBLE, np.array([2 * np.pi * start]), curve.frame).value[0]
        curve.refuse(f"it is not smooth, or it touches itself, near z = {place_text(z, curve.frame)}")
    step = min(start, 1 - end) * Fraction(5, 4) if cornered else end - start
    middle = (start + end) / 2 if 2 * step >= end - start else start + step if start < 1 - end else end - step
    return [panel._replace(end=middle), panel._replace(start=middle)]
