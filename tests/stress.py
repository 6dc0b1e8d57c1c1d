"""Seeded hard cases for the error estimate: the digits reported must never exceed the true ones."""

import math
import random
import warnings
from fractions import Fraction
from typing import NamedTuple

import mpmath
from measures import agreement

import faberkit


def star(rng):
    sides = rng.randint(3, 6)
    turns = [(k + rng.uniform(-0.2, 0.2)) / sides for k in range(sides)]
    return [f"{rng.uniform(0.25, 1):.3f}*exp({turn:.3f}*2i*pi)" for turn in turns]


def small(rng, least):
    return f"{10 ** rng.uniform(math.log10(least), -1):.2g}"


def horseshoe(rng):
    bend = rng.uniform(2.6, 3.08)
    return f"exp({rng.uniform(0.25, 0.5):.2f}*cos(t) + {bend:.3f}i*sin(t))"


def notch(rng):
    half = small(rng, 0.03)
    return ["-1 - i", "1 - i", f"1 - {half}i", "0", f"1 + {half}i", "1 + i", "-1 + i"]


def lens(rng):
    a = f"{rng.uniform(0.15, 2.5):.2f}"
    return (f"exp(it) - cos({a}), -{a} <= t <= {a}", f"i*t, sin({a}) <= t <= -sin({a})")


# Each gives a formula, a list of vertices, or a tuple of pieces.
FAMILIES = {
    "thin": lambda rng: f"cos(t) + {small(rng, 0.02)}i*sin(t)*(1 + 0.3*cos(t))",
    "pinched": lambda rng: f"cos(t) + i*sin(t)*({small(rng, 0.03)} + 0.6*cos(t)^2)",
    "nearly touching": horseshoe,
    "wiggly": lambda rng: f"(1 + {rng.uniform(0.1, 0.9):.2f}/{(k := rng.randint(5, 30))}*cos({k}t + 1))*exp(it)",
    "faintly wiggly": lambda rng: f"(1 + 1e-{rng.randint(4, 16)}*cos({rng.randint(30, 130)}t))*exp(it)",
    "almost cusped": lambda rng: f"exp(it) + {rng.uniform(0.7, 0.96):.2f}/{(k := rng.randint(2, 4))}*exp(-{k}i*t)",
    "polygon": star,
    "sliver": lambda rng: ["0", "1", f"{rng.uniform(0.3, 1):.2f}*exp({rng.uniform(0.09, 0.3):.2f}i)"],
    "notched or chipped": lambda rng: (
        notch(rng) if rng.random() < 0.5 else ["0", "1", f"{(chip := small(rng, 1e-5))} + i", f"i - {chip}i"]
    ),
    "curved corners": lambda rng: lens(rng) if rng.random() < 0.5 else f"sin(t/2)*exp({rng.uniform(0.05, 0.7):.2f}i*t)",
}
LAMBDAS = ["1/2", "-1/2", "0.5000001", "-0.501", "0.7", "-1.5", "30", "-1e4", "1e8", "1e12"]


class Case(NamedTuple):
    family: str
    shape: str
    lam: str
    order: int
    digits: int


def case(seed, gentle=False):
    """A gentle case has a hard shape, but a low order and few digits."""
    rng = random.Random(seed)
    family = list(FAMILIES)[seed % len(FAMILIES)]
    made = FAMILIES[family](rng)
    size, offset = rng.choice(["1", "1", "1e-3", "1e3", "1e-40", "1e25"]), rng.choice(["0", "0", "0.4i", "50", "1e6i"])

    def placed(text):
        formula, comma, interval = text.partition(",")
        return f"{size}*({offset} + ({formula})){comma}{interval}"

    if isinstance(made, list):
        shape = "polygon " + "; ".join(map(placed, made))
    else:
        shape = "; ".join(map(placed, made)) if isinstance(made, tuple) else placed(made)
    cornered = seed % len(FAMILIES) >= 6
    order = rng.choice([1, 3] if gentle else [1, 2, 4, 6, 10, 60 if rng.random() < 0.3 else 20])
    brief = gentle or order == 60 or (cornered and order == 20)  # these would take minutes with more digits
    digits = rng.choice([2, 4, 6] if brief else [2, 4, 7, 10, 12] + [14, 20, 30] * (not cornered))
    return Case(family, shape, rng.choice(LAMBDAS[:7] if gentle else LAMBDAS), order, digits)


def reported_and_true_digits(case):
    """The truth is a solve with at least two more digits, of both tensors on their own scales."""
    with warnings.catch_warnings(action="ignore", category=faberkit.PrecisionWarning):
        found = faberkit.gpts(case.shape, case.lam, case.order, case.digits)
        truth = faberkit.gpts(case.shape, case.lam, case.order, found.digits + 2)
    if truth.digits < found.digits + 2:
        return found.digits, None
    with mpmath.workdps(truth.digits + 30):
        factor = 2 * abs(Fraction(case.lam))
        factor = mpmath.mpf(factor.numerator) / factor.denominator
        return found.digits, float(agreement((found.N1 * factor, found.N2), (truth.N1 * factor, truth.N2)))
