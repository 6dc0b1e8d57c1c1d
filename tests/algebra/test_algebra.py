import pickle

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Rational, pi

import faberkit
from faberkit import ExteriorMap

a0, a1, a2, w, z = sympy.symbols("a0 a1 a2 w z")


@pytest.mark.parametrize("engine", ["flint", "mpmath"])
def test_low_orders_of_the_generic_map(engine):
    psi = ExteriorMap.generic(3, engine=engine)
    assert psi.faber(3) == sympy.expand(z**3 - 3 * a0 * z**2 + 3 * (a0**2 - a1) * z - a0**3 + 3 * a0 * a1 - 3 * a2)
    assert psi.grunsky(2, 3) == 2 * a1 * a2
    assert psi.P(3)[2, 0] == 3 * a0**2 - 3 * a1
    assert (psi.P(4) * psi.P_inverse(4)).expand() == sympy.eye(4)
    assert psi.G(3).expand().is_symmetric()
    assert psi.gamma_N(3)[2, 2] == psi.gamma**3


@given(st.lists(st.tuples(st.integers(-5, 5), st.integers(-5, 5)), min_size=1, max_size=4), st.integers(1, 5))
def test_faber_of_psi_has_the_grunsky_coefficients(pairs, m):
    a = [Rational(x, 7) + I * Rational(y, 3) for x, y in pairs]
    psi = ExteriorMap.from_coefficients(a)
    composed = sympy.expand(psi.faber(m).subs(z, w + sum(c / w**k for k, c in enumerate(a))))
    assert [composed.coeff(w, k) for k in range(m + 1)] == [0] * m + [1]
    assert [composed.coeff(w, -n) for n in (1, 2, 3)] == [psi.grunsky(m, n) for n in (1, 2, 3)]


def test_a_rational_map_has_all_its_coefficients():
    psi = ExteriorMap("w + 3 + 0.1/(w - 0.5)")
    assert [psi.coefficient(k) for k in (0, 1, 30)] == [3, Rational(1, 10), Rational(1, 10 * 2**29)]


def test_no_series_is_cut_short():
    assert ExteriorMap("w + 0.5/w").grunsky(12, 12) == Rational(1, 4096)


@pytest.mark.parametrize(("formula", "norm"), [("w + 0.5/w", 0.5), ("w", 0)])
def test_the_norm_of_a_long_section(formula, norm):
    assert np.linalg.norm(np.array(ExteriorMap(formula).G(100), dtype=float), 2) == pytest.approx(norm)


def test_n2_is_hermitian_for_a_complex_symbol():
    N2 = ExteriorMap("w + a0 + a1/w", gamma="gam").gpts(2)[1]
    assert (N2 - N2.H).applyfunc(sympy.cancel) == sympy.zeros(2)
    assert (N2 - N2.T).applyfunc(sympy.cancel) != sympy.zeros(2)


def test_exact_and_numerical_gpts_agree_at_extreme_contrast(mp):
    psi = ExteriorMap("w + 0.1 + 0.2i + 0.3/w + 0.1i/w^2", gamma="1.2")
    data = faberkit.gpts(psi, sigma=0, order=3)
    for exact, found in zip(psi.gpts(3, "-1/2"), (data.N1, data.N2), strict=True):
        assert mp.norm(mp.matrix(exact.evalf(40).tolist()) - found) < 1e-27


def test_modified_gpts_have_the_closed_form_exactly():
    psi = ExteriorMap("w + 0.1 + 0.2i + 0.3/w + 0.1i/w^2", gamma="1.2")
    N1, N2 = psi.gpts(3, lam=2)
    Q = psi.P_inverse(3)
    closed = pi * Q.conjugate() * psi.gamma_N(3) ** 2 * sympy.diag(1, 2, 3) * Q.T
    assert (faberkit.modified_gpts(N1, N2, 2)[1] - closed).expand() == sympy.zeros(3)
    assert (faberkit.modifier(N1, N2, 2) * N2 - closed).expand() == sympy.zeros(3)
    assert (faberkit.n_half(N1, N2) * N2 - N1).expand() == sympy.zeros(3)


def test_a_long_inverse_is_refused_and_its_series_is_offered():
    with pytest.raises(faberkit.InputError, match="series"):
        ExteriorMap.generic(8).gpts(8)
    series = ExteriorMap("w + 0.5/w").fpts(1, lam=10, terms=3)[1][0, 0]
    assert 0 < abs(series / ExteriorMap("w + 0.5/w").fpts(1, lam=10)[1][0, 0] - 1) < 1e-9


def test_a_huge_polynomial_is_refused():
    with pytest.raises(faberkit.InputError, match="terms"):
        ExteriorMap.generic(150).grunsky(80, 80)


def test_maps_pickle():
    psi = ExteriorMap("w + a1/w", gamma="sqrt(5)")
    assert pickle.loads(pickle.dumps(psi)).G(2) == psi.G(2)


@pytest.mark.parametrize("block", ["P", "P_inverse", "C"])
def test_the_size_of_a_block_is_judged_by_its_true_weight(block, monkeypatch):
    """a_k has the weight k + 1. An estimate from a heavier term would refuse what is quick."""
    psi, weights = ExteriorMap.generic(8), []
    coefficients = psi._a
    monkeypatch.setattr(
        psi, "_a", lambda count, weight, *more: weights.append(weight) or coefficients(count, weight, *more)
    )
    t = sympy.Symbol("t")
    graded = getattr(psi, block)(4).xreplace({sympy.Symbol(f"a{k}"): t ** (k + 1) * 7**k for k in range(9)})
    assert weights == [max(sympy.degree(entry, t) for entry in graded)]


def test_an_exact_inverse_in_few_symbols_is_not_refused():
    F2 = ExteriorMap("w + a/w^5", gamma=1).fpts(6, 1)[1]
    assert F2.subs(sympy.Symbol("a"), 0) == 2 * sympy.pi * sympy.diag(*range(1, 7))
