"""The GPTs of many shapes, at many contrasts and orders."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from faberkit import limits, parallel, progress
from faberkit.errors import InputError, NoAnswer, PrecisionWarning
from faberkit.forward.common import DEFAULT_DIGITS, read_job, warn_of_shortfall
from faberkit.forward.contracted import GPTJob
from faberkit.forward.resonances import nearness
from faberkit.forward.tensors import checked_boundary, gpts
from faberkit.shapes.contrast import Contrast, read_any_contrast
from faberkit.shapes.curve import Curve
from faberkit.tensors.results import GPTs, leading_gpts

# Contrasts that share one operator. The groups never depend on the workers, so neither do the results.
_GROUP, _CORNERED_GROUP = 25, 4
_GROUP_ENTRIES = 2000  # at a low order a group grows to so many entries of N⁽²⁾, since a contrast then costs little


@dataclass(frozen=True)
class SweepCase:
    """One case of a sweep: its `gpts`, or else the `failure` that left it without any."""

    shape: str
    lam: Contrast
    order: int
    gpts: GPTs | None
    failure: str | None = None


def sweep(
    shapes: Any,
    lam: Any = None,
    order: int | Iterable[int] = 10,
    digits: int = DEFAULT_DIGITS,
    *,
    sigma: Any = None,
    method: str = "boundary",
    engine: str = "flint",
    jobs: int = 1,
    executor: Executor | None = None,
) -> list[SweepCase]:
    """A case for each shape, contrast and order, the last changing fastest. Each may be one value or a list.

    The work goes to `jobs` processes, or to any `concurrent.futures` executor, with identical results. Bad input is
    refused before any case runs; a case that finds no answer says so, and the others go on.

    >>> [round(float(case.gpts.N2[0, 0].real), 6) for case in sweep("disk", ["1", "-2"], order=1)]  # 2π/λ
    [6.283185, -3.141593]
    """
    if (lam is None) == (sigma is None):
        raise InputError("give the contrasts once: either as lambda or as sigma")
    shapes, given = limits.listed(shapes, "shapes"), limits.listed(sigma if lam is None else lam, "contrasts")
    orders = [limits.order(n) for n in limits.listed(order, "orders")]
    limits.whole_number("the number of cases", len(shapes) * len(given) * len(orders), 1, limits.CASES)
    entries = len(shapes) * len(given) * sum(n * n for n in orders)
    if entries > limits.SWEEP_ENTRIES:
        raise InputError(f"a sweep holds at most {limits.SWEEP_ENTRIES} entries of N2 in all, not {entries}: split it")
    lams = [read_any_contrast(sigma=value) if lam is None else read_any_contrast(value) for value in given]
    tasks, asked = [], digits
    for shape in shapes:
        shape, digits = read_job(shape, None, digits, engine)
        job = GPTJob(shape, checked_boundary(shape, method), max(orders), digits, engine)
        job.curve.require_closed(digits)
        smooth_size = max(_GROUP, _GROUP_ENTRIES // max(orders) ** 2)
        size = 1 if method == "grunsky" else _CORNERED_GROUP if job.curve.corners else smooth_size
        tasks += [(job, lams[start : start + size], method, asked) for start in range(0, len(lams), size)]
    done: dict[int, Sequence[GPTs | str]] = {}
    reached_share = progress.pace()
    for k, results in parallel.run_each(_run, tasks, jobs, executor):
        done[k] = results
        progress.doing(f"{len(done)} of {len(tasks)} groups of contrasts done")
        reached_share(len(done) / len(tasks))
    cases = [
        _case(job.shape.text, value, n, found)
        for k, (job, values, _, _) in enumerate(tasks)
        for value, found in zip(values, done[k], strict=True)
        for n in orders
    ]
    reached = [case.gpts.digits for case in cases if case.gpts and not case.gpts.outline]
    warn_of_shortfall(min(reached, default=digits), digits)  # an outline gave its own warning
    failures = [case.failure for case in cases if case.failure]
    if failures:
        message = f"{len(failures)} of the {len(cases)} cases have no answer. The first: {failures[0]}"
        warnings.warn(message, PrecisionWarning, stacklevel=2)
    return cases


def _run(task: tuple[GPTJob, list[Contrast], str, int]) -> Sequence[GPTs | str]:
    job, lams, method, asked = task
    try:
        contrasts = nearness(job.shape, lams, method)
        clear = [near for near in contrasts if not near.refusal]
        results: Iterator[GPTs]
        if isinstance(job.curve, Curve) and job.curve.fit:
            kept = (lam for lam, near in zip(lams, contrasts, strict=True) if not near.refusal)
            results = (gpts(job.shape, lam, job.order, asked, method=method, engine=job.engine) for lam in kept)
        else:
            results = iter(job.run(clear, method) if clear else ())
        return [near.refusal or next(results) for near in contrasts]
    except NoAnswer as error:
        return [str(error)] * len(lams)


def _case(shape: str, lam: Contrast, order: int, found: GPTs | str) -> SweepCase:
    if isinstance(found, str):
        return SweepCase(shape, lam, order, None, found)
    return SweepCase(shape, lam, order, leading_gpts(found, order))
