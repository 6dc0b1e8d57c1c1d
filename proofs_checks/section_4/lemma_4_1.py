"""The factorizations of the FPTs."""

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, proved, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import factorized_fpts
from proofs_checks.tools.generic import AnySize
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.tools.walkthroughs import GENERIC, common_factor_of


@proved(rests_on=["grunsky-matrix"], broken={"a lost conjugate": "C.conj() -> C"})
def similarity(x: Context) -> Evidence:
    r"""The resolvents in C and in G are similar.

    $4\lambda^2 I - \gamma^{-2\mathcal N}\overline C\gamma^{-2\mathcal N}C
    = \gamma^{-\mathcal N}\mathcal N^{1/2}(4\lambda^2 I - \overline GG)\,\gamma^{\mathcal N}\mathcal N^{-1/2}$.
    """
    letters = AnySize()
    lam, I, C, G, gamma_N, sqrt_N = letters.lam, letters.I, letters.C, letters.G, letters.gamma_N, letters.sqrt_N
    shrink, in_G = letters.gamma_2N.inv(), 4 * lam**2 * I - G.conj() @ G
    yield Identical(
        4 * lam**2 * I - shrink @ C.conj() @ shrink @ C, gamma_N.inv() @ sqrt_N @ in_G @ gamma_N @ sqrt_N.inv()
    )


@verified(
    name="Lemma 4.1",
    labels=["lemma:FPT:factor", "FPT:factor"],
    rests_on=["fpts-by-grunsky", "similarity"],
    sibling="lipschitz-factorization",
    hypotheses=[SMOOTH],
    broken={
        "a lost conjugate": "G.conj() -> G",
        "a transpose": "x.F2 -> x.F2.T",
        "a sign": "I + (1 -> I - (1",
        "a factor": "4 * pi -> 2 * pi",
    },
)
def fpt_factorization(x: Inclusion) -> Evidence:
    r"""The FPTs factorize through G.

    With $D = \gamma^{\mathcal N}\mathcal N^{1/2}$ and $B = I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1}$,
    $$\mathbb F^{(1)} = 4\pi\,D\,G\,B\,D, \qquad \mathbb F^{(2)} = 8\pi\lambda\,D\,B\,D.$$
    """
    lam, pi, D, G, I = x.lam, x.pi, x.sections.D, x.sections.G, x.sections.G.I
    B = I + (1 - 4 * lam**2) * (4 * lam**2 * I - G.conj() @ G).inv()
    yield Equal(x.F1, 4 * pi * D @ G @ B @ D, "F1", x.as_F1)
    yield Equal(x.F2, 8 * pi * lam * D @ B @ D, "F2", x.as_F2)


@proved(
    name="Lemma 4.1",
    labels=["lemma:FPT:factor", "FPT:factor"],
    rests_on=["fpts-by-grunsky-proof", "similarity"],
    broken={"the factors exchanged": "G @ B -> B @ G"},
)
def fpt_factorization_proof(x: Context) -> Evidence:
    """It follows from Lemma 3.1.

    The formulas of Lemma 3.1, in $C$, are those of Lemma 4.1, in $G$, whatever the size of the matrices.
    """
    letters = AnySize()
    lam, pi, C, G, D, B, N = letters.lam, letters.pi, letters.C, letters.G, letters.D, letters.B, letters.N
    gamma_2N, shrink = letters.gamma_2N, letters.gamma_2N.inv()
    R = (4 * lam**2 * letters.I - shrink @ C.conj() @ shrink @ C).inv().named("R_C")
    F1 = 4 * pi * C @ N + 4 * pi * (1 - 4 * lam**2) * C @ R @ N
    F2 = 8 * pi * lam * gamma_2N @ N + 8 * pi * lam * (1 - 4 * lam**2) * gamma_2N @ R @ N
    yield Identical(F1.named("F1", "Lemma 3.1"), 4 * pi * D @ G @ B @ D, "F1")
    yield Identical(F2.named("F2", "Lemma 3.1"), 8 * pi * lam * D @ B @ D, "F2")


@proved(rests_on=["grunsky-matrix"], ours=True, broken={"the factors exchanged": "G @ B -> B @ G"})
def computed_fpts(x: Context) -> Evidence:
    """faberkit's FPTs are those of Lemma 4.1.

    Its formula has no square roots, and takes the common factor as the quotient (29). The same code runs on letters.
    """
    letters = AnySize()
    lam, pi, G, D, B = letters.lam, letters.pi, letters.G, letters.D, letters.B
    F1, F2 = factorized_fpts(letters.C, letters.gamma_2N, letters.N, lam)
    yield Identical(F1, 4 * pi * D @ G @ B @ D, "F1")
    yield Identical(F2, 8 * pi * lam * D @ B @ D, "F2")


proof = Walkthrough(
    "Lemma 4.1",
    ["fpt-factorization"],
    r"""It separates size, shape and material. $D$ holds the size alone. $G$ holds the shape, and is symmetric with norm
    below 1, so that the inverse exists. And the two tensors share the one factor $B$ that mixes $\lambda$ with the
    shape, which is what lets Lemma 4.3 cancel it.""",
    GENERIC,
    [SMOOTH],
    title="The FPTs factorize through G",
    says=r"""Let $\Omega$ have a $C^{1,\alpha}$ boundary. Then its FPTs factorize as in (23): with
    $D = \gamma^{\mathcal N}\mathcal N^{1/2}$ and $B = I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1}$,
    $$\mathbb F^{(1)} = 4\pi\,D\,G\,B\,D, \qquad \mathbb F^{(2)} = 8\pi\lambda\,D\,B\,D.$$""",
)


@proof.step(kind="sampled", borrows={"grunsky-matrix": ()}, broken={"Hermitian": "G.T -> G.conj().T"})
def symmetrize(x: Inclusion) -> Evidence:
    r"""Scale C until it is symmetric.

    The Grunsky coefficients obey $n\,c_{mn} = m\,c_{nm}$, and $c_{mn}$ grows like $\gamma^{m+n}$ with the size of the
    inclusion. Dividing out both gives $G$, by (14). Solved for $C$, that equation is $C\mathcal N = DGD$.
    """
    G = x.leading.G
    yield Shown("$C$", x.leading.C)
    yield Shown("$G$", G)
    yield Equal(G, G.T, "G is symmetric", x.as_G)


@proof.step(kind="sampled", borrows={"similarity": ()}, broken={"a lost conjugate": "C.conj() -> C"})
def similar(x: Inclusion) -> Evidence:
    r"""The two resolvents are similar.

    Put $S = \gamma^{-\mathcal N}\mathcal N^{1/2}$. Diagonal matrices commute, so
    $\gamma^{-2\mathcal N}C = SGS^{-1}$, and $S$ is real, so the same holds for the conjugates. In their product the
    inner $S^{-1}S$ cancels. Hence the resolvent of Lemma 3.1 is
    $$(4\lambda^2 I - \gamma^{-2\mathcal N}\overline C\gamma^{-2\mathcal N}C)^{-1}
    = S\,(4\lambda^2 I - \overline GG)^{-1}S^{-1}.$$
    """
    m, square = x.leading, 4 * x.lam**2
    C, G, shrink, S = m.C, m.G, (m.gamma_N @ m.gamma_N).inv(), m.gamma_N.inv() @ m.sqrt_N
    in_C, in_G = (square * G.I - shrink @ C.conj() @ shrink @ C).inv(), (square * G.I - G.conj() @ G).inv()
    yield Shown(r"$(4\lambda^2 I - \overline GG)^{-1}$ for the 4×4 section of $G$", in_G)
    yield Equal(S.inv() @ in_C @ S, in_G, "on that section")


@proof.step(borrows={"fpt-factorization-proof": ["F1"]}, broken={"the factors exchanged": "G @ B -> B @ G"})
def first_tensor(x: Inclusion) -> Evidence:
    r"""Substitute in the first tensor.

    By step 2, Lemma 3.1 reads $\mathbb F^{(1)} = 4\pi\,C\,SBS^{-1}\mathcal N$. Now $CS = DG$ and
    $S^{-1}\mathcal N = D$.
    """
    D, G, B = x.sections.D, x.sections.G, common_factor_of(x)
    yield Shown(r"$\mathbb F^{(1)}$, from the boundary solver", x.F1)
    product = 4 * x.pi * D @ G @ B @ D
    yield Shown(r"$4\pi\,DGBD$, from the map", product)
    yield Equal(x.F1, product, "F1", x.as_F1)


@proof.step(borrows={"fpt-factorization-proof": ["F2"]}, broken={"a transpose": "D @ B -> D @ B.T"})
def second_tensor(x: Inclusion) -> Evidence:
    r"""Substitute in the second.

    In the same way $\mathbb F^{(2)} = 8\pi\lambda\,\gamma^{2\mathcal N}SBS^{-1}\mathcal N$, and
    $\gamma^{2\mathcal N}S = D$.
    """
    D, B = x.sections.D, common_factor_of(x)
    yield Shown(r"$\mathbb F^{(2)}$, from the boundary solver", x.F2)
    product = 8 * x.pi * x.lam * D @ B @ D
    yield Shown(r"$8\pi\lambda\,DBD$, from the map", product)
    yield Equal(x.F2, product, "F2", x.as_F2)
