"""Theorem 4.4, over any ring: λ and the exterior map from the modified GPTs T = (Ñ⁽¹⁾, Ñ⁽²⁾).

At λ = ±1/2 the modified GPTs are the GPTs, and these are the formulas of Theorem 3.2.
"""

from faberkit.algebra.faber import next_faber, shift_up
from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.tensors.pair import Pair


def constraint(T2: Matrix) -> Scalar:
    """The right side of (34). It reads only the leading 2×2 block."""
    return T2.ring.pi * (T2[0, 0] * T2[1, 1] - T2[0, 1] * T2[1, 0]) / T2[0, 0] ** 3


def map_coefficients(T: Pair, lam: Scalar) -> tuple[Scalar, Array]:
    """γ² and a₀, …, a_N by (35). It reads N entries of the first column of Ñ⁽¹⁾, and the first row of Ñ⁽²⁾.

    Each F_m is built from the coefficients already recovered. A block of order 1 does not hold Ñ⁽²⁾₁₂, which
    fixes the position: a₀ is then 0.
    """
    T1, T2 = T
    ring, order = T2.ring, len(T1)
    lam = ring(lam)
    a, p = ring.zeros(order + 1), ring.zeros(order + 1, order + 1)
    p[0, 0] = ring(1)
    if order > 1:
        a[0] = T2[0, 1] / (2 * T2[0, 0])
    for m in range(1, order + 1):
        p[m] = next_faber(ring, a, p[:m], shift_up)
        a[m] = lam**2 / (ring.pi * m) * ring.dot(p[m : m + 1, 1:], T1[:, :1])[0, 0]
    return lam / (2 * ring.pi) * T2[0, 0], a
