"""The boundary integral equation on a given grid, and on grids that are moved from it."""

from fractions import Fraction
from typing import Any

from faberkit.arithmetic import Arithmetic, Array, Scalar
from faberkit.boundary.conformal import exterior_map
from faberkit.boundary.fields import Field
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.tensors import tensors
from faberkit.forward.maps import NumericMap
from faberkit.shapes.arc import Frame
from faberkit.shapes.expression import Jet
from faberkit.tensors.pair import Pair


class _Deformed:
    """The curve z + g|z′|ν, at the nodes of `system`. The factor |z′| spares a square root."""

    def __init__(self, system: Nystrom, g: Array) -> None:
        self.system, self.g = system, g

    def sample(self, ar: Arithmetic, n: int) -> Jet:
        jet = self.system.jet
        shift = jet.first * self.g * -ar.i
        first = self.system.differential(shift) * (n / (2 * ar.pi))
        second = self.system.differential(first) * (n / (2 * ar.pi))
        return Jet(jet.value + shift, jet.first + first, jet.second + second).map(ar.settle)


class Solver:
    """Solves on a Nyström system, such as `x.system`, at the contrast `lam`. Points are in the curve's frame."""

    def __init__(self, system: Any, lam: Fraction) -> None:
        self._system, self._lam = system, lam

    @property
    def z(self) -> Array:
        """The nodes."""
        return self._system.z

    def deformed(self, g: Array) -> "Solver":
        """On the smooth curve moved by g|z′| along its outward normal, with g given at the nodes."""
        curve: Any = _Deformed(self._system, g)
        return Solver(Nystrom(curve, self._system.ar, self._system.n), self._lam)

    def field(self, derivative: Array) -> Field:
        """The response to the background Re h, from h′ at the nodes: its `charges`, and its `traces` on both sides."""
        return Field(self._system, derivative, self._lam)

    def tensors(self, values: Array, derivatives: Array) -> Pair:
        """The two tensors of any polynomials, with a column of values and one of derivatives for each."""
        return tensors(self._system, values, derivatives, self._lam)

    def exterior_map(self, count: int, frame: Frame) -> tuple[Scalar, Array]:
        """γ and the first `count` of a₀, a₁, …, from the equilibrium charge. `frame` places the curve in the plane."""
        psi = NumericMap.of_solve(exterior_map(self._system, count), frame)
        return psi.gamma, psi.a
