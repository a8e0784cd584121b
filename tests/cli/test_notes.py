"""Every command prints its results' notes on standard error, and nothing else changes."""

import json

import pytest

from refbelts._methods import notes

FEW = "n,b,s\n0,0.3,1\n2,0.2,2\n"
MANY = "n,b,s\n51,50,12\n48,52,11\n"
WIDE_ERROR = "-b 0.01 --background-error 0.1"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    """Give the status, the output and the notes of a command line."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "few.csv").write_text(FEW)
    (tmp_path / "blind.csv").write_text("b,s\n0.3,1\n0.2,2\n")
    (tmp_path / "many.csv").write_text(MANY)

    def call(line):
        status, output, errors = cli(*line.split())
        parts = (each.partition("refbelts: note: ") for each in errors.splitlines())
        return status, output, [note for _, found, note in parts if found]

    return call


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("poisson 0 --method asymptotic-cls", [notes.FEW_COUNTS_FOR_CLS]),
        # Both profile likelihoods have the same note.
        ("poisson 0 --method all", [notes.FEW_COUNTS_FOR_PROFILE, notes.FEW_COUNTS_FOR_CLS]),
        ("sensitivity poisson -b 0.5 --method asymptotic-cls", [notes.FEW_COUNTS_FOR_CLS]),
        (f"significance poisson 1 {WIDE_ERROR}", [notes.SMALL_SIDE_COUNT]),
        (f"detection-limit poisson {WIDE_ERROR}", [notes.SMALL_SIDE_COUNT]),
        (f"detection-limit {WIDE_ERROR}", [notes.SMALL_SIDE_COUNT]),
        ("binned few.csv --mu 1", [notes.FEW_COUNTS_FOR_CLS]),
        (
            "binned few.csv --method asymptotic-cls --sensitivity",
            [notes.FEW_COUNTS_FOR_CLS, notes.FEW_COUNTS_FOR_BANDS],
        ),
        ("binned blind.csv --sensitivity", [notes.FEW_COUNTS_FOR_BANDS]),
        ("sensitivity binned few.csv", [notes.FEW_COUNTS_FOR_BANDS]),
        ("significance binned few.csv", [notes.FEW_COUNTS_FOR_SIGNIFICANCE]),
        ("significance binned blind.csv", [notes.FEW_COUNTS_FOR_SIGNIFICANCE]),
        ("poisson 0 -b 2.88", []),
        ("binned many.csv --method all --sensitivity", []),
        ("sensitivity binned few.csv --method upper", []),
    ],
)
def test_each_note_is_printed_once_and_stays_out_of_the_lines(run, line, expected):
    status, output, printed = run(f"{line} --digits 3")
    assert (status, printed) == (0, expected)
    assert not any(note in output for note in expected)
    status, output, printed = run(f"{line} --digits 3 --json")
    assert (status, printed) == (0, expected)
    assert ('"notes"' in output) == bool(expected)
    assert all(json.dumps(note) in output for note in expected)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("cls few.csv", [notes.FEW_COUNTS_FOR_CLS, notes.FEW_COUNTS_FOR_BANDS]),
        ("cls many.csv", []),
        ("posterior poisson 0 --method upper,asymptotic-cls", [notes.FEW_COUNTS_FOR_CLS]),
    ],
)
def test_a_plot_prints_the_notes_of_the_limits_that_it_shows(run, line, expected):
    assert run(f"plot {line} --dpi 20 -o out.png") == (0, "", expected)
