"""From multistatic measurements to GPTs, with the covariance of their errors."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit import limits, progress
from faberkit.arithmetic import DOUBLE, Array, Matrix, precision
from faberkit.arithmetic.numbers import complex_text
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.measurements import Measurements, noise_level
from faberkit.inverse.measurements.locating import line_of, locate
from faberkit.inverse.measurements.multipoles import Acquisition, MultipoleModel, likeliest, orders_seen
from faberkit.inverse.uncertainty.noise import Noise, pack, symmetrised
from faberkit.tensors.interleaved import from_complex_interleaved, from_interleaved
from faberkit.tensors.pair import Pair, binomial_matrix
from faberkit.tensors.results import GPTs, to_mpmath

MOST_ORDER = 20  # of the GPTs that are returned
_MOST_TERMS = 80  # of the series
_ROUNDING = 2e-15  # of the fit's own arithmetic, against the largest entry
_GENEROUS = 3  # the GPTs are allowed to be this much larger than is likeliest, so that the ridge barely biases them
_SWAMPED = 0.5  # a relative deviation that leaves nothing of an entry
_NEAREST = 0.95  # the largest radius, over the distance of the sensors
_NOISIER = "the measurements show noise of {:.2g}, more than was stated; the errors allow for that"


@dataclass(frozen=True)
class Fit:
    """GPTs fitted to measurements. `recover(fit.gpts, noise=fit.noise)` carries their errors on to λ and the shape.

    `tensors[j]` holds N⁽ʲ⁺¹⁾ of the polynomials ((z − centre)/radius)^m, and `deviations[j]` the standard deviation of
    each entry. `covariance` is that of their 2n² + n independent real numbers, in the order of `noise.pack`.
    """

    gpts: GPTs
    centre: complex
    radius: float  # of a disk about the centre that holds the shape, roughly
    level: float  # the noise, relative to the root mean square of the response
    tensors: Array = field(repr=False, compare=False)
    deviations: Array = field(repr=False, compare=False)
    covariance: Array = field(repr=False, compare=False)
    noise: Noise = field(repr=False, compare=False)
    warnings: tuple[str, ...] = ()


def fit_gpts(data: Measurements, order: int | None = None, noise: Any = None) -> Fit:
    """The GPTs that measurements fix. The centre, the order and the noise are all found from the data.

    A stated `noise` (relative to the root mean square) is the least that the fit will assume. Raises NoAnswer if the
    sensors do not fix the GPTs of order 2, or those of the `order` asked for.

    >>> import faberkit
    >>> fit = fit_gpts(faberkit.simulate("disk", lam=1, sources="circle 20 3"))
    >>> round(float(fit.gpts.N2[0, 0].real), 8)  # 2π/λ
    6.28318531
    """
    if not isinstance(data, Measurements):
        raise InputError(f"fit_gpts takes measurements, not {type(data).__name__}")
    order = order if order is None else limits.whole_number("the order of a fit", order, 1, MOST_ORDER)
    stated, largest = 0 if noise is None else noise_level(noise), float(np.abs(data.response).max())
    view, rounding = _view(data, stated, largest)
    wider, size, deviation, warnings = _series(view)
    centre = wider.centre
    order, why = _choose_order(wider, size, deviation, order)
    tensors, modes = _tensors(wider, size, deviation, order)
    tensors, modes, level = tensors * largest, modes * largest, deviation * largest / data.rms
    if stated and level > 1.5 * max(stated, rounding * largest / data.rms):
        warnings += (_NOISIER.format(level),)
    deviations, covariance = _covariance(tensors, modes)
    errors = Noise.of_covariance(covariance, centre, wider.radius, random=bool(stated or deviation > 100 * rounding))
    note = _fit_note(wider, order, why, bool(stated), level)
    gpts = _about_origin(tensors, deviations, centre, wider.radius, (*data.notes, note))
    return Fit(gpts, centre, wider.radius, float(level), tensors, deviations, covariance, errors, warnings)


@dataclass(frozen=True)
class LossyFit:
    """N⁽¹⁾, N⁽²⁾ and N⁽³⁾ of the polynomials ((z − centre)/radius)^m. `error(k)` is a seeded draw of their errors."""

    tensors: Array
    error: Callable[[int], Array]
    centre: complex
    radius: float
    level: float
    random: bool
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def lossy_fit(data: Measurements, order: int | None, noise: float | None) -> LossyFit:
    """The real and the imaginary part of a response are each linear in that part of M, and each has half the noise.

    The response is first turned in phase, so that its real part holds most of it. That part places the series.
    """
    order = order if order is None else limits.whole_number("the order of a fit", order, 1, MOST_ORDER)
    unit = float(np.abs(data.response).max()) * np.exp(0.5j * np.angle((data.response**2).sum()))
    if not 1e-100 < abs(unit) < 1e100:
        raise NoAnswer("the response is zero, or too far from 1 in size to be that of an inclusion")
    turned, rms = data.response / unit, data.rms / abs(unit) / math.sqrt(2)
    real = replace(data, response=turned.real)
    view, rounding = _view(real, (noise or 0) * rms / real.rms, 1)
    series, size, deviation, warnings = _series(view)
    parts = series, MultipoleModel(replace(view, response=turned.imag), series.centre, series.radius, series.order)
    most = min(series.order, MOST_ORDER)
    (real_part, L, R, D), (imaginary_part, *_) = (part.posterior(size, deviation, most) for part in parts)
    M = real_part + 1j * imaginary_part
    order, why = _clear_order(np.abs(M.diagonal().reshape(-1, 2).sum(axis=1)), (L, R, D * math.sqrt(2)), order)
    if noise and deviation > 1.5 * max(noise * rms, rounding):
        warnings += (_NOISIER.format(deviation / rms),)

    def tensors(X: Array) -> Array:
        return from_complex_interleaved((X + X.T)[: 2 * order, : 2 * order] * unit / 2)

    def error(draw: int) -> Array:
        rng = np.random.default_rng(draw)
        random, rounded = (rng.standard_normal((*X.shape, 2)).view(complex)[..., 0] for X in (D, M))
        sizes = np.sqrt(np.abs(M.diagonal()))
        return tensors(L @ (D * random) @ R.T + rounded * np.outer(sizes, sizes) * 5 * _ROUNDING)

    level, random = deviation / rms, bool(noise or deviation > 100 * rounding)
    notes = (*data.notes, _fit_note(series, order, why, bool(noise), level))
    return LossyFit(tensors(M), error, series.centre, series.radius, level, random, warnings, notes)


def _series(view: Acquisition) -> tuple[MultipoleModel, float, float, tuple[str, ...]]:
    """The series to fit with, the size of its terms, the noise, and any warning."""
    progress.doing("locating the inclusion")
    centre, warnings = _choose_side(view, locate(view))
    progress.doing("fitting the multipole series")
    series = likeliest(view, centre, _MOST_TERMS, steps=10)
    reach = series.radius / view.distance(centre)
    if reach > _NEAREST:
        raise NoAnswer(
            "no multipole series fits these measurements: the sensors must stand clear of a disk that holds the "
            "inclusion, and the rows and columns must belong to the sources and receivers in their order"
        )
    size, deviation = series.levels(slack=2)
    reach = min(reach * 1.1, (1 + reach) / 2)
    wider = MultipoleModel(view, centre, reach * view.distance(centre), orders_seen(view, math.log(reach), _MOST_TERMS))
    size *= _GENEROUS * (series.radius / wider.radius) ** 2
    return wider, size, deviation, warnings


def _fit_note(series: MultipoleModel, order: int, why: str, is_stated: bool, level: float) -> str:
    where = complex_text(DOUBLE.to_mpmath(series.centre), math.floor(math.log10(series.radius)) - 2)
    return (
        f"GPTs of order {order} were fitted about z = {where} ({why}); the measurements "
        f"{'are taken to have' if is_stated else 'show'} noise of {level:.2g}"
    )


def _view(data: Measurements, stated: float, largest: float) -> tuple[Acquisition, float]:
    """The response scaled to a largest entry of 1, and its rounding."""
    if np.iscomplexobj(data.response):
        raise NoAnswer(
            "the response is complex, as that of a lossy inclusion is. recover takes it, but fit_gpts does not"
        )
    if not 1e-100 < largest < 1e100:
        raise NoAnswer("the response is zero, or too far from 1 in size to be that of an inclusion")
    if min(len(np.unique(points)) for points in (data.sources, data.receivers)) < 4:
        raise NoAnswer("the GPTs of order 2 need at least 4 sources and 4 receivers, and more to check them")
    response, rounding = data.response / largest, max(_ROUNDING, 10.0**-data.digits / 10)
    floor = max(rounding, stated * data.rms / largest)
    if np.array_equal(data.sources, data.receivers):  # then reciprocity measures the noise
        floor = max(floor, math.sqrt(((response - response.T) ** 2).sum() / (2 * (response.size - len(response)))))
    return Acquisition(response, data.sources, data.receivers, floor), rounding


def _choose_side(view: Acquisition, centre: complex) -> tuple[complex, tuple[str, ...]]:
    line = line_of(view)
    if line is None:
        return centre, ()
    point, direction = map(complex, line)
    mirrored = point + direction * ((centre - point) / direction).conjugate()
    centre = min(centre, mirrored, key=lambda z: (float(f"{abs(z):.6g}"), -z.imag, -z.real))
    return centre, ("the sensors stand on one line, so the mirror image of the shape in that line fits as well",)


def _choose_order(series: MultipoleModel, size: float, noise: float, asked: int | None) -> tuple[int, str]:
    M, L, R, D = series.posterior(size, noise, min(series.order, MOST_ORDER))
    return _clear_order(M.diagonal().reshape(-1, 2).sum(axis=1) * np.sign(M[0, 0] + M[1, 1]), (L, R, D), asked)


def _clear_order(diagonal: Array, error: tuple[Array, Array, Array], asked: int | None) -> tuple[int, str]:
    """The last order at which the diagonal of N⁽²⁾ stands clear of its error."""
    L, R, D = error
    errors = np.sqrt(np.einsum("mj,jk,mk->m", L**2, D**2, R**2).reshape(-1, 2).sum(axis=1))
    clear = int(np.argmin(np.append(errors < _SWAMPED * diagonal, False)))
    if clear < (asked or 2):
        raise NoAnswer(
            f"these measurements do not fix the GPTs of order {clear + 1}: the view is too narrow or too distant, the "
            "sensors too few, or the noise too large"
        )
    if asked:
        return asked, "as asked"
    return clear, "the most that a fit gives" if clear == MOST_ORDER else "past it, their errors swamp them"


def _tensors(series: MultipoleModel, size: float, noise: float, order: int) -> tuple[Array, Array]:
    """N⁽¹⁾ and N⁽²⁾, and the modes of their errors."""
    M, L, R, D = series.posterior(size, noise, order)
    weights = np.outer(*(np.linalg.norm(side / np.abs(side).max(axis=1, keepdims=True), axis=0) for side in (L, R)))
    j, k = np.nonzero(weights > 1e-16)
    modes = L.T[j, :, None] * R.T[k, None, :] * D[j, k, None, None]
    if not series.view.coincident:
        M, modes = _given_symmetry(M, modes)
    N = [np.stack([real + 1j * imag for real, imag in from_interleaved(X)], axis=-3) for X in (M, modes)]
    return symmetrised(N[0]), symmetrised(N[1])


def _covariance(tensors: Array, modes: Array) -> tuple[Array, Array]:
    """The deviation of each entry, and the covariance. Rounding, unlike noise, does not average out over sensors."""
    sizes, packed = np.sqrt(np.abs(tensors[1].diagonal())), pack(modes)
    rounding = np.stack([np.outer(sizes, sizes)] * 2) * 5 * _ROUNDING
    deviations = np.sqrt((np.abs(modes) ** 2).sum(axis=0) + rounding**2)
    return deviations, packed.T @ packed + np.diag(pack(rounding * (1 + 1j)) ** 2 / 2)


def _given_symmetry(M: Array, modes: Array) -> tuple[Array, Array]:
    """The true M is symmetric. So the skew part of the fit is error, and what goes with it can be taken out."""
    j, k = np.triu_indices(len(M), 1)
    skew = modes[:, j, k] - modes[:, k, j]
    sizes = np.linalg.norm(skew, axis=0)
    values, vectors = np.linalg.eigh((skew / sizes).T @ (skew / sizes))
    whiten = (vectors / np.sqrt(values.clip(0) + 1e-10)) / sizes[:, None]
    seen = skew @ whiten
    gain = np.tensordot(seen.T, modes, 1)
    return M - np.tensordot((M[j, k] - M[k, j]) @ whiten, gain, 1), modes - np.tensordot(seen, gain, 1)


def _about_origin(tensors: Array, deviations: Array, centre: complex, radius: float, notes: tuple[str, ...]) -> GPTs:
    """Moved with guard digits, so that the way back to the centre loses nothing."""
    order, sizes = tensors.shape[-1], np.abs(tensors[1].diagonal())
    digits = max(0, math.floor(-math.log10(4 * (deviations / np.sqrt(np.outer(sizes, sizes))).max())))
    guard = math.ceil(2 * order * math.log10(1 + 2 * abs(centre) / radius) + math.log10(sizes[0] / sizes.min())) + 1
    with precision(20 + guard, "mpmath") as ar:
        pair = Pair(*(Matrix.of(ar, N.tolist()) for N in tensors))
        N1, N2 = map(to_mpmath, pair.in_basis(binomial_matrix(ar, ar(centre), ar(radius), order)))
    place, reason = (Fraction(centre.real), Fraction(centre.imag)), "they were fitted to measurements"
    return GPTs(N1, N2, digits, centre=place, guard=guard, notes=notes, digits_reason=reason)
