"""What every method is given, and what it gives back.

A method works on the shape (Ω − centre)/scale, which lies about the origin and has a size near 1.
"""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, Scalar
from faberkit.arithmetic.logs import log_sum
from faberkit.errors import NoAnswer
from faberkit.inverse.direct.equation import Equation, Root, orthonormal_basis, sign_of
from faberkit.inverse.uncertainty.noise import Noise
from faberkit.tensors.pair import Pair, binomial_matrix

# log10 of the relative noise above which float64 serves. In the frame, an ill-conditioned N⁽²⁾ magnifies rounding no
# more than it does noise, and this leaves seven digits between them.
_COARSE = -9


@dataclass(frozen=True)
class Spread:
    """How the data's errors move an estimate: rows are modes of (λ, γ, a₀, a₁, …), in units of 10^unit."""

    modes: Array
    unit: float
    bias: float = -math.inf  # log10 of the second-order effect on λ


@dataclass(frozen=True)
class Truncation:
    """The errors that exact data would leave, as log10."""

    errors: Array  # in λ, γ, a₀, a₁, …; for λ, how far the true modulus may lie below
    above: float  # how far it may lie above
    reach: float  # how far the coefficients left out would move the boundary, over γ
    energy: float  # Σ k|a_k|² past the order, at capacity 1, of the shapes for which all this holds
    unmodelled: Array  # the relative errors in λ, γ and an a_m that no fit of a longer map would remove

    def widened(self, more: Array) -> "Truncation":
        return replace(self, errors=log_sum(self.errors, more), above=log_sum(self.above, more[0]))


@dataclass(frozen=True)
class Polygon:
    """A fitted polygon, in the problem's frame. The map's coefficients hold too little of it to draw or judge it by."""

    vertices: Array  # anticlockwise
    errors: Array  # the radius of a disk about each
    band: Array  # as in a `Recovery`
    misfit: float  # log10


@dataclass(frozen=True)
class Estimate:
    """λ, γ and a₀, a₁, … in the problem's frame and arithmetic. A method need fill in only the first four."""

    lam: Scalar
    gamma: Scalar
    a: Array
    order: int  # of the GPTs that it used
    why: str = ""  # that order
    spread: Spread | None = None
    truncation: Truncation | None = None
    section: int = 0  # the size of a section that is known to resolve this map's GPTs
    roots: tuple[Root, ...] = ()
    history: tuple[Scalar, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    polygon: Polygon | None = None

    @property
    def values(self) -> Array:
        return np.array([self.lam, self.gamma, *self.a], dtype=self.a.dtype)

    def log_sizes(self, ar: Arithmetic) -> Array:
        """log10 of the natural size of each value: |λ|, γ, and γ^(m+1) for a_m."""
        return np.append(ar.log10_abs(self.lam), np.append(1, np.arange(1, len(self.a) + 1)) * ar.log10_abs(self.gamma))


@dataclass(frozen=True)
class Problem:
    ar: Arithmetic
    pair: Pair  # the GPTs in the frame, made symmetric and Hermitian
    centre: Scalar
    scale: Scalar
    noise: Noise
    from_noise: Matrix = field(repr=False)  # the frame's powers, in those about the noise's centre
    lam: Fraction | None = None  # if it is known
    fixed_order: bool = False  # the user chose it
    vertices: int | None = None  # the count of a polygon's, if it is known

    @classmethod
    def of(cls, ar: Arithmetic, pair: Pair, noise: Noise, lam: Fraction | None, fixed_order: bool) -> "Problem":
        """`pair` may be in a finer arithmetic than `ar`, for the digits that the move to the centre cancels."""
        high, order = pair.second.ring, len(pair.second)
        N1, N2 = (pair.first + pair.first.T) / 2, (pair.second + pair.second.T.conj()) / 2
        Q = orthonormal_basis(N2.section(2))
        if len(Q) < min(order, 2):
            raise NoAnswer(
                f"N2 is not definite at order {len(Q) + 1}, as that of any inclusion is: these are not GPTs, "
                "or not those of one inclusion, or they hold too few digits for a shape so far from the origin"
            )
        if order > 1:
            centre, scale = high.settle(N2[0, 1] / (2 * N2[0, 0])), high.real(Q[0, 0] / (Q[1, 1] * high.sqrt(high(2))))
        else:
            centre, scale = high(0), high.real(1 / Q[0, 0])
        scale = high.settle(scale)
        about = high(noise.centre[0]) + high.i * high(noise.centre[1])
        move, from_noise = (binomial_matrix(high, (c - centre) / scale, 1 / scale, order) for c in (0, about))
        problem = cls(ar, Pair(N1, N2).in_basis(move).over(ar), centre, scale, noise, from_noise, lam, fixed_order)
        if noise.random and problem.modes(Matrix(ar, ar.array([Q[0, 0] * scale])[None]))[1] > _COARSE:
            return replace(problem, ar=DOUBLE, pair=problem.pair.over(DOUBLE))
        return problem

    @property
    def order(self) -> int:
        return len(self.pair.second)

    @property
    def sign(self) -> int:
        """Of λ."""
        return sign_of(self.ar, self.pair.second[0, 0])

    def section(self, order: int) -> "Problem":
        return self if order == self.order else replace(self, pair=self.pair.section(order))

    @cached_property
    def equation(self) -> Equation:
        """At the highest order at which N⁽²⁾ is definite."""
        Q = orthonormal_basis(self.pair.second)
        return Equation.of(self.pair.section(len(Q)), Q)

    def modes(self, basis: Matrix, most: int | None = None) -> tuple[Array, float]:
        """`Noise.modes`, for polynomials given by their coefficients in the frame."""
        return self.noise.modes(basis.over(self.from_noise.ring) @ self.from_noise.section(len(basis)), most)

    @cached_property
    def orthonormal_modes(self) -> tuple[Array, float]:
        """The noise in the equation's basis. Its leading blocks serve every lower order."""
        return self.modes(self.equation.Q, most=420 if self.equation.order <= 32 else 48)
