"""What the limit argument uses, in ball arithmetic: the norms of G and its resolvent, and where Lemma 5.4 fails."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from faberkit.claims import Bench, Evidence, Holds, Inclusion, Note, enclosed
from faberkit.theory import (
    EnclosedMap,
    Pair,
    faber_matrix,
    interval_text,
)
from proofs_checks.tools.enclosures import (
    ASSUMES_FACTORIZATION,
    ASSUMES_GRUNSKY,
    LAURENT,
    MAPS,
    below,
    certified,
    rigorously,
)

SECTION = "5.2"

EPSILONS = (Fraction(1, 100), Fraction(1, 2))
LONGEST = 150


def swollen(x: Inclusion, epsilon: Fraction) -> tuple[EnclosedMap, int]:
    """The map of Ω_ε, and the size of a section of G_ε that leaves a tail of 1e-9, if that is affordable."""
    psi = x.once(("swollen", x.shape, epsilon), lambda: certified(x, x.shape).swollen(epsilon))
    size = min(LONGEST, max(4, math.ceil(-9 / math.log10(psi.radius))))
    x.require(float(psi.radius) ** size < 1e-3, f"ρ is too near γ to enclose a norm by a section of size {LONGEST}")
    return psi, size


def norm_of_G(x: Inclusion, ring: Any, epsilon: Fraction = Fraction(0)) -> Any:
    psi, size = swollen(x, epsilon)
    return x.once(("norm", x.shape, epsilon), lambda: psi.grunsky_norm(ring, size))


@enclosed(
    name="(55)",
    labels=["gnorm"],
    hypotheses=[LAURENT],
    cases=MAPS,
    scope=ASSUMES_GRUNSKY,
    broken={"the bound 1/5": "(ring, norm, 1, -> (ring, norm, 0.2,", "the bound (ρ/γ)⁴": "r ** 2 -> r ** 4"},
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
        yield below(ring, norm, 1, "‖G‖")
        yield below(ring, ring.at_least(norm), r**2, "the least that ‖G‖ can be, and (ρ/γ)²")


@enclosed(
    name="Lemma 5.6",
    labels=["GGbound", "Gineq"],
    rests_on=["enclosed-grunsky-norm"],
    hypotheses=[LAURENT],
    cases=(*MAPS[:2], replace(MAPS[2], long=True)),
    scope=ASSUMES_GRUNSKY,
    broken={
        "a norm that grows with ε": "ring, norm_of_G(x, ring, epsilon), G, -> ring, G, norm_of_G(x, ring, epsilon),",
        "the resolvent of G bounded without G": "1 / (1 - G ** 2) -> ring(1)",
        "a λ inside (−1/2, 1/2)": "Fraction(501, 1000) -> Fraction(499, 1000)",
    },
)
def enclosed_resolvent_bound(x: Inclusion) -> Evidence:
    r"""The norms of G_ε and of the resolvents.

    For $\epsilon$ = 0.01 and 0.5, $\|G_\epsilon\| < \|G\|$. The resolvents $(4\lambda^2 I - \overline G G)^{-1}$ of
    $G$ and $G_\epsilon$ have norms below $(1 - \|G\|^2)^{-1}$, at the case's $\lambda$ and at 0.501. Balls prove only
    strict inequalities: for $G$ itself at $\lambda = \pm 1/2$ the bound is an equality, and the two balls must
    overlap.
    """
    with rigorously(x, 60) as ring:
        G = norm_of_G(x, ring)
        x.require(ring.less(100 * ring.radius(G), G), "‖G‖ is too near 0, as for a disk, for strict inequalities")
        bound = 1 / (1 - G**2)
        for epsilon in EPSILONS:
            yield below(ring, norm_of_G(x, ring, epsilon), G, f"‖G_ε‖ at ε = {epsilon}, and ‖G‖")
        for epsilon in (Fraction(0), *EPSILONS):
            psi, size = swollen(x, epsilon)
            for lam in dict.fromkeys((x.contrast, Fraction(501, 1000))):
                R = psi.resolvent_norm(ring, lam, size)
                name = f"the resolvent's norm at ε = {epsilon} and λ = {lam}, and the bound"
                if epsilon or 4 * lam**2 != 1:
                    yield below(ring, R, bound, name)
                else:
                    yield Holds(
                        ring.overlap(R, bound), f"{name}: {interval_text(ring, R)} meets {interval_text(ring, bound)}"
                    )


def A_plus_2(F: Pair, m: int, n: int) -> Any:
    """A^(+2)_mn of (41), but for taking the real part."""
    (F1, F2), m, n = F, m - 1, n - 1
    return -F1[m, m] - F1[n, n] + F2[m, m] + F2[n, n] - 2 * (F1[m, n] - F2[m, n])


def least_real_part(ring: Any, b: Any, arcs: int = 4096) -> Any:
    """A ball whose lower end bounds Re(Ψ(w)/w) on |w| = γ, for real b_k. It is even in the angle."""
    k, step = ring.array(range(1, len(b) + 1)), ring.pi / arcs
    angles = (ring.hull(step * j, step * (j + 1)) for j in range(arcs))
    return ring(min(ring.interval(1 + sum(b * ring.function("cos", k * angle)))[0] for angle in angles))


@enclosed(
    name="Lemma 5.4",
    labels=["diagonalmonotone"],
    scope=ASSUMES_FACTORIZATION,
    broken={
        "a disk that does not fit": "0.4995 -> 0.501",
        "a disk too small to show it": "0.4995 -> 0.49",
        "the domain's polynomials for the disk's": "A_plus_2(inner, 2, 1) -> A_plus_2(inner.in_basis(P), 2, 1)",
    },
)
def enclosed_own_polynomials(x: Bench) -> Evidence:
    r"""Monotonicity fails if each domain has its own Faber polynomials.

    Take $\lambda = 1$, $\gamma = 0.51$ and $a_k = \frac{0.04}{1.02} (1 - \frac{k+1}{12}) \gamma^{k+1}$ for $k = 0, …,
    10$. On its circle $\gamma \operatorname{Re}(\Psi(w)/w) > 0.4995$, so the boundary winds round the disk of that
    radius. Yet the domain's $A^{(+2)}_{21}$ is less than the disk's. With the domain's polynomials for both, it is
    greater.
    """
    with rigorously(x, 40) as ring:
        terms = " + ".join(f"0.04/1.02*(1 - {k + 1}/12)*0.51^{k + 1}/w^{k}" for k in range(11))
        domain, disk = certified(x, f"w + {terms}, gamma 0.51"), certified(x, "w, gamma 0.4995")
        (gamma, b), radius = domain.numbers(ring), disk.numbers(ring)[0]
        nearest = gamma * x.once("nearest", lambda: least_real_part(ring, b))
        yield below(ring, radius, nearest, "the disk's radius, and a bound on the boundary's distance from 0")
        P = faber_matrix(ring, b * ring.powers(gamma, len(b) + 1)[1:], 2)
        outer = domain.gpts(ring, Fraction(1), 2, 30).in_basis(P)
        inner = disk.gpts(ring, Fraction(1), 2, 2)  # its Faber polynomials are the powers of z
        A = A_plus_2(outer, 2, 1)
        yield below(ring, A, A_plus_2(inner, 2, 1), "A of the domain, and of the disk within it")
        yield below(
            ring, A_plus_2(inner.in_basis(P), 2, 1), A, "with the domain's polynomials, the disk's A and its own"
        )
