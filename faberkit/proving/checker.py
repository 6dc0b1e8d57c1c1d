"""The check of a certificate. It shares no code with the prover, and only adds and multiplies words.

A polynomial maps (scalars, word) to a whole number. The scalars commute, and so are kept sorted.
"""

from typing import Any

ONE = {((), ()): 1}


def total(terms: Any) -> Any:
    found: Any = {}
    for n, scalars, word in terms:
        key = tuple(sorted(scalars)), word
        found[key] = found.get(key, 0) + n
    return {key: n for key, n in found.items() if n}


def product(p: Any, q: Any) -> Any:
    return total((m * n, s + t, u + v) for (s, u), m in p.items() for (t, v), n in q.items())


def fraction(formula: Any) -> Any:
    """The numerator of a formula, and its denominator, which is a scalar."""
    kind, *parts = formula
    if kind in ("number", "scalar", "letter"):
        n, scalars, word = {"number": (parts[0], (), ()), "scalar": (1, parts, ()), "letter": (1, (), (*parts,))}[kind]
        return total([(n, scalars, word)]), ONE
    if kind == "pow":
        return fraction(("mul", parts[0], ("pow", parts[0], parts[1] - 1))) if parts[1] else (ONE, ONE)
    if kind == "neg":
        return fraction(("sub", ("number", 0), parts[0]))
    (p, a), (q, b) = map(fraction, parts)
    if kind in ("mul", "scale"):
        return product(p, q), product(a, b)
    if kind == "div":
        return product(p, b), product(a, q)
    sides = (1, product(b, p)), ({"add": 1, "sub": -1}[kind], product(a, q))
    return total((sign * n, *key) for sign, side in sides for key, n in side.items()), product(a, b)


def cannot_vanish(scalar: Any, nonzero: Any) -> bool:
    """Whether it is a product of numbers other than 0, and of scalars that the certificate lists as not zero."""
    kind, *parts = scalar
    if scalar in nonzero or kind == "number":
        return bool(scalar != ("number", 0))
    return kind in ("mul", "neg", "pow") and all(cannot_vanish(p, nonzero) for p in parts if isinstance(p, tuple))


def is_valid(certificate: Any) -> bool:
    """Whether each step, and at last the difference of the sides, is Σ n·u·r·v over relations r that came before."""
    known, one = [], ("number", 1)
    for _, left, right, inverse in certificate.premises:
        pairs = [(("mul", right, left), one), (("mul", left, right), one)] if inverse else [(left, right)]
        known += [fraction(("sub", *pair))[0] for pair in pairs]
    factor, (difference, below) = fraction(certificate.factor)[0], fraction(("sub", *certificate.sides))
    steps = [(total(zero), cofactors) for zero, cofactors in certificate.steps]
    for zero, cofactors in [*steps, (product(factor, difference), certificate.cofactors)]:
        if not all(0 <= k < len(known) for _, _, _, k, _ in cofactors):
            return False
        terms = ((m * n, s + t, u + w + v) for m, s, u, k, v in cofactors for (t, w), n in known[k].items())
        if total(terms) != zero:
            return False
        known.append(zero)
    are_scalars = bool(factor and below) and not any(word for _, word in [*factor, *below])
    return are_scalars and cannot_vanish(certificate.factor, certificate.nonzero)
