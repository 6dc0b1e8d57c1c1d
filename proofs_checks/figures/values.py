"""The scheme on one example, from the boundary solver's tensors on two grids."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from faberkit import NoAnswer
from faberkit.theory import (
    Scheme,
)
from proofs_checks.tools.examples import HALF_UNIT, Example, Reconstruction

_DIGITS = 11  # of the tensors
_DECIMALS = 7  # of λ


@dataclass(frozen=True)
class Value:
    example: Example
    order: int
    found: Reconstruction

    @property
    def ours(self) -> str:
        return f"{self.found.lam.real:.{_DECIMALS}f}"

    @property
    def printed(self) -> str:
        return self.example.printed[self.order]

    @property
    def agrees(self) -> bool:
        """Whether ours rounds to what is printed."""
        return abs(Fraction(self.found.lam.real) - Fraction(self.printed)) <= HALF_UNIT

    def row(self) -> dict[str, Any]:
        given = {"shape": self.example.shape, "lambda": self.example.lam, "order": self.order}
        return given | {"printed": self.printed, "computed": self.ours, "agrees": self.agrees}


def recovered(example: Example) -> list[Value]:
    """Each λ is confirmed by a bracketing search on a coarser grid, to a digit more than is shown."""
    fine, coarse = Scheme.on_two_grids(example.shape, Fraction(example.lam), example.order, _DIGITS)
    values = [Value(example, n, Reconstruction(fine.section(n))) for n in example.printed]
    for value in values:
        if not abs(value.found.lam - coarse.section(value.order).find_lambda()) < 10.0 ** -(_DECIMALS + 1):
            raise NoAnswer(f"λ of the {example.shape} at order {value.order} does not settle to {_DECIMALS} decimals")
    return values
