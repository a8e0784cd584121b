"""Expected limits, detection limits and significances, for one count and for a catalogue.

The expected values come from an independent computation with Arb, or from CIAO's `aplimits`.
"""

import csv
import io
import json

import pytest
from astropy.table import Table


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "sensitivity poisson -b 5.2 --background-error 1.1 --method upper --cl 95%",
            {"median": "6.52438", "mean": "6.95942"},
        ),
        (
            "sensitivity poisson -b 3 --background-error 0.5 --efficiency-error 10%",
            {"median": "4.53793"},
        ),
        ("sensitivity onoff 15 --scale 0.2 --exposure 10", {"median": "0.443787"}),
        ("detection-limit poisson -b 1.23 --cl 95%", {"threshold": "4", "limit": "2.44206"}),
        (
            "detection-limit poisson -b 3 --background-error 0.9 --alpha 0.01 "
            "--power 90% --exposure 10",
            {"threshold": "10", "limit": "1.10889"},
        ),
        ("detection-limit onoff 5 --scale 1/4.065", {"limit": "2.23156"}),
        ("significance poisson 9 -b 3 --background-error 0.9", {"z_exact": "2.15600"}),
        ("coverage onoff -b 1.5 --scale 0.5 --theta 4", {"coverage": "0.924338"}),
        # With no counts, u = (0.1^(-v/(1 - v)) - 1)/v for the relative variance v = 1/4.
        ("onoff 0 0 --scale 1 --efficiency-error 50%", {"upper": "4.61774"}),
    ],
)
def test_each_flag_reaches_its_argument(cli, line, expected):
    assert expected.items() <= json.loads(cli(*line.split(), "--digits", 6, "--json")[1]).items()


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("sensitivity onoff 15 --scale 0.2", "expected limit  4.438 (median)"),
        ("sensitivity poisson -b 3e5 --method upper", "mean limit      not computed"),
        (
            "detection-limit poisson -b 1.23 --cl 95%",
            "4 or more is a detection\ndetection limit  2.442",
        ),
    ],
)
def test_the_printed_figures_are_labelled(cli, line, text):
    assert text in cli(*line.split(), "--digits", 4)[1]


@pytest.mark.parametrize(
    ("released", "current"),
    [
        (
            "sensitivity -b3 --efficiency-error 10% --cl 95%",
            "poisson -b 3 --efficiency-error 10% --cl 95%",
        ),
        ("sensitivity --json --scale 0.2 --n-off=15", "onoff 15 --scale 0.2 --json"),
        ("sensitivity --n-off 0 --scale 1 --method upper", "onoff 0 --scale 1 --method upper"),
        ("detection-limit -b 0 --power 0.9 --json", "poisson -b 0 --power 0.9 --json"),
        ("detection-limit --n-off 5 --scale 1/4 --exposure 7", "onoff 5 --scale 1/4 --exposure 7"),
    ],
)
def test_the_released_forms_with_no_model_give_the_same(cli, released, current):
    question, *flags = released.split()
    expected = cli(question, *current.split(), "--digits", 4)
    assert expected[0] == 0
    assert cli(question, *flags, "--digits", 4) == expected


@pytest.mark.parametrize("question", ["sensitivity", "detection-limit"])
def test_the_help_teaches_only_the_forms_with_a_model(cli, question):
    text = cli(question, "--help")[1]
    assert (f"{question} onoff" in text, "--n-off" in text, f"{question} -b" in text) == (
        True,
        False,
        False,
    )


@pytest.fixture
def table(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, flags):
        (tmp_path / "in.csv").write_text(text)
        status, output, errors = cli("table", "in.csv", *flags.split())
        assert status == 0, errors
        return next(csv.DictReader(io.StringIO(output)), None)

    return call


def test_a_catalogue_gets_the_median_and_the_bands_under_their_names(table):
    row = table("n_on,n_off,alpha\n8,15,0.2\n", "--sensitivity --digits 5")
    assert list(row.items())[5:] == [
        ("expected_median", "4.4379"),
        ("expected_minus_2sigma", "2.3026"),
        ("expected_minus_1sigma", "2.8827"),
        ("expected_plus_1sigma", "6.4614"),
        ("expected_plus_2sigma", "10.491"),
    ]


def test_exposures_efficiencies_and_corrections_act_on_every_limit(table):
    flags = "--exposure-column t --efficiency-column e --correction-column c --cl 95% --digits 6"
    flags += " --sensitivity --detection-limit --significance"
    plain = table("n,b,t,e,c\n3,1.23,1,1,1\n", flags)
    row = table("n,b,t,e,c\n3,1.23,80,0.25,2\n", flags)
    assert (row["detection_threshold"], row["detection_limit"]) == ("4", "0.244206")
    assert row["expected_median"] == "0." + plain["expected_median"].replace(".", "")
    assert row["z_exact"] == plain["z_exact"]


def test_a_significance_takes_the_background_error_and_not_the_efficiency_error(table):
    flags = "--background-error-column p --background-error-column q --efficiency-error 0.2"
    row = table("n,b,p,q\n9,3,0.54,0.72\n", f"{flags} --significance --digits 6")
    assert row["z_exact"] == "2.15600"


@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
def test_typed_outputs_hold_the_nearest_doubles_and_their_units(table, suffix):
    columns = "".join(
        f"# - {{name: {name}, unit: {unit}, datatype: int64}}\n"
        for name, unit in (("n", "ct"), ("b", "ct"), ("t", "s"))
    )
    flags = "--background-error 0.9 --exposure-column t --cl 0.99 --power 0.9"
    text = f"# %ECSV 1.0\n# ---\n# datatype:\n{columns}n b t\n9 3 4\n"
    decimals = table(text, f"{flags} --sensitivity --detection-limit --significance --digits 40")
    table(text, f"{flags} --sensitivity --detection-limit --significance -o out.{suffix}")
    written = Table.read(f"out.{suffix}")
    assert {name: written[name][0] for name in decimals} == {
        name: float(cell) for name, cell in decimals.items()
    }
    assert written["detection_limit"][0] == 11.0889207187355301148480837828 / 4
    assert written["detection_threshold"].dtype.kind == "i"
    units = [written[name].unit for name in ("expected_median", "detection_limit")]
    assert (units, written["detection_threshold"].unit) == (["ct / s"] * 2, None)


def test_the_latex_comment_states_the_errors_the_exposure_and_the_power(table, tmp_path):
    flags = "--background-error 0.5 --exposure 20 --detection-limit --power 90% -o out.tex"
    table("n,b\n3,2\n", flags)
    comment = (tmp_path / "out.tex").read_text().splitlines()[0]
    assert "background_error = 0.5, exposure = 20, power = 0.9" in comment
