"""Gauss–Newton for λ, γ and a map's coefficients, so that their factorization gives the data.

The Jacobian is float64, and so is the model until the residual is too small for it. From there the model runs at
the working precision, and each step gains some ten digits. That rules out SciPy's least squares, whose residuals and
parameters are float64.

The residual has two causes: the data's noise, whose covariance is known, and the model error, from the coefficients
that are not fitted. The second is taken as white, and as large as it must be for χ² to be plausible.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from faberkit import progress
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.inverse import prediction
from faberkit.inverse.direct import scheme
from faberkit.inverse.fits.jacobian import jacobian
from faberkit.inverse.problem import Estimate, Problem, Spread
from faberkit.inverse.uncertainty.noise import in_basis, pack, symmetrised

_LONGEST = {"float64": 200, "flint": 120, "mpmath": 60}  # sections
_MODEL_ERROR_MARGIN = 4  # empirical, from `random_shape` in tests/study_shapes.py


class Scaled(NamedTuple):
    """The numbers values · 10^unit."""

    values: Array
    unit: float


@dataclass(frozen=True)
class Linearised:
    """Least squares for J·move + residual, with these deviations, and for (parameters + move)/prior."""

    J: Array
    residual: Scaled
    parameters: Array
    prior: Array  # each parameter's deviation about zero, or inf
    noise: Array  # log10 of the deviation of each number in the residual
    model_error: float = -math.inf  # log10 of the model error in each

    @cached_property
    def weights(self) -> Scaled:
        deviations = log_sum(2 * self.noise, 2 * self.model_error) / 2
        return Scaled(10.0 ** (deviations.min() - deviations), -deviations.min())

    @cached_property
    def gains(self) -> tuple[Array, Scaled]:
        """How the solution moves with the residual, and with parameters/prior."""
        (weights, unit), count = self.weights, len(self.J)
        system = np.vstack([self.J * weights[:, None], np.diag(10.0**-unit / self.prior)])
        sizes = np.linalg.norm(system, axis=0)
        inverse = np.linalg.pinv(system / sizes) / sizes[:, None]
        return inverse[:, :count] * weights, Scaled(inverse[:, count:], -unit)

    @cached_property
    def move(self) -> Scaled:
        (from_data, from_prior), (residual, unit) = self.gains, self.residual
        pull = from_prior.values @ (self.parameters / self.prior) * 10.0 ** min(from_prior.unit - unit, 100)
        return Scaled(-from_data @ residual - pull, unit)

    def chi(self, residual: Scaled) -> float:
        """log10 of the square root of χ²."""
        return float(log10(np.linalg.norm(self.weights.values * residual.values)) + residual.unit + self.weights.unit)

    def cost(self, residual: Scaled, parameters: Array) -> float:
        """The same, with the prior's part."""
        return float(log_sum(2 * self.chi(residual), 2 * log10(np.linalg.norm(parameters / self.prior)))) / 2

    @property
    def spare(self) -> int:
        """The degrees of freedom."""
        return int(np.subtract(*self.J.shape))

    def with_model_error(self) -> "Linearised":
        """With the least model error at which chance explains the residual."""
        from scipy.optimize import brentq

        def excess(model_error: float) -> float:
            spare = max(self.spare, 1)
            return (
                replace(self, model_error=model_error).chi(self.residual)
                - math.log10(spare + 3 * math.sqrt(2 * spare)) / 2
            )

        low = self.noise.min() - 3
        if excess(low) <= 0:
            return self
        high = self.residual.unit + math.log10(np.linalg.norm(self.residual.values))
        return replace(self, model_error=brentq(excess, low, high, xtol=1e-3))


class Residuals:
    """Differences of tensors in the data's orthonormal basis, as real numbers whose noise is independent."""

    def __init__(self, problem: Problem, start: Estimate) -> None:
        self.ar, self.equation = problem.ar, problem.equation.section(start.order)
        # N⁽¹⁾ is on its own scale; and the model error weighs on row m about m times as much as on the first.
        m = np.arange(1, start.order + 1)
        self._scales = np.array([2 * abs(complex(start.lam)), 1])[:, None, None] / np.sqrt(np.outer(m, m))
        modes, self.unit = problem.modes(self.equation.Q)
        modes = pack(modes * self._scales)
        _, sizes, self._axes = np.linalg.svd(modes, full_matrices=len(modes) < modes.shape[1])
        self.sizes = np.pad(sizes, (0, len(self._axes) - len(sizes))).clip(1e-13 * sizes[0])

    def numbers(self, tensors: Array) -> Array:
        return pack(symmetrised(tensors) * self._scales) @ self._axes.T

    def scaled(self, difference: Array) -> Scaled:
        ar = self.ar if difference.dtype == object else DOUBLE
        unit = max(float(ar.log10_abs(difference).max()), -ar.digits)
        if unit == math.inf:
            raise ZeroDivisionError("the model is singular")
        return Scaled(self.numbers(ar.floats(difference * ar.exp(ar(-unit * math.log(10))))), unit)

    def from_faber(self, found: Estimate, using: Arithmetic) -> Matrix:
        """The orthonormal polynomials, in an estimate's F_m/γ^m."""
        sizes = self.ar.powers(found.gamma, found.order + 1)[1:, None]
        return Matrix(using, using.array(scheme.faber_basis(self.equation, found.a).entries / sizes)).inv()

    def difference(self, found: Estimate, size: int, using: Arithmetic) -> Array:
        A, unit = self.equation.A.over(using), prediction.unit_map(self.ar, found.gamma, found.a)
        first, second = prediction.unit_fpts(using, found.lam, unit, len(A), size).in_basis(
            self.from_faber(found, using)
        )
        return np.stack([(first - A).entries, (second - A.I * self.equation.sign).entries])


class _Candidate(NamedTuple):
    cost: float
    found: Estimate
    difference: Array
    residual: Scaled


class GaussNewton:
    """The parameters are log λ (unless it is known), γ, and the parts of each a_k, all at capacity 1."""

    def __init__(self, residuals: Residuals, start: Estimate, known: bool, prior: Array) -> None:
        """`prior` is the deviation of each a_k/γ^(k+1) about zero."""
        self.residuals, self.ar, self.found, self._skip = residuals, residuals.ar, start, int(known)
        self._prior = np.concatenate([[np.inf, np.inf], prior, prior])[self._skip :]
        self._using: Arithmetic = DOUBLE
        self._size = self._least = max(prediction.section_size(start.order, DOUBLE), len(start.a) + start.order)
        self._difference = residuals.difference(start, self._size, DOUBLE)
        self._unresolved = -math.inf

    def run(self, most: int) -> bool:
        """Whether the fit settled within so many steps in float64. Those at the working precision are extra."""
        budget = float(most)
        while budget > 0:
            self.step = self._linearise()
            progress.doing(f"fitting {len(self.found.a)} coefficients: residual 1e{self.step.residual.unit:.0f}")
            if not (self._descend() or self._sharpen()):
                return True
            budget -= 1 if self._using is DOUBLE else most / (most + self.ar.digits / 4)
        return False

    def _unit_map(self, found: Estimate) -> Array:
        return self.ar.floats(prediction.unit_map(self.ar, found.gamma, found.a))

    def _parameters(self, found: Estimate) -> Array:
        unit = self._unit_map(found)
        return np.concatenate([[0, 0], unit.real, unit.imag])[self._skip :]

    def _as_values(self, moves: Array) -> Array:
        """Rows of changes in the parameters, as changes in λ, γ, a₀, a₁, … over their sizes."""
        moves = np.pad(moves, ((0, 0), (self._skip, 0)))
        real, imag = np.hsplit(moves[:, 2:], 2)
        return np.hstack([moves[:, :2], real + 1j * imag])

    def _sizes(self) -> Array:
        powers = self.ar.powers(self.found.gamma, len(self.found.a) + 1)
        return np.concatenate([[self.found.lam], powers[1:2], powers[1:]])

    def _linearise(self) -> Linearised:
        found, residuals, n = self.found, self.residuals, self.found.order
        J = jacobian(complex(found.lam).real, self._unit_map(found), n, max(self._size, self._least))
        return Linearised(
            residuals.numbers(in_basis(J, residuals.from_faber(found, DOUBLE).entries))[self._skip :].T,
            residuals.scaled(self._difference),
            self._parameters(found),
            self._prior,
            log10(residuals.sizes) + residuals.unit,
        ).with_model_error()

    def _try(self, move: Array) -> _Candidate:
        """`move` is in the units of the step's residual."""
        ar, step = self.ar, self.step
        change = ar.array(self._as_values(move[None])[0]) * self._sizes() * ar.exp(ar(step.move.unit * math.log(10)))
        lam, gamma, *a = ar.settle(self.found.values + change)
        found = replace(self.found, lam=ar.real(lam), gamma=ar.real(gamma), a=ar.array(a))
        if complex(lam / self.found.lam).real <= 0 or complex(gamma).real <= 0:
            raise ZeroDivisionError("the move passes through zero")
        difference = self.residuals.difference(found, self._size, self._using)
        residual = self.residuals.scaled(difference)
        return _Candidate(step.cost(residual, self._parameters(found)), found, difference, residual)

    def _descend(self) -> bool:
        """Take the step, or a part of it. False if that gains nothing worth having."""
        step = self.step
        before, tiny = step.cost(step.residual, step.parameters), step.move.unit < -10  # a tiny step is linear
        for share in 2.0 ** -np.arange(1 if tiny else 6):
            with suppress(ZeroDivisionError):
                move = step.move.values * share
                best = self._try(move)
                if not tiny and best.cost > before - 0.5:  # the valley bends: follow it to second order
                    reached = best.residual.values * 10.0 ** min(best.residual.unit - step.move.unit, 100)
                    bend = step.gains[0] @ (reached - step.residual.values - step.J @ move)
                    best = min(best, self._try(move - bend), key=lambda candidate: candidate.cost)
                if best.cost < before:
                    self.found, self._difference = best.found, best.difference
                    return 100**before - 100**best.cost > 0.3
        return False

    def _sharpen(self) -> bool:
        """Leave float64, or lengthen the section, if that is what limits the fit."""
        residuals, size = self.residuals, self._size
        if self._using is DOUBLE and -self.step.weights.unit < prediction.FLOAT_FLOOR - 1 > self.step.residual.unit - 3:
            self._using, self._size = self.ar, prediction.section_size(self.found.order, self.ar)
            self._difference = residuals.difference(self.found, self._size, self._using)
            return True
        longer = min(3 * size // 2, _LONGEST[self._using.engine])
        other = residuals.difference(self.found, longer if longer > size else 9 * size // 10, self._using)
        change = residuals.scaled(other - self._difference)
        self._unresolved = float(log10(np.linalg.norm(change.values))) + change.unit
        if longer <= size or self.step.chi(change) < 0:
            return False
        self._size, self._difference = longer, other
        return True

    def estimate(self) -> tuple[Estimate, Array]:
        """And the log10 of its systematic errors.

        The model error may lie all along one parameter, and the residual shows only a part.
        """
        step, sizes = self.step, self.ar.floats(self._sizes())
        from_data, from_prior = self._as_values(step.gains[0].T), self._as_values(step.gains[1].values.T)
        model_error = step.model_error + math.log10(_MODEL_ERROR_MARGIN * len(step.J) / math.sqrt(max(step.spare, 1)))
        truncation = log_sum(
            log10(np.linalg.norm(from_data, axis=0)) + log_sum(model_error, self._unresolved),
            log10(2 * np.linalg.norm(from_prior, axis=0)) + step.gains[1].unit,
        )
        spread = Spread(self.residuals.sizes[:, None] * from_data * sizes, self.residuals.unit)
        return replace(self.found, spread=spread, section=self._size), truncation + log10(sizes)
