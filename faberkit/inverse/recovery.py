"""The public call: from GPTs to λ and the shape, with their errors."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Matrix, precision
from faberkit.arithmetic.engines import check_engine
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.measurements import Measurements, noise_level
from faberkit.inverse.direct import estimators
from faberkit.inverse.lossy.recovery import recover_loss_free, recover_lossy
from faberkit.inverse.measurements.multistatic import fit_gpts
from faberkit.inverse.methods import Method, find_method
from faberkit.inverse.prediction import unit_map
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.result import Recovery
from faberkit.inverse.summary import summarise
from faberkit.inverse.uncertainty.noise import Noise
from faberkit.inverse.uncertainty.orders import data_error, is_extreme, is_physical
from faberkit.inverse.uncertainty.quality import noise_of
from faberkit.shapes.contrast import HALF, Contrast, is_plasmonic, read_any_contrast
from faberkit.tensors.results import GPTs, to_mpmath

_ARRAY_DIGITS = 14  # computing in float64 costs a digit or two


def recover(
    data: Any,
    order: int | None = None,
    *,
    method: str = "formula",
    lam: Any = None,
    sigma: Any = None,
    noise: Any = None,
    engine: str = "flint",
    certify: bool = False,
    vertices: int | None = None,
) -> Recovery:
    """λ and the exterior map of the inclusion behind the data, with estimates of their errors.

    `data` are GPTs, Measurements, or a pair of NumPy arrays (N1, N2). The order is chosen from the data unless it is
    given. A known contrast (`lam` or `sigma`) skips the search for λ. `noise` gives `lambda_interval`: it is the
    deviation of each entry, relative to sqrt|N2_mm N2_nn| for GPTs and to the root mean square for measurements.
    `certify` adds a rigorous `certificate` of the order-N answer, for all data within their stated digits.
    The method "polygon" also gives `vertices`; their count is found from the data unless it is given.
    Lossy data, which have N3 or a complex response, give a complex λ and σ, and no `lambda_interval`.
    Raises NoAnswer if no λ fits. Doubts about an answer are in its `warnings`.

    >>> import faberkit, mpmath
    >>> found = recover(faberkit.gpts("w + 0.5/w", lam=3, order=4))
    >>> mpmath.nstr(found.lam, 25), mpmath.nstr(found.a[1].real, 25), found.warnings
    ('3.0', '0.5', ())
    """
    chosen, engine = find_method(method), check_engine(engine)
    known = None if lam is None and sigma is None else read_any_contrast(lam, sigma)
    order = None if order is None else limits.order(order)
    if chosen.needs_lambda and known is None:
        raise InputError(f"the method {method} needs the contrast: give lambda or sigma")
    if vertices is not None:
        if method != "polygon":
            raise InputError(f"a number of vertices is for the method polygon, and not for {method}")
        vertices = limits.whole_number("the number of vertices", vertices, 3, limits.VERTICES)
    data = data if isinstance(data, Measurements) else _as_gpts(data)
    level = None if noise is None or isinstance(noise, Noise) else noise_level(noise)
    if _is_lossy(data, known):
        if method != "formula" or certify:
            raise InputError("a lossy or plasmonic inclusion is recovered by the method formula, with no certificate")
        return recover_lossy(data, order, known, level, engine)
    assert not isinstance(known, ComplexFraction)
    if isinstance(data, Measurements):
        if certify:
            raise InputError("only GPTs can be certified: a fit to measurements has no rigorous error bounds")
        fit = fit_gpts(data, order, noise)
        found = _recover(fit.gpts, order, method, known, fit.noise, engine, vertices)
        if order is None and found.order == fit.gpts.order:
            found = replace(found, order_reason="all that could be fitted to the measurements")
        return replace(found, data_digits=-math.log10(fit.level), warnings=(*fit.warnings, *found.warnings))
    gpts = data
    if certify:
        from faberkit.inverse.direct import certified  # the mpmath engine must not load flint

        certified.check_request(method, noise, engine)
        return certified.certified_recovery(gpts, order, known, lambda n: recover(gpts, n, method=method, lam=known))
    try:
        return _recover(gpts, order, method, known, noise, engine, vertices)
    except NoAnswer:
        metal = recover_loss_free(gpts, order, level, engine) if method == "formula" and known is None else None
        if metal is None:
            raise
        return metal


def _is_lossy(data: GPTs | Measurements, known: Contrast | None) -> bool:
    """Whether λ lies outside the paper's range."""
    if known is not None and (known.imag or is_plasmonic(known)):
        return True
    return np.iscomplexobj(data.response) if isinstance(data, Measurements) else data.N3 is not None


def working_digits(data: GPTs, order: int) -> int:
    """The data's digits; one for each order, which orthogonalising costs; and a float64's worth for the root."""
    return max(data.digits, 16) + order + 15


def _as_gpts(data: Any) -> GPTs:
    if isinstance(data, GPTs):
        return data
    if not (isinstance(data, tuple | list) and len(data) in (2, 3) and all(isinstance(N, np.ndarray) for N in data)):
        raise InputError(
            "recover takes GPTs, measurements or two NumPy arrays (N1, N2), not "
            f"{type(data).__name__}; read_gpts and read_measurements read files"
        )
    N1, N2, *N3 = data
    if not (N1.ndim == 2 and N1.shape == N2.shape == N2.T.shape and {N1.dtype.kind, N2.dtype.kind} <= set("iufc")):
        raise InputError(
            f"N1 and N2 must be square arrays of numbers, of one size; these are {N1.shape} and {N2.shape}"
        )
    if N3 and not (N3[0].shape == N1.shape and N3[0].dtype.kind in "iufc"):
        raise InputError(f"N3 must be an array of numbers of the size of N1, which is {N1.shape}")
    limits.order(len(N1))
    digits = min([_ARRAY_DIGITS, *(np.finfo(N.dtype).precision for N in data if N.dtype.kind in "fc")])
    with precision(16, "mpmath") as ar:
        N1, N2, *N3 = (to_mpmath(Matrix.of(ar, N.astype(complex).tolist())) for N in data)
    return GPTs(N1, N2, digits, N3=N3[0] if N3 else None)


def _recover(
    data: GPTs, order: int | None, method: str, known: Fraction | None, noise: Any, engine: str, vertices: int | None
) -> Recovery:
    level = None if noise is None or isinstance(noise, Noise) else noise_level(noise)
    size = order or data.order
    if size > data.order:
        raise InputError(f"order {size} was asked for, but the data go only to order {data.order}")
    if size < 2 and known is None:
        raise InputError("λ needs GPTs of order 2 or more; order 1 will do only if the contrast is given")
    with precision(working_digits(data, size), engine) as ar, np.errstate(all="ignore"):
        with ar.raised(data.guard) as high:
            pair = data.pair(high).section(size)
            if isinstance(noise, Noise):
                digits, doubts = float(data.digits), tuple[str, ...]()
            else:
                noise, digits, doubts = noise_of(high, data, pair, level)
            problem = replace(Problem.of(ar, pair, noise, known, order is not None), vertices=vertices)
        if known is not None and known * problem.sign < 0:
            raise NoAnswer(f"λ = {float(known):g} does not fit these data: N2_11 has the other sign")
        found = summarise(pair, problem, _physical(problem, find_method(method)), method, digits)
    return replace(
        found,
        lambda_interval=found.lambda_interval if noise.random or level is not None else None,
        warnings=(*doubts, *found.warnings),
        notes=(*data.notes, *found.notes),
    )


def _physical(problem: Problem, method: Method) -> Estimate:
    """The method's estimate, at an order where λ is a contrast that exists."""
    found = _completed(problem, method.run(problem))
    assert found.spread is not None
    if is_physical(problem, found.lam):
        return found
    if is_extreme(problem, found.lam, data_error(problem, found.spread)[0]):
        return _extreme(problem, found, method)
    if problem.fixed_order or found.order == 2:
        advice = "Leave the order to be chosen, or give λ" if problem.fixed_order else "Give λ, if it is known"
        raise NoAnswer(
            f"at order {found.order} the data give λ = {complex(found.lam).real:.3g}, which no conductivity does, and "
            f"they do not single out λ = {problem.sign * HALF}. {advice}"
        )
    lower = _physical(problem.section(3 * found.order // 4), method)
    return replace(lower, why=f"at order {found.order}, λ falls in (−1/2, 1/2), where no conductivity does")


def _extreme(problem: Problem, found: Estimate, method: Method) -> Estimate:
    """The shape for λ = ±1/2. It keeps the errors of `found`, since the true λ may lie a little further out."""
    half = problem.sign * HALF
    known = replace(problem.section(found.order), lam=half, fixed_order=True)
    exact = (estimators.formula if method.finds_only_lambda else method.run)(known)
    kind = "conductor" if half > 0 else "insulator"
    note = f"within their errors, the data are those of a perfect {kind}: the shape was found for λ = {half}"
    notes = (note,) if problem.noise.random else ()
    return replace(found, lam=exact.lam, gamma=exact.gamma, a=exact.a, notes=notes)


def _completed(problem: Problem, found: Estimate) -> Estimate:
    """A method that does not know its errors is measured against the formula, which does."""
    ar = problem.ar
    found = replace(found, lam=ar(found.lam), gamma=ar(found.gamma), a=ar.array(found.a))
    if found.spread is not None and found.truncation is not None:
        return found
    exact = estimators.formula(problem)
    assert exact.spread is not None and exact.truncation is not None
    count, moduli = len(found.values), np.abs(ar.floats(unit_map(ar, exact.gamma, exact.a)))
    gaps = ar.log10_abs(found.values - exact.values[:count])
    reach = log_sum(exact.truncation.reach, log10(moduli[len(found.a) :].sum()))
    return replace(
        found,
        why=found.why or exact.why,
        spread=replace(exact.spread, modes=exact.spread.modes[:, :count]),
        truncation=replace(exact.truncation, errors=exact.truncation.errors[:count], reach=reach).widened(gaps),
        warnings=(*found.warnings, *exact.warnings),
    )
