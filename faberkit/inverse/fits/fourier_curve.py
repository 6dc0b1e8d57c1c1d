"""What the methods of Section 3.2 share: trial boundaries in float64, and the order that float64 bears."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.boundary.nystrom import Nystrom
from faberkit.errors import InputError
from faberkit.inverse.problem import Problem
from faberkit.inverse.uncertainty.orders import choose_order
from faberkit.shapes import geometry
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Jet

MOST_ORDER = 30  # polynomials are summed from their coefficients
MOST_NODES = 1024


def waves(modes: Array, n: int) -> Array:
    """e^{ikt} at n equal steps of t, in a row for each mode k."""
    return np.exp(2j * np.pi * np.outer(modes, np.arange(n)) / n)


@dataclass(frozen=True)
class FourierCurve:
    """z(t) = Σ_j coefficients[j] e^{i modes[j] t}."""

    modes: Array
    coefficients: Array

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        rows = waves(self.modes, n)
        return Jet(*(self.coefficients * (1j * self.modes) ** derivative @ rows for derivative in range(3)))

    def is_simple(self) -> bool:
        z = self.sample(DOUBLE, MOST_NODES)
        return geometry.turning_number(z.first) == 1 and geometry.crossing(z.value) is None

    def system(self, nodes: int) -> Nystrom:
        return Nystrom(cast(Curve, self), DOUBLE, nodes)  # it asks nothing of a curve but samples


def bearable_order(problem: Problem) -> tuple[int, str]:
    """The order, and the reason for it."""
    if problem.fixed_order and problem.order > MOST_ORDER:
        raise InputError(f"the methods of Section 3.2 work in float64, which bears order {MOST_ORDER} at most")
    order, why = choose_order(problem)
    return (order, why) if order <= MOST_ORDER else (MOST_ORDER, "the most that this method bears in float64")
