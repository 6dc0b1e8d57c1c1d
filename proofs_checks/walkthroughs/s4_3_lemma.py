"""Lemma 4.3."""

from faberkit.claims import Case, Equal, Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import modifier, n_half
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.walkthroughs.common import GENERIC, as_H, common_factor

ALGEBRA = "modified-closed-form-proof"
OFF_CENTRE = Case("w + 3 + 0.1/(w - 0.5)", "1.3")

proof = Walkthrough(
    "Lemma 4.3",
    ["modified-closed-form"],
    r"""This is the paper's main idea. The factor $B$ ties every GPT to every coefficient of $\Psi$. But the data
    themselves tell what $B$ is, once $\lambda$ is known, so it can be divided out. Put
    $H = \mathbb N^{(1)}(\mathbb N^{(2)})^{-1}$, $\mathbb M = (I - \overline HH)(I - 4\lambda^2\overline HH)^{-1}$ and
    $\widetilde{\mathbb N}^{(2)} = \mathbb M\,\mathbb N^{(2)}$. The lemma says that this is, but for a constant, the
    tensor of a perfect conductor of the same shape.""",
    GENERIC,
    [SMOOTH],
)


@proof.step(borrows={ALGEBRA: ["(31)", "(31) in C"]})
def quotient(x: Inclusion) -> Evidence:
    r"""The common factor cancels from the quotient.

    By Theorem 4.2, both tensors end in $BD\,(P^T)^{-1}$. So that part cancels from $H$, which leaves (31):
    $$H = \frac{1}{2\lambda}\,P^{-1}DGD^{-1}\overline P.$$
    """
    yield Shown("$H$ for the 4×4 sections of the GPTs", n_half(*x.gpts))


@proof.gap(case=OFF_CENTRE, borrows={"erratum-infinite-products": ["the sections of H_11 settle"]})
def divergence(x: Inclusion) -> Evidence:
    r"""These products need not converge.

    The algebra holds at every finite size, but the matrices are infinite. In (31), $\overline P$ stands on the right,
    so its infinite columns are summed: $2\lambda H_{11} = \sum_k a_k\overline{p_{k1}}/\gamma^{2k}$. When the origin
    lies outside the inclusion, $p_{k1} = F_k'(0)$ grows geometrically, and it can outgrow the decay of $a_k$.
    """
    gpts = x.beside(order=12).gpts
    H11 = [n_half(*gpts.section(size))[0, 0] for size in (3, 6, 9, 12)]
    yield Shown("$H_{11}$ for sections of size 3, 6, 9 and 12", H11)


@proof.repair(
    borrows={ALGEBRA: ["(32)"], "erratum-infinite-products": ["the sections of Ñ2_11 converge"]},
    broken={"a factor": "2 * x.lam -> x.lam"},
)
def faber_basis(x: Inclusion) -> Evidence:
    r"""Read the products in the Faber basis.

    There the quotient is $H_F = \mathbb F^{(1)}(\mathbb F^{(2)})^{-1}$. Between the diagonal factors $D$ stand only
    bounded operators, so every sum converges, and (31) becomes (32):
    $$G = 2\lambda\,D^{-1}H_FD.$$
    $P$ is triangular, so on a finite section both bases lead to the same $\widetilde{\mathbb N}^{(2)}$. The scheme of
    Section 6.1 is therefore safe.
    """
    D = x.leading.D
    found = 2 * x.lam * D.inv() @ x.H.section(x.order) @ D
    yield Shown(r"$2\lambda\,D^{-1}H_FD$, from the boundary solver", found)
    yield Shown("$G$, from the map", x.leading.G)
    yield Equal(found, x.leading.G, "(32)", x.as_G)


@proof.step(borrows={ALGEBRA: ["(33)"]}, broken={"a lost conjugate": "x.H.conj() -> x.H"})
def square(x: Inclusion) -> Evidence:
    r"""So the data give the matrix inside B.

    Multiply (32) by its conjugate. $D$ is real, so the inner factors cancel, which is (33):
    $$\overline GG = 4\lambda^2\,D^{-1}\overline{H_F}H_FD.$$
    """
    D, G = x.leading.D, x.sections.G
    found = 4 * x.lam**2 * D.inv() @ (x.H.conj() @ x.H).section(x.order) @ D
    yield Shown(r"$4\lambda^2\,D^{-1}\overline{H_F}H_FD$, from the boundary solver", found)
    yield Equal(found, G.conj() @ G, "(33)", x.as_G)


@proof.step(borrows={ALGEBRA: ["the last display"]}, broken={"B for its inverse": "B.inv() -> B"})
def inverse_factor(x: Inclusion) -> Evidence:
    r"""M is the inverse of the common factor.

    By (29), $B^{-1} = (4\lambda^2 I - \overline GG)(I - \overline GG)^{-1}$. Put (33) into this. A function of a
    matrix goes through a similarity, so in the Faber basis
    $$\mathbb M_F = \frac{1}{4\lambda^2}\,DB^{-1}D^{-1}.$$
    """
    M, D, B = modifier(x.H, x.lam), x.sections.D, common_factor(x)
    yield Shown(r"$\mathbb M_F$, from the boundary solver", M)
    yield Equal(M, D @ B.inv() @ D.inv() / (4 * x.lam**2), "M", as_H(x))


@proof.step(borrows={ALGEBRA: ["the lemma"]}, broken={"the unmodified tensor": "x.modified.second -> x.N2"})
def cancel(x: Inclusion) -> Evidence:
    r"""Multiply, and G is gone.

    $\mathbb F^{(2)} = 8\pi\lambda\,DBD$, so $\mathbb M_F\,\mathbb F^{(2)} = \frac{2\pi}{\lambda}\,D^2$, which is
    diagonal. The change of basis (24) takes it to the formula of the lemma.
    """
    P, D = x.leading.P, x.leading.D
    found = P.conj() @ x.modified.second @ P.T
    yield Shown(r"$\mathbb F^{(2)}$, from the boundary solver", x.F2)
    yield Shown(r"$\mathbb M_F\,\mathbb F^{(2)}$", found)
    yield Equal(found, 2 * x.pi / x.lam * D @ D, "it is 2πD²/λ", x.as_F2)
