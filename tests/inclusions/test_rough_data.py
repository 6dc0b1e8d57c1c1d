"""A user's tensors are judged within their noise: right ones pass, wrong ones fail, and exit 0 means a check."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.claims import Holds, sampled
from faberkit.claims.summary import summarize
from faberkit.shapes.reading import read_shape

SHAPE, LAM = "w + 0.2 + 0.25i/w + 0.08/w^3", "-1.1"
CLAIMS = ("gpt-symmetry", "gpt-definiteness", "gpt-contrast-bound", "gpt-factorization", "modified-closed-form")


@cache
def clean(shape=SHAPE, lam=LAM):
    return faberkit.gpts(shape, lam, 6, 15).to_numpy()


def noisy(level, seed=0, relative=True, pair=None):
    pair, rng = pair or clean(), np.random.default_rng(seed)
    roots = np.sqrt(abs(pair[1].diagonal()))
    return tuple(N + level * rng.normal(size=N.shape) * (N if relative else np.outer(roots, roots)) for N in pair)


def run(cli, tmp_path, pair, *arguments):
    np.savez(tmp_path / "data.npz", N1=pair[0], N2=pair[1])
    return cli("verify", *CLAIMS, *arguments, "--jobs", 1, "--gpts", tmp_path / "data.npz")


@settings(max_examples=6)
@given(st.sampled_from([3e-4, 1e-3, 3e-3]), st.integers(0, 99), st.booleans())
def test_right_tensors_pass_as_sampled(level, seed, relative):
    report = faberkit.verify(*CLAIMS[:4], gpts=noisy(level, seed, relative), shape=SHAPE, lam=LAM)
    assert set(report.counts) == {"sampled"} and "within their errors" in report["gpt-factorization"].reasons[0]


@pytest.mark.parametrize(
    "spoil",
    [lambda A, B: (-A, B), lambda A, B: (0 * A, B), lambda A, B: (A.conj(), B), lambda A, B: (A, 1.1 * B)],
    ids=["negated", "zeroed", "conjugated", "scaled"],
)
def test_wrong_tensors_fail(cli, tmp_path, spoil):
    found = run(cli, tmp_path, spoil(*noisy(1e-3)), "--shape", SHAPE, "--lambda", LAM)
    assert found.status == 1 and "The tensors fail" in found.out


def test_with_no_shape_it_says_what_was_tested(cli, tmp_path):
    found = run(cli, tmp_path, noisy(1e-3))
    assert found.status == 0 and "All that was tested is what any GPTs must satisfy" in " ".join(found.out.split())


@pytest.mark.parametrize(
    ("spoil", "options", "id"),
    [
        (lambda A, B: (12 * A, B), {}, "gpt-definiteness"),
        (lambda A, B: (A, B - 2 * np.diag(B.diagonal() * (np.arange(6) == 2))), {}, "gpt-definiteness"),
        (lambda A, B: (A, -B), {"lam": LAM}, "gpt-contrast-bound"),
        (lambda A, B: (5 * A, B), {"lam": LAM}, "gpt-contrast-bound"),
        (lambda A, B: (A + np.triu(A, 1), B), {"noise": "0.001"}, "gpt-symmetry"),
    ],
)
def test_what_no_inclusion_gives_fails_with_no_shape(spoil, options, id):
    assert faberkit.verify(id, gpts=spoil(*noisy(1e-3)), **options)[id].status == "failed"


def test_noise_that_keeps_the_symmetry_must_be_stated():
    A, B = noisy(1e-3)
    pair, known = ((A + A.T) / 2, (B + B.conj().T) / 2), {"shape": SHAPE, "lam": LAM}
    assert not faberkit.verify("gpt-factorization", gpts=pair, **known).passed
    report = faberkit.verify("gpt-factorization", gpts=pair, noise="0.001", **known)
    assert report.passed and "--noise 0.001" in report.command


def test_a_run_that_checks_nothing_does_not_pass(cli, tmp_path):
    np.savez(tmp_path / "data.npz", N1=clean()[0], N2=clean()[1])
    found = cli("verify", "theorem-4.2", "--jobs", 1, "--json", "--gpts", tmp_path / "data.npz")
    assert found.status == 1 and not found.json["passed"] and found.json["verdict"].startswith("Nothing was checked")


@pytest.mark.parametrize("arguments", [["--noise", "0.01"], ["--noise", "-1", "--gpts", "absent.npz"]])
def test_a_level_of_noise_needs_tensors(cli, arguments):
    assert cli("verify", *arguments).status == 2


@pytest.mark.benchmark
def test_right_tensors_seldom_fail():
    cases = [("generic-map", "1.3"), ("pebble", "-2"), ("w + 0.1/w^2", "-2"), ("w + 2 + 0.6i/w", "1/2"), ("disk", "5")]
    wrong = runs = 0
    for seed in range(1000, 1120):
        shape, lam = cases[seed % 5]
        pair = noisy(10 ** -(2 + seed % 4), seed, relative=seed % 3 == 0 and shape != "disk", pair=clean(shape, lam))
        runs += 1
        wrong += not faberkit.verify(*CLAIMS, gpts=pair, shape=shape, lam=lam).passed
    print(f"\n{wrong} of {runs} runs on right tensors with noise did not pass")
    assert wrong <= runs // 50


def test_a_claim_that_holds_for_any_shape_does_not_vouch_for_the_shape():
    report = faberkit.verify("lambda-constraint", gpts=noisy(1e-3), shape="w - 0.3/w", lam=LAM)
    assert report.passed and "does not show that they are the shape's" in summarize(report).headline
    report = faberkit.verify("gpt-factorization", gpts=noisy(1e-3), shape=SHAPE, lam=LAM)
    assert summarize(report).headline.startswith("The tensors agree with the shape as far as")


def test_a_crash_is_not_blamed_on_the_tensors():
    @sampled
    def crashes(x):
        yield Holds(x.N2.no_such_thing)

    assert summarize(faberkit.verify(crashes, gpts=clean())).headline == "Not passed: 1 check failed."


def test_right_tensors_of_several_inclusions_do_not_fail():
    data = faberkit.gpts([("w - 2, gamma 0.5", 3), ("w + 2, gamma 0.7", "1/3")], order=3, digits=10)
    report = faberkit.verify(*CLAIMS[:2], gpts=data)
    assert set(report.counts) == {"skipped"} and "several inclusions" in report.notes[-1]


@pytest.mark.parametrize("spelling", ["{}, tolerance 0.2", "fit {}, tolerance 1/3", "polygon {}", "{}"])
def test_the_note_of_a_shape_says_how_its_points_were_read(tmp_path, spelling):
    t = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    np.savetxt(tmp_path / "points.csv", np.c_[1.2 * np.cos(t), np.sin(t) + 0.1 * np.cos(2 * t)], delimiter=",")
    text = spelling.format(tmp_path / "points.csv")
    assert read_shape(text).text == text
