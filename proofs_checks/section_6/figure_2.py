"""Whether the two examples with corners meet the hypothesis of Theorem 5.2."""

from typing import Any

import faberkit
from faberkit.claims import Equal, Evidence, Holds, Inclusion, Less, Note, Refuted, erratum, sampled
from proofs_checks.tools.examples import CAP, PERTURBED_ELLIPSE


def _star_test(x: Inclusion, shape: Any, about: str | None = None) -> Any:
    return x.once(("star-shaped", shape, about), lambda: faberkit.is_star_shaped(shape, about))


@sampled(
    name="Figure 2",
    labels=["Ex4"],
    rests_on=["perturbed-ellipse-boundary"],
    cases=[PERTURBED_ELLIPSE.case],
    own_cases=True,
    float64=True,
    digits=8,
    broken={"another centre": "x.shape) -> x.shape, '1.5i')"},
)
def perturbed_ellipse_is_star_shaped(x: Inclusion) -> Evidence:
    r"""The perturbed ellipse is star-shaped about its a₀.

    $(z - a_0)\cdot\nu$ is positive all along the boundary, so Theorem 5.2 covers Example 4.
    """
    test = _star_test(x, x.shape)
    yield Less(0, test.margin, "the least (z − a_0)·ν", 1, {"search": test.error})
    yield Note(f"a_0 = {float(test.about.real):.7f}")


@erratum(
    name="Figures 1, 2",
    labels=["Ex3"],
    rank="misstatement",
    printed="The cap is star-shaped with respect to a_0 (Figure 1), and so meets the condition of Theorem 5.2 (Section "
    "6.2 and Figure 2).",
    corrected="It is star-shaped about some lower points, such as −0.2 − 0.2i, but not about a_0.",
    effect="Theorem 5.2, as stated, does not cover the cap. Its conclusion does hold there, to the digits that we can "
    "check, and our argument on the open question of Section 7 would remove the hypothesis altogether.",
    rests_on=["cap-boundary"],
    cases=[CAP.case],
    float64=True,
    digits=8,
    broken={
        "a centre above the axis": "-0.2 - 0.2i -> -0.2 + 0.2i",
        "the mirror image of a_0": "x.a[0] -> x.a[0].conjugate()",
    },
)
def erratum_cap_not_star_shaped(x: Inclusion) -> Evidence:
    r"""The cap just misses being star-shaped about a₀.

    Its small arc leaves the re-entrant corner $-\sqrt2\pi/4$ along the real axis, with the cap below. So a centre must
    have $\operatorname{Im} s_0 \le 0$, while $a_0 = -0.174032 + 0.039555i$. The point $-1.125 - 0.0003i$ lies inside,
    and its image in $\Omega^\delta$ for $\delta = 0.01$ lies outside.
    """
    a0, test = x.a[0], _star_test(x, x.shape)
    yield Refuted(Less(0, test.margin, "(z − a_0)·ν > 0 all along the boundary", 1, {"search": test.error}))
    yield Equal(test.margin, -a0.imag, "its least value is −Im a_0, at the corner", 1, {"search": test.error})

    # Left of the corner, the cap is a quarter of this disk.
    corner, point = -(2**0.5) * x.pi.real / 4, -1.125 - 0.0003j
    centre, image = corner - 0.5j, a0 + 0.99 * (point - a0)
    yield Less([point.real, image.real], corner, "the point and its image lie left of the corner")
    yield Less(abs(point - centre), 0.5, "the point lies inside")
    yield Refuted(Less(abs(image - centre), 0.5, "the point's image lies inside"))
    yield Holds(_star_test(x, x.shape, "-0.2 - 0.2i"), "the cap is star-shaped about a lower point")
