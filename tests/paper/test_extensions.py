"""Our own claims on coatings and clusters."""

import faberkit


def test_the_extensions_stand_apart_and_have_forty_digits():
    claims = faberkit.verify("section-A").claims
    assert len(claims) >= 5
    for outcome in claims:
        assert (outcome.status, outcome.control, outcome.ours) == ("verified", "caught", True), outcome.reasons
        assert outcome.digits >= 40
