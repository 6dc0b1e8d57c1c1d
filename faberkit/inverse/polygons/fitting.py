"""Least squares for a curve and λ, from a start that is near enough: on the coarse model, or on the corner solver.

No conductivity has |λ| < 1/2, and the spectrum of K* lies there. Yet a fit must be free to cross ±1/2, so both models
continue their tensors past it along the tangent.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from faberkit.arithmetic import Array
from faberkit.errors import NoAnswer
from faberkit.inverse.polygons.accurate import Accurate
from faberkit.inverse.polygons.coarse import Coarse, Nodes, polygon_nodes
from faberkit.inverse.polygons.outlines import is_admissible
from faberkit.inverse.polygons.target import Target, Weights

SEARCH_NODES = 140  # empirical: two or three digits
_MOST_STEPS = 30
_FIRST_STEP = 0.2  # the first trust radius, for a shape of size 1
_LONGEST_STEP = 7  # so that λ moves by a factor of 1,000 at most in one fit
_STALLED = 1e-2  # a step that lowers χ² by less than this share ends a coarse fit
_SETTLED = 0.01  # a fall in χ² that moves no parameter by more than a tenth of its deviation


@dataclass(frozen=True)
class Trial:
    """A curve, by its complex coefficients. Those of a polygon are its vertices, anticlockwise."""

    points: Array
    lam: float

    def __len__(self) -> int:
        return len(self.points)


@dataclass(frozen=True)
class Fitted(Trial):
    tensors: Array
    anchored: bool = False  # the tensors are the corner solver's, at this polygon or corrected from one near it
    jacobian: Array | None = None  # the corner solver's, if the fit settled here


def physical(lam: float) -> float:
    return math.copysign(max(abs(lam), 0.5), lam)


class Model:
    """The tensors of x: log(2|λ|), unless λ is known, and then the parts of each coefficient."""

    def __init__(self, target: Target, solve: Callable[[Array, float], Coarse | Accurate]) -> None:
        self.target, self._solve, self._skip = target, solve, int(target.lam is not None)
        self._solved = lru_cache(maxsize=2)(self._solution)

    @classmethod
    def coarse(cls, target: Target, nodes: Nodes) -> "Model":
        return cls(target, lambda points, lam: Coarse(nodes, points, lam, target.basis))

    @classmethod
    def accurate(cls, target: Target, more_nodes: int = 0) -> "Model":
        return cls(target, lambda points, lam: Accurate(points, lam, target.basis, target.digits, more_nodes))

    def parameters(self, trial: Trial) -> Array:
        return np.append(math.log(2 * abs(trial.lam)), np.ascontiguousarray(trial.points).view(float))[self._skip :]

    def trial(self, x: Array) -> Trial:
        return Trial(x[1 - self._skip :].copy().view(complex), self.target.lam or self.target.sign * math.exp(x[0]) / 2)

    def _solution(self, x: tuple[float, ...]) -> Coarse | Accurate:
        trial = self.trial(np.array(x))
        return self._solve(trial.points, physical(trial.lam))

    def tensors(self, x: Array) -> Array:
        solution, lam = self._solved(tuple(x)), self.trial(x).lam
        return solution.tensors if abs(lam) >= 0.5 else solution.tensors + (lam - physical(lam)) * solution.along_lambda

    def jacobian(self, x: Array) -> Array:
        solution = self._solved(tuple(x))
        if self._skip:
            return solution.along_points()
        return np.concatenate([[solution.along_lambda * self.trial(x).lam], solution.along_points()])


def _descend(residual: Callable[[Array], Array], jacobian: Callable[[Array], Array], x: Array, stalled: float) -> Array:
    """SciPy's trust-region least squares. A residual that raises NoAnswer makes it shorten its step."""
    from scipy.optimize import least_squares

    refused = np.full_like(residual(x), np.inf)

    def guarded(step: Array) -> Array:
        with suppress(NoAnswer):
            return residual(x + step) if np.abs(step).max() < _LONGEST_STEP else refused
        return refused

    options = {"x_scale": _FIRST_STEP, "ftol": stalled, "xtol": 1e-10, "gtol": None, "max_nfev": _MOST_STEPS}
    return x + least_squares(guarded, np.zeros(len(x)), lambda step: jacobian(x + step), **options).x


def _residual(model: Model, weights: Weights, admits: Callable[[Array], bool], data: Array) -> Callable[[Array], Array]:
    def residual(x: Array) -> Array:
        if not admits(model.trial(x).points):
            raise NoAnswer("the trial is not a simple curve, or all but")
        return weights(model.tensors(x) - data)

    return residual


def coarse_fit(model: Model, start: Trial, admits: Callable[[Array], bool], stalled: float = _STALLED) -> Fitted:
    """From an anchored start, the coarse model's error there is taken out of all its tensors (defect correction)."""
    weights, x = model.target.coarse_weights, model.parameters(start)
    anchor = start.tensors if isinstance(start, Fitted) and start.anchored else None
    defect = 0 if anchor is None else anchor - model.tensors(x)
    residual = _residual(model, weights, admits, model.target.tensors - defect)
    x = _descend(residual, lambda x: weights(model.jacobian(x)), x, stalled)
    trial = model.trial(x)
    return Fitted(trial.points, trial.lam, model.tensors(x) + defect, anchor is not None)


def fitted(target: Target, start: Trial) -> Fitted:
    """A polygon, on the coarse model. Noise leaves a χ² near the count of the data, of which a few units matter."""
    model = Model.coarse(target, polygon_nodes(start.points, SEARCH_NODES))
    return coarse_fit(model, start, is_admissible, 1 / target.count if target.random else _STALLED)


class _Finished(Exception):
    """Carries the answer out of SciPy's loop, which cannot be told a rule for stopping."""


def polished(target: Target, start: Trial) -> Fitted:
    """A polygon, on the corner solver. It stops once it has settled, or once no step could reach the data."""
    model = Model.accurate(target)
    residual = _residual(model, target.weights, is_admissible, target.tensors)

    def at(x: Array) -> Fitted:
        trial = model.trial(x)
        return Fitted(trial.points, trial.lam, model.tensors(x), anchored=True)

    def jacobian(x: Array) -> Array:
        derivatives = model.jacobian(x)
        J, r = target.weights(derivatives), residual(x)
        gain = np.sum((r @ np.linalg.qr(J)[0]) ** 2)
        if gain < _SETTLED * max(1, r @ r / target.spare(len(start))):
            raise _Finished(replace(at(x), jacobian=derivatives))
        if r @ r - gain > max(r @ r / 2, 2 * target.allowed(len(start))):
            raise _Finished(at(x))
        return J

    try:
        return at(_descend(residual, jacobian, model.parameters(start), _SETTLED / target.count))
    except _Finished as finished:
        return finished.args[0]
