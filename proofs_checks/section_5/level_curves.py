"""The level curves Ω_ε and the shrunken copies Ω^δ, between which the shape is squeezed."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import sympy

from faberkit.claims import (
    Context,
    Equal,
    Evidence,
    Holds,
    Identical,
    Inclusion,
    Less,
    Note,
    proved,
    sampled,
    verified,
)
from faberkit.theory import EXPRESSIONS, Coefficients, Matrix, Polygon, Sections, indices
from proofs_checks.tools.generic import ANY_MAP, COEFFICIENTS, AnyIndex, u, w
from proofs_checks.tools.hypotheses import SOLVER
from proofs_checks.tools.lipschitz import CASES, STAR_SHAPED, damping, grunsky, rate
from proofs_checks.tools.nested import EPSILONS, level, level_curve, series_error, shrunken_outline, some

SIZE = 4


@sampled(
    name="(46)",
    labels=["Omega:conv:ep"],
    rests_on=["exterior-map", "boundary-extension"],
    hypotheses=[SOLVER],
    cases=CASES,
    float64=True,
    broken={"shrunken curves": "level_curve(x, epsilon) -> level_curve(x, epsilon, 0.2)"},
)
def level_curves(x: Inclusion) -> Evidence:
    r"""The level curves enclose the shape, and close in on it.

    $\partial\Omega_\varepsilon$ is the image of $|w| = \gamma(1 + \varepsilon)$. These analytic domains decrease to
    the closure of $\Omega$. Their copies $\Omega^\delta_\varepsilon$ do the same to $\Omega^\delta$, by similarity.
    """
    curves, boundary = [Polygon.on(level_curve(x, epsilon)) for epsilon in EPSILONS], Polygon.on(x.curve)
    for epsilon, (outer, inner) in zip(EPSILONS, pairwise([*curves, boundary]), strict=True):
        yield Holds(outer.contains(some(inner.vertices)), f"Ω_ε holds the next domain, at ε = {float(epsilon)}")
    gaps = x.once(("gaps", x.shape), lambda: [boundary.distances(some(curve.vertices)).max() for curve in curves])
    yield Less(gaps[1:], gaps[:-1], "the distance to Ω falls")
    yield from rate("the distance to Ω", "ε", EPSILONS, np.divide(gaps, x.gamma.real / float(x.frame.scale)))


@sampled(
    name="(42), (45)",
    labels=["Om:delta:def", "Omega:inclu"],
    rests_on=["star-shaped", "level-curves"],
    hypotheses=[STAR_SHAPED, SOLVER],
    cases=CASES,
    float64=True,
    broken={
        "a swollen copy": "shrunken_outline(x, delta) -> shrunken_outline(x, -delta)",
        "no shrinking": "level_curve(x, epsilon, delta) -> level_curve(x, epsilon)",
    },
)
def shrunken_copies(x: Inclusion) -> Evidence:
    r"""The shrunken copies lie inside, and so do their near level curves.

    If $\Omega$ is star-shaped about $a_0$, then $\Omega^\delta = (1 - \delta)(\Omega - a_0) + a_0 \Subset \Omega$. For
    each $\delta$, also $\Omega^\delta_\varepsilon \subsetneq \Omega$ once $\varepsilon$ is small enough.
    """
    boundary = Polygon.on(x.curve)
    for delta in (0.5, 0.1):
        yield Holds(boundary.contains(some(shrunken_outline(x, delta))), f"(42) at δ = {delta}")
    delta, halvings = 0.75, (EPSILONS[0] / 2**k for k in range(24))
    curves = ((epsilon, Polygon.on(level_curve(x, epsilon, delta)).vertices) for epsilon in halvings)
    fits = next((epsilon for epsilon, z in curves if boundary.contains(some(z)).all()), 0)
    yield Holds(fits > 0, f"(45) at δ = {delta}")
    yield Note(f"at δ = {delta}, the first ε that was tried and fits is {float(fits):.3g}")


def shrunken(mu: sympy.Symbol) -> sympy.Expr:
    """The map of (42), with μ = 1 − δ: its argument is scaled too, so that it starts with w."""
    return mu * (ANY_MAP.psi.subs(w, w / mu) - COEFFICIENTS[0]) + COEFFICIENTS[0]


@proved(
    name="(43), (44)",
    labels=["conformal:Psi_delta", "shrinking"],
    broken={"a power": "** (n + 1) -> ** n", "the radius kept": "gamma_delta * swell -> gamma * swell"},
)
def shrunken_map(x: Context) -> Evidence:
    r"""Shrinking scales the coefficients, and commutes with swelling.

    $\Omega^\delta$ has the map $\Psi^\delta$, with $\gamma^\delta = (1 - \delta)\gamma$ and $a_n^\delta =
    (1 - \delta)^{n+1}a_n$. So $(\Omega^\delta)_\varepsilon = (\Omega_\varepsilon)^\delta$. Their boundaries have the
    same Fourier coefficients.
    """
    gamma, swell, mu = sympy.symbols("gamma s mu", positive=True)  # s = 1 + ε and μ = 1 − δ
    a, a_delta, n = COEFFICIENTS, Coefficients("aδ", (shrunken(mu) - w).subs(w, 1 / u), u), indices("n", start=1)
    yield Identical(a_delta[n], mu ** (n + 1) * a[n], "(43)")
    gamma_delta, psi = mu * gamma, ANY_MAP.psi
    curves = shrunken(mu).subs(w, gamma_delta * swell / u), mu * (psi.subs(w, gamma * swell / u) - a[0]) + a[0]
    left, right = (Coefficients("z", u * curve, u) for curve in curves)  # 1/u runs over the unit circle
    k = indices("k")
    yield Identical(left[k], right[k], "(44)")


@proved(
    name="(48), (49)",
    labels=["Gep:expression", "G_scaling_invariant"],
    rests_on=["shrunken-map", "grunsky-matrix"],
    broken={"the radius kept": "mu * gamma -> gamma", "one factor": "* swell ** (-n) -> "},
)
def grunsky_scaling(x: Context) -> Evidence:
    r"""Swelling damps G, and shrinking leaves it alone.

    $G_\varepsilon = (1 + \varepsilon)^{-\mathcal N}G\,(1 + \varepsilon)^{-\mathcal N}$, and $G(\Omega^\delta) =
    G(\Omega)$. The left side of the second comes from the Faber polynomials of $\Psi^\delta$.
    """
    gamma, swell, mu = sympy.symbols("gamma s mu", positive=True)  # s = 1 + ε and μ = 1 − δ
    m, n = indices("m n", start=1)
    g = ANY_MAP.g(m, n, gamma)
    yield Identical(ANY_MAP.g(m, n, swell * gamma), swell**-m * g * swell**-n, "(48)")
    yield Identical(AnyIndex(shrunken(mu)).g(m, n, mu * gamma), g, "(49)")


@proved(
    rests_on=["grunsky-scaling"],
    ours=True,
    caveat=f"at size {SIZE}, since it runs code that takes a finite size",
    broken={"a weight": "(k + 1) * -> k *", "one factor": "damp @ G @ damp -> damp @ G"},
)
def computed_scaling(x: Context) -> Evidence:
    r"""faberkit's G scales as (48) and (49) say.

    Its $c_{mn}$ has no $a_0$ in it, and has the weight $m + n$ when $a_k$ has the weight $k + 1$.
    """
    gamma, swell, mu = sympy.symbols("gamma s mu", positive=True)  # s = 1 + ε and μ = 1 − δ
    a, shift = sympy.symbols(f"a:{2 * SIZE}"), sympy.Symbol("b")
    scaled = [shift, *(mu ** (k + 1) * a[k] for k in range(1, len(a)))]
    G, G_epsilon, G_delta = (
        Sections(EXPRESSIONS, EXPRESSIONS.array(c), radius, SIZE).G
        for c, radius in ((a, gamma), (a, swell * gamma), (scaled, mu * gamma))
    )
    damp = Matrix.diagonal(EXPRESSIONS, [swell**-n for n in range(1, SIZE + 1)])
    yield Identical(G_epsilon, damp @ G @ damp, "(48)")
    yield Identical(G_delta, G, "(49)")


@verified(
    name="(47), (50)",
    labels=["eF", "deF"],
    rests_on=["fpt-factorization", "grunsky-scaling"],
    hypotheses=[SOLVER],
    cases=CASES,
    float64=True,
    broken={
        "one damping factor": "damp @ G @ damp -> damp @ G",
        "a lost conjugate": "G_epsilon.conj() -> G_epsilon",
        "the radius of Ω_ε in (50)": "* (1 - delta) -> ",
    },
)
def level_factorization(x: Inclusion) -> Evidence:
    r"""The FPTs of the level curves factorize through G_ε.

    Lemma 4.1 holds on $\Omega_\varepsilon$ with $G_\varepsilon$ and $\gamma(1 + \varepsilon)$, and on
    $\Omega^\delta_\varepsilon$ with the same $G_\varepsilon$ and $\gamma(1 + \varepsilon)(1 - \delta)$. The left sides
    are solved for on each curve, with the Faber polynomials of its own equilibrium charge.
    """
    lam, pi, G, epsilon, n = x.lam, x.pi, grunsky(x), EPSILONS[1], x.order
    damp, error = damping(epsilon, len(G)), {"truncation": series_error(x, epsilon)}
    G_epsilon = damp @ G @ damp
    B = G.I + (1 - 4 * lam**2) * (4 * lam**2 * G.I - G_epsilon.conj() @ G_epsilon).inv()
    for name, delta in (("(47)", Fraction(0)), ("(50)", Fraction(1, 4))):
        y = level(x, epsilon, delta)
        D = Sections(x.ar, x.a, x.gamma * float((1 + epsilon) * (1 - delta)), n).D
        yield Equal(y.F1, 4 * pi * D @ (G_epsilon @ B).section(n) @ D, f"F1 in {name}", y.as_F1, error)
        yield Equal(y.F2, 8 * pi * lam * D @ B.section(n) @ D, f"F2 in {name}", y.as_F2, error)
