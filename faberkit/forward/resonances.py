"""How near a contrast is to the spectrum of K*: the digits that this costs, or the refusal.

K* is self-adjoint in the energy norm, so (λ − K*)⁻¹ magnifies errors by one over the distance to its spectrum. That
lies in (−½, ½), so nothing is asked of |λ| ≥ ½. Each route finds the eigenvalues by its own means, in float64.

Two grids that both misplace an eigenvalue near λ may agree, since neither feels the resonance. So they must agree to as
many more digits as it can magnify, and these are taken off the count again.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.boundary.modes import all_eigenvalues, least_magnitude, pole_near
from faberkit.boundary.nystrom import System
from faberkit.boundary.resolution import Resolved, T, Values, resolve
from faberkit.boundary.wedges import essential_edge
from faberkit.errors import InputError
from faberkit.forward.singular_values import MOST_NODES, settled_halves
from faberkit.shapes.contrast import Contrast, Contrasts, is_plasmonic, sigma_of
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape, boundary_of
from faberkit.shapes.scene import Scene

_PLAIN_LOSS = 1e-3  # from this |Im λ| on, it serves as the distance: finding the true one costs more than it saves
_DISTANCE_DIGITS = 2
_SCENE_DIGITS = 0.3  # a factor of 2 in the distance
_SHOWN_DIGITS = 10  # of a point of the spectrum


@dataclass(frozen=True)
class Nearness:
    """`lam`, its `distance` to the spectrum or a bound below that, and the `nearest` point if that was found.

    `edge` is that of the essential spectrum, if the nearest point lies in it.
    """

    lam: Any  # a contrast, or those of a scene
    distance: float
    nearest: float | None = None
    edge: float | None = None

    @property
    def digits(self) -> float:
        """By how many a solve magnifies its errors."""
        return -math.log10(min(2 * self.distance, 1))

    @property
    def section_digits(self) -> float:
        """The same for the inverse in the factorization, which is of 4(λ − μ)(λ + μ)."""
        return self.digits - math.log10(min(2 * abs(self.lam), 1))

    @property
    def damped(self) -> Any:
        """A λ close by that float64 can solve for, to measure the rate of convergence."""
        if self.distance >= _PLAIN_LOSS or isinstance(self.lam, tuple):  # the curves of a scene have their own pilots
            return self.lam
        return ComplexFraction(Fraction(self.lam.real), Fraction(_PLAIN_LOSS))

    def resolve(
        self, ar: Arithmetic, curve: Curve | Scene, job: Callable[[Any], T], goal: float, **options: Any
    ) -> Resolved[T]:
        """`resolve`, at this distance from the spectrum. The working precision needs twice its `digits` to spare."""
        options["lost"] = options.get("lost", 0) + self.digits
        solved = resolve(ar, curve, job, goal + self.digits, **options)
        return replace(solved, quadrature=solved.quadrature + self.digits, unseen=solved.unseen + self.digits)

    @property
    def refusal(self) -> str | None:
        if self.nearest is None or self.distance >= limits.NEAREST_RESONANCE:
            return None
        point = f"λ = {_shown(self.nearest)} (σ = {_shown(sigma_of(self.nearest))})"
        if self.edge is None:
            place = "the spectrum of the Neumann–Poincaré operator"
        else:
            ends = " to ".join(_shown(sigma_of(t)) for t in (self.edge, -self.edge))
            place = f"a corner's essential spectrum, |λ| ≤ {_shown(self.edge)} or σ from {ends}"
        return (
            f"the contrast lies on {place}, or within {limits.NEAREST_RESONANCE:g} of it in λ: the nearest point is "
            f"{point}. There is no solution on the spectrum; add a loss, such as 0.01i, to σ"
        )


def _loss(lam: Contrast) -> float:
    return abs(float(lam.imag))


def _shown(x: float) -> str:
    return f"{round(x, _SHOWN_DIGITS) + 0.0:.{_SHOWN_DIGITS}g}"


def off_spectrum(shape: Any, lam: Any, method: str = "boundary") -> Nearness:
    if isinstance(shape, Scene):
        return Nearness(lam, _scene_distance(shape, lam) if shape.is_plasmonic else 0.5)
    (found,) = nearness(shape, [lam], method)
    if found.refusal:
        raise InputError(found.refusal)
    return found


def _scene_distance(scene: Scene, lams: Contrasts) -> float:
    """How far all the λ may move together before the equation is singular. For equal λ, that is the same distance."""
    distance = 0.5
    for face in scene.interfaces:
        edge, value = max((essential_edge(corner.angle) for corner in face.curve.corners), default=0), complex(face.lam)
        point = min(max(value.real, -edge), edge)
        own = Nearness(face.lam, abs(value - point), point, edge or None)
        if own.refusal:
            raise InputError(f"inclusion {face.number}, against its surroundings: {own.refusal}")
        distance = min(distance, own.distance)

    def job(system: System) -> Values:
        found = np.clip([least_magnitude(system, lams)], limits.NEAREST_RESONANCE / 2, distance)
        return Values(DOUBLE, found, np.log10(found))

    with np.errstate(all="ignore"):
        solved = resolve(DOUBLE, scene, job, _SCENE_DIGITS, degree=8, amplification=4, pointwise=True)
    found = float(min(solved.fine.values[0], solved.coarse.values[0]))
    if found < limits.NEAREST_RESONANCE:
        raise InputError(
            f"these inclusions resonate: their contrasts lie on the spectrum, or within {limits.NEAREST_RESONANCE:g} "
            "of it in λ. There is no solution on the spectrum; add a loss, such as 0.01i, to σ"
        )
    return found


def nearness(shape: Shape, lams: Sequence[Contrast], method: str) -> list[Nearness]:
    close = [lam for lam in lams if is_plasmonic(lam) and _loss(lam) < _PLAIN_LOSS]
    if not close:
        found = []
    elif isinstance(shape, Curve) and shape.corners:
        found = [_with_corners(shape, lam, method) for lam in close]
    else:
        found = _smooth(shape, close, method)
    known = dict(zip(close, found, strict=True))
    return [known.get(lam) or Nearness(lam, _loss(lam) if is_plasmonic(lam) else 0.5) for lam in lams]


@dataclass(frozen=True)
class _Nearest:
    """The point of a discrete spectrum that is nearest to each λ. 0 belongs to every spectrum."""

    points: Array
    gaps: Array

    @classmethod
    def among(cls, eigenvalues: Array, lams: Array) -> "_Nearest":
        candidates = np.append(0, eigenvalues.real)
        points = candidates[np.abs(lams[:, None] - candidates).argmin(axis=1)]
        return cls(points, np.abs(lams - points))

    def errors(self, other: "_Nearest") -> Array:
        return np.abs(self.gaps - other.gaps) / np.maximum(self.gaps, limits.NEAREST_RESONANCE)

    def distance(self, other: "_Nearest") -> float:
        return float(DOUBLE.log10_abs(self.errors(other).max()))


def _smooth(shape: Shape, lams: list[Contrast], method: str) -> list[Nearness]:
    values = np.array([complex(lam) for lam in lams])
    sizes = np.abs(values)
    smallest = sizes[sizes >= limits.NEAREST_RESONANCE].min(initial=0.5)
    goal = _DISTANCE_DIGITS - math.log10(2 * smallest)  # a ripple of slope ε has eigenvalues of about ε

    def nearest(eigenvalues: Array) -> _Nearest:
        return _Nearest.among(eigenvalues, values)

    coarse, fine = _by_route(shape, nearest, goal, method)
    found = []
    for lam, point, gap, error in zip(lams, fine.points, fine.gaps, fine.errors(coarse), strict=True):
        if error < 10.0**-_DISTANCE_DIGITS:
            found.append(Nearness(lam, float(gap), float(point)))
        else:  # not resolved: count on the worst, and let the solve report what is left
            found.append(Nearness(lam, max(_loss(lam), limits.NEAREST_RESONANCE)))
    return found


def _by_route(shape: Shape, job: Callable[[Array], _Nearest], goal: float, method: str) -> tuple[_Nearest, _Nearest]:
    if method == "grunsky":
        found = settled_halves(shape, lambda halves: job(np.append(halves, -halves)), _DISTANCE_DIGITS, goal)
        return found.coarse, found.fine
    solved = resolve(
        DOUBLE,
        boundary_of(shape),
        lambda system: job(all_eigenvalues(system)),
        _DISTANCE_DIGITS,
        degree=8,
        amplification=goal - _DISTANCE_DIGITS,
        most=MOST_NODES,
        pointwise=True,
    )
    return solved.coarse, solved.fine


def _with_corners(curve: Curve, lam: Contrast, method: str) -> Nearness:
    """Beyond the essential spectrum there may be eigenvalues too. Sections do not reach this far."""
    edge, value = max(essential_edge(corner.angle) for corner in curve.corners), complex(lam)
    point = min(max(value.real, -edge), edge)
    essential = Nearness(lam, abs(value - point), point, edge or None)
    if abs(value.real) <= edge + limits.NEAREST_RESONANCE or method == "grunsky":
        return essential
    eigenvalue = pole_near(curve, Fraction(lam.real), edge)
    if eigenvalue is None or abs(value - eigenvalue) > essential.distance:
        return essential
    return Nearness(lam, abs(value - eigenvalue), eigenvalue)
