"""The laboratory: its experiment, its view, and the page itself in Chromium."""

import re
import signal
import socket
import subprocess
import sys
from fractions import Fraction
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.lab import server
from faberkit.lab.experiment import Map, measured, obstacle
from faberkit.lab.panels import recovered, view

BLOB = Map.of([0.3 - 0.1j, -0.2, 0.1 + 0.1j, -0.08j])
PATIENCE = 180_000  # milliseconds


def coefficients(most):
    return st.builds(lambda x, y: complex(x, y) / 100, st.integers(-most, most), st.integers(-most, most))


def test_the_view_recovers_the_map_that_the_sliders_set():
    shown = view(BLOB, Fraction(-3, 2), 12, 0)
    assert shown.headline == "Recovered λ = -1.500000" and len(shown.panels) == 5
    assert np.abs(np.array(shown.found.a[:4], dtype=complex) - BLOB.a).max() < 1e-6
    assert all(panel.png.startswith(b"\x89PNG") for panel in shown.panels)


def test_the_noise_has_the_size_that_the_recovery_is_told():
    clean, noisy = (np.array(measured(BLOB, Fraction(-3, 2), level).to_numpy()) for level in (0, 1e-3))
    sizes = np.sqrt(np.abs(clean[1].diagonal()))
    first = (noisy - clean)[0].diagonal() / sizes**2
    assert 0.5e-3 < np.concatenate([first.real, first.imag]).std() < 2e-3
    found = view(BLOB, Fraction(-3, 2), 6, 1e-3).found
    assert 1e-5 < abs(found.lam + 1.5) < 3 * found.lambda_error


def test_a_root_that_no_conductivity_has_is_never_shown():
    opening = Map.of([0, 0.2, 0.1 + 0.1j, -0.08j])
    for seed in range(21):
        found, _ = recovered(measured(opening, Fraction(1), 0.03, seed), 8, 0.03)
        assert found.lam > 0.5 and not any(root.rejected and root.value == found.lam for root in found.roots)
        assert found.lambda_interval[0] < 1 < found.lambda_interval[1] or found.warnings


@pytest.mark.parametrize("noise", [0, 1e-3, 0.03])
def test_an_extreme_contrast_is_still_recovered(noise):
    for seed in range(4):
        found, _ = recovered(measured(Map.of([0, 0.2, 0.1j]), Fraction(1, 2), noise, seed), 4, noise)
        assert 0 <= found.lam - 0.5 <= found.lambda_error <= 1e-8 + 7 * noise


def test_an_order_with_no_root_gives_way_to_one_that_has_one():
    shown = view(Map.of([0, 0, 0, 0.2]), Fraction(1), 2, 0)
    assert shown.found.order > 2 and any("Order 2 gives no answer" in line for line in shown.details)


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
    shown = view(Map.of(a), Fraction(1), 4, 0)
    assert shown.found is None and words in shown.details[1] and len(shown.panels) == 1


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
    shown = view(Map.of(a), Fraction(lam), order, noise)
    assert shown.headline in shown.html and shown.panels


def test_without_the_extra_the_command_says_what_to_install(cli, monkeypatch):
    monkeypatch.setattr(server, "find_spec", lambda name: None)
    run = cli("lab")
    assert run.status == 2 and 'pip install ".[lab]"' in run.err


def test_a_port_that_cannot_be_had_is_refused(cli):
    pytest.importorskip("marimo")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("lab", "--no-browser", "--port", taken.getsockname()[1])
    assert run.status == 2 and "cannot be used" in run.err
    assert cli("lab", "--port", 70000).status == 2


@pytest.fixture
def address():
    pytest.importorskip("marimo")
    command = [sys.executable, "-m", "faberkit", "lab", "--no-browser"]
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would pass on "ignore"
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        signal.signal(signal.SIGINT, before)
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1] == "" and process.returncode == 0
        finally:
            process.kill()


@pytest.mark.slow
def test_moving_a_slider_changes_the_recovered_lambda(browser, address):
    from playwright.sync_api import expect

    def move(name, key):
        page.get_by_role("group", name=name, exact=True).get_by_role("slider").press(key)

    page = browser.page
    page.set_default_timeout(PATIENCE)
    result = browser.open(address).locator("#result")
    expect(result).to_contain_text("Recovered λ = 0.999149", timeout=PATIENCE)
    expect(page.locator("figure img")).to_have_count(5)
    move("order", "End")
    expect(result).to_contain_text("Recovered λ = 1.000000", timeout=PATIENCE)
    move("λ", "ArrowRight")
    expect(result).to_contain_text("Recovered λ = 1.250000", timeout=PATIENCE)
    move("Re a₂", "End")
    expect(result).to_contain_text("Ψ is not univalent", timeout=PATIENCE)
    assert browser.outside == [] and browser.errors == []
    with pytest.raises(HTTPError, match="400"):  # it answers only to this computer's own names
        build_opener(ProxyHandler({})).open(Request(address, headers={"Host": "elsewhere.invalid"}))
