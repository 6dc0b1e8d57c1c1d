"""How good the data are, and whether the paper's formulas apply to them."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.arithmetic import Arithmetic
from faberkit.errors import InputError, NoAnswer, excerpt
from faberkit.inverse.formulas import constraint
from faberkit.inverse.noise import Noise, log_sum
from faberkit.shapes.parser import parse_rational
from faberkit.shapes.results import GPTs
from faberkit.shapes.tensors import Pair, binomial_matrix, relative


def read_level(noise: Any) -> Fraction:
    """A level is only ever rough, so a float will do."""
    text = repr(float(noise)) if isinstance(noise, float) else noise
    percent = isinstance(text, str) and text.strip().endswith("%")
    level = parse_rational(text.strip()[:-1], "noise") / 100 if percent else parse_rational(text, "noise")
    if not 0 <= level < 1:
        raise InputError(f"noise is a relative deviation, from 0 to below 1 (0.01 is 1%), not {excerpt(noise)}")
    return level


def asymmetry(pair: Pair) -> tuple[float, float]:
    """log10 of how far N⁽¹⁾ is from symmetric, and N⁽²⁾ from Hermitian, in the unit of digits."""
    (N1, N2), ar, scale = pair, pair.second.ring, pair.log_scale()
    return relative(ar, (N1 - N1.T).entries, scale), relative(ar, (N2 - N2.T.conj()).entries, scale)


def require_lossless(ar: Arithmetic, pair: Pair, level: float) -> None:
    """A complex contrast leaves N⁽¹⁾ symmetric, and turns the whole diagonal of N⁽²⁾ one way. Noise does neither."""
    diagonal = pair.second.entries.diagonal()
    turns = ar.imag(diagonal) / ar.abs(diagonal)
    signs = {ar.to_mpmath(x).real > 0 for x in turns}
    if len(signs) == 1 and np.median(ar.log10_abs(turns)) > max(asymmetry(pair)[0], level) + 0.5:
        rough = f" (near {complex(constraint(pair.second)):.3g})".replace("j", "i") if len(diagonal) > 1 else ""
        raise NoAnswer(
            f"these are the GPTs of a lossy inclusion: N2 is not Hermitian, so λ is complex{rough}. "
            "The paper's formulas assume a real λ"
        )


def noise_of(ar: Arithmetic, data: GPTs, pair: Pair, level: Fraction | None) -> tuple[Noise, float, tuple[str, ...]]:
    """The errors of GPTs, from their digits and a stated noise level; the digits that leaves; and any warning."""
    if not np.isfinite(pair.log_scale()).all() or max(ar.log10_abs(N.entries).max() for N in pair) == math.inf:
        raise InputError("these are not GPTs: an entry is not finite, or the diagonal of N2 holds a zero")
    stated = float(ar.log10_abs(ar(level or 0)))
    require_lossless(ar, pair, max(stated, -max(data.digits, 4)))
    size, warnings = float(log_sum(stated, -data.digits - math.log10(2))), []
    if (seen := max(asymmetry(pair))) > size + 1:  # the largest of many differences is some five deviations
        size = seen - math.log10(2)
        warnings.append(
            f"N1 is not symmetric, or N2 not Hermitian, by {10**seen:.1e}: the data are worse than stated, "
            "and the errors allow for that"
        )
    noise = Noise.entrywise(pair, size, random=bool(level or warnings))
    if noise.random or data.centre is None:
        return noise, -size if noise.random else data.digits, tuple(warnings)
    # Our own solver's digits hold about the shape's centre too, and for N⁽¹⁾ on its own scale.
    move = binomial_matrix(ar, -ar(data.centre[0]) - ar.i * ar(data.centre[1]), ar(1), len(pair.second))
    pair = pair.in_basis(move)
    first = 10.0 ** -np.clip(ar.log10_abs(2 * constraint(pair.second)), 0, data.guard) if len(move) > 1 else 1
    return Noise.entrywise(pair, size, random=False, centre=data.centre, first=first), data.digits, ()
