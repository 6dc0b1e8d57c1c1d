"""Two places where Section 6.1 needs a word more."""

from fractions import Fraction

import numpy as np

from faberkit.claims import Case, Equal, Evidence, Holds, Inclusion, Less, Note, Refuted, Series, erratum
from faberkit.theory import (
    Scheme,
)

SECTION = "6.1"


@erratum(
    name="(64)",
    labels=["lambda_eqn"],
    printed="f(t) is defined for t in (−1/2, 1/2).",
    corrected="The range is |t| ≥ 1/2, where λ lies.",
    effect="None: it is a slip of the pen, and the paper's own examples use the right range.",
    cases=[Case("disk", "1")],
    digits=30,
    broken={"the printed range": "Less(half, size -> Less(size, half"},
)
def erratum_range_of_t(x: Inclusion) -> Evidence:
    r"""The range of t is the complement of the one meant.

    For a disk with $\lambda = 1$, $\mathbb N^{(1/2)} = 0$ and $f$ is the constant 1. Its only fixed point lies outside
    $(-1/2, 1/2)$, as $\lambda$ does for every positive conductivity.
    """
    equation, half = Scheme(x.gpts), x.ar(Fraction(1, 2))
    inside = [equation.f(Fraction(k, 10)) for k in range(-4, 5)]
    yield Equal(inside, x.lam, "f is constant on the printed range")
    size = x.ar.abs(equation.find_lambda())
    yield Refuted(Less(size, half, "its fixed point lies in that range"))
    yield Less(half, size, "it has |t| > 1/2")


@erratum(
    name="Step 1",
    labels=["lambda_eqn", "ordGPTs"],
    printed="Repeat λ ← f(λ) until the relative change is below 1e-10.",
    corrected="The iteration settles only where |f′(λ)| < 1. A bracketing search for the root of f(t) − t needs no "
    "such condition, and is what `faberkit recover` uses.",
    effect="None on the theorems, nor on the four examples, in all of which the iteration converges.",
    cases=[Case("3*cos(t), sin(t)", "1")],
    digits=30,
    broken={"a rounder ellipse": "x.gpts -> x.beside('ellipse').gpts", "a term of f′": "2 * q ** 4 -> q ** 4"},
)
def erratum_diverging_iteration(x: Inclusion) -> Evidence:
    r"""The fixed-point iteration diverges on a long ellipse.

    For the ellipse with the semi-axes $a$ and $b$, and $q = (a - b)/(a + b)$, the slope of $f$ at its fixed point is
    $$f'(\lambda) = -\frac{4q^2 + 2q^4}{1 - q^4},$$
    whatever $\lambda$ and the order. It passes $-1$ at $a/b \approx 2.731$. At $a/b = 3$ and $\lambda = 1$ it is
    $-6/5$, and the iterates end by alternating between 1.6297 and 0.2256.
    """
    equation, q = Scheme(x.gpts.section(2)), x.a[1] / x.gamma**2
    history, converged = equation.iterate(most=100)
    yield Refuted(Holds(converged, "the iteration converges"))
    yield Note("its last iterates are " + ", ".join(f"{complex(t).real:.4f}" for t in history[-4:]))
    yield Series("|λ_k − λ|", range(len(history)), np.array(history) - x.lam, "step k")

    step = x.ar(Fraction(1, 10 ** (x.ar.digits // 3)))
    slope, rough = ((equation.f(x.lam + h) - equation.f(x.lam - h)) / (2 * h) for h in (step, 2 * step))
    error = {"differences": slope - rough}
    yield Equal(slope, -(4 * q**2 + 2 * q**4) / (1 - q**4), "f′(λ)", 1, error)
    yield Less(slope, -1, "so the fixed point repels", 1, error)
    yield Equal(equation.find_lambda(), x.lam, "a bracketing search finds λ")
