"""The tensors that an estimate predicts, by the factorization."""

import math
from functools import partial

import numpy as np

from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.inverse.problem import Estimate
from faberkit.tensors.pair import Pair

FLOAT_FLOOR = -12  # log10 of the least effect that float64 measures well


def unit_map(ar: Arithmetic, gamma: Scalar, a: Array) -> Array:
    """a_k/γ^(k+1): the same shape at capacity 1."""
    return ar.settle(a / ar.powers(gamma, len(a) + 1)[1:])


def unit_fpts(ar: Arithmetic, lam: Scalar, unit: Array, order: int, size: int) -> Pair:
    """The FPTs of a Laurent polynomial of capacity 1, from the section of this size."""
    a = np.append(ar.array(unit), ar.zeros(2 * size))
    return Sections(ar, a, ar(1), size).fpts(ar(lam)).section(order)


def predicted(ar: Arithmetic, found: Estimate, size: int, using: Arithmetic) -> Pair:
    """The GPTs of an estimate. Rounding is harmless in the Faber basis, so `using` may be float64."""
    order, unit = found.order, unit_map(ar, found.gamma, found.a)
    with np.errstate(all="ignore"):
        F = unit_fpts(using, found.lam, unit, order, size).over(ar)
    if max(ar.log10_abs(part.entries).max() for part in F) == math.inf:
        raise NoAnswer("the recovered map is so far from univalent that its GPTs overflow")
    sizes = Matrix.diagonal(ar, ar.powers(found.gamma, order + 1)[1:])
    return F.in_basis(sizes @ faber_matrix(ar, np.append(unit, ar.zeros(order)), order).inv())


def section_size(order: int, using: Arithmetic, rough: bool = False) -> int:
    """Enough for two digits of a truncation error, or one if `rough`. One past float64 falls fast, and needs less."""
    if using is not DOUBLE:
        return order + min(order + 4, 16)
    return min(3 * order + (8 if rough else 32), order + 128)


def distance_to(ar: Arithmetic, data: Pair, found: Estimate, size: int, using: Arithmetic) -> float:
    """log10 of the distance from the data to what `predicted` gives; infinite if it gives nothing."""
    try:
        return data.section(found.order).distance(predicted(ar, found, size, using))
    except (NoAnswer, ZeroDivisionError):
        return math.inf


def misfit(ar: Arithmetic, data: Pair, found: Estimate, floor: float) -> float:
    """log10 of the distance from the data to the GPTs of an estimate. Nothing below `floor` is worth measuring."""
    distance = partial(distance_to, ar, data, found)
    longest, size = (max(section_size(found.order, using, ar is DOUBLE), found.section) for using in (DOUBLE, ar))
    rough = distance(longest, DOUBLE)
    if max(rough, floor) > FLOAT_FLOOR:
        return rough
    before, now = math.inf, distance(size, ar)
    while floor + 2 < now < before - 0.3 and size < longest:  # the section may be what is being measured
        size += size // 5
        before, now = now, distance(size, ar)
    return now
