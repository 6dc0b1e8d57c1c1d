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
from faberkit.algebra.generating import GeneratingFunction
from faberkit.arithmetic import Arithmetic, Array, Scalar, precision
from faberkit.arithmetic.agreement import HELD, UNDECIDED, agreed_digits, agreement
from faberkit.errors import InputError
from faberkit.formulas import tree
from faberkit.formulas.points import SHRINK, Evaluator, Point
from faberkit.formulas.request import Body, Request
from faberkit.formulas.routes import Reference, Route
from faberkit.shapes.expression import Expression
from faberkit.shapes.symbolic import LAMBDA

POINTS = 2  # a false identity holds at a random point only by an accident
DIGITS = 30  # the least that a check asks of its route
_DECADES = (5, 6)  # a remainder is measured where its small parameter is 10⁻⁵ and 10⁻⁶
_DEEPER = (7, 8)  # about an ellipse, where a wrong term may carry a high power of |a₁|/γ²
_MOST_SUMMANDS = 100_000  # a limit on the work
_PERTURBATION = 2  # data are moved by 100 times their error, since one random direction may miss the worst: empirical
_VISIBLE = 2  # digits by which a remainder must stand above the errors: its order is then right to about 0.01
SPARE_DIGITS = 20  # to work with, beyond those that the weight cancels: empirical


@dataclass(frozen=True)
class Check:
    """True if it passed. An exact formula agrees with `route` to `digits`; a series' remainder has the `order`.

    `order` is None if the remainder was too small to see. It is `undecided` if it did not pass only because the
    route or the data left too few digits. `caveat` says what a series is worth at the numbers typed, and `proof` what
    was proved of a formula in a general index. `scope` lists the values that its letters were given.
    """

    passed: bool
    route: str
    points: int
    digits: int | None = None
    order: float | None = None
    stated_order: int | None = None
    undecided: bool = False
    caveat: str | None = None
    proof: str | None = None
    scope: str | None = None

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return ". ".join(text for text in (self._found(), self.caveat, self.proof) if text)

    def _found(self) -> str:
        word = "passed" if self.passed else "UNDECIDED" if self.undecided else "FAILED"
        scope = f", for {self.scope}" if self.scope else ""
        start = f"{word} against {self.route}, at {self.points} random points{scope}: "
        if self.order is not None:
            return start + f"the remainder has order {self.order:.2f}, where at least {self.stated_order} is stated"
        end = ", with no remainder in sight" if self.passed and self.stated_order is not None else ""
        return f"{start}they agree to {self.digits} digits{end}"


def _decades(request: Request) -> tuple[int, int]:
    return _DEEPER if request.small else _DECADES


def _depth(node: Expression) -> int:
    """How many infinite sums are nested."""
    if node.head in ("number", "name"):
        return 0
    inner = max(map(_depth, node.args))
    return inner + 1 if node.head == "sum" and node.args[3] == tree.INFINITY else inner


class _Sampler:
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
        if body.heads & {"a", "c"}:
            a = point.coefficients(ar, 4 * bound)
            series = GeneratingFunction(ar, a[: 2 * bound], bound)
            sequences["a"] = lambda n: a[n] if n <= last else a[-1] * 0
            sequences["c"] = lambda m, n: series.grunsky(m, n) if max(m, n) <= last * min(m, n) else ar(0)

        def symbol(text: str) -> Scalar:
            return data[text] if text in data else point.number(ar, point.values.get(text, sympy.S.Zero))

        return Evaluator(ar, symbol, sequences, bound).entries(body)

    def compare(self, body: Body, point: Point, reference: Reference) -> tuple[Array, Array]:
        """log10 of each difference, and of the error that the route and its data allow: both on the entry's scale."""
        ar = self.ar
        found = self.value(body, point, {text: x for text, (x, _) in reference.data.items()})
        allowed = np.full(found.shape, -float(reference.digits))
        if reference.data:
            moved = {text: x + self._noise(error + _PERTURBATION) for text, (x, error) in reference.data.items()}
            allowed = np.maximum(allowed, ar.log10_abs(self.value(body, point, moved) - found) - reference.log_scale)
        return ar.log10_abs(found - reference.expected) - reference.log_scale, allowed

    def _noise(self, log_size: float) -> Scalar:
        if not math.isfinite(log_size):
            return self.ar(0)
        return self.ar(complex(self.rng.gauss(), self.rng.gauss())) * self.ar(10) ** math.ceil(log_size)


def judged(route: str, residual: Array, tolerance: Any, stated_order: int | None = None) -> Check:
    verdict, digits = agreement(residual, tolerance), agreed_digits(residual, tolerance)
    return Check(verdict == HELD, route, POINTS, digits, None, stated_order, verdict == UNDECIDED)


def _exact(sampler: _Sampler, route: Route, digits: int) -> Check:
    points = [sampler.draw(4) for _ in range(POINTS)]
    references = [route(sampler.ar, point, digits) for point in points]
    results = [sampler.compare(sampler.body, *pair) for pair in zip(points, references, strict=True)]
    residual, tolerance = np.stack(results, axis=1)
    return judged(references[0].route, residual, tolerance)


def _series(sampler: _Sampler, route: Route, build: Callable[[Request], Body], digits: int) -> Check:
    """Where the small parameter is a number, the series is made again with a symbol, and the two are compared."""
    ar, request, body = sampler.ar, sampler.request, sampler.body
    assert body.remainder is not None
    in_a, general = request.terms is None, request
    if not request.small:
        general = replace(request, shrink=SHRINK if request.psi else 1) if in_a else replace(request, lam=LAMBDA)
    family = body if general == request else build(general)
    orders, results = list[float](), list[tuple[Array, Array]]()

    def near(point: Point, small: Any) -> Point:
        return point.shrunk(small) if in_a else point.having(lam=point.values["lam"] / small)

    for _ in range(POINTS):
        point = sampler.draw(1 if in_a else 4)
        points = [near(point, sympy.Rational(1, 10**k)) for k in _decades(request)]
        references = [route(ar, p, digits) for p in points]
        (coarse, _), (fine, allowed) = (sampler.compare(family, *pair) for pair in zip(points, references, strict=True))
        seen = ~(fine <= allowed + _VISIBLE)
        with np.errstate(invalid="ignore"):
            slopes = (coarse + references[0].log_scale) - (fine + references[1].log_scale)
        orders += np.nan_to_num(slopes[seen], nan=0, neginf=0).tolist()
        results.append((fine, np.maximum(fine, allowed)))  # a remainder too small to measure counts as an error
        if family is not body:
            printed, again = (sampler.value(x, point) for x in (body, family))
            gap = ar.log10_abs(printed - again) - np.maximum(ar.log10_abs(again), references[1].log_scale)
            same = judged("the same series with a symbol for its parameter", gap, -digits)
            if not same:
                return same
    order, stated = min(orders, default=None), body.remainder.order
    if order is None:
        residual, tolerance = np.stack(results, axis=1)
        found = judged(references[1].route, residual, tolerance, stated)
        # With fewer digits than were asked for, a remainder of too low an order could hide in the errors.
        return found if references[1].digits >= digits else replace(found, passed=False, undecided=True)
    # Orders are whole numbers, so the nearest one is taken.
    return Check(order > stated - 0.5, references[1].route, POINTS, None, round(order, 2), stated)


def check(request: Request, body: Body, route: Route, build: Callable[[Request], Body], seed: int) -> Check:
    """The digits are enough to show the smallest term: it has a factor 1/4 or less for each unit of weight."""
    weight = sum(request.indices) * (2 if body.block else 1)
    depth = (_decades(request)[-1] + _VISIBLE) * body.remainder.order if body.remainder else 0
    digits = weight + (max(DIGITS, depth + _VISIBLE) if request.small else DIGITS + depth)
    if digits > limits.DIGITS / 2:
        raise InputError(f"a check of this would need {digits} digits: check a lower index or a shorter series")
    with precision(digits + SPARE_DIGITS + 2 * weight, request.engine) as ar:
        sampler = _Sampler(ar, request, body, random.Random(seed))
        return _series(sampler, route, build, digits) if body.remainder else _exact(sampler, route, digits)
