"""The scheme's bias by a parametric bootstrap: it is run again on a recovered shape, where its error can be measured.

GPTs of order N show a₁, …, a_(2N−1), and on a smooth shape the error comes mostly from those past a_N. So the shape
for the bootstrap is that longer map.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from faberkit.arithmetic import DOUBLE, Arithmetic, Array
from faberkit.errors import NoAnswer
from faberkit.inverse import prediction
from faberkit.inverse.direct import scheme
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.problem import Estimate

_MOST_CORRECTIONS = 5


@dataclass(frozen=True)
class Bootstrap:
    shape: Estimate
    equation: Equation  # of the shape's GPTs
    result: Estimate  # what the scheme makes of them

    @classmethod
    def of(cls, ar: Arithmetic, shape: Estimate, known: bool, floor: float) -> "Bootstrap":
        for using in dict.fromkeys([DOUBLE, ar]):
            size = prediction.section_size(shape.order, using, rough=ar is DOUBLE)
            equation = Equation.of(prediction.predicted(ar, shape, size, using))
            result = scheme.estimate_at(equation, shape.lam if known else scheme.find_lambda(equation))
            bootstrap = cls(shape, equation, result)
            if max(bootstrap.bias[int(known)], floor) > prediction.FLOAT_FLOOR:
                break
        return bootstrap

    @property
    def bias(self) -> Array:
        """log10 of the relative errors of the result."""
        values, ar = self.result.values, self.equation.ar
        return ar.log10_abs(values - self.shape.values[: len(values)]) - self.result.log_sizes(ar)

    @property
    def lowers_lambda(self) -> bool:
        ar = self.equation.ar
        return bool(ar.to_mpmath(self.result.lam / self.shape.lam - 1).real < 0)

    @cached_property
    def defects(self) -> Array:
        return scheme.defects(self.equation, self.result)

    def corrected(self, target: Estimate) -> Estimate:
        """A shape on which the scheme gives more nearly `target`. Coefficients that it leaves at zero stay so."""
        ar, again = self.equation.ar, replace(self.result, a=scheme.longer_map(self.equation, self.result))
        values = ar.settle(self.shape.values + target.values - again.values)
        lam, gamma, *a = np.where(ar.nonzero(target.values), values, target.values)
        return replace(self.shape, lam=lam, gamma=gamma, a=ar.array(a))


def bootstraps(ar: Arithmetic, longer: Estimate, known: bool, floor: float) -> Iterator[Bootstrap]:
    """On the longer map, and then on corrections of it: on a thin shape its last coefficients are partly spurious.

    Nothing below 10^floor is worth measuring.
    """
    shape = longer
    with suppress(NoAnswer, ZeroDivisionError):  # the longer map may be no inclusion's
        for _ in range(1 + _MOST_CORRECTIONS):
            bootstrap = Bootstrap.of(ar, shape, known, floor)
            yield bootstrap
            shape = bootstrap.corrected(longer)
