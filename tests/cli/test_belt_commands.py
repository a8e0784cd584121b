import json
import re

import pytest

from refbelts._models import MODELS


def test_method_all_gives_the_interval_of_every_method(cli):
    records = json.loads(
        cli("poisson", 0, "-b", 2.88, "--method", "all", "--digits", 3, "--json")[1]
    )
    assert [record["method"] for record in records] == list(MODELS["poisson"].methods)
    assert [record["upper"] for record in records] == [
        "2.30",
        "2.30",
        "2.53",
        "1.08",
        "1.01",
        "2.44",
        "0.116",
        "3.00",  # −ln 0.05
        "-1.53",  # z²/2 − b
        "1.35",
        "1.95",  # a = 0.960 and t = 1.551
    ]


@pytest.mark.parametrize(
    "line",
    [
        "poisson -b 3 --theta 2",
        "poisson -b 3 --max-theta 2",
        "poisson -b 3 --theta 5 --given 7",
        "gaussian --given -2",
        "onoff -b 0.1 --scale 1 --theta 1",
    ],
)
def test_the_coverage_of_several_methods_is_that_of_each(cli, line):
    def run(*flags):
        return cli("coverage", *line.split(), "--digits", 3, "--method", *flags)[1]

    raised = "--upper-cl", "0.99"
    alone = [
        json.loads(run("shortest", "--json")),
        json.loads(run("conservative", *raised, "--json")),
    ]
    assert json.loads(run("shortest,conservative", *raised, "--json")) == alone
    text = run("shortest,conservative", *raised)
    for record in alone:
        value = record.get("coverage") or record["infimum"]["coverage"]
        assert re.search(f"^{record['method']}, [a-z ]+ {value}", text, re.M)


def test_the_coverage_of_all_methods(cli):
    records = json.loads(cli("coverage", "gaussian", "--theta", 5, "--method", "all", "--json")[1])
    found = {record["method"]: float(record["coverage"]) for record in records}
    assert list(found) == list(MODELS["gaussian"].methods)
    assert found["central"] == found["feldman-cousins"] == 0.9


def test_a_method_past_its_own_limit_is_left_out_with_a_warning(cli):
    status, output, errors = cli("poisson", 2000, "--method", "all", "--upper-cl", 0.99)
    assert (status, "roe-woodroofe" in output, "roe-woodroofe" in errors) == (0, False, True)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("coverage poisson -b 3 --theta 0 --digits 3", {"coverage": "0.966", "conditional": False}),
        ("coverage gaussian --theta 0 --digits 3", {"coverage": "0.909"}),
        ("coverage gaussian --given -2 --digits 3", {"coverage": "0.900", "conditional": True}),
        ("coverage poisson -b 9 --theta 0 --given 1 --digits 3", {"coverage": "1.00"}),
        ("coverage poisson -b 3 --max-theta 2", {"max_theta": "2"}),
        ("region poisson --theta 1 --method upper", {"counts": [[0, None]]}),
        ("region gaussian --theta 0 --digits 4", {"x_lower": "-inf", "x_upper": "1.335"}),
        ("sensitivity poisson -b 0 --digits 3", {"mean": "2.30", "two_sigma": ["2.30", "2.30"]}),
    ],
)
def test_json_output_holds_the_result_under_its_documented_keys(cli, line, expected):
    assert expected.items() <= json.loads(cli(*line.split(), "--json")[1]).items()


@pytest.mark.parametrize(
    "line",
    [
        "coverage poisson --theta 1 --max-theta 2",
        "coverage poisson --given 2",
        "coverage gaussian --theta -1",
        "poisson 3 --pieces",
        "sensitivity poisson -b 1e9 --method feldman-cousins",
        "plot belt poisson -o belt.gif",
        "plot belt poisson -o absent/belt.png",
    ],
)
def test_bad_input_exits_2(cli, line):
    status, output, errors = cli(*line.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        ("belt poisson -b 3 --method shortest,central --method upper", "a.PNG", b"\x89PNG"),
        ("coverage poisson --max-theta 2", "a.pdf", b"%PDF"),
        ("posterior gaussian -1.5 --method all", "a.svg", b"<?xml"),
    ],
)
def test_plots_are_written_in_the_format_of_their_name(cli, tmp_path, line, name, start):
    assert cli("plot", *line.split(), "-o", tmp_path / name)[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_failed_plot_leaves_the_old_file(cli, tmp_path):
    (tmp_path / "a.png").write_text("old")
    assert cli("plot", "belt", "poisson", "-b", "-1", "-o", tmp_path / "a.png")[0] == 2
    assert (tmp_path / "a.png").read_text() == "old"


@pytest.mark.slow
def test_the_papers_eight_figures(cli, tmp_path):
    assert cli("plot", "paper", "-o", tmp_path / "new", "--format", "svg")[0] == 0
    for number in range(1, 9):
        assert f"Figure {number}. " in (tmp_path / "new" / f"figure-{number}.svg").read_text(
            "utf-8"
        )


def test_the_posterior_of_a_file_of_events(cli, tmp_path):
    (tmp_path / "r.txt").write_text("0.2\n5\n")
    assert (
        cli("plot", "posterior", "events", tmp_path / "r.txt", "-b", 1, "-o", tmp_path / "a.svg")[0]
        == 0
    )
    assert "Events posterior, $n$ = 2, $b$ = 1, 90%" in (tmp_path / "a.svg").read_text("utf-8")
