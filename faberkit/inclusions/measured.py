"""An inclusion whose tensors are a user's, in place of the solver's."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import Matrix
from faberkit.forward.sections import period
from faberkit.inclusions.inclusion import Inclusion
from faberkit.inclusions.solves import PLANE, Specimen
from faberkit.judging.run import DATA, Bench, Run, Shadow, Skip, noise
from faberkit.shapes.curve import Frame
from faberkit.shapes.reading import Shape
from faberkit.tensors.pair import Pair, binomial_matrix
from faberkit.tensors.results import GPTs


class Measured(Inclusion):
    """The shape or the contrast may be unknown: a check that asks for either is then skipped."""

    from_solver = False

    def __init__(self, run: Run, shadow: Shadow, data: GPTs, shape: "Shape | None", contrast: Fraction | None) -> None:
        Bench.__init__(self, run, shadow)
        self._data, self.order = data, data.order
        if shape is not None:
            self._specimen = Specimen(run, shape)
        if contrast is not None:
            self.contrast = contrast
        self._real = contrast is not None or not run.keep("lossy", lambda: data.lossy)
        self._view = PLANE if shape is None else self._specimen.view

    def __getattr__(self, name: str) -> Any:
        if name in ("_specimen", "contrast"):
            raise Skip(f"it needs the true {'λ: give --lambda' if name == 'contrast' else 'shape: give --shape'}")
        raise AttributeError(f"an inclusion has no attribute {name!r}")

    def _grid(self, order: int) -> Any:
        raise Skip("it is about the field itself, which tensors do not hold")

    def _in_basis(self, faber: bool) -> Pair:
        """The change of basis cancels digits, so it is made with enough more. The data's own error goes through it."""
        self._run.touch(DATA)
        self.require(self._real, "the tensors are those of a lossy inclusion, and the paper's λ is real")
        data, order = self._data, self.order
        known = replace(PLANE, x=data.centre[0], y=data.centre[1]) if data.centre else PLANE  # where digits count
        psi = self._specimen.maps(2 * order)[0] if faber else None
        with self.ar.raised(data.guard + order * (1 + int(2 * self._view.offset_digits))) as high:

            def move(pair: Pair, start: Frame, end: Frame) -> Pair:
                shift = (start.centre(high) - end.centre(high)) / high(end.scale)
                return pair.in_basis(binomial_matrix(high, shift, high(start.scale / end.scale), order))

            pair = move(data.pair(high), PLANE, known)
            if self._shadow.source == DATA:
                sizes, seed = pair.log_scale() - data.digits, 2 * self._shadow.step
                pair = Pair(*(N + Matrix(high, noise(high, sizes.shape, sizes, seed + k)) for k, N in enumerate(pair)))
            pair = move(pair, known, self._view)
            if psi is not None:
                pair = pair.in_basis(faber_matrix(high, psi.over(high).a, order))
            return self._shaken_pair(pair.over(self.ar))

    @cached_property
    def gpts(self) -> Pair:
        return self._in_basis(faber=False)

    @cached_property
    def fpts(self) -> Pair:
        return self._in_basis(faber=True)

    @cached_property
    def boundary_sections(self) -> Pair:
        shorter = self.order - max(period(self.shape), self.order // 5)
        self.require(shorter >= 2, f"tensors of order {self.order} are too few to measure their own truncation")
        return self.fpts.section(self._rung(shorter, self.order, least=2))

    def _faber_basis(self, order: int) -> Matrix:
        return faber_matrix(self.ar, self._specimen.maps(2 * self.order)[0].a, order)
