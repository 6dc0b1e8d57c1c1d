"""A run of the claims as one HTML page that needs nothing else: no network, no script, no font."""

import os
from importlib import resources
from itertools import groupby

import jinja2

from faberkit.arithmetic.logs import power
from faberkit.claims.results import HELD, Report
from faberkit.claims.summary import summarize
from faberkit.files.writing import check_destination, write_bytes
from faberkit.report.convergence import convergence_plot
from faberkit.report.typesetting import Typesetter

SUFFIXES = (".html", ".htm")

MEANINGS = {
    "proved": "An exact identity, as far as its scope says, and given the unproved statements named beside it.",
    "enclosed": "Rigorous, by ball arithmetic, on the stated cases.",
    "verified": "Two independent numerical routes agree, within errors that each estimated from itself alone.",
    "sampled": "It held on samples: as an inequality, by one route, or within the noise of rough data. It is no proof.",
    "remark": "Nothing printed is false, but a reader should know this.",
    "erratum": "False as printed. The counterexample was reproduced, and the corrected statement passed.",
    "skipped": "Its hypotheses exclude the shape or the data given.",
    "undecided": "The errors were too large to decide it. It does not count as passed.",
    "failed": "A relation was false beyond its errors, or a deliberately broken variant passed.",
}


def page(report: Report) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    typesetter = Typesetter()
    environment.filters |= {"power": power, "typeset": typesetter.markdown, "plot": convergence_plot}
    files = resources.files(__name__)
    template = environment.from_string(files.joinpath("page.html").read_text("utf-8"))
    sections = [(number, list(claims)) for number, claims in groupby(report.claims, lambda claim: claim.section)]
    return template.render(
        report=report,
        summary=summarize(report),
        sections=sections,
        by_id={claim.id: claim for claim in report.claims},
        meanings=MEANINGS,
        held=HELD,
        style=files.joinpath("page.css").read_text("utf-8"),
        typesetter=typesetter,
    )


def write_report(report: Report, path: str | os.PathLike[str]) -> None:
    """Write what `verify` found as one self-contained HTML page."""
    write_bytes(check_destination(path, SUFFIXES), page(report).encode())
