"""Sets the mathematics that a page or a docstring writes as plain text, such as N2_mm or γ²."""

import json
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


def _marked(node: nodes.Node) -> str:
    if isinstance(node, nodes.math):
        return rf"\({node.astext()}\)"
    return node.astext() if isinstance(node, nodes.Text) else "".join(map(_marked, node.children))


def setup(app: Sphinx) -> dict[str, bool]:
    titles: dict[str, str] = {}

    def note_titles(app: Sphinx, tree: nodes.document, name: str) -> None:
        titles.update({title.astext(): _marked(title) for title in tree.findall(nodes.title)})

    def mark_titles(app: Sphinx, failure: Exception | None) -> None:
        """The search keeps a title as bare text, so its formulas are marked again for mathematics.js."""
        if failure or not (index := app.outdir / "searchindex.js").exists():
            return
        text = index.read_text("utf-8")
        for bare, marked in titles.items():
            if bare != marked:
                text = text.replace(json.dumps(bare), json.dumps(marked))
        index.write_text(text, "utf-8")

    app.connect("doctree-resolved", note_titles)
    app.connect("build-finished", mark_titles)
    app.add_transform(Typeset)
    app.connect("html-page-context", name_the_tab)
    return {"parallel_read_safe": True}
