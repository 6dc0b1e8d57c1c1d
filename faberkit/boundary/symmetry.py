"""Whether the nodes of a system have a symmetry, to every working digit.

If they have, K* commutes with it, and the split system is the same system. Nothing is assumed of the curve between the
nodes, so the count of digits stands as it is. A shape that misses its symmetry by a hair is solved whole.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.arithmetic.groups import Group

_LEAST_ORBITS = 32  # empirical: smaller blocks cost more to set up than they save
_LARGEST_GROUP = 16  # and so do larger groups
_STEP_DIGITS = 2  # that a step may lose on its way from the formula, where a node loses none
_FLOAT_DIGITS = 7  # to which float64 is asked, in a first look


def worth_splitting(group: Group, n: float) -> Group:
    """The largest part of a group that pays on n nodes."""
    return next(part for part in group.subgroups() if part.order <= max(1, min(_LARGEST_GROUP, n / _LEAST_ORBITS)))


def holds(ar: Arithmetic, group: Group, start: int, z: Array, dz: Array, diagonal: Array, digits: float) -> bool:
    """Whether a rigid motion takes each node, step and curvature to the one that each generator says."""
    n = len(z)
    if n % group.order:
        return False
    ahead, mirrored, half = (np.arange(n) + n // group.rotations) % n, 2 * start - 1 - np.arange(n), n // 2
    motions = []
    if group.rotations > 1:
        motions.append((ahead, ar.exp(ar.i * ar.pi * ar(Fraction(2, group.rotations))), z, dz, np.arange(n)))
    if group.mirror:  # it is its own inverse, so half the nodes tell all
        some = (start + np.arange(half)) % n
        turn = -dz[mirrored[start] % n] / ar.conj(dz[start])
        motions.append((mirrored[some] % n, turn / abs(turn), ar.conj(z[some]), -ar.conj(dz[some]), some))
    for images, turn, points, steps, sources in motions:
        shifts = z[images] - points * turn
        errors = (
            shifts - shifts[0],
            diagonal[images] - diagonal[sources],
            (dz[images] / steps - turn) / 10**_STEP_DIGITS,
        )
        if not all(ar.log10_abs(error).max() < -digits for error in errors):
            return False
    return True


def candidates(rotations: int, starts: Sequence[int], z: Array, dz: Array) -> Iterator[tuple[Group, int]]:
    """The groups that float64 sees among these, with a mirror before one of `starts`; the largest first."""
    for group in Group(rotations, mirror=True).subgroups():
        if 1 < group.order <= _LARGEST_GROUP:
            for start in starts if group.mirror else starts[:1]:
                if holds(DOUBLE, group, start, z, dz, np.zeros(len(z)), _FLOAT_DIGITS):
                    yield group, start
                    break
