"""Showing a step's numbers. The judge measures their errors too, so that every digit shown is right."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from faberkit.arithmetic.logs import power
from faberkit.arithmetic.numbers import decimal, log10_abs, trimmed
from faberkit.claims import Claim, Context, Equal, Evidence, Inclusion
from faberkit.claims.results import Finding, Trial
from faberkit.explanations.explanation import Display
from faberkit.explanations.walkthrough import Shown

BLOCK = 3
DIGITS = 4
_PROBE = "shown"


class Showing:
    """A claim in which each `Shown` value is also compared with itself, which makes the judge find its error."""

    def __init__(self, claim: Claim) -> None:
        self._values: dict[int, tuple[str, list[list[Any]], bool]] = {}
        self.moved = False

        def check(x: Inclusion) -> Evidence:
            if x.is_first_run:
                self.moved = x.frame != x.curve.frame
            for k, item in enumerate(claim.check(x)):
                yield self._probe(x, k, item) if isinstance(item, Shown) else item

        self.claim = replace(claim, check=check)

    def _probe(self, x: Context, k: int, shown: Shown) -> Equal:
        whole = np.atleast_2d(np.array(getattr(shown.value, "entries", shown.value), dtype=object))
        block = x.ar.array(whole if len(whole) == 1 else whole[:BLOCK, :BLOCK])
        if x.is_first_run:
            values = [[x.ar.to_mpmath(z) for z in row] for row in block]
            self._values[k] = shown.text, values, block.shape != whole.shape
        return Equal(block, block, _PROBE, error=shown.error)

    def split(self, trial: Trial) -> tuple[Trial, tuple[Display, ...]]:
        """The trial of the claim's own relations, and the displays."""
        probes = [finding for finding in trial.findings if finding.name == _PROBE]
        displays = tuple(_display(*values, probe) for values, probe in zip(self._values.values(), probes, strict=False))
        return replace(trial, findings=tuple(f for f in trial.findings if f.name != _PROBE)), displays


def _display(name: str, rows: Any, partial: bool, probe: Finding) -> Display:
    largest = max(log10_abs(z) for row in rows for z in row)
    error = max(probe.errors.values()) + math.log10(len(probe.errors)) + (largest if largest > -math.inf else 0)
    if not error < math.inf:
        return Display(name, (), "inf", partial)
    finest = math.ceil(error + math.log10(2))
    texts = tuple(tuple(_parts(z, finest) for z in row) for row in rows)
    return Display(name, texts, power(error) if finest > largest - DIGITS > -math.inf else None, partial)


def _parts(z: Any, finest: int) -> tuple[str, str]:
    def texts() -> Iterator[str]:
        for part in (z.real, z.imag):
            place = math.floor(max(finest, log10_abs(z) - DIGITS + 1))
            mantissa, e, exponent = decimal(part, place).partition("e")
            short = trimmed(mantissa)
            yield short + e + exponent if short.strip("-0") else "0"

    real, imag = texts()
    return real, imag


def entry_text(real: str, imag: str) -> str:
    if imag == "0":
        return real
    return f"{imag}i" if real == "0" else f"{real}{'' if imag[0] == '-' else '+'}{imag}i"
