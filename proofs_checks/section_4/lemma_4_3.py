"""The modified GPTs, from which the common factor cancels."""

from fractions import Fraction

from faberkit.claims import (
    Case,
    Context,
    Equal,
    Evidence,
    Identical,
    Inclusion,
    Less,
    Refuted,
    Series,
    proved,
    remark,
    verified,
)
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import FreeAlgebra, modified_gpts, modifier, n_half
from proofs_checks.tools.generic import AnySize
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.tools.walkthroughs import GENERIC, as_H, common_factor_of

ALGEBRA = "modified-closed-form-proof"
OFF_CENTRE = Case("w + 3 + 0.1/(w - 0.5)", "1.3")


@proved(name="(30)", labels=["def:tildeNN"], broken={"a finite contrast": "Fraction(1, 2) -> Fraction(1)"})
def modified_gpts_at_extremes(x: Context) -> Evidence:
    r"""At λ = ±1/2, the modified GPTs are the GPTs.

    Put $\mathbb N^{(1/2)} = \mathbb N^{(1)}(\mathbb N^{(2)})^{-1}$ and
    $\mathbb M = (I - \overline{\mathbb N^{(1/2)}}\,\mathbb N^{(1/2)})(I - 4\lambda^2\overline{\mathbb
    N^{(1/2)}}\,\mathbb N^{(1/2)})^{-1}$. The modified GPTs are $\widetilde{\mathbb N}^{(2)} = \mathbb M\,\mathbb
    N^{(2)}$ and $\widetilde{\mathbb N}^{(1)} = \mathbb N^{(1/2)}\widetilde{\mathbb N}^{(2)}$. At the extremes $\mathbb
    M = I$.
    """
    free = FreeAlgebra()
    N1, N2 = free.matrix("N1"), free.matrix("N2", invertible=True)
    for lam, where in ((Fraction(1, 2), "for a conductor"), (Fraction(-1, 2), "for an insulator")):
        T1, T2 = modified_gpts(N1, N2, free(lam))
        yield Identical(modifier(n_half(N1, N2), free(lam)), free.I, f"M {where}")
        yield Identical(T1, N1, f"Ñ1 {where}")
        yield Identical(T2, N2, f"Ñ2 {where}")


@verified(
    name="Lemma 4.3",
    labels=["lemma:tildeN2"],
    rests_on=["gpt-factorization", "modified-gpts-at-extremes", "grunsky-from-gpts"],
    sibling="lipschitz-recovery",
    hypotheses=[SMOOTH],
    broken={
        "the unmodified tensor": "x.modified.second -> x.N2",
        "a lost conjugate": "P.conj() -> P",
        "a transpose": "x.modified.second -> x.modified.second.T",
        "a factor": "@ N @ -> @",
    },
)
def modified_closed_form(x: Inclusion) -> Evidence:
    r"""Ñ2 has a closed form, with no G in it.

    $$\widetilde{\mathbb N}^{(2)} = \frac{2\pi}{\lambda}\,\overline P^{-1}\gamma^{2\mathcal N}\mathcal N\,(P^T)^{-1}.$$
    The left side comes from finite sections of the boundary solver's tensors.
    """
    P, N, gamma_N = x.leading.P, x.leading.N, x.leading.gamma_N
    closed_form = 2 * x.pi / x.lam * P.conj().inv() @ gamma_N @ gamma_N @ N @ P.T.inv()
    yield Equal(x.modified.second, closed_form, scale=x.as_N2)


@proved(
    name="Lemma 4.3",
    labels=["lemma:tildeN2", "Nhalf", "Cformula", "Cformula2"],
    formerly=["erratum-unstated-regularity"],  # withdrawn: Section 2.1 assumes a Lipschitz Jordan boundary throughout
    rests_on=["gpt-factorization-proof", "common-factor"],
    broken={
        "a lost conjugate in (31)": "D.inv() @ P.conj() -> D.inv() @ P",
        "a factor in (33)": "4 * lam ** 2 -> 2 * lam",
        "no factor M": "M @ N2 -> N2",
    },
)
def modified_closed_form_proof(x: Context) -> Evidence:
    r"""It follows from Theorem 4.2.

    The common factor cancels from $\mathbb N^{(1/2)} = (2\lambda)^{-1}P^{-1}DGD^{-1}\overline P$. So $\overline GG$ is
    similar to $4\lambda^2\overline{\mathbb N^{(1/2)}}\,\mathbb N^{(1/2)}$, and $\mathbb M$ is the inverse of the common
    factor in the basis of powers, up to $4\lambda^2$. Every step holds for matrices of any finite size.
    """
    letters = AnySize()
    lam, pi, I, P, G, D, B = letters.lam, letters.pi, letters.I, letters.P, letters.G, letters.D, letters.B
    N1 = (4 * pi * P.inv() @ D @ G @ B @ D @ P.T.inv()).named("N1", "(27)")
    N2 = (8 * pi * lam * P.conj().inv() @ D @ B @ D @ P.T.inv()).named("N2", "(28)")
    H = n_half(N1, N2).named("N_half", "the quotient N^(1/2)")
    yield Identical(H, P.inv() @ D @ G @ D.inv() @ P.conj() / (2 * lam), "(31)")
    yield Identical(H, P.inv() @ letters.C @ letters.gamma_2N.inv() @ P.conj() / (2 * lam), "(31) in C")
    yield Identical(G, 2 * lam * D.inv() @ P @ H @ P.conj().inv() @ D, "(32)")
    X = H.conj() @ H
    yield Identical(G.conj() @ G, 4 * lam**2 * D.inv() @ P.conj() @ X @ P.conj().inv() @ D, "(33)")
    closed_form = 2 * pi / lam * P.conj().inv() @ letters.gamma_2N @ letters.N @ P.T.inv()
    yield Identical(N2, (I - 4 * lam**2 * X) @ (I - X).inv() @ closed_form, "the last display")
    M = modifier(H, lam).named("M")
    yield Identical((M @ N2).named("Ñ2", "(30)"), closed_form, "the lemma")


@verified(
    name="(31)–(33)",
    labels=["Nhalf", "Cformula", "Cformula2"],
    rests_on=["gpt-factorization"],
    hypotheses=[SMOOTH],
    broken={
        "a lost conjugate": "x.H.conj() -> x.H",
        "a factor": "2 * x.lam -> x.lam",
        "D inverted": "D.inv() @ H @ D -> D @ H @ D.inv()",
    },
)
def grunsky_from_gpts(x: Inclusion) -> Evidence:
    r"""The quotient of the two tensors gives G.

    In the Faber basis, $\mathbb F^{(1/2)} = P\,\mathbb N^{(1/2)}\overline P^{-1} = \mathbb F^{(1)}(\mathbb
    F^{(2)})^{-1}$ has $2\lambda D^{-1}\mathbb F^{(1/2)}D = G$ and $4\lambda^2D^{-1}\overline{\mathbb
    F^{(1/2)}}\,\mathbb F^{(1/2)}D = \overline GG$.
    """
    H, square = x.H.section(x.order), (x.H.conj() @ x.H).section(x.order)
    D, G = x.leading.D.section(len(H)), x.sections.G
    yield Equal(2 * x.lam * D.inv() @ H @ D, G, "(31), (32)", x.as_G)
    yield Equal(4 * x.lam**2 * D.inv() @ square @ D, G.conj() @ G, "(33)", x.as_G)


@remark(
    name="(30)–(33)",
    labels=["def:tildeNN", "Nhalf", "Cformula2"],
    printed="N^(1/2) = N1 N2⁻¹, and the matrices built on it, are written as products of semi-infinite matrices. The "
    "paper does not say in what sense these converge.",
    note="In the basis of powers, their sums can diverge when the origin lies outside the inclusion. Read the products "
    "in the Faber basis, or take the modified GPTs as limits of finite sections, as Section 6.1 does. Lemma 4.3 "
    "and Theorem 4.4 hold in both readings.",
    formerly=["erratum-infinite-products"],
    cases=[Case("w + 3 + 0.1/(w - 0.5)", "1.3")],
    digits=15,
    witness_digits=12,
    order=4,
    broken={"a shape at the origin": "x.beside(order=8) -> x.beside('w + 0.1/(w - 0.5)', order=8)"},
)
def remark_infinite_products(x: Inclusion) -> Evidence:
    r"""The semi-infinite products are to be read in the Faber basis.

    For $\Psi = w + 3 + 0.1/(w - 0.5)$ the first entry of $\mathbb N^{(1/2)}$ is $\sum_k a_k\overline{p_{k1}}/2\lambda$,
    whose terms grow geometrically. Its finite sections grow with them.
    """
    sizes, gpts = (2, 4, 6, 8), x.beside(order=8).gpts
    H11 = [n_half(*gpts.section(size))[0, 0] for size in sizes]
    yield Refuted(Less(x.ar.abs(H11[3] - H11[2]), x.ar.abs(H11[1] - H11[0]), "the sections of N^(1/2)_11 settle"))
    yield Series("|N^(1/2)_11| in the basis of powers", sizes, H11)
    yield Equal(2 * x.lam * x.H[0, 0], x.leading.G[0, 0], "in the Faber basis, N^(1/2)_11 is g_11/2λ", 1)
    yield Equal(x.modified.second[0, 0], 2 * x.pi / x.lam * x.gamma**2, "the sections of Ñ2_11 converge")


proof = Walkthrough(
    "Lemma 4.3",
    ["modified-closed-form"],
    r"""This is the paper's main idea. The factor $B$ ties every GPT to every coefficient of $\Psi$. But the data
    themselves tell what $B$ is, once $\lambda$ is known, so it can be divided out. Put
    $\mathbb N^{(1/2)} = \mathbb N^{(1)}(\mathbb N^{(2)})^{-1}$, $\mathbb M = (I - \overline{\mathbb N^{(1/2)}}\,\mathbb
    N^{(1/2)})(I - 4\lambda^2\overline{\mathbb N^{(1/2)}}\,\mathbb N^{(1/2)})^{-1}$ and $\widetilde{\mathbb N}^{(2)} =
    \mathbb M\,\mathbb N^{(2)}$. The lemma says that this is, but for a constant, the tensor of a perfect conductor of
    the same shape.""",
    GENERIC,
    [SMOOTH],
    title="The second modified GPT has a closed form",
    says=r"""Let $\Omega$ be as in Theorem 4.2, with any finite, positive conductivity other than that of the
    background: $|\lambda| > 1/2$. Then
    $$\widetilde{\mathbb N}^{(2)} =
    \frac{2\pi}{\lambda}\,\overline P^{-1}\gamma^{2\mathcal N}\mathcal N\,(P^T)^{-1}.$$""",
)


@proof.step(borrows={ALGEBRA: ["(31)", "(31) in C"]})
def quotient(x: Inclusion) -> Evidence:
    r"""The common factor cancels from the quotient.

    By Theorem 4.2, both tensors end in $BD\,(P^T)^{-1}$. So that part cancels from $\mathbb N^{(1/2)}$, which leaves
    (31):
    $$\mathbb N^{(1/2)} = \frac{1}{2\lambda}\,P^{-1}DGD^{-1}\overline P.$$
    """
    yield Shown(r"$\mathbb N^{(1/2)}$ for the 4×4 sections of the GPTs", n_half(*x.gpts))


@proof.step(
    aside=True, ours=True, case=OFF_CENTRE, borrows={"remark-infinite-products": ["the sections of N^(1/2)_11 settle"]}
)
def divergence(x: Inclusion) -> Evidence:
    r"""In the basis of powers, these sums can diverge.

    The paper leaves the sense of its infinite products unsaid. In (31), $\overline P$ stands on the right,
    so its infinite columns are summed: $2\lambda \mathbb N^{(1/2)}_{11} = \sum_k a_k\overline{p_{k1}}/\gamma^{2k}$.
    When the origin lies outside the inclusion, $p_{k1} = F_k'(0)$ grows geometrically, and it can outgrow the decay of
    $a_k$.
    """
    gpts = x.beside(order=12).gpts
    H11 = [n_half(*gpts.section(size))[0, 0] for size in (3, 6, 9, 12)]
    yield Shown(r"$\mathbb N^{(1/2)}_{11}$ for sections of size 3, 6, 9 and 12", H11)


@proof.step(
    ours=True,
    borrows={ALGEBRA: ["(32)"], "remark-infinite-products": ["the sections of Ñ2_11 converge"]},
    broken={"a factor": "2 * x.lam -> x.lam"},
)
def faber_basis(x: Inclusion) -> Evidence:
    r"""Read the products in the Faber basis.

    In the basis of powers they can diverge. Here the quotient is $\mathbb F^{(1/2)} = \mathbb F^{(1)}(\mathbb
    F^{(2)})^{-1}$. Between the diagonal factors $D$ stand only bounded operators, so every sum converges, and (31)
    becomes (32):
    $$G = 2\lambda\,D^{-1}\mathbb F^{(1/2)}D.$$
    $P$ is triangular, so on a finite section both bases lead to the same $\widetilde{\mathbb N}^{(2)}$. The scheme of
    Section 6.1 is therefore safe.
    """
    D = x.leading.D
    found = 2 * x.lam * D.inv() @ x.H.section(x.order) @ D
    yield Shown(r"$2\lambda\,D^{-1}\mathbb F^{(1/2)}D$, from the boundary solver", found)
    yield Shown("$G$, from the map", x.leading.G)
    yield Equal(found, x.leading.G, "(32)", x.as_G)


@proof.step(borrows={ALGEBRA: ["(33)"]}, broken={"a lost conjugate": "x.H.conj() -> x.H"})
def square(x: Inclusion) -> Evidence:
    r"""So the data give the matrix inside B.

    Multiply (32) by its conjugate. $D$ is real, so the inner factors cancel, which is (33):
    $$\overline GG = 4\lambda^2\,D^{-1}\overline{\mathbb F^{(1/2)}}\,\mathbb F^{(1/2)}D.$$
    """
    D, G = x.leading.D, x.sections.G
    found = 4 * x.lam**2 * D.inv() @ (x.H.conj() @ x.H).section(x.order) @ D
    yield Shown(
        r"$4\lambda^2\,D^{-1}\overline{\mathbb F^{(1/2)}}\,\mathbb F^{(1/2)}D$, from the boundary solver", found
    )
    yield Equal(found, G.conj() @ G, "(33)", x.as_G)


@proof.step(borrows={ALGEBRA: ["the last display"]}, broken={"B for its inverse": "B.inv() -> B"})
def inverse_factor(x: Inclusion) -> Evidence:
    r"""M is the inverse of the common factor.

    By (29), $B^{-1} = (4\lambda^2 I - \overline GG)(I - \overline GG)^{-1}$. Put (33) into this. A function of a
    matrix goes through a similarity, so in the Faber basis
    $$\mathbb M_F = \frac{1}{4\lambda^2}\,DB^{-1}D^{-1}.$$
    """
    M, D, B = modifier(x.H, x.lam), x.sections.D, common_factor_of(x)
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
