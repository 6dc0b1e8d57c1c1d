"""Relations between exact objects, and how far each one reaches."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy.polys.rings import PolyElement

from faberkit.arithmetic import Matrix
from faberkit.arithmetic.agreement import FAILED, HELD, UNDECIDED
from faberkit.judging.findings import EVERY_INDEX, EVERY_SIZE, PROVED, SAMPLED, Finding
from faberkit.judging.relations import Identical, Less, Numerical
from faberkit.judging.sides import Malformed, entries, is_long_dyadic, is_truth_value
from faberkit.proving import checker, recursions
from faberkit.proving.certificates import Certificate, certify
from faberkit.proving.free import Free
from faberkit.proving.lean import conditions
from faberkit.proving.series import Unsupported

_VERDICTS = {True: HELD, False: FAILED, None: UNDECIDED}
_UNKNOWN = "SymPy can neither prove nor refute it"


class _Answer(NamedTuple):
    holds: bool | None
    summary: str
    reach: str = ""
    certificate: Certificate | None = None


def is_exact(side: Any) -> bool:
    """Whether it holds only whole numbers, fractions, and SymPy expressions with no float in them."""
    return all(
        isinstance(x, int | np.integer | Fraction) or (isinstance(x, sympy.Expr) and not x.has(sympy.Float))
        for x in entries(side).flat
    )


def identity(relation: Identical | Numerical) -> Finding:
    left, right = _paired(relation)
    answers = []
    for pair in np.broadcast(left, right):
        answers.append(_compared(*pair))
        if answers[-1].holds is False:
            break
    holds = _all(answer.holds for answer in answers)
    summary = next(answer.summary for answer in answers if answer.holds is holds)
    reaches = {answer.reach for answer in answers}
    return replace(
        _finding(relation, holds, summary, left, right),
        reach="" if "" in reaches else max(reaches),  # the weakest
        certificates=tuple(answer.certificate for answer in answers if answer.certificate and holds),
    )


def _compared(left: Any, right: Any) -> _Answer:
    if isinstance(left, Free) or isinstance(right, Free):
        return _at_every_size(left, right)
    if recursions.is_about_sequences(left) or recursions.is_about_sequences(right):
        return _for_every_index(left, right)
    holds = _is_zero(left - right)
    return _Answer(holds, {True: "identical", False: "the sides are not identical", None: _UNKNOWN}[holds])


def _at_every_size(left: Any, right: Any) -> _Answer:
    """The prover's word is not taken: only a certificate that the checker accepts makes a proof."""
    certificate = certify(left, right)
    if certificate is None:
        if (left if isinstance(left, Free) else right).ring.rules.is_complete:
            return _Answer(False, "the sides are not identical by the premises alone", EVERY_SIZE)
        return _Answer(None, "no proof was found, and the search for one was cut short", EVERY_SIZE)
    if not checker.is_valid(certificate):
        return _Answer(False, "the checker rejects its certificate", EVERY_SIZE)
    premises = "; ".join(conditions(certificate))
    summary = f"identical, by a checked certificate of {certificate.size} terms"
    return _Answer(True, summary + (f" (from: {premises})" if premises else ""), EVERY_SIZE, certificate)


def _for_every_index(left: Any, right: Any) -> _Answer:
    try:
        holds, starts = recursions.decide(left, right)
    except Unsupported as reason:
        return _Answer(None, f"generating functions do not decide it: {reason}")
    if not holds:
        return _Answer(False, "the sides are not identical")
    if not starts:
        return _Answer(True, "identical")
    latest, ranges = max(starts.values()), ", ".join(f"{name} ≥ {start}" for name, start in starts.items())
    reach = EVERY_INDEX if latest <= 1 else f"{EVERY_INDEX} from {latest}"
    return _Answer(True, f"identical for all {ranges}, by generating functions", reach)


def inequality(relation: Numerical) -> Finding:
    """For all values that the symbols' assumptions allow."""
    left, right = _paired(relation)
    gaps = [sympy.factor(sympy.sympify(gap, strict=True)) for gap in (right - left).flat]
    if any(gap.is_extended_real is False for gap in gaps):
        raise Malformed("an inequality compares real numbers")
    answer = _all(gap.is_positive if isinstance(relation, Less) else gap.is_nonnegative for gap in gaps)
    return _finding(relation, answer, {True: "exactly true", False: "false", None: _UNKNOWN}[answer], left, right)


def _paired(relation: Identical | Numerical) -> tuple[Any, Any]:
    left, right = (_as_array(side) for side in (relation.left, relation.right))
    if not left.size or not right.size or (left.shape != right.shape and (1,) not in (left.shape, right.shape)):
        raise Malformed(f"the sides of an identity have the sizes {left.shape} and {right.shape}")
    return left, right


def _as_array(side: Any) -> Any:
    if isinstance(side, Matrix | np.ndarray | list | tuple) or hasattr(side, "rows"):
        return entries(side)
    return np.fromiter([side], dtype=object)  # NumPy would take a polynomial for the sequence of its terms


def _all(answers: Any) -> bool | None:
    known: bool | None = True
    for answer in answers:
        if answer is False:
            return False
        known = known and answer
    return known


def _finding(relation: Identical | Numerical, answer: bool | None, summary: str, left: Any, right: Any) -> Finding:
    values, shape = [*left.flat, *right.flat], np.broadcast_shapes(left.shape, right.shape)
    # A truth value, or a fraction that spells out a float, is the end of a computation that was not exact.
    disguised = any(
        is_truth_value(x) or (isinstance(x, Fraction | sympy.Rational) and is_long_dyadic(x)) for x in values
    )
    return Finding(
        relation.name,
        _VERDICTS[answer],
        summary,
        supports=SAMPLED if disguised else PROVED,
        shape=() if shape == (1,) else shape,
        symbols=_symbols(values),
    )


def _symbols(values: list[Any]) -> tuple[str, ...]:
    symbols = set()
    for x in values:
        if isinstance(x, PolyElement):
            symbols |= {g for g, degree in zip(x.ring.symbols, x.degrees(), strict=True) if degree > 0}
        else:
            symbols |= set(getattr(x, "free_symbols", ()))
    return tuple(sorted(map(str, symbols)))


def _is_zero(x: Any) -> bool | None:
    """None if SymPy can neither prove nor refute it."""
    if isinstance(x, sympy.Expr) and not x.has(sympy.Float):
        if sympy.expand(x) == 0:
            return True
        return False if _has_counterexample(x) else x.equals(0)
    rounded = isinstance(x, float | complex | np.inexact | sympy.Basic)
    if rounded or any(hasattr(x, mark) for mark in ("_mpf_", "_mpc_", "mid")):
        raise Malformed("Identical takes exact objects; compare rounded numbers with Equal")
    return bool(x.is_zero()) if callable(getattr(x, "is_zero", None)) else not x


def _has_counterexample(x: Any) -> bool:
    """A value that is surely not zero, at a point that its symbols' assumptions allow. SymPy gives up on conjugates."""
    point = {}
    for k, symbol in enumerate(sorted(x.free_symbols, key=str)):
        part, whole = sympy.Rational(k + 2, k * k + 7), sympy.Integer(k + 2)
        values = (part + sympy.I / (k + 3), part, -part, whole, whole + 1, -whole)
        allowed = [value for value in values if sympy.check_assumptions(value, **symbol.assumptions0)]
        if not allowed:
            return False
        point[symbol] = allowed[0]
    rough, fine = (x.subs(point).evalf(digits) for digits in (30, 300))  # a rounded zero does not repeat
    return bool(fine.is_number and fine.is_finite and abs(fine - rough) * 10**10 < abs(fine))
