"""The panels and their order, for a job on a curve with corners."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from faberkit.arithmetic import DOUBLE
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.mesh import Panel, mesh
from faberkit.errors import NoAnswer
from faberkit.shapes.piecewise import PiecewiseCurve

DIGITS_PER_NODE = 0.85  # empirical: interpolation on a panel gains 0.77, and Gauss's rule twice that
_ROUGH_NODES = 6


@lru_cache(maxsize=32)
def harmonic_measure(curve: PiecewiseCurve) -> Callable[[Panel], float]:
    """Roughly, the angle on the circle |w| = γ that a panel comes from."""
    system = Cornered(curve, DOUBLE, mesh(curve), _ROUGH_NODES)
    angles = 2 * np.pi * np.abs(system.equilibrium.reshape(-1, _ROUGH_NODES).sum(axis=1))
    exponents, pieces = [np.pi / (2 * np.pi - corner.angle) for corner in curve.corners], np.array(system.panels.pieces)
    ends = np.array([[float(panel.start), float(panel.end)] for panel in system.mesh])

    def measure(panel: Panel) -> float:
        (start, end), own = ends[pieces == panel.piece].T, angles[pieces == panel.piece]
        shares = np.clip((np.array([[float(panel.start)], [float(panel.end)]]) - start) / (end - start), 0, 1)
        shares[:, 0] **= exponents[panel.piece]
        shares[:, -1] = 1 - (1 - shares[:, -1]) ** exponents[(panel.piece + 1) % len(exponents)]
        return float((shares[1] - shares[0]) @ own)

    return measure


def plan(curve: PiecewiseCurve, digits: float, degree: int) -> tuple[list[Panel], int]:
    """The cheapest panels, and nodes to a panel, that should give so many digits with polynomials of this degree."""
    least = max(4, math.ceil((digits - 1) / DIGITS_PER_NODE))
    if degree <= 2:
        return mesh(curve), least
    measure, plans = harmonic_measure(curve), list[tuple[list[Panel], int]]()
    for p in range(least, max(least, min(degree // 2, 48)) + 1, max(least // 2, 4)):

        def is_short(panel: Panel, p: int = p) -> bool:
            # Such a polynomial is like exp(iκx) on a panel. Gauss's rule doubles the digits, except on a tip.
            kappa = degree * measure(panel) / 2
            return kappa < 2 * p / math.e * 10 ** (-digits / (p if panel.is_tip else 2 * p))

        try:
            plans.append((mesh(curve, is_short), p))
        except NoAnswer:
            continue
    return min(plans, key=lambda found: len(found[0]) * found[1], default=(mesh(curve), least))
