"""Lemma 5.4."""

from faberkit.claims import Case, Evidence, Inclusion
from faberkit.explanations import Shown, Walkthrough
from proofs_checks.s5_1_monotonicity_errata import BUMPED_DISK
from proofs_checks.tools.combinations import combinations
from proofs_checks.tools.hypotheses import FINITE
from proofs_checks.tools.lipschitz import TRIANGLE
from proofs_checks.tools.nested import EPSILONS, level, series_error
from proofs_checks.walkthroughs.common import first_combination

OWN = "erratum-own-polynomials"
BUMPED, DISK = Case(BUMPED_DISK, "1"), "w, gamma 0.4995"

proof = Walkthrough(
    "Lemma 5.4",
    ["monotone-combinations"],
    r"""Complex numbers have no order, so a single entry of the FPTs cannot be trapped between bounds. These eight real
    combinations can, and together they determine the entry, as the values of a quadratic form determine its
    matrix.""",
    TRIANGLE,
    [FINITE],
    float64=True,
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
    case=BUMPED, borrows={OWN: ["the origin lies inside", "and so does the disk", "each with its own polynomials"]}
)
def own_polynomials(x: Inclusion) -> Evidence:
    r"""The polynomial changes with the domain.

    By Definition 2, the FPTs of a domain use that domain's Faber polynomials. So the printed lemma compares two
    different $h$, of which Lemma 5.3 says nothing. This disk with a bump holds the disk $|z| < 0.4995$, and yet it has
    the smaller combination.
    """
    values = [combinations(y.fpts)[2][1, 0] for y in (x.beside(DISK), x)]
    yield Shown(r"$\mathbb A^{(+2)}_{21}$ of the inner disk, and of the larger domain", values)


@proof.repair(case=BUMPED, borrows={OWN: ["both with those of the larger"]})
def same_polynomials(x: Inclusion) -> Evidence:
    r"""Use one set of polynomials on both domains.

    Then step 2 is the whole proof. Theorem 5.1 can do with this: its outer domains share the polynomials of $\Omega$,
    and those of its inner ones tend to them.
    """
    values = [combinations(y.gpts.in_basis(x.leading.P))[2][1, 0] for y in (x.beside(DISK), x)]
    yield Shown("the same two, both with the polynomials of the larger", values)
