"""The Grunsky coefficients, and the matrices C and G."""

from itertools import product

import numpy as np
import sympy

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, proved, sampled
from faberkit.theory import EXPRESSIONS, Matrix, Sections, grunsky_coefficients, power_columns
from proofs_checks.tools.collocation import circle, on_map
from proofs_checks.tools.generic import ORDER, generic_map
from proofs_checks.tools.hypotheses import MAPS

INDICES = range(1, ORDER + 1)


@proved(rests_on=["faber-generating-function"], broken={"a constant term": "k == m -> k in (0, m)"})
def faber_composition(x: Context) -> Evidence:
    r"""F_m(Ψ(w)) is w^m and negative powers.

    $F_m(\Psi(w)) = w^m + \sum_{n\ge1} c_{mn}w^{-n}$, with no term in $w^0, \dots, w^{m-1}$. This defines the Grunsky
    coefficients $c_{mn}$.
    """
    psi = generic_map(x.engine)
    for m in INDICES:
        expected = psi.ring.array(int(k == m) for k in range(ORDER, -1, -1))
        yield Identical(psi.composition[m, : ORDER + 1], expected, f"F_{m}")


@proved(
    name="(9)",
    labels=["eqn:Grunsky:sym1"],
    rests_on=["faber-composition"],
    broken={"the weights exchanged": "c[m, n] * n -> c[m, n] * m"},
)
def grunsky_symmetry(x: Context) -> Evidence:
    r"""C is symmetric up to its indices.

    $n\,c_{mn} = m\,c_{nm}$ for all $m, n \ge 1$.
    """
    c = generic_map(x.engine).c
    for m in INDICES:
        yield Identical(np.array([c[m, n] * n for n in INDICES]), c[1:, m] * m, f"row {m}")


@proved(
    name="(10)",
    labels=["GC:recur"],
    rests_on=["faber-composition"],
    broken={
        "a sign": "- a[m + n] -> + a[m + n]",
        "a transpose": "c[s, n] -> c[n, s]",
        "no factor m": "a[m] * m -> a[m]",
    },
)
def grunsky_recursion(x: Context) -> Evidence:
    r"""The Grunsky coefficients obey their recursion.

    $c_{1m} = a_m$, $c_{m1} = m a_m$, and
    $c_{m(n+1)} = c_{(m+1)n} - a_{m+n} + \sum_{s=1}^{m-1} a_{m-s}c_{sn} - \sum_{s=1}^{n-1} a_{n-s}c_{ms}$.
    """
    psi = generic_map(x.engine)
    c, a = psi.c, psi.a
    yield Identical(c[1, 1:], a[1 : ORDER + 1], "the first row")
    yield Identical(c[1:, 1], psi.ring.array(a[m] * m for m in INDICES), "the first column")
    recursion = psi.ring.zeros(ORDER, ORDER)
    for m, n in product(range(1, ORDER), repeat=2):
        recursion[m, n] = c[m + 1, n] - a[m + n] + sum(a[m - s] * c[s, n] for s in range(1, m))
        recursion[m, n] -= sum(a[n - s] * c[m, s] for s in range(1, n))
    yield Identical(c[1:ORDER, 2:], recursion[1:, 1:], "the recursion")
    yield Identical(grunsky_coefficients(psi.ring, a, ORDER, ORDER), c[1:, 1:], "faberkit's own coefficients")


@sampled(
    name="(11)",
    labels=["g"],
    rests_on=["faber-composition"],
    cases=MAPS,
    broken={"a conjugate": "x.leading.G -> x.leading.G.conj()", "no weights": "ar.sqrt(n) -> n"},
)
def symmetrized_grunsky(x: Inclusion) -> Evidence:
    r"""G holds the coefficients of a logarithm.

    $g_{mn} = \sqrt{n/m}\,c_{mn}/\gamma^{m+n}$ is the coefficient in
    $\log\frac{\Psi(w) - \Psi(z)}{w - z} = -\sum_{m,n\ge1} \frac{g_{mn}}{\sqrt{mn}}(\gamma/w)^m(\gamma/z)^n$, which is
    found here by Fourier sums over two circles.
    """
    ar, psi, count, n = x.ar, x.long_map, x.size + 8, x.ar.array(range(1, 5))
    w, z = circle(ar, count) * 5, circle(ar, count) * 4
    logarithm = ar.function("log", (on_map(psi, w)[0][:, None] - on_map(psi, z)[0]) / (w[:, None] - z) / psi.gamma)
    left, right = (power_columns(ar, points, 4)[:, 1:] * ar.sqrt(n) / count for points in (w, z))
    yield Equal(x.leading.G, -ar.dot(ar.dot(left.T, logarithm), right), scale=x.as_G)


@proved(
    name="(12), (14)",
    labels=["eqn:g:sym", "mat:G:ep", "GGG", "eqn:matrix"],
    rests_on=["grunsky-symmetry"],
    broken={"Hermitian for symmetric": "G.T -> G.conj().T", "the weights inverted": "Rational(n, m) -> Rational(m, n)"},
)
def grunsky_matrix(x: Context) -> Evidence:
    r"""G is C scaled on both sides, and is symmetric.

    $G = \mathcal N^{-1/2}\gamma^{-\mathcal N} C\,\gamma^{-\mathcal N}\mathcal N^{1/2}$, where
    $\mathcal N = \operatorname{diag}(1, 2, 3, \dots)$. It equals its transpose, and is not Hermitian.
    """
    gamma = sympy.Symbol("gamma", positive=True)
    scales = Sections(EXPRESSIONS, np.array([]), gamma, ORDER)
    gamma_N, sqrt_N = scales.gamma_N, scales.sqrt_N
    # By (9), any C is a symmetric matrix whose rows have been multiplied by their index.
    C = Matrix.of(EXPRESSIONS, ([m * sympy.Symbol(f"s{sorted((m, n))}") for n in INDICES] for m in INDICES))
    g = [[sympy.sqrt(sympy.Rational(n, m)) * C[m - 1, n - 1] / gamma ** (m + n) for n in INDICES] for m in INDICES]
    G = sqrt_N.inv() @ gamma_N.inv() @ C @ gamma_N.inv() @ sqrt_N
    yield Identical(G, Matrix.of(EXPRESSIONS, g), "the entries (11)")
    yield Identical(G, G.T, "the symmetry")
