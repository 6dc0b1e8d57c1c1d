"""The status that a check has earned, and how far it went. Both are computed from its findings alone."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from faberkit.judging.findings import ENCLOSED, PROVED, SAMPLED, VERIFIED, Finding, weakest

FALLING = (PROVED, ENCLOSED, VERIFIED, SAMPLED)
_MOST_SYMBOLS = 6  # that a scope lists


def earned(asked: str, findings: Sequence[Finding]) -> tuple[str, str]:
    """The highest status, up to the one asked for, that these findings support; and why it is lower, if it is."""
    if asked not in FALLING:
        return asked, ""
    status = next(status for status in FALLING[FALLING.index(asked) :] if not _obstacle(status, findings))
    return status, "" if status == asked else f"it is not {asked}, since {_obstacle(asked, findings)}"


def _obstacle(status: str, findings: Sequence[Finding]) -> str:
    if status == PROVED:
        advice = "is not between exact objects: a proof takes Identical, Less or AtMost, and no rounded input"
        return _first((f for f in findings if f.supports != PROVED), advice)
    if status == ENCLOSED:
        advice = "is not between balls: an enclosure gives Less, AtMost or Equal the balls themselves"
        loose = _first((f for f in findings if f.supports not in (PROVED, ENCLOSED)), advice)
        return loose or ("" if any(f.supports == ENCLOSED for f in findings) else "no ball was compared")
    if status == VERIFIED:
        for f in findings:
            if f.limitation:
                return f"{f.limitation}, in “{f.name}”" if f.name else f.limitation
        return "" if any(f.supports == VERIFIED for f in findings) else "no Equal compares two routes"
    return ""


def _first(findings: Iterable[Finding], fault: str) -> str:
    return next((f"“{f.name}” {fault}" if f.name else f"a relation {fault}" for f in findings), "")


def smallest_block(findings: Iterable[Finding]) -> tuple[int, ...]:
    """The shape of the smallest square matrix that was compared; or else, of the shortest list under a gauge."""
    compared = [f for f in findings if not f.refutes]
    squares = [f.shape[-2:] for f in compared if len(f.shape) > 1 and f.shape[-1] == f.shape[-2]]
    return min(squares or [f.shape for f in compared if len(f.shape) == 1 and f.errors], default=())


def shape_text(shape: tuple[int, ...]) -> str:
    if len(shape) == 1:
        return "entry" if shape == (1,) else f"{shape[0]} entries"
    return "×".join(map(str, shape))


def exact_scope(findings: Sequence[Finding]) -> str:
    """How far identities reach. A finite check beside one for every index is a case of it, or a test of the code.

    >>> exact_scope([Finding("", "held", "", symbols=(f"a{m}",)) for m in range(1, 7)])
    '6 identities in a1 to a6'
    """
    if not any(f.reach for f in findings):
        return _finite_scope(findings)
    reach, finite = weakest(f.reach for f in findings if f.reach), [f for f in findings if not f.reach]
    return f"in part {reach}; the rest, {_finite_scope(finite)}" if finite else reach


def _finite_scope(findings: Sequence[Finding]) -> str:
    count = sum(math.prod(f.shape) for f in findings)
    symbols = sorted({symbol for f in findings for symbol in f.symbols}, key=_stem_and_index)
    runs = [list(run) for _, run in groupby(symbols, lambda symbol: _stem_and_index(symbol)[0])]
    names = [name for run in runs for name in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else run)]
    where = f"{len(symbols)} symbols" if len(names) > _MOST_SYMBOLS else ", ".join(names)
    return f"{count} identit{'y' if count == 1 else 'ies'}" + (f" in {where}" if where else "")


def _stem_and_index(symbol: str) -> tuple[str, int]:
    numbered = re.fullmatch(r"(.*?)(\d{1,9})", symbol)
    return (numbered[1], int(numbered[2])) if numbered else (symbol, -1)
