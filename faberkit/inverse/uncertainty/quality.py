"""How good the data are, and whether the paper's formulas apply to them."""

import math

import mpmath
import numpy as np

from faberkit.arithmetic import Arithmetic
from faberkit.arithmetic.logs import log10, log_sum
from faberkit.errors import InputError, NoAnswer
from faberkit.inverse.direct.formulas import constraint
from faberkit.inverse.uncertainty.noise import Noise
from faberkit.tensors.pair import Pair, binomial_matrix
from faberkit.tensors.results import GPTs
from faberkit.tensors.symmetry import symmetry

_HALF = -math.log10(2)

WORSE = "the data are worse than stated: N1 is less symmetric, or N2 less Hermitian. The errors allow for that"


def noise_of(ar: Arithmetic, data: GPTs, pair: Pair, level: float | None) -> tuple[Noise, float, tuple[str, ...]]:
    """The errors of GPTs, from their digits, their symmetry and a stated level; the digits left; and any warning."""
    if not (np.isfinite(pair.log_scale()).all() and all(map(mpmath.isfinite, (*data.N1, *data.N2)))):
        raise InputError(
            "these are not GPTs of one inclusion: an entry is not finite, or the diagonal of N2 holds a zero"
        )
    stated, shown = float(log10(level or 0)), symmetry(data.N1, data.N2)
    if shown.is_lossy(max(stated, -data.digits)):
        near = f" (near {complex(constraint(pair.second)):.3g})".replace("j", "i") if len(pair.second) > 1 else ""
        raise NoAnswer(
            f"these are the GPTs of a lossy inclusion: N2 is not Hermitian, so λ is complex{near}. "
            "That needs the third tensor N3: give the complex matrix M, or a file with N1, N2 and N3"
        )
    written = data.digits if data.written_digits is None else data.written_digits
    size, seen = float(log_sum(stated, _HALF - written)), max(shown.first, shown.second)
    # The largest of many differences is some five deviations.
    worse = seen > (size if level else _HALF - data.digits) + 1
    if worse or not level:
        size = max(size, seen + _HALF)
    if level or worse or data.centre is None:
        digits = -size if level or worse else data.digits
        return Noise.entrywise(pair, size, random=bool(level)), digits, (WORSE,) if worse else ()
    # Our own solver's digits hold about the shape's centre too, and for N⁽¹⁾ on its own scale.
    pair = pair.in_basis(binomial_matrix(ar, -ar(data.centre[0]) - ar.i * ar(data.centre[1]), ar(1), len(pair.second)))
    first = 10.0 ** -np.clip(ar.log10_abs(2 * constraint(pair.second)), 0, data.guard) if len(pair.second) > 1 else 1
    return Noise.entrywise(pair, size, random=False, centre=data.centre, first=first), data.digits, ()
