"""Every method of recovery on one shape, across orders and noise levels, against the known answer."""

import math
import statistics
import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit import limits, progress
from faberkit.arithmetic import DOUBLE, Array, precision
from faberkit.arithmetic.numbers import exact
from faberkit.errors import NoAnswer
from faberkit.forward.measurements import noise_level
from faberkit.forward.tensors import gpts
from faberkit.inverse.methods import METHODS, find_method
from faberkit.inverse.recovery import recover
from faberkit.inverse.result import Recovery
from faberkit.inverse.uncertainty.noise import with_noise
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.geometry import hausdorff
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.tensors.results import GPTs, leading_gpts

MOST_ORDER, MOST_RUNS = 30, 10_000
FINEST_DISTANCE = 1e-5  # that polygons of a few thousand vertices can measure
_POINTS = 4096


@dataclass(frozen=True)
class Outcome:
    """One method, on GPTs of one order and noise level. Each figure is the median over the trials that it answered."""

    method: str
    order: int
    noise: float
    trials: int
    answered: int
    warned: int
    seconds: float  # of CPU time, with the error estimates
    order_used: int | None = None
    distance: float | None = None  # Hausdorff's, between the boundaries, over the radius of the shape
    lambda_error: float | None = None  # relative; None if λ was given
    failure: str | None = None  # the first reason for no answer
    boundary: Array | None = field(default=None, repr=False, compare=False)  # of the median trial


@dataclass(frozen=True)
class Comparison:
    """Boundaries are moved and scaled so that the true one, `outline`, lies about 0 with a radius near 1."""

    shape: str
    lam: Fraction
    outcomes: tuple[Outcome, ...] = field(repr=False)
    outline: Array = field(repr=False, compare=False)
    notes: tuple[str, ...] = ()


def compare(
    shape: Any,
    lam: Any = None,
    orders: Iterable[int] = (2, 4, 8, 12),
    noise: Iterable[Any] = (0, 1e-4, 1e-2),
    *,
    methods: Iterable[str] | None = None,
    trials: int = 3,
    seed: int = 0,
    known_lambda: bool = False,
    sigma: Any = None,
    gamma: Any = None,
    engine: str = "flint",
) -> Comparison:
    """Run the methods on the same 16-digit GPTs, from the boundary solver, with the same seeded noise.

    A method that needs λ is given it, and with `known_lambda` all are. Noise is relative to sqrt|N2_mm N2_nn|. On
    noisy data each method may use a lower order than it is given. Unless it is named, "polygon" runs only on polygons.

    >>> [round(outcome.distance, 2) for outcome in compare("kite", 1, [6], [0], methods=["formula"]).outcomes]
    [0.03]
    """
    lam, shape = read_contrast(lam, sigma), read_shape(shape, gamma)
    orders = sorted(
        {limits.whole_number("an order to compare", n, 2, MOST_ORDER) for n in limits.listed(orders, "orders")}
    )
    levels = sorted(set(map(noise_level, limits.listed(noise, "noise levels"))))
    names = list(dict.fromkeys(METHODS if methods is None else limits.listed(methods, "methods")))
    needs = {name: find_method(name).needs_lambda or known_lambda for name in names}
    if known_lambda and methods is None:
        needs = {name: True for name in names if not METHODS[name].finds_only_lambda}
    if methods is None and not _is_polygon(boundary_of(shape)):
        del needs["polygon"]  # it would search long, only to say so
    limits.seed(seed)
    runs = limits.whole_number("trials", trials, 1, MOST_RUNS) * len(orders) * len(levels) * len(needs)
    limits.whole_number("the number of runs (methods × orders × levels × trials)", runs, 1, MOST_RUNS)
    clean, curve = gpts(shape, lam, orders[-1], 16, engine=engine), boundary_of(shape)
    outline, outcomes = _densified(curve.survey.outline), []
    for level in levels:
        samples = [with_noise(clean, level, [seed, trial]) for trial in range(trials if level else 1)]
        for order in orders:
            cut = [leading_gpts(data, order) for data in samples]
            for name, given in needs.items():
                progress.doing(f"{name}, at order {order} and noise {level:g}")
                options = {"method": name, "lam": lam if given else None, "engine": engine}
                options |= {"noise": level} if level else {"order": order}
                outcomes.append(_outcome(cut, options, lam, curve.frame, outline))
    return Comparison(shape.text, lam, tuple(outcomes), outline, clean.notes)


def _is_polygon(curve: Curve) -> bool:
    return bool(curve.corners) and not curve.sample(DOUBLE, _POINTS).second.any()


def _densified(outline: Array) -> Array:
    """The same polygon, with no long edge."""
    closed = np.append(outline, outline[0])
    lengths = np.append(0, np.abs(np.diff(closed)).cumsum())
    return np.interp(np.union1d(lengths, np.linspace(0, lengths[-1], _POINTS))[:-1], lengths, closed)


def _in_frame(found: Recovery, frame: Frame) -> Array:
    with precision(20 + frame.offset_digits, "mpmath") as ar:
        centre, size = frame.from_plane(ar, ar(found.a[0])), ar(found.gamma) / ar(frame.scale)
        return complex(centre) + complex(size) * found.unit_boundary(_POINTS)


def _outcome(samples: list[GPTs], options: dict[str, Any], lam: Fraction, frame: Frame, outline: Array) -> Outcome:
    answers, failures, times = [], [], []
    for data in samples:
        start = time.process_time()
        try:
            answers.append(recover(data, **options))
        except NoAnswer as error:
            failures.append(str(error))
        times.append(time.process_time() - start)
    outcome = Outcome(
        options["method"],
        samples[0].order,
        options.get("noise", 0.0),
        len(samples),
        len(answers),
        sum(bool(found.warnings) for found in answers),
        statistics.median(times),
        failure=next(iter(failures), None),
    )
    if not answers:
        return outcome
    boundaries = [_in_frame(found, frame) for found in answers]
    distances = [hausdorff(z, outline) if np.abs(z).max() < 1e100 else math.inf for z in boundaries]
    middle = distances.index(statistics.median_high(distances))
    errors = [float(abs(exact(found.lam) / lam - 1)) for found in answers]
    return replace(
        outcome,
        order_used=answers[middle].order,
        distance=distances[middle] / float(np.abs(outline).max()),
        lambda_error=statistics.median_high(errors) if options["lam"] is None else None,
        boundary=boundaries[middle],
    )
