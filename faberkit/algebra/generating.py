"""The Faber and Grunsky numbers from their definitions, by power series in u = 1/w.

No recursion of the paper is used here, so the recursions can be checked against it.
"""

from functools import cache

from faberkit.arithmetic import Array, Ring, Scalar


class Powers:
    """`Powers(ring, series)[k]` is the k-th power of a series that starts with 1, for any integer k.

    A series is the array of its coefficients, and each power has as many.

    >>> from faberkit.arithmetic import DOUBLE
    >>> Powers(DOUBLE, DOUBLE.array([1, -1, 0, 0]))[-2].real.tolist()
    [1.0, 2.0, 3.0, 4.0]
    """

    def __init__(self, ring: Ring, series: Array) -> None:
        self._ring, self._known = ring, {0: ring.array([1] + [0] * (len(series) - 1)), 1: series}

    def __getitem__(self, k: int) -> Array:
        ring, known, series = self._ring, self._known, self._known[1]
        if k < 0 and -1 not in known:
            reciprocal = known[-1] = known[0].copy()
            for j in range(1, len(series)):
                reciprocal[j] = -ring.settle((series[1 : j + 1] * reciprocal[:j][::-1]).sum())
        step = 1 if k > 0 else -1
        for j in range(step, k + step, step):
            if j not in known:
                known[j] = ring.convolve(known[step], known[j - step], len(series))
        return known[k]


class GeneratingFunction:
    """(5), wΨ′/(Ψ − z) = Σ F_m(z)/w^m, for the F_m up to `degree`. `a` holds a₀, a₁, …; c_mn needs m + n of them.

    >>> from faberkit.arithmetic import DOUBLE
    >>> float(GeneratingFunction(DOUBLE, DOUBLE.array([0, 0.5, 0, 0]), 2).grunsky(2, 2).real)
    0.25
    """

    def __init__(self, ring: Ring, a: Array, degree: int) -> None:
        unit = ring.array([1, *a])  # Ψ/w
        self._ring, self._long, self._short = ring, Powers(ring, unit), Powers(ring, unit[: degree + 1])
        self._derivative = unit[: degree + 1] * ring.array(1 - k for k in range(degree + 1))
        self._column, self._composed = cache(self._find_column), cache(self._compose)

    def _find_column(self, n: int) -> Array:
        """The coefficient of zⁿ in (5) is wΨ′/Ψⁿ⁺¹."""
        return self._ring.convolve(self._derivative, self._short[-n - 1], len(self._derivative) - n)

    def _compose(self, m: int, n: int) -> Scalar:
        terms = (self.p(m, k) * self._long[k][k + n] for k in range(max(0, -n), m + 1))
        return sum(terms, self._ring(0))

    def p(self, m: int, n: int) -> Scalar:
        """The coefficient of zⁿ in F_m(z)."""
        return self._column(n)[m - n] if n <= m else self._ring(0)

    def p_inverse(self, m: int, n: int) -> Scalar:
        """The coefficient of F_n(z) in z^m. It is that of wⁿ in Ψ^m, since F_n(Ψ) is wⁿ plus negative powers."""
        return self._short[m][m - n] if n <= m else self._ring(0)

    def grunsky(self, m: int, n: int) -> Scalar:
        """The coefficient of w^−n in F_m(Ψ(w)), for any integer n. For n ≥ 1 it is c_mn."""
        return self._composed(m, n)
