"""Sphinx settings. CONTRIBUTING.md has the command that builds the site."""

import sys
from pathlib import Path

import refbelts

sys.path.insert(0, str(Path(__file__).parent / "_extensions"))

project = html_title = "refbelts"
release = refbelts.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "formulas",
    "links",
    "reference",
]

myst_heading_anchors = 3
# Git hosts typeset a `math` fence too.
myst_fence_as_directive = ["math"]
# Otherwise a flag's two hyphens become a dash.
smartquotes = False

default_role = "py:obj"
add_module_names = False
autodoc_default_options = {
    "members": True,
    "undoc-members": True,
    "inherited-members": "BaseException, ImportError, mpf, _mpf, mpnumeric",
}
autodoc_member_order = "bysource"
# The annotations name private aliases, which tell a reader less than the docstrings do.
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_search_scorer = str(Path(__file__).parent / "_extensions" / "scorer.js")
html_show_copyright = False
html_copy_source = False
