"""The real tensors M_αβ, and the potential u."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from faberkit import limits
from faberkit.arithmetic import Arithmetic, Array, precision
from faberkit.arithmetic.logs import log10_fraction
from faberkit.boundary import tensors
from faberkit.boundary.fields import Field
from faberkit.boundary.nystrom import System
from faberkit.boundary.resolution import GUARD, Values
from faberkit.boundary.wedges import least_exponent
from faberkit.errors import InputError, excerpt
from faberkit.forward.common import DEFAULT_DIGITS, boundaries_of, digits_reached, goal_for, read_job, read_problem
from faberkit.forward.outlines import minding_outlines
from faberkit.forward.resonances import off_spectrum
from faberkit.shapes.contrast import HALF, AnyContrast, read_any_contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Expression, evaluate, is_affine, jet, number
from faberkit.shapes.parser import parse, parse_value
from faberkit.shapes.reading import boundary_of
from faberkit.shapes.scene import Scene
from faberkit.tensors.results import Potential, RealGPTs

_ENTIRE = {"+", "*", "exp", "sin", "cos", "sinh", "cosh"}
_AT_A_CORNER = 1e-6  # in the frame. Further off, the power r^ν costs at most 6 of the guard digits
_LEAST_EXPONENT = 0.1  # ν, for a point at a vertex: the working digits grow like 1/ν
_NEAR = 0.3  # in the frame. Empirical: from further off, a point sees only integrals over the boundary


def _in_plane(system: System) -> tuple[Array, Array]:
    ar, frame = system.ar, system.frame
    return frame.to_plane(ar, system.z), system.dz * ar(frame.scale)


def _pilot_job(lam: Any, degree: int) -> Any:
    return lambda system: tensors.contracted_gpts(system, degree, lam)


@minding_outlines
def real_gpts(
    shape: Any,
    lam: Any = None,
    order: int = 2,
    digits: int = DEFAULT_DIGITS,
    *,
    sigma: Any = None,
    gamma: Any = None,
    engine: str = "flint",
) -> RealGPTs:
    """M_αβ for 1 ≤ |α|, |β| ≤ order.

    >>> round(float(real_gpts("disk", lam=1, order=1)[(1, 0), (1, 0)]), 10)  # the area over λ
    3.1415926536
    """
    order = limits.whole_number("the order of the real tensors", order, 1, limits.REAL_ORDER)
    shape, digits = read_job(shape, gamma, digits, engine)
    lam, curve = read_any_contrast(lam, sigma), boundary_of(shape)
    # Near λ = ½ the total flux is divided by λ − ½, and its rounding with it.
    near = max(0.0, -log10_fraction(abs(lam.real - HALF) + abs(lam.imag))) if lam != HALF else 0.0
    if lam == HALF and curve.corners:  # the pole is passed on both sides, a third of the digits away
        near = (digits + GUARD) / 2
    contrast = off_spectrum(shape, lam)
    lost = curve.frame.offset_digits + near
    if lost > limits.DIGITS:
        raise InputError("the real tensors have a pole at λ = 1/2, and this λ is too near it")

    with precision(digits + lost + 2 * contrast.digits + GUARD, engine) as ar:
        solved = contrast.resolve(
            ar,
            curve,
            lambda system: Values(ar, *tensors.real_gpts(system, *_in_plane(system), order, lam)),
            goal_for(digits),
            degree=order,
            pilot_job=_pilot_job(contrast.damped, order),
            lost=lost,
        )
        M = mpmath.matrix([_numbers(ar, row, lam) for row in solved.fine.values])
        scale = mpmath.matrix([_powers_of_ten(ar, row) for row in solved.fine.log_scale])
    notes = curve.notes
    if lam == HALF and order > 1:
        notes += ("at λ = 1/2, the rows of x^α that are not harmonic leave out their pole",)
    return RealGPTs(M, tensors.multi_indices(order), scale, digits_reached(solved.error, digits), notes)


def _numbers(ar: Arithmetic, values: Array, lam: AnyContrast) -> list[Any]:
    """They are real if λ is."""
    return [x if lam.imag else x.real for x in map(ar.to_mpmath, values)]


def _powers_of_ten(ar: Arithmetic, logs: Array) -> list[Any]:
    return [ar.to_mpmath(ar(10) ** math.ceil(size)).real for size in logs]


def _is_entire(formula: Expression) -> bool:
    if not formula.names or formula.head == "name":
        return True
    if formula.head == "/":
        return not formula.args[1].names and _is_entire(formula.args[0])
    if formula.head == "^":
        return 0 <= (formula.args[1].integer or -1) <= limits.ORDER and _is_entire(formula.args[0])
    return formula.head in _ENTIRE and all(map(_is_entire, formula.args))


def read_background(background: str) -> Expression:
    h = parse(background, "z")
    if not h.names or not _is_entire(h):
        raise InputError(
            f"the background must be an entire function of z, such as z or i*z^2, not {excerpt(background)}"
        )
    return h


@minding_outlines
def potential(
    shape: Any,
    points: Iterable[Any],
    lam: Any = None,
    *,
    background: str = "z",
    digits: int = DEFAULT_DIGITS,
    sigma: Any = None,
    gamma: Any = None,
    engine: str = "flint",
) -> Potential:
    """u at points inside, outside or on the boundary, when H is the real part of `background`, a formula in z.

    At a complex contrast u is complex: the amplitude of a field that oscillates in time.

    >>> [round(float(u), 10) for u in potential("disk", ["0.5", "2"], sigma=3).u]
    [0.25, 1.75]
    """
    h = read_background(background)
    points = [points] if isinstance(points, str) or not isinstance(points, Iterable) else list(points)
    limits.whole_number("the number of points", len(points), 1, limits.POINTS)
    places = [parse_value(point, "a point") for point in points]
    shape, lam, digits = read_problem(shape, lam, sigma, gamma, digits, engine)
    curve = boundaries_of(shape)
    cancelled, change = _background_sizes(curve, h, places)
    lost, inside, framed = curve.frame.offset_digits + cancelled, list[bool](), _in_frame(curve, places)
    contrast = off_spectrum(shape, lam)
    lost += contrast.digits  # u grows by this much, and its scale does not
    lost += _vertex_digits(curve, framed, lam, digits + 3 * contrast.digits + GUARD)
    outline = curve.contour
    is_near = any(np.abs(framed - z).min() < _NEAR for z in outline[:: len(outline) // 256 + 1])
    # The nodes must resolve h too, on the scale of its own change.
    data = Expression("*", (number(curve.frame.scale / Fraction(10) ** math.floor(change)), h))

    with precision(digits + lost + 2 * contrast.digits + curve.narrow_digits + GUARD, engine) as ar:
        frame, x = curve.frame, ar.array(evaluate(place, ar) for place in places)
        H = ar.real(jet(h, ar, "z", x).value)

        def job(system: System) -> Values:
            derivative = jet(h, ar, "z", _in_plane(system)[0]).first * ar(frame.scale)
            f, inside[:] = Field(system, derivative, lam).perturbation(frame.from_plane(ar, x))
            u = H + ar.real(f)
            if lam.imag:
                f, _ = Field(system, derivative, lam, imaginary=True).perturbation(frame.from_plane(ar, x))
                u = u + ar.real(f) * ar.i
            return Values(ar, u, np.maximum(ar.log10_abs(H), ar.log10_abs(derivative).max()))

        solved = contrast.resolve(
            ar,
            curve,
            job,
            goal_for(digits),
            degree=4,
            pilot_job=_pilot_job(contrast.damped, 1),
            lost=lost,
            data=() if is_affine(h) else (data,),
            pointwise=is_near,
        )
        u = tuple(_numbers(ar, solved.fine.values, lam))
        scale = tuple(_powers_of_ten(ar, solved.fine.log_scale))
    return Potential(u, tuple(inside), scale, digits_reached(solved.error, digits), curve.notes)


def _vertex_digits(curve: Curve | Scene, points: Array, lam: Any, digits: float) -> float:
    """At a vertex u moves like the power ν of the point's rounding, which takes so many more digits."""
    if isinstance(curve, Scene):
        own = [(face, (points - face.outline.centre) / face.outline.scale) for face in curve.interfaces]
        return max(_vertex_digits(face.curve, framed, face.lam, digits) for face, framed in own)
    touched = [corner for corner in curve.corners if np.abs(points - corner.z).min() < _AT_A_CORNER]
    nu = min((least_exponent(corner.angle, lam) for corner in touched), default=1)
    if nu < _LEAST_EXPONENT:
        raise InputError(
            f"at this contrast u goes like r^{nu:.2g} near a vertex, and the limit for a point within "
            f"{_AT_A_CORNER:g} radii of one is r^{_LEAST_EXPONENT}: move the point, or add more loss"
        )
    return digits * (1 / nu - 1)


def _in_frame(curve: Curve | Scene, places: list[Expression]) -> Array:
    with precision(20 + curve.frame.offset_digits, "mpmath") as ar:
        return ar.floats(curve.frame.from_plane(ar, ar.array(evaluate(place, ar) for place in places)))


def _background_sizes(curve: Curve | Scene, h: Expression, places: list[Expression]) -> tuple[float, float]:
    """In digits: how far the parts of h, at the points, may exceed its change over the inclusion; and that change."""
    sizes = [0.0]

    def watch(value: Any) -> None:
        sizes.append(float(np.max(ar.log10_abs(value))))
        if sizes[-1] > limits.EXPONENT:
            raise InputError(f"the background is larger than 1e{limits.EXPONENT} at a point or on the boundary")

    with precision(30 + curve.frame.offset_digits, "mpmath") as ar:
        outline, scale = curve.contour, ar(curve.frame.scale)
        z = curve.frame.to_plane(ar, ar.array(outline[:: len(outline) // 32]))
        change = ar.log10_abs(jet(h, ar, "z", z, watch=watch).first * scale).max()
        jet(h, ar, "z", ar.array(evaluate(place, ar) for place in places), watch=watch)
    if not math.isfinite(change):
        raise InputError("the background is constant")
    return min(max(sizes) - min(change, 0), limits.EXPONENT), change
