"""What the inverse of a sum is, in terms of the inverses that are already known.

Invertible letters come out first, (U x V)⁻¹ = V⁻¹ x⁻¹ U⁻¹, so that similar matrices share one resolvent. Without that,
the completion would not end.
"""

from itertools import product, takewhile
from typing import Any

from faberkit.proving.rewriting import Cofactors, Fact, Polynomial, Rules, Word, between, minus, multiplied, scaled


class Inverses:
    """`pairs` has the inverse of each invertible letter. A resolvent is a letter of the prover's own, numbered below 0,
    and `meanings` spells it in the letters of the statement."""

    def __init__(self, rules: Rules) -> None:
        self.pairs: dict[int, int] = {}
        self.meanings: dict[int, tuple[Any, Word]] = {}
        self._rules = rules
        self._one: Polynomial = {(): rules.one}
        self._resolvents: list[tuple[Polynomial, int]] = []

    def learn(self, x: Polynomial, letter: int, right: Fact, left: Fact) -> None:
        """Eliminate the letter Y, given the facts x Y − I and Y x − I."""
        rules, one = self._rules, self._rules.one
        U_inv, core, V_inv = self._factored(x)
        lead = core[rules.leading(core)]
        monic = scaled(1 / lead, core)
        middle: Word = ()
        if monic != self._one:
            known = (r for other, r in self._resolvents if not rules.reduced(minus(other, monic))[0])
            middle = (next(known, None) or self._resolvent(x, letter, right, left, U_inv, V_inv, lead),)
        y = {V_inv + middle + U_inv: 1 / lead}
        rest, why = rules.reduced(minus(multiplied(x, y), self._one))
        if rest:
            rules.add(right, left)
            return
        cofactors = between({(letter,): -one}, why, self._one) + between(self._one, [(one, (), left, ())], y)
        rules.add(Fact(minus({(letter,): one}, y), cofactors))  # Y − y = (Y x − I) y − Y (x y − I)

    def _inverse(self, word: Word) -> Word:
        return tuple(self.pairs[k] for k in reversed(word))

    def _between(self, U: Word, x: Polynomial, V: Word) -> tuple[Polynomial, Cofactors]:
        return self._rules.reduced({U + word + V: c for word, c in x.items()})

    def _factored(self, x: Polynomial) -> tuple[Word, Polynomial, Word]:
        """U⁻¹, the shortest U⁻¹ x V⁻¹, and V⁻¹."""
        U_inv: Word = ()
        V_inv: Word = ()
        core = self._rules.reduced(x)[0]
        if not core:
            raise ZeroDivisionError("the matrix is zero")
        while True:
            word = self._rules.leading(core)
            head, tail = (len(list(takewhile(self.pairs.__contains__, word[::step]))) for step in (1, -1))
            lefts = [self._inverse(word[:k]) for k in range(head + 1)]
            rights = [self._inverse(word[len(word) - k :]) for k in range(tail + 1)]
            trials = ((U, self._between(U, core, V)[0], V) for U, V in product(lefts, rights))
            U, core, V = min(trials, key=lambda trial: sum(map(len, trial[1])))
            if not U and not V:
                return U_inv, core, V_inv
            U_inv, V_inv = U + U_inv, V_inv + V

    def _resolvent(self, x: Polynomial, Y: int, right: Fact, left: Fact, U_inv: Word, V_inv: Word, lead: Any) -> int:
        """The letter r = lead · V Y U, which is the inverse of the monic core."""
        rules, one, I = self._rules, self._rules.one, self._one
        U, V, r = self._inverse(U_inv), self._inverse(V_inv), -1 - len(self.meanings)
        core, excess = self._between(U_inv, x, V_inv)  # U⁻¹ x V⁻¹ − core
        monic, meaning = scaled(1 / lead, core), (*V, Y, *U)
        self.meanings[r] = lead, meaning
        self._resolvents.append((monic, r))
        if any(k in rules.unknowns for word in core for k in word):
            rules.unknowns.add(r)

        def cancelling(word: Word) -> Cofactors:
            return rules.reduced(minus({word: one}, I))[1]

        on_right = [*between(I, excess, {meaning: -one}), (one, U_inv, right, U), *cancelling(U_inv + U)]
        on_right += between(multiplied({U_inv: one}, x), cancelling(V_inv + V), {(Y, *U): one})
        on_left = [*between({meaning: -one}, excess, I), (one, V, left, V_inv), *cancelling(V + V_inv)]
        on_left += between({(*V, Y): one}, cancelling(U + U_inv), multiplied(x, {V_inv: one}))
        R: Polynomial = {(r,): one}
        rules.add(Fact(minus(multiplied(monic, R), I), on_right), Fact(minus(multiplied(R, monic), I), on_left))
        return r
