"""The shape of a perfect conductor or an insulator. Its last sentence is checked with that of Theorem 4.4."""

from faberkit.claims import Case, Equal, Evidence, Inclusion, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import map_coefficients
from proofs_checks.section_4.theorem_4_4_listed_data import add_listed_data
from proofs_checks.tools.hypotheses import EXTREME, EXTREMES, SMOOTH


@verified(
    name="Theorem 3.2",
    labels=["thm:exact0"],
    rests_on=["extreme-fpts", "faber-recursion"],
    hypotheses=[SMOOTH, EXTREME],
    cases=EXTREMES,
    broken={
        "N2 transposed": "x.gpts, -> x.gpts._replace(second=x.N2.T),",
        "N1 conjugated": "x.gpts, -> x.gpts._replace(first=x.N1.conj()),",
        "the other extreme": "x.lam -> -x.lam",
    },
)
def extreme_recovery(x: Inclusion) -> Evidence:
    r"""At λ = ±1/2, finitely many GPTs give each coefficient of Ψ.

    $$\gamma^2 = \frac{\lambda}{2\pi}\mathbb N^{(2)}_{11}, \qquad
    a_0 = \frac{\mathbb N^{(2)}_{12}}{2\,\mathbb N^{(2)}_{11}}, \qquad
    a_m = \frac{\lambda^2}{\pi m}\sum_{n=1}^m p_{mn}\mathbb N^{(1)}_{n1},$$
    where each $p_{mn}$ is built from the coefficients already recovered.
    """
    x.require(x.order > 1, "it needs tensors of order 2")
    gamma_squared, a = map_coefficients(x.gpts, x.lam)
    yield Equal(gamma_squared, x.gamma**2, "γ²")
    yield Equal(a, x.a, "a_m", x.as_map)


proof = Walkthrough(
    "Theorem 3.2",
    ["extreme-recovery"],
    r"""For an insulator or a perfect conductor, the shape can be read from the far field one coefficient at a time,
    with no equation to solve. It is the model for Theorem 4.4, which changes the data until these same formulas apply
    at any contrast.""",
    Case("generic-map", "-1/2"),
    [SMOOTH, EXTREME],
    title="At λ = ±1/2, finitely many GPTs give each coefficient of Ψ",
    says=r"""Let $\Omega$ have a $C^{1,\alpha}$ boundary, and be an insulator or a perfect conductor:
    $\lambda = \pm1/2$. Then its exterior map has, for $m \ge 1$,
    $$\gamma^2 = \frac{\lambda}{2\pi}\mathbb N^{(2)}_{11}, \qquad
    a_0 = \frac{\mathbb N^{(2)}_{12}}{2\,\mathbb N^{(2)}_{11}}, \qquad
    a_m = \frac{\lambda^2}{\pi m}\sum_{n=1}^m p_{mn}\mathbb N^{(1)}_{n1}.$$
    So $a_m$ is fixed by $\mathbb N^{(2)}_{11}$, $\mathbb N^{(2)}_{12}$ and the $\mathbb N^{(1)}_{n1}$ with $n \le m$.
    (The printed list lacks the first of these.)""",
)


@proof.step(broken={"a transpose": "C @ N -> C.T @ N"})
def no_resolvent(x: Inclusion) -> Evidence:
    r"""The resolvent drops out.

    In Lemma 3.1 it comes with the factor $1 - 4\lambda^2$, which is now zero. What remains is
    $$\mathbb F^{(1)} = 4\pi\,C\mathcal N, \qquad \mathbb F^{(2)} = 8\pi\lambda\,\gamma^{2\mathcal N}\mathcal N.$$
    Their first columns are (17) and (18).
    """
    C, N, D = x.leading.C, x.leading.N, x.leading.D
    yield Shown(r"$\mathbb F^{(2)}$, from the boundary solver", x.F2)
    yield Equal(x.F1, 4 * x.pi * C @ N, "F1", x.as_F1)
    yield Equal(x.F2, 8 * x.pi * x.lam * D @ D, "F2", x.as_F2)


@proof.step(broken={"γ for γ²": "x.gamma ** 2 -> x.gamma"})
def radius(x: Inclusion) -> Evidence:
    r"""The first entry gives γ.

    $F_1 = z - a_0$, and a constant has no flux and no moment. So
    $\mathbb N^{(2)}_{11} = \mathbb F^{(2)}_{11} = 8\pi\lambda\gamma^2$. As $4\lambda^2 = 1$, this is
    $\gamma^2 = \lambda\,\mathbb N^{(2)}_{11}/2\pi$.
    """
    found = x.lam / (2 * x.pi) * x.N2[0, 0]
    yield Shown(r"$\mathbb N^{(2)}$, from the boundary solver", x.N2)
    yield Shown(r"$\lambda\,\mathbb N^{(2)}_{11}/2\pi$", found)
    yield Equal(found, x.gamma**2, "γ²")


@proof.step(broken={"a transpose": "x.N2[0, 1] -> x.N2[1, 0]"})
def centre(x: Inclusion) -> Evidence:
    r"""A zero of the second tensor gives a₀.

    $F_2 = z^2 - 2a_0z$ plus a constant, and $\mathbb F^{(2)}$ is diagonal. So
    $0 = \mathbb F^{(2)}_{12} = \mathbb N^{(2)}_{12} - 2a_0\,\mathbb N^{(2)}_{11}$.
    """
    found = x.N2[0, 1] / (2 * x.N2[0, 0])
    yield Shown(r"$\mathbb N^{(2)}_{12}/(2\,\mathbb N^{(2)}_{11})$", found)
    yield Equal(found, x.a[0], "a_0", x.gamma)


@proof.step(borrows={"faber-coefficients-depend": ()}, broken={"a conjugate": "P @ x.N1 -> P.conj() @ x.N1"})
def induction(x: Inclusion) -> Evidence:
    r"""The first column gives each a_m in turn.

    By (10), $c_{m1} = m\,a_m$. So step 1 and the change of basis (8) give
    $$4\pi m\,a_m = \mathbb F^{(1)}_{m1} = \sum_{n=1}^m p_{mn}\mathbb N^{(1)}_{n1},$$
    and $1/4 = \lambda^2$. This is not circular: row $m$ of $P$ holds only $a_0, \dots, a_{m-1}$, which are known by
    then.
    """
    P, N = x.leading.P, x.leading.N
    found = (N.inv() @ P @ x.N1 * (x.lam**2 / x.pi))[:, 0]
    yield Shown(r"$\mathbb N^{(1)}$, from the boundary solver", x.N1)
    yield Shown(r"$a_1, \dots, a_4$ by the formula", found)
    yield Equal([x.a[0], *found], x.a, "a_m", x.as_map)


add_listed_data(proof, "1/2")
