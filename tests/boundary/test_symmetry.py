from fractions import Fraction

import pytest
from measures import agreement

import faberkit
from faberkit.arithmetic import precision
from faberkit.arithmetic.groups import Group
from faberkit.arithmetic.numbers import ComplexFraction
from faberkit.boundary import resolution
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.planning import plan_for_tails
from faberkit.boundary.tensors import contracted_gpts
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.shapes.symmetry import NO_SYMMETRY

DIGITS = 40
LAMBDAS = Fraction(1, 2), ComplexFraction(Fraction(-2, 3), Fraction(1, 5))


def assert_split_changes_nothing(build, group, lam):
    with precision(DIGITS) as ar:
        split, whole = build(ar), build(ar)
        whole.split = None
        assert (split.split.group if split.split else Group()) == group
        assert contracted_gpts(split, 4, lam).distance(contracted_gpts(whole, 4, lam)) < 4 - DIGITS
        flux = ar.function("sqrt", ar.array(range(split.n)) + ar.i)[:, None]  # of no symmetry at all
        assert ar.log10_abs(split.charges(flux, lam) - whole.charges(flux, lam)).max() < 7 - DIGITS


@pytest.mark.parametrize("lam", LAMBDAS, ids=str)
@pytest.mark.parametrize(
    ("shape", "group"),
    [
        ("kite", Group(1, True)),
        ("0.123456 + 3i + exp(i)*(sin(t) + 0.3*cos(2t) + 1.2i*cos(t))", Group(1, True)),  # clockwise, and turned
        ("ellipse", Group(2, True)),
        ("(1 + 0.1*sin(3t))*exp(i*t) + 1/7", Group(3, True)),
        ("starfish", Group(5, True)),
        ("(1 + 0.1*cos(4t) + 0.02*sin(8t))*exp(-i*t)", Group(4)),
        ("w + 0.1/w^2 + 0.02i/w^5", Group(3)),
        ("pebble", Group()),
        ("(1 + 0.1*cos(4t) + 1e-37*sin(8t))*exp(i*t)", Group(4)),
        ("(1 + 0.1*cos(4t) + 1e-37*cos(3t))*exp(i*t)", Group(1, True)),
        ("(1 + 0.1*cos(4t) + 1e-37*sin(3t))*exp(i*t)", Group()),
    ],
)
def test_a_smooth_curve_splits_by_the_symmetry_that_it_has_to_every_digit(shape, group, lam):
    curve = boundary_of(read_shape(shape))
    n = 48 + -48 % curve.symmetry.group.order
    assert_split_changes_nothing(lambda ar: Nystrom(curve, ar, n, curve.symmetry), group, lam)


def test_a_large_lambda_keeps_its_digits():
    curve = boundary_of(read_shape("starfish"))
    assert_split_changes_nothing(lambda ar: Nystrom(curve, ar, 40, curve.symmetry), Group(5, True), Fraction(10**30))


@pytest.mark.parametrize(
    ("shape", "group", "lam"),
    [
        ("triangle", Group(3, True), LAMBDAS[0]),
        ("square", Group(4, True), LAMBDAS[1]),
        pytest.param("l-shape", Group(1, True), LAMBDAS[0], marks=pytest.mark.slow),
        pytest.param("polygon 0,0 1,0 1,1 1e-37,1", Group(), LAMBDAS[0], marks=pytest.mark.slow),
    ],
)
def test_so_does_a_curve_with_corners(shape, group, lam):
    curve = boundary_of(read_shape(shape))
    mesh, *_ = plan_for_tails(curve, 6, 4, 6, (), 4000)
    assert_split_changes_nothing(lambda ar: Cornered(curve, ar, mesh, 6), group, lam)


@pytest.mark.parametrize("shape", ["kite", "starfish", "(1 + 0.02*cos(12t))*exp(i*t)", "w + 0.1/w^2 + 0.02i/w^5"])
def test_the_digits_on_symmetric_grids_are_true(mp, monkeypatch, shape):
    found = faberkit.gpts(shape, "-0.7", 5, 24)
    monkeypatch.setattr(resolution, "worth_splitting", lambda group, n: NO_SYMMETRY.group)
    truth = faberkit.gpts(shape, "-0.7", 5, found.digits + 4)
    assert 24 <= found.digits <= agreement((found.N1, found.N2), (truth.N1, truth.N2))
