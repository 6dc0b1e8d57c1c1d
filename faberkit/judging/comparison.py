"""The verdict on a relation, from its own values and from those of its shadows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.arithmetic.logs import log_sum, power
from faberkit.arithmetic.numbers import significant
from faberkit.claims.results import FAILED, HELD, UNDECIDED, Finding
from faberkit.inclusions.solves import BLOCK
from faberkit.judging.rates import measured_rate
from faberkit.judging.relations import AtMost, Equal, Holds, Identical, Numerical, Refuted, Relation
from faberkit.judging.run import DATA, QUADRATURE, ROUNDING, TRUNCATION, Run, Shadow, ten_to
from faberkit.judging.sides import Malformed, has_floats, identical, numbers, truth

FEWEST_DIGITS = 3
# From a shadow's shift to an error. Grids differ by a tenth, so an error like 1/n is ten times their difference,
# and it is doubled. A few random draws may all fall short of the worst case, by a factor under ten.
_SAFETY = {QUADRATURE: 20, ROUNDING: 10, DATA: 10}
_CLEARLY = 1  # digits by which a refutation must clear its tolerance
_FLOAT_ERROR = 2.5 - DOUBLE.digits
NOT_A_NUMBER = "a side is not a number"
_IDENTITY = {
    True: (HELD, "identical"),
    False: (FAILED, "the sides are not identical"),
    None: (UNDECIDED, "SymPy can neither prove nor refute it"),
}

Shadows = Mapping[Shadow, Any]


def judge(run: Run, relation: Relation, shadows: Shadows) -> Finding:
    if isinstance(relation, Refuted):
        return _refuted(judge(run, relation.relation, {key: r.relation for key, r in shadows.items()}))
    if isinstance(relation, Identical):
        return Finding(relation.name, *_IDENTITY[identical(relation.left, relation.right)])
    if isinstance(relation, Holds):
        fact = truth(relation.fact)
        for shadow, other in shadows.items():
            if shadow.measures_error and truth(other.fact) != fact:
                return Finding(relation.name, UNDECIDED, f"it changes within the error from {shadow.source}")
        return Finding(relation.name, HELD if fact else FAILED, "true" if fact else "false")
    comparison = Comparison(run, relation, shadows)
    return comparison.equality() if isinstance(relation, Equal) else comparison.inequality()


def _refuted(found: Finding) -> Finding:
    clear = found.residual is None or log_sum(*found.errors.values()) + _CLEARLY <= found.residual
    verdict = FAILED if found.verdict == HELD else HELD if found.verdict == FAILED and clear else UNDECIDED
    evidence = "" if found.summary in ("true", "false") else f": {found.summary}"
    summary = ("refuted" if verdict == HELD else "not refuted") + evidence
    return replace(found, verdict=verdict, summary=summary, digits=None, history=(), rate="", refutes=True)


@dataclass
class Comparison:
    run: Run
    relation: Numerical
    shadows: Shadows

    def __post_init__(self) -> None:
        self.ar, scale = self.run.ar, self.relation.scale
        self.nested = callable(scale)  # a gauge compares every leading block, and a scale the whole
        self.left, self.right = self._sides(self.relation)
        if not self.nested:
            if scale is None:
                largest = max(self.ar.log10_abs(side).max() for side in (self.left, self.right))
                scale = ten_to(self.ar, largest) if math.isfinite(largest) else 1
            self.unit = numbers(self.ar, scale)
            if not np.isfinite(self.ar.log10_abs(self.unit)).all():
                raise Malformed("a scale must be finite, and not zero")
        self.errors = self._errors()
        self.residual = self._size(self.left - self.right)
        self.tolerance = log_sum(*self.errors.values())

    def _sides(self, relation: Numerical) -> tuple[Array, Array]:
        left, right = numbers(self.ar, relation.left), numbers(self.ar, relation.right)
        if left.size and right.size:
            if self.nested and left.ndim == right.ndim == 2:
                return _common(left, right)
            if left.shape == right.shape or 1 in (left.size, right.size):
                left, right = np.broadcast_arrays(left, right)
                return left, right
            if self.nested and left.ndim == right.ndim:
                return _common(left, right)
        raise Malformed(f"the sides of “{relation.name}” have the sizes {left.shape} and {right.shape}")

    def _size(self, difference: Array) -> Array:
        """log10 of the largest entry in each leading block, or in the whole. NaN counts as infinite."""
        if not self.nested:
            return np.array([self.ar.log10_abs(difference / self.unit).max()])
        try:
            sizes = self.ar.log10_abs(self.relation.scale(difference))
        except IndexError:
            raise Malformed("this gauge measures matrices; for a number or a list, the scale is a number") from None
        for axis in range(sizes.ndim):
            sizes = np.maximum.accumulate(sizes, axis)
        return sizes.diagonal() if sizes.ndim == 2 else sizes

    def _errors(self) -> dict[str, Array]:
        whole = self._size(self.left)
        errors = {source: whole * 0 + floor for source, floor in self.run.floors.items() if math.isfinite(floor)}
        errors[ROUNDING] = np.maximum(whole, 0) + self.run.epsilon
        if self.ar is not DOUBLE and any(map(has_floats, (self.relation.left, self.relation.right))):
            errors["a float64 side"] = np.maximum(whole, 0) + _FLOAT_ERROR
        errors = {source: np.nan_to_num(error, nan=-np.inf, posinf=np.inf) for source, error in errors.items()}
        for shadow, other in self.shadows.items():
            if not shadow.measures_error:
                continue
            shifts = (
                np.subtract(*_common(*pair)) for pair in zip((self.left, self.right), self._sides(other), strict=True)
            )
            shift = log_sum(*map(self._size, shifts)) + math.log10(self._safety(shadow.source))
            shift = np.append(shift, [np.inf] * (len(whole) - len(shift)))  # a block that it lacks is unmeasured
            errors[shadow.source] = np.maximum(errors.get(shadow.source, -np.inf), shift)
        stated = self.relation.error
        for source, error in (stated if isinstance(stated, Mapping) else {"stated": stated}).items():
            if error is not None:
                size = np.full(len(whole), self.ar.log10_abs(numbers(self.ar, error)).max())
                errors[source] = log_sum(errors.get(source, -np.inf), size)
        return errors

    def _safety(self, source: str) -> float:
        if source != TRUNCATION:
            return _SAFETY[source]
        size, shorter = self.run.sizes[:2]
        return 2 * size / (size - shorter)  # enough for any error that falls faster than 1/√size

    def _finding(self, verdict: str, summary: str, block: int, **more: Any) -> Finding:
        errors = {source: float(error[block]) for source, error in self.errors.items()}
        return Finding(self.relation.name, verdict, summary, errors=errors, **more)

    @property
    def block(self) -> int:
        """The block on which digits are counted: the usual one, or a smaller where that has too few."""
        usual = range(min(BLOCK + (self.left.ndim == 1), len(self.residual)))
        return max((k for k in usual if self.tolerance[k] <= -FEWEST_DIGITS), default=0)

    def equality(self) -> Finding:
        if self.residual[-1] == math.inf:
            return self._finding(UNDECIDED, NOT_A_NUMBER, 0)
        # The first block's errors rest on one entry, which may stand still by chance: it borrows the second's.
        tolerance = np.append(self.tolerance[1:2], self.tolerance[1:]) if len(self.tolerance) > 1 else self.tolerance
        self.tolerance = tolerance
        rough = tolerance > -1  # an estimate with no digit behind it is itself rough
        wrong = np.flatnonzero(self.residual > tolerance + _CLEARLY * rough)
        k = int(wrong[np.argmax((self.residual - tolerance)[wrong])]) if len(wrong) else self.block
        k = max(k, min(1, len(tolerance) - 1))
        residual, allowed = float(self.residual[k]), float(tolerance[k])
        where = f" on the leading {k + 1}" + f"×{k + 1}" * (self.left.ndim == 2) if self.nested else ""
        summary = f"the sides differ by {power(residual)}{where}, and their errors allow {power(allowed)}"
        if self.left.size == 1 and (shown := self._shown(self.left, self.right, "≠" if len(wrong) else "=")):
            summary = f"{shown}: {summary}"
        worst = max(residual, allowed)
        verdict = FAILED if len(wrong) else HELD if residual <= allowed <= -FEWEST_DIGITS else UNDECIDED
        summary += self._hint(verdict, residual, allowed)
        digits = None if len(wrong) or worst == math.inf else max(0, math.floor(-worst))
        history = self._history(k)
        noise = log_sum(*(error[k] for source, error in self.errors.items() if source != TRUNCATION))
        rate = measured_rate([point for point in history if point[1] > noise])
        return self._finding(verdict, summary, k, digits=digits, residual=residual, history=history, rate=rate)

    def _hint(self, verdict: str, residual: float, allowed: float) -> str:
        if verdict == FAILED and allowed < -19 < residual < -14 and DATA not in self.errors:
            return '. A float such as 0.1 or np.pi leaves a gap of this size: write x.ar("0.1") or x.pi'
        if verdict == UNDECIDED and self.relation.scale is None and 0 < allowed < math.inf:
            return ". If both sides are zero, they give no unit: name one, as in scale=x.gamma**2"
        return ""

    def inequality(self) -> Finding:
        if self.nested:
            raise Malformed("an inequality takes a number as its scale, not a gauge")
        if self.residual[0] == math.inf:
            return self._finding(UNDECIDED, NOT_A_NUMBER, 0)
        if self._size(self.ar.imag(self.right - self.left))[0] > self.tolerance[0] + _CLEARLY:
            raise Malformed("an inequality compares real numbers: take x.ar.real or x.ar.abs of its sides")
        gaps = self.ar.real((self.right - self.left) / self.ar.abs(self.unit)).ravel()
        margins = [self.ar.to_mpmath(gap).real for gap in gaps]
        k = min(range(len(margins)), key=margins.__getitem__)
        margin, allowed = float(self.ar.log10_abs(gaps[k])), float(self.tolerance[0])
        if margin > allowed:
            verdict, sign = (HELD, "<") if margins[k] > 0 else (FAILED, ">")
        else:
            verdict = HELD if isinstance(self.relation, AtMost) and allowed <= -FEWEST_DIGITS else UNDECIDED
            sign = "≈"
        shown = self._shown(self.left.ravel()[k : k + 1], self.right.ravel()[k : k + 1], sign)
        closest = f", the closest of {len(margins)}" * (len(margins) > 1)
        summary = f"{shown or f'left {sign} right'}{closest}: "
        summary += f"the gap is {power(margin)}, and their errors allow {power(allowed)}"
        return self._finding(verdict, summary, 0, residual=margin)

    def _shown(self, left: Array, right: Array, sign: str) -> str:
        """Two numbers, in those of their first digits that are right. Nothing, if those would belie the sign."""

        def text(side: Array) -> str:
            z = self.ar.to_mpmath(side.flat[0])
            error = self.tolerance.max() + (0 if self.nested else self.ar.log10_abs(self.unit).max())
            real, imag = (
                significant(part, count) if (count := min(7, self._right_digits(part, error))) > 0 else "0"
                for part in (z.real, z.imag)
            )
            return real if imag == "0" else f"{real}{'' if imag[0] == '-' else '+'}{imag}i"

        first, second = text(left), text(right)
        return "" if first == second and sign in "≠<>" else f"{first} {sign} {second}"

    def _right_digits(self, part: Any, error: float) -> int:
        size = self.ar.log10_abs(self.ar(part))
        return math.floor(size) - math.ceil(error + 0.3) + 1 if math.isfinite(size + error) else 0

    def _history(self, block: int) -> tuple[tuple[int, float], ...]:
        points = {}
        for shadow, other in self.shadows.items():
            if shadow.source == TRUNCATION and len(sizes := self._size(np.subtract(*self._sides(other)))) > block:
                points[self.run.sizes[shadow.step]] = float(sizes[block])
        return (*sorted(points.items()), (self.run.sizes[0], float(self.residual[block]))) if points else ()

    def nudged(self) -> Finding:
        """The verdict if the left route had a systematic error in one entry, just above the tolerance."""
        found, direction = self.equality(), self.ar.zeros(*self.left.shape)
        direction.flat[0] = self.ar(1)
        k = max(self.block, min(1, len(self.tolerance) - 1))
        size = log_sum(self.tolerance[k] + math.log10(Fraction(11, 10)), found.residual) - self._size(direction)[k]
        self.left = self.left + direction * ten_to(self.ar, size)
        self.residual = self._size(self.left - self.right)
        return self.equality()


def _common(a: Array, b: Array) -> tuple[Array, Array]:
    block = tuple(slice(min(m, n)) for m, n in zip(a.shape, b.shape, strict=True))
    return a[block], b[block]
