"""The errors of a set of GPTs, as a Gaussian that can follow them into any basis.

An error is a sum Σ ξ_k mode_k, with independent standard normal ξ_k. Modes are float64 arrays indexed
[k, tensor, m, n]; their common size is kept apart as a log10, since 1e-500 is no float.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array, Matrix, precision
from faberkit.forward.measurements import noise_level
from faberkit.tensors.pair import Pair
from faberkit.tensors.results import GPTs, from_mpmath, to_mpmath

ORIGIN = (Fraction(0), Fraction(0))
_LARGEST_DRAW = 7  # deviations: a complex Gaussian passes it once in 4e10 draws
_WIDEST = 60  # digits between the errors of the first polynomial and the last that float64 can carry


def symmetrised(tensors: Array) -> Array:
    """The symmetric part of each first tensor, and the Hermitian part of each second."""
    flipped = tensors.swapaxes(-1, -2)
    return (tensors + np.stack([flipped[..., 0, :, :], flipped[..., 1, :, :].conj()], -3)) / 2


def in_basis(tensors: Array, P: Array) -> Array:
    """`Pair.in_basis`, for a stack of float64 pairs."""
    return np.stack([P, P.conj()]) @ tensors @ P.T


def pack(tensors: Array) -> Array:
    """The 2n² + n real numbers that fix a symmetric and a Hermitian matrix, with the same sum of squares."""
    m, n = np.triu_indices(tensors.shape[-1], 1)
    above = tensors[..., m, n].reshape(*tensors.shape[:-3], -1) * math.sqrt(2)
    first, second = np.moveaxis(tensors.diagonal(axis1=-2, axis2=-1), -2, 0)
    return np.concatenate([above.real, above.imag, first.real, first.imag, second.real], -1)


def unpack(numbers: Array, order: int) -> Array:
    """The inverse of `pack`, for rows of numbers."""
    (m, n), k = np.triu_indices(order, 1), np.arange(order)
    real, imag, x, y, second = np.split(numbers, np.cumsum([2 * len(m), 2 * len(m), order, order]), -1)
    tensors = np.zeros((len(numbers), 2, order, order), dtype=complex)
    tensors[..., m, n] = (real + 1j * imag).reshape(len(numbers), 2, -1) * math.sqrt(2)
    tensors[:, 0, k, k], tensors[:, 1, k, k] = x + 1j * y, second
    return symmetrised(tensors)


def with_noise(data: GPTs, level: float, seed: Any) -> GPTs:
    """With a deviation of level · sqrt|N2_mm N2_nn| in the real and in the imaginary part of each entry."""
    if not level:
        return data
    rng = np.random.default_rng(seed)
    draws = rng.standard_normal((data.order, data.order, 2, 2)).view(complex)[..., 0] * level
    with precision(data.digits + data.guard + 10, "mpmath") as ar:
        N1, N2 = (from_mpmath(ar, N) for N in (data.N1, data.N2))
        sizes = ar.sqrt(ar.abs(N2.entries.diagonal()))
        for j, N in enumerate((N1, N2)):
            N.entries = N.entries + ar.array(draws[..., j]) * np.outer(sizes, sizes)
        noisy = replace(data, N1=to_mpmath(N1), N2=to_mpmath(N2))
        if data.N3 is None:
            return noisy
        third = rng.standard_normal((data.order, data.order, 2)).view(complex)[..., 0] * level
        N3 = from_mpmath(ar, data.N3) + Matrix(ar, ar.array(third) * np.outer(sizes, sizes))
        return replace(noisy, N3=to_mpmath(N3))


def add_noise(data: GPTs, level: Any, seed: int = 0) -> GPTs:
    """The GPTs with seeded Gaussian errors of the kind that `recover` expects, when it is given `noise=level`.

    The real and the imaginary part of each entry get a deviation of level · sqrt|N2_mm N2_nn|. `digits` falls to match.

    >>> import faberkit
    >>> faberkit.add_noise(faberkit.gpts("disk", lam=1, order=2, digits=10), "0.1%").digits
    2
    """
    level, seed = noise_level(level), limits.seed(seed)
    if not level:
        return data
    digits = min(data.digits, max(0, math.floor(-math.log10(_LARGEST_DRAW * level))))
    written = data.digits if data.written_digits is None else data.written_digits
    guard = data.guard + data.digits - digits  # so that a file keeps the draw whole
    noisy = with_noise(data, level, seed)
    return replace(noisy, digits=digits, written_digits=written, guard=guard, centre=None, radius=None)


@dataclass(frozen=True)
class Noise:
    """The errors of the GPTs about `centre`. Entry [m, n] of a mode is in units of 10^(units[m] + units[n]).

    Without a `factor`, the real and imaginary parts of all entries are independent, with deviation 1.
    """

    units: Array
    centre: tuple[Fraction, Fraction] = ORIGIN
    factor: Array | None = None
    first: float = 1  # the first tensor's errors are this much smaller
    random: bool = True  # False for rounding, whose size is known only as a bound

    @classmethod
    def entrywise(cls, pair: Pair, log_level: float, **options: Any) -> "Noise":
        """A deviation of 10^log_level · sqrt|N2_mm N2_nn| in each entry of `pair`, the GPTs about the centre."""
        return cls((pair.log_scale().diagonal() + log_level) / 2, **options)

    @classmethod
    def of_factor(cls, factor: Array, centre: complex = 0, scale: float = 1, random: bool = True) -> "Noise":
        """From modes [k, tensor, m, n] of the errors in the tensors of the polynomials ((z − centre)/scale)^m."""
        units = np.arange(1, factor.shape[-1] + 1) * math.log10(scale)
        return cls(units, (Fraction(centre.real), Fraction(centre.imag)), symmetrised(factor), random=random)

    @classmethod
    def of_covariance(cls, covariance: Array, centre: complex = 0, scale: float = 1, random: bool = True) -> "Noise":
        """From the covariance of `pack` of those tensors."""
        order, sizes = math.isqrt(len(covariance) // 2), np.sqrt(covariance.diagonal())
        values, vectors = np.linalg.eigh(covariance / np.outer(sizes, sizes))
        return cls.of_factor(unpack((vectors * np.sqrt(values.clip(0))).T * sizes, order), centre, scale, random)

    def modes(self, basis: Matrix, most: int | None = None) -> tuple[Array, float]:
        """The modes for the polynomials Σ_k basis[m, k] (z − centre)^k, and the log10 of their unit.

        Past `most` modes, that many seeded mixtures stand in for them, with the same covariance on average.
        Polynomials whose errors outgrow float64 are left off.
        """
        ar: Any = basis.ring
        units = self.units[: len(basis)]
        sizes = (ar.log10_abs(basis.entries) + units).max(axis=1)
        order = int(np.argmax(np.append(sizes - sizes[0] > _WIDEST, True)))
        weights = ar.exp(ar.array((units[:order] - sizes[0]) * math.log(10)))
        L = ar.floats(basis[:order, :order] * weights)
        count = 2 * order**2 + order if self.factor is None else len(self.factor)
        if most is None or count <= most:
            mixture = np.eye(count)
        else:
            mixture = np.random.default_rng(0).standard_normal((most, count)) / math.sqrt(most)
        if self.factor is None:
            modes = unpack(mixture, order)
        else:
            modes = np.tensordot(mixture, self.factor[..., :order, :order], 1)
        modes[:, 0] *= self.first
        return in_basis(modes, L), 2 * float(sizes[0])
