"""The Gauss–Legendre rule at any precision, and what it does to the polynomials on a panel."""

from functools import cached_property

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Table


def legendre(ar: Arithmetic, x: Array, degree: int) -> list[Array]:
    """P₀(x), …, P_degree(x)."""
    P = [x * 0 + 1, x]
    for k in range(1, degree):
        P.append(ar.settle((x * P[k] * (2 * k + 1) - P[k - 1] * k) / (k + 1)))
    return P


class Rule:
    """p nodes `x` and weights `w` on [−1, 1]. A charge is a density times the weight of its node."""

    def __init__(self, ar: Arithmetic, p: int) -> None:
        self.ar, self.p = ar, p
        x, right = ar.array(np.polynomial.legendre.leggauss(p)[0]), 6
        while right < 2 * ar.digits:  # Newton's iteration. Its last step only finds the slope at the roots.
            *_, below, last = legendre(ar, x, p)
            slope = (below - x * last) * p / (1 - x * x)
            x, right = ar.settle(x - last / slope), 2 * right
        self.x, self.w = x, ar.settle(2 / ((1 - x * x) * slope * slope))
        self._barycentric = ar.settle(1 / slope)
        self._subdivisions: dict[int, tuple[Table, Table]] = {}

    def subnodes(self, parts: int) -> Array:
        """The nodes of so many equal subpanels."""
        return np.concatenate([(self.x + (2 * k + 1 - parts)) / parts for k in range(parts)])

    def _subdivision(self, parts: int) -> tuple[Array, Array]:
        """An even number of parts, so that no subnode is a node."""
        terms = self._barycentric / (self.subnodes(parts)[:, None] - self.x)
        values = self.ar.settle(terms / terms.sum(axis=1)[:, None])
        return values, self.ar.settle(values * (np.tile(self.w, parts) / parts)[:, None] / self.w)

    def subdivision(self, parts: int) -> tuple[Table, Table]:
        """Interpolation to the subnodes: of values, and of charges."""
        if parts not in self._subdivisions:
            values, charges = self._subdivision(parts)
            self._subdivisions[parts] = self.ar.table(values), self.ar.table(charges)
        return self._subdivisions[parts]

    @cached_property
    def halving(self) -> tuple[Table, Table]:
        """Two halves, seen as their panel's p polynomials followed by p details, whose moments are zero.

        The first matrix tests charges against these functions, and the second spreads them as charges.
        """
        ar, (values, charges) = self.ar, self._subdivision(2)
        weights = np.tile(self.w, 2)[:, None] / 2
        root = np.sqrt(ar.floats(weights).real)
        rough = ar.array(np.linalg.qr(root * ar.floats(values).real, mode="complete")[0][:, self.p :] / root)
        details = rough - ar.dot(values, ar.dot(charges.T, rough))
        return ar.table(np.hstack([values, details]).T), ar.table(np.hstack([charges, details * weights]))

    @cached_property
    def integration(self) -> Table:
        """From charges to the total of their polynomial density, between −1 and each node."""
        P = legendre(self.ar, self.x, self.p)
        integrals = [self.x + 1, *(P[k + 1] - P[k - 1] for k in range(1, self.p))]  # of (2k + 1) P_k
        return self.ar.table(self.ar.dot(np.column_stack(integrals) / 2, np.stack(P[: self.p])))

    @cached_property
    def differentiation(self) -> Table:
        """From values to f′ dx at each node."""
        gaps = self.x[:, None] - self.x + self.ar.array(np.eye(self.p))
        slopes = self._barycentric / self._barycentric[:, None] / gaps
        slopes[np.diag_indices(self.p)] -= slopes.sum(axis=1)
        return self.ar.table(self.ar.settle(slopes * self.w[:, None]))
