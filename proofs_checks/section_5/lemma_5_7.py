"""G_ε tends to G on each fixed vector, but not in norm."""

import numpy as np
import sympy

from faberkit.claims import (
    AtMost,
    Context,
    Equal,
    Evidence,
    Identical,
    Inclusion,
    Less,
    Refuted,
    Series,
    erratum,
    sampled,
)
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import DOUBLE, Matrix, resolvent
from proofs_checks.tools.lipschitz import (
    CASES,
    TRIANGLE,
    damped,
    damping,
    grunsky,
    length,
    norm,
    random_matrix,
    rate,
    unit_grunsky,
)
from proofs_checks.tools.nested import EPSILONS

MOVING = "erratum-moving-vectors"
FALLING = (0.1, 0.025, 0.00625)


@sampled(
    name="(57), (59)",
    labels=["S1bound", "(59)"],
    rests_on=["grunsky-norm", "rows-and-columns"],
    cases=CASES,
    float64=True,
    caveat="on finite sections",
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


@sampled(
    name="Lemma 5.7",
    labels=["GepsilonG_bound", "dct"],
    rests_on=["splitting", "resolvent-bound", "resolvent-differences"],
    cases=CASES,
    float64=True,
    caveat="on finite sections, and a Y that does not depend on ε",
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


def square_grunsky(size: int) -> Matrix:
    """From the Schwarz–Christoffel map of a square, Ψ′ = √(1 − w⁻⁴)."""
    k, unit = np.arange(1, size // 2 + 1), DOUBLE.zeros(2 * size)
    unit[4 * k - 1] = np.cumprod((k - 1.5) / k) / (1 - 4 * k)
    return unit_grunsky(unit)


@erratum(
    name="Lemma 5.7",
    labels=["GepsilonG_bound", "dct", "(59)"],
    formerly=["erratum-dominated-convergence"],
    rests_on=["strong-convergence", "splitting"],
    rank="gap",
    printed="[X(G_ε − G)Y]_mn → 0 for all X and Y that depend on ε and are uniformly bounded. The proof passes to the "
    "limit in (58) and (59) by dominated convergence.",
    corrected="It holds when Y does not depend on ε, or when its columns converge in ℓ². No summable sequence "
    "dominates all unit vectors.",
    effect="Proposition 5.8 stands, with one more line in its proof. There Y is R, G R, G_ε R or R_ε, with R the "
    "resolvent, and the columns of each converge.",
    float64=True,
    broken={
        "the high modes left out": "damped(G, epsilon) - G -> damped(damped(G, epsilon) - G, 0.2)",
        "a row that stays": "weight.subs(k, N) -> weight.subs(k, 1)",
    },
)
def erratum_moving_vectors(x: Context) -> Evidence:
    r"""With corners, G_ε does not tend to G in norm.

    Put the top singular vectors of $G_\varepsilon - G$ in the first row of $X$ and the first column of $Y$. The entry
    is then $\|G_\varepsilon - G\|$. On a square, sections of size $5/\varepsilon$ show that it does not fall. Indeed it
    cannot: $G_\varepsilon$ is compact, and at a corner $G$ is not.

    The proof fails at (58). Take $\varepsilon = 1/N$, and the row whose only entry is $x_{mN} = 1$: the sum tends to
    $(1 - 1/e)^2$. For the fixed row $|x_{mk}|^2 = 2^{-k}$ it tends to 0.
    """
    sizes = (24, 48, 96, 192)
    G, epsilons = x.once("the square", lambda: square_grunsky(sizes[-1])), [5 / size for size in sizes]
    changes = [(damped(G, epsilon) - G).section(size) for size, epsilon in zip(sizes, epsilons, strict=True)]
    moving, fixed = [norm(T) for T in changes], [np.linalg.norm(T[:, 0]) for T in changes]
    yield Refuted(Less(moving[-1], moving[0] / 2, "with moving vectors, the entry halves as ε falls eightfold"))
    yield Series("the entry, with moving vectors", epsilons, moving, "ε", log_x=True)
    yield Less(fixed[-1], fixed[0] / 2, "with a fixed Y it does, whatever X")
    yield from rate("the entry, with a fixed Y,", "ε", epsilons, fixed)

    N, k = sympy.symbols("N k", positive=True)
    weight = (1 - (1 + 1 / N) ** -k) ** 2
    yield Refuted(Identical(sympy.limit(weight.subs(k, N), N, sympy.oo), 0, "(58) holds for a row that moves"))
    q = N / (N + 1)
    total = sum(c * r / (1 - r) for c, r in ((1, sympy.S.Half), (-2, q / 2), (1, q**2 / 2)))  # three geometric series
    yield Identical(sympy.limit(sympy.cancel(total), N, sympy.oo), 0, "(58) holds for a fixed row")


proof = Walkthrough(
    "Lemma 5.7",
    ["strong-convergence"],
    r"""Each entry of $G_\varepsilon$ tends to that of $G$, but the FPTs are infinite sums of products of entries. The
    lemma carries the limit through such sums. As printed, it lets both $X$ and $Y$ in $X(G_\varepsilon - G)Y$ depend on
    $\varepsilon$, which is too much.""",
    TRIANGLE,
    float64=True,
    title="G_ε tends to G on each fixed vector",
    says=r"""Let $X$ and $Y$ be bounded semi-infinite matrices. $X$ may depend on $\varepsilon$, if its norm stays
    bounded, but $Y$ may not. (The printed lemma lets both depend on it.) Then for all $m, n \ge 1$,
    $$\lim_{\varepsilon\to0^+}\bigl[X(G_\varepsilon - G)Y\bigr]_{mn} = 0.$$""",
)


@proof.step(borrows={"splitting": ["the split"]})
def split(x: Inclusion) -> Evidence:
    r"""Split the difference in two.

    Put $E = (1 + \varepsilon)^{-\mathcal N}$, so that $G_\varepsilon = EGE$. Change one factor at a time:
    $$G_\varepsilon - G = (E - I)\,GE + G\,(E - I).$$
    """
    G = grunsky(x)
    yield Shown(r"$G_\varepsilon - G$ at $\varepsilon = 0.1$", damped(G, FALLING[0]) - G)


@proof.step(borrows={"splitting": ["(57)", "(59)"], "rows-and-columns": ()})
def cauchy_schwarz(x: Inclusion) -> Evidence:
    r"""Bound each part by Cauchy–Schwarz.

    Let $x$ be row $m$ of $X$, and $y$ column $n$ of $Y$. Neither is longer than the norm of its matrix, by (53). As $G$
    and $E$ have norms of at most 1,
    $$|[X(G_\varepsilon - G)Y]_{mn}| \le \|(E - I)x\|\,\|y\| + \|x\|\,\|(E - I)y\|.$$
    """
    E = damping(FALLING[0], 64)
    k = np.array([1, 4, 16, 64])
    yield Shown(r"entries 1, 4, 16 and 64 on the diagonal of $E - I$", (E - E.I)[k - 1, k - 1])


@proof.gap(
    borrows={
        MOVING: ["(58) holds for a row that moves", "with moving vectors, the entry halves as ε falls eightfold"],
    }
)
def moving_vectors(x: Inclusion) -> Evidence:
    r"""Dominated convergence needs fixed vectors.

    In (58) the paper concludes that $\|(E - I)x\| \to 0$. But $x$ may depend on $\varepsilon$, and move out to the
    index $1/\varepsilon$, where $E - I$ is not small. The statement itself fails too. With the top singular vectors for
    $x$ and $y$, the entry is $\|G_\varepsilon - G\|$. On a smooth boundary that tends to 0, but at a corner it does
    not. The check below is on a square.
    """
    G = grunsky(x)
    norms = [norm((damped(G, 5 / size) - G).section(size)) for size in (25, 50, 100)]
    yield Shown(
        r"$\|G_\varepsilon - G\|$ at $\varepsilon = 0.2, 0.1, 0.05$, on sections of size $5/\varepsilon$", norms
    )


@proof.repair(
    cited="dominated convergence, for a fixed vector in ℓ².",
    borrows={MOVING: ["(58) holds for a fixed row", "with a fixed Y it does, whatever X"]},
)
def fixed_vectors(x: Inclusion) -> Evidence:
    r"""Let only X move.

    The difference can be split the other way too, so that $E - I$ meets only $y$ and $Gy$:
    $$(G_\varepsilon - G)\,y = EG\,(E - I)\,y + (E - I)\,Gy.$$
    If $Y$ does not depend on $\varepsilon$, these are fixed vectors, and both terms tend to 0. $X$ need only be
    bounded. Proposition 5.8 can do with this.
    """
    G = grunsky(x)
    lengths = [np.linalg.norm((damped(G, epsilon) - G)[:, 0]) for epsilon in FALLING]
    yield Shown(
        r"$\|(G_\varepsilon - G)e_1\|$ at $\varepsilon = 0.1, 0.025, 0.00625$, on the section of size 128", lengths
    )
