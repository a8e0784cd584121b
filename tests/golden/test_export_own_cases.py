import csv
import json
import math
import subprocess
from dataclasses import replace

import jsonschema
import pytest

import refbelts
from refbelts import golden
from refbelts._cli import export_cases
from refbelts.golden._store import directory
from refbelts.validate import check
from tests.support.compilers import tool

#: With no events the upper limit is −ln(1 − cl), whose condition number is 1/ln(10) at cl = 0.9.
AT = "poisson-upper", "--at", "n=0,background=3.7,cl=0.9"


@pytest.fixture
def export(cli, tmp_path):
    def call(*words):
        status, output, errors = cli("golden", "export", *words)
        assert status == 0, errors
        (tmp_path / "mine.json").write_text(output)
        return golden.read(tmp_path / "mine.json"), json.loads(output), errors

    return call


def test_a_users_case_is_proved_and_its_file_meets_the_schema(export, cli, tmp_path):
    suite, document, errors = export(*AT, "--conditioned")
    [case] = suite.cases
    assert float(case.expected["upper"]) == pytest.approx(math.log(10), rel=1e-15)
    assert (case.evidence, errors, document["release"]) == ("enclosed", "", refbelts.__version__)
    assert document["cases"][0]["condition"] == {"lower": "0", "upper": "0.434"}
    jsonschema.validate(document, json.loads((directory() / "schema.json").read_text()))
    assert cli("golden", "certify", tmp_path / "mine.json")[0] == 0


def test_without_arb_a_fresh_case_does_not_claim_a_proof(export, monkeypatch):
    monkeypatch.setattr(export_cases, "find_spec", lambda name: None)
    suite, _, errors = export(*AT)
    assert (suite.cases[0].evidence, "not proved" in errors) == ("cross-checked", True)


def test_a_case_that_arb_cannot_establish_does_not_claim_a_proof():
    [case] = golden.cases("binned-uncertain-upper", tags="two-peaks")[:1]
    case = replace(case, suite="binned-uncertain-shortest", evidence="cross-checked")
    assert export_cases._proved([case], 50)[0].evidence == "cross-checked"


def test_a_refuted_case_is_never_written():
    case = replace(golden.cases("normal-ppf")[0], expected={"x": "1"})
    with pytest.raises(refbelts.RefbeltsError, match="refuted"):
        export_cases._proved([case], 50)


def test_random_cases_are_those_that_validate_runs(export):
    suite, _, _ = export("normal-ppf", "--random", 5, "--seed", 3, "--range", "p=0.2:0.4")
    seen = []
    with pytest.raises(AssertionError):
        check("normal-ppf", lambda p: seen.append(p) or 0.0, random=5, seed=3, ranges="p=0.2:0.4")
    assert {case.binary64_inputs["p"] for case in suite.cases} == set(seen)
    assert all(0.2 <= p <= 0.4 for p in seen)


def test_a_new_seed_is_told_so_that_the_cases_can_be_drawn_again(export):
    suite, _, errors = export("normal-ppf", "--random", 2)
    assert export("normal-ppf", "--random", 2, "--seed", errors.split()[-1])[0] == suite


def test_golden_cases_are_chosen_by_id_and_by_range(export):
    cases = golden.cases("poisson-upper")
    assert export("poisson-upper", "--case", cases[-1].id)[0].cases == cases[-1:]
    chosen = export("poisson-upper", "--range", "n=2:3")[0].cases
    assert chosen == tuple(case for case in cases if case.inputs["n"] in ("2", "3"))


def test_condition_numbers_follow_the_usual_columns(cli):
    plain, conditioned = (
        list(csv.reader(cli("golden", "export", *AT, "--format", "csv", *flag)[1].splitlines()))
        for flag in ((), ("--conditioned",))
    )
    assert plain[0][-2:] == ["evidence", "tags"]
    assert conditioned == [
        [*plain[0], "condition_lower", "condition_upper"],
        [*plain[1], "0", "0.434"],
    ]


@pytest.mark.slow
def test_a_header_holds_the_condition_numbers_and_names_its_release(cli, tmp_path):
    header = cli("golden", "export", *AT, "--format", "c", "--conditioned")[1]
    assert f"refbelts {refbelts.__version__}" in header
    program = (
        header + "int main(void) { return 1000 * refbelts_poisson_upper->condition_upper - 400; }"
    )
    words = [tool("cc"), "-Wall", "-Werror", "-x", "c", "-", "-o", tmp_path / "t"]
    subprocess.run(words, input=program, text=True, check=True)
    assert subprocess.run([tmp_path / "t"]).returncode in (33, 34)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("--directory x --random 3", "need one SUITE"),
        ("normal-ppf --seed 1", "seed"),
        ("normal-ppf --random 3 --at p=0.1", "only one"),
        ("normal-ppf --at p=2", "p = "),
        ("normal-ppf --case nothing", "is not a case"),
        ("normal-ppf --range p=2:3", "no case"),
    ],
)
def test_a_bad_choice_is_refused_in_one_line(cli, words, complaint):
    status, output, errors = cli("golden", "export", *words.split())
    assert (status, output, errors.count("\n"), complaint in errors) == (2, "", 1, True)
