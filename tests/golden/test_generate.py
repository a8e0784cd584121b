import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from refbelts import RefbeltsError, golden
from tools.golden_cases.generate import regenerate

TOOL = Path(__file__).parents[2] / "tools" / "make_golden.py"


def make(directory, *arguments):
    command = [sys.executable, TOOL, "gaussian-central", "--directory", directory, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


@pytest.mark.slow
def test_the_tool_reports_drift_and_restores_every_byte(installed):
    before, path = contents(installed), installed / "gaussian-central.json"
    path.write_bytes(path.read_bytes() + b"\n")
    checked = make(installed, "--check")
    assert (checked.returncode, checked.stdout.split("\n")[0]) == (1, f"drifted: {path.name}")
    assert contents(installed) != before
    assert make(installed).returncode == 0
    assert contents(installed) == before


def test_no_published_case_is_dropped_or_changed(installed):
    before, suite = contents(installed), golden.load("normal-ppf")
    first, *rest = suite.cases
    for cases, complaint in (
        (rest, "dropped"),
        ([replace(first, expected={"x": "1"}), *rest], "change"),
        ([replace(first, binary64=None), *rest], "change"),
        ([replace(first, tags=("far-tail",)), *rest], "change"),
        ([replace(first, edition=2), *rest], "change"),
    ):
        with pytest.raises(RefbeltsError, match=f"{first.id} would .*{complaint}"):
            regenerate(installed, [replace(suite, cases=tuple(cases))], write=True)
    assert contents(installed) == before


def test_the_manifest_follows_a_rewritten_suite(installed):
    suite = replace(golden.load("normal-ppf"), definition="In other words.")
    assert regenerate(installed, [suite], write=True) == ["normal-ppf.json", "manifest.json"]
    assert golden.load("normal-ppf") == suite
