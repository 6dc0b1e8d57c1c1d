"""The map of the proofs shows what a run found, and nothing else."""

import re
import sys
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
import untypeset
from browser import DESKTOP, PHONE
from hypothesis import given
from hypothesis import strategies as st

import faberkit
from faberkit.claims import registry
from faberkit.display.markdown import table

sys.path.append(str(Path(__file__).parents[2] / "docs"))

from extensions import proof_map
from extensions.catalogue import Catalogue
from extensions.claim_pages import claim_page
from extensions.graph import Node, svg
from extensions.markup import plain
from extensions.result_pages import result_page

DOCS = Path(__file__).parents[2] / "docs"


def boxes(drawing):
    """The link, the classes and the rectangle of each node."""
    for group in ElementTree.fromstring(drawing).iter("g"):
        left, top = map(float, re.findall(r"[\d.]+", group.get("transform")))
        for link in group.iter("a"):
            x, y, width, height = (float(link.find("rect").get(key)) for key in ("x", "y", "width", "height"))
            yield link.get("href"), link.get("class"), (left + x, top + y, left + x + width, top + y + height)


@given(st.sets(st.tuples(st.integers(0, 11), st.integers(0, 11)), max_size=25))
def test_no_boxes_overlap_and_every_arrow_runs_to_the_right(pairs):
    needs = {str(b): [str(a) for a in range(b) if (a, b) in pairs] for b in range(12)}
    nodes = {key: Node("<a>-b" * (int(key) + 1), key, '"&', "", "proved") for key in needs}
    drawing = svg(nodes, needs)
    places = {link: place for link, _, place in boxes(drawing)}
    assert places.keys() == needs.keys()
    assert drawing.count("<path") == sum(map(len, needs.values()))
    assert all(places[a][2] < places[b][0] for b in needs for a in needs[b])
    for a, b in combinations(places.values(), 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


@pytest.mark.parametrize("status", ["proved", "failed"])
def test_a_status_comes_from_the_run(status):
    run = faberkit.verify("gpt-factorization-proof").document()
    run["claims"] = [run["claims"][0] | {"status": status}]
    site = Catalogue(registry.installed(), run)
    page = claim_page(site, site.claims["gpt-factorization-proof"])
    assert f'status-{status}">' in page.partition("## Its place")[0]
    assert f'{len(site.claims) - 1}&nbsp;<span class="badge status-not-run">' in proof_map.summary(site)
    # A failure anywhere under a theorem's name shows in its box. A success of one step does not.
    styles = {style for _, style, _ in boxes(proof_map.backbone(site).partition("\n")[0])}
    assert styles - {"status-not-run"} == {f"status-{status}"} - {"status-proved"}


def test_our_own_claims_are_marked_wherever_they_are_named():
    site = Catalogue(registry.installed(), {"claims": []})
    ours = [claim for claim in site.claims.values() if claim.ours]
    assert site.claims["enclosed-recovery"] in ours
    for claim in ours:
        assert re.search(r"^# .*\(ours\)$", claim_page(site, claim), re.MULTILINE)
        assert all("ours" in text for text in (site.mention(claim), site.listing([claim])))
        assert ", ours</text>" in proof_map.graph(site, {claim: ()}, "", {})


def test_every_gap_in_a_proof_is_an_exercise():
    page = (DOCS / "book" / "false-steps.md").read_text("utf-8")
    gaps = [claim.id for claim in registry.installed().claims if claim.rank == "gap"]
    assert gaps and all(f"(#entry-{id})" in page for id in gaps)
    assert {exercise.count("**Yes.**") for exercise in page.split("\n## ")[1:]} == {1}


@pytest.fixture(scope="module")
def unpassed(tmp_path_factory):
    """The pages of a claim that was given another shape's tensors, and of one whose hypotheses exclude the square."""
    build = pytest.importorskip("sphinx.cmd.build").build_main
    wrong = faberkit.gpts("w + 0.3/w", lam=2, order=4, digits=12)
    run = faberkit.verify("fpt-factorization", shape="w + 0.2/w", lam=2, gpts=wrong, digits=10).document()
    run["claims"] += faberkit.verify("gpt-factorization", shape="square", lam=2, digits=10).document()["claims"]
    site, source = Catalogue(registry.installed(), run), tmp_path_factory.mktemp("unpassed")
    for id in "fpt-factorization", "gpt-factorization":
        (source / f"{id}.md").write_text(claim_page(site, site.claims[id]), "utf-8")
    proof = site.results["Theorem 4.2"]
    worked = faberkit.explain(proof, shape="square", digits=10)
    (source / "index.md").write_text(result_page(site, proof, worked), "utf-8")
    settings = f"""
import runpy
globals().update(runpy.run_path({str(DOCS / "conf.py")!r}))
extensions = ["myst_parser", "extensions.katex", "extensions.typesetting"]
html_static_path = [{str(DOCS / "static")!r}]
"""
    (source / "conf.py").write_text(settings, "utf-8")
    assert build(["-Q", str(source), str(source / "html")]) == 0
    return source / "html"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "status", "title", "reason"),
    [
        ("fpt-factorization", "failed", "This check failed", "the sides differ"),
        ("gpt-factorization", "skipped", "This check was skipped", "without corners"),
        ("index", "skipped", "This check was skipped", "without corners"),
    ],
)
def test_the_page_of_a_claim_that_did_not_pass_says_why(unpassed, any_browser, name, status, title, reason):
    for width in DESKTOP, PHONE:
        page = any_browser.open(unpassed / f"{name}.html", width)
        assert page.locator("article .badge").first.inner_text() == status
        notice = page.locator(".admonition").first
        assert notice.inner_text().startswith(title) and reason in notice.inner_text()
        assert notice.bounding_box()["y"] < 600
        assert untypeset.in_page(page, "article") == []
        assert (any_browser.outside, any_browser.errors, any_browser.overflow) == ([], [], 0)


def test_text_stays_text():
    render = pytest.importorskip("markdown_it").MarkdownIt().enable("table").render
    cell = ElementTree.fromstring(render(table(["a"], [[plain("|K*| < <b>_x_</b> * [y](z) &amp;")]]))).find(".//td")
    assert (cell.text, len(cell)) == ("|K*| < <b>_x_</b> * [y](z) &amp;", 0)
