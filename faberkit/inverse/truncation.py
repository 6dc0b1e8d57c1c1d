"""The error that the finite section leaves, by a rehearsal on a shape whose answer is known.

GPTs of order N show a₁, …, a_(2N−1), and the scheme's error comes from those past a_N. So the scheme is run again
on the GPTs of the longer map, and its miss there is measured. What lies past a_(2N−1) shows only as a defect in
Lemma 4.3: a far coefficient moves λ by the same fraction as it moves the (3,3) entry.
"""

import math
from dataclasses import replace

import numpy as np

from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import DOUBLE, Array, Matrix
from faberkit.errors import NoAnswer
from faberkit.inverse import model, scheme
from faberkit.inverse.equation import Equation
from faberkit.inverse.problem import Estimate

SAFETY = 3


def longer_map(equation: Equation, found: Estimate) -> Array:
    """a₀, …, a_(2N−1), from the last row of C as (32) gives it: F_N(Ψ(w)) = w^N + Σ c_Nn w^−n fixes Ψ."""
    ar, n = equation.ar, equation.order
    a = np.append(found.a, ar.zeros(n - 1))
    W = faber_matrix(ar, a, n) @ equation.Q.inv()
    last = (Matrix(ar, W[-1:]) @ equation.A @ W.conj().inv())[0]
    row = last * ar.powers(found.gamma**2, n + 1)[1:] * (2 * equation.sign * found.lam)
    gaps = ar.settle((row - grunsky_coefficients(ar, a, n, n)[-1])[1:] / n)
    derivative = np.append(ar.array([1, 0]), -found.a[1:] * ar.array(range(1, n + 1)))
    a[n + 1 :] = ar.convolve(derivative, gaps, n - 1)
    return a


def with_truncation(equation: Equation, found: Estimate, known: bool, floor: float) -> Estimate:
    """`found`, with its truncation error. Nothing below 10^floor is worth measuring."""
    ar, n = equation.ar, equation.order
    longer = replace(found, a=longer_map(equation, found))
    sizes = ar.log10_abs(np.append(found.lam, ar.powers(found.gamma, n + 2)[[1, *range(1, n + 2)]]))
    miss = np.full(n + 3, math.inf)
    for using in (DOUBLE, ar):
        try:
            rehearsal = Equation.of(model.predicted(ar, longer, model.section_size(n, using), using))
            again = scheme.solve(rehearsal, found.lam if known else None)
        except (NoAnswer, ZeroDivisionError):
            break
        miss = ar.log10_abs(again.values - found.values)
        if max((miss - sizes)[int(known)], floor) > model.FLOAT_FLOOR:
            break
    tail = float(np.abs(ar.floats(model.unit_map(ar, found.gamma, longer.a)[n + 1 :])).sum())
    return replace(found, truncation=miss + math.log10(SAFETY), tail=tail)
