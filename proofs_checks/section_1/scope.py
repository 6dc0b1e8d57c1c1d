"""What the introduction and the conclusion say that the paper covers."""

import faberkit
from faberkit.claims import Context, Evidence, Holds, Note, Refuted, remark

UNEVEN_L = "polygon 0,0 3,0 3,1 1,1 1,2 0,2"


@remark(
    name="Sections 1, 7",
    rests_on=["star-shaped", "gpt-factorization", "lipschitz-factorization"],
    printed="The introduction and the conclusion say that the factorizations hold for a smooth domain, or for a "
    "star-shaped domain with a Lipschitz boundary.",
    note="These summaries leave out two conditions that Section 5 states: the domain is star-shaped about a₀, and its "
    "boundary is piecewise smooth without cusps. We know of no Lipschitz domain on which the formulas fail.",
    formerly=["erratum-scope"],
    broken={"an even L": "(UNEVEN_L) -> ('l-shape')", "a point in one arm": "0.5i -> 1.5i"},
)
def remark_scope(x: Context) -> Evidence:
    r"""“Star-shaped” means star-shaped about a₀.

    An L with arms of lengths 3 and 2 is a Lipschitz domain, and is star-shaped about the middle of its elbow. But its
    $a_0$ lies in the long arm, so the copies $\Omega^\delta$ of the proof leave it. A convex polygon with infinitely
    many vertices is left out too, since it is not piecewise smooth.
    """
    about_a0 = faberkit.is_star_shaped(UNEVEN_L)
    yield Holds(bool(faberkit.is_star_shaped(UNEVEN_L, "0.5 + 0.5i")), "the L is star-shaped about its elbow")
    yield Refuted(Holds(bool(about_a0), "the L is star-shaped about a₀"))
    yield Note(f"a₀ = {float(about_a0.about.real):.4f} + {float(about_a0.about.imag):.4f}i")
    yield Holds(bool(faberkit.is_star_shaped("polygon 0,0 3,0 0.5,1.5")), "a triangle is star-shaped about a₀")
