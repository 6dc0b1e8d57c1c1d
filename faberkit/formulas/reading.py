"""From what a user types to a request: the indices, the map, the contrast and their letters."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy

from faberkit import limits
from faberkit.algebra.exterior import ExteriorMap
from faberkit.errors import InputError, excerpt
from faberkit.formulas import tree
from faberkit.formulas.request import Request
from faberkit.shapes.contrast import as_sympy, lambda_of, read_contrast
from faberkit.shapes.expression import Expression, name
from faberkit.shapes.parser import parse, parse_value
from faberkit.shapes.rational import RationalMap
from faberkit.shapes.reading import read_shape
from faberkit.shapes.symbolic import GAMMA, LAMBDA, W, to_sympy

_INDEX = re.compile(r"([A-Za-z])(?:([+-])([0-9]{1,3}))?")
_COEFFICIENT = re.compile(r"a(0|[1-9][0-9]{0,2})")
_EULER = "e is Euler's number 2.718..., and not a symbol: for a small parameter, write eps"


def read_index(given: Any, what: str, least: int, most: int) -> Any:
    """A whole number, a letter, or a letter plus or minus a number."""
    if isinstance(given, str | sympy.Expr) and not isinstance(given, sympy.Integer):
        text = str(given).replace(" ", "")
        found = _INDEX.fullmatch(text)
        if found and found[1] in "ieIEzw":
            raise InputError(f"{found[1]} has another meaning in these formulas: call the index m, n, j or k")
        if found:
            return tree.index(found[1]) + int((found[2] or "") + (found[3] or "0"))
        if not re.fullmatch(r"[+-]?[0-9]{1,9}", text):
            raise InputError(f"{what} must be a whole number, a letter, or a shift such as m-2, not {excerpt(given)}")
        given = int(text)
    return limits.whole_number(what, given, least, most)


def _with_a_power(text: str) -> tuple[str, Any]:
    """w + a₀ + a/w^d, where d holds a letter, as w + a₀ + a/w and that d."""
    try:
        formula = parse(text, "w", symbols=True)
    except InputError:
        return text, None  # it may still be a map that ends in its gamma
    exponents = [x.args[1] for x in tree.nodes(formula) if x.head == "^" and x.args[0] == name("w")]
    if not any(exponent.names for exponent in exponents):
        return text, None
    a0, rest = (to_sympy(formula) - W).as_independent(W, as_Add=True)
    a, monomial = rest.as_independent(W, as_Add=False)
    base, exponent = sympy.powsimp(monomial).as_base_exp()
    if (
        base != W
        or not _INDEX.fullmatch(str(-exponent).replace(" ", ""))
        or exponent.free_symbols & (a + a0).free_symbols
    ):
        raise InputError(f"a letter may be a power of w only as in 'w + a0 + a/w^d', and not as in {excerpt(text)}")
    return f"w + ({a0}) + ({a})/w", read_index(-exponent, "the power", 1, 1)


def _read_map(psi: Any, gamma: Any, engine: str) -> tuple[ExteriorMap | None, Any, Any]:
    if isinstance(psi, ExteriorMap):
        if gamma is not None:
            raise InputError("this ExteriorMap already has its gamma")
        return psi, psi.gamma, None
    if psi is None and gamma is None:
        return None, GAMMA, None
    text, power = ("w", None) if psi is None else _with_a_power(str(psi).strip())
    shape = read_shape(text, gamma) if "w" in text else None
    if not isinstance(shape, RationalMap):
        raise InputError(f"the map must be a formula in w, such as 'w + a1/w + 0.2/w^3', not {excerpt(text)}")
    is_free = gamma is None and text.endswith(shape.formula)
    read = ExteriorMap(shape.formula, GAMMA if is_free else shape.gamma, engine=engine)
    names = {symbol.name for symbol in read.gamma.free_symbols}
    if GAMMA in read.expression.free_symbols and GAMMA.name not in names:
        raise InputError("the map holds gam, and gamma is given too: write its value into the map")
    taken = sorted(name for name in names if re.fullmatch(r"[zw]" if psi else r"[zwacnklpquv]\d*", name))
    if taken:
        raise InputError(f"{taken[0]} has another meaning in these formulas: call gamma something else, such as r")
    return None if psi is None else read, read.gamma, power


def _with_letters(given: Any, what: str) -> Expression | None:
    try:
        formula = parse_value(given, what, symbols=True) if isinstance(given, str | sympy.Expr) else None
    except InputError:
        return None  # such as inf, which `read_contrast` knows
    return formula if formula is not None and formula.names else None


def _read_lambda(lam: Any, sigma: Any, gamma: Any) -> Any:
    """λ, exactly. Its symbols are real."""
    if sigma is None and (lam is None or str(lam) in ("lam", "lambda", "λ")):
        return LAMBDA
    formula = _with_letters(sigma, "sigma") if lam is None else _with_letters(lam, "lambda") if sigma is None else None
    if formula is None:
        value = as_sympy(read_contrast(lam, sigma))
        return value if value.is_Rational or not value.is_algebraic else sympy.expand(sympy.radsimp(value))
    e = to_sympy(formula)
    known = {symbol.name: symbol for symbol in gamma.free_symbols}
    e = e.xreplace({s: known.get(s.name, sympy.Symbol(s.name, real=True)) for s in e.free_symbols})
    if not e.free_symbols:
        return _read_lambda(str(e), None, gamma) if sigma is None else _read_lambda(None, str(e), gamma)
    if e.has(sympy.I) or (sigma is not None and e.is_negative):
        raise InputError(f"the contrast must be real, and sigma at least 0, not {excerpt(e)}")
    return e if sigma is None else sympy.factor(lambda_of(e))


def _listed(names: Any, option: str) -> tuple[str, ...]:
    several = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    texts = [] if names is None else [part for text in several for part in re.findall(r"[^,\s]+", str(text))]
    if names is not None and not texts:
        raise InputError(f"--{option} takes the names of symbols, such as a,b")
    found = [_with_letters(text, option) for text in texts]
    for text, symbol in zip(texts, found, strict=True):
        if symbol is None or symbol.head != "name":
            hint = f": {_EULER}" if text in ("e", "E") else ""
            raise InputError(f"--{option} takes the names of symbols, and {excerpt(text)} is none{hint}")
    return tuple(dict.fromkeys(symbol.args[0] for symbol in found if symbol is not None))


def _refuse_clashes(request: Request) -> None:
    in_map = {s.name for s in request.psi.expression.free_symbols} if request.psi else set()
    shape, contrast = ({s.name for s in e.free_symbols} for e in (request.gamma, request.lam))
    generic = {x for x in request.names if x in "acB" or _COEFFICIENT.fullmatch(x)} if request.psi is None else set()
    letters = {s.name for s in request.letters}
    in_power = {s.name for s in getattr(request.power, "free_symbols", ())}
    in_indices = {s.name for index in request.indices for s in getattr(index, "free_symbols", ())}
    taken = letters & (in_map | shape | contrast | generic) | contrast & ({"z", "w", "gam"} | generic)
    taken |= in_power & in_indices
    if taken:
        raise InputError(f"{min(taken)} has two meanings in this request: call one of them something else")
    known = (in_map - {"w"}) | shape | contrast
    for option, names in (("small", request.small), ("real", request.reals)):
        for text in names:
            if text not in known and not (request.psi is None and _COEFFICIENT.fullmatch(text)):
                held = ", ".join(sorted(known - {"gam", "lam"})) if request.psi else "a0, a1, a2, …"
                raise InputError(f"--{option} names {text}, and the symbols here are: {held or 'none'}")


def read_request(request: Request, psi: Any, gamma: Any, lam: Any, sigma: Any, small: Any, real: Any) -> Request:
    """`request`, which has its name and indices, with the rest of the options."""
    read, radius, power = _read_map(psi, gamma, request.engine)
    contrast = _read_lambda(lam, sigma, radius)
    typed = {"map": str(psi)} if power is not None else {}
    if sigma is not None and not contrast.is_Rational:
        typed["sigma"] = str(sigma)
    words = (
        re.findall(r"(?<![\w.])[eE]\b(?!\s*(?:\^|\*\*))|(?<=\d)[eE]\b(?![-+^*]\d)", str(x))
        for x in (psi, gamma, lam, sigma)
    )
    request = replace(
        request,
        psi=read,
        gamma=radius,
        lam=contrast,
        power=power,
        typed=tuple(typed.items()),
        small=_listed(small, "small"),
        reals=_listed(real, "real"),
        notes=(_EULER,) if any(words) else (),
    )
    _refuse_clashes(request)
    return request


def with_named_coefficients(request: Request) -> Request:
    """With no map, small coefficients perturb the general ellipse."""
    if request.psi is not None or not request.small:
        return request
    present = sorted({0, 1, *(int(text[1:]) for text in request.small if _COEFFICIENT.fullmatch(text))})
    text = " + ".join(["w", "a0", "a1/w", *(f"a{k}/w^{k}" for k in present[2:])])
    psi = ExteriorMap(text, request.gamma, engine=request.engine)
    return replace(request, psi=psi, notes=(*request.notes, f"with no map, --small takes the map {text}"))
