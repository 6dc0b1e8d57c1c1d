"""Writing a tree in infix notation. A language says how it spells each piece."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import accumulate
from typing import ClassVar

from faberkit.formulas import tree
from faberkit.shapes.expression import Expression

WIDTH = 100
_JOINT = re.compile(r"(?= [+-] )|(?<=,)(?= )|(?<=[\w)|])(?=\.?[*/][\w(|])")


class Printer:
    """Plain text, unless a subclass says otherwise."""

    times, over, caret, space = "*", "/", "^", " "
    spellings: ClassVar[Mapping[str, str]] = {}  # of constants and functions

    def __call__(self, node: Expression) -> str:
        if node.head == "+":
            first, *rest = map(self, node.args)
            return first + "".join(self.space + (f"- {term[1:]}" if term[0] == "-" else f"+ {term}") for term in rest)
        c, factors = tree.split(node)
        above, below = ([(base, sign * k) for base, k in factors if sign * k > 0] for sign in (1, -1))
        return ("-" if c < 0 else "") + self.quotient(abs(c), above, below)

    def quotient(self, c: Fraction, above: list[tree.Factor], below: list[tree.Factor]) -> str:
        top, bottom = self.factors(c.numerator, above) or [self.integer(1)], self.factors(c.denominator, below)
        if not bottom:
            return self.times.join(top)
        divisor = self.times.join(bottom)
        return self.times.join(top) + self.over + (divisor if len(bottom) == 1 else self.bracket(divisor))

    def factors(self, n: int, factors: list[tree.Factor]) -> list[str]:
        powers = [self.power(base, k) for base, k in factors]
        return powers if n == 1 else [self.integer(n), *powers]

    def power(self, base: Expression, k: int) -> str:
        if k > 1:
            return self.raised(base, tree.number(k))
        if base.head == "^" and base.args[1].integer is None:
            return self.raised(*base.args)
        return self.operand(base)

    def raised(self, base: Expression, exponent: Expression) -> str:
        shown = str(exponent.integer) if (exponent.integer or 0) > 0 else self.operand(exponent)
        return self.operand(base) + self.caret + shown

    def operand(self, node: Expression) -> str:
        """In brackets, unless it is in one piece."""
        if node.head == "name":
            return self.name(node.args[0])
        if node.head == "number" and (node.integer or 0) > 0:
            return self.integer(node.args[0].numerator)
        if node.head in ("number", "+", "*", "^"):
            return self.bracket(self(node))
        return self.sum(*node.args) if node.head == "sum" else self.call(node.head, *node.args)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def integer(self, n: int) -> str:
        return str(n)

    def name(self, text: str) -> str:
        return self.spellings.get(text, text) if text in tree.CONSTANTS else text

    def call(self, head: str, *args: Expression) -> str:
        return f"{self.spellings.get(head, head)}({', '.join(map(self, args))})"

    def sum(self, summand: Expression, index: Expression, first: Expression, last: Expression) -> str:
        return f"sum({self(summand)}, {self(index)} = {self(first)}..{self(last)})"


def filled(pieces: list[str], width: Callable[[str], float], first: float, room: float) -> Iterator[str]:
    """The pieces in lines, of which the first has its own room. Each ends in as few brackets as can be.

    It ends before a plus or a minus if it can, and is left less than a third full only between two outermost terms.
    """
    depths = list(accumulate((piece.count("(") - piece.count(")") for piece in pieces), initial=0))
    ends, start = list(accumulate(map(width, pieces), initial=0.0)), 0
    while start < len(pieces):
        space = room if start else first
        end = max(bisect_right(ends, ends[start] + space) - 1, start + 1)
        if end < len(pieces):
            costs = {at: 2 * depths[at] + (pieces[at].lstrip()[:1] not in "+-") for at in range(end, start, -1)}
            fair = [at for at, cost in costs.items() if not cost or ends[at] - ends[start] > space / 3]
            end = min(fair, key=costs.__getitem__, default=end)
        yield "".join(pieces[start:end])
        start = end


def wrapped(text: str, indent: str = "    ", ending: str = "") -> str:
    """Broken before an operator or after a comma, into lines of about WIDTH columns."""
    if len(text) <= WIDTH:
        return text
    first, *rest = filled(_JOINT.split(text), len, WIDTH - len(ending), WIDTH - len(indent + ending))
    return f"{ending}\n".join([first, *(indent + line.lstrip() for line in rest)])


def grouped(node: Expression, most: int) -> Expression:
    """A sum of at most so many parts. Compilers recurse once for each term, and give up on thousands."""
    terms = node.args
    while len(terms) > most:
        groups = (terms[start : start + most] for start in range(0, len(terms), most))
        terms = tuple(Expression("+", group) if len(group) > 1 else group[0] for group in groups)
    return Expression("+", terms)
