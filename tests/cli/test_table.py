import csv
import io
import json
import re

import pytest

from refbelts import gaussian_interval, onoff_interval, poisson_interval
from tests.support.published import published_path

TAKING_N = "refbelts: taking the count from 'n' (first row: {})\n"
SOURCES = "name,n,b\nA,0,2.88\nB,10,3\n"


@pytest.fixture
def table(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, flags=""):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return cli("table", "in.csv", *flags.split())

    return call


def rows(output):
    return list(csv.DictReader(io.StringIO(output)))


def ends(row):
    return f"[{row['lower']}, {row['upper']}]"


def test_the_published_swift_error_bars_come_back_however_the_file_is_saved(cli, tmp_path):
    path = published_path("swift-xrt-bins.csv")
    flags = "--n-column", "CtsInSrc", "--background-column", "BGInSrc", "--cl", "0.683"
    status, output, errors = cli("table", path, *flags)
    assert (status, errors.count("\n"), len(rows(output))) == (0, 1, 818)
    for row in rows(output):
        scale = float(row["Exposure"]) / float(row["CorrFact"])
        for end, bar in (("lower", "RateNeg"), ("upper", "RatePos")):
            assert abs(float(row[end]) - (float(row["Rate"]) + float(row[bar])) * scale) < 0.002
    german = path.read_text().replace(",", ";").replace(".", ",")
    (tmp_path / "de.csv").write_text("Swift XRT, Bins\n" + german, "utf-16", newline="\r\n")
    assert cli("table", tmp_path / "de.csv", *flags) == (0, output, errors)


def test_the_rows_come_back_in_order_with_two_more_columns(table):
    expected = "name,n,b,lower,upper\nA,0,2.88,0,2.30259\nB,10,3,2.63202,13.1933\n"
    assert table(SOURCES, "--digits 6")[:2] == (0, expected)
    assert table("n,background\n")[:2] == (0, "n,background,lower,upper\n")


@pytest.mark.parametrize(
    ("text", "flags", "function", "arguments"),
    [
        ("N,BKG,Exposure\n3.0,1.5D-1,50", "", poisson_interval, {}),
        ("n,b,t\n3,0.15,50", "--exposure-column T", poisson_interval, {"exposure": 50}),
        (
            "n\n3",
            "-b 0.15 --exposure 50 --cl 2sigma",
            poisson_interval,
            {"exposure": 50, "cl": "2sigma"},
        ),
        ("l,b,x,counts,bkg\n10,20,512,3,0.15", "", poisson_interval, {}),
        ("0.15 3", "--n-column 2 --background-column 1", poisson_interval, {}),
        (
            "n,b\n3,0.15",
            "--method feldman-cousins",
            poisson_interval,
            {"method": "feldman-cousins"},
        ),
        ("x,sigma\n3,0.15", "--alpha 1e-30", gaussian_interval, {"alpha": "1e-30"}),
        ("n,b,y\n1,1,3", "--x-column y --sigma 0.15", gaussian_interval, {}),
        ("n,b,x,sigma\n1,1,3,0.15", "--model gaussian", gaussian_interval, {}),
    ],
)
def test_columns_and_flags_reach_the_right_arguments(table, text, flags, function, arguments):
    [row] = rows(table(text, flags)[1])
    assert ends(row) == str(function(3, "0.15", **arguments))


@pytest.mark.parametrize(
    ("text", "flags", "told"),
    [
        (
            "n;bkg\n1;2,5",
            "",
            "the count from 'n' (first row: 1) and the background from 'bkg' (2.5)",
        ),
        ("1 2", "--n-column 2 -b 1", "the count from column 2 (first row: 2)"),
        ("a,a\n1,2", "--n-column 2 -b 1", "the count from 'a' in column 2 (first row: 2)"),
        (
            "Flux,e_Flux\nmJy,mJy\n1,2",
            "",
            "(first row: 1 mJy) and sigma from 'e_Flux' (2 mJy, absolute)",
        ),
        ("mag,mag_err,flux,flux_err\n1,2,3,4", "--x-column mag", "from 'mag_err' (2, absolute)"),
        ("n,b,d\n1,2,0.03", "--efficiency-error-column d", "from 'd' (3%, relative)"),
    ],
)
def test_every_used_column_is_named_with_its_role_and_first_value(table, text, flags, told):
    assert table(text, flags)[2].endswith(f" {told}\n")


# The upper limit is ln 10 for a count of 0, and a multiple of the normal quantile for x = 0.
@pytest.mark.parametrize(
    ("text", "flags", "upper"),
    [
        ("n,b,c\n0,1,1.5", "", "3.454"),
        ("n,b,c\n0,1,1.5", "--exposure 3", "1.151"),
        ("n,b,c,t\n0,1,10/3,7", "--exposure-column t", "1.096"),
        ("x,sigma,c\n0,2,4.5", "", "14.80"),
        ("x,c\n0,4.5", "--sigma 2", "14.80"),
    ],
)
def test_a_correction_multiplies_the_ends_before_they_are_rounded(table, text, flags, upper):
    [row] = rows(table(text, f"--correction-column c --digits 4 {flags}")[1])
    assert ends(row) == f"[0, {upper}]"


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("n,bkg,k\n10,9,1/3", ""),
        ("n,bkg (ct/s),k (s)\n10,0.003,1000", ""),
        ("n,k\n10,0.1", "-b 30"),
    ],
)
def test_a_scale_multiplies_the_background_exactly(table, text, flags):
    status, output, errors = table(text, f"--background-scale-column k --digits 50 {flags}")
    assert (status, errors.count("\n")) == (0, 1)
    assert ends(rows(output)[0]) == str(poisson_interval(10, 3, digits=50))


@pytest.mark.parametrize("flag", ["--correction-column", "--background-scale-column"])
def test_a_factor_that_is_not_positive_makes_a_bad_row(table, flag):
    errors = [row["error"] for row in rows(table("n,b,k\n1,1,0\n1,1,-2\n1,1,", f"{flag} k")[1])]
    assert [error.partition(":")[0] for error in errors] == [f"line {k}, column 'k'" for k in "234"]


def test_a_repeated_row_gets_the_same_result_and_its_own_place_in_an_error(table):
    result = rows(table("n,b\n" + "10,3\n0,2.88\n0.5,1\n" * 3, "--digits 4")[1])
    assert list(map(ends, result)) == ["[2.632, 13.19]", "[0, 2.303]", "[, ]"] * 3
    assert [row["error"][:7] for row in result[2::3]] == ["line 4,", "line 7,", "line 10"]


@pytest.mark.slow
def test_a_row_may_repeat_after_thousands_of_others(table):
    others = "".join(f"0.5,{k}\n" for k in range(8000))
    result = rows(table(f"n,b\n10,3\n{others}10,3\n", "--digits 4")[1])
    assert ends(result[0]) == ends(result[-1]) == "[2.632, 13.19]"


@pytest.mark.parametrize(
    "header",
    [
        "flux (µJy),err [uJy]",
        "flux (mJy),err (1 sigma)",
        "flux (mJy),err",
        "n (counts),bkg (ct/bin)",
        "counts (0.5-2 keV),bkg",
    ],
)
def test_units_that_agree_give_no_warning(table, header):
    status, _, errors = table(f"{header}\n3,1")
    assert (status, "is in" in errors) == (0, False)


def test_naming_the_columns_turns_a_refusal_for_units_into_a_warning(table):
    status, output, errors = table("n,bkg (cts/s)\n10,3", "--background-column bkg")
    assert (status, ends(rows(output)[0])) == (0, str(poisson_interval(10, 3)))
    assert "no conversion" in errors


@pytest.mark.parametrize("kind", ["fits", "ascii.ecsv"])
@pytest.mark.parametrize("meta", [None, {"band": "X"}])
@pytest.mark.parametrize(("unit", "status"), [("uJy", 2), ("mJy", 0)])
def test_declared_units_are_compared(cli, tmp_path, kind, meta, unit, status):
    from astropy.table import Column, Table

    flux = Column([3.0], "flux", unit="mJy", meta=meta, description="long " * 40)
    Table([["A"], flux, Column([1.0], "err", unit=unit)]).write(tmp_path / "t", format=kind)
    code, _, errors = cli("table", tmp_path / "t")
    assert (code, "'flux' is in 'mJy' and 'err' is in 'uJy'" in errors) == (status, status == 2)


@pytest.mark.parametrize(
    ("text", "flags", "ignored"),
    [
        ("n,bkg\n1,2", "-b 3", ["bkg"]),
        ("x,err\n1,2", "--sigma 3", ["err"]),
        ("n,b,Exposure (s)\n1,2,3", "-b 1 --exposure 3", ["Exposure (s)", "b"]),
        ("counts,B\n1,2", "-b 3", []),
    ],
)
def test_a_column_that_a_flag_overrides_is_named(table, text, flags, ignored):
    assert sorted(re.findall("the column '(.*)' is ignored", table(text, flags)[2])) == ignored


def test_latex_spells_out_symbols_and_warns_of_the_rest(table, tmp_path):
    assert table("name,n\nη μ′ ≥ ☉ é,1", "-b 1 -o out.tex") == (0, "", TAKING_N.format(1))
    assert r"$\eta$ $\mu$$'$ $\geq$ $\odot$ é &" in (tmp_path / "out.tex").read_text("utf-8")
    assert "'Ж'; compile with lualatex" in table("name,n\nЖ,1", "-b 1 -o out.tex")[2]


@pytest.mark.parametrize("name", ["table", "events", "validate", "golden"])
def test_the_summary_is_whole_in_the_list_of_commands(cli, name):
    summary = cli(name, "--help")[1].split("\n\n")[1].strip()
    assert summary in cli("--help")[1]


def test_a_list_in_a_text_cell_is_not_taken_for_a_decimal(table):
    assert rows(table('bands,n,b\n"1,2",3,4')[1])[0]["bands"] == "1,2"


def test_a_bad_row_keeps_its_place_and_the_others_are_computed(table):
    text = "name,n,b\nA,1.5,1\n\nB,2,-1\nC,10,3\nD,x,1\nE,1,0,5\nF,1\n"
    status, output, errors = table(text)
    result = rows(output)
    assert (status, [row["name"] for row in result]) == (1, list("ABCDEF"))
    good = result.pop(2)
    assert (ends(good), good["error"]) == (str(poisson_interval(10, 3)), "")
    places = ["line 2, column 'n'", "line 4, column 'b'", "line 6, column 'n'", "line 7", "line 8"]
    assert [row["error"].partition(":")[0] for row in result] == places
    assert all(ends(row) == "[, ]" and row["error"] in errors for row in result)
    assert result[3]["b"] == "0,5"


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("n_on,n_off,alpha\n8,15,0.2", ""),
        ("Alpha,NOff,NOn,x\n1/5,15,8,1", ""),
        ("counts,counts_off,alpha\n8,15,0.2", ""),
        ("ON,OFF\n8,15", "--scale 0.2"),
        ("n,bkg,n_on,n_off,alpha\n1,1,8,15,0.2", "--model onoff"),
        ("p,q,r\n8,15,0.2", "--n-on-column p --n-off-column q --scale-column r"),
    ],
)
def test_a_column_alpha_is_the_scale_and_the_flag_is_the_tail(table, text, flags):
    [row] = rows(table(text, f"--alpha 0.01 --digits 6 {flags}")[1])
    assert ends(row) == str(onoff_interval(8, 15, "0.2", cl="0.99", digits=6))


@pytest.mark.parametrize(
    ("text", "interval", "note"),
    [
        ("n_on,n_off,alpha,n,bkg\n8,15,0.2,10,3", "[2.632, 13.19]", "also fit --model onoff"),
        ("counts,counts_off,alpha,background\n10,15,0.2,3", "[2.632, 13.19]", "--model onoff"),
        ("n_on,n_off,alpha,flux,err\n8,15,0.2,0.8,0.2", "[0.4711, 1.129]", "--model onoff"),
        ("n,bkg,bkg_err\n10,3,1", "[2.632, 13.19]", "give it to --background-error-column"),
        ("n,bkg,area_ratio\n10,3,0.1", "[2.632, 13.19]", "give it to --background-scale-column"),
        ("n,bkg,eff_err\n10,3,0.1", "[2.632, 13.19]", "give it to --efficiency-error-column"),
    ],
)
def test_further_columns_change_no_model_but_are_pointed_out(table, text, interval, note):
    _, output, errors = table(text, "--digits 4")
    assert (ends(rows(output)[0]), note in errors) == (interval, True)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("n,bkg,s,e\n10,3,0.5,0.005", ""),
        ("n;bkg;s;e\n10;3;0,5;0,5 %", ""),
        ("n,bkg,s,e (%)\n10,3,0.5,0.5", ""),
        ("n,bkg,s,e,k\n10,30,5,0.005,0.1", "--background-scale-column k"),
    ],
)
def test_errors_come_from_the_columns_that_are_named(table, text, flags):
    flags += " --background-error-column s --efficiency-error-column e --digits 6"
    right = poisson_interval(10, 3, background_error="0.5", efficiency_error="0.005", digits=6)
    assert ends(rows(table(text, flags)[1])[0]) == str(right)


def test_significance_has_its_closed_forms_and_no_cell_for_infinity(table):
    # One count over ln 2 has p = 1/2. No count over 2 has p = 1 and W = 4.
    output = table(
        "n,bkg,k\n1,0.6931471805,1\n0,1,2\n",
        "--significance --digits 4 --background-scale-column k",
    )[1]
    first, second = rows(output)
    assert first["p_value"] == "0.5000"
    assert list(second.values())[-3:] == ["1.000", "", "-2.000"]


def test_the_published_veritas_significances_come_back(cli):
    output = cli("table", published_path("veritas-onoff.csv"), "--significance", "--digits", 6)[1]
    assert len(rows(output)) == 47
    for row in rows(output):
        assert abs(float(row["z_likelihood_ratio"]) - float(row["significance"])) < 0.002


@pytest.mark.parametrize(
    ("text", "flags", "cause", "remedy"),
    [
        ("x,y,err\n1,13,5", "", "'x' may be a coordinate", "--x-column y"),
        ("N,B,V\n1,12.5,11", "", "'B' may be a magnitude", "--background-column B"),
        ("alpha,delta,on,off\n83,22,1,9", "", "the right ascension", "--scale 0.1"),
        ("on,off,area_ratio\n1,9,10", "", "off region over the on", "--scale-column area_ratio"),
        ("on,off,alpha (deg)\n1,9,83", "", "plain ratio", "--scale-column 3"),
        ("on,off,scale (off/on)\n1,9,10", "", "plain ratio", "--scale-column 3"),
        ("n (x1000),b (x1000)\n1,2", "", "in events", "--n-column 1 --background-column 2"),
        ("n (10^3),b (10^3)\n1,2", "", "in events", "--n-column 1 --background-column 2"),
        ("flux,err (90%)\n1,2", "", "same unit", "--sigma-column 2"),
        ("flux,err (2 sigma)\n1,2", "", "same unit", "--sigma-column 2"),
        ("flux,err (rel)\n1,2", "", "same unit", "--sigma-column 2"),
        ("flux (log),err\n1,2", "", "same unit", "--x-column 1"),
        (" 3 1\n 4 2", "--n-column 1 -b 1", "empty first cell", "--delimiter space"),
        ("counts,n_off,alpha,bkg\n3,9,0.1,0.9", "--significance", "models", "--model onoff"),
    ],
)
def test_a_column_with_two_meanings_is_used_only_on_request(table, text, flags, cause, remedy):
    status, output, errors = table(text, flags)
    assert (status, output, cause in errors) == (2, "", True)
    assert table(text, f"{flags} {remedy} --digits 2")[0] == 0


@pytest.mark.parametrize("flag", ["--correction-column", "--background-scale-column"])
def test_a_percentage_is_refused_as_a_factor(table, flag):
    assert "must be a plain factor" in table("n,b,k (%)\n3,1,110", f"{flag} k")[2]


def test_a_significance_takes_the_model_that_has_one(table):
    output = table("on,off,alpha,flux,err\n4,5,0.2,1,1", "--significance --digits 3")[1]
    assert ends(rows(output)[0]) == str(onoff_interval(4, 5, "0.2", digits=3))


def test_a_value_marked_as_a_limit_makes_a_bad_row(table):
    limit, measured = rows(table("l_Flux,Flux,e_Flux\n<,3,1\n,0.8,0.2", "--digits 4")[1])
    assert ("as a limit" in limit["error"], ends(measured)) == (True, "[0.4711, 1.129]")


def test_a_row_of_totals_is_pointed_out(table):
    assert "line 4 looks like a total" in table(SOURCES + "Total,10,5.88\n")[2]


def test_existing_columns_are_never_overwritten(table):
    _, output, errors = table("n,b,Upper,error\n0,0,mine,too\nx,0,,\n", "--digits 3")
    assert output.startswith("n,b,Upper,error,lower_2,upper_2,error_2\n0,0,mine,too,0,2.30,\n")
    assert "lower_2" in errors


def test_json_says_how_it_was_made_and_keeps_columns_of_one_name(table, tmp_path):
    assert table("id,id,n\n=a,,10\n", "-b 3 --digits 6 -o out.JSON") == (0, "", TAKING_N.format(10))
    assert json.loads((tmp_path / "out.JSON").read_text()) == {
        "format": 1,
        "model": "poisson",
        "method": "shortest",
        "cl": "0.9",
        "digits": 6,
        "inputs": {"background": "3"},
        "columns": {"n": "n"},
        "rows": [{"id": "=a", "id_2": None, "n": "10", "lower": "2.63202", "upper": "13.1933"}],
    }


def test_text_cannot_become_a_formula_or_a_command(table, tmp_path):
    text = "@id,n,b,dec\n=1+1,0,1,-5.5\n\\input{x}&,0,1,+2\n"
    assert table(text, "--digits 2")[1].startswith("'@id,n,b,dec,lower,upper\n'=1+1,0,1,-5.5,0,2.3")
    table(text, "--digits 2 -o out.tex")
    lines = (tmp_path / "out.tex").read_text().splitlines()
    assert (lines[1], lines[-1]) == (r"\begin{tabular}{llllll}", r"\end{tabular}")
    assert lines[5:7] == [
        r"=1+1 & 0 & 1 & $-$5.5 & 0 & 2.3 \\",
        r"\textbackslash{}input\{x\}\& & 0 & 1 & +2 & 0 & 2.3 \\",
    ]


def test_the_latex_comment_says_where_each_input_came_from(table, tmp_path):
    flags = "--exposure 5 --background-error-column p --background-error-column q -o out.tex"
    table("n,b,p,q\n0,1,0.3,0.4\n", flags)
    assert (tmp_path / "out.tex").read_text().splitlines()[0] == (
        "% poisson model, method shortest, level 0.9, exposure = 5, n from n, background from b, "
        "background_error from p and q in quadrature"
    )


def test_a_long_latex_table_can_break_across_pages(table, tmp_path):
    table("n,b\n" + "0,1\n" * 41, "-o out.tex")
    assert (tmp_path / "out.tex").read_text().endswith("\\end{longtable}\n")


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SOURCES, "--cl 90", "did you mean 0.9"),
        (SOURCES, "-b -1", "negative"),
        (SOURCES, "-b 1 --background-column b", "clash"),
        (SOURCES, "--n-column n --sigma 1", "different models"),
        (SOURCES, "--n-column b --background-column 3", "cannot be both"),
        (SOURCES, "--n-column hits", "no column 'hits' among 'name', 'n', 'b'"),
        (SOURCES, "--jobs 2 --scheduler unused", "clash"),
        (SOURCES, "--delimiter colon", "choose from"),
        (SOURCES, "-o ./in.csv", "is the input"),
        (SOURCES, "-o out.xlsx", ".csv, .json or .tex"),
        ("n,l,b\n1,2,3", "", "--background-column"),
        ("n,glon,b\n1,2,3", "", "--background-column"),
        ("name,B,V,counts\nA,12,11,3", "", "--background-column"),
        ("a,b,theta,cts\n1,2,3,4", "", "--background-column"),
        ("n,b,hits\n1,2,3", "--n-column hits", "--background-column"),
        ("flux (mJy),flux_err (uJy)\n3,100", "", "--x-column 1 --sigma-column 2"),
        ("flux [mJy],flux_err [MJy]\n3,100", "--x-column 1", "same unit"),
        ("flux,err (%)\n3,10", "", "same unit"),
        ("counts,bkg (cts/s)\n3,1", "", "--background-column 2"),
        ("counts (ct s-1),bkg (ct s-1)\n3,1", "", "not rates"),
        ("counts (Hz)\n3", "-b 1", "not rates"),
        ("n,bkg (ct/s),t (ks)\n3,1,1", "--background-scale-column t", "their product must be"),
        ("x,sigma,t\n3,1,1", "--sigma-column 2 --background-scale-column t", "different models"),
        ("mag,flux,flux_err\n1,2,3", "--x-column mag", "--sigma-column"),
        ("# flux err\n# mJy uJy\n3 100", "", "same unit"),
        ("flux;err\n[foe];[Bethe]\n3;100", "", "same unit"),
        ("n_on,n_off\n8,15", "--alpha 0.2", "alpha is only ever the tail"),
        ("x,sigma\n1,1", "--significance", "needs counts"),
        (SOURCES, "--detection-limit --efficiency-error 0.1", "give --sensitivity"),
        (SOURCES, "--detection-limit --power 2", "power"),
        (SOURCES, "--power 0.9", "needs --detection-limit"),
        ("x,sigma\n1,1", "--sensitivity", "needs counts"),
        (SOURCES, "--method upper,central", "one method at a time"),
        ("n,b,s\n1,1,1", "--background-error-column s --method central", "the methods that do"),
        ("n,b,s (%)\n1,1,1", "--background-error-column s", "is a percentage"),
        (SOURCES, "--method all", "one method at a time"),
        ("n,b,x,sigma\n1,1,1,1", "", "--model"),
        ("n,b\n-1,1", "", "left as it was"),
        ("", "", "is empty"),
    ],
)
def test_a_failed_run_says_why_and_touches_no_file(table, tmp_path, text, flags, message):
    (tmp_path / "out.csv").write_text("old")
    status, output, errors = table(text, flags if flags[:3] == "-o " else f"-o out.csv {flags}")
    assert (status, output) == (2, "")
    assert message in errors.splitlines()[-1]
    files = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert files == {"in.csv": text, "out.csv": "old"}
