import json
import shlex
import sys
from pathlib import Path

import pytest

from refbelts import golden

FAULTY = Path(__file__).with_name("faulty_program.py")


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SHELL", "sh")


@pytest.fixture(scope="session")
def three():
    """Three two-sided cases of poisson-shortest, in the file's order."""
    return golden.cases("poisson-shortest", tags="two-sided")[:3]


@pytest.fixture
def validate(cli, three):
    """Run the command on those cases, and give (status, JSON report or None, errors)."""

    def call(*arguments, cases=three):
        chosen = [word for case in cases for word in ("--case", case.id)]
        suite = ("--suite", "poisson-shortest")
        status, output, errors = cli("validate", *suite, "--json", *chosen, *arguments)
        return status, json.loads(output) if output else None, errors

    return call


@pytest.fixture
def faulty(three):
    """The command of a program that is right, but for one fault at one of the three cases."""
    Path("answers.json").write_text(json.dumps({case.id: case.binary64 for case in three}))

    def command(fault, at=1):
        return shlex.join([sys.executable, "-IS", str(FAULTY), fault, three[at].id])

    return command
