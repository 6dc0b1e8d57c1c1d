"""LaTeX that needs only amsmath, in lines that fit a page."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from faberkit.formulas import tree
from faberkit.formulas.exports.printer import Printer, filled
from faberkit.formulas.request import Body, Remainder
from faberkit.shapes.expression import Expression
from faberkit.shapes.parser import GREEK

_PAGE = 32.5  # the text width of the article class, in em, at its narrowest
_LONGEST_FRACTION = 21  # em: a fraction cannot be broken, and must leave room for a label, a sign and a Σ
_LINES_TOGETHER = 200  # TeX holds a whole display in memory
_BREAK = "\0"  # where a line may end
_GREEK = {name: "\\" + name for name in ("pi", "Psi", *GREEK.split("|"))}
_GREEK |= {"gam": r"\gamma", "lam": r"\lambda", "eps": r"\varepsilon", "lamhat": r"\hat{\lambda}"}
_LABELS = {"Pinv": "(P^{-1})", "gammaN": r"(\gamma^{\mathcal{N}})", "area": r"|\Omega|", "oo": r"\infty"}
_LABELS |= {name: rf"\mathrm{{{name}}}" for name in ("HS", "PS")}
_SUBSCRIPTED = {"a": "a", "c": "c", "delta": r"\delta", "bell": "B"}
_WHERE, _TIMES = r"&\text{where}", r"\times "
_TALL = (r"\frac", r"\sum", r"\binom")
_BELL = {
    2: (r"B_{jr}", r"\sum_{\substack{r_1+\dots+r_j=r \\ r_i \ge 1}} a_{r_1-1} \cdots a_{r_j-1}"),
    3: (
        r"B_{jmn}",
        r"\sum_{\substack{m_1+\dots+m_j=m \\ n_1+\dots+n_j=n \\ m_i, n_i \ge 1}} a_{m_1+n_1-1} \cdots a_{m_j+n_j-1}",
    ),
}
_BLOCKS = {"Pinv": "P^{-1}", "gammaN": r"\gamma^{\mathcal{N}}"}

# In em, from the metrics of Computer Modern. Any other token is about as wide as a letter.
_WIDTHS = dict.fromkeys("0123456789/", 0.5) | dict.fromkeys("+-=", 1.23) | dict.fromkeys("|,'", 0.3)
_WIDTHS |= dict.fromkeys("ABCDEFGHKLMNOPQRSTUVWXYZmw", 0.92) | dict.fromkeys("()", 0.4) | {" ": 0, r"\,": 0.17}
_WIDTHS |= {
    r"\overline": 0,
    r"\mathcal": 0,
    r"\mathrm": 0,
    r"\hat": 0,
    r"\operatorname": 0.2,
    r"\sqrt": 0.9,
    r"\infty": 1,
}
_WIDTHS |= {
    r"\bigl": 0.1,
    r"\bigr": 0.1,
    r"\biggl": 0.35,
    r"\biggr": 0.35,
    r"\Delta": 0.85,
    r"\cdot": 0.73,
    r"\times": 1.23,
    _BREAK: 0,
}


def width(tex: str) -> float:
    """About how wide this sets, in em."""
    tokens = re.findall(r"\\[A-Za-z]+|\\.|.", tex)[::-1]

    def item() -> float:
        token = tokens.pop()
        if token == "{":
            return row()
        if token in (r"\frac", r"\binom"):
            return max(item(), item()) + (0.24 if token == r"\frac" else 1.5)
        if token == r"\sum":  # its limits stand above and below it
            return max(1.45, item()) + 0.35
        if token in "_^":
            script = item()
            if tokens and tokens[-1] in "_^" and tokens.pop():
                script = max(script, item())
            return 0.8 * script + 0.05
        return _WIDTHS.get(token, 0.58)

    def row() -> float:
        total = 0.0
        while tokens and tokens[-1] != "}":
            total += item()
        del tokens[-1:]
        return total

    return row()


def _subscript(indices: list[str]) -> str:
    return "_{" + ("," if any(len(index) > 1 for index in indices) else "").join(indices) + "}" if indices else ""


def symbol(text: str) -> str:
    """A name or a label: a1, N2_1_1, gam, error(lam)."""
    inner = re.fullmatch(r"error\((.*)\)", text)
    if inner:
        return r"\Delta " + symbol(inner[1])
    if text.endswith("_e"):
        return symbol(text[:-2]) + r"^{\mathrm{e}}"
    stem, *indices = (part.strip("()") for part in text.split("_"))
    if stem == "moment":
        return rf"\int_{{\Omega}} z^{{{indices[0]}}}\,dA".replace("^{1}", "")
    tensor = re.fullmatch(r"([NF])([12])('?)", stem)
    if tensor:
        return f"{tensor[1]}{tensor[3]}^{{({tensor[2]})}}" + _subscript(indices)
    numbered = re.fullmatch(r"([A-Za-z]+)(\d+)", stem)
    if numbered:
        stem, indices = numbered[1], [numbered[2]]
    return (_GREEK.get(stem) or _LABELS.get(stem, stem)) + _subscript(indices)


def _in_rows(factors: list[str]) -> list[list[str]]:
    """As many to a row as fit one side of a fraction."""
    rows: list[list[str]] = []
    for factor in factors:
        if rows and width(" ".join([*rows[-1], factor])) <= _LONGEST_FRACTION:
            rows[-1].append(factor)
        else:
            rows.append([factor])
    return rows


class LaTeX(Printer):
    space = " " + _BREAK

    def whole(self, node: Expression) -> str:
        """For inside braces, where no line can end."""
        return self(node).replace(_BREAK, "")

    def product(self, parts: list[str]) -> str:
        """A dot keeps two numbers apart. Only a long product may be broken."""
        parts = [rf"\cdot {part}" if at and part[0].isdigit() else part for at, part in enumerate(parts)]
        joined = " ".join(parts)
        return joined if len(joined) < 40 or width(joined) < _LONGEST_FRACTION / 2 else self.space.join(parts)

    def quotient(self, c: Fraction, above: list[tree.Factor], below: list[tree.Factor]) -> str:
        if c.denominator == 1 and not below:
            return self.product(self.factors(c.numerator, above)) or "1"
        after = [(base, k) for base, k in above if self.stands_apart(base)]
        top = self.factors(c.numerator, [factor for factor in above if factor not in after])
        tops, bottoms = _in_rows(top), _in_rows(self.factors(c.denominator, below))
        if any(width(" ".join(row)) > _LONGEST_FRACTION for row in bottoms + tops[: len(bottoms)]):
            bottom = self.factors(c.denominator, below)
            divisor = self.bracket(self.product(bottom)) if len(bottom) > 1 else bottom[0]
            return f"{self.product(self.factors(c.numerator, above)) or 1} {_BREAK}/ {divisor}"
        fractions = [
            rf"\frac{{{self.line(tops[at] if at < len(tops) else [])}}}{{{self.line(row)}}}".replace(_BREAK, "")
            for at, row in enumerate(bottoms)
        ]
        rest = [part for row in tops[len(bottoms) :] for part in row]
        return self.product([*fractions, *rest, *self.factors(1, after)])

    def stands_apart(self, base: Expression) -> bool:
        """Whether a factor is too long or too tall to go above the line."""
        if base.head != "+":
            return not tree.heads(base).isdisjoint({"sum", "binomial", "bell", "chebyshev", "delta"})
        return len(base.args) > 2 or any(command in self(base) for command in _TALL)

    def line(self, parts: list[str]) -> str:
        """One side of a fraction. A sum that stands alone there needs no brackets."""
        alone = re.fullmatch(r"\\bigg?l\((.*)\\bigg?r\)", parts[0]) if len(parts) == 1 else None
        return alone[1] if alone else self.product(parts) or "1"

    def power(self, base: Expression, k: int) -> str:
        return self.sum(*base.args) if base.head == "sum" and k == 1 else super().power(base, k)

    def factors(self, n: int, factors: list[tree.Factor]) -> list[str]:
        parts = super().factors(n, factors)
        sums = [len(parts) - len(factors) + at for at, (base, k) in enumerate(factors) if base.head == "sum" and k == 1]
        for at in sums[:-1]:  # or each would take in the next
            parts[at] = self.bracket(parts[at])
        return parts

    def raised(self, base: Expression, exponent: Expression) -> str:
        shown = self.operand(base)
        if base.head not in ("+", "*", "^", "abs", "conj") and ("^" in shown or base.head in ("sum", "exp", "sqrt")):
            shown = self.bracket(shown)
        return f"{shown}^{{{self.slashed(exponent) if exponent.names else self.script(exponent)}}}"

    def script(self, node: Expression) -> str:
        return re.sub(r"\\bigg?[lr]| (?=[+-] )|(?<=[+-]) ", "", self.whole(node))

    def slashed(self, node: Expression) -> str:
        """A fraction on one line."""
        top, bottom = (f"({self.script(x)})" if x.head == "+" else self.script(x) for x in tree.division(node))
        return self.script(node) if bottom == "1" else f"{top}/{bottom}"

    def bracket(self, text: str, pair: str = "()") -> str:
        size = "bigg" if any(tall in text for tall in _TALL) else "big"
        return rf"\{size}l{pair[0]}{text}\{size}r{pair[1]}"

    def integer(self, n: int) -> str:
        return _BREAK.join(re.findall(r"\d{1,50}", str(n)))

    def name(self, text: str) -> str:
        return symbol(text) if not re.fullmatch("[NF][12]", text) else f"{text[0]}_{text[1]}"

    def call(self, head: str, *args: Expression) -> str:
        x = args[0]
        if head in _SUBSCRIPTED:
            return _SUBSCRIPTED[head] + _subscript([self.script(arg) for arg in args])
        if head == "chebyshev":
            return f"T_{{{self.script(x)}}}{self.bracket(self.whole(args[1]))}"
        if head == "binomial":
            return rf"\binom{{{self.script(x)}}}{{{self.script(args[1])}}}"
        if head == "floor":
            return rf"\lfloor {self.slashed(x)} \rfloor"
        if head in ("min", "max"):
            return rf"\{head}({','.join(map(self.script, args))})"
        if head == "abs":
            return self.bracket(self(x), "||") if x.head == "+" else f"|{self(x)}|"
        if head in ("conj", "sqrt"):
            return f"\\{'overline' if head == 'conj' else head}{{{self.whole(x)}}}"
        if head == "exp":
            return f"e^{{{self.script(x)}}}"
        function = head.title() if head in ("re", "im") else re.sub("^a", "arc", head)
        return rf"\operatorname{{{function}}}{self.bracket(self(x))}"

    def sum(self, summand: Expression, index: Expression, first: Expression, last: Expression) -> str:
        limits = f"_{{{self.script(index)}={self.script(first)}}}^{{{self.script(last)}}}"
        inner = self(summand)
        return rf"\sum{limits} {self.bracket(inner) if summand.head == '+' or inner[0] == '-' else inner}"


def _order(remainder: Remainder | None) -> str:
    if remainder is None:
        return ""
    if remainder.variable == "lam":
        return rf" {_BREAK}+ O(\lambda^{{-{remainder.order}}})"
    sizes = (f"|{symbol(name)}|^{{{remainder.order}}}".removesuffix("^{1}") for name in remainder.variable.split(","))
    return f" {_BREAK}+ O({' + '.join(sizes)})"


def _filled(tex: str, room: float) -> list[str]:
    """A line that starts in the middle of a product says so."""
    lines = list(filled(tex.split(_BREAK), width, room, room - width(_TIMES)))
    return lines[:1] + [
        _TIMES + line if last.endswith(" ") and not line.startswith(("+", "-", "/", r"\cdot")) else line
        for last, line in pairwise(lines)
    ]


def _matrix(body: Body, write: LaTeX, tail: str) -> list[tuple[str, str]]:
    """The block as one equation, if it fits."""
    if body.names or len(body.entries) > 10 or body.terms > 200:  # amsmath allows ten columns
        return []
    cells = [[write.whole(x) for x in row] for row in body.entries]
    if sum(max(map(width, column)) + 1 for column in zip(*cells, strict=True)) > _PAGE - 6.5 - width(tail):
        return []
    rows = r" \\ ".join(" & ".join(row) for row in cells)
    if r"\frac" in rows:  # at full size
        rows = r" \\[2ex] ".join(
            " & ".join(rf"\displaystyle {x}" if r"\frac" in x else x for x in row) for row in cells
        )
    return [(_BLOCKS.get(body.label) or symbol(body.block_label), rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}")]


def _lines(body: Body) -> list[str]:
    write, tail = LaTeX(), _order(body.remainder)
    if body.condition:
        value, letter, meaning, *least = body.condition
        shown, kind = write.slashed(meaning), "a nonnegative integer" if least else "an integer"
        test = rf"\text{{ is {kind}}}" if "/" in shown else r"\ge 0"
        case = rf"&\quad \text{{if }} {write(letter)} = {shown} {test}\text{{, and }} 0 \text{{ otherwise}}"
        lines = _lines(replace(body, entries=((value,),)))
        at = lines.index(_WHERE) if _WHERE in lines else len(lines)
        return [*lines[:at], case, *lines[at:]]
    matrix = _matrix(body, write, tail) if body.block else []
    equations = [] if matrix else [(symbol(label), write(x) + tail) for label, x in body.labelled()]
    equations += [(symbol(label), write(x)) for label, x in body.where]
    room = _PAGE - max(width(label) for label, _ in matrix + equations) - 2.6
    lines = [f"{label} &= {tex}{tail.replace(_BREAK, '')}" for label, tex in matrix]
    for at, (label, tex) in enumerate(equations):
        if at == len(equations) - len(body.where):
            lines.append(_WHERE)
        first, *rest = map(str.strip, _filled(tex, room))
        lines += [f"{label} &= {first}", *(rf"&\quad {line}" for line in rest)]
    for count in {len(x.args) for root in body.trees for x in tree.nodes(root) if x.head == "bell"}:
        lines += [_WHERE, " &= ".join(_BELL[count])]
    return lines


def latex(body: Body) -> str:
    """Displays to paste into a document. A page may end after any line."""
    lines = _lines(body)
    displays = (lines[start : start + _LINES_TOGETHER] for start in range(0, len(lines), _LINES_TOGETHER))
    between = " \\displaybreak[0]\\\\\n" if len(lines) > 8 else " \\\\\n"
    return "\n".join(f"\\begin{{align*}}\n{between.join(part)}\n\\end{{align*}}" for part in displays)


def markdown(body: Body) -> str:
    """The same, for MathJax and KaTeX."""
    return "$$\n\\begin{aligned}\n" + " \\\\\n".join(_lines(body)) + "\n\\end{aligned}\n$$"
