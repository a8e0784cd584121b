"""docs/paper.md says what the claims say."""

import re
from decimal import Decimal
from operator import attrgetter
from pathlib import Path

import refbelts
from refbelts.proofs import Report

PAGE = (Path(__file__).parents[2] / "docs" / "paper.md").read_text(encoding="utf-8")


def rows(heading):
    section = PAGE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")][2:]
    cells = (re.split(r"(?<!\\)\|", line)[1:-1] for line in lines)
    return [[cell.strip().replace("`", "").replace("\\|", "|") for cell in row] for row in cells]


def status(claim):
    if claim.status != "proved":
        return f"{claim.status}: {claim.scope}"
    return "proved; Coq" if claim.coq_theorems else "proved"


def test_the_page_gives_the_counts(outcomes):
    assert f"`{Report(tuple(outcomes.values()))}`" in PAGE


def test_the_page_lists_each_claim_with_its_status_and_statement(outcomes):
    claims = [each for each in outcomes.values() if each.status != "erratum"]
    assert rows("Claims") == [[c.id, c.section, status(c), c.statement] for c in claims]


def test_the_page_lists_each_erratum(outcomes):
    errata = {each.id: each.section for each in outcomes.values() if each.status == "erratum"}
    assert {id: section for id, section, *_ in rows("Errata")} == errata


def test_each_figure_given_for_an_erratum_is_one_that_its_steps_computed(outcomes):
    def figures(text):
        return map(Decimal, re.findall(r"\d+\.\d+", text))

    for id, _, _, *cells in rows("Errata"):
        computed = list(figures(" ".join(f"{s.text} {s.detail}" for s in outcomes[id].steps)))
        for figure in figures(" ".join(cells)):
            assert figure in [value.quantize(figure) for value in computed], (id, figure)


def test_the_page_maps_each_equation_to_its_claims_and_to_a_public_name(outcomes):
    table = rows("Equations")
    assert [int(row[0]) for row in table] == list(range(1, 27))
    for number, _, name, _, ids in table:
        assert ids.split(", ") == [c.id for c in outcomes.values() if int(number) in c.equations]
        assert callable(attrgetter(name)(refbelts))
