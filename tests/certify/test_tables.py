import json
from decimal import Decimal
from pathlib import Path

import pytest

EVERYTHING = "--significance --sensitivity --detection-limit"
TABLES = {
    "counts": (
        "name,n,b,upper,error\nA,3,1.5,9,x\nB,0,2,9,y\n",
        f"{EVERYTHING} --cl 2sigma --detection-cl 0.999",
    ),
    "one background": ("n\n4\n", "-b 0.5 --method conservative --upper-cl 0.99"),
    "on and off": ("n_on;n_off;t\n8;15;2,5\n", f"{EVERYTHING} --scale 1/5 --exposure-column t"),
    "factors": (
        "n,b,area,eff (%),eff_err,k\n5,10,0.2,80,4,1.5\n",
        "--background-scale-column area --efficiency-column 4 --efficiency-error-column eff_err "
        "--correction-column k --sensitivity",
    ),
    "errors in quadrature": (
        "n,b,stat,syst\n5,3,0.3,0.2\n5,3,0,0\n",
        "--background-error-column stat --background-error-column syst --significance",
    ),
    "errors within cells": ("n,b\n3,6.4 ± 1.1\n", ""),
    "runs": (
        "m,n,b,be,eff (%),eff_err,t\n1,3,1.5,.1,80,4,2\n1,0,.5,.1,80,4,3\n",
        "--by m --background-error-column be --efficiency-column 5 --exposure-column t "
        "--efficiency-error-column eff_err",
    ),
    "bins": (
        "m,n,b,s,e1,e2\n1,5,1.5,2,.1,.2\n1,0,.5,1,.1,.1\n",
        "--by m --significance --sensitivity --method asymptotic-cls "
        "--background-error-column e1 --background-error-column e2",
    ),
    "bins with no counts": (
        "m,b,s\n1,0.3,2\n1,0.2,1\n",
        "--by m --significance --sensitivity --method upper --efficiency-error 10%",
    ),
    "measurements": ("x,sigma,k\n-1.5,2,3\n", "--correction-column k --method feldman-cousins"),
}


@pytest.fixture
def table(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(text, flags=""):
        Path("in.csv").write_text(text, encoding="utf-8")
        _, _, errors = cli("table", "in.csv", "--digits", 6, "-o", "out.json", *flags.split())
        assert Path("out.json").exists(), errors
        return json.loads(Path("out.json").read_text())

    return written


@pytest.fixture
def certify(cli):
    def call(document):
        Path("out.json").write_text(json.dumps(document))
        return cli("golden", "certify", "out.json")

    return call


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_proved_and_a_wrong_last_digit_in_any_result_is_refuted(table, certify, name):
    document = table(*TABLES[name])
    status, output, errors = certify(document)
    assert (status, output.startswith("proved: out.json"), errors) == (0, True, "")
    row = document["rows"][0]
    own_columns = len(TABLES[name][0].replace(";", ",").splitlines()[0].split(","))
    for key in list(row)[own_columns:]:
        wrong = Decimal(row[key]) + Decimal(1).scaleb(Decimal(row[key]).as_tuple().exponent)
        status, output, _ = certify({**document, "rows": [{**row, key: str(wrong)}]})
        assert (status, output.startswith("out.json, row 1: ")) == (1, True), key


def test_rows_with_no_result_are_counted_apart(table, certify):
    output = certify(table("n,b\n3,1\nx,1\n"))[1]
    assert (
        output
        == "proved: out.json, lower, upper in 1 row at 6 digits, besides 1 row with no result\n"
    )


def test_a_table_whose_keys_were_sorted_is_proved(table, certify):
    document = json.loads(json.dumps(table("n,b\n3,1\n", "--significance"), sort_keys=True))
    status, output, _ = certify(document)
    assert (status, "lower, upper, p_value, z_exact, z_likelihood_ratio" in output) == (0, True)


def test_a_changed_input_is_refuted(table, certify):
    document = table("n,b\n3,1\n")
    document["rows"][0]["b"] = "1.1"
    assert certify(document)[0] == 1


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"format": 2}, "upgrade refbelts"),
        ({"rows": []}, "nothing to certify"),
        ({"rows": [3]}, "row 1"),
        ({"rows": [{"n": "3", "b": "1"}]}, "row 1"),
        ({"columns": {"n": "count"}}, "no column for the input 'n'"),
        ({"columns": {"n": [["n"]]}}, "no column for the input 'n'"),
        ({"inputs": {"exposure": []}}, "exposure"),
        ({"units": 3}, "units"),
        ({"digits": None}, "'digits'"),
        ({"model": "events"}, "no proof"),
        ({"method": "posterior"}, "no method"),
    ],
)
def test_a_damaged_table_is_refused_in_one_line(table, certify, change, complaint):
    status, output, errors = certify(table("n,b\n3,1\n") | change)
    assert (status, output, errors.count("\n"), complaint in errors) == (2, "", 1, True)
