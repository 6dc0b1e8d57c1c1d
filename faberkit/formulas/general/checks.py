"""A formula in letters, against its route at every index of a block."""

import itertools
import random
from dataclasses import replace
from typing import Any

import numpy as np
import sympy

from faberkit.algebra.exterior import ExteriorMap
from faberkit.arithmetic import Arithmetic, precision
from faberkit.errors import InputError
from faberkit.formulas import tree, verdict
from faberkit.formulas.general import proofs
from faberkit.formulas.general.answers import TENSORS, least_values
from faberkit.formulas.points import Evaluator, Point
from faberkit.formulas.request import Body, Request
from faberkit.formulas.routes import Route

_ALGEBRA, _SOLVER = 14, 8  # values of each letter, against the generating function and against the boundary solver
_LARGEST = 60  # index: a limit on the work
_POWERS = 4  # values of d, beside other letters
_ROUGHEST = sympy.Rational(3, 4)  # d|a|/γ^(d + 1) of a typed map that is given to the solver: a limit on the work
_GENERIC = 6  # coefficients of a generic map that is given to the solver
_PROOFS = {
    True: "It was also proved for every index, by generating functions",
    False: "Its proof for every index FAILED",
    None: "For every index it is derived in the manual (derivations.md); no program has checked that derivation",
}


def _with_power(request: Request, values: dict[Any, int]) -> Request:
    if request.power is None:
        return request
    assert request.psi is not None
    a0, a, d = request.psi.coefficient(0), request.psi.coefficient(1), request.power.xreplace(values)
    return replace(request, psi=ExteriorMap(f"w + ({a0}) + ({a})/w^{d}", request.gamma, engine=request.engine))


def _compared(
    ar: Arithmetic,
    body: Body,
    route: Route,
    point: Point,
    places: list[tuple[tuple[int, ...], dict[str, int]]],
    digits: int,
) -> tuple[str, list[tuple[float, float]]]:
    """log10 of each difference and of what is allowed, on the entry's scale. One block serves all of a matrix."""
    size = max(max(at, default=0) for at, _ in places)
    a = point.coefficients(ar, 2 * size + 1)
    sequences: dict[str, Any] = {"a": a.__getitem__, "bell": tree.bell(a.__getitem__, ar(1))}
    evaluator = Evaluator(ar, lambda text: point.number(ar, point.values.get(text, sympy.S.Zero)), sequences, 0)
    references, results = {}, []
    for at, letters in places:
        asked = (size,) if len(at) == 2 else at
        if asked not in references:
            references[asked] = route(ar, replace(point, request=replace(point.request, indices=asked)), digits)
        reference = references[asked]
        expected, scale = reference.expected, reference.log_scale
        if len(at) == 2:
            expected, scale = (np.broadcast_to(x, (size, size))[at[0] - 1, at[1] - 1] for x in (expected, scale))
        gap = evaluator.at(letters)(body.entries[0][0]) - expected
        results.append((ar.log10_abs(gap) - scale, -float(reference.digits)))
    return reference.route, results


def _ranges(request: Request) -> tuple[dict[Any, range], list[dict[Any, int]]]:
    """The values of the indices' letters, and those of d. They pass any fixed index, or might meet only zeros."""
    least, is_solved = least_values(request), request.name in TENSORS
    fixed, count = [k for k in request.indices if isinstance(k, int)], _SOLVER if is_solved else _ALGEBRA
    ranges = {s: range(low, max(low + count, sum(fixed) + 2)) for s, low in least.items()}
    if request.power is None:
        return ranges, []
    (d,) = request.power.free_symbols
    values = ranges.pop(d)
    powers = [{d: k} for k in (values[:_POWERS] if ranges else values)]
    if not is_solved:
        return ranges, powers
    size = request.power * abs(request.coefficient(1)) / request.gamma ** (request.power + 1)  # 1 makes cusps
    return ranges, [k for k in powers if not (size.xreplace(k) - _ROUGHEST).is_positive] or powers[:1]


def check(request: Request, body: Body, route: Route, seed: int) -> verdict.Check:
    is_solved, (ranges, powers), rng = request.name in TENSORS, _ranges(request), random.Random(seed)
    choices = [dict(zip(ranges, values, strict=True)) for values in itertools.product(*ranges.values())]
    indices = [tuple(int(sympy.S(k).xreplace(choice)) for k in request.indices) for choice in choices]
    size = max(max(at, default=0) for at in indices)
    if max(size, len(powers), *least_values(request).values()) > (_LARGEST // 2 if is_solved else _LARGEST):
        raise InputError("these indices are too high to check: check lower ones, or two letters")
    digits, results, cases = verdict.DIGITS + size, [], powers or [{}] * verdict.POINTS
    with precision(digits + verdict.SPARE_DIGITS + 4 * size, request.engine) as ar:
        for power in cases:
            point = Point.draw(
                _with_power(request, power), _GENERIC if is_solved else 2 * size, rng, 4 if is_solved else 1
            )
            letters = [{s.name: k for s, k in (choice | power).items()} for choice in choices]
            name, found = _compared(ar, body, route, point, list(zip(indices, letters, strict=True)), digits)
            results += found
    scope = [f"{s} = {values[0]}..{values[-1]}" for s, values in ranges.items()]
    scope += [f"{d} = {powers[0][d]}..{powers[-1][d]}" for d in (powers[0] if powers else ())]
    tested = replace(verdict.judged(name, *np.array(results).T), points=len(cases), scope=", ".join(scope))
    proof = proofs.proved(request)
    return replace(tested, passed=tested.passed and proof is not False, proof=_PROOFS[proof])
