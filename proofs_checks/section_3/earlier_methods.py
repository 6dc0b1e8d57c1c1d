"""The methods that rest on the shape derivative: optimisation, the perturbed disk and the perturbed ellipse."""

from typing import Any

import numpy as np

from faberkit.claims import Case, Equal, Evidence, Inclusion, sampled, verified
from faberkit.theory import Array, Solver, binomial_matrix, ellipse_derivative, shape_cost

TRIAL = np.array([0.7, 0.1, -0.05, 0.1, 0.15, 0.02, -0.04])  # γ, b₀, b₁ and b₂ of a curve with no symmetry
MODES = {0: 0.5, 1: 0.25 - 0.5j, 2: 1j, 3: -0.75, 4: 0.5 + 0.25j, 5: 0.25j}  # g = Σ g_k w^k, with g_−k = conj(g_k)
STEP = 1e-6  # of a central difference in float64: near the cube root of the rounding, where its two errors balance
COST_ROUNDING = 1e-14  # of J, relatively: about one rounding for each of the 64 nodes
GRID_MARGIN = 20  # the change from 64 to 80 nodes covers the error at 64, if those nodes remove a twentieth of it


def mode(k: int) -> complex:
    return complex(MODES.get(abs(k), 0)).conjugate() if k < 0 else MODES.get(k, 0)


def differenced(x: Inclusion) -> tuple[Array, dict[str, Any]]:
    """For the ellipse w + a₁/w: the derivative of the tensors [j, m, n] of its Faber polynomials, as its boundary
    moves by ε g |Ψ′| ν. It is a central difference of the solver, with its errors in units of 1/λ."""
    ar, q, scale = x.ar, x.a[1], x.ar(x.frame.scale)
    w = (x.z - ar.conj(x.z) * q) / (1 - q * ar.conj(q))
    g = ar.real(sum(w**k * ar(mode(k)) for k in range(-max(MODES), max(MODES) + 1)))

    def moved(step: Any) -> Array:
        solver = Solver(x.system, x.contrast).deformed(g * step)
        F, dF = x.psi.faber_values(solver.z * scale + x.frame.centre(ar), x.order)
        return np.stack([part.entries for part in solver.tensors(F, dF * scale)])

    epsilon = ar(10) ** -(ar.digits // 3 + 1)  # balances the errors ε² and rounding/ε
    near, far = ((moved(step) - moved(-step)) / (2 * step) for step in (epsilon, 2 * epsilon))
    return near, {"step": (far - near) * x.lam, "cancellation": len(w) * ar(10) ** (1 - ar.digits) / epsilon}


@sampled(
    rests_on=["shape-derivative"],
    cases=[Case("generic-map", "1.3"), Case("rational-map", "-1/2")],
    float64=True,
    broken={
        "J without its half": "(J(TRIAL + h) - J(TRIAL - h)) -> 2 * (J(TRIAL + h) - J(TRIAL - h))",
        "the derivative on another curve": "cost(TRIAL, n) -> cost(0.9 * TRIAL, n)",
    },
)
def cost_derivative(x: Inclusion) -> Evidence:
    r"""The shape derivative gives the gradient of the cost.

    Let $J[D]$ be half the sum of $|M(D) - M(\Omega)|^2$ over pairs of harmonic polynomials whose degrees add to at most
    $K$. Its derivative is the sum of the residuals times their shape derivatives. For $K = 4$, that gradient in the
    coefficients of a trial curve is compared with central differences of $J$.
    """
    x.require(x.order >= 3, "it needs tensors of order 3")
    ar, frame, m = x.ar, x.frame, np.arange(1, 4)
    centred = x.gpts.section(3).in_basis(
        binomial_matrix(ar, -frame.centre(ar) / ar(frame.scale), ar(1 / frame.scale), 3)
    )
    target = np.array([ar.floats(part.entries) for part in centred])
    weights = np.where([m[:, None] + m <= 4] * 2, abs(float(x.contrast)), 0)

    def cost(trial: Array, nodes: int) -> tuple[float, Array]:
        return shape_cost(trial, target, weights, x.contrast, nodes)

    def J(trial: Array) -> float:
        return cost(trial, 64)[0]

    near, far = (np.array([(J(TRIAL + h) - J(TRIAL - h)) / (2 * e) for h in e * np.eye(7)]) for e in (STEP, 4 * STEP))
    gradient, finer = (cost(TRIAL, n)[1] for n in (64, 80))
    size = np.abs(near).max()
    errors = {
        "step": far - near,
        "trial's nodes": GRID_MARGIN * (finer - gradient),
        "cancellation": COST_ROUNDING * (1 + J(TRIAL)) / STEP,
    }
    yield Equal(near, gradient, scale=size, error={source: error / size for source, error in errors.items()})


@verified(
    rests_on=["shape-derivative"],
    cases=[Case("w", "1.3"), Case("w", "-1/2")],
    own_cases=True,
    broken={"the conjugate mode": "mode(-m - n) -> mode(m + n)", "a transposed N2": "mode(m - n) -> mode(n - m)"},
)
def perturbed_disk(x: Inclusion) -> Evidence:
    r"""Near a disk, the GPTs give the Fourier modes of the boundary.

    Move a circle to $r = \gamma(1 + \varepsilon f(\theta))$, with $f = \sum f_k e^{ik\theta}$. To first order,
    $$\delta\mathbb N^{(1)}_{mn} = \frac{2\pi mn}{\lambda^2}\,\gamma^{m+n}\varepsilon f_{-m-n}, \qquad
    \delta\mathbb N^{(2)}_{mn} = \frac{4\pi mn}{\lambda}\,\gamma^{m+n}\varepsilon f_{m-n}.$$
    The paper prints no formula; these follow from (20). They are compared with central differences of the solver.
    """
    ar, indices, (change, errors) = x.ar, range(1, x.order + 1), differenced(x)
    first = [[ar(m * n * mode(-m - n)) * x.gamma ** (m + n) * 2 * x.pi / x.lam**2 for n in indices] for m in indices]
    second = [[ar(m * n * mode(m - n)) * x.gamma ** (m + n) * 4 * x.pi / x.lam for n in indices] for m in indices]
    yield Equal(change[0], first, "δN1", 1 / x.lam, errors)
    yield Equal(change[1], second, "δN2", 1 / x.lam, errors)


@verified(
    rests_on=["shape-derivative"],
    cases=[Case("w + (0.3 + 0.2i)/w", "1.3"), Case("w - 0.5i/w", "-0.6")],
    own_cases=True,
    float64=True,
    broken={
        "a disk for the ellipse": "ellipse_derivative(q, -> ellipse_derivative(0,",
        "its mirror image": "ellipse_derivative(q, -> ellipse_derivative(q.conjugate(),",
    },
)
def perturbed_ellipse(x: Inclusion) -> Evidence:
    r"""Near an ellipse, the tensors of its Faber polynomials give the modes of the boundary.

    Let $\Psi_0 = w + q/w$ on $|w| = 1$, and move the boundary by $\varepsilon g\,|\Psi_0'|\,\nu$. The density of
    $F_m$, times $d\sigma/d\theta$, is
    $$\varphi_m(\lambda) = m\,\frac{(\lambda - |q|^{2m}/2)\,w^m + (1/2 - \lambda)\,q^m w^{-m}}
    {\lambda^2 - |q|^{2m}/4},$$
    and (20) becomes $\delta\mathbb F^{(1)}_{mn} = \varepsilon\int_0^{2\pi} g\,[(\lambda + \frac12)\varphi_m(\lambda)
    \varphi_n(\lambda) - (\lambda - \frac12)\varphi_m(-\lambda)\varphi_n(-\lambda)]\,d\theta$. In
    $\delta\mathbb F^{(2)}_{mn}$, the factors $\varphi_m$ are conjugated and the terms are added. So each entry sees
    only the modes $m \pm n$ of $g$. The paper prints no formula. These are compared with central differences of
    the solver.
    """
    q, (change, errors) = complex(x.a[1]), differenced(x)
    g = [mode(0), *(part for k in range(1, x.order + 2) for part in (2 * mode(k).real, -2 * mode(k).imag))]
    first, second = np.tensordot(g, ellipse_derivative(q, float(x.contrast), x.order), 1)
    yield Equal(change[0], first, "δF1", 1 / x.lam, errors)
    yield Equal(change[1], second, "δF2", 1 / x.lam, errors)
