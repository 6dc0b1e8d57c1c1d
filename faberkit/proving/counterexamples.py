"""Matrices that satisfy the premises and break an identity. That no proof exists does not show that there are any."""

import random
from functools import reduce
from math import prod
from typing import Any

from sympy import QQ_I
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from faberkit.proving.free import Formula, FreeAlgebra

SIZES = (1, 2, 3)
_LARGEST = 10**6  # of a drawn number: a polynomial that is not zero hardly ever vanishes there


def breaking_size(algebra: FreeAlgebra, left: Formula, right: Formula) -> int | None:
    """The size of such matrices, if drawn ones will do. They are exact, and seldom satisfy an `assume`."""
    for size in SIZES:
        model = _Model(algebra, size)
        try:
            if model.satisfies_premises() and not model(("sub", left, right)).is_zero_matrix:
                return size
        except (DMNonInvertibleMatrixError, ZeroDivisionError):
            continue
    return None


def _conjugate(z: Any) -> Any:
    return QQ_I(z.x, -z.y)


class _Model:
    """A matrix of Gaussian rationals for each letter, and such a number for each scalar."""

    def __init__(self, algebra: FreeAlgebra, size: int) -> None:
        self._algebra, self._size, self._rng = algebra, size, random.Random(size)
        self._I = DomainMatrix.eye(size, QQ_I).to_dense()
        self._matrices: dict[int, Any] = {}
        self._scalars = [QQ_I(self._number().x) for _ in range(algebra.real_scalars)]
        while len(self._scalars) < len(algebra.scalar_names):
            z = self._number()
            self._scalars += [z, _conjugate(z)]

    def satisfies_premises(self) -> bool:
        assumed = (premise for premise in self._algebra.premises if not premise.inverse)
        for k in range(len(self._algebra.letters)):
            self._letter(k)  # every inverse must exist
        return all(self(("sub", premise.left, premise.right)).is_zero_matrix for premise in assumed)

    def __call__(self, formula: Formula) -> Any:
        kind, *parts = formula
        if kind == "letter":
            return self._letter(parts[0])
        if kind in ("one", "zero"):
            return self._I * QQ_I(int(kind == "one"))
        if kind == "scale":
            return self(parts[1]) * (self._value(parts[0].numer) / self._value(parts[0].denom))
        p, q = map(self, parts)
        return p * q if kind == "mul" else p + q if kind == "add" else p - q

    def _number(self) -> Any:
        return QQ_I(self._rng.randint(1, _LARGEST), self._rng.randint(1, _LARGEST))

    def _value(self, polynomial: Any) -> Any:
        terms = (prod(map(pow, self._scalars, powers), start=QQ_I(int(n))) for powers, n in polynomial.terms())
        return sum(terms, QQ_I.zero)

    def _letter(self, k: int) -> Any:
        if k not in self._matrices:
            premise = self._algebra.letters[k].premise
            if premise is None:
                self._draw(k)
            else:
                self._matrices[k] = self(premise.right).inv() if premise.inverse else self(premise.right)
        return self._matrices[k]

    def _draw(self, k: int) -> None:
        """With its conjugate and its transpose. Where two of those are one letter, their sum has that symmetry."""
        places, is_diagonal = range(self._size), self._algebra.is_diagonal(k)
        rows = [[QQ_I.zero if is_diagonal and m != n else self._number() for n in places] for m in places]
        conjugates = [list(map(_conjugate, row)) for row in rows]
        X, X_bar = (DomainMatrix(part, self._I.shape, QQ_I) for part in (rows, conjugates))
        forms = list(zip(self._algebra.forms(k), (X, X_bar, X.transpose(), X_bar.transpose()), strict=True))
        for letter, _ in forms:
            self._matrices[letter] = reduce(DomainMatrix.add, (matrix for other, matrix in forms if other == letter))
