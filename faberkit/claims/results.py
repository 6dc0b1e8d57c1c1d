"""What a run of the claims found. Plain data: every view of a run is made from this alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from faberkit.arithmetic.agreement import FAILED, HELD, UNDECIDED
from faberkit.arithmetic.logs import power
from faberkit.claims.hunt.result import Hunt
from faberkit.judging.findings import ENCLOSED, PROVED, Finding
from faberkit.judging.relations import Series
from faberkit.judging.status import FALLING, earned, exact_scope, shape_text, smallest_block
from faberkit.usage import MAP, TENSORS

SKIPPED = "skipped"
PASSING = (*FALLING, "remark", "erratum")
STATUSES = (*PASSING, SKIPPED, UNDECIDED, FAILED)
_MOST_NAMED = 2  # grounds that fit in a line of a table


def listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


@dataclass(frozen=True)
class Trial:
    """One check on one case."""

    case: str
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    series: tuple[Series, ...] = ()
    stopped: tuple[str, str] | None = None  # a verdict and its reason, if there was nothing to judge
    order: int | None = None  # of the tensors that the check was handed
    routes: frozenset[str] = frozenset()  # that it read
    working_digits: int | None = None  # of its arithmetic; None for float64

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
        return next((f.line for f in faults), "")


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
    labels: tuple[str, ...]
    rests_on: tuple[str, ...]
    hypotheses: tuple[str, ...]
    correction: Mapping[str, str]
    command: str  # repeats this claim alone
    trials: tuple[Trial, ...]
    controls: tuple[Control, ...]
    formerly: tuple[str, ...] = ()
    rank: str = ""
    caveat: str = ""
    ours: bool = False
    overstated: bool = False  # it typed a scope without end
    grounds: Mapping[str, str] = field(default_factory=dict)  # the names of the unproved claims under a proof, by id
    failed_grounds: tuple[str, ...] = ()
    hunt: Hunt | None = None

    @property
    def _findings(self) -> list[Finding]:
        return [finding for trial in self.trials if trial.verdict == HELD for finding in trial.findings]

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
        if UNDECIDED in verdicts or self.failed_grounds:
            return UNDECIDED
        return earned(self.kind, self._findings)[0] if HELD in verdicts else SKIPPED

    @property
    def passed(self) -> bool:
        return self.status in PASSING

    @property
    def reads_data(self) -> bool:
        return any(TENSORS in trial.routes for trial in self.trials)

    @property
    def reads_shape(self) -> bool:
        return any(MAP in trial.routes for trial in self.trials)

    @property
    def tests_shape(self) -> bool:
        """A check may read the map for its units or its basis alone, and then holds for any other."""
        return any(finding.tests_map for finding in self._findings)

    @property
    def is_contradicted(self) -> bool:
        """Whether a relation was false for a user's tensors. A crash or a missed variant says nothing of them."""
        return any(t.verdict == FAILED and not t.stopped and TENSORS in t.routes for t in self.trials)

    @property
    def is_rigorous(self) -> bool:
        return self.status in (PROVED, ENCLOSED)

    @property
    def given(self) -> tuple[str, ...]:
        """The ids of the claims that a proof takes for granted, and that are not themselves proved."""
        return tuple(self.grounds) if self.is_rigorous else ()

    @property
    def condition(self) -> str:
        """Such as "given Lemma 3.1"."""
        groups = (self.grounds[id] for id in self.given)  # a title in quotation marks, or names such as "(8), (24)"
        names = dict.fromkeys(name for group in groups for name in ([group] if "“" in group else group.split(", ")))
        return f"given {listed(list(names))}" if names else ""

    @property
    def brief_condition(self) -> str:
        """The same, or a count where that would fill a table. A report lists the facts once."""
        return self.condition if len(self.given) <= _MOST_NAMED else f"given {len(self.given)} facts"

    @property
    def digits(self) -> int | None:
        """The fewest among its cases."""
        if self.status in (FAILED, SKIPPED) or self.is_rigorous:
            return None
        return min((t.digits for t in self.trials if t.digits is not None and t.verdict != SKIPPED), default=None)

    @property
    def block(self) -> int | None:
        """The size of the smallest matrix or list that was compared, on which `digits` hold."""
        return next(iter(smallest_block(self._findings)), None)

    @property
    def scope(self) -> str:
        """How far the check went."""
        findings = self._findings
        if not findings:
            return ""
        cases = sum(bool(trial.case) for trial in self.trials if trial.verdict == HELD)
        if all(finding.supports == PROVED for finding in findings):
            return exact_scope(findings) + (f", on {counted(cases, 'case')}" if cases else "")
        count = counted(cases, "case") if cases else counted(len(findings), "relation")
        met = [f.digits for f in findings if f.supports == ENCLOSED and f.digits is not None]  # balls only bound a gap
        equal = f"equal to {min(met)} digits" if met else ""
        return ", ".join(filter(None, (shape_text(smallest_block(findings)), count, equal)))

    @property
    def reasons(self) -> list[str]:
        """Why it did not pass, or passed with less than it asked for."""
        trials = [t for t in self.trials if t.verdict == self.status]
        reasons = [f"{t.case}: {t.reason}" if t.case and t.verdict != SKIPPED else t.reason for t in trials]
        reasons += [f"the broken variant “{c.name}” was not caught: {c.summary}" for c in self.controls if not c.caught]
        reasons += [f"it rests on {id}, which failed" for id in self.failed_grounds]
        if self.passed and self.status != self.kind:
            reasons.append(earned(self.kind, self._findings)[1])
        if self.passed and self.overstated and not self.scope.startswith("every"):
            reasons.append(f"it states a wider scope than it reached, which is {self.scope}")
        return reasons

    def _repr_markdown_(self) -> str:
        from faberkit.claims.notebook import one_claim

        return one_claim(self)


@dataclass(frozen=True)
class Heading:
    """Whose claims a run is about, and on what."""

    title: str = ""  # of the paper, if the claims are from one
    authors: str = ""
    main: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the ids that check each main theorem
    subject: str = ""  # what the user gave
    has_data: bool = False
    citation: str = ""


@dataclass(frozen=True)
class Report:
    """`report["theorem-id"]` is one outcome. `passed` is false if any failed or is undecided, or none was checked."""

    claims: tuple[Outcome, ...] = field(repr=False)
    command: str
    sections: Mapping[str, str] = field(repr=False)  # their titles, by number
    notes: tuple[str, ...] = field(repr=False)
    versions: Mapping[str, str] = field(repr=False)
    heading: Heading = field(default_factory=Heading, repr=False)

    def __getitem__(self, id: str) -> Outcome:
        former = {old: outcome for outcome in self.claims for old in outcome.formerly}
        return (former | {outcome.id: outcome for outcome in self.claims})[id]

    @property
    def counts(self) -> dict[str, int]:
        statuses = [outcome.status for outcome in self.claims]
        return {status: statuses.count(status) for status in STATUSES if status in statuses}

    @property
    def passed(self) -> bool:
        return not self.counts.keys() & {FAILED, UNDECIDED} and any(outcome.passed for outcome in self.claims)

    @property
    def verdict(self) -> str:
        plurals = {"erratum": "errata", "remark": "remarks"}
        counts = ", ".join(counted(n, status, plurals.get(status, status)) for status, n in self.counts.items())
        if self.counts.keys() <= {SKIPPED}:
            return f"Nothing was checked: {counts}."
        return f"{'Passed' if self.passed else 'Not passed'}: {counts}."

    def document(self) -> dict[str, Any]:
        """As `verify --json` prints it."""
        return {
            "passed": self.passed,
            "verdict": self.verdict,
            "paper": self.heading.title or None,
            "command": self.command,
            "notes": list(self.notes),
            "versions": dict(self.versions),
            "claims": [_claim_document(outcome) for outcome in self.claims],
        }

    def _repr_markdown_(self) -> str:
        from faberkit.claims.notebook import whole_run

        return whole_run(self)


def _claim_document(outcome: Outcome) -> dict[str, Any]:
    keys: tuple[str, ...] = (
        "id",
        "labels",
        "status",
        "digits",
        "control",
        "scope",
        "given",
        "block",
        "name",
        "title",
        "section",
    )
    keys += ("condition", "rests_on", "reasons", "rank", "caveat", "ours")
    return {key: getattr(outcome, key) for key in keys} | {
        "cases": [_trial_document(trial) for trial in outcome.trials],
        "broken": [vars(control) for control in outcome.controls],
        **(outcome.hunt.document() if outcome.hunt else {}),
    }


def _trial_document(trial: Trial) -> dict[str, Any]:
    relations = [
        {key: getattr(finding, key) for key in ("name", "verdict", "summary", "digits", "rate", "shape", "routes")}
        | {
            "residual": None if finding.residual is None else power(finding.residual),
            "errors": {source: power(error) for source, error in finding.errors.items()},
            "history": [[size, power(residual)] for size, residual in finding.history],
        }
        for finding in trial.findings
    ]
    return {key: getattr(trial, key) for key in ("case", "verdict", "digits", "notes")} | {"relations": relations}
