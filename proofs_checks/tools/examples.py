"""The four examples of Section 6.2 as they are printed, and the scheme of Section 6.1 that is run on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from faberkit import NoAnswer
from faberkit.claims import Case, Inclusion
from faberkit.theory import (
    Array,
    Scalar,
    Scheme,
)

HALF_UNIT = Fraction(1, 20_000)  # the paper prints four decimals
_POINTS = 4096


@dataclass(frozen=True)
class Example:
    shape: str
    sigma: str
    lam: str
    printed: Mapping[int, str]  # the recovered λ, by order

    @property
    def case(self) -> Case:
        return Case(self.shape, self.lam)

    @property
    def order(self) -> int:
        return max(self.printed)


KITE = Example("kite", "3", "1", {2: "1.0751", 3: "1.0246", 5: "1.0036", 10: "1.0000"})
STARFISH = Example("starfish", "0.8", "-4.5", {2: "-5.0240", 5: "-4.7352", 10: "-4.6327", 25: "-4.5458"})
CAP = Example("cap", "0.5", "-1.5", {2: "-1.5107", 5: "-1.5095", 10: "-1.5062", 20: "-1.5039"})
PERTURBED_ELLIPSE = Example("perturbed-ellipse", "3", "1", {2: "1.0028", 10: "1.0019", 15: "1.0012", 25: "1.0003"})
EXAMPLES = (KITE, STARFISH, CAP, PERTURBED_ELLIPSE)


@dataclass(frozen=True)
class Reconstruction:
    """Steps 1 and 2, as printed, on one section."""

    equation: Scheme

    @cached_property
    def iterates(self) -> tuple[Scalar, ...]:
        history, converged = self.equation.iterate()
        if not converged:
            raise NoAnswer(f"Step 1 does not converge at order {self.equation.order}")
        return history

    @property
    def lam(self) -> Scalar:
        return self.iterates[-1]

    @cached_property
    def boundary(self) -> Array:
        """Ψ_Ord at equal steps round |w| = γ, from w = γ."""
        gamma, a = self.equation.map(self.lam)
        w = complex(gamma) * np.exp(2j * np.pi * np.arange(_POINTS) / _POINTS)
        return w + np.polyval([complex(a_m) for a_m in a[::-1]], 1 / w)


def reconstructions(x: Inclusion, example: Example) -> dict[int, Reconstruction]:
    """At each order that the example shows, from the boundary solver's tensors."""
    y = x.beside(order=example.order)
    equation = Scheme(y.fpts, y.leading.P)
    return {order: Reconstruction(equation.section(order)) for order in example.printed}


def distances(points: Array, curve: Array) -> Array:
    """From each point to the nearest sample of a curve."""
    from scipy.spatial import KDTree

    tree = KDTree(np.column_stack([curve.real, curve.imag]), leafsize=64)
    return tree.query(np.column_stack([points.real, points.imag]))[0]


def spacing(*curves: Array) -> float:
    """The longest step between two samples. No distance between the curves is out by more."""
    return max(np.abs(z - np.roll(z, 1)).max() for z in curves)


def hausdorff(first: Array, second: Array) -> float:
    return max(distances(first, second).max(), distances(second, first).max())
