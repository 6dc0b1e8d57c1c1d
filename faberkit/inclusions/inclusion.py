"""An inclusion, as both routes see it. This is the `x` of a numerical check."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, wraps
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.factorization import Sections
from faberkit.algebra.modified import modified_gpts, n_half
from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.boundary.conformal import boundary_correspondence
from faberkit.boundary.fields import Field
from faberkit.boundary.modes import modes
from faberkit.boundary.resolution import Resolved
from faberkit.boundary.tensors import contracted_gpts, multi_indices, real_gpts
from faberkit.errors import InputError
from faberkit.forward.maps import NumericMap
from faberkit.forward.section_limits import SMALL_BLOCK, Limit, SectionLimits
from faberkit.forward.tensors import at_capacity, unit_fpts
from faberkit.inclusions import perturbing
from faberkit.inclusions.context import Tools
from faberkit.inclusions.solves import PILOT_ORDER, PLANE, Solves
from faberkit.judging.run import DATA, EXTRAPOLATION, QUADRATURE, ROUNDING, TRUNCATION, Rerun, Run
from faberkit.shapes.contrast import read_any_contrast, read_contrast
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.reading import Shape, read_shape
from faberkit.tensors.pair import Pair, binomial_matrix
from faberkit.usage import BOUNDARY, MAP

_LARGEST_LIMIT = 24  # the order of a block whose limit is taken: a user's tensors may be far longer


class Context(Tools):
    """The argument of a check that takes no shape.

    `ar` is the arithmetic, `digits` the aim, `engine` the one to pass to public calls, and `rng` a seeded generator.
    """

    def inclusion(self, shape: Any, lam: Any) -> "Inclusion":
        """A shape and a contrast, whose errors are measured with the rest."""
        solves = Solves(self._run, read_shape(shape))
        if solves.view != PLANE:
            self._run.notes["the shape was centred and scaled to capacity 1 first, which changes no statement"] = None
        return Inclusion(self._run, self._rerun, solves, read_contrast(lam), self._run.order)


def _account(limit: Limit) -> str:
    def digits(error: float) -> int:
        return math.floor(np.clip(-error, 0, limits.DIGITS))

    order, small = len(limit.errors), limit.errors[:SMALL_BLOCK][-1]
    text = f"on the leading {order}×{order}, a section of size {limit.size} has "
    text += f"{digits(max(limit.history[-1][1], limit.error))} digits, and their limit {digits(limit.error)}"
    if digits(small) > digits(limit.error):
        text += f" ({digits(small)} on {SMALL_BLOCK}×{SMALL_BLOCK})"
    return f"{text}, with {limit.removed} terms of the error removed"


def _gauge(whole: Callable[[Any, Array], Array]) -> Callable[[Any, Array], Array]:
    """As a relation's scale, a gauge measures all that both sides have. Called, it gives the block of size `order`."""

    @wraps(whole)
    def leading(self: "Inclusion", difference: Array) -> Array:
        n = self.order
        return whole(self, difference[: n + 1] if difference.ndim == 1 else difference[:n, :n])

    leading.whole = whole  # type: ignore[attr-defined]
    return leading


class Inclusion(Context):
    """Matrices are indexed from 0, and have `@`, `.T`, `.conj()`, `.inv()`, `.I` and `.section(n)`.

    From the boundary solver: `N1`, `N2`, `F1`, `F2` of size `order`; `H`, `modified` and `boundary_sections` of
    size `size`; the discrete operator `system`. From the exterior map: `gamma`, `a`, `leading` and `sections`.
    """

    from_solver = True  # a user's tensors are not

    def __init__(self, run: Run, rerun: Rerun, solves: Solves, contrast: Fraction, order: int) -> None:
        super().__init__(run, rerun)
        self._solves, self.contrast, self.order = solves, contrast, order

    @classmethod
    def of(cls, run: Run, shadow: Rerun, shape: Any, lam: Any) -> "Inclusion":
        return Context(run, shadow).inclusion(shape, lam)

    def beside(self, shape: Any = None, lam: Any = None, order: int | None = None) -> "Inclusion":
        """Another shape, contrast or order, in the same coordinates."""
        solves = self._solves if shape is None else Solves(self._run, read_shape(shape), self._solves.view)
        contrast = self.contrast if lam is None else read_contrast(lam)
        return Inclusion(self._run, self._rerun, solves, contrast, order or self.order)

    @property
    def lam(self) -> Scalar:
        return self.ar(self.contrast)

    @property
    def shape(self) -> Shape:
        return self._solves.shape

    @property
    def curve(self) -> Curve:
        return self._solves.curve

    @property
    def frame(self) -> Frame:
        """The point z of `system` or of `curve` lies at centre + scale·z."""
        return perturbing.frame(self._solves.frame) if self._rerun.route == BOUNDARY else self._solves.frame

    def _keep(self, name: Any, make: Any, *depends_on: str) -> Any:
        """Shared with the other claims, and with the reruns that do not change it."""
        rerun = self._rerun if self._rerun.source in depends_on else Rerun(route=self._rerun.route)
        return self._run.keep((self.from_solver, self.shape, self.frame, self.contrast, self.order, name, rerun), make)

    def _touch_grid(self, solved: Resolved[Any]) -> None:
        # Two grids can agree on a shape that neither resolves. The solver knows what they miss, and when it fell short.
        self._run.touch(QUADRATURE, solved.quadrature if solved.quadrature > -self._solves.goal else solved.unseen)

    # The exterior map.

    def _read_map(self, psi: NumericMap) -> NumericMap:
        self._run.routes.add(MAP)
        return perturbing.exterior_map(psi) if self._rerun.route == MAP else psi

    def _faber_map(self, order: int) -> NumericMap:
        """The map whose Faber polynomials the FPTs of this order are for."""
        return self._read_map(self._solves.maps(2 * order)[0])

    def exterior_map(self, count: int) -> NumericMap:
        """γ and a₀, …, a_(count − 1). A curve's come from its equilibrium charge, and from no tensor."""
        fine, coarse, solved = self._solves.maps(count)
        if solved:
            self._touch_grid(solved)
        psi = self._read_map(coarse if self._rerun.source == QUADRATURE else fine)
        gamma, a0 = self.rounded(self.ar.array([psi.gamma, psi.a0]))
        unit = self.rounded(psi.unit, None if coarse is fine else 0)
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

    def _sizes(self) -> tuple[int, int]:
        shorter, size = self._solves.sections.sizes
        return shorter + self.order - PILOT_ORDER, size + self.order - PILOT_ORDER

    @property
    def size(self) -> int:
        """The size of a section: as long as the digits need and the budget allows, and shorter in a rerun."""
        # A shorter section misses the same late coefficients of the map. Row m feels them up to m² times.
        self._run.touch(TRUNCATION, self._solves.sections.unseen + 2 * math.log10(self.order / PILOT_ORDER))
        return self._size_in_rerun(*self._sizes(), least=self.order)

    def _size_in_rerun(self, shorter: int, size: int, least: int) -> int:
        sizes = (size, shorter, *(n for n in (5 * size // 8, 3 * size // 8, size // 4) if least <= n < shorter))
        self._run.touch(TRUNCATION)
        self._run.sizes = self._run.sizes or sizes
        return sizes[min(self._rerun.step, len(sizes) - 1)] if self._rerun.source == TRUNCATION else size

    @property
    def effort(self) -> float:
        """The factor by which the budget lengthens a section, for a check that chooses its own."""
        return self._run.plan.effort

    @property
    def section_digits(self) -> float:
        """How many digits the leading FPTs have from such a section."""
        return -self._solves.sections.error

    @cached_property
    def long_map(self) -> NumericMap:
        """The map, with the 2·size coefficients that a section needs."""
        psi = self.exterior_map(2 * self._sizes()[1])
        return replace(psi, unit=psi.unit[: 2 * self.size])

    @cached_property
    def sections(self) -> Sections:
        """The same matrices as `leading`, of size `size`."""
        size, psi = self.size, self.long_map
        changes = (ROUNDING, QUADRATURE) if isinstance(self.shape, Curve) else (ROUNDING,)
        return self._keep(("sections", size), lambda: Sections(self.ar, psi.a, psi.gamma, size), *changes)

    def section_and_rest(self) -> tuple[Matrix, Pair]:
        """A section of G, and what it leaves out of the leading blocks of GB and B, where B is the common factor.

        The rest is extrapolated from longer sections. It is zero on a shape where a short section reaches the aim.
        """
        if not self._solves.needs_limit:
            return self.sections.G, Pair(*(Matrix(self.ar, self.ar.zeros(self.order, self.order)) for _ in range(2)))
        if self.order > SMALL_BLOCK:
            self._solves.centre()
        order = min(self.order, _LARGEST_LIMIT)
        first, second = self._rest(self._solves.limit(SectionLimits.factor, order, self.contrast), MAP)
        return self.leading.G.section(order), Pair(first / (4 * self.lam**2), second / (4 * self.lam**2))

    def _rest(self, limit: Limit, route: str) -> Pair:
        """A rerun moves each entry by its error, or scales them all to see what depends on their route."""
        run = self._run
        run.routes.add(route)
        if limit.size:
            run.touch(EXTRAPOLATION)
            run.history = run.history or limit.history
            run.notes[_account(limit)] = None
        if self._rerun.source == EXTRAPOLATION:
            return limit.moved(self._rerun.step)
        return perturbing.answer(limit.rest) if self._rerun.route == route else limit.rest

    # The boundary route.

    def _grid(self, order: int) -> Any:
        self._run.routes.add(BOUNDARY)
        solved = self._solves.grids(order, self.contrast)
        self._touch_grid(solved)
        return solved.coarse if self._rerun.source == QUADRATURE else solved.fine

    @property
    def _solver_contrast(self) -> Fraction:
        return perturbing.contrast(self.contrast) if self._rerun.route == BOUNDARY else self.contrast

    @property
    def _system(self) -> Any:
        return self._grid(self.order).system

    @property
    def system(self) -> Any:
        """The Nyström system, in the curve's own frame, on enough nodes for polynomials of degree `order`."""
        self._run.untraced.add(BOUNDARY)  # the check may solve with it as it likes
        return self._system

    @property
    def z(self) -> Array:
        """Its nodes, in the plane."""
        return self.frame.to_plane(self.ar, self._system.z)

    @property
    def dz(self) -> Array:
        return self._system.dz * self.ar(self.frame.scale)

    def field(self, derivative: Array) -> Field:
        """The response to the background Re h, from h′ at the nodes `z`."""
        return Field(self._system, derivative * self.ar(self.frame.scale), self._solver_contrast)

    @cached_property
    def w(self) -> Array:
        """Ψ⁻¹ at the nodes, from the equilibrium charge and not from the map."""
        system = self._system
        gamma, phase = self._keep("w", lambda: boundary_correspondence(system), QUADRATURE)
        return self.rounded(phase * (gamma * self.ar(self.frame.scale)))

    @property
    def dtheta(self) -> Array:
        """The steps of arg w."""
        return self._system.equilibrium * (2 * self.pi)

    def neumann_poincare(self, charges: Array) -> Array:
        """K*, on columns of charges φ dσ at the nodes."""
        # No shift or scaling changes K*. But λ − K* at the perturbed contrast is a multiple of that with this K*.
        return self._system.neumann_poincare(charges) * self.ar(self.contrast / self._solver_contrast)

    def charges(self, flux: Array) -> Array:
        """(λ − K*)⁻¹, on columns of charges that add up to zero."""
        return self._system.charges(flux, self._solver_contrast)

    def moments(self, charges: Array, values: Array) -> Matrix:
        """∫ f φ dσ, with a row for each column φ dσ of `charges`, and a column for each column f of `values`."""
        ar = self.ar
        bound = ar.log10_abs(ar.abs(charges).sum(axis=0))[:, None] + ar.log10_abs(values).max(axis=0)
        return Matrix(ar, self.rounded(ar.dot(charges.T, values), bound))

    def in_frame(self, points: Array) -> Array:
        """Points of the plane, as `system` and a field take them."""
        return self.frame.from_plane(self.ar, points)

    def real_gpts(self, degree: int) -> dict[tuple[tuple[int, int], tuple[int, int]], Scalar]:
        """M_αβ, for 1 ≤ |α|, |β| ≤ degree."""
        system, lam, indices = self._system, self._solver_contrast, list(enumerate(multi_indices(degree)))
        M = self._keep(("M", degree), lambda: real_gpts(system, self.z, self.dz, degree, lam)[0], QUADRATURE)
        M = self.ar.real(self.rounded(M))
        return {(alpha, beta): M[j, k] for j, alpha in indices for k, beta in indices}

    def _rounded_pair(self, pair: Pair) -> Pair:
        if self._rerun.route == BOUNDARY and perturbing.is_round(self._grid(self.order).result, self.contrast):
            pair = perturbing.stretched(pair, self._solver_contrast)
        return Pair(*(Matrix(self.ar, self.rounded(part.entries, pair.log_scale())) for part in pair))

    @cached_property
    def gpts(self) -> Pair:
        ar, frame, system, lam = self.ar, self.frame, self._system, self._solver_contrast
        centred = self._keep("gpts", lambda: contracted_gpts(system, self.order, lam), QUADRATURE)
        return self._rounded_pair(centred.in_basis(binomial_matrix(ar, frame.centre(ar), ar(frame.scale), self.order)))

    def gpts_at(self, lam: Any) -> tuple[Matrix, Matrix, Matrix]:
        """N⁽¹⁾, N⁽²⁾ and N⁽³⁾ at a complex λ, on the same grid."""
        ar, frame, system, exact = self.ar, self.frame, self._system, read_any_contrast(lam)
        if not exact.imag:
            raise InputError(f"gpts_at takes a complex λ, not {exact}: for a real one use beside")
        own = perturbing.contrast(exact) if self._rerun.route == BOUNDARY else exact
        centred = self._keep(("gpts", exact), lambda: contracted_gpts(system, self.order, own), QUADRATURE)
        N = centred.in_basis(binomial_matrix(ar, frame.centre(ar), ar(frame.scale), self.order))
        first, second, third = (Matrix(ar, self.rounded(part.entries, N.log_scale())) for part in N.tensors)
        return first, second, third

    def modes(self, count: int) -> tuple[Array, Array]:
        """On a smooth curve: the outermost eigenvalues of K*, a row for each sign; and rows W_xx, W_xy, W_yy."""
        system = self._system
        found = self._keep(("modes", count), lambda: modes(system, count), QUADRATURE)
        values, residues = (self.rounded(part, 0) for part in (found.values, found.residues))
        if self._rerun.route == BOUNDARY:  # the operator times a factor near 1
            values, residues = (perturbing.answer(Matrix(self.ar, part)).entries for part in (values, residues))
        return values, residues

    def _unit_fpts(self, order: int, size: int) -> Pair:
        """The leading block of this size, from the grid that resolves this order."""
        grid, psi, lam = self._grid(order), self._faber_map(order).in_frame(self.frame), self._solver_contrast
        if not self._rerun.route:
            return grid.result.section(size)
        return self._keep(("fpts", order, size), lambda: unit_fpts(grid.system, psi, size, lam))

    def _fpts(self, order: int, size: int) -> Pair:
        return self._rounded_pair(at_capacity(self._unit_fpts(order, size), self._faber_map(order).gamma))

    def unit_fpts(self, order: int) -> Pair:
        """The FPTs of the same shape at capacity 1, which no order makes overflow."""
        return self._rounded_pair(self._unit_fpts(order, order))

    @cached_property
    def fpts(self) -> Pair:
        return self._fpts(self.order, self.order)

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
        return self._fpts(self._sizes()[1], self.size)

    @cached_property
    def H(self) -> Matrix:
        """N^(1/2) in the Faber basis: F⁽¹⁾ (F⁽²⁾)⁻¹."""
        return n_half(*self.boundary_sections)

    @cached_property
    def modified(self) -> Pair:
        """The leading blocks of Ñ⁽¹⁾ and Ñ⁽²⁾, from sections of the GPTs; or their limit, where those converge slowly.

        Any basis of rising degrees gives the same. The Faber basis only keeps the sections well conditioned.
        """
        if self.from_solver and self._solves.needs_limit:
            return self._modified_limit()
        F1, F2 = self.boundary_sections
        T = self._keep(("modified", len(F1)), lambda: modified_gpts(F1, F2, self.lam), ROUNDING, QUADRATURE, DATA)
        order = min(self.order, len(F1))
        return T.section(order).in_basis(self._faber_basis(order).inv())

    def _modified_limit(self) -> Pair:
        """(30) on the section of size `order`, and the rest."""
        order, psi = self.order, self._faber_map(self.order)
        T, roots = modified_gpts(*self.unit_fpts(order), self.lam), Sections(self.ar, psi.unit, self.ar(1), order).D
        rest = self._rest(self._solves.limit(SectionLimits.modified, order, self.contrast), BOUNDARY).in_basis(roots)
        T = Pair(T.first + rest.first * (self.pi / self.lam**2), T.second + rest.second * (2 * self.pi / self.lam))
        return at_capacity(T, psi.gamma).in_basis(faber_matrix(self.ar, psi.a, order).inv())

    def _faber_basis(self, order: int) -> Matrix:
        """The very polynomials that `boundary_sections` used."""
        return faber_matrix(self.ar, self._faber_map(self._sizes()[1]).a, order)

    # Gauges: a difference in the Faber basis at capacity 1, with each tensor on its own scale.

    def _units(self, size: int) -> Sections:
        """P and D, of this size at least."""
        if size <= self.order:
            return self.leading
        has_long_map = self._run.sizes and size <= self._sizes()[1]
        psi = self._solves.maps(2 * (self._sizes()[1] if has_long_map else size))[0]
        return self._keep(("units", size), lambda: Sections(self.ar, psi.a, psi.gamma, size))

    def _between(self, left: Matrix, difference: Array, right: Matrix) -> Array:
        rows, columns = difference.shape[0], difference.shape[1]
        return (left.section(rows) @ Matrix(self.ar, difference) @ right.section(columns).T).entries

    def _unscaled(self, difference: Array) -> Array:
        D = self._units(max(difference.shape)).D.entries.diagonal()
        return difference / D[: difference.shape[0], None] / D[: difference.shape[1]]

    @_gauge
    def as_F1(self, difference: Array) -> Array:
        return self._unscaled(difference) * (self.lam**2 / self.pi)

    @_gauge
    def as_F2(self, difference: Array) -> Array:
        return self._unscaled(difference) * (self.lam / (2 * self.pi))

    @_gauge
    def as_N1(self, difference: Array) -> Array:
        P = self._units(max(difference.shape)).P
        return self._unscaled(self._between(P, difference, P)) * (self.lam**2 / self.pi)

    @_gauge
    def as_N2(self, difference: Array) -> Array:
        P = self._units(max(difference.shape)).P
        return self._unscaled(self._between(P.conj(), difference, P)) * (self.lam / (2 * self.pi))

    @_gauge
    def as_G(self, difference: Array) -> Array:
        return difference[:, :]

    @_gauge
    def as_map(self, difference: Array) -> Array:
        """For a₀, a₁, …"""
        return difference / self.ar.powers(self.gamma, len(difference) + 1)[1:]
