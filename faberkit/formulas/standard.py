"""The field's standard quantities: the equivalent ellipse, and the bounds of Hashin–Shtrikman and Pólya–Szegő.

They read A = N⁽¹⁾₁₁ and p = N⁽²⁾₁₁, since the polarization tensor M has the eigenvalues (p ± |A|)/2. Each formula is
written once, for symbols, series and numbers. `square` is |A|².
"""

from typing import Any

import sympy

from faberkit.errors import InputError
from faberkit.formulas import tensors, tree
from faberkit.formulas.expansions import Expansion, about_an_ellipse
from faberkit.formulas.motions import gpt
from faberkit.formulas.request import Body, Request, cut
from faberkit.shapes.expression import Expression
from faberkit.shapes.symbolic import GAMMA

AREA = sympy.Symbol("area", positive=True)
_NOTES = {
    "equivalent-ellipse": (
        "w + a0_e + a1_e/w on |w| > gam_e is the ellipse with the same N1_1_1, N2_1_1 and N2_1_2 at the same contrast. "
        "Its semi-axes are gam_e + |a1_e|/gam_e and gam_e - |a1_e|/gam_e, the first at the angle arg(a1_e)/2",
    ),
    "hashin-shtrikman": (
        "the bounds say that HS_1 <= 1 and HS_2 <= 1, and ellipses attain the second. For the conductivity ratio k, "
        "HS_1 = tr(M)/(area*(k - 1)*(1 + 1/k)) and HS_2 = area*tr(M^-1)*(k - 1)/(k + 1)",
    ),
    "polya-szego": (
        "the bound says that PS <= 1, and disks attain it. PS is the trace of M for the disk of the same area, "
        "over that for the shape",
    ),
}


def ellipse_of(A: Any, square: Any, p: Any, lam: Any, pi: Any) -> tuple[Any, Any]:
    """γ² and q = a₁/γ² of the ellipse with these GPTs."""
    return lam * p * (p**2 - square) / (2 * pi * (p**2 - 4 * lam**2 * square)), 2 * lam * A / p


def areas(square: Any, p: Any, lam: Any) -> tuple[Any, Any, Any]:
    """The least and the greatest area that Hashin–Shtrikman allow, and the greatest that Pólya–Szegő allows."""
    return p * (4 * lam**2 - 1) / (8 * lam), lam * (p**2 - square) / (2 * p), lam * p / 2


def ratios(name: str, square: Any, p: Any, lam: Any, area: Any) -> dict[str, Any]:
    """Each bound says that its ratio is at most 1, for either sign of λ."""
    least, greatest, disk = areas(square, p, lam)
    return {"PS": area / disk} if name == "polya-szego" else {"HS_1": least / area, "HS_2": area / greatest}


def settled(request: Request) -> Request:
    if request.psi is None:
        if request.degree is not None or request.gamma != GAMMA:
            raise InputError(f"with no map, {request.name} is in the GPTs: give a map too, such as 'w + a/w + t/w^2'")
        return request
    if request.small or request.last is None:
        return about_an_ellipse(request)
    if tensors.is_diagonal(request) and request.last > 1:
        raise InputError(
            f"{request.name} is a finite expression only for an ellipse, or at λ = ±1/2. Ask for a series, with "
            "--degree 4 or with --small; `faberkit polarization` gives the numbers for any shape"
        )
    return tensors.with_finite_map(request)


def _body(request: Request, quantities: dict[str, Expression], **rest: Any) -> Body:
    rest |= {"notes": _NOTES[request.name], "remainder": cut(request)}
    if len(quantities) > 1:
        return Body.column(request.name, quantities, **rest)
    ((label, value),) = quantities.items()
    return Body(label, ((value,),), **rest)


def _written(e: Any) -> Expression:
    return tree.from_sympy(sympy.factor_terms(sympy.together(e)))


def equivalent_ellipse(request: Request) -> Body:
    if request.psi is None:
        A, p = gpt(1, 1, 1), gpt(2, 1, 1)
        square, q = ellipse_of(A, sympy.Abs(A) ** 2, p, request.lam, sympy.pi)
        gamma = Expression("sqrt", (_written(square),))
        return _body(request, {"gam_e": gamma, "a0_e": _written(gpt(2, 1, 2) / (2 * p)), "a1_e": _written(q * square)})
    x = Expansion(request)
    first, second = x.gpts(2)
    A, p = first[0, 0], second[0, 0]
    square, q = ellipse_of(A, A * x.ring.conj(A), p, x.lam, x.ring.pi)
    found = {"gam_e": square.reduced().root(x.gamma), "a0_e": second[0, 1] / (2 * p), "a1_e": q * square}
    return _body(request, {label: x.written(value) for label, value in found.items()})


def bounds(request: Request) -> Body:
    if request.psi is None:
        found = ratios(request.name, sympy.Abs(gpt(1, 1, 1)) ** 2, gpt(2, 1, 1), request.lam, AREA)
        return _body(request, {label: _written(value) for label, value in found.items()}, reals=(AREA,))
    x = Expansion(request)
    ring, (first, second), a = x.ring, x.fpts(1), x.a(request.psi.degree + 1)
    area = ring.pi * (x.gamma**2 - sum(k * a[k] * ring.conj(a[k]) / x.gamma ** (2 * k) for k in range(1, len(a))))
    found = ratios(request.name, first[0, 0] * ring.conj(first[0, 0]), second[0, 0], x.lam, area)
    return _body(request, {label: x.written(value) for label, value in found.items()})
