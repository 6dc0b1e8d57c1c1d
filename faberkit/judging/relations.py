"""What a check yields: relations to be judged, and remarks to be shown."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from faberkit.arithmetic import Array, Matrix

Gauge: TypeAlias = Callable[[Array], Array]
Check: TypeAlias = Callable[[Any], "Evidence"]


def _copied(x: Any) -> Any:
    if isinstance(x, Matrix):
        return Matrix(x.ring, x.entries.copy())
    if type(x) in (list, tuple):
        return type(x)(map(_copied, x))
    return x.copy() if isinstance(x, np.ndarray | set) or (hasattr(x, "rows") and hasattr(x, "copy")) else x


class _AsYielded:
    """A relation is judged when the check has ended, and by then the check may have written over its arrays."""

    def __post_init__(self) -> None:
        for key, value in list(vars(self).items()):
            object.__setattr__(self, key, _copied(value))


@dataclass(frozen=True)
class Identical(_AsYielded):
    """Two exact objects are the same: SymPy expressions, polynomials, or matrices of known or unknown size."""

    left: Any
    right: Any
    name: str = ""


@dataclass(frozen=True)
class Numerical(_AsYielded):
    """Two numbers, lists or matrices, each from its own route. In a proof they are exact, and in an enclosure, balls.

    Differences count in units of `scale`: by default the largest entry of either side. It may also be a gauge,
    such as `x.as_N1`: a linear map that takes a difference, on any leading block, to its natural units.
    Errors that come through `x` are measured for you. State any other in `error`, in the same units: one
    number, or one for each source, such as {"truncation": 1e-9}.
    """

    left: Any
    right: Any
    name: str = ""
    scale: Gauge | Any = None
    error: Mapping[str, Any] | Any = None


class Equal(Numerical):
    """The sides differ by no more than their errors, and those leave at least three digits."""


class Less(Numerical):
    """Each real left entry is below the right one, by more than their errors."""


class AtMost(Numerical):
    """No real left entry is above the right one by more than their errors, which leave three digits."""


@dataclass(frozen=True)
class Holds(_AsYielded):
    """A discrete fact, such as a count or a winding number. A truth value proves nothing: it earns `sampled`."""

    fact: Any
    name: str = ""


@dataclass(frozen=True)
class Refuted:
    """The relation is false, beyond any doubt that its errors leave. Only an erratum or a remark needs this."""

    relation: Identical | Numerical | Holds


@dataclass(frozen=True)
class Note:
    """Plain text for the report. It decides nothing."""

    text: str


@dataclass(frozen=True)
class Series:
    """Measured points for the report to plot, with y on a logarithmic axis. They decide nothing."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    x_name: str = "section size"
    log_x: bool = False


Relation: TypeAlias = Identical | Numerical | Holds | Refuted
Evidence: TypeAlias = Iterator[Relation | Note | Series]
