"""Weights on the sections that sum to 1, and cancel their errors. Row k of a result removes k terms."""

import math
from collections.abc import Sequence

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Scalar

_GRID = 0.07  # between the powers that stand for all those past the known ones, which are dense
_HIGHEST_POWER = 80
_SAMPLES, _SHIFTS = 48, 4  # entries, and consecutive steps of each, from which a recurrence is fitted


def _orthonormal(ar: Arithmetic, rows: Array, carried: Array) -> tuple[Array, Array]:
    """Gram and Schmidt's process on `rows`, twice over. The same steps are applied to `carried`."""
    width, Q = rows.shape[1], np.hstack([rows, carried])
    for k in range(len(Q)):
        for _ in range(2 if k else 0):
            Q[k] = ar.settle(Q[k] - ar.dot(ar.dot(Q[k : k + 1, :width], Q[:k, :width].T), Q[:k])[0])
        length = ar.sqrt(ar.dot(Q[k : k + 1, :width], Q[k : k + 1, :width].T))
        if not np.isfinite(ar.log10_abs(length)).all():
            return Q[:k, :width], Q[:k, width:]
        Q[k] = ar.settle(Q[k] / length[0])
    return Q[:, :width], Q[:, width:]


def leja_order(ar: Arithmetic, powers: Sequence[Scalar], ratio: float, count: int) -> list[Scalar]:
    """The powers to remove, if the term of power p has a size like ratio^p.

    Removing the powers q multiplies that term by Π (1 − p/q). So to take the lowest ones in turn would magnify the
    high ones without end. Each next power is that of the largest term left: they are weighted Leja points.
    """
    known = np.array([complex(p) for p in powers])
    grid = np.arange(known.real.max() + _GRID, max(_HIGHEST_POWER, 2 * known.real.max()), _GRID)
    places = np.append(known, grid)
    sizes, chosen = places.real * math.log(ratio), []
    for _ in range(count):
        k = int(sizes.argmax())
        chosen.append(powers[k] if k < len(powers) else ar(places[k]))
        with np.errstate(divide="ignore"):
            sizes = sizes + np.log(np.abs(places - places[k]))
    return chosen


def richardson_weights(ar: Arithmetic, sizes: Array, powers: Sequence[Scalar], taper: int) -> Array:
    """The constant of a least-squares fit by 1 and size^−p.

    The fit is weighted by a window that vanishes to the order `taper` at both ends. The weights are then smooth, so
    they also cancel terms that oscillate with the size.
    """
    t = np.arange(1, len(sizes) + 1) / (len(sizes) + 1)
    root = ar.array((4 * t * (1 - t)) ** (taper / 2))
    logs = ar.function("log", ar.array(2 * sizes + 1) / (2 * int(sizes[0])))
    basis = np.array([root, *(ar.exp(logs * -p) * root for p in powers[: len(sizes) - 1])])
    Q, at_infinity = _orthonormal(ar, basis, ar.array(np.eye(len(basis), 1)))
    return ar.settle(np.cumsum(Q * at_infinity, axis=0) * root)


def recurrence_weights(ar: Arithmetic, terms: Array, count: int) -> Array:
    """Reduced rank extrapolation, for errors that are sums of unknown geometric terms: a row of `terms` to a size.

    It is Shanks's transformation with one recurrence for all the entries: the weights make the steps least.
    """
    last = ar.log10_abs(terms[-1] - terms[0])
    moving = np.flatnonzero(last > last.max() - ar.digits / 2)
    steps = np.diff(terms[:, moving[:: -(len(moving) // _SAMPLES + 1)]], axis=0)[::-1]
    steps = np.hstack([ar.real(steps), ar.imag(steps)])
    steps, count = steps[:, ar.nonzero(steps).any(axis=0)], min(count, len(steps) - _SHIFTS + 1)
    weights = ar.zeros(max(count, 1), len(terms))
    weights[:, -1] = ar(1)
    if count > 1:
        rows = np.array([steps[k : k + _SHIFTS].ravel() for k in range(count)])
        inverse = _orthonormal(ar, rows, ar.array(np.eye(count)))[1]
        sums = inverse.sum(axis=1, keepdims=True)
        fitted = np.cumsum(inverse * sums, axis=0) / np.cumsum(sums * sums, axis=0)
        weights[: len(fitted), -count:] = ar.settle(fitted[:, ::-1])
    return weights
