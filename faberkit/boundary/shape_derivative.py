"""The shape derivative (20) of the polarization tensors.

Let φ = (λ − K*)⁻¹ ∂p/∂ν for a holomorphic source p, and let φ̃ be the same at −λ. Inside, the solution has
∂u/∂ν = (λ − ½) φ and ∂u/∂T = −i (λ − ½) φ̃, and the dual solution is σc/σm times the ordinary one. So (20) reads

    δN⁽¹⁾_mn = ∫ f [(λ + ½) φ_m φ_n − (λ − ½) φ̃_m φ̃_n] dσ,

and δN⁽²⁾ has conj(φ_m), conj(φ̃_m) and a plus. In this form it holds at λ = ±½ too.
"""

from fractions import Fraction

import numpy as np

from faberkit.arithmetic import Array
from faberkit.boundary.nystrom import Nystrom


def changes(charges: Array, opposite: Array, weights: Array, lam: float) -> Array:
    """δN at [k, tensor, m, n], from columns of φ dσ and φ̃ dσ, and a row of f/dσ for each perturbation k."""

    def integral(left: Array, right: Array) -> Array:
        return (weights[:, None, :] * left.T) @ right

    first = (lam + 0.5) * integral(charges, charges) - (lam - 0.5) * integral(opposite, opposite)
    second = (lam + 0.5) * integral(charges.conj(), charges) + (lam - 0.5) * integral(opposite.conj(), opposite)
    return np.stack([first, second], axis=1)


def shape_derivative(system: Nystrom, derivatives: Array, moves: Array, lam: Fraction) -> Array:
    """δN for the polynomials with these columns of derivatives, as the nodes move by each row of `moves`."""
    flux, dz = system.flux(derivatives), system.dz
    weights = (moves.conj() * dz).imag / np.abs(dz) ** 2
    return changes(system.charges(flux, lam), system.charges(flux, -lam), weights, float(lam))
