"""What the forward calls return: ordinary mpmath numbers at full precision, and the digits that are right."""

import copyreg
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import mpmath
import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Matrix
from faberkit.shapes.contrast import Contrast
from faberkit.tensors import notebook
from faberkit.tensors.pair import Pair, Triple
from faberkit.tensors.symmetry import symmetry


def _rebuild(rows: list[list[Any]]) -> Any:
    return mpmath.matrix(rows)


# mpmath makes its matrix class at run time, where pickle cannot find it.
copyreg.pickle(mpmath.matrix, lambda matrix: (_rebuild, (matrix.tolist(),)))


def to_mpmath(matrix: Matrix) -> Any:
    ar: Any = matrix.ring
    return mpmath.matrix([[ar.to_mpmath(x) for x in row] for row in matrix.entries])


def third_to_mpmath(pair: Pair) -> Any:
    return to_mpmath(pair.third) if isinstance(pair, Triple) else None


def from_mpmath(ar: Arithmetic, matrix: Any) -> Matrix:
    return Matrix.of(ar, matrix.tolist())


def to_numpy(matrix: Any) -> Array:
    return np.array(matrix.tolist(), dtype=complex)


class Radii(NamedTuple):
    """Real matrices of rigorous bounds on the modulus of each entry's error."""

    N1: Any
    N2: Any


class OutlineErrors(NamedTuple):
    """What the points of a fitted outline leave open: the curve by `distance`, and so the result by `change`."""

    digits: int  # that the points determine, in the result's own measure
    distance: Any
    change: Any
    values: tuple[Any, ...]  # every number of the result, in the order of its listing
    errors: tuple[Any, ...]


@dataclass(frozen=True)
class Result:
    outline: OutlineErrors | None = field(default=None, repr=False, kw_only=True)  # only for a fitted outline


@dataclass(frozen=True)
class GPTs(Result):
    """The leading blocks of N⁽¹⁾ and N⁽²⁾: `N1[m - 1, n - 1]` is the paper's N⁽¹⁾_mn.

    Each entry is within 10^−digits · sqrt|N2_mm N2_nn|. If `centre` is set, the same holds for the GPTs about
    that point, and it takes `guard` more digits to write that down. `shape` and `lam` are only notes.
    Data from a file say in `digits_reason` how their digits were found. Noise that breaks their symmetry lowers
    `digits`; `written_digits` counts only the file's rounding, and is what a stated noise level adds to.

    A complex λ has a third tensor `N3`, with the same digits. For a real λ it is conj(N1), and is left as None.
    Where several inclusions cancel in N⁽²⁾, `scale[m - 1]` takes the place of |N2_mm| in the measure of digits.
    """

    N1: Any = field(repr=False)
    N2: Any = field(repr=False)
    digits: int
    shape: str | None = None
    lam: Contrast | None = None
    centre: tuple[Fraction, Fraction] | None = field(default=None, repr=False)
    guard: int = field(default=0, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    radius: Radii | None = field(default=None, repr=False, kw_only=True)  # only certified GPTs have one
    digits_reason: str = field(default="", repr=False, kw_only=True)
    written_digits: int | None = field(default=None, repr=False, kw_only=True)
    N3: Any = field(default=None, repr=False, kw_only=True)
    scale: tuple[Any, ...] | None = field(default=None, repr=False, kw_only=True)

    @property
    def gauge(self) -> Any:
        """The matrix whose diagonal sets the unit of each entry."""
        return self.N2 if self.scale is None else mpmath.diag(self.scale[: self.order])

    @property
    def order(self) -> int:
        return int(self.N1.rows)

    @property
    def lossy(self) -> bool:
        """Whether the data are clearly those of a complex λ, whose N⁽²⁾ is not Hermitian."""
        return symmetry(self.N1, self.N2).is_lossy(-self.digits)

    @property
    def tensors(self) -> dict[str, Any]:
        """By name: N1, N2, and N3 if there is one."""
        return {"N1": self.N1, "N2": self.N2} | ({} if self.N3 is None else {"N3": self.N3})

    def pair(self, ar: Arithmetic) -> Pair:
        return Pair(from_mpmath(ar, self.N1), from_mpmath(ar, self.N2))

    def triple(self, ar: Arithmetic) -> Triple:
        """Data without N⁽³⁾ are taken as those of a real λ."""
        N1, N2 = self.pair(ar)
        return Triple(N1, N2, N1.conj() if self.N3 is None else from_mpmath(ar, self.N3))

    def to_numpy(self) -> tuple[Array, Array]:
        """N1 and N2, rounded to complex128."""
        return to_numpy(self.N1), to_numpy(self.N2)

    def _repr_markdown_(self) -> str:
        return notebook.tensors("GPTs", self.tensors, self.gauge, self.digits, self.notes)


def leading_gpts(data: GPTs, order: int) -> GPTs:
    """An entry does not depend on the order, so GPTs of one order serve every lower one."""
    if order == data.order:
        return data
    N3 = None if data.N3 is None else data.N3[:order, :order]
    return replace(data, N1=data.N1[:order, :order], N2=data.N2[:order, :order], N3=N3)


@dataclass(frozen=True)
class FPTs(Result):
    """The leading blocks of F⁽¹⁾ and F⁽²⁾. Each entry is within 10^−digits · sqrt|F2_mm F2_nn|."""

    F1: Any = field(repr=False)
    F2: Any = field(repr=False)
    digits: int
    guard: int = field(default=0, repr=False)  # more digits to write, for F⁽¹⁾ to keep its own
    notes: tuple[str, ...] = field(default=(), repr=False)
    F3: Any = field(default=None, repr=False, kw_only=True)  # of a complex λ

    def to_numpy(self) -> tuple[Array, Array]:
        return to_numpy(self.F1), to_numpy(self.F2)

    def _repr_markdown_(self) -> str:
        named = {"F1": self.F1, "F2": self.F2, "F3": self.F3}
        return notebook.tensors("FPTs", named, self.F2, self.digits, self.notes)


@dataclass(frozen=True)
class RealGPTs(Result):
    """`M[j, k]` is M_αβ for α = indices[j] and β = indices[k], within 10^−digits · scale[j, k]."""

    M: Any = field(repr=False)
    indices: tuple[tuple[int, int], ...] = field(repr=False)
    scale: Any = field(repr=False)
    digits: int
    notes: tuple[str, ...] = field(default=(), repr=False)

    def __getitem__(self, key: tuple[tuple[int, int], tuple[int, int]]) -> Any:
        return self.M[self.indices.index(key[0]), self.indices.index(key[1])]

    def _repr_markdown_(self) -> str:
        return notebook.real_tensors(self)


@dataclass(frozen=True)
class MapCoefficients(Result):
    """γ within 10^−digits · γ, and each `a[m]` within 10^−digits · γ^(m+1)."""

    gamma: Any
    a: tuple[Any, ...] = field(repr=False)
    digits: int
    notes: tuple[str, ...] = field(default=(), repr=False)

    def _repr_markdown_(self) -> str:
        return notebook.exterior_map(self)


@dataclass(frozen=True)
class Potential(Result):
    """`u[k]` is the potential at the k-th point, within 10^−digits · scale[k]. It is complex if λ is."""

    u: tuple[Any, ...]
    inside: tuple[bool, ...]
    scale: tuple[Any, ...] = field(repr=False)
    digits: int
    notes: tuple[str, ...] = field(default=(), repr=False)
