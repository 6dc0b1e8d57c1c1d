"""The FPTs through C, and the shape of a perfect conductor or an insulator."""

from faberkit.claims import Case, Equal, Evidence, Holds, Inclusion, sampled, verified
from faberkit.theory import Array, Scalar, boundary_correspondence, map_coefficients
from proofs_checks.tools.collocation import on_map
from proofs_checks.tools.hypotheses import CONDUCTING, EXTREME, EXTREMES, INSULATING, MAPS, SMOOTH

SECTION = "3.1"


@sampled(
    rests_on=["exterior-map"],
    cases=MAPS,
    own_cases=True,
    broken={"the other direction": "on_map(x.long_map, phase) -> on_map(x.long_map, 1 / phase)"},
)
def boundary_extension(x: Inclusion) -> Evidence:
    r"""Ψ extends to a parametrization of the boundary.

    This is Carathéodory's theorem. As a sample of it, the series of $\Psi$ on $|w| = \gamma$ meets every node of the
    boundary, at the angle that the equilibrium charge gives it, and those angles increase.
    """
    phase = boundary_correspondence(x.system)[1]
    yield Equal(largest(x, on_map(x.long_map, phase)[0] - x.z), 0, "the largest distance", x.gamma)
    yield Holds(x.ar.floats(x.system.equilibrium).real > 0, "the angle increases")


def largest(x: Inclusion, values: Array) -> Scalar:
    return x.ar.abs(values[x.ar.log10_abs(values).argmax()])


def outer_potential(x: Inclusion) -> Array:
    """U on the boundary, less its mean, when the background is (1 + 2i)ζ + ζ²/2 with ζ = (z − a₀)/γ."""
    zeta, c = (x.z - x.a[0]) / x.gamma, x.ar(1 + 2j)
    U = zeta * c + zeta**2 / 2 + x.field((zeta + c) / x.gamma).traces[1]
    return U - U.sum() / len(U)


@verified(
    rests_on=["transmission-problem"],
    hypotheses=[SMOOTH, CONDUCTING],
    cases=[Case("generic-map", "1/2"), Case("pebble", "1/2")],
    broken={"the other part": "x.ar.real -> x.ar.imag"},
)
def perfect_conductor(x: Inclusion) -> Evidence:
    r"""On a perfect conductor, Re U is constant.

    At $\lambda = 1/2$ the outer potential $u = \operatorname{Re}U$ is constant on $\partial\Omega$.
    """
    yield Equal(largest(x, x.ar.real(outer_potential(x))), 0, "its largest deviation", 1)


@verified(
    name="(16)",
    labels=["BC:zero"],
    rests_on=["transmission-problem"],
    hypotheses=[SMOOTH, INSULATING],
    cases=[Case("generic-map", "-1/2"), Case("pebble", "-1/2")],
    broken={"the other part": "x.ar.imag -> x.ar.real"},
)
def insulator(x: Inclusion) -> Evidence:
    r"""On an insulator, Im U is constant.

    At $\lambda = -1/2$ no current crosses $\partial\Omega$, so the conjugate potential $\operatorname{Im}U$ is
    constant there.
    """
    yield Equal(largest(x, x.ar.imag(outer_potential(x))), 0, "its largest deviation", 1)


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
