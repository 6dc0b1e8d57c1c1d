"""Mathematics by KaTeX, which is copied into the site: it needs no network.

A whole release of KaTeX brings its own style and fonts. Without one, its script alone writes MathML for the browser.
"""

import shutil
from importlib import metadata, resources
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.ext import mathjax


def copy_katex(app: Sphinx) -> None:
    source, target = Path(app.config.katex), app.outdir / "_static" / "katex"
    (target / "fonts").mkdir(parents=True, exist_ok=True)
    if (source / "katex.min.css").exists():
        app.add_css_file("katex/katex.min.css")
    else:  # this package is never imported
        source = Path(str(metadata.distribution("sphinxcontrib-katex").locate_file("sphinxcontrib")))
    for pattern in "katex.min.js", "katex.min.css", "fonts/*.woff2":
        for file in source.glob(pattern):
            shutil.copyfile(file, target / file.relative_to(source))
    (target.parent / "copying.js").write_bytes(resources.files("faberkit.report").joinpath("copying.js").read_bytes())
    notice = "KaTeX is under the MIT License. Copyright (c) 2013-2020 Khan Academy and other contributors.\n"
    (target / "NOTICE").write_text(notice)


def setup(app: Sphinx) -> dict[str, bool]:
    # Sphinx's own markup for a formula serves any renderer.
    app.add_html_math_renderer("katex", (mathjax.html_visit_math, None), (mathjax.html_visit_displaymath, None))
    app.add_config_value("katex", "/usr/share/javascript/katex", "html")  # where Debian's libjs-katex puts it
    app.add_js_file("katex/katex.min.js", loading_method="defer")
    app.add_js_file("mathematics.js", loading_method="defer")
    app.add_js_file("copying.js", loading_method="defer")
    app.connect("builder-inited", copy_katex)
    return {"parallel_read_safe": True}
