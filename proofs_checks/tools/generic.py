"""A generic exterior map, and its Faber polynomials and Grunsky coefficients straight from their definitions.

No recursion of the paper is used here, so that the recursions can be proved against it. Power series are arrays
of coefficients, in u = 1/w.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy

from faberkit.theory import Array, FreeAlgebra, GeneratingFunction, Powers, Scalar, polynomials

ORDER = 12


class GenericMap:
    """Ψ(w) = w + a₀ + a₁/w + …, with a symbol for each coefficient that order 12 can see."""

    def __init__(self, engine: str) -> None:
        self.symbols = sympy.symbols(f"a:{2 * ORDER + 1}")
        self.ring = polynomials(self.symbols, engine)
        self.a = self.ring.array(self.symbols)
        self.psi = self.ring.array([1, *self.a])  # Ψ(w)/w
        self._generating = GeneratingFunction(self.ring, self.a[: 2 * ORDER], ORDER)

    def _rows(self, entry: Callable[[int, int], Scalar], columns: range) -> Array:
        return np.stack([self.ring.array(entry(m, n) for n in columns) for m in range(ORDER + 1)])

    @cached_property
    def p(self) -> Array:
        """p_mn, from (5)."""
        return self._rows(self._generating.p, range(ORDER + 1))

    @cached_property
    def composition(self) -> Array:
        """F_m(Ψ(w)) in row m: the coefficient of w^k is in column ORDER − k, for |k| ≤ ORDER."""
        return self._rows(self._generating.grunsky, range(-ORDER, ORDER + 1))

    @property
    def c(self) -> Array:
        """c_mn at [m, n], as the paper numbers it."""
        return self.composition[:, ORDER:]

    @cached_property
    def inverse(self) -> Array:
        """Ψ⁻¹(z)/z in powers of 1/z, by iterating w = z − Σ a_k/w^k. Each pass fixes one more term or two."""
        t = one = self.ring.array([1] + [0] * ORDER)
        for _ in range(ORDER // 2 + 1):
            powers = Powers(self.ring, t)
            t = one - sum(np.append(one[1 : k + 2], powers[-k][: ORDER - k] * self.a[k]) for k in range(ORDER))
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
