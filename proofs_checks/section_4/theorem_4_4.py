"""The formulas for λ and the shape."""

import sympy

from faberkit.claims import (
    Case,
    Context,
    Equal,
    Evidence,
    Identical,
    Inclusion,
    Less,
    proved,
    sampled,
    verified,
)
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import EXPRESSIONS, FreeAlgebra, Scheme, Sections, constraint, faber_coefficients
from proofs_checks.section_4.theorem_4_4_listed_data import add_listed_data
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.tools.walkthroughs import GENERIC

ALGEBRA, ROOTS = "inversion-proof", "remark-false-roots"
STARFISH = Case("starfish", "-4.5")


@verified(
    name="Theorem 4.4",
    labels=["conformalrecovery", "lambda:GPTs"],
    rests_on=["modified-closed-form", "inversion-proof"],
    sibling="lipschitz-recovery",
    hypotheses=[SMOOTH],
    broken={
        "the unmodified tensor": "x.modified.second -> x.N2",
        "a lost conjugate": "T[1, 0] -> T[0, 1]",
        "a sign": "- T[0, 1] -> + T[0, 1]",
        "a square for the cube": "** 3 -> ** 2",
    },
)
def lambda_constraint(x: Inclusion) -> Evidence:
    r"""(a) λ satisfies an equation in the GPTs.

    $$\lambda = \pi\,\frac{\widetilde{\mathbb N}^{(2)}_{11}\widetilde{\mathbb N}^{(2)}_{22}
    - \widetilde{\mathbb N}^{(2)}_{12}\widetilde{\mathbb N}^{(2)}_{21}}{(\widetilde{\mathbb N}^{(2)}_{11})^3}.$$
    """
    T = x.modified.second
    yield Equal(x.pi * (T[0, 0] * T[1, 1] - T[0, 1] * T[1, 0]) / T[0, 0] ** 3, x.lam, "(34)")


@verified(
    name="Theorem 4.4",
    labels=["conformalrecovery", "conformal:GPTs"],
    rests_on=["modified-closed-form", "inversion-proof", "grunsky-from-modified"],
    sibling="lipschitz-recovery",
    hypotheses=[SMOOTH],
    broken={
        "the unmodified tensors": "x.modified -> x.gpts",
        "a transpose": "T2[0, 1] -> T2[1, 0]",
        "a conjugate": "p[m, n] -> x.ar.conj(p[m, n])",
        "a factor": "(x.pi * m) -> x.pi",
    },
)
def inversion_formulas(x: Inclusion) -> Evidence:
    r"""(b) The modified GPTs give γ and every a_m.

    $$\gamma^2 = \frac{\lambda}{2\pi}\widetilde{\mathbb N}^{(2)}_{11}, \qquad
    a_0 = \frac{\widetilde{\mathbb N}^{(2)}_{12}}{2\,\widetilde{\mathbb N}^{(2)}_{11}}, \qquad
    a_m = \frac{\lambda^2}{\pi m}\sum_{n=1}^m p_{mn}\widetilde{\mathbb N}^{(1)}_{n1},$$
    where each $p_{mn}$ is built from the coefficients already recovered.
    """
    T1, T2 = x.modified
    a = [T2[0, 1] / (2 * T2[0, 0])]
    for m in range(1, len(T1) + 1):
        p = faber_coefficients(x.ar, x.ar.array(a), m)
        a.append(x.lam**2 / (x.pi * m) * sum(p[m, n] * T1[n - 1, 0] for n in range(1, m + 1)))
    yield Equal(x.lam / (2 * x.pi) * T2[0, 0], x.gamma**2, "γ²")
    yield Equal(a, x.a, "a_m", x.as_map)


@proved(
    name="Theorem 4.4",
    labels=["conformalrecovery", "gammatwoNN", "gammasquare", "center"],
    rests_on=["modified-closed-form-proof", "faber-matrix", "grunsky-recursion"],
    broken={"a transpose": "T11, T12, '(38)' -> T11, T21, '(38)'", "a factor": "lam ** 2 / pi -> lam / pi"},
)
def inversion_proof(x: Context) -> Evidence:
    r"""It follows from Lemma 4.3.

    The lemma says that $\gamma^{2\mathcal N} = \frac{\lambda}{2\pi}\overline P\,\widetilde{\mathbb N}^{(2)}P^T
    \mathcal N^{-1}$. Its entries $(1,1)$, $(1,2)$ and $(2,2)$ give $\gamma$, $a_0$ and the equation for $\lambda$. With
    (31) it gives $C = \frac{\lambda^2}{\pi}P\,\widetilde{\mathbb N}^{(1)}P^T\mathcal N^{-1}$,
    whose first column is $m\,a_m$.
    With $E_j = e_je_1^T$, the matrix $E_j^TXE_k$ is $X_{jk}E_1$, so entries can be taken at every size.
    """
    free = FreeAlgebra("lam", "γ", complex=["a0"])
    lam, pi, gamma, a0 = free("lam"), free.pi, free("γ"), free("a0")
    P, C, gamma_2N, N = free.matrix("P", invertible=True), free.matrix("C"), free.diagonal("γ^2N"), free.diagonal("N")
    T2 = (2 * pi / lam * P.conj().inv() @ gamma_2N @ N @ P.T.inv()).named("Ñ2", "Lemma 4.3")
    H = (P.inv() @ C @ gamma_2N.inv() @ P.conj() / (2 * lam)).named("N_half", "(31)")
    T1 = (H @ T2).named("Ñ1", "(30)")
    yield Identical(gamma_2N, lam / (2 * pi) * P.conj() @ T2 @ P.T @ N.inv(), "(36)")
    yield Identical(C, lam**2 / pi * P @ T1 @ P.T @ N.inv(), "C")

    E1, E2 = free.matrix("E1", symmetric=True, real=True), free.matrix("E2", real=True)
    for product, value in ((E1 @ E1, E1), (E1 @ E2, 0), (E2.T @ E1, 0), (E2.T @ E2, E1)):
        free.assume(product, value, "E1 and E2 have a single 1, at (1,1) and at (2,1)")
    for n, E in ((1, E1), (2, E2)):
        free.assume(N @ E, n * E, "(15)")
        free.assume(gamma_2N @ E, gamma ** (2 * n) * E, "(15)")
    for E, column in ((E1, E1), (E2, E2 - 2 * a0 * E1)):
        free.assume(P.T @ E, column, "(25), transposed")
        free.assume(E.T @ P.conj(), column.conj().T, "(25), conjugated")
    T11, T12, T21, T22 = (
        (Ej.T @ T2 @ Ek).named(f"Ñ2_{j}{k}", f"the entry ({j},{k}), times E1")
        for j, Ej in ((1, E1), (2, E2))
        for k, Ek in ((1, E1), (2, E2))
    )
    yield Identical(gamma**2 * E1, lam / (2 * pi) * T11, "(37)")
    yield Identical(2 * a0 * T11, T12, "(38)")
    yield Identical(C @ E1, lam**2 / pi * P @ T1 @ E1, "(35) for a_m")
    yield Identical(gamma**4 * T11, lam / (4 * pi) * (T11 @ T22 - T12 @ T21), "the (2,2) entry")
    yield Identical(lam * T11 @ T11 @ T11, pi * (T11 @ T22 - T12 @ T21), "(34)")


@proved(
    rests_on=["inversion-proof"],
    ours=True,
    caveat="on the leading 2×2 block, which is all that it reads",
    broken={"one factor D": "block.D @ block.D -> block.D"},
)
def computed_constraint(x: Context) -> Evidence:
    """faberkit's right side of (34) is λ.

    Its code is run on the closed form of Lemma 4.3, in symbols.
    """
    a, gamma, lam = sympy.symbols("a:4"), sympy.Symbol("gamma", positive=True), sympy.Symbol("lambda", real=True)
    block = Sections(EXPRESSIONS, EXPRESSIONS.array(a), gamma, 2)
    yield Identical(constraint(2 * sympy.pi / lam * block.P.conj().inv() @ block.D @ block.D @ block.P.T.inv()), lam)


@verified(
    name="(36)",
    labels=["gammatwoNN"],
    rests_on=["modified-closed-form", "grunsky-from-gpts"],
    hypotheses=[SMOOTH],
    broken={"a lost conjugate": "P.conj() -> P", "a transpose": "x.leading.C -> x.leading.C.T"},
)
def grunsky_from_modified(x: Inclusion) -> Evidence:
    r"""The modified GPTs give γ^2N and C.

    $\frac{\lambda}{2\pi}\overline P\,\widetilde{\mathbb N}^{(2)}P^T = \gamma^{2\mathcal N}\mathcal N$ and
    $\frac{\lambda^2}{\pi}P\,\widetilde{\mathbb N}^{(1)}P^T = C\mathcal N$.
    """
    (T1, T2), D = x.modified, x.leading.D
    P = x.leading.P.section(len(T1))
    yield Equal(P.conj() @ T2 @ P.T, 2 * x.pi / x.lam * D @ D, "(36)", x.as_F2)
    yield Equal(P @ T1 @ P.T, x.pi / x.lam**2 * x.leading.C @ x.leading.N, "C", x.as_F1)


@sampled(
    name="Remark 1",
    rests_on=["lambda-constraint", "extreme-recovery"],
    cases=[Case("starfish", "-4.5")],
    own_cases=True,
    digits=20,
    broken={"one order more": "size = 2 -> size = 3"},
)
def finite_data(x: Inclusion) -> Evidence:
    r"""At a finite contrast, a few GPTs do not fix λ or γ.

    To order 2, the starfish at $\lambda = -4.5$ has exactly the tensors of a disk with $\lambda \approx -5.024$ and
    $\gamma^2 \approx 1.154$, namely $\mathbb N^{(1)} = 0$ and $\mathbb N^{(2)}_{nn} = 2\pi n\gamma^{2n}/\lambda$.
    """
    size = 2
    N1, N2 = x.gpts.section(size)
    lam = constraint(N2)
    disk = Sections(x.ar, x.ar.zeros(2 * size), x.ar.sqrt(lam * N2[0, 0] / (2 * x.pi)), size)
    yield Equal(N1, 0, "N1 is the disk's", 1)
    yield Equal(N2, 2 * x.pi / lam * disk.D @ disk.D, "N2 is the disk's")
    yield Less(lam, x.lam, "its λ is another")
    yield Less(disk.gamma, x.gamma, "its γ is another")


proof = Walkthrough(
    "Theorem 4.4",
    ["lambda-constraint", "inversion-formulas"],
    r"""It solves the inverse problem. One equation in one real unknown gives the conductivity, and then explicit
    formulas give the shape, with no optimization over shapes and no first guess. Here
    $\widetilde{\mathbb N}^{(2)} = \mathbb M\,\mathbb N^{(2)}$ and
    $\widetilde{\mathbb N}^{(1)} = \mathbb N^{(1/2)}\,\widetilde{\mathbb N}^{(2)}$ are the modified GPTs of Lemma
    4.3.""",
    GENERIC,
    [SMOOTH],
    title="The GPTs give the conductivity and the shape",
    says=r"""Let $\Omega$ have a $C^{1,\alpha}$ boundary, and any finite, positive conductivity other than that of the
    background: $|\lambda| > 1/2$. Let $\widetilde{\mathbb N}^{(1)}$ and $\widetilde{\mathbb N}^{(2)}$ be its modified
    GPTs, which depend on $\lambda$.

    **(a)** The contrast is a root of (34):
    $$\lambda = \pi\,\frac{\widetilde{\mathbb N}^{(2)}_{11}\widetilde{\mathbb N}^{(2)}_{22} -
    \widetilde{\mathbb N}^{(2)}_{12}\widetilde{\mathbb N}^{(2)}_{21}}{(\widetilde{\mathbb N}^{(2)}_{11})^3}.$$
    **(b)** The exterior map is given by (35): for $m \ge 1$,
    $$\gamma^2 = \frac{\lambda}{2\pi}\widetilde{\mathbb N}^{(2)}_{11}, \qquad
    a_0 = \frac{\widetilde{\mathbb N}^{(2)}_{12}}{2\,\widetilde{\mathbb N}^{(2)}_{11}}, \qquad
    a_m = \frac{\lambda^2}{\pi m}\sum_{n=1}^m p_{mn}\widetilde{\mathbb N}^{(1)}_{n1}.$$
    So $a_m$ is fixed by $\lambda$, $\widetilde{\mathbb N}^{(2)}_{11}$, $\widetilde{\mathbb N}^{(2)}_{12}$ and the
    $\widetilde{\mathbb N}^{(1)}_{n1}$ with $n \le m$. (The printed list lacks $\widetilde{\mathbb N}^{(2)}_{11}$.)""",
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

    By (31), $\mathbb N^{(1/2)} = \frac{1}{2\lambda}P^{-1}C\gamma^{-2\mathcal N}\overline P$. Multiply by Lemma 4.3:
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


@proof.step(
    aside=True,
    ours=True,
    case=STARFISH,
    float64=True,
    borrows={ROOTS: ["the starfish's root with γ² > 0 is unique", "w + 0.2/w³ has a positive root at order 2"]},
)
def false_roots(x: Inclusion) -> Evidence:
    r"""A finite section can have other roots.

    The theorem says that $\lambda$ is a root of (34), and claims no more. Whoever solves the equation on a finite
    section can meet several roots that give $\gamma^2 > 0$, or none.
    """
    yield Shown("the first two such roots at order 25", starfish_roots(x)[0][:2])


@proof.step(
    aside=True,
    ours=True,
    case=STARFISH,
    float64=True,
    borrows={
        ROOTS: ["the least root is ten times nearer to λ", "and lies below the first pole", "it has one at order 3"]
    },
)
def least_root(x: Inclusion) -> Evidence:
    r"""Take the least root below the first pole.

    By (33), $\|G\| < 1$ says that $4\lambda^2$ times the spectral radius of $\overline{\mathbb N^{(1/2)}}\,\mathbb
    N^{(1/2)}$ is below 1. So $|\lambda|$ lies below the first pole of $\mathbb M$, and $\lambda$ has the sign of
    $\mathbb N^{(2)}_{11}$. Take the least such root, and raise the order if there is none. That the least is the right
    one has held in every case tried, and has no proof.
    """
    roots, pole = starfish_roots(x)
    yield Shown("the least root, and the first pole", [roots[0], -pole])
