"""From a request with a letter to its formula, or to what is on offer in its place."""

from typing import Any

import sympy

from faberkit.errors import InputError
from faberkit.formulas import tree
from faberkit.formulas.exports.notations import Text
from faberkit.formulas.general import tensors
from faberkit.formulas.general.entries import AnyMap, Hypocycloid, Value
from faberkit.formulas.request import Body, Request
from faberkit.formulas.tensors import Tensor, refuse_what_is_no_shape
from faberkit.shapes.expression import Expression

TENSORS = {f"{letter}{kind}": Tensor(letter, kind) for letter in "FN" for kind in (1, 2)}
_LABELS = {"faber": "F", "P": "p", "P-inverse": "Pinv", "grunsky": "c", "G": "g", "area": "area"}
_LABELS |= {name: name for name in TENSORS}
_OFFER = (
    "With a letter, there are: faber, P, P-inverse, grunsky and G for any map; F1, F2, N1 and N2 for a disk or an "
    "ellipse; and at λ = ±1/2, F1 and F2 for any map, and N1 and N2 for 'w + a/w^d'"
)
_BELL = {
    2: "B(j, r) is the sum of a(r_1 - 1)*...*a(r_j - 1) over the ordered partitions r = r_1 + ... + r_j",
    3: "B(j, m, n) is the sum of a(m_1 + n_1 - 1)*...*a(m_j + n_j - 1) over the ordered partitions "
    "m = m_1 + ... + m_j and n = n_1 + ... + n_j",
}
_FUNCTIONS = {  # their names in print
    "a": ({"a", "bell"}, "a(k) stands for the coefficients"),
    "B": ({"bell"}, "B(j, r) stands for a sum over partitions"),
    "T": ({"chebyshev"}, "T(m, x) is the Chebyshev polynomial"),
    "delta": ({"delta"}, "delta(m, n) is Kronecker's symbol"),
}


def shape_of(request: Request) -> Hypocycloid | AnyMap:
    fresh, last = request.fresh("kjlpq", tree.dummy), request.last
    present = [k for k in range(1, (last or 0) + 1) if request.coefficient(k) != 0]
    if last is None or len(present) > 1:
        return AnyMap(request.coefficient, fresh)
    d = max(present, default=1)
    power = sympy.S(d) if request.power is None else request.power
    return Hypocycloid(request.coefficient(0), request.coefficient(d), power, fresh)


def settled(request: Request) -> Request:
    """Refuses what has no formula in its letters."""
    name, shape = request.name, shape_of(request)
    if name not in _LABELS:
        raise InputError(f"{name} takes numbers, for its indices and for the powers of w. {_OFFER}")
    if request.series or request.small:
        raise InputError(f"a series takes numbers, for its indices and for the powers of w. {_OFFER}")
    if len(request.indices) == 1 and name != "faber":
        raise InputError(f"a block takes numbers: ask for an entry, as in `{name} m n`")
    if name == "faber" and "z" in request.names:
        raise InputError("z is the variable of F_m: give that coefficient another name")
    if name in TENSORS:
        is_simple = isinstance(shape, Hypocycloid)
        is_known = isinstance(shape, Hypocycloid) and shape.is_ellipse
        if request.is_extreme:
            is_known |= name[0] == "F" or (is_simple and (name == "N2" or request.coefficient(0) == 0))
        if not is_known:
            raise InputError(
                f"there is no finite formula here for {request.title} of this map and contrast. {_OFFER}. "
                "With numbers for the letters, --degree, --terms and --small give series"
            )
        if request.power is None:
            refuse_what_is_no_shape(request)
    return request


def value(request: Request) -> Value:
    name, shape, at = request.name, shape_of(request), tuple(map(sympy.S, request.indices))
    if name in ("F1", "F2"):
        return tensors.fpt(request, shape, TENSORS[name].kind)
    if name in ("N1", "N2", "area"):
        assert isinstance(shape, Hypocycloid)
        if name != "area":
            return tensors.gpt(request, shape, TENSORS[name])
        return Value(sympy.pi * (request.gamma**2 - shape.d * sympy.Abs(shape.a) ** 2 / request.gamma ** (2 * shape.d)))
    if name == "G":
        m, n = at
        return shape.grunsky(m, n).times(sympy.sqrt(n / m) / request.gamma ** (m + n))  # (11)
    found: Value = getattr(shape, {"P": "p", "P-inverse": "p_inverse"}.get(name, name))(*at)
    return found


def least_values(request: Request) -> dict[Any, int]:
    """Of each letter, so that every index is at least 1."""
    parts = [part for part in (*request.indices, request.power) if getattr(part, "free_symbols", None)]
    return {s: max(1, *(int(1 + s - part) for part in parts if part.has(s))) for s in request.letters}


def _counts_first(node: Expression, letters: set[str]) -> Expression:
    """In each product the signs, indices and binomials go before the coefficients."""
    if node.head in ("number", "name"):
        return node
    if node.head in ("sum", "when"):
        letters = letters | {node.args[1].args[0]}
    args = [_counts_first(arg, letters) for arg in node.args]

    def rank(factor: Expression) -> float:
        held = tree.heads(factor)
        if held & {"a", "bell", "chebyshev", "delta", "sum"}:
            return 7
        if not tree.names(factor):
            return 0
        if not tree.names(factor) <= letters:
            return 6 if factor.head == "+" or (factor.head == "^" and factor.args[0].head == "+") else 5
        if factor.head == "^" and factor.args[0].head == "number":
            return 1 if factor.args[0].integer == -1 else 5
        shift = abs(factor.args[-1].integer or 0) if factor.head == "+" else 0  # m(m − 1)(m − 2)
        return 4 if "binomial" in held else 4 - 1 / (shift + 1) if "+" in held else 2

    return Expression(node.head, tuple(sorted(args, key=rank) if node.head == "*" else args))


def _notes(request: Request, node: Expression) -> tuple[str, ...]:
    ranges = " and ".join(f"{letter} >= {least}" for letter, least in least_values(request).items())
    notes, heads = [f"it holds for all whole numbers {ranges}"], tree.heads(node)
    notes += sorted({_BELL[len(x.args)] for x in tree.nodes(node) if x.head == "bell"})
    if heads & {"a", "bell"}:
        notes.append("a(k) is the coefficient a_k" + ("" if request.psi is None else " of your map, left as a symbol"))
    if request.power is not None and request.name in (*TENSORS, "area"):
        size, most = request.power * sympy.Abs(request.coefficient(1)), request.gamma ** (request.power + 1)
        notes.append(
            "the map is that of a shape only while {} <= {}".format(*(Text()(tree.from_sympy(x)) for x in (size, most)))
        )
    if "chebyshev" in heads:
        notes.append("T(m, x) is the Chebyshev polynomial. Either square root serves, if it is the same in both places")
        if request.coefficient(1).free_symbols:
            notes.append("it divides by that root: where the coefficient of 1/w is 0, take the formula for a disk")
    return tuple(notes)


def build(request: Request) -> Body:
    found = value(request)
    node = tree.from_sympy(found.expr)
    if found.letter is not None and found.expr != 0:
        least = (tree.ZERO,) if found.natural else ()
        node = Expression("when", (node, tree.from_sympy(found.letter), tree.fraction(found.meaning), *least))
    node = _counts_first(node, {letter.name for letter in request.letters})
    for symbol, (heads, meaning) in _FUNCTIONS.items():
        if symbol in tree.names(node) and tree.heads(node) & heads:
            raise InputError(f"{meaning} in this formula: call your symbol {symbol} something else")
    indices = (str(k).replace(" ", "") for k in request.indices)
    label = "_".join([_LABELS[request.name], *(k if k.isalnum() else f"({k})" for k in indices)])
    return Body(label, ((node,),), notes=_notes(request, node))
