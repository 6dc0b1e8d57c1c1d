"""Every formula that can be asked for: how it is made, how large it will be, and what it is checked against."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.formulas import expansions, matrices, motions, reading, recovery, routes, scheme, sizes, standard, tensors
from faberkit.formulas.general import answers
from faberkit.formulas.request import Body, Request

_MAP = frozenset({"map", "gamma", "lambda", "real", "small"})
_POLYNOMIAL, _TENSOR = _MAP | {"degree"}, _MAP | {"degree", "terms"}
_SMALL_DEGREE = 2  # by default: the first order of a perturbation often vanishes
_ENTRY_OR_BLOCK = ("M N", "N")


def _as_asked(request: Request) -> Request:
    return request


@dataclass(frozen=True)
class Recipe:
    """`usages` are its lists of indices, and `options` what else it takes. `settle` may restate a request."""

    summary: str
    usages: tuple[str, ...]
    options: frozenset[str]
    build: Callable[[Request], Body]
    route: routes.Route
    size: Callable[[Request], sizes.Size] = lambda request: sizes.Size(1, 1)
    settle: Callable[[Request], Request] = _as_asked
    least: int = 1
    most: int = limits.ORDER


def _matrix(summary: str, build: Callable[[Request], Body], letter: str) -> Recipe:
    size = partial(sizes.matrix, letter=letter)
    return Recipe(summary, _ENTRY_OR_BLOCK, _POLYNOMIAL, build, partial(routes.matrix, letter=letter), size)


def _tensor(summary: str, tensor: tensors.Tensor) -> Recipe:
    build, route = partial(tensors.tensor_entries, tensor=tensor), partial(routes.tensor, tensor=tensor)
    size, settle = partial(sizes.tensor, tensor=tensor), partial(tensors.settled, kind=tensor.kind)
    return Recipe(summary, _ENTRY_OR_BLOCK, _TENSOR, build, route, size, settle)


def _moment(summary: str, usage: str) -> Recipe:
    parts = tensors.moment, routes.moment, sizes.moment, tensors.with_finite_map
    return Recipe(summary, (usage,), _POLYNOMIAL, *parts, least=0, most=limits.ORDER - 1)


def _motion(motion: str, kind: int) -> Recipe:
    build, route = partial(motions.moved, motion=motion, kind=kind), partial(routes.motion, motion=motion, kind=kind)
    summary = f"N{kind}_mn of the shape moved by z -> {motions.MOTIONS[motion][2]}"
    return Recipe(summary, ("M N",), frozenset({"lambda"}), build, route, most=60)


def _extreme(summary: str, usage: str, build: Callable[[Request], Body]) -> Recipe:
    parts = build, routes.extreme, sizes.extreme, recovery.at_extreme
    return Recipe(summary + " from the GPTs, at lambda = ±1/2", (usage,), frozenset({"lambda"}), *parts, least=0)


def _order_two(summary: str, usage: str, label: str) -> Recipe:
    build, route = partial(recovery.order_two, label=label), partial(routes.order_two, label=label)
    return Recipe(summary + " of the order-2 scheme", (usage,), frozenset(), build, route, least=0, most=1)


def _equation() -> Recipe:
    """In the GPTs, or with a map in its coefficients."""
    plain = _order_two("the equation for lambda", "", "0")
    return replace(
        plain,
        options=_POLYNOMIAL,
        build=lambda request: (plain.build if request.psi is None else scheme.equation)(request),
        route=lambda ar, point, digits: (plain.route if point.request.psi is None else routes.equation)(
            ar, point, digits
        ),
        size=sizes.standard,
        settle=scheme.equation_settled,
    )


def _standard(summary: str, build: Callable[[Request], Body], route: routes.Route) -> Recipe:
    return Recipe(summary, ("",), _POLYNOMIAL, build, route, sizes.standard, standard.settled)


def _error(summary: str, quantity: str) -> Recipe:
    build, route = partial(scheme.scheme_error, quantity=quantity), partial(routes.scheme_error, quantity=quantity)
    summary = f"the error in {summary} of the order-N scheme, near a disk or an ellipse"
    return Recipe(summary, ("N",), _POLYNOMIAL, build, route, sizes.scheme, scheme.settled, least=2)


CATALOGUE = {
    "faber": Recipe(
        "the Faber polynomial F_m(z)", ("M",), _POLYNOMIAL, matrices.faber, routes.faber, sizes.faber, least=0
    ),
    "P": _matrix("p_mn, the coefficient of z^n in F_m", matrices.faber_entries, "P"),
    "P-inverse": _matrix("the inverse of P", matrices.inverse_entries, "Q"),
    "grunsky": _matrix("the Grunsky coefficient c_mn", matrices.grunsky_entries, "C"),
    "G": _matrix("the symmetrized coefficient g_mn", partial(matrices.grunsky_entries, symmetrized=True), "G"),
    "gamma-N": Recipe("diag(gam, gam^2, ...)", ("N",), _POLYNOMIAL, matrices.gamma_powers, routes.gamma_powers),
    **{f"N{kind}": _tensor(f"the GPT N{kind}_mn", tensors.Tensor("N", kind)) for kind in (1, 2)},
    **{f"F{kind}": _tensor(f"the FPT F{kind}_mn", tensors.Tensor("F", kind)) for kind in (1, 2)},
    "polarization": Recipe(
        "the real 2 x 2 polarization tensor",
        ("",),
        _TENSOR,
        tensors.polarization,
        routes.polarization,
        sizes.polarization,
        partial(tensors.settled, kind=2),
    ),
    "area": _moment("the area", ""),
    "moment": _moment("the harmonic moment: the integral of z^k over the shape", "K"),
    "equivalent-ellipse": _standard(
        "the ellipse with the same polarization tensor", standard.equivalent_ellipse, routes.equivalent_ellipse
    ),
    "hashin-shtrikman": _standard("the two Hashin-Shtrikman ratios, each at most 1", standard.bounds, routes.bounds),
    "polya-szego": _standard("the Polya-Szego ratio, at most 1", standard.bounds, routes.bounds),
    **{f"{motion}-N{kind}": _motion(motion, kind) for motion in motions.MOTIONS for kind in (1, 2)},
    "extreme-gamma": _extreme("gam", "", recovery.extreme_gamma),
    "extreme-a": _extreme("a_m", "M", recovery.extreme_coefficient),
    "order2-lambda": _equation(),
    "order2-gamma": _order_two("gam", "", "gam"),
    "order2-a": _order_two("a0 or a1", "M", "a"),
    "error-lambda": _error("lambda", "lam"),
    "error-gamma": _error("gam", "gam"),
    "error-a0": _error("a0", "a0"),
    "error-map": _error("Psi(w)", "Psi"),
}
_ALIASES = {"c": "grunsky", "pinv": "P-inverse", "p-inv": "P-inverse", "f": "faber", "pt": "polarization"}
_ALIASES |= {"hs": "hashin-shtrikman", "pólya-szegő": "polya-szego", "ellipse": "equivalent-ellipse"}
_SPELLINGS = {name.lower(): name for name in CATALOGUE} | _ALIASES


def known_name(name: object) -> str:
    key = str(name).strip().lower().replace("_", "-")
    if key not in _SPELLINGS:
        close = difflib.get_close_matches(key[:50], _SPELLINGS, 1)
        hint = f" (is it {_SPELLINGS[close[0]]}?)" if close else ""
        raise InputError(f"there is no formula named {excerpt(name)}{hint}. Give one of {', '.join(CATALOGUE)}")
    return _SPELLINGS[key]


def prepared(request: Request) -> tuple[Request, Recipe]:
    """The request as it is answered, and the recipe that answers it."""
    recipe = CATALOGUE[request.name]
    if request.letters:
        return answers.settled(request), replace(recipe, build=answers.build, size=Recipe.size)
    if request.small:
        if recipe.settle is not _as_asked:  # all but the polynomials
            request = reading.with_named_coefficients(request)
        if request.degree is None and not request.name.startswith(("error", "order2")):
            request = replace(request, degree=_SMALL_DEGREE)
        is_finite = recipe.settle in (_as_asked, tensors.with_finite_map) or (
            request.is_extreme and "terms" in recipe.options
        )
        if is_finite:
            whole = recipe.settle(expansions.whole(request))
            if whole.psi is None and request.psi is not None:
                expansions.about_an_ellipse(request)
            build = partial(expansions.cut_afterwards, build=recipe.build)
            return request, replace(recipe, build=build, size=partial(sizes.cut_afterwards, size=recipe.size))
    return recipe.settle(request), recipe


def usage(name: str) -> str:
    return " | ".join(f"{name} {indices}".strip() for indices in CATALOGUE[name].usages)
