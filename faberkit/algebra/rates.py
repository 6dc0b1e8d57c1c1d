"""How fast the order-n scheme converges, for a map that is univalent on |w| > rγ. docs/bounds.md derives it."""

from fractions import Fraction
from typing import NamedTuple


class SchemeBounds(NamedTuple):
    """Operator norms of errors in the Faber basis, with D = γ^N N^½, when λ is known. Both fall like r^(2n+4)."""

    first: Fraction  # of (λ²/π) D⁻¹ P Ñ⁽¹⁾ Pᵀ D⁻¹, from the section of G
    second: Fraction  # of (λ/2π) D⁻¹ conj(P) Ñ⁽²⁾ Pᵀ D⁻¹, from I: Lemma 4.3

    @property
    def constraint(self) -> Fraction:
        """On |f(λ)/λ − 1|, in (34), where f(λ)/λ = T₂₂/T₁₁² − T₁₂T₂₁/T₁₁³ and ‖T − I‖ ≤ η."""
        eta = self.second
        return (1 + eta) / (1 - eta) ** 2 + eta**2 / (1 - eta) ** 3 - 1


def scheme_bounds(r: Fraction, lam: Fraction, order: int) -> SchemeBounds | None:
    """For GPTs cut at this order. None if it is too low for a useful bound.

    >>> float(scheme_bounds(Fraction(1, 2), Fraction(1), 10).second) < 1e-7
    True
    """
    s, kappa = 2 * abs(lam), r**2
    gap, least = s**2 - 1, s**2 - kappa**2
    p, q = (size * r ** (order + 2) / least for size in (kappa, s))
    like, unlike = p**2 + q**2, 2 * p * q
    in_B, in_GB = gap / least * (like + kappa * unlike / s), gap / least * (s * unlike + kappa * like)
    B_inverse = least / (1 - kappa**2)
    in_G = (in_GB + kappa * in_B) * B_inverse
    G = kappa + in_G
    if G >= 1:
        return None
    second = gap * in_G * (kappa + G) / (s**2 * (1 - kappa**2) * (1 - G**2)) + in_B * B_inverse
    return SchemeBounds(in_G + G * second, second) if second < Fraction(1, 2) else None
