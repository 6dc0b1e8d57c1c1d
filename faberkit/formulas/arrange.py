"""From polynomials to what people read: terms in order of degree, with their common factors pulled out."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy

from faberkit.arithmetic.graded import GradedPolynomial
from faberkit.formulas import tree
from faberkit.shapes.expression import Expression, name

Block = tuple[Any, GradedPolynomial]  # a SymPy factor that stays in one piece, and the polynomial that it multiplies
_Monomial = tuple[tuple[int, int], ...]  # places among the letters, with their exponents
_PI = name("pi")


class _Letters:
    """A ring's generators as nodes, in the order of printing. x and 1/x are one letter."""

    def __init__(self, generators: tuple[Any, ...]) -> None:
        factors = [tree.split(tree.from_sympy(g)) for g in generators]
        self.nodes = sorted(dict.fromkeys(base for _, parts in factors for base, _ in parts), key=tree.place)
        at = {node: k for k, node in enumerate(self.nodes)}
        self.spelling = [(c, [(at[base], k) for base, k in parts]) for c, parts in factors]
        self.ranks = [tree.place(node)[0] for node in self.nodes]
        self.has_conjugates = any(node.head == "conj" for node in self.nodes)

    def terms(self, x: GradedPolynomial) -> dict[_Monomial, Fraction]:
        terms: dict[_Monomial, Fraction] = {}
        for c, factors in x.ring.terms(x):
            powers: dict[int, int] = {}
            for g, k in factors:
                scale, parts = self.spelling[g]
                c = c if scale == 1 else c * scale**k
                for letter, j in parts:
                    powers[letter] = powers.get(letter, 0) + j * k
            key = tuple(sorted(item for item in powers.items() if item[1]))
            terms[key] = terms[key] + c if key in terms else c
        return {key: c for key, c in terms.items() if c}

    def order(self, monomial: _Monomial) -> tuple[Any, ...]:
        shape = [(letter, -k) for letter, k in monomial if self.ranks[letter] >= 3]
        return -sum(k for _, k in shape if k < 0), shape, [(letter, -k) for letter, k in monomial]

    def term(self, c: Fraction, monomial: Iterable[tuple[int, int]]) -> Expression:
        factors = [(self.nodes[letter], k) for letter, k in monomial]
        return tree.product(c, factors) if self.has_conjugates else tree.times(c, factors)


_letters = lru_cache(maxsize=8)(_Letters)


def _common(monomials: list[_Monomial]) -> dict[int, int]:
    """The powers that every monomial holds, above or below the line."""
    shared = dict(monomials[0])
    for monomial in monomials[1:]:
        shared = {g: min(k, shared[g], key=abs) for g, k in monomial if k * shared.get(g, 0) > 0}
    return shared


def factored(x: GradedPolynomial, outer: Any = sympy.S.One, alone: bool = True) -> Expression:
    """outer · x, as a common factor times a sum that starts with a positive whole number.

    If it stands `alone`, and not in a product, a bare minus sign goes into the sum.
    """
    letters = _letters(x.ring.generators)
    terms = letters.terms(x)
    if not terms:
        return tree.ZERO
    monomials = sorted(terms, key=letters.order)
    shared = _common(monomials)
    leading = terms[monomials[0]]
    content = Fraction(math.gcd(*(c.numerator for c in terms.values())), leading.denominator) * (
        -1 if leading < 0 else 1
    )
    inner = tree.plus(
        letters.term(terms[m] / content, [(g, k - shared.get(g, 0)) for g, k in m] if shared else m) for m in monomials
    )
    c, factors = tree.split(tree.from_sympy(outer))
    c, factors = c * content, factors + [(letters.nodes[g], k) for g, k in shared.items()]
    if alone and len(terms) > 1 and not factors and abs(c) == 1:
        return tree.plus(letters.term(terms[m] * c / content, m) for m in monomials) if c < 0 else inner
    front = tree.split(tree.product(c, factors))[1]
    return tree.times(c, [*front, (inner, 1)] if len(terms) > 1 else front)


def arranged(blocks: Iterable[Block], by_degree: bool = True) -> list[Expression]:
    """The terms of a sum of blocks. Those of one degree whose factors differ only by a number are joined."""
    groups: dict[tuple[int, Any], GradedPolynomial] = {}
    for outer, x in blocks:
        c, rest = outer.as_coeff_Mul()
        for degree, part in (x * x.ring(c)).homogeneous().items():
            key = (degree if by_degree else 0), rest
            groups[key] = groups[key] + part if key in groups else part
    return [factored(x, rest) for (_, rest), x in sorted(groups.items(), key=lambda group: group[0][0])]


def _shared(terms: list[Expression]) -> dict[Expression, int]:
    """The π and the brackets that every term has above its line."""
    first, *rest = (dict(tree.split(term)[1]) for term in terms)
    powers = {base: min(k, *(other.get(base, 0) for other in rest)) for base, k in first.items()}
    return {base: k for base, k in powers.items() if k > 0 and (base.head == "+" or base == _PI)}


def pulled(terms: Iterable[Expression]) -> Expression:
    """A sum, with a common factor such as π(1 − 4λ²) in front of all its terms, or of all but the first."""
    terms = [term for term in terms if term != tree.ZERO]
    choices = [(start, _shared(terms[start:])) for start in (0, 1) if len(terms) - start > 1]
    start, shared = max(choices, key=lambda choice: (len(choice[1].keys() - {_PI}), -choice[0]), default=(0, {}))
    if not shared or (start and shared.keys() == {_PI}) or (len(terms) == 2 and shared.keys() == {_PI}):
        return tree.plus(terms)
    sign = -1 if tree.split(terms[start])[0] < 0 else 1
    inner = tree.plus(
        _signed(c * sign, [(base, k - shared.get(base, 0)) for base, k in factors])
        for c, factors in map(tree.split, terms[start:])
    )
    return tree.plus([*terms[:start], tree.times(sign, [*shared.items(), (inner, 1)])])


def _signed(c: Fraction, factors: list[tree.Factor]) -> Expression:
    """A product. A minus sign in front of a lone bracket goes into it."""
    factors = [(base, k) for base, k in factors if k]
    if c == -1 and len(factors) == 1 and factors[0][0].head == "+" and factors[0][1] == 1:
        return tree.plus(tree.times(-d, parts) for d, parts in map(tree.split, factors[0][0].args))
    return tree.times(c, factors)
