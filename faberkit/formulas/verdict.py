"""Checking a formula: its value against an independent route, and the order of a series' remainder."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from faberkit import limits
from faberkit.arithmetic import Arithmetic, Array, Scalar, precision
from faberkit.errors import InputError
from faberkit.formulas import tree
from faberkit.formulas.generating import Generating
from faberkit.formulas.points import SHRINK, Evaluator, Point
from faberkit.formulas.request import Body, Request
from faberkit.formulas.routes import Route, Trial
from faberkit.shapes.expression import Expression
from faberkit.shapes.symbolic import LAMBDA

_POINTS = 2
_DIGITS = 30
_DECADES = (5, 6)  # a remainder is measured where its small parameter is 10⁻⁵ and 10⁻⁶
_MOST_SUMMANDS = 100_000
_JOLT = 2  # data are moved by 100 times their error, since one random direction may miss the worst


@dataclass(frozen=True)
class Check:
    """True if it passed. An exact formula agrees with `route` to `digits`; a series' remainder has the `order`.

    `order` is None if the remainder was too small to see.
    """

    passed: bool
    route: str
    points: int
    digits: int | None = None
    order: float | None = None
    stated_order: int | None = None

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        start = f"{'passed' if self.passed else 'FAILED'} against {self.route}, at {self.points} random points: "
        if self.order is not None:
            return start + f"the remainder has order {self.order:.2f}, where at least {self.stated_order} is stated"
        return start + f"they agree to {self.digits} digits" + ", with no remainder in sight" * self._is_unseen

    @property
    def _is_unseen(self) -> bool:
        return self.passed and self.stated_order is not None


def _depth(node: Expression) -> int:
    """How many infinite sums are nested."""
    if node.head in ("number", "name"):
        return 0
    return max(map(_depth, node.args)) + (node.head == "sum" and node.args[3] == tree.INFINITY)


class _Examiner:
    def __init__(self, ar: Arithmetic, request: Request, body: Body, rng: random.Random) -> None:
        self.ar, self.request, self.body, self.rng = ar, request, body, rng

    @cached_property
    def _support(self) -> tuple[int, int]:
        """The last coefficient of a generic map, and the index past which its sums then have only zeros."""
        top, depth = max(self.request.indices, default=0) + 1, max(map(_depth, self.body.trees))
        last = 2 * top + 1 if depth == 0 else top + 2 if depth == 1 else 3 if depth <= 3 else 2
        summands = math.prod(max(top - 1, 1) * last ** min(j + 1, depth - j) for j in range(depth))
        if depth and summands * self.body.terms > _MOST_SUMMANDS:
            raise InputError("these nested sums are too long to check: give a map, or check a shorter series")
        return last, top * last ** ((depth + 1) // 2)

    def draw(self, roundness: int) -> Point:
        return Point.draw(self.request, self._support[0], self.rng, roundness)

    def value(self, body: Body, point: Point, data: dict[str, Scalar] | None = None) -> Array:
        ar, (last, bound), data = self.ar, self._support, data or {}
        sequences: dict[str, Callable[..., Scalar]] = {}
        if body.has_sums:
            a = point.coefficients(ar, 4 * bound)
            series = Generating(ar, a[: 2 * bound])
            sequences["a"] = lambda n: a[n] if n <= last else a[-1] * 0
            sequences["c"] = lambda m, n: series.grunsky(m, n) if max(m, n) <= last * min(m, n) else ar(0)

        def symbol(text: str) -> Scalar:
            return data[text] if text in data else point.number(ar, point.values.get(text, sympy.S.Zero))

        return Evaluator(ar, symbol, sequences, bound).entries(body)

    def compare(self, body: Body, point: Point, trial: Trial) -> tuple[Array, Array]:
        """log10 of each difference, and of the error that the route and its data allow: both on the entry's scale."""
        ar = self.ar
        found = self.value(body, point, {text: x for text, (x, _) in trial.data.items()})
        allowed = np.full(found.shape, -float(trial.digits))
        if trial.data:
            jolted = {text: x + self._noise(error + _JOLT) for text, (x, error) in trial.data.items()}
            allowed = np.maximum(allowed, ar.log10_abs(self.value(body, point, jolted) - found) - trial.log_scale)
        return ar.log10_abs(found - trial.expected) - trial.log_scale, allowed

    def _noise(self, log_size: float) -> Scalar:
        if not math.isfinite(log_size):
            return self.ar(0)
        return self.ar(complex(self.rng.gauss(), self.rng.gauss())) * self.ar(10) ** math.ceil(log_size)


def _agreement(differences: list[Array], most: int) -> int:
    return math.floor(min(most, max(0, -max(float(np.max(d)) for d in differences))))


def _exact(examiner: _Examiner, route: Route, digits: int) -> Check:
    points = [examiner.draw(4) for _ in range(_POINTS)]
    trials = [route(examiner.ar, point, digits) for point in points]
    results = [examiner.compare(examiner.body, *pair) for pair in zip(points, trials, strict=True)]
    passed = all(np.all(difference <= allowed) and np.all(allowed < -3) for difference, allowed in results)
    return Check(passed, trials[0].route, _POINTS, _agreement([d for d, _ in results], min(t.digits for t in trials)))


def _series(examiner: _Examiner, route: Route, build: Callable[[Request], Body], digits: int) -> Check:
    """Where the small parameter is a number, the series is made again with a symbol, and the two are compared."""
    ar, request, body = examiner.ar, examiner.request, examiner.body
    assert body.remainder is not None
    in_a = body.remainder.variable == "a"
    general = replace(request, shrink=SHRINK if request.psi else 1) if in_a else replace(request, lam=LAMBDA)
    family = body if general == request else build(general)
    orders, differences = list[float](), list[Array]()

    def near(point: Point, small: Any) -> Point:
        return point.shrunk(small) if in_a else point.having(lam=point.values["lam"] / small)

    for _ in range(_POINTS):
        point = examiner.draw(1 if in_a else 4)
        points = [near(point, sympy.Rational(1, 10**k)) for k in _DECADES]
        trials = [route(ar, p, digits) for p in points]
        (coarse, _), (fine, allowed) = (examiner.compare(family, *pair) for pair in zip(points, trials, strict=True))
        seen = ~(fine <= allowed + 2)  # two digits of an error give its order
        with np.errstate(invalid="ignore"):
            slopes = (coarse + trials[0].log_scale) - (fine + trials[1].log_scale)
        orders += np.nan_to_num(slopes[seen], nan=0, neginf=0).tolist()
        differences.append(fine)
        if family is not body:
            printed, again = (examiner.value(x, point) for x in (body, family))
            gap = ar.log10_abs(printed - again) - np.maximum(ar.log10_abs(again), trials[1].log_scale)
            if not np.all(gap < -digits):
                return Check(
                    False, "the same series with a symbol for its parameter", _POINTS, _agreement([gap], digits)
                )
    order, stated = min(orders, default=None), body.remainder.order
    if order is None:
        reached = trials[1].digits
        return Check(reached >= digits, trials[1].route, _POINTS, _agreement(differences, reached), None, stated)
    return Check(order > stated - 0.5, trials[1].route, _POINTS, None, round(order, 2), stated)


def check(request: Request, body: Body, route: Route, build: Callable[[Request], Body], seed: int) -> Check:
    """The digits are enough to show the smallest term: it has a factor 1/4 or less for each unit of weight."""
    weight = sum(request.indices) * (1 + body.block)
    digits = _DIGITS + weight + ((_DECADES[-1] + 2) * body.remainder.order if body.remainder else 0)
    if digits > limits.DIGITS / 2:
        raise InputError(f"a check of this would need {digits} digits: check a lower index or a shorter series")
    with precision(digits + 20 + 2 * weight, request.engine) as ar:
        examiner = _Examiner(ar, request, body, random.Random(seed))
        return _series(examiner, route, build, digits) if body.remainder else _exact(examiner, route, digits)
