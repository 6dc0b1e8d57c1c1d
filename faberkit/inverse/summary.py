"""From an estimate in a problem's frame to the user's result: plain numbers, with their errors and warnings."""

import math
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from faberkit import progress
from faberkit.arithmetic import Arithmetic, Array, Scalar
from faberkit.arithmetic.logs import log_sum
from faberkit.inverse import prediction
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.result import Errors, Recovery
from faberkit.inverse.uncertainty.diagnosis import band, warnings_about
from faberkit.inverse.uncertainty.orders import combined, data_error
from faberkit.shapes.contrast import HALF, sigma_of
from faberkit.tensors.pair import Pair


def summarise(given: Pair, problem: Problem, found: Estimate, method: str, digits: float) -> Recovery:
    """`given` holds the GPTs about the origin, in an arithmetic fine enough to place the shape."""
    assert found.spread is not None and found.truncation is not None
    from_data, truncation = data_error(problem, found.spread), found.truncation
    total = combined(problem, from_data, truncation)
    warnings = (*found.warnings, *warnings_about(problem, found, total))
    lam, total[0] = _possible(problem, found.lam, from_data[0], total[0])
    progress.doing("comparing the recovered shape with the data")
    misfit = prediction.misfit(problem.ar, problem.pair, found, from_data[1])
    offset = _offset_digits(problem.ar, given.section(found.order), problem)
    with problem.ar.raised(given.second.ring.digits - problem.ar.digits) as high:
        powers = high.powers(problem.scale, len(found.a) + 1)[1:]
        a = high.array(found.a) * powers
        a[0] = a[0] + problem.centre
        units = np.concatenate([[0], high.log10_abs(powers)[[0, *range(len(a))]]])
        return Recovery(
            lam=_real(high, lam),
            sigma=mpmath.mpf("inf") if _real(high, lam) == 0.5 else _real(high, sigma_of(lam)),
            gamma=_real(high, found.gamma * problem.scale),
            a=tuple(map(high.to_mpmath, a)),
            method=method,
            order=found.order,
            order_reason=found.why,
            error=_errors(high, total + units),
            truncation_error=_errors(high, truncation + units),
            data_error=_errors(high, from_data + units),
            lambda_interval=_interval(high, lam, total[0], problem.sign),
            misfit=_power(high, misfit),
            data_digits=digits,
            offset_digits=offset,
            band=band(problem, found),
            roots=found.roots,
            history=tuple(_real(high, t) for t in found.history),
            warnings=warnings,
            notes=_offset_note(problem, found, offset),
        )


def _possible(problem: Problem, lam: Scalar, from_data: float, error: float) -> tuple[Scalar, float]:
    """λ and its error. It is ±1/2 if it falls short of that, or if only rounding keeps it away."""
    ar, half = problem.ar, problem.ar(problem.sign * HALF)
    if ar.to_mpmath((lam - half) * problem.sign).real < 0:
        return half, error
    if not problem.noise.random and (gap := ar.log10_abs(lam - half)) < min(from_data, -6):
        return half, log_sum(error, gap)
    return lam, error


def _interval(ar: Arithmetic, lam: Scalar, error: float, sign: int) -> tuple[Any, Any]:
    """Cut to the contrasts that exist."""
    low, high = mpmath.mpf("-inf"), mpmath.mpf("inf")
    if error < math.inf:
        low, high = (_real(ar, lam + ar(_power(ar, error)) * side) for side in (-1, 1))
    return (max(low, mpmath.mpf(0.5)), high) if sign > 0 else (low, min(high, mpmath.mpf(-0.5)))


def _offset_digits(ar: Arithmetic, given: Pair, problem: Problem) -> float:
    """How much larger the entries are than those about the shape's own centre."""
    order = len(given.second)
    centred = problem.pair.log_scale().diagonal()[:order] + 2 * np.arange(1, order + 1) * ar.log10_abs(problem.scale)
    return float((given.log_scale().diagonal() - centred).max(initial=0))


def _offset_note(problem: Problem, found: Estimate, offset: float) -> tuple[str, ...]:
    radii = problem.ar.log10_abs(problem.centre / (problem.scale * found.gamma))
    if radii < 0.3 or offset < 1:
        return ()
    covered = "; the data's guard digits cover that" if any(problem.noise.centre) else ""
    where = f"{10**radii:.3g}" if radii < 300 else f"1e{radii:.0f}"
    return (f"the shape lies {where} radii from the origin: at order {found.order}, the offset cost "
            f"{offset:.0f} digits{covered}",)  # fmt: skip


def _real(ar: Arithmetic, x: Any) -> Any:
    return ar.to_mpmath(x).real


def _power(ar: Arithmetic, log: float) -> Any:
    if not math.isfinite(log):
        return mpmath.mpf(0 if log < 0 else "inf")
    return _real(ar, ar(Fraction(10) ** math.floor(log)) * 10 ** float(log % 1))


def _errors(ar: Arithmetic, logs: Array) -> Errors:
    lam, gamma, *a = (_power(ar, log) for log in logs)
    return Errors(lam, gamma, tuple(a))
