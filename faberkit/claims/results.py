"""What a run of the claims found. Plain data: every view of a run is made from this alone.

Residuals and errors are kept as their log10, in the units of their relation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from faberkit.arithmetic.agreement import FAILED, HELD, UNDECIDED
from faberkit.arithmetic.logs import power
from faberkit.judging.relations import Series

SKIPPED = "skipped"
PASSING = ("proved", "enclosed", "verified", "sampled", "remark", "erratum")
STATUSES = (*PASSING, SKIPPED, UNDECIDED, FAILED)


@dataclass(frozen=True)
class Finding:
    """The verdict on one relation."""

    name: str
    verdict: str  # held, failed or undecided
    summary: str  # the evidence, in a line
    digits: int | None = None
    residual: float | None = None
    errors: Mapping[str, float] = field(default_factory=dict)  # by source: rounding, quadrature, truncation, data
    history: tuple[tuple[int, float], ...] = ()  # the residual at each section size
    rate: str = ""
    refutes: bool = False


@dataclass(frozen=True)
class Trial:
    """One check on one case."""

    case: str
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    series: tuple[Series, ...] = ()
    stopped: tuple[str, str] | None = None  # a verdict and its reason, if there was nothing to judge

    @property
    def verdict(self) -> str:
        verdicts = [self.stopped[0]] if self.stopped else [finding.verdict for finding in self.findings]
        return next((v for v in (FAILED, UNDECIDED, SKIPPED) if v in verdicts), HELD)

    @property
    def digits(self) -> int | None:
        return min((f.digits for f in self.findings if f.digits is not None), default=None)

    @property
    def rate(self) -> str:
        return next((finding.rate for finding in self.findings if finding.rate), "")

    @property
    def reason(self) -> str:
        """Why it did not hold."""
        if self.stopped:
            return self.stopped[1]
        faults = (f for f in self.findings if f.verdict == self.verdict != HELD)
        return next((f"{f.name}: {f.summary}" if f.name else f.summary for f in faults), "")


@dataclass(frozen=True)
class Control:
    """A broken variant, and what became of it on the witness case."""

    name: str
    edit: str
    caught: bool
    summary: str


@dataclass(frozen=True)
class Outcome:
    """A claim, and all that was found about it."""

    id: str
    name: str
    title: str
    statement: str
    section: str
    kind: str
    scope: str
    labels: tuple[str, ...]
    rests_on: tuple[str, ...]
    hypotheses: tuple[str, ...]
    correction: Mapping[str, str]
    command: str  # repeats this claim alone
    trials: tuple[Trial, ...]
    controls: tuple[Control, ...]
    formerly: tuple[str, ...] = ()

    @property
    def control(self) -> str:
        if not self.controls:
            return "not-applicable"
        return "caught" if all(control.caught for control in self.controls) else "missed"

    @property
    def status(self) -> str:
        verdicts = {trial.verdict for trial in self.trials}
        if FAILED in verdicts or self.control == "missed":
            return FAILED
        return UNDECIDED if UNDECIDED in verdicts else self.kind if HELD in verdicts else SKIPPED

    @property
    def digits(self) -> int | None:
        """The fewest among its cases."""
        if self.status in (FAILED, SKIPPED):
            return None
        counted = (t.digits for t in self.trials if t.digits is not None and t.verdict != SKIPPED)
        return min(counted, default=None)

    @property
    def reasons(self) -> list[str]:
        """Why it did not pass."""
        trials = [t for t in self.trials if t.verdict == self.status]
        missed = [f"the broken variant “{c.name}” was not caught: {c.summary}" for c in self.controls if not c.caught]
        return [f"{t.case}: {t.reason}" if t.case and t.verdict != SKIPPED else t.reason for t in trials] + missed


@dataclass(frozen=True)
class Report:
    """`report["theorem-id"]` is one outcome. `passed` is false if any failed or is undecided."""

    claims: tuple[Outcome, ...] = field(repr=False)
    command: str
    sections: Mapping[str, str] = field(repr=False)  # their titles, by number
    notes: tuple[str, ...] = field(repr=False)
    versions: Mapping[str, str] = field(repr=False)

    def __getitem__(self, id: str) -> Outcome:
        former = {old: outcome for outcome in self.claims for old in outcome.formerly}
        return (former | {outcome.id: outcome for outcome in self.claims})[id]

    @property
    def counts(self) -> dict[str, int]:
        statuses = [outcome.status for outcome in self.claims]
        return {status: statuses.count(status) for status in STATUSES if status in statuses}

    @property
    def passed(self) -> bool:
        return not self.counts.keys() & {FAILED, UNDECIDED}

    @property
    def verdict(self) -> str:
        counts = ", ".join(f"{n} {'errata' if s == 'erratum' and n > 1 else s}" for s, n in self.counts.items())
        if not self.passed:
            return f"Not passed: {counts}."
        return f"Passed: {counts}." if self.counts.keys() - {SKIPPED} else f"Nothing was checked: {counts}."

    def document(self) -> dict[str, Any]:
        """As `verify --json` prints it."""
        return {
            "passed": self.passed,
            "command": self.command,
            "notes": list(self.notes),
            "versions": dict(self.versions),
            "claims": [_claim_document(outcome) for outcome in self.claims],
        }


def _claim_document(outcome: Outcome) -> dict[str, Any]:
    keys = ("id", "labels", "status", "digits", "control", "name", "title", "section", "scope", "rests_on", "reasons")
    return {key: getattr(outcome, key) for key in keys} | {
        "cases": [_trial_document(trial) for trial in outcome.trials],
        "broken": [vars(control) for control in outcome.controls],
    }


def _trial_document(trial: Trial) -> dict[str, Any]:
    relations = [
        {key: getattr(finding, key) for key in ("name", "verdict", "summary", "digits", "rate")}
        | {
            "residual": None if finding.residual is None else power(finding.residual),
            "errors": {source: power(error) for source, error in finding.errors.items()},
            "history": [[size, power(residual)] for size, residual in finding.history],
        }
        for finding in trial.findings
    ]
    return {key: getattr(trial, key) for key in ("case", "verdict", "digits", "notes")} | {"relations": relations}
