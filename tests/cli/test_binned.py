"""`refbelts binned`. The long expected values come from an independent computation with Arb."""

import json
import math
import re
import shlex

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from refbelts._tables.quadrature import TotalErrors

CHANNELS = "channel,n,signal,background\nalpha,5,2,1.5\nbeta,0,1,0.4\ngamma,2,0.5,2.1\n"
#: The two-bin example of pyhf.
PYHF = "obs,bkg,signal,bkg_err\n51,50,12,3\n48,52,11,7\n"
CLS = "--method asymptotic-cls --cl 95%"


@pytest.fixture
def binned(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, flags="", question=""):
        (tmp_path / "my bins.csv").write_text(text, encoding="utf-8")
        return cli(*question.split(), "binned", "my bins.csv", *flags.split())

    return call


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (CHANNELS, ""),
        ("Run 2\n\nData;S;B\n5;2;1,5\n;;\n0;1;0,4\n2;0,5;2,1\n", ""),
        (
            "p q r\n5 2 1.5\n0 1 .4\n2 .5 2.1\n",
            "--n-column p --signal-column q --background-column r",
        ),
        ("5 2 1.5\n0 1 .4\n2 .5 2.1\n", "--n-column 1 --signal-column 2 --background-column 3"),
        ("n,s,b,b_err\n5,2,1.5,1\n0,1,.4,1\n2,.5,2.1,1\n", "--no-background-error"),
    ],
)
def test_every_layout_of_three_channels_gives_their_limit(binned, text, flags):
    status, output, errors = binned(text, f"{flags} --method upper --cl 95% --json")
    assert (status, json.loads(output)["upper"]) == (0, "2.5806874614900337904")
    assert "read 3 bins" in errors
    assert "backgrounds are taken as exact" in errors


@pytest.mark.parametrize("heading", ["bkg_err", "dBkg", "bkg_syst", "sigma_b", "Bkg unc. (events)"])
def test_the_background_error_is_found_without_a_flag(binned, heading):
    _, output, errors = binned(PYHF.replace("bkg_err", heading), CLS)
    assert "[0, 1.0115718813898099679]" in output
    assert f"the background's error from '{heading}' (3" in errors


def test_a_blind_search_gets_the_expected_limits_of_its_stated_backgrounds(binned):
    # Counts that equal the backgrounds leave the fit at the stated values.
    flags = "--cl 95% --sensitivity --digits 8 --json"
    asimov = json.loads(binned("n,bkg,signal,bkg_err\n50,50,12,3\n52,52,11,7\n", flags)[1])
    status, output, errors = binned("m_low,bkg,signal,bkg_err\n90,50,12,3\n99,52,11,7\n", flags)
    [(key, blind)] = json.loads(output).items()
    assert (status, blind["two_sigma"]) == (0, asimov[key]["two_sigma"])
    assert "only the expected limits" in errors


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("found,bkg,signal\n5,1,1\n", "--sensitivity", "give --n-column found"),
        ("bin_content,bkg,signal\n5,1,1\n", "--sensitivity", "could be the count"),
        ("k,bkg,signal\n0,1,1\n1,2,1\n", "--sensitivity", "could be the count"),
        ("bkg,signal\n1,1\n", "", "for a blind search"),
        ("bkg,signal\n1,1\n", "--sensitivity --method upper", "leave out --method"),
        ("bkg,signal\n1,1\n2,3\n3,4\n", "--sensitivity", "sum of the other rows"),
        ("n_on,n_off,alpha,signal\n5,10,0.2,1\n", "", "on/off bins are not offered"),
        ("counts,OFF,tau,signal\n5,10,5,1\n", "--sensitivity", "on/off bins are not offered"),
        ("n,bkg,bkg_var,signal\n5,1,0.3,1\n", "", "may hold a variance"),
    ],
)
def test_a_table_without_plain_counts_and_backgrounds_stops(binned, text, flags, words):
    status, _, errors = binned(text, flags)
    assert (status, words in errors) == (2, True)


def test_an_area_ratio_beside_a_background_is_pointed_out(binned):
    status, _, errors = binned("n,bkg,area_ratio,signal\n5,10,0.2,1\n", "--digits 3")
    assert (status, "on/off bins are not offered" in errors) == (0, True)


def test_the_expected_limits_are_fitted_to_the_counts(binned):
    _, output, errors = binned(PYHF, f"{CLS} --sensitivity --digits 8")
    assert "expected limit  1.0623550 (median)" in output
    assert "2 sigma band    0.55988426 to 2.0508020" in output
    assert "fitted to the counts" in output
    assert "give --method" not in errors


def test_another_method_keeps_the_expected_limits_of_cls_and_says_so(binned):
    _, output, errors = binned(PYHF, "--method upper --cl 95% --sensitivity --digits 8 --json")
    record = json.loads(output)
    assert (record["upper"], record["sensitivity"]["median"]) == ("1.0451420", "1.0623550")
    assert "give --method asymptotic-cls" in errors


def test_cls_at_a_stated_signal_strength(binned):
    record = json.loads(binned(PYHF, "--mu 1 --digits 6 --json")[1])
    assert (record["observed"], record["expected"][0]) == ("0.0525155", "0.00260640")
    output = binned(PYHF, "--mu 1 --digits 6 --method asymptotic-cls")[1]
    assert "expected CLs  0.0644552 (median)\n1 sigma band  0.0138206 to 0.235261" in output


def test_an_efficiency_error_reaches_every_method_that_takes_it(binned):
    flags = "--efficiency-error 50% --cl 0.875 --method all --digits 3 --json"
    records = json.loads(binned("n,b,s\n0,1,3\n0,2,1\n", flags)[1])
    # With no counts the posterior's tail is (1 + μ)^-3.
    uppers = {each["method"]: each["upper"] for each in records}
    assert uppers == {
        "shortest": "1.00",
        "upper": "1.00",
        "conservative": "1.15",
        "equal-tailed": "1.52",
    }


@pytest.mark.parametrize("flags", ["--mu 1", "--sensitivity"])
def test_an_efficiency_error_of_zero_is_no_error(binned, flags):
    assert binned(PYHF, f"{flags} --efficiency-error 0")[:2] == binned(PYHF, flags)[:2]


def test_the_significance_is_the_observed_and_the_expected_one(binned):
    # Both bins have s/b = 0.4, so they act as one count of 18 over 10, with a signal of 4.
    observed, expected = (math.sqrt(2 * (n * math.log(n / 10) - n + 10)) for n in (18, 14))
    text = "n,b,s\n7,2.5,1\n11,7.5,3\n"
    record = json.loads(binned(text, "--json", "significance")[1])
    assert float(record["z_likelihood_ratio"]) == pytest.approx(observed)
    assert float(record["asymptotic_p_value"]) == pytest.approx(stats.norm.sf(observed))
    assert float(record["expected_significance"]["z_likelihood_ratio"]) == pytest.approx(expected)
    lines = [
        re.split("  +", line) for line in binned(text, "--digits 4", "significance")[1].split("\n")
    ]
    assert ["z, likelihood ratio", f"{observed:.3f}"] in lines
    assert ["expected z, likelihood ratio", f"{expected:.3f}"] in lines

    status, output, errors = binned("b,s\n2.5,1\n7.5,3\n", "--json", "significance")
    assert (status, "there are no counts" in errors) == (0, True)
    assert json.loads(output) == {"expected_significance": record["expected_significance"]}


@pytest.mark.parametrize("text", ["b,s\n0.1,1.5\n0.2,0.5\n", "n,b,s\n4,0.1,1.5\n9,0.2,0.5\n"])
def test_the_exact_expected_limit_does_not_depend_on_the_counts(binned, text):
    # No event is seen 74% of the time, and the limit is then −ln(1 − cl)/Σs.
    record = json.loads(binned(text, "--method upper --cl 95% --json", "sensitivity")[1])
    assert float(record["median"]) == pytest.approx(math.log(20) / 2)
    assert record["two_sigma"][0] == record["median"]


@pytest.mark.parametrize("method", ["", "--method asymptotic-cls"])
def test_the_asimov_bands_are_those_of_the_flag_and_a_default_method_is_named(binned, method):
    _, output, errors = binned(PYHF, f"{method} --cl 95% --digits 8", "sensitivity")
    assert "expected limit  1.0623550 (median)" in output
    assert "fitted to the counts" in output
    assert ("the default method is asymptotic-cls" in errors) == (not method)


def test_the_suggested_flags_add_errors_in_quadrature(binned):
    text = "obs,bkg,signal,stat,syst\n51,50,12,1.8,2.4\n48,52,11,4.2,5.6\n"
    flags = re.search("or give (.*) to add them", binned(text)[2])[1]
    assert "[0, 1.0115718813898099679]" in binned(text, f"{flags} {CLS}")[1]


def test_an_irrational_total_error_gives_every_digit(binned):
    flags = f"{CLS} --digits 50 --json"
    root_two = "1.4142135623730950488016887242096980785696718753769480731766797379907"
    whole = json.loads(binned(f"n,b,s,b_err\n5,4,2,{root_two}\n", flags)[1])
    columns = "--background-error-column p --background-error-column q"
    parts = json.loads(binned("n,b,s,p,q\n5,4,2,1,1\n", f"{flags} {columns}")[1])
    assert parts["upper"] == whole["upper"]


@given(st.lists(st.fractions(0, 10**6), min_size=1, max_size=3), st.integers(-40, 40))
def test_the_bounds_of_a_total_error_enclose_it_tightly(parts, exponent):
    parts = [mpq(part) * mpq(10) ** exponent for part in parts]
    [low], [high] = TotalErrors([parts]).bounds(25)
    assert low**2 <= sum(part**2 for part in parts) <= high**2
    assert (high - low) * 10**25 <= low


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("n,b,s,error\n5,4,2,1\n", "", "may be the background's error"),
        ("n,b,s,b_err_squared\n5,4,2,1\n", "", "as one standard deviation"),
        ("n,b,s,b_err_up,b_err_down\n5,4,2,1,2\n", "", "one side of an error"),
        ("n,b,s,b_err_rel\n5,4,2,0.1\n", "", "relative error"),
        ("n,b,s,b_err (%)\n5,4,2,10\n", "", "is a percentage"),
        ("n,b,s,b_err\n5,4,2,10%\n", "", "line 2, column 'b_err'"),
        ("n,b,s,b_err\n5,4,2,1\n5,4,2,\n", "", "line 3, column 'b_err': the cell is empty"),
        (
            "n,b,s,b_err\n5,4,2,1\n5,0,2,1\n",
            "",
            "line 3, column 'b_err': the background's error is",
        ),
        ("n,b,s\n5,4,2\n2.5,4,2\n", "", "line 3, column 'n': n = '2.5' is not a whole"),
        ("n,b,s\n5,4,2\n1,0,0\n", "", "line 3, column 'n': the count is impossible"),
        ("n,b,s\n5,4,0\n", "", "the column 's' has no signal in any bin"),
        ("n,events,b,s\n1,5,4,2\n", "", "could each be the count"),
        ("n,b,s (fb)\n5,4,2\n", "", "must be in events"),
        ("n,b\n5,4\n", "", "--signal-column"),
        ("n,b,s\n", "", "has no rows"),
        ("", "", "is empty"),
        (CHANNELS + "Total,7,3.5,4\n", "", "line 5 looks like a total"),
        (CHANNELS + "all,7,3.5,4.1\n", "", "line 5 is the sum of the other rows"),
        (PYHF, "--background-error-column 4 --no-background-error", "clash"),
        (PYHF, "--background-error-column bkg", "cannot be both"),
        (PYHF, "--mu 1 --cl 95%", "needs no level"),
        (PYHF, "--mu 1 --method upper", "leave out --method"),
        (PYHF, "--mu 1 --sensitivity", "give only one"),
        (PYHF, "--mu 1 --efficiency-error 10%", "takes no --efficiency-error"),
        (PYHF, "--sensitivity --efficiency-error 10%", "refbelts sensitivity binned FILE"),
    ],
)
def test_a_doubtful_column_or_a_bad_row_stops_the_run(binned, text, flags, message):
    status, output, errors = binned(text, flags)
    assert (status, output) == (2, "")
    assert message in errors.splitlines()[-1]


def test_a_bin_that_equals_the_sum_of_the_others_can_be_confirmed(binned):
    status, _, errors = binned("n,b,s\n4,4,2\n2,2,1\n2,2,1\n", "--n-column n")
    assert (status, "is taken as a bin" in errors) == (0, True)


@pytest.mark.parametrize(
    ("heading", "flags"),
    [("syst", "--background-error-column bkg_err"), ("signal_err", ""), ("pm", "")],
)
def test_an_unused_column_of_numbers_is_named(binned, heading, flags):
    status, _, errors = binned(f"n,bkg,s,bkg_err,{heading}\n5,4,2,1,0.5\n", flags)
    assert (status, f"the column '{heading}' is ignored" in errors) == (0, True)


def test_more_bins_than_the_limit_are_refused(binned):
    assert "too many bins" in binned("n,b,s\n" + "1,1,1\n" * 10_001)[2]


def test_the_command_that_events_suggests_for_bins_works(binned, cli):
    expected = binned(CHANNELS)[1]
    suggestion = re.search("`refbelts (.*)`", cli("events", "my bins.csv", "-b", 4)[2])[1]
    assert cli(*shlex.split(suggestion))[:2] == (0, expected)
    assert "[0, 2.2006889706498358712]" in expected
