"""What is doubtful about an estimate, and how far its boundary may be off."""

import math
from collections.abc import Iterator

import numpy as np

from faberkit.arithmetic import Array
from faberkit.inverse.prediction import unit_map
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.uncertainty.orders import plainly_indefinite
from faberkit.shapes import geometry
from faberkit.shapes.series import POINTS, outline

ROUGH = 0.25  # past this relative error, errors found by linearising are themselves rough


def crosses_itself(unit: Array) -> bool:
    z = outline(unit, max(POINTS, 16 * len(unit)))
    return geometry.crossing(z) is not None or geometry.turning_number(np.roll(z, -1) - z) != 1


def warnings_about(problem: Problem, found: Estimate, errors: Array) -> Iterator[str]:
    """`errors` holds the log10 of the error in λ, γ, a₀, …"""
    ar, lam = problem.ar, complex(found.lam).real
    if found.order == 1:
        yield "order 1 does not hold the position of the shape: a0 is set to 0"
    if plainly_indefinite(problem):
        yield (
            f"the data do not look like one simply connected inclusion: N2 is not definite at order "
            f"{problem.equation.order + 1}. There may be two with contrasts of opposite signs, or unstated noise"
        )
    if 0.5 - abs(lam) > 1e-12 and math.log10(0.5 - abs(lam)) > errors[0] + math.log10(2):
        yield f"the data give λ = {lam:.6g}, which no conductivity does; the nearest possible value is reported"
    if max(errors[:2] - ar.log10_abs(found.values[:2])) > math.log10(ROUGH):
        yield "the data barely fix the answer: its error is over a quarter of its size, and may be larger still"
    if crosses_itself(ar.floats(unit_map(ar, found.gamma, found.a))):
        yield "the recovered boundary crosses itself, so it is no inclusion's"


def band(problem: Problem, found: Estimate) -> Array:
    """The error of the boundary along its normal, over γ: from the data at 95%, and from truncation."""
    assert found.spread is not None and found.truncation is not None
    ar, gamma = problem.ar, complex(found.gamma).real
    k, unit = np.arange(len(found.a)), ar.floats(unit_map(ar, found.gamma, found.a))
    normal = outline(-k * unit)  # w Ψ′(w)
    modes = found.spread.modes
    moves = np.fft.fft(modes[:, 2:] / gamma ** (k + 1), POINTS) + np.outer(modes[:, 1] / gamma, normal)
    deviation = np.linalg.norm((moves * np.exp(-1j * np.angle(normal))).real, axis=0) * 10.0 ** min(
        found.spread.unit, 9
    )
    cut = (10.0 ** found.truncation[1:].clip(max=9) / gamma ** np.append(1, k + 1)).sum()
    return 1.96 * deviation + cut + found.tail
