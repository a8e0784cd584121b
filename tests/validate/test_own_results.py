"""--results for the user's own inputs, and stored files that are older than some golden cases."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

from refbelts import InputError, golden
from refbelts.golden._compute import compute_case
from refbelts.validate import _run
from tests.support.validation import report_on

LIMIT = repr(math.log(10))


def judged(text, suite="poisson-upper", **settings):
    Path("results").write_text(text)
    return report_on(suite, None, results="results", **settings)


@pytest.mark.parametrize(
    "text",
    [
        f"n,background,cl,upper\n0,1.25,0.9,{LIMIT}\n1,1.25,0.9,{LIMIT}\n",
        f"ID;Upper;CL;N;Background\nA;{LIMIT};0.9;0;1.25\nA;{LIMIT};0.9;1;1.25\n".replace(".", ","),
        json.dumps([{"n": n, "background": 1.25, "cl": 0.9, "upper": LIMIT} for n in (0, 1)]),
        "\n".join(
            json.dumps({"inputs": {"n": n, "background": 1.25, "cl": 0.9}, "upper": LIMIT})
            for n in (0, 1)
        ),
    ],
)
def test_a_table_of_own_inputs_is_judged_and_its_failure_can_be_rerun(cli, text):
    report = judged(text)
    assert [case["status"] for case in report["cases"]] == ["passed", "wrong"]
    again = cli(*report["simplest_failure"]["reproduce"].split()[1:])
    assert (again[0], "FAIL: 1 of 1 case" in again[1]) == (1, True)


@pytest.mark.parametrize(
    ("flag", "text"), [("--transpose", "p,0.5\nx,1\n"), ("--no-row-names", "p,x\n0.5,1\n")]
)
def test_the_printed_line_keeps_a_flag_that_has_no_value(cli, flag, text):
    Path("r.csv").write_text(text)
    output = cli("validate", "--suite", "normal-ppf", "--results", "r.csv", flag, "--json")[1]
    line = json.loads(output)["simplest_failure"]["reproduce"]
    assert (flag in line.split(), cli(*line.split()[1:])[0]) == (True, 1)


def test_a_fixed_input_needs_no_column_and_a_repeated_row_is_judged_again():
    report = judged(f"n,background,upper\n0,1,{LIMIT}\n0,1,2\n", ranges="cl=0.9")
    assert [case["status"] for case in report["cases"]] == ["passed", "wrong"]


def test_a_list_has_spaces_between_its_entries():
    assert judged("ratios,m,value\n1 2 6.3,1,3.1\n,0,1\n", "c-nm")["counts"]["passed"] == 2


OWN_ID = compute_case("poisson-upper", {"n": 0, "background": 1.25, "cl": 0.9}).id


def test_an_export_of_live_cases_is_judged():
    assert judged(f"id,n,background,cl,upper\n{OWN_ID},0,1.25,0.9,{LIMIT}\n")["passed"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("n,cl,upper\n0,0.9,2\n", "line 2: there is no id, and no input background"),
        ("n,background,cl,upper\n0,1,0.9,2\n0,1,90,2\n", "line 3: cl"),
        ("n,background,cl,upper\n0,,0.9,2\n", "line 2: column 'background': the cell is empty"),
        (f"id,n,background,cl,upper\n{OWN_ID},0,1.3,0.9,2\n", "nor that of these inputs"),
    ],
)
def test_a_row_whose_inputs_are_unusable_stops_the_run(text, says):
    with pytest.raises(InputError, match=says):
        judged(text)


@pytest.fixture
def editions(monkeypatch):
    """Four cases, of which the last two were added in a later release."""
    suite = golden.load("normal-ppf")
    cases = golden.cases("normal-ppf", tags="everyday")[:4]
    cases = [replace(case, edition=1 + k // 2) for k, case in enumerate(cases)]
    monkeypatch.setattr(_run, "load_suite", lambda name: replace(suite, cases=tuple(cases)))
    return cases


@pytest.mark.parametrize(
    ("answered", "missing", "newer"), [([0, 1], 0, 2), ([0], 1, 2), ([0, 1, 2], 1, 0)]
)
def test_answers_to_an_older_export_need_only_its_cases(editions, answered, missing, newer):
    rows = "".join(f"{editions[k].id},{editions[k].binary64['x']}\n" for k in answered)
    report = judged(f"id,x\n{rows}", "normal-ppf")
    assert (report["counts"]["missing"], report["not_in_export"]) == (missing, newer)
    assert report["passed"] == (not missing)
    assert ("2 newer cases not in the file" in report["text"]) == bool(newer)


@pytest.mark.parametrize(("listed", "added"), [([0], [2, 3]), ([], [2, 3]), ([0, 2], [])])
def test_failures_in_cases_newer_than_the_list_are_named(editions, listed, added):
    known = {editions[k].id: "known" for k in listed}
    report = report_on("normal-ppf", lambda p: 99, known_failures=known)
    assert set(report["added_since_list"]) == {editions[k].id for k in added}
    assert ("2 failures in cases added since" in report["text"]) == bool(added)
    assert not report["passed"]
