"""What the points of an outline know of a result: how far it moves when the fitted curve moves by its own uncertainty.

The curve is moved outwards everywhere. By the shape derivative (20) that changes N⁽²⁾_mm by the integral of a square,
so to first order no other move of that size changes it more; and by Cauchy–Schwarz none changes an entry [m, n] by more
than the geometric mean of the changes at [m, m] and [n, n]. Hadamard's formula says the like of γ. For the other
results, and for a complex λ, this is an estimate.
"""

import inspect
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import singledispatch, wraps
from typing import Any, ParamSpec, TypeVar

import mpmath

from faberkit import limits
from faberkit.arithmetic.numbers import log10_abs, rounded_up
from faberkit.shapes.reading import read_points_shape
from faberkit.tensors.results import FPTs, GPTs, MapCoefficients, OutlineErrors, Potential, RealGPTs

P = ParamSpec("P")
T = TypeVar("T")

_STEP, _DIGITS = 1e-4, 6  # a difference quotient, in the frame: good to a few per cent

Changes = Iterator[tuple[Any, Any, Any]]  # each number of a result; its change; and the unit of its digits


def minding_outlines(compute: Callable[P, T]) -> Callable[P, T]:
    """A forward call that, for a fitted outline, also says how much of its result the points determine.

    Unless digits are asked for, the result claims no more than those.
    """
    signature = inspect.signature(compute)

    @wraps(compute)
    def minded(*args: P.args, **kwargs: P.kwargs) -> T:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        job = call.arguments
        curve = read_points_shape(job["shape"], job["gamma"])
        if curve is not None:
            job["shape"] = curve
        solve: Any = compute
        if curve is None or curve.fit is None or job.get("certify"):
            return solve(**job)
        is_asked, asked = not isinstance(job["digits"], limits.Unasked), limits.digits(job["digits"])
        if "points" in job and isinstance(job["points"], Iterator):
            job["points"] = limits.listed(job["points"], "points")
        probe = job | {"digits": _DIGITS} | ({"method": "boundary"} if "method" in job else {})
        base, moved = solve(**probe), solve(**probe | {"shape": curve.fit.grown(_STEP).curve(curve.text)})
        steps = curve.fit.uncertainty / _STEP
        errors, units = zip(*((change * steps, unit) for _, change, unit in changes(base, moved)), strict=True)
        largest = max(error / unit for error, unit in zip(errors, units, strict=True))
        known = max(0, math.floor(-log10_abs(largest)))
        digits = asked if is_asked else known + 1
        is_enough = digits <= base.digits and job.get("method") == probe.get("method")
        result = base if is_enough else solve(**job | {"digits": digits})
        values = tuple(value for value, _, _ in changes(result, result))
        scale = curve.fit.frame.scale
        distance = mpmath.mpf(curve.fit.uncertainty) * scale.numerator / scale.denominator
        note = (
            f"the true outline may lie {rounded_up(distance)} from the fit, which moves the result by up to "
            f"{rounded_up(largest)} of its scale: the points determine {known} digit{'' if known == 1 else 's'}"
        )
        if result.digits > known and is_asked:
            note += ". Further digits belong to the fitted curve alone"
        return replace(
            result,
            digits=result.digits if is_asked else min(result.digits, known),
            notes=(*result.notes, note),
            outline=OutlineErrors(known, distance, largest, values, errors),
        )

    return minded


@singledispatch
def changes(base: Any, moved: Any) -> Changes:
    """In the order in which the result is listed."""
    raise TypeError(f"no changes for {type(base).__name__}")


def _of_tensors(base: Any, moved: Any, letter: str) -> Changes:
    second, order = getattr(base, f"{letter}2"), getattr(base, f"{letter}2").rows
    sizes = [abs(getattr(base, "gauge", second)[m, m]) for m in range(order)]
    diagonal = [abs(getattr(moved, f"{letter}2")[m, m] - second[m, m]) for m in range(order)]
    for name in (f"{letter}{k}" for k in (1, 2, 3)):
        if getattr(base, name, None) is None:
            continue
        before, after = getattr(base, name), getattr(moved, name)
        for m in range(order):
            for n in range(order):
                change = max(abs(after[m, n] - before[m, n]), mpmath.sqrt(diagonal[m] * diagonal[n]))
                yield before[m, n], change, mpmath.sqrt(sizes[m] * sizes[n])


@changes.register
def _(base: GPTs, moved: GPTs) -> Changes:
    return _of_tensors(base, moved, "N")


@changes.register
def _(base: FPTs, moved: FPTs) -> Changes:
    return _of_tensors(base, moved, "F")


@changes.register
def _(base: MapCoefficients, moved: MapCoefficients) -> Changes:
    """δΨ = wΨ′·H, where H begins with δγ/γ, and has no later coefficient above twice that (Carathéodory)."""
    gamma, share, weight = base.gamma, abs(moved.gamma / base.gamma - 1), 1
    yield gamma, gamma * share, gamma
    for m, (before, after) in enumerate(zip(base.a, moved.a, strict=True)):
        unit = gamma ** (m + 1)
        yield before, max(abs(after - before), 2 * share * weight * unit), unit
        weight += m * abs(before) / unit


@changes.register
def _(base: RealGPTs, moved: RealGPTs) -> Changes:
    indices = range(len(base.indices))
    diagonal = [abs(moved.M[j, j] - base.M[j, j]) for j in indices]
    for j in indices:
        for k in indices:
            change = max(abs(moved.M[j, k] - base.M[j, k]), mpmath.sqrt(diagonal[j] * diagonal[k]))
            yield base.M[j, k], change, base.scale[j, k]


@changes.register
def _(base: Potential, moved: Potential) -> Changes:
    """A symmetry may keep u still as the curve grows. So each value moves by the step at least."""
    for before, after, unit in zip(base.u, moved.u, base.scale, strict=True):
        yield before, max(abs(after - before), _STEP * unit), unit
