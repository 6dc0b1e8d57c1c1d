"""The factorizations on true corners. The checks of its last two steps are in `theorem_5_1_limits`."""

from fractions import Fraction

import numpy as np

from faberkit.claims import Case, Equal, Evidence, Holds, Inclusion, Less, Refuted, erratum, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import Matrix, faber_matrix
from proofs_checks.tools.combinations import combinations
from proofs_checks.tools.lipschitz import CORNERED, STAR_SHAPED, TRIANGLE, star_test
from proofs_checks.tools.nested import EPSILONS, level, series_error, shrunken_gpts
from proofs_checks.tools.walkthroughs import first_combination

SPINDLE = "1.25*(cos(t) + 0.15i*sin(t)*(0.02 + exp(-(cos(t)/0.15)^2)))"
INNER = "erratum-inner-bound"


@verified(
    name="Theorem 5.1",
    labels=["conformal2GPT"],
    rests_on=["change-of-basis", "faber-matrix", "squeeze", "limit-order", "fpts-from-combinations", "level-limit"],
    hypotheses=[STAR_SHAPED],
    sibling="gpt-factorization",
    cases=CORNERED,
    broken={
        "a lost conjugate of G": "G.conj() -> G",
        "a lost conjugate of P": "P.conj().inv() -> P.inv()",
        "a transpose": "x.N2 -> x.N2.T",
        "a sign": "I + (1 -> I - (1",
        "the section alone": "+ rest.second -> ",
    },
)
def lipschitz_factorization(x: Inclusion) -> Evidence:
    r"""The GPTs factorize on a star-shaped domain with corners.

    If $\partial\Omega$ is piecewise smooth without cusps, and $\Omega$ is star-shaped about $a_0$, then
    $$\mathbb N^{(1)} = 4\pi\,P^{-1}D\,G\,B\,D\,(P^T)^{-1}, \qquad
    \mathbb N^{(2)} = 8\pi\lambda\,\overline P^{-1}D\,B\,D\,(P^T)^{-1},$$
    as in Theorem 4.2. The left sides come from the solver on the corners themselves. The sections on the right
    converge like a power of their size, so the rest is extrapolated, from the sections alone.
    """
    G, rest = x.section_and_rest()
    lam, pi, I, n = x.lam, x.pi, G.I, len(rest.first)
    B = I + (1 - 4 * lam**2) * (4 * lam**2 * I - G.conj() @ G).inv()
    GB, B = (G @ B).section(n) + rest.first, B.section(n) + rest.second
    P, D = x.leading.P.section(n), x.leading.D.section(n)
    yield Equal(x.N1, 4 * pi * P.inv() @ D @ GB @ D @ P.T.inv(), "(27)", x.as_N1)
    yield Equal(x.N2, 8 * pi * lam * P.conj().inv() @ D @ B @ D @ P.T.inv(), "(28)", x.as_N2)


@erratum(
    name="Theorem 5.1",
    labels=["conformal2GPT"],
    rests_on=["erratum-own-polynomials", "squeeze"],
    rank="gap",
    printed="In the proof, the limit as ε → 0 of 𝔸^(+1)_mn(Ω_ε^δ) is at most 𝔸^(+1)_mn(Ω) for each fixed δ, by "
    "monotonicity. The other seven combinations are said to obey similar relations.",
    corrected="Keep the Faber polynomials of Ω on Ω_ε^δ. They differ from its own by a triangular matrix that tends to "
    "I as δ → 0.",
    effect="Theorem 5.1 stands: the bound is used only in the limit δ → 0, where the two readings agree.",
    cases=[Case(SPINDLE, "1.3")],
    digits=4,
    float64=True,
    broken={"a swollen copy": "Fraction(1, 20) -> Fraction(-1, 20)", "another pair": "[4, 0] -> [2, 1]"},
)
def erratum_inner_bound(x: Inclusion) -> Evidence:
    r"""The inner bound can fail at a fixed δ.

    The spindle $z = 1.25\,[\cos t + 0.15i\sin t\,(0.02 + e^{-(\cos t/0.15)^2})]$ is smooth and star-shaped about
    $a_0$. At $\lambda = 1.3$, its copy with $\delta = 0.05$ has the larger $\mathbb A^{(-2)}_{51}$.
    """
    y, delta = x.beside(order=5), Fraction(1, 20)
    copy, P = shrunken_gpts(y, delta), y.leading.P
    a_delta = np.append(y.a[0], (y.a * float(1 - delta) ** np.arange(1, len(y.a) + 1))[1:])  # (43)
    tensors = y.gpts.in_basis(P), copy.in_basis(faber_matrix(x.ar, a_delta, y.order)), copy.in_basis(P)
    whole, own, kept = (combinations(F)[-2][4, 0] for F in tensors)
    yield Holds(bool(star_test(x)), "the spindle is star-shaped about a₀")
    yield Refuted(Less(own, whole, "with its own polynomials, the copy has the smaller 𝔸"))
    yield Less(kept, whole, "with those of the spindle")


proof = Walkthrough(
    "Theorem 5.1",
    ["lipschitz-factorization"],
    r"""Real inclusions have corners, and there the proof of Lemma 3.1 breaks down: $K^*$ is no longer compact, and
    the series in it converge slowly. This proof never touches a corner. It traps $\Omega$ between smooth domains, for
    which Lemma 4.1 holds, and lets them close in.""",
    TRIANGLE,
    [STAR_SHAPED],
    float64=True,
    title="The GPTs factorize on a star-shaped domain with corners",
    says=r"""Let $\Omega$ be a Lipschitz domain whose boundary is a piecewise smooth Jordan curve without cusps, and let
    $|\lambda| > 1/2$. Let it be star-shaped about $a_0$: for $0 \le \mu < 1$, the closure of $\mu(\Omega - a_0) + a_0$
    lies in $\Omega$. Then its GPTs factorize as in (27) and (28): with
    $D = \gamma^{\mathcal N}\mathcal N^{1/2}$ and $B = I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1}$,
    $$\mathbb N^{(1)} = 4\pi\,P^{-1}D\,G\,B\,D\,(P^T)^{-1}, \qquad
    \mathbb N^{(2)} = 8\pi\lambda\,\overline P^{-1}D\,B\,D\,(P^T)^{-1}.$$""",
)


@proof.step(borrows={"change-of-basis": (), "fpts-from-combinations": ()})
def reduce_to_combinations(x: Inclusion) -> Evidence:
    r"""It is enough to find eight real combinations of the FPTs.

    $P$ is invertible, and the change of basis (24) needs no smoothness. So we need only Lemma 4.1 for $\Omega$. Each
    entry of the FPTs is a linear combination of the eight numbers $\mathbb A^{(\pm j)}_{mn}$ of (41). Those are real,
    and can be compared. Write $\mathbb A$ for any one of them.
    """
    yield Shown(r"$\mathbb F^{(1)}$, from the solver on $\Omega$ itself", x.F1)
    yield Shown(r"$\mathbb A^{(+1)}$", combinations(x.fpts)[1])


@proof.step(borrows={"level-curves": (), "shrunken-copies": ()})
def trap(x: Inclusion) -> Evidence:
    r"""Trap the shape between analytic domains.

    The image of $|w| = \gamma(1 + \varepsilon)$ bounds $\Omega_\varepsilon \supset \Omega$. Shrink that by
    $1 - \delta$ towards $a_0$, and call it $\Omega^\delta_\varepsilon$. Here, and only here, $\Omega$ must be
    star-shaped: it makes $\Omega^\delta_\varepsilon \subset \Omega$ for each $\delta$, once $\varepsilon$ is small.
    """
    radii = [level(x, epsilon).gamma for epsilon in EPSILONS]
    yield Shown(
        r"$\gamma$ of $\Omega_\varepsilon$ at $\varepsilon = 0.4, 0.2, 0.1, 0.05$, and of $\Omega$", [*radii, x.gamma]
    )


@proof.step(borrows={"level-limit": (), "limit-order": ()})
def same_limit(x: Inclusion) -> Evidence:
    r"""Both families tend to the factorization.

    By Proposition 5.8, the FPTs of $\Omega_\varepsilon$ tend to the right sides of Lemma 4.1 as $\varepsilon \to 0$.
    Those of $\Omega^\delta_\varepsilon$ tend to the same, times $(1 - \delta)^{m+n}$, since shrinking leaves $G$ alone.
    Then let $\delta \to 0$. This is (61).
    """
    entries = [level(x, epsilon).F2[0, 0] for epsilon in EPSILONS]
    yield Shown(r"$\mathbb F^{(2)}_{11}$ of the same $\Omega_\varepsilon$", entries, series_error(x, EPSILONS[-1]))


@proof.step(cited="monotonicity on a Lipschitz domain, which is Lemma 5.3.", borrows={"squeeze": ["(63)"]})
def outer_bound(x: Inclusion) -> Evidence:
    r"""The level curves bound the shape from one side.

    They have the map $\Psi$ too, and so the Faber polynomials of $\Omega$. For $\lambda > 1/2$, Lemma 5.4 gives
    $\mathbb A(\Omega) \le \mathbb A(\Omega_\varepsilon)$. For $\lambda < -1/2$, this and every later inequality is
    reversed.
    """
    values = [first_combination(y.fpts) for y in (*(level(x, epsilon) for epsilon in EPSILONS), x)]
    name = r"$\mathbb A^{(+1)}_{21}$ of the same $\Omega_\varepsilon$, and of $\Omega$"
    yield Shown(name, values, series_error(x, EPSILONS[-1]))


@proof.gap(
    case=Case(SPINDLE, "1.3"),
    digits=4,
    borrows={INNER: ["the spindle is star-shaped about a₀", "with its own polynomials, the copy has the smaller 𝔸"]},
)
def own_polynomials(x: Inclusion) -> Evidence:
    r"""The shrunken copies have other polynomials.

    The paper now applies Lemma 5.4 to $\Omega^\delta_\varepsilon \subset \Omega$, at a fixed $\delta$. But shrinking
    changes the Faber polynomials, and monotonicity compares one polynomial on two domains. The bound is false for this
    thin spindle: its copy with $\delta = 0.05$ has the larger combination.
    """
    y, delta = x.beside(order=5), Fraction(1, 20)
    whole = y.gpts.in_basis(y.leading.P)
    scale = float(1 - delta) ** np.arange(1, y.order + 1)
    copy = whole.in_basis(Matrix.diagonal(x.ar, scale))  # by (50)
    name = r"$\mathbb A^{(-2)}_{51}$ of the spindle, and of its copy"
    yield Shown(name, [combinations(F)[-2][4, 0] for F in (whole, copy)])


@proof.repair(borrows={"squeeze": ["the inner bound"], INNER: ["with those of the spindle"]})
def kept_polynomials(x: Inclusion) -> Evidence:
    r"""Keep the polynomials of Ω on every domain.

    Monotonicity compares one polynomial on two domains. With those of $\Omega$ on its shrunken copy too,
    Lemma 5.3 gives $\mathbb A(\Omega^\delta_\varepsilon) \le \mathbb A(\Omega)$. These tensors differ from
    the copy's own by a triangular change of basis, which does not depend on $\varepsilon$ and tends to $I$ as
    $\delta \to 0$. So the limit of step 3 is unchanged.
    """
    copies = [shrunken_gpts(x, epsilon / 4).in_basis(x.leading.P) for epsilon in EPSILONS]
    name = r"$\mathbb A^{(+1)}_{21}$ of $\Omega^\delta$ at $\delta = 0.1, 0.05, 0.025, 0.0125$, and of $\Omega$"
    yield Shown(name, [first_combination(F) for F in (*copies, x.fpts)])


@proof.step(borrows={"squeeze": ["the outer gap falls", "the inner gap falls"]})
def squeeze(x: Inclusion) -> Evidence:
    r"""Squeeze.

    $\mathbb A(\Omega)$ lies between two bounds that have the same limit, so it is that limit. By step 1 the FPTs of
    $\Omega$ are the right sides of Lemma 4.1, and (24) turns those into the theorem.
    """
    yield Shown(r"$\mathbb N^{(1)}$, from the solver on $\Omega$ itself", x.N1)
