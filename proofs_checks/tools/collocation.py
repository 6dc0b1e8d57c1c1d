"""A third route to the transmission problem, with no layer potential: series inside and outside, matched at points.

With u = Re U, the two conditions of (1) say that Re U is continuous and that σ Im U is, up to a constant.
Inside, U is a sum of Faber polynomials. Outside, it is the background h plus a sum of powers of 1/w.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from faberkit.claims import Hypothesis, Inclusion
from faberkit.theory import (
    Arithmetic,
    Array,
    power_columns,
)

# It decides no verdict: a shape whose sections give fewer digits is skipped, and not left undecided.
_SECTION_DIGITS = 8
FAST_SERIES = Hypothesis(
    "a Ψ whose series converges fast enough for collocation", lambda x: x.section_digits >= _SECTION_DIGITS
)


def circle(ar: Arithmetic, count: int) -> Array:
    return ar.exp(ar.array(range(count)) * (2 * ar.pi * ar.i / count))


def on_map(psi: Any, w: Array) -> tuple[Array, Array]:
    """Ψ(γw) and γw Ψ′(γw), from the series of a map such as `x.long_map`."""
    ar, k = psi.ar, psi.ar.array(range(len(psi.unit)))
    sums = ar.dot(power_columns(ar, ar.settle(1 / w), len(k) - 1), np.stack([psi.unit, psi.unit * k], axis=1))
    return ar.settle((w + sums[:, 0]) * psi.gamma + psi.a0), ar.settle((w - sums[:, 1]) * psi.gamma)


class Collocation:
    """`h` gives the backgrounds at points, one to a column."""

    def __init__(self, x: Inclusion, h: Callable[[Array], Array]) -> None:
        self.ar, self.size, self.psi = x.ar, x.size, x.long_map
        ar, size = self.ar, self.size
        self.w = circle(ar, 2 * size + 1)
        self.z, self.velocity = on_map(self.psi, self.w)
        outer, inner = self._outer(self.w), self._inner(self.z)
        outside, inside = (2 * x.lam - 1) / (4 * x.lam), (2 * x.lam + 1) / (4 * x.lam)  # as σm to σc

        def conditions(U: Array, sigma: Array) -> Array:
            return np.concatenate([ar.real(U), ar.imag(U) * sigma])

        constants = ar.array(np.kron(np.eye(2, dtype=int), np.ones((len(self.w), 1), dtype=int)))
        columns = [conditions(-outer * c, outside) for c in (ar(1), ar.i)]
        columns += [conditions(inner * c, inside) for c in (ar(1), ar.i)]
        found = ar.solve(np.hstack([*columns, constants]), conditions(h(self.z), outside))
        self.b, self.alpha = (found[k : k + size] + found[k + size : k + 2 * size] * ar.i for k in (0, 2 * size))
        self.constant = found[-2]

    def _outer(self, w: Array) -> Array:
        return power_columns(self.ar, self.ar.settle(1 / w), self.size)[:, 1:]

    def _inner(self, z: Array) -> Array:
        return self.psi.faber_values(z, self.size)[0]

    def outside(self, w: Array) -> Array:
        """U − h at the points Ψ(γw)."""
        return self.ar.dot(self._outer(w), self.b)

    def inside(self, z: Array) -> Array:
        """u."""
        return self.ar.real(self.ar.dot(self._inner(z), self.alpha)) + self.constant

    def multipoles(self, order: int) -> Array:
        """The coefficient of z⁻ⁿ in U − h, in column n − 1 of each background's row: a contour integral."""
        weights = power_columns(self.ar, self.z, order - 1) * (self.velocity / len(self.w))[:, None]
        return self.ar.dot(self.outside(self.w).T, weights)
