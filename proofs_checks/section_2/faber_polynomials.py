"""The exterior map, its Faber polynomials, and their polarization tensors."""

import numpy as np
import sympy

from faberkit.claims import Context, Equal, Evidence, Identical, Inclusion, proved, sampled, verified
from faberkit.theory import Powers, Solver, faber_coefficients, indices
from proofs_checks.tools.collocation import on_map
from proofs_checks.tools.generic import ANY_MAP, COEFFICIENTS, FINITE, ORDER, AnyIndex, generic_map, w, z
from proofs_checks.tools.hypotheses import KNOWN_MAP, MAPS, SOLVER


@verified(
    name="(4)",
    labels=["conformal:Psi"],
    rests_on=["neumann-poincare-operator"],
    hypotheses=[KNOWN_MAP],
    cases=MAPS,
    broken={"a reflected shape": "Equal(a, -> Equal(x.ar.conj(a),", "γ² for γ": "Equal(gamma, -> Equal(gamma ** 2,"},
)
def exterior_map(x: Inclusion) -> Evidence:
    r"""The boundary alone gives γ and the exterior map.

    One number $\gamma$ and one map $\Psi(w) = w + a_0 + a_1/w + \cdots$ take $|w| > \gamma$ conformally onto the
    outside of $\Omega$. A boundary integral equation finds them again from the curve of a known map.
    """
    gamma, a = Solver(x.system, x.contrast).exterior_map(x.order + 1, x.frame)
    yield Equal(gamma, x.gamma, "γ")
    yield Equal(a, x.a, "a_m", x.as_map)


@proved(
    name="(5)",
    labels=["eqn:Fabergenerating"],
    broken={"a transpose": "p[m, m + 1 + k] -> p[m + 1 + k, m]", "a power too many": "p[m, m], 1 -> p[m + 1, m], 1"},
)
def faber_generating_function(x: Context) -> Evidence:
    r"""The generating function defines monic polynomials.

    In $\frac{w\Psi'(w)}{\Psi(w) - z} = \sum_{m\ge0} F_m(z)\,w^{-m}$, each $F_m$ is $z^m$ plus lower powers of $z$.
    """
    p, (m, k) = ANY_MAP.p, indices("m k")
    yield Identical(p[m, m + 1 + k], 0, "no power above z^m")
    yield Identical(p[m, m], 1, "monic")


@proved(
    rests_on=["faber-generating-function"],
    ours=True,
    caveat=f"through order {ORDER}, since Ψ⁻¹ is not rational in Ψ, as a proof for every index needs",
    broken={"Ψ for its inverse": "psi.inverse -> psi.psi[:ORDER + 1]"},
)
def faber_polynomial_parts(x: Context) -> Evidence:
    r"""The generating function gives the polynomial parts of the powers of Ψ⁻¹.

    The coefficients in $\frac{w\Psi'(w)}{\Psi(w) - z} = \sum_{m\ge0} F_m(z)\,w^{-m}$ are polynomials, and $F_m$ is what
    remains of $\Psi^{-1}(z)^m$ without its negative powers.
    """
    psi = generic_map(x.engine)
    powers = Powers(psi.ring, psi.inverse)
    for m in range(ORDER + 1):
        yield Identical(psi.p[m, : m + 1], powers[m][: m + 1][::-1], f"F_{m}")


@sampled(rests_on=["faber-generating-function"], cases=MAPS, broken={"a shifted index": "F[:, m - 1] -> F[:, m - 2]"})
def faber_basis(x: Inclusion) -> Evidence:
    r"""Faber series represent analytic functions.

    This is cited analysis. As a sample of it, $1/(z_0 - z)$ is summed as
    $\frac{1}{w_0\Psi'(w_0)}\sum_m F_m(z)\,w_0^{-m}$, where $z_0 = \Psi(w_0)$ lies outside.
    """
    ar, psi, w0 = x.ar, x.long_map, x.ar(24 + 32j)
    (pole,), (velocity,) = on_map(psi, ar.array([w0]))
    points = ar.array([0, 0.25, -0.25j]) * psi.gamma + psi.a0
    F = psi.faber_values(points, x.size)[0]
    yield Equal(sum((F[:, m - 1] * (1 / w0) ** m for m in range(1, x.size + 1)), 1) / velocity, 1 / (-points + pole))


@proved(
    name="(6)",
    labels=["Faberrecursion"],
    rests_on=["faber-generating-function"],
    broken={"a lost term": "m * a[m] -> 0", "a sum from 1": "(n, 0, m) -> (n, 1, m)"},
)
def faber_recursion(x: Context) -> Evidence:
    r"""The Faber polynomials obey their recursion.

    $F_{m+1}(z) = zF_m(z) - m a_m - \sum_{n=0}^m a_n F_{m-n}(z)$ for $m \ge 0$.
    """
    F, a, (m, n) = ANY_MAP.F, COEFFICIENTS, indices("m n")
    yield Identical(F[m + 1], z * F[m] - m * a[m] - sympy.Sum(a[n] * F[m - n], (n, 0, m)), "(6)")


@proved(rests_on=["faber-recursion"], ours=True, caveat=FINITE, broken={"a sign": "psi.a, ORDER -> -psi.a, ORDER"})
def computed_faber_polynomials(x: Context) -> Evidence:
    """faberkit's Faber polynomials are those of the generating function.

    faberkit computes them by the recursion (6). Here they are compared with the expansion of (5).
    """
    psi = generic_map(x.engine)
    yield Identical(faber_coefficients(psi.ring, psi.a, ORDER), psi.p)


@proved(
    rests_on=["faber-generating-function"],
    caveat="the paper lists only these four",
    broken={"a factor": "3 * a2 -> 2 * a2"},
)
def first_faber_polynomials(x: Context) -> Evidence:
    r"""F₀ to F₃ are as listed.

    $F_0 = 1$, $F_1 = z - a_0$, $F_2 = z^2 - 2a_0z + a_0^2 - 2a_1$ and
    $F_3 = z^3 - 3a_0z^2 + 3(a_0^2 - a_1)z - a_0^3 + 3a_0a_1 - 3a_2$.
    """
    psi = generic_map(x.engine)
    a0, a1, a2 = psi.symbols[:3]
    F3 = z**3 - 3 * a0 * z**2 + 3 * (a0**2 - a1) * z - a0**3 + 3 * a0 * a1 - 3 * a2
    for m, listed in enumerate([1, z - a0, z**2 - 2 * a0 * z + a0**2 - 2 * a1, F3]):
        yield Identical(sum(p * z**n for n, p in enumerate(psi.ring.expression(psi.p[m]))), listed, f"F_{m}")


@proved(
    name="(7)",
    labels=["Fm:pmn"],
    rests_on=["faber-generating-function"],
    broken={"one coefficient more": "mu ** (m - n) -> mu ** (m - n + 1)"},
)
def faber_coefficients_depend(x: Context) -> Evidence:
    r"""F_m depends on a₀ to a_(m−1) alone.

    In $F_m(z) = \sum_{n=0}^m p_{mn}z^n$, each $p_{mn}$ is a polynomial in the $a_k$. Multiplying every $a_k$ by
    $\mu^{k+1}$ multiplies it by $\mu^{m-n}$. So it holds no $a_k$ with $k \ge m - n$.
    """
    mu, (m, n) = sympy.Symbol("mu", positive=True), indices("m n")
    scaled = AnyIndex(mu * ANY_MAP.psi.subs(w, w / mu))
    yield Identical(scaled.p[m, n], mu ** (m - n) * ANY_MAP.p[m, n], "p_mn has the weight m − n")


@sampled(
    name="Definition 2",
    labels=["FPT", "FPN"],
    rests_on=["complex-gpts", "faber-coefficients-depend"],
    hypotheses=[SOLVER],
    caveat="on the solver's finite tensors; change-of-basis-proof proves it at every size",
    broken={"a lost conjugate": "x.ar.conj(p[m, k]) -> p[m, k]", "a transpose": "x.N2[k, l] -> x.N2[l, k]"},
)
def fpts_from_gpts(x: Inclusion) -> Evidence:
    r"""The FPTs are sums of GPTs.

    The tensors of the Faber polynomials are $\mathbb F^{(1)}_{mn} = \sum_{k,l\ge1} p_{mk}p_{nl}\mathbb N^{(1)}_{kl}$
    and $\mathbb F^{(2)}_{mn} = \sum_{k,l\ge1} \overline{p_{mk}}p_{nl}\mathbb N^{(2)}_{kl}$: constant terms drop out.
    The solver is given the whole polynomials on one side, and powers of $z$ on the other.
    """
    p, places = x.leading.P, list(np.ndindex(x.order, x.order))
    F1 = [sum(p[m, k] * p[n, l] * x.N1[k, l] for k, l in places) for m, n in places]
    F2 = [sum(x.ar.conj(p[m, k]) * p[n, l] * x.N2[k, l] for k, l in places) for m, n in places]
    yield Equal(x.F1, x.ar.array(F1).reshape(x.order, -1), "F1", x.as_F1)
    yield Equal(x.F2, x.ar.array(F2).reshape(x.order, -1), "F2", x.as_F2)
