"""The search for the polygon with the fewest vertices that explains the data.

The count rises from three. Each count is fitted from several starts: the formula's blurred outline, simplified, and
the best polygon so far with a side broken where that promises most. Once a fit explains the data, every vertex that
it can spare is dropped. If none does, the counts are swept down and up again, each started from its neighbour's best.
No small change of a side leads to a deep hollow, so the sweeps begin by cutting a slot into each side in turn.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from faberkit import progress
from faberkit.arithmetic import Array
from faberkit.errors import NoAnswer
from faberkit.inverse.polygons import outlines
from faberkit.inverse.polygons.coarse import polygon_nodes
from faberkit.inverse.polygons.fitting import SEARCH_NODES, Fitted, Model, Trial, fitted, polished
from faberkit.inverse.polygons.target import Target

_BREAKS = np.array([0, 0.1, 0.3, 0.5, 0.7, 0.9])  # the shares of a side at which it may be broken, after its start
_TRIED = 3  # of the best breaks, and of the vertices that are least missed
_SWEEPS = 3
_SLOTS = (0.25, 0.5, 0.75)  # the shares of a side at which a slot is tried
_MOST_SLOTTED = 6  # vertices, before the slot's four
SIGNIFICANT = 18  # a fall in χ² that earns a vertex: noise gives it about once in 1,000 times, over all the sides


class Search:
    """`best` holds the best coarse fit for each count, and `checked` the best that the corner solver has seen."""

    def __init__(self, target: Target, outline: Array, lam: float, most: int) -> None:
        self.target, self._outline, self._lam, self.most = target, outline, lam, most
        self.best: dict[int, Fitted] = {}
        self.checked: dict[int, Fitted] = {}

    def run(self) -> Fitted | None:
        for count, starts in self._schedule():
            found = self.attempt(count, starts)
            if found is not None and self.explains(found):
                return self._pruned(self._grown(found))
        return None

    def explains(self, trial: Fitted) -> bool:
        return self.target.chi_square(trial.tensors) <= self.target.allowed(len(trial))

    def cost(self, trial: Fitted) -> float:
        return self.target.chi_square(trial.tensors, self.target.coarse_weights)

    def _schedule(self) -> Iterator[tuple[int, list[Trial]]]:
        """Each count in turn, with its starts. They are made only when their turn comes."""
        counts = range(3, self.most + 1)
        for count in counts:
            yield count, self.starts(count)
        for sweep in range(_SWEEPS):
            before = {count: self.cost(trial) for count, trial in self.best.items()}
            for count in counts[4:] if sweep == 0 else ():
                if count - 4 in self.best and count - 4 <= _MOST_SLOTTED:
                    yield count, self._slots(self.best[count - 4])
            for count in reversed(counts[:-1]):
                yield count, self._removals(self.best[count + 1]) if count + 1 in self.best else []
            for count in counts[1:]:
                if count - 1 in self.best and self.cost(self.best[count - 1]) < before.get(count - 1, np.inf) / 2:
                    yield count, self.breaks(count - 1)
            if all(self.cost(trial) > before.get(count, np.inf) / 2 for count, trial in self.best.items()):
                return

    def starts(self, count: int) -> list[Trial]:
        guess = outlines.simplified(self._outline, count)
        if not outlines.is_admissible(guess):  # the formula's outline of a thin shape may cross itself
            guess = outlines.simplified(outlines.convex_hull(self._outline), count)
        return [*([Trial(guess, self._lam)] if len(guess) == count else []), *self.breaks(count - 1)]

    def attempt(self, count: int, starts: list[Trial], always: bool = False) -> Fitted | None:
        """Fit from these starts, and hand the corner solver what may explain the data. The best that it has seen."""
        progress.doing(f"fitting a polygon with {count} vertices")
        target = self.target
        fits = [fitted(target, s) for s in self._admissible(starts)]
        known = self.cost(self.best[count]) if count in self.best else np.inf
        if fits and min(map(self.cost, fits)) < known:
            self.best[count] = min(fits, key=self.cost)
        for anchored in (False, True):  # the coarse model's error counts against the first kind alone
            fit = min((fit for fit in fits if fit.anchored == anchored), key=self.cost, default=None)
            if fit is not None and (always or (self.cost(fit) < 0.9 * known and self._is_promising(fit))):
                self._check(fit)
            if count in self.checked and self.explains(self.checked[count]):
                break
        return self.checked.get(count)

    def _admissible(self, starts: list[Trial]) -> list[Trial]:
        return [start for start in starts if outlines.is_admissible(start.points)]

    def _check(self, fit: Fitted) -> None:
        with suppress(NoAnswer):  # a polygon that the solver refuses is no answer
            rivals = [polished(self.target, fit), *filter(None, [self.checked.get(len(fit))])]
            self.checked[len(fit)] = min(rivals, key=lambda trial: self.target.chi_square(trial.tensors))

    def _is_promising(self, fit: Fitted) -> bool:
        """Whether the noise and the coarse model's own error could be all that is left."""
        target = self.target
        if fit.anchored and len(fit) - 1 in self.checked:
            return self.cost(fit) < max(self.cost(self.checked[len(fit) - 1]) / 30, target.noise_cost)
        model = Model.coarse(target, polygon_nodes(fit.points, 2 * SEARCH_NODES))
        error = target.coarse_weights(model.tensors(model.parameters(fit)) - fit.tensors)
        return self.cost(fit) < target.noise_cost + 4 * error @ error

    def breaks(self, count: int) -> list[Trial]:
        """Starts with one vertex more than the best polygon with so many."""
        parents = [fits[count] for fits in (self.checked, self.best) if count in fits]
        if not parents:
            return []
        return self._breaks(parents[0] if self.cost(parents[0]) < 4 * self.cost(parents[-1]) else parents[-1])

    def _breaks(self, parent: Fitted) -> list[Trial]:
        """With a new vertex on the sides where the linearised fit gains most by one."""
        points, weights = outlines.subdivided(parent.points, _BREAKS), self.target.coarse_weights
        model = Model.coarse(self.target, polygon_nodes(points.ravel(), SEARCH_NODES))
        J = weights(model.jacobian(model.parameters(replace(parent, points=points.ravel()))))
        along_lambda, moves = np.hsplit(J, [J.shape[1] - 2 * points.size])
        moves = (moves[:, ::2] - 1j * moves[:, 1::2]).reshape(-1, *points.shape)  # a move δ gives Re(δ · this)
        own = moves @ (1 - _BREAKS) + np.roll(moves[..., 1:] @ _BREAKS[1:], 1, axis=1)
        hats = np.array([np.interp(_BREAKS, [0, share, 1], [0, 1, 0]) for share in _BREAKS[1:]])
        new = (moves @ hats.T * (1j * (points[:, 1] - points[:, 0]))[:, None]).real.reshape(len(J), -1)
        Q = np.linalg.qr(np.hstack([along_lambda, own.real, own.imag]))[0]
        new -= Q @ (Q.T @ new)
        gains = np.abs(weights(parent.tensors - self.target.tensors) @ new) / np.linalg.norm(new, axis=0)
        gains = gains.reshape(len(parent), -1)
        return [
            replace(parent, points=np.insert(parent.points, side + 1, points[side, 1 + gains[side].argmax()]))
            for side in np.argsort(-gains.max(axis=1))[:_TRIED]
        ]

    def _slots(self, trial: Trial) -> list[Trial]:
        places = product(range(len(trial)), _SLOTS)
        return [Trial(outlines.slotted(trial.points, side, share), trial.lam) for side, share in places]

    def _removals(self, trial: Trial) -> list[Trial]:
        least_missed = np.argsort(outlines.triangle_areas(trial.points))[:_TRIED]
        return [Trial(np.delete(trial.points, k), trial.lam) for k in least_missed]

    def _earns_its_vertex(self, more: Fitted, fewer: Fitted) -> bool:
        if not self.explains(fewer):
            return True
        gain = self.target.chi_square(fewer.tensors) - self.target.chi_square(more.tensors)
        return self.target.random and gain > SIGNIFICANT

    def _grown(self, found: Fitted) -> Fitted:
        """Under noise, a vertex can be plain in the data though χ² as a whole does not miss it."""
        while self.target.random and len(found) < self.most:
            fits = [fitted(self.target, start) for start in self._admissible(self._breaks(found))]
            starts: list[Trial] = [fit for fit in fits if self._earns_its_vertex(fit, found)]
            more = self.attempt(len(found) + 1, starts, always=True)
            if more is None or not self._earns_its_vertex(more, found):
                break
            found = more
        return found

    def _pruned(self, found: Fitted) -> Fitted:
        while len(found) > 3:
            fewer = self.attempt(len(found) - 1, self._removals(found))
            if fewer is None or self._earns_its_vertex(found, fewer):
                break
            found = fewer
        return found
