"""`verify --hunt`, as a user meets it."""

import runpy
import shlex
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import faberkit
from faberkit import limits
from faberkit.claims import AtMost, Case, Equal, Holds, Hypothesis, Less, registry, sampled
from faberkit.report import page
from faberkit.theory import read_curve

HERE = Path(__file__).parent
ONE = [Case("generic-map", "1.3")]
FILE = '''
from faberkit.claims import AtMost, sampled

@sampled
def rising_diagonal(x):
    """The scaled diagonal of F2 rises."""
    yield AtMost(abs(x.F2[0, 0]) / x.gamma**2, abs(x.F2[1, 1]) / (2 * x.gamma**4))
'''


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my work").mkdir()
    (tmp_path / "my work" / "mine.py").write_text(FILE)
    return str(Path("my work") / "mine.py")


def hunted(check, trials=40, options=(), digits=15, **arguments):
    claim = sampled(**{"cases": ONE} | dict(options))(check)
    return faberkit.verify(claim, hunt=trials, digits=digits, **arguments).claims[0]


def disk_bound(x):
    return 2 * x.pi * x.gamma**2 / abs(x.lam)


def test_the_printed_command_repeats_the_failure(cli, file):
    run = cli("verify", "--hunt", file, "--jobs", 1, "--json")
    (claim,) = run.json["claims"]
    assert (run.status, claim["status"]) == (1, "failed")
    assert set(claim["counterexample"]) == {"shape", "lambda"}
    assert len(claim["counterexample"]["shape"]) <= len("w + 0.2/w^3") and claim["counterexample"]["lambda"] == "1"
    confirmed = claim["hunt"]["confirmed"]
    assert confirmed["balls"] and confirmed["working_digits"] > 50 and "Theorem 4.2" in confirmed["text"]
    again = cli(*shlex.split(claim["hunt"]["command"])[1:], "--jobs", 1, "--json")
    assert (again.status, again.json["claims"][0]["status"]) == (1, "failed")
    assert "hunt" not in again.json["claims"][0]


def test_the_terminal_and_the_page_show_the_counterexample(cli, file):
    run = cli("verify", file, "--hunt", 50, "--seed", 3, "--digits", 15, "--jobs", 1, "--report", "run.html")
    for text in (run.out, Path("run.html").read_text("utf-8")):
        assert all(words in text for words in ("Counterexample", "with seed 3", "in balls", "--lambda"))


def test_equality_is_no_counterexample():
    def weak(x):
        yield AtMost(abs(x.N2[0, 0]), disk_bound(x))

    def strict(x):
        yield Less(abs(x.N2[0, 0]), disk_bound(x))

    def bare(x):
        yield Holds(abs(x.N2[0, 0]) <= disk_bound(x).real)

    def hidden(x):
        yield Holds(np.less_equal(abs(x.N2[0, 0]), disk_bound(x).real))

    for check in (weak, strict, bare, hidden):
        claim = sampled(cases=ONE)(check)
        hunt = faberkit.verify(claim, shape="disk", hunt=12, digits=15).claims[0].hunt
        assert hunt.counterexample is None and hunt.trials == 12
        assert hunt.equalities == 12 or check is hidden


def test_a_true_claim_reports_its_trials_and_its_tightest_case():
    def area_theorem(x):
        yield Less(abs(x.a[1]), x.gamma**2)

    report = faberkit.verify(sampled(cases=ONE)(area_theorem), hunt=150, digits=15)
    (outcome,), document = report.claims, report.document()["claims"][0]
    assert outcome.status == "sampled" and document["hunt"]["trials"] == 150 and "counterexample" not in document
    found = faberkit.conformal_map(outcome.hunt.tightest.shape, 1, digits=8)
    assert 0.8 < abs(found.a[1]) / found.gamma**2 < 1
    assert "Tightest case" in page(report) and "--hunt 150 --seed 0" in report.command


@pytest.mark.parametrize("relation", ["Less", "AtMost", "Equal", "Holds"])
def test_a_descent_reaches_a_failure_that_no_draw_would_hit(relation):
    """It fails only where a₁/γ² is within 0.01 of 0.37 + 0.21i."""

    def narrow(x):
        distance = abs(x.a[1] / x.gamma**2 - x.ar(0.37 + 0.21j)).real
        if relation == "Holds":
            yield Holds(distance > 0.01)
        elif relation == "Equal":
            yield Equal(1e-6 / distance, 0, scale=1, error=1e-5)  # a failure must be ten times the error
        else:
            yield {"Less": Less, "AtMost": AtMost}[relation](0.01, distance)

    found = hunted(narrow, True, lam=1).hunt.counterexample
    psi = faberkit.conformal_map(found.shape, 1, digits=8)
    assert abs(psi.a[1] / psi.gamma**2 - (0.37 + 0.21j)) <= 0.01 and found.lam == "1"


def test_hypotheses_are_respected():
    def positive(x):
        yield Less(0, x.N2[0, 0].real)

    assert Fraction(hunted(positive).hunt.counterexample.lam) < 0
    outcome = hunted(positive, 20, {"hypotheses": [Hypothesis("λ > 0", lambda x: x.contrast > 0)]})
    assert outcome.passed and outcome.hunt.counts["excluded"] > 0 < outcome.hunt.counts["judged"]


def test_a_claim_whose_hypotheses_exclude_its_cases_is_still_hunted():
    def round_enough(x):
        x.require(2 * x.contrast == -1, "it assumes an insulator")
        yield Less(abs(x.a[1]), x.gamma**2)

    assert hunted(round_enough, 100).status == "sampled"


@pytest.mark.parametrize(
    ("error", "state"), [(KeyError, "crashed"), (SystemExit, "crashed"), (faberkit.NoAnswer, "unresolved")]
)
def test_a_crash_is_never_a_counterexample(error, state):
    def fragile(x):
        if x.contrast < 0:
            raise error("too wild")
        yield Less(abs(x.a[1]), x.gamma**2)

    outcome = hunted(fragile, 20)
    assert outcome.passed and outcome.hunt.counts[state] > 0
    assert ("too wild" in outcome.hunt.error) == (state == "crashed")


def test_a_failure_in_float64_alone_is_not_confirmed():
    def cancelling(x):
        rounded = x.ar.digits < 20 and x.contrast < 0  # stands for a loss of digits that no rerun shows
        yield Less(2 if rounded else 0.5, 1)

    outcome = hunted(cancelling, 10, shape="disk")
    assert outcome.passed and outcome.hunt.counterexample is None and outcome.hunt.unconfirmed


def test_a_given_shape_stays():
    def small(x):
        yield Less(abs(x.N2[0, 0]), 12)

    found = hunted(small, shape="w + 0.1/w", options={"cases": [Case("disk", "2")]}).hunt.counterexample
    assert found.shape == "w + 0.1/w" and abs(Fraction(found.lam)) < Fraction("0.53")


def test_a_polygon_is_confirmed_in_float64_and_says_so():
    def no_corners(x):
        yield Less(len(x.curve.corners) * x.gamma, x.gamma / 2)

    hunt = hunted(no_corners, 200, digits=limits.USUAL_DIGITS).hunt  # digits that are asked for would be pursued
    assert hunt.counterexample.shape.startswith("polygon") and (hunt.working_digits, hunt.in_balls) == (None, False)
    assert "float64 only" in hunt.confirmation and "Not in balls" in hunt.confirmation


def test_a_check_that_takes_floats_is_not_said_to_be_in_balls():
    def through_floats(x):
        yield Less(complex(x.a[1]).real * x.gamma, x.gamma**3 / 2)

    hunt = hunted(through_floats, 200).hunt
    assert hunt.counterexample and hunt.working_digits and not hunt.in_balls


def test_the_result_depends_on_the_seed_and_not_on_the_workers():
    claim = next(c for c in registry.from_file(HERE / "conjectures.py") if c.id == "true-area-theorem")

    def run(**arguments):
        return faberkit.verify(claim, hunt=90, digits=15, **arguments).claims[0].hunt

    alone = run(seed=5)
    with ThreadPoolExecutor(3) as threads:
        assert run(seed=5, executor=threads) == alone != run(seed=6)


@pytest.mark.slow
def test_processes_find_the_same(file):
    assert faberkit.verify(file, hunt=True, jobs=2).document() == faberkit.verify(file, hunt=True).document()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["contrast-range"], "it takes no shape"),
        (["erratum-own-polynomials"], "it is about its own cases"),
        (["gpt-symmetry", "--shape", "disk", "--lambda", "1"], "nothing is left to vary"),
    ],
)
def test_a_claim_says_why_it_is_not_hunted(cli, arguments, reason):
    run = cli("verify", *arguments, "--hunt", "--digits", 15, "--jobs", 1)
    assert run.status == 0 and "not hunted" in run.out and reason in run.out


@pytest.mark.parametrize(
    "arguments", [["--hunt", 0], ["--hunt", -3], ["--hunt", "2.5"], ["--hunt", "1e9"], ["--hunt", "--seed", -1]]
)
def test_bad_requests_are_refused(cli, arguments):
    run = cli("verify", "gpt-symmetry", *arguments)
    assert run.status == 2 and ("trials" in run.err or "seed" in run.err)


def test_given_tensors_cannot_be_hunted():
    with pytest.raises(faberkit.InputError, match="--gpts or --hunt"):
        faberkit.verify("gpt-symmetry", gpts=faberkit.gpts("disk", lam=1, order=2, digits=10), hunt=True)


@pytest.mark.parametrize("id", ["false-half-the-disk", "false-first-entry-dominates", "false-ellipse-law"])
def test_a_sample_of_the_false_conjectures(id):
    claim = next(claim for claim in registry.from_file(HERE / "conjectures.py") if claim.id == id)
    *own, added = (outcome := faberkit.verify(claim, hunt=True, digits=15).claims[0]).trials
    assert {trial.verdict for trial in own} == {"held"} and added.verdict == "failed" and outcome.hunt.counterexample


@pytest.mark.parametrize("id", ["true-diagonal-below-the-disk", "true-hashin-shtrikman"])
def test_a_sample_of_the_true_conjectures(id):
    claim = next(claim for claim in registry.from_file(HERE / "conjectures.py") if claim.id == id)
    assert faberkit.verify(claim, hunt=30, digits=15).passed


@pytest.mark.slow
def test_it_rediscovers_the_failure_of_lemma_5_4(mp):
    """The counterexample is then checked without the claim: by the public solver, on a disk that surely fits."""
    largest_disk = runpy.run_path(str(HERE / "printed_lemma.py"))["largest_disk"]
    (outcome,) = faberkit.verify(HERE / "printed_lemma.py", hunt=True).claims
    assert [trial.verdict for trial in outcome.trials] == ["held"] * 3 + ["failed"]
    shape, lam = outcome.hunt.counterexample.shape, outcome.hunt.counterexample.lam
    z = read_curve(shape).points(2**14)[0]
    offsets = z - largest_disk(z, complex(faberkit.conformal_map(shape, 1).a[0]))[0]
    assert round(np.angle(np.roll(offsets, -1) / offsets).sum() / (2 * np.pi)) == 1
    disk = f"w, gamma {0.9995 * np.abs(offsets).min():.6g}"

    def forms(text):
        data = faberkit.fpts(text, lam=lam, order=4, digits=15)
        F1, F2 = (np.array(F.tolist(), dtype=complex) for F in (data.F1, data.F2))
        unit = np.eye(4)
        vectors = [
            s * (unit[m] + t * unit[n]) for m in range(4) for n in range(m) for s in (1, 1j) for t in (1, -1, 1j, -1j)
        ]
        return np.sign(float(lam)) * np.array([(c @ F1 @ c + c.conj() @ F2 @ c).real for c in vectors])

    assert (forms(disk) > 1.0001 * forms(shape)).any()
