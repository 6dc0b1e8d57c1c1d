"""Polarization tensors from their definition: moments of (λ − K*)⁻¹ ∂p/∂ν."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Matrix
from faberkit.arithmetic.tables import Powers
from faberkit.boundary.expansion import expanded_moments, is_worth_expanding
from faberkit.boundary.nystrom import Nystrom, System
from faberkit.shapes.contrast import AnyContrast, Contrast
from faberkit.tensors.pair import Pair, Triple


def power_columns(ar: Arithmetic, z: Array, degree: int) -> Array:
    """z^k in column k, for k = 0, …, degree."""
    return Powers(ar.zeros(len(z)) + ar(1), z, degree + 1).columns(ar)


def monomials(ar: Arithmetic, z: Array, order: int) -> tuple[Array, Array]:
    """z^m and its derivative, in column m − 1."""
    powers = power_columns(ar, z, order)
    return powers[:, 1:], powers[:, :-1] * ar.array(range(1, order + 1))


def swept_gpts(system: System, order: int, lams: Sequence[AnyContrast]) -> Iterator[Pair]:
    """N⁽¹⁾ and N⁽²⁾ at each λ, in the curve's frame."""
    ar, z = system.ar, system.z
    if is_worth_expanding(system, lams):
        values, derivatives = monomials(ar, z, order)
        expanded = expanded_moments(system, system.flux(derivatives), values, lams)
        if expanded is not None:
            yield from (from_moments(ar, M, is_real=not lam.imag) for M, lam in zip(expanded, lams, strict=True))
            return
    flux, m = Powers(system.dz * -ar.i, z, order), np.tile(ar.array(range(1, order + 1)), 2)  # that of z^m, over m
    for M, lam in zip(system.moments(flux, Powers(z, z, order), lams), lams, strict=True):
        yield from_moments(ar, M * m[:, None], is_real=not lam.imag)


def from_moments(ar: Arithmetic, M: Array, is_real: bool) -> Pair:
    """The tensors, from the moments of the real and imaginary parts of the polynomials."""
    cosines, sines = np.hsplit(M, 2)
    real, imag = np.vsplit(cosines + sines * ar.i, 2)  # parts of the source
    first, second = Matrix(ar, ar.settle(real + imag * ar.i)), Matrix(ar, ar.settle(real - imag * ar.i))
    if is_real:
        return Pair(first, second)
    real, imag = np.vsplit(cosines - sines * ar.i, 2)
    return Triple(first, second, Matrix(ar, ar.settle(real - imag * ar.i)))


def tensors(system: Nystrom, values: Array, derivatives: Array, lam: Contrast) -> Pair:
    """Definition 1, for any polynomials: the columns hold their values and derivatives at the nodes."""
    (M,) = system.moments(system.flux(derivatives), values, [lam])
    return from_moments(system.ar, M, is_real=not lam.imag)


def contracted_gpts(system: System, order: int, lam: AnyContrast) -> Pair:
    return next(swept_gpts(system, order, [lam]))


def multi_indices(degree: int) -> tuple[tuple[int, int], ...]:
    """(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), …"""
    return tuple((total - k, k) for total in range(1, degree + 1) for k in range(total + 1))


def real_gpts(system: Nystrom, z: Array, dz: Array, degree: int, lam: Contrast) -> tuple[Array, Array]:
    """M_αβ, and the log10 of max|x^β| ∫|φ_α| dσ, which bounds it. `z` and `dz` place the nodes in the plane.

    If x^α is not harmonic its flux has a total, which the equilibrium charge takes up. That part has a pole
    at λ = ½, where it is left out; it cancels from every harmonic combination.
    """
    ar = system.ar
    x, y = power_columns(ar, ar.real(z), degree), power_columns(ar, ar.imag(z), degree)
    dx, dy = ar.real(dz), ar.imag(dz)
    indices = multi_indices(degree)
    values = np.stack([x[:, j] * y[:, k] for j, k in indices], axis=1)
    flux = np.stack([x[:, j - 1] * y[:, k] * dy * j - x[:, j] * y[:, k - 1] * dx * k for j, k in indices], axis=1)
    if 2 * lam != 1:
        charges = system.resolvent(flux, lam)
    elif not system.curve.corners:
        charges = system.charges(flux - system.equilibrium[:, None] * flux.sum(axis=0), lam)
    else:  # the equilibrium charge is too singular for a source; but the pole is odd, and drops out of a mean
        step = Fraction(1, 10 ** (ar.digits // 3))
        charges = (system.resolvent(flux, lam + step) + system.resolvent(flux, lam - step)) / 2
    log_scale = ar.log10_abs(ar.abs(charges).sum(axis=0))[:, None] + ar.log10_abs(values).max(axis=0)
    return ar.dot(charges.T, values), log_scale
