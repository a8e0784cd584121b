"""A table that a real program lays out as text comes back cell for cell, or the reader says why.

For a long run, set the environment variable REFBELTS_EXAMPLES to the number of tables a layout.
"""

import os
from collections import Counter

import pytest
from hypothesis import given, settings

from refbelts import InputError
from refbelts._files.reader import Column, Hints, open_table
from tests.support.layouts import LAYOUTS, tables

EXAMPLES = int(os.environ.get("REFBELTS_EXAMPLES", 40))
COUNT = Column("the count", ("n", "counts", "observed", "n_obs"))
BACKGROUND = Column("the background", ("b", "bkg", "expected_background"))
SIGNAL = Column("the signal", ("s", "signal"))
#: What a catalogue, bins and events look for, and columns that are named by position.
WANTED = [
    [COUNT, BACKGROUND],
    [COUNT, BACKGROUND, SIGNAL],
    [Column("the ratio", ("ratio",)), BACKGROUND, SIGNAL],
    [Column("the count", (), chosen="1")],
]


def outcome(path, wanted, expected):
    """How the reader did: "same", "stopped", or "warned" of the very heading that it got wrong."""
    warnings = []
    try:
        with open_table(str(path), wanted, Hints(), warnings.append) as table:
            names, rows = list(table.names), list(table)
    except InputError:
        return "stopped"
    found = [names, *(row.cells for row in rows)]
    if found == expected and not any(row.fault for row in rows):
        return "same"
    # Where one space parts two words in every line, two tables have the very same text.
    if any("is taken to head" in warning for warning in warnings):
        return "warned"
    assert any(row.fault for row in rows), found
    assert all(row.fault or (names == expected[0] and row.cells in expected) for row in rows), found
    return "stopped"


def check(path, name, examples):
    outcomes = Counter()

    @settings(max_examples=examples)
    @given(tables())
    def round_trip(table):
        header, rows = table
        path.write_text(LAYOUTS[name](header, rows), encoding="utf-8", newline="")
        if name == "tabulate-rst":
            # This is how reStructuredText marks an empty first cell.
            rows = [[row[0] or "..", *row[1:]] for row in rows]
        if name.endswith("index"):
            header, rows = ["", *header], [[str(k), *row] for k, row in enumerate(rows)]
        outcomes.update(outcome(path, wanted, [header, *rows]) for wanted in WANTED)

    round_trip()
    return outcomes


@pytest.mark.parametrize("name", [name for name in LAYOUTS if "pandas" not in name])
def test_a_table_comes_back_from_each_layout(tmp_path, name):
    assert check(tmp_path / "table", name, 5)["same"] >= 16


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" bkg error seen\n55.3 ± 2.2 66.8", [["bkg error", "seen"], ["55.3 ± 2.2", "66.8"]]),
        (
            "n  bkg error  name\n3  1.3        QX 1",
            [["n", "bkg error", "name"], ["3", "1.3", "QX 1"]],
        ),
        (
            "name bkg error\nabcd       1.3\n  M1      12.5",
            [["name", "bkg error"], ["abcd", "1.3"], ["M1", "12.5"]],
        ),
        (
            "MET bin      n    Signal yield\n100 - 200    7    3.1",
            [["MET bin", "n", "Signal yield"], ["100 - 200", "7", "3.1"]],
        ),
        (
            "# name  n  bkg  t\nA       5  2.0  9\nC       4  1.5",
            [["name", "n", "bkg", "t"], ["A", "5", "2.0", "9"], ["C", "4", "1.5", ""]],
        ),
        ("| cut | n |\n|:-|-:|\n| \\|y\\| < 2 | 7 |", [["cut", "n"], ["|y| < 2", "7"]]),
        ("Table 1\n=======\nn b\n3 0.5", [["n", "b"], ["3", "0.5"]]),
        ("n,b\n1,2\n---,---\n3,4", [["n", "b"], ["1", "2"], ["3", "4"]]),
        ("| 2019 | 2020 |\n|:-|-:|\n| 3 | 0.5 |", [["2019", "2020"], ["3", "0.5"]]),
    ],
)
def test_hard_cases_are_split_alike_for_every_command(tmp_path, text, expected):
    (tmp_path / "table").write_text(text, encoding="utf-8")
    assert {outcome(tmp_path / "table", wanted, expected) for wanted in WANTED[:3]} == {"same"}


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS)
def test_the_reader_seldom_stops_and_never_gives_other_cells(tmp_path, name):
    outcomes = check(tmp_path / "table", name, EXAMPLES)
    print(name, dict(outcomes))
    assert outcomes["same"] >= 0.9 * outcomes.total()
