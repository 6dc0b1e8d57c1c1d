"""Monotonicity compares one polynomial on two domains, and it must not be constant."""

from fractions import Fraction

import numpy as np
import sympy

import faberkit
from faberkit.claims import Bench, Case, Evidence, Holds, Inclusion, Less, Refuted, erratum
from faberkit.theory import (
    faber_matrix,
)
from proofs_checks.tools.combinations import combinations
from proofs_checks.tools.lipschitz import star_test
from proofs_checks.tools.nested import shrunken_gpts

SECTION = "5.1"

_TERMS = " + ".join(f"2/51*(1 - {k + 1}/12)*0.51^{k + 1}/w^{k}" for k in range(11))
BUMPED_DISK = f"w + {_TERMS}, gamma 0.51"
SPINDLE = "1.25*(cos(t) + 0.15i*sin(t)*(0.02 + exp(-(cos(t)/0.15)^2)))"


@erratum(
    name="Lemma 5.3",
    labels=["monotonicity"],
    rests_on=["monotonicity"],
    printed="The inequalities (39) and (40) are strict for every harmonic polynomial h.",
    corrected="h must not be constant. So the combinations 𝔸^(−1)_mm and 𝔸^(−2)_mm, which vanish, are only weakly "
    "monotone.",
    effect="None: the proof of Theorem 5.1 uses only the weak inequalities.",
    broken={"a polynomial that is not constant": "growth(1) -> growth(1 + x1)"},
)
def erratum_constant_polynomial(x: Bench) -> Evidence:
    r"""A constant gives equality.

    On a disk $\mathcal K^*$ vanishes on densities of mean zero, so the sum is
    $\lambda^{-1}\int h\,\partial_\nu h\,d\sigma$. It grows with the radius for $h = 1 + x_1$, and is 0 for $h = 1$.
    """
    r, theta = sympy.symbols("r theta", positive=True)
    x1 = r * sympy.cos(theta)

    def growth(h: sympy.Expr) -> sympy.Expr:
        """From the radius 1 to 2, at λ = 1."""
        total = sympy.integrate(h * sympy.diff(h, r) * r, (theta, 0, 2 * sympy.pi))
        return total.subs(r, 2) - total.subs(r, 1)

    yield Refuted(Holds(growth(1) > 0, "(39) for h = 1"))
    yield Holds(growth(1 + x1) > 0, "(39) for h = 1 + x₁")


@erratum(
    name="Lemma 5.4",
    labels=["diagonalmonotone"],
    rests_on=["monotone-combinations"],
    printed="The eight combinations of the FPTs are monotone in the domain.",
    corrected="They are, if both domains use the same polynomials. A domain's own Faber polynomials change with it.",
    effect="Theorem 5.1 stands. The level curves share the shape's Faber polynomials, so (63) is right, and the inner "
    "bound needs a small repair.",
    cases=[Case(BUMPED_DISK, "1")],
    float64=True,
    broken={"a disk that does not fit": "'0.4995' -> '0.501'", "a disk too small to show it": "'0.4995' -> '0.49'"},
)
def erratum_own_polynomials(x: Inclusion) -> Evidence:
    r"""With its own Faber polynomials, a larger domain can have the smaller combination.

    Take $\lambda = 1$, $\gamma = 0.51$ and $a_k = \frac{2}{51}(1 - \frac{k+1}{12})\gamma^{k+1}$ for $k \le 10$. This
    domain holds the disk $|z| < 0.4995$, and yet the disk has the larger $\mathbb A^{(+2)}_{21}$.
    """
    radius = "0.4995"
    disk, ours = x.beside(f"w, gamma {radius}"), combinations(x.fpts)[2][1, 0]
    yield Holds(faberkit.is_star_shaped(x.shape, 0).holds, "the origin lies inside")
    yield Less(float(radius), np.abs(x.curve.points(4096)[0]).min(), "and so does the disk")
    yield Refuted(Less(combinations(disk.fpts)[2][1, 0], ours, "each with its own polynomials"))
    yield Less(combinations(disk.gpts.in_basis(x.leading.P))[2][1, 0], ours, "both with those of the larger")


@erratum(
    name="Theorem 5.1",
    labels=["conformal2GPT"],
    rests_on=["erratum-own-polynomials", "squeeze"],
    printed="In the proof, the limit as ε → 0 of 𝔸_mn(Ω_ε^δ) is at most 𝔸_mn(Ω), for each fixed δ.",
    corrected="Keep the Faber polynomials of Ω on Ω_ε^δ. They differ from its own by a triangular matrix that tends to "
    "I as δ → 0.",
    effect="Theorem 5.1 stands: the bound is used only in the limit δ → 0, where the two readings agree.",
    cases=[Case(SPINDLE, "1.3")],
    digits=4,
    float64=True,
    broken={"a swollen copy": "Fraction(1, 20) -> Fraction(-1, 20)", "another pair": "[4, 0] -> [2, 1]"},
)
def erratum_inner_bound(x: Inclusion) -> Evidence:
    r"""The inner bound fails at a fixed δ.

    The spindle $z = 1.25\,[\cos t + 0.15i\sin t\,(0.02 + e^{-(\cos t/0.15)^2})]$ is smooth and star-shaped about
    $a_0$. At $\lambda = 1.3$, its copy with $\delta = 0.05$ has the larger $\mathbb A^{(-2)}_{51}$.
    """
    y, delta = x.beside(order=5), Fraction(1, 20)
    copy, P = shrunken_gpts(y, delta), y.leading.P
    a_delta = np.append(y.a[0], (y.a * float(1 - delta) ** np.arange(1, len(y.a) + 1))[1:])  # (43)
    tensors = y.gpts.in_basis(P), copy.in_basis(faber_matrix(x.ar, a_delta, y.order)), copy.in_basis(P)
    whole, own, kept = (combinations(F)[-2][4, 0] for F in tensors)
    yield Holds(bool(star_test(x)), "the spindle is star-shaped about a₀")
    yield Refuted(Less(own, whole, "with the copy's own polynomials"))
    yield Less(kept, whole, "with those of the spindle")
