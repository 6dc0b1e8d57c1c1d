"""The data that a polygon must match, in float64, and the measure of a mismatch."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faberkit.arithmetic import Array, Matrix
from faberkit.arithmetic.logs import log10
from faberkit.inverse.problem import Problem
from faberkit.inverse.uncertainty.noise import in_basis, pack, symmetrised, unpack

MOST_ORDER = 16  # polynomials are summed from their coefficients, and past this the corner solver needs more panels
MOST_DIGITS = 12  # that are asked of the corner solver in float64
FALSE_ALARM = 1e-4  # the chance that noise alone fails a test of the fit
_SWAMPED = 1  # a relative error on the diagonal of N⁽²⁾ that leaves nothing of its order
_COARSE_ERROR = 1e-4  # of the coarse model in entry (m, n), over mn; empirical, and it only weighs the search
_EPSILON = 2.0**-52
# Empirical, from tests/benchmarks/test_polygon_study.py. Stated noise may be a tenth too small, as a level that was
# estimated often is. Digits say little of how a solver's error is spread over the entries.
_NOISE_SLACK, _ROUNDING_SLACK = 1.1, 10


class Weights:
    """Turns differences of tensors into numbers of deviation 1, for errors with these rows as their modes."""

    def __init__(self, modes: Array) -> None:
        # Householder's QR keeps each column's own scale, where a covariance would square their range.
        self._triangle = np.linalg.qr(modes, mode="r")

    def __call__(self, tensors: Array) -> Array:
        from scipy.linalg import solve_triangular

        return solve_triangular(self._triangle, pack(symmetrised(tensors)).T, trans="T", check_finite=False)


@dataclass(frozen=True)
class Target:
    """The tensors [tensor, m, n] of the polynomials Σ_k basis[m, k] z^(k+1), which the data make about orthonormal."""

    basis: Array
    tensors: Array
    noise: Array  # its modes, packed
    random: bool
    sign: int
    lam: float | None  # if it is known
    contrast: float  # roughly 2|λ|, by which N⁽¹⁾ is the smaller
    cancellation: Array  # for each polynomial, the sum of the norms of its terms

    @classmethod
    def of(cls, problem: Problem) -> "Target":
        ar = problem.ar
        norms = ar.sqrt(ar.abs(problem.pair.second.entries.diagonal()[:MOST_ORDER]))
        modes, unit = problem.modes(Matrix.diagonal(ar, ar.settle(1 / norms)))
        errors = 10.0 ** np.minimum(log10(np.linalg.norm(modes[:, 1], axis=0).diagonal()) + unit, 1)
        order = max(2, int(np.argmin(np.append(errors < _SWAMPED, False))))
        norms = norms[:order]
        gram = ar.floats(problem.pair.second.section(order).entries / np.outer(norms, norms)) * problem.sign
        # Noise can leave N⁽²⁾ indefinite. A ridge of its size keeps the basis from chasing it.
        gram += np.diag(errors[:order] * np.sqrt(np.arange(1, order + 1)))
        gram += np.eye(order) * (100 * _EPSILON - 2 * min(np.linalg.eigvalsh(gram)[0], 0))
        mixing = np.tril(np.linalg.inv(np.linalg.cholesky(gram))).conj()
        basis = mixing / ar.floats(norms)
        exact_basis = Matrix(ar, ar.array(basis))
        tensors = np.array([ar.floats(N.entries) for N in problem.pair.section(order).in_basis(exact_basis)])
        modes, unit = problem.modes(exact_basis)
        lam = None if problem.lam is None else float(problem.lam)
        contrast = max(1, 2 * abs(lam or complex(problem.equation.start)))
        noise = pack(modes) * 10.0 ** max(unit, -100)
        return cls(basis, tensors, noise, problem.noise.random, problem.sign, lam, contrast, np.abs(mixing).sum(axis=1))

    @property
    def order(self) -> int:
        return len(self.basis)

    @property
    def count(self) -> int:
        """Of the real numbers in the data."""
        return self.noise.shape[1]

    @property
    def most_vertices(self) -> int:
        """Half of the data are left to check the fit; and a regular polygon of over 2N vertices has a disk's GPTs."""
        return min((self.count - 2) // 4, 2 * self.order)

    @cached_property
    def digits(self) -> int:
        """That the corner solver needs, for its error to lie well below the noise in every direction."""
        least = np.linalg.svd(self.noise, compute_uv=False)[-1] if len(self.noise) >= self.count else 0
        return math.ceil(np.clip(2 - log10(least), 5, MOST_DIGITS))

    def _with_floor(self, first: Array, second: Array) -> Weights:
        """For the noise, and independent errors of these sizes in the entries of the two tensors."""
        return Weights(np.vstack([self.noise, np.diag(pack(np.stack([first, second]) * (1 + 1j)))]))

    @cached_property
    def coarse_weights(self) -> Weights:
        m = np.arange(1, self.order + 1)
        errors = _COARSE_ERROR * np.outer(m, m)
        return self._with_floor(errors / min(self.contrast, 1 / _COARSE_ERROR), errors)

    @cached_property
    def weights(self) -> Weights:
        errors = 10.0**-self.digits + _EPSILON * np.add.outer(self.cancellation, self.cancellation)
        return self._with_floor(errors, errors)

    @cached_property
    def noise_cost(self) -> float:
        """The most that noise should leave of χ² in the coarse weights."""
        share = np.sum(self.coarse_weights(unpack(self.noise, self.order)) ** 2) / self.count
        return float(share * self.allowed(0))

    def chi_square(self, tensors: Array, weights: Weights | None = None) -> float:
        residual = (weights or self.weights)(tensors - self.tensors)
        return float(residual @ residual)

    def spare(self, vertices: int) -> int:
        """The degrees of freedom that a polygon leaves."""
        return self.count - 2 * vertices - int(self.lam is None)

    def allowed(self, vertices: int) -> float:
        """The largest χ² that the data's errors explain."""
        from scipy.special import chdtri

        return (
            float(chdtri(self.spare(vertices), FALSE_ALARM)) * (_NOISE_SLACK if self.random else _ROUNDING_SLACK) ** 2
        )

    def misfit(self, tensors: Array) -> float:
        """The largest difference in the GPTs about the centre, in units of sqrt|N2_mm N2_nn|."""
        data, difference = in_basis(np.array([self.tensors, tensors - self.tensors]), np.linalg.inv(self.basis))
        norms = np.sqrt(np.abs(data[1].diagonal()))
        return float(np.abs(difference / np.outer(norms, norms)).max())
