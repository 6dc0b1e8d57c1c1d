"""The verdict on a relation, from its own values and from those of its shadows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Matrix
from faberkit.arithmetic.numbers import significant
from faberkit.claims.bench import DATA, QUADRATURE, ROUNDING, TRUNCATION, Run, Shadow, ten_to
from faberkit.claims.relations import AtMost, Equal, Holds, Identical, Numerical, Refuted, Relation
from faberkit.claims.results import FAILED, HELD, UNDECIDED, Finding, power
from faberkit.claims.specimen import BLOCK

FEWEST_DIGITS = 3
# From a shadow's shift to an error. Grids differ by a tenth, so an error like 1/n is ten times their difference,
# and it is doubled. A few random draws may all fall short of the worst case, by a factor under ten.
_SAFETY = {QUADRATURE: 20, ROUNDING: 10, DATA: 10}
_CLEARLY = 1  # digits by which a refutation must clear its tolerance

Shadows = Mapping[Shadow, Any]


class Malformed(Exception):
    """The check yielded something that cannot be judged."""


def judge(run: Run, relation: Relation, shadows: Shadows) -> Finding:
    if isinstance(relation, Refuted):
        return _refuted(judge(run, relation.relation, {key: r.relation for key, r in shadows.items()}))
    if isinstance(relation, Identical):
        same = is_zero(relation.left - relation.right)
        return Finding(relation.name, HELD if same else FAILED, "identical" if same else "the sides are not identical")
    if isinstance(relation, Holds):
        fact = bool(np.size(relation.fact) and np.all(relation.fact))
        return Finding(relation.name, HELD if fact else FAILED, "true" if fact else "false")
    comparison = Comparison(run, relation, shadows)
    return comparison.equality() if isinstance(relation, Equal) else comparison.inequality()


def _refuted(found: Finding) -> Finding:
    doubtful = found.residual is not None and found.residual < _total(found.errors.values()) + _CLEARLY
    verdict = FAILED if found.verdict == HELD else UNDECIDED if doubtful else HELD
    summary = f"{'refuted' if verdict == HELD else 'not refuted'}: {found.summary}"
    return replace(found, verdict=verdict, summary=summary, digits=None, history=(), rate="", refutes=True)


def is_zero(x: Any) -> bool:
    """Exactly, for exact objects only."""
    import sympy

    if isinstance(x, Matrix | np.ndarray | sympy.MatrixBase):
        return all(map(is_zero, np.ravel(np.array(getattr(x, "entries", x)))))
    if isinstance(x, sympy.Basic) and not x.has(sympy.Float):
        return bool(sympy.expand(x) == 0 or sympy.simplify(x) == 0)
    if isinstance(x, float | complex | sympy.Basic) or any(hasattr(x, mark) for mark in ("_mpf_", "_mpc_", "mid")):
        raise Malformed("Identical takes exact objects; compare rounded numbers with Equal")
    return bool(x.is_zero()) if callable(getattr(x, "is_zero", None)) else not x


def _total(logs: Any) -> Any:
    """log10 of a sum, from the log10 of its terms."""
    return reduce(np.logaddexp, (np.multiply(x, math.log(10)) for x in logs), -np.inf) / math.log(10)


def _numbers(ar: Arithmetic, side: Any) -> Array:
    side = side.entries if isinstance(side, Matrix) else side
    if hasattr(side, "rows"):  # mpmath's or SymPy's
        side = side.tolist()
    values = side if isinstance(side, np.ndarray) else np.array(side, dtype=object)
    return ar.array(np.atleast_1d(values))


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
            self.unit = _numbers(self.ar, scale)
        self.errors = self._errors()
        self.residual = self._size(self.left - self.right)
        self.tolerance = _total(self.errors.values())

    def _sides(self, relation: Numerical) -> tuple[Array, Array]:
        left, right = _numbers(self.ar, relation.left), _numbers(self.ar, relation.right)
        if left.size and right.size:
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
        sizes = self.ar.log10_abs(self.relation.scale(difference))
        for axis in range(sizes.ndim):
            sizes = np.maximum.accumulate(sizes, axis)
        return sizes.diagonal() if sizes.ndim == 2 else sizes

    def _errors(self) -> dict[str, Array]:
        whole = self._size(self.left)
        errors = {source: whole * 0 + floor for source, floor in self.run.floors.items() if math.isfinite(floor)}
        errors[ROUNDING] = np.maximum(whole, 0) + self.run.epsilon
        errors = {source: np.nan_to_num(error, nan=-np.inf, posinf=np.inf) for source, error in errors.items()}
        for shadow, other in self.shadows.items():
            if shadow.source == TRUNCATION and shadow.step > 1:
                continue  # these only show the rate
            shifts = (
                np.subtract(*_common(*pair)) for pair in zip((self.left, self.right), self._sides(other), strict=True)
            )
            shift = _total(map(self._size, shifts)) + math.log10(self._safety(shadow.source))
            shift = np.append(shift, [np.inf] * (len(whole) - len(shift)))  # a block that it lacks is unmeasured
            errors[shadow.source] = np.maximum(errors.get(shadow.source, -np.inf), shift)
        stated = self.relation.error
        for source, error in (stated if isinstance(stated, Mapping) else {"stated": stated}).items():
            if error is not None:
                size = np.full(len(whole), self.ar.log10_abs(_numbers(self.ar, error)).max())
                errors[source] = _total([errors.get(source, -np.inf), size])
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
        # The first block's errors rest on one entry, which may stand still by chance: it borrows the second's.
        tolerance = np.append(self.tolerance[1:2], self.tolerance[1:]) if len(self.tolerance) > 1 else self.tolerance
        self.tolerance = tolerance
        rough = tolerance > -1  # an estimate with no digit behind it is itself rough
        wrong = np.flatnonzero((self.residual > tolerance + _CLEARLY * rough) & np.isfinite(self.residual))
        k = int(wrong[np.argmax((self.residual - tolerance)[wrong])]) if len(wrong) else self.block
        k = max(k, min(1, len(tolerance) - 1))
        residual, allowed = float(self.residual[k]), float(tolerance[k])
        where = f" on the leading {k + 1}" + f"×{k + 1}" * (self.left.ndim == 2) if self.nested else ""
        summary = f"the sides differ by {power(residual)}{where}, and their errors allow {power(allowed)}"
        if self.left.size == 1 and max(residual, allowed) < math.inf:
            summary = f"{self._shown(self.left, self.right, '≠' if len(wrong) else '=')}: {summary}"
        worst = max(residual, allowed)
        verdict = FAILED if len(wrong) else HELD if residual <= allowed <= -FEWEST_DIGITS else UNDECIDED
        digits = None if len(wrong) or worst == math.inf else max(0, math.floor(-worst))
        history = self._history(k)
        noise = _total(error[k] for source, error in self.errors.items() if source != TRUNCATION)
        rate = measured_rate([point for point in history if point[1] > noise])
        return self._finding(verdict, summary, k, digits=digits, residual=residual, history=history, rate=rate)

    def inequality(self) -> Finding:
        if self.nested:
            raise Malformed("an inequality takes a number as its scale, not a gauge")
        if self.residual[0] == math.inf:
            return self._finding(UNDECIDED, "a side is not a number", 0, residual=-math.inf)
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
        summary = f"{shown}{closest}: the gap is {power(margin)}, and their errors allow {power(allowed)}"
        return self._finding(verdict, summary, 0, residual=margin)

    def _shown(self, left: Array, right: Array, sign: str) -> str:
        """Two numbers, in those of their first digits that are right."""

        def text(side: Array) -> str:
            z = self.ar.to_mpmath(side.flat[0])
            error = self.tolerance.max() + (0 if self.nested else self.ar.log10_abs(self.unit).max())
            real, imag = (
                significant(part, count) if (count := min(7, self._right_digits(part, error))) > 0 else "0"
                for part in (z.real, z.imag)
            )
            return real if imag == "0" else f"{real}{'' if imag[0] == '-' else '+'}{imag}i"

        return f"{text(left)} {sign} {text(right)}"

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
        size = _total([self.tolerance[k] + math.log10(Fraction(11, 10)), found.residual]) - self._size(direction)[k]
        self.left = self.left + direction * ten_to(self.ar, size)
        self.residual = self._size(self.left - self.right)
        return self.equality()


def _common(a: Array, b: Array) -> tuple[Array, Array]:
    block = tuple(slice(min(m, n)) for m, n in zip(a.shape, b.shape, strict=True))
    return a[block], b[block]


def measured_rate(history: Sequence[tuple[int, float]]) -> str:
    """Geometric or algebraic, whichever keeps the steadier slope."""
    if len(history) < 2 or not -math.inf < history[-1][1] < history[0][1] - 0.1 < math.inf:
        return ""
    sizes, residuals = np.transpose(history)

    def fit(x: Array) -> tuple[float, float]:
        slopes = [(r0 - r1) / (x1 - x0) for (x0, r0), (x1, r1) in pairwise(zip(x, residuals, strict=True))]
        mean = (residuals[0] - residuals[-1]) / (x[-1] - x[0])
        return float(np.ptp(slopes) / mean), float(mean)

    geometric, algebraic = fit(sizes), fit(np.log10(sizes))
    if algebraic[0] < geometric[0] and algebraic[1] < 8:
        return f"size^−{algebraic[1]:.1f}"
    return f"{geometric[1]:.2g} digits per order"
