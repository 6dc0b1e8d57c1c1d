"""A generic exterior map, and its Faber polynomials and Grunsky coefficients straight from their definitions.

No recursion of the paper is used here, so that the recursions can be proved against it. Power series are arrays
of coefficients, in u = 1/w.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy

from faberkit.theory import Array, Coefficients, FreeAlgebra, GeneratingFunction, Powers, Scalar, polynomials

ORDER = 12
FINITE = f"through order {ORDER}, since it runs code that takes a finite order"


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


u, v, w, z = sympy.symbols("u v w z")


class AnyIndex:
    """The same for every index. `psi` is an expression in w."""

    def __init__(self, psi: Any) -> None:
        self.psi = psi
        self.generating = (w * psi.diff(w) / (psi - z)).subs(w, 1 / u)  # (5)

    @cached_property
    def F(self) -> Coefficients:
        return Coefficients("F", self.generating, u)

    @cached_property
    def p(self) -> Coefficients:
        return Coefficients("p", self.generating, u, z)

    @cached_property
    def c(self) -> Coefficients:
        """Σ_m (F_m(Ψ(1/v)) − 1/v^m) u^m. That this is a power series in v too is checked as it is made."""
        return Coefficients("c", self.generating.subs(z, self.psi.subs(w, 1 / v)) - 1 / (1 - u / v), u, v)

    def g(self, m: Any, n: Any, gamma: Any) -> Any:
        """(11)."""
        return sympy.sqrt(n / m) * self.c[m, n] / gamma ** (m + n)


COEFFICIENTS = Coefficients("a")
ANY_MAP = AnyIndex(w + COEFFICIENTS.series(1 / w))


class AnySize:
    """The paper's matrices as letters that do not commute: what is proved of them holds at every size.

    Each is made when it is first used, with its definition as a premise.
    """

    def __init__(self, *scalars: str, complex: tuple[str, ...] = ()) -> None:
        self.free = free = FreeAlgebra("lam", *scalars, complex=complex)
        self.lam, self.pi, self.I = free("lam"), free.pi, free.I
        self.P, self.G = free.matrix("P", invertible=True), free.matrix("G", symmetric=True)
        self.gamma_N, self.sqrt_N = free.diagonal("γ^N"), free.diagonal("N_sqrt")

    @cached_property
    def gamma_2N(self) -> Any:
        return (self.gamma_N @ self.gamma_N).named("γ^2N")

    @cached_property
    def N(self) -> Any:
        return (self.sqrt_N @ self.sqrt_N).named("N")

    @cached_property
    def D(self) -> Any:
        return (self.gamma_N @ self.sqrt_N).named("D")

    @cached_property
    def C(self) -> Any:
        C, shrink = self.free.matrix("C", unknown=True), self.gamma_N.inv()
        self.free.assume(self.G, self.sqrt_N.inv() @ shrink @ C @ shrink @ self.sqrt_N, "(14)", conjugate=True)
        return C

    @cached_property
    def B(self) -> Any:
        """The common factor."""
        square, I, G = 4 * self.lam**2, self.I, self.G
        return (I + (1 - square) * (square * I - G.conj() @ G).inv().named("R")).named("B")
