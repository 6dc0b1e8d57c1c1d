"""The GPTs of a scene. Its interfaces may cancel each other, and its second route is that of `algebra.scattering`."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from faberkit import progress
from faberkit.algebra.scattering import Modes, scene_gpts
from faberkit.arithmetic import Arithmetic, precision
from faberkit.arithmetic.convergence import converge
from faberkit.boundary.resolution import GUARD
from faberkit.errors import InputError
from faberkit.forward.common import goal_for
from faberkit.forward.contracted import GPTJob, Views
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.resonances import Nearness
from faberkit.forward.sections import SectionSizes
from faberkit.shapes.scene import Interface, Scene
from faberkit.tensors.pair import Pair, first_tensor_digits
from faberkit.tensors.results import GPTs

MOST_CANCELLED = 6  # digits. Where N⁽²⁾_mm cancels by more, as at a neutral coating, the unit stops following it
_MOST_MODES = {"flint": 320, "mpmath": 48}  # of all the bodies that stand side by side: about a minute's work
_LONGEST = {"flint": 200, "mpmath": 40}  # of one section
_FALLING = 3  # from size·strip = 3 on, the terms n² exp(−2n·strip) of a neighbour's echo fall from one size to the next


class SceneJob(GPTJob):
    curve: Scene

    def __init__(self, scene: Scene, order: int, digits: int, engine: str) -> None:
        super().__init__(scene, scene, order, digits, engine)
        self.scene = scene
        self.sizes = scene.log_sizes(order, centred=True), scene.log_sizes(order, centred=False)

    def _views(self, ar: Arithmetic, centred: Pair, lam: object) -> Views:
        views, (in_frame, in_plane) = super()._views(ar, centred, self.scene.lam), self.sizes
        if ar.engine == "float64":  # it moves the tensors without scaling them
            in_plane = in_plane - 2 * np.arange(1, self.order + 1) * self.scene.log_scale
        return replace(views, floors=(in_frame - MOST_CANCELLED, in_plane - MOST_CANCELLED))

    def _cancelled(self, views: Views) -> float:
        units = [pair.log_scale(floor).diagonal() for pair, floor in zip(views.pairs, views.floors, strict=True)]
        return max(0.0, float((np.array(views.floors) + MOST_CANCELLED - units).max()))

    def _result(self, views: Views, error: float) -> GPTs:
        moved, floor = views.pairs[1], views.floors[1]
        ar, data = moved.first.ring, super()._result(views, error)
        vanishing = np.flatnonzero(moved.log_scale().diagonal() < floor)
        if not len(vanishing):
            return data
        scale = tuple(ar.to_mpmath(ar.exp(ar(math.log(10) * unit))).real for unit in moved.log_scale(floor).diagonal())
        m = vanishing[0] + 1
        note = f"the inclusions cancel in N2[{m},{m}], so its digits are counted in a millionth of their own size"
        return replace(data, scale=scale, notes=(*data.notes, note))

    def _by_grunsky(self, near: Nearness) -> GPTs:
        scene, order, faces = self.scene, self.order, self.scene.interfaces
        if scene.corners:
            raise InputError("among several inclusions, the Grunsky route needs smooth curves: use the boundary route")
        side_by_side = max(Counter(face.parent for face in faces).values())
        most = min(_LONGEST[self.engine], _MOST_MODES[self.engine] // side_by_side)
        if most < 2 * order + side_by_side + 4:
            raise InputError(
                f"the Grunsky route has room for {most} modes on each of these curves, which is too few for the order "
                f"{order}: use the boundary route"
            )
        amplification = self.out + first_tensor_digits(scene.lam) + scene.narrow_digits
        lost = amplification + near.digits + MOST_CANCELLED + math.log10(2 * most)
        goal, strip = goal_for(self.digits) + near.digits, min(face.strip for face in faces)
        with precision(self.digits + lost + GUARD + scene.frame.offset_digits, self.engine) as ar:
            maps = [_maps(ar, face, goal + lost) for face in faces]
            each = [
                SectionSizes.of(face.shape, own, order, goal, most, amplification)
                for face, own in zip(faces, maps, strict=True)
            ]
            # A ring of k equal bodies couples only every k-th mode of a curve about it.
            step, cancelled = max(side_by_side, *(sizes.step for sizes in each), 2), {}

            def longer(size: int) -> int:
                return size + max(step, size // 4)

            def compute(size: int) -> tuple[int, Views]:
                progress.doing(f"joining sections of size {size}")
                framed = [own(2 * size)[0].in_frame(scene.frame) for own in maps]
                modes = [Modes(ar, psi.gamma, psi.a0, psi.unit, size) for psi in framed]
                N = scene_gpts(modes, [ar(lam) for lam in scene.lam], [face.parent for face in faces], order)
                views = self._views(ar, N if scene.lam.imag else Pair(*N), scene.lam)
                cancelled[size] = self._cancelled(views)
                return size, views

            def distance(coarse: tuple[int, Views], fine: tuple[int, Views]) -> float:
                return fine[1].distance(coarse[1]) + 3 * math.log10(max(1, _FALLING / (coarse[0] * strip)))

            def unseen(size: int) -> float:
                of_maps = max(own(2 * size)[1] for own in maps) + lost - MOST_CANCELLED
                return max(of_maps, *(sizes.unseen(size) for sizes in each)) + cancelled[size]

            least = min(max(2 * order, *(sizes.least for sizes in each)), max(4 * most // 5 - step, order))
            reachable = min(sizes.goal for sizes in each)
            found = converge(
                compute, distance, reachable, least=least, most=max(most, longer(least)), finer=longer, unseen=unseen
            )
            return self._result(found.fine[1], max(found.error + near.digits, lost + GUARD / 2 - ar.digits))


def _maps(ar: Arithmetic, face: Interface, goal: float) -> Callable[[int], tuple[NumericMap, float]]:
    """At least so many coefficients of an interface's map. A curve's take a solve, so there are some to spare."""
    known: list[tuple[NumericMap, float]] = []

    def maps(count: int) -> tuple[NumericMap, float]:
        if not known or len(known[-1][0].unit) < count:
            known.append(numeric_map(ar, face.shape, 3 * count // 2, goal))
        return known[-1]

    return maps
