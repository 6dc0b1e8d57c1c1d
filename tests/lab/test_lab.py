"""The laboratory's experiment, its settings and what it says."""

import shlex
import socket
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.lab import page
from faberkit.lab.experiment import Map, measured, obstacle
from faberkit.lab.pictures import pictures_of
from faberkit.lab.result import commands, python, result_of
from faberkit.lab.settings import PRESETS, Settings

BLOB = (0.3 - 0.1j, -0.2, 0.1 + 0.1j, -0.08j)


def setting(a, lam=1, order=4, noise=0, draw=0):
    return Settings(Map.of([*a, 0, 0, 0, 0][:5]), Fraction(str(lam)), order, Fraction(str(noise)), draw)


def coefficients(most):
    return st.builds(lambda x, y: complex(x, y) / 100, st.integers(-most, most), st.integers(-most, most))


def test_it_recovers_the_map_that_the_sliders_set():
    shown = result_of(setting(BLOB, -1.5, 12))
    assert shown.headline == "Recovered λ = -1.500000"
    assert np.abs(np.array(shown.found.a[:4], dtype=complex) - BLOB).max() < 1e-6


def test_the_noise_has_the_size_that_the_recovery_is_told():
    clean, noisy = (np.array(measured(Map.of(BLOB), Fraction(-3, 2), level).to_numpy()) for level in (0, 1e-3))
    sizes = np.sqrt(np.abs(clean[1].diagonal()))
    first = (noisy - clean)[0].diagonal() / sizes**2
    assert 0.5e-3 < np.concatenate([first.real, first.imag]).std() < 2e-3
    found = result_of(setting(BLOB, -1.5, 6, 1e-3)).found
    assert 1e-5 < abs(found.lam + 1.5) < 3 * found.lambda_error


def test_a_root_that_no_conductivity_has_is_never_shown():
    for draw in range(21):
        found = result_of(Settings.read(f"noise=0.03&order=8&draw={draw}")).found
        assert found.lam > 0.5 and not any(root.rejected and root.value == found.lam for root in found.roots)
        assert found.lambda_interval[0] < 1 < found.lambda_interval[1] or found.warnings


@pytest.mark.parametrize("noise", [0, 1e-3, 0.03])
def test_an_extreme_contrast_is_still_recovered(noise):
    for draw in range(4):
        found = result_of(setting([0, 0.2, 0.1j], 0.5, 4, noise, draw)).found
        assert 0 <= found.lam - 0.5 <= found.lambda_error <= 1e-8 + 7 * noise


def test_an_order_with_no_root_gives_way_to_one_that_has_one():
    shown = result_of(setting([0, 0, 0, 0.2], order=2))
    assert shown.found.order > 2 and any("Order 2 gives no answer" in line for line in shown.details)
    assert "give λ" not in " ".join(shown.details).lower()


@pytest.mark.parametrize(("a1", "words"), [(0.4, "settles at 1."), (0.6, "does not settle")])
def test_the_caption_says_what_the_iteration_does(a1, words):
    assert words in pictures_of(setting([0, a1], order=2))[-1].caption


@pytest.mark.parametrize("query", ["", "noise=0.003&draw=7&lambda=-0.75&re0=0.4", "re1=0&re2=0&im2=0&re3=0.2&order=2"])
def test_the_commands_and_the_python_repeat_the_example(query, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example, names = Settings.read(query), {}
    shown = result_of(example)
    forward, recover = (shlex.split(line)[1:] for line in commands(example, shown.order).splitlines())
    assert cli(*forward).status == 0
    again, error = cli(*recover, "--json").json, float(shown.found.lambda_error)
    assert again["order"] == shown.found.order and abs(float(again["lambda"]) - shown.found.lam) < error / 10
    assert float(again["lambda_error"]) == pytest.approx(error, 0.1)  # it is printed to two digits, rounded up
    exec(python(example, shown.order), names)
    assert names["found"].lam == shown.found.lam


@given(st.tuples(*[coefficients(30)] * 5), st.sampled_from([-100, -0.5, 0.501]), st.sampled_from([0, 1e-8, 0.1]))
def test_an_address_holds_every_setting(a, lam, noise):
    example = setting(a, lam, 7, noise, 3)
    assert Settings.read(example.query) == example


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("lambda=0.2", "no positive conductivity"),
        ("order=99", "between 2 and 12"),
        ("order=2.5", "whole number"),
        ("re1=0.12345", "at most 3 decimals"),
        ("re1=0,2", "such as 0.1"),
        ("noise=nan", "such as 0.1"),
        ("re1=1e999999999", "such as 0.1"),
        ("re1=", "such as 0.1"),
        ("<b>=1", "no setting called &#39;&lt;b&gt;"),
    ],
)
def test_a_bad_setting_is_named(query, words):
    assert words in page.result(query) and page.pictures(query) == ""


def test_each_preset_has_an_answer():
    assert all(result_of(example).found for _, example, _ in PRESETS)


@pytest.mark.parametrize(
    ("a", "words"),
    [
        ([0, 0, 0.6], "Ψ′ vanishes at |w| = 1.063"),
        ([0, 1.2], "Ψ′ vanishes at |w| = 1.095"),
        ([0, 0, 0.5], "cusp"),
        ([0, 0.9, 0, -0.3], "run into each other"),
        ([0, 0, 0.499], "only just"),
    ],
)
def test_a_map_that_cannot_be_solved_for_gets_an_explanation(a, words):
    shown = result_of(setting(a))
    assert shown.found is None and words in shown.details[1] and not pictures_of(setting(a))


@settings(max_examples=12)
@given(st.lists(coefficients(25), min_size=2, max_size=5))
def test_the_page_and_the_library_agree_on_which_maps_are_univalent(a):
    psi = Map.of(a)
    if (why := obstacle(psi)) and why.places:
        with pytest.raises(faberkit.InputError):
            faberkit.gpts(psi.formula, lam=1, order=1, digits=3)
    else:
        read = faberkit.ExteriorMap(psi.formula)
        assert read.curve.survey.direction > 0
        assert [complex(read.grunsky(1, k)) for k in range(1, len(a))] == pytest.approx(a[1:])


@pytest.mark.slow
@settings(max_examples=20)
@given(
    st.tuples(coefficients(100), coefficients(40), coefficients(15), coefficients(10), coefficients(5)),
    st.sampled_from(["0.5", "-0.5", "0.55", "-1", "10"]),
    st.integers(2, 12),
    st.sampled_from([0, 1e-5, 1e-2, 0.1]),
)
def test_no_setting_is_an_error(a, lam, order, noise):
    example = setting(a, lam, order, noise)
    assert result_of(example).headline in page.whole(example.query)


def test_a_port_that_cannot_be_had_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("lab", "--no-browser", "--port", taken.getsockname()[1])
    assert run.status == 2 and "cannot be used" in run.err
    assert cli("lab", "--port", 70000).status == 2
