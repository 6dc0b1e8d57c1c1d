"""Each lesson is also written as a Jupyter notebook, beside its page."""

import re
from pathlib import Path

import jupytext
from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx


def is_lesson(name: str) -> bool:
    return bool(re.match(r"book/\d", name))


def offer_notebook(app: Sphinx, name: str, source: list[str]) -> None:
    if is_lesson(name):
        link = f'<p class="notebook"><a href="{Path(name).name}.ipynb" download>This lesson as a notebook</a></p>'
        source[0] = re.sub(r"^# .*\n", lambda title: f"{title[0]}\n{link}\n", source[0], count=1, flags=re.MULTILINE)


def describe_pictures(app: Sphinx, tree: nodes.document, name: str) -> None:
    """A picture that a cell drew carries its alt text in its file."""
    for image in tree.findall(nodes.image):
        if "alt" not in image:
            with Image.open(app.srcdir / image["uri"]) as file:
                image["alt"] = file.info["Description"]


def write_notebooks(app: Sphinx, failure: Exception | None) -> None:
    for name in filter(is_lesson, () if failure else app.env.found_docs):
        notebook, in_solution = jupytext.read(str(app.env.doc2path(name))), False
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                in_solution = cell.source.rfind("<details>") > cell.source.rfind("</details>")
                text = re.sub(r"\.md(?=[)#])", ".html", cell.source).removeprefix("</details>")
                cell.source = text.strip() + "\n\n</details>" * in_solution  # an element cannot span cells
            elif in_solution:
                cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
        notebook.cells = [cell for cell in notebook.cells if cell.source]
        jupytext.write(notebook, str(app.outdir / f"{name}.ipynb"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", offer_notebook)
    app.connect("doctree-resolved", describe_pictures)
    app.connect("build-finished", write_notebooks)
    return {"parallel_read_safe": True}
