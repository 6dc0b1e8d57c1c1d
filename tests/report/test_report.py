"""The HTML report, as text and in Chromium."""

import pytest
from browser import DESKTOP, PHONE

import faberkit
from faberkit.claims import Holds, Note, Series, registry, sampled
from faberkit.report import page
from faberkit.report.typesetting import Typesetter


@pytest.mark.slow
@pytest.mark.parametrize("claim", registry.installed().claims, ids=lambda claim: claim.id)
def test_all_the_mathematics_of_a_statement_is_drawn(claim):
    html = Typesetter().markdown(claim.statement)
    assert "$" not in html and 'class="latex"' not in html


def test_a_users_text_stays_text():
    @sampled(cases=(), name="<i>name</i>")
    def odd(x):
        r"""A <b>title</b>.

        <script>alert(1)</script> ![picture](picture.png) [link](page.html) $\href{page.html}{x}$ $\frac{$
        """
        yield Holds(False, "<u>fact</u>")
        yield Note("<s>note</s>")
        yield Series(r"$\nonsense$", [1, 2], [1, 0])

    html = page(faberkit.verify(odd))
    assert "Not passed: 1 failed." in html and "&lt;script&gt;" in html
    for markup in ("<script", "<i>", "<b>title", "<u>", "<s>", 'src="picture', 'href="page'):
        assert markup not in html


@pytest.mark.slow
@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_the_page_stands_alone_in_a_browser(cli, browser, tmp_path, width):
    path = tmp_path / "report.html"
    assert cli("verify", "section-4.1", "--digits", 15, "--jobs", 1, "--report", path).status == 0
    tab = browser.open(path, width)
    assert tab.inner_text("h1").startswith("Passed")
    theorem = tab.locator("#gpt-factorization")
    assert "faberkit verify gpt-factorization --digits 15" in theorem.inner_text()
    assert "Caught: a lost conjugate of G" in theorem.inner_text()
    assert theorem.locator("img").evaluate("image => image.naturalWidth") > 100
    assert theorem.locator(".display .math").first.evaluate("svg => svg.getBBox().width") > 100
    dangling = "links => links.filter(a => !document.getElementById(a.getAttribute('href').slice(1))).length"
    assert tab.locator("a, use").evaluate_all(dangling) == 0
    assert (browser.outside, browser.errors, browser.overflow) == ([], [], 0)
