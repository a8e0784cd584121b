import io
import json
import sys
from pathlib import Path

import pytest
from flint import ctx

from refbelts import golden, poisson_interval
from refbelts._certify import judge
from refbelts._certify.balls import Undecided
from refbelts.golden._store import directory

RESULT = poisson_interval(10, 3, digits=6).to_dict()


@pytest.fixture
def certify(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(content):
        text = content if isinstance(content, bytes) else json.dumps(content).encode()
        Path("mine.json").write_bytes(text)
        return cli("golden", "certify", "mine.json")

    return call


@pytest.fixture
def golden_file():
    document = json.loads((directory() / "normal-ppf.json").read_bytes())
    return {**document, "cases": document["cases"][:3]}


def test_a_result_is_proved_and_flints_precision_is_left_alone(certify):
    before = ctx.prec
    assert certify(RESULT) == (0, "proved: mine.json, poisson-shortest at 6 digits\n", "")
    assert ctx.prec == before


def test_every_method_is_proved_from_standard_input(cli, monkeypatch):
    printed = cli("gaussian", "-1.5", "--sigma", "2", "--method", "all", "--json")[1]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(printed.encode())))
    status, output, _ = cli("golden", "certify", "-")
    assert (status, output.splitlines()[-1]) == (0, "all 7 proved")


def test_one_wrong_result_of_several_is_named(certify):
    status, output, _ = certify([RESULT, {**RESULT, "lower": "2.63203"}])
    assert status == 1
    assert output.splitlines() == [
        "proved: mine.json #1, poisson-shortest at 6 digits",
        "mine.json #2: lower is refuted: the true value rounds to something lower",
        "NOT PROVED: mine.json #2, poisson-shortest at 6 digits",
        "1 of 2 not proved",
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_results_on_separate_lines_are_read_however_a_shell_saved_them(certify, encoding):
    unquoted = json.dumps(RESULT).replace('"13.1933"', "13.1933")
    status, output, _ = certify(f"{json.dumps(RESULT)}\r\n{unquoted}\r\n".encode(encoding))
    assert (status, output.splitlines()[-1]) == (0, "all 2 proved")


def test_suites_are_certified_in_several_processes(cli):
    status, output, _ = cli("golden", "certify", "normal-ppf", "gaussian-central", "--jobs", 2)
    assert status == 0
    assert f"proved: normal-ppf, {len(golden.cases('normal-ppf'))} cases at 50 digits" in output


def test_with_no_argument_every_case_of_every_suite_is_judged_twice(cli, monkeypatch):
    seen = []
    monkeypatch.setattr(judge, "judge", lambda claim: seen.append(claim.label) or [])
    assert cli("golden", "certify")[0] == 0
    ids = [case.id for suite in golden.suites() for case in golden.cases(suite)]
    assert seen == [f"{each} {kind}" for each in ids for kind in ("expected", "binary64")]


@pytest.mark.parametrize("kind", ["expected", "binary64"])
def test_a_changed_digit_in_a_golden_file_names_its_case(certify, golden_file, kind):
    assert certify(golden_file)[0] == 0
    case = golden_file["cases"][1]
    text = case[kind]["x"]
    case[kind]["x"] = text[:-1] + str(int(text[-1]) ^ 1)
    status, output, _ = certify(golden_file)
    assert status == 1
    assert output.startswith(f"{case['id']} {kind}: x is refuted")


@pytest.mark.parametrize("evidence", ["enclosed", "cross-checked"])
def test_a_case_that_is_not_proved_fails_whatever_it_claims(
    certify, golden_file, monkeypatch, evidence
):
    def undecided(*arguments):
        raise Undecided

    monkeypatch.setattr(judge, "fault", undecided)
    golden_file["cases"] = [{**golden_file["cases"][0], "evidence": evidence}]
    status, output, _ = certify(golden_file)
    assert status == 1
    assert "is not established" in output


def test_a_golden_file_with_no_cases_proves_nothing(certify, golden_file):
    assert certify({**golden_file, "cases": []})[0] == 2


def with_inputs(**inputs):
    return {**RESULT, "inputs": {**RESULT["inputs"], **inputs}}


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "holds no result"),
        ([], "holds no result"),
        (b"interval [0, 2.3]", "is not JSON"),
        (b"[" * 100_000, "is not JSON"),
        (json.dumps(RESULT).replace("{", '{"upper": "9", ', 1).encode(), "same key twice"),
        ([3], "is not a result"),
        ({**RESULT, "format": 2}, "upgrade refbelts"),
        ({**RESULT, "median": "4.4"}, "'median' is no part of an interval"),
        ({k: v for k, v in RESULT.items() if k != "upper"}, "has no 'upper'"),
        ({**RESULT, "method": "posterior"}, "no method 'posterior'"),
        ({**RESULT, "model": "events", "method": "central"}, "no method 'central' of a model"),
        ({**RESULT, "digits": 10**9}, "digits"),
        ({**RESULT, "cl": "90"}, "not between 0 and 1"),
        ({**RESULT, "cl": "1e9sigma"}, "past the limit"),
        ({**RESULT, "upper": None}, "not a decimal"),
        ({**RESULT, "inputs": {"n": "10"}}, "background is missing"),
        (with_inputs(piece="1 of 2"), "one piece"),
        (with_inputs(upper_cl="0.95"), "'upper_cl' has no meaning"),
        (with_inputs(n="2.5"), "not a whole number"),
        (with_inputs(n="1e999"), "past the limit"),
        (with_inputs(background="-1"), "negative"),
        (with_inputs(exposure="0"), "zero"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_certified_is_refused_in_one_line(certify, content, complaint):
    status, output, errors = certify(content)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert complaint in errors


def test_a_misspelt_suite_is_refused(cli):
    status, _, errors = cli("golden", "certify", "poisson-shortst")
    assert status == 2
    assert "neither a suite nor a file" in errors


def test_without_flint_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    status, _, errors = cli("golden", "certify")
    assert status == 2
    assert "[certify]" in errors
