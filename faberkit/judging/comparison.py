"""Comparing rounded numbers, within the errors that the reruns show."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.arithmetic.agreement import (
    CLEARLY,
    FAILED,
    FEWEST_DIGITS,
    HELD,
    UNDECIDED,
    agreed_digits,
    agreement,
    excess,
)
from faberkit.arithmetic.draws import ten_to
from faberkit.arithmetic.logs import log_sum, power
from faberkit.arithmetic.numbers import significant
from faberkit.judging.findings import Finding
from faberkit.judging.rates import measured_rate
from faberkit.judging.relations import AtMost, Numerical
from faberkit.judging.run import DATA, EXTRAPOLATION, QUADRATURE, ROUNDING, ROUNDING_GROWTH, TRUNCATION, Rerun, Run
from faberkit.judging.sides import Malformed, has_floats, numbers, radii
from faberkit.judging.status import shape_text

# From a rerun's shift to an error. Grids differ by a tenth, so an error like 1/n is ten times their difference, and it
# is doubled. One random draw may fall short of the worst case by a factor under ten. The largest of eight draws is
# about one standard deviation or more, so four of those leave a chance near 1e-4.
# A limit is moved by its whole error in every entry, and the larger of two draws is doubled.
_ERROR_PER_SHIFT = {QUADRATURE: 20, ROUNDING: 10, DATA: 4, EXTRAPOLATION: 2}
_ROUGH_DIGITS = math.log10(2)  # data with errors of half the scale can still show a wrong sign
_FLOAT_ERROR = ROUNDING_GROWTH - DOUBLE.digits
_SHOWN_DIGITS = 7
NOT_A_NUMBER = "a side is not a number"

Reruns = Mapping[Rerun, Any]


@dataclass
class Comparison:
    """Under a gauge, `residual` and the errors have an entry for each leading block; under a scale, just one."""

    run: Run
    relation: Numerical
    reruns: Reruns

    def __post_init__(self) -> None:
        self.ar, scale = self.run.ar, self.relation.scale
        self.gauge = _uncropped(scale) if callable(scale) else None
        self.left, self.right = self.sides(self.relation)
        if not self.gauge:
            if scale is None:
                largest = max(self.ar.log10_abs(side).max() for side in (self.left, self.right))
                scale = ten_to(self.ar, largest) if math.isfinite(largest) else 1
            self.unit = numbers(self.ar, scale)
            if not np.isfinite(self.ar.log10_abs(self.unit)).all():
                raise Malformed("a scale must be finite, and not zero")
        self.errors = self._errors()
        self.residual = self._sizes(self.left - self.right)
        self.tolerance = log_sum(*self.errors.values())
        if len(self.tolerance) > 1:  # the first block's errors rest on one entry, which may stand still by chance
            self.tolerance[0] = self.tolerance[1]
        self.fewest = _ROUGH_DIGITS if DATA in self.run.floors else FEWEST_DIGITS

    def sides(self, relation: Numerical) -> tuple[Array, Array]:
        left, right = numbers(self.ar, relation.left), numbers(self.ar, relation.right)
        if left.size and right.size:
            if self.gauge and left.ndim == right.ndim == 2:
                return _common(left, right)
            if left.shape == right.shape or 1 in (left.size, right.size):
                left, right = np.broadcast_arrays(left, right)
                return left, right
            if self.gauge and left.ndim == right.ndim:
                return _common(left, right)
        raise Malformed(f"the sides of “{relation.name}” have the sizes {left.shape} and {right.shape}")

    def _sizes(self, difference: Array) -> Array:
        """log10 of the largest entry in each leading block, or in the whole. NaN counts as infinite."""
        if not self.gauge:
            return np.array([self.ar.log10_abs(difference / self.unit).max()])
        try:
            sizes = self.ar.log10_abs(self.gauge(difference))
        except IndexError:
            raise Malformed("this gauge measures matrices; for a number or a list, the scale is a number") from None
        for axis in range(sizes.ndim):
            sizes = np.maximum.accumulate(sizes, axis)
        if sizes.ndim != 2:
            return np.ravel(sizes)
        return np.append(sizes.diagonal()[:-1], sizes[-1, -1])  # the last block takes in the rest of a rectangle

    def largest(self, difference: Array) -> float:
        """The same, in the block that counts."""
        sizes = self._sizes(difference)
        return float(sizes[min(self.block, len(sizes) - 1)])

    @property
    def least_rounding(self) -> float:
        """What rounding costs the sides, however exact their inputs."""
        floats = any(map(has_floats, (self.relation.left, self.relation.right)))
        return max(self.largest(self.left), 0) + max(self.run.epsilon, _FLOAT_ERROR if floats else -math.inf)

    def _errors(self) -> dict[str, Array]:
        whole = self._sizes(self.left)
        errors = {source: whole * 0 + floor for source, floor in self.run.floors.items() if math.isfinite(floor)}
        errors[ROUNDING] = np.maximum(whole, 0) + self.run.epsilon
        if self.ar is not DOUBLE and any(map(has_floats, (self.relation.left, self.relation.right))):
            errors["a float64 side"] = np.maximum(whole, 0) + _FLOAT_ERROR
        errors |= self._radii(errors[ROUNDING])
        errors = {source: np.nan_to_num(error, nan=-np.inf, posinf=np.inf) for source, error in errors.items()}
        for rerun, other in self.reruns.items():
            if not rerun.measures_error:
                continue
            pairs = zip((self.left, self.right), self.sides(other), strict=True)
            shift = log_sum(*(self._sizes(np.subtract(*_common(*pair))) for pair in pairs))
            shift = np.append(shift, [np.inf] * (len(whole) - len(shift)))  # a block that it lacks is unmeasured
            error = shift + math.log10(self._error_per_shift(rerun.source))
            errors[rerun.source] = np.maximum(errors.get(rerun.source, -np.inf), error)
        stated = self.relation.error
        for source, error in (stated if isinstance(stated, Mapping) else {"stated": stated}).items():
            if error is not None:
                size = np.full(len(whole), self.ar.log10_abs(numbers(self.ar, error)).max())
                errors[source] = log_sum(errors.get(source, -np.inf), size)
        return errors

    def _radii(self, rounding: Array) -> dict[str, Array]:
        """Balls are compared here by their midpoints. The fast engine's own numbers have radii below their rounding."""
        left, right = radii(self.relation.left), radii(self.relation.right)
        if not (left.any() or right.any()):
            return {}
        sizes = self._sizes(np.add(*self.sides(replace(self.relation, left=left, right=right))))
        return {"the radii of balls": sizes} if (sizes > rounding).any() else {}

    def _error_per_shift(self, source: str) -> float:
        if source != TRUNCATION:
            return _ERROR_PER_SHIFT[source]
        size, shorter = self.run.sizes[:2]
        return 2 * size / (size - shorter)  # enough for any error that falls faster than 1/√size

    @cached_property
    def block(self) -> int:
        """The index of the block on which digits are counted.

        It is that of the run's order; or a smaller, where that has too few digits; or a larger that keeps the aim.
        """
        usual = self.tolerance[: self.run.order + 1 if self.left.ndim == 1 else self.run.order]
        limit = -FEWEST_DIGITS if usual[0] <= -FEWEST_DIGITS else min(-self.fewest, usual[0] + 1)
        limit = min(limit, max(np.ceil(usual[-1]), -self.run.plan.aim))
        return int(max(np.flatnonzero(self.tolerance <= limit), default=min(1, len(self.tolerance) - 1)))

    def _shape(self, block: int) -> tuple[int, ...]:
        if self.left.size == 1 or (self.left.ndim == 1 and not self.gauge):
            return ()
        return (block + 1,) * self.left.ndim if self.gauge else self.left.shape

    def _finding(self, verdict: str, summary: str, block: int, **more: Any) -> Finding:
        errors = {source: float(error[block]) for source, error in self.errors.items()}
        return Finding(self.relation.name, verdict, summary, errors=errors, shape=self._shape(block), **more)

    def _excess(self) -> Array:
        """Positive on the blocks that surely differ. Noise below the scale is a known quantity, however large."""
        beyond = excess(self.residual, self.tolerance)
        if DATA not in self.errors:
            return beyond
        estimated = log_sum(*(error for source, error in self.errors.items() if source != DATA))
        sure = np.maximum(self.tolerance, log_sum(self.errors[DATA], estimated + CLEARLY))
        return np.where(sure < 0, np.maximum(beyond, self.residual - sure), beyond)

    def equality(self) -> Finding:
        if self.residual[: self.run.order + 1][-1] == math.inf:
            return self._finding(UNDECIDED, NOT_A_NUMBER, 0)
        beyond = self._excess()
        wrong = bool((beyond > 0).any())
        k = max(int(beyond.argmax()), min(1, len(beyond) - 1)) if wrong else self.block
        residual, allowed = float(self.residual[k]), float(self.tolerance[k])
        verdict = FAILED if wrong else agreement(residual, allowed, self.fewest)
        history = self._history(k)
        floor = log_sum(
            *(error[k] for source, error in self.errors.items() if source not in (TRUNCATION, EXTRAPOLATION))
        )
        return self._finding(
            verdict,
            self._equality_summary(verdict, k) + self._hint(verdict, residual, allowed),
            k,
            digits=None if wrong or allowed == math.inf else agreed_digits(residual, allowed),
            residual=residual,
            history=history,
            rate=measured_rate(history, floor),
            too_rough=verdict == UNDECIDED and (residual <= allowed or allowed >= 0),
        )

    @property
    def _units(self) -> str:
        return "" if isinstance(self.relation.scale, int) and self.relation.scale == 1 else " (relative)"

    def _equality_summary(self, verdict: str, k: int) -> str:
        where = f" on the leading {shape_text(self._shape(k))}" if self.gauge and self._shape(k) else ""
        summary = f"the sides differ by {power(self.residual[k])}{self._units}{where}"
        summary += f", and their errors allow {power(self.tolerance[k])}"
        farthest = int(max(np.flatnonzero(self.tolerance < 0), default=k))
        if verdict == HELD and farthest > k:
            summary += f"; they agree within larger errors as far as {shape_text(self._shape(farthest))}"
        shown = self._shown(self.left, self.right, "≠" if verdict == FAILED else "=") if self.left.size == 1 else ""
        return f"{shown}: {summary}" if shown else summary

    def _hint(self, verdict: str, residual: float, allowed: float) -> str:
        like_a_float = allowed + 1 < -DOUBLE.digits - 2 < residual < _FLOAT_ERROR
        if verdict == FAILED and like_a_float and DATA not in self.errors:
            return '. A float such as 0.1 or np.pi leaves a gap of this size: write x.ar("0.1") or x.pi'
        if verdict == UNDECIDED and self.relation.scale is None and 0 < allowed < math.inf:
            return ". If both sides are zero, they give no unit: name one, as in scale=x.gamma**2"
        return ""

    def inequality(self) -> Finding:
        if self.gauge:
            raise Malformed("an inequality takes a number as its scale, not a gauge")
        if self.residual[0] == math.inf:
            return self._finding(UNDECIDED, NOT_A_NUMBER, 0)
        if self._sizes(self.ar.imag(self.right - self.left))[0] > self.tolerance[0] + CLEARLY:
            raise Malformed("an inequality compares real numbers: take x.ar.real or x.ar.abs of its sides")
        gaps = self.ar.real((self.right - self.left) / self.ar.abs(self.unit)).ravel()
        margins = [self.ar.to_mpmath(gap).real for gap in gaps]
        k = min(range(len(margins)), key=margins.__getitem__)
        margin, allowed = float(self.ar.log10_abs(gaps[k])), float(self.tolerance[0])
        if margin > allowed:
            verdict, sign = (HELD, "<") if margins[k] > 0 else (FAILED, ">")
        else:
            verdict = HELD if isinstance(self.relation, AtMost) and allowed <= -self.fewest else UNDECIDED
            sign = "≈"
        summary = self._shown(self.left.ravel()[k : k + 1], self.right.ravel()[k : k + 1], sign) or f"left {sign} right"
        if len(margins) > 1:
            summary += f", the closest of {len(margins)}"
        summary += f": the gap is {power(margin)}{self._units}, and their errors allow {power(allowed)}"
        return self._finding(verdict, summary, 0, residual=margin, too_rough=verdict == UNDECIDED)

    def _shown(self, left: Array, right: Array, sign: str) -> str:
        """Two numbers, in those of their first digits that are right. Nothing, if those would belie the sign."""
        error = self.tolerance.max() + (0 if self.gauge else self.ar.log10_abs(self.unit).max())

        def text(side: Array) -> str:
            z = self.ar.to_mpmath(side.flat[0])
            real, imag = self._right_digits(z.real, error), self._right_digits(z.imag, error)
            return real if imag == "0" else f"{real}{'' if imag[0] == '-' else '+'}{imag}i"

        first, second = text(left), text(right)
        same = first == second or ("i" not in first + second and Decimal(first) == Decimal(second))
        return "" if same and sign in "≠<>" else f"{first} {sign} {second}"

    def _right_digits(self, part: Any, error: float) -> str:
        """As far as the last place of which the error is under half a unit."""
        size = self.ar.log10_abs(self.ar(part))
        count = math.floor(size) - math.ceil(error + math.log10(2)) + 1 if math.isfinite(size + error) else 0
        return significant(part, min(_SHOWN_DIGITS, count)) if count > 0 else "0"

    def _history(self, block: int) -> tuple[tuple[int, float], ...]:
        points = {}
        for rerun, other in self.reruns.items():
            if rerun.source == TRUNCATION and not rerun.route:
                sizes = self._sizes(np.subtract(*self.sides(other)))
                if len(sizes) > block:
                    points[self.run.sizes[rerun.step]] = float(sizes[block])
        return (
            (*sorted(points.items()), (self.run.sizes[0], float(self.residual[block])))
            if points
            else tuple(self.run.history)
        )


def _uncropped(gauge: Any) -> Callable[[Array], Array]:
    """An inclusion's gauge gives a check the block of its own order, and gives the judge all that there is."""
    return gauge.whole.__get__(gauge.__self__) if hasattr(gauge, "whole") else gauge


def _common(a: Array, b: Array) -> tuple[Array, Array]:
    block = tuple(slice(min(m, n)) for m, n in zip(a.shape, b.shape, strict=True))
    return a[block], b[block]
