"""The map of the proofs shows what a run found, and nothing else."""

import re
import sys
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import faberkit
from faberkit.claims import registry

sys.path.append(str(Path(__file__).parents[2] / "docs"))

from extensions.graph import Node, svg
from extensions.markup import plain, table
from extensions.proof_map import ProofMap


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
    run["claims"][0]["status"] = status
    found = ProofMap(registry.installed(), run)
    assert f'status-{status}">' in found.page(found.claims["gpt-factorization-proof"]).partition("## Its place")[0]
    assert f'{len(found.claims) - 1}&nbsp;<span class="badge status-not-run">' in found.summary()
    # A failure anywhere under a theorem's name shows in its box. A success of one step does not.
    assert {style for _, style, _ in boxes(found.backbone())} - {"status-not-run"} == {f"status-{status}"} - {
        "status-proved"
    }


def test_text_stays_text():
    render = pytest.importorskip("markdown_it").MarkdownIt().enable("table").render
    cell = ElementTree.fromstring(render(table(["a"], [[plain("|K*| < <b>_x_</b> * [y](z) &amp;")]]))).find(".//td")
    assert (cell.text, len(cell)) == ("|K*| < <b>_x_</b> * [y](z) &amp;", 0)
