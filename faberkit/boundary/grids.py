"""The discretisations of one curve or of several, as a family that one whole number runs through."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from faberkit.arithmetic.convergence import History
from faberkit.boundary.nystrom import System
from faberkit.errors import NoAnswer

_FIRST_STEP = 10  # a step adds at least a tenth to the nodes, as 11 does to 10; `converge` reads that from the sizes
_SHRINK, _FEW_STEPS = 0.9, 4  # empirical, and a matter of cost alone


@dataclass(frozen=True)
class Grids:
    """The discretisations of a boundary, by a size that runs from `least` to `most`, and the goal that they allow."""

    system: Callable[[int], System]
    nodes: Callable[[int], int]
    least: int
    most: int
    finer: Callable[[int], int]
    between_nodes: Callable[[int], float]  # log10 of the error from what no node sees
    goal: float
    history: History = ()  # of a pilot
    amplification: float = 0  # log10 of the error of the smallest grid
    smallest: int = 4  # below which it is no grid at all
    multiple: int = 1  # every size is a multiple of this


def in_step(curves: Sequence[Grids], couple: Callable[[list[Any]], System], most: int, cheap: int) -> Grids:
    """The grids of several curves, with at most so many nodes in all. Each step refines every one of them.

    Beyond `cheap` nodes there are only a few steps.
    """

    def nodes(sizes: list[int]) -> int:
        return sum(grids.nodes(size) for grids, size in zip(curves, sizes, strict=True))

    def finer(sizes: list[int]) -> list[int]:
        return [grids.finer(size) for grids, size in zip(curves, sizes, strict=True)]

    def fits(sizes: list[int]) -> bool:
        return nodes(sizes) <= most and all(size <= grids.most for grids, size in zip(curves, sizes, strict=True))

    first = [grids.least for grids in curves]
    while not fits(finer(first)):
        fewer = [max(int(_SHRINK * size), grids.smallest) for grids, size in zip(curves, first, strict=True)]
        if fewer == first:
            raise NoAnswer(f"the boundaries need more than the {most} nodes that there is room for")
        first = fewer
    steps, sizes = dict[int, list[int]](), first
    while fits(sizes) and (nodes(sizes) <= cheap or len(steps) < _FEW_STEPS):
        steps[_FIRST_STEP + len(steps)], sizes = sizes, finer(sizes)

    def each(step: int) -> Any:
        return zip(curves, steps[step], strict=True)

    return Grids(
        system=lambda step: couple([grids.system(size) for grids, size in each(step)]),
        nodes=lambda step: nodes(steps[step]),
        least=_FIRST_STEP,
        most=max(steps),
        finer=lambda step: step + 1,
        between_nodes=lambda step: max((grids.between_nodes(size) for grids, size in each(step)), default=-math.inf),
        goal=min(grids.goal for grids in curves),
        amplification=max(grids.amplification for grids in curves),
    )
