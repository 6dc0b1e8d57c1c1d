"""An explanation as a list of blocks, so that the terminal, the notebook, LaTeX and the site say the same things."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from faberkit.claims.claim import CORRECTIONS, OURS
from faberkit.claims.results import FAILED, HELD, SKIPPED, UNDECIDED, Finding
from faberkit.claims.symbols import Symbol
from faberkit.explanations.explanation import Checked, Display, Explanation, Reference, Statement, WorkedStep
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


class Title(NamedTuple):
    """Of a statement, in plain text."""

    text: str


class Verdict(NamedTuple):
    """Plain text too."""

    status: str
    text: str
    lines: Sequence[str]
    claim: str  # the id of the claim whose check it is, if it is not the step's own


class Listing(NamedTuple):
    references: Sequence[Reference]


class Definitions(NamedTuple):
    symbols: Sequence[Symbol]


Block: TypeAlias = Heading | Prose | Remark | Title | Verdict | Listing | Definitions | Display


def outline(explanation: Explanation) -> Iterator[Block]:
    yield Heading(1, explanation.name)
    if explanation.contents:
        yield Listing(explanation.contents)
        return
    yield Heading(2, "What it says")
    if explanation.says:
        yield Prose(explanation.says)
    else:
        yield from _statements(explanation.statements)
    if explanation.symbols:
        yield from (Heading(2, "Its symbols"), Definitions(explanation.symbols))
    if explanation.why:
        yield from (Heading(2, "Why it matters"), Prose(explanation.why))
    yield Heading(2, "What it rests on")
    yield Listing(explanation.rests_on) if explanation.rests_on else Prose("No other claim.")
    if explanation.steps:
        yield Heading(2, f"A proof ({OURS})" if explanation.ours else "The proof")
        yield Remark("Example", explanation.case)
    yield from (block for each in explanation.steps if not each.aside for block in step(each, explanation.case))
    if asides := [each for each in explanation.steps if each.aside]:
        yield Heading(2, "Our notes on the printed text")
        yield from (block for each in asides for block in step(each, explanation.case))
    yield Heading(2, "The statement, checked")
    yield from (_verdict(check, "", check.notes) for check in explanation.checks)
    yield Heading(2, explanation.verdict, "" if explanation.passed else FAILED)


def _statements(statements: Sequence[Statement]) -> Iterator[Block]:
    for statement in statements:
        remarks = [Remark(CORRECTIONS[key], text) for key, text in statement.correction.items()]
        yield from remarks[:1]  # what is printed
        yield Title(("We find: " if remarks else "") + statement.title + (f" ({OURS})" if statement.ours else ""))
        yield Prose(statement.text)
        yield from remarks[1:]
    if hypotheses := dict.fromkeys(text for statement in statements for text in statement.hypotheses):
        yield Remark("Assumes", "; ".join(hypotheses) + ".")


def step_heading(worked: WorkedStep) -> str:
    own = " (ours)" if worked.ours and worked.role != REPAIR else ""
    role = {GAP: "An erratum. ", REPAIR: "Our repair. "}.get(worked.role, "")
    return f"{worked.label.capitalize()}{own}. {role}{worked.title}"


def step(worked: WorkedStep, case: str = "") -> Iterator[Block]:
    """`case` is the example that the reader knows of already."""
    yield from (Heading(3, step_heading(worked), worked.status), Prose(worked.reason))
    if worked.cited:
        yield Remark("Cited", worked.cited)
    if worked.shown and worked.case != case:
        yield Remark("Example", case := worked.case)
    if worked.shown and worked.moved:
        yield Remark("Shown", "for the shape centred, and scaled to capacity 1.")
    yield from worked.shown
    yield from (_verdict(check, case) for check in worked.checks)


def _verdict(check: Checked, case: str, notes: Sequence[str] = ()) -> Verdict:
    status = "erratum reproduced" if check.status == "erratum" else check.status
    digits = f" to {check.digits} digits" if check.status == "verified" and check.digits else ""
    details = filter(None, (check.scope, f"on {check.case}" if check.case not in ("", case) else ""))
    text = ", ".join([status + digits, *details])
    lines = [check.reason] if check.reason else _findings(check.findings)
    return Verdict(check.status, f"{_MARKS.get(check.status, _MARKS[HELD])} {text}", [*lines, *notes], check.claim)


def _findings(findings: Sequence[Finding]) -> list[str]:
    held = [finding for finding in findings if finding.verdict == HELD]
    hidden = held[_MOST_LINES - 1 :] if len(held) > _MOST_LINES else []
    lines = [
        f"{_MARKS[f.verdict]} " * (f.verdict != HELD) + f.line
        for f in findings
        if not any(f is other for other in hidden)
    ]
    return lines + [f"and {len(hidden)} more that held"] * bool(hidden)
