"""On a finite section, the equation (34) may have several roots, or none."""

from fractions import Fraction
from typing import Any

from faberkit.claims import (
    AtMost,
    Case,
    Context,
    Equal,
    Evidence,
    Holds,
    Inclusion,
    Less,
    Note,
    Refuted,
    enclosed,
    remark,
    sampled,
)
from faberkit.theory import Scheme, enclose_recovery
from proofs_checks.tools.enclosures import FACTORIZATION, certified, rigorously
from proofs_checks.tools.hypotheses import MAPS, SOLVER

CROWDED = "w - 0.00405/w^4 - 0.1523/w^5 - 0.024/w^6 - 0.04/w^11"  # at order 3, false roots crowd below the first pole
_ROUNDING = 1e-9  # of a root in float64, which at a perfect conductor may fall just short of 1/2


def least_root(roots: list[float], pole: float, sign: float) -> Any:
    """Our rule. It gives None if no root of this sign lies below the first pole, or the least is no contrast."""
    least = next((root for root in roots if root * sign > 0 and abs(root) < pole), None)
    return least if least and abs(least) > 0.5 - _ROUNDING else None


@remark(
    name="(34)",
    labels=["lambda:GPTs"],
    printed="λ satisfies the implicit equation (34). The paper does not claim that it is the only root, and Section "
    "6.1 gives a first guess and an iteration.",
    note="On a finite section the equation may have several roots, or none. We take the one of least modulus that has "
    "the sign of N2_11 and lies below the first pole of the right side, and raise the order if there is none or it "
    "is below 1/2. A hunt finds no case in which another root is then nearer to λ, but this has no proof. `recover` "
    "makes one exception, for a root that fits Lemma 4.3 ten times better, and at a low order that can be false.",
    formerly=["erratum-false-roots"],
    cases=[Case("starfish", "-4.5")],
    float64=True,
    broken={"the other root": "roots[0] -> roots[1]"},
)
def remark_false_roots(x: Inclusion) -> Evidence:
    r"""On a finite section, the equation for λ can have other roots, or none.

    At order 25 the starfish with $\lambda = -4.5$ has a second root near $-9.115$, with $\gamma^2 > 0$. At order 2,
    $w + 0.2/w^3$ with $\lambda = 1$ has no positive root, and $w + 0.3/w^3$ with $\lambda = 1/2$ has the false
    root 0.462 below the true one. At order 3, $w - 0.00405/w^4 - 0.1523/w^5 - 0.024/w^6 -
    0.04/w^{11}$ with $\lambda = 5$ has the least root 5.30, and one at 11.18 that fits Lemma 4.3 better by chance.
    """
    equation = Scheme(x.beside(order=25).fpts)
    roots = [root for root in equation.roots() if root < 0]
    yield Refuted(Holds(len(roots) == 1, "the starfish's root with γ² > 0 is unique"))
    yield Note("its first roots are " + " and ".join(f"{root:.5f}" for root in roots[:2]))
    yield Less(abs(roots[0] - x.lam), abs(roots[1] - x.lam) / 10, "the least root is ten times nearer to λ")
    yield Less(abs(roots[0]), equation.pole, "and lies below the first pole")

    square = Scheme(x.beside("w + 0.2/w^3", 1).fpts)
    second, third = ([root for root in square.section(n).roots() if root > 0] for n in (2, 3))
    yield Refuted(Holds(bool(second), "w + 0.2/w³ has a positive root at order 2"))
    yield Holds(bool(third), "it has one at order 3")

    below, exact = (root for root in Scheme(x.beside("w + 0.3/w^3", "1/2", order=2).fpts).roots() if root > 0)
    yield Refuted(Less(abs(below - 0.5), abs(exact - 0.5), "for w + 0.3/w³ the least root is the nearer to λ = 1/2"))

    crowded = Scheme(x.beside(CROWDED, 5, order=3).fpts)
    least, taken = least_root(crowded.roots(), crowded.pole, 1), crowded.find_lambda()
    yield Refuted(Less(abs(taken - 5), abs(least - 5), "the root that fits Lemma 4.3 best is the nearer to λ"))


@sampled(
    rests_on=["lambda-constraint", "gpt-contrast-bound"],
    hypotheses=[SOLVER],
    cases=[Case("w + 0.12/w^4 + 0.01i/w", "2"), *MAPS],
    ours=True,
    float64=True,
    order=6,
    broken={"the largest root": "least_root(roots, section.pole, lam) -> max(roots, key=abs, default=None)"},
)
def least_root_is_nearest(x: Inclusion) -> Evidence:
    r"""Our rule takes the root of (34) that is nearest to λ.

    Take the root of least modulus that has the sign of $\mathbb N^{(2)}_{11}$ and lies below the first pole, if there
    is one and its modulus is at least $1/2$. No other root with $\gamma^2 > 0$ is nearer to $\lambda$, at the
    orders 2 to 6. If their distances from $\lambda$ are $d$ and $d'$, then $d/(d + d') \le 1/2$.
    """
    equation, lam = Scheme(x.fpts), float(x.contrast)
    for order in range(2, x.order + 1):
        section = equation.section(order)
        roots = section.roots()
        taken = least_root(roots, section.pole, lam)
        others = [abs(root - lam) for root in roots if root != taken]
        share = abs(taken - lam) / (abs(taken - lam) + min(others)) if taken and others else 0
        yield AtMost(share, Fraction(1, 2), f"at order {order}", 1)


@enclosed(
    ours=True,
    name="(34)",
    labels=["lambda:GPTs", "lambda_eqn"],
    rests_on=FACTORIZATION,
    broken={
        "a milder shape, which has a root": "0.2/w^3 -> 0.1/w^3",
        "a shape without the symmetry": "0.2/w^3 -> 0.2/w^3 + 0.01/w",
        "the root at order 3 taken for exact": "0.99935 -> 1",
    },
)
def enclosed_missing_root(x: Context) -> Evidence:
    r"""The equation for λ may have no positive root.

    Take $\Psi = w + 0.2/w^3$ and $\lambda = 1$. A quarter turn keeps the shape, so at order 2 only $\mathbb
    N^{(1)}_{22}$ and the diagonal of $\mathbb N^{(2)}$ are nonzero. With $h = |\mathbb N^{(1)}_{22}/\mathbb
    N^{(2)}_{22}|^2$ and $f_0 = \pi N^{(2)}_{22}/(\mathbb N^{(2)}_{11})^2$, the equation reads $t(1 - 4ht^2) = f_0(1 -
    h)$. For $t > 0$ its left side is at most $1/\sqrt{27h}$, which is less than its right side. At order 3 there is a
    root, at 0.99935.
    """
    with rigorously(x, 40) as ring:
        N = certified(x, "w + 0.2/w^3").gpts(ring, Fraction(1), 3, 40)
        N1, N2 = N.section(2)
        others = N1[0, 0], N1[0, 1], N1[1, 0], N2[0, 1], N2[1, 0]
        yield Equal(others, 0, "the other entries are 0", 1)
        h, f0 = ring(abs(N1[1, 1] / N2[1, 1])) ** 2, ring.pi * N2[1, 1] / N2[0, 0] ** 2
        yield Less(1 / ring.sqrt(27 * h), f0 * (1 - h), "the left side's maximum, and the right side")
        root = enclose_recovery(N, ring(1))[0]
        yield Less(
            ring(abs(root - ring(Fraction("0.99935")))),
            Fraction("5e-6"),
            "the root at order 3 differs from that value by",
        )
