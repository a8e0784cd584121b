"""Make the pages' plain Markdown links, which work on a Git host, serve the site too.

The lists of index.md become the sidebar. A file or folder that a page links to outside docs/ gets a
page of its own, so the site needs neither a checkout nor a host.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx

ROOT = Path(__file__).parents[2]
OUTSIDE = re.compile(r"\]\(\.\./([^)#]+?)/?\)")


def _sidebar(index: str) -> Iterator[str]:
    for section in index.split("\n## ")[1:]:
        caption = section.partition("\n")[0]
        if pages := "\n".join(re.findall(r"^- (\[.*?\]\(\w[\w-]*\.md\))", section, re.M)):
            entries = re.sub(r"\[(.*)\]\((.*)\)", r"\1 <\2>", pages)
            yield f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{entries}\n```\n"


def _rewrite(app: Sphinx, name: str, source: list[str]) -> None:
    source[0] = OUTSIDE.sub(r"](source:\1)", source[0])
    if name == "index":
        source[0] += "".join(_sidebar(source[0]))


def _pages_for(app: Sphinx, path: Path) -> Iterator[tuple[str, dict[str, str], str]]:
    name = path.relative_to(ROOT).as_posix()
    if path.is_dir():
        files = sorted(file for file in path.iterdir() if file.is_file())
        items = (f'<li><a href="{path.name}/{f.name}.html">{f.name}</a></li>' for f in files)
        body = f"<ul>{''.join(items)}</ul>"
        for file in files:
            yield from _pages_for(app, file)
    else:
        language = {".py": "python", ".js": "javascript", ".json": "json"}.get(path.suffix, "text")
        body = app.builder.highlighter.highlight_block(path.read_text("utf-8"), language)
    yield f"source/{name}", {"title": name, "body": f"<h1>{name}</h1>{body}"}, "page.html"


def _source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    text = "".join(page.read_text("utf-8") for page in app.srcdir.glob("*.md"))
    for name in sorted(set(OUTSIDE.findall(text))):
        yield from _pages_for(app, ROOT / name)


def setup(app: Sphinx) -> None:
    app.config.myst_url_schemes = {"http": None, "https": None, "source": "source/{{path}}.html"}
    app.connect("source-read", _rewrite)
    app.connect("html-collect-pages", _source_pages)
