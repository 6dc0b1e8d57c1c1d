"""Where the limit argument says more than is true, and two misprints."""

import numpy as np
import sympy

from faberkit.claims import Bench, Equal, Evidence, Identical, Less, Refuted, Series, erratum
from faberkit.theory import (
    DOUBLE,
    EXPRESSIONS,
    Matrix,
    Sections,
    resolvent,
)
from proofs_checks.tools.generic import AnySize
from proofs_checks.tools.lipschitz import damped, norm, random_matrix, rate, unit_grunsky

SECTION = "5.2"


def square_grunsky(size: int) -> Matrix:
    """From the Schwarz–Christoffel map of a square, Ψ′ = √(1 − w⁻⁴)."""
    k, unit = np.arange(1, size // 2 + 1), DOUBLE.zeros(2 * size)
    unit[4 * k - 1] = np.cumprod((k - 1.5) / k) / (1 - 4 * k)
    return unit_grunsky(unit)


@erratum(
    name="Lemma 5.7",
    labels=["GepsilonG_bound"],
    rests_on=["strong-convergence"],
    printed="[X(G_ε − G)Y]_mn → 0 for all uniformly bounded X and Y, which may depend on ε.",
    corrected="It holds when Y does not depend on ε, or when its columns converge in ℓ².",
    effect="None on Proposition 5.8, where Y is R, GR, G_ε R or R_ε, with R the resolvent. Their columns converge.",
    float64=True,
    broken={"the high modes left out": "damped(G, epsilon) - G -> damped(damped(G, epsilon) - G, 0.2)"},
)
def erratum_moving_vectors(x: Bench) -> Evidence:
    r"""With corners, G_ε does not tend to G in norm.

    Put the top singular vectors of $G_\varepsilon - G$ in the first row of $X$ and the first column of $Y$. The entry
    is then $\|G_\varepsilon - G\|$. On a square, sections of size $5/\varepsilon$ show that it does not fall. Indeed it
    cannot: $G_\varepsilon$ is compact, and at a corner $G$ is not.
    """
    sizes = (24, 48, 96, 192)
    G, epsilons = x.once("the square", lambda: square_grunsky(sizes[-1])), [5 / size for size in sizes]
    changes = [(damped(G, epsilon) - G).section(size) for size, epsilon in zip(sizes, epsilons, strict=True)]
    moving, fixed = [norm(T) for T in changes], [np.linalg.norm(T[:, 0]) for T in changes]
    yield Refuted(Less(moving[-1], moving[0] / 2, "with moving vectors, the entry halves as ε falls eightfold"))
    yield Series("the entry, with moving vectors", epsilons, moving, "ε", log_x=True)
    yield Less(fixed[-1], fixed[0] / 2, "with a fixed Y it does, whatever X")
    yield from rate("the entry, with a fixed Y,", "ε", epsilons, fixed)


@erratum(
    name="(58), (59)",
    labels=["dct", "(59)"],
    rests_on=["splitting"],
    printed="By dominated convergence, Σ_k (1 − (1 + ε)^−k)² |x_mk|² → 0, and the same for the columns of Y.",
    corrected="That needs a row that does not depend on ε, since no summable sequence dominates all unit rows.",
    effect="This is the step at which Lemma 5.7 fails. Proposition 5.8 needs only fixed vectors.",
    broken={"a row that stays": "weight.subs(k, N) -> weight.subs(k, 1)"},
)
def erratum_dominated_convergence(x: Bench) -> Evidence:
    r"""Nothing dominates a row that moves.

    Take $\varepsilon = 1/N$, and the row whose only entry is $x_{mN} = 1$. The sum tends to $(1 - 1/e)^2$. For the
    fixed row $|x_{mk}|^2 = 2^{-k}$ it tends to 0.
    """
    N, k = sympy.symbols("N k", positive=True)
    weight = (1 - (1 + 1 / N) ** -k) ** 2
    yield Refuted(Identical(sympy.limit(weight.subs(k, N), N, sympy.oo), 0, "a moving row"))
    q = N / (N + 1)
    total = sum(c * r / (1 - r) for c, r in ((1, sympy.S.Half), (-2, q / 2), (1, q**2 / 2)))  # three geometric series
    yield Identical(sympy.limit(sympy.cancel(total), N, sympy.oo), 0, "a fixed row")


@erratum(
    name="(53)",
    labels=["eqn:l2norm:ineq"],
    rests_on=["rows-and-columns"],
    printed="The adjoint of T has the entries s_mn = t_nm.",
    corrected="Its entries are the conjugates of those.",
    effect="None: (53) uses only their moduli.",
    float64=True,
    broken={"a lost conjugate": "T.conj().T -> T.T"},
)
def erratum_adjoint(x: Bench) -> Evidence:
    r"""The adjoint lacks its conjugate.

    The adjoint is defined by $\langle Tu, v\rangle = \langle u, T^*v\rangle$. The transpose fails that even for
    $T = iI$, though it has the same norm.
    """
    T, (u, v) = random_matrix(x, 4), random_matrix(x, 4).entries[:2]
    yield Refuted(Equal(np.vdot(v, T.entries @ u), np.vdot(T.T.entries @ v, u), "the transpose"))
    yield Equal(np.vdot(v, T.entries @ u), np.vdot(T.conj().T.entries @ v, u), "the conjugate transpose")


@erratum(
    name="Proposition 5.8",
    labels=["lim:F:ep"],
    rests_on=["grunsky-matrix", "level-factorization"],
    printed="In the proof, D G D = C, and the difference of the F2_mn begins with 8πλ √(mn) (γ_ε^(m+n) − γ^(m+n)).",
    corrected="D G D = C N, and that first term has a factor δ_mn.",
    effect="None: C N does not depend on ε either, and the term tends to 0 with or without the factor.",
    broken={
        "N on the left": "letters.C @ N -> N @ letters.C",
        "a sign": "first * int(m == n) + -> first * int(m == n) -",
    },
)
def erratum_lost_factors(x: Bench) -> Evidence:
    r"""Two displays in the proof each lack a factor.

    With $D = \gamma^{\mathcal N}\mathcal N^{1/2}$, equation (14) gives $DGD = C\mathcal N$. The identity in the common
    factor is diagonal, so off the diagonal it adds nothing to $\mathbb F^{(2)}_{mn}$. An ellipse shows it.
    """
    letters = AnySize.new()
    DGD, N = letters.D @ letters.G @ letters.D, letters.sqrt_N @ letters.sqrt_N
    yield Refuted(Identical(DGD, letters.C, "D G D = C"))
    yield Identical(DGD, letters.C @ N, "D G D = C N")

    lam, (gamma, gamma_e) = sympy.Symbol("lambda", real=True), sympy.symbols("gamma gamma_epsilon", positive=True)
    a = EXPRESSIONS.array([0, sympy.Rational(1, 4), 0, 0])
    outer, shape = (Sections(EXPRESSIONS, a, radius, 2) for radius in (gamma_e, gamma))
    R_e, R = (resolvent(S.G.conj() @ S.G, lam) for S in (outer, shape))
    difference = outer.fpts(lam).second - shape.fpts(lam).second
    for m, n in ((1, 2), (2, 2)):
        factor, entry = 8 * sympy.pi * lam * sympy.sqrt(m * n), (m - 1, n - 1)
        first = factor * (gamma_e ** (m + n) - gamma ** (m + n))
        second = factor * (1 - 4 * lam**2) * (gamma_e ** (m + n) * R_e[entry] - gamma ** (m + n) * R[entry])
        if m != n:
            yield Refuted(Identical(difference[entry], first + second, "F2_12 as printed"))
        yield Identical(difference[entry], first * int(m == n) + second, f"F2_{m}{n} with δ_mn")
