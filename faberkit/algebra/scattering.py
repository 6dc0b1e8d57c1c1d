"""Layers and clusters, from Faber polynomials and the Grunsky matrix alone. This is our extension of the paper.

At capacity 1, a potential on either side of a curve is a sum of regular modes and of multipoles:

    u = Σ (a_m F_m + a′_m conj(F_m)) / √m  +  Σ (b′_m conj(w)^−m + b_m w^−m) / √m.

The primed coefficients are the conjugates of the others only if every σ is real. The *response* of whatever lies within
the curve is the matrix R with (b′, b) = R (a, a′). It has 2n rows, for sections of size n.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from faberkit.algebra.faber import faber_rows
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import Arithmetic, Array, Matrix, Scalar
from faberkit.tensors.pair import Triple


@dataclass(frozen=True)
class Modes:
    """The first `size` modes of Ψ(w) = a₀ + γ ψ(w). `unit` holds at least 2·size coefficients of ψ."""

    ar: Arithmetic
    gamma: Scalar
    a0: Scalar
    unit: Array
    size: int

    @classmethod
    def of_powers(cls, ar: Arithmetic, size: int) -> "Modes":
        """Those of the unit circle, whose Faber polynomials are the powers of z."""
        return cls(ar, ar(1), ar(0), ar.zeros(2 * size), size)

    @cached_property
    def roots(self) -> Array:
        return self.ar.sqrt(self.ar.array(range(1, self.size + 1)))

    @cached_property
    def on_circle(self) -> tuple[Array, Array, Array]:
        """Ψ and wΨ′ at 2·size + 1 equal steps round |w| = 1; and the rows that take Fourier modes 1, …, size there."""
        ar, count = self.ar, 2 * self.size + 1
        w = ar.powers(ar.exp(2 * ar.pi * ar.i / count), count)
        a = np.append(self.unit[: count - 1], ar(0))
        values, slopes = w + ar.dft(a), w - ar.dft(a * ar.array(range(count)))
        modes = ar.settle(w / count)[-np.outer(np.arange(1, self.size + 1), np.arange(count)) % count]
        return ar.settle(values * self.gamma + self.a0), ar.settle(slopes * self.gamma), modes


def _blocks(ar: Arithmetic, rows: Sequence[Sequence[Matrix | None]]) -> Matrix:
    """None is a block of zeros, and all blocks have one shape."""
    zero = ar.zeros(*next(block for row in rows for block in row if block is not None).entries.shape)
    return Matrix(ar, np.block([[zero if block is None else block.entries for block in row] for row in rows]))


def across(modes: Modes, lam: Scalar, inner: Matrix | None) -> Matrix:
    """The response just outside a curve, from that of what it holds: the transfer across one interface.

    By F_m = w^m + Σ c_mn w^−n, the part of u that falls with |w| is d = L a inside, where L = [[0, conj G], [G, 0]] +
    inner. Each mode then crosses |w| = 1 as it would a circle: on the way out a gains q and d loses it, where
    2λq = a_outside − d_inside.
    """
    ar = modes.ar
    G = Sections(ar, modes.unit, ar(1), modes.size).G
    L = _blocks(ar, [[None, G.conj()], [G, None]])
    L = L if inner is None else L + inner
    jump = Matrix(ar, ar.solve((2 * lam * L.I - L).entries, (L.I - L).entries))
    own = (L.I + L) @ jump
    return -own if inner is None else inner - own


def reexpansion(outer: Modes, inner: Modes) -> Matrix:
    """E, which writes regular modes of the outer curve in those of the inner. Eᴴ takes multipoles the other way.

    On level curves of one map it is diagonal, with the powers of the ratio of the two γ.
    """
    ar, n = outer.ar, outer.size + 1
    a, times_z = inner.unit, ar.zeros(n, n)
    for m in range(n - 1):  # z F_m in row m, by the recursion (6)
        times_z[m, : m + 2] = [*a[: m + 1][::-1], ar(1)]
        times_z[m, 0] = a[m] * (m + 1)
    Z = Matrix(ar, times_z)
    Z = (Z * inner.gamma + Z.I * (inner.a0 - outer.a0)) / outer.gamma
    B = faber_rows(ar, outer.unit, n - 1, Z.I[0], lambda F: _times(ar, F, Z))[1:, 1:]
    B = np.hstack([B, ar.zeros(outer.size, inner.size - outer.size)])
    E = Matrix(ar, ar.settle(B * inner.roots / outer.roots[:, None])).T
    return _blocks(ar, [[E, None], [None, E.conj()]])


def _times(ar: Arithmetic, row: Array, Z: Matrix) -> Array:
    """A polynomial of degree m fills only the first m + 1 places."""
    used, product = int(np.flatnonzero(ar.nonzero(row)).max()) + 1, ar.zeros(len(row))
    product[: used + 1] = ar.dot(row[None, :used], Z[:used, : used + 1])[0]
    return product


def translation(target: Modes, source: Modes) -> Matrix:
    """U, which writes the multipoles of one body in the regular modes of a separate one. The way back is Uᵀ.

    log(z − ζ) = −Σ U_mn F_m(z) F_n(ζ) / √(mn), apart from terms in one of them alone. Since F_m(Ψ(w)) has w^m as its
    only positive power, these are Fourier coefficients of log(Ψ(w) − Ψ(v)), or of its derivative in w.
    """
    ar, (z, slopes, rows), (zeta, _, columns) = target.ar, target.on_circle, source.on_circle
    coefficients = ar.dot(ar.dot(rows, ar.settle(slopes[:, None] / (z[:, None] - zeta))), columns.T)
    return Matrix(ar, ar.settle(-coefficients * source.roots / target.roots[:, None]))


def together(outer: Modes, bodies: Sequence[tuple[Modes, Matrix]]) -> Matrix:
    """The response of separate bodies, from the modes and the response of each, in the modes of a curve round them.

    Each answers the field from outside and the multipoles of the others: b = R (E a + W b).
    """
    ar, count = outer.ar, len(bodies)
    E = [reexpansion(outer, modes) for modes, _ in bodies]
    b = _blocks(ar, [[R @ own] for (_, R), own in zip(bodies, E, strict=True)])
    if count > 1:
        RW: list[list[Matrix | None]] = [[None] * count for _ in bodies]
        for j, k in combinations(range(count), 2):
            U = translation(bodies[j][0], bodies[k][0])
            W = _blocks(ar, [[None, U], [U.conj(), None]])
            RW[j][k], RW[k][j] = bodies[j][1] @ W, bodies[k][1] @ W.conj().T
        coupling = _blocks(ar, RW)
        b = Matrix(ar, ar.solve((coupling.I - coupling).entries, b.entries))
    return _blocks(ar, [[own] for own in E]).conj().T @ b


def scene_gpts(curves: Sequence[Modes], lams: Sequence[Scalar], parents: Sequence[int | None], order: int) -> Triple:
    """The GPTs of interfaces, each with the λ of its two sides and the index of the next one outwards."""
    ar = curves[0].ar

    def within(outer: Modes, parent: int | None) -> Matrix | None:
        held = [k for k in range(len(curves)) if parents[k] == parent]
        bodies = [(curves[k], across(curves[k], lams[k], within(curves[k], k))) for k in held]
        return together(outer, bodies) if bodies else None

    powers = Modes.of_powers(ar, order)
    R = within(powers, None)
    assert R is not None
    # Far away, u − H = −Σ_n (z^−n ∫ ζ^n φ + conj(z)^−n ∫ conj(ζ)^n φ) / 4πn.
    weights, top, bottom = np.outer(powers.roots, powers.roots) * (-4 * ar.pi), slice(order), slice(order, None)
    blocks = (bottom, top), (bottom, bottom), (top, bottom)
    return Triple(*(Matrix(ar, ar.settle(R[block].T * weights)) for block in blocks))
