"""Small invented files, in forms that real tools write and that invite a wrong reading."""

import csv
import gzip
import io
import shlex
import sys
from pathlib import Path

import pytest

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


def test_corrected_rates(run):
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
        "astropy.io.ascii.latex",
    ):
        monkeypatch.setitem(sys.modules, library, None)
    status, output, errors = cli("table", tmp_path / "packed")
    if path.suffix in (".fits", ".mrt", ".tex"):
        assert (status, 'pip install ".[fits]"' in errors) == (2, True)
    else:
        assert (status, output) == expected
