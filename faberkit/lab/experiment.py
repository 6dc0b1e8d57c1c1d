"""One experiment: a map, its GPTs from the boundary equation, noise on them, and what is recovered."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.resolution import resolve
from faberkit.boundary.tensors import contracted_gpts
from faberkit.errors import InputError
from faberkit.forward.tensors import gpts
from faberkit.inverse.uncertainty.noise import add_noise
from faberkit.shapes.geometry import crossing
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.shapes.series import map_values, outline
from faberkit.tensors.results import GPTs

MOST_ORDER = 12
DIGITS = 10
_MOST_NODES = 400  # what a page can wait for


@dataclass(frozen=True)
class Map:
    """Ψ(w) = w + a[0] + a[1]/w + … on |w| > 1. The coefficients are read to three decimals."""

    a: tuple[complex, ...]

    @classmethod
    def of(cls, a: Sequence[complex]) -> "Map":
        return cls(tuple(complex(round(z.real, 3) + 0, round(z.imag, 3) + 0) for z in map(complex, a)))

    @property
    def formula(self) -> str:
        """As a user would type it."""
        powers = ["", "/w", *(f"/w^{k}" for k in range(2, len(self.a)))]
        terms = (_number(z) + power for z, power in zip(self.a, powers, strict=False) if z)
        return " + ".join(["w", *terms]).replace("+ -", "- ")

    @property
    def boundary(self) -> Array:
        return outline(np.array(self.a))

    @property
    def critical_points(self) -> Array:
        """The zeros of Ψ′ that lie on or outside the circle."""
        w = np.roots([1, *(-k * z for k, z in enumerate(self.a))])
        return w[np.abs(w) > 1 - 1e-9]

    def __call__(self, w: Array) -> Array:
        return map_values(np.array(self.a), w)


def _number(z: complex) -> str:
    return f"{z.real:g}" if not z.imag else f"{z.imag:g}i" if not z.real else f"({z.real:g}{z.imag:+g}i)"


@dataclass(frozen=True)
class Obstacle:
    """Why there is nothing to solve, and the places on the boundary that show it."""

    title: str
    reason: str
    places: tuple[complex, ...] = ()


@lru_cache(maxsize=64)
def obstacle(psi: Map) -> Obstacle | None:
    """A simple boundary and no critical point outside the circle make Ψ univalent, by the argument principle."""
    total = sum(k * abs(z) for k, z in enumerate(psi.a))
    advice = f" Here Σ k|aₖ| = {total:.2f}. Any map for which it is below 1 is univalent, so make some aₖ smaller."
    w = psi.critical_points
    if len(w):
        radius, places = np.abs(w).max(), tuple(psi(w))
        if radius < 1 + 1e-9:
            reason = "Ψ′ vanishes on the circle |w| = 1 itself, and the paper's theorems exclude a cusp."
            return Obstacle("The boundary has a cusp", reason + advice, places)
        reason = (
            f"Ψ′ vanishes at |w| = {radius:.4g}, outside the circle. Near such a point Ψ takes each value twice, so "
            "the image of the circle folds over, and Ψ is the exterior map of no inclusion."
        )
        return Obstacle("Ψ is not univalent", reason + advice, places)
    place = crossing(psi.boundary)
    if place is not None:
        reason = (
            "Ψ′ has no zero outside the circle, but two distant parts of the boundary have run into each other. Ψ "
            "covers their overlap twice, so it is the exterior map of no inclusion."
        )
        return Obstacle("Ψ is not univalent", reason + advice, (place,))
    if not _resolved(psi):
        reason = (
            "Ψ is univalent, but only just: the boundary is near a cusp, or nearly touches itself. The solver needs "
            "more nodes than this page can wait for. Make some aₖ smaller, or use the commands below."
        )
        return Obstacle("The boundary is too sharp for this page", reason)
    return None


def _resolved(psi: Map) -> bool:
    try:
        curve = boundary_of(read_shape(psi.formula))
    except InputError:  # it is within rounding of a cusp or a crossing
        return False
    solved = resolve(DOUBLE, curve, lambda s: contracted_gpts(s, 2, Fraction(1, 2)), 6, degree=2, most=_MOST_NODES)
    return solved.error < -6


@lru_cache(maxsize=64)
def _clean(psi: Map, lam: Fraction) -> GPTs:
    return gpts(psi.formula, lam=lam, order=MOST_ORDER, digits=DIGITS)


def measured(psi: Map, lam: Fraction, noise: Fraction, seed: int = 0) -> GPTs:
    return add_noise(_clean(psi, lam), noise, seed)
