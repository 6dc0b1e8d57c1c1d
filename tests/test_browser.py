"""The tests of pages rely on the browser's fixture to notice these faults."""

import re

import pytest
from browser import OUTSIDE, PHONE


@pytest.mark.slow
def test_a_tab_notices_what_is_wrong_with_a_page(request, tmp_path, monkeypatch):
    monkeypatch.setattr("browser.OUTSIDE", re.compile(r"far\.png$"))  # a file stands for a far host
    browser = request.getfixturevalue("browser")
    page = tmp_path / "page.html"
    page.write_text(
        '<img src="far.png"><img src="missing.png"><div style="width: 900px">wide</div><script>nonsense()</script>'
    )
    browser.open(page, PHONE)
    assert browser.outside == [(tmp_path / "far.png").as_uri()]
    assert all(any(word in error for error in browser.errors) for word in ("missing.png", "nonsense"))
    assert browser.overflow > 500


def test_only_this_computer_is_local():
    assert not any(map(OUTSIDE.search, ["file:///a.html", "data:image/png;base64,", "ws://127.0.0.1:2718/ws"]))
    assert all(map(OUTSIDE.search, ["https://example.org/a.js", "http://localhost.example.org/"]))
