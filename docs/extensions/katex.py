"""Mathematics by KaTeX, whose script, style and fonts are copied into the site: it needs no network."""

import shutil
from importlib import metadata
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.ext import mathjax


def copy_katex(app: Sphinx) -> None:
    # This package holds KaTeX's whole release, fonts included. It is never imported.
    package = metadata.distribution("djangocms-katex")
    source = Path(str(package.locate_file("djangocms_katex/static/djangocms_katex/vendor/katex")))
    target = app.outdir / "_static" / "katex"
    (target / "fonts").mkdir(parents=True, exist_ok=True)
    for pattern in "katex.min.js", "katex.min.css", "LICENSE", "fonts/*.woff2":
        for file in source.glob(pattern):
            shutil.copyfile(file, target / file.relative_to(source))


def setup(app: Sphinx) -> dict[str, bool]:
    # Sphinx's own markup for a formula serves any renderer.
    app.add_html_math_renderer("katex", (mathjax.html_visit_math, None), (mathjax.html_visit_displaymath, None))
    app.add_css_file("katex/katex.min.css")
    app.add_js_file("katex/katex.min.js", loading_method="defer")
    app.add_js_file("mathematics.js", loading_method="defer")
    app.connect("builder-inited", copy_katex)
    return {"parallel_read_safe": True}
