"""What the walk-throughs share."""

from collections.abc import Callable

from faberkit.claims import Case, Inclusion
from faberkit.theory import Array, Matrix, Pair, Scalar
from proofs_checks.tools.combinations import combinations

GENERIC = Case("generic-map", "1.3")


def as_H(x: Inclusion) -> Callable[[Array], Array]:
    """For a matrix of the form D X D⁻¹, with X on the scale of G."""

    def gauge(difference: Array) -> Array:
        D = x.leading.D.section(min(len(difference), x.order))
        return (D.inv() @ Matrix(x.ar, difference).section(len(D)) @ D).entries

    return gauge


def common_factor_of(x: Inclusion) -> Matrix:
    """A long section of B, from the map alone."""
    G = x.sections.G
    return G.I + (1 - 4 * x.lam**2) * (4 * x.lam**2 * G.I - G.conj() @ G).inv()


def first_combination(F: Pair) -> Scalar:
    """𝔸^(+1)_21, which stands for all eight."""
    return combinations(F)[1][1, 0]
