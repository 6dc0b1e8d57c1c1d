"""Proposition 5.8."""

import numpy as np

from faberkit.claims import Equal, Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import (
    Matrix,
    resolvent,
)
from proofs_checks.tools.lipschitz import TRIANGLE, damped, grunsky, norm
from proofs_checks.tools.nested import EPSILONS, level, series_error

EPSILON, FALLING = EPSILONS[1], (0.1, 0.025, 0.00625)

proof = Walkthrough(
    "Proposition 5.8",
    ["level-limit"],
    r"""It says where the FPTs of the level curves go: to the formula of Lemma 4.1, which makes sense even with corners.
    It does not yet say that this limit belongs to $\Omega$, which is the work of Theorem 5.1. Below,
    $R = (4\lambda^2 I - \overline GG)^{-1}$, and $R_\varepsilon$ is the same for $G_\varepsilon$. The examples are
    sections of size 128.""",
    TRIANGLE,
    float64=True,
)


def resolvent_of(x: Inclusion, epsilon: float) -> Matrix:
    G = damped(grunsky(x), epsilon)
    return resolvent(G.conj() @ G, x.lam)


@proof.step(borrows={"level-factorization": ["G in (47)", "F1 in (47)", "F2 in (47)"]})
def level_curves(x: Inclusion) -> Evidence:
    r"""Lemma 4.1 holds on each level curve.

    The curve is analytic. Its radius is $\gamma_\varepsilon = \gamma(1 + \varepsilon)$, and its matrix is
    $G_\varepsilon = (1 + \varepsilon)^{-\mathcal N}G\,(1 + \varepsilon)^{-\mathcal N}$. This is (47).
    """
    name = r"$\mathbb F^{(1)}$ of $\Omega_\varepsilon$ at $\varepsilon = 0.2$, from the boundary solver"
    yield Shown(name, level(x, EPSILON).F1, series_error(x, EPSILON))


@proof.step(
    borrows={"erratum-lost-factors": ["D G D = C N", "F2_12 with δ_mn", "F2_22 with δ_mn"]},
    broken={"as printed": "x.leading.C @ x.leading.N -> x.leading.C"},
)
def plain_terms(x: Inclusion) -> Evidence:
    r"""The terms without a resolvent are harmless.

    In $\mathbb F^{(1)}$ that term is $4\pi\,DGD = 4\pi\,C\mathcal N$, which does not depend on $\varepsilon$. In
    $\mathbb F^{(2)}$ it is $8\pi\lambda\,m\,\gamma_\varepsilon^{2m}\delta_{mn}$, which converges. (The paper leaves out
    the factors $\mathcal N$ and $\delta_{mn}$, to no effect.)
    """
    m = level(x, EPSILON).leading
    yield Shown(r"$DGD$ of $\Omega_\varepsilon$, from that curve alone", product := m.D @ m.G @ m.D)
    yield Equal(x.pi * product / x.lam**2, x.pi * x.leading.C @ x.leading.N / x.lam**2, "it is C N of Ω", x.as_F1)


@proof.step(borrows={"resolvent-differences": ()})
def differences(x: Inclusion) -> Evidence:
    r"""The rest splits into terms with a small factor.

    It remains to show that the entries of $R_\varepsilon$ and of $G_\varepsilon R_\varepsilon$ converge. By the
    resolvent identity,
    $$R_\varepsilon - R = R_\varepsilon\,\overline{G_\varepsilon}\,(G_\varepsilon - G)\,R
    + R_\varepsilon\,(\overline{G_\varepsilon} - \overline G)\,GR,$$
    and $G_\varepsilon R_\varepsilon - GR$ is a sum of three such terms.
    """
    yield Shown(r"$R_\varepsilon - R$ at $\varepsilon = 0.1$", resolvent_of(x, FALLING[0]) - resolvent_of(x, 0))


@proof.gap(borrows={"erratum-moving-vectors": ["with moving vectors, the entry halves as ε falls eightfold"]})
def false_lemma(x: Inclusion) -> Evidence:
    r"""Lemma 5.7 is false in the form that is used.

    The paper applies it to terms such as $(G_\varepsilon - G)R_\varepsilon$, whose last factor depends on
    $\varepsilon$, and knows of that factor only that it is bounded. That is not enough, because at a corner
    $G_\varepsilon$ does not tend to $G$ in norm.
    """
    G = grunsky(x)
    yield Shown(
        r"$\|G_\varepsilon - G\|$ at $\varepsilon = 0.4, 0.2, 0.1$", [norm(damped(G, e) - G) for e in EPSILONS[:3]]
    )


@proof.repair(borrows={"strong-convergence": (), "resolvent-bound": ["the resolvents"]})
def fixed_columns(x: Inclusion) -> Evidence:
    r"""Keep the moving factors on the left.

    In step 3, the small factor acts only on columns of $R$ and of $GR$, which are fixed. What stands to its left is
    bounded, by Lemma 5.6. So the true part of Lemma 5.7 makes each column of $R_\varepsilon$ converge. For the other
    tensor, write
    $$G_\varepsilon R_\varepsilon - GR = G_\varepsilon\,(R_\varepsilon - R) + (G_\varepsilon - G)\,R.$$
    """
    R = resolvent_of(x, 0)
    lengths = [np.linalg.norm((resolvent_of(x, epsilon) - R)[:, 0]) for epsilon in FALLING]
    yield Shown(r"$\|(R_\varepsilon - R)e_1\|$ at $\varepsilon = 0.1, 0.025, 0.00625$", lengths)
