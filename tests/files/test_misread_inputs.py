"""Small invented files, in forms that real tools write and that invite a wrong reading."""

import csv
import gzip
import io
import shlex
import sys
from pathlib import Path

import pytest
from astropy.io import fits

INPUTS = Path(__file__).with_name("inputs")
A, B, C = "0 2.303", "2.632 13.19", "1.159 8.005"


@pytest.fixture
def run(cli):
    def call(command):
        name, file, *flags = shlex.split(command)
        return cli(name, INPUTS / file, "--digits", 4, *flags)

    return call


def ends(output):
    return [f"{row['lower']} {row['upper']}".strip() for row in csv.DictReader(io.StringIO(output))]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("r_row_names.tsv", [A, B, C]),
        ("r_write_table.txt", [A, B, C]),
        ("pandas_to_string.txt", [A, B, C]),
        ("pandas_columns.json", [A, B, C]),
        ("journal.mrt", [A, B, C]),
        ("deluxetable.tex", [A, B, C]),
        ("swift_blocks.qdp", [B, C, A]),
        ("vizier_plain.tsv", [A, B]),
        ("column_meta.ecsv", ["0 5.536", B]),
        ("longtable.tex", ["0 5.289", B]),
        ("regions_obs.dat", ["0 6.918", A]),
        (
            "regions_two_errors.dat --background-error-column 4 --background-error-column 5",
            ["0 7.160"],
        ),
        (
            "absolute_efficiency.csv --method upper --cl 95% --efficiency-column eff "
            "--efficiency-error-column eff_err",
            ["0 38.32"],
        ),
        (
            "src_bkg_area.csv --n-on-column 2 --n-off-column 3 --scale-column 4",
            ["2.935 16.40", "1.187 9.671"],
        ),
        ("spaced_names.qdp --x-column Rate --sigma-column Error", ["0.4711 1.129"]),
        ("hepdata_blocks.csv --n-column Data -b 3", [A, B]),
        ("hepdata_blocks.csv --n-column Data --background-column 'Expected Background'", [A, B]),
        ("sigma_is_significance.csv --sigma-column e_flux", ["0.4711 1.129", "0 0.3964"]),
    ],
)
def test_a_catalogue_gives_the_right_intervals(run, arguments, expected):
    status, output, _ = run(f"table {arguments}")
    assert (status, ends(output)) == (0, expected)


def test_points_under_a_rule_are_decimal_points_even_among_semicolons(run):
    status, output, _ = run("table vizier_semicolon.tsv")
    assert (status, ends(output)[0]) == (0, A)


@pytest.mark.parametrize("file", ["null_value.mrt", "short_types.tbl"])
def test_a_null_value_makes_a_bad_row(run, file):
    status, output, _ = run(f"table {file}")
    assert (status, ends(output)) == (1, ["2.178 3.822", ""])


@pytest.mark.parametrize(
    ("command", "note"),
    [
        ("table regions_two_errors.dat", "'bkg_err_stat' and 'bkg_err_sys' are ignored"),
        ("table src_bkg_area.csv --n-column 2 --background-column 3", "'area_scale' is ignored"),
        (
            "table absolute_efficiency.csv --exposure-column eff --efficiency-error-column 5",
            "in the unit of 'eff', give that column to --efficiency-column",
        ),
        (
            "events binned_channels.csv -b 4 --signal-column 3 --background-column 4",
            "'n' is ignored, though it could be a count",
        ),
    ],
)
def test_a_doubtful_reading_gets_a_warning_within_three_lines(run, command, note):
    status, _, errors = run(command)
    assert (status, note in errors, errors.count("\n") <= 3) == (0, True, True)


def test_a_string_with_no_declared_length_is_copied_whole(run):
    assert "\nNGC1275," in run("table no_arraysize.vot")[1]


def test_fits_output_keeps_minus_zero_and_has_standard_units(run, tmp_path):
    run(f"table minus_zero.csv -o {tmp_path / 'a.fits'}")
    assert str(fits.getdata(tmp_path / "a.fits")["decd"][0]) == "-0.0"
    run(f"table exposure_in_ks.ecsv --exposure-column e -o {tmp_path / 'b.fits'}")
    assert fits.getval(tmp_path / "b.fits", "TUNIT5", 1) == "ks-1"


def test_the_ends_are_corrected_and_divided_by_the_exposure(run):
    output = run(
        "table correction_factor.csv --exposure-column Exposure --correction-column CorrFact"
    )[1]
    assert [pair.split()[1] for pair in ends(output)] == ["0.003454", "0.006597"]


def test_a_null_in_an_array_gets_no_interval_and_a_lone_value_does(run):
    status, output, _ = run("table null_in_array.fits")
    assert (status, list(map(bool, ends(output)))) == (1, [True, False, False])


@pytest.mark.parametrize(
    ("arguments", "interval"),
    [
        ("pandas_series_header0.csv -b 3", "[0.2021, 6.079]"),
        ("zero_background_density.csv -b 1", "[0.1236, 4.646]"),
    ],
)
def test_an_event_list_gives_the_right_interval(run, arguments, interval):
    assert interval in run(f"events {arguments}")[1]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (
            "table sigma_is_significance.csv",
            "'e_flux' (column 3) and 'sigma' (column 4) could each",
        ),
        ("table vizier_units_row.tsv", "'Flux' is in 'mJy' and 'e_Flux' is in 'uJy'"),
        ("table vizier_units_row.tsv --sigma-column e_Flux", "must have the same unit"),
        ("table block_yaml.ecsv", "'flux' is in 'mJy' and 'flux_err' is in 'uJy'"),
        ("table dex.fits", "'flux' is in 'dex(mJy)' and 'flux_err' is in 'mJy'"),
        ("table src_bkg_area.csv", "--n-on-column, --n-off-column and --scale-column"),
        ("table src_bkg_area.csv --n-column 2", "--n-on-column, --n-off-column and --scale-column"),
        ("table yields_hepdata.yaml", "is a HEPData YAML file"),
        ("table datacard.txt", "is a Combine datacard"),
        ("events workspace.json -b 1", "is a pyhf workspace"),
        ("events binned_channels.csv -b 4", "use `refbelts binned "),
        ("events overflow.vot -b 3", "QUERY_STATUS is OVERFLOW"),
        ("table vector_bands.fits", "'COUNTS' is a vector column"),
        ("events vector_ratios.fits -b 1", "'ratio' is a vector column"),
        ("events masked_event.ecsv -b 1", "line 15, column 'ratio': the cell is masked"),
        ("events masked_row.ecsv -b 1", "line 9, column 'ratio': the cell is empty"),
    ],
)
def test_a_refusal_names_its_cause(run, command, cause):
    status, output, errors = run(command)
    assert (status, output) == (2, "")
    assert cause in errors.splitlines()[-1]


@pytest.mark.parametrize("path", sorted(INPUTS.iterdir()), ids=lambda path: path.name)
def test_the_content_tells_the_format_and_a_missing_extra_is_named(
    cli, path, tmp_path, monkeypatch
):
    (tmp_path / "packed").write_bytes(gzip.compress(path.read_bytes()))
    expected = cli("table", path)[:2]
    assert cli("table", tmp_path / "packed")[:2] == expected
    for library in (
        "numpy",
        "astropy",
        "astropy.io.fits",
        "astropy.io.ascii",
        "astropy.io.votable",
    ):
        monkeypatch.setitem(sys.modules, library, None)
    status, output, errors = cli("table", tmp_path / "packed")
    if path.suffix in (".fits", ".mrt", ".tbl", ".vot"):
        assert (status, 'pip install ".[fits]"' in errors) == (2, True)
    else:
        assert (status, output) == expected
