"""The boundary equation on any number of curves, and its simplest case: one smooth curve, by the trapezoidal rule.

The unknowns are charges, φ dσ at each node. In them the operator needs no square root:

    (K* φ)_i dσ_i = Σ_j Im(dz_i / (z_i − z_j)) / 2π · φ_j dσ_j.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from faberkit import usage
from faberkit.arithmetic import Arithmetic, Array, Table
from faberkit.arithmetic.eigen import Operator
from faberkit.arithmetic.groups import Group
from faberkit.arithmetic.tables import Blocks, Powers, Solver
from faberkit.boundary.symmetry import holds
from faberkit.shapes.contrast import AnyContrast, Contrast
from faberkit.shapes.curve import Curve, Frame
from faberkit.shapes.symmetry import NO_SYMMETRY, Symmetry

if TYPE_CHECKING:
    from faberkit.arithmetic.split_tables import SplitTable


class System:
    """(λ − K*) φ = ∂H/∂ν at n nodes `z`, with steps `dz` = z′ dt. Columns are solved together.

    Its `parts` are its curves, whose nodes follow one another. Each is a system of one curve, and its own only part.
    """

    def __init__(self, ar: Arithmetic, z: Array, dz: Array) -> None:
        usage.note(usage.BOUNDARY)
        self.ar, self.n, self.z, self.dz = ar, len(z), z, dz
        self._solvers: dict[AnyContrast, Solver] = {}

    @property
    def parts(self) -> Sequence["Nystrom"]:
        raise NotImplementedError

    @property
    def frame(self) -> Frame:
        raise NotImplementedError

    @cached_property
    def _kernel(self) -> tuple[Table, Array]:
        """K*, as a table with a zero diagonal, and that diagonal."""
        raise NotImplementedError

    @property
    def _table(self) -> Table:
        return self._kernel[0]

    @cached_property
    def _diagonal(self) -> Array:
        return self._kernel[1]

    @property
    def expected_symmetry(self) -> Group:
        return Group()

    @property
    def _operator(self) -> "Table | SplitTable":
        """The table, in the form in which it is solved."""
        return self._table

    def _blocks_of(self, part: "Nystrom", lam: Contrast) -> Blocks:
        return part._blocks(lam)

    @property
    def spans(self) -> list[slice]:
        """The nodes of each part."""
        return [slice(*ends) for ends in pairwise(accumulate((part.n for part in self.parts), initial=0))]

    def place(self, part: "Nystrom") -> Frame:
        """Where the frame of a part lies in ours."""
        own, frame = part.frame, self.frame
        return Frame((own.x - frame.x) / frame.scale, (own.y - frame.y) / frame.scale, own.scale / frame.scale)

    def each(self, lam: AnyContrast) -> Iterator[tuple["Nystrom", slice, Contrast]]:
        """Each part, with its nodes and its λ."""
        return zip(self.parts, self.spans, lam if isinstance(lam, tuple) else [lam] * len(self.parts), strict=True)

    def flux(self, derivatives: Array) -> Array:
        """∂p/∂ν dσ, from columns of p′(z), for p holomorphic."""
        return derivatives * (self.dz * -self.ar.i)[:, None]

    def _factored(self, lam: AnyContrast) -> Solver:
        """K* − λ − ½·mean: the mean on each curve moves its eigenvalue ½ of K* to 0, and keeps all the others."""
        ar, diagonal, means, blocks = self.ar, self._diagonal.copy(), [], list[tuple[Array, Table]]()
        for part, span, own in self.each(lam):
            diagonal[span] -= ar(own)
            means.append((span, ar(Fraction(-1, 2 * part.n))))
            blocks += [(nodes + span.start, block) for nodes, block in self._blocks_of(part, own)]
        return self._operator.solver(diagonal, means, blocks)

    def _solver(self, lam: AnyContrast) -> Solver:
        if lam not in self._solvers:
            self._solvers[lam] = self._factored(lam)
        return self._solvers[lam]

    def charges(self, flux: Array, lam: AnyContrast) -> Array:
        """(λ − K*)⁻¹ on columns of total zero on each curve. On those it is (λ − K* + ½·mean)⁻¹."""
        return -self._solver(lam)(flux)

    def moments(self, flux: Array | Powers, values: Array | Powers, lams: Sequence[AnyContrast]) -> Iterator[Array]:
        """At each λ, the integrals of [Re values, Im values] (columns) against the charges of [Re flux, Im flux]."""
        sources, tests = self._operator.parts(flux), self._operator.parts(values)
        for lam in lams:  # a sweep's factors are used once, and would fill the memory
            yield -(self._solver if len(lams) == 1 else self._factored)(lam).moments(sources, tests)


class Nystrom(System):
    """A smooth curve at n equal steps of t, in its own frame. Its steps may be placed for a `symmetry`."""

    def __init__(self, curve: Curve, ar: Arithmetic, n: int, symmetry: Symmetry = NO_SYMMETRY) -> None:
        self.curve, self._group = curve, symmetry.group
        self.jet = curve.sample_about(symmetry.axis, ar, n) if symmetry.group.mirror else curve.sample(ar, n)
        super().__init__(ar, self.jet.value, ar.settle(self.jet.first * (2 * ar.pi / n)))

    @property
    def parts(self) -> Sequence["Nystrom"]:
        return (self,)

    @property
    def frame(self) -> Frame:
        return self.curve.frame

    @cached_property
    def _kernel(self) -> tuple[Table, Array]:
        return self.ar.cauchy(self.z, self.jet.first / self.n), self._diagonal

    @cached_property
    def _diagonal(self) -> Array:
        return self.ar.imag(self.jet.second / self.jet.first) / (2 * self.n)

    def _guesses(self) -> Iterator[tuple[Group, int]]:
        """Groups, each with the node that its orbits start from."""
        return ((group, 0) for group in self._group.subgroups()[:-1])

    @property
    def expected_symmetry(self) -> Group:
        return next((group for group, _ in self._guesses()), Group())

    def _split_by(self, group: Group, orbits: Array) -> "SplitTable":
        from faberkit.arithmetic.split_tables import SplitTable

        return SplitTable.cauchy(self.ar, group, orbits, self.z, self.jet.first / self.n)

    @cached_property
    def split(self) -> "SplitTable | None":
        """The table in small blocks, if the nodes have a symmetry. The mpmath engine, a cross-check, never splits."""
        ar = self.ar
        for group, start in self._guesses() if ar.engine == "flint" else ():
            with ar.raised(3) as high:
                is_exact = holds(high, group, start, self.z, self.dz, self._diagonal, ar.digits)
            if is_exact:
                return self._split_by(group, group.orbits(self.n, start))
        return None

    @property
    def _operator(self) -> "Table | SplitTable":
        return self.split or self._table

    @property
    def gauss_defect(self) -> float:
        """By how much the worst column of K* misses its total of ½, relative to that."""
        if self.split:
            totals = self.split.column_totals() + self.ar.floats(self._diagonal[self.split.orbits[0]])
        else:
            totals = self._table.floats().sum(axis=0) + self.ar.floats(self._diagonal)
        return float(np.nan_to_num(np.abs(2 * totals - 1), nan=1).max())

    @property
    def neglected_bend(self) -> float:
        """log10 of the curvature that the corners leave out."""
        return -math.inf

    def _blocks(self, lam: Any) -> Blocks:
        return ()

    def neumann_poincare(self, charges: Array) -> Array:
        """K*, on columns of charges."""
        return self._table.apply(charges) + charges * self._diagonal[:, None]

    @cached_property
    def operator(self) -> Operator:
        """K* − ½·mean on a smooth curve, in which the eigenvalue ½ has moved to 0."""

        def product(table: Table) -> Callable[[Array], Array]:
            return lambda X: table.apply(X) + X * self._diagonal[:, None] - X.sum(axis=0) / (2 * self.n)

        floats = self._table.floats() + np.diag(self.ar.floats(self._diagonal).real) - 1 / (2 * self.n)
        return Operator(product(self._table), product(self._table.transposed()), floats)

    def whole_table(self) -> Table:
        """The same as one table, for many products in a row."""
        ar = self.ar
        mean = ar.table(ar.zeros(self.n, 1) + ar(Fraction(1, 2 * self.n))) @ ar.table(np.ones((1, self.n)))
        return self._table + ar.diagonal_table(self._diagonal) - mean

    def resolvent(self, flux: Array, lam: Contrast) -> Array:
        """(λ − K*)⁻¹ on columns of any total, for λ ≠ ½. A uniform source undoes the mean that `charges` adds."""
        return self.charges(flux + flux.sum(axis=0) / self.ar(self.n * (2 * lam - 1)), lam)

    @cached_property
    def equilibrium(self) -> Array:
        """The charges of total 1 with K* μ = μ/2: the harmonic measure seen from infinity."""
        return self.charges(self.ar.zeros(self.n, 1) + self.ar(Fraction(1, 2 * self.n)), Fraction(1, 2))[:, 0]

    def antiderivative(self, increments: Array) -> Array:
        """The periodic function of mean zero whose differential is `increments`, less their mean."""
        return self._in_modes(increments, -1) * (self.n / (2 * self.ar.pi))

    def differential(self, values: Array) -> Array:
        """f′ dt, from the values of f."""
        return self._in_modes(values, 1) * (2 * self.ar.pi / self.n)

    def _in_modes(self, values: Array, power: int) -> Array:
        """Multiply Fourier mode k by (ik)^power."""
        ar, n = self.ar, self.n
        k = (np.arange(n) + n // 2) % n - n // 2
        factors = ar.array(0 if m == 0 or 2 * abs(m) == n else (ar.i * int(m)) ** power / n for m in k)
        return ar.conj(ar.dft(ar.conj(ar.dft(values) * factors)))
