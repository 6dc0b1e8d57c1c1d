"""The built site, in the browsers. Run it as: FABERKIT_SITE=build/site pytest tests/manual/test_site.py"""

import json
import os
import re
from html import unescape
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import pytest
import untypeset
from browser import DESKTOP, PHONE, pasted

import faberkit
from faberkit.claims import registry
from faberkit.claims.paper import normal_name

DOCS = Path(__file__).parents[2] / "docs"
LESSONS = sorted(DOCS.glob("book/[0-9]*.md"))
SHARES = 6  # of the pages, so that several processes can take them

# How many formulas a page has set, and its faults.
INSPECT = r"""async () => {
    const all = selector => [...document.querySelectorAll(selector)];
    all("details").forEach(solution => solution.open = true);
    await document.fonts.ready;
    return [all(".math .katex").length, [
        ...all(".math:not(:has(.katex))").map(formula => formula.textContent),
        ...all("img").filter(image => !image.naturalWidth).map(image => image.src),
    ]];
}"""


@pytest.fixture(scope="module")
def site():
    if "FABERKIT_SITE" not in os.environ:
        pytest.skip("needs the built site: set FABERKIT_SITE to its folder")
    return Path(os.environ["FABERKIT_SITE"]).resolve()


@pytest.mark.parametrize("share", range(SHARES))
def test_every_page_renders_offline_and_fits_the_window(site, browser, share):
    pages, faults, formulas = sorted(site.rglob("*.html")), [], 0
    assert len(pages) > len(registry.installed().claims) + len(LESSONS)
    for path in pages[share::SHARES]:
        count, found = browser.open(path, DESKTOP).evaluate(INSPECT)
        if path.name != "genindex.html":  # a list of Python names
            found += [f"not typeset: {word}" for word in untypeset.in_page(browser.page, "article")]
        for width in DESKTOP, PHONE:
            browser.page.set_viewport_size({"width": width, "height": 900})
            if excess := browser.overflow:
                found.append(f"{excess} pixels too wide at {width}")
        formulas, faults = formulas + count, faults + [f"{path.relative_to(site)}: {fault}" for fault in found]
    faults += browser.errors + browser.outside
    assert not faults, "\n".join(faults)
    assert formulas > 1000 / SHARES


def test_the_mathematics_is_set_in_its_own_fonts(site, browser):
    page = browser.open(site / "book" / f"{LESSONS[0].stem}.html")
    loaded = page.evaluate(
        "document.fonts.ready.then(all => [...all].filter(f => f.status == 'loaded').map(f => f.family))"
    )
    assert {"KaTeX_Main", "KaTeX_Math"} <= set(loaded)


def test_every_link_within_the_site_leads_somewhere(site):
    texts = {path: path.read_text("utf-8") for path in site.rglob("*.html")}
    broken = []
    for path, text in texts.items():
        for link in map(urlsplit, map(unescape, set(re.findall(r'<a [^>]*?href="([^"]+)"', text)))):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            anchored = not link.fragment or f'id="{unquote(link.fragment)}"' in texts.get(target, "")
            if not link.scheme and not (target.is_file() and anchored):
                broken.append(f"{path.relative_to(site)}: {link.geturl()}")
    assert broken == []


def test_the_map_holds_every_claim_under_the_papers_names(site, browser):
    paper = registry.installed()
    page = browser.open(site / "proofs.html")
    links = page.locator(".graph a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    results = {id: f"results/{normal_name(proof.name)}.html" for proof in paper.walkthroughs for id in proof.states}
    assert set(links) == {results.get(claim.id, f"statements/{claim.id}.html") for claim in paper.claims}
    labels = {label.strip() for label in page.locator(".graph foreignObject").all_text_contents()}
    assert "(63)" in labels and not labels & {claim.id for claim in paper.claims}

    box = page.locator(".graph").first.locator("a", has_text="Theorem 4.4")
    status, colour = box.locator("text").text_content(), box.locator("rect").evaluate("e => getComputedStyle(e).fill")
    box.click()
    page.wait_for_url("**/results/theorem-4.4.html")
    badge = page.locator(".badge").first
    assert (badge.inner_text(), badge.evaluate("e => getComputedStyle(e).backgroundColor")) == (status, colour)


def test_a_result_has_its_whole_statement_and_a_proof_that_unfolds(site, any_browser):
    page = any_browser.open(site / "results" / "theorem-4.4.html")
    assert all(part in page.inner_text(".statement") for part in ("(a)", "(b)"))
    assert "the modified GPTs" in page.inner_text("#its-symbols")
    sections = page.locator("article section section").evaluate_all("all => all.map(section => section.id)")
    assert sections[-3:] == ["what-it-rests-on", "its-lesson", "the-evidence"]
    assert page.locator("#the-proof .status-erratum").count() == 0 < page.locator("#note-1 .status-erratum").count()

    assert page.locator("#step-1 .check").first.is_visible() and not page.locator("#step-2 .check").first.is_visible()
    page.click("#step-2 summary", position={"x": 30, "y": 8})
    assert page.locator("#step-2 .check").first.is_visible()
    page.click("button.unfold")
    assert page.locator("#the-proof details:not([open])").count() == 0


def test_every_step_of_every_proof_is_on_its_page_and_passed(site):
    for proof in registry.installed().walkthroughs:
        text = (site / "results" / f"{normal_name(proof.name)}.html").read_text("utf-8")
        assert len(re.findall(r'<details [^>]*id="(?:step|note)-', text)) == len(proof.steps)
        assert "<strong>Passed." in text, proof.name


def test_the_errata_and_their_statements_lead_to_each_other(site, browser):
    page = browser.open(site / "errata.html")
    openings = page.locator("article h3 + p").all_inner_texts()
    assert len(openings) == page.locator("article tbody tr").count() > 0
    assert all(opening.startswith("As printed") for opening in openings)
    page.click("article table >> text=Lemma 5.7")
    page.locator("section:has(> span:target), section:target").get_by_role("link", name="Lemma 5.7").click()
    page.wait_for_url("**/results/lemma-5.7.html*")
    page.click("text=Erratum to Lemma 5.7")
    page.wait_for_url("**/errata.html#entry-erratum-moving-vectors")


def test_a_formula_is_copied_as_latex(site, any_browser):
    page = any_browser.open(site / "results" / "lemma-4.3.html")
    page.click(".statement div.math")
    assert pasted(page).startswith(r"\widetilde{\mathbb N}^{(2)} = \frac{2\pi}{\lambda}")
    page.locator(".statement span.math").first.click()
    assert pasted(page) == r"\Omega"
    page.locator(".statement p").first.select_text()
    page.keyboard.press("Control+C")
    assert pasted(page).startswith(r"Let $\Omega$ be as in Theorem 4.2")


@pytest.mark.parametrize(
    ("query", "target"),
    [
        ("4.2", "results/theorem-4.2"),
        ("(34)", "results/theorem-4.4"),
        ("Lemma 5.7", "results/lemma-5.7"),
        ("(63)", "statements/squeeze"),
    ],
)
def test_the_search_finds_a_number_of_the_paper_first(site, browser, query, target):
    page = browser.open(f"{(site / 'search.html').as_uri()}?q={quote(query)}")
    assert target in page.locator("#search-results li a").first.get_attribute("href")
    page.wait_for_selector("text=Search finished")
    assert "\\" not in page.inner_text("#search-results")


def test_the_search_works_from_a_file(site, browser):
    page = browser.open(f"{(site / 'search.html').as_uri()}?q=Chebyshev")
    page.wait_for_selector("#search-results a[href*='3-faber']")
    assert (browser.errors, browser.outside) == ([], [])


def test_every_picture_has_an_alt_text_of_its_own(site):
    for page in site / "figures.html", site / "plots.html", *(site / "book" / f"{path.stem}.html" for path in LESSONS):
        texts = re.findall(r'<img alt="([^"]*)"[^>]*_images/', page.read_text("utf-8"))
        assert len(set(texts)) == len(texts) >= 2, page.name
        assert not any(text.endswith(".png") for text in texts), page.name


def test_the_reference_has_every_public_name(site):
    text = (site / "api.html").read_text("utf-8")
    assert [name for name in faberkit.__all__ if f'id="faberkit.{name}"' not in text] == []


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_was_run_and_is_also_a_notebook(site, lesson):
    page = (site / "book" / f"{lesson.stem}.html").read_text("utf-8")
    cells = json.loads((site / "book" / f"{lesson.stem}.ipynb").read_text("utf-8"))["cells"]
    assert len(re.findall(r"<img [^>]*_images/", page)) >= 2
    assert sum(cell["cell_type"] == "code" for cell in cells) == lesson.read_text("utf-8").count("```{code-cell}")


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_every_exercise_has_a_solution_that_checks_itself(lesson):
    exercises = re.split(r"^\*\*\d\.\*\*", lesson.read_text("utf-8").partition("## Exercises")[2], flags=re.MULTILINE)[
        1:
    ]
    assert exercises
    for exercise in exercises:
        assert re.search(r"<details>.*```\{code-cell\}.*\bassert .*</details>", exercise, re.DOTALL)
