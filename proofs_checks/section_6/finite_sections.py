"""The equation for λ as a fixed point, and on finite sections."""

from fractions import Fraction

from faberkit.claims import Case, Equal, Evidence, Inclusion, Less, Refuted, erratum, verified
from faberkit.theory import Scalar, Scheme, constraint, map_coefficients, modified_gpts
from proofs_checks.tools.hypotheses import SMOOTH


@verified(
    name="(64)",
    labels=["lambda_eqn"],
    rests_on=["lambda-constraint", "modified-gpts-at-extremes"],
    hypotheses=[SMOOTH],
    float64=True,
    broken={"t for t²": "t ** 2 -> t", "a lost conjugate": "H.conj() -> H", "a factor": "4 * t -> 2 * t"},
)
def fixed_point_form(x: Inclusion) -> Evidence:
    r"""λ is a fixed point of a function that the data alone define.

    Put $\mathbb M(t) = (I - \overline{\mathbb N^{(1/2)}}\,\mathbb N^{(1/2)})(I - 4t^2\overline{\mathbb
    N^{(1/2)}}\,\mathbb N^{(1/2)})^{-1}$, and let $f(t)$ be the right side of (34) for $\mathbb M(t)\,\mathbb N^{(2)}$.
    Then $f(\lambda) = \lambda$, and $f(1/2)$ is the first guess $\lambda_0$ of Step 1. The products are taken in the
    Faber basis, which does not change $f$.
    """
    X, F2 = x.H.conj() @ x.H, x.boundary_sections.second

    def f(t: Scalar) -> Scalar:
        M = (X.I - X) @ (X.I - 4 * t**2 * X).inv()
        return constraint(M @ F2)

    yield Equal(f(x.lam), x.lam, "f(λ) = λ")


@erratum(
    name="(64)",
    labels=["lambda_eqn"],
    rank="misprint",
    printed="f(t) is defined with a variable t in (−1/2, 1/2).",
    corrected="The range is |t| ≥ 1/2, where λ lies.",
    effect="None: it is a slip of the pen, and the paper's own examples use the right range.",
    cases=[Case("disk", "1")],
    digits=30,
    broken={"the printed range": "Less(half, size -> Less(size, half"},
)
def erratum_range_of_t(x: Inclusion) -> Evidence:
    r"""The range of t is the complement of the one meant.

    For a disk with $\lambda = 1$, $\mathbb N^{(1/2)} = 0$ and $f$ is the constant 1. Its only fixed point lies outside
    $(-1/2, 1/2)$, as $\lambda$ does for every positive conductivity.
    """
    equation, half = Scheme(x.gpts), x.ar(Fraction(1, 2))
    inside = [equation.f(Fraction(k, 10)) for k in range(-4, 5)]
    yield Equal(inside, x.lam, "f is constant on the printed range")
    size = x.ar.abs(equation.find_lambda())
    yield Refuted(Less(size, half, "the fixed point of f lies in (−1/2, 1/2)"))
    yield Less(half, size, "it has |t| > 1/2")


@verified(
    name="(65)",
    labels=["ordGPTs"],
    rests_on=["fixed-point-form", "inversion-formulas", "remark-false-roots"],
    hypotheses=[SMOOTH],
    float64=True,
    broken={
        "a fixed order": "x.boundary_sections -> x.fpts.section(4)",
        "the first guess": "equation.find_lambda() -> equation.start",
    },
)
def finite_sections(x: Inclusion) -> Evidence:
    r"""The answer from the leading Ord × Ord blocks tends to the true one.

    Cut $\mathbb N^{(1)}$ and $\mathbb N^{(2)}$ at the order Ord, solve $t = f(t)$, and put that root in (35). The
    results tend to $\lambda$, $\gamma$ and $a_m$. Here $\lambda$ is found, where Theorem 4.4 is given it.
    """
    equation = Scheme(x.boundary_sections)
    lam = equation.find_lambda()
    order = min(x.order, equation.order)
    T = modified_gpts(*x.boundary_sections, lam).section(order).in_basis(x.leading.P.section(order).inv())
    gamma_squared, a = map_coefficients(T, lam)
    yield Equal(lam, x.lam, "λ")
    yield Equal(gamma_squared, x.gamma**2, "γ²")
    yield Equal(a, x.a, "a_m", x.as_map)
