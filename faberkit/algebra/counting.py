"""How many terms a polynomial in the coefficients will have, known before it is computed.

Scaling the plane gives a_k the weight k + 1. Every term of p_mn has the weight m − n, and of c_mn the weight m + n.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from faberkit.arithmetic import Array


def monomials(weights: Iterable[int], heaviest: int, degree: int) -> Array:
    """At [d, w], the number of monomials of degree d and weight w, in letters of these weights."""
    counts = np.zeros((degree + 1, heaviest + 1))
    counts[0, 0] = 1
    for weight in weights:
        for d in range(1, min(degree, heaviest - weight + 1) + 1):
            counts[d, weight:] += counts[d - 1, :-weight]
    return counts


class Alphabet(NamedTuple):
    """The weight of each term in a map's coefficients, and the least weight at which each symbol occurs."""

    letters: tuple[int, ...]
    symbols: dict[Any, int]

    @classmethod
    def generic(cls, heaviest: int, a0: bool) -> "Alphabet":
        weights = tuple(range(1 if a0 else 2, heaviest + 1))
        return cls(weights, dict(zip(weights, weights, strict=True)))

    @classmethod
    def of(cls, terms: Iterable[tuple[int, Any]]) -> "Alphabet":
        """From SymPy terms with their weights. The numbers of one weight are one letter."""
        terms = sorted(terms, key=lambda pair: -pair[0])
        letters = dict.fromkeys((weight, term if term.free_symbols else 1) for weight, term in terms)
        symbols = {symbol: weight for weight, term in terms for symbol in sorted(term.free_symbols, key=str)}
        return cls(tuple(weight for weight, _ in letters), symbols)

    def terms(self, heaviest: int, degree: int | None = None) -> Array:
        """At [d, w], the most terms of weight w and degree at most d in a₁, a₂, … Numbers merge the terms."""
        degree = heaviest // 2 if degree is None else min(degree, heaviest // 2)

        def count(weights: Iterable[int]) -> Array:
            weights = list(weights)
            counts = monomials((w for w in weights if w > 1), heaviest, degree).cumsum(axis=0)
            for _ in range(weights.count(1)):
                counts = counts.cumsum(axis=1)
            return counts

        return np.asarray(np.minimum(count(self.letters), count(self.symbols.values()).cumsum(axis=1)))
