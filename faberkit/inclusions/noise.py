"""The errors of a user's tensors: those that they state, or that their lack of symmetry shows."""

import math

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.numbers import log10_abs
from faberkit.tensors.results import GPTs
from faberkit.tensors.symmetry import log_gap, log_scale

_LEAST_BLOCK = 4  # whose 16 defects give a fair sample of the noise
_UNEVEN = 2  # digits. Noise of one size hardly ever leaves a quarter of the defects this far below the largest
_SIGNAL = 1  # digits by which an entry must stand above its defect, to show a relative error
_LEAST_SHARE = -1  # an entry under a tenth of its scale says no more of noise on the diagonal than one of a tenth


def is_inferred(data: GPTs) -> bool:
    """Whether the symmetry showed more noise than the data's rounding."""
    return data.written_digits is not None and data.digits < data.written_digits


def log_levels(data: GPTs, stated: float | None) -> Array:
    """log10 of the error of each entry of N1 and of N2, in units of sqrt|N2_mm N2_nn|. `stated` is a deviation."""
    written = data.written_digits if data.written_digits is not None and is_inferred(data) else data.digits
    levels = np.full((2, data.order, data.order), -float(written))
    if stated:
        return np.maximum(levels, math.log10(stated))
    return np.maximum(levels, _from_symmetry(data)) if is_inferred(data) else levels


def first_level(data: GPTs, stated: float | None) -> float:
    return float(log_levels(data, stated)[0, 0, 0])


def _from_symmetry(data: GPTs) -> Array:
    """Half the largest defect in each leading block: two entries share a defect, and noise grows with the order.

    Noise in proportion to each entry is largest on the diagonal, where the symmetry does not show it. Its rate comes
    from each entry if the defects are uneven, as where a shape's symmetry makes most entries 0; else from the largest.
    """
    N1, N2, scale = data.N1, data.N2, log_scale(data.N2)
    defects, sizes = np.empty((2, *scale.shape)), np.empty((2, *scale.shape))
    for m, n in np.ndindex(scale.shape):
        defects[:, m, n] = log_gap(N1[m, n], N1[n, m]), log_gap(N2[m, n], N2[n, m], conjugate=True)
        sizes[:, m, n] = log10_abs(N1[m, n]), log10_abs(N2[m, n])
    defects, sizes, off = defects - scale, sizes - scale, ~np.eye(data.order, dtype=bool)
    blocks = np.maximum(np.indices(scale.shape).max(axis=0), min(_LEAST_BLOCK, data.order) - 1)
    level = _by_block(defects.max(axis=0))[blocks] - math.log10(2)
    rate = level - np.clip(_by_block(np.where(off, sizes.max(axis=0), -np.inf))[blocks], _LEAST_SHARE, 0)
    first = np.sort(defects[:, off & (blocks == blocks.min())], axis=None)
    if first.size and first[first.size // 4] + _UNEVEN <= first[-1]:
        shown = off & (sizes > np.maximum(defects, level - _UNEVEN) + _SIGNAL)
        rate = np.maximum(rate, (defects[shown] - sizes[shown]).max(initial=-np.inf))
    return np.maximum(level, np.where(off, -np.inf, rate + sizes))


def _by_block(x: Array) -> Array:
    return np.maximum.accumulate(np.maximum.accumulate(x, axis=0), axis=1).diagonal()
