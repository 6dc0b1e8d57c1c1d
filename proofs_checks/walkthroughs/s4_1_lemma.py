"""Lemma 4.1."""

from faberkit.claims import Equal, Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.walkthroughs.common import GENERIC, common_factor

proof = Walkthrough(
    "Lemma 4.1",
    ["fpt-factorization"],
    r"""It separates size, shape and material. $D$ holds the size alone. $G$ holds the shape, and is symmetric with norm
    below 1, so that the inverse exists. And the two tensors share the one factor $B$ that mixes $\lambda$ with the
    shape, which is what lets Lemma 4.3 cancel it.""",
    GENERIC,
    [SMOOTH],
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
    D, G, B = x.sections.D, x.sections.G, common_factor(x)
    yield Shown(r"$\mathbb F^{(1)}$, from the boundary solver", x.F1)
    yield Shown(r"$4\pi\,DGBD$, from the map", product := 4 * x.pi * D @ G @ B @ D)
    yield Equal(x.F1, product, "F1", x.as_F1)


@proof.step(borrows={"fpt-factorization-proof": ["F2"]}, broken={"a transpose": "D @ B -> D @ B.T"})
def second_tensor(x: Inclusion) -> Evidence:
    r"""Substitute in the second.

    In the same way $\mathbb F^{(2)} = 8\pi\lambda\,\gamma^{2\mathcal N}SBS^{-1}\mathcal N$, and
    $\gamma^{2\mathcal N}S = D$.
    """
    D, B = x.sections.D, common_factor(x)
    yield Shown(r"$\mathbb F^{(2)}$, from the boundary solver", x.F2)
    yield Shown(r"$8\pi\lambda\,DBD$, from the map", product := 8 * x.pi * x.lam * D @ B @ D)
    yield Equal(x.F2, product, "F2", x.as_F2)
