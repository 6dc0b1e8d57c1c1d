"""The cyclic and dihedral groups, acting on nodes that go round a closed curve."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from faberkit.arithmetic.base import Arithmetic


@dataclass(frozen=True)
class Group:
    """The element (a, m) is m reflections, and then a turns by 1/rotations of the way round."""

    rotations: int = 1
    mirror: bool = False

    @property
    def order(self) -> int:
        return len(self.elements)

    @property
    def elements(self) -> list[tuple[int, int]]:
        return list(product(range(self.rotations), range(2 if self.mirror else 1)))

    def subgroups(self) -> list["Group"]:
        """Those that keep the same mirror or none, the largest first."""
        divisors = [k for k in range(1, self.rotations + 1) if self.rotations % k == 0]
        groups = [Group(k, mirror) for mirror in sorted({self.mirror, False}, reverse=True) for k in divisors]
        return sorted(groups, key=lambda group: -group.order)

    def orbits(self, n: int, start: int = 0) -> Any:
        """At [g, f], where element g takes the node start + f. The mirror passes just before the node `start`.

        >>> Group(2, mirror=True).orbits(8).tolist()
        [[0, 1], [7, 6], [4, 5], [3, 2]]
        """
        f = np.arange(n // self.order)
        return np.array([start + a * n // self.rotations + (-1 - f if m else f) for a, m in self.elements]) % n

    def representations(self, ar: "Arithmetic") -> list[Any]:
        """The real irreducible ones, the trivial one first. Each has at [i, j, g] an entry of its matrix for g."""
        turns, flips = np.array(self.elements).T
        found, signs = [], ar.array(1 - 2 * flips)
        for k in range(self.rotations // 2 + 1):
            if 2 * k % self.rotations == 0:
                character = ar.array((-1) ** turns if k else turns * 0 + 1)
                found += [(character * factor)[None, None] for factor in ([1, signs] if self.mirror else [1])]
            else:
                angles = ar.array(Fraction(2 * k * int(a), self.rotations) for a in turns) * ar.pi
                cos, sin = ar.function("cos", angles), ar.function("sin", angles)
                found.append(np.array([[cos, -sin * signs], [sin, cos * signs]]))
        return found
