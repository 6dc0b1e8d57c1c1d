"""The standard quantities of any shape, as numbers."""

import mpmath
import pytest

from faberkit import formula, polarization


def assert_near(found, **expected):
    with mpmath.workdps(60):
        for label, value in expected.items():
            assert abs(found.values[label] - value()) <= abs(found.scales[label]) / 10**found.digits, label


@pytest.mark.parametrize("sigma", ["3", "1/5", "0", "1.000001"])
def test_an_ellipse_is_its_own_equivalent(sigma):
    found = polarization("5 + 2i + exp(i/3)*(2*cos(t) + i*sin(t))", sigma=sigma, digits=20)
    assert found.digits == 20
    assert_near(
        found,
        major=lambda: 2,
        minor=lambda: 1,
        a0_e=lambda: 5 + 2j,
        a1_e=lambda: 0.75 * mpmath.expj(mpmath.mpf(2) / 3),
        area=lambda: 2 * mpmath.pi,
        HS_2=lambda: 1,
    )


def test_the_numbers_are_those_of_the_closed_forms():
    shape = {"map": "w + 0.2/w + 0.1i/w^2", "gamma": 1, "lam": "1/2"}
    found = polarization(shape["map"], lam="1/2")
    exact = [*formula("equivalent-ellipse", **shape).expr, formula("polya-szego", **shape).expr]
    exact += [formula("polarization", **shape).expr[0, 0]]
    labels = "gam_e", "a0_e", "a1_e", "PS", "M_1_1"
    assert_near(found, **{x: lambda e=e: mpmath.mpmathify(e.evalf(40)) for x, e in zip(labels, exact, strict=True)})


@pytest.mark.slow
def test_a_polygon_keeps_the_bounds_strictly():
    found = polarization("polygon 0,0 2,0 2,1 0,1", sigma=4, digits=8)
    assert_near(found, area=lambda: 2, a0_e=lambda: 1 + 0.5j, M_1_2=lambda: 0)
    assert all(0.5 < found.values[label] < 0.999 for label in ("HS_1", "HS_2", "PS"))


def test_the_command(cli):
    found = cli("polarization", "disk", "--lambda", 1, "--digits", 5, "--json").json
    assert (found["digits"], found["M_1_1"], found["a1_e"]) == (5, "3.14159", ["0", "0"])
    assert "HS_2" in cli("polarization", "disk", "--sigma", "inf", "--digits", 5).out
    assert cli("polarization", "disk", "--lambda", "1+i").status == 2
