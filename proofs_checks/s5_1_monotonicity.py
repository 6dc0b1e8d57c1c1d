"""The tensors grow with the domain."""

from math import comb

import numpy as np
import sympy

from faberkit.claims import Bench, Equal, Evidence, Identical, Inclusion, Less, proved, sampled, verified
from faberkit.theory import (
    EXPRESSIONS,
    Array,
    Matrix,
    Pair,
)
from proofs_checks.tools.combinations import combinations, signed
from proofs_checks.tools.hypotheses import FINITE, SOLVER
from proofs_checks.tools.lipschitz import CASES
from proofs_checks.tools.nested import EPSILONS, level, series_error

SECTION = "5.1"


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


@verified(
    name="(41)",
    labels=["def:oper:A"],
    rests_on=["fpts-from-gpts", "gpt-symmetry"],
    hypotheses=[SOLVER],
    cases=CASES,
    float64=True,
    broken={
        "a transpose": "x.fpts -> Pair(x.F1, x.F2.T)",
        "a sign": "3: 1j -> 3: -1j",
        "a factor": "2 * (h.real -> (h.real",
    },
)
def eight_combinations(x: Inclusion) -> Evidence:
    r"""Eight combinations of the FPTs are quadratic forms.

    Each $\mathbb A^{(\pm j)}_{mn}$ of (41) is
    $2\int_{\partial\Omega} h\,(\lambda I - \mathcal K^*)^{-1}[\partial_\nu h]\,d\sigma$, where $h$ is
    $\operatorname{Re}(F_m \pm F_n)$, $\operatorname{Im}(F_m \pm F_n)$, $\operatorname{Re}(F_m \pm iF_n)$ or
    $\operatorname{Im}(F_m \pm iF_n)$ for $j = 1, \dots, 4$. Each integral is solved for with its own real data.
    """
    m, n = np.indices((x.order, x.order)).reshape(2, -1)
    F, dF = (part * x.leading.gamma_N.entries.diagonal() for part in x.psi.faber_values(x.z, x.order))
    unit = np.abs(x.leading.D.entries.diagonal()) ** 2 * 2 * x.pi / x.lam
    for j, A in combinations(x.fpts).items():
        weight, turn = np.sign(j) * {1: 1, 2: 1, 3: 1j, 4: 1j}[abs(j)], 1 if j % 2 else -1j  # Im f = Re(−i f)
        h, dh = ((part[:, m] + weight * part[:, n]) * turn for part in (F, dF))
        charges = x.system.charges(x.system.flux(dh * float(x.frame.scale)).real, x.contrast)
        yield Equal(A[m, n], 2 * (h.real * charges).sum(axis=0), f"𝔸^({j:+})".replace("-", "−"), unit[m] + unit[n])


@sampled(
    name="Lemma 5.4",
    labels=["diagonalmonotone"],
    rests_on=["monotonicity", "eight-combinations"],
    hypotheses=[FINITE],
    cases=CASES,
    float64=True,
    scope="with one set of Faber polynomials for both domains",
    broken={
        "domains not nested": "level(x, epsilon) -> level(x, epsilon, 0.5)",
        "the other direction": "Less(own, other -> Less(other, own",
    },
)
def monotone_combinations(x: Inclusion) -> Evidence:
    r"""The eight combinations are monotone in the domain.

    They grow with it for $\lambda > 1/2$, and fall for $\lambda < -1/2$. Both domains must use the same polynomials,
    which here are the Faber polynomials of the shape. The larger domains are its level curves.
    """
    own = signed(x, x.fpts)
    for epsilon in EPSILONS[:2]:
        other = signed(x, level(x, epsilon).gpts.in_basis(x.leading.P))
        yield Less(own, other, f"ε = {float(epsilon)}", 1, series_error(x, epsilon))


@proved(
    rests_on=["eight-combinations"],
    scope="every m and n",
    broken={"a sign": "- d[2] + -> + d[2] +", "a factor": "/ 8 -> / 4"},
)
def fpts_from_combinations(x: Bench) -> Evidence:
    r"""The eight combinations determine the FPTs.

    With $d_j = \mathbb A^{(+j)}_{mn} - \mathbb A^{(-j)}_{mn}$, we have $8\,\mathbb F^{(1)}_{mn} = d_1 - d_2 +
    i(d_4 - d_3)$ and $8\,\mathbb F^{(2)}_{mn} = d_1 + d_2 - i(d_3 + d_4)$. So the FPTs converge when the
    combinations do.
    """
    F, i = Pair(*(Matrix(EXPRESSIONS, sympy.symarray(name, (2, 2))) for name in ("F1", "F2"))), sympy.I
    A = combinations(F, i)
    d = {j: A[j] - A[-j] for j in (1, 2, 3, 4)}
    yield Identical((d[1] - d[2] + (d[4] - d[3]) * i) / 8, F.first.entries, "F1")
    yield Identical((d[1] + d[2] - (d[3] + d[4]) * i) / 8, F.second.entries, "F2")
