"""The gap that Theorems 3.2 and 4.4 share: their last sentences omit one entry."""

from faberkit.claims import Case, Equal, Evidence, Inclusion, Refuted
from faberkit.explanations import Shown, Walkthrough
from faberkit.theory import (
    map_coefficients,
)

TWIN = "w + 0.25 + 0.1/w + 0.075/w^2, gamma 2"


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
    yield Refuted(Equal(x.a[2], twin.a[2], "so a_2 agrees", 1))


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
    proof.repair(case=case, broken={"another coefficient": "y.a[2] -> y.a[1]"})(first_entry)
