"""The machinery of claims: what passes, what must not, and the command."""

import dataclasses
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from measures import reference_file

import faberkit
from faberkit.claims import (
    AtMost,
    Case,
    Equal,
    Holds,
    Identical,
    Less,
    Refuted,
    erratum,
    proved,
    registry,
    sampled,
    verified,
)
from faberkit.judging.rates import measured_rate

ELLIPSE = [Case("w + 0.5/w", 1)]
HEPTAGON = sum((-1) ** (k + 1) * sympy.cos(k * sympy.pi / 7) for k in (1, 2, 3))
ERRATUM = {"printed": "p", "corrected": "c", "effect": "e"}


def outcome_of(decorator, *relations, digits=20):
    def check(x):
        for relation in relations:
            yield relation(x)

    return faberkit.verify(decorator(check), digits=digits).claims[0]


@pytest.mark.parametrize(
    ("decorator", "relation", "status"),
    [
        (verified(cases=ELLIPSE), lambda x: Equal(x.N2[0, 0], 8 * x.pi / 5), "verified"),
        (verified(cases=ELLIPSE), lambda x: Equal(x.N2[0, 0], 8 * x.pi / 5 + x.ar(10) ** -18), "failed"),
        (verified(cases=ELLIPSE), lambda x: Equal(x.N2[0, 0], x.ar(float("nan"))), "undecided"),
        (verified(cases=ELLIPSE), lambda x: Equal(x.N2[0, 0], 5, error=0.1), "undecided"),
        (verified(cases=ELLIPSE), lambda x: Equal([1, 2], [1, 2, 3]), "failed"),
        (verified(cases=ELLIPSE), lambda x: Equal([], []), "failed"),
        (verified(cases=ELLIPSE), lambda x: True, "failed"),
        (verified(cases=ELLIPSE), lambda x: x.require(False, "why"), "skipped"),
        (sampled(cases=ELLIPSE), lambda x: Less(x.N1[0, 0], x.N2[0, 0]), "sampled"),
        (sampled(cases=ELLIPSE), lambda x: Less([0, 6], x.N2[0, 0]), "failed"),
        (sampled(cases=ELLIPSE), lambda x: Less(x.N2[0, 0], 8 * x.pi / 5), "undecided"),
        (sampled(cases=ELLIPSE), lambda x: AtMost(x.N2[0, 0], 8 * x.pi / 5), "sampled"),
        (sampled(cases=()), lambda x: AtMost(x.ar(float("nan")), 1), "undecided"),
        (verified(cases=()), lambda x: Equal(x.inclusion("w + 0.5/w", 1).N2[0, 0], 8 * x.pi / 5), "verified"),
        (verified(cases=()), lambda x: Equal(x.inclusion("w + 0.5/w", 2).N2[0, 0], 8 * x.pi / 5), "failed"),
        (sampled(cases=()), lambda x: Holds([True, False]), "failed"),
        (sampled(cases=()), lambda x: Holds([]), "failed"),
        (sampled(cases=()), lambda x: Refuted(Equal(1, 1)), "failed"),
        (sampled(cases=()), lambda x: Refuted(Equal(1, 1.05, error=0.01)), "undecided"),
        (proved(), lambda x: Identical(sympy.sqrt(8), 2 * sympy.sqrt(2)), "proved"),
        (proved(), lambda x: Identical(sympy.Symbol("a"), sympy.Symbol("a").conjugate()), "failed"),
        (proved(), lambda x: Identical(0.5, 0.5), "failed"),
        (proved(), lambda x: Identical(x.pi, x.pi), "failed"),
        (proved(), lambda x: Equal(1, 1), "proved"),
        (erratum(**ERRATUM), lambda x: Refuted(Holds(False)), "failed"),
        (sampled(cases=()), lambda x: Less(100j, 1), "failed"),
        (sampled(cases=()), lambda x: Refuted(Equal(float("nan"), 1)), "undecided"),
        (sampled(cases=ELLIPSE), lambda x: Holds(complex(x.a[1] - 0.5) == 0), "undecided"),
        (proved(), lambda x: Holds(float("nan")), "failed"),
        (proved(), lambda x: Holds(k > 2 for k in range(3)), "failed"),
        (proved(), lambda x: Holds("a name", False), "failed"),
        (proved(), lambda x: Holds(Identical(1, 2)), "failed"),
        (proved(), lambda x: Holds(sympy.pi > 3), "sampled"),
        (proved(cases=ELLIPSE), lambda x: Holds(complex(x.N2[0, 0]).real > 0), "sampled"),
        (proved(), lambda x: Identical([1, 2], [1, 2]), "proved"),
        (proved(), lambda x: Identical([], []), "failed"),
        (proved(), lambda x: Identical([[1, 1], [1, 1]], [1, 1]), "failed"),
        (proved(), lambda x: Identical(HEPTAGON, sympy.S.Half), "proved"),
        (proved(), lambda x: Refuted(Identical(HEPTAGON, sympy.S.Half)), "failed"),
        (verified(cases=()), lambda x: Equal(x.pi / 3, sympy.pi / 3), "sampled"),
        (verified(cases=()), lambda x: Equal(1, 2, scale=float("inf")), "failed"),
        (verified(cases=()), lambda x: sys.exit(0), "failed"),
    ],
)
def test_a_relation_earns_only_its_due(decorator, relation, status):
    assert outcome_of(decorator, relation).status == status


@pytest.mark.parametrize("engine", ["flint", "mpmath"])
def test_a_side_in_float64_counts_only_its_own_digits(engine):
    @verified(cases=())
    def rounded(x):
        yield Equal(complex(x.pi), np.pi)

    @verified(cases=())
    def whole(x):
        yield Equal(x.pi / x.pi / 2, 0.5)

    short, full = (outcome.digits for outcome in faberkit.verify(rounded, whole, engine=engine).claims)
    assert 12 <= short <= 15 and full >= 50


@pytest.mark.parametrize(
    ("relation", "hint"),
    [
        (lambda x: Equal(x.pi * 0.1, x.pi / 10), 'x.ar("0.1")'),
        (lambda x: Equal(x.ar.imag(x.N2[0, 0]), 0), "give no unit"),
        (lambda x: Equal(x.N2[0, 0], 1, scale=x.as_N2), "measures matrices"),
    ],
)
def test_a_common_slip_is_named(relation, hint):
    assert hint in outcome_of(verified(cases=ELLIPSE), relation).reasons[0]


def test_a_check_that_yields_nothing_fails():
    assert outcome_of(proved()).reasons == ["the check yielded no relation"]


@given(st.integers(4, 17), st.integers(0, 3), st.integers(0, 3))
def test_an_error_in_any_entry_shows(digits, m, n):
    def relation(x):
        spoiled = x.N2 * 1
        spoiled.entries[m, n] += x.ar(10) ** -digits
        return Equal(spoiled, x.leading.gpts(x.lam).second, scale=x.as_N2)

    assert outcome_of(verified(cases=ELLIPSE), relation).status == "failed"


@pytest.mark.parametrize(
    ("edit", "control", "reason"),
    [
        ("8 * x.pi -> 4 * x.pi", "caught", None),
        ("8*x.pi -> 4*x.pi", "caught", None),
        ("x.N2 -> x.N2.T", "missed", "it passed"),
        ("x.N2 -> x.N3", "missed", "AttributeError"),
        ("x.N1 -> x.N2", "missed", "is not in the check"),
        ("x.N2 -> )", "missed", "does not fit"),
    ],
)
def test_a_claim_fails_unless_its_broken_variant_does(edit, control, reason):
    @verified(cases=ELLIPSE, broken={"a mistake": edit})
    def closed_form(x):
        yield Equal(x.N2[0, 0], 8 * x.pi / 5)

    outcome = faberkit.verify(closed_form, digits=12)["closed-form"]
    assert (outcome.control, outcome.status) == (control, "failed" if reason else "verified")
    assert reason is None or reason in outcome.reasons[0]


def test_a_check_that_holds_only_away_from_its_witness_fails():
    @verified(cases=ELLIPSE, broken={"a factor": "8 * -> 4 *"})
    def fragile(x):
        yield Equal(x.N2[0, 0], 8 * x.pi / 5 + (x.digits < 20))

    assert faberkit.verify(fragile, digits=20)["fragile"].control == "missed"


def test_rates_are_told_apart():
    assert measured_rate([(n, -0.2 * n) for n in (10, 20, 40)]) == "0.2 digits per order"
    assert measured_rate([(100, -6), (200, -6.903), (400, -7.806)]) == "size^−3.0"
    assert measured_rate([(10, -3), (20, -3)]) == ""


@pytest.mark.parametrize(
    "name", ["theorem-4.2", "Theorem 4.2", "Factorization:smooth", "equation-27", "(28)", "section-4"]
)
def test_a_claim_has_many_names(name):
    assert "gpt-factorization" in [claim.id for claim in registry.installed().select(name)]


def test_the_json_has_the_promised_keys(cli):
    run = cli("verify", "theorem-4.2", "--digits", 12, "--json", "--jobs", 1)
    numerical, exact = [claim for claim in run.json["claims"] if claim["id"].startswith("gpt-factorization")]
    assert run.status == 0 and "Factorization:smooth" in numerical["labels"] and numerical["digits"] >= 12
    assert (numerical["status"], numerical["control"]) == ("verified", "caught")
    assert (exact["status"], exact["digits"]) == ("proved", None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["theorem-4.3"], "no claim is named"),
        ([""], "no claim is named"),
        (["4.2"], "theorem-4.2 or section-4.2"),
        (["gpt-factorisation"], "is it gpt-factorization?"),
        (["--shape", "w + 0.6/w^2"], "simple curve"),
        (["--lambda", "0.3"], "1/2"),
        (["--digits", "1e9"], "from 1 to 1000"),
        (["--gpts", "absent.json"], "absent.json"),
        (["absent.py"], "absent.py"),
        (["--report", "page.pdf"], ".html"),
        (["--jobs", "0"], "jobs"),
        (["--gamma", "2"], "gamma"),
        (["--gpts", "a", "b", "c"], "not in 3"),
        (["--lambda", "sqrt(2)/3"], "1/2 ≤ |λ|"),
        (["--lambda", "inf"], "sigma inf"),
        (["--sigma", "2 + i"], "must be real"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, arguments, cause):
    run = cli("verify", *arguments)
    assert run.status == 2 and cause in run.err and not run.out


@pytest.mark.parametrize(
    ("source", "status", "cause"),
    [
        ("@verified()\ndef mine(x):\n    yield Equal(x.N1, x.N1.T)\n", 0, "sampled"),
        ("@verified()\ndef mine(x):\n    yield Equal(x.N2, x.N2.T)\n", 1, "the sides differ by"),
        ("@verified()\ndef mine(x):\n    yield Equal(x.N3, 1)\n", 1, "AttributeError at line 4"),
        ("@verified\ndef mine(x):\n    yield Equal(x.N1, x.N1.T)\n", 0, "sampled"),
        ("@verified()\ndef mine(x):\n    return Equal(1, 1)\n", 2, "must yield"),
        ("def mine(x:\n", 2, "SyntaxError"),
        ("", 2, "holds no claim"),
        ("raise SystemExit", 2, "SystemExit at line 2"),
    ],
)
def test_a_users_file_is_judged(cli, tmp_path, source, status, cause):
    path = tmp_path / "my claims.py"
    path.write_text("from faberkit.claims import Equal, verified\n" + source)
    run = cli("verify", path, "--digits", 8, "--jobs", 1)
    assert run.status == status and cause in " ".join((run.out + run.err).split())


@pytest.mark.slow
def test_a_users_file_may_print_and_import_its_neighbour(tmp_path):
    (tmp_path / "neighbour.py").write_text("print('hello')")
    (tmp_path / "mine.py").write_text(
        "import neighbour\nfrom faberkit.claims import *\n@proved\ndef mine(x):\n    print(1)\n    yield Holds(True)"
    )
    command = [sys.executable, "-m", "faberkit", "verify", tmp_path / "mine.py", "--json", "--jobs", "2"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(run.stdout)["passed"] and "hello" in run.stderr


@pytest.fixture(scope="module")
def data():
    return faberkit.gpts("generic-map", "1.3", order=10, digits=20)


def statuses(data, **options):
    names = ("gpt-symmetry", "gpt-factorization", "modified-closed-form", "transmission-problem")
    return [outcome.status for outcome in faberkit.verify(*names, gpts=data, **options).claims]


def test_a_users_tensors_take_the_solvers_place(data):
    assert statuses(data) == ["sampled", "verified", "verified", "skipped"]
    assert statuses(data, lam="1.3000001")[:3] == ["sampled", "failed", "failed"]
    assert statuses(dataclasses.replace(data, N2=data.N2.T))[:3] == ["sampled", "failed", "failed"]
    assert statuses(dataclasses.replace(data, shape=None, lam=None)) == ["sampled", "skipped", "skipped", "skipped"]


def test_a_wrong_entry_of_high_order_is_found(data):
    N1 = data.N1.copy()
    with mpmath.workdps(40):
        N1[9, 9] *= 1 + mpmath.mpf("1e-12")
    assert statuses(dataclasses.replace(data, N1=N1))[:2] == ["sampled", "failed"]


def saved(tmp_path, N1, N2):
    np.savez(tmp_path / "data.npz", N1=N1, N2=N2)
    return {"data": tmp_path / "data.npz", "shape": "generic-map", "lam": "1.3"}


@pytest.mark.parametrize(
    ("tensor", "m", "n", "error"), [(0, 0, 1, 1e-7), (1, 2, 1, 1e-3), (1, 0, 9, 50), (1, 1, 1, 1e-5j)]
)
def test_a_wrong_entry_cannot_lower_the_digits_that_judge_it(data, tmp_path, tensor, m, n, error):
    pair = data.to_numpy()
    pair[tensor][m, n] += error
    pair[tensor][m, 3] += error * m
    assert statuses(**saved(tmp_path, *pair))[:2] == ["failed", "failed"]


@pytest.mark.parametrize(("level", "status"), [(1e-9, "verified"), (1e-3, "sampled"), (0.5, "undecided")])
def test_noise_is_no_wrong_entry(data, tmp_path, level, status):
    rng = np.random.default_rng(0)
    pair = [N * (1 + level * rng.uniform(-1, 1, N.shape)) for N in data.to_numpy()]
    assert statuses(**saved(tmp_path, *pair))[:2] == [status.replace("verified", "sampled"), status]


def test_a_claim_may_follow_the_tensors(cli, data, tmp_path):
    faberkit.write_gpts(data, tmp_path / "data.json")
    run = cli("verify", "--gpts", tmp_path / "data.json", "gpt-symmetry", "--json", "--jobs", 1)
    assert [claim["status"] for claim in run.json["claims"]] == ["sampled"]


def test_arrays_are_taken_as_files_are(data):
    assert statuses(data.to_numpy(), shape="generic-map", lam="1.3")[:2] == ["sampled", "verified"]


@pytest.mark.parametrize(("value", "cause"), [(0, "zero"), (mpmath.nan, "not a number")])
def test_impossible_tensors_are_refused(data, value, cause):
    N2 = data.N2.copy()
    N2[1, 1] = value
    with pytest.raises(faberkit.InputError, match=f"N2, row 2, column 2: it is {cause}"):
        statuses(dataclasses.replace(data, N2=N2))


def test_lossy_tensors_are_outside_the_paper():
    lossy = faberkit.gpts("ellipse", sigma="2 + i", order=3, digits=12)
    assert set(statuses(lossy)) == {"skipped"} and statuses(lossy, lam=1)[0] == "failed"


def test_tensors_of_order_one_pass():
    first = faberkit.gpts("generic-map", "1.3", order=1, digits=12)
    assert faberkit.verify("lemma-4.1", gpts=first)["fpt-factorization"].status == "verified"


def test_the_notes_say_what_was_not_judged(data):
    report = faberkit.verify("gpt-symmetry", "common-factor", gpts=dataclasses.replace(data, shape="lost.csv"))
    assert all(text in " ".join(report.notes) for text in ("lost.csv", "without --shape,", "gave: common-factor"))


def test_data_give_no_more_digits_than_they_have(data):
    rough = dataclasses.replace(data, digits=8)
    assert 3 <= faberkit.verify("gpt-factorization", gpts=rough).claims[0].digits <= 8


@pytest.mark.slow
@pytest.mark.parametrize("name", ["generic-map", "kite", "starfish"])
def test_reference_tensors_pass(name):
    report = faberkit.verify("section-2", "section-4", gpts=reference_file(name), digits=30)
    assert report.passed and report["gpt-factorization"].status == "verified"


def test_a_shape_outside_the_hypotheses_is_skipped():
    outcome = faberkit.verify("extreme-recovery", shape="kite", lam=Fraction(1)).claims[0]
    assert (outcome.status, outcome.control) == ("skipped", "not-applicable") and "±1/2" in outcome.reasons[0]


def test_results_do_not_depend_on_how_they_are_run():
    def run(*more, **options):
        return faberkit.verify("lambda-constraint", "common-factor", *more, digits=12, **options)

    alone = run()
    with ThreadPoolExecutor(3) as threads:
        assert run(executor=threads) == alone == pickle.loads(pickle.dumps(alone))
    assert run(jobs=2) == alone
    assert run("section-4.1").claims[:2] == alone.claims


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 2, "threads_per_worker": 2}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        report = faberkit.verify("section-4.1", digits=20, executor=client.get_executor())
    assert report == faberkit.verify("section-4.1", digits=20)


def test_float64_is_not_trusted_with_a_huge_contrast():
    outcome = faberkit.verify("invertibility", shape="disk", lam=10**6).claims[0]
    assert outcome.status == "skipped" and "float64" in outcome.reasons[0]
