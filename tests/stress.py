"""Seeded hostile cases for the count of digits: the digits reported must never exceed the true ones.

Most shapes come with their exterior map, exactly or to first order, and the truth is written out here from that. Where
it is not known to enough digits, the truth is a solve by the boundary route that asks for four more.
"""

import math
import random
import warnings
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from measures import agreement
from mpmath import mp

import faberkit

WORKING = 70  # digits of the known answers
LAMBDAS = ["0.5000001", "-0.501", "0.7", "1", "-1.5", "30", "-1e4"]


class Shape(NamedTuple):
    """`text` is a formula in t or in w, a list of vertices, or a tuple of pieces."""

    text: Any
    digits: int  # to ask for
    gamma: Any = None
    a: Any = None  # a₀, …, a₃
    map_digits: float = 0  # of γ and a
    disk_digits: float = 0  # of the tensors at any λ, when G is neglected beyond its first order
    area: Any = None  # Σ k|a_k|², which gives N⁽²⁾₁₁ its second order


def between(rng, low, high):
    """Log-uniform, as a short decimal."""
    return f"{10 ** rng.uniform(math.log10(low), math.log10(high)):.2g}"


def faint(rng, digits, above):
    """A size from a tenth of the last digit asked for, up to so many digits above it."""
    return between(rng, 10.0 ** -(digits + 1), 10.0 ** min(above - digits, -3))


def radial(rng, size, profile):
    """1 + size·profile, to first order, written in one of several ways."""
    forms = ["(1 + {}*{})", "(1 + {}*{})", "exp({}*{})", "sqrt(1 + 2*{}*{})", "1/(1 - {}*{})"]
    return rng.choice(forms).format(size, profile) + "*exp(i*t)"


def near_disk(text, digits, size, mode, weight):
    """r = 1 + size·b(t), where `mode(k)` is the mean of b·exp(ikt). The second order is below weight·size²."""
    size = mp.mpf(size)
    known = -float(mp.log10(weight * size**2))
    return Shape(text, digits, 1 + size * mode(0).real, [2 * size * mode(k + 1) for k in range(4)], known, known)


def bump(rng):
    digits, sharpness, centre = rng.choice([6, 8, 10, 12, 16, 22]), between(rng, 30, 1e9), f"{rng.uniform(0, 6.28):.3f}"
    size, K = faint(rng, digits, digits / 2 - 1), mp.mpf(sharpness)
    if (1e3 if digits > 12 else 2e4) < K < 5e6:  # these take thousands of nodes, and seconds each
        return bump(rng)
    text = radial(rng, size, f"exp(-{sharpness}*(1 - cos(t - {centre})))")
    return near_disk(text, digits, size, lambda k: mp.besseli(k, K) * mp.exp(1j * k * mp.mpf(centre) - K), 10)


def ripple(rng):
    digits, phase = rng.choice([6, 9, 12, 16, 24]), f"{rng.uniform(0, 6.28):.2f}"
    k = rng.choice([rng.randint(9, 40), rng.randint(9, 64), 2 ** rng.randint(4, 6), rng.choice([400, 4096, 10**6])])
    digits = max(digits, 16) if k > 400 else digits  # or its slope would keep every grid from settling, slowly
    size = faint(rng, digits, digits / 2 + 1 if k < 100 else 2)
    return near_disk(radial(rng, size, f"cos({k}t + {phase})"), digits, size, lambda k: mp.mpf(0), 10 * k)


def bump_on_a_piece(rng):
    digits, width, centre = rng.choice([4, 6, 8]), between(rng, 1e-4, 0.03), f"{rng.uniform(0.5, 2.5):.4f}"
    size, s = faint(rng, digits, digits / 2 - 1), mp.mpf(width)
    pieces = radial(rng, size, f"exp(-((t - {centre})/{width})^2)") + ", 0 <= t <= 3", "exp(i*t), 3 <= t <= 2pi"

    def mode(k):
        return s / (2 * mp.sqrt(mp.pi)) * mp.exp(1j * k * mp.mpf(centre) - (k * s / 2) ** 2)

    return near_disk(pieces, digits, size, mode, 10)


def bump_on_a_side(rng):
    digits, width = rng.choice([3, 4, 5]), between(rng, 5e-4, 0.02)
    size = between(rng, 10.0**-digits, 3 * float(width)) if 3 * float(width) > 10.0**-digits else width
    profile = f"exp(-((t - {rng.uniform(0.25, 0.75):.4f})/{width})^2)*cos({rng.choice([0, 0, 3])}*t/{width})"
    side = f"t {rng.choice('+-')} {size}i*{profile}, 0 <= t <= 1"
    return Shape((side, "1 + (-0.6 + 0.8i)*t, 0 <= t <= 1", "(0.4 + 0.8i)*t, 1 <= t <= 0"), digits)


def as_map_or_curve(rng, formula):
    """As a curve, it runs at a speed that is not the map's."""
    return formula if rng.random() < 0.6 else formula.replace("w", f"exp(i*(t + {rng.uniform(0, 0.3):.2f}*sin(t)))")


def pole(rng):
    digits, angle = rng.choice([5, 8, 10, 12]), f"{rng.uniform(0, 6.28):.2f}"
    distance = between(rng, 0.1, 0.4) if rng.random() < 0.5 else between(rng, 1e-9, 1e-4)
    d = mp.mpf(distance)
    slope = between(rng, 10.0 ** -(digits / 2 + 1), 0.1 if d > 0.01 else 0.01)  # |Ψ′ − 1| at the most
    c, p = mp.mpf(slope) * d**2, (1 - d) * mp.expj(mp.mpf(angle))
    text = as_map_or_curve(rng, f"w + {slope}*{distance}^2/(w - (1 - {distance})*exp({angle}i))")
    area = (c / (1 - abs(p) ** 2)) ** 2
    third = -float(mp.log10(10 * area * mp.mpf(slope)))
    return Shape(text, digits, 1, [0, c, c * p, c * p**2], WORKING - 5, third, area)


def late_coefficient(rng):
    digits, k = rng.choice([6, 9, 12, 16]), rng.randint(8, 55)
    first, size = f"{rng.choice([0, 0.05, 0.3])}", between(rng, 10.0 ** -(digits / 2 + 2), 10.0 ** -(digits / 4 + 2))
    text = as_map_or_curve(rng, f"w + {first}i/w + {size}/w^{k}")
    return Shape(text, digits, 1, [0, 1j * mp.mpf(first), 0, 0], WORKING - 5)


def almost_cusped(rng):
    k, share = rng.randint(1, 3), f"{rng.uniform(0.7, 0.96):.2f}"
    a = [mp.mpf(share) / k if j == k else 0 for j in range(4)]
    return Shape(as_map_or_curve(rng, f"w + {share}/{k}/w^{k}"), rng.choice([2, 4, 7]), 1, a, WORKING - 5)


def gap(rng):
    """Now and then, one too narrow for any grid."""
    return between(rng, 1e-9, 1e-5) if rng.random() < 0.04 else between(rng, 0.02, 0.1)


def neck(rng):
    half = gap(rng)
    a = [0, mp.mpf("0.8") - mp.mpf(half), 0, mp.mpf("-0.2")]
    return Shape(as_map_or_curve(rng, f"w + (0.8 - {half})/w - 0.2/w^3"), rng.choice([2, 3, 5]), 1, a, WORKING - 5)


def horseshoe(rng):
    text = f"exp({rng.uniform(0.25, 0.5):.2f}*cos(t) + (pi - 3*{gap(rng)})*i*sin(t))"
    return Shape(text, rng.choice([2, 3, 4]))


def hexagon(rng, digits, first):
    """Ψ′ = Π (1 − w_k²/w²)^β_k with Σ β_k = 1, by Schwarz and Christoffel. The boundary turns by πβ_k at ±w_k."""
    first = mp.mpf(first)
    second = (1 - first) * mp.mpf(f"{rng.uniform(0.42, 0.58):.2f}")
    turns, start = [first, second, 1 - first - second], rng.uniform(0, 3)
    near = rng.uniform(0.1, 0.3) if first < -0.1 else rng.uniform(0.8, 1.2)  # a wide hollow would meet its mirror image
    angles = [mp.mpf(f"{start + step:.2f}") for step in (0, near, math.pi - near * rng.uniform(0.8, 1.2))]
    squares = [mp.expj(2 * angle) for angle in angles]

    def half_side(k, reach):
        def speed(u):  # the power of u takes away the singularity at the corner
            x = reach * u ** (1 / (1 + turns[k]))
            others = (abs(2 * mp.sin(x + angles[k] - angles[j])) ** turns[j] for j in range(3) if j != k)
            return (2 * mp.sinc(x)) ** turns[k] * mp.fprod(others)

        with mp.workdps(digits + 12):
            return mp.quad(speed, [0, 1]) * abs(reach) ** (1 + turns[k]) / (1 + turns[k])

    sides = []
    for k, end in enumerate([*angles[1:], angles[0] + mp.pi]):
        reach = (end - angles[k]) / 2
        w = mp.expj(angles[k] + reach)
        direction = mp.sign(1j * w * mp.fprod((1 - s / w**2) ** turn for s, turn in zip(squares, turns, strict=True)))
        sides.append(direction * (half_side(k, reach) + half_side((k + 1) % 3, -reach)))
    z = [sum(sides[:k]) - sum(sides) / 2 for k in range(3)]
    vertices = [f"{mp.nstr(x.real, 45)} + ({mp.nstr(x.imag, 45)})*i" for x in z + [-x for x in z]]
    one, two = (sum(turn * s**n for s, turn in zip(squares, turns, strict=True)) for n in (1, 2))
    return Shape(vertices, digits, 1, [0, one, 0, (two - one**2) / 6], digits + 10)


def lens(rng, digits, power):
    """Circular arcs that meet at ±p, at the outer angle pπ: (z − p)/(z + p) = ((s − 1)/(s + 1))^p, s = w + ib."""
    b = f"{rng.uniform(0.1, 0.5):.2f}"
    p, c = mp.mpf(power), 1j * mp.mpf(b)
    upper = f"(pi - {power}*atan(1/{b}))"
    lower = f"({upper} - (2 - {power})*pi)"
    arcs = [f"{power}i*(exp(i*t) - cos({angle}))/sin({angle})" for angle in (upper, lower)]
    pieces = f"{arcs[0]}, -{upper} <= t <= {upper}", f"{arcs[1]}, {lower} <= t <= -{lower}"
    first, third = (p**2 - 1) / 3, -(p**2 - 1) * (p**2 - 4) / 45  # z = s + first/s + third/s³ + …
    return Shape(pieces, digits, mp.sqrt(1 - c**2).real, [c, first, -first * c, first * c**2 + third], WORKING - 5)


def corner(rng, digits, turn):
    if rng.random() < 0.75 or float(turn) < -0.5:
        return hexagon(rng, digits, turn)
    return lens(rng, min(digits, 9), format(1 + Decimal(turn), "f"))


def flat_corner(rng):
    digits = rng.choice([10, 11, 12]) if rng.random() < 0.12 else rng.choice([4, 6, 7, 8])
    return corner(rng, digits, rng.choice(["", "-"]) + faint(rng, digits, 5))


def sharp_corner(rng):
    return corner(rng, rng.choice([2, 4, 6]), f"{1 - float(between(rng, 0.02, 0.2)):.3f}")


def reentrant_corner(rng):
    return corner(rng, rng.choice([2, 4, 6]), f"{-rng.uniform(0.2, 0.68):.3f}")


def notch(rng):
    half = between(rng, 0.05, 0.2)
    if rng.random() < 0.5:
        return Shape(["-1 - i", "1 - i", f"1 - {half}i", "0", f"1 + {half}i", "1 + i", "-1 + i"], rng.choice([2, 4]))
    chip = between(rng, 1e-4, 0.1)
    return Shape(["0", "1", f"{chip} + i", f"i - {chip}i"], rng.choice([2, 4, 6]))


def wiggly(rng):
    k = rng.randint(3, 12)
    return Shape(f"(1 + {rng.uniform(0.1, 0.6):.2f}/{k}*cos({k}t + 1))*exp(i*t)", rng.choice([2, 4, 7]))


# The cheaper ones come up more often.
FAMILIES = [
    *(bump, ripple, pole, late_coefficient, flat_corner, bump_on_a_piece, neck, sharp_corner, almost_cusped, horseshoe),
    *(bump, ripple, pole, late_coefficient, flat_corner, bump_on_a_side, neck, reentrant_corner, wiggly, horseshoe),
    *(bump, ripple, pole, late_coefficient, almost_cusped, notch, neck, wiggly, horseshoe, almost_cusped),
    *(bump, pole),
]
SLOW_SECTIONS = {horseshoe, neck, notch, reentrant_corner}  # these seldom give the Grunsky route a digit, and slowly


class Case(NamedTuple):
    family: str
    route: str  # "boundary", "grunsky" or "map"
    text: str
    lam: str
    order: int
    digits: int
    shape: Shape = Shape("", 0)  # at size 1 and about the origin
    size: str = "1"
    offset: complex = 0

    def __repr__(self):
        return f"{self.family}, {self.route}: {self.text!r}, λ = {self.lam}, order {self.order}, {self.digits} digits"


def case(seed):
    rng, family = random.Random(seed), FAMILIES[seed % len(FAMILIES)]
    with mp.workdps(WORKING):
        shape = family(rng)
    cornered = not isinstance(shape.text, str)
    weights = [5, 3, 0.15 if family in SLOW_SECTIONS else 1 if cornered else 5]
    (route,) = rng.choices(["boundary", "map", "grunsky"], weights)
    size, offset = rng.choice(["1", "1", "1", "1e-3", "1e-40", "1e25"]), rng.choice([0, 0, 0.25j])
    offset = (
        50 if not cornered and rng.random() < 0.2 else offset
    )  # with corners it rules out float64, and takes seconds

    def placed(text):
        formula, comma, interval = text.partition(",")
        if "w" in formula:
            formula, comma, interval = formula.replace("w", f"(w/{size})"), ",", f" gamma {size}"
        return f"{size}*({offset} + ({formula})){comma}{interval}"

    parts = [shape.text] if isinstance(shape.text, str) else shape.text
    text = ("polygon " if isinstance(shape.text, list) else "") + "; ".join(map(placed, parts))
    extreme = route == "boundary" and not shape.disk_digits and rng.random() < 0.7
    lam = rng.choice(["1/2", "-1/2"] if extreme else LAMBDAS[:5] if cornered else LAMBDAS)
    order = rng.choice([1, 3, 8, 20] if family is wiggly else [1] if shape.area else [1, 2])
    digits = min(shape.digits, 2) if cornered and route == "grunsky" else shape.digits
    return Case(family.__name__, route, text, lam, order, digits, shape, size, offset)


class Outcome(NamedTuple):
    kind: str  # "resolved", "short", "no answer" or "refused"
    reported: int = 0
    true: float = math.inf  # as far as the truth is known
    truth: str = ""  # "formula", "finer", or "partial" if neither has a digit more than was reported


def known_map(case):
    size, shape = mp.mpf(case.size), case.shape
    a = [x * size ** (k + 1) for k, x in enumerate(shape.a)]
    return shape.gamma * size, [a[0] + size * case.offset, *a[1:]]


def known_tensors(case, lam):
    """Lemma 3.1 with G·conj(G) left out, which is exact at λ = ±½."""
    gamma, (a0, a1, a2, a3) = known_map(case)
    F1 = mp.matrix([[a1, 2 * a2], [2 * a2, 4 * a3 + 2 * a1**2]]) * mp.pi / lam**2
    F2 = mp.diag([gamma**2, 2 * gamma**4]) * 2 * mp.pi / lam
    if case.shape.area:
        F2[0, 0] *= 1 - (1 - 1 / (4 * lam**2)) * case.shape.area
    S = mp.matrix([[1, 0], [2 * a0, 1]])
    return S * F1 * S.T, S.conjugate() * F2 * S.T


def solve(case, digits, route):
    if route == "map":
        found = faberkit.conformal_map(case.text, min(case.order + 1, 3), digits=digits)
        return found.digits, (found.gamma, found.a)
    found = faberkit.gpts(case.text, case.lam, case.order, digits, method=route)
    return found.digits, (found.N1, found.N2)


def true_digits(case, found, truth, lam):
    """Of the map; or of both tensors, each on its own scale."""
    if case.route != "map":
        return float(agreement((found[0] * 2 * abs(lam), found[1]), (truth[0] * 2 * abs(lam), truth[1])))
    errors = [abs(a - b) / truth[0] ** (k + 1) for k, (a, b) in enumerate(zip(found[1], truth[1], strict=False))]
    return float(-mp.log10(max(abs(found[0] / truth[0] - 1), *errors)))


def outcome(case):
    with warnings.catch_warnings(action="ignore", category=faberkit.PrecisionWarning), mp.workdps(WORKING):
        try:
            reported, found = solve(case, case.digits, case.route)
        except faberkit.NoAnswer:
            return Outcome("no answer")
        except faberkit.InputError:
            return Outcome("refused")
        kind, shape = "resolved" if reported >= case.digits else "short", case.shape
        lam = mp.mpf(Fraction(case.lam).numerator) / Fraction(case.lam).denominator
        known, truth = shape.map_digits if case.route == "map" or abs(lam) == 0.5 else shape.disk_digits, None
        if known:
            truth = known_map(case) if case.route == "map" else known_tensors(case, lam)
        if known >= reported + 1:
            return Outcome(kind, reported, min(known, true_digits(case, found, truth, lam)), "formula")
        try:
            finer, solved = solve(case, reported + 4, "map" if case.route == "map" else "boundary")
        except faberkit.NoAnswer:
            finer, solved = 0, None
        if finer >= reported + 1:
            return Outcome(kind, reported, min(finer, true_digits(case, found, solved, lam)), "finer")
        known, truth = (finer, solved) if finer > known else (known, truth)
        true = true_digits(case, found, truth, lam) if known else math.inf
        return Outcome(kind, reported, true if true < known - 1 else math.inf, "partial")
