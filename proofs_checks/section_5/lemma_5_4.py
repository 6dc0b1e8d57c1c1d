"""Eight combinations of the FPTs are monotone, if both domains use the same polynomials."""

from fractions import Fraction
from typing import Any

import numpy as np
import sympy

import faberkit
from faberkit.claims import (
    Case,
    Context,
    Equal,
    Evidence,
    Holds,
    Identical,
    Inclusion,
    Less,
    Refuted,
    enclosed,
    erratum,
    proved,
    sampled,
)
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import EXPRESSIONS, Matrix, Pair, faber_matrix
from proofs_checks.tools.combinations import combinations, signed
from proofs_checks.tools.enclosures import FACTORIZATION, certified, rigorously
from proofs_checks.tools.hypotheses import FINITE, SOLVER
from proofs_checks.tools.lipschitz import CASES, TRIANGLE
from proofs_checks.tools.nested import EPSILONS, level, series_error
from proofs_checks.tools.walkthroughs import first_combination

_TERMS = " + ".join(f"2/51*(1 - {k + 1}/12)*0.51^{k + 1}/w^{k}" for k in range(11))
BUMPED_DISK = f"w + {_TERMS}, gamma 0.51"
OWN = "erratum-own-polynomials"
BUMPED, DISK = Case(BUMPED_DISK, "1"), "w, gamma 0.4995"


@sampled(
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
    caveat="with one set of Faber polynomials for both domains",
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
    broken={"a sign": "- d[2] + -> + d[2] +", "a factor": "/ 8 -> / 4"},
)
def fpts_from_combinations(x: Context) -> Evidence:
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


@erratum(
    name="Lemma 5.4",
    labels=["diagonalmonotone"],
    rests_on=["monotone-combinations"],
    rank="misstatement",
    printed="The eight combinations (41) of the FPTs are monotone with respect to the domain. By Definition 2, the "
    "FPTs of a domain are those of its own Faber polynomials.",
    corrected="They are monotone if both domains use the same polynomials, which is what the printed proof shows.",
    effect="Theorem 5.1 stands. The level curves share the shape's Faber polynomials, so (63) is right. The inner "
    "bound in its proof needs a small repair, which has an entry of its own.",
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
    yield Refuted(Less(combinations(disk.fpts)[2][1, 0], ours, "with its own polynomials, the disk has the smaller 𝔸"))
    yield Less(combinations(disk.gpts.in_basis(x.leading.P))[2][1, 0], ours, "both with those of the larger")


def A_plus_2(F: Pair, m: int, n: int) -> Any:
    """A^(+2)_mn of (41), but for taking the real part."""
    (F1, F2), m, n = F, m - 1, n - 1
    return -F1[m, m] - F1[n, n] + F2[m, m] + F2[n, n] - 2 * (F1[m, n] - F2[m, n])


def least_real_part(ring: Any, b: Any, arcs: int = 4096) -> Any:
    """A ball whose lower end bounds Re(Ψ(w)/w) on |w| = γ, for real b_k. It is even in the angle."""
    k, step = ring.array(range(1, len(b) + 1)), ring.pi / arcs
    angles = (ring.hull(step * j, step * (j + 1)) for j in range(arcs))
    return ring(min(ring.interval(1 + sum(b * ring.function("cos", k * angle)))[0] for angle in angles))


@enclosed(
    ours=True,
    name="Lemma 5.4",
    labels=["diagonalmonotone"],
    rests_on=FACTORIZATION,
    broken={
        "a disk that does not fit": "0.4995 -> 0.501",
        "a disk too small to show it": "0.4995 -> 0.49",
        "the domain's polynomials for the disk's": "A_plus_2(inner, 2, 1) -> A_plus_2(inner.in_basis(P), 2, 1)",
    },
)
def enclosed_own_polynomials(x: Context) -> Evidence:
    r"""Monotonicity fails if each domain has its own Faber polynomials.

    Take $\lambda = 1$, $\gamma = 0.51$ and $a_k = \frac{0.04}{1.02} (1 - \frac{k+1}{12}) \gamma^{k+1}$ for $k = 0, …,
    10$. On its circle $\gamma \operatorname{Re}(\Psi(w)/w) > 0.4995$, so the boundary winds round the disk of that
    radius. Yet the domain's $\mathbb A^{(+2)}_{21}$ is less than the disk's. With the domain's polynomials for both, it
    is greater.
    """
    with rigorously(x, 40) as ring:
        terms = " + ".join(f"0.04/1.02*(1 - {k + 1}/12)*0.51^{k + 1}/w^{k}" for k in range(11))
        domain, disk = certified(x, f"w + {terms}, gamma 0.51"), certified(x, "w, gamma 0.4995")
        (gamma, b), radius = domain.numbers(ring), disk.numbers(ring)[0]
        nearest = gamma * x.once("nearest", lambda: least_real_part(ring, b))
        yield Less(radius, nearest, "the disk's radius, and a bound on the boundary's distance from 0")
        P = faber_matrix(ring, b * ring.powers(gamma, len(b) + 1)[1:], 2)
        outer = domain.gpts(ring, Fraction(1), 2, 30).in_basis(P)
        inner = disk.gpts(ring, Fraction(1), 2, 2)  # its Faber polynomials are the powers of z
        A = A_plus_2(outer, 2, 1)
        yield Less(A, A_plus_2(inner, 2, 1), "A of the domain, and of the disk within it")
        yield Less(A_plus_2(inner.in_basis(P), 2, 1), A, "with the domain's polynomials, the disk's A and its own")


proof = Walkthrough(
    "Lemma 5.4",
    ["monotone-combinations"],
    r"""Complex numbers have no order, so a single entry of the FPTs cannot be trapped between bounds. These eight real
    combinations can, and together they determine the entry, as the values of a quadratic form determine its
    matrix.""",
    TRIANGLE,
    [FINITE],
    float64=True,
    title="Eight combinations of the FPTs are monotone in the domain",
    says=r"""Put $s^{(j)}_\pm = \mathbb F^{(j)}_{mm} \pm \mathbb F^{(j)}_{nn}$ and
    $t_\pm = \mathbb F^{(1)}_{mn} \pm \mathbb F^{(2)}_{mn}$. The combinations (41) are
    $$\mathbb A^{(\pm1)}_{mn} = \operatorname{Re}(s^{(2)}_+ + s^{(1)}_+) \pm 2\operatorname{Re}t_+, \qquad
    \mathbb A^{(\pm2)}_{mn} = \operatorname{Re}(s^{(2)}_+ - s^{(1)}_+) \mp 2\operatorname{Re}t_-,$$
    $$\mathbb A^{(\pm3)}_{mn} = \operatorname{Re}(s^{(2)}_+ + s^{(1)}_-) \mp 2\operatorname{Im}t_+, \qquad
    \mathbb A^{(\pm4)}_{mn} = \operatorname{Re}(s^{(2)}_+ - s^{(1)}_-) \pm 2\operatorname{Im}t_-.$$
    As the domain grows, none of them falls if $\lambda > 1/2$, and none rises if $\lambda < -1/2$, provided that $F_m$
    and $F_n$ are kept the same. (The printed lemma lacks that condition.)""",
)


@proof.step(borrows={"eight-combinations": ()})
def quadratic_forms(x: Inclusion) -> Evidence:
    r"""Each combination is a quadratic form.

    Take $h = \operatorname{Re}(F_m \pm F_n)$, and write each real part as half of $F + \overline F$. Then
    $2\int h\,(\lambda I - K^*)^{-1}[\partial h/\partial\nu]\,d\sigma$ expands into entries of the FPTs. As
    $\mathbb F^{(1)}$ is symmetric and $\mathbb F^{(2)}$ Hermitian, it is
    $$\mathbb A^{(\pm1)}_{mn} = \operatorname{Re}(\mathbb F^{(1)}_{mm} + \mathbb F^{(1)}_{nn} + \mathbb F^{(2)}_{mm}
    + \mathbb F^{(2)}_{nn}) \pm 2\operatorname{Re}(\mathbb F^{(1)}_{mn} + \mathbb F^{(2)}_{mn}).$$
    The imaginary part, and the two parts of $F_m \pm iF_n$, give the other six.
    """
    yield Shown(r"$\mathbb A^{(+1)}$", combinations(x.fpts)[1])


@proof.step(borrows={"monotone-combinations": ()})
def one_polynomial(x: Inclusion) -> Evidence:
    r"""Apply Lemma 5.3 to that polynomial.

    $h$ is real and harmonic, so the form is one of the sums of Lemma 5.3. With this $h$ held fixed, it is monotone in
    the domain.
    """
    domains = (x, *(level(x, epsilon) for epsilon in EPSILONS[1::-1]))
    values = [first_combination(y.gpts.in_basis(x.leading.P)) for y in domains]
    yield Shown(r"$\mathbb A^{(+1)}_{21}$ of $\Omega$, and of two larger domains", values, series_error(x, EPSILONS[1]))


@proof.gap(
    case=BUMPED,
    borrows={
        OWN: ["the origin lies inside", "and so does the disk", "with its own polynomials, the disk has the smaller 𝔸"]
    },
)
def own_polynomials(x: Inclusion) -> Evidence:
    r"""The polynomial changes with the domain.

    By Definition 2, the FPTs of a domain use that domain's Faber polynomials. So the printed lemma compares two
    different $h$, of which Lemma 5.3 says nothing. This disk with a bump holds the disk $|z| < 0.4995$, and yet it has
    the smaller combination.
    """
    values = [combinations(y.fpts)[2][1, 0] for y in (x.beside(DISK), x)]
    yield Shown(r"$\mathbb A^{(+2)}_{21}$ of the inner disk, and of the larger domain", values)


@proof.repair(aside=True, case=BUMPED, borrows={OWN: ["both with those of the larger"]})
def same_polynomials(x: Inclusion) -> Evidence:
    r"""Use one set of polynomials on both domains.

    Then step 2 is the whole proof. Theorem 5.1 can do with this: its outer domains share the polynomials of $\Omega$,
    and those of its inner ones tend to them.
    """
    values = [combinations(y.gpts.in_basis(x.leading.P))[2][1, 0] for y in (x.beside(DISK), x)]
    yield Shown("the same two, both with the polynomials of the larger", values)
