"""One weighted and regularised step of a fit, whose residual may be as small as the data are good.

The residual has two causes: the data's noise, whose covariance is known, and the coefficients that the model lacks.
The second is taken as white, and as large as it must be for χ² to be plausible.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import log10, log_sum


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
    lack: float = -math.inf  # log10 of what the model's lack adds to it

    @cached_property
    def weights(self) -> Scaled:
        deviations = log_sum(2 * self.noise, 2 * self.lack) / 2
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

    def with_plausible_lack(self) -> "Linearised":
        """With the least lack at which chance explains the residual."""
        from scipy.optimize import brentq

        def excess(lack: float) -> float:
            spare = max(self.spare, 1)
            return replace(self, lack=lack).chi(self.residual) - math.log10(spare + 3 * math.sqrt(2 * spare)) / 2

        low = self.noise.min() - 3
        if excess(low) <= 0:
            return self
        high = self.residual.unit + math.log10(np.linalg.norm(self.residual.values))
        return replace(self, lack=brentq(excess, low, high, xtol=1e-3))
