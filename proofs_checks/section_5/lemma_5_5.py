"""The limit δ → 0, at a fixed ε."""

from fractions import Fraction

import numpy as np

from faberkit.claims import Equal, Evidence, Inclusion, sampled
from faberkit.explanations import Shown, Walkthrough
from proofs_checks.tools.hypotheses import SOLVER
from proofs_checks.tools.lipschitz import CASES, TRIANGLE, rate
from proofs_checks.tools.nested import EPSILONS, gauged, level, series_error

EPSILON, DELTAS = EPSILONS[1], (Fraction(1, 4), Fraction(1, 40), Fraction(1, 400))


@sampled(
    name="Lemma 5.5",
    labels=["lemma:F:delta", "lim:F:delta"],
    rests_on=["level-factorization"],
    hypotheses=[SOLVER],
    cases=CASES,
    float64=True,
    broken={"one factor": "** (m + n) -> ** m", "another limit": "level(x, epsilon) -> level(x, 2 * epsilon)"},
)
def shrinking_limit(x: Inclusion) -> Evidence:
    r"""At a fixed ε, the FPTs of the shrunken level curves converge as δ → 0.

    $\mathbb F^{(j)}_{mn}(\Omega^\delta_\varepsilon) = (1 - \delta)^{m+n}\,\mathbb F^{(j)}_{mn}(\Omega_\varepsilon)$,
    where each domain has its own Faber polynomials. So the difference is of the order of $\delta$.
    """
    epsilon, deltas = EPSILONS[1], (Fraction(1, 4), Fraction(1, 40), Fraction(1, 400))
    y, (m, n) = level(x, epsilon), np.indices((x.order, x.order)) + 1
    limit, copies = gauged(y, y.fpts), [gauged(y, level(x, epsilon, delta).fpts) for delta in deltas]
    for delta, F in zip(deltas, copies, strict=True):
        yield Equal(F, limit * float(1 - delta) ** (m + n), f"δ = {float(delta)}", 1)
    yield from rate("the difference", "δ", deltas, [np.abs(F - limit).max() for F in copies])


proof = Walkthrough(
    "Lemma 5.5",
    ["shrinking-limit"],
    r"""Theorem 5.1 traps $\Omega$ between a level curve $\Omega_\varepsilon$ and its shrunken copy
    $\Omega^\delta_\varepsilon$. Of the two limits that close the trap this is the easy one, because shrinking changes
    the size and not the shape. The example has $\varepsilon = 0.2$.""",
    TRIANGLE,
    float64=True,
    title="The FPTs of the shrunken level curves converge",
    says=r"""For each fixed $\varepsilon > 0$, for $j = 1, 2$ and all $m, n \ge 1$, (51) holds:
    $$\lim_{\delta\to0^+}\mathbb F^{(j)}_{mn}(\Omega^\delta_\varepsilon) =
    \mathbb F^{(j)}_{mn}(\Omega_\varepsilon).$$""",
)


@proof.step(kind="sampled", borrows={"shrunken-map": ()}, broken={"a power": "np.arange(2, 5) -> np.arange(1, 4)"})
def scaled_map(x: Inclusion) -> Evidence:
    r"""Shrinking scales the map.

    $(1 - \delta)(\Psi(w/(1 - \delta)) - a_0) + a_0$ is normalized as in (4), and maps onto the outside of the copy. So
    it is the copy's map: $\gamma$ is multiplied by $1 - \delta$, and $a_n$ by $(1 - \delta)^{n+1}$ for $n \ge 1$.
    """
    y, copy, mu = level(x, EPSILON), level(x, EPSILON, DELTAS[0]), float(1 - DELTAS[0])
    yield Shown(r"$a_1, a_2, a_3$ of $\Omega_\varepsilon$", y.a[1:4])
    yield Shown(r"those of its copy with $\delta = 0.25$, from that curve alone", copy.a[1:4])
    yield Equal(copy.a[:4], [y.a[0], *(y.a[1:4] * mu ** np.arange(2, 5))], "(43)", y.as_map)


@proof.step(kind="sampled", borrows={"grunsky-scaling": ["(49)"]}, broken={"another curve": "level(x, EPSILON) -> x"})
def same_grunsky(x: Inclusion) -> Evidence:
    r"""It leaves G alone.

    $c_{mn}$ is multiplied by $(1 - \delta)^{m+n}$, and so is $\gamma^{m+n}$, which divides it in $g_{mn}$.
    """
    y, copy = level(x, EPSILON), level(x, EPSILON, DELTAS[0])
    yield Shown(r"$G$ of the copy", copy.leading.G)
    yield Equal(copy.leading.G, y.leading.G, "it is that of the level curve", y.as_G)


@proof.step(borrows={"level-factorization": ["F1 in (47)", "F2 in (47)", "F1 in (50)", "F2 in (50)"]})
def limit(x: Inclusion) -> Evidence:
    r"""So only the diagonal factors change.

    Both curves are analytic, so Lemma 4.1 holds on both, with the same $G$ and the same $B$. The factor $D$ on each
    side gives entry $(m,n)$ the factor $(1 - \delta)^{m+n}$, which tends to 1.
    """
    entries = [level(x, EPSILON, delta).F2[1, 1] for delta in (*DELTAS, 0)]
    yield Shown(r"$\mathbb F^{(2)}_{22}$ at $\delta = 0.25, 0.025, 0.0025$ and 0", entries, series_error(x, EPSILON))
