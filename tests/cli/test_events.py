import json

import pytest

from refbelts import event_interval

RATIOS = ["0.2", "5", "11", "0.7"]
DENSITIES = "0.06,0.3\n0.5,0.1\n0.88,0.08\n0.14,0.2\n"


@pytest.fixture
def events(cli, tmp_path):
    def call(text, flags=""):
        (tmp_path / "events").write_bytes(text.encode() if isinstance(text, str) else text)
        return cli("events", tmp_path / "events", "-b", 3, "--json", *flags.split())

    return call


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("0.2\n5\n11\n0.7", ""),
        ("# Run 7, 2024\n 1/5 # one, weak\n\n5#two\n1.1D1\n.7\n", ""),
        ("# Вега\n0.2\n5\n11\n0.7".encode("cp1251"), ""),
        ("2.000e-01\n005\n1.1E+01\n70e-2\n", ""),
        ("2024 run\n0.2\n5\n11\n0.7", "--header-line 1"),
        ("0,2\n5\n11,0\n0,7\n", ""),
        ("0,2\n5,0\n11,0\n0,7\n", "--decimal comma"),
        ("Signal to background ratio\n\nRatio\n0,2\n5,0\n11,0\n0,7\n", ""),
        ("# id ratio\n1 0.2\n2 5\n3 11\n4 0.7\n", ""),
        ("1 0.2\n2 5\n3 11\n4 0.7\n", "--ratio-column 2"),
        ("kind,LR\nbackground,0.2\nsignal,5\nsignal,11\nbackground,0.7\n", "--ratio-column lr"),
        ("i,x,r (S/B)\n1,0,0.2\n2,0,5\n3,0,11\n4,0,0.7\n", ""),
        ("Signal,Background\n" + DENSITIES, ""),
        ("p,q\n" + DENSITIES, "--signal-column p --background-column q"),
        (DENSITIES, "--signal-column 1 --background-column 2"),
    ],
)
def test_every_form_gives_the_same_exact_ratios(events, text, flags):
    assert json.loads(events(text, flags)[1]) == event_interval(RATIOS, 3).to_dict()


@pytest.mark.parametrize("text", ["", "\n", "# none\n", "ratio\n", "signal,background\n"])
def test_an_empty_list_has_no_events(events, text):
    assert json.loads(events(text)[1]) == event_interval([], 3).to_dict()


def test_a_first_row_that_equals_the_column_numbers_is_still_a_row(events):
    output = events("1 2\n1 3\n", "--signal-column 1 --background-column 2")[1]
    assert json.loads(output)["inputs"]["ratios"] == ["0.5", "1/3"]


@pytest.mark.parametrize("flags", ["--ratio-column 1", "--header-line 1"])
def test_an_unknown_heading_is_accepted_with_a_flag_and_is_named(events, flags):
    _, output, errors = events("weight\n5\n", flags)
    assert json.loads(output)["inputs"]["ratios"] == ["5"]
    assert "'weight'" in errors


def test_a_comment_that_may_name_a_lone_column_is_pointed_out(events):
    assert "'# energy', is taken for a comment" in events("# energy\n5\n")[2]
    assert (
        events("# energy\n5\n", "--header-line 0")[2]
        == "refbelts: read 1 event, with the ratio 5\n"
    )


@pytest.mark.parametrize("flags", ["", "--ratio-column 1"])
@pytest.mark.parametrize("first", ["O.2", "l.5", "o,2", "I1", "O", "x0.2", "l.Oe-3"])
def test_a_mistyped_first_value_is_not_taken_for_a_heading(events, first, flags):
    status, _, errors = events(f"{first}\n5\n", flags)
    assert status == 2
    assert f"line 1, column '1': '{first}' is not a number" in errors


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.2\n-5\n", "line 2, column '1': the value = '-5' is negative"),
        ("0.2x\n5\n", "line 1"),
        ("log_ratio\n5\n", "--ratio-column 1"),
        ("Energy (keV)\n5\n", "--ratio-column 1"),
        ("0.2 5 11 0.7\n", "one ratio a line"),
        ("0.2, 5, 11, 0.7\n", "one ratio a line"),
        ("g,B\n1,2\n", "--background-column"),
        ("s (1/keV),b (1/MeV)\n1,2\n", "must have the same unit"),
        ("NA\n5\n", "line 1"),
        ("1\n---\n5\n", "line 2"),
        ("2024 run\n5\n", "--header-line 1"),
        ("nan\n5\n", "line 1"),
        ("#N/A\n5\n", "line 1"),
        ("1\n2\nthree\n4\n", "line 3"),
        ("1\n2\n3 4\n", "line 3"),
        ('ratio\n1\n""\n', "line 3"),
        ("5\nratio\n1\n", "--header-line"),
        ("1,5\n2,5\n", "--decimal comma or --delimiter comma"),
        ("ratio\n1,500\n", "--decimal"),
        (DENSITIES, "--signal-column"),
        ("signal\n1\n", "--ratio-column"),
        ("r,g,h\n1,2,3\n", "--ratio-column or --signal-column"),
        ("g,h\n0,0\n", "line 2: both densities are 0"),
        ("g,h\ninf,1\n", "line 2, column 'g'"),
        ("-inf\n", "line 1"),
        ('ratio t\n1 2\n"" ""\n', "line 3"),
        ("ratio\n0,2\n1,5\n2,11\n", "--row-names"),
        ("ratio,t\n1,2\n\nenergy,t\n5,2\n", "line 4 starts another table"),
        ("ratio,t\n1,2\n,\n3,4\n", "line 3 has no value"),
        ("ratio\tt\n1\t2\n\t\n", "line 3 has no value"),
        ("ratio t\n1 2\n \n3 4\n", "line 3 has no value"),
        ("|  |  |\n", "line 1 has no value"),
        ("ratio\n1\n,\n3\n", "line 3 has no value"),
        ("ratio\n1\n\n3\n", "line 3 has no value"),
        ("1.5\n2.5\n   \n", "line 3 has no value"),
        ("!ratio\n1\nNO\n3\n", "line 3 has no value"),
        ("x,y,r\n3,4,5\n", "'r' may be a radius"),
        ("g,r,i\n13,14,15\n", "'r' may be a magnitude"),
        *((f"ratio ({unit})\n1\n", "plain ratio") for unit in ("log", "dB", "%", "b/s")),
        ("id,ratio\na,1\nb,2\nTotal,3\n", "line 4 looks like a total"),
    ],
)
def test_no_event_is_dropped_or_guessed_at(events, text, message):
    status, output, errors = events(text)
    assert (status, output) == (2, "")
    assert message in errors


@pytest.mark.parametrize("text", ["inf\n2\n", "ratio\nInfinity\n2\n", "g,h\n0.1,0.0\n1,0.5\n"])
def test_an_event_may_be_certainly_signal(events, text):
    assert json.loads(events(text)[1])["inputs"]["ratios"] == ["inf", "2"]


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("1\n\n3\n", True),
        ("ratio\r\r\n1\r\r\n3\r\r\n", True),
        ("ratio\n1\n\n# second run\n3\n\n", False),
        ("ratio,t\n1,2\n\n3,4\n", False),
        ("1\n    \n3\n", True),
        ("ratio\tt\n \t \n-----\t---\n1\t2\n3\t4\n", False),
        ("|ratio|t|\n|-|-|\n|1|2|\n|3|4|\n", False),
    ],
)
def test_an_empty_line_that_no_program_writes_for_a_value_is_skipped(events, text, warns):
    _, output, errors = events(text)
    assert json.loads(output)["inputs"]["ratios"] == ["1", "3"]
    assert ("line 2, are taken for no event" in errors) == warns


def test_the_number_of_events_and_their_range_are_told(events):
    assert events("ratio\n5\n0.2\ninf\n")[2].endswith(
        "read 3 events, with ratios from 0.2 to inf\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name},signal,background\n5,2,1.5\n0,1,0.4" for name in ("n", "N_obs", "Data", "obs")),
        "Observed events,signal,background\n0,2,1.5\n1,1,0.4\n2,1,1",
        "s;b;counts\n2;1,5;5,0\n1;0,4;2,0",
        "region,found,sig,bkg\nlow,5,2,1.5\nhigh,0,1,0.4",
        "n,s/b\n5,1.3\n0,2.5",
        "n,signal,background\n5,0,0",
        '[{"n": 5, "signal": 2, "background": 1.5}]',
    ],
)
def test_a_table_of_bins_is_not_taken_for_events(events, text):
    status, output, errors = events(text)
    assert (status, output, "look like bins" in errors) == (2, "", True)


@pytest.mark.parametrize(
    ("name", "cells", "warns"),
    [("n", "1 2", True), ("count", "1 1", True), ("hits", "7 3", True), ("run", "7 7", False)],
)
def test_whole_numbers_that_are_hardly_counts_stop_nothing(events, name, cells, warns):
    _, output, errors = events("{},signal,background\n{},1,2\n{},3,1".format(name, *cells.split()))
    assert json.loads(output)["inputs"]["ratios"] == ["0.5", "3"]
    assert ("could be a count" in errors) == warns


def test_an_unused_error_of_the_ratio_is_named(events):
    assert "'ratio_err' is ignored" in events("ratio,ratio_err\n1,0.1\n")[2]


@pytest.mark.slow
def test_reading_stops_at_the_limit_of_a_million_events(events):
    assert "too many events" in events("1\n" * (10**6 + 1) + "nonsense\n")[2]
