"""The nearby problems that a route is given, to see what depends on it. Each is a true inclusion, only another one."""

from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from faberkit.arithmetic import Matrix
from faberkit.forward.maps import NumericMap
from faberkit.judging.run import PERTURBATION
from faberkit.shapes.curve import Frame
from faberkit.tensors.pair import Pair, first_tensor_digits

_FACTOR = 1 + PERTURBATION
_FAINT = -2  # log10: a side counts as moved from ten times its tolerance, which is at most 1e-3


def contrast(lam: Any) -> Any:
    return lam * _FACTOR


def frame(place: Frame) -> Frame:
    """Shifted and enlarged."""
    step = place.scale * PERTURBATION
    return Frame(place.x + step / 2, place.y + step / 3, place.scale + step)


def is_round(pair: Pair, lam: Any) -> bool:
    """Whether the first tensor all but vanishes, as on a disk. No shift, scaling or contrast would then move it."""
    ar: Any = pair.first.ring
    sizes = ar.log10_abs(pair.first.entries) - pair.log_scale() + first_tensor_digits(lam)
    return bool(sizes.max() < _FAINT)


def stretched(pair: Pair, lam: Any) -> Pair:
    """A disk's tensors as those of an ellipse, to first order. It is the same change in every basis."""
    ar, row = pair.second.ring, pair.second.entries[0]
    return Pair(pair.first + Matrix(ar, np.outer(row, row) * (ar(PERTURBATION / (2 * lam)) / row[0])), pair.second)


def exterior_map(psi: NumericMap) -> NumericMap:
    """Every coefficient moves, in no pattern that a symmetry could hide, and by the same however many there are."""
    ar, k = psi.ar, np.arange(len(psi.unit))
    change = ar.array(float(PERTURBATION) * np.exp(1j * (k + 1) ** 2) / (k + 1) ** 2)
    a0, change[0] = psi.a0 + change[0] * psi.gamma, ar(0)
    return NumericMap(ar, ar.settle(psi.gamma * ar(_FACTOR)), ar.settle(a0), ar.settle(psi.unit + change))


def answer(value: Any) -> Any:
    """A solver's finished answer, with each of its rounded numbers enlarged. Raises TypeError if it has other parts."""
    if value is None or isinstance(value, str | int | Fraction | np.integer):
        return value
    if isinstance(value, Matrix):
        return value * _FACTOR
    if isinstance(value, float | complex | np.ndarray | mpmath.mpf | mpmath.mpc | mpmath.matrix):
        return value * float(_FACTOR)
    if isinstance(value, tuple | list):
        parts = [answer(part) for part in value]
        return value._make(parts) if hasattr(value, "_make") else type(value)(parts)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: answer(getattr(value, f.name)) for f in fields(value) if f.init})
    raise TypeError(f"cannot perturb a {type(value).__name__}")
