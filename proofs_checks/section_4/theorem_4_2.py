"""The factorizations of the GPTs."""

from fractions import Fraction

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, proved, sampled, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import FreeAlgebra, indices
from proofs_checks.tools.generic import ANY_MAP, COEFFICIENTS, AnySize
from proofs_checks.tools.hypotheses import SMOOTH, SOLVER
from proofs_checks.tools.walkthroughs import GENERIC, common_factor_of


@sampled(
    name="(24)",
    labels=["FPNP"],
    rests_on=["fpts-from-gpts"],
    hypotheses=[SOLVER],
    broken={"a lost conjugate": "P.conj() -> P", "an adjoint for the transpose": "x.N1 @ P.T -> x.N1 @ P.conj().T"},
)
def change_of_basis(x: Inclusion) -> Evidence:
    r"""P carries the GPTs to the FPTs.

    $\mathbb F^{(1)} = P\,\mathbb N^{(1)}P^T$ and $\mathbb F^{(2)} = \overline P\,\mathbb N^{(2)}P^T$, where
    $P = (p_{mn})_{m,n\ge1}$.
    """
    P = x.leading.P
    yield Equal(x.F1, P @ x.N1 @ P.T, "F1", x.as_F1)
    yield Equal(x.F2, P.conj() @ x.N2 @ P.T, "F2", x.as_F2)


@proved(
    name="(8), (24)",
    labels=["FPN", "FPNP"],
    rests_on=["faber-generating-function", "invertibility"],
    broken={"a lost conjugate": "P.conj() @ N2 -> P @ N2", "charges with a total": "@ ones, 0 -> @ ones, p0"},
)
def change_of_basis_proof(x: Context) -> Evidence:
    r"""It follows from the definitions.

    Let the columns of $Z$ be the powers $z^n$, and the rows of $\partial_\nu Z$ their fluxes. By (7), the Faber
    polynomials are $ZP^T$ plus constants, which have no flux. They have no moment either, since
    $(\lambda - K^*)^{-1}$ acts on densities of mean zero. That operator is written $S$, and acts on the right.
    """
    free = FreeAlgebra()
    P, Z, flux, p0 = map(free.matrix, ("P", "Z", "Flux_Z", "p0"))
    ones = free.matrix("Ones", real=True)  # the constant function
    solve = free.matrix("S", real=True)  # (λ − K*)⁻¹, acting on the right
    free.assume(flux @ solve @ ones, 0, "the densities have mean zero", conjugate=True)
    F, flux_F = (Z @ P.T + ones @ p0).named("F", "(7)"), (P @ flux).named("Flux_F", "the flux of (7)")
    N1, N2 = (flux @ solve @ Z).named("N1", "Definition 1"), (flux.conj() @ solve @ Z).named("N2", "Definition 1")
    yield Identical((flux_F @ solve @ F).named("F1", "Definition 2"), P @ N1 @ P.T, "F1")
    yield Identical((flux_F.conj() @ solve @ F).named("F2", "Definition 2"), P.conj() @ N2 @ P.T, "F2")


@proved(
    name="(25), (26)",
    labels=["inititalP", "def:P"],
    rests_on=["faber-generating-function"],
    broken={"m for m + 1": "-(m + 1) -> -m", "a sign": "- a[1] -> + a[1]"},
)
def faber_matrix(x: Context) -> Evidence:
    r"""P is unit lower triangular, and so invertible.

    $p_{mm} = 1$, $p_{(m+1)m} = -(m+1)a_0$, and $p_{mn} = 0$ for $n > m$. The next diagonal is
    $p_{(m+2)m} = (m+2)\bigl((m+1)a_0^2/2 - a_1\bigr)$, whose first entry $3a_0^2 - 3a_1$ completes the block (26).
    """
    p, a, m, k = ANY_MAP.p, COEFFICIENTS, indices("m", start=1), indices("k")
    yield Identical(p[m, m], 1, "the diagonal")
    yield Identical(p[m, m + 1 + k], 0, "above it")
    yield Identical(p[m + 1, m], -(m + 1) * a[0], "the subdiagonal")
    yield Identical(p[m + 2, m], (m + 2) * ((m + 1) * a[0] ** 2 / 2 - a[1]), "the next diagonal")


@verified(
    name="Theorem 4.2",
    labels=["Factorization:smooth", "pnonep", "pntwop"],
    rests_on=["fpt-factorization", "change-of-basis", "faber-matrix"],
    sibling="lipschitz-factorization",
    hypotheses=[SMOOTH],
    broken={
        "a lost conjugate of G": "G.conj() -> G",
        "a lost conjugate of P": "P.conj().inv() -> P.inv()",
        "a transpose": "P.T.inv() -> P.inv()",
        "a sign": "I + (1 -> I - (1",
        "a factor": "8 * pi * lam -> 8 * pi",
    },
)
def gpt_factorization(x: Inclusion) -> Evidence:
    r"""The GPTs factorize through P and G.

    With $D = \gamma^{\mathcal N}\mathcal N^{1/2}$ and $B = I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1}$,
    $$\mathbb N^{(1)} = 4\pi\,P^{-1}D\,G\,B\,D\,(P^T)^{-1}, \qquad
    \mathbb N^{(2)} = 8\pi\lambda\,\overline P^{-1}D\,B\,D\,(P^T)^{-1}.$$
    The left sides come from the boundary solver, and the right sides from $\Psi$ alone.
    """
    G, rest = x.section_and_rest()
    lam, pi, I, n = x.lam, x.pi, G.I, len(rest.first)
    B = I + (1 - 4 * lam**2) * (4 * lam**2 * I - G.conj() @ G).inv()
    GB, B = (G @ B).section(n) + rest.first, B.section(n) + rest.second
    P, D = x.leading.P.section(n), x.leading.D.section(n)  # triangular, so a leading block needs only theirs
    yield Equal(x.N1, 4 * pi * P.inv() @ D @ GB @ D @ P.T.inv(), "(27)", x.as_N1)
    yield Equal(x.N2, 8 * pi * lam * P.conj().inv() @ D @ B @ D @ P.T.inv(), "(28)", x.as_N2)


@proved(
    name="Theorem 4.2",
    labels=["Factorization:smooth", "pnonep", "pntwop"],
    rests_on=["fpt-factorization-proof", "change-of-basis-proof", "faber-matrix"],
    broken={"a lost conjugate": "P.conj() -> P"},
)
def gpt_factorization_proof(x: Context) -> Evidence:
    """It follows from Lemma 4.1.

    The change of basis (24) takes the right sides of Theorem 4.2 to those of Lemma 4.1, and $P$ is invertible.
    """
    letters = AnySize()
    free, lam, pi, P, G, D, B = letters.free, letters.lam, letters.pi, letters.P, letters.G, letters.D, letters.B
    F1, F2 = (4 * pi * D @ G @ B @ D).named("F1", "Lemma 4.1"), (8 * pi * lam * D @ B @ D).named("F2", "Lemma 4.1")
    N1, N2 = free.matrix("N1", unknown=True), free.matrix("N2", unknown=True)
    free.assume(F1, P @ N1 @ P.T, "(24)")
    free.assume(F2, P.conj() @ N2 @ P.T, "(24)")
    yield Identical(N1, 4 * pi * P.inv() @ D @ G @ B @ D @ P.T.inv(), "(27)")
    yield Identical(N2, 8 * pi * lam * P.conj().inv() @ D @ B @ D @ P.T.inv(), "(28)")


@proved(
    name="(29)",
    labels=["commonfactor"],
    broken={"a sign": "(I - X) -> (I + X)", "another extreme": "Fraction(1, 2) -> Fraction(1, 4)"},
)
def common_factor(x: Context) -> Evidence:
    r"""The common factor is a quotient, and is I at λ = ±1/2.

    $I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1} = (I - \overline GG)(4\lambda^2 I - \overline GG)^{-1}$.
    """
    free = FreeAlgebra("lam")
    lam, I, G = free("lam"), free.I, free.matrix("G")
    X = G.conj() @ G
    R = (4 * lam**2 * I - X).inv().named("R")
    yield Identical(I + (1 - 4 * lam**2) * R, (I - X) @ R)
    yield Identical((I - X) @ (4 * Fraction(1, 2) ** 2 * I - X).inv().named("R"), I, "at the extremes")


proof = Walkthrough(
    "Theorem 4.2",
    ["gpt-factorization"],
    r"""The FPTs cannot be measured, since their polynomials belong to the unknown shape. The GPTs can. This theorem
    writes what is measured in terms of what is sought, $\lambda$ and $\Psi$, with no integral equation left. The rest
    of the paper inverts it.""",
    GENERIC,
    [SMOOTH],
    title="The GPTs factorize through P and G",
    says=r"""Let $\Omega$ have a $C^{1,\alpha}$ boundary. Then its GPTs factorize as in (27) and (28): with
    $D = \gamma^{\mathcal N}\mathcal N^{1/2}$ and $B = I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1}$,
    $$\mathbb N^{(1)} = 4\pi\,P^{-1}D\,G\,B\,D\,(P^T)^{-1}, \qquad
    \mathbb N^{(2)} = 8\pi\lambda\,\overline P^{-1}D\,B\,D\,(P^T)^{-1}.$$""",
)


@proof.step(borrows={"faber-matrix": ()})
def triangular(x: Inclusion) -> Evidence:
    r"""The Faber polynomials are a triangular change of basis.

    $F_m(z) = \sum_n p_{mn}z^n$ is monic of degree $m$, by the recursion (6). Leave out the constant terms:
    $P = (p_{mn})_{m,n\ge1}$ is lower triangular, with ones on its diagonal.
    """
    yield Shown("$P$", x.leading.P)


@proof.step(kind="sampled", broken={"a lost conjugate": "P.conj() -> P"})
def bilinear(x: Inclusion) -> Evidence:
    r"""The tensors change with the basis.

    A tensor is linear in the polynomial that is its source, and in the one that takes its moment. A constant drops out
    of both: it has no flux, and the charges add up to zero. The source of the second tensor is conjugated. So
    $$\mathbb F^{(1)} = P\,\mathbb N^{(1)}P^T, \qquad \mathbb F^{(2)} = \overline P\,\mathbb N^{(2)}P^T.$$
    """
    P = x.leading.P
    yield Shown(r"$\mathbb N^{(2)}$, solved for with powers of $z$", x.N2)
    second = P.conj() @ x.N2 @ P.T
    yield Shown(r"$\overline P\,\mathbb N^{(2)}P^T$", second)
    yield Equal(x.F1, P @ x.N1 @ P.T, "F1, solved for with the Faber polynomials", x.as_F1)
    yield Equal(x.F2, second, "F2", x.as_F2)


@proof.step(borrows={"common-factor": ()}, broken={"a lost λ": "8 * x.pi * x.lam -> 8 * x.pi"})
def lemma(x: Inclusion) -> Evidence:
    r"""Lemma 4.1 gives the left sides.

    They are $4\pi\,DGBD$ and $8\pi\lambda\,DBD$. Over one denominator, their common factor is (29):
    $B = (I - \overline GG)(4\lambda^2 I - \overline GG)^{-1}$.
    """
    D, G, B = x.sections.D, x.sections.G, common_factor_of(x)
    yield Shown("$G$", G)
    yield Shown("$B$", B)
    yield Equal(x.F1, 4 * x.pi * D @ G @ B @ D, "F1", x.as_F1)
    yield Equal(x.F2, 8 * x.pi * x.lam * D @ B @ D, "F2", x.as_F2)


@proof.step(borrows={"gpt-factorization-proof": ()}, broken={"a lost transpose": "P.T.inv() -> P.inv()"})
def invert(x: Inclusion) -> Evidence:
    r"""Undo the change of basis.

    $P^{-1}$ is lower triangular too. So entry $(m,n)$ of $P^{-1}\mathbb F^{(1)}(P^T)^{-1}$ is a finite sum over the
    leading $m \times n$ block, and no question of convergence arises. The same holds for the second tensor, with
    $\overline P$ on the left.
    """
    P, D, GB = x.leading.P, x.leading.D, (x.sections.G @ common_factor_of(x)).section(x.order)
    product = 4 * x.pi * P.inv() @ D @ GB @ D @ P.T.inv()
    yield Shown(r"$\mathbb N^{(1)}$, from the boundary solver", x.N1)
    yield Shown(r"$4\pi\,P^{-1}DGBD\,(P^T)^{-1}$, from the map", product)
    yield Equal(x.N1, product, "(27)", x.as_N1)
