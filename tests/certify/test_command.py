import hashlib
import io
import json
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from flint import ctx

from refbelts import golden, poisson_interval
from refbelts._cli import certify as certify_command
from refbelts._tables import workers
from refbelts.golden._catalogue import SPECS
from refbelts.golden._inputs import case_id
from refbelts.golden._store import directory
from refbelts.golden._writer import json_text
from tools.golden_cases.generate import manifest_text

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
    assert (status, output.splitlines()[-1]) == (0, "all 8 proved")


def test_one_wrong_result_of_several_is_named(certify):
    status, output, _ = certify([RESULT, {**RESULT, "lower": "2.63203"}])
    assert status == 1
    assert output.splitlines() == [
        "proved: mine.json #1, poisson-shortest at 6 digits",
        "mine.json #2: lower is refuted: the true value rounds to something lower",
        "NOT PROVED: mine.json #2, poisson-shortest at 6 digits",
        "1 of 2 not proved",
    ]


@pytest.mark.parametrize(
    ("upper", "reason"),
    [
        ('"2.303000000000"', "at the 13 digits shown, the true value rounds to something lower"),
        ("2.3030", "at the 5 digits shown, the true value rounds to something lower"),
        ('"2.3"', "at the 4 digits stated, the true value rounds to something higher"),
        ("2", "at the 4 digits stated, the true value rounds to something higher"),
        ('"2.3026"', "it has more than the stated 4 digits"),
    ],
)
def test_every_digit_that_is_shown_or_stated_is_a_claim(certify, upper, reason):
    text = json.dumps(poisson_interval(0, 3, digits=4).to_dict())
    status, output, _ = certify(text.replace('"2.303"', upper).encode())
    assert (status, output.splitlines()[0]) == (1, f"mine.json: upper is refuted: {reason}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_results_on_separate_lines_are_read_however_a_shell_saved_them(certify, encoding):
    unquoted = json.dumps(RESULT).replace('"13.1933"', "13.1933")
    status, output, _ = certify(f"{json.dumps(RESULT)}\r\n{unquoted}\r\n".encode(encoding))
    assert (status, output.splitlines()[-1]) == (0, "all 2 proved")


def test_suites_are_certified_in_several_processes(cli):
    status, output, _ = cli("golden", "certify", "normal-ppf", "gaussian-central", "--jobs", 2)
    assert status == 0
    assert f"proved: normal-ppf, {len(golden.cases('normal-ppf'))} cases at 50 digits" in output


def test_with_no_argument_every_installed_suite_is_certified(cli, installed):
    suites = [golden.load(name) for name in ("normal-ppf", "gaussian-central")]
    *right, last = suites[1].cases[:3]
    wrong = replace(last, binary64={**last.binary64, "upper": "7"})
    suites[1] = replace(suites[1], cases=(*right, wrong))
    (installed / "gaussian-central.json").write_bytes(json_text(suites[1]).encode())
    (installed / "manifest.json").write_text(manifest_text(suites, b""))
    status, output, _ = cli("golden", "certify")
    first, refutation, *rest = output.splitlines()
    assert (status, first.startswith("proved: normal-ppf")) == (1, True)
    assert refutation.startswith(f"{last.id} binary64: upper is refuted")
    assert rest == ["NOT PROVED: gaussian-central, 3 cases at 50 digits", "1 of 2 not proved"]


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
def test_a_case_that_is_not_proved_fails_whatever_it_claims(certify, evidence):
    name = "binned-uncertain-shortest"
    document = json.loads((directory() / f"{name}.json").read_bytes())
    inputs = golden.cases("binned-uncertain-upper", tags="two-peaks")[0].inputs
    case = {"id": case_id(name, inputs), "inputs": inputs, "evidence": evidence}
    status, output, _ = certify({**document, "cases": [{**document["cases"][0], **case}]})
    assert status == 1
    assert "is not established: the posterior has more than one peak" in output


def test_the_suite_that_was_proved_is_named(certify, golden_file):
    assert certify(golden_file) == (0, "proved: mine.json, normal-ppf, 3 cases at 50 digits\n", "")


@pytest.mark.parametrize("change", [("below", "above"), ("1.", "1. Then double x.")])
def test_a_golden_file_that_defines_something_else_is_not_proved(certify, golden_file, change):
    status, output, _ = certify(
        {**golden_file, "definition": golden_file["definition"].replace(*change)}
    )
    assert status == 1
    assert output.splitlines() == [
        "mine.json: its definition is not that of normal-ppf; "
        "see 'refbelts golden list normal-ppf'",
        "NOT PROVED: mine.json, normal-ppf, 3 cases at 50 digits",
    ]


def test_an_input_that_the_definition_does_not_have_is_not_proved(certify):
    document = json.loads((directory() / "gaussian-central.json").read_bytes())
    inputs = {"x": "1", "cl": "0.9", "sigma": "2"}
    ends = golden.cases("gaussian-central")[0].expected
    case = {"id": case_id("gaussian-central", inputs), "inputs": inputs, "expected": ends}
    cases = [{**document["cases"][0], **case}]
    status, output, _ = certify({**document, "inputs": list(inputs), "cases": cases})
    assert status == 1
    assert "its inputs are not those that gaussian-central defines" in output


def test_released_definitions_are_unchanged_so_that_users_copies_are_still_proved():
    released = """
        poisson-shortest poisson-upper poisson-conservative poisson-feldman-cousins
        poisson-feldman-cousins-raw poisson-roe-woodroofe-1999 poisson-central gaussian-shortest
        gaussian-upper gaussian-conservative gaussian-feldman-cousins gaussian-roe-woodroofe-1999
        gaussian-central events-shortest events-upper events-conservative gamma-tails normal-ppf
        c-nm poisson-posterior gaussian-posterior events-posterior coverage-poisson-shortest
        coverage-poisson-conservative coverage-poisson-feldman-cousins coverage-gaussian-shortest
        coverage-gaussian-conservative
    """
    text = "\n".join(SPECS[name].definition for name in released.split())
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "9d85b84c732aa11e"


def test_an_export_is_proved_until_a_program_fills_in_its_answers(certify, cli):
    export = json.loads(cli("golden", "export", "normal-ppf", "--format", "json")[1])
    del export["cases"][2:]
    assert certify(export)[0] == 0
    export["cases"][1]["x"] = 0
    status, output, errors = certify(export)
    assert (status, output) == (2, "")
    assert "validate --results" in errors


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


@pytest.mark.parametrize(
    ("text", "words", "results"),
    [
        ("n,b,s\n5,1,2\n0,0.5,1\n", "significance binned", 2),
        ("b,s\n1,2\n0.5,1\n", "significance binned", 1),
        ("b,s\n0.3,2\n0.2,1\n", "sensitivity binned --method upper --efficiency-error 0.1", 1),
    ],
)
def test_the_results_of_a_search_in_bins_are_proved(certify, cli, text, words, results):
    Path("bins.csv").write_text(text)
    status, output, _ = certify(cli(*words.split(), "bins.csv", "--json")[1].encode())
    assert (status, output.count("proved: ")) == (0, results)


def test_a_pattern_is_expanded_as_the_shells_of_windows_do_not(certify, cli):
    certify(RESULT)
    Path("other.json").write_text(json.dumps({**RESULT, "upper": "9"}))
    status, output, _ = cli("golden", "certify", "*.json")
    assert (status, output.splitlines()[-1]) == (1, "1 of 2 not proved")


def test_windows_gets_no_more_processes_than_it_allows(cli, monkeypatch):
    asked, start = [], workers.start_workers
    monkeypatch.setattr(certify_command, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(
        workers, "start_workers", lambda jobs, *rest: asked.append(jobs) or start(1, *rest)
    )
    assert (cli("golden", "certify", "normal-ppf", "--jobs", 64)[0], asked) == (0, [61])


def test_a_misspelt_suite_is_refused(cli):
    status, _, errors = cli("golden", "certify", "poisson-shortst")
    assert status == 2
    assert "neither a suite nor a file" in errors


def test_without_flint_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    status, _, errors = cli("golden", "certify")
    assert status == 2
    assert "[certify]" in errors
