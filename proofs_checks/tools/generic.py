"""A generic exterior map, and its Faber polynomials and Grunsky coefficients straight from their definitions.

No recursion of the paper is used here, so that the recursions can be proved against it. Power series are arrays
of coefficients, in u = 1/w.
"""

from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy

from faberkit.theory import (
    Array,
    FreeAlgebra,
    polynomials,
)

ORDER = 12
THROUGH_ORDER = f"through order {ORDER}"
EVERY_SIZE = "every size"


class GenericMap:
    """Ψ(w) = w + a₀ + a₁/w + …, with a symbol for each coefficient that order 12 can see."""

    def __init__(self, engine: str) -> None:
        self.symbols = sympy.symbols(f"a:{2 * ORDER + 1}")
        self.ring = polynomials(self.symbols, engine)
        self.a = self.ring.array(self.symbols)

    def reciprocal(self, series: Array) -> Array:
        """Of a series that starts with 1."""
        inverse = self.ring.array([1] + [0] * (len(series) - 1))
        for k in range(1, len(series)):
            inverse[k] = -(series[1 : k + 1] * inverse[:k][::-1]).sum()
        return inverse

    def powers(self, series: Array, count: int) -> list[Array]:
        powers = [self.ring.array([1] + [0] * (len(series) - 1))]
        while len(powers) < count:
            powers.append(self.ring.convolve(series, powers[-1], len(series)))
        return powers

    @cached_property
    def psi(self) -> Array:
        """Ψ(w)/w."""
        return self.ring.array([1, *self.a])

    @cached_property
    def p(self) -> Array:
        """p_mn, from (5): the coefficient of zⁿ in wΨ′/(Ψ − z) is wΨ′/Ψⁿ⁺¹."""
        ring, psi = self.ring, self.psi[: ORDER + 1]
        derivative = psi * ring.array(1 - k for k in range(ORDER + 1))
        p = ring.zeros(ORDER + 1, ORDER + 1)
        for n, power in enumerate(self.powers(self.reciprocal(psi), ORDER + 2)[1:]):
            p[n:, n] = ring.convolve(derivative, power, ORDER + 1 - n)
        return p

    @cached_property
    def composition(self) -> Array:
        """F_m(Ψ(w)) in row m: the coefficient of w^k is in column ORDER − k, for |k| ≤ ORDER."""
        powers = self.ring.zeros(ORDER + 1, 2 * ORDER + 1)
        for n, power in enumerate(self.powers(self.psi[: 2 * ORDER + 1], ORDER + 1)):
            powers[n, ORDER - n :] = power[: ORDER + n + 1]
        return self.ring.dot(self.p, powers)

    @property
    def c(self) -> Array:
        """c_mn at [m, n], as the paper numbers it."""
        return self.composition[:, ORDER:]

    @cached_property
    def inverse(self) -> Array:
        """Ψ⁻¹(z)/z in powers of 1/z, by iterating w = z − Σ a_k/w^k. Each pass fixes one more term or two."""
        t = one = self.ring.array([1] + [0] * ORDER)
        for _ in range(ORDER // 2 + 1):
            terms = zip(self.a, self.powers(self.reciprocal(t), ORDER), strict=False)
            t = one - sum(np.append(one[1 : k + 2], power[: ORDER - k] * a_k) for k, (a_k, power) in enumerate(terms))
        return t


@cache
def generic_map(engine: str) -> GenericMap:
    return GenericMap(engine)


class AnySize(NamedTuple):
    """The paper's matrices as letters that do not commute: what is proved of them holds at every size."""

    lam: Any
    pi: Any
    I: Any
    P: Any
    G: Any
    gamma_N: Any
    sqrt_N: Any

    @classmethod
    def new(cls) -> "AnySize":
        free = FreeAlgebra("lam")
        P, G = free.matrix("P", invertible=True), free.matrix("G", symmetric=True)
        return cls(free("lam"), free.pi, free.I, P, G, free.diagonal("γ^N"), free.diagonal("N^½"))

    @property
    def D(self) -> Any:
        return self.gamma_N @ self.sqrt_N

    @property
    def C(self) -> Any:
        """By (14)."""
        return self.D @ self.G @ self.sqrt_N.inv() @ self.gamma_N

    @property
    def gpts(self) -> tuple[Any, Any]:
        """Theorem 4.2, with the common factor in the form (29)."""
        lam, pi, I, P, G, *_ = self
        B = (I - G.conj() @ G) @ (4 * lam**2 * I - G.conj() @ G).inv()
        right = B @ self.D @ P.T.inv()
        return 4 * pi * P.inv() @ self.D @ G @ right, 8 * pi * lam * P.conj().inv() @ self.D @ right
