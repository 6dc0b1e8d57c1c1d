"""GPTs in balls that cover rounding and truncation. They rest on Theorem 4.2, and so cannot confirm it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import mpmath

from faberkit import limits, progress
from faberkit.algebra.faber import faber_matrix
from faberkit.algebra.tails import Strip, widened
from faberkit.algebra.univalence import Univalence, certify_univalence
from faberkit.arithmetic import Array, Matrix, Scalar
from faberkit.arithmetic.balls import Balls, balls
from faberkit.arithmetic.convergence import predict
from faberkit.arithmetic.engines import require_balls
from faberkit.arithmetic.logs import log10_fraction
from faberkit.arithmetic.numbers import fraction_text
from faberkit.errors import InputError, NoAnswer, excerpt
from faberkit.forward.common import digits_reached, goal_for
from faberkit.forward.contracted import guard_digits
from faberkit.forward.sections import LONGEST
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.curve import Frame
from faberkit.shapes.rational import RationalMap
from faberkit.tensors.pair import Pair, binomial_matrix, first_tensor_digits, relative
from faberkit.tensors.results import GPTs, Radii, to_mpmath

# These steer the work. No radius depends on them.
_ATTEMPTS = 3  # at more digits, when rounding is what limits the balls
_SEEN_DIGITS = 25  # of the coefficients, before a radius of univalence is sought: twice what its search resolves
_FIRST_EXTRA_DIGITS = 12  # empirical. Too few cost one more attempt
_ROUNDING_MARGIN = 2  # digits by which rounding stays below the goal, so that truncation sets the radii


class CertifiedMap:
    """A Laurent polynomial that is proved univalent outside some ρ < γ. Raises with the reason, if it is not."""

    def __init__(self, shape: Any) -> None:
        if not (isinstance(shape, RationalMap) and shape.is_laurent_polynomial):
            kind = (
                "is written with a pole away from w = 0"
                if isinstance(shape, RationalMap)
                else "is not given by its map"
            )
            raise InputError(
                f"no certificate: {excerpt(shape.text)} {kind}. The bounds hold for exterior maps that are Laurent "
                "polynomials, such as 'w + 0.3/w + 0.1i/w^2'"
            )
        self.psi = shape
        with self._coefficients() as (ring, _, b):
            try:
                self.univalence: Univalence = certify_univalence(ring, b)
            except NoAnswer as error:
                _ = shape.outline  # a map that is plainly not univalent is bad input, as it is everywhere else
                raise NoAnswer(f"no certificate for {excerpt(shape.text)}: {error}") from None

    @contextmanager
    def _coefficients(self) -> Iterator[tuple[Balls, Scalar, Array]]:
        """At enough digits to see the map, however its constants cancel."""
        for digits in (30, 300, limits.GUARD_DIGITS):
            with balls(digits) as ring:
                gamma, b = self.numbers(ring)
                if (
                    ring.log10_abs(ring.radius(ring.array([gamma / ring.midpoint(gamma), *b[1:]]))).max()
                    < -_SEEN_DIGITS
                ):
                    yield ring, gamma, b
                    return
        raise NoAnswer(f"no certificate for {excerpt(self.psi.text)}: its coefficients cannot be enclosed")

    def numbers(self, ring: Any, count: int = 0) -> tuple[Scalar, Array]:
        """γ, and the b_k = a_k/γ^(k+1): all of them, and then zeros up to `count`."""
        return self.psi.numbers(ring, max(self.psi.degree + 1, count))

    @cached_property
    def frame(self) -> Frame:
        """A power of ten near γ, and a short decimal near a₀."""
        with self._coefficients() as (ring, gamma, b):
            scale = Fraction(10) ** round(float(ring.log10_abs(gamma)))
            offset = max(0.0, float(ring.log10_abs(ring.at_most(b[0]))))
        if offset > limits.GUARD_DIGITS:
            raise NoAnswer(f"no certificate for {excerpt(self.psi.text)}: a0 cannot be enclosed")
        with balls(ring.digits + offset) as ring:
            gamma, b = self.numbers(ring)
            a0, step = b[0] * gamma, scale / 1000
            x, y = (round(ring.interval(part)[0] / step) * step for part in (a0, ring.imag(a0)))
        return Frame(x, y, scale)

    def strip(self, ring: Balls, size: int, rows: int | None = None) -> Strip:
        return Strip.of(ring, self.numbers(ring)[1], self.univalence.radius, size, rows)

    def to_powers(self, ring: Any, order: int, frame: Frame | None = None) -> Matrix:
        """From the Faber polynomials at capacity 1 to the powers of z, or to those of the frame's variable."""
        gamma, b = self.numbers(ring, order + 1)
        a0, b[0] = b[0] * gamma, ring(0)
        if frame is not None:
            a0, gamma = frame.from_plane(ring, a0), gamma / ring(frame.scale)
        return binomial_matrix(ring, a0, gamma, order) @ faber_matrix(ring, b, order).inv()

    def fpts(self, ring: Balls, lam: Fraction, order: int, size: int, rows: int | None = None) -> Pair:
        """Balls that hold the FPTs of the shape at capacity 1, from the section of this size."""
        return widened(*self.strip(ring, size, rows).fpts(lam, order))

    def gpts(self, ring: Balls, lam: Fraction, order: int, size: int, rows: int | None = None) -> Pair:
        """Balls that hold the shape's GPTs, from the section of this size."""
        return self.fpts(ring, lam, order, size, rows).in_basis(self.to_powers(ring, order))


def exact_contrast(lam: Any, sigma: Any) -> Fraction:
    """The bounds need a real λ."""
    try:
        return read_contrast(lam, sigma)
    except InputError as error:
        raise InputError(f"no certificate: {error}") from None


def _log_radius(tensors: Pair, lam: Fraction) -> float:
    """log10 of the largest radius in the measure of digits, with the first tensor on its own scale."""
    ring, scale = tensors.first.ring, tensors.log_scale()
    first, second = (relative(ring, ring.radius(T.entries), scale) for T in tensors)
    return max(first + first_tensor_digits(lam), second)


@dataclass(frozen=True)
class _Attempt:
    section: Pair  # balls around the section's GPTs, and around the shape's
    whole: Pair
    guard: float
    rounding: float  # log10 of the errors, in the measure of digits
    truncation: float


def _attempt(ring: Any, psi: CertifiedMap, lam: Fraction, order: int, size: int) -> _Attempt:
    progress.doing(f"enclosing a section of size {size}")
    section, errors = psi.strip(ring, size).fpts(lam, order)
    whole, to_powers = widened(section, errors), psi.to_powers(ring, order)
    moved, centred = whole.in_basis(to_powers), whole.in_basis(psi.to_powers(ring, order, psi.frame))
    # The way back to the centre magnifies the rounding of the midpoints, but not their truncation.
    guard = guard_digits(ring, centred, moved, psi.frame)
    section, truncation = section.in_basis(to_powers), max(_log_radius(moved, lam), _log_radius(centred, lam))
    return _Attempt(section, moved, guard, _log_radius(section, lam) + guard, truncation)


def _rounding_digits(psi: CertifiedMap, lam: Fraction, order: int) -> float:
    """A first guess at the digits that cancel, whatever the section."""
    gap = 4 * lam**2 - 1 or Fraction(1)
    near_half = max(0.0, -log10_fraction(gap))
    lost = 2 * order * psi.frame.offset_digits + near_half
    if lost > limits.GUARD_DIGITS:
        raise InputError(
            f"at order {order}, this shape and contrast need {lost:.0f} guard digits, and the limit is "
            f"{limits.GUARD_DIGITS}: move the shape nearer to the origin, or lower the order"
        )
    return _FIRST_EXTRA_DIGITS + order + lost + first_tensor_digits(lam)


def certified_gpts(shape: Any, lam: Fraction, order: int, digits: int, engine: str = "flint") -> GPTs:
    """Lengthen the section until the radii prove `digits`, or until the limit of size."""
    require_balls(engine)
    psi, goal = CertifiedMap(shape), goal_for(digits)
    extra, size, attempts = _rounding_digits(psi, lam, order), order, 0
    most = max(LONGEST[engine], 2 * order)
    history: list[tuple[int, float]] = []
    while True:
        with balls(goal + extra + size / 4) as ring:  # the radii of the Grunsky recursion grow with each row
            try:
                found = _attempt(ring, psi, lam, order, size)
                shortfall = found.rounding + goal + _ROUNDING_MARGIN
            except ZeroDivisionError:
                shortfall = math.inf
            if not shortfall < 0:
                attempts += 1
                if attempts > _ATTEMPTS:
                    raise NoAnswer(f"no certificate: rounding swamps the balls even at {ring.digits} digits")
                extra += shortfall + size / 2 + 5 if math.isfinite(shortfall) else ring.digits
                continue
            attempts, error = 0, max(found.truncation, found.rounding + 1)
            if error <= -goal or size == most:
                return _result(psi, found, lam, size, digits_reached(error, digits))
        history.append((size, error))
        wanted = predict(history, goal + 1) or 2 * size
        size = min(max(wanted + 1, size + size // 8 + 2), 3 * size + 8, most)


def _result(psi: CertifiedMap, found: _Attempt, lam: Fraction, size: int, digits: int) -> GPTs:
    ring, proof, frame = found.whole.first.ring, psi.univalence, psi.frame
    # The section's midpoints are the ones to keep: flint rounds the midpoint of a wide ball more coarsely.
    N1, N2 = map(to_mpmath, found.section)
    errors = (W.entries - ring.midpoint(S.entries) for W, S in zip(found.whole, found.section, strict=True))
    radii = ([[ring.to_mpmath(r).real for r in row] for row in ring.at_most(error)] for error in errors)
    note = (
        f"certified: Ψ is univalent on |w| > {fraction_text(proof.radius)} γ, by {proof.test}. The radii cover "
        f"rounding and the tail of the section of size {size}. They rest on Theorem 4.2, and cannot confirm it"
    )
    guard = math.ceil(found.guard + first_tensor_digits(lam))
    radius = Radii(*map(mpmath.matrix, radii))
    return GPTs(N1, N2, digits, psi.psi.text, lam, (frame.x, frame.y), guard, (note,), radius=radius)
