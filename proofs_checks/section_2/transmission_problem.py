"""The transmission problem, the Neumann–Poincaré operator, and the polarization tensors."""

from functools import partial
from itertools import product
from math import comb, factorial

import numpy as np
import sympy

import faberkit
from faberkit.claims import (
    Case,
    Context,
    Equal,
    Evidence,
    Identical,
    Inclusion,
    Less,
    proved,
    sampled,
    verified,
)
from faberkit.theory import Array, Scalar, power_columns
from proofs_checks.tools.collocation import FAST_SERIES, Collocation, circle, on_map
from proofs_checks.tools.hypotheses import MAPS, SMOOTH

ELLIPSES = (Case("w + 0.4/w", "1.3"), Case("w", "-1/2"))


@proved(
    caveat="one identity, with no index in it", broken={"a sum for the difference": "(sc - sm) ** 2 -> (sc + sm) ** 2"}
)
def contrast_range(x: Context) -> Evidence:
    r"""Distinct positive conductivities give |λ| > 1/2.

    With $\lambda = \frac{\sigma_c+\sigma_m}{2(\sigma_c-\sigma_m)}$, the quantity
    $4\lambda^2 - 1 = \frac{4\sigma_c\sigma_m}{(\sigma_c-\sigma_m)^2}$ is positive.
    """
    sc, sm = sympy.symbols("sigma_c sigma_m", positive=True)
    lam = (sc + sm) / (2 * (sc - sm))
    yield Identical(4 * lam**2 - 1, 4 * sc * sm / (sc - sm) ** 2)


@verified(
    name="(1)",
    labels=["transmission", "cond_eqn1"],
    hypotheses=[SMOOTH, FAST_SERIES],
    cases=MAPS,
    broken={
        "the other sign of λ": "Collocation(x, -> Collocation(x.beside(lam=-x.contrast),",
        "a conjugated background": "x.field(c + -> x.field(ar.conj(c) +",
    },
)
def transmission_problem(x: Inclusion) -> Evidence:
    r"""The single layer solves the transmission problem.

    The potential $u = H + \mathcal S[\varphi]$ with $\varphi = (\lambda I - \mathcal K^*)^{-1}[\partial_\nu H]$ is
    continuous, has a continuous current $\sigma\,\partial_\nu u$, and tends to $H$ far away. It is compared with
    series that are made to meet those conditions at points of the boundary.
    """
    ar, c = x.ar, x.ar(1 + 2j) * x.gamma

    def h(z: Array) -> Array:
        return (z - x.a[0]) * c + (z - x.a[0]) ** 2 / 2

    series, field = Collocation(x, lambda z: h(z)[:, None]), x.field(c + (x.z - x.a[0]))
    boundary, normal = on_map(series.psi, circle(ar, 5))
    w, inner = circle(ar, 5) * ar(1.25), boundary - normal / 64
    f, is_inside = field.perturbation(x.in_frame(np.append(inner, on_map(series.psi, w)[0])))
    x.require(all(is_inside[:5]), "the shape is too thin for the points inside it")
    scale = x.gamma**2 / x.lam
    yield Equal(ar.real(f[5:]), ar.real(series.outside(w)[:, 0]), "outside", scale)
    yield Equal(ar.real(f[:5]), series.inside(inner)[:, 0] - ar.real(h(inner)), "inside", scale)


@verified(cases=ELLIPSES, own_cases=True, broken={"one sign for both": "-q ** n -> q ** n", "no half": "/ 2 -> / 1"})
def neumann_poincare_operator(x: Inclusion) -> Evidence:
    r"""The Neumann–Poincaré operator has its known spectrum on an ellipse.

    On the image of $|w| = 1$ under $w + q/w$, the operator $\mathcal K^*$ takes $\cos n\theta\,d\theta$ and
    $\sin n\theta\,d\theta$ to $\pm q^n/2$ times themselves, and the equilibrium charge $d\theta$ to half of itself.
    """
    ar, q = x.ar, x.a[1]
    waves = power_columns(ar, ar.real(x.z) / (1 + q) + ar.imag(x.z) * ar.i / (1 - q), 3)
    modes = np.hstack([ar.real(waves), ar.imag(waves[:, 1:])])
    matrix = ar.dot(modes.T, x.system.neumann_poincare(modes)) / (modes * modes).sum(axis=0)[:, None]
    eigenvalues = [ar(1), *(q**n for n in (1, 2, 3)), *(-(q**n) for n in (1, 2, 3))]
    yield Equal(matrix, ar.array(np.eye(7)) * ar.array(eigenvalues) / 2)


@sampled(hypotheses=[SMOOTH], float64=True, broken={"densities of any mean": "@ mean_zero -> @ np.eye(len(K))"})
def invertibility(x: Inclusion) -> Evidence:
    r"""λ − K* is invertible on densities of mean zero.

    For $|\lambda| \ge 1/2$, the least singular value of $\lambda I - \mathcal K^*$ on $L^2_0(\partial\Omega)$ is
    positive: it stands far above rounding, and does not move as the grid is refined.
    """
    from scipy.linalg import null_space, svdvals

    root = np.sqrt(abs(x.system.dz))  # charges over this are orthonormal coordinates of L²
    K = x.system.neumann_poincare(np.diag(root)).real / root[:, None]
    mean_zero = null_space(root[None, :])
    for lam in (0.5, -0.5):  # the spectrum is real, so these are the worst
        least = svdvals((lam * np.eye(len(K)) - K) @ mean_zero)[-1]
        yield Less(np.sqrt(np.finfo(float).eps), least, f"at λ = {lam}")


@verified(cases=ELLIPSES, own_cases=True, broken={"the axes exchanged": "x.lam - q / 2 -> x.lam + q / 2"})
def real_gpts(x: Inclusion) -> Evidence:
    r"""The real GPTs of an ellipse have their closed form.

    The tensors $M_{\alpha\beta} = \int_{\partial\Omega} y^\beta (\lambda I - \mathcal K^*)^{-1}
    [\partial_\nu x^\alpha]\,d\sigma$ of first order are $|\Omega|/(\lambda \mp q/2)$ along the axes of $w + q/w$.
    """
    M, q, axes = x.real_gpts(1), x.a[1], [(1, 0), (0, 1)]
    area = x.pi * (1 - q**2)
    closed_form = [[area / (x.lam - q / 2), 0], [0, area / (x.lam + q / 2)]]
    yield Equal([[M[alpha, beta] for beta in axes] for alpha in axes], closed_form)


@verified(
    name="(2)",
    labels=["scattered2"],
    rests_on=["transmission-problem", "real-gpts"],
    hypotheses=[SMOOTH, FAST_SERIES],
    cases=MAPS,
    digits=25,
    broken={
        "the sign of α": "(-1) ** sum(beta) -> (-1) ** sum(alpha)",
        "no factorials": "/ factorials -> / 1",
    },
)
def multipole_expansion(x: Inclusion) -> Evidence:
    r"""The GPTs are the coefficients of the far field.

    Far from the inclusion, $(u - H)(x) = \sum_{|\alpha|,|\beta|\ge1} \frac{(-1)^{|\beta|}}{\alpha!\,\beta!}\,
    \partial^\alpha H(0)\, M_{\alpha\beta}\, \partial^\beta\Gamma(x)$. It is summed to degree 7 at a thousand radii.
    """
    ar, c, degree = x.ar, x.ar(1 + 2j) * x.gamma, 7
    series, w = Collocation(x, lambda z: (z * c + z**2 / 2)[:, None]), ar.array([600 + 800j])
    z, M, total = on_map(series.psi, w)[0][0], x.real_gpts(degree), 0
    for alpha, beta in M:
        if sum(alpha) <= 2:  # H = Re(cz + z²/2), and Γ = Re(log z)/2π
            dH = ar.real(ar.i ** alpha[1] * (c if sum(alpha) == 1 else 1))
            dGamma = ar.real(-(ar.i ** beta[1]) * factorial(sum(beta) - 1) / (-z) ** sum(beta)) / (2 * x.pi)
            factorials = int(np.prod([factorial(k) for k in (*alpha, *beta)]))
            total += (-1) ** sum(beta) * dH * M[alpha, beta] * dGamma / factorials
    ratio = np.abs(ar.floats(x.z / z)).max()  # each degree is smaller than the last by this, or more
    first = ar.abs(x.field(c + x.z).charges).sum() * ar(ratio) / (2 * x.pi)
    yield Equal(total, ar.real(series.outside(w)[0]), scale=first, error={"tail": ratio**degree})


@sampled(cases=(), digits=20, broken={"another contrast": "found.lam, x.ar(lam) -> found.lam, x.ar(lam * 1.001)"})
def uniqueness(x: Context) -> Evidence:
    """The GPTs determine the conductivity and the shape.

    This is cited analysis. As a sample of it, the tensors of seeded random maps lead back to their own λ.
    """
    for lam in (2, -1):
        a1, a2 = (f"({x.rng.integers(-20, 20)} + {x.rng.integers(5, 15)}i)/200" for _ in range(2))
        shape = f"w + {a1}/w + {a2}/w^2"
        data = x.once(shape, partial(faberkit.gpts, shape, lam, 8, x.digits, engine=x.engine))
        found = faberkit.recover(data, engine=x.engine)
        yield Equal(found.lam, x.ar(lam), shape, scale=1, error={"recovery": found.lambda_error})


@verified(
    name="Definition 1",
    labels=["def:NN"],
    rests_on=["multipole-expansion"],
    hypotheses=[SMOOTH, FAST_SERIES],
    cases=MAPS,
    broken={"the source in the second index": "x.N2 -> x.N2.T", "the tensors exchanged": "real - imag -> real + imag"},
)
def complex_gpts(x: Inclusion) -> Evidence:
    r"""The complex GPTs are the multipoles of the response to z^m.

    $\mathbb N^{(1)}_{mn}$ and $\mathbb N^{(2)}_{mn}$ are the moments against $z^n$ of the densities that $z^m$ and
    $\overline{z^m}$ induce. So the background $\operatorname{Re}(cz^m)$ is answered by
    $-\operatorname{Re}\sum_n (c\,\mathbb N^{(1)}_{mn} + \bar c\,\mathbb N^{(2)}_{mn})/(4\pi n z^n)$.
    """
    ar, order = x.ar, min(x.order, 4)

    def backgrounds(z: Array) -> Array:
        return np.hstack([power_columns(ar, z, order)[:, 1:] * c for c in (ar(1), ar.i)])

    moments = Collocation(x, backgrounds).multipoles(order) * ar.array(range(1, order + 1)) * (-2 * x.pi)
    real, imag = moments[:order], moments[order:] * ar.i
    yield Equal(x.N1, real - imag, "N1", x.as_N1)
    yield Equal(x.N2, real + imag, "N2", x.as_N2)


@sampled(
    caveat="cited analysis, on the solver's finite tensors",
    broken={"a lost conjugate": "x.N2.conj().T -> x.N2.T", "a conjugate too many": "x.N1.T -> x.N1.conj().T"},
)
def gpt_symmetry(x: Inclusion) -> Evidence:
    r"""N1 is symmetric and N2 is Hermitian.

    $\mathbb N^{(1)}_{mn} = \mathbb N^{(1)}_{nm}$ and $\mathbb N^{(2)}_{mn} = \overline{\mathbb N^{(2)}_{nm}}$, though
    the two sides come from different sources.
    """
    roots = x.ar.sqrt(x.ar.abs(x.N2.entries.diagonal()))
    yield Equal(x.N1, x.N1.T, "N1", roots[:, None] * roots)
    yield Equal(x.N2, x.N2.conj().T, "N2", roots[:, None] * roots)


@sampled(
    rests_on=["real-gpts"],
    caveat="to order 3: it is the binomial theorem, and tests the solver's real tensors",
    broken={"a lost conjugate": "contract(-i) -> contract(i)", "no binomial": "comb(n, k) -> 1"},
)
def contraction(x: Inclusion) -> Evidence:
    r"""The complex GPTs are combinations of the real ones.

    Expanding $(x_1 \pm i x_2)^m$ and $(y_1 + i y_2)^n$ by the binomial theorem turns the $M_{\alpha\beta}$ into
    $\mathbb N^{(1)}_{mn}$ and $\mathbb N^{(2)}_{mn}$.
    """
    M, i, orders = x.real_gpts(3), x.ar.i, (1, 2, 3)

    def contract(unit: Scalar) -> list[list[Scalar]]:
        def entry(m: int, n: int) -> Scalar:
            terms = product(range(m + 1), range(n + 1))
            return sum(comb(m, j) * comb(n, k) * unit**j * i**k * M[(m - j, j), (n - k, k)] for j, k in terms)

        return [[entry(m, n) for n in orders] for m in orders]

    yield Equal(x.N1, contract(i), "N1", x.as_N1)
    yield Equal(x.N2, contract(-i), "N2", x.as_N2)
