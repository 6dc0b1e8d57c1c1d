"""An inclusion whose tensors are a user's, in place of the solver's."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import Arithmetic, Matrix
from faberkit.arithmetic.draws import random_phases
from faberkit.forward.sections import period
from faberkit.inclusions import noise, perturbing
from faberkit.inclusions.inclusion import Context, Inclusion
from faberkit.inclusions.solves import PLANE, Solves
from faberkit.judging.run import DATA, PERTURBATION, Rerun, Run, Skip
from faberkit.shapes.curve import Frame
from faberkit.shapes.reading import Shape
from faberkit.tensors.pair import Pair, binomial_matrix
from faberkit.tensors.results import GPTs
from faberkit.usage import TENSORS

_SHORTER_BY = 5  # the section that measures the truncation is shorter by one part in so many, or by a period


class Measured(Inclusion):
    """The shape or the contrast may be unknown: a check that asks for either is then skipped."""

    from_solver = False

    def __init__(
        self, run: Run, rerun: Rerun, data: GPTs, shape: "Shape | None", contrast: Fraction | None, level: float | None
    ) -> None:
        Context.__init__(self, run, rerun)
        self._data, self._level, self.order = data, level, data.order
        if shape is not None:
            self._solves = Solves(run, shape)
        if contrast is not None:
            self.contrast = contrast
        self._view = PLANE if shape is None else self._solves.view

    def __getattr__(self, name: str) -> Any:
        if name in ("_solves", "contrast"):
            raise Skip(f"it needs the true {'λ: give --lambda' if name == 'contrast' else 'shape: give --shape'}")
        raise AttributeError(f"an inclusion has no attribute {name!r}")

    def _grid(self, order: int) -> Any:
        raise Skip("it is about the field itself, which tensors do not hold")

    def _in_basis(self, faber: bool) -> Pair:
        """The change of basis cancels digits, so it is made with enough more. The data's own error goes through it."""
        self._run.touch(DATA)
        self._run.routes.add(TENSORS)
        data, order, view = self._data, self.order, self._view
        known = replace(PLANE, x=data.centre[0], y=data.centre[1]) if data.centre else PLANE  # where digits count
        psi = self._faber_map(order) if faber else None
        with self.ar.raised(data.guard + order * (1 + int(2 * view.offset_digits))) as high:
            pair = _moved(high, data.pair(high), PLANE, known)
            if self._rerun.source == DATA:
                pair = self._with_more_noise(high, pair)
            if self._rerun.route == TENSORS:
                pair, view = Pair(pair.first * (1 + PERTURBATION), pair.second), perturbing.frame(view)
            pair = _moved(high, pair, known, view)
            if psi is not None:
                pair = pair.in_basis(faber_matrix(high, psi.over(high).a, order))
            return self._rounded_pair(pair.over(self.ar))

    def _with_more_noise(self, ar: Arithmetic, pair: Pair) -> Pair:
        sizes = pair.log_scale() + self._run.keep("noise", lambda: noise.log_levels(self._data, self._level))
        draws = random_phases(ar, sizes.shape, sizes, self._rerun.step)
        return Pair(*(N + Matrix(ar, draw) for N, draw in zip(pair, draws, strict=True)))

    @cached_property
    def gpts(self) -> Pair:
        return self._in_basis(faber=False)

    @cached_property
    def fpts(self) -> Pair:
        return self._in_basis(faber=True)

    @cached_property
    def boundary_sections(self) -> Pair:
        shorter = self.order - max(period(self.shape), self.order // _SHORTER_BY)
        self.require(shorter >= 2, f"tensors of order {self.order} are too few to measure their own truncation")
        return self.fpts.section(self._size_in_rerun(shorter, self.order, least=2))

    def _faber_basis(self, order: int) -> Matrix:
        return faber_matrix(self.ar, self._faber_map(self.order).a, order)


def _moved(ar: Arithmetic, pair: Pair, start: Frame, end: Frame) -> Pair:
    shift = (start.centre(ar) - end.centre(ar)) / ar(end.scale)
    return pair.in_basis(binomial_matrix(ar, shift, ar(start.scale / end.scale), len(pair.first)))
