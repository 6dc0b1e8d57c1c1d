"""About how long one solve takes, known before it starts. This decides nothing: it is only told to the user.

The counts of operations are derived. The seconds for each are empirical, on the machine of docs/benchmarks.md.
"""

from faberkit.arithmetic import DOUBLE
from faberkit.boundary.compression import curved_levels
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.nystrom import System

_DIGITS_IN_A_LIMB = 4.8
_FLOAT_ENTRY, _FLOAT_PRODUCT = 1e-8, 6e-11
_MPMATH_ENTRY, _MPMATH_PRODUCT = 2e-5, 1e-6
_LIMB, _DIVISION, _RESIDUAL = 1.8e-8, 2.5e-10, 4e-11  # for each limb of an entry; and for each pair of its limbs
_WEDGE, _LEVEL = 3.8e-6, 7e-6  # for each limb, times p³ and p²
_PRODUCTS_IN_A_WEDGE, _PRODUCTS_IN_A_LEVEL = 10_000, 200  # times p³


def seconds(system: System, columns: int) -> float:
    ar, n = system.ar, system.n
    if ar is DOUBLE:
        return n**2 * _FLOAT_ENTRY + n**3 / 3 * _FLOAT_PRODUCT
    corners = [(part.rule.p, *_corner_work(part)) for part in system.parts if isinstance(part, Cornered)]
    if ar.engine == "mpmath":
        compression = sum(p**3 * (w * _PRODUCTS_IN_A_WEDGE + k * _PRODUCTS_IN_A_LEVEL) for p, w, k in corners)
        return n**2 * _MPMATH_ENTRY + (n**3 / 3 + n**2 * columns + compression) * _MPMATH_PRODUCT
    limbs, order = ar.digits / _DIGITS_IN_A_LIMB, system.expected_symmetry.order
    table = n**2 / (1 if corners else order) * limbs * (_LIMB + limbs * _DIVISION)
    solve = (n / order) ** 2 * (columns * limbs**2 * _RESIDUAL + n / 3 * _FLOAT_PRODUCT)
    return table + solve + sum(p**2 * limbs * (w * p * _WEDGE + k / order * _LEVEL) for p, w, k in corners)


def _corner_work(part: Cornered) -> tuple[int, int]:
    """The wedges of unlike angles, and the levels above them."""
    angles = [corner.angle for corner in part.curve.corners]
    levels = (curved_levels(legs, angle) + 1 for (*_, legs), angle in zip(part.magnified, angles, strict=True))
    return len({round(angle, 12) for angle in angles}), sum(levels)
