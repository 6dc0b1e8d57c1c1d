"""The fit to all the data."""

import numpy as np
import pytest
import studies

import faberkit
from faberkit import InputError, recover
from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE
from faberkit.inverse.fits.jacobian import jacobian


def test_the_jacobian_is_the_derivative_of_the_factorization():
    unit, order, size = np.array([0.2 - 0.1j, 0.3j, 0.1, -0.04 + 0.02j, 0.01j]), 4, 20
    x = np.concatenate([[0, 1], unit.real, unit.imag])

    def sections(x):
        return Sections(DOUBLE, np.append(x[2:7] + 1j * x[7:], np.zeros(2 * size)), DOUBLE(x[1]), size)

    def tensors(y):
        pair = sections(y).gpts(-1.3 * np.exp(y[0])).in_basis(sections(x).P).section(order)
        return np.array([N.entries for N in pair])

    differences = [(tensors(x + step) - tensors(x - step)) / 2e-6 for step in 1e-6 * np.eye(len(x))]
    assert jacobian(-1.3, unit, order, size) == pytest.approx(np.array(differences), abs=1e-6)


@pytest.mark.parametrize("lam", [None, "1.3"])
def test_a_laurent_polynomial_is_recovered_exactly_from_order_three(lam, mp):
    found = recover(faberkit.gpts("generic-map", "1.3", 3, 42), method="refine", lam=lam)
    truth = [mp.mpmathify(x) for x in ("1.3", "1.2", "0.1+0.2j", "0.3", "0.1j", 0, 0, 0)]
    errors = (found.error.lam or 1e-55, found.error.gamma, *found.error.a)
    for value, true, error in zip((found.lam, found.gamma, *found.a), truth, errors, strict=True):
        assert abs(value - true) < error < 1e-40
    assert found.misfit < 1e-40 and not found.warnings


def test_it_finds_coefficients_past_the_order_even_where_the_formula_has_no_root():
    found = recover(faberkit.gpts("w + 0.2/w^3", "1", 2, 14), method="refine")
    assert [complex(x) for x in (found.lam, found.gamma, *found.a)] == pytest.approx([1, 1, 0, 0, 0, 0.2], abs=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "lam"), [("kite", "1"), ("starfish", "-4.5")])
def test_it_beats_the_formula_tenfold_at_order_ten(shape, lam):
    data = studies.in_float64(faberkit.gpts(shape, lam, 10, 16))
    plain, found = recover(data), recover(data, method="refine")
    assert studies.true_error(found, data.lam) < min(studies.true_error(plain, data.lam) / 10, found.lambda_error)
    assert len(found.a) == 20 and not found.warnings


@pytest.mark.slow
def test_its_intervals_hold_and_are_narrower_than_the_formulas():
    truth = studies.Truth("kite", 1, 8)
    assert min(studies.coverage(truth, "GPTs", 1e-3, draws=30, method="refine").held) >= studies.LEAST_COVERAGE
    noisy = truth.noisy("GPTs", 1e-3, 0)
    assert recover(noisy, noise=1e-3, method="refine").lambda_error < recover(noisy, noise=1e-3).lambda_error


def test_its_limit_of_order():
    disk = np.zeros((31, 31)), np.diag(np.arange(1.0, 32))
    with pytest.raises(InputError, match="from 2 to 30"):
        recover(disk, 31, method="refine")
