"""Matrices of unknown size: noncommutative algebra, for proofs that hold at every size.

An element is a sum of words in letters. The inverse of a sum becomes a new letter r with the relations
p r = r p = 1. Relations are applied as rewriting rules, and completed by their overlaps (Bergman's diamond
lemma). Every rule is a true identity, so an element that rewrites to 0 is 0 wherever the inverses exist.
The converse needs the completion to end, which it does for the resolvents met here.

>>> algebra = FreeAlgebra("t")
>>> X, t = algebra.matrix("X"), algebra("t")
>>> (X @ (t * X.I - X).inv() + X.I - t * (t * X.I - X).inv()).is_zero()
True
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import accumulate, product, takewhile
from typing import Any, TypeAlias

import sympy

from faberkit.arithmetic.base import Scalar

Word: TypeAlias = tuple[int, ...]
_LONGEST_OVERLAP = 8


def _rank(word: Word) -> tuple[int, Word]:
    return len(word), word


class FreeAlgebra:
    """Square matrices of one unknown size, over the rational functions of π and some real scalars."""

    def __init__(self, *scalars: str) -> None:
        self._field, self.pi, *generators = sympy.field(["pi", *scalars], sympy.QQ)
        self._scalars = dict(zip(scalars, generators, strict=True))
        self.names: list[str] = []
        self.rules: dict[Word, Free] = {}
        self.inverses: dict[int, Free] = {}
        self.images: dict[str, dict[int, Callable[[], Free]]] = {"conj": {}, "T": {}}
        self._diagonal: list[Free] = []
        self._resolvents: list[tuple[Free, Free]] = []
        self.I = Free(self, {(): self(1)})

    def __call__(self, value: Any) -> Scalar:
        """A scalar, from its name or its value."""
        if isinstance(value, str):
            return self._scalars[value]
        if isinstance(value, Fraction):
            return self._field(value.numerator) / value.denominator
        return self._field(value)

    def _letter(self, name: str) -> "Free":
        self.names.append(name)
        return Free(self, {(len(self.names) - 1,): self(1)})

    def matrix(self, name: str, *, invertible: bool = False, symmetric: bool = False, real: bool = False) -> "Free":
        """A new matrix. Its conjugate and its transpose are independent of it, unless declared equal."""
        forms = list(product(range(1 if real else 2), range(1 if symmetric else 2)))
        for suffix in ("", "⁻¹")[: 1 + invertible]:
            letters = {(c, t): self._letter(("conj " * c + name + "ᵀ" * t) + suffix) for c, t in forms}
            for (c, t), letter in letters.items():
                self._set_images(letter, letters.get((1 - c, t), letter), letters.get((c, 1 - t), letter))
            if not suffix:
                plain = letters
                continue
            for form, inverse in letters.items():
                self.inverses |= {plain[form].letter: inverse, inverse.letter: plain[form]}
                self._relate(plain[form] @ inverse - self.I, inverse @ plain[form] - self.I)
        return plain[0, 0]

    def diagonal(self, name: str) -> "Free":
        """A new real, invertible, diagonal matrix: it commutes with the others of its kind."""
        matrix = self.matrix(name, invertible=True, symmetric=True, real=True)
        new = [matrix, matrix.inv()]
        self._relate(*(a @ b - b @ a for a in new for b in self._diagonal))
        self._diagonal += new
        return matrix

    def _set_images(self, letter: "Free", conjugate: "Free", transpose: "Free") -> None:
        self.images["conj"][letter.letter] = lambda: conjugate
        self.images["T"][letter.letter] = lambda: transpose

    def resolvent(self, core: "Free") -> "Free":
        """The inverse of an element that has no invertible factor to take out."""
        lead = core.terms[core.leading]
        monic = core * (1 / lead)
        for known, letter in self._resolvents:
            if (known - monic).is_zero():
                return letter * (1 / lead)
        letter = self._letter(f"({monic})⁻¹")
        self._resolvents.append((monic, letter))
        self.images["conj"][letter.letter] = lambda: monic.conj().inv()
        self.images["T"][letter.letter] = lambda: monic.T.inv()
        self._relate(monic @ letter - self.I, letter @ monic - self.I)
        return letter * (1 / lead)

    def _relate(self, *zeros: "Free") -> None:
        """Take these elements as zero, with all that follows from their overlaps."""
        pending = list(zeros)
        while pending:
            zero = pending.pop(0).reduced()
            if not zero.terms:
                continue
            word = zero.leading
            pending += [self._word(old) - self.rules.pop(old) for old in list(self.rules) if _find(word, old) >= 0]
            self.rules[word] = self._word(word) - zero * (1 / zero.terms[word])
            for other in list(self.rules):
                pending += [*self._overlaps(word, other), *self._overlaps(other, word)]

    def _overlaps(self, u: Word, v: Word) -> Iterator["Free"]:
        for k in range(1, min(len(u), len(v))):
            if u[-k:] == v[:k] and len(u) + len(v) - k <= _LONGEST_OVERLAP:
                yield self.rules[u] @ self._word(v[k:]) - self._word(u[:-k]) @ self.rules[v]

    def _word(self, word: Word) -> "Free":
        return Free(self, {word: self(1)})


def _find(part: Word, word: Word) -> int:
    return next((i for i in range(len(word) - len(part) + 1) if word[i : i + len(part)] == part), -1)


class Free:
    """An element of a `FreeAlgebra`, with the operations of a matrix."""

    def __init__(self, ring: FreeAlgebra, terms: dict[Word, Scalar]) -> None:
        self.ring, self.terms = ring, {word: c for word, c in terms.items() if c}

    def __repr__(self) -> str:
        words = {" ".join(self.ring.names[k] for k in word) or "I": c for word, c in self.terms.items()}
        return " + ".join(word if c == 1 else f"({c}) {word}" for word, c in words.items()) or "0"

    @property
    def leading(self) -> Word:
        return max(self.terms, key=_rank)

    @property
    def letter(self) -> int:
        return self.leading[0]

    @property
    def I(self) -> "Free":  # noqa: E743
        return self.ring.I

    def is_zero(self) -> bool:
        return not self.reduced().terms

    def reduced(self) -> "Free":
        rules, todo, done = self.ring.rules, dict(self.terms), {}
        lengths = sorted({len(word) for word in rules})
        while todo:
            word = max(todo, key=_rank)  # rules only lower the rank, so each word comes up once
            c = todo.pop(word)
            spans = ((i, i + n) for n in lengths for i in range(len(word) - n + 1))
            span = next(((i, j) for i, j in spans if word[i:j] in rules), None)
            if span is None:
                done[word] = c
            elif c:
                for middle, d in rules[word[span[0] : span[1]]].terms.items():
                    new = word[: span[0]] + middle + word[span[1] :]
                    todo[new] = todo.get(new, 0) + c * d
        return Free(self.ring, done)

    def __add__(self, other: "Free") -> "Free":
        return Free(self.ring, self.terms | {w: self.terms.get(w, 0) + c for w, c in other.terms.items()})

    def __mul__(self, scalar: Scalar) -> "Free":
        return Free(self.ring, {word: c * self.ring(scalar) for word, c in self.terms.items()})

    __rmul__ = __mul__

    def __truediv__(self, scalar: Scalar) -> "Free":
        return self * (1 / self.ring(scalar))

    def __neg__(self) -> "Free":
        return self * -1

    def __sub__(self, other: "Free") -> "Free":
        return self + -other

    def __matmul__(self, other: "Free") -> "Free":
        terms: dict[Word, Scalar] = {}
        for (u, c), (v, d) in product(self.terms.items(), other.terms.items()):
            terms[u + v] = terms.get(u + v, 0) + c * d
        return Free(self.ring, terms).reduced()

    def _image(self, kind: str, direction: int) -> "Free":
        images, total = self.ring.images[kind], self.I * 0
        for word, c in self.terms.items():
            total += reduce(Free.__matmul__, (images[k]() for k in word[::direction]), self.I) * c
        return total

    def conj(self) -> "Free":
        return self._image("conj", 1)

    @property
    def T(self) -> "Free":
        return self._image("T", -1)

    def inv(self) -> "Free":
        """The inverse, taken to exist. Invertible factors come out first: (U x V)⁻¹ = V⁻¹ x⁻¹ U⁻¹."""
        x = self.reduced()
        if not x.terms:
            raise ZeroDivisionError("the matrix is zero")
        if not x.leading:
            return self.I / x.terms[()]
        inverses = self.ring.inverses
        head, tail = ([inverses[k] for k in takewhile(inverses.__contains__, x.leading[::step])] for step in (1, -1))
        one = self.I
        lefts, rights = (
            accumulate(head, lambda U, k: k @ U, initial=one),
            accumulate(tail, Free.__matmul__, initial=one),
        )
        U_inv, V_inv = min(product(lefts, rights), key=lambda pair: (pair[0] @ x @ pair[1])._length())
        if U_inv is one and V_inv is one:
            return self.ring.resolvent(x)
        return V_inv @ (U_inv @ x @ V_inv).inv() @ U_inv

    def _length(self) -> int:
        return sum(map(len, self.terms))
