import csv
import json
import subprocess
from itertools import chain

import pytest

from refbelts import golden
from tests.support.compilers import tool

C_TEST = r"""
#include <stdio.h>
int main(void) {
    for (size_t k = 0; k < REFBELTS_C_NM_COUNT; k++) {
        const struct refbelts_c_nm_case *c = &refbelts_c_nm[k];
        printf("%s %a %a", c->id, c->value, c->m);
        for (size_t j = 0; j < c->length; j++) printf(" %a", c->ratios[j]);
        puts("");
    }
    for (size_t k = 0; k < REFBELTS_BINNED_UPPER_COUNT; k++) {
        const struct refbelts_binned_upper_case *c = &refbelts_binned_upper[k];
        printf("%s %a", c->id, c->upper);
        for (size_t j = 0; j < c->length; j++)
            printf(" %a %a %a", c->counts[j], c->backgrounds[j], c->signals[j]);
        puts("");
    }
}
"""


def test_the_list_counts_every_suite(cli):
    status, output, _ = cli("golden", "list", "--json")
    assert status == 0
    for entry, name in zip(json.loads(output)["suites"], golden.suites(), strict=True):
        assert (entry["suite"], entry["cases"]) == (name, len(golden.read(entry["file"]).cases))


def test_one_suite_is_listed_with_its_definition_and_tags(cli):
    words = " ".join(cli("golden", "list", "gamma-tails")[1].split())
    assert golden.load("gamma-tails").definition in words
    assert "x-zero (4) x = 0" in words


@pytest.mark.parametrize("name", ["events-shortest", "normal-ppf", "binned-cls-limits"])
def test_csv_holds_every_digit_and_empty_answers_without_quotes(cli, name):
    suite, output = golden.load(name), cli("golden", "export", name, "--format", "csv")[1]
    assert '"' not in output
    for row, case in zip(csv.DictReader(output.splitlines()), suite.cases, strict=True):
        lists = {key for key, value in case.inputs.items() if isinstance(value, tuple)}
        inputs = {k: tuple(row[k].split()) if k in lists else row[k] for k in suite.inputs}
        assert (row["id"], inputs, (*row["tags"].split(),)) == (case.id, case.inputs, case.tags)
        for key in suite.outputs:
            assert (row[key], row[f"expected_{key}"]) == ("", case.expected[key])
            assert row[f"binary64_{key}"] == (case.binary64[key] if case.binary64 else "")


def test_a_json_export_is_a_golden_file_with_empty_answers(cli, tmp_path):
    path = tmp_path / "cases.json"
    assert cli("golden", "export", "gamma-tails", "--tag", "a-small", "-o", path) == (0, "", "")
    assert golden.read(path).cases == golden.cases("gamma-tails", tags="a-small")
    assert {(c["p"], c["q"]) for c in json.loads(path.read_text())["cases"]} == {(None, None)}


def test_a_directory_gets_the_suites_that_have_the_tag(cli, tmp_path):
    assert cli("golden", "export", "--directory", tmp_path / "new", "--tag", "rule-in-b")[0] == 0
    names = {path.name for path in (tmp_path / "new").iterdir()}
    assert names == {"poisson-feldman-cousins.json", "poisson-feldman-cousins-raw.json"}


def test_filled_in_answers_are_replaced_only_by_force(cli, tmp_path):
    path = tmp_path / "CASES.CSV"
    path.write_text("answers")
    status, _, error = cli("golden", "export", "c-nm", "-o", path)
    assert (status, "--force" in error, path.read_text()) == (2, True, "answers")
    assert cli("golden", "export", "c-nm", "-o", path, "--force")[0] == 0
    assert path.read_text().startswith("id,ratios,m,value,expected_value,binary64_value,")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("list nothing", "not a golden suite"),
        ("export", "Give one SUITE"),
        ("export c-nm normal-ppf", "Give one SUITE"),
        ("export c-nm -o a --directory b", "not both"),
        ("export c-nm --tag gaps", "not a tag of c-nm"),
        ("export c-nm --tag everyday --skip-tag everyday", "no case"),
        ("export c-nm -o no/such/folder.csv", "does not exist"),
    ],
)
def test_a_usage_error_is_reported_in_one_line(cli, arguments, complaint):
    status, output, error = cli("golden", *arguments.split())
    assert (status, output, error.count("\n")) == (2, "", 1)
    assert complaint in error


def test_an_export_with_an_unknown_ending_needs_a_format(cli, tmp_path):
    words = "golden", "export", "normal-ppf", "-o", tmp_path / "cases.xlsx"
    status, _, errors = cli(*words)
    assert (status, "--format" in errors, words[-1].exists()) == (2, True, False)
    assert cli(*words, "--format", "csv")[0] == 0
    assert words[-1].read_text().startswith("id,")


@pytest.mark.parametrize(("compiler", "language"), [("cc", "c"), ("c++", "c++")])
@pytest.mark.slow
def test_every_header_compiles_and_holds_the_nearest_doubles(cli, tmp_path, compiler, language):
    names = golden.suites() if language == "c" else ["c-nm", "binned-upper"]
    assert cli("golden", "export", *names, "--directory", tmp_path, "--format", "c")[0] == 0
    program = "".join(f'#include "{name}.h"\n' for name in (*names, "c-nm")) + C_TEST
    words = [tool(compiler), "-pedantic", "-Wall", "-Werror", "-I.", "-x", language, "-", "-o", "t"]
    subprocess.run(words, input=program, text=True, check=True, cwd=tmp_path)
    lines = subprocess.check_output([tmp_path / "t"], text=True).splitlines()
    expected = []
    for case in golden.cases("c-nm", skip_tags="no-binary64"):
        expected.append((case.id, case.binary64["value"], case.inputs["m"], *case.inputs["ratios"]))
    for case in golden.cases("binned-upper", skip_tags="no-binary64"):
        rows = zip(*(case.inputs[key] for key in ("counts", "backgrounds", "signals")), strict=True)
        expected.append((case.id, case.binary64["upper"], *chain.from_iterable(rows)))
    for (identifier, *numbers), (name, *true) in zip(map(str.split, lines), expected, strict=True):
        assert (identifier, [*map(float.fromhex, numbers)]) == (name, [*map(float, true)])
