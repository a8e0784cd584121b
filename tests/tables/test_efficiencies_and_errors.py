"""Efficiencies and errors in the forms in which people tabulate them."""

import csv
import io
import json
import shlex

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import poisson_interval
from refbelts._tables.quadrature import root_bounds


@pytest.fixture
def table(cli, tmp_path):
    """Give the status, the first row and the messages."""

    def call(text, flags=""):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        status, output, errors = cli("table", tmp_path / "in.csv", *shlex.split(flags))
        return status, next(csv.DictReader(io.StringIO(output)), None), errors

    return call


# With no count, the upper limit under a gamma prior of relative error d on the efficiency is
# (alpha^(-d²/(1 - d²)) - 1)/d². For d = 0.3 and alpha = 0.05 that is 3.832, and 38.32 over 0.1.
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("eff,eff_err", "0.10,0.03"),
        ("eff (%),eff_err", "10,3"),
        ("eff (%),eff_err (%)", "10,3"),
        ("eff,eff_err", "10%,3%"),
        ("eff_pct,eff_err", "10,3"),
        ("eff [10**-2],eff_err [10**-2]", "10,3"),
        ("eff,eff_err (%)", "0.1,30"),
        ("eff,eff_err", "0.1,30%"),
        ("eff,rel_err", "0.1,0.3"),
        ("eff (%),eff_err (rel)", "10,0.3"),
        ("eff (%),eff_err (rel %)", "10,30"),
        ("eff,abs_err (%)", "0.1,3"),
    ],
)
def test_an_error_is_in_the_efficiencys_unit_unless_marked_relative(table, header, cells):
    flags = "--efficiency-column 3 --efficiency-error-column 4 --method upper --cl 95% --digits 4"
    assert table(f"n,b,{header}\n0,1,{cells}", flags)[1]["upper"] == "38.32"


# The upper limit is ln 10 for a count of 0, and 1.645 sigma for x = 0.
@pytest.mark.parametrize(
    ("text", "flags", "upper"),
    [
        ("n,b,e\n0,1,0.5", "", "4.605"),
        ("n,b,e,t,c\n0,1,0.5,4,3", "--exposure-column t --correction-column c", "3.454"),
        ("on,off,alpha,e\n0,3,1,0.5", "--exposure 2", "2.303"),
        ("x,sigma,e\n0,1,0.5", "", "3.290"),
    ],
)
def test_an_efficiency_divides_the_ends_with_any_exposure(table, text, flags, upper):
    assert table(text, f"--efficiency-column e --digits 4 {flags}")[1]["upper"] == upper


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("85,3", "column 'e': efficiency = '85' is above 100%"),
        ("0,0", "column 'e': efficiency = '0' is not positive"),
        ("0.1,0.2", "column 'd': efficiency_error = '0.2' is as large as the efficiency"),
        ("0.1,-0.01", "column 'd': efficiency_error = '-0.01' is negative"),
    ],
)
def test_an_impossible_efficiency_or_error_makes_a_bad_row(table, cells, cause):
    flags = "--efficiency-column e --efficiency-error-column d"
    status, row, _ = table(f"n,b,e,d\n0,1,{cells}", flags)
    assert (status, cause in row["error"]) == (1, True)


def test_errors_whose_total_is_irrational_give_every_digit(table):
    flags = "--efficiency-error-column 3 --efficiency-error-column 4 --digits 60"
    flags += " --background-error-column 5 --background-error-column 6"
    with mpmath.workdps(80):
        variance = mpmath.mpf(5) / 100
        upper = (mpmath.mpf(10) ** (variance / (1 - variance)) - 1) / variance
        assert table("n,b,p,q,r,s\n0,1,0.1,20%,1,1", flags)[1]["upper"] == mpmath.nstr(upper, 60)
        upper = mpmath.sqrt(2 * 5) * mpmath.erfinv(mpmath.mpf(9) / 10)
        flags = "--sigma-column p --sigma-column q --digits 60"
        assert table("x,p,q\n0,1,2", flags)[1]["upper"] == mpmath.nstr(upper, 60)


def test_a_component_may_be_zero_and_a_column_counts_once(table, tmp_path):
    flags = "--background-error-column p --background-error-column q --background-error-column 3"
    table("n,b,p,q\n10,3,0.5,0", f"{flags} -o {tmp_path / 'out.json'}")
    result = json.loads((tmp_path / "out.json").read_text())
    assert result["columns"]["background_error"] == ["p", "q"]
    assert result["rows"][0]["upper"] == str(poisson_interval(10, 3, background_error=0.5).upper)


def test_each_component_must_have_the_measurements_unit(table):
    flags = "--sigma-column 2 --sigma-column 3"
    status, _, errors = table("flux (mJy),stat (mJy),sys (uJy)\n1,1,1", flags)
    assert (status, "must have the same unit" in errors) == (2, True)


@given(st.fractions(0, 10**6), st.integers(1, 300))
def test_the_bounds_of_a_square_root_enclose_it_tightly(square, bits):
    bounds = root_bounds(square, bits)
    assert bounds[0] ** 2 <= square <= bounds[-1] ** 2
    assert (bounds[-1] - bounds[0]) * 2**bits <= bounds[0]


@pytest.mark.parametrize(
    "name",
    ["bkg_err_sys", "BKGERR", "dbkg", "e_bkg", "sigma_b", "bkg_stat", "syst", "bkg_up", "eff_unc"],
)
def test_an_unused_error_is_named_with_a_flag(table, name):
    assert f"'{name}' is ignored; " in table(f"n,bkg,{name}\n1,2,0.1")[2]


def test_a_relative_heading_on_an_absolute_error_gets_a_warning(table):
    errors = table("n,bkg,bkg_rel_err\n1,2,0.1", "--background-error-column 3")[2]
    assert "'bkg_rel_err' is taken as an absolute error" in errors


def test_the_errors_of_other_columns_are_not_named(table):
    assert "ignored" not in table("n,bkg,ra_err,energy,dec,system\n1,2,3,4,5,6")[2]


@pytest.mark.parametrize(
    ("text", "flags"), [("Data,bkg\n10,3", ""), ("obs\n10", "-b 3"), ("obs,n,bkg\n7,10,3", "")]
)
def test_obs_or_data_is_the_count_if_no_other_column_is(table, text, flags):
    assert table(text, f"--digits 4 {flags}")[1]["upper"] == "13.19"


@pytest.mark.parametrize(
    "text", ["obs,src_cts,bkg\n7,10,3", "obs,k,bkg\n00031,10,3", "obs,k,bkg\n1,9,3\n2,9,3\n3,9,3"]
)
def test_the_id_of_an_observation_is_not_taken_for_the_count(table, text):
    status, _, errors = table(text)
    assert (status, "--n-column" in errors) == (2, True)


@pytest.mark.parametrize(
    ("header", "flags"),
    [
        ("counts,bkg,n_off,alpha,other", "--efficiency-error 0 --significance"),
        ("obs,bkg,off,alpha,on", "--efficiency-error 0"),
    ],
)
def test_an_efficiency_error_still_chooses_poisson_where_onoff_fits_too(
    cli, tmp_path, header, flags
):
    (tmp_path / "in.csv").write_text(f"{header}\n10,3,4,0.2,7\n")
    status, output, errors = cli("table", tmp_path / "in.csv", "--digits", 4, *flags.split())
    assert (status, ",2.632,13.19" in output, "also fit --model onoff" in errors) == (0, True, True)
