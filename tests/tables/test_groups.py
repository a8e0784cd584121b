"""`refbelts table --by`: the bins of a scan, and the runs of a source."""

import csv
import io
import json
from fractions import Fraction as F

import pytest
from astropy.table import Table

from refbelts import binned_interval, binned_sensitivity, onoff_interval, poisson_interval

SCAN = (
    "mass,xsec,channel,n,bkg,bkg_err,signal\n"
    "200,7,ee,3,2.5,0.5,4\n100,9,ee,3,2.5,0.5,1\n200.0,7,mm,0,1.2,0.3,2\n100,9,mm,0,1.2,0.3,3\n"
)
RUNS = "source,n_on,n_off,alpha,livetime\nA,3,10,0.2,2\nB,1,0,0.1,1\nA,5,20,0.25,3\nB,0,0,0.3,1\n"
CLS = {"method": "asymptotic-cls", "digits": 8}


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, flags, command="table"):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        status, output, errors = cli(*command.split(), "in.csv", *flags.split())
        return status, list(csv.DictReader(io.StringIO(output))), errors

    return call


def ends(row):
    return f"[{row['lower']}, {row['upper']}]"


def test_each_mass_gets_the_limit_of_its_own_bins_in_order_of_first_appearance(run):
    status, rows, _ = run(SCAN, "--by mass --method asymptotic-cls --sensitivity --digits 8")
    assert (status, [(row["mass"], row["xsec"]) for row in rows]) == (
        0,
        [("200", "7"), ("100", "9")],
    )
    for row, signals in zip(rows, ([4, 2], [1, 3]), strict=True):
        bins = {"backgrounds": [2.5, 1.2], "signals": signals, "background_errors": [0.5, 0.3]}
        assert ends(row) == str(binned_interval([3, 0], **bins, **CLS))
        expected = binned_sensitivity(**bins, counts=[3, 0], digits=8)
        assert row["expected_median"] == str(expected.median)


def test_bins_with_no_count_have_the_closed_form_limit(run):
    # With no events, the 90% upper limit is ln 10 over the total signal.
    _, [row], _ = run("m,n,b,s\n1,0,2,1.5\n1,0,0.3,2.5\n", "--by m --digits 8")
    assert row["upper"] == "0.57564627"


def test_errors_of_bins_add_in_quadrature_or_are_left_out(run):
    text = "m,n,bkg,stat,sys,signal\n1,3,2,0.3,0.4,1\n1,1,4,1.2,0.5,2\n"
    flags = "--by m --digits 8 --background-error-column stat --background-error-column sys"
    bins = [3, 1], [2, 4], [1, 2]
    assert ends(run(text, flags)[1][0]) == str(
        binned_interval(*bins, background_errors=[0.5, 1.3], digits=8)
    )
    exact = run(text, "--by m --digits 8 --no-background-error")[1]
    assert ends(exact[0]) == str(binned_interval(*bins, digits=8))


def test_a_blind_scan_gets_its_expected_limits_alone(run):
    text = "mass,bkg,signal\n100,50,12\n100,52,11\n"
    _, [row], _ = run(text, "--by mass --method asymptotic-cls --sensitivity --digits 8")
    expected = binned_sensitivity([50, 52], [12, 11], digits=8)
    assert ("upper" in row, row["expected_median"]) == (False, str(expected.median))


def test_runs_are_summed_with_their_exposures_and_a_weighted_scale(run):
    status, (first, second), errors = run(RUNS, "--by source --exposure-column livetime --digits 8")
    assert (status, first["n_on"], first["alpha"], first["livetime"]) == (0, "8", "7/30", "5")
    assert ends(first) == str(onoff_interval(8, 30, F(7, 30), exposure=5, digits=8))
    assert ends(second) == str(onoff_interval(1, 0, 0.2, exposure=2, digits=8))
    assert errors.count("1 of 2 groups: the runs differ in scale") == 2


def test_labels_that_differ_only_in_spelling_get_a_warning(run):
    _, rows, errors = run("id,n,bkg\nMkn 421,1,1\nmkn421,2,1\n", "--by id")
    assert (len(rows), "'Mkn 421' and 'mkn421' are two groups" in errors) == (2, True)


def test_summed_errors_from_within_cells_read_back(run):
    _, [row], _ = run("id,n,bkg\nA,3,1 ± 0.3\nA,5,2 ± 0.3\n", "--by id --digits 6 -o -")
    assert row["bkg"] == "3 ± 0.3 ± 0.3"
    assert ends(run(f"n,bkg\n8,{row['bkg']}\n", "--digits 6")[1][0]) == ends(row)


def test_runs_with_one_scale_need_no_note(run):
    _, [row], errors = run("id,n_on,n_off,sig\nA,3,10,1.1\nA,5,20,0.9\n", "--by id --scale 0.2")
    assert (ends(row), "approximation" in errors) == (str(onoff_interval(8, 30, 0.2)), False)


def test_a_value_for_all_rows_counts_once_in_each_run(run):
    _, [row], _ = run("id,n\nA,3\nA,5\nA,0\n", "--by id -b 1.5 --exposure 10")
    assert ends(row) == str(poisson_interval(8, 4.5, exposure=30))


def test_the_factors_of_runs_weight_their_exposures(run):
    text = "id,n,bkg,err,t,eff,corr,area\nA,3,1,0.15,2,0.5,2,2\nA,5,3,0.8,6,0.25,3,0.5\n"
    names = "exposure t efficiency eff correction corr background-scale area background-error err"
    words = iter(names.split())
    flags = " ".join(f"--{name}-column {next(words)}" for name in words)
    expected = poisson_interval(8, 3.5, background_error=0.5, exposure=1, digits=8)
    assert ends(run(text, f"--by id --digits 8 {flags}")[1][0]) == str(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SCAN.replace("100,9,mm,0", "100,9,mm,x"), "line 5, column 'n'"),
        (SCAN.replace("100,9,mm,0,", "100,9,mm,"), "line 5: the row has 6 cells"),
        (SCAN.replace("100,9,mm", "100,9,total"), "line 5 looks like a total"),
        ("mass,n,bkg\n200,1,1\n100,2.5,1\n100,2.5,1\n", "line 3, column 'n'"),
    ],
)
def test_a_bad_row_spoils_only_its_own_group(run, text, cause):
    status, (good, bad), errors = run(text, "--by mass --digits 3")
    assert (status, bool(good["upper"]), bad["mass"], bad["upper"]) == (1, True, "100", "")
    assert cause in bad["error"]
    assert "1 of 2 groups" in errors


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("m,x,sigma\n1,2,3\n", "--by m", "--by combines counts"),
        (SCAN, "--by mass --exposure 2", "--exposure does not apply"),
        (SCAN, "--by mass --detection-limit", "not offered for the model binned"),
        (SCAN, "--signal-column signal", "needs --by"),
        (SCAN, "--by nothing", "no column 'nothing'"),
        ("m,n,b,s\n1,1,2,3\n,2,2,3\n2,1,2,3\n,2,2,3\n", "--by m", "repeat it in every row"),
    ],
)
def test_what_cannot_be_combined_is_refused(run, text, flags, cause):
    status, _, errors = run(text, flags)
    assert (status, cause in errors) == (2, True), errors


@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
def test_a_typed_output_has_one_row_for_each_group(run, suffix):
    run("m,n,b,s (kg yr)\n1,0,2,1.5\n1,0,0.3,2.5\n", f"--by m -o out.{suffix}")
    table = Table.read(f"out.{suffix}")
    assert (list(table["m"]), table["upper"].unit) == ([1], "1 / (kg yr)")
    assert table["upper"][0] == pytest.approx(2.302585092994046 / 4, rel=1e-15)


def test_json_lists_the_bins_of_each_group(run, tmp_path):
    run(SCAN, "--by mass --digits 3 -o out.json")
    record = json.loads((tmp_path / "out.json").read_text())
    assert (record["by"], record["rows"][0][record["columns"]["signals"]]) == ("mass", "4 2")


@pytest.mark.slow
@pytest.mark.parametrize(("text", "flags"), [(SCAN, "--by mass"), (RUNS, "--by source")])
def test_several_processes_give_the_same_groups(run, text, flags):
    assert run(text, f"{flags} --jobs 2") == run(text, flags)


def test_the_plot_of_a_scan_has_each_group_s_limit(run, monkeypatch):
    drawn = []
    monkeypatch.setattr("refbelts._cli.limits_plot.draw_limits", lambda *a, **_: drawn.append(a[0]))
    text = "mass,n,b,s\n1,0,2,1.5\n1,0,0.3,2.5\n2,0,2,1\n2,0,0.3,1\n"
    flags = "--by mass --method asymptotic-cls -o out.svg"
    assert run(text, flags, "plot limits")[0] == 0
    for mass, signals in ((1, [1.5, 2.5]), (2, [1, 1])):
        right = binned_interval([0, 0], [2, 0.3], signals, **CLS).upper
        assert drawn[0][mass].observed == pytest.approx(float(right), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "is_scan"),
    [
        (SCAN.replace("200.0", "200"), True),
        ("point id,n,b,s\nP,3,2,1\nP,0,1,2\nQ,3,2,4\nQ,0,1,5\n", True),
        ("year,n,b,s\n2016,3,2,1\n2016,0,1,2\n2017,4,3,4\n2017,1,2,5\n", False),
        ("mass,n,b,s\n100,3,2,1\n200,0,1,2\n", False),
    ],
)
def test_binned_points_a_scan_to_by(run, text, is_scan):
    status, _, errors = run(text, "--digits 3", "binned")
    assert (status, "table FILE --by" in errors) == (0, is_scan)


def test_the_expected_limit_and_the_significance_of_bins_follow_the_flags(run):
    text, bins = "m,n,b,s\n1,3,0.5,1\n1,0,0.3,2\n", ([0.5, 0.3], [1, 2])
    flags = "--by m --method upper --sensitivity --significance --efficiency-error 10% --digits 6"
    _, [row], _ = run(text, flags)
    settings = {"method": "upper", "efficiency_error": 0.1, "digits": 6}
    assert ends(row) == str(binned_interval([3, 0], *bins, **settings))
    assert row["expected_median"] == str(binned_sensitivity(*bins, **settings).median)
    # The best fit has 3/(μ + 0.5) = 3, so z² = 2(3 ln 2 - 1.5).
    assert row["z_likelihood_ratio"] == "1.07651"


def test_a_blind_scan_gets_its_expected_significance(run):
    # Z_A² = 2((s + b) ln(1 + s/b) - s), which for s = b = 1 is 4 ln 2 - 2.
    _, [row], _ = run("m,b,s\n1,1,1\n", "--by m --significance --digits 6")
    assert row["expected_z_likelihood_ratio"] == "0.878970"
