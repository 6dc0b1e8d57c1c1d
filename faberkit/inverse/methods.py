"""The methods of recovery, by name. Each is a function from a `Problem` to an `Estimate`.

One that leaves out its errors is given the formula's, and its distance from the formula's answer.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from faberkit.errors import InputError, excerpt

if TYPE_CHECKING:
    from faberkit.inverse.problem import Estimate, Problem


class Method(NamedTuple):
    home: str  # module.function in this package, imported on first use
    summary: str
    needs_lambda: bool = False
    finds_only_lambda: bool = False  # so it cannot be given λ

    @property
    def run(self) -> Callable[["Problem"], "Estimate"]:
        module, _, function = self.home.rpartition(".")
        return getattr(import_module(f"{__package__}.{module}"), function)


METHODS = {
    "formula": Method(
        "direct.estimators.formula", "Theorem 4.4, with a bracketed search for λ that rejects false roots"
    ),
    "iteration": Method(
        "direct.estimators.iteration", "the same, with the fixed-point iteration of Section 6.1", finds_only_lambda=True
    ),
    "refine": Method(
        "fits.refine.refine", "fit λ, γ and 2N − 1 coefficients to all the data, through the factorization"
    ),
    "polygon": Method("polygons.method.polygon", "fit λ and the vertices of a polygon, through the corner solver"),
    "optimisation": Method("fits.optimisation.optimised", "Section 3.2: descent along the shape derivative (20)", True),
    "disk": Method(
        "fits.perturbation.perturbed_disk", "Section 3.2: the equivalent disk, perturbed to first order", True
    ),
    "ellipse": Method(
        "fits.perturbation.perturbed_ellipse", "Section 3.2: the same about the equivalent ellipse", True
    ),
}


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {excerpt(name)}")
    return METHODS[name]
