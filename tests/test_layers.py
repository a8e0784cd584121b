"""Imports point down the table of layers in CONTRIBUTING.md, and never run in a circle."""

import ast
import re
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import refbelts

PACKAGE = Path(refbelts.__file__).parent
TABLE = (Path(__file__).parents[1] / "CONTRIBUTING.md").read_text("utf-8").split("\n## ")[1]
ROWS = re.findall(r"^\| (`[^|]*) \|", TABLE, re.M)
DEPTH = {name: depth for depth, row in enumerate(ROWS) for name in re.findall(r"`(\w+)`", row)}
HOMES = {name: home.split(".")[0] for home, names in refbelts._HOMES.items() for name in names}


def imported_parts(source):
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "relative imports would escape this check"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            names = [f"{node.value.id}.{node.attr}"]
        for package, *rest in (name.split(".") for name in names):
            if package == "refbelts" and rest:
                yield HOMES.get(rest[0], rest[0])


@cache
def import_graph(package):
    graph = {}
    for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
        part = path.relative_to(package).parts[0].removesuffix(".py")
        graph.setdefault(part, set()).update({*imported_parts(path.read_text("utf-8"))} - {part})
    return graph


def check(graph):
    TopologicalSorter(graph).prepare()
    assert [(a, b) for a in graph for b in graph[a] if DEPTH[b] < DEPTH[a]] == []


def test_imports_point_down_and_form_no_circle():
    graph = import_graph(PACKAGE)
    assert set(graph) == set(DEPTH)
    check(graph)


def test_the_literal_paper_stands_alone():
    graph = import_graph(PACKAGE)
    assert graph["literal"] == set()
    assert [part for part in graph if "literal" in graph[part]] == []


@pytest.mark.parametrize(
    ("sources", "error"),
    [
        ({"golden": "import refbelts.plot", "plot": "from refbelts import golden"}, CycleError),
        ({"_numerics": "def f():\n    from refbelts import poisson_interval"}, AssertionError),
    ],
    ids=["circle", "upward"],
)
def test_the_check_fails_on_a_breach(tmp_path, sources, error):
    for name, source in sources.items():
        (tmp_path / f"{name}.py").write_text(source)
    with pytest.raises(error):
        check(import_graph(tmp_path))


def test_few_modules_are_loose():
    assert len(list(PACKAGE.glob("*.py"))) <= 6
