"""K* on several curves. Each keeps its own block, made in its own frame; between two curves the kernel is smooth."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from faberkit.arithmetic import Arithmetic, Array, Table
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.nystrom import Nystrom, System
from faberkit.shapes.arc import Frame
from faberkit.shapes.scene import Scene


class Coupled(System):
    """The interfaces of a scene, in its frame. A charge is the same in every frame, and so is K* on charges."""

    def __init__(self, scene: Scene, ar: Arithmetic, parts: Sequence[Nystrom]) -> None:
        self.scene, self._parts = scene, parts
        z = [self.place(part).to_plane(ar, part.z) for part in parts]
        dz = [part.dz * ar(self.place(part).scale) for part in parts]
        super().__init__(ar, ar.settle(np.concatenate(z)), ar.settle(np.concatenate(dz)))

    @property
    def parts(self) -> Sequence[Nystrom]:
        return self._parts

    @property
    def frame(self) -> Frame:
        return self.scene.frame

    @cached_property
    def _kernel(self) -> tuple[Table, Array]:
        if len(self.parts) == 1:
            return self.parts[0]._kernel
        v, columns = self.ar.settle(self.dz / (2 * self.ar.pi)), []
        gap = min(1.0, 100 * self.scene.finest)  # the guard digits cover the rest
        for part, span in zip(self.parts, self.spans, strict=True):
            z, steps = np.delete(self.z, span), np.delete(v, span)
            others = self.ar.cauchy(z, steps, self.z[span], gap)
            if isinstance(part, Cornered):
                part.panels.refine(others, z, steps, self.z[span], gap)
            columns.append(others.join([[others[: span.start]], [part._table], [others[span.start :]]]))
        return columns[0].join([columns]), np.concatenate([part._diagonal for part in self.parts])
