"""On a finite section, the equation (34) may have several roots, or none."""

from fractions import Fraction

from faberkit.claims import Case, Context, Equal, Evidence, Holds, Inclusion, Less, Note, Refuted, enclosed, remark
from faberkit.theory import Scheme, enclose_recovery
from proofs_checks.tools.enclosures import FACTORIZATION, certified, rigorously


@remark(
    name="(34)",
    labels=["lambda:GPTs"],
    printed="λ satisfies the implicit equation (34). The paper does not claim that it is the only root, and Section "
    "6.1 gives a first guess and an iteration.",
    note="On a finite section the equation may have several roots, or none. We take the one of least modulus that has "
    "the sign of N2_11 and lies below the first pole of the right side, and raise the order if there is none. "
    "This rule has held in every case tried, and has no proof.",
    formerly=["erratum-false-roots"],
    cases=[Case("starfish", "-4.5")],
    float64=True,
    broken={"the other root": "roots[0] -> roots[1]"},
)
def remark_false_roots(x: Inclusion) -> Evidence:
    r"""On a finite section, the equation for λ can have other roots, or none.

    At order 25 the starfish with $\lambda = -4.5$ has a second root near $-9.115$, with $\gamma^2 > 0$. At order 2,
    $w + 0.2/w^3$ with $\lambda = 1$ has no positive root.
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


@enclosed(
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

    Take $\Psi = w + 0.2/w^3$ and $\lambda = 1$. A quarter turn keeps the shape, so at order 2 only $N^{(1)}_{22}$ and
    the diagonal of $N^{(2)}$ are nonzero. With $h = |N^{(1)}_{22}/N^{(2)}_{22}|^2$ and $f_0 = \pi
    N^{(2)}_{22}/(N^{(2)}_{11})^2$, the equation reads $t(1 - 4ht^2) = f_0(1 - h)$. For $t > 0$ its left side is at
    most $1/\sqrt{27h}$, which is less than its right side. At order 3 there is a root, at 0.99935.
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
