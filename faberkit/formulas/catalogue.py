"""Every formula that can be asked for: how it is made, how large it will be, and what it is checked against."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.formulas import matrices, motions, recovery, routes, sizes, tensors
from faberkit.formulas.request import Body, Request

_MAP = frozenset({"map", "gamma", "lambda"})
_POLYNOMIAL, _TENSOR = _MAP | {"degree"}, _MAP | {"degree", "terms"}
_ENTRY_OR_BLOCK = ("M N", "N")


@dataclass(frozen=True)
class Recipe:
    """`usages` are its lists of indices, and `options` what else it takes. `settle` may restate a request."""

    summary: str
    usages: tuple[str, ...]
    options: frozenset[str]
    build: Callable[[Request], Body]
    route: routes.Route
    size: Callable[[Request], sizes.Size] = lambda request: sizes.Size(1, 1)
    settle: Callable[[Request], Request] = lambda request: request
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


def _error(summary: str, quantity: str) -> Recipe:
    build, route = partial(recovery.scheme_error, quantity=quantity), partial(routes.scheme_error, quantity=quantity)
    summary = f"the leading error in {summary} of the order-N scheme, for a near-disk"
    return Recipe(summary, ("N",), _MAP, build, route, settle=tensors.with_finite_map, least=2)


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
    **{f"{motion}-N{kind}": _motion(motion, kind) for motion in motions.MOTIONS for kind in (1, 2)},
    "extreme-gamma": _extreme("gam", "", recovery.extreme_gamma),
    "extreme-a": _extreme("a_m", "M", recovery.extreme_coefficient),
    "order2-lambda": _order_two("the equation for lambda", "", "0"),
    "order2-gamma": _order_two("gam", "", "gam"),
    "order2-a": _order_two("a0 or a1", "M", "a"),
    "error-lambda": _error("lambda", "lam"),
    "error-gamma": _error("gam", "gam"),
    "error-a0": _error("a0", "a0"),
    "error-map": _error("Psi(w)", "Psi"),
}
_ALIASES = {"c": "grunsky", "pinv": "P-inverse", "p-inv": "P-inverse", "f": "faber", "pt": "polarization"}
_SPELLINGS = {name.lower(): name for name in CATALOGUE} | _ALIASES


def known_name(name: object) -> str:
    key = str(name).strip().lower().replace("_", "-")
    if key not in _SPELLINGS:
        close = difflib.get_close_matches(key[:50], _SPELLINGS, 1)
        hint = f" (is it {_SPELLINGS[close[0]]}?)" if close else ""
        raise InputError(f"there is no formula named {excerpt(name)}{hint}. Give one of {', '.join(CATALOGUE)}")
    return _SPELLINGS[key]


def usage(name: str) -> str:
    return " | ".join(f"{name} {indices}".strip() for indices in CATALOGUE[name].usages)
