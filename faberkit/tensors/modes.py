"""The poles of the polarization tensor: M(λ) = |Ω| Σ W/(λ − μ), over the eigenvalues μ of K* other than ½."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from faberkit.arithmetic import Arithmetic, Array
from faberkit.arithmetic.eigen import Eigenpairs
from faberkit.tensors.pair import relative
from faberkit.tensors.results import Result


@dataclass(frozen=True)
class Spectrum(Result):
    """The largest eigenvalues of K* below 1/2, falling, and the smallest, rising. Each is within 10^−digits.

    `residues[k]` is (W_xx, W_xy, W_yy), where `positive[k]` = μ adds |Ω| W/(λ − μ) to the polarization tensor; that of
    −μ is W turned by a right angle. `weights[k]` is its trace, and the weights of all pairs ±μ add up to 1. Both are
    within 10^−weight_digits. Equal eigenvalues share equally, and one that cannot be told from 0 has None.

    A shape with corners has the ends of its `essential` spectrum in place of all these.
    """

    positive: tuple[Any, ...]
    negative: tuple[Any, ...]
    digits: int
    weights: tuple[Any, ...] = field(default=(), repr=False)
    residues: tuple[Any, ...] = field(default=(), repr=False)
    weight_digits: int = field(default=0, repr=False)
    essential: tuple[Any, Any] | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Modes:
    """What one grid or section gives. Eigenvalues that are lost in rounding count as 0."""

    ar: Arithmetic
    values: Array  # a row of positive eigenvalues, and a row of negative ones
    residues: Array  # of the positive ones: W_xx, W_xy and W_yy in a row
    vectors: Array  # by the side, the rank and the node
    compared: int = 0  # so many on each side must settle, or else all

    @classmethod
    def of(cls, ar: Arithmetic, found: Eigenpairs, count: int, sources: Array, tests: Array) -> "Modes":
        """`sources` and `tests` have a column for x and one for y."""
        values, vectors = ar.zeros(2, count), ar.zeros(2, count, len(sources))
        residues = ar.zeros(count, 3)
        keys = [ar.to_mpmath(value).real for value in found.values]
        rising = sorted(range(len(keys)), key=keys.__getitem__)
        positive, negative = (
            [k for k in rising[::-1] if keys[k] > 0][:count],
            [k for k in rising if keys[k] < 0][:count],
        )
        for side, chosen in enumerate((positive, negative)):
            values[side, : len(chosen)], vectors[side, : len(chosen)] = found.values[chosen], found.right.T[chosen]
        if positive:
            driven, seen = ar.dot(found.left.T[positive], sources), ar.dot(found.right.T[positive], tests)
            residues[: len(positive)] = ar.real(driven[:, [0, 0, 1]] * seen[:, [0, 1, 1]])
        return cls(ar, values, residues, vectors)

    def distance(self, other: "Modes") -> float:
        return relative(self.ar, (self.values - other.values)[:, : self.compared or None], 0)

    def groups(self, error: float) -> list[Array]:
        """The ranks of positive eigenvalues that an error of 10^error cannot tell apart; but not those next to 0."""
        values = self.values[0]
        ends = 1 + np.flatnonzero(self.ar.log10_abs(values - np.append(values[1:], self.ar(0))) > error)
        return np.split(np.arange(len(values)), ends)[:-1]
