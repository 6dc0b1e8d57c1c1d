"""Theorem 4.4."""

from faberkit.claims import Case, Equal, Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import (
    Scheme,
    constraint,
)
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.walkthroughs.common import GENERIC
from proofs_checks.walkthroughs.listed_data import add_listed_data

ALGEBRA, ROOTS = "inversion-proof", "erratum-false-roots"
STARFISH = Case("starfish", "-4.5")

proof = Walkthrough(
    "Theorem 4.4",
    ["lambda-constraint", "inversion-formulas"],
    r"""It solves the inverse problem. One equation in one real unknown gives the conductivity, and then explicit
    formulas give the shape, with no optimization over shapes and no first guess. Here
    $\widetilde{\mathbb N}^{(2)} = \mathbb M\,\mathbb N^{(2)}$ and
    $\widetilde{\mathbb N}^{(1)} = H\,\widetilde{\mathbb N}^{(2)}$ are the modified GPTs of Lemma 4.3.""",
    GENERIC,
    [SMOOTH],
)


@proof.step(borrows={ALGEBRA: ["(36)"]}, broken={"a lost conjugate": "P.conj() -> P"})
def diagonal(x: Inclusion) -> Evidence:
    r"""Solve Lemma 4.3 for the powers of γ.

    This is (36). Its left side is diagonal, and has only one unknown in it. Each entry is an equation.
    $$\gamma^{2\mathcal N} = \frac{\lambda}{2\pi}\,\overline P\,\widetilde{\mathbb N}^{(2)}P^T\mathcal N^{-1}.$$
    """
    P, N, D, T = x.leading.P, x.leading.N, x.leading.D, x.modified.second
    found = P.conj() @ T @ P.T
    yield Shown(r"$\widetilde{\mathbb N}^{(2)}$, from the boundary solver", T)
    yield Shown("the right side", x.lam / (2 * x.pi) * found @ N.inv())
    yield Equal(found, 2 * x.pi / x.lam * D @ D, "(36)", x.as_F2)


@proof.step(borrows={ALGEBRA: ["(37)", "(38)"]}, broken={"a transpose": "T[0, 1] -> T[1, 0]"})
def first_row(x: Inclusion) -> Evidence:
    r"""Its first row gives γ and a₀.

    The first two rows of $P$ are $(1, 0)$ and $(-2a_0, 1)$. So the entries $(1,1)$ and $(1,2)$ say that
    $$\gamma^2 = \frac{\lambda}{2\pi}\widetilde{\mathbb N}^{(2)}_{11}, \qquad
    0 = \widetilde{\mathbb N}^{(2)}_{12} - 2a_0\,\widetilde{\mathbb N}^{(2)}_{11}.$$
    """
    T = x.modified.second
    square, centre = x.lam / (2 * x.pi) * T[0, 0], T[0, 1] / (2 * T[0, 0])
    yield Shown(r"$\gamma^2$ and $a_0$, by these formulas", [square, centre])
    yield Equal(square, x.gamma**2, "γ²")
    yield Equal(centre, x.a[0], "a_0", x.gamma)


@proof.step(borrows={ALGEBRA: ["C"]}, broken={"a factor": "x.lam ** 2 -> x.lam"})
def coefficients(x: Inclusion) -> Evidence:
    r"""The other tensor gives C, and so each a_m.

    By (31), $H = \frac{1}{2\lambda}P^{-1}C\gamma^{-2\mathcal N}\overline P$. Multiply by Lemma 4.3:
    $$C = \frac{\lambda^2}{\pi}\,P\,\widetilde{\mathbb N}^{(1)}P^T\mathcal N^{-1}.$$
    The first column of $C$ is $c_{m1} = m\,a_m$. Row $m$ of $P$ holds only $a_0, \dots, a_{m-1}$, so the coefficients
    come one after another.
    """
    P, N, D = x.leading.P, x.leading.N, x.leading.D
    found = x.lam**2 / x.pi * P @ x.modified.first @ P.T
    yield Shown("the right side, from the boundary solver", found @ N.inv())
    yield Shown("$a_1, a_2, a_3$, from the map", x.a[1:4])
    yield Equal(D.inv() @ found @ D.inv(), x.leading.G, "it is C", x.as_G)


@proof.step(borrows={ALGEBRA: ["the (2,2) entry", "(34)"]}, broken={"a sign": "- T[0, 1] -> + T[0, 1]"})
def spare_equation(x: Inclusion) -> Evidence:
    r"""One entry is left over, and constrains λ.

    With $a_0$ from step 2, the entry $(2,2)$ of (36) is
    $$\gamma^4 = \frac{\lambda}{4\pi}\Bigl(\widetilde{\mathbb N}^{(2)}_{22}
    - \widetilde{\mathbb N}^{(2)}_{12}\widetilde{\mathbb N}^{(2)}_{21}/\widetilde{\mathbb N}^{(2)}_{11}\Bigr).$$
    It must be the square of the entry $(1,1)$. Divide by $\lambda$, which is not zero, and (34) follows. Its right side
    depends on $\lambda$ too, through $\mathbb M$.
    """
    T = x.modified.second
    yield Shown("the right side of (34), from the boundary solver", constraint(T))
    yield Shown("the same with the unmodified tensor", constraint(x.N2))
    yield Equal(x.lam / (4 * x.pi) * (T[1, 1] - T[0, 1] * T[1, 0] / T[0, 0]), x.gamma**4, "γ⁴")


add_listed_data(proof, "1.3")


def starfish_roots(x: Inclusion) -> tuple[list[float], float]:
    """The negative roots with γ² > 0, at order 25, and the first pole."""
    equation = Scheme(x.beside(order=25).fpts)
    return [root for root in equation.roots() if root < 0], equation.pole


@proof.gap(
    case=STARFISH,
    float64=True,
    borrows={ROOTS: ["the starfish has one root with γ² > 0", "w + 0.2/w³ has a positive root at order 2"]},
)
def false_roots(x: Inclusion) -> Evidence:
    r"""The equation does not single out λ.

    The proof shows that $\lambda$ is a root of (34). It does not show that there is no other, and the paper goes on to
    solve (34) as if there were none. On finite sections there can be several roots that give $\gamma^2 > 0$, or none.
    """
    yield Shown("the first two such roots at order 25", starfish_roots(x)[0][:2])


@proof.repair(
    case=STARFISH,
    float64=True,
    borrows={ROOTS: ["the least root is by far the nearest", "and lies below the first pole", "it has one at order 3"]},
)
def least_root(x: Inclusion) -> Evidence:
    r"""Take the least root below the first pole.

    By (33), $\|G\| < 1$ says that $4\lambda^2$ times the spectral radius of $\overline HH$ is below 1. So $|\lambda|$
    lies below the first pole of $\mathbb M$, and $\lambda$ has the sign of $\mathbb N^{(2)}_{11}$. Take the least such
    root, and raise the order if there is none. That the least is the right one has held in every case tried, and has no
    proof.
    """
    roots, pole = starfish_roots(x)
    yield Shown("the least root, and the first pole", [roots[0], -pole])
