from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faberkit.arithmetic import precision
from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.boundary.compression import Compressor, Leg
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.gauss import Rule
from faberkit.boundary.levels import Step
from faberkit.boundary.mesh import mesh
from faberkit.shapes.reading import read_shape

P = 28  # squaring is asked for four digits more


def wedge(ar, degrees, ratio, lam):
    rule = Rule(ar, P)
    directions = -ar.exp(ar.i * ar.pi * ar(Fraction(degrees, 180))) / 16, ar(ratio) / 16
    tips = (np.column_stack([rule.x * 0 + direction] * 3) for direction in directions)
    legs = tuple(Leg(rule, side, tip, tip).straightened() for side, tip in zip((-1, 1), tips, strict=True))
    compressor = Compressor(rule, lam)
    return compressor, legs, Step(ar, rule.halving, P, lam), compressor._operator(legs)


def gap(a, b):
    return np.abs((a - b).floats()).max()


def ratio(real, imag):
    return ComplexFraction(Fraction(real), Fraction(imag))


@given(st.integers(20, 340), st.sampled_from([Fraction(1, 2), Fraction(-1, 2), 3, 10**6, ratio("1/10", "1/20")]))
@settings(max_examples=5, deadline=None, derandomize=True)
def test_newton_finds_what_a_level_hands_on_unchanged(degrees, lam):
    with precision(45) as ar:
        *_, step, M = wedge(ar, degrees, Fraction(9, 8), lam)
        S = step.by_newton(M)
        assert gap(step(M, S).complement, S) < 1e-44 * (1 + abs(complex(lam)))


@pytest.mark.parametrize("lam", [Fraction(1, 2), pytest.param(ratio("1/10", "1/1000"), marks=pytest.mark.slow)])
def test_newton_on_one_leg_and_squaring_on_both_agree(lam):
    """Near the essential spectrum another fixed point lies close by, which has no finite energy."""
    with precision(36) as ar:
        compressor, legs, step, M = wedge(ar, 70, 1, lam)
        assert gap(compressor._mirrored_wedge(legs), step.by_squaring(M)) < 1e-30


def test_newton_gives_way_where_float64_cannot_guide_it():
    with precision(36) as ar:
        *_, step, M = wedge(ar, 70, 1, ratio("1/10", "1e-9"))
        assert step.by_newton(M) is None


def test_a_corner_that_misses_its_mirror_by_a_hair_is_not_mirrored():
    with precision(45) as ar:
        compressor, legs, step, M = wedge(ar, 70, 1 + Fraction(1, 10**28), 1)
        S = compressor.compressed(legs, 1.2)
        assert gap(step(M, S).complement, S) < 1e-32


def test_some_rows_of_the_kernel_are_those_of_the_whole():
    curve = read_shape("polygon 0,0 1,0 1,0.2")
    with precision(30) as ar:
        system = Cornered(curve, ar, mesh(curve), 6)
        rows = np.arange(-12, 21) % system.n
        assert gap(system._rows(rows), system._table[np.ix_(rows, np.arange(system.n))]) < 1e-28
