"""What every check is handed: an arithmetic, a seeded generator, and a way to keep long work."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from faberkit import usage
from faberkit.arithmetic import Arithmetic, Array, Scalar
from faberkit.arithmetic.draws import random_phases
from faberkit.inclusions import perturbing
from faberkit.judging.run import KEPT, ROUNDING, ROUNDING_GROWTH, Rerun, Run, Skip

T = TypeVar("T")

_SEED = 2022


class Tools:
    def __init__(self, run: Run, rerun: Rerun) -> None:
        self._run, self._rerun = run, rerun
        self.digits, self.engine = run.plan.aim, run.plan.engine
        self.rng = np.random.default_rng(_SEED)

    @property
    def ar(self) -> Arithmetic:
        self._run.rounded = True
        return self._run.ar

    @property
    def pi(self) -> Scalar:
        return self.ar.pi

    @property
    def is_first_run(self) -> bool:
        """Its values are the ones to show. The reruns only measure them."""
        return self._rerun == Rerun()

    def require(self, condition: Any, reason: str) -> None:
        """Skip the case unless the condition holds."""
        if not condition:
            raise Skip(reason)

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """`make()`, shared by the reruns and the broken variants. For long work that states its own error.

        If it calls the boundary solver, its answer counts as that route's.
        """

        run = self._run

        def recording() -> tuple[T, str, bool]:
            with usage.recorded() as taken:
                value = make()
            may_copy = run.routes & {usage.BOUNDARY, usage.TENSORS}  # through x, or a variable that holds its answer
            return value, usage.BOUNDARY if taken else KEPT if may_copy else "", run.rounded

        value, route, rounded = run.keep(("once", run.owner, run.order, key), recording)
        run.rounded |= rounded
        if route:
            run.routes.add(route)
        if route and route == self._rerun.route:
            try:
                return perturbing.answer(value)
            except TypeError:
                run.untraced.add(usage.BOUNDARY)
        return value

    def rounded(self, values: Array, log_scale: Any = None) -> Array:
        """Marks inputs as rounded. The rerun that measures rounding moves each by its last digits, or by a scale's."""
        ar = self.ar
        self._run.touch(ROUNDING)
        if self._rerun.source != ROUNDING:
            return values
        log_scale = ar.log10_abs(values) if log_scale is None else log_scale
        return values + random_phases(ar, values.shape, log_scale + ROUNDING_GROWTH - ar.digits, values.size)

    shaken = rounded  # its released name
