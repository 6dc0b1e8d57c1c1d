"""The algebra as users hold it: SymPy objects, for generic symbols or for their own map."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import sympy

from faberkit import limits
from faberkit.algebra import modified
from faberkit.algebra.counting import Alphabet
from faberkit.algebra.faber import faber_coefficients
from faberkit.algebra.factorization import Sections
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import Array, Matrix
from faberkit.arithmetic.engines import check_engine
from faberkit.arithmetic.exact import EXPRESSIONS, LongInverse, Polynomials, polynomials
from faberkit.arithmetic.numbers import as_text
from faberkit.errors import InputError, NoAnswer
from faberkit.shapes.contrast import as_sympy, read_contrast
from faberkit.shapes.rational import RationalMap
from faberkit.shapes.symbolic import GAMMA, LAMBDA, Z, to_sympy
from faberkit.tensors.pair import Pair

_MOST_SYMBOLS_BY_ROWS = 20  # empirical: past this, an exact resolvent takes more than some seconds


class ExteriorMap(RationalMap):
    """Ψ(w) = w + a₀ + a₁/w + … on |w| > γ, with exact coefficients.

    Single entries are indexed as in the paper, from 1; matrices are indexed from 0.

    >>> ExteriorMap.generic(3).faber(2)
    a0**2 - 2*a0*z - 2*a1 + z**2
    >>> ExteriorMap("w + 0.3/w", gamma="1.2").G(2)
    Matrix([
    [5/24,      0],
    [   0, 25/576]])
    """

    def __init__(self, formula: str, gamma: Any = 1, *, engine: str = "flint") -> None:
        super().__init__(formula, gamma)
        self._engine = check_engine(engine)

    @classmethod
    def generic(cls, degree: int, *, engine: str = "flint") -> "ExteriorMap":
        """The map with symbols a0, …, a<degree> and gam. Its later coefficients are zero."""
        degree = limits.whole_number("the degree", degree, 0, limits.MAP_DEGREE)
        return cls.from_coefficients([f"a{k}" for k in range(degree + 1)], GAMMA, engine=engine)

    @classmethod
    def from_coefficients(cls, a: Sequence[Any], gamma: Any = 1, *, engine: str = "flint") -> "ExteriorMap":
        """The Laurent polynomial with these a₀, a₁, …"""
        texts = [as_text(value, f"a{k}") for k, value in enumerate(a)]
        terms = [(t if t.isalnum() else f"({t})") + (f"/w^{k}" if k else "") for k, t in enumerate(texts)]
        return cls(" + ".join(["w", *terms]), gamma, engine=engine)

    def __repr__(self) -> str:
        return f"ExteriorMap({self.formula!r}, gamma={str(self.gamma)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.formula, str(self.gamma)), {"_engine": self._engine}

    @cached_property
    def expression(self) -> Any:
        """Ψ, in the symbol w."""
        return to_sympy(self._psi)

    def coefficient(self, k: int) -> Any:
        """a_k."""
        k = limits.whole_number("the index", k, 0, 2 * limits.ORDER)
        return self._ring.expression(self._a(k + 1, weight=k + 1)[k])

    def faber(self, m: int) -> Any:
        """F_m, in the symbol z."""
        m = limits.order(m, least=0)
        p = faber_coefficients(self._ring, self._a(m + 1, weight=m, copies=m, with_a0=True), m)[m]
        return sympy.Add(*(t * Z**n for n, c in enumerate(self._ring.expression(p)) for t in sympy.Add.make_args(c)))

    def grunsky(self, m: int, n: int) -> Any:
        """c_mn."""
        m, n = limits.order(m), limits.order(n)
        a = self._a(m + n, weight=m + n)
        return self._ring.expression(grunsky_coefficients(self._ring, a, m, n)[-1, -1])

    def P(self, size: int) -> Any:
        """The coefficients p_mn of the Faber polynomials, without their constant terms."""
        return _sympy(_ExactSections(self, size).P)

    def P_inverse(self, size: int) -> Any:
        return _sympy(_ExactSections(self, size).P_inverse)

    def C(self, size: int) -> Any:
        """The Grunsky coefficients c_mn."""
        return _sympy(_ExactSections(self, size).C)

    def G(self, size: int) -> Any:
        """The symmetrized Grunsky coefficients g_mn."""
        return _sympy(_ExactSections(self, size).G)

    def gamma_N(self, size: int) -> Any:
        """diag(γ, γ², …)."""
        return _sympy(_ExactSections(self, size).gamma_N)

    def fpts(self, size: int, lam: Any = LAMBDA, *, terms: int | None = None) -> tuple[Any, Any]:
        """F⁽¹⁾ and F⁽²⁾ by Lemma 4.1, on the section of G of this size.

        They are the shape's own at λ = ±1/2 and for an ellipse; otherwise each entry tends to it as the
        size grows. With `terms`, the inverse is replaced by that many terms of its series in 1/λ².
        """
        first, second = _ExactSections(self, size).fpts(_exact_lambda(lam), terms)
        return _sympy(first), _sympy(second)

    def gpts(self, size: int, lam: Any = LAMBDA, *, terms: int | None = None) -> tuple[Any, Any]:
        """N⁽¹⁾ and N⁽²⁾ by Theorem 4.2, on a section as in `fpts`.

        >>> ExteriorMap("w + 0.5/w").gpts(1, lam=1)[1]
        Matrix([[8*pi/5]])
        """
        first, second = _ExactSections(self, size).gpts(_exact_lambda(lam), terms)
        return _sympy(first), _sympy(second)

    @cached_property
    def _ring(self) -> Polynomials:
        return polynomials(self.constants, self._engine)

    def _a(self, count: int, weight: int, copies: int = 1, with_a0: bool = False) -> Array:
        """The coefficients in their ring, unless `copies` polynomials of this weight would be too long."""
        alphabet = Alphabet.of(weighted_terms(self, with_a0))
        terms = copies * alphabet.terms(weight).max() if alphabet.symbols else copies
        if terms > limits.TERMS:
            raise InputError(
                f"this would have up to {terms:.1e} terms, and the limit is {limits.TERMS:.0e}. "
                "Ask for a lower order, or give numbers for some of the coefficients"
            )
        return self.expand(self._ring, count)


def weighted_terms(psi: ExteriorMap, a0: bool = True) -> list[tuple[int, Any]]:
    """Each term of the map's constants, with the least k + 1 such that it can occur in a_k."""
    parts = [(1, psi._a0)] if a0 else []
    parts += [(1 - k, c) for k, c in psi._tail.top.items()]
    parts += [(-k, c) for k, c in psi._tail.bottom.items() if k]
    return [(weight, term) for weight, c in parts if c != 0 for term in sympy.Add.make_args(c)]


class _ExactSections(Sections):
    """P and C are found among polynomials, where they are fast, and only then become expressions."""

    def __init__(self, psi: ExteriorMap, size: int) -> None:
        super().__init__(EXPRESSIONS, EXPRESSIONS.zeros(0), psi.gamma, limits.order(size))
        self.psi = psi

    def _fast(self, weight: int, with_a0: bool) -> Sections:
        a = self.psi._a(2 * self.size, weight, self.size * min(self.size, 6), with_a0)
        return Sections(self.psi._ring, a, None, self.size)

    def _expressions(self, matrix: Matrix) -> Matrix:
        return Matrix(EXPRESSIONS, self.psi._ring.expression(matrix.entries))

    @cached_property
    def P(self) -> Matrix:
        return self._expressions(self._fast(self.size - 1, with_a0=True).P)

    @cached_property
    def P_inverse(self) -> Matrix:
        return self._expressions(self._fast(self.size - 1, with_a0=True).P.inv())

    @cached_property
    def C(self) -> Matrix:
        return self._expressions(self._fast(2 * self.size, with_a0=False).C)

    def fpts(self, lam: Any, terms: int | None = None) -> Pair:
        if terms is not None:
            most = int(math.log(limits.TERMS) / math.log(max(self.size, 2)) / 2)  # a term multiplies by size²
            limits.whole_number(f"at size {self.size}, terms", terms, 1, max(most, 1))
        elif 4 * lam**2 != 1:
            symbols = len(Alphabet.of(weighted_terms(self.psi, a0=False)).symbols)
            # The inverse has its own finer test, but that comes after a product which is slow itself.
            if self.psi.degree > 1 and min(symbols, 2 * self.size) * self.size > _MOST_SYMBOLS_BY_ROWS:
                raise LongInverse(self.size)
        return super().fpts(lam, terms)


def _sympy(matrix: Matrix) -> Any:
    return sympy.Matrix(matrix.entries.tolist())


def _exact_lambda(lam: Any) -> Any:
    if isinstance(lam, sympy.Expr) and lam.free_symbols:
        return lam
    return LAMBDA if lam == LAMBDA.name else as_sympy(read_contrast(lam))


def _on_sympy(formula: Any, N1: Any, N2: Any, *scalars: Any) -> Any:
    if not (isinstance(N1, sympy.MatrixBase) and isinstance(N2, sympy.MatrixBase)):
        raise InputError("N1 and N2 must be SymPy matrices; for numerical GPTs, see `recover`")
    if not (N1.is_square and N1.shape == N2.shape):
        raise InputError(f"N1 and N2 must be square and of one size, not {N1.shape} and {N2.shape}")
    try:
        return formula(Matrix.of(EXPRESSIONS, N1.tolist()), Matrix.of(EXPRESSIONS, N2.tolist()), *scalars)
    except ZeroDivisionError:
        raise NoAnswer("a matrix to be inverted is singular") from None


def n_half(N1: Any, N2: Any) -> Any:
    """N^(1/2) = N⁽¹⁾ (N⁽²⁾)⁻¹, for SymPy matrices."""
    return _sympy(_on_sympy(modified.n_half, N1, N2))


def modifier(N1: Any, N2: Any, lam: Any = LAMBDA) -> Any:
    """The matrix M of equation (30), for SymPy matrices."""
    return _sympy(_on_sympy(lambda A, B: modified.modifier(modified.n_half(A, B), _exact_lambda(lam)), N1, N2))


def modified_gpts(N1: Any, N2: Any, lam: Any = LAMBDA) -> tuple[Any, Any]:
    """Ñ⁽¹⁾ and Ñ⁽²⁾ of equation (30), for SymPy matrices.

    >>> N1, N2 = ExteriorMap("w + 0.5/w").gpts(1, lam=1)
    >>> modified_gpts(N1, N2, lam=1)[1]
    Matrix([[2*pi]])
    """
    first, second = _on_sympy(modified.modified_gpts, N1, N2, _exact_lambda(lam))
    return _sympy(first), _sympy(second)
