"""What the symmetries of GPTs say about data: N⁽¹⁾ is symmetric, and for a real λ, N⁽²⁾ is Hermitian."""

import math
from typing import Any, NamedTuple

import numpy as np
from mpmath import libmp

from faberkit.arithmetic import Array
from faberkit.arithmetic.numbers import log10_abs

_CLEAR = 1  # digits by which a loss must stand above the errors


class Symmetry(NamedTuple):
    """Each is a log10, in units of sqrt|N2_mm N2_nn|."""

    first: float  # the largest entry of N1 − N1ᵀ
    second: float  # the largest entry of N2 − N2ᴴ
    loss: float  # the least imaginary part on the diagonal of N2; −inf unless all have one sign

    def is_lossy(self, error: float) -> bool:
        """A complex λ makes Im N⁽²⁾ definite and leaves N⁽¹⁾ symmetric. Errors of 10^error do neither."""
        return self.loss > max(self.first, error) + _CLEAR


def log_scale(N2: Any) -> Array:
    """log10 sqrt|N2_mm N2_nn|, of an mpmath matrix."""
    halves = np.array([log10_abs(N2[m, m]) / 2 for m in range(N2.rows)])
    return halves[:, None] + halves


def symmetry(N1: Any, N2: Any) -> Symmetry:
    """Of two mpmath matrices, whatever the precision in force."""
    scale, size = log_scale(N2), N1.rows
    places = [(m, n) for m in range(size) for n in range(m + 1)]
    with np.errstate(invalid="ignore"):
        first = np.fmax.reduce([log_gap(N1[m, n], N1[n, m]) - scale[m, n] for m, n in places])
        second = np.fmax.reduce([log_gap(N2[m, n], N2[n, m], conjugate=True) - scale[m, n] for m, n in places])
    parts = [N2[m, m].imag for m in range(size)]
    definite = all(part > 0 for part in parts) or all(part < 0 for part in parts)
    loss = min(log10_abs(part) - scale[m, m] for m, part in enumerate(parts)) if definite else -math.inf
    return Symmetry(float(first), float(second), float(loss))


def log_gap(x: Any, y: Any, conjugate: bool = False) -> float:
    """log10|x − y|, or log10|x − conj(y)|."""
    real = libmp.mpf_sub(x.real._mpf_, y.real._mpf_, 53)
    imag = (libmp.mpf_add if conjugate else libmp.mpf_sub)(x.imag._mpf_, y.imag._mpf_, 53)
    return log10_abs(x.context.make_mpc((real, imag)))
