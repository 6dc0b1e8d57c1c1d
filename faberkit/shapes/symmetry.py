"""A guess at a curve's symmetry, in float64. It only places the nodes: `boundary.symmetry` decides if it holds."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.groups import Group

_PLAIN, _NOISE = 1e-8, 1e-11  # Fourier coefficients that are surely there, and that may be rounding
_MOST_ROTATIONS = 24  # for a circle, which has them all
_AXES = 12  # places of the mirror that are tried, between two of a rotation's


@dataclass(frozen=True)
class Symmetry:
    group: Group
    axis: Fraction  # the mirror passes through z(t) at t = 2π·axis


NO_SYMMETRY = Symmetry(Group(), Fraction(0))


def guess(z: Array, offset: Fraction, direction: int) -> Symmetry:
    """From z at the steps 2π(j + offset)/n of t.

    A rotation by 1/k leaves only the modes 1 + jk, and a mirror through t = 0 gives them all one phase, up to sign.

    >>> t = np.arange(64) * (2 * np.pi / 64)
    >>> guess((1 + 0.2 * np.sin(3 * t)) * np.exp(1j * t), Fraction(0), 1)
    Symmetry(group=Group(rotations=3, mirror=True), axis=Fraction(1, 12))
    """
    n = len(z)
    modes = (np.arange(n) + n // 2) % n - n // 2
    c = np.fft.fft(z) / n
    kept = (np.abs(c) > _PLAIN) & (modes != 0)
    modes, c = modes[kept], c[kept] * np.exp(-2j * np.pi * float(offset) / n * modes[kept])
    rotations = int(np.gcd.reduce(modes - direction)) or _MOST_ROTATIONS
    for step in range(_AXES):
        axis = Fraction(step, 2 * rotations * _AXES)
        turned = c * np.exp(2j * np.pi * float(axis) * modes)
        if np.abs((turned * turned[np.abs(c).argmax()].conj()).imag).max() < _NOISE:
            return Symmetry(Group(rotations, mirror=True), axis)
    return Symmetry(Group(rotations), Fraction(0))
