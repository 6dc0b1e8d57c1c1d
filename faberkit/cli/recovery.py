"""A recovery as a JSON document, and as lines for people.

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
    exact,
    log10_abs,
    rounded_up,
    significant,
    trimmed,
)
from faberkit.cli import certificate
from faberkit.files.documents import pair
from faberkit.inverse.result import Errors, Recovery, interval_text

_SHOWN = 8  # significant digits that are shown, if the data hold them, however large the truncation error


def _place(error: Any, size: float, found: Recovery) -> int:
    """The decimal place at which an error begins, in a number of size 10^size."""
    return math.floor(min(log10_abs(error), size) if error else size - max(found.data_digits, 16))


def _contrast_text(text: str, found: Recovery) -> str:
    """A contrast that was given is exact, so zeros at its end say nothing."""
    return text if found.lambda_error or "e" in text else trimmed(text)


def _lambda(found: Recovery, place: int) -> str:
    return _contrast_text(decimal(found.lam, place), found)


def _sigma(found: Recovery, place: int) -> str:
    """λ to this place fixes σ to 4/(2λ − 1)² times as much."""
    if mpmath.isinf(found.sigma):
        return "inf"
    gap = 2 * exact(found.lam) - 1
    place += math.floor(2 * (math.log10(2 * gap.denominator) - math.log10(abs(gap.numerator))))
    text = decimal(found.sigma, min(place, math.floor(log10_abs(found.sigma))) if found.sigma else place)
    return _contrast_text(text, found)


def _sizes(found: Recovery) -> list[float]:
    return [log10_abs(found.lam), *(m * log10_abs(found.gamma) for m in (1, *range(1, len(found.a) + 1)))]


def _all(errors: Errors) -> list[Any]:
    return [errors.lam, errors.gamma, *errors.a]


def _polygon_place(error: Any, size: float, found: Recovery) -> int:
    """A polygon stops at its last right digit. Under noise that could be none, so two digits of the error are kept."""
    if found.lambda_interval or not error:
        return _place(error, size, found) - 1
    return math.ceil(log10_abs(2 * error))


def _with_rounding(error: Any, place: int) -> Any:
    return error + mpmath.mpf(10) ** place / math.sqrt(2) if error else error


def _vertices(found: Recovery) -> Iterator[tuple[Any, int, str]]:
    """Each vertex, the place of its last digit, and its error."""
    for vertex, error in zip(found.vertices, found.vertex_errors, strict=True):
        place = _polygon_place(error, log10_abs(found.gamma), found)
        yield vertex, place, rounded_up(_with_rounding(error, place))


def _cut_polygon(found: Recovery) -> tuple[list[int], Recovery]:
    """The places for λ, γ, a₀, a₁, …; and the result, with errors that cover the rounding there."""
    places = [_polygon_place(e, size, found) for e, size in zip(_all(found.error), _sizes(found), strict=True)]
    lam, gamma, *a = map(_with_rounding, _all(found.error), places)
    return places, replace(found, error=Errors(lam, gamma, tuple(a)))


def document(found: Recovery) -> dict[str, Any]:
    lam, gamma, *a = (_place(e, size, found) - 1 for e, size in zip(_all(found.data_error), _sizes(found), strict=True))
    if found.vertices:
        (lam, gamma, *a), found = _cut_polygon(found)
    optional = {
        "lambda_interval": found.lambda_interval and interval_text(found),
        "vertices": [pair(vertex, place) for vertex, place, _ in _vertices(found)],
        "vertex_errors": [error for *_, error in _vertices(found)],
        "history": [decimal(t, lam) for t in found.history],
    }
    return {
        "lambda": _lambda(found, lam),
        "sigma": _sigma(found, lam),
        "gamma": decimal(found.gamma, gamma),
        "a": [pair(a_m, place) for a_m, place in zip(found.a, a, strict=True)],
        "order": found.order,
        "order_reason": found.order_reason,
        "method": found.method,
        "lambda_error": rounded_up(found.lambda_error),
        "lambda_truncation_error": rounded_up(found.truncation_error.lam),
        "lambda_data_error": rounded_up(found.data_error.lam),
        "gamma_error": rounded_up(found.error.gamma),
        "a_error": [rounded_up(error) for error in found.error.a],
        "misfit": rounded_up(found.misfit),
        "data_digits": math.floor(found.data_digits),
        "offset_digits": round(found.offset_digits),
        "roots": [{"value": f"{root.value:.8g}", "rejected": root.rejected} for root in found.roots],
        **{key: value for key, value in optional.items() if value},
        **(certificate.document(found.certificate) if found.certificate else {}),
        "assumption": found.assumption,
        "warnings": list(found.warnings),
        "notes": list(found.notes),
    }


def values(found: Recovery) -> Iterator[tuple[str, str]]:
    errors = _all(found.error)
    lam, gamma, *a = (
        max(_place(from_data, size, found), min(_place(error, size, found), math.floor(size) + 1 - _SHOWN))
        for from_data, error, size in zip(_all(found.data_error), errors, _sizes(found), strict=True)
    )
    if found.vertices:
        (lam, gamma, *a), found = _cut_polygon(found)
    plus_minus = [f"  ± {rounded_up(error)}" if error else "  (given)" for error in _all(found.error)]
    yield "lambda", _lambda(found, lam) + plus_minus[0]
    if found.lambda_interval and found.lambda_error and not found.certificate:
        yield "95% interval", " to ".join(interval_text(found))
    yield "sigma", _sigma(found, max(lam, _place(errors[0], _sizes(found)[0], found)))
    yield "gamma", decimal(found.gamma, gamma) + plus_minus[1]
    for k, (vertex, place, error) in enumerate(_vertices(found), 1):
        yield f"vertex {k}", f"{complex_text(vertex, place)}  ± {error}"
    if not found.vertices:  # which say more of a polygon than its map does
        for m, (a_m, place) in enumerate(zip(found.a, a, strict=True)):
            yield f"a{m}", complex_text(a_m, place) + plus_minus[m + 2]


def trust(found: Recovery) -> Iterator[tuple[str, str]]:
    name, k = ("lambda", 0) if found.lambda_error else ("gamma", 1)
    yield "order", f"{found.order}: {found.order_reason}"
    yield "data", f"good to {found.data_digits:.{0 if found.data_digits % 1 == 0 else 1}f} digits"
    truncation, from_data = (rounded_up(_all(errors)[k]) for errors in (found.truncation_error, found.data_error))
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
