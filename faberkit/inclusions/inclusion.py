"""An inclusion, as both routes see it. This is the `x` of a numerical check."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.factorization import Sections
from faberkit.algebra.modified import modified_gpts, n_half
from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.boundary.fields import Field
from faberkit.boundary.tensors import contracted_gpts, multi_indices, real_gpts
from faberkit.forward.maps import NumericMap
from faberkit.forward.tensors import at_capacity
from faberkit.inclusions.solves import BLOCK, PLANE, Specimen
from faberkit.judging.run import DATA, QUADRATURE, ROUNDING, TRUNCATION, Bench, Run, Shadow
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.reading import Shape, read_shape
from faberkit.tensors.pair import Pair, binomial_matrix


class Inclusion(Bench):
    """Matrices are indexed from 0, and have `@`, `.T`, `.conj()`, `.inv()`, `.I` and `.section(n)`.

    From the boundary solver: `N1`, `N2`, `F1`, `F2` of size `order`; `H`, `modified` and `boundary_sections` of
    size `size`; the discrete operator `system`. From the exterior map: `gamma`, `a`, `leading` and `sections`.
    """

    from_solver = True  # a user's tensors are not

    def __init__(self, run: Run, shadow: Shadow, specimen: Specimen, contrast: Fraction, order: int = BLOCK) -> None:
        super().__init__(run, shadow)
        self._specimen, self.contrast, self.order = specimen, contrast, order

    @classmethod
    def of(cls, run: Run, shadow: Shadow, shape: Any, lam: Any) -> "Inclusion":
        specimen = Specimen(run, read_shape(shape))
        if specimen.view != PLANE:
            run.notes["the shape was centred and scaled to capacity 1 first, which changes no statement"] = None
        return cls(run, shadow, specimen, read_contrast(lam))

    def beside(self, shape: Any = None, lam: Any = None, order: int | None = None) -> "Inclusion":
        """Another shape, contrast or order, in the same coordinates."""
        specimen = self._specimen if shape is None else Specimen(self._run, read_shape(shape), self._specimen.view)
        contrast = self.contrast if lam is None else read_contrast(lam)
        return Inclusion(self._run, self._shadow, specimen, contrast, order or self.order)

    @property
    def lam(self) -> Scalar:
        return self.ar(self.contrast)

    @property
    def shape(self) -> Shape:
        return self._specimen.shape

    @property
    def curve(self) -> Curve:
        return self._specimen.curve

    @property
    def frame(self) -> Frame:
        """The point z of `system` or of `curve` lies at centre + scale·z."""
        return self._specimen.frame

    def _keep(self, name: Any, make: Any, *depends_on: str) -> Any:
        """Shared with the other claims, and with the shadows that do not change it."""
        shadow = self._shadow if self._shadow.source in depends_on else None
        return self._run.keep((self.from_solver, self.shape, self.frame, self.contrast, name, shadow), make)

    def _touch_grid(self, error: float) -> None:
        # Two grids can agree on a shape that neither resolves. The solver knows when it fell short.
        self._run.touch(QUADRATURE, error if error > -self._specimen.goal else -math.inf)

    # The exterior map.

    def exterior_map(self, count: int) -> NumericMap:
        """γ and a₀, …, a_(count − 1). A curve's come from its equilibrium charge, and from no tensor."""
        fine, coarse, error = self._specimen.maps(count)
        if coarse is not fine:
            self._touch_grid(error)
        psi = coarse if self._shadow.source == QUADRATURE else fine
        gamma, a0 = self.shaken(self.ar.array([psi.gamma, psi.a0]))
        unit = self.shaken(psi.unit, None if coarse is fine else 0)
        unit[0] = self.ar(0)
        return replace(psi, gamma=self.ar.real(gamma), a0=a0, unit=unit)

    @cached_property
    def psi(self) -> NumericMap:
        return self.exterior_map(2 * self.order)

    @property
    def gamma(self) -> Scalar:
        return self.psi.gamma

    @property
    def a(self) -> Array:
        """a₀, …, a_(2·order − 1)."""
        return self.psi.a

    @cached_property
    def leading(self) -> Sections:
        """P, C, G, D, N and γ^N, of size `order`."""
        return Sections(self.ar, self.a, self.gamma, self.order)

    def _ladder(self) -> tuple[int, int]:
        shorter, size = self._specimen.sections.sizes
        return shorter + self.order - BLOCK, size + self.order - BLOCK

    @property
    def size(self) -> int:
        """The size of a section: as long as the digits need and the budget allows, and shorter in a shadow."""
        return self._rung(*self._ladder(), least=self.order)

    def _rung(self, shorter: int, size: int, least: int) -> int:
        sizes = (size, shorter, *(n for n in (5 * size // 8, 3 * size // 8, size // 4) if least <= n < shorter))
        self._run.touch(TRUNCATION)
        self._run.sizes = self._run.sizes or sizes
        return sizes[min(self._shadow.step, len(sizes) - 1)] if self._shadow.source == TRUNCATION else size

    @property
    def effort(self) -> float:
        """The factor by which the budget lengthens a section, for a check that chooses its own."""
        return self._run.plan.effort

    @property
    def section_digits(self) -> float:
        """How many digits the leading FPTs have from such a section."""
        return -self._specimen.sections.error

    @cached_property
    def long_map(self) -> NumericMap:
        """The map, with the 2·size coefficients that a section needs."""
        psi = self.exterior_map(2 * self._ladder()[1])
        return replace(psi, unit=psi.unit[: 2 * self.size])

    @cached_property
    def sections(self) -> Sections:
        """The same matrices as `leading`, of size `size`."""
        size, psi = self.size, self.long_map
        changes = (ROUNDING, QUADRATURE) if isinstance(self.shape, Curve) else (ROUNDING,)
        return self._keep(("sections", size, self.order), lambda: Sections(self.ar, psi.a, psi.gamma, size), *changes)

    # The boundary route.

    def _grid(self, order: int) -> Any:
        solved = self._specimen.grids(order, self.contrast)
        self._touch_grid(solved.quadrature)
        return solved.coarse if self._shadow.source == QUADRATURE else solved.fine

    @property
    def system(self) -> Any:
        """The Nyström system, in the curve's own frame, on enough nodes for polynomials of degree `order`."""
        return self._grid(self.order).system

    @property
    def z(self) -> Array:
        """Its nodes, in the plane."""
        return self.frame.to_plane(self.ar, self.system.z)

    @property
    def dz(self) -> Array:
        return self.system.dz * self.ar(self.frame.scale)

    def field(self, derivative: Array) -> Field:
        """The response to the background Re h, from h′ at the nodes `z`."""
        return Field(self.system, derivative * self.ar(self.frame.scale), self.contrast)

    def in_frame(self, points: Array) -> Array:
        """Points of the plane, as `system` and a field take them."""
        return self.frame.from_plane(self.ar, points)

    def real_gpts(self, degree: int) -> dict[tuple[tuple[int, int], tuple[int, int]], Scalar]:
        """M_αβ, for 1 ≤ |α|, |β| ≤ degree."""
        system, indices = self.system, list(enumerate(multi_indices(degree)))
        M = self._keep(("M", degree), lambda: real_gpts(system, self.z, self.dz, degree, self.contrast)[0], QUADRATURE)
        M = self.ar.real(self.shaken(M))
        return {(alpha, beta): M[j, k] for j, alpha in indices for k, beta in indices}

    def _shaken_pair(self, pair: Pair) -> Pair:
        return Pair(*(Matrix(self.ar, self.shaken(part.entries, pair.log_scale())) for part in pair))

    @cached_property
    def gpts(self) -> Pair:
        ar, frame, system = self.ar, self.frame, self.system
        centred = self._keep(
            ("gpts", self.order), lambda: contracted_gpts(system, self.order, self.contrast), QUADRATURE
        )
        return self._shaken_pair(centred.in_basis(binomial_matrix(ar, frame.centre(ar), ar(frame.scale), self.order)))

    def _fpts(self, order: int) -> Pair:
        return self._shaken_pair(at_capacity(self._grid(order).result, self._specimen.maps(2 * order)[0].gamma))

    def unit_fpts(self, order: int) -> Pair:
        """The FPTs of the same shape at capacity 1, which no order makes overflow."""
        return self._shaken_pair(self._grid(order).result)

    @cached_property
    def fpts(self) -> Pair:
        return self._fpts(self.order)

    @property
    def N1(self) -> Matrix:
        return self.gpts.first

    @property
    def N2(self) -> Matrix:
        return self.gpts.second

    @property
    def F1(self) -> Matrix:
        return self.fpts.first

    @property
    def F2(self) -> Matrix:
        return self.fpts.second

    @cached_property
    def boundary_sections(self) -> Pair:
        """F⁽¹⁾ and F⁽²⁾ of size `size`."""
        return self._fpts(self._ladder()[1]).section(self.size)

    @cached_property
    def H(self) -> Matrix:
        """N^(1/2) in the Faber basis: F⁽¹⁾ (F⁽²⁾)⁻¹."""
        return n_half(*self.boundary_sections)

    @cached_property
    def modified(self) -> Pair:
        """The leading blocks of Ñ⁽¹⁾ and Ñ⁽²⁾, from sections of the GPTs.

        Any basis of rising degrees gives the same. The Faber basis only keeps the sections well conditioned.
        """
        F1, F2 = self.boundary_sections
        T = self._keep(("modified", len(F1)), lambda: modified_gpts(F1, F2, self.lam), ROUNDING, QUADRATURE, DATA)
        order = min(self.order, len(F1))
        return T.section(order).in_basis(self._faber_basis(order).inv())

    def _faber_basis(self, order: int) -> Matrix:
        """The very polynomials that `boundary_sections` used."""
        return faber_matrix(self.ar, self._specimen.maps(2 * self._ladder()[1])[0].a, order)

    # Gauges: a difference in the Faber basis at capacity 1, with each tensor on its own scale.

    def _between(self, left: Matrix, difference: Array, right: Matrix, unit: Scalar) -> Array:
        n = min(len(difference), self.order)
        return (left.section(n) @ Matrix(self.ar, difference[:n, :n]) @ right.section(n).T).entries / unit

    def as_F1(self, difference: Array) -> Array:
        return self._between(self.leading.D.inv(), difference, self.leading.D.inv(), self.pi / self.lam**2)

    def as_F2(self, difference: Array) -> Array:
        return self._between(self.leading.D.inv(), difference, self.leading.D.inv(), 2 * self.pi / self.lam)

    def as_N1(self, difference: Array) -> Array:
        return self.as_F1(self._between(self.leading.P, difference, self.leading.P, 1))

    def as_N2(self, difference: Array) -> Array:
        return self.as_F2(self._between(self.leading.P.conj(), difference, self.leading.P, 1))

    def as_G(self, difference: Array) -> Array:
        return difference[: self.order, : self.order]

    def as_map(self, difference: Array) -> Array:
        """For a₀, a₁, …"""
        n = min(len(difference), self.order + 1)
        return difference[:n] / self.ar.powers(self.gamma, n + 1)[1:]
