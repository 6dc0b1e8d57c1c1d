"""GPTs and FPTs, exact or as series, and what follows from them: the polarization tensor and the moments."""

import itertools
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from faberkit.algebra.faber import faber_matrix
from faberkit.arithmetic import Array, Ring
from faberkit.errors import InputError
from faberkit.formulas import tree, walks
from faberkit.formulas.arrange import arranged, pulled
from faberkit.formulas.expansions import NO_ELLIPSE, Expansion, about_an_ellipse
from faberkit.formulas.matrices import grunsky_table
from faberkit.formulas.quotients import size, tidied
from faberkit.formulas.request import Body, Remainder, Request, cut
from faberkit.shapes.contrast import HALF
from faberkit.shapes.expression import Expression, name
from faberkit.shapes.symbolic import LAMBDA

_SEQUENCES = {
    "a": "a(n) is the coefficient a_n. A map such as 'w + a1/w + a2/w^2' makes the sums finite",
    "c": "c(k, n) is the Grunsky coefficient c_kn",
}


class Tensor(NamedTuple):
    """N1, N2, F1 or F2."""

    letter: str
    kind: int

    def __str__(self) -> str:
        return f"{self.letter}{self.kind}"


N1, N2 = Tensor("N", 1), Tensor("N", 2)


def refuse_what_is_no_shape(request: Request) -> None:
    """With numbers throughout, the map can be seen to be univalent, or not."""
    psi = request.psi
    if psi is None or psi.gamma.free_symbols or any(c.free_symbols for c in psi.constants):
        return
    if request.last is None or request.last > 1:
        _ = psi.outline
    elif abs(psi.coefficient(1)) >= psi.gamma**2:
        raise InputError(NO_ELLIPSE)


def with_finite_map(request: Request) -> Request:
    """A map with infinitely many coefficients gets the generic sums."""
    refuse_what_is_no_shape(request)
    if request.psi is None or request.last is not None:
        return request
    note = "this map is no Laurent polynomial, so its coefficients stay generic"
    return replace(request, psi=None, notes=(*request.notes, note))


def settled(request: Request, kind: int) -> Request:
    """The request as it is answered. With no finite form and no Laurent polynomial, that is by its leading sums."""
    if request.small:
        return about_an_ellipse(request)
    if request.is_extreme and request.terms is None:
        refuse_what_is_no_shape(request)
        return request
    if is_diagonal(request) and (request.last or 0) > 1:
        raise InputError(
            f"{request.title} is a finite expression only for an ellipse, or at λ = ±1/2: otherwise it inverts an "
            "infinite matrix. Ask for a series: --degree 4 in the coefficients, --terms 2 in 1/λ, "
            "or --small t about an ellipse"
        )
    request = with_finite_map(request)
    return replace(request, degree=4 - kind) if is_diagonal(request) and request.psi is None else request


def weights(request: Request, kind: int) -> list[tuple[Any, dict[int, Any]]]:
    """The tensor as a sum of factors, each times a rational combination of the walks."""
    if request.terms is not None:
        by_power: dict[Any, dict[int, Any]] = {}
        for j, w in walks.weights(kind, request.terms).items():
            for c, power in (term.as_coeff_Mul() for term in sympy.Add.make_args(w)):
                by_power.setdefault(power, {})[j] = c
        ordered = sorted(by_power, key=lambda power: -power.as_coeff_exponent(LAMBDA)[1])
        return [(_at_contrast(request, power), by_power[power]) for power in ordered]
    if request.is_extreme:
        return [(walks.scalar_fpts(1, 1, request.lam)[kind - 1], {2 - kind: 1})]
    length = request.degree or 0
    complete = {j: w for j, w in walks.weights(kind, length // 2 + 1).items() if j <= length}
    return [(_at_contrast(request, _in_lambda(w)), {j: 1}) for j, w in complete.items()]


def _in_lambda(w: Any) -> Any:
    return sympy.factor_terms(sympy.together(w))


def _at_contrast(request: Request, w: Any) -> Any:
    value = w.subs(LAMBDA, request.lam)
    if request.lam.is_Add and request.lam.is_algebraic:
        return sympy.factor_terms(sympy.expand(sympy.radsimp(value)))
    return sympy.factor(value) if request.contrast_letters else value


def longest_walk(request: Request, kind: int) -> int:
    if request.terms is not None:
        return 2 * request.terms + 2 - kind
    return 2 - kind if request.is_extreme else request.degree or 0


def is_diagonal(request: Request) -> bool:
    """Whether the exact answer is wanted at a finite contrast, where only a diagonal C gives one."""
    return request.degree is None and request.terms is None and not request.is_extreme


def _sides(request: Request, tensor: Tensor, ring: Ring, a: Array) -> tuple[Array, Array]:
    """L and R, such that the entries asked for are L F Rᵀ: equation (24)."""
    size = max(request.rows[-1], request.columns[-1])
    Q = faber_matrix(ring, a, size).inv().entries if tensor.letter == "N" else ring.array(np.eye(size, dtype=int))
    left, right = (Q[np.array(wanted) - 1, : wanted[-1]] for wanted in (request.rows, request.columns))
    return ring.conj(left) if tensor.kind == 2 else left, right


@cache
def diagonal_factor(kind: int) -> tuple[Any, Any, Any]:
    """Where C is diagonal, F⁽¹⁾_kk/(k c_kk) or F⁽²⁾_kk/k; and its symbols, which stand for |c_kk| and γ^2k."""
    c, g = sympy.Dummy("c", positive=True), sympy.Dummy("g", positive=True)
    return _in_lambda(walks.scalar_fpts(c, g, LAMBDA)[kind - 1] / c ** (2 - kind)), c, g


def _ellipse(request: Request, tensor: Tensor) -> list[tuple[Any, Array]]:
    """C is diagonal, so that Lemma 3.1 holds entry by entry."""
    assert request.psi is not None
    m, n = request.rows[-1], request.columns[-1]
    ring, a = request.coefficients(2 * max(m, n), conjugates=True)
    left, right = _sides(request, tensor, ring, a)
    factor, c, g = diagonal_factor(tensor.kind)
    a1 = request.exact(request.psi.coefficient(1))
    square = sympy.expand(a1 * sympy.conjugate(a1)) if a1.is_number else a1 * sympy.conjugate(a1)
    blocks = []
    for k in range(1, min(m, n) + 1):
        outer = factor.xreplace({c**2: square**k, g: request.gamma ** (2 * k), LAMBDA: request.lam})
        if outer.has(sympy.zoo, sympy.nan):
            raise InputError(NO_ELLIPSE)
        diagonal = a[1] ** k * k if tensor.kind == 1 else ring(k)
        blocks.append((outer, ring.dot(left[:, k - 1 : k], right[:, k - 1 : k].T) * diagonal))
    return blocks


def _finite_walks(request: Request, tensor: Tensor, lengths: set[int]) -> dict[int, Array]:
    """The walks, applied to the wanted columns alone, on the section that they can reach."""
    m, n, longest = request.rows[-1], request.columns[-1], max(lengths)
    used = walks.steps_used(request, longest) if longest > 1 else np.full((m, n), longest == 1)
    assert used is not None  # its size was estimated first
    shorter, longer = walks.extent(used)
    size, gamma = max(longer, m, n), request.gamma
    ring, a = request.coefficients(shorter + size, [gamma**2, gamma**-2], conjugates=tensor.kind == 2 or longest > 1)
    left, right = _sides(request, tensor, ring, a)
    c, C = grunsky_table(ring, a, shorter, longer), ring.zeros(size, size)
    for j, k in np.argwhere(used).tolist():
        C[j, k] = c(j + 1, k + 1)
    V = ring.zeros(size, len(right))
    V[:n] = right.T * ring.array(range(1, n + 1))[:, None]
    found = {0: ring.dot(left, V[:m] * ring.powers(ring(gamma**2), m + 1)[1:, None])} if 0 in lengths else {}
    shrink = ring.powers(ring(gamma**-2), size + 1)[1:, None]
    for j, step in zip(range(1, longest + 1), itertools.cycle([C, ring.conj(C) if longest > 1 else C])):
        reach = m * max(request.last or 0, 1) ** (longest - j)  # from a later row, no walk gets back in time
        V = ring.dot(step[: min(reach, size), : len(V)], V * shrink[: len(V)] if j > 1 else V)
        if j in lengths:
            found[j] = ring.dot(left, V[:m])
    return found


def _summed_walks(request: Request, tensor: Tensor, lengths: set[int]) -> dict[int, Array]:
    m, n = request.rows[-1], request.columns[-1]
    every = tensor.letter == "N"
    places = list(itertools.product(*(range(1, w[-1] + 1) if every else w for w in (request.rows, request.columns))))
    sums = {(j, k, l): walks.generic_walk(request, k, l, j) for j in lengths if j > 1 for k, l in places}
    extra = [request.gamma**2, *(part for parts in sums.values() for part in parts.values())]
    ring, a = request.coefficients(m + n, extra, conjugates=True)
    left, right = _sides(request, tensor, ring, a)
    c = grunsky_table(ring, a, *sorted((m, n))) if 1 in lengths else None
    W = {j: ring.zeros(m, n) for j in lengths}
    for j, (k, l) in itertools.product(lengths, places):
        if j > 1:
            W[j][k - 1, l - 1] = sum((ring(part).raised(d) for d, part in sums[j, k, l].items()), ring(0))
        else:
            W[j][k - 1, l - 1] = (c(k, l) if c else ring(request.gamma**2) ** k * int(k == l)) * l
    return {j: ring.dot(ring.dot(left, W[j]), right.T) for j in lengths}


def _blocks(request: Request, tensor: Tensor) -> list[tuple[Any, Array]]:
    if is_diagonal(request):
        return _ellipse(request, tensor)
    parts = weights(request, tensor.kind)
    lengths = {j for _, combination in parts for j in combination}
    if not lengths:
        return []
    finite = request.last is not None or max(lengths) < 2
    W = (_finite_walks if finite else _summed_walks)(request, tensor, lengths)
    ring = W[max(lengths)][0, 0].ring
    return [(outer, np.sum([W[j] * ring(c) for j, c in combination.items()], axis=0)) for outer, combination in parts]


def _entries(request: Request, blocks: list[tuple[Any, Array]]) -> list[list[Expression]]:
    symbolic = request.psi is None or any(c.free_symbols for c in request.psi.constants)

    def entry(i: int, j: int) -> Expression:
        terms = arranged([(outer, W[i, j]) for outer, W in blocks], by_degree=symbolic)
        if not request.has_own_letters:
            return pulled(terms)
        found = pulled(map(tidy, terms))
        return min(found, tidy(found), key=size) if request.degree is None and request.terms is None else found

    def tidy(x: Expression) -> Expression:
        return tidied(x, request.symbols, request.contrast_letters, request.engine)

    return [[entry(i, j) for j in range(len(request.columns))] for i in range(len(request.rows))]


def _notes(entries: list[list[Expression]]) -> tuple[str, ...]:
    heads = {node.head for row in entries for entry in row for node in tree.nodes(entry)}
    return tuple(note for head, note in _SEQUENCES.items() if head in heads)


def tensor_entries(request: Request, tensor: Tensor) -> Body:
    if request.small:
        x, order = Expansion(request), max(request.indices)
        T = (x.gpts if tensor.letter == "N" else x.fpts)(order)[tensor.kind - 1]
        expanded = [[x.written(T[m - 1, n - 1]) for n in request.columns] for m in request.rows]
        return Body.of(request, str(tensor), expanded, remainder=cut(request))
    entries = _entries(request, _blocks(request, tensor))
    remainder = cut(request) if request.terms is None else Remainder("lam", 2 * request.terms + 3 - tensor.kind)
    notes = _notes(entries)
    if request.terms is not None and request.contrast_letters:
        notes += (f"in the remainder, lam = {request.lam}",)
    return Body.of(request, str(tensor), entries, remainder=remainder, notes=notes)


def polarization(request: Request) -> Body:
    """The real tensor M_αβ for |α| = |β| = 1, from N⁽¹⁾₁₁ = M₁₁ − M₂₂ + 2i M₁₂ and N⁽²⁾₁₁ = M₁₁ + M₂₂."""
    is_real = request.psi is not None and all(request.exact(c).is_real for c in request.psi.constants[1:])
    if is_real and request.last is not None and (request.small or is_diagonal(request)):
        x = Expansion(request)
        A, p = (T[0, 0] for T in x.fpts(1))
        along, across = x.written((p + A) / 2), x.written((p - A) / 2)
        return Body("M", ((along, tree.ZERO), (tree.ZERO, across)), True, remainder=cut(request))
    first, second = (tensor_entries(replace(request, indices=(1, 1)), tensor) for tensor in (N1, N2))
    trace, (real, imaginary) = name(second.label), (Expression(part, (name(first.label),)) for part in ("re", "im"))
    if is_real:
        real = name(first.label)
    M11, M12, M22 = (
        tree.times(HALF, [(x, 1)])
        for x in (tree.plus([trace, real]), imaginary, tree.plus([trace, tree.times(-1, [(real, 1)])]))
    )
    M12 = tree.ZERO if is_real else M12
    where = tuple((body.label, body.entries[0][0]) for body in (first, second))
    return Body("M", ((M11, M12), (M12, M22)), True, where, second.remainder, second.notes)


def as_tensor(request: Request) -> Request:
    """As λ → ∞, λ N⁽²⁾_1(k+1) tends to 2(k + 1) ∫ z^k dA."""
    return replace(request, indices=(1, sum(request.indices) + 1), lam=sympy.S.One, terms=1)


def moment(request: Request) -> Body:
    k, leading = sum(request.indices), as_tensor(request)
    entries = _entries(leading, [(outer / (2 * k + 2), W) for outer, W in _blocks(leading, N2)])
    return Body(
        f"moment_{k}" if request.indices else "area",
        (tuple(entries[0]),),
        remainder=cut(request),
        notes=_notes(entries),
    )
