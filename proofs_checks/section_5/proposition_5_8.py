"""The limit ε → 0 of the FPTs of the level curves."""

import numpy as np
import sympy

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, Refuted, erratum, proved, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import EXPRESSIONS, FreeAlgebra, Matrix, Pair, Sections, resolvent
from proofs_checks.tools.generic import AnySize
from proofs_checks.tools.hypotheses import MAPS
from proofs_checks.tools.lipschitz import LIMITS, TRIANGLE, damped, grunsky, norm, rate
from proofs_checks.tools.nested import EPSILONS, approach, gauged, level, limit_of, series_error

EPSILON, FALLING = EPSILONS[1], (0.1, 0.025, 0.00625)


@verified(
    name="Proposition 5.8",
    labels=["lim:F:ep", "F_lim_ep"],
    rests_on=["level-factorization", "resolvent-differences", "resolvent-bound", "strong-convergence"],
    cases=(*MAPS, *LIMITS),
    own_cases=True,
    float64=True,
    broken={
        "a lost conjugate": "G.conj() -> G",
        "a sign": "I + (1 -> I - (1",
        "no limit": "Equal(limit, -> Equal(terms[-1],",
    },
)
def level_limit(x: Inclusion) -> Evidence:
    r"""The FPTs of the level curves tend to the factorization.

    As $\varepsilon \to 0$, $\mathbb F^{(1)}_{mn}(\Omega_\varepsilon) \to [4\pi DGBD]_{mn}$ and
    $\mathbb F^{(2)}_{mn}(\Omega_\varepsilon) \to [8\pi\lambda DBD]_{mn}$. The tensors are solved for on level
    curves, and extrapolated. On a shape with corners, $\varepsilon = 0$ is a singular point, and the right sides are
    limits of sections.
    """
    x, steps = approach(x)
    G, rest = x.section_and_rest()
    lam, pi, D, I, n = x.lam, x.pi, x.leading.D, G.I, x.order
    B = I + (1 - 4 * lam**2) * resolvent(G.conj() @ G, lam)
    GB, B = (G @ B).section(n) + rest.first, B.section(n) + rest.second
    formula = gauged(x, Pair(4 * pi * D @ GB @ D, 8 * pi * lam * D @ B @ D))
    terms = [gauged(x, level(x, epsilon).fpts) for epsilon in steps]
    limit, error = limit_of(x, terms)
    yield Equal(limit, formula, "(60)", 1, {"extrapolation": error})
    yield from rate("the difference", "ε", steps, [np.abs(F - formula).max() for F in terms])


@proved(
    name="Proposition 5.8",
    labels=["lim:F:ep"],
    broken={
        "a lost conjugate": "(Ge.conj() - G.conj()) @ Ge -> (Ge - G) @ Ge",
        "a sign": "(ge - g) * R -> (g - ge) * R",
    },
)
def resolvent_differences(x: Context) -> Evidence:
    r"""The differences of the resolvents split as printed.

    Put $R = (4\lambda^2 I - \overline GG)^{-1}$, and $R_\varepsilon$ likewise. Then $\gamma_\varepsilon^{m+n}
    G_\varepsilon R_\varepsilon - \gamma^{m+n}GR$ is a sum of four terms, and $\gamma_\varepsilon^{m+n}R_\varepsilon -
    \gamma^{m+n}R$ of three. Each has a factor $G_\varepsilon - G$, its conjugate, or
    $\gamma_\varepsilon^{m+n} - \gamma^{m+n}$.
    """
    free = FreeAlgebra("lam", "g", "g_ε")
    G, Ge, g, ge = free.matrix("G", symmetric=True), free.matrix("G_ε", symmetric=True), free("g"), free("g_ε")
    R, Re = (resolvent(T.conj() @ T, free("lam")).named(name) for T, name in ((G, "R"), (Ge, "R_ε")))
    three = (Ge - G) @ Re + G @ Re @ (Ge.conj() - G.conj()) @ Ge @ R + G @ Re @ G.conj() @ (Ge - G) @ R
    yield Identical(ge * Ge @ Re - g * G @ R, ge * three + (ge - g) * G @ R, "for F1")
    two = Re @ Ge.conj() @ (Ge - G) @ R + Re @ (Ge.conj() - G.conj()) @ G @ R
    yield Identical(ge * Re - g * R, (ge - g) * R + ge * two, "for F2")


@erratum(
    name="Proposition 5.8",
    labels=["lim:F:ep"],
    rests_on=["grunsky-matrix", "level-factorization"],
    rank="misprint",
    printed="In the proof, D G D = C, and the difference of the F2_mn begins with 8πλ √(mn) (γ_ε^(m+n) − γ^(m+n)).",
    corrected="D G D = C 𝒩, and that first term has a factor δ_mn.",
    effect="None: C 𝒩 does not depend on ε either, and the term tends to 0 with or without the factor.",
    broken={
        "N on the left": "letters.C @ N -> N @ letters.C",
        "a sign": "KroneckerDelta(m, n) + -> KroneckerDelta(m, n) -",
    },
)
def erratum_lost_factors(x: Context) -> Evidence:
    r"""Two displays in the proof each lack a factor.

    With $D = \gamma^{\mathcal N}\mathcal N^{1/2}$, equation (14) gives $DGD = C\mathcal N$. The identity in the common
    factor is diagonal, so off the diagonal it adds nothing to $\mathbb F^{(2)}_{mn}$. An ellipse shows it.
    """
    plain = AnySize()  # with (14) solved for C, and not assumed, so that matrices can be drawn for its letters
    C = plain.D @ plain.G @ plain.sqrt_N.inv() @ plain.gamma_N
    yield Refuted(Identical(plain.D @ plain.G @ plain.D, C, "D G D = C"))
    letters = AnySize()
    DGD, N = letters.D @ letters.G @ letters.D, letters.N
    yield Identical(DGD, letters.C @ N, "D G D = C 𝒩")

    lam, (gamma, gamma_e) = sympy.Symbol("lambda", real=True), sympy.symbols("gamma gamma_epsilon", positive=True)
    a = EXPRESSIONS.array([0, sympy.Rational(1, 4), 0, 0])
    outer, shape = (Sections(EXPRESSIONS, a, radius, 2) for radius in (gamma_e, gamma))
    R_e, R = (resolvent(S.G.conj() @ S.G, lam) for S in (outer, shape))
    difference = outer.fpts(lam).second - shape.fpts(lam).second
    for m, n in ((1, 2), (2, 2)):
        factor, entry = 8 * sympy.pi * lam * sympy.sqrt(m * n), (m - 1, n - 1)
        first = factor * (gamma_e ** (m + n) - gamma ** (m + n))
        second = factor * (1 - 4 * lam**2) * (gamma_e ** (m + n) * R_e[entry] - gamma ** (m + n) * R[entry])
        if m != n:
            yield Refuted(Identical(difference[entry], first + second, "the printed difference is right for F2_12"))
        yield Identical(difference[entry], first * sympy.KroneckerDelta(m, n) + second, f"F2_{m}{n} with δ_mn")


proof = Walkthrough(
    "Proposition 5.8",
    ["level-limit"],
    r"""It says where the FPTs of the level curves go: to the formula of Lemma 4.1, which makes sense even with corners.
    It does not yet say that this limit belongs to $\Omega$, which is the work of Theorem 5.1. Below,
    $R = (4\lambda^2 I - \overline GG)^{-1}$, and $R_\varepsilon$ is the same for $G_\varepsilon$. The examples are
    sections of size 128.""",
    TRIANGLE,
    float64=True,
    title="The FPTs of the level curves tend to the factorization",
    says=r"""Let $\Omega$ be as in Theorem 5.1. Then (60) holds for all $m, n \ge 1$: with
    $D = \gamma^{\mathcal N}\mathcal N^{1/2}$ and $B = I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1}$,
    $$\lim_{\varepsilon\to0^+}\mathbb F^{(1)}_{mn}(\Omega_\varepsilon) = [4\pi\,DGBD]_{mn}, \qquad
    \lim_{\varepsilon\to0^+}\mathbb F^{(2)}_{mn}(\Omega_\varepsilon) = [8\pi\lambda\,DBD]_{mn}.$$""",
)


def resolvent_of(x: Inclusion, epsilon: float) -> Matrix:
    G = damped(grunsky(x), epsilon)
    return resolvent(G.conj() @ G, x.lam)


@proof.step(borrows={"level-factorization": ["F1 in (47)", "F2 in (47)"], "grunsky-scaling": ["(48)"]})
def on_level_curves(x: Inclusion) -> Evidence:
    r"""Lemma 4.1 holds on each level curve.

    The curve is analytic. Its radius is $\gamma_\varepsilon = \gamma(1 + \varepsilon)$, and its matrix is
    $G_\varepsilon = (1 + \varepsilon)^{-\mathcal N}G\,(1 + \varepsilon)^{-\mathcal N}$. This is (47).
    """
    name = r"$\mathbb F^{(1)}$ of $\Omega_\varepsilon$ at $\varepsilon = 0.2$, from the boundary solver"
    yield Shown(name, level(x, EPSILON).F1, series_error(x, EPSILON))


@proof.step(
    kind="sampled",
    borrows={"erratum-lost-factors": ["D G D = C 𝒩", "F2_12 with δ_mn", "F2_22 with δ_mn"]},
    broken={"as printed": "x.leading.C @ x.leading.N -> x.leading.C"},
)
def plain_terms(x: Inclusion) -> Evidence:
    r"""The terms without a resolvent are harmless.

    In $\mathbb F^{(1)}$ that term is $4\pi\,DGD = 4\pi\,C\mathcal N$, which does not depend on $\varepsilon$. In
    $\mathbb F^{(2)}$ it is $8\pi\lambda\,m\,\gamma_\varepsilon^{2m}\delta_{mn}$, which converges. (The paper leaves out
    the factors $\mathcal N$ and $\delta_{mn}$, to no effect.)
    """
    m = level(x, EPSILON).leading
    product = m.D @ m.G @ m.D
    yield Shown(r"$DGD$ of $\Omega_\varepsilon$, from that curve alone", product)
    yield Equal(x.pi * product / x.lam**2, x.pi * x.leading.C @ x.leading.N / x.lam**2, "it is C 𝒩 of Ω", x.as_F1)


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
