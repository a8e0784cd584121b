"""Typeset formulas while the site is built, so that a reader needs no network and no script.

A `math` fence becomes MathML. Within a sentence, pages and docstrings write p_λ, s_{k+1} and 10^30,
which read well as plain text, and the site lowers and raises those indices.

A browser stretches a bracket only with a font that has an OpenType MATH table, and many phones have
none. So the site carries DejaVu Serif, which has that table and comes with Matplotlib.
"""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import matplotlib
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
FONT_FILES = ("DejaVuSerif.ttf", "DejaVuSerif-Italic.ttf", "LICENSE_DEJAVU")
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


def _mathml(latex: str, display: str) -> str:
    mathml = convert(latex, display=display)
    # The converter takes these for variables, which get no space around them.
    mathml = re.sub(r"<mi>([≤≥∝]|&#x0007E;)</mi>", r"<mo>\1</mo>", mathml)
    mathml = mathml.replace("<mi>ln</mi>", '<mo lspace="0.17em" rspace="0.17em">ln</mo>')
    # These get too much: a function's name before its bracket, and a minus sign after one.
    mathml = re.sub(r"(>(?:Pr|min|max)</mo>)", r' lspace="0.17em" rspace="0"\1', mathml)
    mathml = re.sub(r"(&#x00028;</mo><mo)(>&#x02212;)", r'\1 form="prefix"\2', mathml)
    # As in TeX, Greek capitals are upright.
    mathml = re.sub(r"<mi>([Γ-Ω])</mi>", r'<mi mathvariant="normal">\1</mi>', mathml)
    # The font lacks Unicode's mathematical italics, so manual.css slants the variables instead.
    return re.sub(r"<mi>([A-Za-zα-ω])</mi>", r'<mi class="variable">\1</mi>', mathml)


def _write_mathml(writer: HTML5Translator, node: nodes.math | nodes.math_block) -> None:
    if isinstance(node, nodes.math):
        markup = _mathml(node.astext(), "inline")
    else:
        # MathML has no line breaks, so each part is a formula of its own, and the row can wrap.
        parts = (_mathml(part, "block") for part in node.astext().split(r"\qquad"))
        markup = f'<div class="formulas">{"".join(parts)}</div>'
    # The converter passes on a command that it does not know.
    if "\\" in markup:
        logging.getLogger(__name__).warning("unknown command in a formula", location=node)
    writer.body.append(markup)
    raise nodes.SkipNode


def _copy_font(app: Sphinx) -> None:
    folder = app.outdir / "_static" / "fonts"
    folder.mkdir(parents=True, exist_ok=True)
    for name in FONT_FILES:
        shutil.copyfile(Path(matplotlib.get_data_path(), "fonts", "ttf", name), folder / name)


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    app.connect("builder-inited", _copy_font)
    app.connect("doctree-resolved", _set_indices)
