"""Intervals from an independent Arb computation, and from published tables."""

import json
from pathlib import Path

import pytest

from refbelts import event_interval, gaussian_interval, poisson_interval
from tests.support.oracle import floats
from tests.support.published import published_rows

CASES = json.loads((Path(__file__).parents[1] / "support" / "reference-values.json").read_text())
CALLS = {
    "poisson": (poisson_interval, "n", "background"),
    "gaussian": (gaussian_interval, "x"),
    "events": (event_interval, "ratios", "background"),
}


@pytest.mark.parametrize("case", CASES)
def test_every_digit_equals_the_reference(case):
    function, *names = CALLS[case["model"]]
    result = function(**{name: case[name] for name in (*names, "cl", "method", "digits")}).to_dict()
    assert (result["lower"], result["upper"]) == (case["lower"], case["upper"])


def test_kraft_burrows_nousek_tables_agree_but_for_one_misprint():
    rows, misses = published_rows("kraft-burrows-nousek.csv"), []
    for row in rows:
        lower, upper = floats(poisson_interval(row["n"], row["b"], cl=row["cl"], digits=8))
        if max(abs(lower - float(row["lower"])), abs(upper - float(row["upper"]))) > 0.015:
            misses.append((row["cl"], row["n"], row["b"], row["upper"], round(upper, 2)))
    assert len(rows) == 726
    assert misses == [("0.99", "7", "10.0", "8.24", 8.42)]


def test_swift_error_bars_are_reproduced():
    rows = published_rows("swift-xrt-bins.csv")
    assert len(rows) == 818
    for row in rows:
        counts = float(row["Exposure"]) / float(row["CorrFact"])
        published = [(float(row["Rate"]) + float(row[k])) * counts for k in ("RateNeg", "RatePos")]
        interval = poisson_interval(row["CtsInSrc"], row["BGInSrc"], cl="0.683", digits=8)
        assert floats(interval) == pytest.approx(published, abs=0.002, rel=0)
