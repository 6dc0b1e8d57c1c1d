"""A formula as it is read: a tree whose order we choose, where SymPy would choose its own.

The nodes are those of `shapes.expression`, with no "/": a divisor is a negative power. A product starts with
its number. The other heads are "abs", "sum" (of a summand, an index and its bounds), and the sequences "a" and "c".
A formula in a general index also has those of `INDEXED`, and may as a whole be "when" (of a value, a letter and what
that letter stands for): the value if the letter is an integer, and 0 if it is not. A fourth part, 0, says that the
letter may not be negative.
"""

# It is the package's one tree, which the parser makes too. SymPy's unevaluated expressions could keep the order, but
# are seven times slower: for the 6,153 terms of c_20,20, building and printing as text take 1.0 s against 0.15 s.
# Nor do its printers break LaTeX into lines, or write Python and C in statements short enough to compile.

import itertools
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import sympy

from faberkit.arithmetic.exact import Monomials
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import DERIVATIVES, Expression, name, number

LONGEST_NUMBER = 4000  # digits: Python itself reads no longer integer
_BITS_IN_A_DIGIT = 3.32
ZERO, INFINITY = number(0), name("oo")
CONSTANTS = {"i": sympy.I, "pi": sympy.pi, "e": sympy.E, "oo": sympy.oo}
A, C = sympy.Function("a"), sympy.Function("c")  # a_n and c_mn, where the index is summed over
T = sympy.Function("T")  # Chebyshev's, which SymPy's own would rewrite by its parity


class Bell(sympy.Function):
    """B(j, r) = [x^r] (Σ a_(i−1) x^i)^j, and B(j, m, n) = [x^m y^n] (Σ a_(i+l−1) x^i y^l)^j, over i, l ≥ 1."""

    @classmethod
    def eval(cls, *indices: Any) -> Any:
        return sympy.expand(bell(A, sympy.S.One)(*map(int, indices))) if all(k.is_Integer for k in indices) else None


def bell(a: Callable[[int], Any], one: Any) -> Callable[..., Any]:
    """Those ordinary Bell polynomials, at the coefficients a(k)."""

    @cache
    def B(j: int, *weights: int) -> Any:
        if j == 0:
            return one * 0 if any(weights) else one
        firsts = itertools.product(*(range(1, weight - j + 2) for weight in weights))
        return sum((a(sum(first) - 1) * B(j - 1, *map(operator.sub, weights, first)) for first in firsts), one * 0)

    return B


INDEXED = {"binomial": sympy.binomial, "floor": sympy.floor, "min": sympy.Min, "max": sympy.Max}
INDEXED |= {"delta": sympy.KroneckerDelta, "chebyshev": sympy.chebyshevt, "bell": Bell}
_HEADS = {"conj": sympy.conjugate, "re": sympy.re, "im": sympy.im, "abs": sympy.Abs, "a": A, "c": C}
_HEADS |= {function: getattr(sympy, function) for function in DERIVATIVES} | INDEXED
_HEAD_OF = {function: head for head, function in _HEADS.items()} | {T: "chebyshev"}
_RANKS = {"lam": 2, "lamhat": 2, "gam": 2, "z": 4}

Factor = tuple[Expression, int]


@lru_cache(maxsize=1024)
def natural(text: str) -> tuple[Any, ...]:
    """A key that puts a2 before a10."""
    return tuple(int(part) if part.isdigit() else part for part in re.split(r"(\d+)", text))


def plus(terms: Iterable[Expression]) -> Expression:
    flat = [t for term in terms for t in (term.args if term.head == "+" else [term]) if t.rational != 0]
    return Expression("+", tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


_exponent = lru_cache(maxsize=1024)(number)


def power(base: Expression, k: int) -> Expression:
    return base if k == 1 else Expression("^", (base, _exponent(k)))


def split(node: Expression) -> tuple[Fraction, list[Factor]]:
    """A node as a number times powers."""
    c, factors = Fraction(1), []
    for part in node.args if node.head == "*" else [node]:
        if part.head == "number":
            c = part.args[0] if c == 1 else c * part.args[0]
        else:
            k = part.args[1].integer if part.head == "^" else None
            factors.append((part, 1) if k is None else (part.args[0], k))
    return c, factors


def times(c: Fraction | int, factors: Iterable[Factor]) -> Expression:
    if max(c.numerator.bit_length(), c.denominator.bit_length()) > LONGEST_NUMBER * _BITS_IN_A_DIGIT:
        raise InputError(f"a number in it has more than {LONGEST_NUMBER} digits: keep that coefficient a symbol")
    parts = [power(base, k) for base, k in factors if k]
    if c != 1 or not parts:
        parts.insert(0, number(c))
    return parts[0] if len(parts) == 1 or not c else Expression("*", tuple(parts))


def with_moduli(factors: Iterable[Factor]) -> list[Factor]:
    """Like factors joined, and x·conj(x) written as |x|²."""
    powers: dict[Expression, int] = {}
    for base, k in factors:
        powers[base] = powers.get(base, 0) + k
    for bar in [base for base in powers if base.head == "conj"]:
        x = bar.args[0]
        if powers[bar] * powers.get(x, 0) > 0:
            shared, modulus = min(powers[bar], powers[x], key=abs), Expression("abs", (x,))
            powers |= {bar: powers[bar] - shared, x: powers[x] - shared, modulus: powers.get(modulus, 0) + 2 * shared}
    return [(base, k) for base, k in powers.items() if k]


def nodes(node: Expression) -> Iterator[Expression]:
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        if node.head not in ("number", "name"):
            stack += node.args


def names(*trees: Expression) -> set[str]:
    """The free symbols."""
    found = [node for tree in trees for node in nodes(tree) if node.head in ("name", "sum", "when")]
    bound = {node.args[1].args[0] for node in found if node.head != "name"}
    return {node.args[0] for node in found if node.head == "name"} - bound - CONSTANTS.keys()


def heads(*trees: Expression) -> set[str]:
    return {node.head for tree in trees for node in nodes(tree)}


def terms(node: Expression) -> int:
    """How many are printed. A factor in front of a bracket does not count."""
    if node.head == "+":
        return sum(map(terms, node.args))
    return max(map(terms, node.args)) if node.head == "*" else 1


def place(node: Expression) -> tuple[Any, ...]:
    """Where a factor stands in a product: constants, λ and γ, other symbols, z, brackets, GPTs, sums."""
    if node.head == "name":
        text = node.args[0]
        return 1 if text in CONSTANTS else 5 if "_" in text else _RANKS.get(text, 3), natural(text), 0
    if node.head in ("conj", "abs") and node.args[0].head in ("name", "a", "c"):
        return *place(node.args[0])[:2], 1 if node.head == "conj" else -1
    if node.head in ("a", "c"):
        return 3, natural(f"~{node.head}{node.args}"), 0
    if node.head == "binomial":
        return 2.5, (), 0
    if node.head == "^" and node.args[0].head != "+":
        return place(node.args[0])
    return 6 if node.head in ("sum", "delta", "bell", "chebyshev") else 5 if names(node) else 0, (), 0


def product(c: Fraction | int, factors: Iterable[Factor]) -> Expression:
    return times(c, sorted(with_moduli(factors), key=lambda factor: place(factor[0])))


def degree(factors: Iterable[Factor]) -> int:
    """The total degree in the symbols other than λ and γ."""
    return sum(k for base, k in factors if k > 0 and place(base)[0] >= 3)


def from_sympy(e: Any) -> Expression:
    if e.is_Rational:
        return times(Fraction(int(e.p), int(e.q)), [])
    if e.is_Symbol:
        return name(e.name)
    if e.is_Add:
        terms = [(from_sympy(term), term.is_Number) for term in e.as_ordered_terms()]
        by_degree = not e.is_integer  # an index reads n − 1
        terms.sort(key=lambda t: (degree(split(t[0])[1]) if by_degree else 0, split(t[0])[0] < 0, t[1]))
        parts = [term for term, _ in terms]
        is_shift = len(parts) == 2 and parts[0].head == "number" and parts[1].head == "name"  # k + 1
        if is_shift or (len(parts) == 2 and split(parts[0])[0] < 0 < split(parts[1])[0]):
            parts.reverse()
        return plus(parts)
    if e.is_Mul:
        c, rest = e.as_coeff_Mul()
        return product(Fraction(int(c.p), int(c.q)), [f for x in rest.as_ordered_factors() for f in _factors(x)])
    if e.is_Pow:
        if not e.exp.is_Integer and all(term.could_extract_minus_sign() for term in sympy.Add.make_args(e.exp)):
            return power(from_sympy(e.base**-e.exp), -1)
        if e.exp == sympy.S.Half:
            return Expression("sqrt", (from_sympy(e.base),))
        return Expression("^", (from_sympy(e.base), from_sympy(e.exp)))
    if isinstance(e, sympy.Sum):
        node = from_sympy(e.function)
        for limit in e.limits:
            node = Expression("sum", (node, *map(from_sympy, limit)))
        return node
    if e.func is sympy.exp and e.args[0].could_extract_minus_sign():
        return power(from_sympy(sympy.exp(-e.args[0])), -1)
    if e.func is sympy.floor:
        return Expression("floor", (fraction(e.args[0]),))
    if e.func in _HEAD_OF:
        return Expression(_HEAD_OF[e.func], tuple(map(from_sympy, e.args)))
    for text, constant in CONSTANTS.items():
        if e == constant:
            return name(text)
    raise InputError(f"cannot write out {excerpt(e)}: give that coefficient a symbol of its own")


def fraction(e: Any) -> Expression:
    """Over one denominator, which SymPy would multiply out."""
    top, bottom = map(from_sympy, sympy.fraction(sympy.together(e)))
    (c, above), (d, below) = split(top), split(bottom)
    return times(c / d, above + [(base, -k) for base, k in below])


def division(node: Expression) -> tuple[Expression, Expression]:
    """What stands above the line, and what below."""
    c, factors = split(node)
    above, below = ([(base, sign * k) for base, k in factors if sign * k > 0] for sign in (1, -1))
    return times(c.numerator, above), times(c.denominator, below)


def _factors(e: Any) -> list[Factor]:
    node = from_sympy(e)
    c, factors = split(node)
    return factors if c == 1 else [(node, 1)]


def to_sympy(tree: Expression, symbols: Mapping[str, Any]) -> Any:
    """`symbols` gives the value of each free name."""
    if tree.head == "when":
        value, letter, meaning, *least = tree.args
        top, bottom = (to_sympy(part, symbols) for part in division(meaning))
        is_whole = sympy.Eq(sympy.Mod(top, bottom), 0) & (top >= 0 if least else True)
        return sympy.Piecewise((to_sympy(substitute(value, {letter.args[0]: meaning}), symbols), is_whole), (0, True))
    monomials, symbols = Monomials(), dict(symbols)

    def convert(node: Expression, factor: Fraction | int = 1) -> Any:
        if node.head == "+":
            return monomials.sum([convert(term, factor) for term in node.args])
        c, factors = split(node)
        if len(factors) == 1 and factors[0][0].head == "+" and factors[0][1] == 1:
            return convert(factors[0][0], c * factor)  # SymPy would multiply it out afterwards
        c *= factor
        return monomials.product(sympy.Rational(c.numerator, c.denominator), [raised(base, k) for base, k in factors])

    @cache
    def raised(node: Expression, k: int) -> Any:
        if node.head == "abs" and k % 2 == 0:
            x = convert(node.args[0])
            return (x * sympy.conjugate(x, evaluate=not x.is_Add)) ** (k // 2)
        return plain(node) ** k

    def plain(node: Expression) -> Any:
        if node.head == "name":
            text = node.args[0]
            return CONSTANTS[text] if text in CONSTANTS else symbols[text] if text in symbols else index(text)
        if node.head in "+*":
            return convert(node)
        if node.head == "sum" and node.args[3] != INFINITY:
            symbols[node.args[1].args[0]] = dummy(node.args[1].args[0])
        args = [convert(arg) for arg in node.args]
        if node.head == "sum":
            return sympy.Sum(args[0], tuple(args[1:]))
        if node.head in ("re", "im", "conj"):  # evaluated, these would be multiplied out
            return _HEADS[node.head](*args, evaluate=args[0].is_number)
        return sympy.Pow(*args) if node.head == "^" else _HEADS[node.head](*args)

    return convert(tree)


def index(text: str) -> Any:
    return sympy.Symbol(text, integer=True, positive=True)


def dummy(text: str) -> Any:
    """The letter of a finite sum or of a condition, which need not be positive."""
    return sympy.Symbol(text, integer=True)


def substitute(node: Expression, values: Mapping[str, Expression]) -> Expression:
    if node.head in ("number", "name"):
        return values.get(node.args[0], node)
    return Expression(node.head, tuple(substitute(arg, values) for arg in node.args))
