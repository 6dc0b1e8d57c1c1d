"""What is doubtful about an estimate, and how far its boundary may be off."""

import math
from collections.abc import Iterator

import numpy as np

from faberkit.arithmetic import Array
from faberkit.arithmetic.logs import power
from faberkit.inverse.prediction import unit_map
from faberkit.inverse.problem import Estimate, Problem
from faberkit.inverse.uncertainty.orders import ROUGH, plainly_indefinite, usable_order
from faberkit.shapes import geometry
from faberkit.shapes.contrast import HALF
from faberkit.shapes.series import POINTS, outline

ORDER_TWO = (
    "order 2 cannot check itself, so the data cannot bound |λ| from below: a starfish has a disk's GPTs at this order"
)


def crosses_itself(unit: Array) -> bool:
    z = outline(unit, max(POINTS, 16 * len(unit)))
    return geometry.crossing(z) is not None or geometry.turning_number(np.roll(z, -1) - z) != 1


def warnings_about(problem: Problem, found: Estimate, from_data: Array, errors: Array) -> Iterator[str]:
    """The arrays hold the log10 of the data error, and of the whole error, in λ, γ, a₀, …"""
    ar, sizes = problem.ar, found.log_sizes(problem.ar)[:2]
    if found.order == 1:
        yield "order 1 does not hold the position of the shape: a0 is set to 0"
    if plainly_indefinite(problem):
        yield (
            f"the data do not look like one simply connected inclusion: N2 is not definite at order "
            f"{problem.equation.order + 1}. There may be two with contrasts of opposite signs, or unstated noise"
        )
    if found.polygon is None and found.order > usable_order(problem):
        yield f"past order {usable_order(problem)} the data's errors swamp them, so the error bars may be too small"
    if errors[0] == math.inf:
        yield "the data cannot bound |λ| from above: its error is larger than itself"
    extreme = ar.log10_abs(found.lam - ar(problem.sign * HALF)) < min(from_data[0], math.log10(ROUGH / 2))
    if found.order == 2 and problem.lam is None and not extreme:
        yield ORDER_TWO
    elif max(from_data[:2] - sizes) > math.log10(ROUGH) or max(errors[:2] - sizes) > math.log10(2 * ROUGH):
        yield "the data barely fix the answer: its error is over a quarter of its size, and may be larger still"
    if found.polygon is None and crosses_itself(ar.floats(unit_map(ar, found.gamma, found.a))):
        yield "the recovered boundary crosses itself, so it is no inclusion's"


def assumption(problem: Problem, found: Estimate) -> str:
    """The class of shapes for which the errors hold."""
    assert found.truncation is not None
    if found.polygon is not None:
        return f"a polygon with {len(found.polygon.vertices)} vertices. Features too fine to show are not covered"
    if problem.lam is not None and abs(problem.lam) == HALF:
        return "any one simply connected inclusion; the band also assumes no detail much finer than the data show"
    return (
        "one simply connected inclusion with no ripples or cracks much finer than the data show: its later "
        f"coefficients have Σ m|a_m|²/γ^(2m+2) ≤ {power(found.truncation.energy)}, but for hollows that show as misfit"
    )


def band(problem: Problem, found: Estimate) -> Array:
    """The error of the boundary along its normal, over γ: from the data at 95%, and from truncation."""
    assert found.spread is not None and found.truncation is not None
    ar, gamma = problem.ar, complex(found.gamma).real
    k, unit = np.arange(len(found.a)), ar.floats(unit_map(ar, found.gamma, found.a))
    normal = outline(-k * unit)  # w Ψ′(w)
    modes = found.spread.modes
    parts = np.ascontiguousarray(modes[:, 1:] / gamma ** np.append(1, k + 1), dtype=complex).view(float)
    modes = np.ascontiguousarray(np.linalg.qr(np.nan_to_num(parts), "r")).view(complex)  # fewer, of the same covariance
    moves = np.fft.fft(modes[:, 1:], POINTS) + np.outer(modes[:, 0], normal)
    deviation = np.linalg.norm((moves * np.exp(-1j * np.angle(normal))).real, axis=0) * 10.0 ** min(
        found.spread.unit, 9
    )
    cut = np.max(10.0 ** found.truncation.errors[1:].clip(max=9) / gamma ** np.append(1, k + 1))
    return 1.96 * deviation + cut + 10.0**found.truncation.reach
