"""The HTML report, as text and in the browsers."""

import pytest
import untypeset
from browser import DESKTOP, PHONE, pasted

import faberkit
from faberkit.claims import Case, Holds, Hypothesis, Less, Note, Series, registry, sampled
from faberkit.report import page
from faberkit.report.typesetting import Typesetter


@pytest.mark.slow
def test_all_the_mathematics_of_every_claim_is_drawn():
    typesetter = Typesetter()
    for claim in registry.installed().claims:
        lines = [claim.title, claim.caveat, *claim.correction.values(), *claim.broken]
        html = typesetter.markdown(claim.statement) + "".join(map(typesetter.line, lines))
        assert "$" not in html and 'class="latex"' not in html, claim.id


def test_a_users_text_stays_text():
    @sampled(cases=(), name="<i>name</i>")
    def odd(x):
        r"""A <b>title</b>.

        <script>alert(1)</script> ![picture](picture.png) [link](page.html) $\href{page.html}{x}$ $\frac{$ $"><em>$
        """
        yield Holds(False, "<u>fact</u>")
        yield Note("<s>note</s> `<q>`")
        yield Series(r"$\nonsense$", [1, 2], [1, 0])

    html = page(faberkit.verify(odd))
    assert "Not passed: 1 failed." in html and "&lt;script&gt;" in html and html.count("<script") == 1
    for markup in ("<script>alert", "<i>name", "<b>title", "<u>", "<s>", "<q>", "<em>", 'src="picture', 'href="page'):
        assert markup not in html


@pytest.mark.slow
@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_the_page_stands_alone_in_a_browser(cli, browser, tmp_path, width):
    path = tmp_path / "report.html"
    assert cli("verify", "section-4.1", "--digits", 15, "--jobs", 1, "--report", path).status == 0
    tab = browser.open(path, width)
    assert tab.inner_text("h1") == "Theorem 4.2 holds."
    theorem = tab.locator("#gpt-factorization")
    assert "faberkit verify gpt-factorization --digits 15" in theorem.inner_text()
    assert "Caught: a lost conjugate of" in theorem.inner_text()
    assert theorem.locator("dd a").first.inner_text().startswith("Lemma 4.1")
    assert theorem.locator(".display .math").first.evaluate("svg => svg.getBBox().width") > 100
    dangling = "links => links.filter(a => !document.getElementById(a.getAttribute('href').slice(1))).length"
    assert tab.locator("a, use").evaluate_all(dangling) == 0
    assert untypeset.in_page(tab) == []
    assert (browser.outside, browser.errors, browser.overflow) == ([], [], 0)


@sampled(cases=[Case("ellipse", 1)], rests_on=["squeeze"], float64=True)
def too_bold(x):
    r"""Every |g_11| is below 1/100.

    $$|g_{11}| < \frac{1}{100}$$
    """
    yield Less(abs(x.leading.G[0, 0]), 0.01, "|g_11|")
    yield Series("‖G_ε‖", [1, 2], [0.5, 0.25])


@sampled(cases=[Case("ellipse", 1)], hypotheses=[Hypothesis("λ < 0", lambda x: x.contrast < 0)], ours=True)
def left_out(x):
    """It is about insulators."""
    yield Holds(True)


@pytest.fixture(scope="module")
def failing(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "failing.html"
    claims = [too_bold, left_out, "common-factor", "erratum-range-of-t", "remark-adjoint"]
    faberkit.write_report(faberkit.verify(*claims, digits=12), path)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_a_failing_report_says_so_first_and_leads_to_the_fault(failing, any_browser, width):
    tab = any_browser.open(failing, width)
    assert (tab.inner_text("h1"), tab.get_attribute("h1", "class")) == ("Not passed: 1 check failed.", "bad")
    assert tab.locator("h2").first.inner_text() == "Not passed"
    tab.locator("header li a").first.click(position={"x": 5, "y": 8})
    tab.wait_for_url("**#too-bold")
    fault = tab.locator("#too-bold")
    assert "the gap is" in fault.locator("li.failed").inner_text()
    assert fault.locator("img").evaluate("image => image.naturalWidth") > 100
    assert "(63)" in fault.inner_text() and "squeeze\n" not in fault.inner_text()
    assert "ours, not the paper’s" in tab.inner_text("#left-out h3") and "Skipped" in tab.inner_text("#left-out dl")
    assert tab.locator("#erratum-range-of-t p").first.inner_text().startswith("As printed")
    assert "Remarks, which find no fault" in tab.inner_text("header")
    assert untypeset.in_page(tab) == []
    assert (any_browser.outside, any_browser.errors, any_browser.overflow) == ([], [], 0)


@pytest.mark.slow
def test_the_report_is_filtered_by_status(failing, any_browser):
    tab = any_browser.open(failing)
    shown = "all => all.filter(e => e.checkVisibility()).map(e => e.dataset.status)"
    for status in "failed", "skipped", "erratum":
        tab.check(f"#only-{status}")
        assert tab.locator("[data-status]").evaluate_all(shown) == [status, status]  # its row, and its article
        assert tab.locator("main h2:visible").count() == 1
    tab.get_by_label("all (5)").check()
    assert len(tab.locator("article").evaluate_all(shown)) == 5


@pytest.mark.slow
def test_a_click_copies_a_formula_of_the_report(failing, any_browser):
    tab = any_browser.open(failing)
    tab.click("#too-bold .display")
    assert tab.inner_text(".copied") == "Copied as LaTeX"
    assert pasted(tab) == r"|g_{11}| < \frac{1}{100}"


def test_what_a_hunt_found_is_in_the_opening():
    opening = page(faberkit.verify(too_bold, digits=12, hunt=5)).partition("</header>")[0]
    assert "Claims hunted: 1." in opening and "Counterexamples: 1." in opening and "false for" in opening
