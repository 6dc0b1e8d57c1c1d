"""The FPTs through C. The paper cites it; our proof goes through the charges w^m dθ, on which K* is a known matrix."""

from typing import Any

import numpy as np

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, proved, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import Array, FreeAlgebra, Matrix, Sections, power_columns
from proofs_checks.tools.hypotheses import EXTREME, EXTREMES, SMOOTH
from proofs_checks.tools.walkthroughs import GENERIC, as_H


class Modes:
    """The charges φ_m = m w^m dθ and the Faber polynomials, a column for each m, at the nodes of the solver."""

    def __init__(self, x: Inclusion) -> None:
        ar, n = x.ar, x.ar.array(range(1, x.order + 1))
        self.x, self.grid = x, x.beside(order=4 * x.order)  # w^m is rougher than a polynomial
        w_n, gamma_n = power_columns(ar, self.grid.w, x.order)[:, 1:], x.leading.gamma_N.entries.diagonal()
        self.phi = w_n * n * self.grid.dtheta[:, None]
        self._dual = 1 / (w_n * n * (2 * x.pi))
        values, derivatives = x.psi.faber_values(self.grid.z, x.order)
        self.faber, self.flux = values * gamma_n, derivatives * gamma_n * (self.grid.dz * -ar.i)[:, None]

    def expand(self, charges: Array) -> tuple[Matrix, Matrix]:
        """The coefficients of φ_n and of its conjugate, with a row for each charge."""
        return self.grid.moments(charges, self._dual), self.grid.moments(charges, self.x.ar.conj(self._dual))

    def compare(self, found: tuple[Matrix, Matrix], expected: tuple[Matrix, Matrix], name: str) -> Equal:
        """Both sets of coefficients at once, since one of them is constant, and alone would test no second route."""
        left, right = (np.stack([as_H(self.x)(part.entries) for part in pair]) for pair in (found, expected))
        return Equal(left, right, name, 1)

    def moments(self) -> tuple[Matrix, Matrix]:
        """Of the Faber polynomials against φ_m, and against its conjugate."""
        return self.grid.moments(self.phi, self.faber), self.grid.moments(self.x.ar.conj(self.phi), self.faber)


def scaled_grunsky(block: Sections) -> Matrix:
    """Q = C γ^−2N."""
    return block.C @ (block.gamma_N @ block.gamma_N).inv()


# The three facts from which the lemma follows by algebra. They are analysis, so they are checked, and not proved.
FACT: dict[str, Any] = {"hypotheses": [SMOOTH], "float64": True, "ours": True}


@verified(rests_on=["faber-composition"], broken={"a sign": "-Q -> Q", "a transpose": "-Q -> -Q.T"}, **FACT)
def faber_flux(x: Inclusion) -> Evidence:
    r"""The flux of F_m is φ_m − Σ Q_mn conj(φ_n).

    On the boundary $z = \Psi(\gamma e^{i\theta})$, put $\varphi_m = m\,w^m d\theta$ and $Q = C\gamma^{-2\mathcal N}$.
    Then $\frac{\partial F_m}{\partial\nu}\,d\sigma = \varphi_m - \sum_n Q_{mn}\,\overline{\varphi_n}$.
    """
    modes, Q = Modes(x), scaled_grunsky(x.leading)
    yield modes.compare(modes.expand(modes.flux), (Q.I, -Q), "the coefficients of φ_n and of its conjugate")


@verified(
    rests_on=["neumann-poincare-operator"],
    broken={"no half": "Q / 2 -> Q", "a conjugate": "Q / 2 -> Q.conj() / 2"},
    **FACT,
)
def operator_on_modes(x: Inclusion) -> Evidence:
    r"""K* takes φ_m to ½ Σ Q_mn conj(φ_n).

    With $\varphi_m = m\,w^m d\theta$ and $Q = C\gamma^{-2\mathcal N}$,
    $K^*\varphi_m = \frac12\sum_n Q_{mn}\,\overline{\varphi_n}$. The left side comes from the discrete operator.
    """
    modes, Q = Modes(x), scaled_grunsky(x.leading)
    image = modes.expand(modes.grid.neumann_poincare(modes.phi))
    yield modes.compare(image, (0 * Q, Q / 2), "the coefficients of φ_n and of its conjugate")


@verified(
    rests_on=["faber-composition", "grunsky-symmetry"],
    broken={"a transpose": "C @ N -> C.T @ N", "a factor": "D @ D) -> D @ D @ N)"},
    **FACT,
)
def mode_moments(x: Inclusion) -> Evidence:
    r"""The moments of φ_m and conj(φ_m) against the F_n are 2π C 𝒩 and 2π γ^2N 𝒩.

    $\int F_n\,\varphi_m = 2\pi\,(C\mathcal N)_{mn}$ and
    $\int F_n\,\overline{\varphi_m} = 2\pi\,(\gamma^{2\mathcal N}\mathcal N)_{mn}$.
    """
    C, N, D = x.leading.C, x.leading.N, x.leading.D
    plain, conjugate = Modes(x).moments()
    yield Equal(plain, 2 * x.pi * C @ N, "against φ_m", x.as_F2)
    yield Equal(conjugate, 2 * x.pi * (D @ D), "against its conjugate", x.as_F2)


@proved(
    ours=True,
    name="Lemma 3.1",
    labels=["thm:FPT"],
    rests_on=["faber-flux", "operator-on-modes", "mode-moments", "invertibility", "np-spectrum"],
    broken={
        "no half in K*": "Q @ phi.conj() / 2 -> Q @ phi.conj()",
        "a sign in the flux": "phi - Q -> phi + Q",
        "a factor": "8 * pi -> 4 * pi",
    },
)
def fpts_by_grunsky_proof(x: Context) -> Evidence:
    r"""It follows from the action of K* and the moments.

    Let row $m$ of $\varphi$ be the charge $\varphi_m$, and column $n$ of $F$ the polynomial $F_n$, so that operators
    act on the right and a product with $F$ takes moments. Definition 2 then reads
    $\mathbb F^{(1)} = (\partial_\nu F)(\lambda - K^*)^{-1}F$, and the conjugate flux gives $\mathbb F^{(2)}$.
    In a finite section, $K^*$ acts on the span of the first charges and their conjugates, by the section of $Q$.
    """
    free = FreeAlgebra("lam")
    lam, pi, I, C = free("lam"), free.pi, free.I, free.matrix("C")
    gamma_2N, N, phi = free.diagonal("γ^2N"), free.matrix("N", symmetric=True, real=True), free.matrix("φ")
    F, K = free.matrix("F", unknown=True), free.matrix("K*", real=True, unknown=True)
    R = (4 * lam**2 * I - gamma_2N.inv() @ C.conj() @ gamma_2N.inv() @ C).inv().named("R")
    Q = (C @ gamma_2N.inv()).named("Q")
    flux = (phi - Q @ phi.conj()).named("Flux", "the flux of the Faber polynomials")
    free.assume(phi @ K, Q @ phi.conj() / 2, "the action of K*", conjugate=True)
    free.assume(phi @ F, 2 * pi * C @ N, "the moments")
    free.assume(phi.conj() @ F, 2 * pi * gamma_2N @ N, "the moments")
    solve = (lam * I - K).inv().named("S")
    F1, F2 = (flux @ solve @ F).named("F1", "Definition 2"), (flux.conj() @ solve @ F).named("F2", "Definition 2")
    yield Identical(F1, 4 * pi * C @ N + 4 * pi * (1 - 4 * lam**2) * C @ R @ N, "F1")
    yield Identical(F2, 8 * pi * lam * gamma_2N @ N + 8 * pi * lam * (1 - 4 * lam**2) * gamma_2N @ R @ N, "F2")


@verified(
    name="Lemma 3.1",
    labels=["thm:FPT"],
    rests_on=["fpts-from-gpts", "grunsky-recursion", "invertibility"],
    hypotheses=[SMOOTH],
    broken={
        "a lost conjugate": "C.conj() -> C",
        "a transpose": "C @ R -> C.T @ R",
        "a sign": "1 - 4 * lam ** 2 -> 4 * lam ** 2 - 1",
        "a factor": "8 * pi -> 4 * pi",
    },
)
def fpts_by_grunsky(x: Inclusion) -> Evidence:
    r"""The FPTs in terms of the Grunsky coefficients.

    With $R = (4\lambda^2 I - \gamma^{-2\mathcal N}\overline C\gamma^{-2\mathcal N}C)^{-1}$,
    $$\mathbb F^{(1)}_{mn} = 4\pi n\,c_{mn} + 4\pi n(1 - 4\lambda^2)(CR)_{mn}, \qquad
    \mathbb F^{(2)}_{mn} = 8\pi n\lambda\gamma^{2m}\bigl(\delta_{mn} + (1 - 4\lambda^2)R_{mn}\bigr).$$
    """
    lam, pi, C, N, I = x.lam, x.pi, x.sections.C, x.sections.N, x.sections.N.I
    gamma_2N = x.sections.gamma_N @ x.sections.gamma_N
    R = (4 * lam**2 * I - gamma_2N.inv() @ C.conj() @ gamma_2N.inv() @ C).inv()
    yield Equal(x.F1, 4 * pi * (C + (1 - 4 * lam**2) * (C @ R)) @ N, "F1", x.as_F1)
    yield Equal(x.F2, 8 * pi * lam * gamma_2N @ (I + (1 - 4 * lam**2) * R) @ N, "F2", x.as_F2)


@verified(
    name="(17), (18)",
    labels=["FPT:direct1", "FPT:direct2"],
    rests_on=["fpts-by-grunsky"],
    hypotheses=[SMOOTH, EXTREME],
    cases=EXTREMES,
    broken={"a row for the column": "C[:, 0] -> C[0]", "no sign of λ": "x.lam * x.gamma ** 2 -> x.gamma ** 2 / 2"},
)
def extreme_fpts(x: Inclusion) -> Evidence:
    r"""At λ = ±1/2, the first FPTs are explicit.

    $\mathbb F^{(1)}_{m1} = 4\pi c_{m1}$, $\mathbb F^{(2)}_{11} = 8\pi\lambda\gamma^2$ and $\mathbb F^{(2)}_{21} = 0$.
    """
    x.require(x.order > 1, "it needs tensors of order 2")
    C, units = x.leading.C, x.leading.D.entries.diagonal() * (4 * x.pi * x.gamma)
    yield Equal(x.F1[:, 0], C[:, 0] * (4 * x.pi), "(17)", lambda difference: difference / units)
    yield Equal(x.F2[:2, 0], [8 * x.pi * x.lam * x.gamma**2, 0], "(18)", units[:2])


proof = Walkthrough(
    "Lemma 3.1",
    ["fpts-by-grunsky"],
    r"""The FPTs are defined by an integral equation on the boundary. The lemma solves that equation once and for all,
    in terms of the exterior map: all of Section 4 is algebra on top of it. The paper cites it without proof. The idea
    below is to find charges on which the operator $K^*$ is a known matrix.""",
    GENERIC,
    [SMOOTH],
    title="The FPTs in terms of the Grunsky coefficients",
    says=r"""Let $\Omega$ have a $C^{1,\alpha}$ boundary, and put
    $R = (4\lambda^2 I - \gamma^{-2\mathcal N}\overline C\gamma^{-2\mathcal N}C)^{-1}$. Then for all $m, n \ge 1$,
    $$\mathbb F^{(1)}_{mn} = 4\pi n\,c_{mn} + 4\pi n(1 - 4\lambda^2)(CR)_{mn}, \qquad
    \mathbb F^{(2)}_{mn} = 8\pi n\lambda\gamma^{2m}\bigl(\delta_{mn} + (1 - 4\lambda^2)R_{mn}\bigr).$$""",
    ours=True,
)


@proof.step(broken={"a sign": "-Q -> Q"})
def sources(x: Inclusion) -> Evidence:
    r"""Write the sources in Fourier modes.

    On the boundary $z = \Psi(w)$ with $w = \gamma e^{i\theta}$. Take the charges $\varphi_m = m\,w^m d\theta$ and their
    conjugates as a basis, and put $Q = C\gamma^{-2\mathcal N}$. The flux of a holomorphic function is $-i$ times its
    differential along the boundary. Differentiate $F_m(\Psi(w)) = w^m + \sum_n c_{mn}w^{-n}$, and use
    $1/w = \overline w/\gamma^2$:
    $$\frac{\partial F_m}{\partial\nu}\,d\sigma = \varphi_m - \sum_n Q_{mn}\,\overline{\varphi_n}.$$
    """
    modes, Q = Modes(x), scaled_grunsky(x.leading)
    yield Shown("$Q$, from the map", Q)
    yield modes.compare(modes.expand(modes.flux), (Q.I, -Q), "the coefficients of φ_n and of its conjugate")


@proof.step(
    cited="the jump relations of the single layer potential, on a C^(1,α) curve (Kellogg).",
    broken={"no half": "Q / 2 -> Q", "a conjugate": "Q / 2 -> Q.conj() / 2"},
)
def operator(x: Inclusion) -> Evidence:
    r"""On these modes, K* is half the Grunsky matrix.

    Take $-F_m/2$ inside, and $-(F_m - w^m + \overline{w}^{\,-m}\gamma^{2m})/2$ outside. This function is harmonic on
    both sides, continuous across the boundary and zero at infinity, and its flux jumps by $\varphi_m$. So it is the
    single layer potential of $\varphi_m$, whose inner flux is $(K^* - 1/2)\,\varphi_m$. With step 1,
    $$K^*\varphi_m = \frac12\sum_n Q_{mn}\,\overline{\varphi_n}.$$
    """
    modes, Q = Modes(x), scaled_grunsky(x.leading)
    plain, conjugate = modes.expand(modes.grid.neumann_poincare(modes.phi))
    yield Shown(r"the coefficients of $\overline{\varphi_n}$ in $K^*\varphi_m$, by quadrature", conjugate)
    yield modes.compare((plain, conjugate), (0 * Q, Q / 2), "the coefficients of φ_n and of its conjugate")


@proof.step(broken={"a sign": "1 - 2 * lam -> 1 + 2 * lam", "the factors exchanged": "Q @ Q.conj() -> Q.conj() @ Q"})
def solve(x: Inclusion) -> Evidence:
    r"""The integral equation is now two matrix equations.

    Seek $(\lambda - K^*)^{-1}\,\partial F_m/\partial\nu$ as $\sum_k (U_{mk}\varphi_k + V_{mk}\overline{\varphi_k})$.
    $K^*$ is real, so steps 1 and 2 give $\lambda U - V\overline Q/2 = I$ and $\lambda V - UQ/2 = -Q$. Eliminate $V$.
    With $W = (4\lambda^2 I - Q\overline Q)^{-1}$,
    $$U = (4\lambda I - 2Q\overline Q)\,W, \qquad V = 2(1 - 2\lambda)\,WQ.$$
    """
    modes, Q, lam = Modes(x), scaled_grunsky(x.sections), x.lam
    U, V = modes.expand(modes.grid.charges(modes.flux))
    X = Q @ Q.conj()
    W = (4 * lam**2 * X.I - X).inv()
    yield Shown("$U$, from the boundary solver", U)
    yield Equal(lam * U, lam * (4 * lam * X.I - 2 * X) @ W, "U", as_H(x))
    yield Equal(lam * V, lam * 2 * (1 - 2 * lam) * W @ Q, "V", as_H(x))


@proof.step(broken={"a transpose": "C @ N -> C.T @ N"})
def moments(x: Inclusion) -> Evidence:
    r"""Each mode has one moment against each Faber polynomial.

    Only the constant term in $\theta$ survives an integral. By the symmetry $m\,c_{nm} = n\,c_{mn}$,
    $$\int F_n\,\varphi_m = 2\pi\,(C\mathcal N)_{mn}, \qquad
    \int F_n\,\overline{\varphi_m} = 2\pi\,(\gamma^{2\mathcal N}\mathcal N)_{mn}.$$
    """
    C, N, D = x.leading.C, x.leading.N, x.leading.D
    plain, conjugate = Modes(x).moments()
    yield Shown(r"$\frac{1}{2\pi}\int F_n\,\varphi_m$, by quadrature", plain / (2 * x.pi))
    yield Equal(plain, 2 * x.pi * C @ N, "against φ_m", x.as_F2)
    yield Equal(conjugate, 2 * x.pi * D @ D, "against its conjugate", x.as_F2)


@proof.step(borrows={"fpts-by-grunsky-proof": ()}, broken={"a lost conjugate": "V.conj() -> V"})
def collect(x: Inclusion) -> Evidence:
    r"""Collect the terms.

    The FPTs are the moments of the charge of step 3, and of its conjugate:
    $$\mathbb F^{(1)} = 2\pi\,(UC + V\gamma^{2\mathcal N})\,\mathcal N, \qquad
    \mathbb F^{(2)} = 2\pi\,(\overline U\gamma^{2\mathcal N} + \overline VC)\,\mathcal N.$$
    Insert $U$ and $V$. Since $WC = CR$ and $\overline W\gamma^{2\mathcal N} = \gamma^{2\mathcal N}R$, these are the
    formulas of the lemma.
    """
    Q, lam, C, N = scaled_grunsky(x.sections), x.lam, x.sections.C, x.sections.N
    gamma_2N, X = x.sections.gamma_N @ x.sections.gamma_N, Q @ Q.conj()
    W = (4 * lam**2 * X.I - X).inv()
    U, V = (4 * lam * X.I - 2 * X) @ W, 2 * (1 - 2 * lam) * W @ Q
    yield Shown(r"$\mathbb F^{(1)}$, from the boundary solver", x.F1)
    yield Equal(x.F1, 2 * x.pi * (U @ C + V @ gamma_2N) @ N, "F1", x.as_F1)
    yield Equal(x.F2, 2 * x.pi * (U.conj() @ gamma_2N + V.conj() @ C) @ N, "F2", x.as_F2)
