"""The claims that are said to be confirmed in Coq are those that tools/coq proves."""

import re
from pathlib import Path

import pytest

COQ = Path(__file__).parents[2] / "tools" / "coq"


def test_each_claim_names_the_theorems_that_the_coq_readme_gives_it(outcomes):
    readme = (COQ / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \|.*\| `([\w-]+)`(.*) \|$", readme, re.M)
    listed = {(id, theorem) for theorem, id, remark in rows if "in part" not in remark}
    named = {(id, theorem) for id, claim in outcomes.items() for theorem in claim.coq_theorems}
    assert named == listed


def test_each_theorem_that_a_claim_names_is_stated_in_coq(outcomes):
    source = (COQ / "Appendix.v").read_text(encoding="utf-8")
    named = {theorem for claim in outcomes.values() for theorem in claim.coq_theorems}
    assert "second_theorem" in named
    assert named <= set(re.findall(r"^Theorem (\w+)", source, re.M))


@pytest.mark.usefixtures("_remembering")
def test_prove_says_which_claims_coq_confirms(cli, outcomes, tmp_path):
    marked = [
        line.split()[0] for line in cli("prove")[1].splitlines() if "[confirmed in Coq]" in line
    ]
    assert marked == [id for id, claim in outcomes.items() if claim.coq_theorems]
    assert "second_theorem" in cli("prove", "12")[1]
    assert "Coq" not in cli("prove", "poisson-cls")[1]
    cli("prove", "12", "-o", tmp_path / "proofs.md")
    assert "`second_theorem`" in (tmp_path / "proofs.md").read_text("utf-8")


@pytest.mark.usefixtures("_remembering")
def test_prove_says_that_coq_gives_the_poisson_interval(cli, tmp_path):
    source = (COQ / "Appendix.v").read_text(encoding="utf-8")
    theorems = re.findall(r"^Theorem (poisson_interval_\w+)", source, re.M)
    assert "exists, is unique and is shortest" in cli("prove")[1]
    cli("prove", "11", "-o", tmp_path / "proofs.md")
    for text in (cli("prove", "11")[1], (tmp_path / "proofs.md").read_text("utf-8")):
        assert re.findall(r"poisson_interval_\w+", text) == theorems != []
