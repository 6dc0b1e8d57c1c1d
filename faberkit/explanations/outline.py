"""An explanation as a list of blocks, so that the terminal and the notebook say the same things."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from faberkit.claims.results import FAILED, HELD, SKIPPED, UNDECIDED, Finding
from faberkit.explanations.explanation import Checked, Display, Explanation, Reference, WorkedStep
from faberkit.explanations.walkthrough import GAP, REPAIR

_MARKS = {HELD: "✓", FAILED: "✗", UNDECIDED: "?", SKIPPED: "–"}
_MOST_LINES = 6  # of relations that held, in one check


class Heading(NamedTuple):
    level: int
    text: str
    status: str = ""


class Prose(NamedTuple):
    """Markdown, with LaTeX between dollar signs."""

    text: str


class Remark(NamedTuple):
    """Plain text, which may hold a user's."""

    label: str
    text: str


class Verdict(NamedTuple):
    """Plain text too."""

    status: str
    text: str
    lines: Sequence[str]


class Listing(NamedTuple):
    references: Sequence[Reference]


Block: TypeAlias = Heading | Prose | Remark | Verdict | Listing | Display


def outline(explanation: Explanation) -> Iterator[Block]:
    yield Heading(1, explanation.name)
    if explanation.contents:
        yield Listing(explanation.contents)
        return
    yield Heading(2, "What it says")
    for statement in explanation.statements:
        yield Prose(f"**{statement.title}.** {statement.text}")
        yield from (Remark(key.capitalize(), text) for key, text in statement.correction.items())
    if hypotheses := dict.fromkeys(text for statement in explanation.statements for text in statement.hypotheses):
        yield Remark("Assumes", "; ".join(hypotheses) + ".")
    if explanation.why:
        yield from (Heading(2, "Why it matters"), Prose(explanation.why))
    yield Heading(2, "What it rests on")
    yield Listing(explanation.rests_on) if explanation.rests_on else Prose("No other claim.")
    if explanation.steps:
        yield from (Heading(2, "The proof"), Remark("Example", explanation.case))
    for k, step in enumerate(explanation.steps, 1):
        yield from _step(k, step, explanation.case)
    yield Heading(2, "The statement, checked")
    yield from (_verdict(check, "", check.notes) for check in explanation.checks)
    yield Heading(2, explanation.verdict, "" if explanation.passed else FAILED)


def _step(k: int, step: WorkedStep, case: str) -> Iterator[Block]:
    role = {GAP: "The gap. ", REPAIR: "The repair. "}.get(step.role, "")
    yield from (Heading(3, f"{k}. {role}{step.title}", step.status), Prose(step.reason))
    if step.cited:
        yield Remark("Cited", step.cited)
    if step.shown and step.case != case:
        yield Remark("Example", case := step.case)
    if step.shown and step.moved:
        yield Remark("Shown", "for the shape centred, and scaled to capacity 1.")
    yield from step.shown
    yield from (_verdict(check, case) for check in step.checks)


def _verdict(check: Checked, case: str, notes: Sequence[str] = ()) -> Verdict:
    status = "erratum reproduced" if check.status == "erratum" else check.status
    digits = f" to {check.digits} digits" if check.status == "verified" and check.digits else ""
    details = filter(None, (check.scope, f"on {check.case}" if check.case not in ("", case) else ""))
    text = ", ".join([status + digits, *details]) + (f" [{check.claim}]" if check.claim else "")
    lines = [check.reason] if check.reason else _findings(check.findings)
    return Verdict(check.status, f"{_MARKS.get(check.status, _MARKS[HELD])} {text}", [*lines, *notes])


def _findings(findings: Sequence[Finding]) -> list[str]:
    held = [finding for finding in findings if finding.verdict == HELD]
    hidden = held[_MOST_LINES - 1 :] if len(held) > _MOST_LINES else []
    lines = [
        f"{_MARKS[f.verdict]} " * (f.verdict != HELD) + f.line
        for f in findings
        if not any(f is other for other in hidden)
    ]
    return lines + [f"and {len(hidden)} more that held"] * bool(hidden)
