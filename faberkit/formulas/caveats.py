"""What a series is worth at the numbers that were typed. Its order says nothing of that."""

import math
from typing import Any, NamedTuple

import numpy as np
import sympy

from faberkit.arithmetic import Arithmetic, precision
from faberkit.arithmetic.numbers import complex_text, significant
from faberkit.errors import InputError, NoAnswer
from faberkit.formulas import tree
from faberkit.formulas.exports.notations import Text
from faberkit.formulas.points import SHRINK, Evaluator, Point
from faberkit.formulas.request import Body, Request
from faberkit.formulas.routes import Route
from faberkit.shapes.symbolic import LAMBDA

_DIGITS = 12  # asked of the route
_SHOWN = 4  # significant digits of a value
_LISTED = 4  # coefficients that a note names


class Caveat(NamedTuple):
    note: str
    of_check: str


def _typed_numbers(request: Request) -> dict[int, Any]:
    """What is left of a₁, a₂, … when the map's own symbols vanish."""
    if request.psi is None:
        return {}
    zeros = dict.fromkeys(map(request.exact, request.psi.expression.free_symbols), 0)
    zeros = {symbol: 0 for symbol in zeros if symbol not in request.gamma.free_symbols | request.lam.free_symbols}
    left = {k: sympy.S(request.coefficient(k).xreplace(zeros)) for k in range(1, request.psi.degree + 1)}
    return {
        k: c
        for k, c in left.items()
        if c != 0 and (c / request.gamma ** (k + 1)).is_number | c.is_number and not c.has(sympy.nan, sympy.zoo)
    }


def _point(request: Request, body: Body, numbers: dict[int, Any]) -> tuple[Point, str]:
    """The numbers typed, and plain values for the symbols: 0 in the map, and a γ at which it is univalent."""
    values = dict.fromkeys(request.names, sympy.S.Zero) | {SHRINK.name: sympy.S.One, "z": sympy.S.One}
    values |= {s.name: sympy.Integer(1 if s == LAMBDA else 3) for s in request.lam.free_symbols}
    for radius in (2**k for k in range(64)):
        values |= {s.name: sympy.Integer(radius) for s in request.gamma.free_symbols}
        point = Point(request, values, 0)
        gamma = point.exact(request.gamma)
        if (
            not request.gamma.free_symbols
            or sum(k * abs(point.exact(c)) / gamma ** (k + 1) for k, c in numbers.items()) < 1
        ):
            break
    point = point.having(lam=point.exact(request.lam), lamhat=point.exact(request.lam), w=gamma)
    named = sorted(
        set(body.arguments) | {s.name for s in request.psi.expression.free_symbols} - {"w"} if request.psi else ()
    )
    return point, ", ".join(f"{name} = {point.values[name]}" for name in named)


def _shown(ar: Arithmetic, x: Any, least: float) -> str:
    """To four digits, but none below 10^least."""
    place = max(math.floor(max(ar.log10_abs(x), least)) + 1 - _SHOWN, math.ceil(least))
    return complex_text(ar.to_mpmath(x), place)


def _estimate(request: Request, body: Body, route: Route, numbers: dict[int, Any]) -> str:
    point, where = _point(request, body, numbers)
    start, weight = f"at {where}" if where else "at these values", sum(request.indices)
    with precision(2 * (_DIGITS + 2 * weight), request.engine) as ar:
        reference = route(ar, point, _DIGITS)
        found = Evaluator(ar, lambda name: point.number(ar, point.values[name]), {}, 0).entries(body)
        expected, scale = (np.broadcast_to(x, found.shape).ravel() for x in (reference.expected, reference.log_scale))
        gaps = found.ravel() - expected
        at = int(np.argmax(ar.log10_abs(gaps) - scale))
        unseen = float(scale[at]) + 1 - reference.digits
        if not ar.log10_abs(gaps[at]) > unseen + 1:
            return f"{start} the remainder is below 1e{math.ceil(unseen + 1)}"
        series, truth = (_shown(ar, x, unseen) for x in (found.ravel()[at], expected[at]))
        size = significant(ar.to_mpmath(ar.abs(gaps[at])).real, 2)
        if ar.log10_abs(expected[at]) > unseen + 1:
            share = ar.to_mpmath(ar.abs(100 * gaps[at] / expected[at])).real
            size += f", or {round(share) if 10 <= share < 10**4 else significant(share, 2)}%"
    entry = f" for {body.labelled()[at][0]}" if body.block else ""
    return f"{start} the series gives {series}{entry}, against {truth} from {reference.route}: it is off by {size}"


def caveat(request: Request, body: Body, route: Route) -> Caveat | None:
    """None, unless a series takes a typed number to be small, or to be large."""
    if body.remainder is None or request.small:
        return None
    numbers = _typed_numbers(request)
    if request.terms is not None:
        if not request.lam.is_number:
            return None
        taken, advice = f"this series takes lambda = {request.lam} to be large", ""
    elif numbers:
        shown = {k: Text()(tree.from_sympy(c)) for k, c in numbers.items()}
        listed = [
            f"a{k} = {c}" if request.coefficient(k) == numbers[k] else f"the {c} in a{k}" for k, c in shown.items()
        ]
        taken = f"this series takes {', '.join(listed[:_LISTED])}{', ...' if listed[_LISTED:] else ''} to be small"
        advice = (
            ". To keep numbers exact, name the small symbols with --small, as in --map 'w + 0.9/w + t/w^2' --small t"
        )
    else:
        return None
    worth = "its size at the values typed was not estimated"
    if numbers and not request.letters:
        try:
            worth = _estimate(request, body, route, numbers)
        except (InputError, NoAnswer, ZeroDivisionError) as error:
            worth += f" ({error})"
    return Caveat(f"{taken}: {worth}{advice}", f"That is only the order of the remainder: {worth}")


def of_remainder(request: Request, body: Body) -> tuple[str, ...]:
    """O(|a|^k) would be misread beside a user's own a, unless that is all that is small."""
    if body.remainder is None or body.remainder.variable != "a" or request.small or "a" not in request.names:
        return ()
    if request.last is not None and {request.coefficient(k) for k in range(1, request.last + 1)} <= {
        0,
        request.exact(sympy.Symbol("a")),
    }:
        return ()
    return ("in the remainder, |a| is not your a, but the size of all the coefficients of 1/w, 1/w^2, ... together",)
