"""A run of the claims as one HTML page that needs no network and no font. Its one script only copies formulas."""

import base64
import hashlib
import os
from importlib import resources
from itertools import groupby

import jinja2

from faberkit.arithmetic.logs import power
from faberkit.claims import registry
from faberkit.claims.claim import CORRECTIONS, OURS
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
    "erratum": "What is printed is false. We reproduced a counterexample, and the corrected statement passed.",
    "skipped": "Its hypotheses exclude the shape or the data given.",
    "undecided": "The errors were too large to decide it. It does not count as passed.",
    "failed": "A relation was false beyond its errors, or a deliberately broken variant passed.",
}


def page(report: Report) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    typesetter = Typesetter()
    environment.filters |= {"power": power, "typeset": typesetter.markdown, "line": typesetter.line}
    environment.filters |= {"plot": convergence_plot, "sentence": lambda text: text[:1].upper() + text[1:]}
    files = resources.files(__name__)
    template = environment.from_string(files.joinpath("page.html").read_text("utf-8"))
    sections = [(number, list(claims)) for number, claims in groupby(report.claims, lambda claim: claim.section)]
    script = files.joinpath("copying.js").read_text("utf-8")
    return template.render(
        report=report,
        summary=summarize(report),
        sections=sections,
        by_id={claim.id: claim for claim in report.claims},
        elsewhere={claim.id: claim for paper in reversed(registry.papers()) for claim in paper.claims},
        corrections=CORRECTIONS,
        ours=OURS,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        meanings=MEANINGS,
        held=HELD,
        style=files.joinpath("page.css").read_text("utf-8"),
        typesetter=typesetter,
    )


def write_report(report: Report, path: str | os.PathLike[str]) -> None:
    """Write what `verify` found as one self-contained HTML page."""
    write_bytes(check_destination(path, SUFFIXES), page(report).encode())
