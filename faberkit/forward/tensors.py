"""GPTs and FPTs of a shape, by either route."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import Arithmetic, Matrix, Scalar, precision
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.resolution import GUARD, resolve
from faberkit.boundary.tensors import contracted_gpts, tensors
from faberkit.errors import InputError, excerpt
from faberkit.forward.common import DEFAULT_DIGITS, digits_reached, goal_for, read_job
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.sections import grunsky_route
from faberkit.shapes.contrast import Contrast, read_any_contrast
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.reading import Shape, boundary_of
from faberkit.shapes.results import FPTs, GPTs, to_mpmath
from faberkit.shapes.tensors import Pair, binomial_matrix, first_tensor_digits

METHODS = ("boundary", "grunsky")


@dataclass(frozen=True)
class _Views:
    """One result in several bases. It must have its digits in each, and the first tensor its own."""

    pairs: tuple[Pair, ...]
    lam: Contrast

    def distance(self, other: "_Views") -> float:
        extra = first_tensor_digits(self.lam)
        return max(a.distance(b, extra) for a, b in zip(self.pairs, other.pairs, strict=True))


def _checked_boundary(shape: Shape, method: str) -> Curve:
    """The boundary; or, for the Grunsky route on a map with cusps, a curve just outside it."""
    if method not in METHODS:
        raise InputError(f"the method must be {' or '.join(METHODS)}, not {excerpt(method)}")
    return boundary_of(shape) if method == "boundary" or isinstance(shape, Curve) else shape.outline


def _shift_digits(curve: Curve, order: int) -> tuple[float, float]:
    """The digits that cancel in moving the GPTs from the curve's centre to the origin, and back."""
    frame, z = curve.frame, curve.survey.outline
    if frame.offset_digits > 8:
        return 0, 2 * order * (frame.offset_digits + math.log10(2))
    c = complex(frame.x / frame.scale, frame.y / frame.scale)
    radius, reach = np.abs(z).max(), np.abs(z + c).max()
    return 2 * order * math.log10((abs(c) + radius) / reach), 2 * order * math.log10((abs(c) + reach) / radius)


def _to_origin(ar: Arithmetic, centred: Pair, frame: Frame, extra: float) -> Pair:
    """Moved with `extra` more digits, so that the way back still leads to the centred GPTs."""
    with ar.raised(math.ceil(extra)) as high:
        shift = binomial_matrix(high, frame.centre(high), high(frame.scale), len(centred.first))
        return centred.over(high).in_basis(shift).over(ar)


def gpts(
    shape: Any,
    lam: Any = None,
    order: int = 10,
    digits: int = DEFAULT_DIGITS,
    *,
    sigma: Any = None,
    gamma: Any = None,
    method: str = "boundary",
    engine: str = "flint",
    certify: bool = False,
) -> GPTs:
    """N⁽¹⁾ and N⁽²⁾ up to `order`. The result's `digits` is what was reached; a shortfall also warns.

    With `certify`, a Laurent polynomial's GPTs come from the factorization, with a rigorous `radius`.

    >>> import mpmath
    >>> data = gpts("w + 0.5/w", lam=1, order=2, digits=40)
    >>> mpmath.nstr(data.N2[0, 0].real, 40)  # 8π/5
    '5.026548245743669181540229413247204614715'
    """
    if certify:
        from faberkit.forward.certified import certified_gpts, exact_contrast  # only maps need SymPy

        shape, digits = read_job(shape, gamma, digits, engine)
        return certified_gpts(shape, exact_contrast(lam, sigma), limits.order(order), digits, engine)
    lam, order = read_any_contrast(lam, sigma), limits.order(order)
    shape, digits = read_job(shape, gamma, digits, engine)
    curve = _checked_boundary(shape, method)
    frame, (out, back) = curve.frame, _shift_digits(curve, order)
    if back > limits.GUARD_DIGITS:
        raise InputError(
            f"at order {order}, a shape this far from the origin needs {back:.0f} guard digits, and the limit "
            f"is {limits.GUARD_DIGITS}: move it nearer, or lower the order"
        )
    lost = out + first_tensor_digits(lam)
    if method == "grunsky":
        lost += order  # P⁻¹ may cancel a digit for each order

    def views(ar: Arithmetic, centred: Pair) -> _Views:
        return _Views((centred, _to_origin(ar, centred, frame, back)), lam)

    with precision(digits + lost + GUARD, engine) as ar:
        if method == "boundary":
            solved = resolve(
                ar,
                curve,
                lambda system: views(ar, contracted_gpts(system, order, lam)),
                goal_for(digits),
                degree=order,
                rehearsal=lambda system: contracted_gpts(system, order, lam),
                handicap=lost,
                lost=lost,
            )
            found, error = solved.fine, solved.error
        else:
            with ar.raised(int(frame.offset_digits) + 1) as high:

                def from_faber(F: Pair, psi: NumericMap) -> _Views:
                    psi = psi.in_frame(frame)
                    to_powers = (
                        binomial_matrix(high, psi.a0, psi.gamma, order) @ faber_matrix(high, psi.unit, order).inv()
                    )
                    return views(high, F.in_basis(to_powers))

                found, error = grunsky_route(high, shape, order, lam, goal_for(digits), from_faber, out)
            error = max(error, lost + GUARD / 2 - ar.digits)
        centred, (N1, N2) = found.pairs
        guard = guard_digits(ar, centred, found.pairs[1], frame) + first_tensor_digits(lam)
        reached = digits_reached(error, digits)
        return GPTs(
            to_mpmath(N1), to_mpmath(N2), reached, shape.text, lam, (frame.x, frame.y), math.ceil(guard), curve.notes
        )


def guard_digits(ar: Arithmetic, centred: Pair, moved: Pair, frame: Frame) -> float:
    """How much the way back to the centre magnifies a rounding of the entries."""
    scale = ar(frame.scale)
    back = binomial_matrix(ar, -frame.centre(ar) / scale, 1 / scale, len(centred.first))
    terms = ar.log10_abs(back.entries) + moved.log_scale().diagonal() / 2
    sums = np.logaddexp.reduce(terms * math.log(10), axis=1) / math.log(10)
    return max(0.0, float((2 * sums - centred.log_scale().diagonal()).max())) + 1


def unit_fpts(system: Nystrom, psi: NumericMap, order: int, lam: Contrast) -> Pair:
    """Definition 2, for the shape scaled to capacity 1. `psi` is in the curve's frame."""
    return tensors(system, *psi.over(system.ar).faber_values(system.z, order), lam)


def at_capacity(unit: Pair, gamma: Scalar) -> Pair:
    ar = unit.first.ring
    return unit.in_basis(Matrix.diagonal(ar, ar.powers(gamma, len(unit.first) + 1)[1:]))


def fpts(
    shape: Any,
    lam: Any = None,
    order: int = 10,
    digits: int = DEFAULT_DIGITS,
    *,
    sigma: Any = None,
    gamma: Any = None,
    method: str = "boundary",
    engine: str = "flint",
) -> FPTs:
    """F⁽¹⁾ and F⁽²⁾ up to `order`: the tensors of the shape's own Faber polynomials."""
    lam, order = read_any_contrast(lam, sigma), limits.order(order)
    shape, digits = read_job(shape, gamma, digits, engine)
    curve, goal, extra = _checked_boundary(shape, method), goal_for(digits), first_tensor_digits(lam)
    spread = extra + 2 * math.log10(2 * order)  # an error in the map moves F_m by up to m² times as much

    def views(unit: Pair, psi: NumericMap) -> _Views:
        return _Views((at_capacity(unit, psi.gamma),), lam)

    with precision(digits + spread + curve.frame.offset_digits + GUARD, engine) as ar:
        if method == "grunsky":
            found, error = grunsky_route(ar, shape, order, lam, goal, views)
        else:
            psi, map_error = numeric_map(ar, shape, order, goal + spread)
            framed = psi.in_frame(curve.frame)
            solved = resolve(
                ar,
                curve,
                lambda system: views(unit_fpts(system, framed, order, lam), psi),
                goal,
                degree=order,
                rehearsal=lambda system: unit_fpts(system, framed, order, lam),
                handicap=extra,
                lost=extra + curve.frame.offset_digits,
            )
            found, error = solved.fine, max(solved.error, map_error + spread)
        F1, F2 = found.pairs[0]
        return FPTs(to_mpmath(F1), to_mpmath(F2), digits_reached(error, digits), math.ceil(extra), curve.notes)
