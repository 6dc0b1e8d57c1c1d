"""The FPTs through C. The paper cites it; our proof goes through the charges w^m dθ, on which K* is a known matrix."""

from faberkit.claims import Equal, Evidence, Inclusion, verified
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import Array, Matrix, boundary_correspondence, power_columns
from proofs_checks.tools.hypotheses import EXTREME, EXTREMES, SMOOTH
from proofs_checks.tools.walkthroughs import GENERIC, as_H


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
)


class Modes:
    """The charges φ_m = m w^m dθ and the Faber polynomials, a column for each m, at the nodes of the solver."""

    def __init__(self, x: Inclusion) -> None:
        self.ar, self.system = x.ar, x.beside(order=4 * x.order).system  # w^m is rougher than a polynomial
        z, dz = (nodes * x.ar(x.frame.scale) for nodes in (self.system.z, self.system.dz))
        n, gamma_n = x.leading.N.entries.diagonal(), x.leading.gamma_N.entries.diagonal()
        w_n = power_columns(x.ar, boundary_correspondence(self.system)[1], x.order)[:, 1:] * gamma_n
        self.phi = w_n * n * (self.system.equilibrium * (2 * x.pi))[:, None]
        self._dual = w_n / (n * gamma_n**2 * (2 * x.pi))
        values, derivatives = x.psi.faber_values(z + x.frame.centre(x.ar), x.order)
        self.faber, self.flux = values * gamma_n, derivatives * gamma_n * (dz * -x.ar.i)[:, None]

    def integrals(self, charges: Array, functions: Array) -> Matrix:
        return Matrix(self.ar, self.ar.dot(charges.T, functions))

    def expand(self, charges: Array) -> tuple[Matrix, Matrix]:
        """The coefficients of φ_n and of its conjugate, with a row for each charge."""
        return self.integrals(charges, self.ar.conj(self._dual)), self.integrals(charges, self._dual)


def scaled_grunsky(x: Inclusion) -> Matrix:
    return x.sections.C @ (x.sections.gamma_N @ x.sections.gamma_N).inv()


@proof.step(kind="sampled", broken={"a sign": "-Q -> Q"})
def sources(x: Inclusion) -> Evidence:
    r"""Write the sources in Fourier modes.

    On the boundary $z = \Psi(w)$ with $w = \gamma e^{i\theta}$. Take the charges $\varphi_m = m\,w^m d\theta$ and their
    conjugates as a basis, and put $Q = C\gamma^{-2\mathcal N}$. The flux of a holomorphic function is $-i$ times its
    differential along the boundary. Differentiate $F_m(\Psi(w)) = w^m + \sum_n c_{mn}w^{-n}$, and use
    $1/w = \overline w/\gamma^2$:
    $$\frac{\partial F_m}{\partial\nu}\,d\sigma = \varphi_m - \sum_n Q_{mn}\,\overline{\varphi_n}.$$
    """
    modes, Q = Modes(x), scaled_grunsky(x)
    plain, conjugate = modes.expand(modes.flux)
    yield Shown("$Q$, from the map", Q)
    yield Equal(plain, plain.I, "the coefficients of φ_n", as_H(x))
    yield Equal(conjugate, -Q, "those of its conjugate", as_H(x))


@proof.step(
    kind="sampled",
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
    modes, Q = Modes(x), scaled_grunsky(x)
    plain, conjugate = modes.expand(modes.system.neumann_poincare(modes.phi))
    yield Shown(r"the coefficients of $\overline{\varphi_n}$ in $K^*\varphi_m$, by quadrature", conjugate)
    yield Equal(plain, 0, "K* φ_m has no φ_n in it", as_H(x))
    yield Equal(conjugate, Q / 2, "the conjugate modes", as_H(x))


@proof.step(broken={"a sign": "1 - 2 * lam -> 1 + 2 * lam", "the factors exchanged": "Q @ Q.conj() -> Q.conj() @ Q"})
def solve(x: Inclusion) -> Evidence:
    r"""The integral equation is now two matrix equations.

    Seek $(\lambda - K^*)^{-1}\,\partial F_m/\partial\nu$ as $\sum_k (U_{mk}\varphi_k + V_{mk}\overline{\varphi_k})$.
    $K^*$ is real, so steps 1 and 2 give $\lambda U - V\overline Q/2 = I$ and $\lambda V - UQ/2 = -Q$. Eliminate $V$.
    With $W = (4\lambda^2 I - Q\overline Q)^{-1}$,
    $$U = (4\lambda I - 2Q\overline Q)\,W, \qquad V = 2(1 - 2\lambda)\,WQ.$$
    """
    modes, Q, lam = Modes(x), scaled_grunsky(x), x.lam
    U, V = modes.expand(modes.system.charges(modes.flux, x.contrast))
    X = Q @ Q.conj()
    W = (4 * lam**2 * X.I - X).inv()
    yield Shown("$U$, from the boundary solver", U)
    yield Equal(lam * U, lam * (4 * lam * X.I - 2 * X) @ W, "U", as_H(x))
    yield Equal(lam * V, lam * 2 * (1 - 2 * lam) * W @ Q, "V", as_H(x))


@proof.step(kind="sampled", broken={"a transpose": "C @ N -> C.T @ N"})
def moments(x: Inclusion) -> Evidence:
    r"""Each mode has one moment against each Faber polynomial.

    Only the constant term in $\theta$ survives an integral. By the symmetry $m\,c_{nm} = n\,c_{mn}$,
    $$\int F_n\,\varphi_m = 2\pi\,(C\mathcal N)_{mn}, \qquad
    \int F_n\,\overline{\varphi_m} = 2\pi\,(\gamma^{2\mathcal N}\mathcal N)_{mn}.$$
    """
    modes, C, N, D = Modes(x), x.leading.C, x.leading.N, x.leading.D
    plain, conjugate = (modes.integrals(p, modes.faber) / (2 * x.pi) for p in (modes.phi, x.ar.conj(modes.phi)))
    yield Shown(r"$\frac{1}{2\pi}\int F_n\,\varphi_m$, by quadrature", plain)
    yield Equal(D.inv() @ plain @ D.inv(), D.inv() @ C @ N @ D.inv(), "against φ_m", x.as_G)
    yield Equal(D.inv() @ conjugate @ D.inv(), D.I, "against its conjugate", x.as_G)


@proof.step(broken={"a lost conjugate": "V.conj() -> V"})
def collect(x: Inclusion) -> Evidence:
    r"""Collect the terms.

    The FPTs are the moments of the charge of step 3, and of its conjugate:
    $$\mathbb F^{(1)} = 2\pi\,(UC + V\gamma^{2\mathcal N})\,\mathcal N, \qquad
    \mathbb F^{(2)} = 2\pi\,(\overline U\gamma^{2\mathcal N} + \overline VC)\,\mathcal N.$$
    Insert $U$ and $V$. Since $WC = CR$ and $\overline W\gamma^{2\mathcal N} = \gamma^{2\mathcal N}R$, these are the
    formulas of the lemma.
    """
    Q, lam, C, N = scaled_grunsky(x), x.lam, x.sections.C, x.sections.N
    gamma_2N, X = x.sections.gamma_N @ x.sections.gamma_N, Q @ Q.conj()
    W = (4 * lam**2 * X.I - X).inv()
    U, V = (4 * lam * X.I - 2 * X) @ W, 2 * (1 - 2 * lam) * W @ Q
    yield Shown(r"$\mathbb F^{(1)}$, from the boundary solver", x.F1)
    yield Equal(x.F1, 2 * x.pi * (U @ C + V @ gamma_2N) @ N, "F1", x.as_F1)
    yield Equal(x.F2, 2 * x.pi * (U.conj() @ gamma_2N + V.conj() @ C) @ N, "F2", x.as_F2)
