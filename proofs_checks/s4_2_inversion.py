"""Cancelling the common factor, and the formulas for λ and the shape."""

from fractions import Fraction

import sympy

from faberkit.claims import Bench, Case, Equal, Evidence, Identical, Inclusion, Less, proved, sampled, verified
from faberkit.theory import (
    EXPRESSIONS,
    Sections,
    constraint,
    faber_coefficients,
    modified_gpts,
    modifier,
    n_half,
)
from proofs_checks.tools.generic import EVERY_SIZE, AnySize
from proofs_checks.tools.hypotheses import SMOOTH

SECTION = "4.2"


@proved(
    name="(30)", labels=["def:tildeNN"], scope=EVERY_SIZE, broken={"a finite contrast": "Fraction(1, 2) -> Fraction(1)"}
)
def modified_gpts_at_extremes(x: Bench) -> Evidence:
    r"""At λ = ±1/2, the modified GPTs are the GPTs.

    Put $H = \mathbb N^{(1/2)} = \mathbb N^{(1)}(\mathbb N^{(2)})^{-1}$ and
    $\mathbb M = (I - \overline HH)(I - 4\lambda^2\overline HH)^{-1}$. The modified GPTs are
    $\widetilde{\mathbb N}^{(2)} = \mathbb M\,\mathbb N^{(2)}$ and $\widetilde{\mathbb N}^{(1)} =
    H\widetilde{\mathbb N}^{(2)}$. At the extremes $\mathbb M = I$.
    """
    free = AnySize.new().I.ring
    N1, N2 = free.matrix("N1"), free.matrix("N2", invertible=True)
    for lam in (Fraction(1, 2), Fraction(-1, 2)):
        T1, T2 = modified_gpts(N1, N2, free(lam))
        yield Identical(modifier(n_half(N1, N2), free(lam)), free.I, f"M at {lam}")
        yield Identical(T1, N1, f"Ñ1 at {lam}")
        yield Identical(T2, N2, f"Ñ2 at {lam}")


@verified(
    name="Lemma 4.3",
    labels=["lemma:tildeN2"],
    rests_on=["gpt-factorization", "modified-gpts-at-extremes", "grunsky-from-gpts"],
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
    rests_on=["gpt-factorization-proof", "common-factor"],
    scope=EVERY_SIZE,
    broken={
        "a lost conjugate in (31)": "D.inv() @ P.conj() -> D.inv() @ P",
        "a factor in (33)": "4 * lam ** 2 -> 2 * lam",
        "M for its inverse": "modifier(H, lam).inv() -> modifier(H, lam)",
    },
)
def modified_closed_form_proof(x: Bench) -> Evidence:
    r"""It follows from Theorem 4.2.

    The common factor cancels from $H = (2\lambda)^{-1}P^{-1}DGD^{-1}\overline P$. So $\overline GG$ is similar to
    $4\lambda^2\overline HH$, and $\mathbb M$ is the inverse of the common factor in the basis of powers, up to
    $4\lambda^2$. Every step holds for matrices of any finite size.
    """
    lam, pi, _, P, G, gamma_N, _ = letters = AnySize.new()
    (N1, N2), D = letters.gpts, letters.D
    H = n_half(N1, N2)
    yield Identical(H, P.inv() @ D @ G @ D.inv() @ P.conj() / (2 * lam), "(31)")
    yield Identical(H, P.inv() @ letters.C @ (gamma_N @ gamma_N).inv() @ P.conj() / (2 * lam), "(31) in C")
    yield Identical(G, 2 * lam * D.inv() @ P @ H @ P.conj().inv() @ D, "(32)")
    yield Identical(G.conj() @ G, 4 * lam**2 * D.inv() @ P.conj() @ H.conj() @ H @ P.conj().inv() @ D, "(33)")
    closed_form = 2 * pi / lam * P.conj().inv() @ D @ D @ P.T.inv()
    yield Identical(N2, modifier(H, lam).inv() @ closed_form, "the last display")
    yield Identical(modified_gpts(N1, N2, lam).second, closed_form, "the lemma")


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

    In the Faber basis, $H_F = P\,\mathbb N^{(1/2)}\overline P^{-1} = \mathbb F^{(1)}(\mathbb F^{(2)})^{-1}$ has
    $2\lambda D^{-1}H_FD = G$ and $4\lambda^2D^{-1}\overline{H_F}H_FD = \overline GG$.
    """
    H, square = x.H.section(x.order), (x.H.conj() @ x.H).section(x.order)
    D, G = x.leading.D.section(len(H)), x.sections.G
    yield Equal(2 * x.lam * D.inv() @ H @ D, G, "(31), (32)", x.as_G)
    yield Equal(4 * x.lam**2 * D.inv() @ square @ D, G.conj() @ G, "(33)", x.as_G)


@verified(
    name="Theorem 4.4",
    labels=["conformalrecovery", "lambda:GPTs"],
    rests_on=["modified-closed-form", "inversion-proof"],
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
    scope=EVERY_SIZE,
    broken={"a transpose": "T[0, 1] / -> T[1, 0] /", "a factor": "lam ** 2 / pi -> lam / pi"},
)
def inversion_proof(x: Bench) -> Evidence:
    r"""It follows from Lemma 4.3.

    The lemma says that $\gamma^{2\mathcal N} = \frac{\lambda}{2\pi}\overline P\,\widetilde{\mathbb N}^{(2)}P^T
    \mathcal N^{-1}$. Its entries $(1,1)$, $(1,2)$ and $(2,2)$ give $\gamma$, $a_0$ and the equation for $\lambda$. With
    (31) it gives $C = \frac{\lambda^2}{\pi}P\,\widetilde{\mathbb N}^{(1)}P^T\mathcal N^{-1}$, and $a_m = c_{m1}/m$.
    """
    lam, pi, _, P, _, gamma_N, sqrt_N = letters = AnySize.new()
    (T1, T2), N = modified_gpts(*letters.gpts, lam), sqrt_N @ sqrt_N
    yield Identical(gamma_N @ gamma_N, lam / (2 * pi) * P.conj() @ T2 @ P.T @ N.inv(), "(36)")
    yield Identical(letters.C, lam**2 / pi * P @ T1 @ P.T @ N.inv(), "C")

    # P is triangular, so the leading 2×2 block is the same at every size.
    a, gamma, lam = sympy.symbols("a:4"), sympy.Symbol("gamma", positive=True), sympy.Symbol("lambda", real=True)
    block = Sections(EXPRESSIONS, EXPRESSIONS.array(a), gamma, 2)
    T = 2 * sympy.pi / lam * block.P.conj().inv() @ block.D @ block.D @ block.P.T.inv()
    yield Identical(lam / (2 * sympy.pi) * T[0, 0], gamma**2, "(37)")
    yield Identical(T[0, 1] / (2 * T[0, 0]), a[0], "(38)")
    yield Identical(lam / (4 * sympy.pi) * (T[1, 1] - T[0, 1] * T[1, 0] / T[0, 0]), gamma**4, "the (2,2) entry")
    yield Identical(constraint(T), lam, "(34)")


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
