"""From a statement about coefficients, as it is written, to its generating function over every index.

Each index gets a variable. A shift of an index drops the first terms and divides; a factor n is the Euler derivative
u d/du; a factor rⁿ scales the variable; a sum of two indices is a divided difference; and a convolution is a product.
The statement holds for every index exactly when the resulting series is zero.
"""

from itertools import product
from typing import Any, NamedTuple

import sympy

from faberkit.errors import excerpt
from faberkit.proving.sequences import Index
from faberkit.proving.series import Entry, Unsupported, is_power_series, is_zero, shifted, value_at

MOST_SHIFT = 8  # the work grows quickly with the number of boundary terms
_NOT_FINITE = sympy.nan, sympy.zoo, sympy.oo, -sympy.oo

Variables = dict[Any, Any]  # of the series, by index. Here every index runs from 0


class Decision(NamedTuple):
    holds: bool
    starts: dict[str, int]  # of the indices for which it was decided. It is empty if only fixed entries were compared


def is_about_sequences(x: Any) -> bool:
    return isinstance(x, sympy.Expr) and x.has(Entry, Index)


def decide(left: Any, right: Any) -> Decision:
    """Whether left = right for all values of the indices. It raises `Unsupported` if the method does not apply."""
    left, right = (_exact(side).replace(sympy.Sum, _with_own_variable) for side in (left, right))
    running = sorted(_running(left) | _running(right), key=sympy.default_sort_key)
    from_zero = {index: sympy.Dummy(index.name, integer=True, nonnegative=True) for index in running}
    shift = {index: new + index.start for index, new in from_zero.items()}
    for power in left.atoms(sympy.Pow) | right.atoms(sympy.Pow):
        _check_divisor(power, shift, _bound(left) | _bound(right))
    difference = _without_weights(left - right, shift)
    series = _series(difference.xreplace(shift), {index: sympy.Dummy() for index in from_zero.values()})
    # An index that cancels, or that only multiplies fixed entries, does not make a finite statement general.
    parts = (difference,) if difference != 0 else (left, right)
    general = any(_running(atom) for part in parts for atom in part.atoms(Entry, sympy.Sum))
    general |= not any(part.has(Entry) for part in parts)
    return Decision(is_zero(series), {index.name: index.start for index in running if general})


def _running(x: Any) -> set[Any]:
    return {symbol for symbol in x.free_symbols if isinstance(symbol, Index)}


def _exact(side: Any) -> Any:
    side = sympy.sympify(side, strict=True)
    if not isinstance(side, sympy.Expr) or side.has(sympy.Float, *_NOT_FINITE) or not side.is_commutative:
        raise Unsupported(f"{excerpt(side)} is not made of exact, finite numbers and of symbols that commute")
    return side


def _check_divisor(power: Any, shift: dict[Any, Any], bound: set[Any]) -> None:
    """Before anything cancels: (n² + n)/n is not n + 1 at n = 0."""
    base, exponent = (part.xreplace(shift) for part in power.args)
    if exponent.is_nonnegative:
        return
    if base.free_symbols & {*shift.values(), *bound} or base.has(sympy.Sum):
        is_safe = base.is_nonzero
    else:
        is_safe = not is_zero(_constant(base))
    if not is_safe:
        raise Unsupported(f"it divides by {excerpt(power.base)}, which may be zero")


def _may_run_from(variable: Any, low: Any) -> bool:
    """SymPy has already simplified the term by what it assumes of the variable: |s| is s, if s ≥ 0."""
    sign = {key: True for key in ("positive", "nonnegative") if getattr(low, f"is_{key}")}
    return bool(variable.assumptions0.items() <= sympy.Dummy(integer=True, **sign).assumptions0.items())


def _with_own_variable(term: Any, *limits: Any) -> Any:
    for limit in limits:
        if len(limit) != 3 or not _may_run_from(*limit[:2]):
            raise Unsupported("a sum needs both its limits, and a variable that may take all the values between them")
        own = sympy.Dummy(limit[0].name, integer=True)
        term = sympy.Sum(term.xreplace({limit[0]: own}), (own, *limit[1:]))
    return term


def _terms(x: Any, indices: Any) -> list[list[Any]]:
    """A sum of products, as lists of factors. What holds no index is left whole."""
    if x.free_symbols.isdisjoint(indices):
        return [[x]]
    if x.is_Add:
        return [term for part in x.args for term in _terms(part, indices)]
    if x.is_Mul or (x.is_Pow and x.exp.is_Integer and 0 < x.exp <= MOST_SHIFT):
        parts = x.args if x.is_Mul else [x.base] * int(x.exp)
        return [[f for term in terms for f in term] for terms in product(*(_terms(part, indices) for part in parts))]
    return [[x]]


def _without_weights(x: Any, shift: dict[Any, Any]) -> Any:
    """Multiplied through by factors that never vanish, to clear such weights as 1/(m + 1) and √n."""
    terms = _terms(x, shift)
    lowest: dict[Any, Any] = {}
    for term in terms:
        for base, exponent in sympy.Mul(*term).as_powers_dict().items():
            exponent = sympy.sympify(exponent)
            is_weight = exponent.is_Rational and (exponent < 0 or not exponent.is_Integer)
            if is_weight and _running(base) and not base.has(Entry) and base.xreplace(shift).is_positive:
                lowest[base] = min(exponent, lowest.get(base, exponent))
    return sympy.Add(*(sympy.Mul(*term, *(base**-power for base, power in lowest.items())) for term in terms))


def _series(x: Any, variables: Variables) -> Any:
    return sympy.Add(*(_of_product(factors, variables) for factors in _terms(x, variables)))


def _of_product(factors: list[Any], variables: Variables) -> Any:
    for k, factor in enumerate(factors):
        if isinstance(factor, sympy.Sum):
            return _of_sum(factor, sympy.Mul(*factors[:k], *factors[k + 1 :]), variables)
    series, unused, weights, ratios = sympy.S.One, dict(variables), [], dict.fromkeys(variables, sympy.S.One)
    for factor in factors:
        its = factor.free_symbols & variables.keys()
        if not its:
            series *= _constant(factor)
        elif factor in variables:
            weights.append(variables[factor])
        elif factor.is_Pow and factor.base.free_symbols.isdisjoint(variables):
            offset, slopes = _linear(factor.exp, variables)
            base = _constant(factor.base)
            series *= base**offset
            ratios |= {index: ratios[index] * base**slope for index, slope in slopes.items()}
        elif not isinstance(factor, Entry | sympy.KroneckerDelta):
            raise Unsupported(f"{excerpt(factor)} is no entry, power rⁿ, polynomial in the indices, or sum of such")
        elif not its <= unused.keys():
            raise Unsupported(f"{excerpt(factor)} shares an index with another entry in its product")
        else:
            series *= _of_entry(factor, {index: unused.pop(index) for index in its})
    series *= sympy.Mul(*(1 / (1 - u) for u in unused.values()))
    for u in weights:
        series = u * series.diff(u)
    return series.xreplace({variables[index]: ratio * variables[index] for index, ratio in ratios.items()})


def _constant(x: Any) -> Any:
    x = x.xreplace({total: _series(total, {}) for total in x.atoms(sympy.Sum) if not total.free_symbols & _bound(x)})
    return x.xreplace({entry: _of_entry(entry, {}) for entry in x.atoms(Entry)})


def _bound(x: Any) -> set[Any]:
    return {variable for total in x.atoms(sympy.Sum) for variable in total.variables}


def _linear(x: Any, variables: Variables) -> tuple[int, dict[Any, int]]:
    terms = dict(sympy.expand(x).as_coefficients_dict())
    offset = terms.pop(1, sympy.S.Zero)
    if not terms.keys() <= variables.keys() or not all(n.is_Integer for n in (offset, *terms.values())):
        raise Unsupported(f"{excerpt(x)} is not a whole number plus whole multiples of the indices")
    return int(offset), {index: int(slope) for index, slope in terms.items()}


def _of_sum(total: Any, factor: Any, variables: Variables) -> Any:
    """Σ over s from `low` to `low` + m: put s = low + i and m = i + j, and give i and j the variable of m."""
    *inner, (variable, low, high) = total.limits
    s = sympy.Dummy(integer=True)  # in the square of a sum, the factor has the same variable
    term = factor * (sympy.Sum(total.function, *inner) if inner else total.function).xreplace({variable: s})
    extra, slopes = _linear(high - low + 1, variables)
    if list(slopes.values()) not in ([], [1]) or not 0 <= extra <= MOST_SHIFT:
        count = excerpt(high - low + 1)
        raise Unsupported(f"a sum has {count} terms, which is not 0 to {MOST_SHIFT} more than one index, or than none")
    series = sympy.Add(*(_series(term.xreplace({s: high - k}), variables) for k in range(extra)))
    for m in slopes:  # m terms are left
        i, j = (sympy.Dummy(name, integer=True, nonnegative=True) for name in "ij")
        u, other = variables[m], sympy.Dummy()
        both = {index: x for index, x in variables.items() if index != m} | {i: u, j: other}
        series += u * value_at(_series(term.xreplace({s: low + i}).xreplace({m: i + j + 1}), both), other, u)
    return series


def _of_entry(entry: Any, variables: Variables) -> Any:
    if isinstance(entry, sympy.KroneckerDelta):
        slots = list(entry.args)
        if len(slots) != 2:
            raise Unsupported("a Kronecker delta takes two places, and no range")
        own = sympy.Dummy(), sympy.Dummy()
        least = min(_linear(slot, variables)[0] for slot in slots)
        f, slots = 1 / (1 - own[0] * own[1]), [slot - least for slot in slots]
    else:
        f, own, slots = entry.generating_function(), entry.sequence.variables, list(entry.places)
    places = [_place(slot, entry, variables) for slot in slots]
    if sum(len(its) for _, its in places) > len({index for _, its in places for index in its}):
        # Along a diagonal. Only a lower triangular array has a series there: that of f[n + k, n] is f(x, y/x).
        f = f.xreplace({own[1]: own[1] / own[0]})
        if len(own) != 2 or not is_power_series(f, own):
            raise Unsupported(f"{excerpt(entry)} lies along a diagonal of an array that is not lower triangular")
        offset, slopes = _linear(slots[1] - slots[0], variables)
        if offset > 0 and all(slope > 0 for slope in slopes.values()):
            return sympy.S.Zero
        places[0] = _place(slots[0] - slots[1], entry, variables)
        if set(places[0][1]) & set(places[1][1]):
            raise Unsupported(f"{excerpt(entry)} has an index in two places")
    for x, (offset, its) in zip(own, places, strict=True):
        f = shifted(f, x, offset)
        for u in (variables[index] for index in its[1:]):
            f = (x * f - u * f.xreplace({x: u})) / (x - u)
        f = f.xreplace({x: variables[its[0]]}) if its else value_at(f, x, sympy.S.Zero)
    return f


def _place(slot: Any, entry: Any, variables: Variables) -> tuple[int, list[Any]]:
    offset, slopes = _linear(slot, variables)
    if offset < 0 or any(slope < 0 for slope in slopes.values()):
        raise Unsupported(f"{excerpt(entry.func)} may be taken at a negative place: start the index later")
    if offset > MOST_SHIFT or any(slope > 1 for slope in slopes.values()):
        raise Unsupported(
            f"a place in {excerpt(entry.func)} is not a sum of indices and of a number up to {MOST_SHIFT}"
        )
    return offset, list(slopes)
