"""The boundary values of Ψ, and of the potential on a perfect conductor or an insulator."""

from faberkit.claims import Case, Equal, Evidence, Holds, Inclusion, sampled, verified
from faberkit.theory import Array, Scalar, boundary_correspondence
from proofs_checks.tools.collocation import on_map
from proofs_checks.tools.hypotheses import CONDUCTING, INSULATING, MAPS, SMOOTH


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
