"""The last sentences of Theorems 3.2 and 4.4, which omit one entry."""

from fractions import Fraction

from faberkit.claims import Case, Context, Equal, Evidence, Inclusion, Less, Refuted, enclosed, erratum
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import map_coefficients, modified_gpts
from proofs_checks.tools.enclosures import FACTORIZATION, certified, rigorously

TWIN = "w + 0.25 + 0.1/w + 0.075/w^2, gamma 2"


@erratum(
    name="Theorems 3.2, 4.4",
    labels=["thm:exact0", "conformalrecovery"],
    rank="misstatement",
    printed="Each a_m is uniquely determined by N2_12 and the N1_n1 for n ≤ m (Theorem 3.2), or by λ, Ñ2_12 and the "
    "Ñ1_n1 for n ≤ m (Theorem 4.4).",
    corrected="N2_11, or Ñ2_11, is needed too, since a_0 is a quotient by it.",
    effect="None: the formulas of both theorems are right, and use that entry.",
    cases=[Case("w + 1 + 0.1/w", "1.3"), Case("w + 1 + 0.1/w", "1/2")],
    digits=30,
    broken={"a twin that is none": "0.075 -> 0.07"},
)
def erratum_listed_data(x: Inclusion) -> Evidence:
    r"""The list of data that fix a_m lacks one entry.

    The maps with $(\gamma, a_0, a_1, a_2) = (1, 1, 0.1, 0)$ and $(2, 0.25, 0.1, 0.075)$ share every entry listed for
    $m = 2$, and differ in $a_2$.
    """
    twin = x.beside("w + 0.25 + 0.1/w + 0.075/w^2, gamma 2")
    ours, theirs = ([T2[0, 1], T1[0, 0], T1[1, 0]] for T1, T2 in (x.modified, twin.modified))
    yield Equal(ours, theirs, "the listed data agree")
    yield Refuted(Equal(x.a[2], twin.a[2], "the two maps have the same a_2", 1))
    for name, y in (("first", x), ("second", twin)):
        yield Equal(map_coefficients(y.modified, y.lam)[1][2], y.a[2], f"with Ñ2_11, a_2 of the {name}", 1)


@enclosed(
    ours=True,
    name="Theorems 3.2, 4.4",
    labels=["thm:exact0", "conformalrecovery"],
    rests_on=FACTORIZATION,
    broken={
        "a₂ off by 1e-20": "0.075/w^2 -> 0.07500000000000000001/w^2",
        "Ñ⁽²⁾₁₁ among the data": "T.second[0, 1] -> T.second[0, 0]",
        "the unmodified GPTs": "modified_gpts(N.first, N.second, ring(lam)) -> N",
    },
)
def enclosed_missing_datum(x: Context) -> Evidence:
    r"""The listed data do not determine a₂.

    The maps $w + 1 + 0.1/w$ with $\gamma = 1$, and $w + 0.25 + 0.1/w + 0.075/w^2$ with $\gamma = 2$, are univalent
    and differ in $a_2$. At $\lambda = 1/2$ and at $\lambda = 1.3$, with the GPTs cut at order 20, they share
    $\widetilde{\mathbb N}^{(2)}_{12}$, $\widetilde{\mathbb N}^{(1)}_{11}$ and $\widetilde{\mathbb N}^{(1)}_{21}$ to
    within $10^{-30}$. They differ in $\widetilde{\mathbb N}^{(2)}_{11}$, which the theorems' last sentences omit.
    """
    with rigorously(x, 90) as ring:
        maps = certified(x, "w + 1 + 0.1/w"), certified(x, "w + 0.25 + 0.1/w + 0.075/w^2, gamma 2")
        for lam in (Fraction(1, 2), Fraction(13, 10)):
            listed, omitted = [], []
            for psi in maps:
                N = psi.gpts(ring, lam, 20, 40)
                T = modified_gpts(N.first, N.second, ring(lam))
                listed.append(ring.array([T.second[0, 1], T.first[0, 0], T.first[1, 0]]))
                omitted.append(T.second[0, 0])
            difference = ring.largest(listed[0] - listed[1])
            yield Less(difference, Fraction(1, 10**30), f"the listed data differ, at λ = {lam}, by")
            yield Less(omitted[0], omitted[1], f"Ñ⁽²⁾₁₁ of each, at λ = {lam}")


def twins(x: Inclusion) -> Evidence:
    r"""The listed data do not fix a_m.

    The theorem ends by saying that $a_m$ is determined by $\lambda$, the $(1,2)$ entry of the second tensor, and the
    first $m$ entries in the first column of the first. But the maps with $(\gamma, a_0, a_1, a_2) = (1, 1, 0.1, 0)$
    and $(2, 0.25, 0.1, 0.075)$ share all of these for $m = 2$, and differ in $a_2$.
    """
    twin = x.beside(TWIN)
    ours, theirs = ([T2[0, 1], T1[0, 0], T1[1, 0]] for T1, T2 in (x.modified, twin.modified))
    yield Shown("the listed entries of the first map", ours)
    yield Shown("those of the second", theirs)
    yield Equal(ours, theirs, "the listed data agree")
    yield Refuted(Equal(x.a[2], twin.a[2], "the two maps have the same a_2", 1))


def first_entry(x: Inclusion) -> Evidence:
    r"""Add the (1,1) entry of the second tensor to the list.

    The formula for $a_0$ divides by it, and every $p_{mn}$ depends on $a_0$. With it, the formulas tell the two maps
    apart. They are right as printed.
    """
    both = (x, x.beside(TWIN))
    found = [map_coefficients(y.modified, y.lam)[1][2] for y in both]
    yield Shown("that entry, for each map", [y.modified.second[0, 0] for y in both])
    yield Shown("the recovered $a_2$ of each", found)
    yield Equal(found, [y.a[2] for y in both], "a_2", 1)


def add_listed_data(proof: Walkthrough, lam: str) -> None:
    case = Case("w + 1 + 0.1/w", lam)
    proof.gap(case=case, broken={"the same map twice": "x.beside(TWIN) -> x"})(twins)
    proof.repair(case=case, aside=True, broken={"another coefficient": "y.a[2] -> y.a[1]"})(first_entry)
