"""The hypothesis that Lemma 4.3 leaves unsaid."""

from fractions import Fraction

from faberkit.claims import Bench, Evidence, Holds, Identical, Refuted, erratum
from faberkit.theory import (
    EXPRESSIONS,
    Sections,
    modified_gpts,
)

SECTION = "4.2"


@erratum(
    name="Lemma 4.3",
    labels=["lemma:tildeN2"],
    rests_on=["modified-closed-form-proof"],
    printed="The closed form of Ñ2 holds for any finite conductivity, with no condition on the boundary.",
    corrected="It holds wherever the factorizations do: for the boundaries of Theorem 4.2 or of Theorem 5.1.",
    effect="None: the lemma is used only there. This is an omission. We know of no Lipschitz domain on which it fails.",
    broken={"a thin ellipse for the slit": "ellipse(1) -> ellipse(Fraction(99, 100))"},
)
def erratum_unstated_regularity(x: Bench) -> Evidence:
    r"""The closed form of Ñ2 needs a condition on the boundary.

    Its proof takes Theorem 4.2, and inverts the common factor, which needs $\|G\| < 1$. The map $w + q/w$ has
    $G = \operatorname{diag}(q^n)$. The lemma holds for every $q < 1$. At $q = 1$ the map is still univalent, but the
    ellipse has closed to a slit: its tensors vanish, and $\mathbb N^{(1/2)}$ does not exist.
    """
    ring, lam, size = EXPRESSIONS, EXPRESSIONS(Fraction(13, 10)), 3

    def ellipse(q: Fraction | int) -> Sections:
        return Sections(ring, ring.array([0, q, *[0] * (2 * size)]), ring(1), size)

    F2 = ellipse(1).fpts(lam).second
    yield Refuted(Holds(ring.nonzero(F2.entries).any(), "the slit has a second tensor to invert"))
    thin = ellipse(Fraction(999, 1000))
    yield Identical(modified_gpts(*thin.fpts(lam), lam).second, 2 * ring.pi / lam * thin.N, "on a thin ellipse")
