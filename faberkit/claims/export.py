"""The proofs of a report, for Lean to check."""

import os
from collections.abc import Iterator

from faberkit.claims.results import Outcome, Report
from faberkit.errors import NoAnswer
from faberkit.files.writing import check_destination, write_bytes
from faberkit.proving.lean import Theorem, lean_file

SUFFIXES = (".lean",)


def theorems_of(report: Report) -> list[Theorem]:
    return [theorem for outcome in report.claims if outcome.passed for theorem in _theorems(outcome)]


def _theorems(outcome: Outcome) -> Iterator[Theorem]:
    findings = (finding for trial in outcome.trials for finding in trial.findings if finding.held)
    proofs = ((finding.name, certificate) for finding in findings for certificate in finding.certificates)
    heading = ". ".join(filter(None, (outcome.name, outcome.title))) + f" [{outcome.id}]"
    for name, certificate in dict.fromkeys(proofs):  # once, however many cases there are
        remark = ", ".join(filter(None, (outcome.name or outcome.title, name)))
        remark += ", as corrected." if outcome.kind == "erratum" else "."
        yield Theorem(f"{outcome.name or outcome.id} {name}", remark, certificate, heading, outcome.statement)


def write_lean(report: Report, path: str | os.PathLike[str]) -> int:
    """Write the identities that passed in the free algebra as theorems of Lean 4, and return their number."""
    check_destination(path, SUFFIXES)
    theorems, heading = theorems_of(report), report.heading
    if not theorems:
        raise NoAnswer("there is nothing to export to Lean: no claim that passed has an identity in a FreeAlgebra")
    title = f"The algebra of “{heading.title}”" if heading.title else "Identities between matrices"
    write_bytes(path, lean_file(title + (f", by {heading.authors}." if heading.authors else "."), theorems).encode())
    return len(theorems)
