"""A proof in the free algebra, as plain data: its statement, and cofactors with whole coefficients.

A formula is a tuple: ("number", n), ("scalar", k), ("letter", k), ("pow", x, n), ("neg", x); or "add", "sub", "mul",
"div" or "scale" with two formulas. Only scalars are divided, and "scale" is a scalar times a matrix.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from faberkit.proving.free import Formula, Free, FreeAlgebra, Premise
from faberkit.proving.rewriting import Cofactors, Fact, Word, collected, times

Term = tuple[int, Word, Word]  # a number, scalars, and letters
Cofactor = tuple[int, Word, Word, int, Word]  # a number, scalars, u, the place of a relation, and v


class Hypothesis(NamedTuple):
    """left = right, which is one relation; or, if `inverse`, right·left = I and left·right = I, which are two."""

    reason: str
    left: Formula
    right: Formula
    inverse: bool


@dataclass(frozen=True)
class Certificate:
    """The `premises` give the first relations, with their denominators cleared, and each of the `steps` one more.

    The `cofactors` then give `factor` times the numerator of the difference of the `sides`. So the sides are equal
    wherever the premises hold, and none of the scalars in `nonzero` vanishes.
    """

    scalars: tuple[str, ...]
    letters: tuple[str, ...]
    nonzero: tuple[Formula, ...]
    premises: tuple[Hypothesis, ...]
    sides: tuple[Formula, Formula]
    steps: tuple[tuple[tuple[Term, ...], tuple[Cofactor, ...]], ...]
    factor: Formula
    cofactors: tuple[Cofactor, ...]

    @property
    def size(self) -> int:
        """The number of pairs of cofactors."""
        return len(self.cofactors) + sum(len(cofactors) for _, cofactors in self.steps)


def certify(left: Any, right: Any) -> Certificate | None:
    """The certificate that two elements of a free algebra are equal; or None, if no proof was found."""
    algebra = (left if isinstance(left, Free) else right).ring
    sides = algebra.own(left), algebra.own(right)
    difference = algebra.expanded(("sub", *sides))
    rest, cofactors = algebra.rules.reduced(difference)
    return None if rest else _Writer(algebra).certificate(sides, Fact(difference, cofactors))


def _letters_in(formula: Formula) -> Iterator[int]:
    if formula[0] == "letter":
        yield formula[1]
    for part in formula[1:]:
        if isinstance(part, tuple):
            yield from _letters_in(part)


@lru_cache(maxsize=1 << 10)
def _factors(polynomial: Any) -> Any:
    return polynomial.factor_list()


@lru_cache(maxsize=1 << 12)
def _gcd(c: Any, d: Any) -> Any:
    """Of rational functions: both are polynomial multiples of it."""
    return c.field.new(c.numer.gcd(d.numer), c.denom.lcm(d.denom))


class _Writer:
    """It writes out the facts that a proof uses, in the letters of the statement.

    A fact is scaled so that its cofactors are polynomials with no common factor. So nothing is divided by until the
    end, and there only by what the proof needs.
    """

    def __init__(self, algebra: FreeAlgebra) -> None:
        self._algebra, self._one = algebra, algebra.field.one
        self._premise_of = {fact: premise for premise in algebra.premises for fact in premise.facts}
        self._multiples: dict[Fact, Any] = {}  # the relation that is written is this multiple of the fact
        self._sums: dict[Fact, dict[tuple[Word, Fact, Word], Any]] = {}
        self._used: set[Premise] = set()
        self._nonzero: dict[Formula, None] = {}
        self._scalars: dict[int, int] = {}
        self._letters: dict[int, int] = {}

    def certificate(self, sides: tuple[Formula, Formula], goal: Fact) -> Certificate:
        algebra = self._algebra
        last, multiple = self._cleared(goal.cofactors)
        ratio = multiple / self._denominator(("sub", *sides))
        last = {key: c * ratio.denom for key, c in last.items()}
        premises = self._premises(sides)
        hypotheses = [Hypothesis(p.reason, self._formula(p.left), self._formula(p.right), p.inverse) for p in premises]
        written, factor = (self._formula(sides[0]), self._formula(sides[1])), self._product(ratio.numer)
        places = {fact: k for k, fact in enumerate([*(fact for p in premises for fact in p.facts), *self._sums])}
        steps = tuple((self._terms(fact), self._cofactors(its, places)) for fact, its in self._sums.items())
        cofactors = self._cofactors(last, places)
        scalars = tuple(algebra.scalar_names[k] for k in self._scalars)
        letters = tuple(algebra.letters[k].name for k in self._letters)
        return Certificate(scalars, letters, (*self._nonzero,), (*hypotheses,), written, steps, factor, cofactors)

    def _spelled(self, c: Any, word: Word) -> tuple[Any, Word]:
        """Without the prover's own letters."""
        spelled: Word = ()
        for k in word:
            if k < 0:
                lead, meaning = self._algebra.inverses.meanings[k]
                c, spelled = times(c, lead), spelled + meaning
            else:
                spelled += (k,)
        return c, spelled

    def _zero(self, fact: Fact) -> dict[Word, Any]:
        return collected(self._spelled(c, word)[::-1] for word, c in fact.zero.items())

    def _cleared(self, cofactors: Cofactors) -> tuple[dict[tuple[Word, Fact, Word], Any], Any]:
        """Their sum in terms of relations already written, times the multiple that is returned with it."""
        terms, todo = [], list(cofactors)
        while todo:
            c, u, fact, v = todo.pop()
            if len(fact.cofactors) == 1:  # a mere multiple of another needs no step
                ((d, s, other, t),) = fact.cofactors
                todo.append((times(c, d), u + s, other, t + v))
            elif all(k >= 0 for word in fact.zero for k in word) or self._zero(fact):
                c, u = self._spelled(c, u)
                c, v = self._spelled(c, v)
                terms.append(((u, fact, v), c))
        total = {key: times(c, self._inverse_multiple(key[1])) for key, c in collected(terms).items() if key[1].zero}
        multiple = 1 / reduce(_gcd, dict.fromkeys(total.values())) if total else self._one
        return {key: times(c, multiple) for key, c in total.items()}, multiple

    def _inverse_multiple(self, fact: Fact) -> Any:
        if fact not in self._multiples:
            if fact in self._premise_of:
                premise = self._premise_of[fact]
                self._used.add(premise)
                self._multiples[fact] = self._denominator(("sub", premise.left, premise.right))
            else:
                self._sums[fact], self._multiples[fact] = self._cleared(fact.cofactors)
        return _reciprocal(self._multiples[fact])

    def _denominator(self, formula: Formula) -> Any:
        """The product of all those in it, which is how a checker clears them."""
        if formula[0] == "scale":
            return self._denominator(formula[2]) * formula[1].denom
        return reduce(times, (self._denominator(part) for part in formula[1:] if isinstance(part, tuple)), self._one)

    def _premises(self, sides: tuple[Formula, Formula]) -> list[Premise]:
        """Those used, and the definitions of all letters that they or the sides name."""
        algebra, used = self._algebra, self._used
        formulas = [*sides, *(side for premise in used for side in (premise.left, premise.right))]
        letters: set[int] = set()
        while formulas:
            for k in set(_letters_in(formulas.pop())) - letters:
                letters.add(k)
                premise = algebra.letters[k].premise
                if premise:
                    used.add(premise)
                    formulas.append(premise.right)
        self._letters = {k: place for place, k in enumerate(sorted(letters))}
        return [premise for premise in algebra.premises if premise in used]

    def _word(self, word: Word) -> Word:
        return tuple(self._letters.setdefault(k, len(self._letters)) for k in word)

    def _scalar(self, k: int) -> int:
        return self._scalars.setdefault(k, len(self._scalars))

    def _monomials(self, c: Any) -> Iterator[tuple[int, Word]]:
        for powers, n in c.numer.terms():
            yield int(n), tuple(sorted(self._scalar(k) for k, power in enumerate(powers) for _ in range(power)))

    def _terms(self, fact: Fact) -> tuple[Term, ...]:
        terms = ((word, times(c, self._multiples[fact])) for word, c in self._zero(fact).items())
        return tuple((n, scalars, self._word(word)) for word, c in terms for n, scalars in self._monomials(c))

    def _cofactors(self, total: dict[tuple[Word, Fact, Word], Any], places: dict[Fact, int]) -> tuple[Cofactor, ...]:
        return tuple(
            (n, scalars, self._word(u), places[fact], self._word(v))
            for (u, fact, v), c in total.items()
            for n, scalars in self._monomials(c)
        )

    def _formula(self, formula: Formula) -> Formula:
        kind, *parts = formula
        if kind in ("one", "zero"):
            return "number", int(kind == "one")
        if kind == "letter":
            return kind, *self._word(formula[1:])
        if kind != "scale":
            return kind, *map(self._formula, parts)
        c, x = parts[0], self._formula(parts[1])
        if c == -1:
            return "neg", x
        above = self._with_common_factor(c.numer)
        return kind, above if c.denom == 1 else ("div", above, self._product(c.denom)), x

    def _with_common_factor(self, polynomial: Any) -> Formula:
        """4π(1 − 4λ²), as a person would write it."""
        powers, n = tuple(map(min, zip(*polynomial.monoms(), strict=True))), polynomial.content()
        common = polynomial.ring({powers: n})
        if len(polynomial) == 1 or common == 1:
            return self._sum(polynomial)
        return "mul", self._sum(common), self._sum(polynomial.exquo(common))

    def _sum(self, polynomial: Any) -> Formula:
        """With a positive term first, if there is one: 1 − 4λ²."""
        total: Formula = ()
        for powers, n in sorted(polynomial.terms(), key=lambda term: term[1] < 0):
            factors = [(("scalar", self._scalar(k)), power) for k, power in enumerate(powers) if power]
            term = _monomial(abs(int(n)) if total else int(n), factors)
            total = ("add" if n > 0 else "sub", total, term) if total else term
        return total

    def _product(self, polynomial: Any) -> Formula:
        """Of irreducible factors, which must not vanish."""
        n, irreducible = _factors(polynomial)
        factors = [(self._sum(factor), power) for factor, power in irreducible]
        self._nonzero |= dict.fromkeys(factor for factor, _ in factors)
        return _monomial(int(n), factors)


@lru_cache(maxsize=1 << 10)
def _reciprocal(c: Any) -> Any:
    return 1 / c


def _monomial(n: int, factors: list[tuple[Formula, int]]) -> Formula:
    parts: list[Formula] = [("number", abs(n))] if abs(n) != 1 or not factors else []
    parts += [factor if power == 1 else ("pow", factor, power) for factor, power in factors]
    if n < 0:
        parts[0] = "neg", parts[0]
    return reduce(lambda x, y: ("mul", x, y), parts)
