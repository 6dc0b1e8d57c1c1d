"""Several inclusions, side by side or nested, each with its own conductivity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array, precision
from faberkit.arithmetic.logs import log10_fraction, log_sum
from faberkit.errors import InputError
from faberkit.shapes.arc import Frame, frame_at, place_text
from faberkit.shapes.contrast import Contrast, Contrasts, is_plasmonic, relative_contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.proximity import Approach, Outline
from faberkit.shapes.reading import Shape, boundary_of


@dataclass(frozen=True)
class Body:
    """One inclusion. `lam` is its contrast with the background, and None if it has the background's conductivity."""

    shape: Shape
    lam: Contrast | None
    sigma: str  # as it was given

    @property
    def curve(self) -> Curve:
        return boundary_of(self.shape)


@dataclass(frozen=True)
class Interface:
    """A curve across which the conductivity changes, with the `lam` of its two sides. Lengths are in the scene's frame.

    `parent` is the index of the next interface outwards, and `clearance` the distance from each sample of the
    outline to the other interfaces.
    """

    number: int  # of its body, from 1
    shape: Shape
    lam: Contrast
    parent: int | None
    outline: Outline
    clearance: Array

    @property
    def curve(self) -> Curve:
        return boundary_of(self.shape)

    def placed(self, z: Any) -> Any:
        """From the curve's own frame to the scene's, in float64."""
        return z * self.outline.scale + self.outline.centre

    @property
    def strip(self) -> float:
        """About how far from the real axis t may go before z(t) meets another curve. It is exact outside a circle."""
        return float(np.log1p(self.clearance / np.abs(self.outline.first)).min())


class Scene:
    """Refuses curves that cross or touch. It offers the solver what a curve does: a frame, notes, and its corners."""

    def __init__(self, bodies: Sequence[Body], text: str) -> None:
        self.bodies, self.text = tuple(bodies), text
        self.frame = _common_frame([body.curve for body in bodies])
        for number, body in enumerate(bodies, 1):
            if body.curve.frame.scale < self.frame.scale * Fraction(limits.SMALLEST_BODY):
                raise InputError(f"inclusion {number} is smaller than {limits.SMALLEST_BODY:g} of the whole scene")
        self.outlines = [Outline(body.curve, self.frame) for body in bodies]
        self._approaches: dict[tuple[int, int], Approach] = {}
        for j, k in combinations(range(len(bodies)), 2):
            self._require_apart(j, k)
        self.interfaces = self._interfaces()
        self.lam = Contrasts(face.lam for face in self.interfaces)

    def __repr__(self) -> str:
        return f"Scene({self.text!r})"

    def _require_apart(self, j: int, k: int) -> None:
        a, b = self.outlines[j], self.outlines[k]
        self._approaches |= {(j, k): a.approach(b), (k, j): b.approach(a)}
        nearest = self._nearest(j, k)
        if abs(nearest.gap) < limits.NARROWEST_GAP * max(a.radius, b.radius):
            raise InputError(
                f"the boundaries of inclusions {j + 1} and {k + 1} cross or touch near "
                f"z = {place_text(nearest.place, self.frame)}. Each must lie inside the other or outside it, with a "
                f"gap of at least {limits.NARROWEST_GAP:g} of the larger one's radius"
            )

    def _nearest(self, j: int, k: int) -> Approach:
        return min(self._approaches[j, k], self._approaches[k, j], key=lambda approach: abs(approach.gap))

    def around(self, k: int) -> list[int]:
        """The bodies that hold body k, from the nearest outwards."""
        holders = [j for j in range(len(self.bodies)) if j != k and self._approaches[k, j].gap < 0]
        return sorted(holders, key=lambda j: self.outlines[j].area)

    def _interfaces(self) -> list[Interface]:
        lams = {}
        for k, body in enumerate(self.bodies):
            lam = relative_contrast(body.lam, next((self.bodies[j].lam for j in self.around(k)), None))
            if lam is not None and lam.real**2 + lam.imag**2 > 100**limits.CONTRAST_EXPONENT:
                raise InputError(f"inclusion {k + 1} is too like its surroundings: |λ| > 1e{limits.CONTRAST_EXPONENT}")
            if lam is not None:
                lams[k] = lam
        if not lams:
            raise InputError("every sigma is 1, which is the background's: there is no inclusion")
        kept, found = list(lams), []
        for k, lam in lams.items():
            outline, parent = self.outlines[k], next((kept.index(j) for j in self.around(k) if j in lams), None)
            clearance = np.full(len(outline.z), np.inf)
            for j in lams.keys() - {k}:
                clearance, nearest = (
                    np.minimum(clearance, np.abs(self._approaches[k, j].distances)),
                    self._nearest(j, k),
                )
                sample = np.abs(outline.z - nearest.place).argmin()  # a small body may lie between two samples
                clearance[sample] = min(clearance[sample], abs(nearest.gap))
            found.append(Interface(k + 1, self.bodies[k].shape, lam, parent, outline, clearance))
        return found

    def distances(self, points: Array, but: Interface) -> Array:
        """From points in the frame to the nearest of the other interfaces."""
        others = [np.abs(face.outline.distances(points)) for face in self.interfaces if face is not but]
        return np.min([np.full(len(points), np.inf), *others], axis=0)

    @cached_property
    def contour(self) -> Array:
        """Points on all the interfaces, in the frame."""
        return np.concatenate([face.outline.z for face in self.interfaces])

    @property
    def corners(self) -> tuple[Any, ...]:
        return tuple(corner for face in self.interfaces for corner in face.curve.corners)

    @property
    def notes(self) -> tuple[str, ...]:
        notes, kept = [], {face.number for face in self.interfaces}
        for number, body in enumerate(self.bodies, 1):
            notes += [f"inclusion {number}: {note}" for note in body.curve.notes]
            notes += [f"inclusion {number} lies in inclusion {j + 1}" for j in self.around(number - 1)[:1]]
            if body.curve.fit is not None:
                notes.append(f"inclusion {number}: the digits are those of the fitted curve, not of its points")
            if number not in kept:
                notes.append(f"inclusion {number} has the conductivity of its surroundings, so it changes nothing")
        return tuple(notes)

    @property
    def is_plasmonic(self) -> bool:
        """Whether some σ, or its ratio to the σ about it, has a real part below 0. If not, nothing resonates."""
        return any(is_plasmonic(lam) for lam in (*self.lam, *(body.lam for body in self.bodies)) if lam is not None)

    @cached_property
    def finest(self) -> float:
        """The narrowest gap or the smallest radius, in the frame."""
        return float(min(1, *(min(face.clearance.min(), face.outline.radius) for face in self.interfaces)))

    @property
    def narrow_digits(self) -> float:
        """Moving a curve by ε, as rounding does, moves a result by ε over the narrowest length."""
        return -math.log10(self.finest)

    @property
    def gap_digits(self) -> float:
        """The spectrum comes as near to ±½ as a gap is narrow beside its curves, and the solve cancels as much."""
        return max(math.log10(max(1, face.outline.radius / face.clearance.min())) for face in self.interfaces)

    @property
    def log_scale(self) -> float:
        return log10_fraction(self.frame.scale)

    def require_closed(self, digits: float) -> float:
        return max(face.curve.require_closed(digits) for face in self.interfaces)

    def log_sizes(self, order: int, centred: bool) -> Array:
        """log10 of Σ area · reach^(2m − 2) / max(|λ|, ½) over the interfaces, for m = 1, …, order.

        |N⁽²⁾_mm| is about this, or up to m² times more, unless the interfaces cancel. A reach is the farthest distance
        from the origin. The sizes are those in the frame if `centred`, and otherwise those in the plane.
        """
        frame, m, terms = self.frame, np.arange(1, order + 1), []
        with precision(20, "mpmath") as ar:
            origin = ar(0) if centred else -frame.centre(ar) / ar(frame.scale)
            far = max(0.0, float(ar.log10_abs(origin)))
            origin = complex(origin / ar(10) ** far)
        for face in self.interfaces:
            reach = far + math.log10(np.abs(face.outline.z * 10.0**-far - origin).max())
            terms.append(math.log10(face.outline.area / max(abs(complex(face.lam)), 0.5)) + (2 * m - 2) * reach)
        return np.asarray(log_sum(*terms) + (0 if centred else 2 * m * self.log_scale))


def _common_frame(curves: list[Curve]) -> Frame:
    """About the middle of the box that holds the curves."""
    frames = [curve.frame for curve in curves]
    x, y = (
        (min(getattr(f, axis) - f.scale for f in frames) + max(getattr(f, axis) + f.scale for f in frames)) / 2
        for axis in "xy"
    )
    unit = max(abs(f.x - x) + abs(f.y - y) + f.scale for f in frames)
    radius = max(abs(complex((f.x - x) / unit, (f.y - y) / unit)) + float(f.scale / unit) for f in frames)
    with precision(Frame(x, y, unit).offset_digits + 20, "mpmath") as ar:
        return frame_at(ar(x) + ar.i * ar(y), log10_fraction(unit) + math.log10(radius))
