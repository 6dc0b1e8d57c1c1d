"""The equation t = f(t) and the formulas (35), for all the data in a pair of ball matrices at once.

f is real for any GPTs. The balls also hold matrices that lack the symmetries, so its real part is taken.
docs/bounds.md derives the interval Newton step.
"""

from contextlib import suppress
from typing import Any

from faberkit.algebra.modified import modified_gpts, modifier, n_half
from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.errors import NoAnswer
from faberkit.inverse.direct.equation import orthonormal_basis
from faberkit.inverse.direct.formulas import constraint, map_coefficients
from faberkit.tensors.pair import Pair, binomial_matrix

# These steer the search. No enclosure depends on them.
_NEWTON_STEPS = 20
_INFLATIONS = 8
_TRIAL_WIDTH = 1.375  # of a bracket, in Newton steps: empirical, as in any ε-inflation
_NEEDED_WIDTH = 1.125  # more than 1, for room to round the bracket inwards
_BRACKETS = (1, 2, 3, 4, 6, 9, 15, 30)  # relative half-widths to try, in digits


class BallEquation:
    """Raises NoAnswer, or ZeroDivisionError, where the balls are too wide for what is asked."""

    def __init__(self, data: Pair) -> None:
        self.ring: Any = data.second.ring
        ring, order = self.ring, len(data.second)
        # Any exact triangular basis is rigorous. One in which N2 is nearly ±I also keeps the balls small.
        Q = orthonormal_basis(Matrix(ring.rounded, ring.midpoint(data.second.entries)))
        if len(Q) < order:
            raise NoAnswer(f"N2 is not definite at order {len(Q) + 1}")
        self.Q = Matrix(ring, ring.midpoint(Q.entries))
        self.data = data.in_basis(self.Q)
        self.H = n_half(*self.data)
        self.centre = ring.midpoint(data.second[0, 1] / (2 * data.second[0, 0])) if order > 1 else ring(0)

    def gap(self, t: Scalar) -> Scalar:
        """f(t) − t."""
        return self.ring.real(self._unit * constraint(modifier(self.H, t) @ self.data.second) - t)

    def slope(self, t: Scalar) -> Scalar:
        """f′(t) − 1."""
        X, M, N2 = self.H.conj() @ self.H, modifier(self.H, t), self.data.second
        T, dT = M @ N2, M @ X @ (X.I - 4 * t**2 * X).inv() @ N2 * (8 * t)
        d_det = dT[0, 0] * T[1, 1] + T[0, 0] * dT[1, 1] - dT[0, 1] * T[1, 0] - T[0, 1] * dT[1, 0]
        derivative = self.ring.pi * d_det / T[0, 0] ** 3 - 3 * constraint(T) * dT[0, 0] / T[0, 0]
        return self.ring.real(self._unit * derivative - 1)

    @property
    def _unit(self) -> Scalar:
        """What the change of basis took out of f."""
        first, second = (q * self.ring.conj(q) for q in self.Q.entries.diagonal()[:2])
        return first**2 / second

    def _around(self, t: Scalar, radius: Any) -> Scalar:
        return self.ring.real(self.ring.widened(t, self.ring(radius)))

    def root(self, guess: Scalar) -> tuple[Scalar, Scalar]:
        """Two real balls. For each choice of the data, the second holds exactly one root, and it is in the first."""
        ring, t = self.ring, self.ring.real(self.ring.midpoint(guess))
        for _ in range(_NEWTON_STEPS):
            gap = self.gap(t)
            step = gap / self.slope(t)
            if not ring.less(0, ring.at_least(step)):  # t is as good as the data
                break
            t = ring.real(ring.midpoint(t - step))
        else:
            gap = self.gap(t)
        for _ in range(_INFLATIONS):
            if not ring.less(ring.at_most(step), ring.at_least(t)):
                break
            bracket = self._around(t, ring.at_most(step) * _TRIAL_WIDTH + ring.at_most(t) / 10 ** (ring.digits - 2))
            step = gap / self.slope(bracket)
            if ring.holds(bracket, t - step * _NEEDED_WIDTH):
                return t - step, bracket
        raise NoAnswer("they leave too much room to show that f(t) − t crosses zero once near the root")

    def widest(self, bracket: Scalar) -> Scalar:
        """A wider bracket with no other root, since f(t) − t is monotone in it."""
        ring, t = self.ring, self.ring.midpoint(bracket)
        for digits in _BRACKETS:
            trial = self._around(t, t / 10**digits)
            if not ring.holds(trial, bracket):
                break
            with suppress(ZeroDivisionError):  # too near a pole
                if ring.less(0, ring.at_least(self.slope(trial))):
                    return trial
        return bracket

    def modified(self, lam: Scalar, centre: Scalar) -> Pair:
        """Ñ⁽¹⁾ and Ñ⁽²⁾, about a point of the data's plane."""
        back = binomial_matrix(self.ring, -centre, self.ring(1), len(self.Q)) @ self.Q.inv()
        return modified_gpts(*self.data, lam).in_basis(back)

    def map(self, lam: Scalar) -> tuple[Scalar, Array]:
        """γ and a₀, …, a_N. The formulas cancel least about the shape's own centre, and only a₀ moves with it."""
        ring = self.ring
        gamma_squared, a = map_coefficients(self.modified(lam, self.centre), lam)
        if not ring.less(0, gamma_squared):
            raise NoAnswer("γ² cannot be shown to be positive")
        if not all(ring.less(size, float("inf")) for size in ring.at_most(a)):
            raise ZeroDivisionError
        a[0] += self.centre
        return ring.sqrt(ring.real(gamma_squared)), a
