"""Attempts to make the free algebra, or the checker of its certificates, accept what is false."""

import ast
import inspect
from dataclasses import replace

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from faberkit.claims import Identical
from faberkit.errors import InputError
from faberkit.judging import exact
from faberkit.proving import checker
from faberkit.proving.certificates import certify
from faberkit.theory import FreeAlgebra


def judged(left, right):
    return exact.identity(Identical(left, right))


@pytest.fixture
def free():
    return FreeAlgebra("s", "t", complex=["c"])


@pytest.fixture
def certificate(free):
    """That resolvents commute. It has steps, and divides by s − t."""
    X = free.matrix("X")
    R, S = ((free(name) * X.I - X).inv() for name in "st")
    found = certify(R @ S, S @ R)
    assert found.steps and found.nonzero and checker.is_valid(found)
    return found


@pytest.mark.parametrize(
    "sides",
    [
        lambda X, Y, c: (X @ Y, Y @ X),
        lambda X, Y, c: ((X @ Y).T, X.T @ Y.T),
        lambda X, Y, c: ((X @ Y).conj(), Y.conj() @ X.conj()),
        lambda X, Y, c: ((c * X).conj(), c * X.conj()),
        lambda X, Y, c: ((X @ Y).inv(), X.inv() @ Y.inv()),
        lambda X, Y, c: ((X + Y).inv(), X.inv() + Y.inv()),
        lambda X, Y, c: (Y @ (X.I - X @ Y).inv(), (X.I - X @ Y).inv() @ Y),
        lambda X, Y, c: (X, X.ring.matrix("X")),
        lambda X, Y, c: (X.named("Z"), Y.named("Z")),
        lambda X, Y, c: ((X @ Y).named("Z").T, X @ Y),
    ],
)
def test_a_false_identity_is_not_proved(free, sides):
    assert judged(*sides(free.matrix("X"), free.matrix("Y"), free("c"))).verdict != "held"


def test_a_product_of_symmetric_matrices_is_not_symmetric(free):
    X, Y = (free.matrix(name, symmetric=True) for name in "XY")
    assert judged((X @ Y).named("Z").T, X @ Y).verdict == "failed"


def test_a_division_by_a_scalar_is_a_stated_condition(free):
    X = free.matrix("X")
    free.assume((free("t") - 1) * X, 0, "an eigenvalue")
    assert judged(X, 0).summary.endswith("(from: `t - 1 ≠ 0`; an eigenvalue)")


def test_an_inverse_that_was_taken_elsewhere_is_a_stated_condition(free):
    X, Y = free.matrix("X"), free.matrix("Y")
    free.assume(X @ Y, 0)
    assert judged(Y, 0).verdict == "failed"
    X.inv()
    assert judged(Y, 0).summary.endswith("(from: assumed; `X` is invertible)")


def test_premises_that_contradict_each_other_prove_nothing(free):
    X, Y = free.matrix("X"), free.matrix("Y")
    free.assume(X @ Y, X.I)
    with pytest.raises(InputError, match="contradict"):
        free.assume(X @ X, 0)
    with pytest.raises(InputError, match="contradict"):  # even for one who went on
        judged(X @ Y, 0)


def test_a_singular_matrix_has_no_inverse(free):
    X = free.matrix("X")
    with pytest.raises(ZeroDivisionError):
        (X - X).inv()
    free.assume(X @ X, 0)
    with pytest.raises(InputError, match="inverse cannot exist"):
        X.inv()


def test_a_search_that_was_cut_short_refutes_nothing(free):
    X, Y = free.matrix("X"), free.matrix("Y")
    free.assume(Y @ X @ Y, X @ Y @ X)
    assert judged(X @ Y, Y @ X).verdict == "undecided"


def test_floats_and_foreign_matrices_are_refused(free):
    X = free.matrix("X")
    for mistake in (lambda: 0.5 * X, lambda: X * X, lambda: X + 1, lambda: X @ FreeAlgebra().matrix("X")):
        with pytest.raises(InputError):
            mistake()


def forgeries(c):
    (n, *rest), *others = c.cofactors
    (zero, its), *later = c.steps
    yield replace(c, sides=(c.sides[0], ("neg", c.sides[1])))
    yield replace(c, cofactors=((n + 1, *rest), *others))
    yield replace(c, cofactors=tuple(others))
    yield replace(c, premises=c.premises[::-1])
    yield replace(c, nonzero=())
    yield replace(c, steps=((zero, ()), *later))
    for place in (2 * len(c.premises), -1):  # a step that cites itself
        yield replace(c, steps=((zero, ((1, (), (), place, ()),)), *later))
    for factor in (("number", 0), ("sub", ("scalar", 0), ("scalar", 0))):
        yield replace(c, factor=factor, nonzero=(factor,), cofactors=())
    yield replace(c, factor=("letter", 0), nonzero=(("letter", 0),), sides=(("number", 0),) * 2, cofactors=())
    yield replace(c, steps=((zero, (*its, (1, (), (), 0, ()))), *later))


def test_the_checker_rejects_each_forgery(certificate):
    assert [k for k, forged in enumerate(forgeries(certificate)) if checker.is_valid(forged)] == []


def test_the_word_of_the_prover_is_not_taken(free, certificate, monkeypatch):
    monkeypatch.setattr(exact, "certify", lambda left, right: next(forgeries(certificate)))
    finding = judged(free.I, free.I)
    assert (finding.verdict, finding.certificates) == ("failed", ()) and "checker rejects" in finding.summary


def test_the_checker_imports_nothing_of_ours():
    nodes = list(ast.walk(ast.parse(inspect.getsource(checker))))
    assert [getattr(node, "module", None) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)] == [
        "typing"
    ]


I = sympy.I
VALUES = sympy.Matrix([[1 + I, 2], [-I, 3]]), sympy.Matrix([[2, I], [I, 1 - 3 * I]])
STEPS = {
    "conj": (lambda x, X, Y, c: x.conj(), lambda x, X, Y, c: x.conjugate()),
    "T": (lambda x, X, Y, c: x.T,) * 2,
    "inv": (lambda x, X, Y, c: x.inv(),) * 2,
    "left": (lambda x, X, Y, c: Y @ x,) * 2,
    "right": (lambda x, X, Y, c: x @ X,) * 2,
    "scale": (lambda x, X, Y, c: c * x,) * 2,
    "named": (lambda x, X, Y, c: x.named("Z"), lambda x, X, Y, c: x),
}


@given(st.lists(st.sampled_from(list(STEPS)), max_size=5).flatmap(lambda x: st.tuples(st.just(x), st.permutations(x))))
def test_a_verdict_agrees_with_two_complex_matrices(orders):
    """This covers conjugates and transposes, which the checker takes for letters."""
    free = FreeAlgebra(complex=["c"])
    letters = free.matrix("X", invertible=True), free.matrix("Y", invertible=True, symmetric=True), free("c")
    sides, values = [], []
    for order in orders:
        side, value = letters[0], VALUES[0]
        for step in order:
            side, value = STEPS[step][0](side, *letters), STEPS[step][1](value, *VALUES, 2 + I).expand()
        sides.append(side)
        values.append(value)
    assert (judged(*sides).verdict == "held") == (values[0] - values[1]).expand().is_zero_matrix
