"""A coarse Nyström model of the GPTs, with its exact derivative: a few digits in a few milliseconds.

It guides the search, and the corner solver has the last word on every answer. The shape derivative (20) cannot serve
on these nodes. At a high contrast a tenth or more of its integral lies closer to a vertex than any node. So
the discrete equations are differentiated instead.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss

from faberkit.arithmetic import DOUBLE, Array
from faberkit.boundary.tensors import power_columns
from faberkit.inverse.fits.fourier_curve import waves

_FEWEST = 10  # nodes on a side


@dataclass(frozen=True)
class Nodes:
    """The nodes and their steps, as linear functions of a curve's complex coefficients: a row for each of those."""

    z: Array
    dz: Array

    def moves(self) -> tuple[Array, Array]:
        """δz and δdz, in a row for the real and then for the imaginary part of each coefficient."""
        z, dz = (np.stack([rows, 1j * rows], axis=1).reshape(-1, rows.shape[1]) for rows in (self.z, self.dz))
        return z, dz


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    x, w = leggauss(count)
    return (x + 1) / 2, w / 2


def polygon_nodes(vertices: Array, total: int) -> Nodes:
    """About so many nodes, by Gauss's rule on each side, which crowds them towards the corners."""
    shares, identity = np.abs(np.roll(vertices, -1) - vertices) ** 0.7, np.eye(len(vertices))
    z, dz = [], []
    for start, end, share in zip(identity, np.roll(identity, -1, axis=0), shares / shares.sum(), strict=True):
        t, w = _gauss(max(_FEWEST, round(total * share)))
        z.append(np.outer(start, 1 - t) + np.outer(end, t))
        dz.append(np.outer(end - start, w))
    return Nodes(np.hstack(z), np.hstack(dz))


def fourier_nodes(modes: Array, count: int) -> Nodes:
    """For the smooth curve Σ c_k e^{ikt} with these modes k, by the trapezoidal rule."""
    rows = waves(modes, count)
    return Nodes(rows, rows * (2j * np.pi * modes / count)[:, None])


def polynomials(basis: Array, z: Array) -> tuple[Array, Array, Array]:
    """p_m = Σ_k basis[m, k] z^(k+1) and its first two derivatives, in column m."""
    powers, k = power_columns(DOUBLE, z, len(basis)), np.arange(1, len(basis) + 1)
    return powers[:, 1:] @ basis.T, powers[:, :-1] @ (basis * k).T, powers[:, :-2] @ (basis * k * (k - 1)).T[1:]


def _parts(columns: Array) -> Array:
    return np.concatenate([columns.real, columns.imag], axis=-1)


def _as_tensors(M: Array) -> Array:
    """[…, tensor, m, n], from the moments of the real and imaginary parts (columns) for such sources (rows)."""
    left, right = np.split(M, 2, axis=-1)
    real, imag = np.split(left + 1j * right, 2, axis=-2)
    return np.stack([real + 1j * imag, real - 1j * imag], axis=-3)


class Coarse:
    """The tensors of the polynomials of `basis`, for the curve with these coefficients.

    Each column of K* is made to sum to 1/2, by Gauss's law. That takes up most of what the nodes miss at a corner.
    """

    def __init__(self, nodes: Nodes, points: Array, lam: float, basis: Array) -> None:
        from scipy.linalg import lu_factor, lu_solve

        z, dz = points @ nodes.z, points @ nodes.dz
        gaps = z[:, None] - z
        np.fill_diagonal(gaps, np.inf)
        self._nodes, self._dz, self._cauchy = nodes, dz, 1 / gaps
        K = (dz[:, None] * self._cauchy).imag / (2 * np.pi)
        np.fill_diagonal(K, 0.5 - lam - K.sum(axis=0))
        self._factors = lu_factor(0.5 / len(z) - K, check_finite=False)  # with the mean of `Nystrom.charges`
        values, self._first, self._second = polynomials(basis, z)
        self._values = _parts(values)
        self._charges = lu_solve(self._factors, _parts(-1j * self._first * dz[:, None]), check_finite=False)
        self.tensors = _as_tensors(self._charges.T @ self._values)

    @cached_property
    def _adjoint(self) -> Array:
        from scipy.linalg import lu_solve

        return lu_solve(self._factors, self._values, trans=1, check_finite=False)

    @property
    def along_lambda(self) -> Array:
        return _as_tensors(-self._charges.T @ self._adjoint)

    def along_points(self) -> Array:
        """The derivatives in the parts of each coefficient. One adjoint solve serves them all."""
        moves, steps = self._nodes.moves()
        q, y, dz, C = self._charges, self._adjoint, self._dz, self._cauchy / (2 * np.pi)
        D = C * self._cauchy
        column_sums = (steps @ C - (moves * dz) @ D + moves * (dz @ D)).imag
        # The change in the flux, plus δK* q, is Im(δdz · with_step + δz · with_move), less the diagonal's share.
        with_step = C @ q + np.hstack([self._first, -1j * self._first])
        with_move = (np.hstack([self._second, -1j * self._second]) - D @ q) * dz[:, None]
        tested = D.T @ (y * dz[:, None]) + np.hstack([1j * self._first, self._first])
        sources = (steps[..., None] * with_step + moves[..., None] * with_move).imag - column_sums[..., None] * q
        along_moves = sources.swapaxes(1, 2) @ y + q.T @ (moves[..., None] * tested).imag
        return _as_tensors(along_moves)
