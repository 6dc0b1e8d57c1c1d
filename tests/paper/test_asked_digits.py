"""A named claim works for the digits that it is given, or says what stopped it."""

import pytest

import faberkit
from faberkit.claims import Case, Equal, verified


@verified(cases=[Case("w + 0.2/w", "1")], float64=True, broken={"a factor": "x.gamma ** 2 -> x.gamma ** 2 / 2"})
def in_floats(x):
    """The modified tensor gives the capacity."""
    yield Equal(x.lam / (2 * x.pi) * x.modified.second[0, 0], x.gamma**2)


def test_a_shortfall_is_explained_only_where_the_digits_were_asked_for():
    assert not faberkit.verify(in_floats).notes
    assert not faberkit.verify(in_floats, digits=6).notes
    report = faberkit.verify(in_floats, digits=50)
    assert "of the 50 digits" in report.notes[0]
    assert "float64, and no option goes further" in report.notes[0]
    assert report.command.endswith("--digits 50")


@pytest.mark.slow
def test_the_usual_run_compares_theorem_5_1_on_the_whole_block():
    outcome = faberkit.verify("lipschitz-factorization")["lipschitz-factorization"]
    assert outcome.status == "verified"
    assert {found.shape for trial in outcome.trials for found in trial.findings} == {(12, 12)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "shape", "digits"),
    [("gpt-factorization", "kite", 30), ("gpt-factorization", "starfish", 12), ("theorem-5.1", "square", 14)],
)
def test_the_digits_are_reached_with_no_budget(claim, shape, digits):
    report = faberkit.verify(claim, shape=shape, lam="1.3", digits=digits)
    assert report.passed
    assert report.claims[0].digits >= digits
    assert not report.notes


@pytest.mark.slow
def test_slow_sections_name_the_option_that_goes_further():
    report = faberkit.verify("lipschitz-factorization", shape="polygon 0,0 3,0 2,1 3,2 0,2", lam="0.6", digits=11)
    assert report.passed
    assert "the sections converge too slowly. --budget 8" in report.notes[0]
