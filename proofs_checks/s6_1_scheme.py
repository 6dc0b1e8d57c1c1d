"""The equation for λ on finite sections, and the two steps of the scheme."""

from fractions import Fraction

import numpy as np

from faberkit.claims import Case, Equal, Evidence, Inclusion, Note, Series, verified
from faberkit.theory import (
    Scalar,
    Scheme,
    constraint,
    equal_steps,
    faber_matrix,
    map_coefficients,
    modified_gpts,
)
from proofs_checks.tools.examples import KITE, STARFISH
from proofs_checks.tools.hypotheses import KNOWN_MAP, MAPS, SMOOTH

SECTION = "6.1"


@verified(
    name="(64)",
    labels=["lambda_eqn"],
    rests_on=["lambda-constraint", "modified-gpts-at-extremes"],
    hypotheses=[SMOOTH],
    float64=True,
    broken={"t for t²": "t ** 2 -> t", "a lost conjugate": "H.conj() -> H", "a factor": "4 * t -> 2 * t"},
)
def fixed_point_form(x: Inclusion) -> Evidence:
    r"""λ is a fixed point of a function that the data alone define.

    With $H = \mathbb N^{(1/2)}$, put $\mathbb M(t) = (I - \overline HH)(I - 4t^2\overline HH)^{-1}$, and let $f(t)$ be
    the right side of (34) for $\mathbb M(t)\,\mathbb N^{(2)}$. Then $f(\lambda) = \lambda$, and $f(1/2)$ is the first
    guess $\lambda_0$ of Step 1. The products are taken in the Faber basis, which does not change $f$.
    """
    X, F2 = x.H.conj() @ x.H, x.boundary_sections.second

    def f(t: Scalar) -> Scalar:
        M = (X.I - X) @ (X.I - 4 * t**2 * X).inv()
        return constraint(M @ F2)

    yield Equal(f(x.lam), x.lam, "f(λ) = λ")
    yield Equal(f(x.ar(Fraction(1, 2))), constraint(x.N2), "f(1/2) = λ_0")


@verified(
    name="(65)",
    labels=["ordGPTs"],
    rests_on=["fixed-point-form", "inversion-formulas", "erratum-false-roots"],
    hypotheses=[SMOOTH],
    float64=True,
    broken={
        "a fixed order": "x.boundary_sections -> x.fpts",
        "the first guess": "equation.find_lambda() -> equation.start",
    },
)
def finite_sections(x: Inclusion) -> Evidence:
    r"""The answer from the leading Ord × Ord blocks tends to the true one.

    Cut $\mathbb N^{(1)}$ and $\mathbb N^{(2)}$ at the order Ord, solve $t = f(t)$, and put that root in (35). The
    results tend to $\lambda$, $\gamma$ and $a_m$. Here $\lambda$ is found, where Theorem 4.4 is given it.
    """
    equation = Scheme(x.boundary_sections)
    lam = equation.find_lambda()
    order = min(x.order, equation.order)
    T = modified_gpts(*x.boundary_sections, lam).section(order).in_basis(x.leading.P.section(order).inv())
    gamma_squared, a = map_coefficients(T, lam)
    yield Equal(lam, x.lam, "λ")
    yield Equal(gamma_squared, x.gamma**2, "γ²")
    yield Equal(a, x.a, "a_m", x.as_map)


@verified(
    name="Step 1",
    labels=["lambda_eqn", "ordGPTs"],
    rests_on=["fixed-point-form"],
    cases=[KITE.case, STARFISH.case, Case("pebble", "-2")],
    own_cases=True,
    float64=True,
    scope="where |f′(λ)| < 1",
    broken={
        "a looser tolerance": "equation.iterate(tolerance) -> equation.iterate(1e-06)",
        "no iteration": "history[-1] -> history[0]",
    },
)
def fixed_point_iteration(x: Inclusion) -> Evidence:
    r"""Where f contracts, the iteration finds the root that a bracketing search does.

    Start at $\lambda_0 = f(1/2)$, and repeat $\lambda_{k+1} = f(\lambda_k)$ until the relative change is below
    $10^{-10}$. If the steps shrink by a factor $q$, the error left is at most $10^{-10}q/(1 - q)$.
    """
    tolerance, equation = 1e-10, Scheme(x.beside(order=10).fpts)
    history = equation.iterate(tolerance)[0]
    steps = np.abs(np.diff(history))
    q = steps[-1] / steps[-2]
    x.require(q < 1, "f does not contract")
    yield Equal(history[-1], equation.find_lambda(), "at order 10", error={"stopping": tolerance * q / (1 - q)})
    yield Note(f"it takes {len(steps)} steps, which shrink by a factor of {q:.2f}")
    yield Series("|λ_k − λ_(k−1)|", range(1, len(history)), steps, "step k")


@verified(
    name="Step 2",
    labels=["ordGPTs"],
    rests_on=["finite-sections"],
    hypotheses=[KNOWN_MAP],
    cases=MAPS,
    float64=True,
    broken={
        "the unit circle": "gamma * x.ar.exp -> x.ar.exp",
        "powers of w": "1 / w -> w",
        "a lost term": "a[::-1] -> a[1::-1]",
    },
)
def truncated_map(x: Inclusion) -> Evidence:
    r"""The image of the circle under the truncated map tends to the boundary.

    $\Psi_{\mathrm{Ord}}(w) = w + a_0 + a_1/w + \dots + a_{\mathrm{Ord}}/w^{\mathrm{Ord}}$, with the recovered
    coefficients, is compared with the shape's own formula at 64 points of $|w| = \gamma$.
    """
    y = x.beside(order=x.size)
    about_centre = x.ar.array([y.a[0] - x.frame.centre(x.ar), *y.a[1:]])  # powers about a far origin would cancel
    equation = Scheme(y.fpts, faber_matrix(x.ar, about_centre, y.order))
    gamma, a = equation.map(equation.find_lambda())
    w = gamma * x.ar.exp(x.ar.i * equal_steps(x.ar, 64))
    boundary = x.ar(x.frame.scale) * x.curve.sample(x.ar, 64).value
    yield Equal(w + np.polyval(a[::-1], 1 / w), boundary, scale=x.gamma)
