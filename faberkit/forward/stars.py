"""Whether a shape is star-shaped, in the strict sense of Definition 3.

Every shrunken copy lies compactly inside exactly when arg(z − s) rises strictly along the boundary. Its rate has
the sign of (z − s)·ν, the distance from s to the tangent.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from faberkit.arithmetic import DOUBLE, Array, precision
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.maps import numeric_map, solve_map
from faberkit.shapes import geometry
from faberkit.shapes.arc import Arc, place_text
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import evaluate
from faberkit.shapes.parser import parse_value
from faberkit.shapes.piecewise import PiecewiseCurve
from faberkit.shapes.reading import Shape, boundary_of, read_shape

_DIGITS = 11  # of a curve's a₀, and of the boundary in float64
_STEPS = 1024  # along a piece
_DIPS, _ZOOMS = 16, 8  # the lowest dips between the steps are each magnified eightfold, so many times


@dataclass(frozen=True)
class StarTest:
    """True or false, with the reason: `margin` is the least (z − about)·ν, within `error`, met at z = `worst`."""

    holds: bool
    about: Any
    margin: Any
    error: Any
    worst: Any

    def __bool__(self) -> bool:
        return self.holds


class _Dip(NamedTuple):
    height: float
    z: complex
    highest: float  # on the same piece


def _lowest(curve: Curve, arc: Arc, centre: complex) -> _Dip:
    """The least (z − centre)·ν on one piece, ends included, in the curve's frame."""
    direction, steps = (curve.survey.direction, len(curve.survey.outline)) if arc is curve else (1, _STEPS)

    def heights(t: Array) -> tuple[Array, Array]:
        z = arc.in_frame(DOUBLE, t.ravel(), curve.frame)
        return (direction * geometry.cross(z.value - centre, z.first) / np.abs(z.first)).reshape(t.shape), z.value

    t = np.linspace(0, 2 * np.pi, steps + 1)
    height, _ = heights(t)
    padded = np.pad(height, 1, constant_values=np.inf)
    dips = np.flatnonzero((height <= padded[:-2]) & (height <= padded[2:]))
    best = t[dips[np.argsort(height[dips])[:_DIPS]]]
    for zoom in range(_ZOOMS):
        near = np.clip(best[:, None] + np.linspace(-1, 1, 17) * t[1] / 8**zoom, 0, 2 * np.pi)
        values, z = heights(near)
        best = near[np.arange(len(near)), values.argmin(axis=1)]
    return _Dip(values.min(), z[values.argmin()], height.max())


def _centre(shape: Shape, about: Any) -> tuple[complex, float]:
    """The point in the frame of the boundary, and the log10 of its error there."""
    frame = boundary_of(shape).frame
    if about is None and isinstance(shape, Curve):
        solved = solve_map(DOUBLE, shape, 1, _DIGITS)
        return complex(solved.fine.values.prod()), solved.error
    with precision(frame.offset_digits + 20, "mpmath") as ar:
        s = numeric_map(ar, shape, 1, _DIGITS)[0].a0 if about is None else evaluate(parse_value(about, "about"), ar)
        return complex(frame.from_plane(ar, s)), -np.inf


def is_star_shaped(shape: Any, about: Any = None, *, gamma: Any = None) -> StarTest:
    """Whether every copy shrunk towards `about` lies compactly inside. By default `about` is a₀, as in Theorem 5.1.

    A side that points at `about` fails the test. If only a tangent seems to pass through it, rounding leaves the
    question open, and this raises `NoAnswer`.

    >>> bool(is_star_shaped("l-shape")), bool(is_star_shaped("l-shape", about="1.5 + 0.5i"))
    (True, False)
    >>> round(float(is_star_shaped("square").margin), 9)
    0.5
    """
    shape = read_shape(shape, gamma)
    curve = boundary_of(shape)
    centre, log_error = _centre(shape, about)
    if not abs(centre) < 1e100:
        raise InputError("about must be a point near the shape")
    error = (10.0**log_error + 10.0**-_DIGITS) * (1 + abs(centre))
    dips = [_lowest(curve, arc, centre) for arc in (curve.pieces if isinstance(curve, PiecewiseCurve) else [curve])]
    dip = min(dips, key=lambda dip: dip.height)
    on_boundary, radial_side = abs(dip.z - centre) ** 2 <= error, any(side.highest <= error for side in dips)
    if abs(dip.height) <= error and not (on_boundary or radial_side):
        where = place_text(dip.z, curve.frame)
        raise NoAnswer(f"it is too close to call star-shaped: the tangent near z = {where} all but meets the point")
    with precision(curve.frame.offset_digits + 16, "mpmath") as ar:
        scale = ar(curve.frame.scale)
        s, worst = (ar.to_mpmath(curve.frame.to_plane(ar, ar(z))) for z in (centre, dip.z))
        margin, allowed = (ar.to_mpmath(scale * ar(length)).real for length in (dip.height, error))
    return StarTest(bool(dip.height > error), s, margin, allowed, worst)
