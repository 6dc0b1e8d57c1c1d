"""Two resolutions agree whenever both miss the same thing. Here are the ways in which they could."""

import subprocess
import sys

import pytest
import stress
from measures import agreement

import faberkit

pytestmark = pytest.mark.filterwarnings("ignore::faberkit.PrecisionWarning")
slow = pytest.mark.slow

OTHER_SIDES = ", 0 <= t <= 1; 1 + i*t, 0 <= t <= 1; t + i, 1 <= t <= 0; i*t, 1 <= t <= 0"


def bump(size, sharpness):
    return f"(1 + {size}*exp(-{sharpness}*(1 - cos(t - 1))))*exp(i*t)"


def bump_capacity(mp, size, sharpness):
    """To first order in its size."""
    return 1 + mp.mpf(size) * mp.besseli(0, mp.mpf(sharpness)) * mp.exp(-mp.mpf(sharpness))


@pytest.mark.parametrize(
    "seed", [seed if seed < 1010 else pytest.param(seed, marks=slow) for seed in range(1000, 1064)]
)
def test_the_digits_reported_are_true(seed):
    case = stress.case(seed)
    found = stress.outcome(case)
    assert found.kind != "refused" and found.reported <= found.true, case


@pytest.mark.parametrize("asked", [1, 2, 3])
@pytest.mark.parametrize("shape", ["(1 + 0.59/5*cos(5t + 1))*exp(i*t)", "1.13*exp(i*t)"])
def test_digits_beyond_those_asked_for_are_true(mp, shape, asked):
    found, truth = (faberkit.gpts(shape, "-0.501", 8, digits) for digits in (asked, 20))
    assert found.digits <= agreement((found.N1, found.N2), (truth.N1, truth.N2))


@pytest.mark.parametrize("shape", ["kite", "pebble", "(1 + 0.1*cos(7t))*exp(i*t)", "w + 0.2/(w - 0.4)"])
def test_the_last_digits_of_float64_are_true(mp, shape):
    found, truth = (faberkit.gpts(shape, 1, 10, digits) for digits in (12, 19))
    assert 12 <= found.digits <= agreement((found.N1, found.N2), (truth.N1, truth.N2))


def test_a_faint_ripple_is_resolved_when_only_a_large_lambda_makes_it_matter():
    found = stress.outcome(stress.Case("", "boundary", "(1 + 1e-9*cos(94t))*exp(it)", "1e8", 2, 2))
    assert found.truth == "finer" and 2 <= found.reported <= found.true


@pytest.mark.parametrize(
    ("size", "sharpness", "asked", "least"),
    [pytest.param("1e-15", "1e4", 27, 27, marks=slow), ("1e-15", "1e3", 17, 17), ("1e-6", "1e8", 30, 2)],
)
def test_a_bump_between_the_nodes(mp, size, sharpness, asked, least):
    found = faberkit.gpts(bump(size, sharpness), "1/2", 1, asked)
    true = -mp.log10(abs(found.N2[0, 0] / (4 * mp.pi * bump_capacity(mp, size, sharpness) ** 2) - 1))
    assert least <= found.digits and min(found.digits, -2 * mp.log10(mp.mpf(size))) <= true


def test_every_forward_call_sees_the_bump(mp):
    shape = bump("1e-9", "1e9")  # it changes γ by 1e-14
    reported = [
        faberkit.conformal_map(shape, 1, digits=20).digits,
        faberkit.potential(shape, ["2"], 1, digits=20).digits,
        faberkit.simulate(shape, 1, [2], [-2]).digits,
        faberkit.sweep(shape, [1], 1, 20)[0].gpts.digits,
        faberkit.fpts(shape, 1, 1, 20, method="grunsky").digits,
        faberkit.real_gpts(shape, 1, 1, 20).digits,
    ]
    assert min(reported) >= 1 and max(reported) < 13


def test_the_mpmath_engine_sees_it_without_flint():
    program = "import sys; sys.modules['flint'] = None; from faberkit.cli import main; sys.exit(main())"
    arguments = ["forward", bump("1e-9", "1e9"), "--lambda", "1", "--order", "1", "--engine", "mpmath"]
    run = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)
    assert run.returncode == 1
    assert "of the 30 digits" in run.stderr


def test_a_bump_on_a_side_is_resolved_and_is_felt():
    plain, bumped = (
        faberkit.gpts(f"t - {height}i*exp(-((t - 0.37)/0.001)^2){OTHER_SIDES}", 1, 1, 6) for height in ("0", "0.01")
    )
    assert bumped.digits >= 6
    # By the variational bounds, N⁽²⁾₁₁ grows by 4/3 to 4 times the added area where the field is about uniform.
    assert 1 < (bumped.N2[0, 0] - plain.N2[0, 0]).real / (0.01 * 0.001 * 3.1416**0.5) < 4


def test_a_narrow_spike_through_the_other_side_is_refused():
    with pytest.raises(faberkit.InputError, match="crosses itself"):
        faberkit.gpts(f"t + 2i*exp(-((t - 0.37)/1e-5)^2){OTHER_SIDES}", 1, 1, 4)


def test_a_bump_in_the_background(mp):
    h = "z + 1e-6*exp(1e9*(z - 1))"  # inside a disk, u is H/2 at σ = 3
    found = faberkit.potential("disk", ["1 - 3e-10"], sigma=3, background=h, digits=9)
    exact = (1 - mp.mpf("3e-10") + mp.exp(mp.mpf("-0.3")) / 10**6) / 2
    assert found.digits >= 2
    assert abs(found.u[0] - exact) < 10.0**-found.digits * found.scale[0]


@pytest.mark.parametrize("distance", [0.05, pytest.param(1e-7, marks=slow)])
def test_a_source_beside_the_boundary(mp, distance):
    try:
        found = faberkit.simulate("disk", 1, [1 + distance], [-3], digits=8)
    except faberkit.NoAnswer:
        assert distance < 1e-3
    else:
        assert (
            abs(found.response[0, 0] * 4 * mp.pi / mp.log(1 + 1 / (3 + 3 * mp.mpf(distance))) + 1) < 10.0**-found.digits
        )


def test_a_shape_thinner_than_the_spacing_of_any_grid_gets_no_answer():
    with pytest.raises(faberkit.NoAnswer, match="too narrow"):
        faberkit.gpts("cos(t), 1e-8*sin(t)", 1, 1, 3)


@pytest.mark.parametrize(("size", "digits"), [("1e-6", 12), pytest.param("1e-20", 50, marks=slow)])
def test_sections_reach_the_last_coefficient_that_matters(mp, size, digits):
    shape = f"(1 + {size}*cos(50t))*exp(i*t)"
    found, truth = faberkit.gpts(shape, 1, 1, digits, method="grunsky"), faberkit.gpts(shape, 1, 1, digits + 10)
    assert digits <= found.digits <= agreement((found.N1, found.N2), (truth.N1, truth.N2))


def test_sections_count_a_pole_that_they_cannot_reach(mp):
    found = faberkit.gpts("w + 1e-9/(w - 0.9999)", 1, 1, 12, method="grunsky")
    assert 8 <= found.digits <= -mp.log10(abs(found.N2[0, 0] / mp.mpf("6.28318530706176") - 1))


def test_a_faint_ripple_has_eigenvalues_of_its_own():
    for method in "boundary", "grunsky":  # the largest is half the largest entry of G, √(40·41)·1e-8
        found = faberkit.np_spectrum("exp(i*t) + 1e-8*exp(-80i*t)", 1, 9, method=method)
        assert abs(found.positive[0] - 1e-8 * (40 * 41) ** 0.5 / 2) < 10.0**-found.digits <= 1e-9


@pytest.mark.parametrize(
    "shape", ["1e40 + 1.5cos(t) + 0.5i*sin(t) - 1e40", "1.5cos(t) + 1e400i + 0.5i*sin(t) - 1e400i"]
)
def test_numbers_that_cancel_within_a_sum(mp, shape):
    assert abs(faberkit.gpts(shape, 1, 1, 20).N2[0, 0] / (8 * mp.pi / 5) - 1) < 1e-20


@pytest.mark.parametrize("shape", ["exp(i*t), 0 <= t <= 1e999", "exp(i*t), 0 <= t <= 1e200", "exp(1e999*i*t)"])
def test_a_range_without_end_is_refused(shape):
    with pytest.raises(faberkit.InputError, match="as far as it is wide"):
        faberkit.gpts(shape, 1, 1)
