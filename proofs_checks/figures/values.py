"""The scheme on one example, from the boundary solver's tensors on two grids."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import DOUBLE
from faberkit.boundary.resolution import resolve
from faberkit.errors import NoAnswer
from faberkit.forward.maps import numeric_map
from faberkit.forward.tensors import at_capacity, unit_fpts
from faberkit.inverse.direct.scheme import find_lambda
from faberkit.shapes.reading import boundary_of, read_shape
from proofs_checks.tools.examples import HALF_UNIT, Example, Reconstruction, equation_of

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
    curve, order, lam = boundary_of(read_shape(example.shape)), example.order, Fraction(example.lam)
    psi, _ = numeric_map(DOUBLE, curve, order, _DIGITS)
    framed, P = psi.in_frame(curve.frame), faber_matrix(DOUBLE, psi.a, order)
    solved = resolve(DOUBLE, curve, lambda system: unit_fpts(system, framed, order, lam), _DIGITS, degree=order)
    fine, coarse = (equation_of(at_capacity(F, psi.gamma), P) for F in (solved.fine, solved.coarse))
    values = [Value(example, n, Reconstruction(fine.section(n))) for n in example.printed]
    for value in values:
        if not abs(value.found.lam - find_lambda(coarse.section(value.order))) < 10.0 ** -(_DECIMALS + 1):
            raise NoAnswer(f"λ of the {example.shape} at order {value.order} does not settle to {_DECIMALS} decimals")
    return values
