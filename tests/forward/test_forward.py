import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from measures import agreement, matrices, reference

import faberkit


def ellipse_N2_11(mp, a, lam):
    """For w + a/w and γ = 1."""
    a, lam = mp.mpmathify(a), mp.mpmathify(lam)
    return 8 * mp.pi * lam * (1 - a**2) / (4 * lam**2 - a**2)


@pytest.mark.parametrize(
    ("name", "digits", "method"),
    [
        ("generic-map", 100, "boundary"),
        ("generic-map", 100, "grunsky"),
        ("kite", 60, "boundary"),
        ("starfish", 60, "boundary"),
    ],
)
def test_reference_values(cli, mp, name, digits, method):
    document, expected = reference(name)
    run = cli(
        "forward",
        name,
        "--lambda",
        document["lambda"],
        "--order",
        document["order"],
        "--digits",
        digits,
        "--method",
        method,
        "--json",
    )
    assert run.status == 0
    assert run.json["digits"] >= digits
    assert agreement(matrices(run.json), expected) >= digits


@pytest.mark.parametrize("lam", ["1/2", "-1/2", "0.5000001", "1e12", "-4.5", "1e100"])
@pytest.mark.parametrize("method", ["boundary", "grunsky"])
def test_every_contrast_keeps_both_tensors_on_their_own_scales(mp, lam, method):
    data = faberkit.gpts("w + 0.5/w", lam, order=2, digits=40, method=method)
    N2 = ellipse_N2_11(mp, "0.5", lam)
    assert abs(data.N2[0, 0] / N2 - 1) < 1e-40
    assert abs(data.N1[0, 0] / (N2 / (4 * mp.mpmathify(lam))) - 1) < 1e-39


@pytest.mark.parametrize("radius", ["0.001", "1000", "1e-300"])
def test_disks_of_any_size(mp, radius):
    data = faberkit.gpts(f"{radius}*exp(it)", "-2", order=12, digits=30)
    N2 = mp.diag([-mp.pi * n * mp.mpf(radius) ** (2 * n) for n in range(1, 13)])
    assert agreement((data.N1, data.N2), (mp.zeros(12), N2)) >= data.digits >= 30


@pytest.mark.parametrize("offset", ["50", "1e40"])
@pytest.mark.parametrize("method", ["boundary", "grunsky"])
def test_the_file_of_a_far_shape_still_holds_its_centred_gpts(cli, offset, method):
    far = cli("forward", f"w + {offset} + 0.3/w + 0.1i/w^2", "--lambda", 1, "--order", 5, "--method", method, "--json")
    near = faberkit.gpts("w + 0.3/w + 0.1i/w^2", 1, order=5, digits=40)
    with mpmath.workdps(600):
        c = mpmath.mpf(offset)
        S = mpmath.matrix([[mpmath.binomial(m, k) * (-c) ** (m - k) for k in range(1, 6)] for m in range(1, 6)])
        assert agreement([S * N * S.T for N in matrices(far.json)], (near.N1, near.N2)) >= 30


def test_a_clockwise_curve_is_reversed_with_a_note(cli, mp):
    run = cli("forward", "1.5*cos(t) - 0.5i*sin(t)", "--lambda", 1, "--order", 1, "--json")
    assert "clockwise" in run.err
    assert abs(matrices(run.json)[1][0, 0] - 8 * mp.pi / 5) < 1e-29


def test_a_ripple_that_hides_on_a_coarse_grid_is_seen(mp):
    ripple = faberkit.gpts("(1 + 0.001*cos(64t))*exp(i*t)", 1, order=1, digits=12)
    other = faberkit.gpts("(1 + 0.001*cos(64t + 1))*exp(i*t)", 1, order=1, digits=16)  # the same, rotated
    assert abs(ripple.N2[0, 0] / other.N2[0, 0] - 1) < 10.0**-ripple.digits
    assert abs(ripple.N2[0, 0] - 2 * mp.pi) > 1e-6


@pytest.mark.slow
def test_a_needle_says_what_it_reached(cli, mp):
    run = cli("forward", "w + 0.99/w", "--lambda", 1, "--order", 1, "--digits", 30, "--json")
    reached = run.json["digits"]
    assert (run.status, 8 < reached < 30) == (1, True)
    assert f"reached {reached} of the 30" in run.err
    assert abs(matrices(run.json)[1][0, 0] / ellipse_N2_11(mp, "0.99", 1) - 1) < 10.0**-reached


def test_a_late_coefficient_is_not_missed_by_short_sections(mp):
    found, expected = (faberkit.gpts("w + 0.002/w^25", 1, 1, 12, method=m) for m in ("grunsky", "boundary"))
    assert agreement((found.N1, found.N2), (expected.N1, expected.N2)) >= 12


def test_cusps_have_gpts_by_the_grunsky_route(mp):
    data = faberkit.gpts("w + 0.5/w^2", "1/2", order=2, method="grunsky")
    assert abs(data.N2[0, 0] - 4 * mp.pi) < 1e-29


hundredths = st.integers(-12, 12).map(lambda k: k / 100)
contrasts = st.sampled_from(["1/2", "-1/2", "0.51", "1.3", "-2", "1e6"])


@given(
    st.lists(st.tuples(hundredths, hundredths), min_size=3, max_size=3),
    contrasts,
    st.integers(5, 40),
    st.integers(1, 5),
)
def test_the_two_routes_agree_to_the_digits_that_they_report(a, lam, digits, order):
    a0, a1, a2 = (f"({x} + {y}i)" for x, y in a)
    shape = f"w + 20*{a0} + 2*{a1}/w + {a2}/(w - 0.1)^2"
    one, two = (faberkit.gpts(shape, lam, order, digits, method=m) for m in ("boundary", "grunsky"))
    assert min(one.digits, two.digits) >= digits
    with mpmath.workdps(80):
        assert agreement((one.N1, one.N2), (two.N1, two.N2)) >= min(one.digits, two.digits)


def test_fpts_of_a_curve_by_both_routes(mp):
    one, two = (faberkit.fpts("pebble", "-0.8", 4, 25, method=m) for m in ("boundary", "grunsky"))
    assert agreement((one.F1, one.F2), (two.F1, two.F2)) >= 25


def test_the_map_of_a_boundary_is_the_map_that_drew_it(cli, mp):
    found = cli("map", "w + 3 + 0.1/(w - 0.5)", "--gamma", "1.1", "--order", 8, "--digits", 40, "--json").json
    expected = [3] + [mp.mpf("0.1") / 2**k for k in range(8)]
    assert abs(mp.mpf(found["gamma"]) - mp.mpf("1.1")) < 1e-40
    assert max(abs(mp.mpc(*a) - b) for a, b in zip(found["a"], expected, strict=True)) < 1e-40


def test_the_map_does_not_depend_on_the_parameter(mp):
    found = faberkit.conformal_map("2*cos(t + 0.3*sin(t) + 1), sin(t + 0.3*sin(t) + 1)", 4, digits=30)
    assert abs(found.gamma - 1.5) < 1e-30
    assert max(abs(a - b) for a, b in zip(found.a, [0, 0.75, 0, 0, 0], strict=True)) < 1e-29


@pytest.mark.parametrize("lam", ["2", "1/2", "-1/2"])
def test_real_gpts_of_an_ellipse(mp, lam):
    M = faberkit.real_gpts("2*cos(t), sin(t)", lam, order=2)
    lam = mp.mpmathify(lam)
    assert abs(M[(1, 0), (1, 0)] - 2 * mp.pi / (lam - mp.mpf(1) / 6)) < 1e-28
    assert abs(M[(0, 1), (0, 1)] - 2 * mp.pi / (lam + mp.mpf(1) / 6)) < 1e-28
    assert abs(M[(1, 0), (0, 1)]) < 1e-28


def test_real_gpts_of_a_source_that_is_not_harmonic(mp):
    # On the unit circle, ∂x²/∂ν = 1 + cos 2t, and K* is ½ on the constant and 0 on the rest.
    M = faberkit.real_gpts("disk", 2, order=2)
    assert abs(M[(2, 0), (2, 0)] - (mp.pi / 1.5 + mp.pi / 4)) < 1e-28


@pytest.mark.parametrize("sigma", ["3", "0", "inf"])
def test_the_potential_of_an_ellipse_right_up_to_its_boundary(mp, sigma):
    inner, outer = ["0.3 + 0.1i", "1.5 - 1e-20", "1.5"], ["1.5 + 1e-20", "2 + i", "1e6"]
    found = faberkit.potential("w + 0.5/w", inner + outer, sigma=sigma, digits=30)
    lam = {"3": 1, "0": -0.5, "inf": 0.5}[sigma]
    slope = mp.mpf(2 * lam - 1) / (2 * lam - 0.5)
    tiny = mp.mpf("1e-20")
    expected = [slope * x for x in (mp.mpf("0.3"), 1.5 - tiny, 1.5)]
    for z in (1.5 + tiny, mp.mpc(2, 1), mp.mpf(10**6)):
        w = (z + mp.sqrt(z * z - 2)) / 2
        expected.append((z + 1.5 * (slope - 1) / w).real)
    assert all(abs(u - v) < 1e-30 * s for u, v, s in zip(found.u, expected, found.scale, strict=True))
    assert (found.inside[:2], found.inside[3:]) == ((True, True), (False, False, False))


def test_global_precisions_are_neither_used_nor_changed(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 20)
    with mpmath.workdps(5):
        data = faberkit.gpts("w + 0.5/w", 1, order=1, digits=60)
        with pytest.raises(faberkit.InputError):
            faberkit.gpts("cos(t) + i*sin(t) + t/10^20", 1, digits=50)
        assert (mpmath.mp.dps, flint.ctx.prec) == (5, 20)
    with mpmath.workdps(80):
        assert abs(data.N2[0, 0] - 8 * mpmath.pi / 5) < 1e-60


@pytest.mark.parametrize("engine", ["flint", pytest.param("mpmath", marks=pytest.mark.slow)])
def test_threads_keep_their_own_digits(mp, engine):
    def job(digits):
        return faberkit.gpts("w + 0.2/w", 1, order=2, digits=digits, engine=engine)

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(job, [100, 20, 100, 20]))
    for digits, data in zip([100, 20] * 2, results, strict=True):
        assert abs(data.N2[0, 0] / ellipse_N2_11(mp, "0.2", 1) - 1) < mp.mpf(10) ** -digits


def test_the_mpmath_engine_runs_without_flint(mp):
    program = "import sys; sys.modules['flint'] = None; from faberkit.cli import main; sys.exit(main())"
    arguments = ["forward", "w + 0.5/w", "--lambda", "1", "--order", "1", "--digits", "15", "--engine", "mpmath"]
    run = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True, check=True)
    assert "5.0265482457436" in run.stdout


def test_a_float_never_passes_for_fifty_digits():
    with pytest.warns(faberkit.PrecisionWarning, match='write "1.1"'):
        assert faberkit.gpts("disk", 1.1, order=1, digits=50).lam == Fraction(11, 10)


def test_results_pickle_with_all_their_digits():
    data = faberkit.gpts("pebble", 1, order=2, digits=40)
    assert pickle.loads(pickle.dumps(data)) == data
    assert data.to_numpy()[1].shape == (2, 2)


def test_printed_digits_are_right(cli, mp):
    line = next(
        line
        for line in cli("forward", "w + 0.5/w", "--lambda", 1, "--order", 1).out.splitlines()
        if "N2[1,1] " in line[:12]
    )
    text = line.split()[1]
    assert abs(mp.mpf(text) - 8 * mp.pi / 5) < mp.mpf(10) ** -len(text.split(".")[1])


def test_a_failed_job_leaves_the_old_file(cli, tmp_path):
    path = tmp_path / "kept.json"
    path.write_text("old")
    assert cli("forward", "w + 0.6/w^2", "--lambda", 1, "--order", 2, "-o", path).status == 2
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("kept.json", "old")]
