"""The errors of a user's tensors: those that they state, or that their lack of symmetry shows."""

import math

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.numbers import log10_abs
from faberkit.tensors.results import GPTs
from faberkit.tensors.symmetry import log_gap, log_scale

_LEAST_BLOCK = 4  # whose 16 defects give a fair sample of the noise
_LEAST_SHARE = -1  # an off-diagonal entry under a tenth of its scale says no more of relative noise than one of a tenth


def is_inferred(data: GPTs) -> bool:
    """Whether the symmetry showed more noise than the data's rounding."""
    return data.written_digits is not None and data.digits < data.written_digits


def log_levels(data: GPTs, stated: float | None) -> Array:
    """log10 of the error of each entry, in units of sqrt|N2_mm N2_nn|. `stated` is a standard deviation."""
    written = data.written_digits if data.written_digits is not None and is_inferred(data) else data.digits
    levels = np.full((data.order, data.order), -float(written))
    if stated:
        return np.maximum(levels, math.log10(stated))
    return np.maximum(levels, _from_symmetry(data)) if is_inferred(data) else levels


def _from_symmetry(data: GPTs) -> Array:
    """Half the largest defect in each leading block: two entries share a defect, and noise grows with the order."""
    N1, N2, scale = data.N1, data.N2, log_scale(data.N2)
    defects, sizes = np.empty(scale.shape), np.empty(scale.shape)
    for m, n in np.ndindex(scale.shape):
        defects[m, n] = max(log_gap(N1[m, n], N1[n, m]), log_gap(N2[m, n], N2[n, m], conjugate=True))
        sizes[m, n] = max(log10_abs(N1[m, n]), log10_abs(N2[m, n])) if m != n else -math.inf
    blocks = np.maximum(np.indices(scale.shape).max(axis=0), min(_LEAST_BLOCK, data.order) - 1)
    defect, size = (_by_block(x - scale)[blocks] for x in (defects, sizes))
    # Noise in proportion to each entry is largest on the diagonal of N2, where the symmetry may not show it.
    on_diagonal = np.eye(data.order) * np.clip(size, _LEAST_SHARE, 0)
    return defect - math.log10(2) - on_diagonal


def _by_block(x: Array) -> Array:
    return np.maximum.accumulate(np.maximum.accumulate(x, axis=0), axis=1).diagonal()
