"""The end of the proof of Theorem 5.1: the two limits commute, and squeeze the shape's own tensors."""

import numpy as np

from faberkit.claims import Equal, Evidence, Inclusion, Less, sampled
from faberkit.theory import limit_at_zero
from proofs_checks.tools.combinations import signed
from proofs_checks.tools.hypotheses import FINITE, MAPS
from proofs_checks.tools.lipschitz import CASES, LIMITS, STAR_SHAPED, rate
from proofs_checks.tools.nested import (
    EPSILONS,
    STEPS,
    approach,
    gauged,
    level,
    limit_of,
    series_error,
    shrunken_fpts,
    shrunken_gpts,
)


@sampled(
    name="(61), (62)",
    labels=["limit_order", "AA_inequa"],
    rests_on=["shrinking-limit", "level-limit", "grunsky-scaling"],
    cases=(MAPS[0], *LIMITS),
    own_cases=True,
    float64=True,
    broken={"a path that misses the corner": "shrunken_fpts(x, step) -> level(x, STEPS[-1], step).fpts"},
)
def limit_order(x: Inclusion) -> Evidence:
    r"""The two limits commute.

    The FPTs of $\Omega^\delta_\varepsilon$, and so their eight combinations, have the same limit whether $\delta$ or
    $\varepsilon$ tends to 0 first. The inner limits are $\Omega_\varepsilon$ and $\Omega^\delta$, by Lemma 5.5 and
    Proposition 5.8. The tensors of those are solved for, and extrapolated. On a shape with corners, every
    $\Omega_\varepsilon$ is smooth, and every $\Omega^\delta$ has the corners.
    """
    x, steps = approach(x)
    outer, inner = [level(x, step).fpts for step in steps], [shrunken_fpts(x, step) for step in STEPS]
    for name, view in (("(61)", gauged), ("(62)", signed)):
        first, error = limit_of(x, [view(x, F) for F in outer])
        second, other_error = limit_at_zero([view(x, F) for F in inner])
        yield Equal(first, second, name, 1, {"extrapolation": error + other_error})
    pairs = zip(outer, steps, strict=True)
    gaps = [np.abs(gauged(x, F) - gauged(x, shrunken_fpts(x, step))).max() for F, step in pairs]
    yield from rate("the gap between Ω_ε and Ω^δ, with δ = ε,", "ε", steps, gaps)


@sampled(
    name="(63)",
    labels=["I:eqn1"],
    rests_on=["monotone-combinations", "shrunken-copies", "level-curves", "limit-order"],
    hypotheses=[STAR_SHAPED, FINITE],
    cases=CASES,
    float64=True,
    caveat="with the shape's Faber polynomials on every domain",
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
