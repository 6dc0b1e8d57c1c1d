"""Boundaries with corners: smooth pieces, end to end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, precision
from faberkit.arithmetic.numbers import significant
from faberkit.shapes import geometry
from faberkit.shapes.arc import CUSP_SPEED, Arc, Cusp, Frame, equal_steps, frame_at, place_text
from faberkit.shapes.curve import Curve, Survey, scaled_formula, surveyed
from faberkit.shapes.expression import Expression, Jet, blend, name, number, substitute

_TURN = Expression("*", (number(2), name("pi")))
_SHARE = Expression("/", (name("t"), _TURN))
_OUTLINE = 2048  # points, shared out by length
_CURVED = 512  # points at least, on a piece that is not straight
_STRETCH_DIGITS, _STRETCH_MODES = 6, 64  # a stretch that so many modes resolve so well has its shape in its points
_MOST_STRETCHES = 48


def segment(start: Expression, end: Expression) -> Expression:
    return blend(start, end, _SHARE)


def on_interval(formula: Expression, variable: str, start: Expression, end: Expression) -> Expression:
    """A formula on [start, end], as one in t on [0, 2π]."""
    return substitute(formula, variable, segment(start, end))


def outline_steps(arc: Arc, frame: Frame, count: int) -> Array:
    """At least so many values of t, and more of them wherever the formula has a narrow feature."""
    if arc.is_straight:
        return equal_steps(DOUBLE, max(count, 4)).real
    waiting, stretches = [(Fraction(0), Fraction(1))], list[tuple[Fraction, Fraction]]()
    while waiting and len(waiting) + len(stretches) < _MOST_STRETCHES:
        start, end = waiting.pop(0)
        if arc.tail_on(start, end, frame, _STRETCH_DIGITS, _STRETCH_MODES, ()).modes(_STRETCH_DIGITS) <= _STRETCH_MODES:
            stretches.append((start, end))
        else:
            waiting += [(start, (start + end) / 2), ((start + end) / 2, end)]
    steps = []
    for start, end in sorted(stretches + waiting):
        n = max(math.ceil(max(count, _CURVED) * (end - start)), _CURVED // 2)
        steps.append(2 * np.pi * float(start) + equal_steps(DOUBLE, n).real * float(end - start))
    return np.concatenate(steps)


@dataclass(frozen=True)
class Corner:
    """Where a piece starts. Pieces that meet with one tangent still make a corner, of angle π."""

    z: complex  # in the curve's frame
    angle: float  # inside the shape, in radians
    clearance: float  # the distance to the parts of the boundary that do not lead away from it


@dataclass(frozen=True)
class _Trace:
    """The pieces as they were given, in float64 and in a rough frame."""

    frame: Frame
    points: list[Array]  # of each piece, from its start up to the next one's
    tangents: list[Array]  # of each piece, with both of its ends


class PiecewiseCurve(Curve):
    """A Jordan curve in smooth pieces, each a formula in t on [0, 2π]. It has no single `formula`."""

    def __init__(self, formulas: Sequence[Expression], text: str, remarks: tuple[str, ...] = ()) -> None:
        self.text, self.remarks = text, remarks
        self._given = [Arc(formula, text) for formula in formulas]
        if len(formulas) > limits.CORNERS:
            self.refuse(f"it has {len(formulas)} corners, and the limit is {limits.CORNERS}")

    @cached_property
    def pieces(self) -> list[Arc]:
        """Counterclockwise. Piece k starts at corner k."""
        if self.survey.direction > 0:
            return self._given
        return [Arc(on_interval(arc.formula, "t", _TURN, number(0)), self.text) for arc in reversed(self._given)]

    @cached_property
    def corners(self) -> tuple[Corner, ...]:  # type: ignore[override]
        outline, counts = self.survey.outline, [len(points) for points in self._trace.points][:: self.survey.direction]
        angles = self._angles if self.survey.direction > 0 else np.roll(2 * np.pi - self._angles[::-1], 1)
        corners = []
        for k, start in enumerate(accumulate(counts[:-1], initial=0)):
            z = np.roll(outline, -start)
            gaps = geometry.distances(z[:1], z, np.roll(z, -1))[0]
            ahead, behind = (
                np.append(np.diff(side[:count]) < 0, True).argmax() + 1
                for side, count in ((gaps, counts[k]), (gaps[::-1], counts[k - 1]))
            )
            clearance = gaps[ahead : len(z) - behind].min(initial=np.inf)
            if clearance < limits.FINEST_FEATURE / 2:
                where = place_text(z[0], self.frame)
                self.refuse(f"it is not a simple curve: it touches itself, or all but, near z = {where}")
            corners.append(Corner(z[0], angles[k], clearance))
        return tuple(corners)

    def scaled(self, factor: Fraction, centre: Any = 0) -> Curve:
        formulas = [scaled_formula(arc.formula, factor, centre) for arc in self._given]
        return PiecewiseCurve(formulas, f"{self.text}, scaled by {factor}")

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        """z, z′ and z″ at n equal steps of a parameter on [0, 2π], which the pieces share by their lengths."""
        lengths = [np.abs(tangents).mean() for tangents in self._trace.tangents][:: self.survey.direction]
        ends, t, parts = np.cumsum([0, *lengths]) / sum(lengths), equal_steps(DOUBLE, n).real, []
        for piece, start, share in zip(self.pieces, 2 * np.pi * ends, np.diff(ends), strict=False):
            steps = np.flatnonzero((t >= start) & (t < start + 2 * np.pi * share))
            if len(steps):
                stretch = ar(1 / share)
                z = piece.in_frame(ar, (t[steps] - start) / share, self.frame)
                parts.append((z.value, z.first * stretch, z.second * stretch * stretch))
        return Jet(*map(np.concatenate, zip(*parts, strict=True)))

    def require_closed(self, digits: float) -> float:
        """Refuse a gap between two pieces that would show at so many digits. Gives the log10 of the widest."""
        widest = -math.inf
        with precision(digits + max(arc.probe[2] for arc in self._given) + 15, "mpmath") as ar:
            ends = [arc.jet(ar, ar.array([0, 2 * ar.pi])).value for arc in self._given]
            unit = ar.log10_abs(ar(max(arc.probe[0].scale for arc in self._given)))
            for k, (before, after) in enumerate(zip(ends, ends[1:] + ends[:1], strict=True), 1):
                gap = abs(after[0] - before[1])
                if ar.log10_abs(gap) > unit - digits - 2:
                    between = f"the end of piece {k} and the start of piece {k % len(ends) + 1}"
                    between = between if len(ends) > 1 else "its two ends"
                    self.refuse(f"it is not closed: the gap between {between} is {significant(gap, 3)}")
                widest = max(widest, ar.log10_abs(gap) - unit)
        return widest

    @cached_property
    def survey(self) -> Survey:
        """Refuses all but a Jordan curve without cusps. Its `spectrum` only bounds the order of a symmetry."""
        trace, _ = self._trace, self._angles
        outline, spectrum = np.concatenate(trace.points), np.zeros(len(trace.points) + 1)
        spectrum[-1] = 1
        direction = self._require_simple(outline, np.concatenate(trace.tangents), trace.frame)
        return surveyed(np.roll(outline, -1) if direction < 0 else outline, trace.frame, direction, spectrum)

    @cached_property
    def _trace(self) -> _Trace:
        self.require_closed(12)
        with precision(max(arc.probe[2] for arc in self._given) + 20, "mpmath") as ar:
            few = np.concatenate([arc.jet(ar, equal_steps(ar, 3)).value for arc in self._given])
            frame = frame_at(few.mean(), ar.log10_abs(few - few.mean()).max())
        rough = [arc.in_frame(DOUBLE, 8, frame) for arc in self._given]
        lengths = np.array([np.abs(z.first).mean() for z in rough])
        self._require_length(lengths.sum(), 1)
        points, tangents = [], []
        for k, (arc, share) in enumerate(zip(self._given, lengths / lengths.sum(), strict=True), 1):
            if not 2 * np.pi * lengths[k - 1] > limits.FINEST_FEATURE:
                self.refuse(f"piece {k} is shorter than {limits.FINEST_FEATURE:g} of the whole")
            t = outline_steps(arc, frame, math.ceil(_OUTLINE * share))
            z = arc.in_frame(DOUBLE, t, frame)
            ends = arc.in_frame(DOUBLE, lambda ar: ar.array([0, 2 * ar.pi]), frame)
            if not (np.isfinite(z.second).all() and np.isfinite(ends.second).all()):
                self.refuse(f"piece {k} is not smooth: its derivatives are infinite for some t")
            speeds = np.abs(ends.first)
            if speeds.min() < CUSP_SPEED * lengths[k - 1]:
                self.refuse(f"it has a cusp (z′ = 0) near z = {place_text(ends.value[speeds.argmin()], frame)}", Cusp)
            points.append(np.append(ends.value[0], z.value))
            tangents.append(np.concatenate([ends.first[:1], arc.tangents(t, z, frame), ends.first[1:]]))
        return _Trace(frame, points, tangents)

    @cached_property
    def _angles(self) -> Array:
        """On the left, at the start of each piece as it was given."""
        trace = self._trace
        turns = np.angle([after[0] / trace.tangents[k - 1][-1] for k, after in enumerate(trace.tangents)])
        degrees = 180 - math.degrees(np.abs(turns).max())
        if degrees < limits.SHARPEST_DEGREES - 1e-6:
            where = place_text(trace.points[np.abs(turns).argmax()][0], trace.frame)
            if degrees < 1e-8:
                self.refuse(f"it has a cusp, where it turns straight back, near z = {where}", Cusp)
            self.refuse(
                f"its corner near z = {where} is almost a cusp: it has {degrees:.2g}°, "
                f"and the limit is {limits.SHARPEST_DEGREES}°"
            )
        return np.pi - turns
