"""The norms of G_ε and of its resolvent: on sections, and enclosed in balls."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from faberkit.claims import AtMost, Equal, Evidence, Inclusion, Less, Note, enclosed, sampled
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import EnclosedMap, resolvent
from proofs_checks.tools.enclosures import GRUNSKY, LAURENT, MAPS, certified, rigorously
from proofs_checks.tools.lipschitz import CASES, TRIANGLE, damped, grunsky, norm

EPSILONS = (Fraction(1, 100), Fraction(1, 2))
# These set the work, and no verdict: balls that are too wide decide nothing.
LONGEST = 150  # section of G
TAIL_DIGITS = 9  # the bound on the rest of G that a section aims for
WIDEST_TAIL = 1e-3  # past this, the case is skipped
LEAST_RADII = 100  # by which ‖G‖ must exceed 0, since ε = 0.01 lowers it by as little as 2%
SIZE, EPSILON = 64, 0.1


@sampled(
    name="Lemma 5.6",
    labels=["GGbound", "Gineq"],
    rests_on=["grunsky-norm", "grunsky-scaling"],
    cases=CASES,
    float64=True,
    caveat="on finite sections",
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


def swollen(x: Inclusion, epsilon: Fraction) -> tuple[EnclosedMap, int]:
    """The map of Ω_ε, and the size of a section of G_ε that leaves a small tail, if that is affordable."""
    psi = x.once(("swollen", x.shape, epsilon), lambda: certified(x, x.shape).swollen(epsilon))
    size = min(LONGEST, max(4, math.ceil(-TAIL_DIGITS / math.log10(psi.radius))))
    x.require(
        float(psi.radius) ** size < WIDEST_TAIL, f"ρ is too near γ to enclose a norm by a section of size {LONGEST}"
    )
    return psi, size


def norm_of_G(x: Inclusion, ring: Any, epsilon: Fraction = Fraction(0)) -> Any:
    psi, size = swollen(x, epsilon)
    return x.once(("norm", x.shape, epsilon), lambda: psi.grunsky_norm(ring, size))


@enclosed(
    name="(55)",
    labels=["gnorm"],
    hypotheses=[LAURENT],
    cases=MAPS,
    rests_on=GRUNSKY,
    broken={"the bound 1/5": "(norm, 1, -> (norm, 0.2,", "the bound (ρ/γ)⁴": "r ** 2 -> r ** 4"},
)
def enclosed_grunsky_norm(x: Inclusion) -> Evidence:
    r"""G is a strict contraction.

    The norm of the semi-infinite $G$ is enclosed, from that of a section and a bound on the rest. It is below 1, and
    the section's is no more than $(\rho/\gamma)^2$, where $\Psi$ is proved univalent on $|w| > \rho$.
    """
    with rigorously(x, 60) as ring:
        psi, norm = certified(x, x.shape), norm_of_G(x, ring)
        r = psi.radius
        yield Note(f"Ψ is univalent on |w| > {float(r)} γ, by {psi.test}")
        yield Less(norm, 1, "‖G‖")
        yield Less(ring.at_least(norm), r**2, "the least that ‖G‖ can be, and (ρ/γ)²")


@enclosed(
    name="Lemma 5.6",
    labels=["GGbound", "Gineq"],
    rests_on=["enclosed-grunsky-norm", *GRUNSKY],
    hypotheses=[LAURENT],
    cases=(*MAPS[:2], replace(MAPS[2], long=True)),
    broken={
        "a norm that grows with ε": "norm_of_G(x, ring, epsilon), G, -> G, norm_of_G(x, ring, epsilon),",
        "the resolvent of G bounded without G": "1 / (1 - G ** 2) -> ring(1)",
        "a λ inside (−1/2, 1/2)": "Fraction(501, 1000) -> Fraction(499, 1000)",
    },
)
def enclosed_resolvent_bound(x: Inclusion) -> Evidence:
    r"""The norms of G_ε and of the resolvents.

    For $\varepsilon$ = 0.01 and 0.5, $\|G_\varepsilon\| < \|G\|$. The resolvents $(4\lambda^2 I - \overline G G)^{-1}$
    of $G$ and $G_\varepsilon$ have norms below $(1 - \|G\|^2)^{-1}$, at the case's $\lambda$ and at 0.501. Balls prove
    only strict inequalities: for $G$ itself at $\lambda = \pm 1/2$ the bound is an equality, and the two balls must
    overlap.
    """
    with rigorously(x, 60) as ring:
        G = norm_of_G(x, ring)
        x.require(
            ring.less(LEAST_RADII * ring.radius(G), G), "‖G‖ is too near 0, as for a disk, for strict inequalities"
        )
        bound = 1 / (1 - G**2)
        for epsilon in EPSILONS:
            yield Less(norm_of_G(x, ring, epsilon), G, f"‖G_ε‖ at ε = {epsilon}, and ‖G‖")
        for epsilon in (Fraction(0), *EPSILONS):
            psi, size = swollen(x, epsilon)
            for lam in dict.fromkeys((x.contrast, Fraction(501, 1000))):
                R = psi.resolvent_norm(ring, lam, size)
                name = f"the resolvent's norm at ε = {epsilon} and λ = {lam}, and the bound"
                if epsilon or 4 * lam**2 != 1:
                    yield Less(R, bound, name)
                else:
                    yield Equal(R, bound, name)


proof = Walkthrough(
    "Lemma 5.6",
    ["resolvent-bound"],
    r"""A limit can pass through an inverse only if the inverses stay bounded on the way. They do, however near the
    level curve comes to the corners. The examples are sections of size 64, with $\varepsilon = 0.1$.""",
    TRIANGLE,
    float64=True,
    title="G_ε and its resolvent are bounded, whatever ε",
    says=r"""Let $\Omega$ be as in Theorem 5.1. For all $\varepsilon > 0$ and $|\lambda| \ge 1/2$,
    $$\|G_\varepsilon\| \le \|G\|, \qquad \|(4\lambda^2 I - \overline GG)^{-1}\| \le \frac{1}{1 - \|G\|^2}, \qquad
    \|(4\lambda^2 I - \overline{G_\varepsilon}G_\varepsilon)^{-1}\| \le \frac{1}{1 - \|G\|^2}.$$""",
)


@proof.step(
    cited="the Grunsky inequality, strict for a quasicircle (Pommerenke, Univalent Functions, Theorem 9.14).",
    borrows={"grunsky-norm": ()},
)
def strict_grunsky(x: Inclusion) -> Evidence:
    r"""G is a strict contraction.

    The Grunsky inequality says that $\|G\| \le 1$ for every univalent map. A piecewise smooth curve without cusps is a
    quasicircle, and for those $\|G\| < 1$.
    """
    G = grunsky(x).section(SIZE)
    yield Shown("$G$", G)
    yield Shown("its norm", norm(G))


@proof.step(
    kind="sampled",
    borrows={"grunsky-scaling": ["(48)"]},
    broken={"growth": "damped(G, EPSILON) -> damped(G, -EPSILON)"},
)
def damping(x: Inclusion) -> Evidence:
    r"""Swelling only damps it.

    The level curve has the same $c_{mn}$, and the radius $\gamma(1 + \varepsilon)$. So $G_\varepsilon = EGE$, where the
    diagonal matrix $E = (1 + \varepsilon)^{-\mathcal N}$ has a norm below 1. Hence $\|G_\varepsilon\| \le \|G\|$.
    """
    G = grunsky(x).section(SIZE)
    G_epsilon = damped(G, EPSILON)
    yield Shown(r"$G_\varepsilon$", G_epsilon)
    yield AtMost(norm(G_epsilon), norm(G), "(56)", 1)


@proof.step(kind="sampled", broken={"a power too high": "kappa ** 2 -> kappa ** 4"})
def neumann_series(x: Inclusion) -> Evidence:
    r"""Sum a geometric series.

    Conjugation keeps a norm, so $X = \overline{G_\varepsilon}G_\varepsilon$ has $\|X\| \le \|G\|^2 < 1 \le 4\lambda^2$.
    So the series $\sum_{n\ge0} X^n/(4\lambda^2)^{n+1}$ converges to the inverse, and
    $$\|(4\lambda^2 I - X)^{-1}\| \le \frac{1}{4\lambda^2 - \|G\|^2} \le \frac{1}{1 - \|G\|^2}.$$
    At $\varepsilon = 0$ this is the bound for $G$ itself.
    """
    G = grunsky(x).section(SIZE)
    kappa, norms = norm(G), [norm(resolvent(T.conj() @ T, x.lam)) for T in (damped(G, EPSILON), G)]
    bound = 1 / (4 * x.lam**2 - kappa**2)
    yield Shown(r"the norms of the inverses, for $G_\varepsilon$ and for $G$", norms)
    yield Shown("the two bounds", [bound, 1 / (1 - kappa**2)])
    yield AtMost(norms, bound, "the first bound")
