"""Faults that arise on Windows, as far as another system can show them."""

import os
import sys
from pathlib import Path

from refbelts.validate import check
from refbelts.validate._programs import _on_path


def test_a_command_is_looked_up_along_the_path_before_windows_looks_beside_python(monkeypatch):
    python = Path(sys.executable)
    monkeypatch.setenv("PATH", str(python.parent), prepend=os.pathsep)
    assert _on_path([python.name, "prog.py"], "nt") == [str(python), "prog.py"]
    assert _on_path(["no-such-program"], "nt") == ["no-such-program"]


def test_a_function_may_print_what_the_code_page_lacks(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert check("normal-ppf", "math:print(chr(952)) or p - 0.5", at="p=0.5")["passed"]
