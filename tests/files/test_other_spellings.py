"""Other spellings of the headings, nulls, units and formulas that invite a wrong reading."""

import pytest

EFFICIENCY = "table --cl 95% --efficiency-column 3 --efficiency-error-column 4"
ECSV = "# %ECSV 1.0\n# ---\n# datatype:\n# - {}\n# - {}\nflux flux_err\n3 100\n"
RULE = "-" * 80
MRT = (
    f"Title: t\nByte-by-byte Description of file: t.txt\n{RULE}\n"
    f"   Bytes Format Units Label Explanations\n{RULE}\n   1-  2 I2     ct    n     Counts\n"
    f"   4-  8 F5.2   ct    bkg   [0/50]+?=99.9 Background\n{RULE}\n 4 99.90\n"
)
OVERFLOW = (
    '<?xml version="1.0"?><VOTABLE version="1.3"><RESOURCE><PARAM name="QUERY_STATUS" '
    'datatype="char" arraysize="*" value="OVERFLOW"/><TABLE><FIELD name="ratio" datatype="float"/>'
    "<DATA><TABLEDATA><TR><TD>2</TD></TR></TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
)


@pytest.fixture
def run(cli, tmp_path):
    def call(command, text):
        name, *flags = command.split()
        (tmp_path / "input").write_text(text, encoding="utf-8")
        return cli(name, tmp_path / "input", "--digits", 4, *flags)

    return call


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("% eff,err", "10,3"),
        ("effPct,err", "10,3"),
        ("eff,percent_error", "0.1,30"),
        ("eff,% err", "0.1,30"),
        ("eff_90pct,err", "0.1,0.03"),
        ("eff at 90 %CL,err", "0.1,0.03"),
    ],
)
def test_a_percent_counts_anywhere_in_a_heading_but_after_a_number(run, names, cells):
    assert run(EFFICIENCY, f"n,bkg,{names}\n0,1,{cells}\n")[1].endswith(",0,38.32\n")


@pytest.mark.parametrize(
    ("command", "text", "status", "words"),
    [
        (EFFICIENCY, "n,bkg,eff (x10^-3),err\n0,1,0.9,0.1\n", 2, "fraction or a percentage"),
        (EFFICIENCY, "n,bkg,eff (‰),err\n0,1,0.9,0.1\n", 2, "fraction or a percentage"),
        ("events -b 4", "data_obs,signal,bkg\n5,2,1.5\n", 2, "look like bins"),
        ("events -b 4", "data,signal,bkg\n5 ± 2.2,2,1.5\n", 2, "look like bins"),
        ("events -b 4", "data,signal,bkg\n5,2,1.5\nblind,1,1\n", 2, "look like bins"),
        ("events -b 4", "num,signal,bkg\n5,2,1.5\n0,1,1\n", 0, "could be a count"),
        ("events -b 4", "bin,found,s/b\na,5,2\n", 0, "could be a count"),
        ("events -b 4", "bin_lo,signal,bkg\n10,2,1.5\n", 0, "may label bins"),
        ("events -b 4", OVERFLOW, 2, "cut the query short"),
        ("table", "n,bkg,t_on,t_off\n12,24,1,8\n", 0, "counted in another region"),
        ("table", "n,bkg,transfer_factor\n12,24,0.1\n", 0, "counted in another region"),
        ("table", "n,bkg,±\n7,5,1\n", 0, "give it to --background-error-column"),
        ("table", "n,bkg,sumw2\n7,5,1\n", 0, "not variances"),
        ("table --background-error-column 3", "n,bkg,bkg_var\n7,5,1\n", 0, "is a variance"),
        ("table --sigma-column 2", "flux,% err\n12,20\n", 0, "if it is a relative one"),
        ("table --scale-column 3", "Non,Noff,tau\n12,24,8\n", 0, "if it is the inverse"),
        ("table --background-column 2", "n,off_cts\n12,24\n", 0, "count in an off region"),
        ("table --n-column 1", "net_counts,bkg\n12,24\n", 0, "no background subtracted"),
        ("table --sensitivity", "mass,bkg\n100,5\n", 2, "refbelts.poisson_sensitivity"),
        ("table", MRT, 1, "the cell is empty"),
        (
            "table",
            ECSV.format("{name: flux, <<: {unit: mJy}}", "{name: flux_err, unit: uJy}"),
            2,
            "same unit",
        ),
        ("table", ECSV.format("{name: flux_err, unit: '%'}", "{name: flux}"), 2, "same unit"),
        ("binned", "imax 2\n" + "shapes * a f.root $PROCESS\n" * 3, 2, "Combine datacard"),
        ("binned", "{dependent_variables: [], independent_variables: []}\n", 2, "HEPData YAML"),
        ("binned", "channels:\n- name: a\n  samples:\n  - data: [1]\n", 2, "pyhf workspace"),
        ("binned", "n: [1, 2]\nbkg:\n- 3\n- 4\n", 2, "a YAML file"),
    ],
)
def test_a_doubtful_input_is_refused_or_pointed_out(run, command, text, status, words):
    result, _, errors = run(command, text)
    assert (result, words in errors) == (status, True), errors


@pytest.mark.slow
def test_every_cell_of_an_uncalculated_array_formula_is_refused(cli, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    formulas = pytest.importorskip("openpyxl.worksheet.formula")
    book.active.append(["n", "half", "bkg"])
    book.active.append([10, formulas.ArrayFormula("B2:C2", "=A2*{0.5,0.3}"), 0])
    book.save(tmp_path / "array.xlsx")
    status, _, errors = cli("table", tmp_path / "array.xlsx")
    assert (status, "never calculated" in errors) == (2, True)
