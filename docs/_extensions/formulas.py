"""Typeset formulas while the site is built, so that a reader needs no network and no script.

A `math` fence becomes MathML. Within a sentence, pages and docstrings write p_λ, s_{k+1} and 10^30,
which read well as plain text, and the site lowers and raises those indices.
"""

import re
from collections.abc import Iterator

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

GROUP = r"\((?:[^()]|\([^()]*\))*\)|\{[^{}]*\}"
#: A subscript follows a lone letter, so that a name such as upper_cl or p_value stays whole.
INDEX = re.compile(
    rf"(?<![A-Za-z_]{{2}})(?<=[^\W\d_]|\u0302)_(?P<sub>{GROUP}|(?:on|off|max|Bi|\w)(?![A-Za-z_]))"
    rf"|(?<=\S)\^(?P<super>{GROUP}|−?\d+|\w\b)"
)
PROSE = nodes.paragraph | nodes.strong | nodes.emphasis


def _with_indices(text: str) -> Iterator[nodes.Node]:
    start = 0
    for match in INDEX.finditer(text):
        index = match["sub"] or match["super"]
        kind = nodes.subscript if match["sub"] else nodes.superscript
        yield nodes.Text(text[start : match.start()])
        yield kind("", "", *_with_indices(index[1:-1] if index[0] in "({" else index))
        start = match.end()
    yield nodes.Text(text[start:])


def _set_indices(app: Sphinx, tree: nodes.document, name: str) -> None:
    for text in list(tree.findall(nodes.Text)):
        is_parameter = isinstance(text.parent, nodes.strong) and text.isidentifier()
        if isinstance(text.parent, PROSE) and not is_parameter:
            text.parent.replace(text, list(_with_indices(text.astext())))


def _write_mathml(writer: HTML5Translator, node: nodes.math | nodes.math_block) -> None:
    mathml = convert(node.astext(), display="inline" if isinstance(node, nodes.math) else "block")
    # The converter passes on a command that it does not know.
    if "\\" in mathml:
        logging.getLogger(__name__).warning("unknown command in a formula", location=node)
    # It also takes these for variables, which get no space around them.
    mathml = re.sub(r"<mi>([≤≥∝])</mi>", r"<mo>\1</mo>", mathml)
    writer.body.append(mathml.replace("<mi>ln</mi>", '<mo lspace="0.17em" rspace="0.17em">ln</mo>'))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    app.connect("doctree-resolved", _set_indices)
