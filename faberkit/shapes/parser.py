"""The grammar of formulas. Nothing that a user types is run: it becomes a tree, or an error.

list    = sum {"," sum}
sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}       a bare `power` is a product, as in 2t
signed  = {"+" | "-"} power
power   = atom ["^" signed]
atom    = number | name | call | "(" sum ")"
call    = function ["^" atom] ("(" sum ")" | [number] ["pi"] variable)
"""

import math
import re
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from typing import Any, NoReturn

from faberkit import limits
from faberkit.arithmetic.mpmath_engine import Mpmath
from faberkit.arithmetic.numbers import as_text, plain, read_decimal
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import (
    CONSTANTS,
    DERIVATIVES,
    OPERATORS,
    REAL_LINEAR,
    Expression,
    apply,
    evaluate,
    name,
    number,
)
from faberkit.shapes.spellings import ordinary

_TOKEN = re.compile(r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[A-Za-z_][A-Za-z_0-9]*|\S)")
_SPELLINGS = {"**": "^", "×": "*", "·": "*", "⋅": "*", "π": " pi ", "γ": " gam "}
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")
_ALIASES = {"I": "i", "j": "i", "Pi": "pi", "E": "e", "ln": "log", "conjugate": "conj", "gamma": "gam"}
_ALIASES |= {"arc" + f[1:]: f for f in DERIVATIVES if f.startswith("a")}
_FUNCTIONS = DERIVATIVES.keys() | REAL_LINEAR.keys()
GREEK = "alpha|beta|delta|eps|epsilon|zeta|eta|theta|kappa|mu|nu|xi|rho|sigma|tau|phi|chi|omega|Delta"
_SYMBOL = re.compile(rf"([a-zA-Z]|{GREEK})(_?[0-9]{{1,3}})?|gam")
_LONGEST_FRACTION = 200_000  # bits
_ROUGH = Mpmath(30)


class _Parser:
    def __init__(self, text: str, variables: tuple[str, ...], symbols: bool) -> None:
        if len(text) > limits.FORMULA_LENGTH:
            raise InputError(f"a formula may have at most {limits.FORMULA_LENGTH} characters, not {len(text)}")
        self.text, self.variables, self.symbols, self.depth = text, variables, symbols, 0
        self.constants: dict[int, tuple[Expression, Any]] = {}  # by id: the node, and its rough value
        text = ordinary(plain(_SUPERSCRIPTS.sub(r"^(\g<0>)", text)))
        for typed, meant in _SPELLINGS.items():
            text = text.replace(typed, meant)
        self.tokens = [part for token in _TOKEN.findall(text.strip()) for part in self.split(token)][::-1]
        self.all_tokens = tuple(self.tokens)

    def split(self, token: str) -> list[str]:
        """`it` is i·t, and `isin` is i·sin."""
        known = {*self.variables, *_FUNCTIONS, "pi"}
        for prefix in ("pi", "i", "I", "j"):
            if token not in known and token.startswith(prefix) and token[len(prefix) :] in known:
                return [_ALIASES.get(prefix, prefix), token[len(prefix) :]]
        return [_ALIASES.get(token, token)]

    def refuse(self, reason: str) -> NoReturn:
        raise InputError(f"cannot read {excerpt(self.text)}: {reason}")

    def peek(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.peek() in wanted else ""

    def unexpected(self, wanted: str) -> NoReturn:
        if self.peek() == ".":
            self.refuse(f"attributes such as {excerpt(''.join(self.tokens[:-3:-1]))} are not allowed")
        self.refuse(f"expected {wanted}, but found {excerpt(self.peek()) if self.tokens else 'the end'}")

    def nested(self, rule: Callable[[], Expression]) -> Expression:
        self.depth += 1
        if self.depth > limits.NESTING:
            self.refuse(f"brackets and powers are nested more than {limits.NESTING} deep")
        node = rule()
        self.depth -= 1
        return node

    def formulas(self) -> tuple[Expression, ...]:
        parts = [self.sum()]
        while self.take(","):
            parts.append(self.sum())
        if self.tokens:
            self.unexpected("an operator")
        return tuple(parts)

    def sum(self) -> Expression:
        terms = [self.product()]
        while self.peek() in ("+", "-"):
            terms.append(self.product())
        return self.node("+", *terms)

    def product(self) -> Expression:
        start = divisor = len(self.tokens)
        above, below, last = [self.signed()], list[Expression](), "*"
        while True:
            sign = self.take("*", "/")
            if sign:
                divisor = len(self.tokens)
                (below if sign == "/" else above).append(self.signed())
                last = sign
            elif re.match(r"[\w(]", self.peek()):
                if self.peek()[0].isdigit():
                    self.refuse(f"an operator is missing before {excerpt(self.peek())}")
                if last == "/":
                    a, b, c = self.since(start).removesuffix(self.since(divisor)), self.since(divisor), self.upcoming()
                    self.ambiguous(f"({a.lstrip('+')}{b})*{c}", f"{a.lstrip('+')}({b}*{c})")
                above.append(self.power())
            else:
                top = self.node("*", *above)
                return self.node("/", top, self.node("*", *below)) if below else top

    def signed(self) -> Expression:
        negative = False
        while self.peek() in ("+", "-"):
            negative ^= self.tokens.pop() == "-"
        return self.node("*", number(-1), self.power()) if negative else self.power()

    def power(self) -> Expression:
        start = len(self.tokens)
        base = self.atom()
        if not self.take("^"):
            return base
        bare, middle = self.peek() != "(", len(self.tokens)
        exponent = self.nested(self.signed)
        if bare and re.match(r"[A-Za-z(]", self.peek()):
            a, b, c = self.since(start).removesuffix(self.since(middle)), self.since(middle), self.upcoming()
            self.ambiguous(f"({a}{b})*{c}", f"{a}({b}*{c})")
        return self.node("^", base, exponent)

    def bracket(self) -> Expression:
        inner = self.nested(self.sum)
        if not self.take(")"):
            self.unexpected("')'")
        return inner

    def atom(self) -> Expression:
        if self.take("("):
            return self.bracket()
        if not re.match(r"[A-Za-z_0-9]|\.[0-9]", self.peek()):
            self.unexpected("a number, a name or '('")
        token = self.tokens.pop()
        if token[0] in "0123456789.":
            return self.checked(number(read_decimal(token)))
        if token in _FUNCTIONS:
            return self.call(token)
        if token in CONSTANTS or token in self.variables:
            return self.checked(name(token))
        if self.peek() == "(" and not (self.symbols and _SYMBOL.fullmatch(token)):
            self.refuse(f"{excerpt(token)} is not one of the functions {', '.join(sorted(_FUNCTIONS))}")
        if self.symbols and _SYMBOL.fullmatch(token):
            return name(token.replace("_", ""))
        if self.symbols:
            self.refuse(
                f"the name {excerpt(token)} is not one of {', '.join([*self.variables, *CONSTANTS])}, nor a symbol "
                "such as b, a2 or eps; write a product as a*b"
            )
        self.refuse(f"the name {excerpt(token)} is not one of {', '.join([*self.variables, *CONSTANTS])}")

    def call(self, function: str) -> Expression:
        """cos(t); or, as in print, cos 2t and cos^3 t."""
        exponent = self.nested(self.atom) if self.take("^") else None
        if exponent is not None and (exponent.integer or 0) < 2:
            self.refuse(f"write a power of {function} as {function}(t)^p, and an inverse as asin, acos or atan")
        value = self.node(function, self.bracket() if self.take("(") else self.bare_argument(function))
        return value if exponent is None else self.node("^", value, exponent)

    def bare_argument(self, function: str) -> Expression:
        """A multiple of the variable, where nothing after it could belong to it."""
        factors = [self.atom()] if self.peek()[:1].isdigit() else []
        factors += [self.atom()] if self.peek() == "pi" else []
        if self.peek() in self.variables:
            factors.append(self.atom())
            if self.peek() in ("+", "-", ",", ")", "", *_FUNCTIONS):
                return self.node("*", *factors)
        self.refuse(f"{function} needs brackets, as in {function}(2*t)")

    def upcoming(self) -> str:
        """The next factor, for a message."""
        tokens = self.tokens[::-1]
        if tokens[0] != "(" and not (tokens[0] in _FUNCTIONS and tokens[1:2] == ["("]):
            return tokens[0]
        depths = accumulate((token == "(") - (token == ")") for token in tokens)
        end = next((k for k, depth in enumerate(depths) if k and not depth), len(tokens))
        return "".join(tokens[: end + 1])

    def since(self, count: int) -> str:
        """The tokens that were read since so many were left."""
        return "".join(self.all_tokens[len(self.tokens) : count][::-1])

    def ambiguous(self, first: str, second: str) -> NoReturn:
        self.refuse(f"it could mean two things. Add the brackets: {excerpt(first)} or {excerpt(second)}")

    def node(self, head: str, *args: Expression) -> Expression:
        """A new node. Rational arithmetic is done at once, and exactly."""
        if head in "+*" and len(args) == 1:
            return args[0]
        if (head == "/" and args[1].rational == 0) or (
            head == "^" and args[0].rational == 0 and (args[1].rational or 0) < 0
        ):
            self.refuse("it divides by zero")
        if head == "^" and id(args[1]) in self.constants and abs(self.constants[id(args[1])][1]) > 10_000:
            self.refuse("a power is too large: exponents go up to ±10000")
        node = Expression(head, args)
        values = [arg.rational for arg in args if arg.rational is not None]
        exponent = args[1].integer if head == "^" else None
        if len(values) == len(args) and (head in OPERATORS or exponent is not None):
            bits = sum(v.numerator.bit_length() + v.denominator.bit_length() for v in values)
            if bits * abs(exponent or 1) > _LONGEST_FRACTION:
                self.refuse("a number in it is too large or too long")
            node = number(reduce(OPERATORS[head], values) if exponent is None else values[0] ** exponent)
        return self.checked(node)

    def checked(self, node: Expression) -> Expression:
        """Refuse a constant out of range before anything is computed from it."""
        if node.head in ("number", "name"):
            if node.names:
                return node
            value = evaluate(node, _ROUGH)
        elif all(id(arg) in self.constants for arg in node.args):
            args = [self.constants[id(arg)][1] for arg in node.args]
            if node.head in DERIVATIVES and node.head not in ("log", "sqrt") and abs(args[0]) > 1e30:
                self.refuse(f"the argument of {node.head} is too large")
            try:
                value = apply(_ROUGH, node, args)
            except ZeroDivisionError:
                self.refuse("it divides by zero")
        else:
            return node
        size = _ROUGH.log10_abs(value)
        if abs(size) > limits.EXPONENT + 1e-6 and size != -math.inf:
            self.refuse(f"a number in it is out of range: sizes go from 1e-{limits.EXPONENT} to 1e{limits.EXPONENT}")
        self.constants[id(node)] = node, value
        return node


def parse_list(text: str, *variables: str, symbols: bool = False) -> tuple[Expression, ...]:
    """Formulas between commas. With `symbols`, names such as a1 or b are free symbols."""
    return _Parser(text, variables, symbols).formulas()


def parse(text: str, *variables: str, symbols: bool = False) -> Expression:
    """One formula.

    >>> parse("0.65 + 2^-2").rational
    Fraction(9, 10)
    """
    parts = parse_list(text, *variables, symbols=symbols)
    if len(parts) > 1:
        raise InputError(f"cannot read {excerpt(text)}: it has a comma; write decimals with a point")
    return parts[0]


def parse_value(value: Any, what: str, symbols: bool = False) -> Expression:
    """A number given as text or as any kind of Python number."""
    try:
        return parse(as_text(value, what), symbols=symbols)
    except ValueError as error:
        raise InputError(f"{what}: {error}") from None


def parse_rational(value: Any, what: str) -> Fraction:
    rational = parse_value(value, what).rational
    if rational is None:
        raise InputError(f"{what} must be a real decimal or a fraction, such as 1.3 or 500/999, not {excerpt(value)}")
    return rational
