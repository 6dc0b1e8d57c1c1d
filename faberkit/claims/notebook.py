"""A report in a notebook: the verdict first, as the command gives it."""

from faberkit.claims.results import Outcome, Report
from faberkit.claims.summary import phrase, summarize
from faberkit.display.markdown import blocks, bullets, table, typeset


def _heading(outcome: Outcome) -> str:
    name = f"**{typeset(outcome.name)}** " if outcome.name else ""
    found = "We find: " if outcome.correction else ""
    return name + found + typeset(outcome.title) + (" *(ours)*" if outcome.ours else "")


def one_claim(outcome: Outcome) -> str:
    corrections = [f"*{key.capitalize()}:* {typeset(text)}" for key, text in outcome.correction.items()]
    lines = [*outcome.reasons, *(f"{title}: {text}" for title, text in (outcome.hunt.lines if outcome.hunt else ()))]
    status = f"**Status:** {typeset(phrase(outcome))}"
    return blocks([*corrections[:1], _heading(outcome), *corrections[1:], status, bullets(map(typeset, lines))])


def whole_run(report: Report) -> str:
    summary = summarize(report)
    theorems = (f"**{typeset(each.name)}:** {typeset('; '.join(each.evidence))}." for each in summary.theorems)
    faults = (f"**{c.status.capitalize()}:** {_heading(c)}. {typeset('; '.join(c.reasons))}" for c in summary.faults)
    rows = [(_heading(claim), typeset(phrase(claim))) for claim in report.claims]
    opening = [f"### {typeset(summary.headline)}", bullets([*theorems, *faults]), report.verdict]
    return blocks([*opening, table(("Statement", "Status"), rows), bullets(map(typeset, report.notes))])
