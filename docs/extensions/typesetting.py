"""Sets the mathematics that a page or a docstring writes as plain text, such as N2_mm or γ²."""

import re
from html import escape, unescape
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from faberkit.display.notation import pieces
from faberkit.explanations.unicode import unicode_math

_VERBATIM = (nodes.literal, nodes.FixedTextElement, nodes.math, nodes.raw, nodes.comment, addnodes.desc_signature)


def _is_prose(node: nodes.Node | None) -> bool:
    return node is None or (not isinstance(node, _VERBATIM) and _is_prose(node.parent))


class Typeset(SphinxTransform):
    default_priority = 500

    def apply(self, **options: Any) -> None:
        for text in list(filter(_is_prose, self.document.findall(nodes.Text))):
            parts = list(pieces(text.astext(), letters=False))
            if any(part.latex for part in parts):
                new = [nodes.math("", part.latex) if part.latex else nodes.Text(part.text) for part in parts]
                text.parent.replace(text, new)


def _as_text(formula: re.Match[str]) -> str:
    return escape(unicode_math(unescape(formula[1])))


def name_the_tab(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """A browser's tab can show only text."""
    if "title" in context:
        context["title"] = re.sub(r"\\\((.*?)\\\)", _as_text, context["title"])


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_transform(Typeset)
    app.connect("html-page-context", name_the_tab)
    return {"parallel_read_safe": True}
