"""A list of points has three readings: even samples of a smooth curve, vertices, or an outline to be fitted."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.errors import InputError
from faberkit.shapes.arc import Frame
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import point
from faberkit.shapes.outlines.fitting import fit_outline, length_text
from faberkit.shapes.outlines.scatter import pixel_of, residuals, turns
from faberkit.shapes.polygons import polygon
from faberkit.shapes.samples import Points, Samples, fourier_series

READINGS = ("polygon", "smooth", "fit")

_FEWEST_SAMPLES = 16  # fewer points are vertices, unless the user says otherwise
_FEWEST_FITTED = 8  # even if the user does
_MOST_MODES = 1000

# Empirical. Points that could be the vertices of a polygon stay that, unless they plainly trace a curve.
_FEWEST_VERTICES = 30  # of an outline
_FORETOLD = 0.25  # a cubic through its neighbours misses the usual point by less than this share of what a chord does
_DENSE, _GENTLE = 100, np.radians(20)  # or there are so many vertices, and the usual one turns by less
_FEWEST_PIXELS = 20  # across the contour of a mask
_EXACT = 1e-4  # of the size: or a fit meets them to their rounding, and that is finer than this
_JAGGED = np.radians(60)  # points that usually turn by more, as a gear's do, sample no curve
_TOOTH = 8  # vertices, at most
_FEW_MODES = 20  # even samples with no more hide no corner
_TAIL, _FEWEST_MODES = np.radians(150), 8  # but these may hide a single tail, where the points turn back


class PointList(NamedTuple):
    points: Points
    digits: int  # of the longest number
    step: Fraction  # to which the coordinates were rounded
    notes: tuple[str, ...] = ()


def through_points(given: PointList, text: str, reading: str | None, tolerance: Fraction | None = None) -> Curve:
    """`reading` is one of `READINGS`, or None to tell from the points. A tolerance asks for a fit."""
    limits.whole_number("the number of points", len(given.points), 3, limits.POINTS)
    if tolerance is not None and reading == "polygon":
        raise InputError("a polygon goes through its vertices, and takes no tolerance")
    frame, z = _framed(given.points)
    curve = _curve(given, frame, z, text, reading, tolerance)
    curve.remarks = (*given.notes, *curve.remarks)
    if max(abs(frame.x), abs(frame.y), frame.scale) < 1e300:
        curve.given_points = z * float(frame.scale) + complex(frame.x, frame.y)
    return curve


def _curve(
    given: PointList, frame: Frame, z: Array, text: str, reading: str | None, tolerance: Fraction | None
) -> Curve:
    def fitted() -> Curve:
        return _fitted(given, frame, z, text, reading == "smooth", tolerance)

    def tried() -> Curve | None:
        try:
            return fitted()
        except InputError:
            return None  # another reading remains

    points = given.points
    if reading == "fit" or tolerance is not None:
        return fitted()
    if reading == "polygon" or (not reading and len(points) < _FEWEST_SAMPLES):
        return _polygon(points, text, reading)
    samples = fourier_series(points, min(given.digits, limits.DIGITS))
    if reading == "smooth":
        is_even = samples.is_smooth or samples.is_even or len(z) < _FEWEST_VERTICES
        return _smooth(samples, len(points), text) if is_even else fitted()
    vertices = _vertices(points)
    if samples.is_smooth and len(samples.formula.args) <= _MOST_MODES and not _is_gear(z):
        # Rounding can hide a corner from the modes, as at the tail of an airfoil.
        modes, sharpest = len(samples.formula.args), np.abs(turns(z)).max()
        may_hide = modes > _FEW_MODES and sharpest > _GENTLE
        curve = tried() if may_hide or (modes > _FEWEST_MODES and sharpest > _TAIL) else None
        curve = curve if curve and (may_hide or len(curve.corners) == 1) else None
        is_close = curve and curve.fit and curve.fit.distances.max() < 10.0 ** (samples.misfit + 1)
        return curve if curve and curve.corners and is_close else _smooth(samples, len(points), text)
    if len(vertices) > limits.CORNERS:
        return fitted()
    if len(vertices) >= _FEWEST_VERTICES:
        corners = _framed(vertices)[1]
        is_traced = _traces_a_curve(z, corners)
        curve = tried() if is_traced or np.median(np.abs(turns(corners))) < _JAGGED else None
        if curve and curve.fit and (is_traced or curve.fit.uncertainty < min(_EXACT, 3 * curve.fit.step + 1e-12)):
            return curve
    return _polygon(points, text, reading)


def _framed(points: Points) -> tuple[Frame, Array]:
    """About their box, in float64, and without the points that repeat the one before."""
    xs, ys = zip(*points, strict=True)
    scale = max(max(xs) - min(xs), max(ys) - min(ys)) / 2
    if not scale:
        raise InputError("all the points are the same")
    frame = Frame((max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2, scale)
    z = np.array([complex((x - frame.x) / scale, (y - frame.y) / scale) for x, y in points])
    return frame, z[np.abs(z - np.roll(z, -1)) > 1e-13]


def _vertices(points: Points) -> Points:
    """Without those that repeat another or lie on a straight side."""
    kept = [p for k, p in enumerate(points) if p != points[k - 1]]
    sides = [(x - kept[k - 1][0], y - kept[k - 1][1]) for k, (x, y) in enumerate(kept)]
    pairs = zip(kept, sides, sides[1:] + sides[:1], strict=True)
    return [p for p, (a, b), (c, d) in pairs if a * d != b * c or a * c + b * d < 0]


def _is_gear(z: Array) -> bool:
    """Its teeth repeat after a few vertices, so it has as few Fourier modes as a smooth curve."""
    angles = turns(z)
    repeats = (np.abs(np.roll(angles, k) - angles).max() < _GENTLE / 4 for k in range(1, _TOOTH + 1))
    return bool(np.median(np.abs(angles)) >= _JAGGED and any(repeats))


def _traces_a_curve(z: Array, vertices: Array) -> bool:
    if 0 < pixel_of(z) < 2 / _FEWEST_PIXELS:
        return True
    if len(vertices) >= _DENSE and np.median(np.abs(turns(vertices))) < _GENTLE:
        return True
    by_cubic, by_chord = np.median(residuals(vertices)), np.median(residuals(vertices, reach=1))
    return bool(by_cubic < _FORETOLD * by_chord or np.median(np.abs(turns(vertices))) < _GENTLE / 10)


def _smooth(samples: Samples, count: int, text: str) -> Curve:
    terms = len(samples.formula.args)
    if terms > _MOST_MODES:
        raise InputError(f"a curve through these points needs more than {_MOST_MODES} Fourier modes: give a tolerance")
    curve = Curve(samples.formula, text)
    curve.remarks = (
        f"the {count} points were read as samples of a smooth curve, at equal steps. The digits are those of a "
        f"Fourier series of {terms} terms, which meets the points within 1e{samples.misfit} of its size. "
        'For a polygon, write "polygon" before the name of the file',
    )
    return curve


def _polygon(points: Points, text: str, reading: str | None) -> Curve:
    remark = f"the {len(points)} points were read as the vertices of a polygon"
    hint = '. For samples of a smooth curve, write "smooth" before the name of the file; for one with corners, "fit"'
    remark += "" if reading else hint
    try:
        return polygon([point(x, y) for x, y in points], text, (remark,))
    except InputError as error:
        raise InputError(f"{error} ({remark})") from None


def _fitted(given: PointList, frame: Frame, z: Array, text: str, is_smooth: bool, tolerance: Fraction | None) -> Curve:
    if len(z) < _FEWEST_FITTED:
        raise InputError(f"a fit takes at least {_FEWEST_FITTED} different points, and there are {len(z)}")
    step = max(float(min(given.step / frame.scale, Fraction(1))), pixel_of(z))
    fit = fit_outline(z, frame, step, tolerance, is_smooth)
    curve = fit.curve(text)
    kind = f"a curve with {fit.corners} corner{'s' if fit.corners > 1 else ''}" if fit.corners else "a smooth curve"
    usual = np.sqrt(np.mean(fit.distances**2))
    curve.fit, curve.remarks = fit, (
        f"the {len(given.points)} points were read as an outline, and fitted by {kind}. It lies within "
        f"{length_text(fit.distances.max(), frame)} of them ({length_text(usual, frame)} in root mean square). "
        'To see it, use faberkit draw; to change it, give a tolerance, or write "polygon" before the name of the file',
    )  # fmt: skip
    return curve
