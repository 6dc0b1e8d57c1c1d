"""The exports that are one expression: text for people, SymPy and Mathematica."""

import builtins
import re
from collections.abc import Mapping
from typing import ClassVar

import sympy

from faberkit.formulas import tree
from faberkit.formulas.exports.printer import WIDTH, Printer, grouped, wrapped
from faberkit.formulas.request import Body
from faberkit.shapes.expression import DERIVATIVES, Expression, name, number


class Text(Printer):
    spellings: ClassVar[Mapping[str, str]] = {"chebyshev": "T", "bell": "B"}

    def call(self, head: str, *args: Expression) -> str:
        return f"|{self(args[0])}|" if head == "abs" else super().call(head, *args)


def _condition(value: Expression, letter: Expression, meaning: Expression, *_: Expression) -> tuple[Expression, ...]:
    """The value without its letter, and the two sides of the fraction that must be an integer."""
    return tree.substitute(value, {letter.args[0]: meaning}), *tree.division(meaning)


def _bell(j: Expression, *weights: Expression) -> tuple[Expression, dict[str, Expression]]:
    """B as a coefficient: the series, and the order in each of its variables. No user's symbol has these names."""
    orders = dict(zip(("xx", "yy"), weights, strict=False))
    counts = [name(text) for text in ("ii", "ll")[: len(weights)]]
    powers = [(Expression("^", (name(x), k)), 1) for x, k in zip(orders, counts, strict=True)]
    series = tree.times(1, [(Expression("a", (tree.plus([*counts, number(-1)]),)), 1), *powers])
    for k, weight in zip(counts, weights, strict=True):
        series = Expression("sum", (series, k, number(1), tree.plus([weight, number(1)])))  # never empty, for j = 0
    return Expression("^", (series, j)), orders


class SymPy(Printer):
    caret = "**"
    spellings: ClassVar[Mapping[str, str]] = {"i": "I", "e": "E", "conj": "conjugate", "abs": "Abs"} | {
        head: function.__name__ for head, function in tree.INDEXED.items()
    }

    def __call__(self, node: Expression) -> str:
        if node.head == "+" and len(node.args) > 200:
            return " + ".join(self.bracket(self(part)) for part in grouped(node, 200).args)
        return super().__call__(node)

    def power(self, base: Expression, k: int) -> str:
        if base.head == "abs" and k % 2 == 0:  # so that it stays a polynomial
            (x,) = base.args
            return self.bracket(self(tree.times(1, [(x, k // 2), (Expression("conj", (x,)), k // 2)])))
        return super().power(base, k)

    def name(self, text: str) -> str:
        is_taken = text not in tree.CONSTANTS and (text in sympy.__all__ or hasattr(builtins, text))
        return f"Symbol('{text}')" if is_taken else super().name(text)

    def call(self, head: str, *args: Expression) -> str:
        if head == "when":
            value, top, bottom = map(self, _condition(*args))
            return (
                f"Piecewise(({value}, Eq(Mod({top}, {bottom}), 0){f' & ({top} >= 0)' if args[3:] else ''}), (0, True))"
            )
        if head == "bell":
            power, orders = _bell(*args)
            at = ", ".join(f"({x}, {self(r)})" for x, r in orders.items())
            zeros, scale = "0, " * len(orders), "*".join(f"factorial({self(r)})" for r in orders.values())
            return f"(Subs(Derivative({self(power)}, {at}), ({', '.join(orders)},), ({zeros.strip()}))/({scale}))"
        return super().call(head, *args)

    def sum(self, summand: Expression, *limits: Expression) -> str:
        return f"Sum({self(summand)}, ({', '.join(map(self, limits))}))"


class Mathematica(Printer):
    spellings: ClassVar[Mapping[str, str]] = (
        {f: "Arc" + f[1:].title() if f.startswith("a") else f.title() for f in DERIVATIVES}
        | {"conj": "Conjugate", "abs": "Abs", "re": "Re", "im": "Im"}
        | {"i": "I", "e": "E", "pi": "Pi", "oo": "Infinity"}
        | {head: head.title() for head in ("binomial", "floor", "min", "max")}
        | {"delta": "KroneckerDelta", "chebyshev": "ChebyshevT"}
    )

    def name(self, text: str) -> str:
        """An underscore would make a pattern, and names with a capital are Mathematica's own."""
        entry = re.fullmatch(r"(N[12])_(\d+)_(\d+)", text)
        if entry:
            return "{}[{}, {}]".format(*entry.groups())
        return f"sym{text}" if text[0].isupper() else super().name(text)

    def call(self, head: str, *args: Expression) -> str:
        if head == "when":
            value, top, bottom = map(self, _condition(*args))
            return f"Piecewise[{{{{{value}, Mod[{top}, {bottom}] == 0{f' && {top} >= 0' if args[3:] else ''}}}}}, 0]"
        if head == "bell":
            power, orders = _bell(*args)
            return f"SeriesCoefficient[{self(power)}, {', '.join(f'{{{x}, 0, {self(r)}}}' for x, r in orders.items())}]"
        return f"{self.spellings.get(head, head)}[{', '.join(map(self, args))}]"

    def sum(self, summand: Expression, *limits: Expression) -> str:
        return f"Sum[{self(summand)}, {{{', '.join(map(self, limits))}}}]"


def _grid(body: Body, write: Printer, tail: str) -> list[str]:
    """A block as a table, if it fits."""
    if not body.block or body.names or body.terms > 500:
        return []
    cells, start = [[write(x) for x in row] for row in body.entries], f"{body.block_label} = "
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["[ " + "   ".join(map(str.ljust, row, widths)) + " ]" for row in cells]
    lines = [start + rows[0], *(" " * len(start) + row for row in rows[1:])]
    lines[-1] += tail
    return lines if len(lines[-1]) <= WIDTH else []


def text(body: Body) -> str:
    write, tail = Text(), f" + {body.remainder}" if body.remainder else ""
    if body.condition:
        value, letter, meaning, *least = map(write, body.condition)
        test = ">= 0" if "/" not in meaning else "is an integer >= 0" if least else "is an integer"
        return f"{wrapped(f'{body.label} = {value}')}\n  if {letter} = {meaning} {test}, and 0 otherwise"
    lines = _grid(body, write, tail) or [f"{label} = {write(x)}{tail}" for label, x in body.labelled()]
    if body.where:
        lines += ["where", *(f"  {label} = {write(x)}" for label, x in body.where)]
    return "\n".join(map(wrapped, lines))


def _one_expression(body: Body, write: Printer, brackets: str) -> str:
    rows = [", ".join(map(write, row)) for row in body.written_out()]
    return brackets % ", ".join(brackets % row for row in rows) if body.block else rows[0]


def sympy_source(body: Body) -> str:
    source = _one_expression(body, SymPy(), "[%s]")
    return f"Matrix({source})" if body.block else source


def mathematica(body: Body) -> str:
    return _one_expression(body, Mathematica(), "{%s}")
