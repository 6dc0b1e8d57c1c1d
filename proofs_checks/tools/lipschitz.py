"""What the claims of Section 5 share: hypotheses, cases, and long sections of G in float64."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

import faberkit
from faberkit.claims import Case, Context, Hypothesis, Inclusion, Note, Series
from faberkit.theory import DOUBLE, Array, Matrix, Sections

SIZE = 128  # of a section. With corners, the work grows like its cube and the digits like its logarithm
STAR_SHAPED = Hypothesis("a shape that is star-shaped about a₀", lambda x: bool(star_test(x)))
# These three have no symmetry. The claims share them, and so their solves.
WITNESS = Case("generic-map", "1.3")
TRIANGLE = Case("polygon 0,0 3,0 0.5,1.5", "1.3")
REENTRANT = Case("polygon 0,0 3,0.2 1.7,1.1 2,2.4 -0.4,1.3", "-2")
LONG = (
    Case("square", "2", long=True),
    Case("drop", "-1/2", long=True),
    Case("perturbed-ellipse", "1", long=True),
    Case("l-shape", "-0.9", long=True),
)
CASES = (WITNESS, REENTRANT, *LONG)
CORNERED = (TRIANGLE, REENTRANT, *LONG)
LIMITS = (TRIANGLE, Case("square", "2", long=True), Case("drop", "-0.9", long=True))  # of level curves
length = np.linalg.norm


def star_test(x: Inclusion) -> Any:
    return x.once(("star-shaped", x.shape), lambda: faberkit.is_star_shaped(x.shape))


def section_size(x: Inclusion) -> int:
    return round(SIZE * x.effort)


def unit_grunsky(unit: Array) -> Matrix:
    """The longest section of G that these coefficients, of a map of capacity 1, determine."""
    return Sections(DOUBLE, unit, DOUBLE(1), len(unit) // 2).G


def grunsky(x: Inclusion, size: int | None = None) -> Matrix:
    """A section of G of a fixed size: for what holds at each size, or states its own truncation."""
    return unit_grunsky(x.exterior_map(2 * (size or section_size(x))).unit)


def damping(epsilon: Any, size: int) -> Matrix:
    """(1 + ε)^−N."""
    return Matrix.diagonal(DOUBLE, (1 + float(epsilon)) ** -np.arange(1.0, size + 1))


def damped(G: Matrix, epsilon: Any) -> Matrix:
    """G_ε, by (48)."""
    return damping(epsilon, len(G)) @ G @ damping(epsilon, len(G))


def norm(T: Matrix) -> float:
    return float(np.linalg.norm(T.entries, 2))


def random_matrix(x: Context, size: int) -> Matrix:
    """Seeded, complex, and of a norm near 1."""
    return Matrix(DOUBLE, x.rng.normal(size=(size, size, 2)) @ np.array([1, 1j]) / np.sqrt(8 * size))


def exponent(x: Sequence[float], y: Sequence[float] | Array) -> float:
    """p, if |y| goes like x^p between the last two points."""
    with np.errstate(all="ignore"):
        return float(np.log(np.abs(y[-1]) / np.abs(y[-2])) / math.log(x[-1] / x[-2]))


def rate(name: str, step: str, steps: Sequence[Any], values: Iterable[Any]) -> Iterator[Series | Note]:
    """A limit's plot, and its measured rate."""
    x, y = [float(h) for h in steps], [abs(value) for value in values]
    if min(y) > 0:
        yield Series(name, x, y, step, log_x=True)
        yield Note(f"{name} goes like {step}^{exponent(x, y):.2f} at {step} = {x[-1]:.3g}".replace("^-", "^−"))
