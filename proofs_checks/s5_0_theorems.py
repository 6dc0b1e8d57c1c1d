"""The factorizations and the inversion formulas, on true corners."""

from faberkit.claims import Equal, Evidence, Inclusion, verified
from faberkit.theory import (
    constraint,
    map_coefficients,
)
from proofs_checks.tools.lipschitz import LONG, REENTRANT, STAR_SHAPED, TRIANGLE
from proofs_checks.tools.tails import factor_sections, recovery_sections

SECTION = "5"
CORNERED = (TRIANGLE, REENTRANT, *LONG)


@verified(
    name="Theorem 5.1",
    labels=["conformal2GPT"],
    rests_on=["change-of-basis", "faber-matrix", "squeeze", "limit-order", "fpts-from-combinations", "level-limit"],
    hypotheses=[STAR_SHAPED],
    cases=CORNERED,
    float64=True,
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
    G, rest, tail = factor_sections(x)
    lam, pi, I, n = x.lam, x.pi, G.I, tail.block
    B = I + (1 - 4 * lam**2) * (4 * lam**2 * I - G.conj() @ G).inv()
    GB, B = (G @ B).section(n) + rest.first, B.section(n) + rest.second
    P, D, error = x.leading.P.section(n), x.leading.D.section(n), {"truncation": tail.error}
    yield Equal(x.N1, 4 * pi * P.inv() @ D @ GB @ D @ P.T.inv(), "(27)", x.as_N1, error)
    yield Equal(x.N2, 8 * pi * lam * P.conj().inv() @ D @ B @ D @ P.T.inv(), "(28)", x.as_N2, error)
    yield from tail.remarks


@verified(
    name="Theorem 5.2",
    labels=["thm:recovery:Lip"],
    rests_on=["lipschitz-factorization", "modified-closed-form-proof", "inversion-proof"],
    hypotheses=[STAR_SHAPED],
    cases=CORNERED,
    float64=True,
    broken={
        "the unmodified tensor in (34)": "constraint(T.second) -> constraint(x.N2)",
        "the unmodified tensors in (35)": "map_coefficients(T, -> map_coefficients(x.gpts,",
        "a conjugate": "x.a, -> x.ar.conj(x.a),",
        "the section alone": "tail.values -> 0 * tail.values",
    },
)
def lipschitz_recovery(x: Inclusion) -> Evidence:
    r"""The inversion formulas hold there too.

    Under the hypotheses of Theorem 5.1, $\lambda$ satisfies (34), and (35) gives $\gamma$ and every $a_m$. The
    modified GPTs come from sections of the solver's tensors, and the rest is extrapolated from those sections alone.
    The map that they are compared with comes from the equilibrium charge.
    """
    T, tail = recovery_sections(x)
    (lam_rest, gamma_rest, *a_rest), error = tail.values, {"truncation": tail.error}
    gamma_squared, a = map_coefficients(T, x.lam)
    limits = [a[m] + x.gamma ** (m + 1) * rest for m, rest in enumerate(a_rest)]
    yield Equal(constraint(T.second) + x.lam * lam_rest, x.lam, "(34)", x.lam, error)
    yield Equal(gamma_squared + x.gamma**2 * gamma_rest, x.gamma**2, "γ²", x.gamma**2, error)
    yield Equal(limits, x.a, "a_m", x.as_map, error)
    yield from tail.remarks
