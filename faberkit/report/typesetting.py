"""Markdown with LaTeX, as HTML with drawn mathematics. Whatever else the text holds stays text."""

import re
from functools import cache
from typing import Any
from xml.etree import ElementTree

import ziamath
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin

from faberkit.display.notation import pieces

_SIZE = 24  # of the drawing's em
_BARE_FONT = re.compile(r"(\\math(?:bb|cal|bf|rm)) +(\w)")  # ziamath needs the braces that TeX does not
_DRAWING = {"svg", "g", "symbol", "use", "path", "rect", "line", "ellipse"}


def _with_code(text: str) -> str:
    return re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text)))


class Typesetter:
    """Each glyph is drawn once for the page, in `glyphs`."""

    def __init__(self) -> None:
        self._symbols: dict[str, str] = {}
        self._drawn = cache(self._draw)
        self._parser = MarkdownIt("commonmark", {"html": False}).disable(["image", "link", "autolink"])
        self._parser.use(dollarmath_plugin, double_inline=True, allow_labels=False)
        for rule, inline in (("math_inline", True), ("math_inline_double", False), ("math_block", False)):
            self._parser.add_render_rule(rule, self._rule(inline))
        self._parser.add_render_rule("text", lambda renderer, tokens, k, *_: str(self.line(tokens[k].content, False)))

    def _rule(self, inline: bool) -> Any:
        return lambda renderer, tokens, k, options, env: self.formula(tokens[k].content, inline)

    def markdown(self, text: str) -> Markup:
        # A display in mid-paragraph starts a line, and would be taken for a block that never ends.
        return Markup(self._parser.render("\n\n".join(" ".join(part.split()) for part in text.split("\n\n"))))

    def line(self, text: str, letters: bool = True) -> Markup:
        """Plain text, with its mathematics drawn."""
        parts = (self.formula(p.latex, True) if p.latex else _with_code(p.text) for p in pieces(text, letters))
        return Markup("".join(parts))

    def formula(self, latex: str, inline: bool) -> str:
        """It carries its source, which a click copies."""
        source = f'data-latex="{escape(latex.strip())}" title="Click to copy as LaTeX"'
        if inline:
            return f"<span {source}>{self._drawn(latex, inline)}</span>"
        parts = (self._drawn(part, inline) for part in latex.split(r"\qquad"))  # so that a narrow page can fold it
        return f'<span class="display" tabindex="0" {source}>{"".join(parts)}</span>'

    def _draw(self, latex: str, inline: bool) -> str:
        try:
            svg = ziamath.Latex(_BARE_FONT.sub(r"\1{\2}", latex.strip()), size=_SIZE, inline=inline).svgxml()
        except Exception:  # it has no error class of its own, and a user's LaTeX may be anything
            return f'<code class="latex">{escape(latex)}</code>'
        for parent in svg.iter():
            for child in list(parent):
                if child.tag == "symbol":
                    self._symbols[child.attrib["id"]] = ElementTree.tostring(child, "unicode")
                if child.tag == "symbol" or child.tag not in _DRAWING:
                    parent.remove(child)
            for paint in ("fill", "stroke"):
                if parent.get(paint) == "black":  # so that a formula has the colour of its sentence
                    parent.set(paint, "currentColor")
        _, top, width, height = map(float, svg.attrib["viewBox"].split())
        size = f"width:{width / _SIZE:.3f}em;vertical-align:{-(top + height) / _SIZE:.3f}em"
        svg.attrib = {"viewBox": svg.attrib["viewBox"], "class": "math", "style": size, "role": "img"}
        svg.set("aria-label", latex.strip())
        return ElementTree.tostring(svg, "unicode")

    @property
    def glyphs(self) -> Markup:
        return Markup(f'<svg class="glyphs" aria-hidden="true">{"".join(self._symbols.values())}</svg>')
