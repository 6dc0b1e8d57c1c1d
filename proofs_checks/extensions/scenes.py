"""Coatings and clusters: the boundary solver on several curves, against Faber modes and against closed forms."""

from fractions import Fraction
from typing import Any

import numpy as np

import faberkit
from faberkit.claims import Context, Equal, Evidence, verified
from faberkit.theory import Array, lambda_of

_DIGITS = 42
_ORDER = 4

Inclusions = tuple[tuple[str, Any], ...]


def _solved(x: Context, inclusions: Inclusions, method: str) -> tuple[Array, float]:
    """N⁽¹⁾, N⁽²⁾ and N⁽³⁾ in one array, and the error that the route states for itself."""

    def solve() -> tuple[list[Any], int]:
        data = faberkit.gpts(list(inclusions), order=_ORDER, digits=x.digits, method=method, engine=x.engine)
        return list(data.tensors.values()), data.digits

    tensors, digits = x.once((inclusions, method), solve)
    return x.ar.array(np.array([N.tolist() for N in tensors], dtype=object)), 10.0**-digits


def _both_routes(x: Context, by_modes: Inclusions, by_solver: Inclusions) -> Evidence:
    modes, modes_error = _solved(x, by_modes, "grunsky")  # first, so that it cannot be a copy of the solver's answer
    solver, solver_error = _solved(x, by_solver, "boundary")
    roots = x.ar.sqrt(x.ar.abs(modes[1].diagonal()))
    for k, (left, right) in enumerate(zip(solver, modes, strict=True), 1):
        yield Equal(left, right, f"N{k}", np.outer(roots, roots), {"solver": solver_error, "sections": modes_error})


def _first_tensors(x: Context, inclusions: Inclusions, along: Any, across: Any) -> Evidence:
    """The polarization tensor is diag(along, across)."""
    N, error = _solved(x, inclusions, "boundary")
    scale = x.ar.abs(along + across)
    yield Equal(N[0, 0, 0], along - across, "N1[1,1]", scale, {"solver": error})
    yield Equal(N[1, 0, 0], along + across, "N2[1,1]", scale, {"solver": error})


@verified(
    cases=(),
    ours=True,
    digits=_DIGITS,
    rests_on=["gpt-factorization"],
    broken={"another core": "layers, layers -> layers, (*layers[:2], (psi, 0))"},
)
def layers_by_transfer(x: Context) -> Evidence:
    r"""Faber transfer matrices give the GPTs of layers on level curves.

    Let $R$ take the Faber modes that fall on a curve to the multipoles with which its contents answer, and put
    $L = R + \begin{pmatrix}0 & \overline G\\ G & 0\end{pmatrix}$. Just outside the curve, the answer is
    $R - (I + L)(2\lambda - L)^{-1}(I - L)$. On the way to the next level curve, mode $m$ is only scaled by the $m$-th
    power of the ratio of the two $\gamma$. The case has a perfect conductor under two coatings, of which one is lossy.
    """
    psi = "w + 0.1 + 0.1/w + 0.03i/w^2"
    layers = (f"{psi}, gamma 4", "2 + i"), (f"{psi}, gamma 2", "1/3"), (psi, "inf")
    yield from _both_routes(x, layers, layers)


@verified(
    cases=(),
    ours=True,
    digits=_DIGITS,
    rests_on=["layers-by-transfer"],
    broken={"a body left out": "bodies, bodies -> bodies, bodies[:1]"},
)
def bodies_by_translation(x: Context) -> Evidence:
    r"""Translation between Faber bases gives the GPTs of separate bodies.

    For $z$ in one body and $\zeta$ in another, $\log(z - \zeta)$ is a double series in their Faber polynomials. Its
    coefficients $W$ write each body's multipoles as modes that fall on the other, so that the multipoles solve
    $b = R(a + Wb)$, where $a$ is the background. The case has two unlike bodies, with contrasts of opposite signs.
    """
    bodies = ("w - 2 + 0.1/w + 0.03i/w^2", "5"), ("w + 3 + i + (0.05 + 0.05i)/w, gamma 0.8", "1/4")
    yield from _both_routes(x, bodies, bodies)


@verified(cases=(), ours=True, digits=_DIGITS, broken={"the axes exchanged": "(1, -1) -> (-1, 1)"})
def two_disks(x: Context) -> Evidence:
    r"""Two equal disks have the polarization tensor of their series in bipolar coordinates.

    For unit disks about $\pm\cosh\xi$, with $q = e^{-2\xi}$, it is
    $8\pi\sinh^2\xi\,\sum_n nq^n/(\lambda \mp q^n/2)$ along and across their axis. Here $\cosh\xi = 5/4$, so $q = 1/4$.
    """
    q, lam = Fraction(1, 4), lambda_of(Fraction(3))
    terms = range(1, 2 * x.digits + 20)  # each is below n·4^−n
    along, across = (
        x.pi * x.ar(8 * Fraction(9, 16) * sum(n * q**n / (lam - sign * q**n / 2) for n in terms)) for sign in (1, -1)
    )
    yield from _first_tensors(x, (("exp(i*t) + 5/4", 3), ("exp(i*t) - 5/4", 3)), along, across)


@verified(
    cases=(),
    ours=True,
    digits=_DIGITS,
    broken={"one factor for both ellipses": "inner - f * outer -> outer - f * outer"},
)
def confocal_ellipses(x: Context) -> Evidence:
    r"""A coated ellipse has the polarization tensor of a solid one, with an effective conductivity along each axis.

    Along an axis $a$, the depolarization factor of an ellipse is $L = b/(a + b)$. If a confocal core fills the share
    $f$ of the area, then $\sigma_e = \sigma_s + f\sigma_s(\sigma_c - \sigma_s)/(\sigma_s + (L_c - fL_s)(\sigma_c -
    \sigma_s))$, and $M = |\Omega|(\sigma_e - 1)/(1 + L_s(\sigma_e - 1))$. The half-axes here are 5, 3 and 17/2, 15/2.
    """
    core, shell, f = Fraction(1, 5), Fraction(4), Fraction(5 * 3 * 4, 17 * 15)
    M = []
    for inner, outer in (Fraction(3, 8), Fraction(15, 32)), (Fraction(5, 8), Fraction(17, 32)):
        effective = shell + f * shell * (core - shell) / (shell + (inner - f * outer) * (core - shell))
        M.append(x.pi * x.ar(Fraction(17 * 15, 4) * (effective - 1) / (1 + outer * (effective - 1))))
    yield from _first_tensors(x, (("8.5cos(t), 7.5sin(t)", shell), ("5cos(t), 3sin(t)", core)), *M)


@verified(cases=(), ours=True, digits=_DIGITS, broken={"the radius to the power m": "4 ** m -> 2 ** m"})
def neutral_coated_disk(x: Context) -> Evidence:
    r"""A disk of radius 1/2 and conductivity 11/4, coated to radius 1 with conductivity 3/4, is neutral.

    Mode $m$ sees a solid disk with $\sigma_m = \sigma_s(1 + kr^{2m})/(1 - kr^{2m})$, where
    $k = (\sigma_c - \sigma_s)/(\sigma_c + \sigma_s)$. So $\mathbb N^{(1)} = 0$, and $\mathbb N^{(2)}$ is diagonal with
    the entries $4\pi m(\sigma_m - 1)/(\sigma_m + 1)$. Here $\sigma_1 = 1$: a uniform field is not disturbed.
    """
    core, shell = Fraction(11, 4), Fraction(3, 4)
    k, expected = (core - shell) / (core + shell), x.ar.zeros(2, _ORDER, _ORDER)
    for m in range(1, _ORDER + 1):
        effective = shell * (1 + k / 4**m) / (1 - k / 4**m)
        expected[1, m - 1, m - 1] = x.pi * x.ar(4 * m * (effective - 1) / (effective + 1))
    N, error = _solved(x, (("exp(i*t)", shell), ("exp(i*t)/2", core)), "boundary")
    yield Equal(N, expected, "N1 and N2", error={"solver": error})
