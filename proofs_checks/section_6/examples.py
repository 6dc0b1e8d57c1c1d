"""The sixteen recovered values of λ, and what the paper sees in its figures."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from faberkit.claims import AtMost, Equal, Evidence, Inclusion, Less, Note, Refuted, Series, erratum, verified
from faberkit.theory import Array, Scheme
from proofs_checks.tools.examples import (
    CAP,
    HALF_UNIT,
    KITE,
    PERTURBED_ELLIPSE,
    STARFISH,
    Reconstruction,
    distances,
    hausdorff,
    reconstructions,
    spacing,
)

_SCHEME = ["finite-sections", "fixed-point-iteration", "truncated-map", "example-contrasts"]
_FIRST_GUESS = {"the first guess for λ": "found[order].lam -> found[order].iterates[0]"}
_POINTS = 2048
RECOVERED = 0.9  # our reading of “the corner is recovered”: this share of its height


def _as_printed(order: int, ours: object, printed: str) -> Equal:
    return Equal(ours, Fraction(printed), f"λ at order {order} is {printed}", 1, {"four decimals": HALF_UNIT})


def _boundary(x: Inclusion) -> Array:
    return x.once((x.shape, "boundary"), lambda: x.curve.points(_POINTS)[0])


def _corners(x: Inclusion) -> Array:
    return np.array([corner.z for corner in x.curve.corners]) * float(x.frame.scale) + x.frame.centre(x.ar)


def _improves(x: Inclusion, found: Mapping[int, Reconstruction]) -> Evidence:
    true, curves = _boundary(x), [each.boundary for each in found.values()]
    gaps, misses = [hausdorff(true, z) for z in curves], [abs(each.lam - x.lam) for each in found.values()]
    yield Less(misses[1:], misses[:-1], "the error in λ falls with the order")
    yield Less(gaps[1:], gaps[:-1], "so does the distance to the boundary", 1, {"sampling": spacing(true, *curves)})
    yield Series("distance to the true boundary", list(found), gaps, "order")
    yield Note("we find " + ", ".join(f"{each.lam.real:.7f} at order {order}" for order, each in found.items()))


@verified(
    name="Example 1",
    labels=["Ex1"],
    rests_on=[*_SCHEME, "smooth-examples"],
    cases=[KITE.case],
    own_cases=True,
    float64=True,
    broken=_FIRST_GUESS | {"another contrast": "reconstructions(x, -> reconstructions(x.beside(lam='1.001'),"},
)
def kite_example(x: Inclusion) -> Evidence:
    r"""The kite gives λ ≈ 1.0751, 1.0246 and 1.0036 at the orders 2, 3 and 5.

    The errors in $\lambda$ and in the shape fall as the order rises to 10. The value printed there is an erratum.
    """
    found = reconstructions(x, KITE)
    for order in (2, 3, 5):
        yield _as_printed(order, found[order].lam, KITE.printed[order])
    yield from _improves(x, found)


@verified(
    name="Example 2",
    labels=["Ex2"],
    rests_on=[*_SCHEME, "smooth-examples"],
    cases=[STARFISH.case],
    own_cases=True,
    float64=True,
    broken=_FIRST_GUESS
    | {
        "convex for concave": ".imag < 0 -> .imag > 0",
        "the kite twice": "(x.beside(KITE.shape), x) -> (x, x.beside(KITE.shape))",
    },
)
def starfish_example(x: Inclusion) -> Evidence:
    r"""The starfish gives λ ≈ −5.0240, −4.7352, −4.6327 and −4.5458 at the orders 2, 5, 10 and 25.

    Its $a_m/\gamma^{m+1}$ fall more slowly than the kite's, and at every order the largest error in the shape is on a
    concave part.
    """
    found = reconstructions(x, STARFISH)
    for order, printed in STARFISH.printed.items():
        yield _as_printed(order, found[order].lam, printed)
    yield from _improves(x, found)

    faster, slower = (np.abs(y.beside(order=25).psi.unit[9::10]) for y in (x.beside(KITE.shape), x))
    yield Less(faster, slower, "|a_m|/γ^(m+1) exceeds the kite's at m = 9, 19, …, 49")
    z, true = x.curve.sample(x.ar, _POINTS), _boundary(x)
    concave = (z.second / z.first).imag < 0
    misses = np.array([distances(true, each.boundary) for each in found.values()])
    error = {"sampling": spacing(true, *(each.boundary for each in found.values()))}
    yield Less(misses[:, ~concave].max(1), misses[:, concave].max(1), "the concave parts are hardest", 1, error)


@verified(
    name="Example 3",
    labels=["Ex3"],
    rests_on=[*_SCHEME, "cap-boundary"],
    cases=[CAP.case],
    own_cases=True,
    float64=True,
    digits=8,
    broken=_FIRST_GUESS | {"the convex corner": "np.argmax(angles) -> np.argmin(angles)"},
)
def cap_example(x: Inclusion) -> Evidence:
    r"""The cap gives λ ≈ −1.5095, −1.5062 and −1.5039 at the orders 5, 10 and 20.

    The value printed at order 2 is an erratum. At every order the re-entrant corner is missed by more than the others.
    """
    found = reconstructions(x, CAP)
    for order in (5, 10, 20):
        yield _as_printed(order, found[order].lam, CAP.printed[order])
    yield from _improves(x, found)

    angles = [corner.angle for corner in x.curve.corners]
    misses, k = np.array([distances(_corners(x), each.boundary) for each in found.values()]), np.argmax(angles)
    error = {"sampling": spacing(*(each.boundary for each in found.values()))}
    yield Less(np.delete(misses, k, 1).max(1), misses[:, k], "the re-entrant corner is hardest", 1, error)


@verified(
    name="Example 4",
    labels=["Ex4"],
    rests_on=[*_SCHEME, "perturbed-ellipse-boundary"],
    cases=[PERTURBED_ELLIPSE.case],
    own_cases=True,
    float64=True,
    digits=8,
    broken=_FIRST_GUESS | {"the corner at order 15": "heights[-1] -> heights[-2]"},
)
def perturbed_ellipse_example(x: Inclusion) -> Evidence:
    r"""The perturbed ellipse gives λ ≈ 1.0028, 1.0019, 1.0012 and 1.0003 at the orders 2, 10, 15 and 25.

    The tiny corner grows with the order. We read “recovered” as nine tenths of its height above the ellipse: order 25
    reaches that, and the lower orders do not.
    """
    found = reconstructions(x, PERTURBED_ELLIPSE)
    for order, printed in PERTURBED_ELLIPSE.printed.items():
        yield _as_printed(order, found[order].lam, printed)
    yield from _improves(x, found)

    tip = _corners(x).real.max()
    heights = [(each.boundary[0].real - 1) / (tip - 1) for each in found.values()]
    yield Less(heights, [*heights[1:], 1], "the corner grows towards its true height")
    yield Less(RECOVERED, heights[-1], "order 25 recovers it")
    yield Less(heights[:3], RECOVERED, "the lower orders smooth it")
    yield Series("height of the corner that is missed", list(found), 1 - np.array(heights), "order")


@erratum(
    name="Figures 3, 5",
    labels=["Ex1", "Ex3"],
    rank="misprint",
    printed="The recovered λ is ≈ 1.0000 for the kite at order 10, and ≈ −1.5107 for the cap at order 2.",
    corrected="Rounded to four decimals, they are 1.0001 and −1.5108.",
    effect="None. Each is one unit in the last place, and the other fourteen values are right as printed.",
    cases=[KITE.case],
    float64=True,
    digits=8,
    broken={"a value that is right": "(KITE, 10, -> (KITE, 5,", "the printed value": "'-1.5108' -> '-1.5107'"},
)
def erratum_last_digits(x: Inclusion) -> Evidence:
    r"""Two of the sixteen values of λ are off in their last place.

    The scheme gives $1.0001113$ for the kite at order 10 (Figure 3d), and $-1.5107993$ for the cap at order 2
    (Figure 5a). The second looks cut off where the others are rounded.
    """
    for example, order, corrected in ((KITE, 10, "1.0001"), (CAP, 2, "-1.5108")):
        y, printed = x.beside(example.shape, example.lam, order), example.printed[order]
        lam = Reconstruction(Scheme(y.fpts)).lam
        yield Refuted(AtMost(abs(lam - float(printed)), HALF_UNIT, f"the {example.shape}'s λ rounds to {printed}", 1))
        yield _as_printed(order, lam, corrected)
