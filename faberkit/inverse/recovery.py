"""The public call: from GPTs to λ and the shape, with their errors."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from faberkit import limits, progress
from faberkit.arithmetic import Arithmetic, Array, precision
from faberkit.arithmetic.engines import check_engine
from faberkit.errors import InputError, NoAnswer
from faberkit.inverse import model, paper, quality
from faberkit.inverse.diagnosis import band, warnings_about
from faberkit.inverse.methods import find_method
from faberkit.inverse.noise import Noise, log_sum
from faberkit.inverse.orders import data_error
from faberkit.inverse.problem import Estimate, Problem, Spread
from faberkit.inverse.result import Errors, Recovery
from faberkit.shapes.contrast import HALF, read_contrast, sigma_of
from faberkit.shapes.results import GPTs

GUARD = 15


def recover(
    data: Any,
    order: int | None = None,
    *,
    method: str = "formula",
    lam: Any = None,
    sigma: Any = None,
    noise: Any = None,
    engine: str = "flint",
    certify: bool = False,
) -> Recovery:
    """λ and the exterior map of the inclusion that has these GPTs, with estimates of their errors.

    The order is chosen from the data unless it is given. A known contrast (`lam` or `sigma`) skips the search for
    λ. `noise` is the deviation of each entry relative to sqrt|N2_mm N2_nn|, and gives `lambda_interval`.
    `certify` adds a rigorous `certificate` of the order-N answer, for all data within their stated digits.
    Raises NoAnswer if no λ fits. Doubts about an answer are in its `warnings`.

    >>> import faberkit, mpmath
    >>> found = recover(faberkit.gpts("w + 0.5/w", lam=3, order=4))
    >>> mpmath.nstr(found.lam, 25), mpmath.nstr(found.a[1].real, 25), found.warnings
    ('3.0', '0.5', ())
    """
    chosen, engine = find_method(method), check_engine(engine)
    known = None if lam is None and sigma is None else read_contrast(lam, sigma)
    if chosen.needs_lambda and known is None:
        raise InputError(f"the method {method} needs the contrast: give lambda or sigma")
    if not isinstance(data, GPTs):
        raise InputError(f"recover takes GPTs, from gpts(…) or read_gpts(path), not {type(data).__name__}")
    if certify:
        from faberkit.inverse import certified  # the mpmath engine must not load flint

        certified.check_request(method, noise, engine)
        return certified.certified_recovery(data, order, known, lambda n: recover(data, n, method=method, lam=known))
    level = None if noise is None or isinstance(noise, Noise) else quality.read_level(noise)
    size = data.order if order is None else limits.order(order)
    if size > data.order:
        raise InputError(f"order {size} was asked for, but the data go only to order {data.order}")
    if size < 2 and known is None:
        raise InputError("λ needs GPTs of order 2 or more; order 1 will do only if the contrast is given")
    with precision(max(data.digits, 16) + GUARD + size, engine) as ar:
        with ar.raised(data.guard) as high:
            pair = data.pair(high).section(size)
            if isinstance(noise, Noise):
                digits, doubts = float(data.digits), tuple[str, ...]()
            else:
                noise, digits, doubts = quality.noise_of(high, data, pair, level)
            problem = Problem.of(ar, pair, noise, known, order is not None)
            offsets = np.maximum.accumulate(_offset_digits(high, pair, problem))
        if known is not None and known * problem.sign < 0:
            raise NoAnswer(f"λ = {float(known):g} does not fit these data: N2_11 has the other sign")
        found = _completed(problem, chosen.run(problem))
        found = replace(found, warnings=(*doubts, *found.warnings))
        result = _report(problem, found, method, digits, float(offsets[found.order - 1]), data.guard)
    interval = result.lambda_interval if noise.random or level is not None else None
    return replace(result, lambda_interval=interval, notes=(*data.notes, *result.notes))


def _offset_digits(ar: Arithmetic, pair: Any, problem: Problem) -> Array:
    """At each order, how much larger the entries are than those about the shape's own centre."""
    powers = 2 * np.arange(1, problem.order + 1) * ar.log10_abs(problem.scale)
    return (pair.log_scale().diagonal() - problem.pair.log_scale().diagonal() - powers).clip(0)


def _completed(problem: Problem, found: Estimate) -> Estimate:
    """A method that does not know its errors is measured against the formula, which does."""
    ar = problem.ar
    found = replace(found, lam=ar(found.lam), gamma=ar(found.gamma), a=ar.array(found.a))
    if found.spread is not None and found.truncation is not None:
        return found
    exact, count = paper.formula(problem), len(found.values)
    assert exact.spread is not None and exact.truncation is not None
    extra = max(0, count - len(exact.values))
    modes = np.pad(exact.spread.modes, ((0, 0), (0, extra)), "edge")[:, :count]
    gaps = ar.log10_abs(found.values - np.append(exact.values, ar.zeros(extra))[:count])
    truncation = log_sum(np.pad(exact.truncation, (0, extra), "edge")[:count], gaps)
    return replace(
        found,
        why=found.why or exact.why,
        spread=found.spread or Spread(modes, exact.spread.unit),
        truncation=truncation if found.truncation is None else found.truncation,
    )


def _report(problem: Problem, found: Estimate, method: str, digits: float, offset: float, guard: int) -> Recovery:
    ar, half = problem.ar, problem.ar(problem.sign * HALF)
    assert found.spread is not None and found.truncation is not None
    from_data, truncation = data_error(problem, found.spread), found.truncation
    power = 2 if problem.noise.random else 1  # the truncation error's own margin lets it join noise in quadrature
    total = log_sum(power * from_data, power * truncation) / power
    progress.doing("comparing the recovered shape with the data")
    misfit = model.misfit(ar, problem.pair, found, from_data[1])
    warnings = (*found.warnings, *warnings_about(problem, found, total))
    inside = ar.to_mpmath((found.lam - half) * problem.sign).real < 0
    if inside or (not problem.noise.random and ar.log10_abs(found.lam - half) < from_data[0]):
        found = replace(found, lam=half)
    with ar.raised(guard) as high:
        powers = high.powers(problem.scale, len(found.a) + 1)[1:]
        a = found.a * powers
        a[0] = a[0] + problem.centre
        units = np.concatenate([[0], high.log10_abs(powers)[[0, *range(len(a))]]])
        width = _power(high, total[0])
        ends = [_real(high, found.lam + high(width) * side) for side in (-1, 1)] if total[0] < math.inf else None
        return Recovery(
            lam=_real(high, found.lam),
            sigma=_sigma(high, found.lam),
            gamma=_real(high, found.gamma * problem.scale),
            a=tuple(map(high.to_mpmath, a)),
            method=method,
            order=found.order,
            order_reason=found.why,
            error=_errors(high, total + units),
            truncation_error=_errors(high, truncation + units),
            data_error=_errors(high, from_data + units),
            lambda_interval=_interval(ends, problem.sign),
            misfit=_power(high, misfit),
            data_digits=digits,
            offset_digits=offset,
            band=band(problem, found),
            roots=found.roots,
            history=tuple(_real(high, t) for t in found.history),
            warnings=warnings,
            notes=_offset_note(problem, found, offset),
        )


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


def _sigma(ar: Arithmetic, lam: Any) -> Any:
    return mpmath.mpf("inf") if _real(ar, lam) == 0.5 else _real(ar, sigma_of(lam))


def _interval(ends: list[Any] | None, sign: int) -> tuple[Any, Any]:
    """Cut to the contrasts that exist."""
    low, high = ends or (mpmath.mpf("-inf"), mpmath.mpf("inf"))
    return (max(low, mpmath.mpf(0.5)), high) if sign > 0 else (low, min(high, mpmath.mpf(-0.5)))
