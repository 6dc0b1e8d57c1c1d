"""Tensors as power series about an ellipse.

An ellipse's Grunsky matrix is diagonal, and each factor a_k in a term of c_mn lets |m − n| grow by at most k − 1. So
the inverse in Lemma 3.1 is a diagonal matrix plus banded corrections, and every order is a finite expression.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy

from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.grunsky import grunsky_coefficients
from faberkit.arithmetic import Array, Matrix
from faberkit.arithmetic.base import each
from faberkit.errors import InputError
from faberkit.formulas import tree
from faberkit.formulas.request import Body, Request, cut
from faberkit.formulas.series import PowerSeries, Series
from faberkit.shapes.expression import Expression
from faberkit.tensors.pair import Pair

NO_ELLIPSE = "the map is not univalent: |a1| must be below γ²"


class Expansion:
    """A Laurent polynomial, γ and λ, as series through the degree asked for: in the small symbols, or in a₁, a₂, …

    With no degree all is exact, which serves for an ellipse and at λ = ±1/2.
    """

    def __init__(self, request: Request, extra: Iterable[Any] = ()) -> None:
        assert request.last is not None
        self.request, self.degree = request, request.degree or 0
        a = [request.coefficient(k) for k in range(max(request.last, 1) + 1)]
        self.ring = ring = PowerSeries(
            [*a, request.gamma, request.lam, *extra], request.small, self.degree, request.engine
        )
        self.gamma, self.lam, self._a = ring(request.gamma), ring(request.lam), ring.array(a)
        if request.degree is not None and not request.small:
            self._a[1:] = each(Series.raised, self._a[1:])

    def a(self, count: int) -> Array:
        return np.concatenate([self._a, self.ring.zeros(count)])[:count]

    @cached_property
    def reach(self) -> Fraction:
        """By how much |m − n| can grow with each degree."""
        orders = {k: min(a.parts) for k, a in enumerate(self._a) if k > 1 and a}
        if 0 in orders.values() and not self.request.is_extreme:
            k = min(k for k, order in orders.items() if not order)
            raise InputError(
                f"the terms are finite only about an ellipse, and a{k} = {self.request.coefficient(k)} does not vanish "
                f"with {', '.join(self.request.small)}. Give it a small factor, or use --degree without --small"
            )
        return max((Fraction(k - 1, order) for k, order in orders.items() if order), default=Fraction(0))

    def section(self, order: int) -> int:
        """The last row that a walk of our degree can reach from the leading block, and come back from."""
        return order if self.request.is_extreme else order + math.floor(self.degree // 2 * self.reach)

    def fpts(self, order: int) -> Pair:
        """Lemma 3.1, with its inverse applied to the leading columns alone."""
        ring, size, degree = self.ring, self.section(order), self.degree
        if not self.gamma.between(0, 0):
            raise InputError("gamma vanishes with the small parameters")
        far = [math.ceil((k - order) / self.reach) if k > order else 0 for k in range(1, size + 1)]

        def useful(M: Array, columns: list[int], least: int = 0) -> Array:
            """Without the terms that are too high to get back to the leading block."""
            kept = [x.between(least, degree - far[j] - columns[k]) for (j, k), x in np.ndenumerate(M)]
            return ring.array(kept).reshape(M.shape)

        C = useful(grunsky_coefficients(ring, self.a(2 * size), size, size), far)
        B, s = Matrix.diagonal(ring, [1] * size)[:, :order], 4 * self.lam**2
        if not self.request.is_extreme:
            shrink, near = ring.powers(self.gamma**-2, size + 1)[1:, None], [0] * order
            U, U_bar = C * shrink, ring.conj(C) * shrink
            pivots = ring.array((s - x).between(0, 0).inverse() for x in U.diagonal() * U_bar.diagonal())[:, None]
            residual, V = B, ring.zeros(size, order)
            for k in range(degree + 1):  # (4λ² − conj(U) U) V = I, degree by degree
                step = ring.settle(each(partial(Series.between, low=k, high=k), residual) * pivots)
                V = V + step
                if k < degree:
                    residual = useful(
                        residual - step * s + ring.dot(U_bar, useful(ring.dot(U, step), near)), near, k + 1
                    )
            B = ring.settle(B + V * (1 - s))
        N, gamma_2N = ring.array(range(1, order + 1)), ring.powers(self.gamma**2, order + 1)[1:, None]
        first, second = ring.dot(C[:order], B) * N * (4 * ring.pi), B[:order] * gamma_2N * N * (8 * ring.pi * self.lam)
        return Pair(Matrix(ring, ring.settle(first)), Matrix(ring, ring.settle(second)))

    def gpts(self, order: int) -> Pair:
        return self.fpts(order).in_basis(faber_matrix(self.ring, self.a(order), order).inv())

    def written(self, x: Series) -> Expression:
        return self.ring.written(x, self.request.contrast_letters)


def at_rest(request: Request, e: Any) -> Any:
    """Its value where the small parameters vanish."""
    return e.xreplace({s: 0 for s in e.free_symbols if s.name in request.small})


def about_an_ellipse(request: Request) -> Request:
    """Refuses small parameters whose vanishing leaves no ellipse, or no contrast."""
    if request.last is None:
        raise InputError("the terms are finite only for a Laurent polynomial, such as 'w + 0.5/w + t/w^2'")
    a1, gamma, lam = (sympy.S(at_rest(request, e)) for e in (request.coefficient(1), request.gamma, request.lam))
    if not lam.is_finite and not lam.free_symbols:
        raise InputError("λ is infinite where the small parameters vanish: for a low contrast, ask for --terms")
    if lam.is_number and 4 * lam**2 < 1:
        raise InputError(f"λ = {lam} where the small parameters vanish, and it must satisfy |λ| ≥ 1/2")
    ratio = a1 / gamma**2
    if ratio.is_number and ratio.is_finite and abs(ratio) >= 1:
        raise InputError(NO_ELLIPSE)
    return request


def cut_afterwards(request: Request, build: Callable[[Request], Body]) -> Body:
    """A formula that has a finite form is found whole, and then expanded."""
    assert request.degree is not None
    body = build(whole(request))
    symbols = {name: sympy.Symbol(name) for name in body.arguments} | request.symbols
    rows = [[tree.to_sympy(x, symbols) for x in row] for row in body.written_out()]
    ring = PowerSeries((e for row in rows for e in row), request.small, request.degree, request.engine)
    entries = tuple(tuple(ring.written(ring(e), request.contrast_letters) for e in row) for row in rows)
    return replace(body, entries=entries, where=(), remainder=cut(request))


def whole(request: Request) -> Request:
    return replace(request, small=(), degree=None)
