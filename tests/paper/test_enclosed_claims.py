"""`verify --certify`, on the paper's cases and on a user's."""

import pytest

from faberkit.algebra.tails import Strip
from faberkit.claims import registry, verify
from faberkit.tensors.pair import Pair

ENCLOSED = [claim for claim in registry.installed().claims if claim.kind == "enclosed"]
ON_A_SHAPE = [claim.id for claim in ENCLOSED if claim.takes_a_shape]


def test_the_counterexamples_are_enclosed_and_their_broken_variants_fail(cli):
    run = cli("verify", *(claim.id for claim in ENCLOSED if not claim.cases), "--certify", "--json", "--jobs", 1)
    assert [(claim["status"], claim["control"]) for claim in run.json["claims"]] == [("enclosed", "caught")] * 3


@pytest.mark.parametrize(("share", "status"), [(1, "enclosed"), (0.5, "failed"), (0, "failed")])
def test_a_tail_bound_that_is_too_small_fails_a_claim(share, status, monkeypatch):
    fpts = Strip.fpts

    def shrunk(strip, *job):
        section, errors = fpts(strip, *job)
        return section, Pair(*(error * strip.ring(share) for error in errors))

    monkeypatch.setattr(Strip, "fpts", shrunk)
    outcome = verify("enclosed-section-tails", certify=True).claims[0]
    assert outcome.status == status and (outcome.trials[0].verdict == "failed") == (status == "failed")


def test_each_claim_says_what_it_assumes():
    assert all("grunsky-norm" in claim.rests_on and claim.broken for claim in ENCLOSED)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "lam"), [("w + 40 + 3i/w - 2/w^2, gamma 3", "-1/2"), ("w + 0.3i/w", "1e12"), ("generic-map", "0.5000001")]
)
def test_a_users_map_is_enclosed(shape, lam):
    report = verify(*ON_A_SHAPE, shape=shape, lam=lam, certify=True)
    assert [report[name].status for name in ON_A_SHAPE] == ["enclosed"] * 4


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"shape": "kite"}, "Laurent polynomial"),
        ({"shape": "w + 0.99/w"}, "too near γ"),
        ({"shape": "disk", "engine": "mpmath"}, "only the flint engine"),
    ],
)
def test_what_cannot_be_enclosed_is_skipped_with_the_reason(options, reason):
    outcome = verify("enclosed-grunsky-norm", lam=1, **options)["enclosed-grunsky-norm"]
    assert outcome.status == "skipped"
    assert reason in outcome.trials[0].reason
