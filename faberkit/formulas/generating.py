"""The Faber and Grunsky numbers from the generating function (5), by power series and with no recursion.

Integrated in w, (5) reads Σ F_m(z)/(m w^m) = −log((Ψ(w) − z)/w). Series here are in u = 1/w.
"""

from functools import cache

from faberkit.arithmetic import Arithmetic, Array, Scalar


class Generating:
    """`a` holds a₀, a₁, … Whatever lies beyond it is taken as zero."""

    def __init__(self, ar: Arithmetic, a: Array) -> None:
        self.ar, self.a = ar, a
        self._powers: dict[int, Array] = {}
        self.grunsky, self.p = cache(self._grunsky), cache(self._p)
        self._unit = ar.array([1, *a])  # Ψ/w

    def _power(self, k: int) -> Array:
        """(Ψ/w)^k, for any integer k."""
        if not self._powers:
            self._powers = {0: self.ar.array([1] + [0] * len(self.a)), 1: self._unit}
        step = 1 if k > 0 else -1
        if k < 0 and -1 not in self._powers:
            inverse = self._powers[-1] = self._powers[0].copy()
            for j in range(1, len(inverse)):
                inverse[j] = -self.ar.settle((self._unit[1 : j + 1] * inverse[:j][::-1]).sum())
        for j in range(step, k + step, step):
            if j not in self._powers:
                self._powers[j] = self.ar.convolve(self._powers[step], self._powers[j - step], len(self._unit))
        return self._powers[k]

    def faber(self, m: int, z: Scalar) -> Scalar:
        """By the series of the logarithm."""
        ar, x = self.ar, -self._unit[: m + 1]
        x[0], power, total = ar(0), ar.array([1] + [0] * m), ar(int(m == 0))
        x[1:2] += z
        for j in range(1, m + 1):
            power = ar.convolve(x, power, m + 1)
            total = total + power[m] * m / j
        return total

    def _p(self, m: int, n: int) -> Scalar:
        """The coefficient of z^n in the logarithm is Ψ^−n/n."""
        return self._power(-n)[m - n] * m / n if n <= m else self.ar(0)

    def p_inverse(self, m: int, n: int) -> Scalar:
        """z^m = Σ q_mn F_n(z), and F_n(Ψ) is w^n plus negative powers."""
        return self._power(m)[m - n] if n <= m else self.ar(0)

    def _grunsky(self, m: int, n: int) -> Scalar:
        """The coefficient of w^−n in F_m(Ψ(w))."""
        return sum(self.p(m, k) * self._power(k)[k + n] for k in range(1, m + 1))
