"""Matrices of unknown size: noncommutative algebra, for proofs that hold at every size.

An element keeps the formula that made it, in letters. The conjugate and the transpose of a letter are letters of their
own, and so is each inverse. All that is known of the letters is a list of premises, from which identities are proved.

>>> algebra = FreeAlgebra("t")
>>> X, t = algebra.matrix("X"), algebra("t")
>>> (X @ (t * X.I - X).inv() + X.I - t * (t * X.I - X).inv()).is_zero()
True
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from numbers import Rational
from typing import Any, TypeAlias

import sympy

from faberkit.arithmetic.base import Scalar
from faberkit.errors import InputError, excerpt
from faberkit.proving.inverses import Inverses
from faberkit.proving.rewriting import Fact, Polynomial, Rules, collected, minus, multiplied, scaled

# ("letter", k), ("one",), ("zero",), ("scale", c, x), or "add", "sub" or "mul" with two formulas.
Formula: TypeAlias = tuple[Any, ...]
ONE, ZERO = ("one",), ("zero",)
_SUFFIXES = {"conj": "_bar", "T": "_T"}
_IMAGES = {"conj": "conjugated", "T": "transposed"}


@dataclass(frozen=True, eq=False)
class Premise:
    """left = right; or, if `inverse`, left is the inverse of right. It has one fact, or two."""

    reason: str
    left: Formula
    right: Formula
    inverse: bool
    facts: tuple[Fact, ...]


@dataclass
class Letter:
    name: str
    premise: Premise | None = None  # that defines it
    images: dict[str, Callable[[], "Free"]] = field(default_factory=dict)


class FreeAlgebra:
    """Square matrices of one unknown size, over the rational functions of π and some scalars.

    The scalars are real, but for those listed in `complex`, whose conjugates are named with "_bar".
    """

    def __init__(self, *scalars: str, complex: Sequence[str] = ()) -> None:
        self.scalar_names = ("pi", *scalars, *(name + suffix for name in complex for suffix in ("", "_bar")))
        if len(set(self.scalar_names)) < len(self.scalar_names):
            raise InputError("each scalar needs a name of its own, and “pi” is taken")
        self.field, self.pi, *generators = sympy.field([sympy.Symbol(name) for name in self.scalar_names], sympy.ZZ)
        self._scalars = dict(zip(self.scalar_names[1:], generators, strict=True))
        self.real_scalars = 1 + len(scalars)
        self.letters: list[Letter] = []
        self.premises: list[Premise] = []
        self.rules = Rules(self.field.one)
        self.inverses = Inverses(self.rules)
        self._inverted: dict[Formula, Free] = {}
        self._images: dict[tuple[str, int], Free] = {}
        self._diagonal: list[Free] = []
        self.I = Free(self, ONE)

    def __call__(self, value: Any) -> Scalar:
        """A scalar, from its name or its exact value."""
        if isinstance(value, str):
            if value not in self._scalars:
                raise InputError(f"no scalar is named {excerpt(value)}: list it in FreeAlgebra(…)")
            return self._scalars[value]
        if isinstance(value, Rational | Fraction):
            return self.field(int(value.numerator)) / int(value.denominator)
        if getattr(value, "field", None) != self.field:
            advice = "matrices are multiplied with @" if isinstance(value, Free) else "use whole numbers and fractions"
            raise InputError(f"{excerpt(value)} is not a scalar of this algebra: {advice}")
        return value

    def matrix(
        self, name: str, *, invertible: bool = False, symmetric: bool = False, real: bool = False, unknown: bool = False
    ) -> "Free":
        """A new matrix. Its conjugate and its transpose are independent of it, unless declared equal.

        Assumptions are solved for an `unknown` matrix, where they can be.
        """
        forms, letters = list(product(range(1 if real else 2), range(1 if symmetric else 2))), {}
        for c, t in forms:
            letters[c, t] = self._letter(name + "_bar" * c + "_T" * t, unknown)
            if invertible:
                self._pair(letters[c, t])
        for (c, t), letter in letters.items():
            self._images["conj", letter.formula[1]] = letters.get((1 - c, t), letter)
            self._images["T", letter.formula[1]] = letters.get((c, 1 - t), letter)
        return letters[0, 0]

    def diagonal(self, name: str) -> "Free":
        """A new real, invertible, diagonal matrix: it commutes with the others of its kind."""
        matrix = self.matrix(name, invertible=True, symmetric=True, real=True)
        for other in self._diagonal:
            self.assume(matrix @ other, other @ matrix, "diagonal matrices commute")
        self._diagonal.append(matrix)
        return matrix

    def assume(self, left: Any, right: Any, reason: str = "assumed", *, conjugate: bool = False) -> None:
        """Take left = right as a premise; with `conjugate`, the conjugate equation too."""
        left, right = Free(self, self.own(left)), Free(self, self.own(right))
        reason = reason or "assumed"  # a premise with no reason is a definition, and is not shown
        self.rules.add(*self._premise(reason, left.formula, right.formula).facts)
        if conjugate:
            self.assume(left.conj(), right.conj(), f"{reason}, conjugated")

    def own(self, x: Any) -> Formula:
        """The formula of a matrix of this algebra, or of 0."""
        if isinstance(x, Free) and x.ring is self:
            return x.formula
        if isinstance(x, int) and x == 0:
            return ZERO
        raise InputError(f"{excerpt(x)} is not a matrix of this algebra: for a scalar c, write c * X.I")

    def forms(self, k: int) -> list[int]:
        """The letter of a `matrix`, and those of its conjugate, its transpose and its adjoint."""
        X = Free(self, ("letter", k))
        return [form.formula[1] for form in (X, X.conj(), X.T, X.conj().T)]

    def is_diagonal(self, k: int) -> bool:
        return any(matrix.formula == ("letter", k) for matrix in self._diagonal)

    def expanded(self, formula: Formula) -> Polynomial:
        kind, *parts = formula
        if kind in ("letter", "one"):
            return {tuple(parts): self.field.one}
        if kind == "zero":
            return {}
        if kind == "scale":
            return scaled(parts[0], self.expanded(parts[1]))
        p, q = map(self.expanded, parts)
        return (
            multiplied(p, q) if kind == "mul" else minus(p, q) if kind == "sub" else collected([*p.items(), *q.items()])
        )

    def _letter(self, name: str, unknown: bool) -> "Free":
        if unknown:
            self.rules.unknowns.add(len(self.letters))
        self.letters.append(Letter(name))
        return Free(self, ("letter", len(self.letters) - 1))

    def _premise(self, reason: str, left: Formula, right: Formula, inverse: bool = False) -> Premise:
        equations = [(("mul", right, left), ONE), (("mul", left, right), ONE)] if inverse else [(left, right)]
        facts = tuple(Fact(self.expanded(("sub", *sides)), []) for sides in equations)
        self.premises.append(Premise(reason, left, right, inverse, facts))
        return self.premises[-1]

    def _inverse_letter(self, x: "Free", unknown: bool) -> tuple[int, Premise]:
        name = f"{self.letters[x.formula[1]].name}_inv" if x.formula[0] == "letter" else ""
        inverse = self._letter(name, unknown)
        letter = self.letters[-1]
        letter.premise = self._premise("", inverse.formula, x.formula, inverse=True)
        letter.images = {"conj": lambda: x.conj().inv(), "T": lambda: x.T.inv()}
        self._inverted |= {x.formula: inverse, inverse.formula: x}
        return inverse.formula[1], letter.premise

    def _pair(self, x: "Free") -> None:
        k, premise = self._inverse_letter(x, x.formula[1] in self.rules.unknowns)
        self.inverses.pairs |= {x.formula[1]: k, k: x.formula[1]}
        self.rules.add(*premise.facts)

    def _invert(self, x: "Free") -> "Free":
        if x.formula not in self._inverted:
            if x.is_zero():
                raise ZeroDivisionError("the matrix is zero")
            k, premise = self._inverse_letter(x, unknown=True)
            self.inverses.learn(self.expanded(x.formula), k, *premise.facts)
        return self._inverted[x.formula]

    def _define(self, name: str, x: "Free", reason: str) -> "Free":
        if x.formula[0] == "letter" and not self.letters[x.formula[1]].name:
            self.letters[x.formula[1]].name = name
            return x
        defined = self._letter(name, unknown=True)
        letter = self.letters[-1]
        letter.premise = self._premise(reason, defined.formula, x.formula)

        def image(kind: str) -> "Free":
            found = x._image(kind)
            if found.formula == x.formula:
                return defined
            return self._define(name + _SUFFIXES[kind], found, f"{reason}, {_IMAGES[kind]}" if reason else "")

        letter.images = {"conj": lambda: image("conj"), "T": lambda: image("T")}
        self.rules.add(*letter.premise.facts)
        return defined

    def _letter_image(self, kind: str, k: int) -> "Free":
        if (kind, k) not in self._images:
            letter = self.letters[k]
            image = self._images[kind, k] = letter.images[kind]()
            if image.formula[0] == "letter":
                self._images.setdefault((kind, image.formula[1]), Free(self, ("letter", k)))
                other = self.letters[image.formula[1]]
                other.name = other.name or (letter.name and letter.name + _SUFFIXES[kind])
        return self._images[kind, k]

    def _conjugate(self, c: Scalar) -> Scalar:
        real = self.real_scalars
        order = [k if k < real else real + ((k - real) ^ 1) for k in range(len(self.scalar_names))]
        parts = ({tuple(powers[k] for k in order): n for powers, n in p.items()} for p in (c.numer, c.denom))
        return self.field.new(*map(self.field.ring.from_dict, parts))


class Free:
    """An element of a `FreeAlgebra`, with the operations of a matrix."""

    def __init__(self, ring: FreeAlgebra, formula: Formula) -> None:
        self.ring, self.formula = ring, formula

    def __repr__(self) -> str:
        kind, *parts = self.formula
        if kind == "letter":
            letter = self.ring.letters[parts[0]]
            return letter.name or f"{Free(self.ring, letter.premise.right if letter.premise else ONE)}⁻¹"
        if kind == "scale":
            return f"({parts[0]}) {Free(self.ring, parts[1])}"
        pattern = {"one": "I", "zero": "0", "add": "({} + {})", "sub": "({} - {})", "mul": "{} {}"}[kind]
        return pattern.format(*(Free(self.ring, part) for part in parts))

    @property
    def I(self) -> "Free":  # noqa: E743
        return self.ring.I

    def is_zero(self) -> bool:
        """Whether it was proved to be."""
        return not self.ring.rules.reduced(self.ring.expanded(self.formula))[0]

    def named(self, name: str, reason: str = "") -> "Free":
        """The same matrix as one letter, whose definition is a premise. This keeps statements and proofs short."""
        return self.ring._define(name, self, reason)

    def __add__(self, other: "Free") -> "Free":
        return Free(self.ring, ("add", self.formula, self.ring.own(other)))

    def __radd__(self, other: int) -> "Free":
        self.ring.own(other)  # the 0 from which `sum` starts
        return self

    def __sub__(self, other: "Free") -> "Free":
        return Free(self.ring, ("sub", self.formula, self.ring.own(other)))

    def _split(self) -> tuple[Scalar, Formula]:
        return self.formula[1:] if self.formula[0] == "scale" else (self.ring.field.one, self.formula)

    def __mul__(self, scalar: Scalar) -> "Free":
        c, formula = self._split()
        c *= self.ring(scalar)
        return Free(self.ring, ZERO if not c else formula if c == 1 else ("scale", c, formula))

    __rmul__ = __mul__

    def __truediv__(self, scalar: Scalar) -> "Free":
        return self * (1 / self.ring(scalar))

    def __neg__(self) -> "Free":
        return self * -1

    def __matmul__(self, other: "Free") -> "Free":
        (c, x), (d, y) = self._split(), Free(self.ring, self.ring.own(other))._split()
        return Free(self.ring, ("mul", x, y)) * (c * d)

    def _image(self, kind: str) -> "Free":
        ring, (head, *parts) = self.ring, self.formula
        if head == "letter":
            return ring._letter_image(kind, parts[0])
        if head == "scale":
            return Free(ring, parts[1])._image(kind) * (ring._conjugate(parts[0]) if kind == "conj" else parts[0])
        images = [Free(ring, part)._image(kind).formula for part in parts]
        return Free(ring, (head, *(reversed(images) if (head, kind) == ("mul", "T") else images)))

    def conj(self) -> "Free":
        return self._image("conj")

    @property
    def T(self) -> "Free":
        return self._image("T")

    def inv(self) -> "Free":
        """The inverse. That it exists is a premise."""
        c, formula = self._split()
        return (self.I if formula == ONE else self.ring._invert(Free(self.ring, formula))) / c
