"""What a hunt found, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

JUDGED, EXCLUDED, UNRESOLVED, CRASHED = "judged", "excluded", "unresolved", "crashed"
_PHRASES = {
    JUDGED: "judged",
    EXCLUDED: "outside its hypotheses",
    UNRESOLVED: "not resolved, or too close to call",
    CRASHED: "on which the check raised an error",
}


@dataclass(frozen=True)
class Example:
    """A case in the spelling of `--shape` and `--lambda`, and what the relation that matters says there."""

    shape: str
    lam: str
    evidence: str = ""

    def __str__(self) -> str:
        return f"{self.shape} at λ = {self.lam}"

    def document(self) -> dict[str, str]:
        return {"shape": self.shape, "lambda": self.lam}


@dataclass(frozen=True)
class Hunt:
    seed: int = 0
    counts: Mapping[str, int] = field(default_factory=dict)  # of the trials, by what became of them
    equalities: int = 0  # trials on which the sides of an inequality could not be told apart
    counterexample: Example | None = None
    confirmation: str = ""
    working_digits: int | None = None  # at which it was confirmed; None for float64
    in_balls: bool = False
    command: str = ""  # repeats the failure
    tightest: Example | None = None
    unconfirmed: tuple[Example, ...] = ()  # they failed in the search, and not on a closer look
    error: str = ""  # the first that the check raised
    not_hunted: str = ""  # the reason

    @property
    def trials(self) -> int:
        return sum(self.counts.values())

    @property
    def lines(self) -> list[tuple[str, str]]:
        """For people: headings, each with its text."""
        if self.not_hunted:
            return [("Not hunted", self.not_hunted)]
        effort = f"{self.trials} trial{'' if self.trials == 1 else 's'}, with seed {self.seed}"
        if self.counterexample:
            return [
                ("Counterexample", f"{self.counterexample}, after {effort}"),
                ("There", self.counterexample.evidence),
                ("Confirmed", self.confirmation),
            ]
        parts = [f"{self.counts[state]} {phrase}" for state, phrase in _PHRASES.items() if self.counts.get(state)]
        lines = [("No counterexample" if self.counts.get(JUDGED) else "Nothing was judged", f"in {effort}")]
        if set(self.counts) != {JUDGED}:
            lines.append(("Trials", ", ".join(parts)))
        if self.tightest:
            lines.append(("Tightest case", f"{self.tightest}: {self.tightest.evidence}"))
        if self.equalities:
            lines.append(("Equality", f"to about 8 digits, in {self.equalities} of them. That is no counterexample"))
        lines += [("Not confirmed", f"{example}: {example.evidence}") for example in self.unconfirmed]
        return lines + ([("First error", self.error)] if self.error else [])

    def document(self) -> dict[str, Any]:
        """The keys that it adds to its claim in `verify --json`."""

        def described(example: Example) -> dict[str, str]:
            return example.document() | {"evidence": example.evidence}

        hunt: dict[str, Any] = {
            "not_hunted": self.not_hunted or None,
            "seed": self.seed,
            "trials": self.trials,
            **{state: self.counts.get(state, 0) for state in _PHRASES},
            "equalities": self.equalities,
            "tightest": described(self.tightest) if self.tightest else None,
            "unconfirmed": list(map(described, self.unconfirmed)),
            "error": self.error or None,
        }
        if not self.counterexample:
            return {"hunt": hunt}
        confirmed = {"working_digits": self.working_digits, "balls": self.in_balls, "text": self.confirmation}
        hunt |= {"confirmed": confirmed, "command": self.command}
        return {"hunt": hunt, "counterexample": self.counterexample.document()}
