"""Run the examples in the README and the docs.

A `pycon` block is a doctest. In a `console` block each `$` line runs in a shell, and must print the
lines below it; `...` stands for any text. A page's blocks share a folder that starts empty, so an
example makes the files that it needs. Blocks marked `sh` install things, take minutes or need the
reader's own code, and are not run here.
"""

import doctest
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
#: A command, with its continued lines or its here-document, and what it prints.
EXAMPLE = re.compile(r"([^\n]*<<'EOF'\n.*?\nEOF|.*?(?<!\\))\n(.*)", re.S)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    # Each shell example starts an interpreter, so only the README's are in the everyday run.
    def marks(page):
        return [pytest.mark.slow] if language == "console" and page != PAGES[0] else []

    pages = [page for page in PAGES if blocks(page, language)]
    return [pytest.param(page, id=page.name, marks=marks(page)) for page in pages]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.setenv("SHELL", "sh")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.mark.parametrize("page", pages_with("pycon"))
@pytest.mark.usefixtures("scratch")
def test_python_examples(page):
    text = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


@pytest.mark.skipif(os.name != "posix", reason="the examples are written for a POSIX shell")
@pytest.mark.parametrize("page", pages_with("console"))
@pytest.mark.usefixtures("scratch")
def test_command_line_examples(page):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, expected = EXAMPLE.fullmatch(example).groups()
        result = subprocess.run(
            command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        )
        assert doctest.OutputChecker().check_output(expected, result.stdout, FLAGS), (
            f"$ {command}\n{result.stdout}"
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("contents", [PAGES[0], ROOT / "docs" / "index.md"], ids=lambda p: p.name)
def test_every_page_is_listed(contents):
    text = contents.read_text(encoding="utf-8")
    pages = [page.name for page in PAGES[1:] if page != contents]
    assert [name for name in pages if f"{name})" not in text] == []


def test_the_readme_names_every_extra():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    sentence = re.search(r"The extras are (.*?), as in", PAGES[0].read_text("utf-8"), re.S)[1]
    assert set(re.findall(r"`(.*?)`", sentence)) == set(project["optional-dependencies"])
