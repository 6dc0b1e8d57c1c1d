"""From an estimate in a problem's frame to the user's result: plain numbers, with their errors and warnings."""

import math
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from faberkit import progress
from faberkit.arithmetic import Arithmetic, Array, Scalar, precision
from faberkit.arithmetic.logs import log_sum
from faberkit.inverse import prediction
from faberkit.inverse.problem import Estimate, Polygon, Problem
from faberkit.inverse.result import Errors, Recovery
from faberkit.inverse.uncertainty.diagnosis import assumption, band, warnings_about
from faberkit.inverse.uncertainty.orders import combined, data_error
from faberkit.shapes.contrast import HALF, sigma_of
from faberkit.tensors.pair import Pair


def summarise(given: Pair, problem: Problem, found: Estimate, method: str, digits: float) -> Recovery:
    """`given` holds the GPTs about the origin, in an arithmetic fine enough to place the shape."""
    assert found.spread is not None and found.truncation is not None
    from_data, truncation = data_error(problem, found.spread), found.truncation.errors.copy()
    room = problem.ar.log10_abs(found.lam - problem.ar(problem.sign * HALF))  # |λ| cannot lie further below
    truncation[0] = room if found.order == 2 and problem.lam is None else min(truncation[0], room)
    total = combined(problem, from_data, truncation)
    sides = total[0], combined(problem, _outwards(problem, found, from_data[0]), found.truncation.above)
    truncation[0], total[0] = max(truncation[0], found.truncation.above), max(sides)
    warnings = (*found.warnings, *warnings_about(problem, found, from_data, total))
    lam, total[0] = _rounded_to_half(problem, found.lam, from_data[0], total[0])
    progress.doing("comparing the recovered shape with the data")
    polygon = found.polygon
    misfit = polygon.misfit if polygon else prediction.misfit(problem.ar, problem.pair, found, from_data[1])
    with precision(given.second.ring.digits, given.second.ring.engine) as high:
        offset = _offset_digits(high, given.section(found.order), problem)
        lam, gamma = high(lam), high(found.gamma) * problem.scale
        powers = high.powers(problem.scale, len(found.a) + 1)[1:]
        a = high.array(found.a) * powers
        a[0] = a[0] + problem.centre
        units = np.concatenate([[0], high.log10_abs(powers)[[0, *range(len(a))]]])
        return Recovery(
            lam=_real(high, lam),
            sigma=mpmath.mpf("inf") if _real(high, lam) == 0.5 else _real(high, sigma_of(lam)),
            gamma=_real(high, gamma),
            a=tuple(map(high.to_mpmath, a)),
            method=method,
            order=found.order,
            order_reason=found.why,
            error=as_errors(high, total + units),
            truncation_error=as_errors(high, truncation + units),
            data_error=as_errors(high, from_data + units),
            lambda_interval=_interval(high, lam, sides, problem.sign),
            misfit=power_of_ten(high, misfit),
            data_digits=digits,
            offset_digits=offset,
            band=polygon.band if polygon else band(problem, found),
            roots=found.roots,
            history=tuple(_real(high, high(t)) for t in found.history),
            warnings=warnings,
            notes=(*found.notes, *_offset_note(problem, high.log10_abs(problem.centre / gamma), found.order, offset)),
            assumption=assumption(problem, found),
            **(_vertices(high, problem, polygon) if polygon else {}),
        )


def _vertices(ar: Arithmetic, problem: Problem, polygon: Polygon) -> dict[str, Any]:
    return {
        "vertices": tuple(map(ar.to_mpmath, ar.array(polygon.vertices) * problem.scale + problem.centre)),
        "vertex_errors": tuple(_real(ar, error) for error in ar.array(polygon.errors) * problem.scale),
    }


def _outwards(problem: Problem, found: Estimate, error: float) -> float:
    """The data error towards a larger |λ|. It grows with λ, so a share e of the estimate becomes e/(1 − e)."""
    share = error - problem.ar.log10_abs(found.lam)
    return error - math.log10(1 - 10.0**share) if share < -1e-9 else math.inf


def _rounded_to_half(problem: Problem, lam: Scalar, from_data: float, error: float) -> tuple[Scalar, float]:
    """λ and its error. It is ±1/2 if only the data's rounding keeps it away."""
    half = problem.ar(problem.sign * HALF)
    gap = problem.ar.log10_abs(lam - half)
    if not problem.noise.random and gap < min(from_data, -6):
        return half, log_sum(error, gap)
    return lam, error


def _interval(ar: Arithmetic, lam: Scalar, sides: tuple[float, float], sign: int) -> tuple[Any, Any]:
    """`sides` are the errors towards a smaller and a larger modulus. It is cut to the contrasts that exist."""
    near, far = (
        _real(ar, lam + ar(power_of_ten(ar, error)) * side) if error < math.inf else mpmath.inf * side
        for error, side in zip(sides, (-sign, sign), strict=True)
    )
    return (max(near, mpmath.mpf(0.5)), far) if sign > 0 else (far, min(near, mpmath.mpf(-0.5)))


def _offset_digits(ar: Arithmetic, given: Pair, problem: Problem) -> float:
    """How much larger the entries are than those about the shape's own centre."""
    order = len(given.second)
    centred = problem.pair.log_scale().diagonal()[:order] + 2 * np.arange(1, order + 1) * ar.log10_abs(problem.scale)
    return float((given.log_scale().diagonal() - centred).max(initial=0))


def _offset_note(problem: Problem, radii: float, order: int, offset: float) -> tuple[str, ...]:
    """`radii` is the log10 of the distance from the origin, over γ."""
    if radii < 0.3 or offset < 1:
        return ()
    covered = "; the data's guard digits cover that" if any(problem.noise.centre) else ""
    where = f"{10**radii:.3g}" if radii < 300 else f"1e{radii:.0f}"
    return (f"the shape lies {where} radii from the origin: at order {order}, the offset cost "
            f"{offset:.0f} digits{covered}",)  # fmt: skip


def _real(ar: Arithmetic, x: Any) -> Any:
    return ar.to_mpmath(x).real


def power_of_ten(ar: Arithmetic, log: float) -> Any:
    if not math.isfinite(log):
        return mpmath.mpf(0 if log < 0 else "inf")
    return _real(ar, ar(Fraction(10) ** math.floor(log)) * 10 ** float(log % 1))


def as_errors(ar: Arithmetic, logs: Array) -> Errors:
    lam, gamma, *a = (power_of_ten(ar, log) for log in logs)
    return Errors(lam, gamma, tuple(a))
