"""Our own argument that “star-shaped” can be dropped, step by step. docs/open-question.md writes it out."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial, legendre

import faberkit
from faberkit.claims import Case, Equal, Evidence, Inclusion, Less, sampled, verified
from faberkit.theory import DOUBLE, Array, Pair, Scalar, Scheme, Sections, sigma_of
from proofs_checks.tools.hypotheses import MAPS

_EPSILON = Fraction(1, 5)
_H, _G = Polynomial([0, 1 + 0.5j, 0.3 - 0.2j, 0.1j]), Polynomial([0, 0.4 - 1j, 0.2j, -0.1])  # h = Re H, g = Re G
# The gallery's crescent has (z − p)/(z + p) = ((s − 1)/(s + 1))^p, with p = 5/3, s = w + 2i and γ = √5.
_CRESCENT = Case("crescent", "1.3")
_S = f"(2i + sqrt(5)*{1 + _EPSILON}*exp(i*t))"
_CRESCENT_LEVEL = f"10/3/(1 - exp(5/3*log(({_S} - 1)/({_S} + 1)))) - 5/3"


def _form(x: Inclusion, h: Polynomial, g: Polynomial) -> Scalar:
    """M[h, g] = Σ h_α g_β M_αβ for Re h and Re g, from the GPTs."""
    N1, N2 = (N.entries for N in x.gpts.section(h.degree()))
    return ((h.coef[1:] @ N1 + h.coef[1:].conj() @ N2) @ g.coef[1:]).real / 2


class _Shell(NamedTuple):
    """A product rule on γ < |w| < γ(1 + ε). Integrals of ∇u·∇v are the same in w as in z."""

    z: Array  # a row for each circle
    weights: Array

    @classmethod
    def of(cls, x: Inclusion, circles: int) -> "_Shell":
        nodes, weights = legendre.leggauss(circles)
        width, angles = np.log(float(1 + _EPSILON)), np.linspace(0, 2 * np.pi, 14 * circles, endpoint=False)
        w = x.gamma * np.exp(width * (nodes[:, None] + 1) / 2 + 1j * angles)
        return cls(w + Polynomial(x.exterior_map(32).a)(1 / w), weights[:, None] * width / 2 * angles[1])

    def gradient(self, x: Inclusion, h: Polynomial) -> Array:
        """dU/dθ, where U is holomorphic and Re U is the potential for the background Re h."""
        scattered, _ = x.field(h.deriv()(x.z)).perturbation(x.in_frame(self.z.ravel()))
        U, count = h(self.z) + scattered.reshape(self.z.shape), self.z.shape[1]
        return np.fft.ifft(1j * np.fft.fftfreq(count, 1 / count) * np.fft.fft(U))

    def integral(self, first: Array, second: Array) -> float:
        return (first * second.conj() * self.weights).real.sum()


@verified(
    name="Section 7",
    rests_on=["fpt-factorization"],
    cases=MAPS,
    own_cases=True,
    float64=True,
    ours=True,
    broken={
        "the inner potential twice": "shell.gradient(outer, _H) -> shell.gradient(x, _H)",
        "the inverse contrast": "(k - 1) * shell -> (1 - 1 / k) * shell",
        "a bound without its constant": "abs(k - 1) * (1 + abs(k - 1) / k) -> 0.1",
    },
)
def shell_identity(x: Inclusion) -> Evidence:
    r"""The GPTs of nested inclusions differ by an integral over the shell between them.

    Let $k = \sigma_c/\sigma_m$ and $S = \Omega_\varepsilon\setminus\Omega$. Let $u_h$ and $u^\varepsilon_h$ be the
    potentials of $\Omega$ and $\Omega_\varepsilon$ for the harmonic polynomial $h$. Then
    $$M(\Omega_\varepsilon)[h, g] - M(\Omega)[h, g] = (k - 1)\int_S\nabla u^\varepsilon_h\cdot\nabla u_g\,dx,$$
    which is at most $|k - 1|(1 + |k - 1|/k)\,\|\nabla u_h\|_{L^2(S)}\|\nabla u_g\|_{L^2(S)}$ in size. The left side
    comes from the GPTs, and the right from a quadrature over the area of the shell.
    """
    outer, k = x.beside(x.shape.level_curve(_EPSILON)), float(sigma_of(x.contrast))  # type: ignore[union-attr]
    change, integrals = _form(outer, _H, _G) - _form(x, _H, _G), []
    for shell in (_Shell.of(x, circles) for circles in (4, 5)):
        for_g = shell.gradient(x, _G)
        integrals.append((k - 1) * shell.integral(shell.gradient(outer, _H), for_g))
    yield Equal(change, integrals[1], "the identity", error={"area rule": abs(integrals[0] / integrals[1] - 1)})

    energies = [shell.integral(gradient, gradient) for gradient in (shell.gradient(x, _H), for_g)]
    yield Less(abs(change), abs(k - 1) * (1 + abs(k - 1) / k) * np.sqrt(np.prod(energies)), "the bound")


@sampled(
    name="Section 7",
    rests_on=["shell-identity"],
    cases=[_CRESCENT],
    own_cases=True,
    float64=True,
    digits=9,
    ours=True,
    broken={"the flux inside": "k / (k - 1) -> 1 / (k - 1)", "a sign": "through_outer - -> through_outer +"},
)
def shell_identity_with_corners(x: Inclusion) -> Evidence:
    r"""The same holds round a crescent, which has corners and is not star-shaped.

    The gradient is singular at the tips, so Green's formula stands in for the quadrature:
    $\int_S\nabla u^\varepsilon_h\cdot\nabla u_g = \oint_{\partial\Omega_\varepsilon}u^\varepsilon_h\,\partial_\nu u_g
    - \oint_{\partial\Omega}u^\varepsilon_h\,\partial_\nu u_g|^+$.
    """
    outer, k = x.beside(_CRESCENT_LEVEL), float(sigma_of(x.contrast))
    inner_field, outer_field = x.field(_G.deriv()(x.z)), outer.field(_H.deriv()(outer.z))
    offsets = outer.z[:, None] - x.z
    flux = ((_G.deriv()(outer.z) + (1 / offsets) @ inner_field.charges / (2 * x.pi)) * outer.dz).imag
    through_outer = (_H(outer.z) + outer_field.traces[0]).real @ flux
    on_inner = _H(x.z).real + outer_field.charges @ np.log(np.abs(offsets)) / (2 * x.pi)
    through_inner = k / (k - 1) * on_inner @ inner_field.charges
    yield Equal(_form(outer, _H, _G) - _form(x, _H, _G), (k - 1) * (through_outer - through_inner))


def _crescent_fpts(lam: Scalar, size: int) -> Pair:
    """(23) at capacity 1, from the closed form of the map, sampled on a circle just outside."""
    radius, count = 1 + 1 / size, 64 * size  # the aliases fall like radius^−count = e⁻⁶⁴
    s = 2j + np.sqrt(5) * radius * np.exp(2j * np.pi * np.arange(count) / count)
    z = 10 / 3 / (1 - ((s - 1) / (s + 1)) ** (5 / 3)) - 5 / 3
    unit = np.fft.ifft(z / np.sqrt(5))[: 2 * size] * radius ** np.arange(2 * size)
    return Sections(DOUBLE, unit, DOUBLE(1), size).fpts(lam).section(4)


@verified(
    name="Section 7",
    rests_on=["shell-identity-with-corners", "finite-sections"],
    cases=[_CRESCENT],
    own_cases=True,
    float64=True,
    digits=9,
    order=4,
    ours=True,
    broken={
        "a conjugate": "Equal(ours, -> Equal(ours.conj(),",
        "the first guess for λ": "equation.section(n).find_lambda() -> equation.start",
    },
)
def crescent_example(x: Inclusion) -> Evidence:
    r"""The factorization and the equation for λ hold on a crescent that is not star-shaped about a₀.

    Its map is known: $(z - p)/(z + p) = ((s - 1)/(s + 1))^p$, with $p = 5/3$, $s = w + 2i$ and $\gamma = \sqrt5$. It
    has no re-entrant corner, so the sections converge quickly enough to estimate their own error.
    """
    test = x.once("star-shaped", lambda: faberkit.is_star_shaped(x.shape))
    yield Less(test.margin, 0, "the least (z − a_0)·ν is negative", 1, {"search": test.error})

    # Doubling the size gains at least a factor of 2, so the error left is at most the last change.
    short, long = (
        x.once(size, partial(_crescent_fpts, x.lam, size)).in_basis(x.leading.gamma_N) for size in (200, 400)
    )
    for name, ours, before, after, gauge in zip(("F1", "F2"), x.fpts, short, long, (x.as_F1, x.as_F2), strict=True):
        yield Equal(ours, after, name, gauge, {"truncation": gauge((after - before).entries)})
    equation = Scheme(x.beside(order=48).fpts)
    before, after = (equation.section(n).find_lambda() for n in (24, 48))
    yield Equal(after, x.lam, "λ at order 48", error={"truncation": after / before - 1})
