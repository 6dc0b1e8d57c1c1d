"""The passage to the limit, which proves Theorem 5.1."""

from fractions import Fraction

import numpy as np

from faberkit.claims import Equal, Evidence, Inclusion, Less, sampled, verified
from faberkit.theory import (
    Array,
    Pair,
    resolvent,
)
from proofs_checks.tools.combinations import signed
from proofs_checks.tools.extrapolation import richardson
from proofs_checks.tools.hypotheses import FINITE, MAPS, SOLVER
from proofs_checks.tools.lipschitz import CASES, STAR_SHAPED, rate
from proofs_checks.tools.nested import EPSILONS, level, series_error, shrunken_gpts

SECTION = "5.2"
STEPS = tuple(Fraction(1, 40) / 2**k for k in range(5))  # for a map that is analytic across its boundary


def gauged(x: Inclusion, F: Pair) -> Array:
    """Both tensors, in the units of the FPTs of `x`."""
    return np.array([x.as_F1(F.first.entries), x.as_F2(F.second.entries)])


@verified(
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


@verified(
    name="Proposition 5.8",
    labels=["lim:F:ep", "F_lim_ep"],
    rests_on=["level-factorization", "resolvent-differences", "resolvent-bound", "strong-convergence"],
    cases=MAPS,
    own_cases=True,
    float64=True,
    broken={"a lost conjugate": "G.conj() -> G", "a sign": "I + (1 -> I - (1", "no limit": "limit.value -> terms[-1]"},
)
def level_limit(x: Inclusion) -> Evidence:
    r"""The FPTs of the level curves tend to the factorization.

    As $\varepsilon \to 0$, $\mathbb F^{(1)}_{mn}(\Omega_\varepsilon) \to [4\pi DGBD]_{mn}$ and
    $\mathbb F^{(2)}_{mn}(\Omega_\varepsilon) \to [8\pi\lambda DBD]_{mn}$. The tensors are solved for on five level
    curves of a smooth shape, and extrapolated. With corners, see the claim `squeeze`.
    """
    lam, pi, D, G, I = x.lam, x.pi, x.sections.D, x.sections.G, x.sections.G.I
    B = I + (1 - 4 * lam**2) * resolvent(G.conj() @ G, lam)
    formula = gauged(x, Pair(4 * pi * D @ G @ B @ D, 8 * pi * lam * D @ B @ D))
    terms = [gauged(x, level(x, epsilon).fpts) for epsilon in STEPS]
    limit = richardson(terms)
    yield Equal(limit.value, formula, "(60)", 1, {"extrapolation": limit.error})
    yield from rate("the difference", "ε", STEPS, [np.abs(F - formula).max() for F in terms])


@verified(
    name="(61), (62)",
    labels=["limit_order", "AA_inequa"],
    rests_on=["shrinking-limit", "level-limit", "grunsky-scaling"],
    cases=MAPS[:1],
    own_cases=True,
    float64=True,
    broken={"a path that misses the corner": "level(x, 0, step) -> level(x, STEPS[-1], step)"},
)
def limit_order(x: Inclusion) -> Evidence:
    r"""The two limits commute.

    The FPTs of $\Omega^\delta_\varepsilon$, and so their eight combinations, have the same limit whether $\delta$ or
    $\varepsilon$ tends to 0 first. The inner limits are $\Omega_\varepsilon$ and $\Omega^\delta$, by Lemma 5.5 and
    Proposition 5.8. The tensors of those are solved for on a smooth shape, and extrapolated.
    """
    outer, inner = [level(x, step).fpts for step in STEPS], [level(x, 0, step).fpts for step in STEPS]
    for name, view in (("(61)", gauged), ("(62)", signed)):
        first, second = (richardson([view(x, F) for F in family]) for family in (outer, inner))
        yield Equal(first.value, second.value, name, 1, {"extrapolation": first.error + second.error})
    gaps = [np.abs(gauged(x, F) - gauged(x, other)).max() for F, other in zip(outer, inner, strict=True)]
    yield from rate("the gap between Ω_ε and Ω^δ, with δ = ε,", "ε", STEPS, gaps)


@sampled(
    name="(63)",
    labels=["I:eqn1"],
    rests_on=["monotone-combinations", "shrunken-copies", "level-curves", "limit-order"],
    hypotheses=[STAR_SHAPED, FINITE],
    cases=CASES,
    float64=True,
    scope="with the shape's Faber polynomials on every domain",
    broken={
        "a swollen copy": "shrunken_gpts(x, delta) -> shrunken_gpts(x, -delta)",
        "a shrunken level curve": "level(x, epsilon) -> level(x, epsilon, 0.1)",
    },
)
def squeeze(x: Inclusion) -> Evidence:
    r"""The shape's own combinations are squeezed from both sides.

    For $\lambda > 1/2$, $\mathbb A(\Omega^\delta) \le \mathbb A(\Omega) \le \mathbb A(\Omega_\varepsilon)$, and the
    reverse for $\lambda < -1/2$. Both gaps close, so the FPTs of $\Omega$ are the limit of those of
    $\Omega_\varepsilon$. The middle term comes from the solver on the corners themselves.
    """
    deltas, own = [epsilon / 4 for epsilon in EPSILONS], signed(x, x.fpts)
    above = np.array([signed(x, level(x, epsilon).fpts) - own for epsilon in EPSILONS])
    below = np.array([own - signed(x, shrunken_gpts(x, delta).in_basis(x.leading.P)) for delta in deltas])
    error = series_error(x, EPSILONS[-1])
    yield Less(0, above, "(63)", 1, error)
    yield Less(0, below, "the inner bound", 1)
    yield Less(above[1:], above[:-1], "the outer gap falls", 1, error)
    yield Less(below[1:], below[:-1], "the inner gap falls", 1)
    yield from rate("the outer gap", "ε", EPSILONS, above[:, :, 0].max(axis=1))
    yield from rate("the inner gap", "δ", deltas, below[:, :, 0].max(axis=1))
