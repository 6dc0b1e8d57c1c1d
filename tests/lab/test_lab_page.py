"""The laboratory's page, in a browser."""

from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from browser import PHONE, laboratory

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("laboratory")]
PATIENCE = 180_000  # milliseconds


@pytest.fixture(scope="module")
def address():
    expect.set_options(timeout=PATIENCE)
    with laboratory() as served:
        yield served


@pytest.fixture
def tab(any_browser):
    any_browser.page.set_default_timeout(PATIENCE)
    yield any_browser
    assert any_browser.outside == [] and any_browser.errors == []


def slider(page, name):
    return page.get_by_role("slider", name=name)


def settled(page):
    expect(page.locator("#state")).to_be_empty()
    return page.locator("#answer")


def test_several_moves_during_one_solve_all_count(tab, address):
    page = tab.open(address)
    expect(settled(page)).to_contain_text("Recovered λ = 0.999149")
    # The first reply is held back, so every move falls within one solve.
    page.evaluate("""() => {
        const gate = new Promise((open) => (window.release = open)), ask = window.fetch;
        window.fetch = (address) => ask(address).then((reply) => gate.then(() => reply));
    }""")
    for name, key in ("Re a0", "ArrowRight"), ("Re a1", "ArrowLeft"), ("Re a2", "ArrowLeft"), ("Re a3", "ArrowRight"):
        before = page.locator("#boundary").get_attribute("d")
        slider(page, name).press(key)
        assert page.locator("#boundary").get_attribute("d") != before  # drawn with no word from the server
    expect(page.locator("#state")).to_contain_text("Solving")
    expect(page.locator("#answer")).to_have_attribute("aria-busy", "true")
    page.evaluate("window.release()")
    expect(settled(page)).to_contain_text("w + 0.01 + 0.19/w + (0.09+0.1i)/w^2 + (0.01-0.08i)/w^3")
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    expect(page.locator("#pictures img")).to_have_count(3)


def test_the_page_draws_the_shape_that_the_server_solves(tab, address):
    """At order 12 the recovered boundary, from Python, lies on the true one, from the page's script."""
    page = tab.open(address + "?order=12&re0=0.3&im1=-0.1&im4=0.03")
    extent = "(path) => { const box = path.getBBox(); return [box.x, box.y, box.width, box.height]; }"
    boxes = [page.locator(path).evaluate(extent) for path in ("#boundary", "#recovered")]
    assert boxes[0] == pytest.approx(boxes[1], abs=2e-3) and boxes[0][2] > 2


def test_the_keyboard_reaches_every_slider_in_a_narrow_window(tab, address):
    page, reached = tab.open(address, PHONE), {}
    assert tab.overflow == 0
    for _ in range(30):
        page.keyboard.press("Tab")
        name, value, visible = page.evaluate("""() => {
            const e = document.activeElement, box = e.getBoundingClientRect();
            const top = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
            return [e.type === "range" && e.ariaLabel, e.getAttribute("aria-valuetext"), top === e];
        }""")
        if name:
            reached[name] = value
            assert visible, name
    assert len(reached) == 14 and reached["λ, the contrast"] == "1" and reached["Im a3"] == "-0.08"
    slider(page, "order of the GPTs").press("End")
    slider(page, "λ, the contrast").press("ArrowRight")
    expect(settled(page)).to_contain_text("Recovered λ = 1.250000")
    slider(page, "Re a2").press("End")
    expect(settled(page)).to_contain_text("Ψ is not univalent")
    assert page.locator("#faults").get_attribute("d") and not page.locator("#recovered").get_attribute("d")


def test_typed_values_survive_a_reload_and_a_reset_undoes_them(tab, address):
    page = tab.open(address)
    page.locator("#lambda").fill("0.2")
    expect(settled(page)).to_contain_text("no positive conductivity")
    for key, value in {"lambda": "-1.3", "re1": "0", "noise": "0.002", "draw": "5"}.items():
        page.locator(f"#{key}").fill(value)
    answer = settled(page).inner_text()
    assert "λ = -1.3 " in answer and "--noise 0.002 --seed 5" in page.locator("#commands").inner_text()
    page.reload()
    assert settled(page).inner_text() == answer and slider(page, "Re a1").input_value() == "0"
    page.get_by_role("link", name="Ellipse").click()
    expect(settled(page)).to_contain_text("Ψ(w) = w + 0.4/w.")
    page.get_by_role("link", name="Reset").click()
    expect(settled(page)).to_contain_text("Recovered λ = 0.999149")


def test_a_saved_copy_shows_its_own_settings_with_no_server(tab, address, tmp_path):
    page = tab.open(address)
    page.locator("#re1").fill("-0.19")
    answer, saved = settled(page).inner_text(), tmp_path / "saved.html"
    link = page.locator("#save").get_attribute("href")
    saved.write_bytes(build_opener(ProxyHandler({})).open(address + link[1:]).read())
    assert "127.0.0.1" not in saved.read_text("utf-8")
    page = tab.open(saved)
    assert page.locator("#answer").inner_text() == answer and slider(page, "Re a1").input_value() == "-0.19"
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 3
    expect(page.locator("#notice")).to_contain_text("saved copy")
    expect(slider(page, "Re a1")).to_be_disabled()


def test_a_bad_address_opens_the_page_and_says_why(tab, address):
    expect(tab.open(address + "?order=99").locator("#notice")).to_contain_text("order must lie between 2 and 12")


def test_it_answers_only_to_this_computers_own_names(address):
    with pytest.raises(HTTPError, match="400"):
        build_opener(ProxyHandler({})).open(Request(address, headers={"Host": "elsewhere.invalid"}))
