"""Relations between exact objects, and how far each one reaches."""

from collections.abc import Mapping, Set
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy.polys.rings import PolyElement

from faberkit.arithmetic import Matrix
from faberkit.arithmetic.agreement import FAILED, HELD, UNDECIDED
from faberkit.judging.findings import EVERY_SIZE, PROVED, SAMPLED, Finding, index_reach, weakest
from faberkit.judging.relations import Identical, Less, Numerical
from faberkit.judging.sides import Malformed, entries, is_long_dyadic, is_truth_value
from faberkit.proving import checker, recursions
from faberkit.proving.certificates import Certificate, certify
from faberkit.proving.counterexamples import breaking_size
from faberkit.proving.free import Free
from faberkit.proving.lean import conditions
from faberkit.proving.series import Unsupported

_VERDICTS = {True: HELD, False: FAILED, None: UNDECIDED}
_STRETCHES = (-1, 13)  # of the first point tried for a counterexample: across 0, and past the branch points near it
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
        reach="" if "" in reaches else weakest(reaches),
        certificates=tuple(answer.certificate for answer in answers if answer.certificate and holds),
    )


def is_about_letters(relation: Any) -> bool:
    return isinstance(relation, Identical) and any(isinstance(x, Free) for side in _paired(relation) for x in side.flat)


def as_refutation(relation: Identical, found: Finding) -> Finding:
    """A failure between letters says only that there is no proof. A refutation takes matrices that break it."""
    for pair in np.broadcast(*_paired(relation)):
        algebra = next((side.ring for side in pair if isinstance(side, Free)), None)
        size = breaking_size(algebra, algebra.own(pair[0]), algebra.own(pair[1])) if algebra else None
        if size:
            return replace(found, summary=f"the sides differ for some {size}×{size} matrices", reach="")
    summary = "it does not follow from the premises, but no matrices were found that break it: compare explicit ones"
    return replace(found, verdict=UNDECIDED, summary=summary, reach="")


def _compared(left: Any, right: Any) -> _Answer:
    if isinstance(left, Free) or isinstance(right, Free):
        return _at_every_size(left, right)
    if recursions.is_about_sequences(left) or recursions.is_about_sequences(right):
        return _for_every_index(left, right)
    # The difference of two collections is empty as soon as one holds the other.
    is_collection = isinstance(left, Set | Mapping) and not isinstance(left, PolyElement)
    holds = left == right if is_collection else _is_zero(left - right)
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
    ranges = ", ".join(f"{name} ≥ {start}" for name, start in starts.items())
    reach = index_reach(max(starts.values()))
    return _Answer(True, f"identical for all {ranges}, by generating functions", reach)


def inequality(relation: Numerical) -> Finding:
    """For all values that the symbols' assumptions allow."""
    left, right = _paired(relation)
    gaps = [sympy.factor(sympy.sympify(gap, strict=True)) for gap in (right - left).flat]
    if any(gap.is_extended_real is False for gap in gaps):
        raise Malformed("an inequality compares real numbers")
    is_strict = isinstance(relation, Less)
    answer = _all(gap.is_extended_positive if is_strict else gap.is_extended_nonnegative for gap in gaps)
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
    return Finding(
        relation.name,
        _VERDICTS[answer],
        summary,
        supports=SAMPLED if any(map(_was_rounded, values)) else PROVED,
        shape=() if shape == (1,) else shape,
        symbols=_symbols(values),
    )


def _was_rounded(x: Any) -> bool:
    """A truth value, a fraction that spells out a float, or a side whose floats cancel against the other's."""
    if isinstance(x, Fraction | sympy.Rational):
        return is_long_dyadic(x)
    if isinstance(x, sympy.Basic) and x.has(sympy.Float):
        return True
    if isinstance(x, Set | Mapping) and not isinstance(x, PolyElement):
        return any(map(_was_rounded, [*x, *(x.values() if isinstance(x, Mapping) else ())]))
    domain = getattr(getattr(x, "ring", getattr(x, "field", None)), "domain", sympy.ZZ)
    return is_truth_value(x) or isinstance(x, Decimal | float | complex) or not domain.is_Exact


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
    x = x.as_expr() if isinstance(x, sympy.Poly) else x
    if isinstance(x, sympy.Expr) and not x.has(sympy.Float):
        return True if sympy.expand(x) == 0 else _vanishes(x)
    rounded = isinstance(x, float | complex | np.inexact | sympy.Basic)
    if rounded or any(hasattr(x, mark) for mark in ("_mpf_", "_mpc_", "mid")):
        raise Malformed("Identical takes exact objects; compare rounded numbers with Equal")
    return bool(x.is_zero()) if callable(getattr(x, "is_zero", None)) else not x


def _vanishes(x: Any) -> bool | None:
    """SymPy gives up on conjugates. And it says no after trying values that the symbols' assumptions exclude."""
    first = _is_nonzero_at(x, 1)
    if first:
        return False
    answer = x.equals(0)
    if answer or not x.free_symbols:
        return answer
    if any(_is_nonzero_at(x, stretch) for stretch in _STRETCHES):
        return False
    return answer if first is None else None


def _is_nonzero_at(x: Any, stretch: int) -> bool | None:
    """Whether it surely is, at a point that its symbols' assumptions allow. None if it has no value there."""
    point = {}
    for k, symbol in enumerate(sorted(x.free_symbols, key=str)):
        part, whole = sympy.Rational(k + 2, k * k + 7), sympy.Integer(k + 2)
        values = (part + sympy.I / (k + 3), part, -part, whole, whole + 1, -whole, -whole - 1)
        moved = (value * stretch for value in values)
        allowed = [value for value in moved if sympy.check_assumptions(value, **symbol.assumptions0)]
        if not allowed:
            return None
        point[symbol] = allowed[0]
    rough, fine = (x.subs(point).evalf(digits) for digits in (30, 300))  # a rounded zero does not repeat
    if not (fine.is_number and fine.is_finite):
        return None
    return bool(abs(fine - rough) * 10**10 < abs(fine))
