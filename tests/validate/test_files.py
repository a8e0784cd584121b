"""--results and --known-failures."""

import csv
import gzip
import io
import json
import os
import py_compile
import re
from pathlib import Path

import pytest

from refbelts import golden
from refbelts.validate import check


def filled_csv(cli, suite, *, delimiter=",", mark="."):
    rows = list(csv.DictReader(io.StringIO(cli("golden", "export", suite, "--format", "csv")[1])))
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), delimiter=delimiter, lineterminator="\n")
    writer.writeheader()
    outputs = golden.load(suite).outputs
    for row in rows:
        writer.writerow(row | {k: row[f"binary64_{k}"].replace(".", mark) for k in outputs})
    return text.getvalue()


def answers(three):
    return [{"id": case.id, **case.binary64} for case in three]


def as_csv(records):
    return "id,lower,upper\n" + "".join(",".join(r.values()) + "\n" for r in records)


@pytest.mark.parametrize("suite", ["events-shortest", "gamma-tails", "c-nm", "gaussian-posterior"])
def test_a_filled_export_passes_to_the_last_digit(cli, suite):
    Path("cases.csv").write_text(filled_csv(cli, suite))
    report = check(suite, results="cases.csv", rtol=0)
    assert report["counts"]["passed"] == len(golden.cases(suite, skip_tags="no-binary64"))


def test_a_spreadsheets_file_reads_the_same(cli):
    text = filled_csv(cli, "normal-ppf", delimiter=";", mark=",")
    Path("cases.csv").write_text(text, encoding="utf-16", newline="\r\n")
    assert check("normal-ppf", results=Path("cases.csv"), rtol=0)["passed"]


@pytest.mark.parametrize("form", ["csv", "json"])
def test_an_export_that_is_not_filled_in_never_passes(cli, validate, form):
    cli("golden", "export", "poisson-shortest", "-o", f"cases.{form}")
    code, report, errors = validate("--results", f"cases.{form}")
    assert (code, report["counts"]["missing"], report["passed"]) == (2, 3, False)
    assert "nothing was judged" in errors


@pytest.mark.parametrize(
    "write",
    [
        lambda records: json.dumps({"cases": records}, indent=1).encode("utf-16"),
        lambda records: re.sub(r'"([\d.]+)"', r"\1", json.dumps(records)).encode(),
        lambda records: "\r\n".join(map(json.dumps, records)).encode("utf-8-sig"),
        lambda records: gzip.compress(as_csv(records).encode()),
    ],
)
def test_every_form_of_results_keeps_fifty_digits(validate, three, write):
    Path("results").write_bytes(write(answers(three)))
    assert validate("--results", "results", "--rtol", "0")[0] == 0


def test_each_row_gets_its_own_verdict(validate, three):
    first, second, _ = answers(three)
    Path("r.csv").write_text(as_csv([first | {"upper": "***"}, second | {"lower": "Unsupported"}]))
    code, report, _ = validate("--results", "r.csv")
    assert code == 1
    assert [case["status"] for case in report["cases"]] == ["wrong", "unsupported", "missing"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("id,lower,upper\nID,0,1\nID,0,2\n", "again"),
        ("id,lower,upper\nID,0,1\nother,0,2\n", "line 3: the id 'other' is no case"),
        ("id,lower,limit\nID,0,1\n", "no column for the output upper"),
        ('id,lower,upper\nID,0.5,"1,234"\n', "--decimal"),
        ("", "empty"),
        ('{"cases": [', "neither JSON"),
        ('{"answers": []}', '"cases"'),
        ("[[]]", "answer 1"),
    ],
)
def test_an_unusable_file_of_results_stops_the_run(validate, three, text, says):
    Path("r").write_text(text.replace("ID", three[0].id))
    code, report, errors = validate("--results", "r")
    assert (code, report) == (2, None)
    assert says in errors


@pytest.fixture
def with_known(validate, three):
    """Judge answers of which only the second is wrong, against a list of known failures."""
    records = answers(three)
    records[1]["upper"] = "1000"
    Path("r.json").write_text(json.dumps(records))

    def call(text, *arguments, **keywords):
        Path("known").write_text(text.replace("BAD", three[1].id).replace("GOOD", three[0].id))
        return validate("--results", "r.json", "--known-failures", "known", *arguments, **keywords)

    return call


@pytest.mark.parametrize(
    "text",
    [
        "# id and reason\n\nBAD  too far, we know\n",
        "BAD # too far, we know",
        'id,reason\nBAD,"too far, we know"\n',
        "Our list\nReason;Since;ID\ntoo far, we know;2020;BAD\n",
        '{"BAD": "too far, we know"}',
    ],
)
def test_a_known_failure_does_not_fail_the_run(with_known, text):
    code, report, _ = with_known(text)
    assert (code, report["counts"]["wrong"]) == (0, 1)
    assert report["cases"][1]["known_failure"] == "too far, we know"


def test_an_unexpected_pass_or_an_unknown_id_fails_the_run(with_known, three):
    code, report, _ = with_known("BAD why\nGOOD was wrong once")
    assert (code, report["unexpected_passes"]) == (1, [three[0].id])
    code, report, _ = with_known("BAD why\nmisspelt why")
    assert (code, report["unknown_ids"]) == (1, ["misspelt"])


def test_a_known_failure_that_is_not_chosen_is_no_unknown_id(with_known, three):
    assert with_known("BAD why", cases=three[:1])[0] == 0


@pytest.mark.parametrize(
    ("text", "says"), [("BAD", "no reason"), ("BAD a\nBAD b", "again"), ('["BAD"]', "object")]
)
def test_a_bad_list_of_known_failures_is_refused(with_known, text, says):
    code, _, errors = with_known(text)
    assert code == 2
    assert says in errors


def test_saved_failures_serve_as_known_ones(with_known):
    assert with_known("", "--save-failures", "saved")[0] == 1
    assert with_known(Path("saved").read_text())[0] == 0


@pytest.mark.parametrize(
    "text",
    [
        "BAD  by hand\n",
        "id,reason\nBAD,wrong at n = 1\n",
        "# Known failures of normal-ppf, saved by refbelts validate --save-failures.\n",
        "my thesis\n",
    ],
)
def test_saving_failures_never_overwrites_a_file_that_it_did_not_write(with_known, three, text):
    text = text.replace("BAD", three[1].id)
    Path("mine").write_text(text)
    assert with_known("", "--save-failures", "mine")[:2] == (2, None)
    assert Path("mine").read_text() == text


def test_a_refresh_drops_what_passes_and_keeps_all_else_that_was_written(with_known, three):
    good, bad, not_run = (case.id for case in three)
    with_known("", "--save-failures", "saved", cases=three[:1])
    title = Path("saved").read_text()
    kept = f"# Ask about these.\n{not_run}  {'a long story, ' * 40}é\n"
    Path("saved").write_text(f"{title}{good}  mended since\n{kept}", encoding="utf-8")
    with_known("", "--save-failures", "saved", cases=three[:2])
    *old, new = Path("saved").read_text("utf-8").splitlines(keepends=True)
    assert "".join(old) == title + kept
    assert new.startswith(f"{bad}  wrong at n = ")


def test_a_list_that_was_saved_without_a_title_is_refreshed(with_known, three):
    Path("saved").write_text(f"{three[0].id}  wrong at n = 9, background = 3, cl = 0.9: too high\n")
    assert with_known("", "--save-failures", "saved")[0] == 1
    assert [line.split()[0] for line in Path("saved").read_text().splitlines()] == [
        "#",
        three[1].id,
    ]


@pytest.mark.parametrize("output", ["r.json", "report.doc", "absent/report.md"])
def test_an_output_that_would_fail_or_destroy_is_refused_first(with_known, output):
    before = Path("r.json").read_text()
    assert with_known("", "-o", output)[:2] == (2, None)
    assert Path("r.json").read_text() == before


def test_a_row_whose_inputs_were_changed_under_its_id_is_pointed_out(cli, tmp_path):
    header, first, *rest = filled_csv(cli, "gaussian-upper").splitlines()
    identifier, _, *cells = first.split(",")
    path, command = tmp_path / "answers.csv", ("validate", "--suite", "gaussian-upper", "--results")
    path.write_text("\n".join([header, first, *rest]))
    assert "not those of its id" not in cli(*command, str(path))[2]
    path.write_text("\n".join([header, ",".join([identifier, "123.5", *cells]), *rest]))
    assert "line 2 are not those of its id" in cli(*command, str(path))[2]


def test_a_file_that_was_edited_within_a_second_is_run_as_it_is_now(cli, tmp_path):
    path = tmp_path / "quantile.py"
    command = "validate", "--suite", "normal-ppf", "--tag", "everyday", "--python", f"{path}:ppf"
    source = "from statistics import NormalDist\ndef ppf(p): return {}NormalDist().inv_cdf(p)\n"
    path.write_text(source.format("+"))
    py_compile.compile(str(path))
    before = path.stat()
    assert cli(*command)[0] == 0
    path.write_text(source.format("-"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert cli(*command)[0] == 1
