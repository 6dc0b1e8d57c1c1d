"""The GPTs of one shape at any number of contrasts: solved about its centre, and then moved to the origin."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, precision
from faberkit.arithmetic.logs import log_sum
from faberkit.boundary.nystrom import System
from faberkit.boundary.resolution import GUARD, Resolved
from faberkit.boundary.tensors import contracted_gpts, swept_gpts
from faberkit.errors import InputError
from faberkit.forward.common import digits_left, goal_for
from faberkit.forward.maps import NumericMap
from faberkit.forward.resonances import Nearness
from faberkit.forward.sections import grunsky_route
from faberkit.shapes.contrast import AnyContrast
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.scene import Scene
from faberkit.tensors.pair import Pair, binomial_matrix, first_tensor_digits
from faberkit.tensors.results import GPTs, third_to_mpmath, to_mpmath

# Empirical, and a matter of speed alone: a result in float64 is kept only if its own estimate reaches the goal.
_FLOAT_DIGITS = 13.5  # up to here, with all that cancels, float64 is worth a try
_FLOAT_NODES = 1500  # on a smooth curve


@dataclass(frozen=True)
class Views:
    """One result in several bases. It must have its digits in each, and the first tensor its own."""

    pairs: tuple[Pair, ...]
    lam: AnyContrast
    floors: tuple[Any, ...] = (-math.inf, -math.inf)  # in each basis, as `Pair.log_scale` takes them

    def distance(self, other: "Views") -> float:
        extra = first_tensor_digits(self.lam)
        return max(
            a.distance(b, extra, floor) for a, b, floor in zip(self.pairs, other.pairs, self.floors, strict=False)
        )


@dataclass(frozen=True)
class _Sweep:
    views: list[Views]

    def distance(self, other: "_Sweep") -> float:
        return max(a.distance(b) for a, b in zip(self.views, other.views, strict=True))


class GPTJob:
    def __init__(self, shape: Any, curve: Curve | Scene, order: int, digits: int, engine: str) -> None:
        self.shape, self.curve, self.order, self.digits, self.engine = shape, curve, order, digits, engine
        self.frame, (self.out, self.back) = curve.frame, _shift_digits(curve, order)
        if self.back > limits.GUARD_DIGITS:
            raise InputError(
                f"at order {order}, a shape this far from the origin needs {self.back:.0f} guard digits, and the "
                f"limit is {limits.GUARD_DIGITS}: move it nearer, or lower the order"
            )

    def run(self, contrasts: Sequence[Nearness], method: str) -> list[GPTs]:
        """The GPTs at each λ, with the digits that they reached."""
        return self._by_boundary(contrasts) if method == "boundary" else list(map(self._by_grunsky, contrasts))

    def _by_boundary(self, contrasts: Sequence[Nearness]) -> list[GPTs]:
        lams = [near.lam for near in contrasts]
        hardest = min(contrasts, key=lambda near: (near.distance, abs(near.lam)))
        lost = self.out + max(map(first_tensor_digits, lams))
        needed = self.digits + lost + 2 * hardest.digits
        if self.engine == "flint" and needed - self.out / 2 <= _FLOAT_DIGITS and self.back < 100:
            with np.errstate(all="ignore"):
                solved = self._resolve(DOUBLE, lams, hardest, lost)
            if solved.error <= -goal_for(self.digits):
                with precision(DOUBLE.digits + lost + GUARD) as ar:  # it may have far more digits than were asked for
                    found = [self._views(ar, views.pairs[0].over(ar), views.lam) for views in solved.fine.views]
                    return [self._result(views, solved.error) for views in found]
        with precision(needed + self.curve.narrow_digits + GUARD, self.engine) as ar:
            solved = self._resolve(ar, lams, hardest, lost)
            return [self._result(views, solved.error) for views in solved.fine.views]

    def _resolve(self, ar: Arithmetic, lams: Sequence[AnyContrast], hardest: Nearness, lost: float) -> Resolved[_Sweep]:
        def job(system: System) -> _Sweep:
            pairs = swept_gpts(system, self.order, lams)
            return _Sweep([self._views(ar, pair, lam) for pair, lam in zip(pairs, lams, strict=True)])

        return hardest.resolve(
            ar,
            self.curve,
            job,
            goal_for(self.digits),
            degree=self.order,
            symmetric=True,
            pilot_job=lambda system: contracted_gpts(system, self.order, hardest.damped),
            amplification=lost,
            # The move magnifies only the rounding that differs from grid to grid, which the views show.
            lost=lost - self.out if ar is DOUBLE else lost,
            most=_FLOAT_NODES if ar is DOUBLE and isinstance(self.curve, Curve) and not self.curve.corners else None,
            cancelled=lambda sweep: max(map(self._cancelled, sweep.views)),
        )

    def _cancelled(self, views: Views) -> float:
        """The digits by which the unit is smaller than the terms that were added up."""
        return 0

    def _by_grunsky(self, near: Nearness) -> GPTs:
        order, frame, lam, amplification = self.order, self.frame, near.lam, self.out + near.section_digits
        lost = amplification + first_tensor_digits(lam) + order  # P⁻¹ may cancel a digit for each order
        with precision(self.digits + lost + near.digits + GUARD, self.engine) as ar:
            with ar.raised(int(frame.offset_digits) + 1) as high:

                def from_faber(F: Pair, psi: NumericMap) -> Views:
                    psi = psi.in_frame(frame)
                    powers = binomial_matrix(high, psi.a0, psi.gamma, order) @ faber_matrix(high, psi.unit, order).inv()
                    return self._views(high, F.in_basis(powers), lam)

                found, error = grunsky_route(
                    high, self.shape, order, lam, goal_for(self.digits) + near.digits, from_faber, amplification
                )
            return self._result(found, max(error + near.digits, lost + GUARD / 2 - ar.digits))

    def _views(self, ar: Arithmetic, centred: Pair, lam: AnyContrast) -> Views:
        """Moved with more digits, so that the way back still leads to the centred GPTs."""
        if ar is DOUBLE:
            return Views((centred, centred.in_basis(Matrix(ar, _float_shift(self.frame, self.order)))), lam)
        with ar.raised(math.ceil(self.back)) as high:
            shift = Matrix(high, _shift(self.frame, self.order, high.digits, high.engine))
            return Views((centred, centred.over(high).in_basis(shift).over(ar)), lam)

    def _result(self, views: Views, error: float) -> GPTs:
        (centred, moved), frame = views.pairs, self.frame
        guard = math.ceil(
            guard_digits(centred.first.ring, centred, moved, frame, views.floors) + first_tensor_digits(views.lam)
        )
        N1, N2 = map(to_mpmath, moved)
        lam = None if isinstance(views.lam, tuple) else views.lam
        notes = self.shape.text, lam, (frame.x, frame.y), guard, self.curve.notes
        return GPTs(N1, N2, digits_left(error), *notes, N3=third_to_mpmath(moved))


@lru_cache(maxsize=4)
def _shift(frame: Frame, order: int, digits: int, engine: str) -> Array:
    """From the powers of the frame's z to those of the plane's. Every grid and every λ needs it."""
    with precision(digits - 1, engine) as ar:
        return binomial_matrix(ar, frame.centre(ar), ar(frame.scale), order).entries


@lru_cache(maxsize=4)
def _float_shift(frame: Frame, order: int) -> Array:
    """Its results are only compared, so the scale may stay 1, where nothing overflows."""
    centre = complex(frame.x / frame.scale, frame.y / frame.scale)
    return binomial_matrix(DOUBLE, DOUBLE(centre), DOUBLE(1), order).entries


def _shift_digits(curve: Curve | Scene, order: int) -> tuple[float, float]:
    """The digits that cancel in moving the GPTs from the curve's centre to the origin, and back."""
    frame, z = curve.frame, curve.contour
    if frame.offset_digits > 8:
        return 0, 2 * order * (frame.offset_digits + math.log10(2))
    c = complex(frame.x / frame.scale, frame.y / frame.scale)
    radius, reach = np.abs(z).max(), np.abs(z + c).max()
    return 2 * order * math.log10((abs(c) + radius) / reach), 2 * order * math.log10((abs(c) + reach) / radius)


def guard_digits(
    ar: Arithmetic, centred: Pair, moved: Pair, frame: Frame, floors: Any = (-math.inf, -math.inf)
) -> float:
    """How much the way back to the centre magnifies a rounding of the entries."""
    scale = ar(frame.scale)
    back = binomial_matrix(ar, -frame.centre(ar) / scale, 1 / scale, len(centred.first))
    terms = ar.log10_abs(back.entries) + moved.log_scale(floors[1]).diagonal() / 2
    sums = log_sum(*terms.T)
    return max(0.0, float((2 * sums - centred.log_scale(floors[0]).diagonal()).max())) + 1
