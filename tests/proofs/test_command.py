"""`refbelts prove`."""

import json
import re
import sys

import click
import pytest

from refbelts.proofs import prove
from refbelts.proofs._catalogue import CLAIMS

pytestmark = pytest.mark.usefixtures("_remembering")


def test_the_table_has_a_line_for_each_claim(cli, outcomes):
    status, output, errors = cli("prove")
    rows = [line.split()[:4] for line in output.splitlines()[1 : len(outcomes) + 1]]
    assert (status, errors) == (0, "")
    assert rows == [
        [id, c.status, str(c.checked_steps), str(c.trusted_steps)] for id, c in outcomes.items()
    ]
    assert "[checked: n ≤ 4]" in output
    assert ", 0 failed" in output


@pytest.mark.parametrize("columns", [80, 130])
@pytest.mark.parametrize("ids", [(), ("gaussian-coverage-bound",)])
def test_the_output_fits_a_terminal(cli, monkeypatch, columns, ids):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    output = click.unstyle(cli("prove", *ids)[1])
    assert max(map(len, output.splitlines())) <= columns
    assert "Second theorem" in output


def test_all_steps_shows_the_assumptions_the_facts_and_every_step(cli, outcomes):
    claim = outcomes["gaussian-coverage-bound"]
    status, output, _ = cli("prove", claim.id, "--all-steps")
    texts = [text for step in claim.steps for text in (step.text, step.detail)]
    assert status == 0
    assert [text for text in (*claim.assumptions, *claim.facts, *texts) if text not in output] == []


def test_an_equations_number_shows_a_short_outline_of_its_proof(cli, outcomes):
    claim = outcomes["gaussian-coverage-bound"]
    status, output, _ = cli("prove", "12")
    assert (status, output) == cli("prove", claim.id)[:2]
    assert len(output.splitlines()) <= 28
    for text in (claim.statement, *claim.assumptions, "By contradiction: x_u > x₀", "--all-steps"):
        assert text in output
    assert "The bound holds: Φ(x_u - θ) - Φ(x_ℓ - θ) ≥ (1 - ε)/(1 + ε)\n" in output


def test_every_outline_shows_as_many_trusted_steps_as_its_claim_counts(cli, outcomes):
    for claim in outcomes.values():
        output = cli("prove", claim.id)[1]
        trusted = re.findall(r"^(?:hypothesis|definition|fact)  ", output, re.M)
        assert len(trusted) == claim.trusted_steps, claim.id


def test_the_trusted_steps_of_lemmas_are_counted_once_each(cli, outcomes):
    def lemmas(id):
        return set(outcomes[id].uses).union(*map(lemmas, outcomes[id].uses))

    claim = outcomes["gaussian-coverage-bound"]
    inherited = sum(outcomes[id].trusted_steps for id in lemmas(claim.id))
    counts = f"{claim.checked_steps} checked, {claim.trusted_steps} trusted, and {inherited} more"
    assert counts in cli("prove", claim.id)[1]


def test_json_is_the_reports_dictionary(cli):
    status, output, _ = cli("prove", "--json")
    report = json.loads(output)
    assert (status, report) == (0, prove().to_dict())
    assert list(report) == ["format", "passed", "counts", "claims"]
    assert [claim["id"] for claim in report["claims"]] == list(CLAIMS)
    fields = "id status scope section equations statement assumptions facts uses steps"
    fields += " checked_steps trusted_steps coq_theorems"
    assert list(report["claims"][0]) == fields.split()
    assert list(report["claims"][0]["steps"][0]) == ["kind", "text", "detail", "holds", "depth"]


@pytest.mark.parametrize(
    ("names", "sections"),
    [
        (["appendix", "Appendix"], {"Appendix"}),
        (["sec6", "Sec. 6", "section 6", "§6"], {"Sec. 6"}),
        (["sec4"], {"Sec. 4", "Sec. 4.1", "Sec. 4.2"}),
        (["sec5.2"], {"Sec. 5.2", "Secs. 2, 5.2"}),
        (["sec2"], {"Sec. 2", "Secs. 2, 5.2"}),
        (["beyond"], {"Beyond the paper"}),
    ],
)
def test_a_section_gives_a_table_of_its_claims(cli, outcomes, names, sections):
    expected = [id for id, claim in outcomes.items() if claim.section in sections]
    assert expected
    for name in names:
        assert [claim.id for claim in prove(name).claims] == expected
    status, output, _ = cli("prove", names[0])
    table = output.partition("\n\n")[0].splitlines()
    assert (status, [line.split()[0] for line in table]) == (0, ["claim", *expected])


@pytest.mark.parametrize(
    ("words", "remedy"),
    [("sec1", "sec2 to sec7"), ("sec4.3", "sec2"), ("sec 6", "sec6"), ("apendix", "try appendix")],
)
def test_an_unknown_section_is_refused_with_the_remedy(cli, words, remedy):
    status, output, errors = cli("prove", *words.split())
    assert (status, output) == (2, "")
    assert remedy in errors


def test_an_unknown_claim_gives_one_line_and_status_2(cli):
    status, output, errors = cli("prove", "poisson-cl")
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert "try poisson-cls" in errors
