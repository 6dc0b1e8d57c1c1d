"""Finds mathematics that a page shows as plain text. It shares no code with what typesets it."""

import re

# A script, a mathematical letter, a mark of LaTeX, or one of our plain spellings such as N1 and conj(G).
PATTERN = re.compile(
    r"\S*(?:\w_[\w(]|[\w)|]\^\S|[Α-Ωα-ω∂‖√Ñ𝔸𝒩ℓ²³¹⁰-₎ᵀ]|\$|\\[a-z]{3}|\\\(|\b[NF][12]\b|\bconj\(|\bK\*)\S*"
)
_FILE_OR_NAME = re.compile(r"\W*[a-z]{3,}(_[a-z\d]+)+\W*|.*://.*")

PROSE = r"""selector => {
    const prose = document.querySelector(selector).cloneNode(true);
    prose.querySelectorAll(".math, pre, code, .sig, svg title, style, script").forEach(e => e.replaceWith(" "));
    return prose.textContent;
}"""


def in_text(text):
    return [word for word in text.split() if PATTERN.fullmatch(word) and not _FILE_OR_NAME.fullmatch(word)]


def in_page(page, selector="body"):
    """Code is left out. So are tooltips, which can hold only text."""
    return in_text(page.evaluate(PROSE, selector))
