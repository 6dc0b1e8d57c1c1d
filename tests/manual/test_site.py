"""The built site, in Chromium. Run it as: FABERKIT_SITE=build/site pytest tests/manual/test_site.py"""

import json
import os
import re
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from browser import DESKTOP, PHONE

import faberkit
from faberkit.claims import registry

DOCS = Path(__file__).parents[2] / "docs"
LESSONS = sorted(DOCS.glob("book/[0-9]*.md"))

# How many formulas a page has set, and its faults. A dollar sign or a LaTeX command in prose is a missed formula.
INSPECT = r"""async () => {
    const all = selector => [...document.querySelectorAll(selector)];
    all("details").forEach(solution => solution.open = true);
    await document.fonts.ready;
    const prose = document.querySelector("article").cloneNode(true);
    prose.querySelectorAll(".math, pre, code, svg").forEach(element => element.remove());
    return [all(".math .katex").length, [
        ...all(".math:not(:has(.katex))").map(formula => formula.textContent),
        ...prose.textContent.match(/.{0,20}(\$|\\[a-z]{3}).{0,20}/g) ?? [],
        ...all("img").filter(image => !image.naturalWidth).map(image => image.src),
    ]];
}"""


@pytest.fixture(scope="module")
def site():
    if "FABERKIT_SITE" not in os.environ:
        pytest.skip("needs the built site: set FABERKIT_SITE to its folder")
    return Path(os.environ["FABERKIT_SITE"]).resolve()


def test_every_page_renders_offline_and_fits_the_window(site, browser):
    pages, faults, formulas = sorted(site.rglob("*.html")), [], 0
    assert len(pages) > len(registry.installed().claims) + len(LESSONS)
    for path in pages:
        count, found = browser.open(path, DESKTOP).evaluate(INSPECT)
        for width in DESKTOP, PHONE:
            browser.page.set_viewport_size({"width": width, "height": 900})
            if excess := browser.overflow:
                found.append(f"{excess} pixels too wide at {width}")
        formulas, faults = formulas + count, faults + [f"{path.relative_to(site)}: {fault}" for fault in found]
    faults += browser.errors + browser.outside
    assert not faults, "\n".join(faults)
    assert formulas > 1000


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


def test_the_graph_holds_every_claim_and_leads_to_its_page(site, browser):
    claims = registry.installed()
    page = browser.open(site / "proofs.html")
    links = page.locator(".graph a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    assert set(links) == {f"statements/{claim.id}.html" for claim in claims.claims}

    box = page.locator(".graph").first.locator("a", has_text="Theorem 4.2")
    status, colour = (
        box.locator("text").last.text_content(),
        box.locator("rect").evaluate("e => getComputedStyle(e).fill"),
    )
    box.click()
    page.wait_for_url("**/gpt-factorization.html")
    assert claims["gpt-factorization"].title in page.inner_text("h1")
    badge = page.locator(".badge").first
    assert (badge.inner_text(), badge.evaluate("e => getComputedStyle(e).backgroundColor")) == (status, colour)

    page.click('.graph a[href="fpt-factorization.html"]')
    page.wait_for_url("**/fpt-factorization.html")


def test_the_search_works_from_a_file(site, browser):
    page = browser.open(f"{(site / 'search.html').as_uri()}?q=Chebyshev")
    page.wait_for_selector("#search-results a[href*='3-faber']")
    assert (browser.errors, browser.outside) == ([], [])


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
