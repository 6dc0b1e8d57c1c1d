"""How the GPTs change when the shape moves by z ↦ shift + factor·z."""

import sympy

from faberkit.arithmetic.exact import EXPRESSIONS
from faberkit.formulas import tree
from faberkit.formulas.request import Body, Request
from faberkit.tensors.pair import binomial_matrix

SHIFT, ANGLE, RATIO = sympy.Symbol("b"), sympy.Symbol("theta", real=True), sympy.Symbol("s", positive=True)
MOTIONS = {
    "translate": (SHIFT, sympy.S.One, "z + b"),
    "rotate": (sympy.S.Zero, sympy.exp(sympy.I * ANGLE), "exp(i*theta)*z"),
    "scale": (sympy.S.Zero, RATIO, "s*z"),
}


def gpt(kind: int, m: int, n: int) -> sympy.Symbol:
    return sympy.Symbol(f"N{kind}_{m}_{n}")


def moved(request: Request, motion: str, kind: int) -> Body:
    (m, n), (shift, factor, image) = request.indices, MOTIONS[motion]
    S = binomial_matrix(EXPRESSIONS, shift, factor, max(m, n))
    left = S.conj() if kind == 2 else S
    terms = [left[m - 1, k] * S[n - 1, l] * gpt(kind, k + 1, l + 1) for k in range(m) for l in range(n)]
    note = f"the prime marks the shape moved by z -> {image}"
    return Body.of(request, f"N{kind}'", [[tree.from_sympy(sympy.Add(*terms))]], notes=(note,), reals=(ANGLE, RATIO))
