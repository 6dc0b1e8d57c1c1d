import sys
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
sys.path.append(str(DOCS))

from extensions import errata  # noqa: E402


def test_the_page_of_errata_is_that_of_the_claims():
    page = (DOCS / "errata.md").read_text("utf-8")
    assert page == errata.page(), f"docs/errata.md is out of date: run {errata.COMMAND}"
    assert all(f"`faberkit verify {claim.id}`" in page for claim in errata.entries())
