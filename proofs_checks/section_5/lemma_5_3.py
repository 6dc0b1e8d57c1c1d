"""The tensors grow with the domain. The paper cites it; our proof is by the principle of least energy."""

from math import comb

import numpy as np
import sympy

from faberkit.claims import Context, Equal, Evidence, Holds, Inclusion, Less, Refuted, erratum, sampled
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import Array, Scalar
from proofs_checks.tools.combinations import combinations
from proofs_checks.tools.hypotheses import FINITE, SOLVER
from proofs_checks.tools.lipschitz import CASES
from proofs_checks.tools.nested import EPSILONS, level, series_error
from proofs_checks.tools.walkthroughs import GENERIC

CONSTANT = "erratum-constant-polynomial"


@sampled(
    name="Lemma 5.3",
    labels=["monotonicity", "monotone1", "monotone2"],
    rests_on=["real-gpts", "level-curves"],
    hypotheses=[FINITE, SOLVER],
    cases=CASES,
    float64=True,
    broken={"the other direction": "x.lam.real > 0 -> x.lam.real < 0", "domains not nested": "[1]) -> [1], 0.5)"},
)
def monotonicity(x: Inclusion) -> Evidence:
    r"""Harmonic sums of the GPTs are monotone in the domain.

    If $\Omega' \subsetneq \Omega$ and $h = \sum a_\alpha x^\alpha$ is harmonic and not constant, then
    $\sum a_\alpha a_\beta M_{\alpha\beta}$ is larger on $\Omega$ for $\lambda > 1/2$, and smaller for $\lambda < -1/2$.
    It is sampled on a shape and two of its level curves, with seeded polynomials of degree 3.
    """
    degree, samples = 3, 16
    c = x.rng.normal(size=(degree + 1, samples)) + 1j * x.rng.normal(size=(degree + 1, samples))

    def sums(y: Inclusion) -> Array:
        M = y.real_gpts(degree)
        a = {(j, k): (c[j + k] * comb(j + k, k) * 1j**k).real for (j, k), _ in M}  # h = Re Σ c_m z^m
        return np.sum([a[alpha] * a[beta] * value.real for (alpha, beta), value in M.items()], axis=0)

    inner, middle, outer = sums(x), sums(level(x, EPSILONS[1])), sums(level(x, EPSILONS[0]))
    for name, small, large in (("the shape and a level curve", inner, middle), ("two level curves", middle, outer)):
        yield Less(small, large, name, outer) if x.lam.real > 0 else Less(large, small, name, outer)


@erratum(
    name="Lemma 5.3",
    labels=["monotonicity"],
    rests_on=["monotonicity"],
    rank="misprint",
    printed="The strict inequalities (39) and (40) hold if h is a harmonic polynomial.",
    corrected="The word “non-constant” is missing. So the combinations 𝔸^(−1)_mm and 𝔸^(−2)_mm, for which h = 0, are "
    "only weakly monotone.",
    effect="None: the lemma is quoted, and the proof of Theorem 5.1 uses only the weak inequalities.",
    broken={"a polynomial that is not constant": "growth(1) -> growth(1 + x1)"},
)
def erratum_constant_polynomial(x: Context) -> Evidence:
    r"""A constant, or zero, gives equality.

    On a disk $\mathcal K^*$ vanishes on densities of mean zero, so the sum is
    $\lambda^{-1}\int h\,\partial_\nu h\,d\sigma$. It grows with the radius for $h = 1 + x_1$, and is 0 for $h = 1$.
    """
    r, theta = sympy.symbols("r theta", positive=True)
    x1 = r * sympy.cos(theta)

    def growth(h: sympy.Expr) -> sympy.Expr:
        """From the radius 1 to 2, at λ = 1."""
        total = sympy.integrate(h * sympy.diff(h, r) * r, (theta, 0, 2 * sympy.pi))
        return total.subs(r, 2) - total.subs(r, 1)

    yield Refuted(Holds(growth(1) > 0, "(39) is strict for h = 1"))
    yield Holds(growth(1 + x1) > 0, "(39) is strict for h = 1 + x₁")


proof = Walkthrough(
    "Lemma 5.3",
    ["monotonicity"],
    r"""More of a better conductor disturbs the field more. This order is all that Section 5 knows about the tensors of
    a domain with corners, and it is enough to trap them. The paper cites it without proof. Below, $M(\Omega)$ is the
    sum in the lemma, $k = \sigma_c/\sigma_m$, and $u$ is the potential for the background $h$. The example is
    $h = x_1$.""",
    GENERIC,
    [FINITE],
    float64=True,
    title="Harmonic sums of the GPTs are monotone in the domain",
    says=r"""Let $\Omega' \subsetneq \Omega$, and let $h = \sum b_\alpha x^\alpha$ be a real harmonic polynomial that is
    not constant. (The printed lemma allows a constant.) If $\lambda > 1/2$, then (39) holds:
    $$\sum_{\alpha,\beta} b_\alpha b_\beta M_{\alpha\beta}(\Omega) >
    \sum_{\alpha,\beta} b_\alpha b_\beta M_{\alpha\beta}(\Omega').$$
    If $\lambda < -1/2$, the inequality is reversed, which is (40).""",
    ours=True,
)


def form(x: Inclusion) -> Scalar:
    """M(Ω) for h = x₁."""
    return (x.N1[0, 0] + x.N2[0, 0]).real / 2


def potentials(x: Inclusion) -> tuple[Array, Array]:
    """On the boundary, the holomorphic functions whose real parts are u − h inside and outside."""
    x.require(not x.curve.corners, "this check takes a boundary without corners")
    return x.field(x.ar.zeros(len(x.z)) + 1).traces


def pairing(x: Inclusion, f: Array, g: Array) -> Scalar:
    """∫ ∇Re f · ∇Re g over the inside, as a boundary integral. Over the outside it has the other sign."""
    return (f.real * x.system.differential(g).imag).sum()


@proof.step(kind="sampled", broken={"another contrast": "x.lam - 0.5 -> x.lam + 0.5"})
def volume_integral(x: Inclusion) -> Evidence:
    r"""The sum is an integral over the inclusion.

    It is $\int h\,\varphi\,d\sigma$, where $\varphi$ is the charge on the boundary. The inner flux of $u$ is
    $(\lambda - 1/2)\,\varphi = \varphi/(k - 1)$. So Green's formula gives
    $$M(\Omega) = (k - 1)\int_\Omega \nabla u\cdot\nabla h.$$
    """
    integral = pairing(x, x.z + potentials(x)[0], x.z) / (x.lam - 0.5)
    yield Shown(r"$M(\Omega)$ from the tensors, and from the field", [form(x), integral])
    yield Equal(form(x), integral, "M")


@proof.step(
    kind="sampled",
    cited="Dirichlet's principle: the solution of (1) has the least energy.",
    broken={"no energy outside": "- pairing(x, outer, outer) -> "},
)
def least_energy(x: Inclusion) -> Evidence:
    r"""It is a least energy.

    For a function $v$ that decays at infinity, put
    $$E_\Omega(v) = \int_{\mathbb R^2}|\nabla v|^2 + (k - 1)\int_\Omega|\nabla(h + v)|^2.$$
    It is convex, because $k > 0$, and its Euler–Lagrange equation is the transmission problem. So it is least at
    $v = u - h$, and there it is the integral of step 1.
    """
    inner, outer = potentials(x)
    u = x.z + inner
    terms = [pairing(x, inner, inner) - pairing(x, outer, outer), pairing(x, u, u) / (x.lam - 0.5)]
    yield Shown(r"the two terms of $E_\Omega(u - h)$", terms)
    yield Equal(form(x), sum(terms), "M")


@proof.step(borrows={"monotonicity": ()})
def compare(x: Inclusion) -> Evidence:
    r"""Each energy is monotone, so the least one is.

    For every $v$, $E_\Omega(v) - E_{\Omega'}(v)$ is $k - 1$ times the integral of $|\nabla(h + v)|^2$ over
    $\Omega\setminus\Omega'$. It has the sign of $k - 1$, which is that of $\lambda$. Take the least over $v$. Equality
    would make a potential constant on an open set, then everywhere, and so $h$ would be constant.
    """
    values = [form(y) for y in (x, *(level(x, epsilon) for epsilon in EPSILONS[1::-1]))]
    yield Shown(r"$M$ of $\Omega$, and of two larger domains", values, series_error(x, EPSILONS[1]))


@proof.gap(borrows={CONSTANT: ["(39) is strict for h = 1"]})
def constant(x: Inclusion) -> Evidence:
    r"""The printed lemma allows a constant.

    A constant is a harmonic polynomial too. It drives no current, so $M = 0$ on every domain, and the inequalities are
    not strict. Lemma 5.4 meets this case, in $h = \operatorname{Re}(F_m - F_m)$.
    """
    yield Shown(r"its $\mathbb A^{(-1)}$, whose diagonal is that case", combinations(x.fpts)[-1])


@proof.repair(aside=True, borrows={CONSTANT: ["(39) is strict for h = 1 + x₁"]})
def not_constant(x: Inclusion) -> Evidence:
    r"""Exclude it, or ask only for the weak inequality.

    Theorem 5.1 passes to a limit, so the weak one is all that it uses.
    """
    yield Shown(r"$M(\Omega)$ for $h = 1 + x_1$", form(x))
