"""The scheme, rehearsed on a shape whose answer is known.

GPTs of order N show a₁, …, a_(2N−1), and the scheme's error comes mostly from those past a_N. So the scheme is run
again on the GPTs of that longer map, where its miss can be measured.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.inverse import prediction
from faberkit.inverse.direct import scheme
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.problem import Estimate
from faberkit.inverse.uncertainty.sensitivity import Derivative

_MOST_CORRECTIONS = 5


def longer_map(equation: Equation, found: Estimate, noise: Derivative | None = None) -> Array:
    """a₀, …, a_(2N−1), from the last row of C as (32) gives it: F_N(Ψ(w)) = w^N + Σ c_Nn w^−n fixes Ψ.

    What the `noise` could explain is left out.
    """
    ar, n = equation.ar, equation.order
    a = np.append(found.a, ar.zeros(n - 1))
    W = scheme.faber_basis(equation, a)
    last = (Matrix(ar, W[-1:]) @ equation.A @ W.conj().inv())[0]
    weights = ar.powers(found.gamma**2, n + 1)[1:] * (2 * equation.sign * found.lam)
    gaps = ar.settle(last * weights - grunsky_coefficients(ar, a, n, n)[-1])
    if noise is not None:
        gaps[ar.log10_abs(gaps / weights) < noise.of_last_row(ar.floats(W.entries)) + math.log10(3)] = ar(0)
    derivative = np.append(ar.array([1, 0]), -found.a[1:] * ar.array(range(1, n + 1)))
    a[n + 1 :] = ar.convolve(derivative, gaps[1:] / n, n - 1)
    return a


@dataclass(frozen=True)
class Rehearsal:
    shape: Estimate
    equation: Equation
    result: Estimate

    @classmethod
    def of(cls, ar: Arithmetic, shape: Estimate, known: bool, floor: float) -> "Rehearsal":
        for using in (DOUBLE, ar):
            equation = Equation.of(prediction.predicted(ar, shape, prediction.section_size(shape.order, using), using))
            result = scheme.estimate_at(equation, shape.lam if known else scheme.find_lambda(equation))
            rehearsal = cls(shape, equation, result)
            if max(rehearsal.miss[int(known)], floor) > prediction.FLOAT_FLOOR:
                break
        return rehearsal

    @property
    def miss(self) -> Array:
        """log10 of the relative errors of the result."""
        values, ar = self.result.values, self.equation.ar
        return ar.log10_abs(values - self.shape.values[: len(values)]) - self.result.log_sizes(ar)

    @cached_property
    def defect(self) -> Scalar:
        return self.equation.defect(self.result.lam)

    def corrected(self, target: Estimate, noise: Derivative) -> Estimate:
        """A shape on which the scheme gives more nearly `target`."""
        again = replace(self.result, a=longer_map(self.equation, self.result, noise))
        lam, gamma, *a = self.equation.ar.settle(self.shape.values + target.values - again.values)
        return replace(self.shape, lam=lam, gamma=gamma, a=self.equation.ar.array(a))


def rehearse(noise: Derivative, found: Estimate, known: bool, floor: float, defect: Scalar) -> Rehearsal | None:
    """`defect` is the data's own. Nothing below 10^floor is worth measuring."""
    ar, best = noise.equation.ar, None
    longer = replace(found, a=longer_map(noise.equation, found, noise))

    def unexplained(rehearsal: Rehearsal) -> float:
        return float(ar.log10_abs(defect - rehearsal.defect))

    for shape in (longer, found):  # the longer map may be no inclusion's
        with suppress(NoAnswer, ZeroDivisionError):
            best = Rehearsal.of(ar, shape, known, floor)
            # On a thin shape the last coefficients are partly spurious. Correcting them then explains the defect.
            for _ in range(_MOST_CORRECTIONS if shape is longer and found.order > 2 else 0):
                if unexplained(best) < max(best.miss[int(known)] - 0.5, floor, noise.of_defect() + 0.5):
                    break
                again = Rehearsal.of(ar, best.corrected(longer, noise), known, floor)
                if unexplained(again) > unexplained(best) - 0.3:
                    break
                best = again
        if best:
            break
    return best
