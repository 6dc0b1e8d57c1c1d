"""The panels and their order, for a job on a curve that has corners or comes close to another."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache

import numpy as np

from faberkit.arithmetic import DOUBLE
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.mesh import Panel, mesh
from faberkit.errors import NoAnswer
from faberkit.shapes.curve import Curve
from faberkit.shapes.expression import Expression
from faberkit.shapes.tails import Tail

DIGITS_PER_NODE = 0.85  # empirical: interpolation on a panel gains 0.77, and Gauss's rule twice that
_ROUGH_NODES = 6
_TAIL_LEAD = 4  # digits by which a formula's tail may be asked to lead the solve, at the same nodes
_SHORTEST = 1e-8  # share of a piece: no tail makes a panel shorter, which keeps it clear of the limit of size


@lru_cache(maxsize=32)
def harmonic_measure(curve: Curve) -> Callable[[Panel], float]:
    """Roughly, the angle on the circle |w| = γ that a panel comes from."""
    system = Cornered(curve, DOUBLE, mesh(curve), _ROUGH_NODES)
    angles = 2 * np.pi * np.abs(system.equilibrium.reshape(-1, _ROUGH_NODES).sum(axis=1))
    exponents, pieces = [np.pi / (2 * np.pi - corner.angle) for corner in curve.corners], np.array(system.panels.pieces)
    ends = np.array([[float(panel.start), float(panel.end)] for panel in system.mesh])

    def measure(panel: Panel) -> float:
        (start, end), own = ends[pieces == panel.piece].T, angles[pieces == panel.piece]
        shares = np.clip((np.array([[float(panel.start)], [float(panel.end)]]) - start) / (end - start), 0, 1)
        if exponents:
            shares[:, 0] **= exponents[panel.piece]
            shares[:, -1] = 1 - (1 - shares[:, -1]) ** exponents[(panel.piece + 1) % len(exponents)]
        return float((shares[1] - shares[0]) @ own)

    return measure


def plan(
    curve: Curve, digits: float, degree: int, resolves: Callable[[Panel], bool] = lambda panel: True
) -> tuple[list[Panel], int]:
    """The cheapest panels, and nodes to a panel, that should give so many digits with polynomials of this degree."""
    least = _least_nodes(digits)
    if degree <= 2:
        return mesh(curve, resolves), least
    measure, plans = harmonic_measure(curve), list[tuple[list[Panel], int]]()
    for p in range(least, max(least, min(degree // 2, 48)) + 1, max(least // 2, 4)):

        def is_short(panel: Panel, p: int = p) -> bool:
            # Such a polynomial is like exp(iκx) on a panel. Gauss's rule doubles the digits, except on a tip.
            kappa = degree * measure(panel) / 2
            return kappa < 2 * p / math.e * 10 ** (-digits / (p if panel.is_tip else 2 * p)) and resolves(panel)

        try:
            plans.append((mesh(curve, is_short), p))
        except NoAnswer:
            continue
    return min(plans, key=lambda found: len(found[0]) * found[1]) if plans else (mesh(curve, resolves), least)


def _least_nodes(digits: float) -> int:
    return max(4, math.ceil((digits - 1) / DIGITS_PER_NODE))


def plan_for_tails(
    curve: Curve,
    digits: float,
    degree: int,
    tail_digits: float,
    data: tuple[Expression, ...],
    most: int,
    suits: Callable[[Panel], bool] = lambda panel: True,
) -> tuple[list[Panel], int, Callable[[int], float]]:
    """A plan whose panels also resolve the formulas to `tail_digits`, if `most` nodes leave room for that.

    With it comes the log10 of the formulas' distance to polynomials below a given degree, on the worst panel.
    Every panel passes `suits`.
    """
    modes = 2 * _least_nodes(max(digits, tail_digits - _TAIL_LEAD) + 2)
    unresolved: set[Panel] = set()

    @cache
    def tail(panel: Panel) -> Tail:
        return curve.pieces[panel.piece].tail_on(panel.start, panel.end, curve.frame, tail_digits, modes, data)

    def resolves(panel: Panel) -> bool:
        if panel.end - panel.start < _SHORTEST or tail(panel).modes(tail_digits) <= modes:
            return True
        unresolved.add(panel)
        if len(unresolved) * modes > most:
            raise NoAnswer("there is no room for the panels")
        return False

    panels, p = plan(curve, digits, degree, suits)
    if not all(tail(panel).modes(tail_digits) <= modes for panel in panels):
        with suppress(NoAnswer):  # then the plain panels serve, for the digits that their tails leave
            finer, q = plan(curve, digits, degree, lambda panel: suits(panel) and resolves(panel))
            if len(finer) * max(q, modes // 2) <= most:
                panels, p = finer, q
    return panels, p, lambda n: max(tail(panel)(n) for panel in panels)
