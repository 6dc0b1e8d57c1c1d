"""The site: sphinx-build -W docs build/site"""

import sys
from pathlib import Path

import faberkit

sys.path.insert(0, str(Path(__file__).parent))

project, release = "faberkit", faberkit.__version__
extensions = ["myst_nb", "extensions.katex", "extensions.typesetting", "extensions.pages", "extensions.notebooks"]
exclude_patterns = ["**/*.ipynb", "**/.ipynb_checkpoints"]
nitpicky = True
highlight_language = "text"
smartquotes = False  # it would make a dash of --option
maximum_signature_line_length = 200
toc_object_entries_show_parents = "hide"

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_timeout = 600
nb_execution_raise_on_error = True
nb_execution_show_tb = True
nb_output_stderr = "warn"
nb_merge_streams = True

html_theme = "furo"
html_title = "faberkit"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = [("folds.js", {"defer": "defer"})]
html_show_copyright = html_show_sphinx = html_copy_source = False
html_show_search_summary = False  # a browser may not fetch pages from file://
html_theme_options = {
    "light_css_variables": {"color-brand-primary": "#0063A0", "color-brand-content": "#0063A0"},
    "dark_css_variables": {"color-brand-primary": "#56B4E9", "color-brand-content": "#56B4E9"},
}
