"""Nested sections against whole inverses, the corner's exponents, and limits that are known."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faberkit.algebra.factorization import Sections
from faberkit.algebra.modified import modified_gpts
from faberkit.arithmetic import DOUBLE, precision
from faberkit.extrapolation.exponents import Wedge, field_exponents, section_exponents
from faberkit.extrapolation.limit import extrapolate, geometric_rules, power_rules
from faberkit.extrapolation.nested import Symmetry
from faberkit.extrapolation.terms import factor_terms, modified_terms
from faberkit.tensors.pair import Pair

ORDER, SIZE, LAM = 3, 30, -0.8
SIZES = np.arange(13, 129)
seeded = settings(max_examples=12, deadline=None, derandomize=True)


def random_map(seed, symmetry):
    k = np.arange(2 * SIZE)
    unit = np.random.default_rng(seed).normal(size=(2 * SIZE, 2)) @ [1, 0 if symmetry.real else 1j] / (k + 3) ** 2
    return np.where((k > 0) & ((k + 1) % symmetry.fold == 0), unit, 0j)


def in_units_of_G(F, D):
    scaled = Pair(F.first * (LAM**2 / np.pi), F.second * (LAM / (2 * np.pi))).in_basis(D.section(len(F.first)).inv())
    return np.array([part[:ORDER, :ORDER] for part in scaled])


@seeded
@given(st.integers(0, 1000), st.integers(1, 5), st.booleans())
def test_one_factorization_gives_every_section(seed, fold, real):
    symmetry = Symmetry(fold, real)
    unit = random_map(seed, symmetry)
    whole = Sections(DOUBLE, unit, DOUBLE(1), SIZE)
    F = whole.fpts(LAM)

    def factor(n):
        return in_units_of_G(Sections(DOUBLE, unit, DOUBLE(1), n).fpts(LAM), whole.D)

    def modified(n):
        return in_units_of_G(modified_gpts(*F.section(n), LAM), whole.D)

    for section, terms in (
        (factor, factor_terms(DOUBLE, unit, symmetry, DOUBLE(LAM), ORDER, SIZE)),
        (modified, modified_terms(F, symmetry, DOUBLE(LAM), ORDER)),
    ):
        for k in (0, len(terms.sizes) // 2, -1):
            assert terms.values[k] == pytest.approx(section(int(terms.sizes[k])) - section(ORDER), abs=1e-13)


def test_the_exponents_of_a_right_angle():
    nu = 2 / math.pi * math.acos(1 / 8)
    powers = section_exponents(DOUBLE, [Wedge(DOUBLE(math.pi / 2), False)], DOUBLE(2))
    assert powers[:3] == pytest.approx([3 * nu, 3 * (2 - nu), 3 * nu + 1])


@seeded
@given(st.floats(-3, 3), st.floats(0.5, 50))
def test_the_field_s_exponents_solve_their_equation(turn, lam):
    for sign, nu in zip((1, -1), np.array(field_exponents(DOUBLE, DOUBLE(turn), DOUBLE(lam))), strict=True):
        assert 2 * lam * np.sin(nu * np.pi) == pytest.approx(sign * np.sin(nu * turn), abs=1e-11)
        assert np.abs(nu - np.arange(1, len(nu) + 1)).max() <= 0.5


@seeded
@given(st.floats(0.6, 3), st.floats(0.7, 3), st.integers(0, 1000))
def test_powers_and_beats_are_removed_within_the_error(power, beat, seed):
    limit, a, b, c = np.random.default_rng(seed).normal(size=(4, 6, 2)) @ np.array([1, 1j])
    n = SIZES[:, None]
    terms = limit + (a + (b + c * np.cos(beat * n)) / n) / n**power
    found = extrapolate(DOUBLE, SIZES, terms, power_rules(DOUBLE, SIZES, list(power + np.arange(40)), 1, True))
    assert np.abs(found.values - limit).max() <= 10**found.error < np.abs(terms[-1] - limit).max() / 10


def test_a_power_that_is_not_listed_shows_in_the_error():
    terms = (1 + SIZES**-2.0 + 1e-3 * SIZES**-1.4)[:, None]
    found = extrapolate(DOUBLE, SIZES, terms, power_rules(DOUBLE, SIZES, list(np.arange(2.0, 40)), 1, False))
    assert 1e-10 < abs(found.values[0] - 1) <= 10**found.error


def test_known_powers_give_zeta_to_thirty_digits():
    with precision(70, "flint") as ar:
        terms = np.cumsum(ar.array([1] * SIZES[-1]) / ar.array(np.arange(1, SIZES[-1] + 1) ** 2))[SIZES - 1, None]
        found = extrapolate(ar, SIZES, terms, power_rules(ar, SIZES, list(ar.array(range(1, 60))), 1, False))
        assert ar.log10_abs(found.values - ar.pi**2 / 6).max() <= found.error < -30


def test_unknown_geometric_rates_are_removed():
    limit, a, b = np.random.default_rng(0).normal(size=(3, 6, 2)) @ np.array([1, 1j])
    terms = limit + a * 0.97 ** SIZES[:, None] + b * (-0.9) ** SIZES[:, None]
    found = extrapolate(DOUBLE, SIZES, terms, geometric_rules(DOUBLE, terms))
    assert np.abs(found.values - limit).max() <= 10**found.error < 1e-9


def test_two_sections_give_no_digit():
    assert extrapolate(DOUBLE, SIZES[:2], np.ones((2, 1)), iter(())).error == math.inf
