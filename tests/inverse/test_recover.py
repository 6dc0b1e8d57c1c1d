"""Theorem 4.4 and the scheme of Section 6.1, from the outside."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import studies
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit import InputError, NoAnswer, recover
from faberkit.inverse.direct.equation import FAILS_LEMMA

gpts = cache(faberkit.gpts)

# λ of the finite section, to eight digits, from an independent multiprecision solver.
SECTIONS = {
    ("kite", "1"): {2: 1.0751216, 3: 1.0246307, 5: 1.0036043, 10: 1.0001113},
    ("starfish", "-4.5"): {2: -5.0240172, 5: -4.7351925, 10: -4.6327482, 25: -4.5458400},
}


@pytest.fixture
def kite(tmp_path):
    faberkit.write_gpts(gpts("kite", "1", 10, 14), tmp_path / "kite.json")
    return tmp_path / "kite.json"


@pytest.mark.parametrize(("shape", "lam"), SECTIONS)
def test_the_papers_examples(shape, lam):
    values = SECTIONS[shape, lam]
    for order, value in values.items():
        found = recover(gpts(shape, lam, max(values), 14), order)
        assert float(found.lam) == pytest.approx(value, abs=5e-8)
        assert abs(value - float(lam)) < found.lambda_error < 5 * abs(value - float(lam)) or found.warnings
        assert bool(found.warnings) == (order == 2)


def test_a_false_root_is_rejected_by_the_lemma():
    roots = recover(gpts("starfish", "-4.5", 25, 14)).roots
    assert [root.value for root in roots if not root.rejected] == pytest.approx([-4.54584])
    assert [root.value for root in roots if root.rejected == FAILS_LEMMA] == pytest.approx([-9.115113])


@pytest.mark.parametrize(("aspect", "digits"), [(4, 20), pytest.param(20, 33, marks=pytest.mark.slow)])
def test_a_long_ellipse_defeats_the_iteration_but_not_the_search(aspect, digits, mp):
    data = gpts(f"{aspect}*cos(t), sin(t)", "1", 3, digits)
    found = recover(data)
    assert abs(found.lam - 1) < found.lambda_error < 10.0 ** (3 - digits)
    assert abs(found.a[1] - mp.mpf(aspect**2 - 1) / 4) < found.error.a[1] < 10.0 ** (5 - digits)
    with pytest.raises(NoAnswer, match="does not converge"):
        recover(data, method="iteration")


def test_the_iteration_keeps_its_history_and_admits_where_it_stopped(mp):
    data = gpts("w + 0.2/w", "2", 4, 30)
    found, N2 = recover(data, method="iteration"), data.N2
    assert abs(found.history[0] - mp.pi * N2[1, 1] / N2[0, 0] ** 2) < 1e-28
    assert found.lam == found.history[-1] and abs(found.lam / found.history[-2] - 1) < 1e-10
    assert 1e-14 < abs(found.lam - 2) <= found.lambda_error * 1.001 < 1e-9


def test_no_root_asks_for_a_higher_order(cli, tmp_path):
    faberkit.write_gpts(gpts("w + 0.2/w^3", "1", 3, 16), tmp_path / "x.json")
    run = cli("recover", tmp_path / "x.json", "--order", 2)
    assert run.status == 1 and "no root" in run.err and "higher order" in run.err and not run.out
    assert float(cli("recover", tmp_path / "x.json", "--json").json["lambda"]) == pytest.approx(0.99935, abs=1e-6)


@pytest.mark.parametrize("radius", ["0.001", "1000", "1e-300"])
def test_a_disk_of_any_size(radius, mp):
    found = recover(gpts("w", "2", 12, 20, gamma=radius))
    assert found.order == 12 and not found.warnings
    assert max(abs(found.lam - 2), abs(found.gamma / mp.mpf(radius) - 1), found.misfit) < 1e-19


@pytest.mark.parametrize("lam", ["1/2", "-1/2", "0.5000001", "1e12", "-1e100"])
def test_contrasts_at_both_ends(lam):
    found = recover(gpts("w + 1i + 0.4i/w", lam, 4, 25))
    assert studies.true_error(found, Fraction(lam)) <= found.lambda_error < 1e-23 * abs(found.lam)
    assert (found.sigma == mpmath.inf) == (lam == "1/2") and (found.sigma == 0) == (lam == "-1/2")


def test_an_offset_is_paid_for_in_digits(mp):
    data = gpts("w + 50 + 0.2/w", "2", 6, 20)
    guarded, rounded = recover(data), recover(studies.in_float64(data))
    assert guarded.order == 6 and abs(guarded.a[0] - 50) < 1e-19 and "cost 17 digits" in guarded.notes[-1]
    assert rounded.order < 6 and "50 radii" in rounded.notes[-1]
    assert 1e-14 < abs(rounded.lam - 2) < rounded.lambda_error < 1e-7


@pytest.mark.slow
def test_sixteen_digits_of_the_cap_bear_order_thirty():
    found = recover(faberkit.gpts("cap", "-1.5", 30, 16).to_numpy())
    assert found.order == 30 and float(found.lam) == pytest.approx(-1.50300, abs=5e-6)
    assert abs(found.lam + 1.5) < found.lambda_error


def test_a_known_contrast_skips_the_search(mp):
    data = gpts("w + 0.2/w^3", "1", 3, 16)
    found = recover(data, 2, sigma=3)
    assert found.lam == 1 and found.lambda_error == 0 and not found.roots
    assert abs(found.gamma - 1) < found.error.gamma
    assert "λ given" in recover(gpts("w + 0.2/w", "2", 4, 30), lam="2.1").warnings[0]
    with pytest.raises(NoAnswer, match="other sign"):
        recover(data, lam=-1)


@pytest.mark.parametrize("lam", ["1/2", "-1/2"])
def test_at_an_extreme_contrast_nothing_is_truncated(lam, mp):
    found, psi = recover(gpts("kite", lam, 4, 20), lam=lam), faberkit.conformal_map("kite", 4, digits=20)
    assert max(abs(x - y) for x, y in zip((found.gamma, *found.a), (psi.gamma, *psi.a), strict=True)) < 1e-18


@settings(max_examples=8)
@given(st.integers(-9, 9), st.integers(-9, 9), st.integers(-4, 4))
def test_the_answer_moves_with_the_shape(x, y, power):
    size = f"1e{power}"
    moved = f"w + ({x} + {y}i)*{size} + 0.3*{size}^2/w + 0.1i*{size}^3/w^2"
    found = recover(faberkit.gpts(moved, "-2", 4, 16, gamma=size))
    plain = recover(gpts("w + 0.3/w + 0.1i/w^2", "-2", 4, 16))
    assert float(found.lam) == pytest.approx(float(plain.lam), rel=1e-14)
    assert found.boundary() / 10.0**power == pytest.approx(plain.boundary() + complex(x, y), abs=1e-12)


def test_no_global_precision_matters_and_threads_are_safe():
    jobs = [gpts("w + 0.5/w", "1", 3, digits) for digits in (100, 20)] * 2
    with mpmath.workdps(5), ThreadPoolExecutor(4) as pool:
        results = list(pool.map(recover, jobs))
        assert mpmath.mp.dps == 5
    for data, found in zip(jobs, results, strict=True):
        assert studies.true_error(found, data.lam) < 10.0 ** (1 - data.digits)
        assert pickle.loads(pickle.dumps(found)) == found == recover(data)


def test_the_two_engines_agree(mp):
    data = gpts("generic-map", "1.3", 4, 30)
    fast, plain = recover(data), recover(data, engine="mpmath")
    assert max(abs(x - y) for x, y in zip((fast.lam, *fast.a), (plain.lam, *plain.a), strict=True)) < 1e-40


@pytest.mark.slow
def test_the_mpmath_engine_loads_no_flint(kite):
    code = "import sys; from faberkit.cli import main; main(sys.argv[1:]); sys.exit('flint' in sys.modules)"
    options = ["recover", kite, "--order", "4", "--engine", "mpmath", "--method", "refine"]
    assert subprocess.run([sys.executable, "-c", code, *options], capture_output=True).returncode == 0


def test_the_document(cli, kite):
    found = cli("recover", kite, "--json").json
    assert {"lambda", "sigma", "gamma", "a", "order", "method", "lambda_error", "warnings"} <= set(found)
    assert (found["order"], found["method"], found["warnings"], len(found["a"])) == (10, "formula", [], 11)
    assert found["lambda"].startswith("1.0001113") and found["sigma"].startswith("2.999")
    assert "lambda_interval" not in found
    low, high = map(float, cli("recover", kite, "--json", "--noise", "0.1%").json["lambda_interval"])
    assert 0.98 < low < 1 < high < 1.02


def test_the_notes_of_a_file_are_never_used():
    data = gpts("kite", "1", 10, 14)
    assert recover(replace(data, lam=Fraction(7), shape="disk"), 4) == recover(data, 4)


def test_the_text_and_the_picture(cli, kite, tmp_path):
    run = cli("recover", kite, "--method", "iteration", "--plot", tmp_path / "kite.svg")
    assert run.status == 0 and all(word in run.out for word in ("step 3", "1.0001113", "from truncation", "misfit"))
    assert "<svg" in (tmp_path / "kite.svg").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--order", 11], "only to order 10"),
        (["--order", 1], "order 2 or more"),
        (["--order", "1e9"], "from 1 to 200"),
        (["--noise", "5"], "below 1"),
        (["--noise", "much"], "relative deviation"),
        (["--plot", "kite.doc"], ".png"),
        (["--method", "iteration", "--lambda", 1], "search for λ"),
    ],
)
def test_bad_options_are_refused(cli, kite, options, cause):
    run = cli("recover", kite, *options)
    assert run.status == 2 and cause in run.err and not run.out


def test_a_plasmonic_lambda_that_the_data_do_not_have_is_doubted(cli, kite):
    assert "the λ given" in cli("recover", kite, "--lambda", "0.3").err


def test_what_is_not_gpts_is_refused():
    N1, N2 = gpts("kite", "1", 10, 14).to_numpy()
    for data in ("kite.json", (N1, N2[:3]), (N1 * np.nan, N2), (N1, N2 * 0)):
        with pytest.raises(InputError):
            recover(data)
    with pytest.raises(NoAnswer, match="not definite"):
        recover((N2, N1))


def test_other_programs_files(cli, shared):
    def recovered(*names):
        return cli("recover", *(name if name[0] == "-" else shared / "peers/sies" / name for name in names)).json

    for names in (["ellipse.mat"], ["ellipse_M.csv"], ["ellipse_N1.csv", "ellipse_N2.csv"]):
        found = recovered(*names, "--json")
        assert [*map(float, (found["lambda"], *found["a"][0]))] == pytest.approx([0.75, 0.3, -0.2], abs=1e-12)
    clean = recovered("msr_kite_MSR.csv", "--sources", "msr_kite_src.csv", "--json")
    assert abs(float(clean["lambda"]) - 1) < float(clean["lambda_error"]) < 1e-3
    low, high = map(float, recovered("msr_kite.mat:MSR_noisy", "--noise=0.01", "--json")["lambda_interval"])
    assert 0.75 < low < 1 < high < 1.1
