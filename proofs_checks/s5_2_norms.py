"""Bounds on operators in ℓ², and the algebra behind Proposition 5.8."""

import numpy as np

from faberkit.claims import AtMost, Bench, Equal, Evidence, Identical, Inclusion, Less, proved, sampled
from faberkit.theory import (
    DOUBLE,
    FreeAlgebra,
    Matrix,
    resolvent,
)
from proofs_checks.tools.generic import EVERY_SIZE
from proofs_checks.tools.lipschitz import CASES, damped, damping, grunsky, norm, random_matrix, rate
from proofs_checks.tools.nested import EPSILONS

SECTION = "5.2"
length = np.linalg.norm


@sampled(
    name="(52), (53)",
    labels=["G:l2", "eqn:l2norm:ineq"],
    cases=(),
    float64=True,
    broken={
        "sums of moduli": "length(T.entries, axis=0) -> length(T.entries, 1, axis=0)",
        "half the norm": "norm(T) -> norm(T) / 2",
    },
)
def rows_and_columns(x: Bench) -> Evidence:
    r"""No row or column is longer than the norm.

    A matrix acts on $\ell^2$ by $y_m = \sum_n t_{mn}x_n$. Then $\sum_m |t_{mk}|^2 \le \|T\|^2$ and
    $\sum_m |t_{km}|^2 \le \|T\|^2$ for each $k$, with equality for a unitary matrix.
    """
    A = random_matrix(x, 12)
    for name, T in (("a random matrix", A), ("a unitary one", Matrix(DOUBLE, np.linalg.qr(A.entries)[0]))):
        yield AtMost([length(T.entries, axis=0), length(T.entries, axis=1)], norm(T), name)


@sampled(
    name="Lemma 5.6",
    labels=["GGbound", "Gineq"],
    rests_on=["grunsky-norm", "grunsky-scaling"],
    cases=CASES,
    float64=True,
    scope="sections",
    broken={
        "growth for damping": "damped(G, epsilon) -> damped(G, -epsilon)",
        "the fourth power": "kappa ** 2 -> kappa ** 4",
        "a contrast out of range": "0.5 -> 0.45",
    },
)
def resolvent_bound(x: Inclusion) -> Evidence:
    r"""G_ε and its resolvent are bounded, whatever ε.

    $\|G_\varepsilon\| \le \|G\|$, and for $|\lambda| \ge 1/2$ the norms of $(4\lambda^2 I - \overline GG)^{-1}$ and of
    $(4\lambda^2 I - \overline{G_\varepsilon}G_\varepsilon)^{-1}$ are at most $(1 - \|G\|^2)^{-1}$. At
    $\lambda = \pm1/2$ the first attains that bound.
    """
    G = grunsky(x)
    G = G.section(len(G) // 2)
    kappa, family = norm(G), [G, *(damped(G, epsilon) for epsilon in (0.001, 0.1))]
    bound = 1 / (1 - kappa**2)
    yield AtMost([norm(T) for T in family[1:]], kappa, "(56)", 1)
    yield AtMost([norm(resolvent(T.conj() @ T, x.lam)) for T in family], bound, "the resolvents")
    yield AtMost([norm(resolvent(T.conj() @ T, 0.5)) for T in family[1:]], bound, "the same at λ = ±1/2")
    yield Equal(norm(resolvent(G.conj() @ G, 0.5)), bound, "the bound is attained")


@sampled(
    name="(57), (59)",
    labels=["S1bound", "(59)"],
    rests_on=["grunsky-norm", "rows-and-columns"],
    cases=CASES,
    float64=True,
    scope="sections",
    broken={
        "a lost damping factor": "G @ damp @ Y -> G @ Y",
        "a norm of G above 1": "grunsky(x).section(16) -> 40 * grunsky(x).section(16)",
    },
)
def splitting(x: Inclusion) -> Evidence:
    r"""An entry of X(G_ε − G)Y splits into two sums, each bounded by Cauchy–Schwarz.

    With $E = (1 + \varepsilon)^{-\mathcal N}$, we have $G_\varepsilon - G = (E - I)GE + G(E - I)$. The two sums obey
    $S_1 \le \|(E - I)x_m\|\,\|Ey_n\|$ and $S_2 \le \|X\|\,\|(E - I)y_n\|$, where $x_m$ is a row of $X$ and $y_n$ a
    column of $Y$.
    """
    G = grunsky(x).section(16)
    X, Y, damp = random_matrix(x, len(G)), random_matrix(x, len(G)), damping(EPSILONS[0], len(G))
    first, second = (X @ (damp - G.I), G @ damp @ Y), (X, G @ (damp - G.I) @ Y)
    yield Equal(X @ (damped(G, EPSILONS[0]) - G) @ Y, first[0] @ first[1] + second[0] @ second[1], "the split", 1)
    S1, S2 = (abs(left.entries) @ abs(right.entries) for left, right in (first, second))
    yield AtMost(S1, np.outer(length(first[0].entries, axis=1), length((damp @ Y).entries, axis=0)), "(57)")
    yield AtMost(S2.max(axis=0), norm(X) * length(((damp - G.I) @ Y).entries, axis=0), "(59)")


@proved(
    name="Proposition 5.8",
    labels=["lim:F:ep"],
    scope=EVERY_SIZE,
    broken={
        "a lost conjugate": "(Ge.conj() - G.conj()) @ Ge -> (Ge - G) @ Ge",
        "a sign": "(ge - g) * R -> (g - ge) * R",
    },
)
def resolvent_differences(x: Bench) -> Evidence:
    r"""The differences of the resolvents split as printed.

    Put $R = (4\lambda^2 I - \overline GG)^{-1}$, and $R_\varepsilon$ likewise. Then $\gamma_\varepsilon^{m+n}
    G_\varepsilon R_\varepsilon - \gamma^{m+n}GR$ is a sum of four terms, and $\gamma_\varepsilon^{m+n}R_\varepsilon -
    \gamma^{m+n}R$ of three. Each has a factor $G_\varepsilon - G$, its conjugate, or
    $\gamma_\varepsilon^{m+n} - \gamma^{m+n}$.
    """
    free = FreeAlgebra("lam", "g", "ge")
    G, Ge, g, ge = free.matrix("G", symmetric=True), free.matrix("G_ε", symmetric=True), free("g"), free("ge")
    R, Re = (resolvent(T.conj() @ T, free("lam")) for T in (G, Ge))
    three = (Ge - G) @ Re + G @ Re @ (Ge.conj() - G.conj()) @ Ge @ R + G @ Re @ G.conj() @ (Ge - G) @ R
    yield Identical(ge * Ge @ Re - g * G @ R, ge * three + (ge - g) * G @ R, "for F1")
    two = Re @ Ge.conj() @ (Ge - G) @ R + Re @ (Ge.conj() - G.conj()) @ G @ R
    yield Identical(ge * Re - g * R, (ge - g) * R + ge * two, "for F2")


@sampled(
    name="Lemma 5.7",
    labels=["GepsilonG_bound", "dct"],
    rests_on=["splitting", "resolvent-bound", "resolvent-differences"],
    cases=CASES,
    float64=True,
    scope="sections, and a Y that does not depend on ε",
    broken={"another limit": "damped(G, epsilon) -> damped(G, epsilon + 1)", "a lost term": "first + second -> second"},
)
def strong_convergence(x: Inclusion) -> Evidence:
    r"""G_ε tends to G on each fixed vector, and that is enough.

    For a fixed column $y$, $\|(G_\varepsilon - G)y\| \le \|(E - I)y\| + \|(E - I)Gy\|$ with
    $E = (1 + \varepsilon)^{-\mathcal N}$, which tends to 0 by dominated convergence. So
    $[X(G_\varepsilon - G)Y]_{mn} \to 0$ for a bounded $X$, even one that depends on $\varepsilon$. The columns of
    $R_\varepsilon - R$ are then bounded by those of $(G_\varepsilon - G)R$ and of
    $(\overline{G_\varepsilon} - \overline G)GR$, in which only fixed vectors appear.
    """
    G, epsilons, bounds, gaps = grunsky(x), (0.1, 0.025, 0.00625), [], []
    R, kappa = resolvent(G.conj() @ G, x.lam), norm(G)
    y, k = R[:, : x.order] * (4 * x.lam**2), np.arange(1, len(G) + 1)[:, None]
    for epsilon in epsilons:
        G_epsilon, lost = damped(G, epsilon), 1 - (1 + epsilon) ** -k
        change, image = (G_epsilon - G).entries, G.entries @ y
        bounds.append(length(lost * y, axis=0) + length(lost * image, axis=0))
        first, second = length(change @ y, axis=0), length(change.conj() @ image, axis=0)
        yield AtMost(first, bounds[-1], f"on fixed vectors, at ε = {epsilon}", 1)
        gap = length((resolvent(G_epsilon.conj() @ G_epsilon, x.lam) - R)[:, : x.order], axis=0) * (4 * x.lam**2)
        yield AtMost(gap, (first + second) / (4 * x.lam**2 - kappa**2), f"the resolvents, at ε = {epsilon}", 1)
        gaps.append(first.max())
    yield Less(bounds[1:], bounds[:-1], "the bound falls", 1)
    yield from rate("‖(G_ε − G)y‖", "ε", epsilons, gaps)
