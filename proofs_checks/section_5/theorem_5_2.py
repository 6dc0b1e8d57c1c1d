"""The inversion formulas on true corners."""

from faberkit.claims import Equal, Evidence, Inclusion, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import constraint, map_coefficients, modified_gpts
from proofs_checks.tools.lipschitz import CORNERED, STAR_SHAPED, TRIANGLE, grunsky, norm

RECOVERY = "lipschitz-recovery"
SIZES = (4, 8, 16)


@verified(
    name="Theorem 5.2",
    labels=["thm:recovery:Lip"],
    rests_on=["lipschitz-factorization", "modified-closed-form-proof", "inversion-proof"],
    hypotheses=[STAR_SHAPED],
    sibling="inversion-formulas",
    cases=CORNERED,
    broken={
        "the unmodified tensor in (34)": "constraint(T.second) -> constraint(x.N2)",
        "the unmodified tensors in (35)": "map_coefficients(T, -> map_coefficients(x.gpts,",
        "a conjugate": "x.a, -> x.ar.conj(x.a),",
        "the section alone": "x.modified -> modified_gpts(*x.fpts, x.lam).in_basis(x.leading.P.inv())",
    },
)
def lipschitz_recovery(x: Inclusion) -> Evidence:
    r"""The inversion formulas hold there too.

    Under the hypotheses of Theorem 5.1, $\lambda$ satisfies (34), and (35) gives $\gamma$ and every $a_m$. The
    modified GPTs come from sections of the solver's tensors, and the rest is extrapolated from those sections alone.
    The map that they are compared with comes from the equilibrium charge.
    """
    T = x.modified
    gamma_squared, a = map_coefficients(T, x.lam)
    yield Equal(constraint(T.second), x.lam, "(34)", x.lam)
    yield Equal(gamma_squared, x.gamma**2, "γ²", x.gamma**2)
    yield Equal(a, x.a, "a_m", x.as_map)


proof = Walkthrough(
    "Theorem 5.2",
    [RECOVERY],
    r"""The same formulas recover an inclusion with corners, so one need not know beforehand whether it has any. The
    price is in the rate: finite sections converge like a power of their size, where on an analytic boundary they
    converge geometrically.""",
    TRIANGLE,
    [STAR_SHAPED],
    float64=True,
    title="The inversion formulas hold on a star-shaped domain with corners",
    says=r"""Let $\Omega$ be as in Theorem 5.1: piecewise smooth without cusps, and star-shaped about $a_0$, with
    $|\lambda| > 1/2$. Then (34) and (35) hold, as in Theorem 4.4: for $m \ge 1$,
    $$\lambda = \pi\,\frac{\widetilde{\mathbb N}^{(2)}_{11}\widetilde{\mathbb N}^{(2)}_{22} -
    \widetilde{\mathbb N}^{(2)}_{12}\widetilde{\mathbb N}^{(2)}_{21}}{(\widetilde{\mathbb N}^{(2)}_{11})^3}, \qquad
    \gamma^2 = \frac{\lambda}{2\pi}\widetilde{\mathbb N}^{(2)}_{11}, \qquad
    a_0 = \frac{\widetilde{\mathbb N}^{(2)}_{12}}{2\,\widetilde{\mathbb N}^{(2)}_{11}}, \qquad
    a_m = \frac{\lambda^2}{\pi m}\sum_{n=1}^m p_{mn}\widetilde{\mathbb N}^{(1)}_{n1}.$$""",
)


@proof.step(borrows={"lipschitz-factorization": ()})
def factorization(x: Inclusion) -> Evidence:
    r"""The factorizations hold, by Theorem 5.1.

    They are all that Lemma 4.3 and Theorem 4.4 take from the analysis. Neither proof uses the smoothness of the
    boundary again.
    """
    yield Shown(r"$\mathbb N^{(2)}$, from the boundary solver", x.N2)
    yield Shown("$G$", x.leading.G)


@proof.step(
    cited="‖G‖ < 1 for a piecewise smooth curve without cusps (Pommerenke, Univalent Functions, Theorem 9.14).",
    borrows={"grunsky-norm": ()},
)
def inverses(x: Inclusion) -> Evidence:
    r"""The inverses still exist.

    The algebra inverts $4\lambda^2 I - \overline GG$ and $I - \overline GG$. Both have Neumann series, because
    $\|G\| < 1$. The norm of a section is only a lower bound for $\|G\|$, and with corners it creeps up slowly.
    """
    G = grunsky(x)
    yield Shown("the norms of the sections of size 8, 32 and 128", [norm(G.section(size)) for size in (8, 32, 128)])


@proof.step(borrows={"modified-closed-form-proof": ["the lemma"], "inversion-proof": ["(34)"], RECOVERY: ["(34)"]})
def contrast(x: Inclusion) -> Evidence:
    r"""So the common factor cancels, and λ satisfies (34).

    This is the algebra of Lemma 4.3 and Theorem 4.4, word for word, with its products read in the Faber basis.
    """
    F = x.beside(order=SIZES[-1]).fpts
    values = [constraint(modified_gpts(*F.section(size), x.lam).second) for size in SIZES]
    yield Shown("the right side of (34), on sections of size 4, 8 and 16", values)


@proof.step(borrows={"inversion-proof": ["(37)", "(38)", "C"], RECOVERY: ["γ²", "a_m"]})
def shape(x: Inclusion) -> Evidence:
    r"""And (35) gives the map.

    $\Psi$ extends continuously to $|w| = \gamma$, so it traces the boundary, corners included. Its coefficients now
    fall only like a power of their index.
    """
    y = x.beside(order=SIZES[-1])
    T = modified_gpts(*y.fpts, x.lam).section(x.order).in_basis(x.leading.P.inv())
    yield Shown("$a_0, a_1, a_2$ by (35), on the section of size 16", map_coefficients(T, x.lam)[1][:3])
    yield Shown("the same, from the map", x.a[:3])
