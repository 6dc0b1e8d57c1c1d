"""The Grunsky coefficients, and the matrices C and G."""

import numpy as np
import sympy
from sympy import Sum

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, proved, sampled
from faberkit.theory import EXPRESSIONS, Matrix, Sections, grunsky_coefficients, indices, power_columns
from proofs_checks.tools.collocation import circle, on_map
from proofs_checks.tools.generic import ANY_MAP, COEFFICIENTS, FINITE, ORDER, generic_map
from proofs_checks.tools.hypotheses import MAPS

SIZE = 4


@proved(rests_on=["faber-generating-function"], broken={"no term in 1/w either": "c[m, 0] -> c[m, 1]"})
def faber_composition(x: Context) -> Evidence:
    r"""F_m(Ψ(w)) is w^m and negative powers.

    $F_m(\Psi(w)) = w^m + \sum_{n\ge1} c_{mn}w^{-n}$, which defines the Grunsky coefficients $c_{mn}$. By (5),
    $\sum_m (F_m(\Psi(w)) - w^m)\,u^m$ is known. It is a power series in $u$ and $1/w$, with no term free of $w$.
    """
    c, m = ANY_MAP.c, indices("m")
    yield Identical(c[m, 0], 0, "no positive power, and no constant term")


@proved(
    name="(9)",
    labels=["eqn:Grunsky:sym1"],
    rests_on=["faber-composition"],
    broken={"the weights exchanged": "n * c[m, n], m * -> m * c[m, n], n *"},
)
def grunsky_symmetry(x: Context) -> Evidence:
    r"""C is symmetric up to its indices.

    $n\,c_{mn} = m\,c_{nm}$ for all $m, n \ge 1$.
    """
    c, (m, n) = ANY_MAP.c, indices("m n", start=1)
    yield Identical(n * c[m, n], m * c[n, m], "(9)")


@proved(
    name="(10)",
    labels=["GC:recur"],
    rests_on=["faber-composition"],
    broken={
        "a sign": "- a[m + n] -> + a[m + n]",
        "a transpose": "c[s, n] -> c[n, s]",
        "no factor m": "m * a[m] -> a[m]",
        "one term too many": "(s, 1, n - 1) -> (s, 1, n)",
    },
)
def grunsky_recursion(x: Context) -> Evidence:
    r"""The Grunsky coefficients obey their recursion.

    $c_{1m} = a_m$, $c_{m1} = m a_m$, and
    $c_{m(n+1)} = c_{(m+1)n} - a_{m+n} + \sum_{s=1}^{m-1} a_{m-s}c_{sn} - \sum_{s=1}^{n-1} a_{n-s}c_{ms}$.
    """
    c, a, (m, n, s) = ANY_MAP.c, COEFFICIENTS, indices("m n s", start=1)
    yield Identical(c[1, m], a[m], "the first row")
    yield Identical(c[m, 1], m * a[m], "the first column")
    sums = Sum(a[m - s] * c[s, n], (s, 1, m - 1)) - Sum(a[n - s] * c[m, s], (s, 1, n - 1))
    yield Identical(c[m, n + 1], c[m + 1, n] - a[m + n] + sums, "the recursion")


@proved(
    rests_on=["grunsky-recursion"], ours=True, caveat=FINITE, broken={"a transpose": "psi.c[1:, 1:] -> psi.c[1:, 1:].T"}
)
def computed_grunsky_coefficients(x: Context) -> Evidence:
    r"""faberkit's Grunsky coefficients are those of the definition.

    faberkit computes them by the recursion (10). Here they are compared with the expansion of $F_m(\Psi(w))$.
    """
    psi = generic_map(x.engine)
    yield Identical(grunsky_coefficients(psi.ring, psi.a, ORDER, ORDER), psi.c[1:, 1:], "c_mn")
    yield Identical(psi.composition[:, ORDER::-1], np.eye(ORDER + 1, dtype=int).tolist(), "the powers from w⁰ on")


@sampled(
    name="(11)",
    labels=["g"],
    rests_on=["faber-composition"],
    cases=MAPS,
    caveat="(11) is a definition; its first coefficients test faberkit's G against a classical formula",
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
    broken={
        "C for G": "g, ANY_MAP.g(n, m, gamma) -> c[m, n], c[n, m]",
        "the weights inverted": "sympy.sqrt(n) -> 1 / sympy.sqrt(n)",
    },
)
def grunsky_matrix(x: Context) -> Evidence:
    r"""G is C scaled on both sides, and is symmetric.

    $G = \mathcal N^{-1/2}\gamma^{-\mathcal N} C\,\gamma^{-\mathcal N}\mathcal N^{1/2}$, where
    $\mathcal N = \operatorname{diag}(1, 2, 3, \dots)$. A diagonal factor on the left scales row $m$, and one on the
    right column $n$. $G$ equals its transpose.
    """
    c, gamma, (m, n) = ANY_MAP.c, sympy.Symbol("gamma", positive=True), indices("m n", start=1)
    g = ANY_MAP.g(m, n, gamma)
    yield Identical(g, ANY_MAP.g(n, m, gamma), "(12)")
    yield Identical(g, gamma**-m / sympy.sqrt(m) * c[m, n] * gamma**-n * sympy.sqrt(n), "(14)")


@proved(
    rests_on=["grunsky-matrix"],
    ours=True,
    caveat=f"at size {SIZE}, since it runs code that takes a finite size",
    broken={"Hermitian for symmetric": "G.T -> G.conj().T", "the weights inverted": "Rational(n, m) -> Rational(m, n)"},
)
def computed_grunsky_matrix(x: Context) -> Evidence:
    """faberkit's G has the entries (11).

    faberkit computes it as the product (14). It is symmetric, and is not Hermitian.
    """
    gamma, places = sympy.Symbol("gamma", positive=True), range(1, SIZE + 1)
    block = Sections(EXPRESSIONS, EXPRESSIONS.array(sympy.symbols(f"a:{2 * SIZE}")), gamma, SIZE)
    C, G = block.C, block.G
    g = [[sympy.sqrt(sympy.Rational(n, m)) * C[m - 1, n - 1] / gamma ** (m + n) for n in places] for m in places]
    yield Identical(G, Matrix.of(EXPRESSIONS, g), "the entries (11)")
    yield Identical(G, G.T, "the symmetry")
