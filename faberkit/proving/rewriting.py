"""Noncommutative polynomials, rewritten by relations. Every rule remembers why it is true.

Relations are applied as rules, and completed by their overlaps (Bergman's diamond lemma). Each rule is a true identity,
so what rewrites to 0 is 0. The converse holds only if the completion was not cut short.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any, TypeAlias

from faberkit.errors import InputError

Word: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Word, Any]  # the coefficients are rational functions of the scalars, and never zero
Cofactors: TypeAlias = list[tuple[Any, Word, "Fact", Word]]  # Σ c · u · fact · v

# A completion need not end. Empirical: those of the paper's proofs end within overlaps of 10 letters.
_LONGEST_OVERLAP, _MOST_RULES = 12, 250
_CONTRADICTION = "the assumptions contradict each other, or an inverse cannot exist: they give I = 0"


@dataclass(frozen=True, eq=False)
class Fact:
    """A polynomial that is zero: by a premise, or because it is the sum that its cofactors spell."""

    zero: Polynomial
    cofactors: Cofactors


@lru_cache(maxsize=1 << 14)  # the same few coefficients meet again and again, and each product cancels a gcd
def times(c: Any, d: Any) -> Any:
    return c * d


@lru_cache(maxsize=1 << 14)
def _plus(c: Any, d: Any) -> Any:
    return c + d


def collected(terms: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    total: dict[Any, Any] = {}
    for key, c in terms:
        total[key] = _plus(total[key], c) if key in total else c
    return {key: c for key, c in total.items() if c}


def scaled(c: Any, p: Polynomial) -> Polynomial:
    return {word: times(c, d) for word, d in p.items()} if c else {}


def minus(p: Polynomial, q: Polynomial) -> Polynomial:
    return collected([*p.items(), *((word, -c) for word, c in q.items())])


def multiplied(p: Polynomial, *others: Polynomial) -> Polynomial:
    for q in others:
        p = collected((u + v, times(c, d)) for (u, c), (v, d) in product(p.items(), q.items()))
    return p


def between(left: Polynomial, cofactors: Cofactors, right: Polynomial) -> Cofactors:
    terms = product(left.items(), cofactors, right.items())
    return [(times(times(a, c), b), s + u, fact, v + t) for (s, a), (c, u, fact, v), (t, b) in terms]


def _contains(word: Word, part: Word) -> bool:
    return any(word[i : i + len(part)] == part for i in range(len(word) - len(part) + 1))


class Rules:
    """Each rule replaces the leading word of a monic fact. `unknowns` are the letters to be eliminated first."""

    def __init__(self, one: Any) -> None:
        self.one = one
        self.unknowns: set[int] = set()
        self.is_complete = True
        self._is_contradictory = False
        self._rules: dict[Word, Fact] = {}

    def rank(self, word: Word) -> tuple[list[int], int, Word]:
        return sorted((k for k in word if k in self.unknowns), reverse=True), len(word), word

    def leading(self, p: Polynomial) -> Word:
        return max(p, key=self.rank)

    def reduced(self, p: Polynomial) -> tuple[Polynomial, Cofactors]:
        """The normal form, and the cofactors of p less that form."""
        if self._is_contradictory:
            raise InputError(_CONTRADICTION)
        rules, todo, done, cofactors = self._rules, dict(p), {}, []
        ranks = {word: self.rank(word) for word in todo}
        lengths = sorted({len(word) for word in rules}, key=lambda n: (n == 1, n))  # cancel before substituting
        while todo:
            word = max(todo, key=ranks.__getitem__)  # rules only lower the rank, so each word comes up once
            c = todo.pop(word)
            if not c:
                continue
            spans = ((i, i + n) for n in lengths for i in range(len(word) - n + 1))
            span = next(((i, j) for i, j in spans if word[i:j] in rules), None)
            if span is None:
                done[word] = c
                continue
            u, old, v = word[: span[0]], word[span[0] : span[1]], word[span[1] :]
            cofactors.append((c, u, rules[old], v))
            for middle, d in rules[old].zero.items():
                if middle != old:
                    new, term = u + middle + v, -times(c, d)
                    todo[new], ranks[new] = _plus(todo[new], term) if new in todo else term, self.rank(new)
        return done, cofactors

    def add(self, *facts: Fact) -> None:
        """Take these as rules, with all that follows from their overlaps."""
        pending = list(facts)
        while pending:
            fact = pending.pop(0)
            rest, used = self.reduced(fact.zero)
            if not rest:
                continue
            word = self.leading(rest)
            if not word:
                self._is_contradictory = True
                raise InputError(_CONTRADICTION)
            unit = 1 / rest[word]
            why = [(unit, (), fact, ()), *((-times(unit, c), u, rule, v) for c, u, rule, v in used)]
            pending += [self._rules.pop(old) for old in list(self._rules) if _contains(old, word)]
            self._rules[word] = Fact(scaled(unit, rest), why)
            for other in list(self._rules):
                pending += [*self._overlaps(word, other), *(self._overlaps(other, word) if other != word else ())]

    def _overlaps(self, u: Word, v: Word) -> Iterator[Fact]:
        for k in range(1, min(len(u), len(v))):
            if u[-k:] != v[:k]:
                continue
            if len(u) + len(v) - k > _LONGEST_OVERLAP or len(self._rules) > _MOST_RULES:
                self.is_complete = False
                continue
            first, second, head, tail = self._rules[u], self._rules[v], u[:-k], v[k:]
            zero = minus({w + tail: c for w, c in first.zero.items()}, {head + w: c for w, c in second.zero.items()})
            yield Fact(zero, [(self.one, (), first, tail), (-self.one, head, second, ())])
