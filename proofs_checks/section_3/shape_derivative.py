"""The shape derivative of the GPTs."""

import sympy

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, Refuted, erratum, sampled
from faberkit.theory import Arithmetic, Array, Scalar, Solver, lambda_of, power_columns, sigma_of
from proofs_checks.tools.hypotheses import FINITE, MAPS, SMOOTH


def backgrounds(ar: Arithmetic, z: Array) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    """h and h′, for H₁ = Re h₁ and H₂ = Re h₂."""
    return (z * ar(1 + 2j) + z**2 / 2, z + ar(1 + 2j)), (z + z**3 * ar.i, z**2 * (3 * ar.i) + 1)


def deformed_moment(x: Inclusion, epsilon_g: Array) -> Scalar:
    """Σ a_α b_β M_αβ on the curve z + εfν of (19), with f = g|z′|."""
    solver = Solver(x.system, x.contrast).deformed(epsilon_g)
    (_, dh1), (h2, _) = backgrounds(x.ar, solver.z)
    return (solver.field(dh1).charges * x.ar.real(h2)).sum()


def differentials(x: Inclusion, h: Array, dh: Array, side: int) -> Array:
    """(∂u/∂T + i ∂u/∂ν) dσ, inside (0) or outside (1): the differential of the holomorphic potential."""
    return x.system.differential(h + Solver(x.system, x.contrast).field(dh).traces[side])


@sampled(
    name="(20)",
    labels=["Om:deform", "eqn:GPT:asymp"],
    rests_on=["dual-problem"],
    hypotheses=[SMOOTH, FINITE],
    cases=MAPS,
    broken={"no ratio of conductivities": "tangential / k -> tangential", "a sign": "(k - 1) -> (1 - k)"},
)
def shape_derivative(x: Inclusion) -> Evidence:
    r"""The shape derivative of the GPTs is a boundary integral.

    Move $\partial D_0$ to $x + \varepsilon f\nu$. Then $\sum a_\alpha b_\beta M_{\alpha\beta}$ changes by
    $$\varepsilon\Bigl(\frac{\sigma_c}{\sigma_m} - 1\Bigr)\int_{\partial D_0} f\Bigl[
    \frac{\partial v}{\partial\nu}\Big|^-\frac{\partial u}{\partial\nu}\Big|^- + \frac{\sigma_m}{\sigma_c}
    \frac{\partial v}{\partial T}\Big|^-\frac{\partial u}{\partial T}\Big|^-\Bigr]d\sigma + O(\varepsilon^2).$$
    It is compared with central differences of the solver on the moved curves.
    """
    ar, z, k = x.ar, x.system.z, sigma_of(x.lam)
    g, epsilon = ar.real(z) + ar.imag(z * z) + 1, ar(10) ** -(ar.digits // 3)
    du, dv = (differentials(x, h, dh, 0) * weight for (h, dh), weight in zip(backgrounds(ar, z), (1, k), strict=True))
    normal, tangential = ar.imag(dv) * ar.imag(du), ar.real(dv) * ar.real(du)
    integral = (k - 1) * (g * (normal + tangential / k)).sum() * len(z) / (2 * x.pi)
    steps = (epsilon, 2 * epsilon)
    near, far = ((deformed_moment(x, g * step) - deformed_moment(x, g * -step)) / (2 * step) for step in steps)
    errors = {"step": (far - near) * x.lam, "cancellation": len(z) * ar(10) ** (1 - ar.digits) / epsilon}
    yield Equal(near, integral, scale=1 / x.lam, error=errors)


@sampled(
    name="(22)",
    labels=["cond_eqn2"],
    rests_on=["transmission-problem"],
    hypotheses=[SMOOTH, FINITE],
    cases=MAPS,
    broken={"the inverse ratio": "inner * k -> inner / k"},
)
def dual_problem(x: Inclusion) -> Evidence:
    r"""The dual potential is the ordinary one, scaled inside.

    Let $v$ be the solution of the transmission problem outside, and $\sigma_c/\sigma_m$ times it inside. Then
    $\sigma_c v|^+ = \sigma_m v|^-$, and $\partial_\nu v$ is continuous.
    """
    ar, k, moments = x.ar, sigma_of(x.lam), power_columns(x.ar, x.system.z, 4)[:, 1:]
    h, dh = backgrounds(ar, x.system.z)[1]
    inner, outer = (differentials(x, h, dh, side)[None, :] for side in (0, 1))
    yield Equal(ar.dot(ar.imag(inner * k), moments), ar.dot(ar.imag(outer), moments), "moments of ∂v/∂ν", 1)


@erratum(
    name="(20)",
    labels=["eqn:GPT:asymp"],
    rank="misprint",
    printed="The integral in (20) runs over ∂Ω.",
    corrected="It runs over ∂D₀, the curve that is perturbed.",
    effect="None: the formula is quoted for context. Two slips of the same kind stand near it: the paragraph on disks "
    "says “ellipse” once, and the cost J binds α and β twice.",
    broken={"half the derivative": "2 * sympy.pi / lam -> sympy.pi / lam"},
)
def erratum_domain_of_integration(x: Context) -> Evidence:
    r"""The shape derivative integrates over the perturbed curve.

    Let $D_0$ be the unit disk, $f = 1$ and $H_1 = H_2 = x_1$. A disk of radius $r$ has $M = \pi r^2/\lambda$, so the
    derivative is $2\pi/\lambda$. Over the boundary of a target $\Omega$ of radius $1/2$, the integral is half of that.
    """
    k, theta = sympy.symbols("k theta", positive=True)
    lam, slope = lambda_of(k), 2 / (k + 1)  # inside a disk, u = slope·x₁ and v = k·u
    derivative = 2 * sympy.pi / lam
    integrand = k * (slope * sympy.cos(theta)) ** 2 + (slope * sympy.sin(theta)) ** 2
    per_radius = (k - 1) * sympy.integrate(integrand, (theta, 0, 2 * sympy.pi))
    yield Refuted(Identical(per_radius / 2, derivative, "the integral over ∂Ω is the derivative"))
    yield Identical(per_radius, derivative, "the integral over ∂D₀ is the derivative")
