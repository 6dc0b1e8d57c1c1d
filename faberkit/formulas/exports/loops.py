"""Functions that take an index as an argument. Each sum is a loop, and the a(k) of a generic map are one vector."""

import itertools
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from faberkit.formulas import tree
from faberkit.formulas.exports import code
from faberkit.formulas.exports.printer import WIDTH, Printer, wrapped
from faberkit.formulas.request import Body
from faberkit.shapes.expression import Expression, name


@dataclass(frozen=True)
class _Language:
    """Templates of its statements, and the source of the functions that it lacks."""

    write: Printer
    indent: str
    declare: str
    assign: str
    loop: str
    branch: str
    end: tuple[str, ...]
    is_whole: str
    quotient: str
    both: str
    vector: tuple[str, ...]  # the arguments that stand for a
    helpers: Mapping[str, str]
    continued: str = ""


_PYTHON = {
    "binomial": """
        def binomial(n, k):
            return float(np.prod([(n - j) / (j + 1) for j in range(int(k))])) if k >= 0 else 0.0""",
    "delta": """
        def kronecker(m, n):
            return float(m == n)""",
    "chebyshev": """
        def chebyshev(m, x):
            return np.polynomial.chebyshev.chebval(x, [0] * m + [1])""",
    "coefficient": """
        def coefficient(a, k):
            return a[k] if k < len(a) else 0.0""",
    "bell": """
        def bell(a, j, r):
            B = np.eye(1, r + 1)[0]
            for _ in range(j):
                B = np.convolve(B, [0, *a[:r]])[: r + 1]
            return B[r]""",
    "bell2": """
        def bell2(a, j, m, n):
            B = np.zeros((m + 1, n + 1), dtype=complex)
            B[0, 0] = 1
            for _ in range(j):
                old, B = B, np.zeros_like(B)
                for p in range(1, m + 1):
                    for q in range(1, min(n, len(a) - p) + 1):
                        B[p:, q:] += a[p + q - 1] * old[:-p, :-q]
            return B[m, n]""",
}
_MATLAB = {
    "binomial": """
        function y = binomial(n, k)
          y = (k >= 0) * prod((n - (0:k - 1)) ./ (1:k));
        end""",
    "delta": """
        function y = kronecker(m, n)
          y = double(m == n);
        end""",
    "chebyshev": """
        function y = chebyshev(m, x)
          y = ones(size(x));
          next = x;
          for k = 1:m
            [y, next] = deal(next, 2 * x .* next - y);
          end
        end""",
    "coefficient": """
        function y = coefficient(a, k)
          y = 0;
          if k < numel(a)
            y = a(k + 1);
          end
        end""",
    "bell": """
        function y = bell(a, j, r)
          B = [1, zeros(1, r)];
          for k = 1:j
            B = filter([0, a(:).'], 1, B);
          end
          y = B(r + 1);
        end""",
    "bell2": """
        function y = bell2(a, j, m, n)
          a = [a(:); zeros(m + n, 1)];
          A = zeros(m + 1, n + 1);
          for p = 1:m
            A(p + 1, 2:end) = a(p + 1:p + n);
          end
          B = zeros(m + 1, n + 1);
          B(1, 1) = 1;
          for k = 1:j
            B = conv2(B, A);
            B = B(1:m + 1, 1:n + 1);
          end
          y = B(m + 1, n + 1);
        end""",
}
_C = {
    "power": """
        static double complex power(double complex x, double k)
        {
            if (k != floor(k)) return cpow(x, k);
            double complex y = 1;
            for (int j = 0; j < fabs(k); j++) y *= x;
            return k < 0 ? 1 / y : y;
        }""",
    "binomial": """
        static double binomial(double n, double k)
        {
            double y = k >= 0;
            for (int j = 0; j < k; j++) y = y * (n - j) / (j + 1);
            return y;
        }""",
    "delta": """
        static double kronecker(double m, double n) { return m == n; }""",
    "chebyshev": """
        static double complex chebyshev(int m, double complex x)
        {
            double complex y = 1, next = x;
            for (int k = 0; k < m; k++) {
                const double complex last = y;
                y = next;
                next = 2 * x * next - last;
            }
            return y;
        }""",
    "coefficient": """
        static double complex coefficient(const double complex *a, int count, int k)
        {
            return k < count ? a[k] : 0;
        }""",
    "bell": """
        static double complex bell(const double complex *a, int count, int j, int r)
        {
            double complex B[r + 1];
            for (int s = 0; s <= r; s++) B[s] = s == 0;
            while (j--)
                for (int s = r; s >= 0; s--) {
                    B[s] = 0;
                    for (int p = 1; p <= s && p <= count; p++) B[s] += a[p - 1] * B[s - p];
                }
            return B[r];
        }""",
    "bell2": """
        static double complex bell2(const double complex *a, int count, int j, int m, int n)
        {
            double complex B[m + 1][n + 1];
            for (int s = 0; s <= m; s++)
                for (int t = 0; t <= n; t++) B[s][t] = s + t == 0;
            while (j--)
                for (int s = m; s >= 0; s--)
                    for (int t = n; t >= 0; t--) {
                        B[s][t] = 0;
                        for (int p = 1; p <= s; p++)
                            for (int q = 1; q <= t && p + q <= count; q++) B[s][t] += a[p + q - 1] * B[s - p][t - q];
                    }
            return B[m][n];
        }""",
}


_LANGUAGES = {
    "python": _Language(
        write=code.Python(),
        indent="    ",
        declare="{} = {}",
        assign="{} = {}",
        loop="for {0} in range({1}, {2} + 1):",
        branch="if {}:",
        end=(),
        is_whole="({}) % ({}) == 0",
        quotient="{} = ({}) // ({})",
        both=" and ",
        vector=("a",),
        helpers=_PYTHON,
    ),
    "matlab": _Language(
        write=code.Matlab(),
        indent="  ",
        declare="{} = {};",
        assign="{} = {};",
        loop="for {0} = {1}:{2}",
        branch="if {}",
        end=("end",),
        is_whole="mod({}, {}) == 0",
        quotient="{} = ({})/({});",
        both=" && ",
        vector=("a",),
        helpers=_MATLAB,
        continued=" ...",
    ),
    "c": _Language(
        write=code.C(),
        indent="    ",
        declare="double complex {} = {};",
        assign="{} = {};",
        loop="for (double {0} = {1}; {0} <= {2}; {0}++) {{",
        branch="if ({}) {{",
        end=("}",),
        is_whole="fmod({}, {}) == 0",
        quotient="const double {} = ({})/({});",
        both=" && ",
        vector=("a", "count"),
        helpers=_C,
    ),
}


class _Program:
    """The statements that leave a formula's value in `out`, and the helpers that they call."""

    def __init__(self, body: Body, language: str, indices: set[str]) -> None:
        self.name, self.language, self.indices = language, _LANGUAGES[language], set(indices)
        self.lines: list[str] = []
        self.called: set[str] = set()
        self._totals: Iterator[str] = (f"total{k}" for k in itertools.count(1))
        if not body.condition:
            self._set(1, self.language.declare, "out", self._lowered(body.entries[0][0], 1))
            return
        value, letter, meaning, *least = body.condition
        top, bottom = map(self.language.write, tree.division(meaning))
        tests = [self.language.is_whole.format(top, bottom)] if bottom != self.language.write.integer(1) else []
        self._set(1, self.language.declare, "out", tree.ZERO)
        self._add(1, self.language.branch.format(self.language.both.join(tests + [f"{top} >= 0"] * len(least))))
        self._add(2, self.language.quotient.format(letter.args[0], top, bottom))
        self.indices.add(letter.args[0])
        self._set(2, self.language.assign, "out", self._lowered(value, 2))
        self._add(1, *self.language.end)

    def _add(self, depth: int, *lines: str) -> None:
        self.lines += [self.language.indent * depth + line for line in lines]

    def _set(self, depth: int, template: str, label: str, value: Expression) -> None:
        margin, text = self.language.indent * depth, self.language.write(value)
        if self.name == "python" and len(f"{margin}{label} = {text}") > WIDTH:
            text = f"({text})"
        self.lines.append(wrapped(margin + template.format(label, text), margin + "    ", self.language.continued))

    def _lowered(self, node: Expression, depth: int) -> Expression:
        if node.head in ("number", "name"):
            return node
        if node.head == "sum":
            summand, index, *bounds = node.args
            total = next(self._totals)
            self.indices.add(index.args[0])
            self._set(depth, self.language.declare, total, tree.ZERO)
            self._add(depth, self.language.loop.format(*map(self.language.write, (index, *bounds))))
            self._set(
                depth + 1, self.language.assign, total, tree.plus([name(total), self._lowered(summand, depth + 1)])
            )
            self._add(depth, *self.language.end)
            return name(total)
        head, args = node.head, tuple(self._lowered(arg, depth) for arg in node.args)
        if head in ("a", "bell"):
            head = "coefficient" if head == "a" else "bell" if len(args) == 2 else "bell2"
            args = (*map(name, self.language.vector), *args)
        elif head == "^" and self.name == "c" and tree.names(args[1]) <= self.indices and args[1].integer != -1:
            head = "power"
        self.called.add(head)
        return Expression(head, args)

    def helpers(self) -> list[str]:
        return [textwrap.dedent(text).strip() for head, text in self.language.helpers.items() if head in self.called]


def function(body: Body, f: code.Function, language: str, indices: set[str]) -> str:
    program, has_vector = _Program(body, language, indices), bool(body.heads & {"a", "bell"})
    if has_vector:
        f = replace(f, comments=(*f.comments, "the vector a holds a0, a1, a2, ...; those past its end are 0"))
    others = {x: is_real for x, is_real in f.arguments.items() if x not in indices}
    if language == "c":
        arguments = [f"double {'' if is_real else 'complex '}{x}" for x, is_real in f.arguments.items()]
        arguments += ["const double complex *a", "int count"] * has_vector
        header = textwrap.wrap(f"double complex {f.name}({', '.join(arguments)})", WIDTH, subsequent_indent="    ")
        unused = [f"    (void) {x};" for x in f.arguments if x not in body.arguments]
        main = [*f.comment("// "), *header, "{", *unused, *program.lines, "    return out;", "}"]
        return "\n\n".join(["#include <complex.h>\n#include <math.h>", *program.helpers(), "\n".join(main)])
    signature = f"{f.name}({', '.join([*f.arguments, *['a'] * has_vector])})"
    if language == "matlab":
        main = [f"function out = {signature}", *f.comment("  % "), *program.lines, "end"]
        return "\n\n".join(["\n".join(main), *program.helpers()])
    main = [f"def {signature}:", '    """', *f.comment("    "), '    """', *code.as_arrays(others)]
    imports = "import math\n\nimport numpy as np" if "floor" in body.heads else "import numpy as np"
    return "\n\n\n".join([imports, *program.helpers(), "\n".join([*main, *program.lines, "    return out"])])
