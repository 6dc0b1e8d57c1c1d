"""The multipole series (2) as a linear model of measurements: response = A M Bᵀ + noise.

M is the interleaved matrix of the GPTs about a centre, and the columns of A and B are the multipoles at the sources
and at the receivers. For a shape within a radius ρ of the centre, the entries of M at orders m and n are of the size
α sqrt(mn) ρ^(m+n). Taking them for Gaussian of that size makes the fit a ridge regression, which the singular vectors
of A and B diagonalise. Its covariance then holds the noise and also all that the sensors cannot see, so no order
has to be cut off by hand. The likelihood of the data picks α, ρ and the noise.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faberkit.arithmetic import Array

_GAINS = 10.0 ** np.arange(-1, 18.1, 0.25)  # of the strongest multipole over the noise


def multipoles(points: Array, centre: complex, radius: float, order: int) -> Array:
    """Re and −Im of (ρ/(x − centre))^m / 2πm, in turn, each times the sqrt(m) of the expected sizes."""
    m = np.arange(1, order + 1)
    powers = np.cumprod(np.repeat((radius / (points - centre))[:, None], order, axis=1), axis=1)
    return np.ascontiguousarray(powers.conj() / (2 * np.pi * np.sqrt(m))).view(float)


@dataclass(frozen=True)
class Acquisition:
    """A response, with its sensors. `floor` is the least that its noise can be."""

    response: Array
    sources: Array
    receivers: Array
    floor: float

    @cached_property
    def coincident(self) -> bool:
        return np.array_equal(self.sources, self.receivers)

    def distance(self, centre: complex) -> float:
        """To the nearest sensor. The series converges if the shape is nearer."""
        return float(min(np.abs(points - centre).min() for points in (self.sources, self.receivers)))


class MultipoleModel:
    """The model with one centre and radius, at its likeliest α and noise."""

    def __init__(self, view: Acquisition, centre: complex, radius: float, order: int) -> None:
        self.view, self.centre, self.radius, self.order = view, centre, radius, order
        U, s, _ = self.left = _singular(multipoles(view.sources, centre, radius, order))
        V, t, _ = self.right = (
            self.left if view.coincident else _singular(multipoles(view.receivers, centre, radius, order))
        )
        # Reciprocity leaves only noise in the skew part of a coincident response.
        data = (view.response + view.response.T) / 2 if view.coincident else view.response
        self.projection = U.T @ data @ V
        self._rest = float(((data - U @ self.projection @ V.T) ** 2).sum())
        self._energies, self._strengths, self._count = self.projection.ravel() ** 2, np.outer(s, t).ravel(), data.size
        if view.coincident:
            j, k = np.triu_indices(len(s))
            self._energies, self._strengths = self.projection[j, k] ** 2 * np.where(j < k, 2, 1), s[j] * s[k]
            self._count = len(data) * (len(data) + 1) // 2
        self.ratios = _GAINS / self._strengths[0]  # α over the noise
        self.deviances, self.noises = self._profile(self.ratios)
        self.deviance = float(self.deviances.min())

    def _profile(self, ratios: Array) -> tuple[Array, Array]:
        """−2 ln(likelihood), and the likeliest noise, for each ratio."""
        spread = 1 + np.outer(ratios, self._strengths) ** 2
        energy = (self._energies / spread).sum(axis=1) + self._rest
        variance = np.maximum(energy / self._count, self.view.floor**2)
        return self._count * np.log(variance) + energy / variance + np.log(spread).sum(axis=1), np.sqrt(variance)

    def levels(self, slack: float = 0) -> tuple[float, float]:
        """α at its likeliest; and the largest noise whose deviance is within `slack` of the least."""
        best = int(np.argmin(self.deviances))
        return self.ratios[best] * self.noises[best], self.noises[self.deviances <= self.deviance + slack].max()

    def posterior(self, size: float, noise: float, order: int) -> tuple[Array, Array, Array, Array]:
        """M to this order, for α = `size`; and L, R and D: its error is L (D ∘ ξ) Rᵀ, with ξ standard normal."""
        (_, s, L), (_, t, R) = self.left, self.right
        strengths, data = np.zeros((2, 2 * self.order, 2 * self.order))
        strengths[: len(s), : len(t)], data[: len(s), : len(t)] = np.outer(s, t), self.projection
        variances = 1 / ((strengths / noise) ** 2 + size**-2)
        roots = np.sqrt(np.arange(2 * order) // 2 + 1)[:, None]
        L, R = L[: 2 * order] * roots, R[: 2 * order] * roots
        return L @ (variances * strengths * data / noise**2) @ R.T, L, R, np.sqrt(variances)


def _singular(A: Array) -> tuple[Array, Array, Array]:
    """U, s and all of V."""
    U, s, Vt = np.linalg.svd(A, full_matrices=len(A) < A.shape[1])
    return U, s, Vt.T


def likeliest(view: Acquisition, centre: complex, most: int, steps: int = 8) -> MultipoleModel:
    """The series about a centre, with the likeliest radius and at most so many orders."""
    from scipy.optimize import minimize_scalar

    distance, tried = view.distance(centre), list[MultipoleModel]()

    def deviance(log_ratio: float) -> float:
        tried.append(MultipoleModel(view, centre, distance * math.exp(log_ratio), orders_seen(view, log_ratio, most)))
        return tried[-1].deviance

    # The radius is searched on a scale that is fine near the sensors and reaches a billionth of their distance.
    minimize_scalar(lambda x: deviance(-math.exp(x)), bounds=(-4, 3), method="bounded", options={"maxiter": steps})
    return min(tried, key=lambda series: series.deviance)


def orders_seen(view: Acquisition, log_ratio: float, most: int) -> int:
    """Past this order, the multipoles lie below the noise. `log_ratio` is ln(radius/distance)."""
    depth = math.log(view.floor / np.abs(view.response).max() / 100)
    return min(max(math.ceil(depth / log_ratio) + 2, 4), most)
