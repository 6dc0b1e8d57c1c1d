"""How large the coefficients past a_N can be, at capacity 1. Sizes here are log10.

Data of order N show a₁, …, a_(2N−1), the later ones dimly, and nothing else. No error bar is possible without an
assumption on the rest. Ours is that of a polished tail: the coefficients do not revive. They stay under τ k^(−3/2),
the decay at a right-angled notch, where τ is the least that a run of the visible ones allows.
"""

import math
from dataclasses import dataclass

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import log_sum

DECAY = 1.5
DETECTED = math.log10(3)  # deviations that complex noise reaches once in 8000 draws

# These are empirical, from the calibration shapes of tests/study_shapes.py.
_NOISE_SHARE = math.log10(2.25)  # so many deviations of a measured size are put down to noise
_LEEWAY = math.log10(0.6)  # and a coefficient may exceed its measured size by so many
_FILL = math.log10(0.45)  # far coefficients have on average this share of the envelope
_ROUGHEST = math.log10(0.15)  # no hidden coefficient has a larger k|a_k|²; the starfish's a₄ has about this
_SHORTEST_RUN = 3


def beyond_noise(sizes: Array, deviations: Array) -> Array:
    """The part of each size that noise does not explain."""
    with np.errstate(all="ignore"):
        share = np.nan_to_num(1 - 100.0 ** (deviations + _NOISE_SHARE - sizes))
        return np.where(share > 0, sizes + np.log10(share) / 2, -np.inf)


@dataclass(frozen=True)
class Tail:
    order: int
    tau: float
    bounds: Array  # on |a_k|, for N < k < 2N

    @classmethod
    def of(cls, sizes: Array, deviations: Array) -> "Tail":
        """From the measured |a₀|, …, |a_(2N−1)| and their deviations."""
        count, order = len(sizes), len(sizes) // 2
        log_k = np.log10(np.arange(count).clip(1))
        least, most = beyond_noise(sizes, deviations), log_sum(sizes, deviations + _LEEWAY)
        run = _period(np.where(sizes > deviations + DETECTED, 2 * sizes + log_k, -np.inf))
        low, high = least + DECAY * log_k, most + DECAY * log_k
        starts = range(2, max(3, min(order + 2, count - run + 1)))
        taus = [max(high[k : k + run].max(), low[k:].max()) for k in starts if k < count]
        tau = min([_ROUGHEST / 2 + math.log10(order + 1), *taus])
        return cls(order, tau, np.maximum(least, np.minimum(most, tau - DECAY * log_k))[order + 1 :])

    @property
    def far(self) -> float:
        """The square root of Σ k|a_k|² over k ≥ 2N."""
        return self.tau + _FILL - math.log10(2 * self.order - 0.5) / 2

    def energy(self, less: Array | None = None) -> float:
        """Σ k|a_k|² over k > N, without the part that coefficients of the sizes `less` account for."""
        terms = 2 * self.bounds + np.log10(np.arange(self.order + 1, 2 * self.order))
        if less is not None:
            with np.errstate(all="ignore"):
                terms += np.log10(np.nan_to_num(1 - 100.0 ** (less - self.bounds)).clip(0))
        return float(log_sum(2 * self.far, *terms))

    @property
    def far_reach(self) -> float:
        """Σ |a_k| over k ≥ 2N: how far they can move the boundary."""
        return self.far + math.log10(2)

    @property
    def reach(self) -> float:
        """The same over k > N."""
        return float(log_sum(self.far_reach, *self.bounds))


def _period(energies: Array) -> int:
    """How long a run must be, not to fall in a gap: with p-fold symmetry, only every p-th coefficient is nonzero.

    `energies` holds k|a_k|² for those that were detected. What looks like a disk may have any symmetry.
    """
    if np.isneginf(energies[1:]).all():
        return len(energies)
    return _SHORTEST_RUN + int(np.argmax(np.append(energies[2:], -np.inf)))
