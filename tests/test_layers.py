"""Imports point down the list of layers, and never up."""

import ast
from pathlib import Path

import pytest

import refbelts

PACKAGE = Path(refbelts.__file__).parent
LAYERS = [
    {"_errors", "_limits", "_progress", "_version", "_extras"},
    {"_numerics"},
    {"_posteriors"},
    {"_methods"},
    {"_result", "_intervals", "_distributions", "special", "_sets"},
    {"_coverage", "coverage", "_sensitivity", "_batch"},
    {"__init__"},
    {"_files"},
    {"golden", "_certify", "_proofs", "proofs"},
    {"validate", "_validate"},
    {"plot", "_plot", "_tables"},
    {"_cli", "__main__"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "relative imports would escape this check"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        for package, part, *_ in (f"{name}.".split(".") for name in names):
            if package == "refbelts":
                yield part if part in RANK else "__init__"


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda p: str(p.relative_to(PACKAGE))
)
def test_a_module_imports_nothing_from_above(path):
    rank = RANK[path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
    assert [part for part in imported_parts(path) if RANK[part] > rank] == []
