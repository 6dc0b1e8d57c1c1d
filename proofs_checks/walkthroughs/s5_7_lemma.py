"""Lemma 5.7."""

import numpy as np

from faberkit.claims import Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from proofs_checks.tools.lipschitz import TRIANGLE, damped, damping, grunsky, norm

MOVING, DOMINATED = "erratum-moving-vectors", "erratum-dominated-convergence"
EPSILONS = (0.1, 0.025, 0.00625)

proof = Walkthrough(
    "Lemma 5.7",
    ["strong-convergence"],
    r"""Each entry of $G_\varepsilon$ tends to that of $G$, but the FPTs are infinite sums of products of entries. The
    lemma carries the limit through such sums. As printed, it lets both $X$ and $Y$ in $X(G_\varepsilon - G)Y$ depend on
    $\varepsilon$, which is too much. What is stated above is the part that is true.""",
    TRIANGLE,
    float64=True,
)


@proof.step(borrows={"splitting": ["the split"]})
def split(x: Inclusion) -> Evidence:
    r"""Split the difference in two.

    Put $E = (1 + \varepsilon)^{-\mathcal N}$, so that $G_\varepsilon = EGE$. Change one factor at a time:
    $$G_\varepsilon - G = (E - I)\,GE + G\,(E - I).$$
    """
    G = grunsky(x)
    yield Shown(r"$G_\varepsilon - G$ at $\varepsilon = 0.1$", damped(G, EPSILONS[0]) - G)


@proof.step(borrows={"splitting": ["(57)", "(59)"], "rows-and-columns": ()})
def cauchy_schwarz(x: Inclusion) -> Evidence:
    r"""Bound each part by Cauchy–Schwarz.

    Let $x$ be row $m$ of $X$, and $y$ column $n$ of $Y$. Neither is longer than the norm of its matrix, by (53). As $G$
    and $E$ have norms of at most 1,
    $$|[X(G_\varepsilon - G)Y]_{mn}| \le \|(E - I)x\|\,\|y\| + \|x\|\,\|(E - I)y\|.$$
    """
    E = damping(EPSILONS[0], 64)
    k = np.array([1, 4, 16, 64])
    yield Shown(r"entries 1, 4, 16 and 64 on the diagonal of $E - I$", (E - E.I)[k - 1, k - 1])


@proof.gap(
    borrows={
        DOMINATED: ["a moving row"],
        MOVING: ["with moving vectors, the entry halves as ε falls eightfold"],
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
    borrows={DOMINATED: ["a fixed row"], MOVING: ["with a fixed Y it does, whatever X"]},
)
def fixed_vectors(x: Inclusion) -> Evidence:
    r"""Let only X move.

    Split the other way, so that $E - I$ meets only $y$ and $Gy$:
    $$(G_\varepsilon - G)\,y = EG\,(E - I)\,y + (E - I)\,Gy.$$
    If $Y$ does not depend on $\varepsilon$, these are fixed vectors, and both terms tend to 0. $X$ need only be
    bounded. Proposition 5.8 can do with this.
    """
    G = grunsky(x)
    lengths = [np.linalg.norm((damped(G, epsilon) - G)[:, 0]) for epsilon in EPSILONS]
    yield Shown(
        r"$\|(G_\varepsilon - G)e_1\|$ at $\varepsilon = 0.1, 0.025, 0.00625$, on the section of size 128", lengths
    )
