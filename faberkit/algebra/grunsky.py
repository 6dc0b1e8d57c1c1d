"""Grunsky coefficients, F_m(Ψ(w)) = w^m + Σ c_mn w^−n, by the recursion (10)."""

from faberkit.algebra.faber import combine
from faberkit.arithmetic import Array, Ring


def grunsky_coefficients(ring: Ring, a: Array, rows: int, columns: int) -> Array:
    """c_mn at [m − 1, n − 1]. It needs a₁, …, a_(rows + columns − 1), and never a₀."""
    width = rows + columns - 1
    c = ring.zeros(rows, width)
    c[0] = a[1 : width + 1]
    for m in range(1, rows):
        # c_(m+1)n = c_m(n+1) + a_(m+n) − Σ_s a_(m−s) c_sn + Σ_s a_(n−s) c_ms, for all n that are still needed.
        n = width - m
        row = c[m - 1, 1 : n + 1] + a[m + 1 : m + n + 1] - combine(ring, a[1:m][::-1], c[: m - 1, :n])
        row[1:] += ring.convolve(a[1:n], c[m - 1, : n - 1], n - 1)
        c[m, :n] = ring.settle(row)
    return c[:, :columns]
