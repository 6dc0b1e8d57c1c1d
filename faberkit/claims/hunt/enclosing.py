"""A failure, once more in ball arithmetic. The tensors then come from the factorization, and rest on Theorem 4.2."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import Array, Scalar
from faberkit.arithmetic.agreement import FAILED, HELD, UNDECIDED
from faberkit.arithmetic.balls import Balls, balls
from faberkit.claims.hunt.sealed import SealedBalls, TooWide, opened
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.certified import CertifiedMap
from faberkit.inclusions.subject import Subject
from faberkit.judging import enclosures
from faberkit.judging.relations import Check, Holds, Note, Numerical, Series
from faberkit.judging.run import Skip
from faberkit.judging.sides import truth
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.rational import RationalMap
from faberkit.shapes.reading import read_shape
from faberkit.tensors.pair import Pair

_EXTRA_ROWS = (12, 40, 100)  # of the sections that are tried in turn; the last takes seconds
_DIGITS = 40  # and more for a long section, since the radii of the Grunsky recursion grow with each row


class _NotEnclosed(Exception):
    """The check reads something for which there are no balls."""


class _EnclosedInclusion:
    """The part of an `Inclusion` that has rigorous bounds."""

    from_solver = is_first_run = True

    def __init__(self, ring: Balls, psi: CertifiedMap, contrast: Fraction, order: int, extra_rows: int) -> None:
        self._ring, self._psi, self._extra_rows = ring, psi, extra_rows
        self.ar, self.contrast, self.order = SealedBalls(ring), contrast, order
        self.pi, self.lam = self.ar.pi, self.ar(contrast)

    def __getattr__(self, name: str) -> Any:
        if name not in ("N1", "N2", "F1", "F2"):
            raise _NotEnclosed(f"the check reads x.{name}, which has no enclosure")
        return (self.gpts if name[0] == "N" else self.fpts)[int(name[1]) - 1]

    def require(self, condition: Any, reason: str) -> None:
        if not condition:
            raise Skip(reason)

    def once(self, key: Hashable, make: Callable[[], Any]) -> Any:
        return make()

    def beside(self, shape: Any = None, lam: Any = None, order: int | None = None) -> "_EnclosedInclusion":
        psi = self._psi if shape is None else CertifiedMap(read_shape(shape))
        contrast = self.contrast if lam is None else read_contrast(lam)
        return _EnclosedInclusion(self._ring, psi, contrast, order or self.order, self._extra_rows)

    @cached_property
    def gamma(self) -> Scalar:
        return self.ar(self._psi.numbers(self._ring)[0])

    @cached_property
    def a(self) -> Array:
        count = 2 * self.order
        return (
            self.ar.sealed(self._psi.numbers(self._ring, count)[1][:count]) * self.ar.powers(self.gamma, count + 1)[1:]
        )

    @cached_property
    def leading(self) -> Sections:
        return Sections(self.ar, self.a, self.gamma, self.order)

    @cached_property
    def _unit_fpts(self) -> Pair:
        return self._psi.fpts(self._ring, self.contrast, self.order, self.order + self._extra_rows)

    @cached_property
    def fpts(self) -> Pair:
        return Pair(*map(self.ar.sealed, self._unit_fpts)).in_basis(self.leading.gamma_N)

    @cached_property
    def gpts(self) -> Pair:
        return Pair(*map(self.ar.sealed, self._unit_fpts.in_basis(self._psi.to_powers(self._ring, self.order))))


def _verdict(ring: Balls, relation: Any) -> tuple[str, str]:
    if isinstance(relation, Holds):
        return HELD if truth(relation.fact) else FAILED, ""
    if not isinstance(relation, Numerical) or relation.error is not None:
        raise _NotEnclosed("the relation states an error of its own, or is not numerical")
    bare = replace(relation, left=opened(relation.left), right=opened(relation.right), scale=None)
    if not enclosures.has_balls(bare):
        raise _NotEnclosed("its sides are not made of the tensors and the map")
    found = enclosures.enclosure(bare)
    if found.digits is not None:  # balls that meet say nothing against a small difference
        return UNDECIDED, ""
    return found.verdict, found.summary


def in_balls(check: Check, subject: Subject, order: int, failed: Sequence[int]) -> tuple[str, str]:
    """The verdict of balls on the relations at these places, with its evidence or the reason that there is none."""
    if not (isinstance(subject.shape, RationalMap) and subject.shape.is_laurent_polynomial):
        return UNDECIDED, "they need an exterior map that is a Laurent polynomial"
    assert subject.lam is not None
    try:
        psi = CertifiedMap(subject.shape)
        for extra_rows in _EXTRA_ROWS:
            with balls(_DIGITS + 2 * order + extra_rows / 4) as ring:
                try:
                    x = _EnclosedInclusion(ring, psi, subject.lam, order, extra_rows)
                    relations = [item for item in check(x) if not isinstance(item, Note | Series)]
                    verdicts = [_verdict(ring, relations[k]) for k in failed]
                except (TooWide, ZeroDivisionError):
                    continue
            if any(verdict == FAILED for verdict, _ in verdicts):
                return next(found for found in verdicts if found[0] == FAILED)
            if all(verdict == HELD for verdict, _ in verdicts):
                return verdicts[0]
    except (_NotEnclosed, NoAnswer, InputError, Skip) as reason:
        return UNDECIDED, str(reason)
    except Exception:  # a check is anyone's code
        return UNDECIDED, "the check uses floats, or a function that balls lack"
    return UNDECIDED, "they are too wide to decide it"
