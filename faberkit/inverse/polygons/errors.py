"""The errors of a fitted polygon and of its exterior map, by linearising the fit.

The data's errors move the parameters through the fit's pseudo-inverse. So does the corner solver's own error, which a
finer solve measures; it stands where the other methods have their truncation.
"""

import math

import numpy as np

from faberkit.arithmetic import DOUBLE, Array, Matrix
from faberkit.arithmetic.logs import log10
from faberkit.inverse.direct.formulas import map_coefficients
from faberkit.inverse.polygons.accurate import Accurate
from faberkit.inverse.polygons.fitting import Fitted, Model
from faberkit.inverse.polygons.target import Target
from faberkit.inverse.problem import Estimate, Polygon, Spread, Truncation
from faberkit.shapes.geometry import along_sides
from faberkit.shapes.series import POINTS
from faberkit.tensors.pair import Pair

_MORE_NODES = 2  # on each panel of the finer solve, which gain two digits or more
_SOLVER_MARGIN = 3  # on the difference of two solves, since rounding is as large in both
_DISK = math.sqrt(-2 * math.log(0.05))  # deviations, along its longest axis, that hold 95% of a Gaussian in the plane
_BOUND = 3  # deviations, for errors that are known only by the data's digits
_STEP = 1e-6  # of a central difference in the formulas for the map


def _map_values(tensors: Array) -> Array:
    """γ, a₀, a₁, … from the GPTs at λ = 1/2, by Theorem 3.2."""
    gamma_squared, a = map_coefficients(Pair(*(Matrix(DOUBLE, N) for N in tensors)), 0.5)
    return np.append(np.sqrt(gamma_squared.real), a)


def _exterior_map(target: Target, vertices: Array) -> tuple[Array, Array, Array]:
    """γ, a₀, a₁, …; a row of their derivatives for each part of a vertex; and their errors."""
    coarser, finer = (Accurate(vertices, 0.5, np.eye(target.order), target.digits, more) for more in (0, _MORE_NODES))
    values, N = _map_values(finer.tensors), coarser.tensors
    slopes = [
        (_map_values(N + _STEP * dN) - _map_values(N - _STEP * dN)) / (2 * _STEP) for dN in coarser.along_points()
    ]
    return values, np.array(slopes), np.maximum.accumulate(np.abs(values - _map_values(N)))


def estimate(target: Target, free: Fitted, shown: Fitted) -> Estimate:
    """`shown` is the answer. It differs from the `free` fit, whose errors it keeps, if λ had to be held at ±1/2."""
    model = Model.accurate(target, _MORE_NODES)
    x = model.parameters(free)
    J = target.weights(model.jacobian(x) if free.jacobian is None else free.jacobian)
    U, sizes, axes = np.linalg.svd(J, full_matrices=False)
    modes = axes / sizes.clip(1e-16 * sizes[0])[:, None]
    solver = _SOLVER_MARGIN * (target.weights(model.tensors(x) - free.tensors) @ U) @ modes
    # Data that are worse than stated leave a larger residual, and move the answer as much more.
    modes *= math.sqrt(max(1, target.chi_square(free.tensors) / target.spare(len(free))))
    rows = np.pad(np.vstack([solver, modes]), ((0, 0), (int(target.lam is not None), 0)))
    values, slopes, map_errors = _exterior_map(target, shown.points)
    moves = np.column_stack([rows[:, 0] * free.lam, rows[:, 1:] @ slopes])
    errors = log10(np.abs(moves[0]) + _SOLVER_MARGIN * np.append(0, map_errors))
    return Estimate(
        shown.lam,
        values[0],
        values[1:],
        target.order,
        spread=Spread(moves[1:], 0),
        truncation=Truncation(errors, errors[0], reach=-math.inf, energy=-math.inf, unmodelled=np.full(3, -math.inf)),
        polygon=_polygon(target, shown, rows[:, 1:].copy().view(complex), values[0].real),
    )


def _polygon(target: Target, fit: Fitted, moves: Array, gamma: float) -> Polygon:
    """The first row of the vertices' `moves` is the solver's error, and the others are the modes of the data's."""
    first = np.argmin(fit.points.imag + fit.points.real / math.pi)  # the lower left; no usual side has this slope
    vertices, moves = np.roll(fit.points, -first), np.roll(moves, -first, axis=1)
    solver, modes = np.abs(moves[0]), moves[1:]
    longest = np.sqrt((np.sum(np.abs(modes) ** 2, axis=0) + np.abs(np.sum(modes**2, axis=0))) / 2)
    factor = _DISK if target.random else _BOUND
    z = along_sides(vertices, POINTS)
    directions = np.exp(-1j * np.angle(np.roll(z, -1) - z))
    across = np.linalg.norm([(along_sides(mode, POINTS) * directions).imag for mode in modes], axis=0)
    band = (factor * across + along_sides(solver, POINTS)) / gamma
    return Polygon(vertices, factor * longest + solver, band, float(log10(target.misfit(fit.tensors))))
