"""Random exact points at which a formula is checked, and its value there."""

import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

import sympy

from faberkit.algebra.counting import Alphabet
from faberkit.algebra.exterior import weighted_terms
from faberkit.arithmetic import Arithmetic, Array, Scalar
from faberkit.errors import InputError
from faberkit.formulas import tree
from faberkit.formulas.request import Body, Request
from faberkit.shapes.expression import CONSTANTS, Expression, apply, evaluate
from faberkit.shapes.rational import RationalMap
from faberkit.shapes.symbolic import LAMBDA, W, from_sympy

SHRINK = sympy.Symbol("shrink", positive=True)
_ECCENTRIC = 0.35  # |a₁|/γ², of an ellipse that is drawn to expand about
_CONTRAST_SIZES = (5, 1, 20, 200, Fraction(1, 20), -5, -1)  # for the symbols of a contrast, until one is physical


def _real(rng: random.Random) -> Any:
    return sympy.Rational(rng.randint(400, 700), 997)


def _complex(rng: random.Random) -> Any:
    """Of modulus between 1/2 and 1, and off both axes, so that a lost conjugate shows."""
    return rng.choice((-1, 1)) * _real(rng) + rng.choice((-1, 1)) * _real(rng) * sympy.I


def _near(x: Any) -> Any:
    """A power of two of about this size."""
    return sympy.Integer(2) ** int(sympy.ceiling(sympy.log(sympy.N(x), 2).evalf()))


def _with_contrast(request: Request, values: dict[str, Any], rng: random.Random) -> dict[str, Any]:
    if not request.contrast_letters:
        return values if request.lam == LAMBDA else values | {"lam": request.lam}
    for size in _CONTRAST_SIZES:
        drawn = {s.name: _real(rng) * sympy.Rational(size) for s in sorted(request.contrast_letters, key=str)}
        point = Point(request, drawn | values, 0)
        near = point.shrunk(sympy.Rational(1, 1000)) if request.small else point
        lams = [p.exact(request.lam) for p in (point, near)]
        if all(lam.is_real and abs(lam.evalf()) >= 0.5 for lam in lams):
            return dict(point.values) | {"lam": lams[0]}
    raise InputError(f"no values were found that make λ = {request.lam} real with |λ| ≥ 1/2, so it cannot be checked")


@dataclass(frozen=True)
class Point:
    """A value for every symbol. A generic map ends at a_last, and its coefficients are among the `values`."""

    request: Request
    values: Mapping[str, Any]
    last: int

    @classmethod
    def draw(cls, request: Request, last: int, rng: random.Random, roundness: int) -> "Point":
        """Each symbolic a_k is about (γ/roundness)^(k+1): 4 makes the map univalent, with room to spare.

        A symbol that is not itself a coefficient, as in q·γ²/w, may need another size, so several are tried.
        """
        psi, small = request.psi, request.small
        values = {"lam": rng.choice((-1, 1)) * 2 * (_real(rng) + _real(rng)), SHRINK.name: sympy.S.One}
        tail = [] if psi is None else weighted_terms(psi, a0=False)
        radius = roundness * max((_near(abs(c.evalf()) ** (1 / w)) for w, c in tail if c.is_number), default=1)
        values |= {s.name: 3 * radius * _real(rng) for s in sorted(request.gamma.free_symbols, key=str)}
        values = _with_contrast(request, values, rng)
        gamma = cls(request, values, last).shrunk(0 if small else 1).exact(request.gamma)
        unit = _near(gamma / 2) / roundness
        weights = {f"a{k}": k + 1 for k in range(last + 1)} if psi is None else Alphabet.of(weighted_terms(psi)).symbols
        weights = {"z": 1, "w": 1, "b": 1} | {str(symbol): weight for symbol, weight in weights.items()}
        directions, reals = {name: _complex(rng) for name in weights}, {"theta": _real(rng), "s": _real(rng)}
        directions |= {name: sympy.re(x) for name, x in directions.items() if name in request.reals}
        values["lamhat"] = values["lam"] * (1 - _real(rng) / 8)

        def sized(size: Callable[[int], Any]) -> "Point":
            return cls(
                request, reals | {name: x * size(weights[name]) for name, x in directions.items()} | values, last
            )

        def roughness(point: "Point") -> Any:
            """Below 1, the map is univalent."""
            point = point.shrunk(0) if small else point
            return sum(max(w - 1, 1) * abs((point.exact(c) / gamma**w).evalf()) for w, c in tail)

        eighth = sympy.Rational(1, 8)
        sizes = [
            lambda w: unit**w,
            lambda w: eighth,
            lambda w: (unit * eighth) ** w,
            lambda w: unit ** (w + 1),
            lambda w: 1 / eighth,
        ]
        if small and psi is not None:  # an ellipse far from a disk, so that its high powers show
            sizes += [lambda w, k=k: (unit * k * eighth) ** w for k in range(2, 8)]
            sizes += [lambda w, k=k: k * eighth for k in range(2, 8)]
            return min(map(sized, sizes), key=lambda point: abs(roughness(point) - _ECCENTRIC))
        return min(map(sized, sizes), key=lambda point: max(roughness(point), 2 / roundness))

    def having(self, **values: Any) -> "Point":
        return replace(self, values={**self.values, **values})

    def shrunk(self, by: Any) -> "Point":
        """With the small parameters multiplied, or else a₁, a₂, …"""
        if self.request.small:
            point = self.having(**{name: self.values.get(name, 0) * by for name in self.request.small})
            return point.having(lam=point.exact(self.request.lam))
        if by == 1:
            return self
        if self.request.psi is not None:
            return self.having(**{SHRINK.name: by})
        return self.having(**{f"a{k}": self.values[f"a{k}"] * by for k in range(1, self.last + 1)})

    def exact(self, e: Any) -> Any:
        return e.xreplace({symbol: sympy.S(self.values[symbol.name]) for symbol in e.free_symbols - {W}})

    def number(self, ar: Arithmetic, e: Any) -> Scalar:
        return ar.settle(evaluate(from_sympy(self.exact(e)), ar))

    def coefficients(self, ar: Arithmetic, count: int) -> Array:
        psi = self.request.psi
        if psi is None:
            return ar.array(self.number(ar, self.values.get(f"a{k}", sympy.S.Zero)) for k in range(count))
        a = psi.expand(ar, count, lambda c, k: self.number(ar, c))
        a[1:] = a[1:] * self.number(ar, SHRINK)
        return a

    @property
    def psi(self) -> Any:
        """Ψ(w), as it was typed."""
        psi = self.request.psi
        if psi is None:
            return W + sympy.Add(*(self.values[f"a{k}"] / W**k for k in range(self.last + 1)))
        disk = W + psi.coefficient(0)
        return self.exact(disk + SHRINK * (psi.expression - disk))

    @property
    def shape(self) -> RationalMap:
        return RationalMap(str(self.psi), str(self.exact(self.request.gamma)))


_RATIONAL: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "^": pow,
    "floor": math.floor,
    "min": min,
    "max": max,
    "delta": lambda m, n: int(m == n),
    "binomial": lambda n, k: int(sympy.binomial(int(n), int(k))),
}
_OF_INDICES = {"number", "name", "+", "*"}  # in an exponent


class Evaluator:
    """The value of a tree. `sequences` gives a_n and c_mn, and infinite sums stop at `bound`."""

    def __init__(
        self,
        ar: Arithmetic,
        values: Callable[[str], Scalar],
        sequences: Mapping[str, Callable[..., Scalar]],
        bound: int,
    ) -> None:
        self.ar, self.sequences, self.bound = ar, sequences, bound
        self._value, self._where, self._indices = cache(values), dict[str, Scalar](), dict[str, int]()
        self._factors: dict[int, list[tuple[Expression, set[str]]]] = {}

    def at(self, letters: Mapping[str, int]) -> "Evaluator":
        self._indices = dict(letters)
        return self

    def entries(self, body: Body) -> Array:
        for label, value in body.where:
            self._where[label] = self(value)
        return self.ar.array(self(x) for row in body.entries for x in row).reshape(len(body.entries), -1)

    def __call__(self, node: Expression) -> Scalar:
        ar, head, args = self.ar, node.head, node.args
        if head == "number":
            return ar(args[0])
        if head == "name":
            text = args[0]
            if text in self._indices:
                return ar(self._indices[text])
            return CONSTANTS[text](ar) if text in CONSTANTS else self._known(text)
        if head in self.sequences:
            return self.sequences[head](*map(self._index, args))
        if head == "sum":
            return self._sum(*args)
        if head == "when":
            return self._when(*args)
        if head in ("binomial", "floor", "min", "max", "delta"):
            return ar(self._rational(node))
        if head == "chebyshev":
            return ar.function("cos", ar.function("acos", self(args[1])) * self._index(args[0]))
        if head == "abs":
            return ar.abs(self(args[0]))
        if head == "^" and args[1].integer is not None:
            return self(args[0]) ** args[1].integer
        if head == "^" and self._is_index(args[1]):
            k = self._rational(args[1])
            if k.denominator == 1:
                return self(args[0]) ** int(k) if k else ar(1)
        return apply(ar, node, list(map(self, args)))

    def _known(self, text: str) -> Scalar:
        return self._where[text] if text in self._where else self._value(text)

    def _is_index(self, node: Expression) -> bool:
        leaves = (x.args[0] for x in tree.nodes(node) if x.head == "name")
        return tree.heads(node) <= _OF_INDICES and all(text in self._indices for text in leaves)

    def _rational(self, node: Expression) -> Fraction:
        if node.head in ("number", "name"):
            return Fraction(self.bound if node == tree.INFINITY else self._indices.get(node.args[0], node.args[0]))
        return Fraction(_RATIONAL[node.head](*map(self._rational, node.args)))

    def _index(self, node: Expression) -> int:
        return int(self._rational(node))

    def _when(self, value: Expression, letter: Expression, meaning: Expression, *least: Expression) -> Scalar:
        k = self._rational(meaning)
        if k.denominator != 1 or (least and k < 0):
            return self.ar(0)
        self._indices[letter.args[0]] = int(k)
        return self(value)

    def _sum(self, summand: Expression, index: Expression, first: Expression, last: Expression) -> Scalar:
        """Most terms vanish by a factor that is known before the inner sums start."""
        letter, total = index.args[0], self.ar(0)
        if id(summand) not in self._factors:
            core = summand
            while core.head == "sum":
                core = core.args[0]
            bare = [base.args[0] if base.head in ("conj", "abs") else base for base, _ in tree.split(core)[1]]
            self._factors[id(summand)] = [(x, tree.names(x)) for x in bare if x.head in self.sequences]
        known = [x for x, needed in self._factors[id(summand)] if needed <= {letter, *self._indices}]
        for k in range(self._index(first), self._index(last) + 1):
            self._indices[letter] = k
            if all(self.ar.nonzero(self.ar.array(map(self, known)))):
                total = total + self(summand)
        self._indices.pop(letter, None)
        return total
