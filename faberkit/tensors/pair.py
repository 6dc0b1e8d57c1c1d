"""Pairs of tensors, such as N⁽¹⁾ and N⁽²⁾: how they change with the basis, and how their errors are measured."""

import math
from typing import Any, NamedTuple

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Matrix, Ring, Scalar


class Pair(NamedTuple):
    """Row m belongs to the source, which the second tensor conjugates; column n to the moment."""

    first: Any
    second: Any

    @property
    def tensors(self) -> tuple[Any, ...]:
        return tuple(self)

    def in_basis(self, P: Any) -> "Pair":
        """The tensors of the polynomials Σ_k P_mk p_k, from those of the p_k: equations (8) and (24)."""
        return Pair(P @ self.first @ P.T, P.conj() @ self.second @ P.T)

    def section(self, size: int) -> "Pair":
        return Pair(self.first.section(size), self.second.section(size))

    def over(self, ring: Ring) -> "Pair":
        return Pair(self.first.over(ring), self.second.over(ring))

    def log_scale(self, floor: Any = -math.inf) -> Array:
        """log10 sqrt|N2_mm N2_nn|: the unit in which digits are counted. No N2_mm counts as less than 10^floor."""
        halves = np.maximum(self.second.ring.log10_abs(self.second.entries.diagonal()), floor) / 2
        return halves[:, None] + halves

    def distance(self, other: "Pair", first_digits: float = 0, floor: Any = -math.inf) -> float:
        """log10 of the largest difference, in that unit; for the first tensor, in one 10^first_digits smaller."""
        scale, pairs = self.log_scale(floor), zip(self.tensors, other.tensors, strict=False)
        first, second, *third = (relative(a.ring, a.entries - b.entries, scale) for a, b in pairs)
        return max(max([first, *third]) + first_digits, second)


class Triple(Pair):
    """The pair of a complex λ, with its `third` tensor, which conjugates both the source and the moment.

    For a real λ that is the conjugate of the first. A triple unpacks as its pair.
    """

    third: Any

    def __new__(cls, first: Any, second: Any, third: Any = None) -> "Triple":
        self = super().__new__(cls, first, second)
        self.third = third
        return self

    @property
    def tensors(self) -> tuple[Any, ...]:
        return self.first, self.second, self.third

    def in_basis(self, P: Any) -> "Triple":
        Q = P.conj()
        return Triple(P @ self.first @ P.T, Q @ self.second @ P.T, Q @ self.third @ Q.T)

    def section(self, size: int) -> "Triple":
        return Triple(*(tensor.section(size) for tensor in self.tensors))

    def over(self, ring: Ring) -> "Triple":
        return Triple(*(tensor.over(ring) for tensor in self.tensors))


def relative(ar: Arithmetic, difference: Any, log_scale: Any) -> float:
    """log10 of the largest |difference|/scale. What is not a number counts as infinite."""
    with np.errstate(invalid="ignore"):
        worst = float(np.max(ar.log10_abs(difference) - log_scale))
    return math.inf if math.isnan(worst) else worst


def first_tensor_digits(lam: Any) -> float:
    """N⁽¹⁾ is smaller than N⁽²⁾ by 2|λ| or more, so it needs this many more digits to keep its own."""
    return math.log10(max(2 * abs(lam), 1))


def binomial_matrix(ring: Ring, shift: Scalar, factor: Scalar, size: int) -> Matrix:
    """S, such that (shift + factor·z)^m = Σ_k S_mk z^k + a constant, for m, k = 1, …, size."""
    shifts, factors = ring.powers(shift, size), ring.powers(factor, size + 1)
    S = ring.zeros(size, size)
    for m in range(1, size + 1):
        S[m - 1, :m] = shifts[:m][::-1] * factors[1 : m + 1] * ring.array(math.comb(m, k) for k in range(1, m + 1))
    return Matrix(ring, ring.settle(S))
