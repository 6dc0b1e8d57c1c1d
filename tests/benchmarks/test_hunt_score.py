"""The hunt's score on twenty false conjectures and ten true ones, at its usual effort."""

import time
from pathlib import Path

import pytest

import faberkit
from faberkit.claims import registry

CONJECTURES = Path(__file__).parents[1] / "claims" / "hunt" / "conjectures.py"


@pytest.mark.benchmark
def test_the_score(capsys):
    refuted = {"false": [], "true": []}
    for claim in registry.from_file(CONJECTURES):
        start = time.process_time()
        hunt = faberkit.verify(claim, hunt=True).claims[0].hunt
        refuted[claim.id.partition("-")[0]].append(hunt.counterexample is not None)
        found = hunt.counterexample or "; ".join(": ".join(line) for line in hunt.lines)
        how = "balls" if hunt.in_balls else f"{hunt.working_digits or 16} digits" if hunt.counterexample else ""
        with capsys.disabled():
            print(f"\n{claim.id:<32}{time.process_time() - start:5.1f} CPU s {hunt.trials:5} {how:<10}{found}", end="")
    with capsys.disabled():
        print("".join(f"\n{sum(each)} of {len(each)} {label} ones refuted" for label, each in refuted.items()))
    assert not any(refuted["true"])
