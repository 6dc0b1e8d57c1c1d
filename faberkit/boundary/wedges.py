"""What the angle of a corner says: its essential spectrum, and how singular the field is there."""

import math
import warnings
from functools import lru_cache

import numpy as np

from faberkit.shapes.contrast import Contrast, is_plasmonic

_ROOT = 1e-9  # the residual below which a search has found an exponent


def essential_edge(angle: float) -> float:
    """A corner puts the whole interval from minus this to this in the spectrum of K*."""
    return abs(1 - angle / math.pi) / 2


@lru_cache(maxsize=256)
def least_exponent(angle: float, lam: Contrast) -> float:
    """The least Re ν > 0 of a field r^ν at the corner, or ½ if that is less. It is 0 on the essential spectrum.

    The exponents solve 2λ sin(νπ) = ±sin(ν(π − θ)), and none is below ½ unless |λ| is.

    >>> round(least_exponent(math.pi / 2, 0.3), 6), round(2 / math.pi * math.acos(1 / 1.2), 6)
    (0.372859, 0.372859)
    """
    if not is_plasmonic(lam) or not essential_edge(angle):
        return 0.5
    from scipy.optimize import newton

    turn, value = abs(math.pi - angle), complex(lam)

    def residual(nu: np.ndarray) -> np.ndarray:
        """The log of the squared ratio of the two sides, in a form that holds for a large Im ν."""
        ratio = np.exp(1j * nu * (math.pi - turn)) * np.expm1(2j * nu * turn) / np.expm1(2j * nu * math.pi)
        return np.log((ratio / (2 * value)) ** 2)

    starts = np.add.outer([-0.45, -0.2, -0.01, 0.01, 0.2, 0.45], 1j * np.geomspace(0.01, 1000, 11)).ravel()
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        roots = newton(residual, starts, tol=1e-14, maxiter=60, full_output=True).root
        found = roots[np.abs(residual(roots)) < _ROOT]
    return float(np.abs(found.real).min(initial=0.5))
