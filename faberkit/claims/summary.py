"""The opening of a report: whose claims these are, whether the main theorems hold and how well, and the gaps."""

from collections.abc import Sequence
from typing import NamedTuple

from faberkit.arithmetic.agreement import FAILED, UNDECIDED
from faberkit.claims.claim import RANKS
from faberkit.claims.results import SKIPPED, STATUSES, Outcome, Report, counted, listed
from faberkit.judging.findings import ENCLOSED, EVERY_SIZE, PROVED, SAMPLED, VERIFIED

_SIZES = "“Every size” means every finite section. That the infinite products converge is no part of such a proof."


class Theorem(NamedTuple):
    name: str
    status: str  # of its checks, the worst that did not pass; or else the best
    evidence: list[str]
    id: str


class Fact(NamedTuple):
    """What a proof takes for granted."""

    id: str
    name: str
    status: str


class Summary(NamedTuple):
    headline: str
    theorems: list[Theorem]
    faults: list[Outcome]  # failed or undecided
    gaps: list[Outcome]  # the errata that are gaps in a proof
    lesser: str  # a count of the other errata and the remarks
    facts: list[Fact]
    sizes: str  # what "every size" means, if a proof has that scope


def summarize(report: Report) -> Summary:
    outcomes = {outcome.id: outcome for outcome in report.claims}
    checks = {name: [outcomes[id] for id in ids if id in outcomes] for name, ids in report.heading.main.items()}
    theorems = [_theorem(name, its) for name, its in checks.items() if its]
    if report.heading.has_data and all(theorem.status == SKIPPED for theorem in theorems):
        theorems = []
    faults = [outcome for outcome in report.claims if outcome.status in (FAILED, UNDECIDED)]
    errata = [outcome for outcome in report.claims if outcome.status == "erratum"]
    counts = {rank: sum(outcome.rank == rank for outcome in errata) for rank in list(RANKS)[1:]}
    counts["remark"] = report.counts.get("remark", 0)
    lesser = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    gaps = [outcome for outcome in errata if outcome.rank == "gap"]
    sizes = _SIZES if any(EVERY_SIZE in outcome.scope for outcome in report.claims) else ""
    return Summary(_headline(report, theorems, faults), theorems, faults, gaps, lesser, _facts(report), sizes)


def _facts(report: Report) -> list[Fact]:
    statuses = {outcome.id: outcome.status for outcome in report.claims}
    names = {id: outcome.grounds[id] for outcome in report.claims for id in outcome.given}
    return [Fact(id, name.strip("“”"), statuses.get(id, "not run")) for id, name in names.items()]


def phrase(outcome: Outcome) -> str:
    """A status with all that qualifies it: "proved (every size), given Lemma 3.1"."""
    text = outcome.status
    if outcome.status == VERIFIED:
        text += f" to {outcome.digits} digits"
    if outcome.passed and outcome.scope:
        text += f" ({outcome.scope})"
    return f"{text}, {outcome.brief_condition}" if outcome.condition else text


def _theorem(name: str, checks: Sequence[Outcome]) -> Theorem:
    """Parts with the same status are reported by the weakest of them."""
    checks = sorted(
        checks, key=lambda outcome: (STATUSES.index(outcome.status), outcome.digits or 0, not outcome.block)
    )
    weakest = {outcome.status: outcome for outcome in reversed(checks)}
    status = next((bad for bad in (FAILED, UNDECIDED) if bad in weakest), checks[0].status)
    if status == SKIPPED:
        return Theorem(name, status, [f"not checked: {checks[0].reasons[0]}"], checks[0].id)
    order = (FAILED, UNDECIDED, VERIFIED, SAMPLED, PROVED, ENCLOSED)
    evidence = [_with_block(weakest[each], checks) for each in order if each in weakest]
    if SKIPPED in weakest:
        evidence.append("in part not checked")
    return Theorem(name, status, evidence, weakest[status].id)


def _with_block(outcome: Outcome, checks: Sequence[Outcome]) -> str:
    """The digits of the weakest part hold for the blocks of the others too."""
    blocks = [other for other in checks if other.status == outcome.status and other.block]
    if outcome.status != VERIFIED or not blocks:
        return phrase(outcome)
    return f"{VERIFIED} to {outcome.digits} digits ({min(blocks, key=lambda other: other.block or 0).scope})"


def _headline(report: Report, theorems: Sequence[Theorem], faults: Sequence[Outcome]) -> str:
    heading = report.heading
    held = [theorem.name for theorem in theorems if theorem.status not in (FAILED, UNDECIDED, SKIPPED)]
    contradicted = sum(outcome.is_contradicted for outcome in report.claims)
    if contradicted:
        return "The tensors fail: " + counted(contradicted, "statement") + " cannot hold for them."
    if faults:
        failed, undecided = (report.counts.get(status, 0) for status in (FAILED, UNDECIDED))
        parts = [f"{counted(failed, 'check')} failed" if failed else "", f"{undecided} undecided" if undecided else ""]
        return f"Not passed: {', '.join(filter(None, parts))}."
    if not report.passed:
        return "Nothing was checked."
    if heading.has_data:
        return _on_data(report)
    where = " on your case" if heading.subject else ""
    if held and len(held) == len(heading.main):
        return f"The main theorems hold{where}."
    if held:
        return f"{listed(held)} hold{'s' if len(held) == 1 else ''}{where}."
    lower = sum(outcome.passed and outcome.status != outcome.kind for outcome in report.claims)
    return f"What was checked holds{where}" + (f", but {lower} with less than the status asked for." if lower else ".")


def _on_data(report: Report) -> str:
    passed = [outcome for outcome in report.claims if outcome.passed and outcome.reads_data]
    if not passed:
        return "What was checked holds, but none of it is about your tensors."
    if not any(outcome.reads_shape for outcome in passed):
        tested = "; ".join(outcome.title for outcome in passed)
        return f"The tensors were compared with no shape. All that was tested is what any GPTs must satisfy: {tested}."
    if not any(outcome.tests_shape for outcome in passed):
        return "What was checked holds for the tensors, but that does not show that they are the shape's."
    if any(outcome.status == VERIFIED and outcome.tests_shape for outcome in passed):
        return "The tensors agree with the shape."
    return "The tensors agree with the shape as far as their errors let it be seen, which is to under three digits."
