"""Ball arithmetic. It needs flint, which is loaded only on use: the mpmath engine must run without it."""

from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any

from faberkit.algebra.norms import grunsky_norm, resolvent_norm
from faberkit.algebra.rates import SchemeBounds, scheme_bounds
from faberkit.arithmetic import Array, Scalar
from faberkit.inverse.direct.enclosure import BallEquation
from faberkit.shapes.reading import read_shape
from faberkit.tensors.pair import Pair


def balls(digits: float) -> AbstractContextManager[Any]:
    """`with balls(40) as ring` gives the ring of complex balls, with midpoints of so many digits."""
    from faberkit.arithmetic import balls

    return balls.balls(digits)


class EnclosedMap:
    """A Laurent polynomial Ψ that is proved univalent on |w| > ρ for some ρ < γ. Without a proof it raises `NoAnswer`.

    Each method encloses a quantity of the semi-infinite matrices, from their section of this `size` and a bound on
    the rest. The tensors rest on Theorem 4.2, and so cannot confirm it.
    """

    def __init__(self, shape: Any) -> None:
        from faberkit.forward.certified import CertifiedMap

        self._map = CertifiedMap(read_shape(shape))

    @property
    def radius(self) -> Fraction:
        """ρ/γ."""
        return self._map.univalence.radius

    @property
    def test(self) -> str:
        """The test that proved it univalent, in words."""
        return self._map.univalence.test

    def swollen(self, epsilon: Fraction) -> "EnclosedMap":
        """The same Ψ, with γ(1 + ε) for γ."""
        psi = self._map.psi
        return EnclosedMap(f"{psi.formula}, gamma ({psi.gamma})*{1 + epsilon}")

    def numbers(self, ring: Any, count: int = 0) -> tuple[Scalar, Array]:
        """γ, and the a_k/γ^(k+1): all of them, and then zeros up to `count`."""
        return self._map.numbers(ring, count)

    def gpts(self, ring: Any, lam: Fraction, order: int, size: int) -> Pair:
        """N⁽¹⁾ and N⁽²⁾."""
        return self._map.gpts(ring, lam, order, size)

    def fpts(self, ring: Any, lam: Fraction, order: int, size: int) -> Pair:
        """F⁽¹⁾ and F⁽²⁾, of the shape scaled to capacity 1."""
        return self._map.fpts(ring, lam, order, size)

    def grunsky_norm(self, ring: Any, size: int) -> Scalar:
        """‖G‖."""
        return grunsky_norm(self._map.strip(ring, size, size))

    def resolvent_norm(self, ring: Any, lam: Fraction, size: int) -> Scalar:
        """‖(4λ² − conj(G) G)⁻¹‖."""
        return resolvent_norm(self._map.strip(ring, size, size), lam)

    def truncation_bounds(self, lam: Fraction, order: int) -> SchemeBounds | None:
        """What cutting the GPTs at this order can cost the `first` and `second` modified GPTs, and the `constraint`.

        There is no bound if ρ is too near γ for this order.
        """
        return scheme_bounds(self.radius, lam, order)


def enclose_recovery(gpts: Pair, near: Scalar) -> tuple[Scalar, Scalar, Array]:
    """From GPTs in balls: a ball that holds a root of (34) near a guess, and the γ and a₀, a₁, … that (35) gives it."""
    equation = BallEquation(gpts)
    root = equation.root(near)[0]
    return root, *equation.map(root)
