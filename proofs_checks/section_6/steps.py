"""The two steps of the scheme."""

from fractions import Fraction

import numpy as np

from faberkit.claims import (
    Case,
    Equal,
    Evidence,
    Holds,
    Inclusion,
    Less,
    Note,
    Refuted,
    Series,
    remark,
    sampled,
    verified,
)
from faberkit.theory import Scheme, faber_matrix
from proofs_checks.tools.collocation import circle, on_map
from proofs_checks.tools.examples import KITE, STARFISH
from proofs_checks.tools.hypotheses import KNOWN_MAP, MAPS


@sampled(
    name="Step 1",
    labels=["lambda_eqn", "ordGPTs"],
    rests_on=["fixed-point-form"],
    cases=[KITE.case, STARFISH.case, Case("pebble", "-2")],
    own_cases=True,
    float64=True,
    caveat="where |f′(λ)| < 1",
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


@remark(
    name="Step 1",
    labels=["lambda_eqn", "ordGPTs"],
    printed="Repeat λ ← f(λ) until the relative change is below 1e-10. The paper does not claim that this converges "
    "for every shape.",
    note="It converges in all four examples, but needs |f′(λ)| < 1. A bracketing search for the root of f(t) − t needs "
    "no such condition, and is what `faberkit recover` uses.",
    formerly=["erratum-diverging-iteration"],
    cases=[Case("3*cos(t), sin(t)", "1")],
    digits=30,
    broken={"a rounder ellipse": "x.gpts -> x.beside('ellipse').gpts", "a term of f′": "2 * q ** 4 -> q ** 4"},
)
def remark_diverging_iteration(x: Inclusion) -> Evidence:
    r"""The fixed-point iteration diverges on a long ellipse.

    For the ellipse with the semi-axes $a$ and $b$, and $q = (a - b)/(a + b)$, the slope of $f$ at its fixed point is
    $$f'(\lambda) = -\frac{4q^2 + 2q^4}{1 - q^4},$$
    whatever $\lambda$ and the order. It passes $-1$ at $a/b \approx 2.731$. At $a/b = 3$ and $\lambda = 1$ it is
    $-6/5$, and the iterates end by alternating between 1.6297 and 0.2256.
    """
    equation, q = Scheme(x.gpts.section(2)), x.a[1] / x.gamma**2
    history, converged = equation.iterate(most=100)
    yield Refuted(Holds(converged, "the iteration converges on this ellipse"))
    yield Note("its last iterates are " + ", ".join(f"{complex(t).real:.4f}" for t in history[-4:]))
    yield Series("|λ_k − λ|", range(len(history)), np.array(history) - x.lam, "step k")

    step = x.ar(Fraction(1, 10 ** (x.ar.digits // 3)))
    slope, rough = ((equation.f(x.lam + h) - equation.f(x.lam - h)) / (2 * h) for h in (step, 2 * step))
    error = {"differences": slope - rough}
    yield Equal(slope, -(4 * q**2 + 2 * q**4) / (1 - q**4), "f′(λ)", 1, error)
    yield Less(slope, -1, "so the fixed point repels", 1, error)
    yield Equal(equation.find_lambda(), x.lam, "a bracketing search finds λ")


@verified(
    name="Step 2",
    labels=["ordGPTs"],
    rests_on=["finite-sections"],
    hypotheses=[KNOWN_MAP],
    cases=MAPS,
    float64=True,
    broken={
        "the unit circle": "gamma * circle -> circle",
        "powers of w": "1 / w -> w",
        "a lost term": "a[::-1] -> a[1::-1]",
    },
)
def truncated_map(x: Inclusion) -> Evidence:
    r"""The image of the circle under the truncated map tends to the boundary.

    $\Psi_{\mathrm{Ord}}(w) = w + a_0 + a_1/w + \dots + a_{\mathrm{Ord}}/w^{\mathrm{Ord}}$, with the recovered
    coefficients, is compared with the shape's own map at 64 points of $|w| = \gamma$.
    """
    y = x.beside(order=x.size)
    about_centre = x.ar.array([y.a[0] - x.frame.centre(x.ar), *y.a[1:]])  # powers about a far origin would cancel
    equation = Scheme(y.fpts, faber_matrix(x.ar, about_centre, y.order))
    gamma, a = equation.map(equation.find_lambda())
    w = gamma * circle(x.ar, 64)
    boundary = on_map(x.long_map, circle(x.ar, 64))[0] - x.frame.centre(x.ar)
    yield Equal(w + np.polyval(a[::-1], 1 / w), boundary, scale=x.gamma)
