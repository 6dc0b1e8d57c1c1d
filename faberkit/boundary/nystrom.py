"""The Neumann–Poincaré operator of a smooth curve, by the trapezoidal rule.

The unknowns are charges, φ dσ at each node. In them the operator needs no square root:

    (K* φ)_i dσ_i = Σ_j Im(dz_i / (z_i − z_j)) / 2π · φ_j dσ_j.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from faberkit import usage
from faberkit.arithmetic import Arithmetic, Array, Table
from faberkit.arithmetic.tables import Blocks, Solver
from faberkit.shapes.contrast import Contrast
from faberkit.shapes.curve import Curve


class Nystrom:
    """A curve at n nodes `z`, in its own frame, with steps `dz` = z′ dt. Columns are solved together."""

    def __init__(self, curve: Curve, ar: Arithmetic, n: int) -> None:
        usage.note(usage.BOUNDARY)
        self.curve, self.ar, self.n = curve, ar, n
        self.jet = curve.sample(ar, n)
        self.z, self.dz = self.jet.value, ar.settle(self.jet.first * (2 * ar.pi / n))
        self._solvers: dict[Contrast, Solver] = {}

    @cached_property
    def _kernel(self) -> tuple[Table, Array]:
        ar, z = self.ar, self.jet
        return ar.cauchy(z.value, z.first / self.n), ar.imag(z.second / z.first) / (2 * self.n)

    @property
    def _table(self) -> Table:
        return self._kernel[0]

    @property
    def _diagonal(self) -> Array:
        return self._kernel[1]

    @property
    def gauss_defect(self) -> float:
        """By how much the worst column of K* misses its total of ½, relative to that."""
        totals = self._table.floats().sum(axis=0) + self.ar.floats(self._diagonal)
        return float(np.nan_to_num(np.abs(2 * totals - 1), nan=1).max())

    def _blocks(self, lam: Any) -> Blocks:
        return ()

    def neumann_poincare(self, charges: Array) -> Array:
        """K*, on columns of charges."""
        return self._table.apply(charges) + charges * self._diagonal[:, None]

    def flux(self, derivatives: Array) -> Array:
        """∂p/∂ν dσ, from columns of p′(z), for p holomorphic."""
        return derivatives * (self.dz * -self.ar.i)[:, None]

    def _factored(self, lam: Contrast) -> Solver:
        """K* − λ − ½·mean: the mean moves the eigenvalue ½ of K* to 0, and keeps all the others."""
        ar = self.ar
        return self._table.solver(self._diagonal - ar(lam), ar(Fraction(-1, 2 * self.n)), self._blocks(lam))

    def _solver(self, lam: Contrast) -> Solver:
        if lam not in self._solvers:
            self._solvers[lam] = self._factored(lam)
        return self._solvers[lam]

    def charges(self, flux: Array, lam: Contrast) -> Array:
        """(λ − K*)⁻¹ on columns of total zero, for every |λ| ≥ ½. On those it is (λ − K* + ½·mean)⁻¹."""
        return -self._solver(lam)(flux)

    def moments(self, flux: Array, values: Array, lams: Sequence[Contrast]) -> Iterator[Array]:
        """At each λ, the integrals of [Re values, Im values] (columns) against the charges of [Re flux, Im flux]."""
        sources, tests = self._table.parts(flux), self._table.parts(values)
        for lam in lams:  # a sweep's factors are used once, and would fill the memory
            yield -(self._solver if len(lams) == 1 else self._factored)(lam).moments(sources, tests)

    def resolvent(self, flux: Array, lam: Fraction) -> Array:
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
