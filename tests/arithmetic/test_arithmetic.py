import math
import random
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faberkit.arithmetic import Matrix, limb_kernel, precision
from faberkit.arithmetic.convergence import converge
from faberkit.arithmetic.flint_tables import to_limbs
from faberkit.proving.free import FreeAlgebra

engines = st.sampled_from(["flint", "mpmath"])


def fractions(rng, *shape):
    values = [Fraction(rng.randint(-999, 999), rng.randint(500, 999)) for _ in range(math.prod(shape))]
    return np.array(values, dtype=object).reshape(shape)


@given(engines, st.integers(2, 12), st.integers(10, 700), st.integers(0, 12), st.integers(0, 10**6))
def test_tables_against_exact_fractions(engine, n, digits, closeness, seed):
    rng = random.Random(seed)
    z, v, x = fractions(rng, n, 2), fractions(rng, n, 2) / 100, fractions(rng, n, 2)
    z[1], v[:2] = z[0] + Fraction(1, 10**closeness), v[:2] / 10**closeness  # two nodes of a tiny panel
    x[:, 1] *= Fraction(10) ** -90
    dx, dy = (z[:, None, k] - z[:, k] for k in (0, 1))
    A = (v[:, 1:] * dx - v[:, :1] * dy) / (dx * dx + dy * dy + np.eye(n, dtype=int))
    system = A + 200 * np.eye(n, dtype=int) + Fraction(1, 7)
    with precision(digits + closeness, engine) as ar, patch.object(limb_kernel, "_ENTRIES", 30):
        table = ar.cauchy(*(ar.array(w[:, 0]) + ar.array(w[:, 1]) * ar.i for w in (z, v)), gap=10.0**-closeness)
        solve = table.solver(ar.array([200] * n), [(slice(n), ar(Fraction(1, 7)))])
        for found, expected in (table.apply(ar.array(x)), A @ x), (solve(ar.array(system @ x)), x):
            assert (ar.log10_abs(found - ar.array(expected)) < np.array([0, -90]) + 3 - digits).all()


@given(st.integers(1, 30), st.integers(1, 30), st.integers(0, 40), st.integers(0, 10**6))
def test_fixed_point_rounds_every_entry_down_at_the_same_place(rows, columns, places, seed):
    rng = random.Random(seed)
    edges = [0, 1, -1, 2**16, -(2**32), Fraction(1, 2**900), Fraction(-1, 2**900)]
    X = np.array(
        [rng.choice([*edges, Fraction(rng.getrandbits(700) - 2**699, 2**700)]) for _ in range(2 * rows * columns)]
    )
    X = X.astype(object).reshape(rows, -1)
    with precision(300) as ar:
        limbs = to_limbs(ar.array(X[:, :columns]) + ar.array(X[:, columns:]) * ar.i, places)
    assert limbs.bottom == -places
    assert limbs.parted().to_integers().tolist() == (X * 2 ** (16 * places) // 1).tolist()


@given(engines, st.integers(1, 7), st.integers(10, 200), st.booleans(), st.integers(0, 10**6))
def test_the_algebra_of_tables_against_that_of_matrices(engine, n, digits, is_complex, seed):
    rng = random.Random(seed)
    with precision(digits, engine) as ar:
        c = ar(Fraction(7, 3)) + ar.i * is_complex
        A, B, X = (Matrix(ar, ar.array(fractions(rng, n, n))) for _ in range(3))
        a, b, identity = ar.table(A.entries), ar.table(B.entries), ar.table(np.eye(n))
        found = ((identity * ar(99) - a * c).inv() @ b + a).apply(X.entries)
        assert ar.log10_abs(found - (((A.I * 99 - A * c).inv() @ B + A) @ X).entries).max() < 3 - digits
        solve = a.solver(ar.zeros(n) + c * 50, [], [(np.arange(n), b * c)])
        assert ar.log10_abs(solve(((A + A.I * (c * 50) + B * c) @ X).entries) - X.entries).max() < 3 - digits


@given(engines, st.integers(1, 7), st.integers(10, 80), st.integers(0, 10**6))
def test_a_badly_scaled_matrix_is_inverted(engine, n, digits, seed):
    with precision(digits, engine) as ar:
        A = Matrix(ar, ar.array(fractions(random.Random(seed), n, n) + 20 * np.eye(n, dtype=int)))
        D = Matrix.diagonal(ar, [Fraction(1, 1000) ** (5 * k) for k in range(n)])
        assert ar.log10_abs((D @ (D @ A @ D).inv() @ D @ A - A.I).entries).max() < 3 - digits


@pytest.mark.parametrize("engine", ["flint", "mpmath", "float64"])
def test_a_singular_matrix_has_no_inverse(engine):
    with precision(20, engine) as ar, pytest.raises(ZeroDivisionError):
        Matrix.of(ar, [[1, 2], [2, 4]]).inv()


@pytest.mark.parametrize("error", [lambda n: 0.9**n, lambda n: 1 / n, lambda n: n**-3.0, lambda n: n**8 * 0.7**n])
def test_the_estimate_covers_the_true_error_whatever_the_rate(error):
    found = converge(error, lambda a, b: math.log10(abs(a - b)), 12, least=8, most=2000, finer=lambda n: n + n // 8 + 1)
    assert math.log10(found.fine) <= found.error
    assert found.error <= -12 or found.sizes[1] > 1700


def test_free_algebra_knows_what_does_not_commute():
    algebra = FreeAlgebra("s", "t")
    A, B, s, t = algebra.matrix("A", invertible=True), algebra.matrix("B"), algebra("s"), algebra("t")
    R, S = (s * B.I - B).inv(), (t * B.I - B).inv()
    assert (R - S - (t - s) * R @ S).is_zero()
    assert ((A.I - A @ B @ A.inv()).inv() @ A - A @ (A.I - B).inv()).is_zero()
    assert ((A @ R).T.conj() - (s * B.I - B.T.conj()).inv() @ A.T.conj()).is_zero()
    assert not (A @ R - R @ A).is_zero()
    assert not (B - B.T).is_zero()
