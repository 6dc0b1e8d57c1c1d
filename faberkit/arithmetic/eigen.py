"""The outermost eigenvalues of a real matrix that is similar to a symmetric one, at any precision.

One Schur form in float64 gives their invariant subspace, and Newton's method refines it on exact residuals, a dozen
digits to a step. Eigenvalues that float64 cannot tell from 0, or from each other, are magnified and taken in turn.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from faberkit.arithmetic.base import Arithmetic, Array
from faberkit.errors import NoAnswer

_NOISE = 2  # digits of the arithmetic that sums over a row may spoil
_LEVEL = 1e-4  # of the largest eigenvalue: smaller ones wait for the next level
_GAP = 1e-8  # the same, for the gap below a level. Of 4096 gaps that add up to `_LEVEL`, one is so wide
_CLUSTER = 1e-6  # of a small matrix's size: eigenvalues this near are split later, on their own scale
_STEP_BITS = 48  # of a correction: its product with A is quick, since it is short


@dataclass(frozen=True)
class Operator:
    """A real matrix of norm about 1, by its products with columns and those of its transpose."""

    apply: Callable[[Array], Array]
    apply_transposed: Callable[[Array], Array]
    floats: Array


class Eigenpairs(NamedTuple):
    """A right = right · diag(values), and leftᵀ right = I."""

    values: Array
    right: Array
    left: Array


def outermost(ar: Arithmetic, A: Operator, count: int) -> Eigenpairs:
    """At least `count` eigenvalues of the largest modulus, unless the rest are lost in rounding."""
    if np.linalg.norm(A.floats) < _LEVEL:
        return _magnified_level(ar, A, count)
    return _level(ar, A, count, 0)


def _magnified_level(ar: Arithmetic, A: Operator, count: int) -> Eigenpairs:
    """For a matrix so small that its floats may be all rounding."""
    floats, log_scale = _magnified(ar, A.apply(ar.array(np.eye(len(A.floats)))))
    return _level(ar, replace(A, floats=floats.real), count, log_scale)


def _level(ar: Arithmetic, A: Operator, count: int, log_scale: int) -> Eigenpairs:
    """`A.floats` is in units of 10^log_scale."""
    from scipy.linalg import lapack, schur

    T, Q = schur(A.floats, check_finite=False)
    beside = np.pad(np.abs(T.diagonal(1) * T.diagonal(-1)), 1)  # of the 2×2 blocks that rounding leaves
    moduli = np.sqrt(T.diagonal() ** 2 + beside[1:] + beside[:-1])
    falling = np.append(np.sort(moduli)[::-1], 0)
    if not falling[0] > 10.0 ** min(_NOISE - ar.digits - log_scale, 1):
        return Eigenpairs(ar.zeros(0), ar.zeros(len(T), 0), ar.zeros(len(T), 0))
    least = min(count, int((falling > _LEVEL * falling[0]).sum()))
    size = least + int(np.argmax(-np.diff(falling)[least - 1 :] > _GAP * falling[0]))
    T, Q, *_ = lapack.dtrsen(moduli >= falling[size - 1], T, Q, job="N")
    B, X, Y = _refined(ar, A, T, Q, size, log_scale)
    V = _eigenvectors(ar, B)
    left = ar.solve(V, Y.T).T
    found = Eigenpairs(ar.real(ar.solve(V, ar.dot(B, V)).diagonal()), ar.dot(X, V), left)
    if size >= min(count, len(T)):
        return found

    def deflated(columns: Array) -> Array:
        return A.apply(columns) - ar.dot(X, ar.dot(B, ar.dot(Y.T, columns)))

    def transposed(columns: Array) -> Array:
        return A.apply_transposed(columns) - ar.dot(Y, ar.dot(B.T, ar.dot(X.T, columns)))

    rest = _magnified_level(ar, Operator(deflated, transposed, A.floats), count - size)
    return Eigenpairs(*(np.concatenate(parts, axis=-1) for parts in zip(found, rest, strict=True)))


def _magnified(ar: Arithmetic, X: Array) -> tuple[Array, int]:
    """X in float64, in a unit that keeps it in range; and the log10 of that unit."""
    scale = math.ceil(max(float(ar.log10_abs(X).max()), -2 * ar.digits))
    return ar.floats(X * ar(10) ** -scale), scale


def _refined(ar: Arithmetic, A: Operator, T: Array, Q: Array, size: int, log_scale: int) -> tuple[Array, Array, Array]:
    """B, X and Y, with A X = X B, Yᵀ A = B Yᵀ and Yᵀ X = I, from a Schur form whose first `size` columns span X."""
    from scipy.linalg import lapack

    (T11, T12), (_, T22) = (np.hsplit(rows, [size]) for rows in np.vsplit(T, [size]))
    Q1, Q2 = np.hsplit(Q, [size])

    def sylvester(F: Array, G: Array, C: Array) -> Array:
        """Z, with F Z − Z G = C."""
        return lapack.dtrsyl(F, G, C, isgn=-1)[0] if C.size else C

    def times_ten_to(power: int, X: Array) -> Array:
        return ar.array(X) * ar(10) ** power

    def corrected(V: Array, AV: Array, apply: Callable[[Array], Array], step: Array, power: int) -> tuple[Array, Array]:
        grain = 2.0 ** (math.frexp(np.abs(step).max())[1] - _STEP_BITS)
        short, unit = ar.array(np.rint(step / grain) * grain), ar(10) ** power
        return ar.settle(V + short * unit), ar.settle(AV + apply(short) * unit)

    Z = sylvester(T11, T22, T12)
    B, X, Y = times_ten_to(log_scale, T11), ar.array(Q1), ar.array(Q1 + Q2 @ Z.T)
    if ar.digits <= 16:
        return B, X, Y
    AX, AY = A.apply(X), A.apply_transposed(Y)
    for _ in range(ar.digits):  # far more steps than it takes
        (R, right), (S, left) = _magnified(ar, AX - ar.dot(X, B)), _magnified(ar, AY - ar.dot(Y, B.T))
        if max(right, left) <= _NOISE - ar.digits:
            return B, X, Y
        P = sylvester(T22, T11, -Q2.T @ R.real)
        X, AX = corrected(X, AX, A.apply, Q2 @ P, right - log_scale)
        B = ar.settle(B + times_ten_to(right, Q1.T @ R.real + T12 @ P))
        P = sylvester(T11, T22, S.real.T @ (Q2 - Q1 @ Z))
        Y, AY = corrected(Y, AY, A.apply_transposed, Q2 @ P.T, left - log_scale)
        dual = ar.solve(ar.dot(X.T, Y), ar.array(np.eye(size)))
        Y, AY = ar.dot(Y, dual), ar.dot(AY, dual)
    raise NoAnswer("the eigenvalues do not settle")


def _eigenvectors(ar: Arithmetic, B: Array) -> Array:
    """Of a small matrix. For a multiple eigenvalue they are any basis of its space."""
    identity, noise = ar.array(np.eye(len(B))), _NOISE - ar.digits
    floats, scale = _magnified(ar, B - identity * (np.trace(B) / len(B)))
    if len(B) == 1 or scale <= noise:
        return identity
    values, vectors = np.linalg.eig(floats)
    order = np.argsort(values.real)
    V = ar.array(vectors[:, order])
    clusters = np.split(np.arange(len(B)), 1 + np.flatnonzero(np.diff(values.real[order]) > _CLUSTER))
    if ar.digits <= 16 or len(clusters) == 1:
        return V
    labels = np.repeat(np.arange(len(clusters)), list(map(len, clusters)))
    apart = labels[:, None] != labels
    for _ in range(ar.digits.bit_length()):  # each step doubles the digits
        C = ar.solve(V, ar.dot(B, V))
        for cluster in (cluster for cluster in clusters if len(cluster) > 1):
            V[:, cluster] = ar.dot(V[:, cluster], _eigenvectors(ar, C[np.ix_(cluster, cluster)]))
        C = ar.solve(V, ar.dot(B, V))
        if ar.log10_abs(C[apart]).max() <= noise:
            break
        step = identity.copy()
        step[apart] = C[apart] / (C.diagonal() - C.diagonal()[:, None])[apart]
        V = ar.dot(V, ar.settle(step))
    return V
