"""The eight combinations (41) of the FPTs."""

from typing import Any

import numpy as np

from faberkit.claims import Inclusion
from faberkit.theory import (
    Array,
    Pair,
)


def combinations(F: Pair, i: Any = 1j) -> dict[int, Array]:
    """𝔸^(j)_mn at [j][m − 1, n − 1], for j = ±1, …, ±4. Exact tensors come with an exact `i`."""
    re1, re2 = ((part + part.conj()).entries / 2 for part in F)
    im1, im2 = ((part - part.conj()).entries / (2 * i) for part in F)
    mm, nn, second = re1.diagonal()[:, None], re1.diagonal(), re2.diagonal()[:, None] + re2.diagonal()
    A = {}
    for sign in (1, -1):
        A[sign * 1] = mm + nn + second + sign * 2 * (re1 + re2)
        A[sign * 2] = -mm - nn + second - sign * 2 * (re1 - re2)
        A[sign * 3] = mm - nn + second - sign * 2 * (im1 + im2)
        A[sign * 4] = -mm + nn + second + sign * 2 * (im1 - im2)
    return A


def signed(x: Inclusion, F: Pair) -> Array:
    """All eight for m > n, in units of F2_mm + F2_nn of `x`. These have the sign of λ, so both cases read alike."""
    m, n = np.tril_indices(len(F.first), -1)
    unit = x.F2.entries.diagonal().real
    return np.array([A[m, n].real / (unit[m] + unit[n]) for A in combinations(F).values()])
