"""Errors as papers and HEPData print them, labels in brackets, and tables on their side."""

import csv
import io
import shlex
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[1] / "files" / "inputs"
CLS = "--method asymptotic-cls --cl 95%"


@pytest.fixture
def run(cli, tmp_path):
    """Run a command on a stored file or on a text, and give the first interval and the notes."""

    def call(command, text=None):
        name, *flags = shlex.split(command)
        file = tmp_path / "input" if text else INPUTS / flags.pop(0)
        if text:
            file.write_text(text, encoding="utf-8")
        status, output, errors = cli(name, file, "--digits", 4, *flags)
        if status:
            return status, errors
        if name != "table":
            return output.splitlines()[0].removeprefix("interval").strip(), errors
        return "[{lower}, {upper}]".format_map(next(csv.DictReader(io.StringIO(output)))), errors

    return call


@pytest.mark.parametrize(
    ("command", "result", "note"),
    [
        ("table split-heading.dat", "[0, 8.344]", "'bkg error' is ignored"),
        ("table pipe-position.md --n-column 2 --background-column 3", "[0.4872, 12.10]", "'seen'"),
        ("table error-dropped.csv", "[416.9, 1085]", "give --background-error-column 6"),
        ("table error-dropped.csv --background-error-column 6", "[0, 2045]", "900.0"),
        ("table error-dropped.csv --background-error-column 7", "[0, 2045]", "900.0"),
        (
            "table error-dropped.csv --background-error-column 6 --background-error-column 7",
            "[0, 2045]",
            "900.0",
        ),
        (f"binned error-dropped.csv {CLS}", "[0, 1.497]", "'total +'"),
        (f"binned hepdata-symmetric.csv {CLS}", "[0, 1.497]", "'stat+syst +'"),
        (f"binned both-sides.csv {CLS} --background-error-column 4", "[0, 2.357]", "one symmetric"),
        ("table data-error.csv --method upper --background-error-column 6", "[0, 76.01]", "own"),
        ("table qualifier.csv", 2, "'Observed (Loose)' (column 3) and 'Observed (Tight)'"),
        ("table qualifier.csv --n-column 3 --background-column 2", "[0, 11.31]", "(Loose)"),
        ("table qualifier.csv --n-column 5 --background-column 4", "[0, 7.510]", "(Tight)"),
        ("table plus-minus.tex", "[0, 8.344]", "from the same cells (1.1"),
        (f"binned sideways.tex {CLS}", 2, "--transpose"),
        (f"binned sideways.tex {CLS} --transpose", "[0, 1.479]", "'Signal ±' are ignored"),
        ("table label-as-unit.csv", "[0, 5.619]", "(first row: 4)"),
        ("table preamble.csv", 2, "among 'low', 'high', 'EVENTS SEEN', 'EVENTS PREDICTED'"),
        ("table preamble.csv --n-column 3 --background-column 4", "[0, 12.18]", "line 5"),
        ("table tzero-real.fits", "[1.132, 8.714]", "(first row: 5)"),
        ("table implied-point.mrt", "[0, 2.343]", "F5.2 implies a decimal point"),
        ("events scs-error.vot -b 3", 2, "value out of range"),
    ],
)
def test_a_stored_file_gives_its_right_result_and_note(run, command, result, note):
    found, errors = run(command)
    assert (found, note in errors) == (result, True), errors
    assert "repeat" not in errors


def test_a_number_in_a_votable_keeps_every_digit(cli):
    assert ",1361007915.42," in cli("table", INPUTS / "digits.vot", "--digits", 12)[1]


@pytest.mark.parametrize(
    "cell",
    [
        *("6.4±1.1", "6.4 +/- 1.1", "6.4+-1.1", r"$6.4 \pm 1.1$", "6.4(11)", "6.4(1.1)"),
        *("6,4 ± 1,1", "(64 ± 11)e-1", r"$(0.64\pm0.11)\times10^{1}$", "6.4 ± 17.1875%"),
        *("6.4^{+1.1}_{-1.1}", "6.4 +1.1 -1.1", "6.4 ± 0.66 (stat.) ± 0.88 (syst.)"),
        *(r"\num{6.4 +- 1.1}", r"$\mathbf{6.4 \pm \phantom{0}1.1}$", "6.4 (± 1.1)"),
    ],
)
def test_each_spelling_of_an_error_is_the_same_background(run, cell):
    assert run("table", f"region;n;bkg\nLow;9;{cell}\n")[0] == "[0, 8.344]"


@pytest.mark.parametrize("cell", ["6.4^{+1.3}_{-0.9}", "6.4 +1.3 -0.9", "6.4 ± 0.2 +1.3/-0.9"])
def test_an_asymmetric_error_is_refused_with_a_remedy(run, cell):
    status, errors = run("binned", f"n;bkg;signal\n9;{cell};1\n")
    assert (status, "asymmetric" in errors, "the larger side" in errors) == (2, True, True)


def test_an_exponent_after_the_error_alone_is_asked_about(run):
    status, errors = run("table", "n,bkg\n9,0.64 ± 0.11e1\n")
    assert (status, "or also the value's" in errors) == (1, True)


def test_a_flag_names_or_drops_the_error_within_cells(run):
    text = "n,bkg\n9,6.4 ± 1.1\n"
    assert run("table --background-error-column bkg", text)[0] == "[0, 8.344]"
    assert run("table --no-background-error", text)[0] == run("table", "n,bkg\n9,6.4\n")[0]


def test_expected_is_not_taken_for_the_background_beside_a_rival(run):
    assert run("table", "observed,total bkg,expected\n9,6.4,8\n")[0] == 2


def test_a_measurement_may_hold_its_sigma(run):
    assert run("table", "name,flux\nA,0.8 ± 0.2\n")[0] == run("table", "x,sigma\n0.8,0.2\n")[0]


def test_a_sign_with_its_own_heading_stays_a_column(run):
    text = "n  bkg ± err\n9  6.4 ± 1.1\n"
    assert run("table --background-error-column err", text)[0] == "[0, 8.344]"


def hepdata(*blocks):
    return "#: name: Yields\n" + "\n".join(f"{q}bin,{head}\n1,{row}\n" for q, head, row in blocks)


@pytest.mark.parametrize(
    ("labels", "errors"),
    [
        ("jes +,jes -", "1.1,-1.1"),
        ("jes +,jes -", "-1.1,1.1"),
        ("jes +,jes -,jer +,jer -", "1.1,-1.1,,"),
        ("remark,jes +,jes -", "new,1.1,-1.1"),
        ("error +,error -", "17.1875%,-17.1875%"),
        ("stat +,stat -,jes +,jes -", "0.66,-0.66,0.88,-0.88"),
    ],
)
def test_an_error_belongs_to_the_variable_of_its_block(run, labels, errors):
    text = hepdata(
        ("", "Data,stat +,stat -", "9,3,-3"),
        ("", f"Background,{labels}", f"6.4,{errors}"),
        ("", "Signal,bkg_err +,bkg_err -", "1,0.5,-0.5"),
    )
    assert run("binned", text)[0] == "[0, 8.344]"


@pytest.mark.parametrize(
    ("labels", "errors", "cause"),
    [
        ("sys +,sys -", "1.3,-0.9", "the larger side"),
        ("sys +,sys -", "0.8,0.8", "the larger side"),
        ("stat +,stat -,total +,total -", "1,-1,2,-2", "a total and its parts"),
    ],
)
def test_errors_of_a_block_that_do_not_simply_add_are_asked_about(run, labels, errors, cause):
    text = hepdata(
        ("", "Data", "9"), ("", f"Background,{labels}", f"6,{errors}"), ("", "Signal", "1")
    )
    status, message = run("binned", text)
    assert (status, cause in message) == (2, True)


def test_only_blocks_of_different_regions_get_a_warning(run):
    text = hepdata(
        *(
            (f"#: Cut,{cut}\n#: Process,{process}\n", "Events", value)
            for cut, values in (("low", "9 6.4"), ("high", "2 1.3"))
            for process, value in zip(("data", "SM"), values.split(), strict=True)
        )
    )
    flags = "table --n-column 'Events (low, data)' --background-column"
    assert "blocks differ" not in run(f"{flags} 'Events (low, SM)'", text)[1]
    assert "blocks differ in 'Cut'" in run(f"{flags} 'Events (high, SM)'", text)[1]


def test_naming_both_sides_of_an_error_gets_a_warning(run):
    command = "binned both-sides.csv --background-error-column 4 --background-error-column 5"
    assert "counted twice" in run(command)[1]


@pytest.mark.parametrize("command", ["table", "binned"])
def test_the_root_of_the_count_is_never_offered_as_an_error(run, command):
    _, errors = run(command, "n,bkg,signal,err\n900,870,5,30\n10,9,1,3.2\n")
    assert ("count's own error" in errors, "column 4" in errors) == (True, False)


@pytest.mark.parametrize("label", ["Run 2", "13 TeV", "0-jet", "e/mu", "upper band", "SR A"])
def test_a_label_in_brackets_is_no_unit(run, label):
    assert run("table", f"Observed ({label}),Background\n4,2.6\n")[0] == "[0, 5.619]"


@pytest.mark.parametrize("unit", ["1/kg/day", "per tonne", "Hz", "x1000", "10^3", "err", "rate"])
def test_a_unit_in_brackets_is_still_refused(run, unit):
    assert run("table", f"Observed,Background ({unit})\n4,2.6\n")[0] == 2


@pytest.mark.parametrize(
    "text",
    [
        "mass,100,200\nobserved,9,2\nbkg,6.4 ± 1.1,1\n",
        ",Low,High\nObserved,9,2\nBackground,6.4 ± 1.1,-\n",
        "            Low        High\nObserved    9          2\nBackground  6.4 ± 1.1  1.3 ± 0.4\n",
        "| | Low |\n|-|-|\n| Observed | 9 |\n| Background | 6.4 ± 1.1 |\n",
    ],
)
def test_a_table_on_its_side_is_refused_until_it_is_transposed(cli, run, tmp_path, text):
    status, errors = run("table", text)
    assert (status, "--transpose" in errors) == (2, True)
    output = cli("table", tmp_path / "input", "--transpose", "--digits", 4)[1]
    assert ",9,6.4 ± 1.1,0,8.344" in output
