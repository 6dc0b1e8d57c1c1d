"""What a claim is, how it runs, and what it reports. Nothing here knows any particular paper."""

from faberkit.claims.claim import Case, Claim, Hypothesis, enclosed, erratum, proved, remark, sampled, verified
from faberkit.claims.export import write_lean
from faberkit.claims.paper import Paper
from faberkit.claims.runner import verify
from faberkit.claims.symbols import Symbol
from faberkit.inclusions.inclusion import Context, Inclusion
from faberkit.judging.relations import AtMost, Equal, Evidence, Holds, Identical, Less, Note, Refuted, Series

Bench = Context  # its released name

__all__ = [
    "AtMost",
    "Bench",
    "Case",
    "Claim",
    "Context",
    "Equal",
    "Evidence",
    "Holds",
    "Hypothesis",
    "Identical",
    "Inclusion",
    "Less",
    "Note",
    "Paper",
    "Refuted",
    "Series",
    "Symbol",
    "enclosed",
    "erratum",
    "proved",
    "remark",
    "sampled",
    "verified",
    "verify",
    "write_lean",
]
