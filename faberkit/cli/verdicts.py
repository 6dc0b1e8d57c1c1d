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
from faberkit.claims.results import FAILED, HELD, SKIPPED, UNDECIDED, Outcome, Report
from faberkit.cli import terminal

_COLOURS = {"erratum": "magenta", "sampled": "cyan", SKIPPED: "dim", UNDECIDED: "bold yellow", FAILED: "bold red"}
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
            if not (count := re.match(r"(\d+) of (\d+)", activity)):
                return
            done, total = map(int, count.groups())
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
    return Text.assemble((f"{claim.name}  ", "bold") if claim.name else "", claim.title)


def _evidence(outcome: Outcome) -> str:
    held = [trial for trial in outcome.trials if trial.verdict == HELD]
    if not held:
        return ""
    slowest = min(held, key=lambda trial: trial.digits or 0)
    cases = f"{len(held)} cases" if len(held) > 1 else ""
    return ", ".join(filter(None, (outcome.scope or cases, slowest.rate.replace(" digits per ", " digits/"))))


def show(report: Report, details: bool) -> None:
    console = terminal.console()
    wide = console.width >= 100
    table = _table("status", "claim", "digits", "caught", *["evidence"] * wide)
    for outcome in _by_section(table, report.claims, report.sections, 1):
        caught = sum(control.caught for control in outcome.controls)
        table.add_row(
            Text(outcome.status, _COLOURS.get(outcome.status, "green")),
            _heading(outcome),
            "exact" if outcome.status == "proved" else "" if outcome.digits is None else str(outcome.digits),
            f"{caught}/{len(outcome.controls)}" if outcome.controls else "",
            *[Text(_evidence(outcome), "dim")] * wide,
        )
    console.print(table)
    for outcome in report.claims if details else ():
        console.print(Text.assemble("\n", _heading(outcome), (f"  [{outcome.id}]", "dim")))
        for depth, line in _details(outcome):
            console.print(Padding(line, (0, 0, 0, 2 * depth), expand=False))
    _show_reasons(console, report)
    console.print(Text(f"\n{report.verdict}", "bold green" if report.passed else "bold red"))
    console.print("“caught” counts deliberately broken variants of a check that failed, as they must.", style="dim")


def _show_reasons(console: Any, report: Report) -> None:
    reasons: dict[tuple[str, str], list[str]] = {}
    for outcome in report.claims:
        for reason in dict.fromkeys(outcome.reasons):
            reasons.setdefault((outcome.status, reason), []).append(outcome.id)
    if reasons:
        console.print()
    for (status, reason), ids in reasons.items():
        console.print(Text.assemble((status, _COLOURS[status]), f" {', '.join(ids)}: {reason}"))


def _details(outcome: Outcome) -> Iterator[tuple[int, Text]]:
    for key, text in outcome.correction.items():
        yield 1, Text.assemble((f"{key}: ", "bold"), text)
    for trial in outcome.trials:
        if trial.case:
            yield 1, Text(trial.case, "underline")
        if trial.stopped and not trial.findings:
            yield 2, Text(": ".join(trial.stopped))
        for finding in trial.findings:
            yield 2, Text(f"{_MARKS[finding.verdict]} {': '.join(filter(None, (finding.name, finding.summary)))}")
            errors = [f"{source} {power(error)}" for source, error in sorted(finding.errors.items())]
            if errors:
                yield 3, Text(", ".join(errors + [f"rate {finding.rate}"] * bool(finding.rate)), "dim")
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
            registry.name_of(claim), _heading(claim), "--certify" if claim.kind == "enclosed" else "--long" * claim.long
        )
    terminal.console().print(table)
    return 0
