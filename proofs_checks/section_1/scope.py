"""What the introduction and the conclusion say that the paper covers."""

import faberkit
from faberkit.claims import Bench, Evidence, Holds, Note, Refuted, erratum

UNEVEN_L = "polygon 0,0 3,0 3,1 1,1 1,2 0,2"


@erratum(
    name="Sections 1, 7",
    rests_on=["star-shaped", "gpt-factorization", "lipschitz-factorization"],
    printed="The factorizations are proved for a smooth domain, or a star-shaped domain with a Lipschitz boundary.",
    corrected="They are proved for a smooth domain, or one that is star-shaped about a₀ and whose boundary is "
    "piecewise smooth without cusps.",
    effect="None on Theorem 5.1, which states both conditions. The formulas may well hold without them.",
    broken={"an even L": "(UNEVEN_L) -> ('l-shape')", "a point in one arm": "0.5i -> 1.5i"},
)
def erratum_scope(x: Bench) -> Evidence:
    r"""The summaries promise more than Theorem 5.1 states.

    An L with arms of lengths 3 and 2 is a Lipschitz domain, and is star-shaped about the middle of its elbow. But its
    $a_0$ lies in the long arm, so the copies $\Omega^\delta$ of the proof leave it. A convex polygon with infinitely
    many vertices is left out too, since it is not piecewise smooth.
    """
    about_a0 = faberkit.is_star_shaped(UNEVEN_L)
    yield Holds(bool(faberkit.is_star_shaped(UNEVEN_L, "0.5 + 0.5i")), "it is star-shaped")
    yield Refuted(Holds(bool(about_a0), "so Theorem 5.1 covers it"))
    yield Note(f"a₀ = {float(about_a0.about.real):.4f} + {float(about_a0.about.imag):.4f}i")
    yield Holds(bool(faberkit.is_star_shaped("polygon 0,0 3,0 0.5,1.5")), "it does cover a triangle")
