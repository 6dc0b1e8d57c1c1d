"""Complete functions in Python, MATLAB and C, in double precision."""

import keyword
import re
import sys
import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from faberkit.errors import InputError, excerpt
from faberkit.formulas import tree
from faberkit.formulas.exports.printer import WIDTH, Printer, grouped, wrapped
from faberkit.formulas.request import Body
from faberkit.shapes.expression import DERIVATIVES, Expression, name

_TERMS_IN_A_STATEMENT = 40  # compilers recurse once for each
_EXACT_INTEGERS = 2**53
NAME_RULE = "a name is a letter and then letters, digits or _, and no word that the language uses"
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,62}")  # MATLAB's rule, the strictest
_TAKEN = {*keyword.kwlist, *DERIVATIVES, "end", "function", "switch", "case", "otherwise", "elseif", "catch", "double"}
_TAKEN |= {"out", "pi", "abs", "conj", "real", "imag", "zeros", "floor", "min", "max", "mod", "prod", "np", "math"}
_TAKEN |= {"binomial", "kronecker", "chebyshev", "coefficient", "bell", "bell2", "power"}
_TAKEN |= {"filter", "conv2", "ones", "size", "deal", "numel", "range", "len", "int", "float", "complex"}


def is_name(text: object) -> bool:
    return isinstance(text, str) and bool(_NAME.fullmatch(text)) and text not in _TAKEN


def identifier(title: str) -> str:
    return re.sub(r"\W", "_", title)


@dataclass(frozen=True)
class Function:
    """What stands around the formula. `arguments` says of each whether it is real."""

    name: str
    arguments: Mapping[str, bool]
    comments: tuple[str, ...]

    def __post_init__(self) -> None:
        if not is_name(self.name):
            raise InputError(f"{excerpt(self.name)} cannot name a function: {NAME_RULE}")

    def comment(self, start: str) -> list[str]:
        return [start + line for text in self.comments for line in textwrap.wrap(text, WIDTH - len(start))]


class _Steps:
    """A formula as assignments, in which whatever occurs twice is computed once."""

    def __init__(self, body: Body, by_squaring: bool = False) -> None:
        if "sum" in body.heads:
            raise InputError(
                "a function cannot hold these infinite sums: say which coefficients are present, "
                "with a map such as 'w + a0 + a1/w + a2/w^2'"
            )
        self.assignments: list[tuple[str, Expression]] = []
        self._by_squaring, self._uses, self._known = by_squaring, Counter[Expression](), dict[Expression, Expression]()
        for root in body.trees:
            self._count(root)
        for label, value in body.where:
            self.assignments.append((label, self._lowered(value)))
        self.entries = [[self._lowered(x) for x in row] for row in body.entries]

    def _count(self, node: Expression) -> None:
        k = node.args[1].integer if node.head == "^" else None
        if k is not None and k < 0:
            self._count(tree.power(node.args[0], -k))
        elif node.head not in ("number", "name"):
            self._uses[node] += 1
            for arg in node.args if self._uses[node] == 1 else ():
                self._count(arg)

    def _named(self, value: Expression) -> Expression:
        if value.head in ("number", "name"):
            return value
        label = f"tmp{len(self.assignments) + 1}"
        self.assignments.append((label, value))
        return name(label)

    def _lowered(self, node: Expression, keep: bool = False) -> Expression:
        if node.head in ("number", "name"):
            return node
        if node in self._known:
            return self._known[node]
        k = node.args[1].integer if node.head == "^" else None
        if k is not None and k < 0:
            divisor = self._lowered(tree.power(node.args[0], -k))
            return tree.power(divisor.args[0], k) if k < -1 and divisor.head == "^" else tree.power(divisor, -1)
        if k is not None and self._by_squaring:
            halves = (self._lowered(tree.power(node.args[0], j), keep=True) for j in (k // 2, k - k // 2))
            value, keep = Expression("*", tuple(halves)), True
        elif node.head == "+":
            terms = grouped(node, _TERMS_IN_A_STATEMENT).args
            value = Expression("+", tuple(self._lowered(term, keep=term.head == "+") for term in terms))
        else:
            value = Expression(node.head, tuple(map(self._lowered, node.args)))
        if keep or self._uses[node] > 1:
            value = self._known[node] = self._named(value)
        return value


class _Doubles(Printer):
    def quotient(self, c: Fraction, above: list[tree.Factor], below: list[tree.Factor]) -> str:
        if max(c.numerator, c.denominator) < _EXACT_INTEGERS:
            return super().quotient(c, above, below)
        if not sys.float_info.min <= c <= sys.float_info.max:
            raise InputError("a number in it is beyond the range of a double: keep that coefficient a symbol")
        return super().quotient(Fraction(1), [(name(repr(float(c))), 1), *above], below)

    def operand(self, node: Expression) -> str:
        return self.bracket(self(node)) if abs(node.integer or 0) >= _EXACT_INTEGERS else super().operand(node)


class Python(_Doubles):
    caret = "**"
    spellings: ClassVar[Mapping[str, str]] = (
        {f: "np." + ("arc" + f[1:] if f.startswith("a") else f) for f in DERIVATIVES}
        | {"sqrt": "np.emath.sqrt", "log": "np.emath.log", "asin": "np.emath.arcsin", "acos": "np.emath.arccos"}
        | {"conj": "np.conj", "abs": "np.abs", "re": "np.real", "im": "np.imag"}
        | {"i": "1j", "e": "np.e", "pi": "np.pi", "floor": "math.floor", "delta": "kronecker"}
    )


class Matlab(_Doubles):
    times, over, caret = ".*", "./", ".^"
    spellings: ClassVar[Mapping[str, str]] = {
        "re": "real",
        "im": "imag",
        "i": "1i",
        "e": "exp(1)",
        "delta": "kronecker",
    }


class C(_Doubles):
    spellings: ClassVar[Mapping[str, str]] = (
        {f: "c" + f for f in (*DERIVATIVES, "abs")}
        | {"re": "creal", "im": "cimag", "min": "fmin", "max": "fmax", "delta": "kronecker"}
        | {"i": "I", "e": "2.718281828459045", "pi": "3.141592653589793"}
    )

    def integer(self, n: int) -> str:
        return f"{n}.0"

    def raised(self, base: Expression, exponent: Expression) -> str:
        return f"cpow({self(base)}, {self(exponent)})"


def _shape(body: Body) -> tuple[int, int]:
    return len(body.entries), len(body.entries[0])


def _cells(steps: _Steps) -> list[tuple[int, int, Expression]]:
    return [(m, n, x) for m, row in enumerate(steps.entries) for n, x in enumerate(row)]


def as_arrays(arguments: Mapping[str, bool]) -> list[str]:
    return [f"    {x} = np.asarray({x}, dtype={'float' if real else 'complex'})" for x, real in arguments.items()]


def python(body: Body, f: Function) -> str:
    """Arguments may be arrays. A block fills the last two axes."""
    steps, write, (rows, columns) = _Steps(body), Python(), _shape(body)

    def statement(start: str, x: Expression) -> str:
        line = f"    {start}{write(x)}"
        return line if len(line) <= WIDTH else f"    {start}(\n{wrapped(8 * ' ' + write(x), 8 * ' ')}\n    )"

    lines = ["import numpy as np", "", "", f"def {f.name}({', '.join(f.arguments)}):", '    """']
    lines += [*f.comment("    "), '    """']
    lines += as_arrays(f.arguments)
    lines += [statement(f"{label} = ", x) for label, x in steps.assignments]
    if not body.block:
        return "\n".join([*lines, statement("return ", steps.entries[0][0])])
    shapes = ", ".join(f"{x}.shape" for x in f.arguments)
    lines.append(f"    out = np.zeros((*np.broadcast_shapes({shapes}), {rows}, {columns}), dtype=complex)")
    lines += [statement(f"out[..., {m}, {n}] = ", x) for m, n, x in _cells(steps) if x != tree.ZERO]
    return "\n".join([*lines, "    return out"])


def matlab(body: Body, f: Function) -> str:
    """A single entry works elementwise on arrays."""
    steps, write = _Steps(body), Matlab()
    results = [(f"out({m + 1}, {n + 1})", x) for m, n, x in _cells(steps) if x != tree.ZERO]
    results = results if body.block else [("out", steps.entries[0][0])]
    lines = [f"function out = {f.name}({', '.join(f.arguments)})", *f.comment("  % ")]
    if body.block:
        lines.append(f"  out = zeros({', '.join(map(str, _shape(body)))});")
    lines += [wrapped(f"  {label} = {write(x)};", 6 * " ", " ...") for label, x in steps.assignments + results]
    return "\n".join([*lines, "end"])


def c(body: Body, f: Function) -> str:
    """C99. A block is written to its last argument. Powers are products: `cpow` is slow, and loses digits."""
    steps, write, (rows, columns) = _Steps(body, by_squaring=True), C(), _shape(body)
    arguments = [f"double {'' if real else 'complex '}{x}" for x, real in f.arguments.items()]
    if body.block:
        arguments.append(f"double complex out[{rows}][{columns}]")
    statements = [f"const double complex {label} = {write(x)}" for label, x in steps.assignments]
    statements += [(f"out[{m}][{n}] = " if body.block else "return ") + write(x) for m, n, x in _cells(steps)]
    header = f"{'void' if body.block else 'double complex'} {f.name}({', '.join(arguments) or 'void'})"
    lines = ["#include <complex.h>", "", *f.comment("// "), *textwrap.wrap(header, WIDTH, subsequent_indent="    ")]
    return "\n".join([*lines, "{", *(wrapped(f"    {statement};", 8 * " ") for statement in statements), "}"])
