"""The certificate of a recovery, in JSON and for people. Rounding widens an enclosure, and narrows the bracket."""

import math
from collections.abc import Iterator
from typing import Any

from faberkit.arithmetic.numbers import complex_text, exact, log10_abs, outward
from faberkit.files.documents import pair
from faberkit.files.radii import covering
from faberkit.inverse.result import Certificate

_EXACT_DIGITS = 60  # to show of a number that has no radius


def _place(radius: Any, size: Any) -> int:
    """Two places past the one at which the radius begins."""
    return math.floor(log10_abs(radius)) - 2 if radius else math.floor(log10_abs(size or size + 1)) - _EXACT_DIGITS


def _interval(ends: tuple[Any, Any], inwards: bool = False) -> list[str]:
    low, high = map(exact, ends)
    place = _place(ends[1] - ends[0], ends[0])
    down, up = (math.ceil, math.floor) if inwards else (math.floor, math.ceil)
    return [outward(low, place, down), outward(high, place, up)]


def _coefficients(proof: Certificate, write: Any) -> Iterator[tuple[Any, str]]:
    for a_m, radius in zip(proof.a, proof.a_radius, strict=True):
        written = write(a_m, _place(radius, a_m))
        yield written, covering(written, a_m, radius)


def document(proof: Certificate) -> dict[str, Any]:
    """The keys that a certificate adds to a recovery's document."""
    a, a_radius = zip(*_coefficients(proof, pair), strict=True)
    return {
        "lambda_interval": _interval(proof.lam),
        "certificate": {
            "statement": proof.statement,
            "lambda_bracket": proof.bracket and _interval(proof.bracket, inwards=True),
            "gamma_interval": _interval(proof.gamma),
            "a": a,
            "a_radius": a_radius,
        },
    }


def lines(proof: Certificate) -> Iterator[tuple[str, str]]:
    if proof.bracket is not None:
        yield "lambda", " to ".join(_interval(proof.lam))
        yield "bracket", " to ".join(_interval(proof.bracket, inwards=True))
    yield "gamma", " to ".join(_interval(proof.gamma))
    for m, (text, radius) in enumerate(_coefficients(proof, complex_text)):
        yield f"a{m}", f"{text}  ± {radius}"
