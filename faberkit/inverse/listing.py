"""A recovery as lines for people, and where each of its numbers is cut.

A number is cut where the data's errors begin. Truncation moves it further from the truth, but the digits up to
that place are right for the finite section, which is what one compares with the paper's tables.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import mpmath

from faberkit.arithmetic.numbers import (
    complex_text,
    decimal,
    log10_abs,
    rounded_up,
    significant,
    trimmed,
)
from faberkit.display.markdown import blocks, bullets, table, typeset
from faberkit.display.notation import number
from faberkit.inverse.result import Errors, Recovery, interval_text

_SHOWN = 8  # significant digits that are shown, if the data hold them, however large the truncation error


def place_of(error: Any, size: float, found: Recovery) -> int:
    """The decimal place at which an error begins, in a number of size 10^size."""
    return math.floor(min(log10_abs(error), size) if error else size - max(found.data_digits, 16))


def _contrast_text(text: str, found: Recovery) -> str:
    """A contrast that was given is exact, so zeros at its end say nothing."""
    return text if found.lambda_error or "e" in text else trimmed(text)


def _contrast(value: Any, place: int, found: Recovery, as_pair: bool) -> Any:
    """That of a lossy inclusion is complex, and a pair in JSON."""
    real, imag = (_contrast_text(decimal(part, place), found) for part in (value.real, value.imag))
    if not isinstance(value, mpmath.mpc):
        return real
    return [real, imag] if as_pair else f"{real} {'-' if imag[0] == '-' else '+'} {imag.lstrip('-')}i"


def lambda_text(found: Recovery, place: int, as_pair: bool = False) -> Any:
    return _contrast(found.lam, place, found, as_pair)


def sigma_text(found: Recovery, place: int, as_pair: bool = False) -> Any:
    """λ to this place fixes σ to 1/(λ − ½)² times as much."""
    if mpmath.isinf(found.sigma):
        return "inf"
    place += math.floor(-2 * log10_abs(mpmath.fsub(found.lam, 0.5, exact=True)))
    place = min(place, math.floor(log10_abs(found.sigma))) if found.sigma else place
    return _contrast(found.sigma, place, found, as_pair)


def sizes(found: Recovery) -> list[float]:
    return [log10_abs(found.lam), *(m * log10_abs(found.gamma) for m in (1, *range(1, len(found.a) + 1)))]


def in_order(errors: Errors) -> list[Any]:
    return [errors.lam, errors.gamma, *errors.a]


def _polygon_place(error: Any, size: float, found: Recovery) -> int:
    """A polygon stops at its last right digit. Under noise that could be none, so two digits of the error are kept."""
    if found.lambda_interval or not error:
        return place_of(error, size, found) - 1
    return math.ceil(log10_abs(2 * error))


def _with_rounding(error: Any, place: int) -> Any:
    return error + mpmath.mpf(10) ** place / math.sqrt(2) if error else error


def cut_vertices(found: Recovery) -> Iterator[tuple[Any, int, str]]:
    """Each vertex, the place of its last digit, and its error."""
    for vertex, error in zip(found.vertices, found.vertex_errors, strict=True):
        place = _polygon_place(error, log10_abs(found.gamma), found)
        yield vertex, place, rounded_up(_with_rounding(error, place))


def cut_polygon(found: Recovery) -> tuple[list[int], Recovery]:
    """The places for λ, γ, a₀, a₁, …; and the result, with errors that cover the rounding there."""
    places = [_polygon_place(e, size, found) for e, size in zip(in_order(found.error), sizes(found), strict=True)]
    lam, gamma, *a = map(_with_rounding, in_order(found.error), places)
    return places, replace(found, error=Errors(lam, gamma, tuple(a)))


def values(found: Recovery) -> Iterator[tuple[str, str]]:
    errors = in_order(found.error)
    lam, gamma, *a = (
        max(place_of(from_data, size, found), min(place_of(error, size, found), math.floor(size) + 1 - _SHOWN))
        for from_data, error, size in zip(in_order(found.data_error), errors, sizes(found), strict=True)
    )
    if found.vertices:
        (lam, gamma, *a), found = cut_polygon(found)
    plus_minus = [f"  ± {rounded_up(error)}" if error else "  (given)" for error in in_order(found.error)]
    yield "lambda", lambda_text(found, lam) + plus_minus[0]
    if found.lambda_interval and found.lambda_error and not found.certificate:
        yield "95% interval", " to ".join(interval_text(found))
    yield "sigma", sigma_text(found, max(lam, place_of(errors[0], sizes(found)[0], found)))
    yield "gamma", decimal(found.gamma, gamma) + plus_minus[1]
    for k, (vertex, place, error) in enumerate(cut_vertices(found), 1):
        yield f"vertex {k}", f"{complex_text(vertex, place)}  ± {error}"
    if not found.vertices:  # which say more of a polygon than its map does
        for m, (a_m, place) in enumerate(zip(found.a, a, strict=True)):
            yield f"a{m}", complex_text(a_m, place) + plus_minus[m + 2]


def trust(found: Recovery) -> Iterator[tuple[str, str]]:
    name, k = ("lambda", 0) if found.lambda_error else ("gamma", 1)
    yield "order", f"{found.order}: {found.order_reason}"
    yield "data", f"good to {found.data_digits:.{0 if found.data_digits % 1 == 0 else 1}f} digits"
    truncation, from_data = (rounded_up(in_order(errors)[k]) for errors in (found.truncation_error, found.data_error))
    yield (
        f"error in {name}",
        f"{truncation} from {'the solver' if found.vertices else 'truncation'}, {from_data} from the data",
    )
    yield "misfit", f"{rounded_up(found.misfit)} between the data and the recovered shape's GPTs"
    yield "errors hold for", found.assumption
    false = [root for root in found.roots if root.rejected and abs(root.value / float(found.lam) - 1) > 1e-9]
    for root in [root for root in false if root.value * found.lam > 0 and abs(root.value) > 0.5][:2]:
        yield "false root", f"{root.value:.8g}: {root.rejected}"


def history(found: Recovery) -> Iterator[tuple[str, str]]:
    return ((f"step {k}", significant(t, 12)) for k, t in enumerate(found.history))


def notebook(found: Recovery) -> str:
    """Each number with its error, then how far to trust them, and every warning."""
    symbols = {"lambda": "λ", "gamma": "γ", "sigma": "σ_c/σ_m"}
    rows = []
    for name, text in values(found):
        value, _, error = text.partition("  ")
        value = number(value).replace("inf", r"\infty").replace(" to ", r"\text{ to }")
        bar = rf"$\pm {number(error[2:])}$" if error.startswith("±") else error
        rows.append((typeset(symbols.get(name, name)), f"${value}$", bar))
    warnings = (f"**Warning:** {typeset(warning)}" for warning in found.warnings)
    lines = [*(f"{name}: {text}" for name, text in trust(found)), *found.notes]
    heading = f"**Recovered by the method `{found.method}`**"
    return blocks([heading, *warnings, table(("", "Value", "Error"), rows), bullets(map(typeset, lines))])
