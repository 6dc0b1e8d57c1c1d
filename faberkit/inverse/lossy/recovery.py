"""From lossy data to λ and the shape: the root at each order, the choice of one order, and the result."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import mpmath
import numpy as np

from faberkit import progress
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import Arithmetic, Array, precision
from faberkit.arithmetic.logs import log_sum
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.measurements import Measurements
from faberkit.inverse.lossy import errors
from faberkit.inverse.lossy.equation import Equation, Solution
from faberkit.inverse.lossy.problem import Problem, of_gpts, of_measurements
from faberkit.inverse.result import Recovery
from faberkit.inverse.summary import as_errors, power_of_ten
from faberkit.inverse.uncertainty.truncation import FAINT, FAR_MORE, NOT_ONE_INCLUSION, WRONG_LAMBDA, contrast_factor
from faberkit.shapes.contrast import HALF, Contrast, sigma_of
from faberkit.shapes.series import POINTS
from faberkit.tensors.pair import Triple
from faberkit.tensors.results import GPTs

_MOST_ORDER = 48  # unless more is asked for
_SEARCHED = 10  # up to this order every root is sought. Beyond it, the best one is followed
_ROUGH_DRAWS, _DRAWS, _ROUNDING_DRAWS = (
    6,
    48,
    4,
)  # to choose the order; for the result; for both, without noise
_AS_GOOD = 0.3  # digits: within them the higher order is taken, since it has more coefficients
_PATIENCE = 1  # digits by which the data's errors may pass the best total, before higher orders are given up
_MISFIT = -1  # log10 of a defect or a relative error that earns a warning
_CLEAR = 10  # errors by which a real λ must lie inside (−½, ½), to be taken for a metal's
ASSUMPTION = "one inclusion, whose finer detail falls off as that of the orders seen does"


@dataclass(frozen=True)
class _Assessed:
    found: Solution
    from_data: Array
    truncation: Array

    @property
    def total(self) -> Array:
        return log_sum(self.from_data, self.truncation)

    def worst(self, errors_of: Array) -> float:
        """The larger relative error of λ and γ."""
        return float((errors_of[:2] - errors.sizes(self.found)[:2]).max())


def recover_lossy(
    data: GPTs | Measurements, order: int | None, known: Contrast | None, noise: float | None, engine: str
) -> Recovery:
    if (order or (2 if isinstance(data, Measurements) else data.order)) < 2:
        raise InputError("a lossy inclusion needs GPTs of order 2 or more")
    if isinstance(data, Measurements):
        with precision(40, engine) as high, np.errstate(all="ignore"):
            return _recover(high, of_measurements(high, data, order, noise), order, known)
    if order and order > data.order:
        raise InputError(f"order {order} was asked for, but the data go only to order {data.order}")
    if data.N3 is None and (data.lossy or (known is not None and known.imag)):
        raise NoAnswer(
            "a lossy inclusion, whose N2 is not Hermitian, has a third tensor N3, and these data lack it. "
            "Give the complex matrix M, or a file with N1, N2 and N3"
        )
    size = order or min(data.order, _MOST_ORDER)
    with precision(max(data.digits, 16) + data.guard + size + 15, engine) as high, np.errstate(all="ignore"):
        return _recover(high, of_gpts(high, data, size, noise), order, known)


def recover_loss_free(data: GPTs, order: int | None, noise: float | None, engine: str) -> Recovery | None:
    """A real λ in (−½, ½), which is a negative σ. No N⁽³⁾ announces it, so the data must show it beyond doubt."""
    if data.lossy or not 3 <= (order or data.order) <= data.order:
        return None
    try:
        found = recover_lossy(data, order, None, noise, engine)
    except NoAnswer:
        return None
    if found.warnings or abs(found.lam.imag) > found.lambda_error or 0.5 - abs(found.lam) < _CLEAR * found.lambda_error:
        return None
    if all(abs(a) < _CLEAR * error for a, error in zip(found.a[1:], found.error.a[1:], strict=True)):
        return None  # a disk's tensors, times any wrong factor, are those of some λ
    note = "λ lies in (−1/2, 1/2), so σ is negative: the inclusion is a metal without loss"
    return replace(found, lam=found.lam.real, sigma=found.sigma.real, notes=(*data.notes, note))


def _recover(high: Arithmetic, problem: Problem, order: int | None, known: Contrast | None) -> Recovery:
    solutions, assessed = list[Solution](), list[_Assessed]()
    rough, draws = (_ROUGH_DRAWS, _DRAWS) if problem.random else (_ROUNDING_DRAWS, _ROUNDING_DRAWS)

    def assess(found: Solution, count: int) -> _Assessed:
        def redo(draw: int) -> Solution | None:
            return _solve(problem, Equation(problem.redrawn(draw, found.order)), known, found.lam)

        return _Assessed(found, errors.from_data(found, redo, count), errors.from_truncation(found, solutions))

    for found in _solutions(problem, known):
        solutions.append(found)
        if order is None:
            assessed.append(assess(found, rough))
            least = min(0, *(x.worst(x.total) for x in assessed))
            if found.order > 2 and assessed[-1].worst(assessed[-1].from_data) > least + _PATIENCE:
                break
    if not solutions or solutions[-1].order < (order or 0):
        raise NoAnswer(f"the equation for λ has no root{f' at order {order}' if order else ''}. Give λ, if it is known")
    if order is None:
        assessed = [x for x in assessed if x.found.order > 2] or assessed  # order 2 has nothing to check itself by
        best = min(x.worst(x.total) for x in assessed)
        chosen = [x for x in assessed if x.worst(x.total) <= best + _AS_GOOD][-1]
        is_last = chosen.found.order == len(problem.tensors.first)
        why = "all that the data hold" if is_last else "a higher order adds more error from the data than it removes"
        return _result(high, problem, assess(chosen.found, draws) if problem.random else chosen, known, why)
    return _result(high, problem, assess(solutions[-1], draws), known, "as asked")


def _solve(problem: Problem, equation: Equation, known: Contrast | None, start: Any) -> Solution | None:
    ar = problem.ar
    if known is None:
        return equation.root_near(ar(start), min(problem.digits + 2, ar.digits - 6))
    try:
        return equation.at(ar(known))
    except ZeroDivisionError:
        return None


def _solutions(problem: Problem, known: Contrast | None) -> Iterator[Solution]:
    """At each order that has one, the root with the least defect."""
    top, best, n = len(problem.tensors.first), list[Solution](), 2
    while n <= top:
        progress.doing(f"solving for λ at order {n}")
        equation = Equation(problem.tensors.section(n))
        starts: list[Any] = [found.lam for found in best]
        if known is not None:
            starts = [known]
        elif n <= _SEARCHED or not best:
            starts = equation.candidates() or starts
        roots = filter(None, (_solve(problem, equation, known, start) for start in starts))
        found = min(roots, key=lambda root: root.defect, default=None)
        if found is not None and found.defect < math.inf:
            best = [min([*best, found], key=lambda root: root.defect if root.order > 2 else math.inf)]
            yield found
        n = n + 1 if n == top else min(n + max(1, n // 8), top)


def _predicted(found: Solution) -> Triple:
    """The recovered shape's GPTs, by a section of three times the order."""
    ar, n = found.ar, found.order
    size = min(3 * n, n + 40)
    sections = Sections(ar, np.append(found.a, ar.zeros(2 * size)), found.gamma, size)
    F = sections.with_third(sections.fpts(found.lam), found.lam).section(n)
    return F.in_basis(Sections(ar, sections.a, found.gamma, n).P_inverse)


def _explained(found: Solution, predicted: Triple) -> float:
    """log10 of the defect that one inclusion may have: that of the recovered shape's own GPTs, and of its tail.

    The tail adds about (1 − 1/4λ²) Σ k|a_k|² at capacity 1, and the last half of the coefficients stands for it.
    """
    ar, last = found.ar, len(found.a) - 1
    k = np.arange(min(max(2, last // 2), last), last + 1)
    energy = log_sum(*2 * (ar.log10_abs(found.a) - errors.sizes(found)[2:])[k] + np.log10(k))
    try:
        own = Equation(predicted).at(found.lam).defect
    except (NoAnswer, ZeroDivisionError):
        return math.inf
    return float(log_sum(own, contrast_factor(ar, found.lam) + energy))


def _result(high: Arithmetic, problem: Problem, chosen: _Assessed, known: Contrast | None, why: str) -> Recovery:
    count = errors.determined(chosen.found, chosen.from_data)
    found = replace(chosen.found, a=chosen.found.a[:count])
    from_data, truncation = chosen.from_data[: count + 2].copy(), chosen.truncation[: count + 2].copy()
    notes = list(problem.notes)
    if count <= found.order:
        notes.append(f"the data's errors swamp the coefficients past a{count - 1}, which are left out")
    if problem.random:
        notes.append("λ is complex, so its error is the radius of a disk, at 95%")
    if known is not None:
        from_data[0] = truncation[0] = -math.inf
    total, warnings = log_sum(from_data, truncation), list(problem.warnings)
    if complex(found.gamma_squared).real <= 0:
        raise NoAnswer(f"λ = {complex(found.lam):.6g} does not fit these data: γ² is not positive".replace("j", "i"))
    predicted = _predicted(found)
    allowed = min(max(_explained(found, predicted) + FAR_MORE, FAINT), _MISFIT)
    if found.order > 2 and chosen.found.defect > max(allowed, chosen.worst(from_data) + FAR_MORE):
        warnings += [NOT_ONE_INCLUSION] if known is None else [WRONG_LAMBDA, NOT_ONE_INCLUSION]
    if chosen.worst(total) > _MISFIT:
        warnings.append("the data barely determine λ and the size: read the errors as a rough guide")
    powers = high.powers(problem.scale, len(found.a) + 1)[1:]
    a, lam = high.array(found.a) * powers, high(found.lam if known is None else known)
    a[0] = a[0] + problem.centre
    units = np.concatenate([[0], high.log10_abs(powers)[[0, *range(len(a))]]])
    return Recovery(
        lam=high.to_mpmath(lam),
        sigma=mpmath.inf if known == HALF else high.to_mpmath(sigma_of(lam)),
        gamma=high.to_mpmath(high(found.gamma) * problem.scale).real,
        a=tuple(map(high.to_mpmath, a)),
        method="formula",
        order=found.order,
        order_reason=why,
        error=as_errors(high, total + units),
        truncation_error=as_errors(high, truncation + units),
        data_error=as_errors(high, from_data + units),
        lambda_interval=None,
        misfit=power_of_ten(high, problem.tensors.section(found.order).distance(predicted)),
        data_digits=problem.digits,
        offset_digits=problem.offset_digits,
        band=np.full(POINTS, errors.band(found, total)),
        warnings=tuple(warnings),
        notes=tuple(notes),
        assumption=ASSUMPTION,
    )
