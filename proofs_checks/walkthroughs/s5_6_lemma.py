"""Lemma 5.6."""

from faberkit.claims import AtMost, Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import resolvent
from proofs_checks.tools.lipschitz import TRIANGLE, damped, grunsky, norm

SIZE, EPSILON = 64, 0.1

proof = Walkthrough(
    "Lemma 5.6",
    ["resolvent-bound"],
    r"""A limit can pass through an inverse only if the inverses stay bounded on the way. They do, however near the
    level curve comes to the corners. The examples are sections of size 64, with $\varepsilon = 0.1$.""",
    TRIANGLE,
    float64=True,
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
