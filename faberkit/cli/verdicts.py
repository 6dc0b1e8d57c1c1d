"""A run of the claims, in the terminal."""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from itertools import groupby
from typing import Any

from rich.padding import Padding
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from faberkit import progress
from faberkit.arithmetic.logs import power
from faberkit.claims import registry
from faberkit.claims.claim import RANKS
from faberkit.claims.results import FAILED, HELD, SKIPPED, UNDECIDED, Outcome, Report
from faberkit.claims.summary import summarize
from faberkit.cli import terminal

_WIDE = 100  # columns, from which the table has room for the evidence
_COLOURS = {
    "erratum": "magenta",
    "remark": "blue",
    "sampled": "cyan",
    SKIPPED: "dim",
    UNDECIDED: "bold yellow",
    FAILED: "bold red",
}
_MARKS = {HELD: "✓", FAILED: "✗", UNDECIDED: "?", SKIPPED: "–"}


@contextmanager
def printing_aside() -> Iterator[None]:
    """What a user's check prints goes to standard error, from this process and from those that it starts."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


@contextmanager
def counting() -> Iterator[None]:
    """A bar on a terminal; elsewhere, a line at each quarter of a long run."""
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    quarters = {0}
    with Progress(*columns, console=terminal.console(True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("reading the claims", total=None)

        def listen(activity: str) -> None:
            count = re.match(r"(\d+)(?: of (\d+)|%)", activity)
            if not count:
                bar.update(task, description=activity)
                return
            done, total = int(count[1]), int(count[2] or 100)
            if not done:  # a new stage
                quarters.intersection_update({0})
            bar.update(task, description=activity, completed=done, total=total)
            if bar.disable and total > 20 and 4 * done // total not in quarters:
                quarters.add(4 * done // total)
                terminal.note(activity, "progress")

        with progress.listening(listen):
            yield


def _table(*headings: str) -> Table:
    table = Table(box=None, header_style="dim", pad_edge=False)
    for heading in headings:
        fixed = heading in ("status", "digits", "caught", "id")
        table.add_column(heading, justify="right" if heading in ("digits", "caught") else "left", no_wrap=fixed)
    return table


def _by_section(table: Table, claims: Sequence[Any], titles: Mapping[str, str], column: int) -> Iterator[Any]:
    """The claims, with a heading added to the table before each section."""
    for k, (section, group) in enumerate(groupby(claims, lambda claim: claim.section)):
        if k:
            table.add_row()
        if section:
            table.add_row(*[""] * column, Text(f"{section}  {titles.get(section, '')}", "bold"))
        yield from group


def _heading(claim: Any) -> Text:
    return Text.assemble(
        (f"{claim.name}  ", "bold") if claim.name else "", claim.title, (" (ours)" if claim.ours else "", "dim")
    )


def _evidence(outcome: Outcome) -> str:
    held = [trial for trial in outcome.trials if trial.verdict == HELD]
    rate = min(held, key=lambda trial: trial.digits or 0).rate if outcome.status == "verified" else ""
    return ", ".join(filter(None, (outcome.scope, rate.replace(" digits per ", " digits/"))))


def _show_opening(console: Any, report: Report) -> None:
    summary, heading = summarize(report), report.heading
    if heading.title:
        console.print(Text.assemble((heading.title, "italic"), f"\n{heading.authors}" if heading.authors else ""))
    if heading.subject:
        console.print(Text(f"Checked on: {heading.subject}"))
    console.print(Text(summary.headline, "bold green" if report.passed else "bold red"))
    lines = Table.grid(padding=(0, 2))
    lines.add_column(no_wrap=True)
    lines.add_column()
    for theorem in summary.theorems:
        lines.add_row(Text(theorem.name, "bold"), Text("; ".join(theorem.evidence)))
    for outcome in summary.faults:
        lines.add_row(Text(outcome.status, _COLOURS[outcome.status]), _heading(outcome))
    for outcome in summary.gaps:
        texts = (outcome.correction[key] for key in ("printed", "effect"))
        lines.add_row(Text("Gap", _COLOURS["erratum"]), Text("{}. Printed: {} Effect: {}".format(outcome.name, *texts)))
    if summary.lesser:
        lines.add_row("Also", Text(summary.lesser))
    if lines.rows:
        console.print(Padding(lines, (0, 0, 0, 2), expand=False))
    console.print()


def show(report: Report, details: bool) -> None:
    console = terminal.console()
    _show_opening(console, report)
    wide = console.width >= _WIDE
    table = _table("status", "claim", "digits", "caught", "evidence" if wide else "size")
    checked = [outcome for outcome in report.claims if outcome.status != SKIPPED]  # the others have their reasons
    for outcome in _by_section(table, checked, report.sections, 1):
        caught = sum(control.caught for control in outcome.controls)
        qualifiers = [
            outcome.brief_condition,
            RANKS.get(outcome.rank),
            outcome.scope if outcome.status == "proved" and not wide else "",
        ]
        table.add_row(
            Text(outcome.status, _COLOURS.get(outcome.status, "green")),
            Text.assemble(_heading(outcome), *((f"\n  {text}", "dim") for text in qualifiers if text)),
            "exact" if outcome.status == "proved" else "" if outcome.digits is None else str(outcome.digits),
            f"{caught}/{len(outcome.controls)}" if outcome.controls else "",
            Text(_evidence(outcome) if wide else str(outcome.block or ""), "dim"),
        )
    if checked:
        console.print(table)
    for outcome in checked if details else ():
        console.print(Text.assemble("\n", _heading(outcome), (f"  [{outcome.id}]", "dim")))
        for depth, line in _details(outcome):
            console.print(Padding(line, (0, 0, 0, 2 * depth), expand=False))
    _show_facts(console, report)
    _show_reasons(console, report)
    _show_hunts(console, report)
    console.print(Text(f"\n{report.verdict}", "bold green" if report.passed else "bold red"))
    if any(outcome.controls for outcome in report.claims):
        console.print("“caught” counts deliberately broken variants of a check that failed, as they must.", style="dim")


def _show_facts(console: Any, report: Report) -> None:
    summary = summarize(report)
    if summary.facts:
        console.print(Text("\nThe facts that the proofs are given, and do not prove:", "bold"))
        table = Table.grid(padding=(0, 2))
        table.add_column(no_wrap=True)
        table.add_column()
        for fact in summary.facts:
            status = Text(fact.status, _COLOURS.get(fact.status, "green" if fact.status in report.counts else "dim"))
            table.add_row(status, Text.assemble(fact.name, (f"  [{fact.id}]", "dim")))
        console.print(Padding(table, (0, 0, 0, 2), expand=False))
    if summary.sizes:
        console.print(Text(f"\n{summary.sizes}", "dim"))


def _show_reasons(console: Any, report: Report) -> None:
    reasons: dict[tuple[str, str], list[str]] = {}
    for outcome in report.claims:
        for reason in dict.fromkeys(outcome.reasons):
            reasons.setdefault((outcome.status, reason), []).append(outcome.id)
    if reasons:
        console.print()
    for (status, reason), ids in reasons.items():
        console.print(Text.assemble((status, _COLOURS.get(status, "green")), f" {', '.join(ids)}: {reason}"))


def _show_hunts(console: Any, report: Report) -> None:
    left_out: dict[str, list[str]] = {}
    for outcome in report.claims:
        hunt = outcome.hunt
        if hunt and hunt.not_hunted:
            left_out.setdefault(hunt.not_hunted, []).append(outcome.id)
        elif hunt:
            console.print(Text.assemble("\nThe hunt on ", (outcome.id, "bold")))
            lines = Table.grid(padding=(0, 2))
            lines.add_column(no_wrap=True)
            lines.add_column()
            for heading, text in hunt.lines:
                lines.add_row(Text(heading, _COLOURS[FAILED] if hunt.counterexample else "dim"), Text(text))
            console.print(Padding(lines, (0, 0, 0, 2), expand=False))
            if hunt.command:
                console.print(Text(f"  {hunt.command}"), soft_wrap=True)  # in one line, to be copied
    for reason, ids in left_out.items():
        console.print(Text.assemble("\n", ("not hunted", "dim"), f" {', '.join(ids)}: {reason}"))


def _details(outcome: Outcome) -> Iterator[tuple[int, Text]]:
    for key, text in outcome.correction.items():
        yield 1, Text.assemble((f"{key}: ", "bold"), text)
    if outcome.condition != outcome.brief_condition:
        yield 1, Text.assemble(("given: ", "bold"), ", ".join(outcome.given))
    if outcome.caveat:
        yield 1, Text.assemble(("caveat: ", "bold"), outcome.caveat)
    for trial in outcome.trials:
        if trial.case:
            yield 1, Text(trial.case, "underline")
        if trial.stopped and not trial.findings:
            yield 2, Text(": ".join(trial.stopped))
        for finding in trial.findings:
            yield 2, Text(f"{_MARKS[finding.verdict]} {finding.line}")
            if finding.sources:
                yield 3, Text(finding.sources, "dim")
            errors = [f"{source} {power(error)}" for source, error in sorted(finding.errors.items())]
            if errors:
                yield 3, Text(", ".join([*errors, f"rate {finding.rate}"] if finding.rate else errors), "dim")
        for note in trial.notes:
            yield 2, Text(note, "dim")
    for control in outcome.controls:
        yield 1, Text.assemble("caught " if control.caught else "MISSED ", control.name, (f"  {control.edit}", "dim"))


def list_claims(names: Sequence[str], as_json: bool) -> int:
    claims = registry.unique(claim for name in names for claim in registry.select(name)) or registry.installed().claims
    if as_json:
        keys = ("id", "name", "title", "section", "kind", "labels")
        terminal.print_json({"claims": [{key: getattr(claim, key) for key in keys} for claim in claims]})
        return 0
    table = _table("id", "claim", "runs with")
    for claim in _by_section(table, claims, registry.section_titles(claims), 1):
        table.add_row(
            registry.name_of(claim),
            _heading(claim),
            "--certify" if claim.kind == "enclosed" else "--long" if claim.long else "",
        )
    terminal.console().print(table)
    return 0
