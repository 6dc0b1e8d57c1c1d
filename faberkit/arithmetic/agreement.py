"""The one rule by which two routes agree. Residuals and tolerances are relative, and are given as log10.

A tolerance is the sum of the errors that each route has estimated from itself alone.
"""

import math
from typing import Any

import numpy as np

HELD, FAILED, UNDECIDED = "held", "failed", "undecided"
FEWEST_DIGITS = 3  # of an agreement that counts: the meaning of "verified"
CLEARLY = 1  # digits by which a residual must clear a tolerance that is itself in doubt


def excess(residual: Any, tolerance: Any) -> Any:
    """Positive where the sides surely differ. A tolerance above a tenth has no digit behind it, and is in doubt."""
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(residual - np.where(np.asarray(tolerance) > -1, tolerance + CLEARLY, tolerance), nan=-1)


def agreement(residual: Any, tolerance: Any, fewest: float = FEWEST_DIGITS) -> str:
    """Failed if any entry surely differs; held if all are within tolerances that leave the fewest digits.

    >>> agreement(-12, -10), agreement(-8, -10), agreement(-12, -2), agreement(math.nan, -10)
    ('held', 'failed', 'undecided', 'undecided')
    """
    if np.any(excess(residual, tolerance) > 0):
        return FAILED
    return HELD if np.all(residual <= tolerance) and np.all(np.asarray(tolerance) <= -fewest) else UNDECIDED


def agreed_digits(residual: Any, tolerance: Any) -> int:
    """The digits that both the residual and the tolerance leave. An agreement beyond the errors is luck."""
    worst = float(np.max(np.maximum(residual, tolerance)))
    return max(0, math.floor(-worst)) if math.isfinite(worst) else 0
