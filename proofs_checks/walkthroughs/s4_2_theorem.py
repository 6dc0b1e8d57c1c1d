"""Theorem 4.2."""

from faberkit.claims import Equal, Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.walkthroughs.common import GENERIC, common_factor

proof = Walkthrough(
    "Theorem 4.2",
    ["gpt-factorization"],
    r"""The FPTs cannot be measured, since their polynomials belong to the unknown shape. The GPTs can. This theorem
    writes what is measured in terms of what is sought, $\lambda$ and $\Psi$, with no integral equation left. The rest
    of the paper inverts it.""",
    GENERIC,
    [SMOOTH],
)


@proof.step(borrows={"faber-matrix": ()})
def triangular(x: Inclusion) -> Evidence:
    r"""The Faber polynomials are a triangular change of basis.

    $F_m(z) = \sum_n p_{mn}z^n$ is monic of degree $m$, by the recursion (6). Leave out the constant terms:
    $P = (p_{mn})_{m,n\ge1}$ is lower triangular, with ones on its diagonal.
    """
    yield Shown("$P$", x.leading.P)


@proof.step(broken={"a lost conjugate": "P.conj() -> P"})
def bilinear(x: Inclusion) -> Evidence:
    r"""The tensors change with the basis.

    A tensor is linear in the polynomial that is its source, and in the one that takes its moment. A constant drops out
    of both: it has no flux, and the charges add up to zero. The source of the second tensor is conjugated. So
    $$\mathbb F^{(1)} = P\,\mathbb N^{(1)}P^T, \qquad \mathbb F^{(2)} = \overline P\,\mathbb N^{(2)}P^T.$$
    """
    P = x.leading.P
    yield Shown(r"$\mathbb N^{(2)}$, solved for with powers of $z$", x.N2)
    yield Shown(r"$\overline P\,\mathbb N^{(2)}P^T$", second := P.conj() @ x.N2 @ P.T)
    yield Equal(x.F1, P @ x.N1 @ P.T, "F1, solved for with the Faber polynomials", x.as_F1)
    yield Equal(x.F2, second, "F2", x.as_F2)


@proof.step(borrows={"common-factor": ()}, broken={"a lost λ": "8 * x.pi * x.lam -> 8 * x.pi"})
def lemma(x: Inclusion) -> Evidence:
    r"""Lemma 4.1 gives the left sides.

    They are $4\pi\,DGBD$ and $8\pi\lambda\,DBD$. Over one denominator, their common factor is (29):
    $B = (I - \overline GG)(4\lambda^2 I - \overline GG)^{-1}$.
    """
    D, G, B = x.sections.D, x.sections.G, common_factor(x)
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
    P, D, GB = x.leading.P, x.leading.D, (x.sections.G @ common_factor(x)).section(x.order)
    product = 4 * x.pi * P.inv() @ D @ GB @ D @ P.T.inv()
    yield Shown(r"$\mathbb N^{(1)}$, from the boundary solver", x.N1)
    yield Shown(r"$4\pi\,P^{-1}DGBD\,(P^T)^{-1}$, from the map", product)
    yield Equal(x.N1, product, "(27)", x.as_N1)
